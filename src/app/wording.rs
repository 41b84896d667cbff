//! The engine's messages name keys and flags, which suits the command line. The window has labels in their place.

use crate::model::{Field, Params};

pub fn for_the_window(message: &str, params: &Params) -> String {
    let mut text = without_flags(message);
    let mut named: Vec<_> = params.declared().filter(|param| message.contains(&*param.key)).collect();
    // One key can be the start of another.
    named.sort_by_key(|param| std::cmp::Reverse(param.key.len()));
    for param in named {
        let switched = params
            .section_of(&param.key)
            .filter(|own| own.switch.as_ref().is_some_and(|switch| switch.key == param.key));
        // Every bound of a user's has an "At most".
        let is_shared = params.declared().filter(|other| other.label == param.label).nth(1).is_some();
        let label = match switched {
            Some(section) => section.title.to_string(),
            None if is_shared || params.is_own() => params.full_label(&param.key),
            None => param.label.to_string(),
        };
        let label = format!("\"{label}\"");
        text = text.replace(&format!("{}=false", param.key), &format!("untick {label}")).replace(&*param.key, &label);
    }
    for field in Field::ALL.iter().filter(|field| message.contains(field.key())) {
        text = text.replace(&format!("column {} is", field.key()), &format!("column \"{}\" is", field.label()));
    }
    text
}

/// Drops each aside such as " (--join FILE)".
pub fn without_flags(message: &str) -> String {
    let mut parts = message.split(" (--");
    let first = parts.next().unwrap_or_default();
    std::iter::once(first).chain(parts.map(|part| part.split_once(')').map_or(part, |(_, rest)| rest))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_become_labels_and_flags_go() {
        let message = "count.min is too high. Join a file (--join FILE), or switch it off (entity_cap.enabled=false). \
            The column ev_cfo is missing.";
        assert_eq!(
            for_the_window(message, &Params::new(crate::model::Methodology::named("fm100").unwrap())),
            "\"Fewest securities\" is too high. Join a file, or switch it off (untick \"25/50 rule\"). \
            The column \"EV/CFO\" is missing."
        );
    }
}

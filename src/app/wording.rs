//! The engine's messages name keys and flags, which suits the command line. The window has labels in their place.

use crate::model::Methodology;

pub fn for_the_window(message: &str, methodology: &Methodology) -> String {
    let mut text = without_flags(message);
    let sections = methodology.sections().iter();
    let mut params: Vec<_> = sections.flat_map(|section| section.all().map(move |param| (section, param))).collect();
    // One key can be the start of another.
    params.sort_by_key(|(_, param)| std::cmp::Reverse(param.key.len()));
    for (section, param) in params.into_iter().filter(|(_, param)| message.contains(param.key)) {
        let is_switch = section.switch.is_some_and(|switch| switch.0.key == param.key);
        let label = format!("\"{}\"", if is_switch { section.title } else { param.label });
        text = text.replace(&format!("{}=false", param.key), &format!("untick {label}")).replace(param.key, &label);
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
        let message = "count.min is too high. Join a file (--join FILE), or switch it off (entity_cap.enabled=false).";
        assert_eq!(
            for_the_window(message, Methodology::named("fm100").unwrap()),
            "\"Fewest securities\" is too high. Join a file, or switch it off (untick \"25/50 rule\")."
        );
    }
}

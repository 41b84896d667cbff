//! Finds securities that look like share classes of one issuer, for the user to confirm.

use std::collections::BTreeMap;

use crate::model::{Grouping, Snapshot, Word, fold};

pub struct ShareClasses {
    pub issuer: String,
    pub rows: Vec<usize>,
}

/// Securities of one country whose names differ only in words for a class or a legal form, largest issuer first.
pub fn likely(snapshot: &Snapshot) -> Vec<ShareClasses> {
    let mut by_stem: BTreeMap<(usize, String), ShareClasses> = BTreeMap::new();
    for row in 0..snapshot.len() {
        let mut words: Vec<_> = snapshot.name(row).split([' ', '-']).filter(|word| !word.is_empty()).collect();
        if let [_, _, .., form, last] = words[..]
            && is_trade_name(form, last)
        {
            words.pop();
        }
        while words.len() > 1 && words.pop_if(|word| fold(word).len() <= 1 || Word::ShareClass.matches(word)).is_some()
        {
        }
        let (issuer, country) = (words.join(" "), snapshot.labels(Grouping::Country).code(row));
        by_stem.entry((country, fold(&issuer))).or_insert(ShareClasses { issuer, rows: Vec::new() }).rows.push(row);
    }
    let issuers = snapshot.labels(Grouping::Issuer);
    let is_split =
        |classes: &ShareClasses| classes.rows.iter().any(|&row| issuers.code(row) != issuers.code(classes.rows[0]));
    let mut found: Vec<_> = by_stem.into_values().filter(is_split).collect();
    found.sort_by_key(|classes| classes.rows[0]);
    found
}

/// Some names end with the company's everyday name, after its legal form. A short word there is more likely a numeral.
fn is_trade_name(form: &str, word: &str) -> bool {
    word.len() > 4
        && word.chars().all(char::is_alphabetic)
        && Word::CompanyForm.matches(form)
        && Word::ShareClass.matches(form)
}

//! Finds securities that look like share classes of one issuer, for the user to confirm.

use std::collections::BTreeMap;

use crate::model::{Grouping, Snapshot, fold};

/// Words that name a class of share or a legal form, not a company.
const CLASS_WORDS: &str = "class cl series ser pref preferred prf pfd pn on ord ordinary common non voting nonvoting nvdr adr ads gdr \
    sponsored spon representing units unit shs sh share shares reg rights ltd limited inc corp corporation co plc sa ag nv se \
    pjsc pcl tbk bhd spa cv sab de";

pub struct ShareClasses {
    pub issuer: String,
    pub rows: Vec<usize>,
}

/// Securities of one country whose names differ only in such words, largest issuer first.
pub fn likely(snapshot: &Snapshot) -> Vec<ShareClasses> {
    let class_words: foldhash::HashSet<_> = CLASS_WORDS.split_whitespace().collect();
    let mut by_stem: BTreeMap<(usize, String), ShareClasses> = BTreeMap::new();
    for row in 0..snapshot.len() {
        let mut words: Vec<_> = snapshot.name(row).split([' ', '-']).filter(|word| !word.is_empty()).collect();
        while words.len() > 1
            && words.pop_if(|word| fold(word).len() <= 1 || class_words.contains(fold(word).as_str())).is_some()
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

//! Corporate events between reviews, each treated as the methodology's book says.

use std::sync::Arc;

use jiff::civil::Date;

use super::explain::Subject;
use super::recap::recap;
use crate::methodology::event_rules;
use crate::model::{
    Country, CurrentIndex, Event, EventKind, EventRules, Field, Grouping, Holding, Params, Sector, Snapshot, SpinOff,
    percent, trimmed,
};

/// What one event, or the capping that followed a date's events, did.
#[derive(Clone, Debug)]
pub struct Entry {
    pub date: Date,
    /// `None` for a capping.
    pub event: Option<Event>,
    pub sentence: String,
    /// The weights of `id` and of `other_id`, each before and after.
    pub weights: [(f64, f64); 2],
    /// Whether the user should look at it, as with an unknown id.
    pub is_problem: bool,
    /// Whether it was worked out from the snapshots, and not given.
    pub is_found: bool,
}

/// How an index treats what happens between its reviews.
#[derive(Clone, Copy)]
pub struct Treatment<'a> {
    params: &'a Params,
    rules: EventRules,
}

impl<'a> Treatment<'a> {
    pub fn of(params: &'a Params) -> Self {
        Self { params, rules: event_rules(params) }
    }

    /// That of a parent index, which follows every event.
    pub fn by_market_value(params: &'a Params) -> Self {
        Self { params, rules: EventRules::new(SpinOff::Added, true) }
    }

    /// Applies events in order of date. The snapshots, from before and after them, say who is in the parent and in
    /// which group entity: only the later knows a spin-off, and only the earlier a deletion.
    pub fn apply(
        self,
        index: &CurrentIndex,
        events: &[Event],
        snapshot: Option<&Snapshot>,
        later: Option<&Snapshot>,
    ) -> (CurrentIndex, Vec<Entry>) {
        if events.is_empty() || index.holdings.is_empty() {
            return (index.clone(), Vec::new());
        }
        let (Self { params, rules }, mut events) = (self, events.to_vec());
        events.sort_by_key(|event| event.date);
        let mut book =
            Ledger { holdings: index.holdings.to_vec(), start: index, rules, params, snapshot, later, events: &events };
        let mut log = Vec::new();
        for day in events.chunk_by(|a, b| a.date == b.date) {
            log.extend(day.iter().map(|event| book.enter(event)));
            if rules.daily.is_some() {
                let (index, entry) = self.recap_if_breached(CurrentIndex::new(book.holdings), snapshot, day[0].date);
                book.holdings = index.holdings.to_vec();
                log.extend(entry);
            }
        }
        (CurrentIndex::new(book.holdings), log)
    }

    /// Runs the methodology's daily capping, if it has one.
    pub fn recap_if_breached(
        self,
        index: CurrentIndex,
        snapshot: Option<&Snapshot>,
        date: Date,
    ) -> (CurrentIndex, Option<Entry>) {
        let entry = |sentence, is_problem| {
            Some(Entry { date, event: None, sentence, weights: [(f64::NAN, f64::NAN); 2], is_problem, is_found: false })
        };
        match self.rules.daily.map(|rules| recap(&index, rules, self.params, snapshot, date)) {
            Some(Ok(Some((capped, summary)))) => {
                (capped, entry(format!("A limit is breached, so the index is capped again. {summary}"), false))
            }
            Some(Err(why)) => {
                (index, entry(format!("A limit is breached, and the index is left as it is. {why}"), true))
            }
            Some(Ok(None)) | None => (index, None),
        }
    }
}

struct Ledger<'a> {
    holdings: Vec<Holding>,
    start: &'a CurrentIndex,
    rules: EventRules,
    params: &'a Params,
    snapshot: Option<&'a Snapshot>,
    later: Option<&'a Snapshot>,
    events: &'a [Event],
}

impl Ledger<'_> {
    fn place(&self, id: &str) -> Option<usize> {
        self.holdings.iter().position(|holding| *holding.id == *id)
    }

    fn row(&self, id: &str) -> Option<(&Snapshot, usize)> {
        [self.later, self.snapshot].into_iter().flatten().find_map(|snapshot| Some((snapshot, snapshot.row_of(id)?)))
    }

    /// Whether any input has told of this security, though it may have left the index or never joined it.
    fn is_known(&self, id: &str) -> bool {
        let introduces = |event: &Event| match event.kind {
            EventKind::Addition => event.id == id,
            EventKind::SpinOff => event.other_id == id,
            _ => false,
        };
        self.row(id).is_some()
            || self.start.holdings.iter().any(|holding| *holding.id == *id)
            || self.events.iter().any(introduces)
    }

    /// Whether the other company of an event is added to the parent on the same day.
    fn other_joins_parent(&self, event: &Event) -> bool {
        self.events
            .iter()
            .any(|own| own.kind == EventKind::Addition && own.id == event.other_id && own.date == event.date)
    }

    fn name(&self, id: &str) -> String {
        let held = self.place(id).map(|place| self.holdings[place].label());
        held.or_else(|| self.row(id).map(|(snapshot, row)| snapshot.name(row)))
            .map_or_else(|| id.into(), Arc::to_string)
    }

    fn enter(&mut self, event: &Event) -> Entry {
        let weights = |book: &Self| {
            [&event.id, &event.other_id].map(|id| book.place(id).map_or(0.0, |place| book.holdings[place].weight))
        };
        let (before, last_one, name) = (weights(self), self.holdings.first().cloned(), self.name(&event.id));
        let told = match (event.fault(), event.kind, self.place(&event.id)) {
            (Some((_, fault)), ..) => Err(format!("Not applied: {fault}")),
            (_, EventKind::Addition, None) => {
                Ok(format!("{name} joins the parent, and waits for a review to be considered."))
            }
            (_, _, Some(place)) => Ok(self.change(event, place, &name)),
            _ if self.is_known(&event.id) => Ok(format!("{name} is not a constituent, so nothing changes.")),
            _ => Err(format!(
                "The id {} is unknown: it is not in the index{}. Nothing changes.",
                event.id,
                if self.snapshot.is_some() { " or the snapshot" } else { "" }
            )),
        };
        let total: f64 = self.holdings.iter().map(|holding| holding.weight).sum();
        self.holdings.iter_mut().for_each(|holding| holding.weight /= total);
        let told = if self.holdings.is_empty() {
            self.holdings.extend(last_one);
            Err(format!("Not applied: {name} is the last constituent, and nobody could take its weight."))
        } else {
            told
        };
        let after = weights(self);
        Entry {
            date: event.date,
            event: Some(event.clone()),
            is_problem: told.is_err(),
            is_found: false,
            sentence: told.unwrap_or_else(|problem| problem),
            weights: [(before[0], after[0]), (before[1], after[1])],
        }
    }

    /// Makes an event on a constituent, and tells it. The weights are rescaled afterwards.
    fn change(&mut self, event: &Event, place: usize, name: &str) -> String {
        let (share, weight) = (event.share.unwrap_or(0.0), self.holdings[place].weight);
        match event.kind {
            EventKind::Addition => format!("{name} is already a constituent, so nothing changes."),
            EventKind::Deletion => {
                self.holdings.remove(place);
                format!("{name} leaves the parent and so the index. Its {} is spread pro rata.", percent(weight))
            }
            EventKind::SpinOff => self.spin_off(event, place, name, share),
            EventKind::Acquisition => self.acquisition(event, place, name, share),
            EventKind::Shares if self.rules.follows_shares => {
                self.holdings[place].weight *= share;
                format!("The free float of {name} is multiplied by {}, and its weight follows.", trimmed(share, 4))
            }
            EventKind::Shares => {
                self.holdings[place].factor.iter_mut().for_each(|factor| *factor /= share);
                format!(
                    "The free float of {name} is multiplied by {}. The change is neutralised, so its weight stays.",
                    trimmed(share, 4)
                )
            }
            EventKind::Split => {
                format!("{name} gives {} new shares for each old one. Its weight stays.", trimmed(share, 4))
            }
            EventKind::Change => {
                format!(
                    "{name} {}. It stays at its weight until the next review.",
                    self.reclassify(place, &event.other_id)
                )
            }
        }
    }

    fn spin_off(&mut self, event: &Event, place: usize, name: &str, share: f64) -> String {
        let (spun, new_name) = (self.holdings[place].weight * share, self.name(&event.other_id));
        self.holdings[place].weight -= spun;
        let (is_added, why) = match (self.rules.spin_off, self.snapshot) {
            (SpinOff::Added, _) => (true, ""),
            (SpinOff::NotAdded, _) => (false, ""),
            (SpinOff::AddedIfInParent(_), None) => (true, " (with no snapshot, it is taken to be in the parent)"),
            (SpinOff::AddedIfInParent(is_in_parent), Some(_)) => match self.row(&event.other_id) {
                Some((snapshot, row)) if is_in_parent(snapshot, self.params, row) => (true, ", being in the parent"),
                None if self.other_joins_parent(event) => (true, ", being added to the parent"),
                _ => (false, ", being outside the parent"),
            },
        };
        let fate = if is_added {
            self.add(&event.other_id, spun, self.holdings[place].clone());
            format!("is added at {}{why}", percent(spun))
        } else {
            format!("is not added{why}, so its {} is spread pro rata", percent(spun))
        };
        format!("{name} spins off {} of its value as {new_name}, which {fate}.", percent(share))
    }

    fn acquisition(&mut self, event: &Event, place: usize, name: &str, share: f64) -> String {
        let buyer = if event.other_id.is_empty() { "A buyer".into() } else { self.name(&event.other_id) };
        let target = self.holdings.remove(place);
        let (in_stock, in_cash) = (target.weight * share, target.weight * (1.0 - share));
        let cash = if share < 1.0 {
            format!(" The {} paid in cash is spread pro rata.", percent(in_cash))
        } else {
            String::new()
        };
        match self.place(&event.other_id) {
            _ if share == 0.0 => format!("{buyer} buys {name}, which leaves.{cash}"),
            Some(place) => {
                let acquirer = &mut self.holdings[place];
                if let (true, Some(own), Some(other)) = (self.rules.carries_factors, acquirer.factor, target.factor) {
                    // Weight over factor is market value, which is what each brings.
                    acquirer.factor = Some((acquirer.weight + in_stock) / (acquirer.weight / own + in_stock / other));
                }
                acquirer.weight += in_stock;
                format!("{buyer} buys {name}, and gains the {} paid in stock.{cash}", percent(in_stock))
            }
            None if self.rules.carries_factors && self.is_newly_created(event) => {
                self.add(&event.other_id, in_stock, target);
                format!(
                    "{buyer} is newly created from {name}, and joins with its factor and the {} paid in stock.{cash}",
                    percent(in_stock)
                )
            }
            None => format!(
                "{buyer}, which is not a constituent, buys {name}. Nobody joins, and its {} is spread pro rata.",
                percent(target.weight)
            ),
        }
    }

    /// An acquirer that joins the parent on the day, or that the snapshot has never heard of.
    fn is_newly_created(&self, event: &Event) -> bool {
        self.other_joins_parent(event)
            || self.snapshot.is_some_and(|snapshot| snapshot.row_of(&event.other_id).is_none())
    }

    /// A new constituent takes its factors and state from the one that it comes from.
    fn add(&mut self, id: &str, weight: f64, origin: Holding) {
        if let Some(place) = self.place(id) {
            self.holdings[place].weight += weight;
            return;
        }
        let known = self.row(id).map(|(snapshot, row)| Holding::of(snapshot, row, weight)).unwrap_or_default();
        let country = if self.has_country_state(&origin) {
            let listed =
                || self.row(&origin.id).and_then(|(snapshot, row)| snapshot.cell(Field::Country, row)).cloned();
            origin.country.clone().or_else(listed)
        } else {
            known.country.clone().or(origin.country.clone())
        };
        let sector = known.sector.clone().or(origin.sector);
        self.holdings.push(Holding {
            id: id.into(),
            weight,
            country,
            sector,
            factor: origin.factor,
            country_factor: origin.country_factor,
            years_unselected: origin.years_unselected,
            ..known
        });
    }

    /// Such a holding stays listed under its old country, or it would carry that country's state into the new one.
    fn has_country_state(&self, holding: &Holding) -> bool {
        self.rules.carries_factors || holding.country_factor.or(holding.years_unselected).is_some()
    }

    /// Returns what happened, in words.
    fn reclassify(&mut self, place: usize, group: &str) -> String {
        let is_sector =
            |snapshot| Subject { grouping: Grouping::Sector, label: group.into() }.code_in(snapshot).is_some();
        let has_state = self.has_country_state(&self.holdings[place]);
        let holding = &mut self.holdings[place];
        if group.is_empty() {
            "changes country or sector".into()
        } else if Sector::named(group).is_some() || self.snapshot.is_some_and(is_sector) {
            holding.sector = Some(group.into());
            format!("moves to the sector {group}")
        } else if !Country::named(group).is_known() {
            format!("moves to \"{group}\", which is no known country or sector, so its labels stay")
        } else if has_state {
            format!("moves to {group}, but is still listed under its old country, whose state it carries")
        } else {
            holding.country = Some(group.into());
            format!("moves to {group}")
        }
    }
}

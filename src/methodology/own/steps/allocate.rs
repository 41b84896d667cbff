//! `allocate`: sets the totals of groups, and keeps the proportions inside each.

use crate::methodology::own::columns;
use crate::methodology::own::form::{Form, Key, Names, Size, Wanted};
use crate::methodology::own::keys::Keys;
use crate::model::{Dial, EPSILON, Limit, LimitTest, Outcome, Run, Side, counted, listed, normalise, percent};
use crate::rules::capper::Capper;

const ON: Key = Key::new("on", "Each", "The groups whose totals are set.");
const TO: Key =
    Key::new("to", "Gets", "Equal shares, or the groups' weights in the parent.").added_as("to = \"equal\"").needed();
const TO_EACH: Key =
    Key::new("to", "Set weights", "This group's weight. The groups that are not named share the rest pro rata.")
        .added_as("to = {}")
        .needed();

#[derive(Debug)]
pub struct Allocate {
    on: String,
    to: Shares,
}

#[derive(Debug)]
enum Shares {
    Equal,
    Parent,
    Named(Vec<(String, Dial)>),
}

impl Allocate {
    pub fn read(keys: &mut Keys) -> Self {
        let on = keys.required_column(ON, Wanted::Groups);
        if !keys.item(TO.name).is_some_and(toml_edit::Item::is_table_like) {
            let is_equal = keys.word(TO, &["equal", "parent"], &[true, false]);
            if !keys.has(TO.name) {
                keys.unfinished("Say what each group gets: \"equal\", \"parent\", or a table of weights.");
            }
            keys.offer(TO_EACH);
            return Self { on, to: if is_equal == Some(true) { Shares::Equal } else { Shares::Parent } };
        }
        let named = keys.table(TO_EACH, Names::ValuesOf(on.clone()), Size::SHARE, "\"10%\"");
        keys.offer(TO.labelled("Equal or parent weights"));
        let total: f64 = named.iter().filter_map(|(_, dial)| dial.default).sum();
        if named.is_empty() {
            keys.unfinished("Choose the groups whose weights are set.");
        } else if total > 1.0 + EPSILON {
            keys.contradicts(TO.name, format!("These weights total {}. Lower them to 100% or less.", percent(total)));
        }
        Self { on, to: Shares::Named(named) }
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let grouping = columns::grouping(run.snapshot, &self.on).map_err(|why| form.refusal(why))?;
        let mut capper = Capper::new(run, grouping, run.members());
        let noun = run.snapshot.grouping_noun(grouping);
        let (mut totals, told) = match &self.to {
            Shares::Equal => (vec![1.0; capper.len()], format!("Each {noun} gets the same weight.")),
            Shares::Parent => {
                let parent = run.snapshot.labels(grouping).totals(run.parent());
                let totals = capper.partition.codes.iter().map(|&code| parent[code]).collect();
                (totals, format!("Each {noun} gets its weight in the parent."))
            }
            Shares::Named(named) => {
                (set(form, run, &capper, named)?, format!("Each named {noun} gets its set weight."))
            }
        };
        let total: f64 = totals.iter().sum();
        normalise(&mut totals);
        let bound = capper.bound("allocation", Side::Max, |_| f64::INFINITY);
        capper.move_to(bound, told.clone(), totals);
        let summary = format!(
            "{told} Among {}, that moves {} of the index.",
            counted(capper.len(), noun),
            percent(capper.moved())
        );
        capper.finish(run, &form.section.title, summary)?;
        if let (Shares::Named(named), true) = (&self.to, total < 1.0 - 1e-9) {
            let key = named.first().map(|(_, dial)| dial.key.clone()).unwrap_or_default();
            let limit = Limit::new(key, "The set weights together", LimitTest::Total, Side::Max, total);
            run.limit(
                limit.because(Some(format!("No other {noun} is left to take the rest, so they are scaled to 100%."))),
            );
        }
        Ok(())
    }
}

/// By group.
fn set(form: &Form, run: &mut Run, capper: &Capper, named: &[(String, Dial)]) -> Outcome<Vec<f64>> {
    let names: Vec<_> = named.iter().map(|(name, _)| name).collect();
    let found = columns::find_groups(run.snapshot, capper.partition.grouping, &names);
    let places: Vec<_> = capper.partition.codes.iter().map(|&code| found.places[code]).collect();
    found.warning.into_iter().for_each(|warning| run.warn(warning));
    let absent = listed((0..names.len()).filter(|place| !places.contains(&Some(*place))).map(|place| names[place]), 5);
    if !absent.is_empty() {
        run.warn(format!("\"{}\" passes over {absent}, with no security to take the weight.", form.name));
    }
    // By place: what its groups hold now, since one name may match several spellings. The last is the groups not named.
    let mut held = vec![0.0; named.len() + 1];
    places.iter().zip(&capper.totals).for_each(|(place, total)| held[place.unwrap_or(named.len())] += total);
    let wanted = |((_, dial), held): (&(String, Dial), &f64)| {
        run.params.dialled(dial).filter(|_| *held > 0.0).unwrap_or_default()
    };
    let mut shares: Vec<_> = named.iter().zip(&held).map(wanted).collect();
    let total: f64 = shares.iter().sum();
    if total > 1.0 + EPSILON || total == 0.0 && held[named.len()] == 0.0 {
        return Err(form.refusal(format!("its weights total {}, which cannot hold", percent(total))));
    }
    shares.push(if total < 1.0 - EPSILON { 1.0 - total } else { 0.0 });
    let places = places.iter().map(|place| place.unwrap_or(named.len()));
    Ok(places.zip(&capper.totals).map(|(place, own)| own * shares[place] / held[place]).collect())
}

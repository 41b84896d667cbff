//! `score`: adds a column that blends the z-scores of others.

use crate::methodology::own::columns;
use crate::methodology::own::form::{Form, Key, Names, Size, Wanted};
use crate::methodology::own::keys::Keys;
use crate::model::{ColumnData, Dial, Outcome, Run, Unit, counted, listed};
use crate::rules::scores;

const OF: Key = Key::new("of", "Variables", "How much this variable counts. Below 0, a lower value scores higher.");
const WITHIN: Key = Key::new("within", "Within each", "Securities are scored against others of their group.")
    .added_as("within = \"sector\"");
const WINSORISE: Key =
    Key::new("winsorise", "Clip each tail", "This share of each variable's extremes is clipped first.")
        .added_as("winsorise = \"5%\"");

#[derive(Debug)]
pub struct Score {
    of: Vec<(String, Dial)>,
    within: Option<String>,
    winsorise: Dial,
}

impl Score {
    pub fn read(keys: &mut Keys) -> Self {
        let of =
            keys.table(OF, Names::Columns(Wanted::Numbers), Size::new(Unit::Plain, (-1e6, 1e6)).slider(-3.0, 3.0), "1");
        if of.is_empty() {
            keys.unfinished("Choose the variables, as in of = { roe = 1, pb = -1 }.");
        } else if of.iter().all(|(_, dial)| dial.default == Some(0.0)) {
            keys.contradicts(OF.name, "Every variable counts for 0. Give one a coefficient.");
        }
        let within = keys.column(WITHIN, Wanted::Groups);
        Self {
            of,
            within,
            winsorise: keys.number_or(WINSORISE, Size::new(Unit::Percent, (0.0, 0.5)).slider(0.0, 0.25), Some(0.05)),
        }
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let (snapshot, params) = (run.snapshot, run.params);
        let within = self
            .within
            .as_ref()
            .map(|name| columns::grouping(snapshot, name))
            .transpose()
            .map_err(|why| form.refusal(why))?;
        let group = |row: &usize| within.map_or(0, |grouping| snapshot.labels(grouping).code(*row));
        let mut rows = run.members();
        rows.sort_by_cached_key(group);
        let groups: Vec<_> = rows.chunk_by(|a, b| group(a) == group(b)).collect();
        let tail = params.dialled(&self.winsorise).unwrap_or_default();
        let (mut sums, mut divisors) = (vec![0.0; snapshot.len()], vec![0.0; snapshot.len()]);
        // A column that is absent has been skipped, and counts as empty.
        for (name, dial) in self.of.iter().filter(|(name, _)| columns::cells(snapshot, name).is_some()) {
            let (_, values) = columns::numbers(snapshot, name).map_err(|why| form.refusal(why))?;
            let coefficient = params.dialled(dial).unwrap_or_default();
            for rows in &groups {
                let mut z_scores: Vec<_> = rows.iter().map(|&row| values[row]).collect();
                scores::winsorise(&mut z_scores, tail);
                scores::standardise(&mut z_scores);
                for (&row, z_score) in rows.iter().zip(z_scores).filter(|(_, own)| !own.is_nan()) {
                    sums[row] += coefficient * z_score;
                    divisors[row] += coefficient.abs();
                }
            }
        }
        let scores: Vec<_> =
            sums.iter().zip(divisors).map(|(sum, divisor)| (sum / divisor * 1e10).round() / 1e10 + 0.0).collect();
        let summary = format!(
            "Adds the column {}: a blend of the z-scores of {}{}, for {}.",
            form.name,
            listed(self.of.iter().map(|(name, _)| columns::label(name)), 5),
            within.map(|grouping| format!(" within each {}", snapshot.grouping_noun(grouping))).unwrap_or_default(),
            counted(scores.iter().filter(|score| !score.is_nan()).count(), "security"),
        );
        form.add_column(run, ColumnData::Numbers(Unit::Plain, scores), summary)
    }
}

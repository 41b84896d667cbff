//! `bounds`: holds all of its entries together.

use std::sync::Arc;

use super::bound::{Bound, Scope};
use crate::methodology::own::form::Form;
use crate::methodology::own::keys::Keys;
use crate::model::{Column, ColumnData, Grouping, Labels, Outcome, Partition, Run, Snapshot};
use crate::rules::bounds::hold;

#[derive(Debug)]
pub struct Bounds(pub Vec<(Form, Bound)>);

impl Bounds {
    pub fn read(keys: &mut Keys) -> Self {
        let tables = keys.tables("bound");
        let read = |table| {
            let mut own = keys.within(table, "a bound");
            let bound = Bound::read(&mut own);
            (own.finish(), bound)
        };
        let bounds: Vec<_> = tables.into_iter().map(read).collect();
        if bounds.is_empty() {
            keys.unfinished("Add a bound.");
        }
        Self(bounds)
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let (params, mut snapshot, mut scoped) = (run.params, run.snapshot.clone(), Vec::new());
        for (form, bound) in self.0.iter().filter(|(form, _)| form.runs(params)) {
            let scope = bound.scope(form, run)?;
            scoped.push((
                form,
                bound,
                scope.map(|own| if bound.is_together { pooled(form, &mut snapshot, own) } else { own }),
            ));
        }
        run.derived = Some(snapshot.clone());
        run.over(&snapshot, params, |run| {
            let (rows, mut partitions, mut terms) = (run.members(), Vec::<Arc<Partition>>::new(), Vec::new());
            for (form, bound, scope) in &scoped {
                let Some(scope) = scope else {
                    terms.extend(bound.terms_on_average(form, run)?);
                    continue;
                };
                let known = partitions.iter().find(|own| own.grouping == scope.grouping).cloned();
                let partition = known.unwrap_or_else(|| Arc::new(Partition::new(run.snapshot, scope.grouping, &rows)));
                terms.extend(bound.terms_on_groups(form, run, scope, &partition)?);
                partitions.push(partition);
            }
            if terms.is_empty() {
                return run.reweigh(form.step("No bound applies, so nothing moves.".into()), &[], &[]);
            }
            hold(run, &form.section.title, terms)
        })
    }
}

/// Groups that count together become one group of a new column, which every view can then show like any other.
fn pooled(form: &Form, snapshot: &mut Snapshot, scope: Scope) -> Scope {
    let covers = scope.covers.unwrap_or_default();
    let name = |code: usize| if covers[code] { scope.label.as_str() } else { "All others" }.into();
    let labels: Labels = snapshot.labels(scope.grouping).renamed(name);
    let covers = Some(labels.names.iter().map(|name| **name == *scope.label).collect());
    let grouping = Grouping::Column(snapshot.all_columns().count());
    snapshot.derive(Column::other(&format!("{} group", form.name), ColumnData::Text(labels)));
    Scope { grouping, covers, label: scope.label }
}

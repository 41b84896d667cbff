//! What each capping step did to a security or a group.

use crate::analysis::narrate::told_apart;
use crate::analysis::replay::Frame;
use crate::model::{Capping, Grouping, MoveKind, Review};

/// The subject is the group of kind `subject` that `row` is in. A security is told of all its groups.
pub fn told(review: &Review, subject: Grouping, row: usize) -> Vec<String> {
    let mut sentences = Vec::new();
    for (step, capping) in review.cappings() {
        let Some(member) = capping.rows.iter().position(|&own| own == row) else { continue };
        let (before, after) = (&review.steps[step - 1].weights, &review.steps[step].weights);
        let (title, said) = (&review.steps[step].title, sentences.len());
        for partition in capping.distinct_bounds().map(|bound| &capping.bounds[bound].partition) {
            let (grouping, group) = (partition.grouping, partition.group(member));
            let whose = match subject {
                _ if subject == grouping => "it".into(),
                Grouping::Security => {
                    let name = partition.name(&review.snapshot, group);
                    format!("its {}, {name},", review.snapshot.grouping_noun(grouping))
                }
                _ => continue,
            };
            let [from, to] = [before, after].map(|weights| {
                let own = capping.rows.iter().enumerate().filter(|&(member, _)| partition.group(member) == group);
                own.map(|(_, &row)| weights[row]).sum::<f64>()
            });
            let bound = bound_at(capping, grouping, group, to);
            if (to - from).abs() > 1e-12 && (bound.is_some() || was_set(capping, grouping, group)) {
                let verb = if to < from { "cuts" } else { "raises" };
                let bound = bound.map(|noun| format!("its {noun} of ")).unwrap_or_default();
                let (from, to) = told_apart(from, to);
                sentences.push(format!("The step \"{title}\" {verb} {whose} from {from} to {bound}{to}."));
            }
        }
        let change = after[row] - before[row];
        if subject == Grouping::Security && sentences.len() == said && change.abs() > 1e-14 {
            sentences.push(if change > 0.0 {
                format!("In the step \"{title}\" it takes its share of the weight that others give up.")
            } else {
                format!("In the step \"{title}\" it gives its share of the weight that others need.")
            });
        }
    }
    sentences
}

/// "minimum" or "maximum", if this weight is on one of the group's final bounds.
fn bound_at(capping: &Capping, grouping: Grouping, group: usize, weight: f64) -> Option<&'static str> {
    let mut relaxed = Frame::first(capping);
    capping.moves.iter().filter(|made| made.is_relaxation()).for_each(|made| relaxed.advance(capping, made));
    let mut own = capping.bounds.iter().zip(&relaxed.bounds).filter(|(bound, _)| bound.partition.grouping == grouping);
    own.find(|(_, values)| (values[group] / weight - 1.0).abs() < 1e-5).map(|(bound, _)| bound.side.noun())
}

fn was_set(capping: &Capping, grouping: Grouping, group: usize) -> bool {
    let mut own = capping.moves.iter().filter(|made| capping.bounds[made.bound].partition.grouping == grouping);
    own.any(|made| match made.kind {
        // Among several groupings such a move is a fill, which sets only the groups that end on a bound.
        MoveKind::All(..) => capping.distinct_bounds().count() == 1,
        _ => made.targets().iter().any(|&(target, _)| target == group),
    })
}

//! Finds the lowest or highest value of a parameter at which a figure meets a target.

use super::figure::Figure;
use super::sweep::{Axis, Point, Sweep};
use crate::model::{Comparison, Context, Dial, NoIndex, Params, Snapshot};

/// Figures jump and need not be monotonic, so we scan the whole range, and only then look closer.
const SCAN: usize = 101;
const CLOSER_LOOKS: [usize; 3] = [11; 3];

#[derive(Clone, Debug)]
pub struct Goal {
    pub number: Dial,
    /// The search takes the value nearest to `from`.
    pub from: f64,
    pub to: f64,
    pub figure: Figure,
    pub comparison: Comparison,
    pub target: f64,
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub goal: Goal,
    /// A round value that was really run, with its figure.
    pub found: Option<(f64, f64)>,
    pub runs: usize,
}

impl Goal {
    pub fn seek(self, snapshot: &Snapshot, params: &Params, context: &Context) -> Result<Answer, NoIndex> {
        let (mut from, mut to, mut found, mut runs) = (self.from, self.to, None, 0);
        for count in std::iter::once(SCAN).chain(CLOSER_LOOKS) {
            let axes = vec![Axis::new(self.number.clone(), from, to, count).rounded()];
            let points = Sweep::run(snapshot, params, context, axes, vec![self.figure.clone()])?.points;
            runs += points.len();
            let Some(first) = points.iter().position(|point| self.is_met_at(point)) else { break };
            found = Some((points[first].values[0], points[first].figure(0)));
            if first == 0 || count < SCAN && points.len() < count {
                break;
            }
            (from, to) = (points[first - 1].values[0], points[first].values[0]);
        }
        Ok(Answer { goal: self, found, runs })
    }

    /// A cap that cannot itself hold is no answer, whatever figure it gives.
    fn is_met_at(&self, point: &Point) -> bool {
        let holds =
            point.reading.as_ref().is_ok_and(|reading| reading.unmet.iter().all(|(key, _)| *key != self.number.key));
        holds && self.comparison.holds(point.figure(0), self.target)
    }
}

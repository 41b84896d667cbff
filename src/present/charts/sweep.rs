//! A sweep as a curve or a heat map.

use crate::analysis::sweep::{Axis, Sweep};
use crate::model::{Params, listed};
use crate::present::chart::{Chart, Heat, Kind, Lines, Scale, Series, Stroke};
use crate::present::palette::Ink;

/// `figure` is an index into the sweep's figures, and `params` says where the sliders stand now.
pub fn chart(sweep: &Sweep, figure: usize, params: &Params) -> Option<Chart> {
    let label = |axis: &Axis| params.full_label(&axis.number.key);
    let (title, unit) = sweep.figures.get(figure).map(|figure| (figure.label(), figure.unit()))?;
    let kind = match &sweep.axes[..] {
        [axis] => {
            let mut lines = Lines::new((&label(axis), Scale::Linear(axis.number.unit)), (&title, Scale::Linear(unit)));
            curve(sweep, figure, &mut lines);
            let now = params.dialled(&axis.number).unwrap_or(f64::NAN);
            lines.guide(0, now, format!("Now {}", axis.number.unit.show(now)), Ink::Muted);
            Kind::Lines(lines)
        }
        [x, y] => {
            let mark = |index: usize| match &sweep.points[index] {
                point if point.reading.is_err() => "–",
                point if point.has_breach() => "✗",
                point if point.has_unmet_limit() => "→",
                _ if !sweep.starts_binding(index).is_empty() => "◆",
                _ => "",
            };
            Kind::Heat(Heat {
                axes: [x, y]
                    .map(|axis| (label(axis), axis.values.iter().map(|&value| axis.number.unit.show(value)).collect())),
                unit,
                cells: (0..sweep.points.len()).map(|index| (sweep.points[index].figure(figure), mark(index))).collect(),
                footnote: "A limit: ◆ starts to bind    → is moved by a later step    ✗ is unmet.    – No index".into(),
            })
        }
        _ => return None,
    };
    Some(Chart { title, kind })
}

fn curve(sweep: &Sweep, figure: usize, lines: &mut Lines) {
    let points = |is_wanted: &dyn Fn(usize) -> bool| {
        let wanted = sweep.points.iter().enumerate().filter(|(index, _)| is_wanted(*index));
        wanted.map(|(_, point)| [point.values[0], point.figure(figure)]).collect::<Vec<_>>()
    };
    let mut binding: Vec<_> = (0..sweep.points.len()).flat_map(|index| sweep.starts_binding(index)).collect();
    binding.sort_unstable();
    binding.dedup();
    lines.add(Series::new("", Ink::Index, Stroke::Dotted, points(&|_| true)));
    lines.add(Series::new(
        "A later step moves a limit, as the book allows",
        Ink::Muted,
        Stroke::Dots,
        points(&|index| sweep.points[index].has_unmet_limit() && !sweep.points[index].has_breach()),
    ));
    lines.add(Series::new(
        format!("Starts to bind: {}", listed(binding, 2)),
        Ink::Focus,
        Stroke::Diamonds,
        points(&|index| !sweep.starts_binding(index).is_empty()),
    ));
    lines.add(Series::new(
        "A limit is unmet",
        Ink::Limit,
        Stroke::Crosses,
        points(&|index| sweep.points[index].has_breach()),
    ));
    let floor = lines.range(1).0;
    let refused = points(&|index| sweep.points[index].reading.is_err());
    lines.add(Series::new(
        "No index",
        Ink::Muted,
        Stroke::Crosses,
        refused.into_iter().map(|[value, _]| [value, floor]),
    ));
}

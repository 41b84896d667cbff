use std::sync::Arc;

use super::*;
use crate::analysis::replay::Frame;
use crate::model::{Context, Methodology, Params, Progress, Snapshot};
use crate::present::chart::{Bars, Kind, Stroke};

fn film(methodology: &str, snapshot: &str, settings: &[(&str, &str)]) -> Film {
    let mut params = Params::new(Methodology::named(methodology).unwrap());
    settings.iter().for_each(|(key, value)| params.set(key, value).unwrap());
    let context = Context::new(jiff::civil::date(2026, 11, 30));
    let review = crate::review(&Snapshot::parse(snapshot).unwrap(), &params, &context).unwrap();
    let (step, _) = review.cappings().next().unwrap();
    Film::new(Arc::new(review), step, &Progress::default()).unwrap()
}

fn bars(film: &Film, position: usize, height: f32) -> Bars {
    let still = film.still(position);
    let Kind::Bars(bars) = film.bars(0, &still, &Pose::of(&still), [500.0, height]).kind else {
        panic!("these are bars")
    };
    bars
}

/// Fifty securities are cut to the cap, one at a move.
fn fifty_cuts() -> Film {
    let rows: String = (0..150).map(|id| format!("S{id},{}\n", if id < 50 { 1000 + id } else { 1 })).collect();
    film("capped", &format!("id,float_mcap\n{rows}"), &[("security_cap.max", "1%"), ("entity_cap.enabled", "false")])
}

#[test]
fn any_move_is_reached_as_if_all_before_it_had_been_played() {
    let film = fifty_cuts();
    let mut frame = Frame::first(film.capping());
    for (index, made) in film.capping().moves.iter().enumerate() {
        frame.advance(film.capping(), made);
        for near in [None, Some(film.still(index)), Some(film.still(index + 3))] {
            assert_eq!(film.still_near(index + 1, near.as_ref()).frame.weights, frame.weights);
        }
    }
}

#[test]
fn the_group_being_fixed_is_always_among_the_bars_and_the_lines() {
    let film = fifty_cuts();
    for position in 1..=50 {
        // The largest is cut first.
        let name = format!("S{}", 50 - position);
        assert!(bars(&film, position, 200.0).bars.iter().any(|bar| bar.label == name && bar.mark == "▶"), "{name}");
        let [_, weights] = film.plots(&film.still(position));
        let Kind::Lines(lines) = weights.kind else { panic!("these are lines") };
        assert!(lines.series.iter().any(|series| series.name == name && series.stroke == Stroke::Bold), "{name}");
    }
}

#[test]
fn the_large_entities_are_stacked_against_their_limit() {
    let small: String = (0..14).map(|id| format!("S{id},3\n")).collect();
    let film = film("capped", &format!("id,float_mcap\nA,32\nB,16\nC,10\n{small}"), &[("entity_cap.buffer", "0%")]);
    // 32 + 16 + 10; then 25 + 26 + 2 × 7/16; then the limit itself.
    for (position, total) in [(0, 0.58), (1, 0.51875), (2, 0.5)] {
        let bars = bars(&film, position, 600.0);
        let [stack] = &bars.stacks[..] else { panic!("there is one stack") };
        assert!((stack.parts.iter().map(|(_, weight)| weight).sum::<f64>() - total).abs() < 1e-12);
        assert_eq!((stack.max, stack.is_lit, bars.threshold), (0.5, position == 2, Some(0.05)));
        assert!(bars.bars.iter().all(|bar| bar.bounds == [None, Some(0.25)]));
    }
}

#[test]
fn a_breach_is_plotted_in_percent_past_its_bound() {
    let film = film(
        "capped",
        "id,float_mcap\nA,50\nB,30\nC,12\nD,8\n",
        &[("security_cap.max", "35%"), ("entity_cap.enabled", "false")],
    );
    let [convergence, _] = film.plots(&film.still(0));
    let Kind::Lines(lines) = convergence.kind else { panic!("these are lines") };
    // 50 and then 39, against 35.
    let shown: Vec<_> = lines.series[0].points.iter().map(|[_, y]| lines.axes[1].1.show(*y)).collect();
    assert_eq!(shown, ["42.86%", "11.43%"]);
}

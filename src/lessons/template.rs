//! A page's text, with places such as `{weight Alder}` that are filled from the review.

use crate::analysis::explain::Subject;
use crate::analysis::figure::{Figure, Portfolio};
use crate::analysis::replay::Frame;
use crate::model::{Grouping, Review, Unit, Value, percent};

const KINDS: &str = "weight, parent, current, size, after, move, moves, parameter, limit, figure or fact";

#[derive(Debug)]
pub struct Template(Vec<Part>);

#[derive(Debug)]
enum Part {
    Text(String),
    Place(Place),
}

/// Each name is a security, a country, a sector or an industry, or a sum of them.
#[derive(Debug)]
enum Place {
    Weight(String),
    Parent(String),
    Current(String),
    Size(String),
    /// The weight after a step, as (step, names).
    After(String, String),
    /// The weight after so many moves of the first capping.
    Move(usize, String),
    /// The number of moves that a step makes.
    Moves(String),
    Parameter(String),
    /// The final value of the limit that a parameter sets.
    Limit(String),
    Figure(String),
    Fact(String),
}

impl Template {
    /// Every place must have a value in `review`.
    pub fn new(text: &str, review: &Review) -> Result<Self, String> {
        let (mut parts, mut rest) = (Vec::new(), text.trim());
        while let Some((before, opened)) = rest.split_once('{') {
            let (inside, after) = opened.split_once('}').ok_or("a { is never closed. Add its }.")?;
            let inside = inside.split_whitespace().collect::<Vec<_>>().join(" ");
            let place = Place::parse(&inside)
                .ok_or_else(|| format!("{{{inside}}} is not understood. A place starts with {KINDS}."))?;
            let made = review.cappings().next().map(|(_, capping)| capping.moves.len());
            let is_reached = !matches!(place, Place::Move(moves, _) if Some(moves) > made);
            place
                .value(review)
                .filter(|_| is_reached)
                .ok_or_else(|| format!("{{{inside}}} has no value in this run. Check its spelling."))?;
            parts.extend([Part::Text(before.into()), Part::Place(place)]);
            rest = after;
        }
        parts.push(Part::Text(rest.into()));
        Ok(Self(parts))
    }

    /// A place that has lost its value, as when its step is switched off, shows "n/a".
    pub fn filled_from(&self, review: &Review) -> String {
        let fill = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Place(place) => place.value(review).unwrap_or_else(|| "n/a".into()),
        };
        self.0.iter().map(fill).collect()
    }
}

impl Place {
    fn parse(text: &str) -> Option<Self> {
        let (kind, rest) = text.split_once(' ')?;
        let pair = || rest.split_once(':').map(|(first, names)| (first.trim().to_string(), names.trim().to_string()));
        Some(match kind {
            "weight" => Self::Weight(rest.into()),
            "parent" => Self::Parent(rest.into()),
            "current" => Self::Current(rest.into()),
            "size" => Self::Size(rest.into()),
            "after" => pair().map(|(step, names)| Self::After(step, names))?,
            "move" => pair().and_then(|(moves, names)| Some(Self::Move(moves.parse().ok()?, names)))?,
            "moves" => Self::Moves(rest.into()),
            "parameter" => Self::Parameter(rest.into()),
            "limit" => Self::Limit(rest.into()),
            "figure" => Self::Figure(rest.into()),
            "fact" => Self::Fact(rest.into()),
            _ => return None,
        })
    }

    fn value(&self, review: &Review) -> Option<String> {
        let step = |title: &str| review.steps.iter().find(|step| step.title.eq_ignore_ascii_case(title));
        let weight = |names: &str, weights: &[f64]| total(review, names, weights).map(percent);
        match self {
            Self::Weight(names) => weight(names, review.weights()),
            Self::Parent(names) => weight(names, review.parent()),
            Self::Current(names) => weight(names, &review.standing.as_ref()?.weights),
            Self::Size(names) => total(review, names, review.snapshot.float_mcap()).map(|size| Unit::Money.show(size)),
            Self::After(title, names) => weight(names, &step(title)?.weights),
            Self::Move(moves, names) => weight(names, &weights_after(review, *moves)),
            Self::Moves(title) => {
                Some(step(title)?.capping.as_ref().map_or(0, |capping| capping.moves.len()).to_string())
            }
            Self::Parameter(key) => {
                let param = review.params.param(key).ok()?;
                match (&param.kind, review.params.value(param)) {
                    (crate::model::ParamKind::Number(number), Value::Number(Some(value))) => {
                        Some(number.unit.show(value))
                    }
                    _ => Some(review.params.text(param)),
                }
            }
            Self::Limit(key) => {
                review.limits.iter().find(|limit| limit.key == key).map(|own| own.unit().show(own.value))
            }
            Self::Figure(key) => {
                let figure = Figure::KEY.into_iter().find(|figure| figure.key() == *key)?;
                Some(figure.of(&Portfolio::of(review)))
                    .filter(|value| !value.is_nan())
                    .map(|value| figure.unit().show(value))
            }
            Self::Fact(key) => review.fact(key).map(|fact| fact.unit.show(fact.value)),
        }
    }
}

fn total(review: &Review, names: &str, values: &[f64]) -> Option<f64> {
    let snapshot = &review.snapshot;
    let of_one = |name: &str| {
        let industry = || Subject { grouping: Grouping::Industry, label: name.trim().into() };
        let rows = Subject::find(snapshot, name.trim()).unwrap_or_else(industry).rows_in(snapshot);
        (!rows.is_empty()).then(|| rows.into_iter().map(|row| values[row]).sum::<f64>())
    };
    names.split(" + ").map(of_one).sum()
}

/// By row. A slider may have left the capping with fewer moves, or none; it then rests at its end.
fn weights_after(review: &Review, moves: usize) -> Vec<f64> {
    let Some((step, capping)) = review.cappings().next() else { return review.weights().into() };
    let mut frame = Frame::first(capping);
    capping.moves.iter().take(moves).for_each(|made| frame.advance(capping, made));
    let mut weights = review.steps[step].weights.clone();
    capping.rows.iter().zip(frame.weights).for_each(|(&row, weight)| weights[row] = weight);
    weights
}

//! Reruns a review over a range of one or two parameters, in parallel.

use rayon::prelude::*;

use super::figure::{Figure, Portfolio};
use crate::model::{Context, Dial, LimitStatus, NoIndex, Params, Snapshot, Text, Unit, Value};

pub const MAX_POINTS: usize = 100_000;

#[derive(Clone, Debug)]
pub struct Axis {
    pub number: Dial,
    pub values: Vec<f64>,
}

impl Axis {
    /// `count` evenly spaced values, both ends included. They are rounded, so that 35% is the 35% that one would type.
    pub fn new(number: Dial, from: f64, to: f64, count: usize) -> Self {
        let value =
            |index: usize| number.tidied(from + (to - from) * index as f64 / count.saturating_sub(1).max(1) as f64);
        let mut values: Vec<_> = (0..count).map(value).collect();
        values.dedup();
        Self { number, values }
    }

    /// With each value rounded to the one that is shown for it, so that what the user reads is what was run.
    pub fn rounded(mut self) -> Self {
        let (unit, (low, high)) = (self.number.unit, self.number.range);
        let shown =
            |value: f64| Unit::parse(&unit.show(value).replace(',', "")).filter(|own| (low..=high).contains(own));
        self.values.iter_mut().for_each(|value| *value = shown(*value).unwrap_or(*value));
        self.values.dedup();
        self
    }
}

#[derive(Clone, Debug)]
pub struct Reading {
    /// In the order of the sweep's figures.
    pub figures: Vec<f64>,
    /// The limits with nothing to spare, each as (parameter, label).
    pub binding: Vec<(Text, String)>,
    pub unmet: Vec<(Text, String)>,
    /// Whether one of them is unmet other than as its book allows.
    pub has_breach: bool,
}

#[derive(Clone, Debug)]
pub struct Point {
    /// By axis.
    pub values: Vec<f64>,
    /// The error is why there is no index.
    pub reading: Result<Reading, String>,
}

impl Point {
    pub fn figure(&self, index: usize) -> f64 {
        self.reading.as_ref().map_or(f64::NAN, |reading| reading.figures[index])
    }

    pub fn has_unmet_limit(&self) -> bool {
        self.reading.as_ref().is_ok_and(|reading| !reading.unmet.is_empty())
    }

    pub fn has_breach(&self) -> bool {
        self.reading.as_ref().is_ok_and(|reading| reading.has_breach)
    }

    /// The limits that bind here and have room to spare at `neighbour`.
    pub fn newly_binding(&self, neighbour: &Self) -> Vec<&str> {
        let (Ok(own), Ok(other)) = (&self.reading, &neighbour.reading) else { return Vec::new() };
        let was_tight = |key: &Text| other.binding.iter().chain(&other.unmet).any(|(own, _)| own == key);
        own.binding.iter().filter(|(key, _)| !was_tight(key)).map(|(_, label)| label.as_str()).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Sweep {
    pub axes: Vec<Axis>,
    pub figures: Vec<Figure>,
    /// The first axis varies fastest.
    pub points: Vec<Point>,
}

impl Sweep {
    /// The only error is `NoIndex::Cancelled`; a value that gives no index is a point like any other.
    pub fn run(
        snapshot: &Snapshot,
        params: &Params,
        context: &Context,
        axes: Vec<Axis>,
        figures: Vec<Figure>,
    ) -> Result<Self, NoIndex> {
        let count = axes.iter().map(|axis| axis.values.len()).product();
        context.progress.expect(count);
        let point = |mut index: usize| {
            let (mut params, mut values) = (params.clone(), Vec::new());
            for axis in &axes {
                let value = axis.values[index % axis.values.len()];
                index /= axis.values.len();
                params.put(&axis.number.key, Value::Number(Some(value)));
                values.push(value);
            }
            let reading = read(snapshot, &params, context, &figures);
            context.progress.advance();
            (!context.progress.is_cancelled())
                .then(|| Point { values, reading: reading.map_err(|why| why.to_string()) })
        };
        let points = super::long_work::run(|| (0..count).into_par_iter().map(point).collect::<Option<_>>())
            .ok_or(NoIndex::Cancelled)?;
        Ok(Self { axes, figures, points })
    }

    /// The limits that start to bind at a point, seen from a neighbour along any axis.
    pub fn starts_binding(&self, index: usize) -> Vec<&str> {
        let (mut stride, mut labels) = (1, Vec::new());
        for axis in &self.axes {
            let place = index / stride % axis.values.len();
            let neighbours =
                [(place > 0).then(|| index - stride), (place + 1 < axis.values.len()).then_some(index + stride)];
            labels.extend(
                neighbours
                    .into_iter()
                    .flatten()
                    .flat_map(|other| self.points[index].newly_binding(&self.points[other])),
            );
            stride *= axis.values.len();
        }
        labels.sort_unstable();
        labels.dedup();
        labels
    }
}

fn read(snapshot: &Snapshot, params: &Params, context: &Context, figures: &[Figure]) -> Result<Reading, NoIndex> {
    let review = crate::methodology::review_without_offers(snapshot, params, context)?;
    let index = Portfolio::of(&review);
    let limits = |status| {
        review
            .limits
            .iter()
            .filter(|limit| limit.status == status)
            .map(|limit| (limit.key.clone(), limit.label.clone()))
            .collect()
    };
    Ok(Reading {
        figures: figures.iter().map(|figure| figure.of(&index)).collect(),
        binding: limits(LimitStatus::Binding),
        unmet: limits(LimitStatus::Unmet),
        has_breach: super::limits::breaches(&review).next().is_some(),
    })
}

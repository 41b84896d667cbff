//! What a chart shows, apart from how it is drawn.

use super::palette::Ink;
use crate::model::{Unit, dates};

#[derive(Clone, Debug)]
pub struct Chart {
    pub title: String,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Bars(Bars),
    Lines(Lines),
    Heat(Heat),
}

#[derive(Clone, Debug, Default)]
pub struct Bars {
    pub bars: Vec<Bar>,
    pub legend: Vec<(Ink, String)>,
    /// The headings of the value and reference columns.
    pub headings: [String; 2],
    /// The value at the right edge is at least this, so that an animation keeps its scale.
    pub reach: f64,
    /// The value at the right edge is just this, while a mark is being dragged along the scale.
    pub held_reach: Option<f64>,
    /// Above the bars.
    pub stacks: Vec<Stack>,
    /// The weight above which a group counts as large.
    pub threshold: Option<f64>,
    /// What is left out, such as "and 290 smaller issuers".
    pub footnote: String,
}

/// Some groups end to end, against a limit on them together.
#[derive(Clone, Debug)]
pub struct Stack {
    pub label: String,
    /// Each as (name, weight).
    pub parts: Vec<(String, f64)>,
    pub max: f64,
    /// As for bars.
    pub reach: f64,
    pub held_reach: Option<f64>,
    /// Whether it is being fixed.
    pub is_lit: bool,
}

#[derive(Clone, Debug)]
pub struct Bar {
    pub label: String,
    /// What a click on it means to the chart's owner.
    pub key: usize,
    pub value: f64,
    pub reference: Option<f64>,
    /// (minimum, maximum).
    pub bounds: [Option<f64>; 2],
    pub ink: Ink,
    /// A sign beside the label, so that colour is never the only cue.
    pub mark: &'static str,
    /// Whether to point out how far it is past a bound.
    pub is_past: bool,
}

impl Bar {
    pub fn new(label: String, key: usize, value: f64) -> Self {
        Self { label, key, value, reference: None, bounds: [None; 2], ink: Ink::Index, mark: "", is_past: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Linear(Unit),
    /// Values are held as their base-10 logarithm.
    Log(Unit),
}

impl Scale {
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Linear(Unit::Date) => {
                dates::from_day_number(value).map(|date| date.strftime("%b %Y").to_string()).unwrap_or_default()
            }
            Self::Linear(unit) => unit.show(value),
            Self::Log(unit) => unit.show(10_f64.powf(value)),
        }
    }

    /// The width that one label of a horizontal axis needs, with its gap.
    pub fn tick_room(self) -> f32 {
        if self == Self::Linear(Unit::Date) { 110.0 } else { 75.0 }
    }

    /// Round values within a range, at most about `most` of them.
    pub fn ticks(self, (low, high): (f64, f64), most: usize) -> Vec<f64> {
        let rough = (high - low) / most.max(1) as f64;
        if !rough.is_normal() {
            return Vec::new();
        }
        if self == Self::Linear(Unit::Date) {
            let months = [1, 3, 6, 12, 24, 60, 120, 1200]
                .into_iter()
                .find(|&months| f64::from(months) * 30.0 >= rough)
                .unwrap_or(12_000);
            let day = |month: i32| {
                jiff::civil::Date::new((1970 + month.div_euclid(12)) as i16, month.rem_euclid(12) as i8 + 1, 1)
                    .ok()
                    .map(dates::day_number)
            };
            let first = (low / 30.44) as i32 / months - 1;
            return (first..first + most as i32 + 4)
                .filter_map(|step| day(step * months))
                .filter(|day| (low..=high).contains(day))
                .collect();
        }
        if matches!(self, Self::Log(_)) && 3.0 * (high - low) <= most.max(5) as f64 {
            let decades = (low.floor() as i32..=high.ceil() as i32).map(f64::from);
            let round = decades.flat_map(|decade| [1.0_f64, 2.0, 5.0].map(|digit| decade + digit.log10()));
            return round.filter(|value| (low..=high).contains(value)).collect();
        }
        let power = 10_f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0, 10.0].into_iter().map(|digit| digit * power).find(|step| *step >= rough).unwrap_or(rough);
        let is_whole = matches!(self, Self::Linear(Unit::Count) | Self::Log(_));
        let step = if is_whole { step.max(1.0) } else { step };
        ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|multiple| multiple as f64 * step).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    Line,
    /// The line to watch, among several.
    Bold,
    Dashed,
    /// A line with a dot at each point.
    Dotted,
    Dots,
    Diamonds,
    Crosses,
    /// Upright bars from zero. Those of several series stand side by side.
    Columns,
    /// Stacked on the areas that were added before it, which have the same x values.
    Area,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub ink: Ink,
    pub stroke: Stroke,
    pub points: Vec<[f64; 2]>,
}

impl Series {
    /// Points with no value are left out.
    pub fn new(name: impl Into<String>, ink: Ink, stroke: Stroke, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            name: name.into(),
            ink,
            stroke,
            points: points.into_iter().filter(|point| point.iter().all(|value| value.is_finite())).collect(),
        }
    }
}

/// A labelled line across the plot, at a value of the x (0) or y (1) axis.
#[derive(Clone, Debug)]
pub struct Guide {
    pub axis: usize,
    pub value: f64,
    pub label: String,
    pub ink: Ink,
}

#[derive(Clone, Debug)]
pub struct Lines {
    /// (label, scale) of x and y.
    pub axes: [(String, Scale); 2],
    pub series: Vec<Series>,
    pub guides: Vec<Guide>,
}

impl Lines {
    pub fn new(x: (&str, Scale), y: (&str, Scale)) -> Self {
        Self { axes: [x, y].map(|(label, scale)| (label.into(), scale)), series: Vec::new(), guides: Vec::new() }
    }

    pub fn add(&mut self, series: Series) {
        self.series.extend((!series.points.is_empty()).then_some(series));
    }

    pub fn guide(&mut self, axis: usize, value: f64, label: impl Into<String>, ink: Ink) {
        self.guides.extend(value.is_finite().then(|| Guide { axis, value, label: label.into(), ink }));
    }

    /// The span of the points and guides on an axis, with a margin.
    pub fn range(&self, axis: usize) -> (f64, f64) {
        let points = self.series.iter().flat_map(|series| &series.points).map(|point| point[axis]);
        let areas = self.areas().into_iter().flat_map(|(_, spans)| spans).map(|[x, _, top]| [x, top][axis]);
        let columns = self.columns().into_iter().flat_map(|(series, offset, width)| {
            series.points.iter().flat_map(move |[x, _]| [-0.5, 0.5].map(|side| [x + offset + side * width, 0.0][axis]))
        });
        let is_filled = self.series.iter().any(|series| series.stroke.is_filled());
        let points = points.chain(areas).chain(columns).chain((is_filled && axis == 1).then_some(0.0));
        let values = points.chain(self.guides.iter().filter(|guide| guide.axis == axis).map(|guide| guide.value));
        let (low, high) =
            values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let margin = (high - low) * [0.03, 0.08][axis];
        // A narrower span would blow rounding noise up into a cliff.
        let least = match self.axes[axis].1 {
            Scale::Linear(Unit::Date) => 20.0,
            Scale::Linear(Unit::Percent | Unit::BasisPoints) => (high.abs() * 0.005).max(1e-5),
            Scale::Linear(Unit::Count) => 0.5,
            Scale::Linear(_) => (high.abs() * 0.005).max(1e-3),
            Scale::Log(_) => 0.05,
        };
        let margin = margin.max(least * 2.0 - (high - low) / 2.0);
        (low - if is_filled && axis == 1 && low == 0.0 { margin / 8.0 } else { margin }, high + margin)
    }

    /// Each area, with its (x, bottom, top) at each point.
    pub fn areas(&self) -> Vec<(&Series, Vec<[f64; 3]>)> {
        let mut areas: Vec<(&Series, Vec<[f64; 3]>)> = Vec::new();
        for series in self.series.iter().filter(|series| series.stroke == Stroke::Area) {
            let span = |(place, &[x, y]): (usize, &[f64; 2])| {
                let under = areas.last().and_then(|(_, spans)| spans.get(place)).map_or(0.0, |span| span[2]);
                [x, under, under + y]
            };
            let spans = series.points.iter().enumerate().map(span).collect();
            areas.push((series, spans));
        }
        areas
    }

    /// Each series of columns, with their offset from their x values and their width.
    pub fn columns(&self) -> Vec<(&Series, f64, f64)> {
        let all: Vec<_> = self.series.iter().filter(|series| series.stroke == Stroke::Columns).collect();
        let mut gaps: Vec<_> =
            all.iter().flat_map(|own| own.points.windows(2)).map(|pair| pair[1][0] - pair[0][0]).collect();
        gaps.sort_by(f64::total_cmp);
        // Two dates that happen to be close must not make every column a hair.
        let gap = gaps.first().map_or(1.0, |least| least.max(gaps[gaps.len() / 2] / 3.0));
        let (width, middle) = (0.7 * gap / all.len() as f64, (all.len() as f64 - 1.0) / 2.0);
        all.into_iter().enumerate().map(|(place, series)| (series, (place as f64 - middle) * width, width)).collect()
    }

    /// Whether its loose points are so many that they must be small.
    pub fn is_crowded(&self) -> bool {
        let loose = self.series.iter().filter(|series| series.stroke.width().is_none() && !series.stroke.is_filled());
        loose.map(|series| series.points.len()).sum::<usize>() > 60
    }

    /// Each named series and guide, as (colour, sign, label).
    pub fn legend(&self) -> impl Iterator<Item = (Ink, &str, &str)> {
        let series = self.series.iter().map(|series| (series.ink, series.stroke.sign(), series.name.as_str()));
        let guides = self.guides.iter().map(|guide| (guide.ink, ["|", "–"][guide.axis], guide.label.as_str()));
        series.chain(guides).filter(|(.., label)| !label.is_empty())
    }

    pub fn titled(self, title: impl Into<String>) -> Chart {
        Chart { title: title.into(), kind: Kind::Lines(self) }
    }
}

#[derive(Clone, Debug)]
pub struct Heat {
    /// (label, tick labels) of x and y.
    pub axes: [(String, Vec<String>); 2],
    pub unit: Unit,
    /// Each as (value, mark); x varies fastest.
    pub cells: Vec<(f64, &'static str)>,
    /// What the marks mean.
    pub footnote: String,
}

impl Stroke {
    /// What stands for it in a legend.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Line | Self::Dotted | Self::Columns | Self::Area => "■",
            Self::Bold => "▶",
            Self::Dashed => "--",
            Self::Dots => "●",
            Self::Diamonds => "◆",
            Self::Crosses => "✗",
        }
    }

    /// That of the line which joins its points, if one does.
    pub fn width(self) -> Option<f32> {
        match self {
            Self::Line | Self::Dashed | Self::Dotted => Some(1.8),
            Self::Bold => Some(3.6),
            _ => None,
        }
    }

    pub fn is_filled(self) -> bool {
        matches!(self, Self::Columns | Self::Area)
    }
}

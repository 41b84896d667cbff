//! What a chart shows, apart from how it is drawn.

use super::palette::Ink;
use crate::model::{Unit, dates, trimmed};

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
    /// What is left out, such as "and 290 smaller issuers".
    pub footnote: String,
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
}

impl Bar {
    pub fn new(label: String, key: usize, value: f64) -> Self {
        Self { label, key, value, reference: None, bounds: [None; 2], ink: Ink::Index, mark: "" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Linear(Unit),
    /// Values are held as their base-10 logarithm.
    Log(Unit),
    /// A ratio just above 1, held as the logarithm of its excess over 1.
    LogRatio,
}

impl Scale {
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Linear(Unit::Date) => {
                dates::from_day_number(value).map(|date| date.strftime("%b %Y").to_string()).unwrap_or_default()
            }
            Self::Linear(unit) => unit.show(value),
            Self::Log(unit) => unit.show(10_f64.powf(value)),
            Self::LogRatio => trimmed(1.0 + 10_f64.powf(value), (2.0 - value.floor()).clamp(2.0, 12.0) as usize),
        }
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
        if self == Self::LogRatio && high - low <= 1.5 {
            let ratios = Self::Linear(Unit::Plain).ticks((10_f64.powf(low), 10_f64.powf(high)), most);
            return ratios.into_iter().map(f64::log10).collect();
        }
        if matches!(self, Self::Log(_)) && high - low <= 2.5 {
            let decades = (low.floor() as i32..=high.ceil() as i32).map(f64::from);
            let round = decades.flat_map(|decade| [1.0_f64, 2.0, 5.0].map(|digit| decade + digit.log10()));
            return round.filter(|value| (low..=high).contains(value)).collect();
        }
        let power = 10_f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0, 10.0].into_iter().map(|digit| digit * power).find(|step| *step >= rough).unwrap_or(rough);
        let is_whole = matches!(self, Self::Linear(Unit::Count) | Self::Log(_) | Self::LogRatio);
        let step = if is_whole { step.max(1.0) } else { step };
        ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|multiple| multiple as f64 * step).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    Line,
    Dashed,
    /// A line with a dot at each point.
    Dotted,
    Dots,
    Diamonds,
    Crosses,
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
            Scale::Log(_) | Scale::LogRatio => 0.05,
        };
        let margin = margin.max(least * 2.0 - (high - low) / 2.0);
        (low - margin, high + margin)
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
            Self::Line | Self::Dotted => "■",
            Self::Dashed => "--",
            Self::Dots => "●",
            Self::Diamonds => "◆",
            Self::Crosses => "✗",
        }
    }

    pub fn is_joined(self) -> bool {
        matches!(self, Self::Line | Self::Dashed | Self::Dotted)
    }
}

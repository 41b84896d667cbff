//! The figures that describe an index. Headlines, comparisons, sweeps and goal seeks all use these.

use std::cell::OnceCell;

use super::explain::Subject;
use super::risk::{Backtest, Risk};
use super::turnover::Turnover;
use crate::model::{ColumnData, Context, Field, Grouping, Review, Snapshot, Unit};

#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    Count,
    Turnover,
    ActiveShare,
    Largest,
    TopTen,
    EffectiveNames,
    LargestCountry,
    TopTwoCountries,
    LargestSector,
    Iterations,
    UnmetLimits,
    TurnoverOfAdditions,
    TurnoverOfDeletions,
    TurnoverOfReweighting,
    TrackingError,
    Volatility,
    ParentVolatility,
    Beta,
    /// The weighted mean of a numeric column, over the securities that have a value.
    Average(String, Unit),
    Weight(Subject),
}

impl Figure {
    pub const KEY: [Self; 11] = [
        Self::Count,
        Self::Turnover,
        Self::ActiveShare,
        Self::Largest,
        Self::TopTen,
        Self::EffectiveNames,
        Self::LargestCountry,
        Self::TopTwoCountries,
        Self::LargestSector,
        Self::Iterations,
        Self::UnmetLimits,
    ];

    pub const TURNOVER_PARTS: [Self; 3] =
        [Self::TurnoverOfAdditions, Self::TurnoverOfDeletions, Self::TurnoverOfReweighting];
    pub const RISK: [Self; 4] = [Self::TrackingError, Self::Volatility, Self::ParentVolatility, Self::Beta];

    /// The key figures, and those of risk if there is a price history.
    pub fn usual(context: &Context) -> impl Iterator<Item = Self> + use<> {
        let has_history = context.price_history.is_some();
        Self::KEY.into_iter().chain(Self::RISK.into_iter().filter(move |_| has_history))
    }

    /// Those of the usual figures that apply to a review, each with its value.
    pub fn measured(review: &Review) -> Vec<(Self, f64)> {
        Portfolio::of(review).measure(Self::usual(&review.context))
    }

    pub fn averages(snapshot: &Snapshot) -> impl Iterator<Item = Self> {
        let columns = snapshot.all_columns().filter_map(|column| match column.data {
            ColumnData::Numbers(unit, _)
                if !matches!(unit, Unit::Flag | Unit::Date) && column.field != Some(Field::Price) =>
            {
                Some(Self::Average(column.name.clone(), unit))
            }
            _ => None,
        });
        std::iter::once(Self::Average(Field::FloatMcap.key().into(), Unit::Money)).chain(columns)
    }

    /// Everything that can be measured on this snapshot.
    pub fn all(snapshot: &Snapshot) -> Vec<Self> {
        let groups = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)]
            .into_iter()
            .filter(|(field, _)| snapshot.has(*field));
        let weights = groups.flat_map(|(_, grouping)| {
            (0..snapshot.labels(grouping).names.len())
                .map(move |code| Self::Weight(Subject::new(snapshot, grouping, code)))
        });
        let fixed = Self::RISK.into_iter().chain(Self::KEY).chain(Self::TURNOVER_PARTS);
        fixed.chain(Self::averages(snapshot)).chain(weights).collect()
    }

    /// (key in files, label).
    fn names(&self) -> (&str, &str) {
        match self {
            Self::Count => ("count", "Constituents"),
            Self::Turnover => ("turnover", "One-way turnover"),
            Self::ActiveShare => ("active_share", "Active share"),
            Self::Largest => ("largest_weight", "Largest weight"),
            Self::TopTen => ("top_ten_weight", "Top ten weight"),
            Self::EffectiveNames => ("effective_names", "Effective names"),
            Self::LargestCountry => ("largest_country_weight", "Largest country"),
            Self::TopTwoCountries => ("top_two_countries_weight", "Top two countries"),
            Self::LargestSector => ("largest_sector_weight", "Largest sector"),
            Self::Iterations => ("iterations", "Capping iterations"),
            Self::UnmetLimits => ("unmet_limits", "Unmet limits"),
            Self::TurnoverOfAdditions => ("turnover_additions", "Turnover from additions"),
            Self::TurnoverOfDeletions => ("turnover_deletions", "Turnover from deletions"),
            Self::TurnoverOfReweighting => ("turnover_reweighting", "Turnover from reweighting"),
            Self::TrackingError => ("tracking_error", "Tracking error"),
            Self::Volatility => ("volatility", "Volatility"),
            Self::ParentVolatility => ("parent_volatility", "Parent's volatility"),
            Self::Beta => ("beta", "Beta"),
            Self::Average(..) => ("average_", "Average "),
            Self::Weight(_) => ("weight_of_", "Weight of "),
        }
    }

    fn detail(&self) -> &str {
        match self {
            Self::Average(name, _) | Self::Weight(Subject { label: name, .. }) => name,
            _ => "",
        }
    }

    pub fn key(&self) -> String {
        [self.names().0, self.detail()].concat()
    }

    pub fn label(&self) -> String {
        let field = if let Self::Average(name, _) = self { Field::from_key(name) } else { None };
        match field.map(Field::label) {
            // "ESG score" keeps its capitals.
            Some(label) if label.chars().skip(1).any(char::is_uppercase) => [self.names().1, label].concat(),
            Some(label) => [self.names().1, &label.to_lowercase()].concat(),
            None => [self.names().1, self.detail()].concat(),
        }
    }

    pub fn meaning(&self) -> &'static str {
        match self {
            Self::Turnover => "Half the sum of the weight changes from the current index.",
            Self::ActiveShare => "Half the sum of the weight differences from the parent index.",
            Self::EffectiveNames => {
                "How many equal weights would be as concentrated: one over the sum of squared weights."
            }
            Self::TurnoverOfAdditions => "Half the weight of the securities that join.",
            Self::TurnoverOfDeletions => "Half the weight of the securities that leave.",
            Self::TurnoverOfReweighting => "Half the sum of the weight changes of the securities that stay.",
            Self::TrackingError => "The yearly deviation of these weights' past returns from the parent's.",
            Self::Volatility => "The yearly deviation of these weights' past returns.",
            Self::ParentVolatility => "The yearly deviation of the parent's past returns.",
            Self::Beta => "How far these weights moved, on average, for each 1% that the parent did.",
            _ => "",
        }
    }

    pub fn unit(&self) -> Unit {
        match self {
            Self::Count | Self::Iterations | Self::UnmetLimits => Unit::Count,
            Self::EffectiveNames | Self::Beta => Unit::Plain,
            Self::Average(_, unit) => *unit,
            _ => Unit::Percent,
        }
    }

    /// A value of this figure, as a headline.
    pub fn shown(&self, value: f64) -> String {
        if *self == Self::EffectiveNames { format!("{value:.1}") } else { self.unit().show_aligned(value) }
    }

    /// NaN where the figure does not apply, as turnover with no current index.
    pub fn of(&self, index: &Portfolio) -> f64 {
        let (review, weights) = (index.review, index.weights);
        let of_review = |figure: f64| if index.is_review { figure } else { f64::NAN };
        let top = |field, grouping, count: usize| {
            let mut totals = index.totals(grouping).to_vec();
            totals.sort_by(|a, b| b.total_cmp(a));
            if review.snapshot.has(field) { totals.iter().take(count).sum() } else { f64::NAN }
        };
        let part = |read: fn(Turnover) -> f64| of_review(Turnover::of_review(review).map_or(f64::NAN, read));
        let risk = |read: fn(Risk) -> f64| index.risk().map_or(f64::NAN, read);
        match self {
            Self::Count => index.descending.len() as f64,
            Self::Turnover => of_review(review.turnover().unwrap_or(f64::NAN)),
            Self::ActiveShare => {
                (1.0 - index.rows.iter().map(|&row| weights[row].min(review.parent()[row])).sum::<f64>()).max(0.0)
            }
            Self::Largest => index.descending.first().copied().unwrap_or(0.0),
            Self::TopTen => index.descending.iter().take(10).sum(),
            Self::EffectiveNames => index.descending.iter().map(|weight| weight * weight).sum::<f64>().recip(),
            Self::LargestCountry => top(Field::Country, Grouping::Country, 1),
            Self::TopTwoCountries => top(Field::Country, Grouping::Country, 2),
            Self::LargestSector => top(Field::Sector, Grouping::Sector, 1),
            Self::Iterations => {
                of_review(review.cappings().map(|(_, capping)| capping.iterations()).sum::<usize>() as f64)
            }
            Self::UnmetLimits => of_review(review.unmet_limits() as f64),
            Self::TurnoverOfAdditions => part(|own| own.additions),
            Self::TurnoverOfDeletions => part(|own| own.deletions),
            Self::TurnoverOfReweighting => part(|own| own.reweighting),
            Self::TrackingError => risk(|own| own.tracking_error),
            Self::Volatility => risk(|own| own.volatility),
            Self::ParentVolatility => risk(|own| own.parent_volatility),
            Self::Beta => risk(|own| own.beta),
            Self::Average(name, _) => index.average(name).unwrap_or(f64::NAN),
            Self::Weight(subject) => {
                subject.code_in(&review.snapshot).map_or(0.0, |code| index.totals(subject.grouping)[code])
            }
        }
    }
}

/// Weights to be measured: a review's own, its parent's, or those of the current index that it started from.
pub struct Portfolio<'a> {
    review: &'a Review,
    /// Other weights have no turnover, iterations or limits to count.
    is_review: bool,
    /// By row.
    weights: &'a [f64],
    rows: Vec<usize>,
    /// Every weight, with those of securities that the snapshot lacks.
    descending: Vec<f64>,
    /// By country and by sector.
    totals: [OnceCell<Vec<f64>>; 2],
    risk: OnceCell<Option<Risk>>,
}

impl<'a> Portfolio<'a> {
    fn new(review: &'a Review, weights: &'a [f64], rows: Vec<usize>) -> Self {
        let (descending, (totals, risk)) = (rows.iter().map(|&row| weights[row]).collect(), Default::default());
        Self { review, is_review: false, weights, rows, descending, totals, risk }
    }

    pub fn of(review: &'a Review) -> Self {
        Self { is_review: true, ..Self::new(review, review.weights(), review.ranked.clone()) }
    }

    pub fn parent(review: &'a Review) -> Self {
        let weights = review.parent();
        Self::new(review, weights, (0..weights.len()).filter(|&row| weights[row] > 0.0).collect())
    }

    pub fn before(review: &'a Review) -> Option<Self> {
        let (standing, current) = (review.standing.as_ref()?, review.context.current.as_ref()?);
        let descending = current.holdings.iter().map(|holding| holding.weight).collect();
        Some(Self {
            descending,
            ..Self::new(review, &standing.weights, standing.rows.iter().flatten().copied().collect())
        })
    }

    /// Those of the figures that apply, each with its value.
    pub fn measure(&self, figures: impl IntoIterator<Item = Figure>) -> Vec<(Figure, f64)> {
        let values = figures.into_iter().map(|figure| (figure.of(self), figure));
        values.filter(|(value, _)| !value.is_nan()).map(|(value, figure)| (figure, value)).collect()
    }

    fn risk(&self) -> Option<Risk> {
        *self.risk.get_or_init(|| Some(Backtest::new(self.review, self.weights).ok()?.risk()))
    }

    fn totals(&self, grouping: Grouping) -> &[f64] {
        self.totals[usize::from(grouping == Grouping::Sector)]
            .get_or_init(|| self.review.snapshot.labels(grouping).totals(self.weights))
    }

    fn average(&self, name: &str) -> Option<f64> {
        let snapshot = &self.review.snapshot;
        let values = match snapshot.all_columns().find(|column| column.name == name).map(|column| &column.data) {
            Some(ColumnData::Numbers(_, values)) => values,
            None if name == Field::FloatMcap.key() => snapshot.float_mcap(),
            _ => return None,
        };
        let known = self.rows.iter().filter(|&&row| !values[row].is_nan());
        let (sum, weight) = known.fold((0.0, 0.0), |(sum, weight), &row| {
            (sum + values[row] * self.weights[row], weight + self.weights[row])
        });
        Some(sum / weight)
    }
}

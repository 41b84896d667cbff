//! The figures that describe an index. Headlines, comparisons, sweeps and goal seeks all use these.

use std::cell::OnceCell;

use super::explain::Subject;
use crate::model::{ColumnData, Field, Grouping, Review, Snapshot, Unit};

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

    pub fn averages(snapshot: &Snapshot) -> impl Iterator<Item = Self> {
        let columns = snapshot.columns().iter().filter_map(|column| match column.data {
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
        Self::KEY.into_iter().chain(Self::averages(snapshot)).chain(weights).collect()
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
        [self.names().1, self.detail()].concat()
    }

    pub fn meaning(&self) -> &'static str {
        match self {
            Self::Turnover => "Half the sum of the weight changes from the current index.",
            Self::ActiveShare => "Half the sum of the weight differences from the parent index.",
            Self::EffectiveNames => {
                "How many equal weights would be as concentrated: one over the sum of squared weights."
            }
            _ => "",
        }
    }

    pub fn unit(&self) -> Unit {
        match self {
            Self::Count | Self::Iterations | Self::UnmetLimits => Unit::Count,
            Self::EffectiveNames => Unit::Plain,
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
            Self::Average(name, _) => index.average(name).unwrap_or(f64::NAN),
            Self::Weight(subject) => {
                subject.code_in(&review.snapshot).map_or(0.0, |code| index.totals(subject.grouping)[code])
            }
        }
    }
}

/// Weights to be measured: a review's own, or those of the current index that it started from.
pub struct Portfolio<'a> {
    review: &'a Review,
    is_review: bool,
    /// By row.
    weights: &'a [f64],
    rows: Vec<usize>,
    /// Every weight, with those of securities that the snapshot lacks.
    descending: Vec<f64>,
    /// By country and by sector.
    totals: [OnceCell<Vec<f64>>; 2],
}

impl<'a> Portfolio<'a> {
    pub fn of(review: &'a Review) -> Self {
        let (weights, rows) = (review.weights(), review.ranked.clone());
        let descending = rows.iter().map(|&row| weights[row]).collect();
        Self { review, is_review: true, weights, rows, descending, totals: Default::default() }
    }

    /// For weights that no rule has acted on, and so have no turnover, iterations or limits to count.
    pub fn without_run(self) -> Self {
        Self { is_review: false, ..self }
    }

    pub fn before(review: &'a Review) -> Option<Self> {
        let (standing, current) = (review.standing.as_ref()?, review.context.current.as_ref()?);
        let rows = standing.rows.iter().flatten().copied().collect();
        let descending = current.holdings.iter().map(|holding| holding.weight).collect();
        Some(Self {
            review,
            is_review: false,
            weights: &standing.weights,
            rows,
            descending,
            totals: Default::default(),
        })
    }

    fn totals(&self, grouping: Grouping) -> &[f64] {
        self.totals[usize::from(grouping == Grouping::Sector)]
            .get_or_init(|| self.review.snapshot.labels(grouping).totals(self.weights))
    }

    fn average(&self, name: &str) -> Option<f64> {
        let snapshot = &self.review.snapshot;
        let values = match snapshot.columns().iter().find(|column| column.name == name).map(|column| &column.data) {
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

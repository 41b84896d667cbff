//! Seeded random inputs for a review: small, with gaps in the data and many ties.

use std::sync::LazyLock;

use fastrand::Rng;
use jiff::civil::date;

use crate::methodology::own;
use crate::model::{
    Context, CurrentIndex, EsgRating, Indicators, Methodology, Outcome, ParamKind, Params, Review, ReviewKind,
    Snapshot, Unit, Value,
};

const COUNTRIES: [(&str, &str); 12] = [
    ("Vietnam", "FM"),
    ("Kenya", "FM"),
    ("Oman", "FM"),
    ("Romania", "FM"),
    ("Morocco", "FM"),
    ("Jordan", "FM"),
    ("Peru", "EM"),
    ("Egypt", "EM"),
    ("China", "EM"),
    ("Korea", "EM"),
    ("Brazil", "EM"),
    ("Mexico", "EM"),
];
const INDUSTRIES: [&str; 6] = [
    "Financials,Banks",
    "Financials,Insurance",
    "Real Estate,Diversified REITs",
    "Materials,Chemicals",
    "Utilities,Gas Utilities",
    "Industrials,Machinery",
];
const HEADER: &str = "id,float_mcap,issuer,group,country,market,sector,industry,segment,listed_on,esg_rating,\
    low_foreign_room,suspended,new_to_parent,in_selection,excluded_business,atvr_12m,fwd_pe,pb,ev_cfo,roe,\
    debt_to_equity,earnings_variability,esg_score,controversy_score,atv_6m,yield_exposure,beta_exposure,resvol_exposure";
/// The chance of "yes" in each flag column, then the range of each number column.
const CHANCES: [f64; 5] = [0.05, 0.1, 0.2, 0.4, 0.05];
const RANGES: [(f64, f64); 13] = [
    (0.0, 0.9),
    (-5.0, 30.0),
    (0.3, 6.0),
    (2.0, 20.0),
    (-0.1, 0.4),
    (0.0, 2.0),
    (0.0, 1.0),
    (0.0, 10.0),
    (2.0, 10.0),
    (1e9, 9e9),
    (-3.0, 3.0),
    (-3.0, 3.0),
    (-3.0, 3.0),
];

/// Settings that suit so few securities. A methodology takes those that it has.
const SCALED_DOWN: [(&str, &str); 13] = [
    ("largest.count", "20"),
    ("largest.enter", "15"),
    ("largest.stay", "25"),
    ("count.min", "14"),
    ("count.max", "20"),
    ("count.fm_min", "14"),
    ("entity_cap.threshold", "9%"),
    ("capping.issuer_max", "20%"),
    ("capping.max_iterations", "150"),
    ("optimiser.min_count", "5"),
    ("optimiser.max_weight", "30%"),
    ("column_cap.column", "segment"),
    ("second_column_cap.column", "suspended"),
];

/// With the gallery, it has every kind of step.
const MIXED: &str = r#"step = [
    { name = "liquid", type = "screen", column = "atvr_12m", min = 0.1, current_min = 0.05 },
    { name = "cheap", type = "formula", is = "1 / pb" },
    { name = "best", type = "select", by = "cheap", coverage = 0.7, enter = 0.6, stay = 0.8, most_per = { country = 8 } },
    { name = "caps", type = "bounds", bound = [
        { name = "country", on = "country", max = 0.25 },
        { name = "top", on = "issuer", max = 0.12, top = 3, top_max = 0.3 },
    ] },
    { name = "small", type = "drop-small", below = 0.002 },
    { name = "trading", type = "turnover", max = 0.45 },
]"#;

/// The books, the gallery and one more of a user's.
pub fn methodologies() -> Vec<Params> {
    let books = Methodology::all().iter().copied().map(Params::new);
    books.chain(own::gallery().iter().cloned()).chain([own::parse("mixed", MIXED).unwrap()]).collect()
}

#[derive(Clone)]
pub struct Trial {
    pub seed: u64,
    /// Each as (id, market value, the other cells).
    pub rows: Vec<(String, f64, String)>,
    pub params: Params,
    pub context: Context,
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.u32(..items.len() as u32) as usize]
}

fn row(rng: &mut Rng, number: u32) -> (String, f64, String) {
    let (country, market) = if rng.f64() < 0.02 { ("", "EM") } else { pick(rng, &COUNTRIES) };
    let issuer = if rng.f64() < 0.15 { rng.u32(..=number) } else { number };
    let mut cells = vec![format!("I{issuer},G{},{country},{market}", issuer - u32::from(issuer % 9 == 1))];
    let (segments, days) = (["large", "large", "mid", "mid", "small"], ["2015-03-02", "2020-01-06", "2025-09-28"]);
    for choices in [&INDUSTRIES[..], &segments, &days, &EsgRating::SCALE[1..]] {
        cells.push(pick(rng, choices).into());
    }
    cells.extend(CHANCES.map(|chance| (rng.f64() < chance).to_string()));
    let figure =
        |(low, high): (f64, f64)| Some(format!("{:.4}", low + rng.f64() * (high - low))).filter(|_| rng.f64() > 0.04);
    cells.extend(RANGES.map(figure).map(Option::unwrap_or_default));
    (format!("S{number:03}"), (30.0 / (rng.f64() + 0.02)).round(), cells.join(","))
}

fn indicators(rng: &mut Rng) -> Indicators {
    let mut text = String::from("country,indicator,year,value\n");
    for (indicator, world, lowest) in
        [("youth", 25, 10), ("enrolment", 65, 45), ("rural", 45, 5), ("agriculture", 40, 2)]
    {
        text += &format!("World,{indicator},2019,{world}\n");
        for (country, _) in COUNTRIES {
            text += &format!("{country},{indicator},2019,{}\n", lowest + rng.u32(..55));
        }
    }
    Indicators::parse(&text).unwrap()
}

/// Some of the rows and one that has left, with state for every methodology.
fn current(rng: &mut Rng, rows: &[(String, f64, String)]) -> CurrentIndex {
    let mut text = String::from("id,weight,factor,country_factor,years_unselected\nGONE,20,1,1,0\n");
    for (id, value, _) in rows {
        let factor = 0.5 + rng.f64();
        if rng.f64() < 0.6 {
            text += &format!("{id},{},{factor:.5},{factor:.5},{}\n", (value * factor).round(), rng.u32(..7));
        }
    }
    CurrentIndex::parse(&text).unwrap()
}

impl Trial {
    /// An initial construction, a full review and a partial one in turn, by the seed.
    pub fn new(methodology: &Params, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let count = if seed % 10 == 9 { rng.u32(1..12) } else { rng.u32(50..110) };
        let rows: Vec<_> = (0..count).map(|number| row(&mut rng, number)).collect();
        let mut context = Context::new(date(2025, 11, 28));
        context.indicators = indicators(&mut rng);
        context.current = (!seed.is_multiple_of(4)).then(|| current(&mut rng, &rows));
        context.kind = if seed % 4 == 3 { ReviewKind::Partial } else { ReviewKind::Full };
        let mut params = methodology.clone();
        for (key, value) in SCALED_DOWN.into_iter().filter(|(key, _)| methodology.param(key).is_ok()) {
            params.set(key, value).unwrap();
        }
        Self { seed, rows, params, context }
    }

    /// Moves about one parameter in six to anywhere on its slider.
    pub fn varied(mut self) -> Self {
        let mut rng = Rng::with_seed(!self.seed);
        for param in self.params.clone().declared() {
            let value = match &param.kind {
                _ if rng.u32(..6) > 0 => continue,
                ParamKind::Number(number) => {
                    let value = number.slider.0 + rng.f64() * (number.slider.1 - number.slider.0);
                    Value::Number(Some(if number.unit == Unit::Count {
                        (value / 8.0).max(number.range.0).round()
                    } else {
                        value
                    }))
                }
                ParamKind::Switch(on) => Value::Switch(!on),
                ParamKind::Choice(options, _) => Value::Choice(options[rng.u32(..options.len() as u32) as usize]),
                ParamKind::Countries(_) | ParamKind::ColumnName(_) => continue,
            };
            self.params.put(&param.key, value);
        }
        self
    }

    pub fn snapshot(&self) -> Snapshot {
        let rows = self.rows.iter().map(|(id, value, rest)| format!("{id},{value:e},{rest}\n"));
        Snapshot::parse(&format!("{HEADER}\n{}", rows.collect::<String>())).unwrap()
    }

    pub fn review(&self) -> Outcome<Review> {
        crate::review(&self.snapshot(), &self.params, &self.context)
    }

    /// Enough to run it again.
    pub fn name(&self) -> String {
        let changed = self.params.changed().map(|param| format!(" {}={}", param.key, self.params.text(param)));
        format!("{}, seed {}:{}", self.params.id(), self.seed, changed.collect::<String>())
    }
}

/// The trials that give an index. `TRIALS` in the environment sets how many a methodology gets.
static REVIEWS: LazyLock<Vec<(Trial, Review)>> = LazyLock::new(|| {
    let count = std::env::var("TRIALS").map_or(24, |count| count.parse().unwrap());
    let of = |methodology: &Params| {
        let trials = (0..count).map(|seed| Trial::new(methodology, seed).varied());
        let made: Vec<_> = trials.filter_map(|trial| trial.review().ok().map(|review| (trial, review))).collect();
        assert!(made.len() as u64 * 3 >= count, "only {} trials of {} give an index", made.len(), methodology.id());
        made
    };
    methodologies().iter().flat_map(of).collect()
});

pub fn for_each_review(law: impl Fn(&Trial, &Review)) {
    for (trial, review) in REVIEWS.iter() {
        // The harness shows this only if the test fails, and then the last line is the culprit.
        println!("{}", trial.name());
        law(trial, review);
    }
}

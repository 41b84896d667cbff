//! One quarter of the invented world, as a snapshot file.

use fastrand::Rng;

use super::world::{Company, LAST, World, date_of, normal};
use crate::model::{EsgRating, Field, trimmed};

/// Relative valuations by country code, which push the dear and the cheap to their `value-select` bounds.
const DEARNESS: [(&str, f64); 4] = [("IN", 2.2), ("CN", 0.7), ("TW", 0.75), ("PH", 0.25)];
/// A large, steady payer, which the `yield-low-vol` optimiser wants more of than it may have.
const HIGH_YIELDER: &str = "CN0002";
/// Each revenue column, with the industry (by the word in its names) in which some companies have such revenue.
const REVENUES: [(Field, &str); 11] = [
    (Field::RevenueFirearms, "Machinery"),
    (Field::RevenueTobacco, "Retail"),
    (Field::RevenueCoalMining, "Mining"),
    (Field::RevenueUnconventional, "Energy"),
    (Field::RevenueCoalPower, "Power"),
    (Field::RevenuePalmOil, "Foods"),
    (Field::RevenueArctic, "Energy"),
    (Field::RevenueAlcohol, "Beverages"),
    (Field::RevenueWeapons, "Machinery"),
    (Field::RevenueGambling, "Resorts"),
    (Field::RevenueNuclearPower, "Power"),
];

pub fn csv(world: &World, quarter: usize) -> String {
    let mut text = String::new();
    for company in world.companies.iter().filter(|company| company.listed.contains(&quarter)) {
        let cells = row(company, quarter);
        if text.is_empty() {
            text = cells.iter().map(|(field, _)| field.key()).collect::<Vec<_>>().join(",") + "\n";
        }
        let quoted = cells.into_iter().map(|(_, cell)| if cell.contains(',') { format!("\"{cell}\"") } else { cell });
        text += &(quoted.collect::<Vec<_>>().join(",") + "\n");
    }
    text
}

/// A company's lasting traits come from one stream of draws, and its wobble in a quarter from another.
struct Draws {
    lasting: Rng,
    passing: Rng,
}

impl Draws {
    fn normal(&mut self, wobble: f64) -> f64 {
        normal(&mut self.lasting) + wobble * normal(&mut self.passing)
    }

    /// Scattered around `typical`, and always positive.
    fn around(&mut self, typical: f64, scatter: f64) -> f64 {
        let shift = scatter * self.normal(0.2);
        typical * if shift > 0.0 { 1.0 + shift } else { 1.0 / (1.0 - shift) }
    }

    fn is(&mut self, chance: f64) -> bool {
        self.lasting.f64() < chance
    }

    /// The figure, or a gap in the data.
    fn mostly(&mut self, gaps: f64, value: f64, decimals: usize) -> String {
        if self.is(gaps) { String::new() } else { trimmed(value, decimals) }
    }
}

fn row(company: &Company, quarter: usize) -> Vec<(Field, String)> {
    let mut draw = Draws {
        lasting: Rng::with_seed(company.seed),
        passing: Rng::with_seed(company.seed.wrapping_add(1 + quarter as u64)),
    };
    let (market, industry, value) = (&company.market, &company.industry, company.float_mcap[quarter]);
    let (is_frontier, is_leader) = (market.text(2) == "FM", company.rank < 0.02);
    let flag = |on: bool| String::from(if on { "yes" } else { "no" });

    let atvr = draw.around(if is_frontier { 0.24 } else { 0.7 }, 1.0).max(if is_leader { 0.2 } else { 0.0 });
    let typical = DEARNESS.iter().find(|(code, _)| *code == market.text(1)).map_or(1.0, |(_, dearness)| *dearness);
    let dearness =
        draw.around(typical, 0.45) * (company.price[quarter] / company.price[quarter.saturating_sub(4)]).sqrt();
    let (pe, roe) = (industry.number(4) * dearness, 0.125 + 0.06 * draw.normal(0.15));
    let (dividend, beta, volatility) = (
        draw.around(industry.number(5) / 100.0, 0.5) / (dearness / typical).sqrt(),
        draw.around(industry.number(6), 0.18),
        draw.around(0.3, 0.3),
    );
    let (dividend, volatility) = if company.id == HIGH_YIELDER { (0.085, 0.17) } else { (dividend, volatility) };
    // Exposures move faster than the raw figures, so that the optimiser wants more turnover than it may have.
    let mut news = Rng::with_seed(!company.seed.wrapping_add(quarter as u64));
    let mut exposure = |score: f64| (score + 0.45 * normal(&mut news)).min(3.0);
    let esg = (5.4 + 1.9 * draw.normal(0.08)).clamp(0.0, 9.9);
    let is_rated = !draw.is(if is_frontier { 0.4 } else { 0.03 });
    let rated = |text: String| if is_rated { text } else { String::new() };
    let is_excluded = industry.text(1) == "Tobacco" || draw.is(0.025);
    // Suspensions only show on securities that would come or go, so in the last quarter they favour those.
    let would_change = is_frontier && quarter == LAST && (atvr < 0.08 || company.listed.start + 2 > LAST);
    let chance_of_suspension = if would_change { 0.5 } else { 0.008 };
    let last_full_review = quarter.saturating_sub(1) / 2 * 2;
    let segment = ["large", "mid", "small"][usize::from(company.rank >= 0.35) + usize::from(company.rank >= 0.85)];

    let mut cells = vec![
        (Field::Id, company.id.clone()),
        (Field::Name, company.name.clone()),
        (Field::Issuer, company.issuer.clone()),
        (Field::Group, company.group.clone()),
        (Field::Country, market.text(0).into()),
        (Field::Market, market.text(2).into()),
        (Field::Sector, industry.text(0).into()),
        (Field::Industry, industry.text(1).into()),
        (Field::Segment, segment.into()),
        (Field::FloatMcap, trimmed((value / 1e3).round() * 1e3, 0)),
        (Field::Price, format!("{:.4}", company.price[quarter])),
        (Field::Atvr, draw.mostly(if is_leader { 0.0 } else { 0.01 }, atvr, 4)),
        (Field::LowForeignRoom, flag(draw.is(if market.text(1) == "VN" { 0.1 } else { 0.015 }) && !is_leader)),
        (Field::ListedOn, company.listed_on.to_string()),
        (Field::Suspended, flag(draw.passing.f64() < chance_of_suspension)),
        (Field::NewToParent, flag(company.listed.start > last_full_review)),
        (Field::InSelection, flag(is_rated && !is_excluded && esg + draw.normal(0.0) > 5.8)),
        (Field::ForwardPe, draw.mostly(0.09, pe * 0.9, 2)),
        (Field::Pe, draw.mostly(0.03, pe * roe.signum(), 2)),
        (Field::Pb, draw.mostly(0.01, pe * roe.max(0.03), 2)),
        (Field::EvCfo, {
            let ratio = draw.around(pe * 0.7, 0.3);
            draw.mostly(0.08, ratio, 2)
        }),
        (Field::PriceToCashEarnings, draw.mostly(0.04, pe * 0.6, 2)),
        (Field::Roe, draw.mostly(0.02, roe, 4)),
        (Field::DebtToEquity, {
            let ratio = draw.around(0.55, 0.9);
            draw.mostly(0.05, ratio, 2)
        }),
        (Field::EarningsVariability, {
            let ratio = draw.around(0.3, 0.8);
            draw.mostly(0.1, ratio, 4)
        }),
        (Field::EsgRating, rated(EsgRating::SCALE[(esg * 0.7) as usize].into())),
        (Field::EsgScore, rated(trimmed(esg, 1))),
        (Field::ControversyScore, rated(trimmed((7.0 + 2.4 * draw.normal(0.1)).clamp(0.0, 10.0), 0))),
        (Field::ExcludedBusiness, flag(is_excluded)),
        (Field::TradedValue, trimmed((atvr * value / 1e3).round() * 1e3, 0)),
        (Field::YieldExposure, draw.mostly(0.01, exposure((dividend - 0.03) / 0.02), 4)),
        (Field::BetaExposure, draw.mostly(0.01, exposure((beta - 1.0) / 0.28), 4)),
        (Field::ResvolExposure, draw.mostly(0.01, exposure((volatility - 0.3) / 0.08), 4)),
        (Field::DividendYield, trimmed(dividend, 4)),
        (Field::Beta, trimmed(beta, 2)),
        (Field::ResidualVolatility, trimmed(volatility, 4)),
    ];
    cells.extend(REVENUES.map(|(field, word)| {
        let share = 0.2 * draw.lasting.f64();
        (field, draw.mostly(if industry.text(2) == word && !is_leader { 0.7 } else { 1.0 }, share, 3))
    }));
    cells.push((Field::AsOf, date_of(quarter).to_string()));
    cells
}

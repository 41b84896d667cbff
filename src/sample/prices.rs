//! The sample's last year of weekly prices, which end at those of its snapshot.

use std::collections::BTreeMap;

use fastrand::Rng;
use jiff::ToSpan;

use super::world::{Company, LAST, World, date_of, normal};

const SEED: u64 = 52;
const WEEKS: usize = 52;
/// Weekly deviations of what moves every company, those of a country, those of a sector, and one alone.
const MARKET: f64 = 0.017;
const COUNTRY: f64 = 0.016;
const SECTOR: f64 = 0.010;
const OWN: f64 = 0.028;

fn moves(rng: &mut Rng, deviation: f64) -> Vec<f64> {
    (0..WEEKS).map(|_| deviation * normal(rng)).collect()
}

/// A column a security.
pub fn csv(world: &World) -> String {
    let mut rng = Rng::with_seed(SEED);
    let (market, mut shared) = (moves(&mut rng, MARKET), BTreeMap::new());
    let companies: Vec<_> = world.companies.iter().filter(|company| company.listed.contains(&LAST)).collect();
    let path = |company: &&Company| {
        let [country, sector] = [(company.market.text(1), COUNTRY), (company.industry.text(0), SECTOR)]
            .map(|(name, deviation)| shared.entry(name).or_insert_with(|| moves(&mut rng, deviation)).clone());
        // Frontier markets follow the world less, and small companies move more.
        let beta = (if company.market.text(2) == "FM" { 0.6 } else { 1.0 }) + 0.15 * normal(&mut rng);
        let own = moves(&mut rng, OWN * (1.0 + 0.5 * company.rank));
        let mut prices = vec![company.price[LAST]; WEEKS + 1];
        for week in (0..WEEKS).rev() {
            prices[week] = prices[week + 1] / (1.002 + beta * market[week] + country[week] + sector[week] + own[week]);
        }
        prices
    };
    let paths: Vec<_> = companies.iter().map(path).collect();

    let mut text = companies.iter().fold(String::from("date"), |line, company| line + "," + &company.id) + "\n";
    for week in 0..=WEEKS {
        let date = date_of(LAST).saturating_sub(((WEEKS - week) as i64).weeks());
        let cell = |(company, prices): (&&Company, &Vec<f64>)| {
            if date < company.listed_on { ",".into() } else { format!(",{:.2}", prices[week]) }
        };
        text += &format!("{date}{}\n", companies.iter().zip(&paths).map(cell).collect::<String>());
    }
    text
}

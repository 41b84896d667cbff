//! The invented companies, and how their values move from quarter to quarter.

use fastrand::Rng;
use foldhash::HashSet;
use jiff::ToSpan;
use jiff::civil::{Date, date};

use crate::model::{Event, EventKind, dates};

const SEED: u64 = 20_261_130;
/// November 2017 to November 2026.
pub const QUARTERS: usize = 37;
pub const LAST: usize = QUARTERS - 1;

pub fn date_of(quarter: usize) -> Date {
    let month = date(2017, 11, 1).saturating_add((3 * quarter as i64).months());
    dates::last_business_day(month.year(), month.month(), &[]).unwrap_or(month)
}

/// A line of one of the tables in `assets/sample`.
#[derive(Clone)]
pub struct Line(Vec<&'static str>);

impl Line {
    fn all(text: &'static str) -> Vec<Self> {
        text.lines().filter(|line| !line.starts_with('#')).map(|line| Self(line.split('|').collect())).collect()
    }

    pub fn text(&self, column: usize) -> &'static str {
        self.0[column]
    }

    pub fn number(&self, column: usize) -> f64 {
        self.0[column].parse().unwrap_or_default()
    }
}

/// Roughly standard normal, by arithmetic alone, so that every platform draws the same.
pub fn normal(rng: &mut Rng) -> f64 {
    (rng.f64() + rng.f64() + rng.f64() - 1.5) * 2.0
}

#[derive(Clone)]
pub struct Company {
    pub id: String,
    pub name: String,
    pub issuer: String,
    pub group: String,
    pub market: Line,
    pub industry: Line,
    /// Its place by size in its country, from 0 to 1.
    pub rank: f64,
    /// By quarter.
    pub float_mcap: Vec<f64>,
    pub price: Vec<f64>,
    /// The quarters whose snapshots have it.
    pub listed: std::ops::Range<usize>,
    pub listed_on: Date,
    pub seed: u64,
}

pub struct World {
    pub markets: Vec<Line>,
    pub companies: Vec<Company>,
    pub events: Vec<Event>,
}

struct Maker {
    rng: Rng,
    industries: Vec<Line>,
    namings: Vec<Line>,
    names: HashSet<String>,
}

impl World {
    pub fn new() -> Self {
        let markets = Line::all(include_str!("../../assets/sample/markets.txt"));
        let mut maker = Maker {
            rng: Rng::with_seed(SEED),
            industries: Line::all(include_str!("../../assets/sample/industries.txt")),
            namings: Line::all(include_str!("../../assets/sample/names.txt")),
            names: HashSet::default(),
        };
        let global = maker.moves(0.015, 0.05);
        let (mut companies, mut events) = (Vec::new(), Vec::new());
        for market in &markets {
            let mut own = maker.country(market, &global);
            events.extend(maker.corporate_events(&mut own));
            companies.extend(own);
        }
        events.sort_by_key(|event| event.date);
        Self { markets, companies, events }
    }
}

impl Maker {
    /// The growth into each quarter.
    fn moves(&mut self, trend: f64, volatility: f64) -> Vec<f64> {
        (0..QUARTERS).map(|_| 1.0 + trend + volatility * normal(&mut self.rng)).collect()
    }

    fn word(&mut self, words: &'static str) -> &'static str {
        let words: Vec<_> = words.split(' ').collect();
        words[self.rng.u32(..words.len() as u32) as usize]
    }

    fn industry(&mut self, market: &Line, place: usize) -> Line {
        // Small markets are led by their banks, and two large ones by chip makers.
        let leader = match (market.text(1), place) {
            ("TW" | "KR", 0) => Some(3),
            ("CN", 0) => Some(10),
            ("KE", 0) => Some(9),
            (_, 0..3) if self.rng.f64() < 0.33 => Some(0),
            _ => None,
        };
        let mut draw = self.rng.f64() * self.industries.iter().map(|line| line.number(3)).sum::<f64>();
        let drawn = self.industries.iter().position(|line| {
            draw -= line.number(3);
            draw < 0.0
        });
        self.industries[leader.or(drawn).unwrap_or(0)].clone()
    }

    /// Returns (name, name without its legal form).
    fn name(&mut self, market: &Line, industry: &Line) -> (String, String) {
        let naming =
            self.namings.iter().find(|line| line.text(0) == market.text(6)).unwrap_or(&self.namings[0]).clone();
        loop {
            let short = format!("{}{} {}", self.word(naming.text(1)), self.word(naming.text(2)), industry.text(2));
            if self.names.insert(short.clone()) {
                return (format!("{short} {}", self.word(naming.text(3))), short);
            }
        }
    }

    fn country(&mut self, market: &Line, global: &[f64]) -> Vec<Company> {
        let count = market.number(3) as usize;
        let sizes: Vec<_> = (0..count)
            .map(|place| ((place + 1) as f64).powf(-market.number(5)) * (1.0 + 0.05 * normal(&mut self.rng)))
            .collect();
        let scale = market.number(4) * 1e9 / sizes.iter().sum::<f64>();
        let local = self.moves(0.0, 0.045);
        let mut companies: Vec<Company> = Vec::new();
        // The last few are gone by the final quarter, which gives the history its deletions and takeovers.
        for place in 0..count + count / 12 {
            let size = sizes[if place < count { place } else { self.rng.u32(3..count as u32 / 2) as usize }] * scale;
            let (own, mut growth) = (self.moves(0.003, 0.085), vec![1.0; QUARTERS]);
            for quarter in (0..LAST).rev() {
                growth[quarter] = growth[quarter + 1] / (global[quarter + 1] * local[quarter + 1] * own[quarter + 1]);
            }
            let listed = match self.rng.f64() {
                _ if place >= count => 0..self.rng.u32(1..=LAST as u32) as usize,
                draw if place > 3 && draw < 0.02 => LAST..QUARTERS,
                draw if place > 3 && draw < 0.16 => self.rng.u32(1..LAST as u32) as usize..QUARTERS,
                _ => 0..QUARTERS,
            };
            let days_listed = if listed.start == 0 { self.rng.i64(400..9000) } else { self.rng.i64(5..85) };
            let (industry, price) = (self.industry(market, place), 4.0 + 90.0 * self.rng.f64() * self.rng.f64());
            let (name, issuer) = self.name(market, &industry);
            let mut company = Company {
                id: format!("{}{:04}", market.text(1), place + 1),
                group: issuer.clone(),
                name,
                issuer,
                market: market.clone(),
                industry,
                rank: if place < count { place as f64 / count as f64 } else { 0.3 },
                float_mcap: growth.iter().map(|growth| size * growth).collect(),
                price: growth.iter().map(|growth| price * growth).collect(),
                listed_on: date_of(listed.start).saturating_sub(days_listed.days()),
                listed,
                seed: self.rng.u64(..),
            };
            relate(&mut company, &companies, count);
            companies.push(company);
        }
        companies
    }

    fn corporate_events(&mut self, companies: &mut [Company]) -> Vec<Event> {
        let mut events = Vec::new();
        for place in 0..companies.len() {
            let (listed, draw) = (companies[place].listed.clone(), self.rng.f64());
            let other = self.rng.u32(..3) as usize;
            let size_at = |place: usize, quarter: usize| companies[place].float_mcap[quarter];
            let (quarter, kind, subject, partner, share) = match (listed.start, listed.end) {
                (_, end) if end < QUARTERS && draw < 0.5 && size_at(place, end) < size_at(other, end) => {
                    (end, EventKind::Acquisition, place, Some(other), Some(0.6))
                }
                (_, end) if end < QUARTERS => (end, EventKind::Deletion, place, None, None),
                (start @ 1.., _) if draw < 0.12 => {
                    let share = size_at(place, start) / (size_at(place, start) + size_at(other, start));
                    (start, EventKind::SpinOff, other, Some(place), Some((share * 1e4).ceil() / 1e4))
                }
                (0, _) if place < 6 && draw < 0.15 => {
                    (self.rng.u32(1..LAST as u32) as usize, EventKind::Shares, place, None, Some(1.2))
                }
                _ => continue,
            };
            // The final values are fixed, so an event rewrites the quarters before it.
            let mut rewrite = |place: usize, value: f64, price: f64| {
                companies[place].float_mcap[..quarter].iter_mut().for_each(|old| *old /= value);
                companies[place].price[..quarter].iter_mut().for_each(|old| *old /= price);
            };
            match (kind, share) {
                (EventKind::SpinOff, Some(share)) => rewrite(subject, 1.0 - share, 1.0 - share),
                (EventKind::Shares, Some(share)) => rewrite(subject, share, 1.0),
                _ => {}
            }
            let day = date_of(quarter).saturating_sub(self.rng.i64(1..10).weeks());
            let other_id = partner.map(|partner| companies[partner].id.clone()).unwrap_or_default();
            events.push(Event { date: day, kind, id: companies[subject].id.clone(), other_id, share });
        }
        events
    }
}

/// In the larger markets some securities are second share classes, and some companies belong to the leader's group.
fn relate(company: &mut Company, earlier: &[Company], count: usize) {
    let place = earlier.len();
    if count >= 40 && place < count && place % 37 == 9 {
        let main = &earlier[place / 9];
        company.name = format!("{} Pref", main.issuer);
        (company.issuer, company.group, company.industry) =
            (main.issuer.clone(), main.group.clone(), main.industry.clone());
    } else if count >= 40 && [3, 6].contains(&place) && company.market.text(2) == "FM" {
        company.group.clone_from(&earlier[0].group);
    }
}

//! Brings a current index to the snapshot's prices, so that a price move is not counted as a trade.

use std::sync::Arc;

use super::returns::{self, Quote};
use super::turnover::Turnover;
use crate::model::{CurrentIndex, Holding, Snapshot, counted, listed, percent, trimmed};

/// A smaller one-way move is not worth a word to someone who did not ask.
const NOTICEABLE: f64 = 0.005;

#[derive(Clone, Debug)]
pub struct Repricing {
    pub index: CurrentIndex,
    /// One-way, from the weights as given.
    pub moved: f64,
    /// Each as (name, new shares for one old).
    pub splits: Vec<(Arc<str>, f64)>,
    /// Whether both files have prices. If not, the weights moved with market value.
    pub is_by_price: bool,
    /// The weight that had nothing to move by, such as that of securities that the snapshot lacks.
    unmoved: f64,
}

impl Repricing {
    /// `current` has the snapshot's ids. `None` if no security has a price, or else a size, in both.
    pub fn new(current: &CurrentIndex, snapshot: &Snapshot) -> Option<Self> {
        let pair = |holding: &Holding| {
            let [price, size] = [holding.price, holding.size].map(|own| own.unwrap_or(f64::NAN));
            (Quote { price, size }, Quote::of(snapshot, &holding.id))
        };
        let mut pairs: Vec<_> = current.holdings.iter().map(pair).collect();
        // The old sizes may be parent weights, or those of a fund that has since grown.
        let sizes = |(old, new): &(Quote, Quote)| new.size / old.size;
        let shares = median(pairs.iter().map(|pair| sizes(pair) * pair.0.price / pair.1.price));
        let unit = shares.or_else(|| median(pairs.iter().map(sizes))).unwrap_or(f64::NAN);
        pairs.iter_mut().for_each(|(old, _)| old.size *= unit);

        let growths = returns::growths(&pairs);
        growths.iter().find(|growth| growth.ratio > 0.0)?;
        let grown = || current.holdings.iter().zip(&growths);
        let weights: Vec<_> = grown()
            .map(|(own, growth)| own.weight * if growth.ratio.is_finite() { growth.ratio } else { 1.0 })
            .collect();
        let (holdings, total) = (|| current.holdings.iter().zip(&weights), weights.iter().sum::<f64>());
        Some(Self {
            index: CurrentIndex::new(holdings().map(|(own, &weight)| Holding { weight, ..own.clone() }).collect()),
            moved: Turnover::of(holdings().map(|(own, weight)| (own.weight, weight / total))).total(),
            splits: grown().filter_map(|(own, growth)| Some((own.label().clone(), growth.split?))).collect(),
            is_by_price: pairs.iter().any(|(old, new)| old.price > 0.0 && new.price > 0.0),
            unmoved: grown().filter(|(_, growth)| !growth.ratio.is_finite()).map(|(own, _)| own.weight).sum(),
        })
    }

    /// What to tell someone who has not asked for it, if they should hear of it.
    pub fn notice(&self) -> Option<String> {
        (self.is_by_price && self.moved > NOTICEABLE).then(|| {
            format!(
                "Prices have moved the current index's weights by {} one-way, and turnover counts that as trading. \
                 Reprice it (--reprice) to count only the trades.",
                percent(self.moved)
            )
        })
    }

    pub fn headline(&self) -> String {
        format!(
            "The current index is repriced to the snapshot, which moves its weights by {} one-way.",
            percent(self.moved)
        )
    }

    /// What was assumed, and every split that was found.
    pub fn details(&self) -> Vec<String> {
        let split = |(name, shares): &(Arc<str>, f64)| match *shares {
            1.0.. => format!("{name} ({} for 1)", trimmed(*shares, 2)),
            _ => format!("{name} (1 for {})", trimmed(shares.recip(), 2)),
        };
        let details = [
            (!self.is_by_price).then(|| {
                "The two files do not both have prices, so the weights moved with market value, and a change of shares \
                 or float counts as a price move. Export weights with their price (--columns price)."
                    .into()
            }),
            (self.unmoved > 0.0)
                .then(|| format!("{} of its weight has no new price, and stays at its last.", percent(self.unmoved))),
            (!self.splits.is_empty()).then(|| {
                let all = listed(self.splits.iter().map(split), usize::MAX);
                format!("Found {}, left out of the price moves: {all}.", counted(self.splits.len(), "split"))
            }),
        ];
        details.into_iter().flatten().collect()
    }
}

pub const CANNOT_REPRICE: &str = "The current index cannot be repriced: no security has a price both there and in the \
    snapshot. Give both files a column of prices, or map it (--map price=HEADER).";

fn median(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let mut ratios: Vec<_> = ratios.filter(|ratio| ratio.is_normal() && *ratio > 0.0).collect();
    let middle = ratios.len() / 2;
    (!ratios.is_empty()).then(|| *ratios.select_nth_unstable_by(middle, f64::total_cmp).1)
}

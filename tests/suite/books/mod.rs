//! The methodologies against their books, on cases small enough to work out on a calculator.

mod capped;
mod case;
mod explaining;
mod fem_select;
mod fm100;
mod size_tiers;
mod value_capping;
mod value_scores;
mod value_selection;
mod workforce;
mod yield_low_vol;

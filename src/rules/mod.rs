//! Steps that the books share. Each reads its inputs from a `Run` and records what it did there.

pub mod bounds;
pub mod capper;
pub mod coverage;
pub mod entity_cap;
pub mod esg_selection;
pub mod feasibility;
pub mod fill;
pub mod group_caps;
pub mod most_violated;
pub mod nasdaq;
pub mod nearest;
pub mod optimiser;
pub mod parent;
pub mod scores;
pub mod screens;
pub mod select_sector;
pub mod size;
mod tiers;
pub mod top_two;

//! Where the charts of a film go. The places depend only on the room, so nothing shifts from move to move.

use crate::present::drawing::Area;

const GAP: f32 = 10.0;
const NARROWEST_FAMILY: f32 = 236.0;
const LOWEST_CHART: f32 = 180.0;
/// Below this width, the plots go under the bars, and under each other.
const TWO_COLUMNS: f32 = 620.0;

pub struct Board {
    pub families: Vec<Area>,
    /// The convergence and the weights, or none.
    pub plots: Vec<Area>,
    /// More than was offered, if the charts could not be read in that.
    pub height: f32,
}

impl Board {
    pub fn new(families: usize, with_plots: bool, [width, height]: [f32; 2]) -> Self {
        let is_wide = width >= TWO_COLUMNS;
        if with_plots && families == 1 && is_wide {
            let (split, height) = ((width * 0.52).round(), height.max(2.0 * LOWEST_CHART + GAP));
            let plots = grid(2, 1, [split + GAP, 0.0, width, height]);
            return Self { families: vec![[0.0, 0.0, split, height]], plots, height };
        }
        let lines = families.div_ceil((((width + GAP) / (NARROWEST_FAMILY + GAP)) as usize).max(1)).max(1);
        let bars = (if with_plots { height * 0.58 } else { height }).max(lines as f32 * LOWEST_CHART).round();
        let families = grid(families, families.div_ceil(lines), [0.0, 0.0, width, bars]);
        if !with_plots {
            return Self { families, plots: Vec::new(), height: bars };
        }
        let across = if is_wide { 2 } else { 1 };
        let height = height.max(bars + (2 / across) as f32 * (LOWEST_CHART + GAP));
        Self { families, plots: grid(2, across, [0.0, bars + GAP, width, height]), height }
    }
}

/// Equal cells, line by line.
fn grid(count: usize, across: usize, [left, top, right, bottom]: Area) -> Vec<Area> {
    let across = across.max(1);
    let (width, height) = ((right - left + GAP) / across as f32, (bottom - top + GAP) / count.div_ceil(across) as f32);
    let cell = |index: usize| {
        let (x, y) = (left + (index % across) as f32 * width, top + (index / across) as f32 * height);
        [x, y, x + width - GAP, y + height - GAP].map(f32::round)
    };
    (0..count).map(cell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_chart_has_a_place_of_its_own_within_the_board() {
        for (families, size) in (1..=9).flat_map(|count| [[400.0, 300.0], [1040.0, 500.0]].map(|size| (count, size))) {
            let board = Board::new(families, true, size);
            let areas = [board.families, board.plots].concat();
            assert_eq!(areas.len(), families + 2);
            for (place, a) in areas.iter().enumerate() {
                assert!(a[2] <= size[0] && a[3] <= board.height && a[3] - a[1] >= 160.0, "{a:?} of {families}");
                let overlaps = |b: &Area| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
                assert!(!areas[..place].iter().any(overlaps), "{areas:?}");
            }
        }
    }
}

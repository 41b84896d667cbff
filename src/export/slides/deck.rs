//! Which moves of a review become slides.

use std::sync::Arc;

use resvg::tiny_skia::Pixmap;

use crate::export::picture::{raster, svg_of};
use crate::model::{Progress, Review, Unit};
use crate::present::film::{Film, Pose, slide};

/// That of a full HD screen.
const SLIDE_WIDTH: f32 = 1920.0;
pub(super) const TOO_LARGE: &str = "There is not enough memory to draw the slide.";

/// One move. `source` says where the data is from.
pub fn slide(film: &Film, position: usize, source: &str, fonts: &'static [&[u8]]) -> Result<Pixmap, String> {
    let still = film.still(position);
    let drawing = slide::draw(film, &still, &Pose::of(&still), source);
    raster(&svg_of(&drawing, &still.sentence), SLIDE_WIDTH / drawing.width, fonts).ok_or_else(|| TOO_LARGE.into())
}

/// Every capping of a review, in turn.
pub struct Deck {
    films: Vec<Film>,
    source: String,
}

impl Deck {
    pub fn new(review: &Arc<Review>, source: &str) -> Self {
        let film = |(step, _)| Film::new(review.clone(), step, &Progress::default());
        Self { films: review.cappings().filter_map(film).collect(), source: source.into() }
    }

    /// About `most` slides in all. Gives each film with its positions, and a footer that says if some are left out.
    pub(super) fn slides(&self, most: usize) -> Vec<(&Film, Vec<usize>, String)> {
        let mut lengths: Vec<_> = self.films.iter().map(|film| film.moves() + 1).collect();
        lengths.sort_unstable();
        // What a short capping does not need goes to the longer ones.
        let (mut left, mut each) = (most, most);
        for (place, length) in lengths.iter().enumerate() {
            each = (left / (lengths.len() - place)).max(4);
            left = left.saturating_sub(each.min(*length));
            if *length > each {
                break;
            }
        }
        let one = |film| {
            let positions = positions(film, each);
            let [shown, moves] = [positions.len() - 1, film.moves()].map(|count| Unit::Count.show(count as f64));
            let left_out =
                if shown == moves { String::new() } else { format!(" {shown} of the {moves} moves are shown.") };
            (film, positions, format!("{}{left_out}", self.source))
        };
        self.films.iter().map(one).collect()
    }
}

/// Of a long capping: its first moves, where most happens; its relaxations; and evenly spaced ones to its end.
fn positions(film: &Film, most: usize) -> Vec<usize> {
    let moves = film.moves();
    if moves < most {
        return (0..=moves).collect();
    }
    let relaxations = (1..=moves).filter(|position| film.capping().moves[position - 1].is_relaxation());
    let mut positions: Vec<_> = (0..most / 2).chain(relaxations.take(most / 4)).collect();
    let (first, spaced) = (most / 2, most - positions.len());
    positions.extend((1..=spaced).map(|place| first + (moves - first) * place / spaced));
    positions.sort_unstable();
    positions.dedup();
    positions
}

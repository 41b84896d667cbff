//! The slides as one HTML file, which a class steps through in any browser with nothing to fetch.

use std::collections::HashMap;

use super::deck::Deck;
use crate::export::picture::{element, escaped, svg_of};
use crate::present::film::{Pose, slide};

const MOST_SLIDES: usize = 1200;

/// Slides have most of their shapes in common, so each shape is written once, and a slide lists those that it has.
#[derive(Default)]
struct Pool {
    places: HashMap<String, usize>,
    elements: String,
}

impl Pool {
    /// As runs of places, such as "0-12 40-40".
    fn list(&mut self, elements: impl Iterator<Item = String>) -> String {
        let place = |element: String| {
            let next = self.places.len();
            *self.places.entry(element).or_insert_with_key(|element| {
                self.elements += element;
                next
            })
        };
        let places: Vec<_> = elements.map(place).collect();
        let runs = places.chunk_by(|a, b| a + 1 == *b).map(|run| format!("{}-{}", run[0], run[run.len() - 1]));
        runs.collect::<Vec<_>>().join(" ")
    }
}

pub fn html(deck: &Deck) -> Vec<u8> {
    let (mut pool, mut items, mut first) = (Pool::default(), String::new(), None);
    for (film, positions, footer) in deck.slides(MOST_SLIDES) {
        for position in positions {
            let still = film.still(position);
            let drawing = slide::draw(film, &still, &Pose::of(&still), &footer);
            let shapes = pool.list(drawing.shapes.iter().map(element));
            items += &format!("<li data-shapes=\"{shapes}\">{}</li>\n", escaped(&still.sentence));
            first.get_or_insert_with(|| (escaped(&slide::title(film)), svg_of(&drawing, &slide::title(film))));
        }
    }
    let (title, first) = first.unwrap_or_default();
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><style>
{style}</style></head><body>
<main>{first}</main>
<nav><button id="back">← Back</button><button id="play">Play</button><button id="next">Next →</button>
<input id="place" type="range" min="0" value="0" aria-label="Slide"><span>← → step, Space plays, F fills the screen</span></nav>
<p id="told" aria-live="polite"></p>
<details><summary>Every move in words</summary><ol>
{items}</ol></details>
<svg id="pool" aria-hidden="true">
{pool}</svg>
<script>
{script}</script></body></html>
"#,
        style = include_str!("../../../assets/slides.css"),
        script = include_str!("../../../assets/slides.js"),
        pool = pool.elements,
    )
    .into()
}

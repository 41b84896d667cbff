//! The slides as an animated GIF, which plays in a slide deck or a chat.

use std::collections::HashMap;

use rayon::prelude::*;

use super::deck::{Deck, TOO_LARGE};
use crate::export::picture::{Rasteriser, svg_of};
use crate::present::film::{Pose, slide};
use crate::present::palette::{Ink, Rgb, SERIES_COUNT, mix};

const SIZE: [u16; 2] = [1280, 720];
const MOST_SLIDES: usize = 60;
/// More slides than this go by quickly, and their bars jump.
const MOST_GLIDING: usize = 20;
const GLIDE_FRAMES: usize = 7;
/// In hundredths of a second.
const GLIDE_DELAY: u16 = 7;
const READING_DELAY: u16 = 400;
const QUICK_DELAY: u16 = 100;
/// The place in the palette of a pixel that stays as it was.
const UNCHANGED: u8 = 255;

pub fn gif(deck: &Deck, fonts: &'static [&[u8]]) -> Result<Vec<u8>, String> {
    let (frames, palette, rasteriser) = (frames(deck), palette(), Rasteriser::new(fonts));
    let failed = |error: gif::EncodingError| format!("The animation could not be made: {error}.");
    let mut encoder = gif::Encoder::new(Vec::new(), SIZE[0], SIZE[1], palette.as_flattened()).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    let mut shown = vec![UNCHANGED; usize::from(SIZE[0]) * usize::from(SIZE[1])];
    for batch in frames.chunks(8) {
        let draw = |(svg, _): &(String, u16)| {
            Some(indexed(rasteriser.draw(svg, f32::from(SIZE[0]) / slide::SIZE[0])?.data(), &palette))
        };
        let pictures: Option<Vec<_>> = batch.par_iter().map(draw).collect();
        for (pixels, (_, delay)) in pictures.ok_or(TOO_LARGE)?.into_iter().zip(batch) {
            let changes: Vec<_> =
                pixels.iter().zip(&shown).map(|(new, old)| if new == old { UNCHANGED } else { *new }).collect();
            let mut frame = gif::Frame::from_indexed_pixels(SIZE[0], SIZE[1], changes, Some(UNCHANGED));
            (frame.delay, frame.dispose, shown) = (*delay, gif::DisposalMethod::Keep, pixels);
            encoder.write_frame(&frame).map_err(failed)?;
        }
    }
    encoder.into_inner().map_err(failed)
}

/// Each as (SVG, delay).
fn frames(deck: &Deck) -> Vec<(String, u16)> {
    let slides = deck.slides(MOST_SLIDES);
    let glides = slides.iter().map(|(_, positions, _)| positions.len()).sum::<usize>() <= MOST_GLIDING;
    let mut frames = Vec::new();
    for (film, positions, footer) in slides {
        let mut from = None;
        for position in positions {
            let still = film.still(position);
            let frame = |pose: &Pose, delay| (svg_of(&slide::draw(film, &still, pose, &footer), ""), delay);
            if let Some(from) = from.replace(Pose::of(&still)).filter(|_| glides) {
                let times = (0..GLIDE_FRAMES).map(|frame| frame as f64 / GLIDE_FRAMES as f64);
                frames.extend(times.map(|time| frame(&from.towards(&still, time), GLIDE_DELAY)));
            }
            let is_read = glides || position == 0 || position == film.moves();
            frames.push(frame(&Pose::of(&still), if is_read { READING_DELAY } else { QUICK_DELAY }));
        }
    }
    frames
}

/// Our own inks, and their soft edges against the page. One palette for all the frames cannot flicker.
fn palette() -> Vec<Rgb> {
    const SHADES: usize = 15;
    let named = [Ink::Text, Ink::Muted, Ink::Reference, Ink::Limit, Ink::Focus, Ink::Gain];
    let shades = |ink: Ink| {
        (1..=SHADES).map(move |shade| mix(Ink::Page.rgb(false), ink.rgb(false), shade as f32 / SHADES as f32))
    };
    let mut palette: Vec<_> = [Ink::Page, Ink::Panel, Ink::Grid, Ink::Lit].map(|ink| ink.rgb(false)).into();
    palette.extend(named.into_iter().chain((0..SERIES_COUNT).map(Ink::Series)).flat_map(shades));
    palette.resize(256, Ink::Page.rgb(false));
    palette
}

fn indexed(rgba: &[u8], palette: &[Rgb]) -> Vec<u8> {
    let nearest = |colour: Rgb| {
        let distance = |own: &Rgb| own.iter().zip(colour).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>();
        (0..UNCHANGED).min_by_key(|&place| distance(&palette[usize::from(place)])).unwrap_or(0)
    };
    let (mut known, mut last) = (HashMap::new(), (palette[0], 0));
    let place = |&[red, green, blue, _]: &[u8; 4]| {
        let colour = [red, green, blue];
        if colour != last.0 {
            last = (colour, *known.entry(colour).or_insert_with(|| nearest(colour)));
        }
        last.1
    };
    rgba.as_chunks().0.iter().map(place).collect()
}

//! Takes a move, or the whole capping, out of the window.

use std::sync::Arc;

use egui::{ColorImage, Ui};

use crate::app::action::{Action, Notice, Scene};
use crate::app::state::job::{Job, Lost, Same};
use crate::app::state::output::Output;
use crate::app::theme::FONTS;
use crate::export::slides::{self, Deck};
use crate::present::film::Film;

#[derive(Default)]
pub struct Slides {
    copying: Option<Job<Result<ColorImage, String>>>,
}

impl Slides {
    /// Its buttons, from right to left.
    pub fn show(&mut self, ui: &mut Ui, scene: Scene, film: &Same<Film>, position: usize) {
        self.finish_copying(ui, scene);
        ui.menu_button("Save…", |ui| saves(ui, scene, film, position)).response.accessible_name("Save slides");
        if ui.button("Copy as slide").on_hover_text("This move as a 16:9 picture, to paste into a deck.").clicked() {
            let (film, source) = (film.clone(), source(scene));
            self.copying = Some(scene.workers.start(move |_| {
                let pixels = slides::slide(&film, position, &source, &FONTS)?;
                let size = [pixels.width(), pixels.height()].map(|side| side as usize);
                Ok(ColorImage::from_rgba_premultiplied(size, pixels.data()))
            }));
        }
    }

    fn finish_copying(&mut self, ui: &Ui, scene: Scene) {
        let Some(answer) = self.copying.as_ref().and_then(Job::poll) else { return };
        self.copying = None;
        match answer.unwrap_or_else(|Lost| Err(Lost::MESSAGE.into())) {
            Ok(image) => {
                ui.ctx().copy_image(image);
                scene.inform("Copied the slide.".into());
            }
            Err(why) => scene.send(Action::Tell(Notice::Problem(why))),
        }
    }
}

fn saves(ui: &mut Ui, scene: Scene, film: &Same<Film>, position: usize) {
    type Make = fn(&Film, usize, &str) -> Result<Vec<u8>, String>;
    let png: Make = |film, position, source| {
        slides::slide(film, position, source, &FONTS)?.encode_png().map_err(|error| error.to_string())
    };
    let gif: Make = |film, _, source| slides::gif(&Deck::new(&film.review, source), &FONTS);
    let html: Make = |film, _, source| Ok(slides::html(&Deck::new(&film.review, source)));
    for (label, help, title, ending, make) in [
        ("Save as slide…", "This move as a 16:9 PNG picture.", format!("slide of move {position}"), "png", png),
        ("Save as animation…", "The whole capping as a GIF.", "capping animation".into(), "gif", gif),
        ("Save as web page…", "The whole capping as one file to step through.", "capping slides".into(), "html", html),
    ] {
        if ui.button(label).on_hover_text(help).clicked() {
            let (film, source) = (film.clone(), source(scene));
            let make = Arc::new(move || make(&film, position, &source));
            scene.send(Action::AskWhere(Output::Made { title, ending, make }));
        }
    }
}

/// A slide travels without its window, so it says what its figures are.
fn source(scene: Scene) -> String {
    let (data, review) = (&scene.scenario().data, scene.review());
    let name = if data.is_sample() { "Invented sample data".into() } else { data.snapshot.name() };
    let what_ifs = if scene.scenario().enabled_what_ifs().next().is_some() { ", with data what-ifs" } else { "" };
    format!("{name}{what_ifs}, {}. Made with indexlab: these are no provider's official weights.", review.context.date)
}

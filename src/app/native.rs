//! The platform's window around the app.

use std::path::PathBuf;

use egui::{IconData, ViewportBuilder, ViewportCommand};

use super::App;
use super::state::recovery::Recovery;
use crate::export::picture;

const NAME: &str = "indexlab";
const PREFERENCES: &str = "preferences";

struct Window {
    app: App,
    title: String,
}

/// Returns when the window is closed. The error is why it could not open.
pub fn open_window(files: Vec<PathBuf>) -> Result<(), String> {
    let viewport = ViewportBuilder::default()
        .with_app_id(NAME)
        .with_inner_size([1360.0, 820.0])
        .with_min_inner_size([1024.0, 600.0])
        .with_icon(icon().unwrap_or_default());
    // The window's size and place are remembered, but not the full screen of a presentation.
    let window_builder = Some(Box::new(|own: ViewportBuilder| own.with_fullscreen(false)) as _);
    let options = eframe::NativeOptions { viewport, window_builder, ..Default::default() };
    let create = |context: &eframe::CreationContext| {
        let mut app = App::new(&context.egui_ctx)?;
        app.preferences = context.storage.and_then(|own| eframe::get_value(own, PREFERENCES)).unwrap_or_default();
        context.egui_ctx.set_zoom_factor(app.preferences.zoom.clamp(0.5, 4.0));
        app.recovery = eframe::storage_dir(NAME).map(|folder| Recovery::in_folder(&folder.join("recovery")));
        app.has_native_dialogs = true;
        app.open(files);
        Ok(Box::new(Window { app, title: String::new() }) as Box<dyn eframe::App>)
    };
    // The windowing libraries panic when a system library is missing; the caller has better advice to give.
    let run = std::panic::AssertUnwindSafe(|| eframe::run_native(NAME, options, Box::new(create)));
    let ended = match std::panic::catch_unwind(run) {
        Ok(ended) => ended.map_err(|error| cause(&error)),
        Err(_) => Err("the graphics system failed.".into()),
    };
    if let (Err(why), true) = (&ended, cfg!(feature = "no-console")) {
        let message = format!("The window cannot open: {why}\nIn a terminal, `indexlab run` needs no graphics.");
        rfd::MessageDialog::new().set_title(NAME).set_description(message).show();
    }
    ended
}

/// The windowing library's own text starts with a place in its source code.
fn cause(error: &eframe::Error) -> String {
    let text = error.to_string();
    text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*text, |(_, cause)| cause).into()
}

fn icon() -> Option<IconData> {
    let pixels = picture::raster(include_str!("../../assets/icon.svg"), 1.0, &[])?;
    Some(IconData { width: pixels.width(), height: pixels.height(), rgba: pixels.take_demultiplied() })
}

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut egui::Ui, _frame: &mut eframe::Frame) {
        self.app.show(ui);
        let title = self.app.title();
        if title != self.title {
            ui.ctx().send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        if !self.app.is_presenting {
            self.app.preferences.zoom = self.app.ctx.zoom_factor();
        }
        eframe::set_value(storage, PREFERENCES, &self.app.preferences);
    }

    fn on_exit(&mut self) {
        // Only a deliberate quit gives the work up; a lost display or a shutdown leaves it to be recovered.
        self.app.recovery.iter_mut().filter(|_| self.app.is_quitting).for_each(Recovery::clear);
    }
}

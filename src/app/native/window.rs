//! The platform's window around the app, opened once with one way to draw.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::rc::Rc;

use egui::{IconData, ViewportBuilder, ViewportCommand};

use super::graphics::{Graphics, Memory};
use super::{placement, trial};
use crate::app::App;
use crate::app::state::recovery::Recovery;
use crate::export::picture;

pub const NAME: &str = "indexlab";
const PREFERENCES: &str = "preferences";

/// How far the window has come.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    FindingDisplay,
    StartingGraphics,
    Drawn,
}

pub struct Failure {
    pub stage: Stage,
    /// One line.
    pub why: String,
}

/// Notes each stage for whoever must act on a failure: this process, the next start, or the process that began a trial.
#[derive(Clone)]
struct Progress {
    stage: Rc<Cell<Stage>>,
    way: Graphics,
    memory: Memory,
}

impl Progress {
    fn reach(&self, stage: Stage) {
        match (self.stage.replace(stage), stage) {
            (Stage::FindingDisplay, Stage::StartingGraphics) => self.memory.doubt(self.way),
            (Stage::StartingGraphics, Stage::Drawn) => {
                self.memory.trust(self.way);
                if trial::is_this_process() {
                    trial::report(Ok(()));
                }
            }
            _ => {}
        }
    }
}

struct Window {
    app: App,
    title: String,
    progress: Progress,
    once_drawn: Option<ViewportCommand>,
}

/// Returns when the window is closed.
pub fn run(way: Graphics, memory: &Memory, files: &[PathBuf]) -> Result<(), Failure> {
    let progress = Progress { stage: Rc::new(Cell::new(Stage::FindingDisplay)), way, memory: memory.clone() };
    let create = |context: &eframe::CreationContext| {
        let mut app = App::new(&context.egui_ctx)?;
        app.preferences = context.storage.and_then(|own| eframe::get_value(own, PREFERENCES)).unwrap_or_default();
        context.egui_ctx.set_zoom_factor(app.preferences.zoom.clamp(0.5, 4.0));
        app.recovery = eframe::storage_dir(NAME).map(|folder| Recovery::in_folder(&folder.join("recovery")));
        app.has_native_dialogs = true;
        app.open(files.to_vec());
        let window =
            Window { app, title: String::new(), progress: progress.clone(), once_drawn: placement::fit(context) };
        Ok(Box::new(window) as Box<dyn eframe::App>)
    };
    // The windowing and graphics libraries panic when a system library is missing or a device is lost.
    let run = AssertUnwindSafe(|| eframe::run_native(NAME, options(progress.clone()), Box::new(create)));
    let text = match catch_unwind(run) {
        Ok(Ok(())) => {
            progress.reach(Stage::Drawn);
            return Ok(());
        }
        Ok(Err(error)) => error.to_string(),
        Err(panic) => match panic.downcast::<String>() {
            Ok(text) => *text,
            Err(panic) => panic.downcast_ref::<&str>().unwrap_or(&"an unknown fault").to_string(),
        },
    };
    Err(Failure { stage: progress.stage.get(), why: cause(&text) })
}

fn options(progress: Progress) -> eframe::NativeOptions {
    let viewport = ViewportBuilder::default()
        .with_app_id(NAME)
        .with_inner_size(placement::USUAL_SIZE)
        .with_min_inner_size(placement::LEAST_SIZE)
        .with_icon(icon().unwrap_or_default());
    let wgpu_options = eframe::WgpuConfiguration { wgpu_setup: progress.way.setup().into(), ..Default::default() };
    let on_display = move |own: ViewportBuilder| {
        progress.reach(Stage::StartingGraphics);
        own.with_fullscreen(false)
    };
    eframe::NativeOptions { viewport, wgpu_options, window_builder: Some(Box::new(on_display)), ..Default::default() }
}

/// The windowing library's own text starts with a place in its source code, and the graphics library's has many lines.
fn cause(text: &str) -> String {
    let cause = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(text, |(_, cause)| cause);
    let cause = cause.trim_start_matches("WGPU error: ").trim_end_matches(": {}");
    cause.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn icon() -> Option<IconData> {
    let pixels = picture::raster(include_str!("../../../assets/icon.svg"), 1.0, &[])?;
    Some(IconData { width: pixels.width(), height: pixels.height(), rgba: pixels.take_demultiplied() })
}

impl eframe::App for Window {
    /// Unlike `ui`, this runs while the window is minimised, where it can still be asked to close.
    fn logic(&mut self, _ctx: &egui::Context, _frame: &mut eframe::Frame) {
        self.app.watch_for_close();
    }

    fn ui(&mut self, ui: &mut egui::Ui, _frame: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        if ctx.cumulative_frame_nr() == 0 {
            ctx.request_repaint();
        } else if self.progress.stage.get() != Stage::Drawn {
            self.progress.reach(Stage::Drawn);
            // The window's size and place are remembered, but not the full screen of a presentation.
            ctx.send_viewport_cmd(ViewportCommand::Fullscreen(self.app.is_presenting));
            self.once_drawn.take().into_iter().for_each(|command| ctx.send_viewport_cmd(command));
        }
        self.app.show(ui);
        let title = self.app.title();
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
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

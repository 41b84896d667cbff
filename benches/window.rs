//! The processor's time for one frame of each view at 10,000 names, with the Why panel open, while a slider is dragged
//! or the player plays; and a sweep.

// A panic is how a benchmark fails.
#![allow(clippy::unwrap_used)]

mod common;

use std::cell::RefCell;
use std::process::{Command, Stdio};

use divan::Bencher;
use egui::{Context, Event, FullOutput, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, pos2, vec2};
use indexlab::App;
use tempfile::TempDir;

const VIEWS: [&str; 9] =
    ["overview", "steps", "capping", "constituents", "compare", "sweep", "history", "data", "lessons"];

fn main() {
    divan::main();
}

struct Window {
    ctx: Context,
    app: App,
    frames: u32,
}

impl Window {
    /// Layout and tessellation: all that a frame costs before the graphics card has it.
    fn frame(&mut self, events: Vec<Event>) -> FullOutput {
        self.frames += 1;
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
        let input = RawInput { screen_rect, events, time: Some(f64::from(self.frames) / 60.0), ..Default::default() };
        let mut output = self.ctx.run_ui(input, |ui| self.app.show(ui));
        divan::black_box(self.ctx.tessellate(std::mem::take(&mut output.shapes), 1.0));
        output.textures_delta.clear();
        output
    }

    fn wait(&self) {
        while !self.app.is_idle() {
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
    }

    fn settle(&mut self, mut events: Vec<Event>) {
        for _ in 0..8 {
            self.frame(std::mem::take(&mut events));
            self.wait();
        }
    }

    fn show(&mut self, view: &str) {
        let digit = VIEWS.iter().position(|own| *own == view).unwrap() + 1;
        self.settle(vec![key(Key::from_name(&digit.to_string()).unwrap(), Modifiers::COMMAND)]);
    }

    fn middle_of(&mut self, label: &str) -> Pos2 {
        self.ctx.enable_accesskit();
        let nodes = self.frame(Vec::new()).platform_output.accesskit_update.unwrap().nodes;
        self.ctx.disable_accesskit();
        let area = nodes.iter().find(|(_, node)| node.label() == Some(label)).unwrap().1.bounds().unwrap();
        pos2((area.x0 + area.x1) as f32 / 2.0, (area.y0 + area.y1) as f32 / 2.0)
    }
}

/// A view of 10,000 names, with the Why panel open on the largest.
fn open(methodology: &str, view: &str) -> (Window, TempDir) {
    let (folder, ctx) = (tempfile::tempdir().unwrap(), Context::default());
    let snapshot = common::sample_grown_to(10_000);
    std::fs::create_dir(folder.path().join("history")).unwrap();
    for name in ["snapshot.csv", "history/2026-05-29.csv", "history/2026-11-30.csv"] {
        std::fs::copy(&snapshot, folder.path().join(name)).unwrap();
    }
    let input = |role| format!("[[input]]\nrole = '{role}'\npath = 'snapshot.csv'\n");
    let scenario = format!("version = 1\nmethodology = '{methodology}'\n{}{}", input("snapshot"), input("current"));
    std::fs::write(folder.path().join("scenario.toml"), scenario).unwrap();

    let mut window = Window { app: App::new(&ctx).unwrap(), ctx, frames: 0 };
    window.app.open(vec![folder.path().join("scenario.toml"), folder.path().join("history")]);
    window.settle(Vec::new());
    window.show("constituents");
    let pos = window.middle_of("Sort by Name") + vec2(0.0, 23.0);
    window.settle(vec![Event::PointerMoved(pos), button(pos, true), button(pos, false)]);
    window.middle_of("Close the explanation");
    window.show(view);
    (window, folder)
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

fn key(key: Key, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

/// Each timed frame has a new result to show, and moves the slider again.
fn drag(bencher: Bencher, methodology: &str, slider: &str, view: &str) {
    let (mut window, _folder) = open(methodology, view);
    let pos = window.middle_of(slider);
    window.settle(vec![Event::PointerMoved(pos), button(pos, true)]);

    let window = RefCell::new(window);
    let next_place = || {
        window.borrow().wait();
        pos - vec2((window.borrow().frames % 30) as f32 * 2.0, 0.0)
    };
    bencher
        .with_inputs(next_place)
        .bench_local_values(|place| window.borrow_mut().frame(vec![Event::PointerMoved(place)]));
}

/// Every one of the names is a constituent.
#[divan::bench(args = VIEWS, sample_count = 60, sample_size = 1)]
fn frame_capped(bencher: Bencher, view: &str) {
    drag(bencher, "capped", "Countries: Maximum per country slider", view);
}

/// The methodology with the longest capping.
#[divan::bench(args = VIEWS, sample_count = 30, sample_size = 1)]
fn frame_value_select(bencher: Bencher, view: &str) {
    drag(bencher, "value-select", "Selection: Country coverage slider", view);
}

/// The editor of a methodology with three steps, beside each view that redraws most.
#[divan::bench(args = ["overview", "steps", "compare"], sample_count = 60, sample_size = 1)]
fn frame_editor(bencher: Bencher, view: &str) {
    drag(bencher, "sector-neutral-tilt", "Quality: Return on equity slider", view);
}

/// While the player plays, every frame here is its dearest kind: one that takes the next move, and starts a glide.
#[divan::bench(sample_count = 60, sample_size = 1)]
fn frame_playing(bencher: Bencher) {
    let (mut window, _folder) = open("value-select", "capping");
    window.settle(vec![key(Key::Space, Modifiers::NONE)]);
    window.middle_of("Pause");
    bencher.bench_local(|| {
        // Three seconds pass, which is more than a move takes.
        window.frames += 180;
        window.frame(Vec::new())
    });
}

/// The whole command on the sample, with the start of the process and the reading of its files.
#[divan::bench(sample_count = 20, args = [
    "fm100 --vary top_two_cap.max=20%:60%:100",
    "fem-select --vary top_two_cap.max=20%:60%:100",
    "workforce --vary country.max=10%:40%:100",
    "capped --vary country_cap.max=5%:40%:100",
    "value-select --vary capping.issuer_max=3%:10%:100",
])]
fn sweep_of_100_points(arguments: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_indexlab"));
    command.arg("sweep").args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::null());
    assert!(command.status().unwrap().success());
}

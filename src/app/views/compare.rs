//! The result against the book's defaults, the current index, the parent, or pinned scenarios.

use egui::Ui;

use crate::analysis::compare::{Baseline, Change, Comparison, Fund};
use crate::analysis::explain::Subject;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::document::Work;
use crate::app::state::engine::Shown;
use crate::app::state::job::{Live, Same};
use crate::app::widgets::layout::{self, Tile};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{chart, controls, field, text};
use crate::model::{Field, Grouping, Outcome, Review, Unit};
use crate::present::chart::Chart;
use crate::present::charts::review::shifts;
use crate::present::table::{Frozen, Table};
use crate::present::tables::comparison as tables;

const DEFAULTS: &str = "Book's defaults";
const SHIFTS_SHOWN: usize = 8;

#[derive(Clone, Copy, Default, PartialEq)]
enum List {
    #[default]
    Changes,
    Turned,
    Trades,
}

#[derive(Default)]
pub struct Compare {
    pins: Vec<(String, Shown)>,
    pins_made: usize,
    /// The name of the baseline whose details are shown.
    chosen: Option<String>,
    list: List,
    fund: Fund,
    defaults: Live<Work, Outcome<Shown>>,
    compared: Live<Question, Answer>,
}

#[derive(Clone, PartialEq)]
struct Question {
    review: Same<Review>,
    /// Each with its name.
    others: Vec<(String, Same<Review>)>,
    chosen: Option<String>,
}

struct Answer {
    names: Vec<String>,
    figures: Frozen,
    comparison: Comparison,
    /// The parameters that differ, each as (what, baseline's, review's).
    settings: Vec<(String, String, String)>,
    shifts: Vec<Chart>,
}

impl Compare {
    /// Returns the pin's name.
    pub fn pin(&mut self, shown: &Shown) -> String {
        self.pins_made += 1;
        let params = &shown.scenario().params;
        let what = match params.changed().collect::<Vec<_>>()[..] {
            [] => params.id().into(),
            [only] => format!("{} {}", only.label, params.text(only).chars().take(16).collect::<String>()),
            ref many => format!("{}, {} changes", params.id(), many.len()),
        };
        let name = format!("Pin {}: {what}", self.pins_made);
        self.pins.push((name.clone(), shown.clone()));
        self.chosen = Some(name.clone());
        name
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let defaults = self.follow_defaults(scene);
        let mut others: Vec<_> = self.pins.iter().map(|(name, pin)| (name.clone(), pin.review.clone())).collect();
        others.splice(0..0, defaults.iter().flatten().map(|review| (DEFAULTS.into(), review.clone())));
        let question = Question { review: scene.shown.review.clone(), others, chosen: self.chosen.clone() };
        self.compared.follow(scene.workers, question, |question, _| answer(question));
        let scene = scene.stale_if(!self.compared.is_current());
        layout::page(ui, |ui| {
            ui.horizontal_wrapped(|ui| self.choose(ui, scene));
            layout::warnings(
                ui,
                defaults.and_then(Result::err).map(|why| format!("The book's defaults give no index. {why}")),
            );
            let Some((_, answer)) = self.compared.latest() else { return };
            headlines(ui, &answer.comparison);
            let settings = self.settings(scene, answer);
            if settings.len > 0 {
                Listing::new(&settings).at_most(6).show(ui, scene);
            }
            layout::split(ui, 0.5, |ui, part| {
                answer.shifts.get(part).into_iter().for_each(|own| _ = chart::show(ui, scene, own, 0.0))
            });
            layout::gap(ui);
            securities(ui, scene, &answer.comparison, self.compared.serial(), &mut self.list, &mut self.fund);
            Listing::new(&answer.figures.table()).at_most(14).show(ui, scene);
        });
    }

    /// The same data with no parameter changed and no what-if, if that is another scenario than the one on show.
    fn follow_defaults(&mut self, scene: Scene) -> Option<Result<Same<Review>, String>> {
        let mut work = scene.shown.work.clone();
        work.scenario.params = work.scenario.params.defaults();
        work.scenario.what_ifs.clear();
        if work == scene.shown.work {
            return None;
        }
        self.defaults.follow(scene.workers, work, |work, progress| {
            Some(Shown::run(work, None, progress)).filter(|_| !progress.is_cancelled())
        });
        let (_, outcome) = self.defaults.latest().filter(|_| self.defaults.is_current())?;
        Some(outcome.as_ref().map(|shown| shown.review.clone()).map_err(ToString::to_string))
    }

    fn choose(&mut self, ui: &mut Ui, scene: Scene) {
        let Some((_, answer)) = self.compared.latest() else { return };
        text::muted(ui, "Against");
        let mut name = &answer.comparison.baseline.name;
        if controls::segmented(ui, &mut name, answer.names.iter().map(|name| (name, name))) {
            self.chosen = Some(name.clone());
            ui.ctx().request_repaint();
        }
        controls::command(ui, scene, Command::Pin);
        if let Some(place) = self.pins.iter().position(|(own, _)| own == name) {
            if ui.button("Go back to it").on_hover_text("Make the pinned settings the present ones.").clicked() {
                scene.send(Action::Restore(Box::new(self.pins[place].1.work.clone())));
            }
            if ui.button("Unpin").clicked() {
                self.pins.remove(place);
            }
        }
    }

    /// A review knows its parameters; only the scenario knows its files and what-ifs.
    fn settings(&self, scene: Scene, answer: &Answer) -> Table<'static> {
        let name = &answer.comparison.baseline.name;
        let pinned = self.pins.iter().find(|(own, _)| own == name).map(|(_, pin)| pin.scenario());
        let defaults = self.defaults.latest().filter(|_| name == DEFAULTS).map(|(work, _)| &work.scenario);
        let of_data =
            pinned.or(defaults).map(|other| other.data_differences(scene.shown.scenario())).unwrap_or_default();
        let rows = answer.settings.iter().cloned().chain(of_data);
        tables::differences(rows, name)
    }
}

fn answer(question: &Question) -> Option<Answer> {
    let review = &question.review;
    let others = question.others.iter().map(|(name, own)| Baseline::scenario(name, own.0.clone()));
    let current = review.standing.is_some().then(Baseline::current);
    let baselines: Vec<_> = others.chain(current).chain([Baseline::parent()]).collect();
    let chosen = baselines.iter().find(|own| Some(&own.name) == question.chosen.as_ref()).or(baselines.first())?;
    let comparison = Comparison::new(&review.0, chosen)?;
    let groupings = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)];
    let groupings = groupings.into_iter().filter(|(field, _)| review.snapshot.has(*field));
    Some(Answer {
        names: baselines.iter().map(|own| own.name.clone()).collect(),
        figures: Frozen::of(&tables::figures(review, &baselines)),
        shifts: groupings.map(|(_, grouping)| shifts(&comparison, grouping, SHIFTS_SHOWN)).collect(),
        settings: comparison.differing_settings(),
        comparison,
    })
}

fn headlines(ui: &mut Ui, comparison: &Comparison) {
    let count = |label, is_of_kind| Tile::new(label, Unit::Count.show(comparison.count(is_of_kind) as f64));
    let largest = comparison.changes.first().map_or(0.0, |change| change.size());
    let tiles = [
        Tile::new("One-way turnover", Unit::Percent.show_aligned(comparison.gap().total())),
        count("Additions", Change::is_addition),
        count("Deletions", Change::is_deletion),
        Tile::new("Largest change", Unit::Percent.show_aligned(largest)),
    ];
    layout::tiles(ui, &tiles);
}

fn securities(ui: &mut Ui, scene: Scene, comparison: &Comparison, version: usize, list: &mut List, fund: &mut Fund) {
    let is_turned = |change: &Change| change.is_addition() || change.is_deletion();
    ui.horizontal_wrapped(|ui| {
        let lists = [
            (List::Changes, "Weight changes"),
            (List::Turned, "Additions and deletions"),
            (List::Trades, "Trade list"),
        ];
        controls::segmented(ui, list, lists);
        if *list == List::Trades {
            text::muted(ui, "Fund size");
            field::quantity(ui, scene, "Fund size", Unit::Money, (1.0, 1e15), &mut fund.size);
            text::muted(ui, "Share of daily volume")
                .on_hover_text("For the days to trade, which need atv_6m or atvr_12m.");
            field::quantity(ui, scene, "Share of daily volume", Unit::Percent, (0.001, 1.0), &mut fund.participation);
        }
    });
    let table = match list {
        List::Changes => tables::changes("Weight changes", comparison, Change::is_traded),
        List::Turned => tables::changes("Additions and deletions", comparison, is_turned),
        List::Trades => tables::trades(comparison, *fund),
    };
    let version = (version, fund.size.to_bits());
    let clicked = Listing::new(&table).at_most(10).version(version).show(ui, scene);
    if let Some(id) = clicked.and_then(|row| table.row(row).next()) {
        scene.select(Subject::security(&id.shown()));
    }
    layout::gap(ui);
}

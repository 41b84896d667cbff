//! The result against the current index, the parent, the default settings, or scenarios that were kept.

mod lists;
mod others;

use egui::Ui;
use lists::Lists;
use others::Others;

use crate::analysis::compare::{Baseline, BaselineKind, Change, Comparison};
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::panels::reprice;
use crate::app::state::document::Work;
use crate::app::state::job::{Live, Same};
use crate::app::widgets::layout::{self, Tile};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{chart, controls, field, text};
use crate::model::{Field, Grouping, Review, Unit, counted};
use crate::present::chart::Chart;
use crate::present::charts::review::shifts;
use crate::present::drawing::shortened;
use crate::present::table::Frozen;
use crate::present::tables::comparison as tables;

const SHIFTS_SHOWN: usize = 8;
const WIDEST_NAME: f32 = 260.0;

#[derive(Default)]
pub struct Compare {
    /// The name of the baseline whose details are shown.
    chosen: Option<String>,
    /// A kept scenario's name, while it is being typed.
    draft: Option<String>,
    others: Others,
    compared: Live<Question, Answer>,
    lists: Lists,
}

#[derive(Clone, PartialEq)]
struct Question {
    review: Same<Review>,
    /// Each with its name, in the order in which they are offered.
    others: Vec<(String, Same<Review>)>,
    chosen: Option<String>,
    /// That table takes as long as all the rest.
    wants_side_by_side: bool,
}

struct Answer {
    names: Vec<String>,
    figures: Frozen,
    side_by_side: Option<Frozen>,
    comparison: Comparison,
    /// The parameters that differ, each as (what, baseline's, review's).
    settings: Vec<(String, String, String)>,
    shifts: Vec<Chart>,
}

impl Compare {
    /// Adds the present settings to the scenario's comparisons, and returns their name.
    pub fn keep(&mut self, work: &mut Work) -> String {
        self.chosen.insert(work.scenario.keep(&work.inputs.snapshot)).clone()
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let is_settled = self.others.follow(scene);
        // Until all have run, the first baseline is not known, and the view would jump.
        if is_settled || self.compared.latest().is_some() {
            let others = self.others.results().map(|(name, shown)| (name.into(), shown.review.clone())).collect();
            let question = Question {
                review: scene.shown.review.clone(),
                others,
                chosen: self.chosen.clone(),
                wants_side_by_side: self.lists.is_side_by_side(),
            };
            self.compared.follow(scene.workers, question, |question, _| answer(question));
        }
        let own_scene = scene.stale_if(!is_settled || !self.compared.is_current());
        layout::page(ui, |ui| {
            ui.horizontal_wrapped(|ui| self.choose(ui, scene));
            self.edit_kept(ui, scene);
            self.others.show_failures(ui, scene);
            let Some((_, answer)) = self.compared.latest() else { return };
            let (comparison, name) = (&answer.comparison, &answer.comparison.baseline.name);
            layout::tiles(ui, &headlines(comparison));
            if matches!(comparison.baseline.kind, BaselineKind::Current) {
                reprice::show(ui, scene);
            }
            // A review knows its parameters; only the scenario knows its files and what-ifs.
            let of_data = self.others.named(name).map(|own| own.scenario().data_differences(scene.shown.scenario()));
            let settings =
                tables::differences(answer.settings.iter().cloned().chain(of_data.unwrap_or_default()), name);
            if settings.len > 0 {
                Listing::new(&settings).at_most(6).show(ui, own_scene);
            }
            match &answer.shifts[..] {
                both @ [_, _] => layout::split(ui, 0.5, |ui, part| _ = chart::show(ui, own_scene, &both[part], 0.0)),
                fewer => fewer.iter().for_each(|own| _ = chart::show(ui, own_scene, own, 0.0)),
            }
            layout::gap(ui);
            self.lists.show(ui, own_scene, comparison, answer.side_by_side.as_ref(), self.compared.serial());
            layout::gap(ui);
            Listing::new(&answer.figures.table()).at_most(18).show(ui, own_scene);
        });
    }

    fn choose(&mut self, ui: &mut Ui, scene: Scene) {
        let Some((_, answer)) = self.compared.latest() else { return };
        text::muted(ui, "Against");
        let mut name = &answer.comparison.baseline.name;
        if controls::segmented(ui, &mut name, answer.names.iter().map(|name| (name, shortened(name, WIDEST_NAME)))) {
            (self.chosen, self.draft) = (Some(name.clone()), None);
            ui.ctx().request_repaint();
        }
        ui.separator();
        controls::command(ui, scene, Command::Pin);
    }

    fn edit_kept(&mut self, ui: &mut Ui, scene: Scene) {
        let Some((_, answer)) = self.compared.latest() else { return };
        let (scenario, name) = (scene.scenario(), &answer.comparison.baseline.name);
        // Just after a renaming, the answer still has the old name.
        let place_of = |name: &String| scenario.comparisons.iter().position(|own| own.name == *name);
        let Some(place) = place_of(name).or_else(|| place_of(self.chosen.as_ref()?)) else { return };
        let name = &scenario.comparisons[place].name;
        ui.horizontal_wrapped(|ui| {
            text::muted(ui, "Name");
            let mut draft = self.draft.take().unwrap_or_else(|| name.clone());
            let field = field::text(ui, "Name of the comparison", "", &mut draft, 320.0);
            if field.gained_focus() {
                field::select_all(&field, &draft);
            }
            let typed = draft.trim().to_string();
            if field.has_focus() {
                self.draft = Some(draft);
            } else if typed != *name && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
                match scenario.fault_in_name(&typed) {
                    Some(fault) => scene.complain(fault),
                    None => {
                        self.chosen = Some(typed.clone());
                        scene.edit(move |own| {
                            own.comparisons.get_mut(place).into_iter().for_each(|own| own.name = typed.clone())
                        });
                    }
                }
            }
            let help = "Make its settings the present ones.";
            if let Some(shown) =
                self.others.named(name).filter(|_| ui.button("Go back to it").on_hover_text(help).clicked())
            {
                let mut work = shown.work.clone();
                work.scenario.comparisons.clone_from(&scenario.comparisons);
                scene.send(Action::Restore(Box::new(work)));
            }
            others::remove_button(ui, scene, name);
        });
    }
}

fn answer(question: &Question) -> Option<Answer> {
    let review = &question.review;
    let others = question.others.iter().map(|(name, own)| Baseline::scenario(name, own.0.clone()));
    let current = review.standing.is_some().then(Baseline::current);
    let baselines: Vec<_> = current.into_iter().chain(others).chain([Baseline::parent()]).collect();
    let chosen = baselines.iter().find(|own| Some(&own.name) == question.chosen.as_ref()).or(baselines.first())?;
    let comparison = Comparison::new(&review.0, chosen)?;
    let groupings = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)];
    let groupings = groupings.into_iter().filter(|(field, _)| review.snapshot.varies_by(*field));
    Some(Answer {
        names: baselines.iter().map(|own| own.name.clone()).collect(),
        figures: Frozen::of(&tables::figures(review, &baselines)),
        side_by_side: question.wants_side_by_side.then(|| Frozen::of(&tables::side_by_side(review, &baselines))),
        shifts: groupings.map(|(_, grouping)| shifts(&comparison, grouping, SHIFTS_SHOWN)).collect(),
        settings: comparison.differing_settings(),
        comparison,
    })
}

fn headlines(comparison: &Comparison) -> Vec<Tile> {
    let gap = comparison.gap();
    let tile = |label: &str, value, help| Tile { help, ..Tile::new(label, Unit::Percent.show_aligned(value)) };
    let [added, deleted] = [Change::is_addition, Change::is_deletion].map(|is_of_kind| comparison.count(is_of_kind));
    let labels = match comparison.baseline.kind {
        BaselineKind::Current => [counted(added, "addition"), counted(deleted, "deletion"), "reweighting".into()],
        _ => {
            let only = |count: usize, place| format!("{} only {place}", Unit::Count.show(count as f64));
            [only(added, "here"), only(deleted, "there"), "those in both".into()]
        }
    };
    let parts = labels.into_iter().zip([gap.additions, gap.deletions, gap.reweighting]);
    let help = "Half the sum of these securities' weight differences. The three parts make the whole.";
    let whole = tile(comparison.baseline.gap_name(), gap.total(), "Half the sum of all the weight differences.");
    std::iter::once(whole).chain(parts.map(|(label, part)| tile(&format!("From {label}"), part, help))).collect()
}

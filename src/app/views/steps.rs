//! The funnel from parent to index, with the picture of each step and the securities that it touched.

use egui::{Align2, FontId, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, pos2, vec2};

use crate::analysis::explain::Subject;
use crate::analysis::funnel::{self, Level};
use crate::app::action::{Action, Scene};
use crate::app::state::job::Memo;
use crate::app::theme;
use crate::app::widgets::table::{self, Listing};
use crate::app::widgets::{chart, controls, layout, text};
use crate::model::{Picture, Review, Text, Unit, counted, percent};
use crate::present::chart::Chart;
use crate::present::charts::review as charts;
use crate::present::drawing::{TEXT_SIZE, shortened};
use crate::present::palette::Ink;
use crate::present::tables::review as tables;

const PICTURE_HEIGHT: f32 = 300.0;

#[derive(Default)]
pub struct Steps {
    /// Which of its pictures the step shows.
    picture: usize,
    /// By title, as switching a step off renumbers the rest.
    chosen: Option<Text>,
    levels: Memo<usize, Vec<Level>>,
    detail: Memo<(usize, usize), (Vec<Chart>, Vec<usize>)>,
}

impl Steps {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let (review, steps) = (scene.review(), &scene.review().steps);
        let chosen = steps.iter().position(|step| Some(&step.title) == self.chosen.as_ref());
        let mut index = chosen
            .or_else(|| steps.iter().position(|step| !step.pictures.is_empty()))
            .or_else(|| review.cappings().map(|(step, _)| step).next())
            .unwrap_or(steps.len() - 1);
        let nudge = controls::nudge(ui);
        if nudge != 0 {
            index = index.saturating_add_signed(nudge).min(steps.len() - 1);
            self.chosen = Some(steps[index].title.clone());
        }
        layout::page(ui, |ui| {
            layout::split(ui, 0.33, |ui, part| {
                if part == 0 { self.funnel(ui, scene, index) } else { self.detail(ui, scene, index) }
            });
            layout::gap(ui);
            self.securities(ui, scene, review, index);
        });
    }

    fn funnel(&mut self, ui: &mut Ui, scene: Scene, chosen: usize) {
        let review = scene.review();
        let copy = |ui: &mut Ui| table::menu(ui, scene, &tables::steps(review), &|row| row);
        layout::row(ui, |ui| text::title(ui, "From parent to index"), copy);
        ui.spacing_mut().item_spacing.y = 0.0;
        for (index, level) in self.levels.get(scene.shown.review.serial(), || funnel::levels(review)).iter().enumerate()
        {
            let title = review.steps[index].title.clone();
            if show_level(ui, &title, level, index, index == chosen) {
                self.chosen = Some(title);
                ui.ctx().request_repaint();
            }
        }
        ui.add_space(4.0);
        text::small(ui, "A bar is the share of the parent's weight that is left.");
    }

    fn made(&mut self, scene: Scene, index: usize) -> &(Vec<Chart>, Vec<usize>) {
        let review = scene.review();
        self.detail.get((scene.shown.review.serial(), index), || {
            (charts::of_step(review, index), funnel::affected(review, index))
        })
    }

    fn detail(&mut self, ui: &mut Ui, scene: Scene, index: usize) {
        let step = &scene.review().steps[index];
        layout::row(
            ui,
            |ui| text::heading(ui, &step.title),
            |ui| {
                if step.capping.as_ref().is_some_and(|capping| !capping.moves.is_empty())
                    && ui.button("▶ Play its moves").clicked()
                {
                    scene.send(Action::Play(index, 0));
                }
            },
        );
        text::narration(ui, &step.summary);
        let mut place = self.picture;
        let (pictures, _) = self.made(scene, index);
        place = place.min(pictures.len().saturating_sub(1));
        if pictures.len() > 1 {
            let titles = pictures.iter().map(|picture| &picture.title).enumerate();
            ui.horizontal_wrapped(|ui| controls::segmented(ui, &mut place, titles));
        }
        if let Some(picture) = pictures.get(place) {
            layout::row(ui, |ui| text::title(ui, &picture.title), |ui| chart::menu(ui, scene, picture));
            // A bar for each of forty countries must not push the table out of reach.
            let area =
                ScrollArea::vertical().id_salt(index).max_height(PICTURE_HEIGHT).min_scrolled_height(PICTURE_HEIGHT);
            area.show(ui, |ui| chart::body(ui, picture, chart::HEIGHT));
        }
        self.picture = place;
    }

    fn securities(&mut self, ui: &mut Ui, scene: Scene, review: &Review, index: usize) {
        for picture in &review.steps[index].pictures {
            if let Picture::Countries(verdicts) = picture {
                Listing::new(&tables::country_tests(&review.snapshot, verdicts)).at_most(14).show(ui, scene);
            }
        }
        let (_, rows) = self.made(scene, index);
        if rows.is_empty() {
            return;
        }
        let mut affected = tables::affected(review, index, rows.clone());
        if !review.steps[index].checks.is_empty() {
            // The test is the long column, and the one that is wanted.
            affected = affected.without(&["sector", "after"]);
        }
        affected.title = format!("{}: {} affected", affected.title, counted(rows.len(), "security"));
        if let Some(place) = Listing::new(&affected).down_the_page(ui, 8).show(ui, scene) {
            scene.select(Subject::security(review.snapshot.id(rows[place])));
        }
    }
}

/// "−12 securities, 3.1% of weight moves".
fn effect(level: &Level, index: usize) -> String {
    let count = |sign, count: usize| (count > 0).then(|| format!("{sign}{}", Unit::Count.show(count as f64)));
    let moved = (level.moved > 1e-13 && index > 0).then(|| format!("{} of weight moves", percent(level.moved)));
    let parts: Vec<_> = [count("−", level.removed), count("+", level.added), moved].into_iter().flatten().collect();
    match (parts.is_empty(), index) {
        (true, 0) => "the whole snapshot".into(),
        (true, _) => "no change".into(),
        (false, 0) => format!("{} from the snapshot", parts.join(", ")),
        (false, _) => parts.join(", "),
    }
}

/// Returns whether it was clicked.
fn show_level(ui: &mut Ui, title: &str, level: &Level, index: usize, is_chosen: bool) -> bool {
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), 48.0), Sense::click());
    let (count, effect) = (counted(level.count, "security"), effect(level, index));
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, format!("{title}: {count}, {effect}")));
    let (painter, area) = (ui.painter(), whole.shrink2(vec2(8.0, 3.0)));
    if is_chosen || response.hovered() || response.has_focus() {
        painter.rect_filled(whole, theme::RADIUS, theme::tint(ui, if is_chosen { Ink::Index } else { Ink::Reference }));
    }
    let [text, muted, bar] = [Ink::Text, Ink::Muted, Ink::Index].map(|ink| theme::colour(ui, ink));
    let count = painter.text(area.right_top(), Align2::RIGHT_TOP, count, FontId::proportional(TEXT_SIZE), text);
    let title = shortened(title, count.left() - area.left() - 8.0);
    painter.text(area.left_top(), Align2::LEFT_TOP, title, theme::semibold(TEXT_SIZE), text);
    let track = Rect::from_min_size(pos2(area.left(), area.top() + 19.0), vec2(area.width(), 6.0));
    painter.rect_filled(track, 2, theme::colour(ui, Ink::Grid));
    painter.rect_filled(track.with_max_x(track.left() + track.width() * level.coverage as f32), 2, bar);
    painter.text(area.left_bottom(), Align2::LEFT_BOTTOM, effect, FontId::proportional(theme::SMALL), muted);
    let coverage = format!("{:.0}%", level.coverage * 100.0);
    painter.text(area.right_bottom(), Align2::RIGHT_BOTTOM, coverage, FontId::proportional(theme::SMALL), muted);
    response.clicked()
}

//! The headline figures, the weights by group, the limits, the capping iterations and the risk.

use egui::{Ui, vec2};

use super::risk::RiskSection;
use crate::analysis::explain::Subject;
use crate::analysis::figure::Figure;
use crate::app::action::{Action, Scene};
use crate::app::panels::reprice;
use crate::app::state::job::Memo;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::layout::{self, Tile};
use crate::app::widgets::{controls, limits, text, weights};
use crate::app::{editor, theme};
use crate::model::{ColumnData, Field, Grouping, Review, Snapshot, counted};
use crate::present::chart::{Chart, Kind};
use crate::present::charts::{capping, review as charts};

/// Each as (least, most).
const BARS_HEIGHT: (f32, f32) = (230.0, 720.0);
const PLOT_HEIGHT: (f32, f32) = (200.0, 560.0);
const MANY_BARS: usize = 100;
const TILES: usize = 6;
/// The first of these that apply are shown.
const HEADLINES: [Figure; 8] = [
    Figure::Count,
    Figure::Turnover,
    Figure::TrackingError,
    Figure::TopTwoCountries,
    Figure::Largest,
    Figure::TopTen,
    Figure::EffectiveNames,
    Figure::ActiveShare,
];

#[derive(Default)]
pub struct Overview {
    tiles: Memo<usize, Vec<Tile>>,
    groups: [GroupChart; 2],
    iterations: Memo<usize, Chart>,
    risk: RiskSection,
}

#[derive(Default)]
struct GroupChart {
    /// By name, which outlives a change of snapshot.
    chosen: Option<String>,
    shows_all: bool,
    chart: Memo<(usize, Grouping, Option<[f32; 2]>), Chart>,
}

impl Overview {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let (review, serial) = (scene.review(), scene.shown.review.serial());
        layout::page(ui, |ui| {
            layout::tiles(ui, self.tiles.get(serial, || tiles(review)));
            reprice::show(ui, scene);
            limits::alerts(ui, scene);
            layout::warnings(ui, review.warnings().map(|warning| scene.in_words(warning)));
            ui.add_space(4.0);
            let (room, has_plot) = (layout::height_left(ui), review.cappings().next().is_some());
            let below =
                if has_plot { room * 0.42 } else { (review.limits.len().clamp(1, 6) + 1) as f32 * 27.0 + theme::GAP };
            let height = (room - below - chart::TITLE_HEIGHT).clamp(BARS_HEIGHT.0, BARS_HEIGHT.1);
            layout::split(ui, 0.5, |ui, part| self.groups[part].show(ui, scene, part, height));
            ui.add_space(6.0);
            layout::split(ui, 0.5, |ui, part| match part {
                0 => limits::show(ui, scene),
                _ => self.iterations(ui, scene),
            });
            layout::gap(ui);
            self.risk.show(ui, scene);
        });
    }

    fn iterations(&mut self, ui: &mut Ui, scene: Scene) {
        let review = scene.review();
        if review.cappings().next().is_none() {
            text::title(ui, "Capping iterations");
            text::muted(ui, "None: no weight was moved by capping.");
            return;
        }
        let make = || capping::ratios(review, review.cappings()).titled("Capping iterations");
        let size = vec2(ui.available_width(), layout::height_left(ui).clamp(PLOT_HEIGHT.0, PLOT_HEIGHT.1));
        let plot = self.iterations.get(scene.shown.review.serial(), make);
        if let Some(Hit::At(mut iteration)) = ui.allocate_ui(size, |ui| chart::fill(ui, scene, plot)).inner {
            // The plot counts on through the steps, and the player counts within one.
            for (step, own) in review.cappings() {
                scene.send(Action::Play(step, capping::position_of(own, iteration)));
                iteration -= own.iterations() as f64;
                if iteration < 0.5 {
                    break;
                }
            }
        }
    }
}

fn tiles(review: &Review) -> Vec<Tile> {
    let figures = Figure::measured(review);
    let tile = |wanted: &Figure| {
        let (figure, value) = figures.iter().find(|(figure, _)| figure == wanted)?;
        Some(Tile { help: figure.meaning(), ..Tile::new(&figure.label(), figure.shown(*value)) })
    };
    let applies = |figure: &&Figure| **figure != Figure::TopTwoCountries || review.snapshot.varies_by(Field::Country);
    HEADLINES.iter().filter(applies).filter_map(tile).take(TILES).collect()
}

/// The groupings that this snapshot can be charted by, the usual ones first.
fn groupings(snapshot: &Snapshot) -> Vec<Grouping> {
    let usual = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)];
    let finer =
        [(Field::Industry, Grouping::Industry), (Field::Issuer, Grouping::Issuer), (Field::Group, Grouping::Entity)];
    let present = |list: &[(Field, Grouping)]| {
        list.iter().filter(|(field, _)| snapshot.varies_by(*field)).map(|(_, grouping)| *grouping).collect::<Vec<_>>()
    };
    let is_other = |column: &crate::model::Column| {
        matches!(column.data, ColumnData::Text(_))
            && !matches!(column.field, Some(Field::Name | Field::Ticker | Field::Isin | Field::Sedol))
            && !usual.iter().chain(&finer).any(|(field, _)| column.field == Some(*field))
    };
    let others = snapshot.all_columns().enumerate().filter(|(_, column)| is_other(column));
    [
        present(&usual),
        vec![Grouping::Security],
        present(&finer),
        others.map(|(index, _)| Grouping::Column(index)).collect(),
    ]
    .concat()
}

impl GroupChart {
    fn show(&mut self, ui: &mut Ui, scene: Scene, part: usize, height: f32) {
        let (review, snapshot) = (scene.review(), &scene.review().snapshot);
        let offered = groupings(snapshot);
        let chosen = offered.iter().find(|own| Some(snapshot.grouping_noun(**own)) == self.chosen.as_deref());
        let Some(&grouping) = chosen.or(offered.get(part)) else { return };
        let within = (!self.shows_all).then_some([ui.available_width(), height]);
        let chart = self.chart.get((scene.shown.review.serial(), grouping, within), || match within {
            Some(size) => charts::weights_within(review, grouping, size),
            None => charts::weights(review, grouping, MANY_BARS),
        });
        layout::row(
            ui,
            |ui| text::title(ui, &chart.title),
            |ui| {
                chart::menu(ui, scene, chart);
                let nouns =
                    || offered.iter().map(|own| snapshot.grouping_noun(*own)).map(|noun| (noun, format!("By {noun}")));
                let (name, shown) =
                    (["Group the first chart by", "Group the second chart by"][part], snapshot.grouping_noun(grouping));
                if let Some(noun) = controls::combo(ui, name, &format!("By {shown}"), 112.0, nouns) {
                    self.chosen = Some(noun.into());
                }
                if self.shows_all || matches!(&chart.kind, Kind::Bars(bars) if !bars.footnote.is_empty()) {
                    let help = format!("Show up to {}.", counted(MANY_BARS, "bar"));
                    ui.checkbox(&mut self.shows_all, "More")
                        .accessible_name(format!("More of {}", chart.title))
                        .on_hover_text(help);
                }
            },
        );
        let painted = weights::show(ui, scene, chart, grouping, height);
        for (code, bar) in &painted.parts {
            bar.context_menu(|ui| editor::group_menu(ui, scene, grouping, *code));
        }
        if let Some(code) = painted.clicked() {
            let subject = Subject::new(snapshot, grouping, code);
            let is_security = grouping == Grouping::Security;
            scene.send(if is_security { Action::Select(Some(subject)) } else { Action::Filter(subject) });
        }
    }
}

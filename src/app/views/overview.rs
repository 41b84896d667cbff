//! The headline figures, the weights by group, the limits and the capping iterations.

use egui::Ui;

use crate::analysis::explain::Subject;
use crate::analysis::figure::Figure;
use crate::app::action::{Action, Scene};
use crate::app::state::job::Memo;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::layout::{self, Tile};
use crate::app::widgets::{controls, limits, text};
use crate::model::{ColumnData, Field, Grouping, Review, Snapshot, counted};
use crate::present::chart::Chart;
use crate::present::charts::{capping, review as charts};
use crate::present::tables::review::{figures, limit_sentence};

const FEW_BARS: usize = 11;
const MANY_BARS: usize = 100;
const HEADLINES: [Figure; 6] =
    [Figure::Count, Figure::Turnover, Figure::TopTwoCountries, Figure::Largest, Figure::TopTen, Figure::EffectiveNames];

#[derive(Default)]
pub struct Overview {
    tiles: Memo<usize, Vec<Tile>>,
    groups: [GroupChart; 2],
    iterations: Memo<usize, Chart>,
}

#[derive(Default)]
struct GroupChart {
    /// By name, which outlives a change of snapshot.
    chosen: Option<String>,
    shows_all: bool,
    chart: Memo<(usize, Grouping, bool), Chart>,
}

impl Overview {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let (review, serial) = (scene.review(), scene.shown.review.serial());
        layout::page(ui, |ui| {
            layout::tiles(ui, self.tiles.get(serial, || tiles(review)));
            let unmet = review.limits.iter().filter(|limit| limit.is_unmet());
            layout::list(
                ui,
                text::FAILED,
                unmet.map(|limit| scene.in_words(&format!("Unmet. {}", limit_sentence(review, limit)))),
            );
            layout::warnings(ui, review.warnings().map(|warning| scene.in_words(warning)));
            ui.add_space(4.0);
            layout::split(ui, 0.5, |ui, part| self.groups[part].show(ui, scene, part));
            layout::gap(ui);
            layout::split(
                ui,
                0.5,
                |ui, part| if part == 0 { limits::show(ui, scene) } else { self.iterations(ui, scene) },
            );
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
        if let Some(Hit::At(mut iteration)) =
            chart::show(ui, scene, self.iterations.get(scene.shown.review.serial(), make), 128.0)
        {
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
    let figures = figures(review);
    let tile = |wanted: &Figure| {
        let (figure, value) = figures.iter().find(|(figure, _)| figure == wanted)?;
        Some(Tile { help: figure.meaning(), ..Tile::new(&figure.label(), figure.shown(*value)) })
    };
    HEADLINES.iter().chain([&Figure::ActiveShare]).filter_map(tile).take(HEADLINES.len()).collect()
}

/// The groupings that this snapshot can be charted by, the usual ones first.
fn groupings(snapshot: &Snapshot) -> Vec<Grouping> {
    let usual = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)];
    let finer =
        [(Field::Industry, Grouping::Industry), (Field::Issuer, Grouping::Issuer), (Field::Group, Grouping::Entity)];
    let present = |list: &[(Field, Grouping)]| {
        list.iter().filter(|(field, _)| snapshot.has(*field)).map(|(_, grouping)| *grouping).collect::<Vec<_>>()
    };
    let is_other = |column: &crate::model::Column| {
        matches!(column.data, ColumnData::Text(_))
            && !matches!(column.field, Some(Field::Name | Field::Ticker | Field::Isin | Field::Sedol))
            && !usual.iter().chain(&finer).any(|(field, _)| column.field == Some(*field))
    };
    let others = snapshot.columns().iter().enumerate().filter(|(_, column)| is_other(column));
    [
        present(&usual),
        vec![Grouping::Security],
        present(&finer),
        others.map(|(index, _)| Grouping::Column(index)).collect(),
    ]
    .concat()
}

impl GroupChart {
    fn show(&mut self, ui: &mut Ui, scene: Scene, part: usize) {
        let (review, snapshot) = (scene.review(), &scene.review().snapshot);
        let offered = groupings(snapshot);
        let chosen = offered.iter().find(|own| Some(snapshot.grouping_noun(**own)) == self.chosen.as_deref());
        let Some(&grouping) = chosen.or(offered.get(part)) else { return };
        let most = if self.shows_all { MANY_BARS } else { FEW_BARS };
        let key = (scene.shown.review.serial(), grouping, self.shows_all);
        let chart = self.chart.get(key, || charts::weights(review, grouping, most));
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
                let count = snapshot.labels(grouping).names.len();
                if count > FEW_BARS {
                    let help = format!("Show up to {}.", counted(MANY_BARS, "bar"));
                    ui.checkbox(&mut self.shows_all, "More")
                        .accessible_name(format!("More of {}", chart.title))
                        .on_hover_text(help);
                }
            },
        );
        if let Some(Hit::Key(code)) = chart::body(ui, chart, 0.0) {
            let subject = Subject::new(snapshot, grouping, code);
            scene.send(if grouping == Grouping::Security {
                Action::Select(Some(subject))
            } else {
                Action::Filter(subject)
            });
        }
    }
}

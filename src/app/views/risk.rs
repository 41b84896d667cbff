//! The index's risk against its parent, and where the tracking error comes from.

use egui::Ui;

use crate::analysis::explain::Subject;
use crate::analysis::figure::{Figure, Portfolio};
use crate::analysis::risk::{Backtest, NoRisk};
use crate::app::action::{Action, Scene};
use crate::app::state::job::{Live, Same};
use crate::app::state::loading::Purpose;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::layout::{self, Tile};
use crate::app::widgets::text;
use crate::model::{Grouping, Review};
use crate::present::chart::Chart;
use crate::present::{charts, tables};
use crate::scenario::Role;

const BARS: usize = 6;
/// A narrower chart would cut its names short.
const NARROWEST_CHART: f32 = 290.0;

#[derive(Default)]
pub struct RiskSection {
    measured: Live<Same<Review>, Result<Measured, NoRisk>>,
}

struct Measured {
    tiles: Vec<Tile>,
    basis: String,
    charts: Vec<(Grouping, Chart)>,
}

impl Measured {
    fn of(review: &Review) -> Result<Self, NoRisk> {
        let backtest = Backtest::new(review, review.weights())?;
        let tile = |(figure, value): (Figure, f64)| Tile {
            help: figure.meaning(),
            ..Tile::new(&figure.label(), figure.shown(value))
        };
        let contributions = backtest.contributions();
        let groupings = tables::risk::groupings(&review.snapshot).filter(|own| !contributions.by(*own).is_empty());
        let chart = |own| (own, charts::risk::contributions(&review.snapshot, &contributions, own, BARS));
        Ok(Self {
            tiles: Portfolio::of(review).measure(Figure::RISK).into_iter().map(tile).collect(),
            basis: backtest.basis(),
            charts: groupings.map(chart).collect(),
        })
    }
}

impl RiskSection {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        self.measured.follow(scene.workers, scene.shown.review.clone(), |review, _| Some(Measured::of(review)));
        text::title(ui, "Risk against the parent");
        let Some((review, measured)) = self.measured.latest() else { return };
        let measured = match measured {
            Ok(measured) => measured,
            Err(why) => return explain_lack(ui, scene, why),
        };
        layout::tiles(ui, &measured.tiles);
        let scene = scene.stale_if(!self.measured.is_current());
        let across = ((ui.available_width() / NARROWEST_CHART) as usize).clamp(1, measured.charts.len().max(1));
        for line in measured.charts.chunks(across) {
            let spacing = ui.spacing().item_spacing;
            ui.spacing_mut().item_spacing.x = 24.0;
            ui.columns(across, |columns| {
                for (ui, (grouping, chart)) in columns.iter_mut().zip(line) {
                    ui.spacing_mut().item_spacing = spacing;
                    if let Some(Hit::Key(code)) = chart::show(ui, scene, chart, 0.0) {
                        scene.select(Subject::new(&review.snapshot, *grouping, code));
                    }
                }
            });
            ui.spacing_mut().item_spacing = spacing;
        }
        text::small(ui, &measured.basis);
    }
}

fn explain_lack(ui: &mut Ui, scene: Scene, why: &NoRisk) {
    ui.horizontal_wrapped(|ui| {
        text::muted(ui, &scene.in_words(&why.to_string()));
        offer_history(ui, scene);
    });
}

pub fn offer_history(ui: &mut Ui, scene: Scene) {
    let help = "Prices by date, in a file or a folder of dated snapshots.";
    if ui.button("Open a price history…").on_hover_text(help).clicked() {
        scene.send(Action::AskWhich(Purpose::Input(Role::Prices)));
    }
}

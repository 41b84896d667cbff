//! A figure over a range of one parameter as a curve, or of two as a heat map.

use egui::Ui;

use super::goal::{GoalSeek, Search};
use super::risk::offer_history;
use crate::analysis::figure::Figure;
use crate::analysis::risk::Backtest;
use crate::analysis::sweep::{Axis, Sweep};
use crate::app::action::Scene;
use crate::app::state::document::Work;
use crate::app::state::job::Live;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, field, layout, text};
use crate::model::{Dial, Param, Params, Unit, Value, listed};
use crate::present::chart::Scale;
use crate::present::{charts, tables};

/// About the most points of a curve, and of each side of a heat map, unless the user says otherwise.
const POINTS: [usize; 2] = [50, 13];
const MOST_POINTS: [f64; 2] = [1000.0, 40.0];

/// A range of one parameter.
#[derive(Clone)]
struct Range {
    number: Dial,
    from: f64,
    to: f64,
    points: Option<f64>,
}

impl PartialEq for Range {
    fn eq(&self, other: &Self) -> bool {
        (&self.number.key, self.from, self.to, self.points) == (&other.number.key, other.from, other.to, other.points)
    }
}

#[derive(Clone, PartialEq)]
struct Question {
    work: Work,
    ranges: Vec<Range>,
    figures: Vec<Figure>,
}

#[derive(Default)]
pub struct SweepView {
    /// The id of the methodology that the ranges are of.
    methodology: String,
    ranges: Vec<Range>,
    figure: Option<Figure>,
    sweep: Live<Question, Sweep>,
    goal: GoalSeek,
}

fn numbers(params: &Params) -> impl Iterator<Item = Dial> {
    params.declared().filter_map(Param::dial).cloned()
}

impl Range {
    fn of(number: Dial) -> Self {
        Self { from: number.slider.0, to: number.slider.1, number, points: None }
    }

    /// `shape` is 0 for a curve and 1 for a heat map. Unless a number of points is given, they fall on round values.
    fn axis(&self, shape: usize) -> Axis {
        let (number, low, high) = (self.number.clone(), self.from.min(self.to), self.from.max(self.to));
        if let Some(points) = self.points {
            return Axis::new(number, low, high, points.min(MOST_POINTS[shape]) as usize).rounded();
        }
        let round = Scale::Linear(number.unit).ticks((low, high), POINTS[shape]);
        let values = [low].into_iter().chain(round).chain([high]);
        let mut values: Vec<_> = values.map(|value| number.tidied(value)).collect();
        values.dedup();
        Axis { number, values }
    }

    /// The parameter of a limit that binds is the likeliest to be asked about.
    fn first(scene: Scene) -> Option<Self> {
        let (methodology, review) = (&scene.scenario().params, scene.review());
        let is_tight = |number: &Dial| {
            number.unit == Unit::Percent
                && review.binding.contains(&number.key)
                && review.limits.iter().any(|own| own.key == number.key)
        };
        numbers(methodology)
            .min_by_key(|number| (!is_tight(number), !review.binding.contains(&number.key)))
            .map(Self::of)
    }
}

/// The work with the swept parameters at their defaults, so that adopting a point does not run the sweep again.
fn apart_from(work: &Work, ranges: &[Range]) -> Work {
    let mut work = Work { scenario: work.scenario.without_comparisons(), inputs: work.inputs.clone() };
    ranges.iter().for_each(|range| work.scenario.params.put(&range.number.key, Value::Number(range.number.default)));
    work
}

impl SweepView {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let (params, inputs) = (&scene.scenario().params, &scene.work.inputs);
        // A step of the user's own may have been removed.
        let is_gone = |range: &Range| params.param(&range.number.key).is_err();
        if self.methodology != params.id() || self.ranges.is_empty() || self.ranges.iter().any(is_gone) {
            self.methodology = params.id().into();
            (self.ranges, self.sweep) = (Range::first(scene).into_iter().collect(), Live::default());
        }
        if self.ranges.is_empty() {
            return layout::empty(ui, "There is nothing to sweep", "This methodology has no number to vary.", |_| {});
        }
        let usual = match (&inputs.prices, &inputs.current) {
            (Some(_), _) => Figure::TrackingError,
            (_, Some(_)) => Figure::Turnover,
            _ => Figure::EffectiveNames,
        };
        let mut figure = self.figure.clone().unwrap_or(usual);
        layout::page(ui, |ui| {
            egui::Grid::new("sweep").min_col_width(0.0).show(ui, |ui| self.controls(ui, scene, &mut figure));
            self.follow(scene, &figure);
            self.result(ui, scene, &figure);
        });
    }

    pub fn rest(&mut self) {
        self.sweep.rest();
    }

    fn controls(&mut self, ui: &mut Ui, scene: Scene, figure: &mut Figure) {
        text::muted(ui, "Show");
        let figures = || Figure::all(&scene.review().snapshot).into_iter().map(|own| (own.clone(), own.label()));
        if let Some(chosen) = controls::combo(ui, "Figure", &figure.label(), 250.0, figures) {
            (self.figure, *figure) = (Some(chosen.clone()), chosen);
        }
        ui.horizontal(|ui| layout::progress_of(ui, "Sweeping", &mut self.sweep));
        ui.end_row();
        for axis in 0..2 {
            text::muted(ui, ["Against", "And"][axis]);
            self.choose_parameter(ui, scene, axis);
            let shape = self.ranges.len().saturating_sub(1);
            if let Some(range) = self.ranges.get_mut(axis) {
                ui.horizontal(|ui| edit_range(ui, scene, range, axis, shape));
            }
            ui.end_row();
        }
    }

    fn choose_parameter(&mut self, ui: &mut Ui, scene: Scene, axis: usize) {
        const NONE: &str = "No second parameter";
        let methodology = &scene.scenario().params;
        let label = |number: &Dial| methodology.full_label(&number.key);
        let shown = self.ranges.get(axis).map_or(NONE.into(), |range| label(&range.number));
        let taken = self.ranges.get(1 - axis).map(|range| range.number.key.clone());
        let free = numbers(methodology).filter(|number| Some(&number.key) != taken.as_ref());
        let options = || {
            (axis == 1).then(|| (None, NONE.into())).into_iter().chain(free.map(|own| (Some(own.clone()), label(&own))))
        };
        if let Some(chosen) =
            controls::combo(ui, ["Parameter to sweep", "Second parameter"][axis], &shown, 250.0, options)
        {
            self.ranges.splice(axis.min(self.ranges.len())..self.ranges.len().min(axis + 1), chosen.map(Range::of));
        }
    }

    fn follow(&mut self, scene: Scene, figure: &Figure) {
        // The usual figures come with every sweep, so that choosing among them is instant.
        let mut figures: Vec<_> = Figure::usual(&scene.review().context).collect();
        figures.extend(Some(figure.clone()).filter(|own| !figures.contains(own)));
        let question = Question { work: apart_from(scene.work, &self.ranges), ranges: self.ranges.clone(), figures };
        self.sweep.follow(scene.workers, question, |Question { work, ranges, figures }, progress| {
            let axes = ranges.iter().map(|range| range.axis(ranges.len() - 1)).collect();
            let (snapshot, context) = work.snapshot_and_context(progress);
            Sweep::run(&snapshot, &work.scenario.params, &context, axes, figures.clone()).ok()
        });
    }

    fn result(&mut self, ui: &mut Ui, scene: Scene, figure: &Figure) {
        let Some((_, sweep)) = self.sweep.latest() else { return };
        let (own_scene, params) = (scene.stale_if(!self.sweep.is_current()), &scene.scenario().params);
        let Some(index) = sweep.figures.iter().position(|own| own == figure) else { return };
        let mut adopted = None;
        ui.scope(|ui| {
            layout::dim_if_behind(ui, &self.sweep);
            if sweep.points.iter().all(|point| point.figure(index).is_nan()) {
                return explain_lack(ui, scene, sweep, figure);
            }
            let Some(chart) = charts::sweep::chart(sweep, index, params) else { return };
            adopted = chart::show(ui, own_scene, &chart, 250.0).and_then(|hit| match hit {
                Hit::Key(point) => Some(point),
                Hit::At(x) => {
                    (0..sweep.points.len()).min_by_key(|&own| (sweep.points[own].values[0] - x).abs().to_bits())
                }
            });
            text::small(ui, "Click a point or a row to adopt its values.");
        });
        layout::gap(ui);
        let search = Search {
            work: apart_from(scene.work, &self.ranges[..1]),
            key: self.ranges[0].number.key.clone(),
            ends: (self.ranges[0].from, self.ranges[0].to),
            figure: figure.clone(),
        };
        self.goal.show(ui, scene, search, sweep.points.iter().map(|point| point.figure(index)));
        layout::gap(ui);
        let params = &scene.scenario().params;
        let mut table = tables::comparison::sweep(sweep, |why| crate::app::wording::for_the_window(why, params));
        // The figure on show comes straight after the values and the status.
        table.columns[sweep.axes.len() + 1..][..=index].rotate_right(1);
        adopted = Listing::new(&table)
            .down_the_page(ui, 10)
            .version((self.sweep.serial(), index))
            .show(ui, own_scene)
            .or(adopted);
        if let Some(point) = adopted.and_then(|own| sweep.points.get(own)) {
            let values = sweep.axes.iter().zip(&point.values);
            values.clone().for_each(|(axis, value)| scene.set(&axis.number.key, Value::Number(Some(*value))));
            let told = values.map(|(axis, value)| {
                format!("\"{}\" at {}", params.full_label(&axis.number.key), axis.number.unit.show(*value))
            });
            scene.inform(format!("Adopted {}.", listed(told, 2)));
        }
    }
}

fn explain_lack(ui: &mut Ui, scene: Scene, sweep: &Sweep, figure: &Figure) {
    let review = scene.review();
    let no_risk = Figure::RISK.contains(figure).then(|| Backtest::new(review, review.weights()).err()).flatten();
    let no_index = sweep.points.iter().map(|point| point.reading.clone().err()).collect::<Option<Vec<_>>>();
    let why = no_index.and_then(|reasons| reasons.into_iter().next()).or(no_risk.as_ref().map(ToString::to_string));
    let why = why.as_deref().unwrap_or("This figure does not apply here. Turnover, for one, needs a current index.");
    layout::empty(ui, "There is nothing to plot", &scene.in_words(why), |ui| {
        no_risk.iter().for_each(|_| offer_history(ui, scene))
    });
}

/// `shape` is 0 for a curve and 1 for a heat map.
fn edit_range(ui: &mut Ui, scene: Scene, range: &mut Range, axis: usize, shape: usize) {
    let name = |what: &str| format!("{}{what}", ["Sweep ", "Second sweep "][axis]);
    for (what, end) in [("from", &mut range.from), ("to", &mut range.to)] {
        text::muted(ui, what);
        field::quantity(ui, scene, &name(what), range.number.unit, range.number.range, end);
    }
    let mut points = range.axis(shape).values.len() as f64;
    if field::quantity(ui, scene, &name("points"), Unit::Count, (2.0, MOST_POINTS[shape]), &mut points) {
        range.points = Some(points);
    }
    text::muted(ui, "points");
}

//! Corporate events, from a file or entered by hand, applied to the index on show.

use egui::Ui;
use jiff::civil::Date;

use crate::analysis::events::{Entry, Treatment};
use crate::analysis::explain::Subject;
use crate::app::action::{Action, Notice, Scene};
use crate::app::state::job::{Live, Same};
use crate::app::state::loading::Purpose;
use crate::app::state::output::Output;
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, field, layout, text};
use crate::export::weights::WeightsFile;
use crate::model::{CurrentIndex, Event, EventKind, Grouping, Review, Unit, capitalised};
use crate::present::palette::Ink;
use crate::present::tables::over_time;

const SENTENCES_SHOWN: usize = 30;

/// The index after the events, and what each did.
type Applied = (CurrentIndex, Vec<Entry>);

#[derive(Default)]
pub struct Events {
    form: Form,
    applied: Live<(Same<Review>, Vec<Event>), Applied>,
}

#[derive(Default)]
struct Form {
    date: Option<Date>,
    kind: Option<EventKind>,
    id: String,
    other_id: String,
    share: String,
}

impl Events {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        layout::band(ui, Ink::Panel, |ui| self.form.show(ui, scene));
        let events = &scene.scenario().events;
        if events.is_empty() {
            let advice =
                "Add one above, or open a file. Each is applied to the index on show, as its methodology says.";
            return layout::empty(ui, "There are no events yet", advice, |ui| {
                super::open_button(ui, scene, "Open an events file…", Purpose::Events)
            });
        }
        self.applied.follow(scene.workers, (scene.shown.review.clone(), events.clone()), |(review, events), _| {
            Some(Treatment::of(&review.params).apply(&review.to_current(), events, Some(&review.snapshot), None))
        });
        let Some((_, (index, log))) = self.applied.latest() else { return };
        let scene = scene.stale_if(!self.applied.is_current());
        ui.horizontal_wrapped(|ui| {
            super::open_button(ui, scene, "Open an events file…", Purpose::Events);
            if ui.add_enabled(!scene.is_stale, egui::Button::new("Export the weights after them…")).clicked() {
                let weights = WeightsFile::of_index(index, scene.preferences.weights_format);
                weights.warnings.iter().for_each(|warning| scene.send(Action::Tell(Notice::Problem(warning.clone()))));
                scene.send(Action::AskWhere(Output::Csv("weights after events".into(), weights.bytes())));
            }
            if ui.button("Remove all").clicked() {
                scene.edit(|scenario| scenario.events.clear());
            }
        });
        let is_told = |(place, entry): &(usize, &Entry)| *place < SENTENCES_SHOWN || entry.is_problem;
        for (place, entry) in log.iter().enumerate().filter(is_told).take(4 * SENTENCES_SHOWN) {
            ui.push_id(place, |ui| tell(ui, scene, entry));
        }
        layout::gap(ui);
        Listing::new(&over_time::events(log)).at_most(12).version(self.applied.serial()).show(ui, scene);
    }
}

fn tell(ui: &mut Ui, scene: Scene, entry: &Entry) {
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(ui.available_width() - 34.0);
            text::signed(
                ui,
                if entry.is_problem { text::WARNING } else { text::BULLET },
                &format!("{}: {}", entry.date, entry.sentence),
            );
        });
        let is_removed = |event: &Event| {
            controls::icon(ui, "×", &format!("Remove the {} of {}", event.kind.name(), event.id)).clicked()
        };
        if let Some(event) = entry.event.clone().filter(is_removed) {
            scene.edit(move |own| {
                _ = own.events.iter().position(|own| *own == event).map(|place| own.events.remove(place))
            });
        }
    });
}

impl Form {
    fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let after_review = scene.review().context.date.tomorrow().unwrap_or(Date::MAX);
        let (date, kind) = (self.date.unwrap_or(after_review), self.kind.unwrap_or(EventKind::Deletion));
        ui.horizontal_wrapped(|ui| {
            let mut is_entered = false;
            self.date = field::date(ui, scene, "Date of the event", date).unwrap_or(self.date);
            let kinds = || EventKind::ALL.map(|kind| (kind, capitalised(kind.name())));
            self.kind = controls::combo(ui, "Kind of event", &capitalised(kind.name()), 110.0, kinds).or(self.kind);
            is_entered |=
                field::is_entered(&field::text(ui, "Security of the event", "Id or whole name", &mut self.id, 130.0));
            if let Some(role) = kind.other_role() {
                is_entered |=
                    field::is_entered(&field::text(ui, "Other party", &capitalised(role), &mut self.other_id, 160.0));
            }
            if kind.share_role().is_some() {
                is_entered |= field::is_entered(&field::text(ui, "Share", "Share", &mut self.share, 56.0));
            }
            if controls::primary(ui, "Add event").clicked() || is_entered {
                self.add(scene, date, kind);
            }
        });
        kind.share_role().into_iter().for_each(|role| _ = text::small(ui, &format!("The share is {role}.")));
    }

    fn add(&mut self, scene: Scene, date: Date, kind: EventKind) {
        let id_of = |text: &str| {
            let found =
                Subject::find(&scene.review().snapshot, text.trim()).filter(|own| own.grouping == Grouping::Security);
            found.map_or_else(|| text.trim().into(), |subject| subject.label)
        };
        let other_id = match kind {
            EventKind::Change => self.other_id.trim().into(),
            _ => kind.other_role().map(|_| id_of(&self.other_id)).unwrap_or_default(),
        };
        let share = kind.share_role().and_then(|_| Unit::parse(&field::as_meant(&self.share, Unit::Plain)));
        let event = Event { date, kind, id: id_of(&self.id), other_id, share };
        match event.fault() {
            Some((_, why)) => scene.complain(capitalised(&why)),
            None => {
                scene.edit(|scenario| scenario.events.push(event));
                *self = Self { date: self.date, kind: self.kind, ..Self::default() };
            }
        }
    }
}

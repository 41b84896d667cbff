//! Makes a data what-if.

use egui::Ui;

use crate::analysis::explain::Subject;
use crate::analysis::what_if::{self, Edit, Target, WhatIf};
use crate::app::action::Scene;
use crate::app::widgets::{controls, field, layout, text};
use crate::model::{Field, Grouping, Market, Snapshot, Unit, trimmed};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Shock,
    Exclude,
    Reclassify,
    Override,
}

pub struct WhatIfDialog {
    kind: Kind,
    grouping: Grouping,
    who: String,
    shock: String,
    market: Market,
    column: String,
    value: String,
    /// Further edits that go with the one on show.
    also: Vec<Edit>,
    fault: Option<String>,
}

impl WhatIfDialog {
    pub fn about(subject: Option<&Subject>) -> Self {
        let subject = subject.filter(|own| Target::of((*own).clone()).is_some());
        Self {
            kind: Kind::Shock,
            grouping: subject.map_or(Grouping::Country, |own| own.grouping),
            who: subject.map(|own| own.label.clone()).unwrap_or_default(),
            shock: "-20%".into(),
            market: Market::Emerging,
            column: Field::FloatMcap.key().into(),
            value: String::new(),
            also: Vec::new(),
            fault: None,
        }
    }

    /// Opens on the first edit, such as the change that an explanation names.
    pub fn of(edits: Vec<Edit>) -> Self {
        let mut edits = edits.into_iter();
        let dialog = match edits.next() {
            Some(Edit::Shock { target, by }) => {
                Self { shock: format!("{}%", trimmed(by * 100.0, 5)), ..Self::about(Some(&target.subject())) }
            }
            Some(Edit::Override { id, column, value }) => {
                Self { kind: Kind::Override, column, value, ..Self::about(Some(&Subject::security(&id))) }
            }
            _ => Self::about(None),
        };
        Self { also: edits.collect(), ..dialog }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let snapshot = &scene.work.inputs.snapshot;
        text::heading(ui, "Add a data what-if");
        let kinds = [
            (Kind::Shock, "Shock market value"),
            (Kind::Exclude, "Exclude"),
            (Kind::Reclassify, "Reclassify a country"),
            (Kind::Override, "Override a cell"),
        ];
        ui.horizontal(|ui| controls::segmented(ui, &mut self.kind, kinds));
        egui::Grid::new("what-if").spacing([12.0, 8.0]).min_col_width(60.0).show(ui, |ui| {
            self.subject(ui, snapshot);
            self.change(ui, snapshot);
        });
        if self.kind == Kind::Reclassify {
            text::small(ui, "This changes the market column. A book with its own list of countries follows that list.");
        }
        self.also.retain(|edit| {
            let told = format!("And: {}", edit.describe());
            let remove = |ui: &mut Ui| controls::icon(ui, "×", &format!("Leave out: {}", edit.describe())).clicked();
            !layout::row(ui, |ui| text::muted(ui, &told), remove).1
        });
        self.fault.iter().for_each(|fault| text::signed(ui, text::FAILED, fault));
        let note = |ui: &mut Ui| _ = text::small(ui, "The file itself is never changed.");
        // A text field gives up the focus on Enter; a button keeps it, and takes the key for itself.
        let is_entered =
            ui.input(|input| input.key_pressed(egui::Key::Enter)) && ui.memory(|own| own.focused().is_none());
        let is_ready = !self.who.trim().is_empty();
        if super::buttons::buttons(ui, "Add", is_ready, note) || is_entered && is_ready {
            let edits = self.edit(snapshot).map(|edit| [&[edit], &self.also[..]].concat());
            match edits.and_then(|edits| what_if::made(snapshot, &edits).map(|_| edits)) {
                Ok(edits) => {
                    let added = edits.into_iter().map(|edit| WhatIf { enabled: true, edit });
                    scene.edit(|scenario| scenario.what_ifs.extend(added));
                    ui.close();
                }
                Err(why) => self.fault = Some(format!("It cannot be made: {why}.")),
            }
        }
    }

    fn subject(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        let before = self.grouping;
        match self.kind {
            Kind::Reclassify => self.grouping = Grouping::Country,
            Kind::Override => self.grouping = Grouping::Security,
            Kind::Shock | Kind::Exclude => {
                text::muted(ui, "Of a");
                let groupings =
                    [(Grouping::Security, "Security"), (Grouping::Country, "Country"), (Grouping::Sector, "Sector")];
                ui.horizontal(|ui| controls::segmented(ui, &mut self.grouping, groupings));
                ui.end_row();
            }
        }
        if self.grouping != before {
            self.who.clear();
        }
        text::muted(ui, "Which");
        if self.grouping == Grouping::Security {
            field::text(ui, "Which security", "Its id or its whole name", &mut self.who, 260.0);
        } else {
            let names = || snapshot.labels(self.grouping).names.iter().map(|name| (name.to_string(), name));
            let shown = if self.who.is_empty() { "Choose" } else { &self.who };
            if let Some(name) = controls::combo(ui, "Which group", shown, 268.0, names) {
                self.who = name;
            }
        }
        ui.end_row();
    }

    fn change(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        match self.kind {
            Kind::Exclude => {}
            Kind::Shock => {
                text::muted(ui, "By");
                field::text(ui, "Size of the shock", "-20%", &mut self.shock, 80.0);
            }
            Kind::Reclassify => {
                text::muted(ui, "As");
                let markets =
                    [(Market::Frontier, "Frontier"), (Market::Emerging, "Emerging"), (Market::Developed, "Developed")];
                ui.horizontal(|ui| controls::segmented(ui, &mut self.market, markets));
            }
            Kind::Override => {
                text::muted(ui, "Column");
                let names =
                    std::iter::once(Field::FloatMcap.key()).chain(snapshot.columns().iter().map(|own| &*own.name));
                if let Some(name) = controls::combo(ui, "Column to override", label(&self.column), 268.0, || {
                    names.map(|name| (name, label(name)))
                }) {
                    self.column = name.into();
                }
                ui.end_row();
                text::muted(ui, "Value");
                field::text(ui, "New value", "Such as 12%, 1.5bn or yes", &mut self.value, 260.0);
            }
        }
    }

    fn edit(&self, snapshot: &Snapshot) -> Result<Edit, String> {
        let named = Subject { grouping: self.grouping, label: self.who.trim().into() };
        let subject =
            Subject::find(snapshot, &named.label).filter(|own| own.grouping == self.grouping).unwrap_or(named);
        let label = subject.label.clone();
        let target = Target::of(subject).ok_or("choose a security, a country or a sector")?;
        Ok(match self.kind {
            Kind::Shock => {
                let by = Unit::parse(&field::as_meant(&self.shock, Unit::Percent));
                Edit::Shock { target, by: by.ok_or("the shock must be a number, such as -20%")? }
            }
            Kind::Exclude => Edit::Exclude { target },
            Kind::Reclassify => Edit::Reclassify { country: label, market: self.market },
            Kind::Override => {
                Edit::Override { id: label, column: self.column.clone(), value: self.value.trim().into() }
            }
        })
    }
}

fn label(column: &str) -> &str {
    Field::from_key(column).map_or(column, |field| field.label())
}

//! The open files: how each was read, and the means to correct that.

mod columns;
mod needs;
mod share_classes;

use egui::{ScrollArea, Ui};

use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::loading::{Refused, Request};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, layout, text};
use crate::app::wording::without_flags;
use crate::import::{Preview, Problem, ReadOptions, Source};
use crate::model::{Unit, capitalised, counted};
use crate::present::drawing::shortened;
use crate::present::palette::Ink;
use crate::present::table::Table;
use crate::scenario::{Data, Role, Scenario};

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Columns,
    Preview,
    Needs,
    ShareClasses,
}

const TABS: [(Tab, (&str, &str)); 4] = [
    (Tab::Columns, ("Columns", "What each column is read as, and filters on the rows.")),
    (Tab::Preview, ("Preview", "The top of the table, as the file has it.")),
    (Tab::Needs, ("What is lacking", "The columns that each methodology still needs.")),
    (Tab::ShareClasses, ("Share classes", "Securities that look like one issuer.")),
];
const NOTES_SHOWN: usize = 50;

#[derive(Default)]
pub struct DataView {
    pub refused: Option<Refused>,
    /// A place among the scenario's sources.
    chosen: usize,
    tab: Tab,
    columns: columns::Columns,
    share_classes: share_classes::Suggestions,
}

/// One input of a scenario, whether that is the open one or one that could not be read.
#[derive(Clone, Copy)]
struct Input<'a> {
    refused: Option<&'a Refused>,
    place: usize,
    role: Role,
    source: &'a Source,
    preview: Option<&'a Preview>,
}

impl Input<'_> {
    /// Reads the file again, with changed options.
    fn reread(&self, scene: Scene, change: impl FnOnce(&mut ReadOptions)) {
        self.correct(scene, |data| {
            if let Some(source) = data.sources_mut().nth(self.place) {
                change(&mut source.options);
            }
        });
    }

    fn correct(&self, scene: Scene, change: impl FnOnce(&mut Data)) {
        let open = scene.scenario().clone();
        let (mut scenario, request) = match self.refused.cloned() {
            None => (open, Request::AsGiven),
            Some(Refused { scenario, scenario_file: Some(path), .. }) => (scenario, Request::Corrected(path)),
            Some(Refused { scenario: Scenario { data, date, skip_missing, .. }, .. }) => {
                (Scenario { data, date, skip_missing, ..open }, Request::AsGiven)
            }
        };
        change(&mut scenario.data);
        scene.send(Action::Adopt(Box::new(scenario), request));
    }
}

impl DataView {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        ui.add_space(4.0);
        if let Some(refused) = &self.refused {
            return layout::page(ui, |ui| show_refused(ui, scene, refused, &mut self.columns));
        }
        let (scenario, reports) = (scene.scenario(), &scene.work.inputs.reports);
        self.chosen = self.chosen.min(reports.len() - 1);
        ui.horizontal_wrapped(|ui| self.files(ui, scene));
        let Some(((role, source), report)) = scenario.data.sources().zip(reports).nth(self.chosen) else { return };
        let input = Input { refused: None, place: self.chosen, role, source, preview: Some(&report.preview) };
        describe(ui, scene, input, &report.preview);
        self.tab = controls::tabs(ui, self.tab, TABS).unwrap_or(self.tab);
        match self.tab {
            Tab::Columns => layout::page(ui, |ui| {
                needs::offer_mapping(ui, scene);
                problems(ui, &report.notes, text::BULLET);
                self.columns.show(ui, scene, input);
            }),
            Tab::Preview => _ = Listing::new(&preview_table(&report.preview)).show(ui, scene),
            Tab::Needs => layout::page(ui, |ui| needs::show(ui, scene)),
            Tab::ShareClasses => self.share_classes.show(ui, scene),
        }
    }

    fn files(&mut self, ui: &mut Ui, scene: Scene) {
        let label = |(role, source): (Role, &Source)| format!("{}: {}", role.label(), shortened(&source.name(), 190.0));
        controls::segmented(ui, &mut self.chosen, scene.scenario().data.sources().map(label).enumerate());
        ui.menu_button("Add…", |ui| {
            [Role::Current, Role::Join, Role::Indicators]
                .map(|role| controls::command(ui, scene, Command::OpenAs(role)))
        });
    }
}

fn describe(ui: &mut Ui, scene: Scene, input: Input, preview: &Preview) {
    let snapshot = &scene.work.inputs.snapshot;
    let own = |fact: Option<String>| fact.filter(|_| input.role == Role::Snapshot);
    let facts = [
        own(snapshot.title().map(String::from)),
        own(snapshot.as_of().map(|date| format!("as of {date}"))),
        Some(
            counted(preview.row_count, "row")
                + &preview
                    .header_line
                    .map_or(" with no header".into(), |line| format!(" under a header on line {line}")),
        ),
        preview.sheet.as_ref().map(|sheet| format!("sheet \"{sheet}\"")),
        Some(preview.format.clone()),
    ];
    layout::row(
        ui,
        |ui| text::muted(ui, &facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")),
        |ui| {
            if input.role != Role::Snapshot && ui.button("Remove").clicked() {
                let (source, role) = (input.source.clone(), input.role);
                scene.edit(move |scenario| scenario.data.remove(&source, role));
            }
            if input.source.path().is_some() {
                controls::command(ui, scene, Command::Reload);
            }
        },
    );
}

fn show_refused(ui: &mut Ui, scene: Scene, refused: &Refused, columns: &mut columns::Columns) {
    let Refused { scenario, error, .. } = refused;
    let mut sources: Vec<_> = scenario.data.sources().enumerate().collect();
    // Two inputs may share a name, and the fault is likelier in the one that the open scenario does not have.
    sources.sort_by_key(|(_, own)| scene.scenario().data.sources().any(|open| open == *own));
    let faulty = sources.into_iter().find(|(_, (_, source))| source.name() == error.file);
    let preview = error.preview.as_deref();
    let input = faulty.map(|(place, (role, source))| Input { refused: Some(refused), place, role, source, preview });
    layout::band(ui, Ink::Limit, |ui| {
        text::title(ui, &format!("{} cannot be read", error.file));
        ScrollArea::vertical()
            .max_height(130.0)
            .min_scrolled_height(130.0)
            .show(ui, |ui| problems(ui, &error.problems, text::FAILED));
        ui.horizontal_wrapped(|ui| {
            if let Some(input) = input.filter(|own| own.role != Role::Snapshot)
                && ui.button("Go on without it").clicked()
            {
                input.correct(scene, |data| data.remove(input.source, input.role));
            }
            if ui.button("Go back").clicked() {
                scene.send(Action::DropRefused);
            }
            text::muted(ui, "What you had open is as it was.");
        });
    });
    input.into_iter().for_each(|input| columns.show(ui, scene, input));
    if let Some(preview) = &error.preview {
        layout::gap(ui);
        Listing::new(&preview_table(preview)).at_most(12).show(ui, scene);
    }
}

fn problems(ui: &mut Ui, problems: &[Problem], sign: (Ink, &str)) {
    for problem in problems.iter().take(NOTES_SHOWN) {
        let told = without_flags(&problem.in_file(""));
        let told = told.trim_start_matches([',', ':', ' ']);
        text::signed(ui, sign, &capitalised(told));
    }
    if problems.len() > NOTES_SHOWN {
        text::muted(ui, &format!("And {} more.", problems.len() - NOTES_SHOWN));
    }
}

fn preview_table(preview: &Preview) -> Table<'_> {
    Table::of(format!("The first {}", counted(preview.rows.len(), "row")), &preview.rows)
        .number("line", Unit::Count, |(line, _)| *line as f64)
        .each(preview.headers.iter().enumerate(), |table, (column, header)| {
            table.text(header, move |(_, cells)| cells.get(column).cloned().unwrap_or_default()).labelled(header)
        })
        .done()
}

//! The open files: how each was read, and the means to correct that.

mod columns;
mod input;
mod needs;
mod picker;
pub mod share_classes;

use egui::{ScrollArea, Ui};
use input::Input;

use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::loading::Refused;
use crate::app::widgets::{controls, layout, text};
use crate::app::wording::without_flags;
use crate::import::{Answer, Decimal, Preview, Problem, Source};
use crate::model::{capitalised, counted};
use crate::present::drawing::shortened;
use crate::present::palette::Ink;
use crate::scenario::Role;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Columns,
    Needs,
    ShareClasses,
}

const TABS: [(Tab, (&str, &str)); 3] = [
    (Tab::Columns, ("Columns", "The first rows, what each column is read as, and filters.")),
    (Tab::Needs, ("What is lacking", "The columns that each methodology still needs.")),
    (Tab::ShareClasses, ("Share classes", "Securities that look like one issuer.")),
];
const NOTES_SHOWN: usize = 50;
const NOTES_HEIGHT: f32 = 130.0;
/// More answers than this go in a list.
const MOST_BUTTONS: usize = 6;

#[derive(Default)]
pub struct DataView {
    pub refused: Option<Refused>,
    /// A place among the scenario's sources.
    chosen: usize,
    tab: Tab,
    columns: columns::Columns,
    share_classes: share_classes::Suggestions,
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
        if share_classes::were_asked_for(ui) {
            self.tab = Tab::ShareClasses;
        }
        self.tab = controls::tabs(ui, self.tab, TABS).unwrap_or(self.tab);
        match self.tab {
            Tab::Columns => layout::page(ui, |ui| {
                needs::offer_mapping(ui, scene);
                problems(ui, scene, Some(input), &report.notes, text::BULLET);
                self.columns.show(ui, scene, input);
            }),
            Tab::Needs => layout::page(ui, |ui| needs::show(ui, scene)),
            Tab::ShareClasses => self.share_classes.show(ui, scene),
        }
    }

    fn files(&mut self, ui: &mut Ui, scene: Scene) {
        let label = |(role, source): (Role, &Source)| format!("{}: {}", role.label(), shortened(&source.name(), 190.0));
        controls::segmented(ui, &mut self.chosen, scene.scenario().data.sources().map(label).enumerate());
        ui.menu_button("Add…", |ui| {
            [Role::Current, Role::Join, Role::Indicators, Role::Prices]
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
        |ui| {
            text::muted(
                ui,
                &facts.into_iter().flatten().filter(|_| !preview.headers.is_empty()).collect::<Vec<_>>().join(" · "),
            )
        },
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
    let is_question = error.problems.iter().all(|problem| !problem.answers.is_empty());
    layout::band(ui, if is_question { Ink::Focus } else { Ink::Limit }, |ui| {
        text::title(ui, &format!("{} {}", error.file, if is_question { "needs an answer" } else { "cannot be read" }));
        problems(ui, scene, input, &error.problems, if is_question { text::WARNING } else { text::FAILED });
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
}

fn problems(ui: &mut Ui, scene: Scene, input: Option<Input>, problems: &[Problem], sign: (Ink, &str)) {
    let area = ScrollArea::vertical().id_salt("problems").max_height(NOTES_HEIGHT).min_scrolled_height(NOTES_HEIGHT);
    area.auto_shrink([false, true]).show(ui, |ui| {
        for (place, problem) in problems.iter().enumerate().take(NOTES_SHOWN) {
            let told = without_flags(&problem.placed_in(""));
            text::signed(ui, sign, &capitalised(told.trim_start_matches([',', ':', ' '])));
            if let Some(input) = input.filter(|_| !problem.answers.is_empty())
                && let Some(answer) = ui.push_id(place, |ui| choose_answer(ui, &problem.answers)).inner
            {
                input.reread(scene, |options| answer.clone().apply(options));
            }
        }
        if problems.len() > NOTES_SHOWN {
            text::muted(ui, &format!("And {} more.", problems.len() - NOTES_SHOWN));
        }
    });
}

fn choose_answer<'a>(ui: &mut Ui, answers: &'a [Answer]) -> Option<&'a Answer> {
    let label = |answer: &Answer| match answer {
        Answer::Map(field, header) => format!("{} is the {}", shortened(header, 200.0), field.label().to_lowercase()),
        Answer::Keep(filter) => format!("Keep {}", shortened(&filter.to_string(), 260.0)),
        Answer::LeaveOut(_) => "Leave out".into(),
        Answer::Decimal(Decimal::Point) => "Decimal point".into(),
        Answer::Decimal(Decimal::Comma) => "Decimal comma".into(),
    };
    if answers.len() > MOST_BUTTONS {
        return controls::combo(ui, "Answer", "Choose…", 260.0, || {
            answers.iter().map(|answer| (answer, label(answer)))
        });
    }
    ui.horizontal_wrapped(|ui| answers.iter().filter(|answer| ui.button(label(answer)).clicked()).last()).inner
}

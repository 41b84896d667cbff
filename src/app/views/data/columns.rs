//! How a file is read: the conventions of its cells, filters on its rows, and its columns.

use egui::Ui;

use super::input::Input;
use super::picker;
use crate::app::action::Scene;
use crate::app::widgets::{controls, field, layout, text};
use crate::import::{DateOrder, Decimal, Filter, ReadOptions};
use crate::present::drawing::shortened;

const ENCODINGS: [&str; 8] =
    ["windows-1252", "windows-1250", "windows-1251", "windows-1254", "shift_jis", "gbk", "big5", "euc-kr"];

#[derive(Default)]
pub struct Columns {
    new_filter: String,
}

impl Columns {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: Scene, input: Input) {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| conventions(ui, scene, input));
        if input.lists_securities() {
            ui.horizontal_wrapped(|ui| self.filters(ui, scene, input));
        }
        layout::gap(ui);
        input
            .preview
            .into_iter()
            .filter(|preview| !preview.headers.is_empty())
            .for_each(|preview| picker::show(ui, scene, input, preview));
    }

    fn filters(&mut self, ui: &mut Ui, scene: Scene, input: Input) {
        text::muted(ui, "Keep rows where");
        for filter in &input.source.options.filters {
            let button = egui::Button::new(format!("{}  ×", shortened(&filter.to_string(), 300.0))).selected(true);
            if ui
                .add(button)
                .accessible_name(format!("Remove the filter {filter}"))
                .on_hover_text(shortened(&filter.to_string(), 4000.0))
                .clicked()
            {
                input.reread(scene, |options| options.filters.retain(|own| own != filter));
            }
        }
        let typed = field::text(ui, "New filter", "Country=Brazil|Chile or Price>5", &mut self.new_filter, 230.0);
        if ui.button("Add filter").clicked() || field::is_entered(&typed) {
            match self.new_filter.parse::<Filter>() {
                Ok(filter) => {
                    self.new_filter.clear();
                    input.reread(scene, |options| options.filters.push(filter));
                }
                Err(why) => scene.complain(format!("{why}.")),
            }
        }
    }
}

/// A choice that is guessed unless the user makes it. Returns a new one.
fn optional<T: PartialEq>(ui: &mut Ui, name: &str, now: Option<T>, options: Vec<(T, &str)>) -> Option<Option<T>> {
    let label = |option: &str| format!("{name}: {option}");
    let shown =
        label(options.iter().find(|(own, _)| Some(own) == now.as_ref()).map_or("as detected", |(_, label)| label));
    let options =
        || [(None, "as detected")].into_iter().chain(options.into_iter().map(|(own, text)| (Some(own), text)));
    controls::combo(ui, name, &shown, 186.0, || options().map(|(own, text)| (own, label(text))))
}

fn conventions(ui: &mut Ui, scene: Scene, input: Input) {
    let options = &input.source.options;
    let sheets = input.preview.map_or(&[][..], |preview| &preview.sheets);
    if sheets.len() > 1 {
        let offered = sheets.iter().map(|sheet| (sheet.clone(), sheet.as_str())).collect();
        if let Some(sheet) = optional(ui, "Sheet", options.sheet.clone(), offered) {
            input.reread(scene, |options| options.sheet = sheet);
        }
    }
    if let Some(decimal) =
        optional(ui, "Decimals", options.decimal, vec![(Decimal::Point, "1,234.5"), (Decimal::Comma, "1.234,5")])
    {
        input.reread(scene, |options| options.decimal = decimal);
    }
    let orders = vec![(DateOrder::DayFirst, "day first"), (DateOrder::MonthFirst, "month first")];
    if let Some(dates) = optional(ui, "Dates", options.dates, orders) {
        input.reread(scene, |options| options.dates = dates);
    }
    if sheets.is_empty()
        && let Some(encoding) =
            optional(ui, "Encoding", options.encoding.as_deref(), ENCODINGS.map(|own| (own, own)).into())
    {
        input.reread(scene, |options| options.encoding = encoding.map(String::from));
    }
    if *options != ReadOptions::default() && ui.button("↺ Undo my corrections").clicked() {
        input.reread(scene, |options| *options = ReadOptions::default());
    }
}

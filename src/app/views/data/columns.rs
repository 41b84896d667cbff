//! What each column of a file is read as, the conventions of its cells, and filters on its rows.

use egui::{Grid, Label, Ui};

use super::Input;
use crate::app::action::Scene;
use crate::app::widgets::{controls, field, layout, text};
use crate::import::{DateOrder, Decimal, Filter, Preview, ReadOptions, Scale};
use crate::model::{Field, FieldKind};
use crate::present::drawing::shortened;
use crate::scenario::Role;

const KEPT: &str = "(kept as it is)";
const ENCODINGS: [&str; 7] =
    ["windows-1252", "windows-1250", "windows-1251", "windows-1254", "shift_jis", "gbk", "big5"];

#[derive(Default)]
pub struct Columns {
    new_filter: String,
}

impl Columns {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: Scene, input: Input) {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| conventions(ui, scene, input));
        if input.role == Role::Indicators {
            return;
        }
        ui.horizontal_wrapped(|ui| self.filters(ui, scene, input));
        layout::gap(ui);
        input.preview.into_iter().for_each(|preview| mapping(ui, scene, input, preview));
    }

    fn filters(&mut self, ui: &mut Ui, scene: Scene, input: Input) {
        text::muted(ui, "Keep rows where");
        for filter in &input.source.options.filters {
            let button = egui::Button::new(format!("{filter}  ×")).selected(true);
            if ui.add(button).accessible_name(format!("Remove the filter {filter}")).clicked() {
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

fn mapping(ui: &mut Ui, scene: Scene, input: Input, preview: &Preview) {
    let room = ((ui.available_width() - 340.0) / 2.0).clamp(90.0, 300.0);
    Grid::new("mapping").striped(true).min_row_height(26.0).spacing([14.0, 2.0]).show(ui, |ui| {
        ["Column in the file", "First values", "Read as", "Unit"].into_iter().for_each(|own| _ = text::small(ui, own));
        ui.end_row();
        for (column, header) in preview.headers.iter().enumerate().filter(|(_, header)| !header.is_empty()) {
            let cells = preview.rows.iter().filter_map(|(_, cells)| cells.get(column)).filter(|cell| !cell.is_empty());
            let values = cells.take(3).map(String::as_str).collect::<Vec<_>>().join(" · ");
            ui.add(Label::new(shortened(header, room * 0.8))).on_hover_text(header);
            text::muted(ui, &shortened(&values, room * 1.2));
            let read_as: Vec<_> = preview.fields.iter().filter(|(_, own, _)| *own == column).collect();
            ui.push_id(column, |ui| choose_field(ui, scene, input, header, &read_as));
            if let Some(&&(field, _, scale)) = read_as.first() {
                ui.push_id((column, "unit"), |ui| choose_unit(ui, scene, input, header, field, scale));
            }
            ui.end_row();
        }
    });
}

fn choose_field(ui: &mut Ui, scene: Scene, input: Input, header: &str, read_as: &[&(Field, usize, Scale)]) {
    let keys: Vec<_> = read_as.iter().map(|(field, ..)| field.key()).collect();
    let shown = if keys.is_empty() { KEPT.into() } else { keys.join(", ") };
    let fields = || Field::ALL.iter().map(|field| (Some(*field), format!("{}  –  {}", field.key(), field.meaning())));
    let options = || [(None, KEPT.into())].into_iter().chain(fields());
    if let Some(chosen) = controls::combo(ui, &format!("Read {header} as"), &shown, 170.0, options) {
        input.reread(scene, |options| {
            options.columns.extend(read_as.iter().map(|(field, ..)| (*field, String::new())));
            options.columns.extend(chosen.map(|field| (field, header.into())));
        });
    }
}

fn choose_unit(ui: &mut Ui, scene: Scene, input: Input, header: &str, field: Field, scale: Scale) {
    let offered: &[Scale] = match field.kind() {
        FieldKind::Ratio => &[Scale::Plain, Scale::Percent],
        FieldKind::Money => &[Scale::Plain, Scale::Thousands, Scale::Millions, Scale::Billions],
        _ => return,
    };
    let name = |scale: Scale| {
        if scale == Scale::Plain && field.kind() == FieldKind::Ratio { "fraction" } else { scale.name() }
    };
    let options = || offered.iter().map(|&scale| (scale, name(scale)));
    if let Some(chosen) = controls::combo(ui, &format!("Unit of {header}"), name(scale), 100.0, options) {
        input.reread(scene, |options| _ = options.units.insert(field, chosen));
    }
}

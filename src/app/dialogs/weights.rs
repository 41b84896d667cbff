//! How a weights file is to be written, with its first rows as they will be.

use egui::{Grid, Label, Layout, RichText, ScrollArea, Ui};

use crate::app::action::Scene;
use crate::app::state::job::Memo;
use crate::app::widgets::{controls, field, layout, text};
use crate::export::delimited::Separator;
use crate::export::pro_forma::{Available, ProForma};
use crate::export::weights::{Format, MAX_DECIMALS, WeightsFile};
use crate::model::{Field, Unit, counted, listed};
use crate::present::palette::Ink;

pub const WIDTH: f32 = 760.0;
const PREVIEW_ROWS: usize = 4;
const LONGEST_CELL: usize = 22;
const FIRST_INDEX_VALUE: f64 = 1e8;

#[derive(Default)]
pub struct WeightsOptions {
    preview: Memo<(usize, Format, ProForma), Result<Preview, String>>,
}

struct Preview {
    /// The header first.
    rows: Vec<Vec<String>>,
    count: usize,
    warnings: Vec<String>,
}

impl Preview {
    fn of(file: WeightsFile) -> Self {
        let cut = |cell: String| match cell.char_indices().nth(LONGEST_CELL) {
            Some((end, _)) => format!("{}…", &cell[..end]),
            None => cell,
        };
        Self {
            rows: file.first_rows(PREVIEW_ROWS).map(|row| row.into_iter().map(cut).collect()).collect(),
            count: file.table.len,
            warnings: file.warnings,
        }
    }

    fn show(&self, ui: &mut Ui) {
        let column = |ui: &mut Ui, place: usize| {
            ui.spacing_mut().item_spacing.y = 2.0;
            let cell = |(line, row): (usize, &Vec<String>)| {
                if line == 0 { text::strong(&row[place]) } else { RichText::new(&row[place]) }
            };
            self.rows.iter().enumerate().for_each(|own| _ = ui.add(Label::new(cell(own)).extend()));
        };
        let columns = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 14.0;
            for place in 0..self.rows[0].len() {
                ui.with_layout(Layout::top_down(egui::Align::Min), |ui| column(ui, place));
            }
        };
        // What the user has just added is at the right.
        layout::band(ui, Ink::Panel, |ui| {
            ScrollArea::horizontal()
                .stick_to_right(self.rows[0].last().is_some_and(|last| last != "factor"))
                .show(ui, |ui| ui.horizontal_top(columns))
        });
        let shown = format!("The first {} of {}.", self.rows.len() - 1, counted(self.count, "row"));
        text::small(ui, &format!("{shown} The rounded weights total exactly 100%. These choices are remembered."));
    }
}

impl WeightsOptions {
    /// Returns whether a file can be made so.
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) -> bool {
        let (mut format, mut pro_forma) = (scene.preferences.weights_format, scene.preferences.pro_forma.clone());
        let available = scene.shown.finished().available();
        Grid::new("format").spacing([12.0, 6.0]).show(ui, |ui| {
            let mut row = |label, controls: &mut dyn FnMut(&mut Ui)| {
                text::muted(ui, label);
                ui.horizontal_wrapped(|ui| {
                    ui.set_max_width(WIDTH - 110.0);
                    controls(ui)
                });
                ui.end_row();
            };
            row("Weights as", &mut |ui| numbers(ui, scene, &mut format));
            row("Separator", &mut |ui| separator(ui, &mut format));
            row("More columns", &mut |ui| columns(ui, available, &mut pro_forma.columns));
            row("Index shares", &mut |ui| index_shares(ui, scene, &mut pro_forma.index_value));
        });

        let fitted = pro_forma.fitted_to(available);
        let make = || WeightsFile::pro_forma(scene.review(), format, &fitted, available).map(Preview::of);
        let preview = self.preview.get((scene.shown.review.serial(), format, fitted.clone()), make);
        match preview {
            Ok(preview) => {
                preview.show(ui);
                let lacking = listed(pro_forma.columns.iter().filter(|name| !fitted.columns.contains(name)), 5);
                let lacking = (!lacking.is_empty()).then(|| format!("Left out, as this snapshot lacks it: {lacking}."));
                layout::warnings(ui, preview.warnings.iter().chain(&lacking).map(|own| scene.in_words(own)));
            }
            Err(why) => layout::problem(ui, &scene.in_words(why)),
        }
        if (format, &pro_forma) != (scene.preferences.weights_format, &scene.preferences.pro_forma) {
            scene.prefer(move |own| (own.weights_format, own.pro_forma) = (format, pro_forma));
        }
        preview.is_ok()
    }
}

fn numbers(ui: &mut Ui, scene: Scene, format: &mut Format) {
    controls::segmented(ui, &mut format.dialect.percent, [(false, "Fractions"), (true, "Percent")]);
    text::muted(ui, "with");
    let mut decimals = format.decimals as f64;
    field::quantity(ui, scene, "Decimals", Unit::Count, (0.0, MAX_DECIMALS as f64), &mut decimals);
    format.decimals = decimals as usize;
    text::muted(ui, "decimals");
    let dialect = &mut format.dialect;
    if ui.checkbox(&mut dialect.decimal_comma, "Decimal comma").changed() && dialect.separator != Separator::Tab {
        dialect.separator = Separator::usual(dialect.decimal_comma);
    }
}

fn separator(ui: &mut Ui, format: &mut Format) {
    let separators = [(Separator::Comma, "Comma"), (Separator::Semicolon, "Semicolon"), (Separator::Tab, "Tab")];
    controls::segmented(ui, &mut format.dialect.separator, separators);
    ui.checkbox(&mut format.dialect.byte_order_mark, "For Excel")
        .on_hover_text("Start the file with a byte-order mark, without which Excel garbles accented names.");
}

fn columns(ui: &mut Ui, available: Available, chosen: &mut Vec<String>) {
    chosen.retain(|name| {
        let chip = ui.button(format!("{name}  ×")).accessible_name(format!("Remove the column {name}"));
        !chip.on_hover_text("Remove this column.").clicked()
    });
    let free = || available.offered().into_iter().filter(|name| !chosen.contains(name)).map(|own| (own.clone(), own));
    let added = controls::combo(ui, "Add a column", "Add a column", 130.0, free);
    chosen.extend(added);
}

fn index_shares(ui: &mut Ui, scene: Scene, index_value: &mut Option<f64>) {
    if !scene.review().snapshot.has(Field::Price) {
        text::muted(ui, "They need prices, and this snapshot has none.");
        return;
    }
    let mut is_wanted = index_value.is_some();
    ui.checkbox(&mut is_wanted, "For an index worth").on_hover_text("Each weight, times this value, over the price.");
    let mut value = index_value.unwrap_or(FIRST_INDEX_VALUE);
    is_wanted |= field::quantity(ui, scene, "Index value", Unit::Money, (1e-6, 1e18), &mut value);
    text::muted(ui, "in the currency of the prices, which must all be in one.");
    *index_value = is_wanted.then_some(value);
}

//! The first rows of a file, with a picker over each column that says what it is read as.

use egui::{Align, Label, Layout, Rect, RichText, ScrollArea, Ui, UiBuilder, pos2, vec2};

use super::input::Input;
use crate::app::action::Scene;
use crate::app::theme;
use crate::app::widgets::{controls, text};
use crate::import::{Preview, Scale};
use crate::model::{Field, FieldKind};
use crate::present::palette::Ink;

const KEPT: &str = "As it is";
const ROWS: usize = 20;
const ROW_HEIGHT: f32 = 22.0;
const PICKER_HEIGHT: f32 = 30.0;
const LINE_WIDTH: f32 = 44.0;
const WIDTH: f32 = 150.0;
const PADDING: f32 = 5.0;
/// Columns this far out of view are still laid out, so that the keyboard can reach them.
const OVERSCAN: f32 = 8.0 * WIDTH;

type Reading = (Field, usize, Scale);

pub fn show(ui: &mut Ui, scene: Scene, input: Input, preview: &Preview) {
    let has_cells = |&column: &usize| preview.rows.iter().any(|(_, cells)| !cells[column].is_empty());
    let columns = (0..preview.headers.len()).filter(|column| !preview.headers[*column].is_empty() || has_cells(column));
    let columns: Vec<_> = columns.collect();
    let has_units = preview.fields.iter().any(|(field, ..)| !scales(*field).is_empty());
    let top = if input.lists_securities() { PICKER_HEIGHT * if has_units { 2.0 } else { 1.0 } } else { 0.0 };
    let rows = &preview.rows[..preview.rows.len().min(ROWS)];
    let size = vec2(LINE_WIDTH + WIDTH * columns.len() as f32, top + ROW_HEIGHT * (rows.len() + 1) as f32);
    // It scrolls by itself, so that the bar for its columns stays in view.
    let height = crate::app::widgets::layout::height_left(ui).max(top + 7.0 * ROW_HEIGHT);
    let area = ScrollArea::both().id_salt(preview.layout()).max_height(height).min_scrolled_height(height);
    area.auto_shrink([false, true]).show_viewport(ui, |ui, viewport| {
        let (whole, _) = ui.allocate_exact_size(size, egui::Sense::hover());
        let band = |left: f32, width: f32, above: f32, height: f32| {
            Rect::from_min_size(pos2(whole.left() + left, whole.top() + above), vec2(width, height))
        };
        let row_top = |row: usize| top + ROW_HEIGHT * row as f32;
        for row in (0..=rows.len()).step_by(2) {
            ui.painter().rect_filled(band(0.0, size.x, row_top(row), ROW_HEIGHT), 0.0, theme::colour(ui, Ink::Panel));
        }
        for (row, (line, _)) in rows.iter().enumerate() {
            let number = RichText::new(line.to_string()).small().color(theme::colour(ui, Ink::Muted));
            cell(ui, band(0.0, LINE_WIDTH, row_top(row + 1), ROW_HEIGHT), number, Align::Max);
        }
        for (place, &column) in columns.iter().enumerate() {
            let left = LINE_WIDTH + WIDTH * place as f32;
            if !viewport.x_range().expand(OVERSCAN).contains(left) {
                continue;
            }
            let read_as: Vec<_> = preview.fields.iter().copied().filter(|(_, own, _)| *own == column).collect();
            let name = preview.name(column);
            if input.lists_securities() {
                let mut pickers =
                    ui.new_child(UiBuilder::new().id_salt(column).max_rect(band(left, WIDTH - PADDING, 0.0, top)));
                choose_field(&mut pickers, scene, input, &name, &read_as);
                read_as.iter().take(1).for_each(|&own| choose_unit(&mut pickers, scene, input, &name, own));
            }
            let is_text =
                |(_, cells): &(usize, Vec<String>)| cells[column].chars().filter(|c| c.is_alphabetic()).count() > 2;
            let is_figure = read_as
                .first()
                .map_or_else(|| !rows.iter().any(is_text), |(field, ..)| field.kind() != FieldKind::Text);
            let align = if is_figure { Align::Max } else { Align::Min };
            if !read_as.is_empty() {
                ui.painter().rect_filled(
                    band(left, WIDTH - PADDING, top, ROW_HEIGHT),
                    0.0,
                    theme::tint(ui, Ink::Index),
                );
            }
            cell(ui, band(left, WIDTH - PADDING, top, ROW_HEIGHT), text::strong(&name), align);
            for (row, (_, cells)) in rows.iter().enumerate() {
                let shown: String = cells[column].chars().take(200).collect();
                cell(
                    ui,
                    band(left, WIDTH - PADDING, row_top(row + 1), ROW_HEIGHT),
                    RichText::new(text::visual(&shown)),
                    align,
                );
            }
        }
    });
}

fn cell(ui: &mut Ui, place: Rect, text: RichText, align: Align) {
    if ui.is_rect_visible(place) {
        let layout = if align == Align::Max {
            Layout::right_to_left(Align::Center)
        } else {
            Layout::left_to_right(Align::Center)
        };
        ui.new_child(UiBuilder::new().max_rect(place.shrink2(vec2(PADDING, 0.0))).layout(layout))
            .add(Label::new(text).truncate());
    }
}

fn choose_field(ui: &mut Ui, scene: Scene, input: Input, name: &str, read_as: &[Reading]) {
    let labels: Vec<_> = read_as.iter().map(|(field, ..)| field.label()).collect();
    let shown = if labels.is_empty() { KEPT.into() } else { labels.join(", ") };
    let options = || [(None, KEPT)].into_iter().chain(Field::ALL.iter().map(|field| (Some(*field), field.label())));
    if let Some(chosen) = controls::combo(ui, &format!("Read {name} as"), &shown, WIDTH - PADDING, options) {
        input.reread(scene, |options| {
            options.columns.extend(read_as.iter().map(|(field, ..)| (*field, String::new())));
            options.columns.extend(chosen.map(|field| (field, name.into())));
        });
    }
}

fn scales(field: Field) -> &'static [Scale] {
    match field.kind() {
        FieldKind::Ratio => &[Scale::Plain, Scale::Percent],
        FieldKind::Money => &[Scale::Plain, Scale::Thousands, Scale::Millions, Scale::Billions],
        _ => &[],
    }
}

fn choose_unit(ui: &mut Ui, scene: Scene, input: Input, name: &str, (field, _, scale): Reading) {
    let label = |scale: Scale| match (scale, field.kind()) {
        (Scale::Plain, FieldKind::Ratio) => "as a fraction".into(),
        (Scale::Plain, _) => "in full".into(),
        _ => format!("in {}", scale.name()),
    };
    let options = || scales(field).iter().map(|&scale| (scale, label(scale)));
    if !scales(field).is_empty()
        && let Some(chosen) = controls::combo(ui, &format!("Unit of {name}"), &label(scale), WIDTH - PADDING, options)
    {
        input.reread(scene, |options| _ = options.units.insert(field, chosen));
    }
}

//! The cells of a table, under a fixed header and beside fixed names. Only the rows in view are worked out.

use std::collections::{BTreeMap, HashMap};

use egui::text::{LayoutJob, TextWrapping};
use egui::{FontId, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use egui_table::{CellInfo, HeaderCellInfo, HeaderRow, TableDelegate, TableState};

use super::bidi;
use crate::app::theme;
use crate::present::drawing::{TEXT_SIZE, shortened, text_width};
use crate::present::palette::Ink;
use crate::present::table::{Cell, Table};

pub const ROW: f32 = 23.0;
const PADDING: f32 = 7.0;
const NARROWEST: f32 = 32.0;
/// The rows that the width of a column is judged by.
const SAMPLED: usize = 24;
/// Text columns give way, down to this width, before the table scrolls sideways.
const NARROWEST_TEXT: f32 = 96.0;
const WIDEST_TEXT: f32 = 900.0;

/// The key of a column, and whether it is in descending order.
pub type Sort = Option<(String, bool)>;

pub struct Grid<'a> {
    pub table: &'a Table<'a>,
    pub id: Id,
    pub row_at: &'a dyn Fn(usize) -> usize,
    pub selected: Option<usize>,
    /// A click on a header changes it.
    pub sort: &'a mut Sort,
}

/// By the key of a column: the width that it was last given, and whether the user chose that.
#[derive(Clone, Default)]
struct Widths(HashMap<String, (f32, bool)>);

/// By the key of a column: the width that a number in view has needed. The sampled rows may have had none so long.
#[derive(Clone, Default)]
struct Needs(HashMap<String, f32>);

struct Cells<'a> {
    grid: Grid<'a>,
    /// The part of the screen that rows can be seen in.
    body: Rect,
    /// By place. A row is drawn in two parts, but answers as one.
    rows: BTreeMap<usize, Response>,
    /// The row that the keyboard has just reached.
    focused: Option<u64>,
}

impl Grid<'_> {
    /// It fills `ui`. Returns the rows in view, each with its response.
    pub fn show(self, ui: &mut Ui) -> Vec<(usize, Response)> {
        let (id, row_at, area) = (self.id, self.row_at, ui.available_rect_before_wrap());
        let mut table = egui_table::Table::new().id_salt(id).num_rows(self.table.len as u64);
        let columns = self.columns(ui, table.get_id(ui), area.width() - 10.0);
        let fixed = self.fixed(&columns, area.width());
        if let Some(place) = ui.data_mut(|data| data.remove_temp::<u64>(id)) {
            table = table.scroll_to_rows(place.saturating_sub(1)..=place + 1, None);
        }
        let body = area.with_min_y(area.top() + ROW).intersect(ui.clip_rect());
        let mut cells = Cells { grid: self, body, rows: BTreeMap::new(), focused: None };
        table.columns(columns).num_sticky_cols(fixed).headers([HeaderRow::new(ROW)]).show(ui, &mut cells);
        if let Some(place) = cells.focused {
            ui.data_mut(|data| data.insert_temp(id, place));
            ui.request_repaint();
        }
        cells.rows.into_iter().map(|(place, response)| (row_at(place), response)).collect()
    }

    /// How many columns stay in view: those up to the name, if they leave room for the rest.
    fn fixed(&self, columns: &[egui_table::Column], room: f32) -> usize {
        let name = self.table.columns.iter().take(3).position(|column| column.key == "name");
        let fits = |count: &usize| columns[..*count].iter().map(|column| column.current).sum::<f32>() < room * 0.6;
        (1..=name.unwrap_or(0) + 1).rev().filter(|count| *count < columns.len()).find(fits).unwrap_or(0)
    }

    /// A column fits itself to the room until the user has dragged it.
    fn columns(&self, ui: &Ui, state_id: Id, room: f32) -> Vec<egui_table::Column> {
        let state = TableState::load(ui, state_id).unwrap_or_default();
        let mut widths: Widths = ui.data(|data| data.get_temp(self.id)).unwrap_or_default();
        let needs: Needs = ui.data(|data| data.get_temp(self.id)).unwrap_or_default();
        let (mut columns, mut next) = (Vec::new(), TableState::default());
        for (index, (column, fitted)) in self.table.columns.iter().zip(fitted(self.table, room, &needs)).enumerate() {
            let id = Id::unique((index, &column.key));
            let width = match (widths.0.get(&column.key), state.col_widths.get(&id)) {
                (Some(&(given, is_chosen)), Some(&now)) if is_chosen || now != given => (now, true),
                _ => (fitted.max(NARROWEST), false),
            };
            widths.0.insert(column.key.clone(), width);
            next.col_widths.insert(id, width.0);
            columns.push(egui_table::Column::new(width.0).range(NARROWEST..=f32::INFINITY).id(id));
        }
        next.store(ui, state_id);
        ui.data_mut(|data| data.insert_temp(self.id, widths));
        columns
    }
}

/// Widths are rounded up, so that they stay still while a slider moves.
fn fitted(table: &Table, room: f32, needs: &Needs) -> Vec<f32> {
    let padded = |text: &str| text_width(text) + 2.0 * PADDING;
    let natural = table.columns.iter().map(|column| {
        let cells = (0..table.len).step_by(table.len.div_ceil(SAMPLED).max(1)).map(|row| column.cell(row).shown());
        let mut seen: Vec<_> = cells.filter(|own| !own.is_empty()).map(|own| padded(&own)).collect();
        seen.sort_by(f32::total_cmp);
        // One very long id must not widen its column for all the others.
        let usual = seen.get(seen.len() / 2).filter(|_| !column.is_numeric).map_or(f32::MAX, |median| 2.5 * median);
        let widest = seen.last().map_or(0.0, |widest| widest.min(usual));
        let widest = needs.0.get(&column.key).map_or(widest, |need| need.max(widest));
        ((widest.min(WIDEST_TEXT) / 8.0).ceil() * 8.0).max((padded(&column.label) + 4.0).ceil())
    });
    let natural: Vec<_> = natural.collect();
    // A text column at the end holds reasons, which are read to their last word; a name is known from its start.
    let ends_in_text = table.columns.last().is_some_and(|column| !column.is_numeric);
    let squeezed = |most: f32| {
        natural.iter().zip(&table.columns).enumerate().map(move |(index, (width, column))| {
            let is_kept = column.is_numeric || index + 1 == table.columns.len();
            let most = if column.key == "name" { 1.5 * most } else { most };
            if is_kept { *width } else { width.min(most.max(padded(&column.label).ceil())) }
        })
    };
    let mut limits = (NARROWEST_TEXT as u32 / 8..=WIDEST_TEXT as u32 / 8).rev().map(|steps| steps as f32 * 8.0);
    // If it must scroll anyway, little is gained by squeezing.
    let most = limits.find(|most| squeezed(*most).sum::<f32>() <= room).unwrap_or(144.0);
    let mut widths: Vec<_> = squeezed(most).collect();
    let spare = (room - widths.iter().sum::<f32>()).max(0.0);
    let each = (spare / widths.len() as f32).min(if ends_in_text { 10.0 } else { 140.0 }).floor();
    let rest = if ends_in_text { (spare - each * widths.len() as f32).floor() } else { 0.0 };
    widths.iter_mut().for_each(|width| *width += each);
    widths.last_mut().into_iter().for_each(|width| *width += rest);
    widths
}

impl TableDelegate for Cells<'_> {
    fn default_row_height(&self) -> f32 {
        ROW
    }

    fn header_cell_ui(&mut self, ui: &mut Ui, cell: &HeaderCellInfo) {
        let (column, area) = (&self.grid.table.columns[cell.col_range.start], ui.max_rect());
        ui.painter().rect_filled(area, 0, theme::colour(ui, Ink::Panel));
        ui.painter().hline(area.x_range(), area.bottom() - 0.5, (1.0, theme::colour(ui, Ink::Grid)));
        let response = ui.interact(area, self.grid.id.with(("column", cell.col_range.start)), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, format!("Sort by {}", column.label)));
        let descending = self.grid.sort.as_ref().filter(|(key, _)| *key == column.key).map(|(_, own)| *own);
        let label = format!("{}{}", column.label, descending.map_or("", |own| if own { " ↓" } else { " ↑" }));
        let is_marked = descending.is_some() || response.hovered() || response.has_focus();
        let ink = if is_marked { Ink::Index } else { Ink::Muted };
        if write(ui, &label, theme::semibold(theme::SMALL), ink, column.is_numeric) {
            response.clone().on_hover_text(&column.label);
        }
        if response.clicked() {
            // Numbers start largest first and text from A; a third click gives the table its own order back.
            let next = match descending {
                None => Some(column.is_numeric),
                Some(descending) => (descending == column.is_numeric).then_some(!descending),
            };
            *self.grid.sort = next.map(|descending| (column.key.clone(), descending));
        }
    }

    fn row_ui(&mut self, ui: &mut Ui, place: u64) {
        let (Grid { table, id, selected, .. }, row) = (&self.grid, (self.grid.row_at)(place as usize));
        let response = self.rows.entry(place as usize).or_insert_with(|| {
            let part = ui.clip_rect();
            ui.set_clip_rect(self.body);
            let response = ui.interact(ui.max_rect(), id.with(("row", place)), Sense::click());
            ui.set_clip_rect(part);
            let cells = || table.row(row).map(|cell| cell.shown()).collect::<Vec<_>>().join(" | ");
            response.widget_info(|| WidgetInfo::labeled(Role::Row, true, cells()));
            response
        });
        self.focused = response.gained_focus().then_some(place).or(self.focused);
        let fill = match () {
            () if *selected == Some(row) => ui.visuals().selection.bg_fill,
            () if response.hovered() || response.has_focus() || response.context_menu_opened() => {
                theme::tint(ui, Ink::Index)
            }
            () if place % 2 == 1 => ui.visuals().faint_bg_color,
            () => return,
        };
        ui.painter().rect_filled(ui.max_rect(), 0, fill);
    }

    fn cell_ui(&mut self, ui: &mut Ui, at: &CellInfo) {
        let (column, place) = (&self.grid.table.columns[at.col_nr], at.row_nr as usize);
        let cell = column.cell((self.grid.row_at)(place));
        let ink = if matches!(cell, Cell::Number(value, _) if value == 0.0) { Ink::Muted } else { Ink::Text };
        let (text, area) = (cell.shown(), ui.clip_rect());
        let is_cut = write(ui, &text, FontId::proportional(TEXT_SIZE), ink, column.is_numeric);
        if is_cut && column.is_numeric {
            let need = text_width(&text) + 2.0 * PADDING;
            let grow = |needs: &mut Needs| {
                let known = needs.0.entry(column.key.clone()).or_default();
                std::mem::replace(known, need.max(*known)) < need
            };
            if ui.data_mut(|data| grow(data.get_temp_mut_or_default(self.grid.id))) {
                ui.request_repaint();
            }
        }
        let is_pointed_at = |row: &&Response| is_cut && row.hover_pos().is_some_and(|pointer| area.contains(pointer));
        if let Some(row) = self.rows.get(&place).filter(is_pointed_at) {
            row.clone().on_hover_text_at_pointer(bidi::visual(&text));
        }
    }
}

/// Returns whether the text was cut short.
fn write(ui: &mut Ui, text: &str, font: FontId, ink: Ink, is_numeric: bool) -> bool {
    let (area, colour) = (ui.max_rect(), theme::colour(ui, ink));
    if ui.is_sizing_pass() {
        // A double click on its edge fits the column to the cells in view.
        ui.allocate_space(vec2((text_width(text) + 2.0 * PADDING).min(WIDEST_TEXT), 0.0));
    }
    let room = area.width() - 2.0 * PADDING + 2.0;
    // egui would cut a right-to-left name at its start.
    let short = bidi::has_right_to_left(text).then(|| shortened(text, room));
    let mut job = LayoutJob::simple_singleline(bidi::visual(short.as_deref().unwrap_or(text)).into(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(room);
    let galley = ui.painter().layout_job(job);
    let left = if is_numeric { area.right() - PADDING - galley.size().x } else { area.left() + PADDING };
    let is_cut = galley.elided || short.is_some_and(|short| short != text);
    ui.painter().galley(pos2(left, area.center().y - galley.size().y / 2.0), galley, colour);
    is_cut
}

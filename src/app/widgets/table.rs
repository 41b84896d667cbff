//! Shows a table of any length under a fixed header. Only the rows in view are worked out.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{FontId, Galley, Id, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, pos2, vec2};

use super::{controls, layout, text};
use crate::app::action::{Action, Scene};
use crate::app::state::output::Output;
use crate::app::theme;
use crate::export::delimited;
use crate::model::counted;
use crate::present::drawing::{TEXT_SIZE, text_width};
use crate::present::palette::Ink;
use crate::present::table::{Cell, Table};

const ROW: f32 = 23.0;
const PADDING: f32 = 7.0;
/// The rows that the width of a column is judged by.
const SAMPLED: usize = 24;
/// Text columns give way, down to this width, before the table scrolls sideways.
const NARROWEST_TEXT: f32 = 116.0;
/// A table up to this length is sorted afresh in each frame.
const SHORT: usize = 500;

/// The key of a column, and whether it is in descending order.
type Sort = Option<(String, bool)>;

pub struct Listing<'a> {
    table: &'a Table<'a>,
    most_rows: Option<usize>,
    version: Id,
    selected: Option<usize>,
}

impl<'a> Listing<'a> {
    /// It takes the height that is left.
    pub fn new(table: &'a Table<'a>) -> Self {
        Self { table, most_rows: None, version: Id::NULL, selected: None }
    }

    /// For a table on a page that scrolls.
    pub fn at_most(self, rows: usize) -> Self {
        Self { most_rows: Some(rows), ..self }
    }

    /// What the cells depend on, apart from the review. A long table is sorted again only when that changes.
    pub fn version(self, version: impl std::hash::Hash + std::fmt::Debug) -> Self {
        Self { version: Id::unique(version), ..self }
    }

    pub fn selected(self, row: Option<usize>) -> Self {
        Self { selected: row, ..self }
    }

    /// With its title. Returns the row that was clicked.
    pub fn show(self, ui: &mut Ui, scene: Scene) -> Option<usize> {
        let title = &self.table.title;
        self.show_under(ui, scene, |ui| _ = text::title(ui, title))
    }

    /// With `controls` in place of its title.
    pub fn show_under(self, ui: &mut Ui, scene: Scene, controls: impl FnOnce(&mut Ui)) -> Option<usize> {
        let keys: Vec<_> = self.table.columns.iter().map(|column| &column.key).collect();
        let id = ui.make_persistent_id((keys.first(), keys.last()));
        let sort: Sort = ui.data(|data| data.get_temp(id)).flatten();
        let order = self.order(ui, scene, id, &sort);
        let row_at = |place: usize| order.as_ref().map_or(place, |order| order[place]);
        layout::row(ui, controls, |ui| menu(ui, scene, self.table, &row_at));

        let widths = self.widths(ui.available_width() - 10.0);
        let whole = vec2(widths.iter().sum(), (self.table.len + 1) as f32 * ROW);
        let height =
            self.most_rows.map_or(ui.available_height(), |most| (most.min(self.table.len) + 1) as f32 * ROW + 12.0);
        if ui.cursor().top() > ui.clip_rect().bottom() {
            // Out of view, its scroll bar would still show at the edge of the page.
            ui.allocate_space(vec2(0.0, height));
            return None;
        }
        let area =
            ScrollArea::both().id_salt(id).auto_shrink([false, true]).max_height(height).min_scrolled_height(height);
        let rows = |ui: &mut Ui, viewport: Rect| {
            let (_, whole) = ui.allocate_space(whole);
            let line = |top: f32| Rect::from_min_size(whole.min + vec2(0.0, top), vec2(whole.width(), ROW));
            let in_view = ((viewport.top() / ROW) as usize).saturating_sub(1)
                ..self.table.len.min((viewport.bottom() / ROW) as usize + 1);
            let is_clicked =
                |place: &usize| self.row(ui, id, line((place + 1) as f32 * ROW), &widths, *place, row_at(*place));
            let clicked = in_view.filter(is_clicked).max().map(row_at);
            self.header(ui, id, line(viewport.top()), &widths, &sort);
            clicked
        };
        area.show_viewport(ui, rows).inner
    }

    fn order(&self, ui: &Ui, scene: Scene, id: Id, sort: &Sort) -> Option<Arc<[usize]>> {
        let (key, descending) = sort.as_ref()?;
        let column = self.table.columns.iter().find(|column| column.key == *key)?;
        let version = self.version.with((sort, self.table.len, &self.table.title, scene.shown.review.serial()));
        let kept = ui.data(|data| data.get_temp::<(Id, Arc<[usize]>)>(id));
        if let Some((_, order)) = kept.filter(|(own, _)| *own == version && self.table.len > SHORT) {
            return Some(order);
        }
        let cells: Vec<_> = (0..self.table.len).map(|row| column.cell(row)).collect();
        let mut order: Vec<_> = (0..cells.len()).collect();
        order.sort_by(|&a, &b| cells[a].order(&cells[b], *descending));
        let order: Arc<[usize]> = order.into();
        ui.data_mut(|data| data.insert_temp(id, (version, order.clone())));
        Some(order)
    }

    /// Widths are rounded up, so that they stay still while a slider moves.
    fn widths(&self, room: f32) -> Vec<f32> {
        let (columns, len) = (&self.table.columns, self.table.len);
        let padded = |text: &str| text_width(text) + 2.0 * PADDING;
        let natural = columns.iter().map(|column| {
            let rows = (0..len).step_by(len.div_ceil(SAMPLED).max(1));
            let mut seen: Vec<_> = rows
                .map(|row| column.cell(row).shown())
                .filter(|own| !own.is_empty())
                .map(|own| padded(&own))
                .collect();
            seen.sort_by(f32::total_cmp);
            // One very long id must not widen its column for all the others.
            let usual = seen.get(seen.len() / 2).filter(|_| !column.is_numeric).map_or(f32::MAX, |median| 2.5 * median);
            let widest = seen.last().map_or(0.0, |widest| widest.min(usual));
            ((widest.min(900.0) / 16.0).ceil() * 16.0).max(padded(&column.label) + 12.0)
        });
        let mut widths: Vec<_> = natural.collect();
        let floor = |index: usize| NARROWEST_TEXT.max(padded(&columns[index].label));
        let fitted = |widths: &[f32], index: usize, most: f32| {
            if columns[index].is_numeric { widths[index] } else { widths[index].min(most.max(floor(index))) }
        };
        let total = |most: f32| (0..widths.len()).map(|index| fitted(&widths, index, most)).sum::<f32>();
        // If it must scroll anyway, nothing is gained by squeezing.
        let most = (7..=56).rev().map(|steps| steps as f32 * 16.0).find(|most| total(*most) <= room).unwrap_or(208.0);
        widths = (0..widths.len()).map(|index| fitted(&widths, index, most)).collect();
        // A text column at the end holds reasons, of which the sampled rows may have shown none.
        let spare = (room - widths.iter().sum::<f32>()).max(0.0);
        let ends_in_text = columns.last().is_some_and(|column| !column.is_numeric);
        let each = (spare / widths.len() as f32).min(if ends_in_text { 10.0 } else { 60.0 }).floor();
        let rest = if ends_in_text { spare - each * widths.len() as f32 } else { 0.0 };
        widths.iter_mut().for_each(|width| *width += each);
        widths.last_mut().into_iter().for_each(|width| *width += rest);
        widths
    }

    fn row(&self, ui: &Ui, id: Id, area: Rect, widths: &[f32], place: usize, row: usize) -> bool {
        let response = ui.interact(area, id.with(("row", place)), Sense::click());
        response.widget_info(|| {
            let cells: Vec<_> = self.table.row(row).map(|cell| cell.shown()).collect();
            WidgetInfo::labeled(Role::Row, true, cells.join(" | "))
        });
        if response.gained_focus() {
            ui.scroll_to_rect(Rect::from_x_y_ranges(ui.clip_rect().x_range(), area.y_range().expand(ROW)), None);
        }
        let fill = match () {
            () if self.selected == Some(row) => ui.visuals().selection.bg_fill,
            () if response.hovered() || response.has_focus() => theme::tint(ui, Ink::Index),
            () if place % 2 == 1 => ui.visuals().faint_bg_color,
            () => egui::Color32::TRANSPARENT,
        };
        ui.painter().rect_filled(area, 0, fill);
        for (column, area) in
            self.table.columns.iter().zip(cells(area, widths)).filter(|(_, area)| ui.is_rect_visible(*area))
        {
            let cell = column.cell(row);
            let ink = if matches!(cell, Cell::Number(value, _) if value == 0.0) { Ink::Muted } else { Ink::Text };
            let galley = write(ui, area, cell.shown(), FontId::proportional(TEXT_SIZE), ink, column.is_numeric);
            if galley.elided && response.hover_pos().is_some_and(|pointer| area.contains(pointer)) {
                response.clone().on_hover_text_at_pointer(cell.shown());
            }
        }
        response.clicked()
    }

    fn header(&self, ui: &Ui, id: Id, area: Rect, widths: &[f32], sort: &Sort) {
        ui.painter().rect_filled(area, 0, theme::colour(ui, Ink::Panel));
        ui.painter().hline(area.x_range(), area.bottom(), (1.0, theme::colour(ui, Ink::Grid)));
        for (index, (column, area)) in self.table.columns.iter().zip(cells(area, widths)).enumerate() {
            let response = ui.interact(area, id.with(("column", index)), Sense::click());
            response.widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, format!("Sort by {}", column.label)));
            let descending = sort.as_ref().filter(|(key, _)| *key == column.key).map(|(_, descending)| *descending);
            let arrow = descending.map_or("", |descending| if descending { " ↓" } else { " ↑" });
            let ink = if descending.is_some() || response.hovered() || response.has_focus() {
                Ink::Index
            } else {
                Ink::Muted
            };
            write(ui, area, format!("{}{arrow}", column.label), theme::semibold(theme::SMALL), ink, column.is_numeric);
            if response.clicked() {
                // Numbers start largest first and text from A; a third click gives the table its own order back.
                let next = match descending {
                    None => Some(column.is_numeric),
                    Some(descending) => (descending == column.is_numeric).then_some(!descending),
                };
                ui.data_mut(|data| {
                    data.insert_temp::<Sort>(id, next.map(|descending| (column.key.clone(), descending)))
                });
                ui.ctx().request_repaint();
            }
        }
    }
}

/// Offers to copy or save a table. `row_at` gives the order of its rows.
pub fn menu(ui: &mut Ui, scene: Scene, table: &Table, row_at: &dyn Fn(usize) -> usize) {
    controls::more(ui, &format!("Copy or save table: {}", table.title), |ui| {
        if scene.is_stale {
            text::muted(ui, "This table is out of date.");
            ui.disable();
        }
        let dialect = scene.preferences.weights_format.dialect;
        if ui.button("Copy for a spreadsheet").clicked() {
            ui.ctx().copy_text(delimited::clipboard(table, (0..table.len).map(row_at), dialect.decimal_comma));
            scene.inform(format!("Copied {}.", counted(table.len, "row")));
            ui.close();
        }
        if ui.button("Save as CSV…").clicked() {
            scene.send(Action::AskWhere(Output::Csv(table.title.clone(), dialect.csv(table))));
        }
    });
}

fn cells(row: Rect, widths: &[f32]) -> impl Iterator<Item = Rect> {
    widths.iter().scan(row.left(), move |left, width| {
        *left += width;
        Some(Rect::from_x_y_ranges(*left - width..=*left, row.y_range()))
    })
}

fn write(ui: &Ui, area: Rect, text: String, font: FontId, ink: Ink, is_numeric: bool) -> Arc<Galley> {
    let colour = theme::colour(ui, ink);
    let mut job = LayoutJob::simple_singleline(text, font, colour);
    job.wrap = TextWrapping::truncate_at_width(area.width() - 2.0 * PADDING + 2.0);
    let galley = ui.painter().layout_job(job);
    let left = if is_numeric { area.right() - PADDING - galley.size().x } else { area.left() + PADDING };
    ui.painter().galley(pos2(left, area.center().y - galley.size().y / 2.0), galley.clone(), colour);
    galley
}

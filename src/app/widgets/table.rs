//! Shows a table of any length, to sort, copy and save.

use std::sync::Arc;

use egui::{Id, Ui, UiBuilder, vec2};

use super::grid::{Grid, ROW, Sort};
use super::{controls, layout, text};
use crate::app::action::{Action, Scene};
use crate::app::state::output::Output;
use crate::export::delimited;
use crate::model::counted;
use crate::present::table::Table;

/// A table up to this length is sorted afresh in each frame.
const SHORT: usize = 500;

/// Fills the menu of a right-clicked row.
type RowMenu<'a> = &'a dyn Fn(&mut Ui, usize);

pub struct Listing<'a> {
    table: &'a Table<'a>,
    most_rows: Option<usize>,
    version: Id,
    selected: Option<usize>,
    menu: Option<RowMenu<'a>>,
}

impl<'a> Listing<'a> {
    /// It takes the height that is left.
    pub fn new(table: &'a Table<'a>) -> Self {
        Self { table, most_rows: None, version: Id::NULL, selected: None, menu: None }
    }

    /// For a table on a page that scrolls.
    pub fn at_most(self, rows: usize) -> Self {
        Self { most_rows: Some(rows), ..self }
    }

    /// For the last table of such a page: it takes the room that is left, and no fewer rows than this.
    pub fn down_the_page(self, ui: &Ui, rows: usize) -> Self {
        self.at_most(rows.max((layout::height_left(ui) / ROW - 3.0) as usize))
    }

    /// What the cells depend on, apart from the review. A long table is sorted again only when that changes.
    pub fn version(self, version: impl std::hash::Hash + std::fmt::Debug) -> Self {
        Self { version: Id::unique(version), ..self }
    }

    pub fn selected(self, row: Option<usize>) -> Self {
        Self { selected: row, ..self }
    }

    pub fn row_menu(self, menu: RowMenu<'a>) -> Self {
        Self { menu: Some(menu), ..self }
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

        let height_of = |rows: usize| (rows.min(self.table.len) + 1) as f32 * ROW + 12.0;
        let height = self.most_rows.map_or(ui.available_height().min(height_of(usize::MAX)), height_of);
        let (_, area) = ui.allocate_space(vec2(ui.available_width(), height));
        if !ui.is_rect_visible(area) || self.table.columns.is_empty() {
            return None;
        }
        let mut wanted = sort.clone();
        let grid = Grid { table: self.table, id, row_at: &row_at, selected: self.selected, sort: &mut wanted };
        let rows = grid.show(&mut ui.new_child(UiBuilder::new().max_rect(area).id_salt(id)));
        if wanted != sort {
            ui.data_mut(|data| data.insert_temp(id, wanted));
            ui.request_repaint();
        }
        if let Some(menu) = self.menu {
            rows.iter().for_each(|(row, response)| _ = response.context_menu(|ui| menu(ui, *row)));
        }
        rows.into_iter().find(|(_, response)| response.clicked()).map(|(row, _)| row)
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

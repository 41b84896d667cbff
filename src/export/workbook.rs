//! The Excel workbook: numbers are real numbers, and all text is text.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::Finished;
use super::weights::{self, WeightsFile};
use crate::analysis::compare::Change;
use crate::model::{Grouping, Unit};
use crate::present::table::{Cell, Table};
use crate::present::tables::{comparison, review, setup};

/// Excel's limit for one cell.
const LONGEST_TEXT: usize = 32_767;

pub fn xlsx(run: Finished) -> Result<Vec<u8>, String> {
    let changes = run.changes();
    let tables = [
        Some(WeightsFile::of_review(run.review, weights::Format::default()).table),
        Some(review::group_weights(run.review, "Countries", Grouping::Country)),
        Some(review::group_weights(run.review, "Sectors", Grouping::Sector)),
        changes.as_ref().map(|changes| comparison::changes("Changes", changes, Change::is_traded)),
        Some(review::limits(run.review)),
        Some(review::trace(run.review)),
        Some(setup::parameters(&run.review.params, false)),
        Some(setup::inputs(run.scenario)),
        Some(setup::about(run.scenario, run.review, run.inputs.notes())),
    ];
    let mut workbook = Workbook::new();
    let written = tables.iter().flatten().try_for_each(|table| write(workbook.add_worksheet(), table));
    written.and_then(|()| workbook.save_to_buffer()).map_err(|error| format!("The workbook could not be made: {error}"))
}

fn write(sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    let [text, percent, count, plain] =
        ["@", "0.0000%", "#,##0", "0.000000"].map(|pattern| Format::new().set_num_format(pattern));
    sheet
        .set_name(&table.title)?
        .set_freeze_panes(1, 0)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_repeat_rows(0, 0)?;
    for (column, place) in table.columns.iter().zip(0..) {
        let align = if column.is_numeric { FormatAlign::Right } else { FormatAlign::Left };
        let header = Format::new()
            .set_bold()
            .set_border_bottom(FormatBorder::Thin)
            .set_background_color(0x00EE_F2F6)
            .set_align(align);
        sheet.write_string_with_format(0, place, &column.key, &header)?;
        let mut width = column.key.chars().count().max(9);
        for (row, line) in (0..table.len).zip(1..) {
            match column.cell(row) {
                Cell::Text(own) => {
                    width = width.max(own.chars().count());
                    sheet.write_string_with_format(line, place, &own[..own.floor_char_boundary(LONGEST_TEXT)], &text)?
                }
                Cell::Number(value, _) if !value.is_finite() => continue,
                Cell::Number(value, Unit::Percent) => sheet.write_number_with_format(line, place, value, &percent)?,
                Cell::Number(value, Unit::Count | Unit::Money) => {
                    sheet.write_number_with_format(line, place, value, &count)?
                }
                Cell::Number(value, _) => sheet.write_number_with_format(line, place, value, &plain)?,
            };
        }
        sheet.set_column_width(place, width.min(110) as f64 + 3.0)?;
    }
    Ok(())
}

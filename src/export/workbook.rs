//! The Excel workbook: numbers are real numbers, and all text is text.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, IgnoreError, Workbook, Worksheet, XlsxError};

use super::finished::Finished;
use super::pro_forma::ProForma;
use super::weights::{self, WeightsFile};
use crate::analysis::compare::{Change, Comparison};
use crate::model::{Grouping, Unit};
use crate::present::table::{Cell, Table};
use crate::present::tables::{comparison, review, risk, setup};

/// Excel's limit for one cell.
const LONGEST_TEXT: usize = 32_767;
/// In characters; longer text wraps.
const WIDEST_COLUMN: usize = 66;
/// In points. Excel allows a row 409.
const LINE_HEIGHT: f64 = 15.0;
const MOST_LINES: usize = 27;
/// Of each grouping.
const CONTRIBUTIONS: usize = 25;

pub fn xlsx(run: Finished, pro_forma: &ProForma) -> Result<Vec<u8>, String> {
    let (changes, baselines) = (run.changes(), run.baselines());
    let contributions = run.backtest().ok().map(|own| own.contributions());
    let tables = [
        Some(WeightsFile::pro_forma(run.review, weights::Format::default(), pro_forma, run.available())?.table),
        Some(review::group_weights(run.review, "Countries", Grouping::Country)),
        Some(review::group_weights(run.review, "Sectors", Grouping::Sector)),
        changes.as_ref().map(changes_table),
        Some(review::limits(run.review)),
        Some(review::trace(run.review)),
        Some(comparison::figures(run.review, &baselines.all)),
        (!run.scenario.comparisons.is_empty()).then(|| comparison::side_by_side(run.review, &baselines.all)),
        contributions.map(|own| risk::contributions(&run.review.snapshot, &own, CONTRIBUTIONS)),
        Some(setup::parameter_values(&run.review.params)),
        Some(setup::inputs(run.scenario)),
        Some(run.about(&baselines)),
    ];
    let mut workbook = Workbook::new();
    let written = tables.iter().flatten().try_for_each(|table| write(workbook.add_worksheet(), table));
    written.and_then(|()| workbook.save_to_buffer()).map_err(|error| format!("The workbook could not be made: {error}"))
}

/// The sheet's name is fixed, so a heading says what the changes are from.
fn changes_table(changes: &Comparison) -> Table<'_> {
    let mut table = comparison::changes("Changes", changes, Change::is_traded);
    let before = table.columns.iter_mut().filter(|column| column.key == "before");
    before.for_each(|column| column.label.clone_from(&changes.baseline.name));
    table
}

fn write(sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    sheet
        .set_name(&table.title)?
        .set_freeze_panes(1, 0)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_repeat_rows(0, 0)?
        .set_footer("&L&A&R&P of &N");
    for (column, place) in table.columns.iter().zip(0..) {
        // The indent keeps text clear of a number on its left.
        let aligned = match column.is_numeric {
            true => Format::new().set_align(FormatAlign::Right),
            false => Format::new().set_align(FormatAlign::Left).set_indent(1),
        };
        let header = aligned.clone().set_bold().set_border_bottom(FormatBorder::Thin).set_background_color(0x00EE_F2F6);
        sheet.write_string_with_format(0, place, &column.label, &header)?;

        let longest = column.longest(table.len);
        let body = aligned.set_align(FormatAlign::Top);
        let [text, percent, whole, plain] =
            ["@", "0.0000%", "#,##0", "0.0000"].map(|pattern| body.clone().set_num_format(pattern));
        let wrapped = text.clone().set_text_wrap();
        let mut width = longest.max(column.label.chars().count()).clamp(9, WIDEST_COLUMN);
        for (row, line) in (0..table.len).zip(1..) {
            match column.cell(row) {
                Cell::Text(own) => {
                    let format = if own.chars().count() > WIDEST_COLUMN { &wrapped } else { &text };
                    sheet.write_string_with_format(
                        line,
                        place,
                        &own[..own.floor_char_boundary(LONGEST_TEXT)],
                        format,
                    )?
                }
                Cell::Number(value, _) if !value.is_finite() => continue,
                Cell::Number(value, unit) => {
                    // A column too narrow for its number shows only hashes.
                    width = width.max(Unit::Count.show(value).len().min(WIDEST_COLUMN) + 5);
                    let format = match unit {
                        Unit::Percent | Unit::BasisPoints => &percent,
                        Unit::Count | Unit::Money => &whole,
                        _ => &plain,
                    };
                    sheet.write_number_with_format(line, place, value, format)?
                }
            };
        }
        sheet.set_column_width(place, width as f64 * 1.1 + 2.0)?;
        if !column.is_numeric && table.len > 0 {
            // An id such as 005930 is text on purpose, so Excel must not offer to convert it.
            sheet.ignore_error_range(1, place, table.len as u32, place, IgnoreError::NumberStoredAsText)?;
        }
    }
    // Not every spreadsheet makes room for wrapped text by itself.
    for (row, line) in (0..table.len).zip(1..) {
        let longest = table.row(row).map(|cell| cell.shown().chars().count()).max().unwrap_or(0);
        if longest > WIDEST_COLUMN {
            sheet.set_row_height(line, LINE_HEIGHT * longest.div_ceil(WIDEST_COLUMN - 6).min(MOST_LINES) as f64)?;
        }
    }
    Ok(())
}

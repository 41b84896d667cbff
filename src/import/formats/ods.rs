//! OpenDocument spreadsheets, cell by cell: a few bytes can repeat a cell a billion times.

use foldhash::{HashMap, HashSet};

use super::archive::damaged;
use super::sheet::{Book, Sheet};
use super::shown::Shown;
use super::xml::{self, Piece, Tag};
use crate::import::limits::WIDEST_SPREADSHEET;
use crate::import::problem::Problem;

#[derive(Default)]
struct Styles {
    /// The one being read.
    name: String,
    /// Of number formats, and of the cell styles that use them.
    shown: HashMap<String, Shown>,
    hidden_sheets: HashSet<String>,
    by_column: Vec<Shown>,
}

#[derive(Default)]
struct Cursor {
    styles: Styles,
    sheet: Option<Sheet>,
    row: usize,
    row_repeats: usize,
    is_row_hidden: bool,
    column: usize,
    /// Those of the open row that are not empty.
    cells: Vec<Cell>,
    cell: Option<Cell>,
    paragraphs_open: usize,
    in_comment: bool,
}

struct Cell {
    column: usize,
    repeats: usize,
    height: usize,
    text: String,
    is_number: bool,
    /// Its value is in its paragraphs, and not in an attribute.
    takes_text: bool,
}

pub fn read(content: &str, book: &mut Book) -> Result<(), Problem> {
    let mut cursor = Cursor::default();
    xml::walk(content, |piece| {
        match piece {
            Piece::Open(tag) => cursor.open(&tag, book),
            Piece::Text(text) => cursor.write(text),
            Piece::Close(name) => cursor.close(name, book)?,
        }
        Ok(())
    })?;
    if cursor.sheet.is_some() { Err(damaged("it is cut short")) } else { Ok(()) }
}

impl Styles {
    fn read(&mut self, tag: &Tag) {
        let named = |attribute| tag.attribute(attribute).and_then(|name| self.shown.get(&name).copied());
        match tag.name() {
            "number-style" | "style" => {
                let shown = named("data-style-name");
                self.name = tag.attribute("name").unwrap_or_default();
                self.shown.extend(shown.map(|shown| (self.name.clone(), shown)));
            }
            "percentage-style" | "currency-style" | "date-style" => self.name.clear(),
            "number" => {
                let digits = tag.count("min-integer-digits").filter(|digits| (2..=20).contains(digits));
                self.shown.extend(digits.map(|digits| (self.name.clone(), Shown::Padded(digits))));
            }
            "table-properties" if tag.attribute("display").is_some_and(|own| own == "false") => {
                self.hidden_sheets.insert(self.name.clone());
            }
            "table-column" => {
                let shown = named("default-cell-style-name").unwrap_or_default();
                let width = self.by_column.len() + tag.count("number-columns-repeated").unwrap_or(1);
                self.by_column.resize(width.min(WIDEST_SPREADSHEET), shown);
            }
            _ => {}
        }
    }

    fn of_cell(&self, tag: &Tag, column: usize) -> Shown {
        let own = tag.attribute("style-name").map(|name| self.shown.get(&name));
        own.unwrap_or(self.by_column.get(column)).copied().unwrap_or_default()
    }
}

impl Cursor {
    fn open(&mut self, tag: &Tag, book: &Book) {
        match tag.name() {
            "table" if self.sheet.is_none() => {
                let mut sheet = book.start(tag.attribute("name"), "workbook");
                sheet.grid.is_hidden =
                    tag.attribute("style-name").is_some_and(|own| self.styles.hidden_sheets.contains(&own));
                self.styles.by_column.clear();
                (self.sheet, self.row) = (Some(sheet), 0);
            }
            "table-row" => {
                (self.column, self.row_repeats) = (0, tag.count("number-rows-repeated").unwrap_or(1));
                self.is_row_hidden = tag.attribute("visibility").is_some_and(|own| own != "visible");
            }
            "table-cell" | "covered-table-cell" => self.cell = Some(self.cell_of(tag)),
            "annotation" => self.in_comment = true,
            "p" => {
                self.paragraphs_open += 1;
                self.write(if self.cell.as_ref().is_some_and(|cell| cell.text.is_empty()) { "" } else { "\n" });
            }
            "s" => self.write(&" ".repeat(tag.count("c").unwrap_or(1).min(16))),
            "tab" | "line-break" => self.write(" "),
            _ => self.styles.read(tag),
        }
    }

    fn cell_of(&self, tag: &Tag) -> Cell {
        let number = tag.attribute("value").and_then(|value| value.parse().ok());
        let value = match (tag.attribute("value-type").as_deref(), number) {
            (Some("percentage"), Some(number)) => Some(Shown::Percent.text(number)),
            (_, Some(number)) => Some(self.styles.of_cell(tag, self.column).text(number)),
            (Some("date"), _) => tag.attribute("date-value"),
            (Some("boolean"), _) => tag.attribute("boolean-value").map(|flag| flag.to_uppercase()),
            _ => None,
        };
        Cell {
            column: self.column,
            repeats: tag.count("number-columns-repeated").unwrap_or(1),
            height: tag.count("number-rows-spanned").unwrap_or(1),
            takes_text: value.is_none(),
            text: value.unwrap_or_default(),
            is_number: number.is_some(),
        }
    }

    fn write(&mut self, text: &str) {
        if let Some(cell) =
            self.cell.as_mut().filter(|cell| cell.takes_text && self.paragraphs_open > 0 && !self.in_comment)
        {
            cell.text.push_str(text);
        }
    }

    fn close(&mut self, name: &str, book: &mut Book) -> Result<(), Problem> {
        match name {
            "annotation" => self.in_comment = false,
            "p" => self.paragraphs_open = self.paragraphs_open.saturating_sub(1),
            "table-cell" | "covered-table-cell" => {
                let Some(cell) = self.cell.take() else { return Ok(()) };
                self.column += cell.repeats;
                self.cells.extend(Some(cell).filter(|cell| {
                    !cell.text.trim().is_empty() && cell.repeats > 0 && cell.column < WIDEST_SPREADSHEET
                }));
            }
            "table-row" => self.end_row()?,
            "table" => self.sheet.take().map_or(Ok(()), |sheet| book.add(sheet.finish()?))?,
            _ => {}
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Problem> {
        let (cells, rows) = (std::mem::take(&mut self.cells), self.row..self.row + self.row_repeats);
        self.row = rows.end;
        let Some(sheet) = self.sheet.as_mut().filter(|_| !cells.is_empty()) else { return Ok(()) };
        // Repeats are paid for before they are made.
        let repeats: usize = cells.iter().map(|cell| cell.repeats.min(WIDEST_SPREADSHEET)).sum();
        sheet.grid.budget.spend(0, repeats.saturating_mul(rows.len()).saturating_sub(cells.len()))?;
        for row in rows {
            sheet.grid.hidden_lines.extend(self.is_row_hidden.then_some(row + 1));
            for cell in &cells {
                for column in cell.column..cell.column + cell.repeats.min(WIDEST_SPREADSHEET) {
                    sheet.put((row, column), &cell.text, cell.is_number, cell.height)?;
                }
            }
        }
        Ok(())
    }
}

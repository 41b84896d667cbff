//! Excel's XML of 2003, which fund sites hand out under the name `.xls`.

use foldhash::HashMap;

use super::sheet::{Book, Sheet};
use super::shown::Shown;
use super::xml::{self, Piece, Tag};
use crate::import::problem::Problem;

pub fn is_one(text: &str) -> bool {
    let head = &text[..text.floor_char_boundary(2000)];
    head.contains("<Workbook") || head.contains(":Workbook") && !head.contains("<html")
}

#[derive(Default)]
struct Cursor {
    styles: HashMap<String, Shown>,
    style: String,
    sheet: Option<Sheet>,
    line: usize,
    column: usize,
    cell: Option<Cell>,
    in_comment: bool,
}

struct Cell {
    text: String,
    shown: Shown,
    is_number: bool,
    width: usize,
    height: usize,
}

pub fn read(text: &str, book: &mut Book) -> Result<(), Problem> {
    // As in <0.01%, which some sites leave unescaped.
    let text = ["<0", "< "].iter().fold(text.into(), |text: std::borrow::Cow<str>, bare| {
        if text.contains(bare) { text.replace(bare, &bare.replace('<', "&lt;")).into() } else { text }
    });
    let mut cursor = Cursor::default();
    xml::walk(&text, |piece| {
        match (piece, &mut cursor.cell) {
            (Piece::Open(tag), _) => cursor.open(&tag, book),
            (Piece::Text(text), Some(cell)) if !cursor.in_comment => cell.text.push_str(text),
            (Piece::Text(_), _) => {}
            (Piece::Close(name), _) => cursor.close(name, book)?,
        }
        Ok(())
    })?;
    if cursor.sheet.is_some() { Err(xml::cut_short()) } else { Ok(()) }
}

impl Cursor {
    fn open(&mut self, tag: &Tag, book: &Book) {
        match tag.name() {
            "Style" => self.style = tag.attribute("ID").unwrap_or_default(),
            "NumberFormat" => {
                self.styles.insert(self.style.clone(), Shown::of(&tag.attribute("Format").unwrap_or_default()));
            }
            "Worksheet" => (self.sheet, self.line) = (Some(book.start(tag.attribute("Name"), "XML workbook")), 0),
            "Row" => {
                (self.line, self.column) = (tag.count("Index").unwrap_or(0).max(self.line + 1), 0);
                if let (Some(sheet), Some(1)) = (&mut self.sheet, tag.count("Hidden")) {
                    sheet.grid.hidden_lines.push(self.line);
                }
            }
            "Cell" => {
                self.column = tag.count("Index").map_or(0, |index| index.saturating_sub(1)).max(self.column);
                let shown = tag.attribute("StyleID").and_then(|id| self.styles.get(&id).copied()).unwrap_or_default();
                let [width, height] = ["MergeAcross", "MergeDown"].map(|name| tag.count(name).unwrap_or(0) + 1);
                self.cell = Some(Cell { text: String::new(), shown, is_number: false, width, height });
            }
            "Data" if !self.in_comment => self
                .cell
                .iter_mut()
                .for_each(|cell| cell.is_number = tag.attribute("Type").is_some_and(|own| own == "Number")),
            "Comment" => self.in_comment = true,
            _ => {}
        }
    }

    fn close(&mut self, name: &str, book: &mut Book) -> Result<(), Problem> {
        match name {
            "Comment" => self.in_comment = false,
            "Cell" => {
                let (Some(cell), Some(sheet)) = (self.cell.take(), &mut self.sheet) else { return Ok(()) };
                let value = cell.text.trim().parse().ok().filter(|_| cell.is_number);
                let text = match value {
                    Some(value) if cell.shown != Shown::Plain => cell.shown.text(value),
                    _ if cell.text.contains('\n') => cell.text.split_whitespace().collect::<Vec<_>>().join(" "),
                    _ => cell.text,
                };
                sheet.put((self.line.saturating_sub(1), self.column), &text, value.is_some(), cell.height)?;
                self.column += cell.width;
            }
            "Worksheet" => self.sheet.take().map_or(Ok(()), |sheet| book.add(sheet.finish()?))?,
            _ => {}
        }
        Ok(())
    }
}

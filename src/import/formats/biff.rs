//! The number formats and hidden rows of an `.xls` workbook, which calamine does not give.

use std::io::{Cursor, Read};

use foldhash::HashMap;

use super::shown::Shown;

const SHEET: u16 = 0x85;
const FORMAT: u16 = 0x41e;
const STYLE: u16 = 0xe0;
const ROW: u16 = 0x208;
/// A number, a short number and a formula. Each starts with its row, column and style.
const CELLS: [u16; 3] = [0x203, 0x27e, 0x06];
const RUN_OF_NUMBERS: u16 = 0xbd;
const START: u16 = 0x809;
const HIDDEN: u16 = 0x20;

#[derive(Default)]
pub struct Looks {
    /// By (row, column), for the cells that are not plain.
    pub shown: HashMap<(usize, usize), Shown>,
    pub hidden_lines: Vec<usize>,
}

/// By the sheet's place in the workbook. A file that cannot be followed has none.
pub fn looks(bytes: &[u8]) -> Option<HashMap<usize, Looks>> {
    let mut stream = Vec::new();
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    file.open_stream("Workbook").ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;

    let (mut formats, mut styles) = (HashMap::default(), Vec::new());
    let (mut places, mut sheets) = (HashMap::default(), HashMap::<usize, Looks>::default());
    let (mut offset, mut sheet) = (0, 0);
    while let (Some(kind), Some(length)) = (word(&stream, offset), word(&stream, offset + 2)) {
        let Some(data) = stream.get(offset + 4..offset + 4 + usize::from(length)) else { break };
        let at = |offset| word(data, offset).map_or(0, usize::from);
        let mut styled = |column: usize, style: usize| {
            if let Some(&shown) = styles.get(style).filter(|shown| **shown != Shown::Plain) {
                sheets.entry(sheet).or_default().shown.insert((at(0), column), shown);
            }
        };
        match kind {
            _ if CELLS.contains(&kind) => styled(at(2), at(4)),
            RUN_OF_NUMBERS => (0..data.len().saturating_sub(6) / 6).for_each(|n| styled(at(2) + n, at(4 + 6 * n))),
            SHEET => _ = places.insert(at(0) | at(2) << 16, places.len()),
            FORMAT => _ = formats.insert(at(0), Shown::of(&text(data.get(4..)?))),
            STYLE => styles.push(formats.get(&at(2)).copied().unwrap_or(Shown::built_in(at(2) as u32))),
            START => sheet = places.get(&offset).copied().unwrap_or(sheet),
            ROW if at(12) as u16 & HIDDEN != 0 => sheets.entry(sheet).or_default().hidden_lines.push(at(0) + 1),
            _ => {}
        }
        offset += 4 + data.len();
    }
    Some(sheets)
}

fn word(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// A first byte says whether each character has one byte or two.
fn text(bytes: &[u8]) -> String {
    match bytes {
        [flags, rest @ ..] if flags & 1 == 1 => encoding_rs::UTF_16LE.decode_without_bom_handling(rest).0.into(),
        [_, rest @ ..] => rest.iter().map(|&byte| char::from(byte)).collect(),
        [] => String::new(),
    }
}

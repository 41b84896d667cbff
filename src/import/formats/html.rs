//! The tables of a web page, with the text that a browser shows in their cells.

use dom_query::{Document, NodeData, NodeRef, local_name};
use foldhash::HashMap;

use super::sheet::Book;
use super::xml;
use crate::import::limits::{MAX_NODES, MAX_SHEETS, too_many};
use crate::import::number;
use crate::import::problem::Problem;

const DEEPEST_TABLE: usize = 50;
/// For the sum, over all tags, of those that are open round each.
const MOST_STEPS: usize = 200_000_000;
/// A table in a cell with no more cells than this only lays out that cell's text.
const LAYOUT_CELLS: usize = 4;
const MOST_CAPTIONS: usize = 30;
const NOT_SHOWN: [&str; 8] = ["script", "style", "template", "noscript", "svg", "select", "head", "xml"];
const HIDING_CLASSES: [&str; 7] = ["sr-only", "visually-hidden", "hidden", "d-none", "sortkey", "tooltip", "footnote"];
const BREAKS: [&str; 6] = ["br", "p", "div", "li", "td", "th"];
/// A browser opens these again in each later paragraph, for as long as they are left open.
const FORMATTING: [&str; 13] =
    ["b", "big", "code", "em", "font", "i", "s", "small", "strike", "strong", "tt", "u", "nobr"];
/// These have no end, or are ended by the next of their kind.
const NEED_NO_END: [&str; 20] = [
    "br", "img", "input", "meta", "link", "hr", "col", "source", "wbr", "area", "p", "li", "option", "dd", "dt", "tr",
    "tbody", "a", "path", "use",
];

pub fn is_one(text: &str) -> bool {
    let head = text[..text.floor_char_boundary(2000)].to_ascii_lowercase();
    head.contains("<html") || head.contains("<!doctype html") || ["<td", "<TD"].iter().any(|tag| text.contains(tag))
}

pub fn read(text: &str, book: &mut Book) -> Result<(), Problem> {
    check_nesting(text)?;
    let document = Document::from(text);
    let (mut captions, mut tables) = (Vec::new(), Vec::new());
    walk(document.root(), |node| {
        if node.has_name("table") {
            tables.push((node, captions[captions.len().saturating_sub(MOST_CAPTIONS)..].to_vec()));
        }
        // A date may be in a tag of its own, beside its label.
        if node.is_text() && tables.len() <= MAX_SHEETS && node.text().contains(|c: char| c.is_ascii_digit()) {
            let around =
                node.parent().into_iter().flat_map(|parent| [parent.prev_sibling(), node.prev_sibling()]).flatten();
            let label: String = around
                .filter(|own| own.is_text() || own.has_only_text())
                .map(|own| own.text().to_string() + " ")
                .collect();
            captions.extend(Some(label + &node.text()).filter(|caption| caption.trim().len() < 200));
        }
        tables.len() <= MAX_SHEETS
            && !is_among(node, &NOT_SHOWN)
            && (!is_among(node, &["td", "th"]) || holds_table(node))
    });
    if tables.is_empty() {
        return Err(Problem::new("it is a web page with no table. Download the data as CSV or xlsx."));
    }
    if tables.len() > MAX_SHEETS {
        return Err(too_many(MAX_SHEETS, "tables"));
    }
    let (count, mut header) = (tables.len(), None);
    let mut tables = tables.into_iter().enumerate().peekable();
    while let Some((index, (table, captions))) = tables.next() {
        let own = rows_of(table);
        // To keep the header in view, some pages give it a table of its own.
        let continues = |(_, (next, _)): &(usize, (NodeRef, Vec<String>))| {
            let first = rows_of(*next).first().map(|&row| cells_of(row));
            first.is_some_and(|cells| {
                cells.len() == cells_of(own[0]).len() && cells.iter().any(|&cell| number::is_number(&shown(cell)))
            })
        };
        if own.len() == 1
            && cells_of(own[0]).iter().all(|cell| cell.has_name("th"))
            && tables.peek().is_some_and(continues)
        {
            header = Some(own[0]);
            continue;
        }
        let rows: Vec<_> = header.take().into_iter().chain(own).collect();
        add_table(book, (count > 1).then(|| format!("Table {}", index + 1)), &rows, captions)?;
    }
    Ok(())
}

fn add_table(book: &mut Book, name: Option<String>, rows: &[NodeRef], captions: Vec<String>) -> Result<(), Problem> {
    let mut sheet = book.start(name, "web page");
    // By column, the first row that no cell from above reaches.
    let mut free_from: Vec<usize> = Vec::new();
    for (row, &node) in rows.iter().enumerate() {
        sheet.grid.hidden_lines.extend(is_hidden(node).then_some(row + 1));
        let mut column = 0;
        for cell in cells_of(node) {
            column += free_from.iter().skip(column).take_while(|&&free| free > row).count();
            let span = |name| {
                cell.attr(name).and_then(|own| own.trim().parse::<u16>().ok()).map_or(1, |own| usize::from(own).max(1))
            };
            let (width, height) = (span("colspan"), span("rowspan"));
            sheet.put((row, column), &shown(cell), false, height)?;
            if height > 1 && column + width <= book.budget.columns {
                sheet.grid.budget.spend(0, width * height.min(rows.len() - row))?;
                free_from.resize(free_from.len().max(column + width), 0);
                free_from[column..column + width].fill(row + height);
            }
            column += width;
        }
    }
    (sheet.grid.is_found, sheet.grid.captions) = (true, captions);
    book.add(sheet.finish()?)
}

/// Visits the nodes below `root` in order, and goes into those for which `visit` says so.
fn walk<'a>(root: NodeRef<'a>, mut visit: impl FnMut(NodeRef<'a>) -> bool) {
    let mut waiting: Vec<_> = root.first_child().into_iter().collect();
    while let Some(node) = waiting.pop() {
        waiting.extend(node.next_sibling());
        if visit(node) {
            waiting.extend(node.first_child());
        }
    }
}

fn is_among(node: NodeRef, names: &[&str]) -> bool {
    node.qual_name_ref().is_some_and(|name| names.contains(&&*name.local))
}

fn holds_table(cell: NodeRef) -> bool {
    cell.descendants_it().any(|node| node.has_name("table"))
}

fn rows_of(table: NodeRef<'_>) -> Vec<NodeRef<'_>> {
    let mut rows = Vec::new();
    walk(table, |node| {
        rows.extend(node.has_name("tr").then_some(node));
        is_among(node, &["thead", "tbody", "tfoot"])
    });
    rows
}

fn cells_of(row: NodeRef<'_>) -> Vec<NodeRef<'_>> {
    row.children_it(false).filter(|&node| is_among(node, &["td", "th"])).collect()
}

fn is_hidden(node: NodeRef) -> bool {
    node.element_ref().is_some_and(|element| {
        let style = element.attr_ref(local_name!("style")).unwrap_or_default().to_ascii_lowercase().replace(' ', "");
        let mut classes = element.attr_ref(local_name!("class")).unwrap_or_default().split_whitespace();
        // A class such as d-md-block shows on a wide screen what d-none hides on a narrow one.
        let is_responsive =
            classes.clone().any(|class| class.contains(':') || class.starts_with("d-") && class != "d-none");
        element.has_attr("hidden")
            || ["display:none", "visibility:hidden"].iter().any(|rule| style.contains(rule))
            || !is_responsive && classes.any(|class| HIDING_CLASSES.contains(&class))
    })
}

/// Without footnote marks, hidden text and any table of data inside.
fn shown(cell: NodeRef) -> String {
    let mut text = String::new();
    walk(cell, |node| {
        node.query(|own| {
            if let NodeData::Text { contents } = &own.data {
                text.push_str(contents);
            }
        });
        text.extend(is_among(node, &BREAKS).then_some(' '));
        let is_data = || node.descendants_it().filter(|&own| is_among(own, &["td", "th"])).nth(LAYOUT_CELLS).is_some();
        !(is_among(node, &NOT_SHOWN) || node.has_name("sup") || is_hidden(node) || node.has_name("table") && is_data())
    });
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// A browser's way of parsing takes time and memory for each tag that is left open, so that is bounded first.
fn check_nesting(text: &str) -> Result<(), Problem> {
    let mut tables: Vec<Open> = vec![Open::default()];
    let (mut nodes, mut steps) = (0, 0_usize);
    for tag in text.split('<').skip(1) {
        let (is_end, tag) = tag.strip_prefix('/').map_or((false, tag), |rest| (true, rest));
        let name = tag.split(|c: char| c.is_ascii_whitespace() || c == '>' || c == '/').next().unwrap_or_default();
        let name = name[..name.floor_char_boundary(30)].to_ascii_lowercase();
        let depth = tables.len();
        let Some(open) = tables.last_mut() else { break };
        (nodes, steps) = (
            nodes + 1 + usize::from(name == "p" || name == "li" || name == "div") * open.formatting,
            steps + open.all + depth,
        );
        match (name.as_str(), is_end) {
            ("table", false) => tables.push(Open::default()),
            ("table", true) if depth > 1 => _ = tables.pop(),
            ("td" | "th", _) if depth > 1 => *open = Open::default(),
            (name, _) if NEED_NO_END.contains(&name) || !name.starts_with(|c: char| c.is_ascii_alphabetic()) => {}
            _ => open.count(name, is_end),
        }
        if nodes > MAX_NODES {
            return Err(too_many(MAX_NODES, "tags"));
        }
        if depth > DEEPEST_TABLE || steps > MOST_STEPS {
            return Err(Problem::new(
                "its tags are nested too deeply. Copy the table into a spreadsheet, and save it as CSV.",
            ));
        }
    }
    let last = |tag: &str| {
        text.rmatch_indices('<')
            .map(|(at, _)| at)
            .find(|&at| text.get(at..at + tag.len()).is_some_and(|own| own.eq_ignore_ascii_case(tag)))
    };
    let end = ["</table", "</body", "</html"].into_iter().filter_map(last).max();
    if tables.len() > 1 && last("<td") > end { Err(xml::cut_short()) } else { Ok(()) }
}

/// The tags left open in a cell, or outside any table.
#[derive(Default)]
struct Open {
    by_name: HashMap<String, usize>,
    all: usize,
    formatting: usize,
}

impl Open {
    fn count(&mut self, name: String, is_end: bool) {
        let is_formatting = usize::from(FORMATTING.contains(&name.as_str()));
        let own = self.by_name.entry(name).or_default();
        if !is_end {
            (*own, self.all, self.formatting) = (*own + 1, self.all + 1, self.formatting + is_formatting);
        } else if *own > 0 {
            (*own, self.all, self.formatting) = (*own - 1, self.all - 1, self.formatting - is_formatting);
        }
    }
}

//! A forgiving walk through XML, and XML as a tree of records.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use serde_json::{Map, Value};

use crate::import::limits::{MAX_NODES, too_many};
use crate::import::problem::Problem;

const DEEPEST: usize = 100;
/// The key of an element's own text, beside its attributes.
pub const TEXT: &str = "#text";

pub enum Piece<'a> {
    Open(Tag<'a>),
    Text(&'a str),
    /// With the element's name.
    Close(&'a str),
}

pub struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// Without its namespace.
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.html_attributes();
        let found = attributes.with_checks(false).flatten().find(|own| own.key.local_name().as_ref() == name)?;
        Some(html_escape::decode_html_entities(&found.value).into())
    }

    pub fn count(&self, name: &str) -> Option<usize> {
        self.attribute(name)?.parse::<u32>().ok().map(|count| count as usize)
    }

    fn attributes(&self) -> Map<String, Value> {
        let mut attributes = self.0.html_attributes();
        let own = attributes
            .with_checks(false)
            .flatten()
            .filter(|own| !own.key.as_ref().starts_with("xmlns") && !own.key.as_ref().starts_with("xsi:"));
        own.map(|own| (own.key.local_name().as_ref().into(), scalar(&html_escape::decode_html_entities(&own.value))))
            .collect()
    }
}

pub fn is_markup(text: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix('<') else { return false };
    // Some price files have headers such as <TICKER>,<DATE>.
    let is_header = rest.split_once('>').is_some_and(|(_, after)| after.starts_with([',', ';']));
    rest.starts_with(|c: char| c.is_alphabetic() || c == '?' || c == '!') && !is_header
}

/// Bare ampersands and unmatched ends are let pass, since fund sites write them.
pub fn walk(text: &str, mut visit: impl FnMut(Piece) -> Result<(), Problem>) -> Result<(), Problem> {
    let mut reader = Reader::from_str(text);
    let config = reader.config_mut();
    (config.allow_dangling_amp, config.allow_unmatched_ends, config.check_end_names, config.expand_empty_elements) =
        (true, true, false, true);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => visit(Piece::Open(Tag(&tag)))?,
            Ok(Event::End(tag)) => visit(Piece::Close(tag.local_name().as_ref()))?,
            Ok(Event::Text(text)) => visit(Piece::Text(&text))?,
            Ok(Event::CData(text)) => visit(Piece::Text(&text))?,
            Ok(Event::GeneralRef(name)) => {
                visit(Piece::Text(&html_escape::decode_html_entities(&format!("&{};", &*name))))?
            }
            Ok(Event::Eof) => return Ok(()),
            Ok(_) => {}
            Err(error) => {
                let line =
                    text.bytes().take(reader.error_position() as usize).filter(|&byte| byte == b'\n').count() + 1;
                return Err(
                    Problem::new(format!("its markup is broken ({error}). Download or save it again.")).at(line)
                );
            }
        }
    }
}

pub fn cut_short() -> Problem {
    Problem::new("it ends in the middle of a table. Download or save it again.")
}

fn scalar(text: &str) -> Value {
    text.trim().into()
}

/// Attributes and children become keys, and children of one name a list.
pub fn tree(text: &str) -> Result<Value, Problem> {
    if memchr::memchr2_iter(b'<', b'=', text.as_bytes()).count() > MAX_NODES {
        return Err(too_many(MAX_NODES, "tags and attributes"));
    }
    let mut open = vec![(String::new(), Map::new(), String::new())];
    walk(text, |piece| {
        match piece {
            Piece::Open(_) if open.len() > DEEPEST => return Err(too_many(DEEPEST, "levels of nesting")),
            Piece::Open(tag) => {
                let mut attributes = tag.attributes();
                // As in <field name="Year">2024</field>.
                let is_generic =
                    ["field", "variable", "column", "col", "cell", "property", "attribute"].contains(&tag.name());
                let name = is_generic.then(|| attributes.shift_remove("name")).flatten();
                open.push((
                    name.as_ref().and_then(Value::as_str).unwrap_or(tag.name()).into(),
                    attributes,
                    String::new(),
                ));
            }
            Piece::Text(text) => open.last_mut().into_iter().for_each(|(.., own)| own.push_str(text)),
            Piece::Close(_) if open.len() > 1 => {
                if let (Some((name, children, text)), Some((_, parent, _))) = (open.pop(), open.last_mut()) {
                    adopt(parent, name, element(children, &text));
                }
            }
            Piece::Close(_) => {}
        }
        Ok(())
    })?;
    match (open.pop(), open.is_empty()) {
        (Some((_, root, _)), true) => Ok(root.into()),
        _ => Err(cut_short()),
    }
}

fn element(mut children: Map<String, Value>, text: &str) -> Value {
    if children.is_empty() {
        return scalar(text);
    }
    if !text.trim().is_empty() {
        children.insert(TEXT.into(), scalar(text));
    }
    children.into()
}

fn adopt(parent: &mut Map<String, Value>, name: String, child: Value) {
    match parent.get_mut(&name) {
        None => _ = parent.insert(name, child),
        Some(Value::Array(list)) => list.push(child),
        Some(first) => *first = vec![first.take(), child].into(),
    }
}

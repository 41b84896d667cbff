//! The room that text takes, judged with no font at hand.

pub const TEXT_SIZE: f32 = 12.5;

/// A little over what Inter needs at `TEXT_SIZE`.
pub fn text_width(text: &str) -> f32 {
    let em = |c: char| match c {
        ' ' | '.' | ',' | 'i' | 'j' | 'l' | 'I' | '\'' => 0.28,
        'f' | 'r' | 't' | '(' | ')' | '-' | '/' => 0.4,
        'm' | 'w' | 'M' | 'W' | '%' => 0.95,
        'A'..='Z' | '&' => 0.71,
        '0'..='9' => 0.65,
        _ if c < '\u{2000}' => 0.6,
        _ => 1.0,
    };
    text.chars().map(em).sum::<f32>() * TEXT_SIZE
}

pub fn shortened(text: &str, width: f32) -> String {
    if text_width(text) <= width + 0.5 {
        return text.into();
    }
    let mut used = text_width("…");
    let fits = |c: &char| {
        used += text_width(c.encode_utf8(&mut [0; 4]));
        used <= width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// Its lines, broken between words.
pub fn wrapped(text: &str, width: f32) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(line) + text_width(" ") + text_width(word) <= width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(shortened(word, width)),
        }
    }
    lines
}

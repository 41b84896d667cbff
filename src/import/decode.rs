//! Bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Problem;

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static str,
    /// Set when the encoding is a guess.
    pub note: Option<Problem>,
}

/// `code_page` applies only to a file that is not Unicode.
pub fn text<'a>(bytes: &'a [u8], code_page: Option<&str>) -> Result<Decoded<'a>, Problem> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes));
    let (encoding, is_guess) = match (marked, code_page) {
        (Some(encoding), _) => (encoding, false),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, false),
        (None, Some(label)) => {
            let unknown = || Problem::new(format!("\"{label}\" is not an encoding. Use a name such as windows-1252."));
            (Encoding::for_label(label.as_bytes()).ok_or_else(unknown)?, false)
        }
        (None, None) => declared(bytes).map_or_else(|| (guess_code_page(bytes), true), |encoding| (encoding, false)),
    };
    let (text, has_errors) = encoding.decode_without_bom_handling(bytes);
    let line_of = |offset: usize| text[..offset].matches('\n').count() + 1;
    if let Some(offset) = memchr::memchr(0, text.as_bytes()) {
        let message =
            "it has a zero byte (NUL), so it is not text or a workbook that we can read. Save it as CSV or xlsx.";
        return Err(Problem::new(message).at(line_of(offset)));
    }
    if let Some(offset) = has_errors.then(|| text.find('\u{fffd}')).flatten() {
        return Err(Problem::new(format!("this is not valid {}. Save the file again as UTF-8.", encoding.name()))
            .at(line_of(offset)));
    }
    let text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_start_matches('\u{feff}')),
        Cow::Owned(text) => Cow::Owned(text.trim_start_matches('\u{feff}').into()),
    };
    let note = format!(
        "it is not Unicode, and was read as {}. If names look wrong, state the encoding (--encoding).",
        encoding.name()
    );
    Ok(Decoded { text, encoding: encoding.name(), note: is_guess.then(|| Problem::new(note)) })
}

/// The code page that XML or HTML names near its start.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    let (_, rest) = head.split_once("encoding=").or(head.split_once("charset=")).filter(|_| head.starts_with('<'))?;
    let label = rest.trim_start_matches(['"', '\'']).split(['"', '\'', '>', ' ']).next()?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Latin text in UTF-16 has a zero in most of its high bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(2000)].chunks_exact(2);
    let is_mostly_zero =
        |side: usize| pairs.clone().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() * 2 > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| is_mostly_zero(side)).map(|(_, encoding)| encoding)
}

/// A handful of accented letters is too little to guess from, and is nearly always Western European.
fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1 << 20)];
    let runs = sample.windows(3).filter(|run| run.iter().all(|byte| !byte.is_ascii())).count();
    if runs == 0 && sample.iter().filter(|byte| !byte.is_ascii()).count() < 20 {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, false)
}

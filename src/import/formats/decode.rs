//! Bytes to text.

use std::borrow::Cow;

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
    WINDOWS_1254,
};

use crate::import::cues::Cues;
use crate::import::problem::Problem;

/// Frequent in the names of Chinese, Japanese and Korean companies.
const COMMON_CHARACTERS: &str = "公司股份有限控集團团銀银行電电科技金融中國国台臺華华大新工業业化學学光海發发建設设保險险證证券信通鋼钢鐵铁食品醫医藥药能源\
    株式会社日本東京三製作所産商事自動車気機ホールディングスクトン전자삼성화학금융지주현대한국은행증권산업건설";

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

/// A short file is too little for statistics, so the code page in which its words make sense goes first.
fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1 << 20)];
    let by_statistics = by_letters(sample).unwrap_or_else(|| {
        let mut detector = chardetng::EncodingDetector::new();
        detector.feed(sample, sample.len() == bytes.len());
        let guess = detector.guess(None, false);
        // With few letters to go by, the rarer code pages win by chance.
        let is_chance = guess.name().starts_with("ISO") && sample.iter().filter(|byte| !byte.is_ascii()).count() < 20;
        if is_chance { WINDOWS_1252 } else { guess }
    });
    let lines = bytes[..bytes.len().min(1 << 13)].split(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sense = |encoding: &&'static Encoding| -> Option<usize> {
        let of_line = |line| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(line)?;
            let cells = text.split([',', ';', '\t', '|', '<', '>']).filter(|cell| !cell.is_ascii());
            let known = cells.filter(|cell| Cues::has_foreign_word(cell)).count();
            Some(3 * known + text.chars().filter(|&c| !c.is_ascii() && COMMON_CHARACTERS.contains(c)).count())
        };
        // The last line may be cut inside a character.
        let senses: Vec<_> = lines.clone().take(20).map(of_line).collect();
        senses.iter().rev().skip(1).all(Option::is_some).then(|| senses.into_iter().flatten().sum())
    };
    let others = [WINDOWS_1252, WINDOWS_1254, WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK, BIG5, EUC_KR];
    let best = others.into_iter().rev().max_by_key(sense).unwrap_or(by_statistics);
    if sense(&best) > sense(&by_statistics).map(|own| own + 1) { best } else { by_statistics }
}

/// A handful of accented letters among plain ones is Western European, unless they are those that only Turkish has.
fn by_letters(sample: &[u8]) -> Option<&'static Encoding> {
    const ONLY_TURKISH: &[u8] = b"\xd0\xdd\xde\xf0\xfd\xfe";
    const ALSO_TURKISH: &[u8] = b"\xc7\xd6\xdc\xe2\xe7\xee\xf6\xfc\xa0";
    const WESTERN_SIGNS: &[u8] = b"\x80\x85\x8a\x8c\x8e\x91\x92\x93\x94\x96\x97\x99\x9a\x9c\x9e\xa0\xa3\xa5\xa7\xa9\xaa\xab\xae\xb0\xb2\xb4\xb7\xba\xbb";
    let high: Vec<_> = sample.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    let has_run = sample.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if high.iter().any(|byte| ONLY_TURKISH.contains(byte))
        && high.iter().all(|byte| ONLY_TURKISH.contains(byte) || ALSO_TURKISH.contains(byte))
    {
        return Some(WINDOWS_1254);
    }
    let is_western = high.iter().all(|byte| *byte >= 0xc0 || WESTERN_SIGNS.contains(byte));
    (!has_run && high.len() < 20 && is_western).then_some(WINDOWS_1252)
}

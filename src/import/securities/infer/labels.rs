//! The evidence that a column names, groups or dates the securities.

use super::codes;
use super::fit::{fits, is_class};
use super::sample::Sample;
use crate::import::cues::{Cue, Cues};
use crate::import::date;
use crate::import::number::{self, Readings};
use crate::model::{Field, Sector, Word, words};

/// The fields that this evidence can give.
pub const FIELDS: [Field; 10] = [
    Field::Isin,
    Field::Sedol,
    Field::Ticker,
    Field::Name,
    Field::Country,
    Field::Sector,
    Field::Industry,
    Field::AssetClass,
    Field::Exchange,
    Field::AsOf,
];
pub const HEADER: &str = "its header";
/// With fewer rows, cells with no hint from their header prove little.
const ENOUGH: usize = 5;
const GROUPS: [Cue; 6] = [Cue::Country, Cue::Sector, Cue::Industry, Cue::Exchange, Cue::Currency, Cue::Class];
const FIGURES: [Cue; 7] = [Cue::Weight, Cue::Percent, Cue::Value, Cue::Cap, Cue::Price, Cue::Shares, Cue::OtherFigure];

/// Points out of about a hundred, and the reason in words.
pub type Evidence = Option<(f64, &'static str)>;

/// `has_identifier` is whether a known header already tells the rows apart.
pub fn evidence(field: Field, sample: &Sample, has_identifier: bool) -> Evidence {
    let is_identifier = matches!(field, Field::Isin | Field::Sedol | Field::Ticker | Field::Name);
    if sample.texts.is_empty() || is_identifier && sample.is_constant() {
        return None;
    }
    let is_enough = sample.texts.len() >= ENOUGH || !has_identifier;
    let (points, why) = match field {
        Field::Isin => isin(sample),
        Field::Sedol => sedol(sample),
        Field::Ticker => ticker(sample, is_enough, has_identifier),
        Field::Name => name(sample, is_enough),
        Field::Country => country(sample),
        Field::Sector => sector(sample),
        Field::Industry => industry(sample),
        Field::AssetClass => class(sample),
        Field::Exchange => (sample.cues.has(Cue::Exchange)
            && !sample.is_numeric()
            && sample.mostly(0.5, |text| fits(field, text))
            && !sample.cues.has(Cue::Code))
        .then_some((45.0, HEADER)),
        Field::AsOf => as_of(sample),
        _ => None,
    }?;
    // Of two columns of codes, the fund's repeats and the security's does not.
    let fit = if is_identifier { 10.0 * sample.variety() * sample.fullness } else { sample.fullness };
    Some((points + fit, why))
}

fn isin(sample: &Sample) -> Evidence {
    if sample.mostly(0.6, codes::is_isin) {
        return Some((95.0, "check digits"));
    }
    sample.mostly(0.6, |text| codes::has_isin_shape(text) && !codes::is_figi(text)).then_some((85.0, "its codes"))
}

fn sedol(sample: &Sample) -> Evidence {
    let checks = [codes::is_sedol, codes::is_cusip, codes::is_figi];
    if sample.texts.len() >= 3 && checks.into_iter().any(|check| sample.mostly(0.8, check)) {
        return Some((80.0, "check digits"));
    }
    sample.cues.has(Cue::Sedol).then_some((75.0, HEADER))
}

fn ticker(sample: &Sample, is_enough: bool, has_identifier: bool) -> Evidence {
    let cues = sample.cues;
    let is_short = sample.mostly(0.8, |text| text.len() <= 24 && text.split(' ').count() <= 3);
    let is_figure = sample.is_numeric() && !sample.mostly(0.95, |text| text.bytes().all(|byte| byte.is_ascii_digit()));
    if !is_short
        || is_figure
        || cues.has_any(&GROUPS) && sample.variety() < 0.9
        || cues.has_any(&[Cue::Isin, Cue::Sedol])
    {
        return None;
    }
    if cues.has(Cue::Code) {
        return Some((if sample.mostly(0.8, codes::has_ticker_shape) { 65.0 } else { 50.0 }, HEADER));
    }
    if !is_enough
        || !sample.mostly(0.85, codes::has_ticker_shape)
        || sample.mostly(0.8, is_date)
        || sample.fullness < 0.5
    {
        return None;
    }
    let is_unique = sample.variety() >= 0.9 || !has_identifier && sample.distinct >= 3;
    if !sample.is_numeric() {
        // A column headed as a name, or the security, may hold only tickers.
        let points = if cues.has(Cue::Name) && sample.mostly(0.95, |text| text.len() <= 7) { 68.0 } else { 35.0 };
        return (is_unique && !cues.has_any(&GROUPS)).then_some((points, "short codes"));
    }
    let is_rank = sample.values().is_sorted() && sample.values().next().is_some_and(|first| first <= 1.0);
    let is_even = sample.mostly(0.9, |text| text.len() == sample.texts[0].len() && text.len() >= 4);
    match () {
        () if !is_unique || cues.has_any(&FIGURES) => None,
        () if !is_rank && (cues.has(Cue::Key) || cues.has(Cue::Name)) && (is_even || !has_identifier) => {
            Some((30.0, HEADER))
        }
        () if !is_rank && !has_identifier && is_even && sample.column < 3 => Some((25.0, "short codes")),
        () => (!has_identifier && sample.column == 0 && (!is_rank || sample.header.is_empty()))
            .then_some((10.0, "the first column")),
    }
}

fn name(sample: &Sample, is_enough: bool) -> Evidence {
    let is_text = |text: &str| {
        text.contains(char::is_alphabetic) && text.len() < 200 && !text.contains("://") && !text.starts_with('/')
    };
    if sample.is_numeric() || !sample.mostly(0.9, is_text) || sample.mostly(0.5, is_date) {
        return None;
    }
    let has_forms = sample.share(|text| words(text).skip(1).any(|word| Word::CompanyForm.matches(word))) >= 0.3;
    let is_grouping = sample.cues.has_any(&GROUPS) || sample.cues.has(Cue::Owner) && sample.variety() < 0.5;
    match (sample.cues.has(Cue::Name), has_forms) {
        _ if is_grouping && !(has_forms && sample.variety() > 0.8) => None,
        (true, true) => Some((80.0, "its header and company names")),
        (true, false) if !sample.cues.has(Cue::Code) || !sample.mostly(0.8, codes::has_ticker_shape) => {
            Some((55.0, HEADER))
        }
        (false, true) if is_enough && sample.variety() > 0.5 => Some((58.0, "company names")),
        _ => {
            let is_varied = is_enough && sample.variety() >= 0.9 && sample.fullness > 0.8;
            let is_wordy =
                |text: &str| !codes::has_ticker_shape(text) && !text.starts_with(|c: char| c.is_ascii_digit());
            (is_varied && sample.mostly(0.3, is_wordy)).then_some((20.0, "a different text on each row"))
        }
    }
}

fn country(sample: &Sample) -> Evidence {
    let is_named = sample.cues.has(Cue::Country);
    if sample.is_numeric() || sample.mostly(1.0, |text| Word::yes_or_no(text).is_some()) && !is_named {
        return None;
    }
    // Tickers, states and exchanges also have codes of two or three letters.
    let are_codes = sample.mostly(0.5, |text| text.len() <= 3 && text.is_ascii());
    let is_other = sample.cues.has_any(&[Cue::Exchange, Cue::Currency, Cue::Class, Cue::Sector])
        || sample.cues.has(Cue::Code) && sample.variety() > 0.9;
    let needed = if is_named {
        0.5
    } else if are_codes {
        0.97
    } else {
        0.8
    };
    // One code throughout, such as COM for common stock, proves nothing.
    let is_telling = sample.texts.len() >= ENOUGH && sample.variety() < 0.9 && sample.distinct > 1;
    let may_be = is_named || !are_codes || !is_other && is_telling;
    if may_be && sample.mostly(needed, |text| fits(Field::Country, text)) {
        return Some((if is_named { 90.0 } else { 72.0 }, "known countries"));
    }
    (is_named && !sample.cues.has(Cue::Name)).then_some((40.0, HEADER))
}

pub fn lists_sectors(sample: &Sample) -> bool {
    !sample.is_numeric() && sample.mostly(0.6, |text| Sector::named(text).is_some())
}

fn sector(sample: &Sample) -> Evidence {
    let is_named = sample.cues.has(Cue::Sector);
    if lists_sectors(sample) && (is_named || sample.distinct > 1) {
        return Some((if is_named { 88.0 } else { 70.0 }, "known sectors"));
    }
    let is_fine = Word::Finer.occurs_in(sample.header);
    let points = 45.0 - 5.0 * f64::from(sample.is_numeric()) - 3.0 * f64::from(is_fine);
    let are_labels = sample.values().all(|value| value.fract() == 0.0);
    (is_named && are_labels && !sample.cues.has_any(&[Cue::Weight, Cue::Percent, Cue::OtherFigure]))
        .then_some((points, HEADER))
}

fn industry(sample: &Sample) -> Evidence {
    if !sample.is_numeric() && sample.distinct > 1 && sample.mostly(0.7, |text| Sector::industry_name(text).is_some()) {
        return Some((60.0, "known industries"));
    }
    (sample.cues.has(Cue::Industry) && !sample.is_numeric()).then_some((40.0, HEADER))
}

fn class(sample: &Sample) -> Evidence {
    let is_named = sample.cues.has(Cue::Class);
    let is_short = |text: &str| words(text).count() <= 4;
    let may_be = !sample.is_numeric()
        && (if is_named { 1 } else { 2 }..=30).contains(&sample.distinct)
        && sample.fullness > 0.5
        && (is_named || sample.variety() <= 0.5);
    if !may_be
        || !sample.mostly(if is_named { 0.7 } else { 0.9 }, |text| {
            is_short(text) && is_class(text) && !Cues::of(text).has(Cue::Exchange)
        })
    {
        return None;
    }
    // "Equity fund", in every row, describes the owner. The broadest of several classifications is the surest.
    let has_equity = sample.texts.iter().any(|text| Word::Equity.occurs_in(text) && !Word::Fund.occurs_in(text));
    let points = 62.0 + 10.0 * sample.share(is_class) + if is_named { 10.0 } else { 0.0 };
    has_equity.then_some((points, "known classes"))
}

pub fn is_date(text: &str) -> bool {
    date::parse(text).0.into_iter().flatten().any(|date| (1980..2100).contains(&date.year()))
}

/// One date throughout, or one that many rows share.
fn as_of(sample: &Sample) -> Evidence {
    let is_named = sample.cues.has(Cue::Date);
    let is_serial = |text: &str| is_named && sample.is_constant() && date::parse_cell(text) != Readings::NONE;
    if sample.cues.has(Cue::OtherDate)
        || sample.fullness < 0.8
        || !sample.mostly(0.9, |text| is_date(text) || is_serial(text))
    {
        return None;
    }
    match (sample.distinct, is_named) {
        (1, _) => Some((if is_named { 90.0 } else { 80.0 }, "one date throughout")),
        (_, false) if sample.mostly(0.5, number::is_number) && !sample.header.is_empty() => None,
        _ => (sample.variety() <= 0.5).then_some((60.0, "shared dates")),
    }
}

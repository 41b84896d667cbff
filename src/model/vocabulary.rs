//! Spellings in several languages, kept as data in `assets/vocabulary`.

use std::sync::LazyLock;

use foldhash::HashMap;

/// Reduces text to lower-case ASCII letters and digits, so that case, accents and punctuation never matter.
pub fn fold(text: &str) -> String {
    let keep = |ascii: &str| -> String {
        let joined = if ascii.contains('&') { &ascii.replace('&', "and") } else { ascii };
        joined.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
    };
    if text.is_ascii() { keep(text) } else { keep(&deunicode::deunicode(text)) }
}

/// The runs of letters and digits in a text.
pub fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Whether a spreadsheet would run this text. Leading apostrophes are looked past, so that guarding can be undone.
pub fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace()).starts_with(['=', '+', '-', '@'])
}

/// A list of entries, each a line of spellings divided by `|`.
pub struct Vocabulary {
    entries: Vec<Vec<&'static str>>,
    by_spelling: HashMap<Vec<u8>, (usize, usize)>,
}

impl Vocabulary {
    pub fn parse(text: &'static str) -> Self {
        let entries: Vec<Vec<_>> =
            text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('|').collect()).collect();
        let mut by_spelling = HashMap::default();
        for (entry, spellings) in entries.iter().enumerate() {
            for (rank, spelling) in spellings.iter().enumerate() {
                by_spelling.entry(fold(spelling).into_bytes()).or_insert((entry, rank));
            }
        }
        Self { entries, by_spelling }
    }

    /// The entry with this spelling, and the spelling's place on its line.
    pub fn find_ranked(&self, text: &str) -> Option<(usize, usize)> {
        // Every word of every name is looked up, so short ASCII text is folded without allocating.
        let (mut folded, mut length) = ([0; 32], 0);
        if text.len() > folded.len() || text.bytes().any(|byte| byte == b'&' || !byte.is_ascii()) {
            return self.by_spelling.get(fold(text).as_bytes()).copied();
        }
        for byte in text.bytes().filter(u8::is_ascii_alphanumeric) {
            folded[length] = byte.to_ascii_lowercase();
            length += 1;
        }
        self.by_spelling.get(&folded[..length]).copied()
    }

    pub fn find(&self, text: &str) -> Option<usize> {
        self.find_ranked(text).map(|(entry, _)| entry)
    }

    /// The entry's first spelling.
    pub fn name(&self, entry: usize) -> &'static str {
        self.entries[entry][0]
    }
}

/// The kinds of word in `words.txt`, in its order. One spelling may be of several kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Yes,
    No,
    Total,
    Equity,
    NonEquity,
    CashName,
    Fund,
    AsOf,
    NotAsOf,
    Frontier,
    Emerging,
    Developed,
    Large,
    Mid,
    Small,
    /// May stand beside a `CashName` in the name of a cash line.
    CashFiller,
    CashFund,
    FundName,
    /// Stands before the fund's name in a title.
    FundLabel,
    /// Stands in a cell for want of a sector or a code.
    Placeholder,
    ShareClass,
    /// Adds nothing to the meaning of a header.
    HeaderFiller,
    Local,
    Currency,
    /// Names a sheet that holds only part of a list.
    Excerpt,
    CurrencyName,
    /// With a `MoneyVehicle`, it names a money fund.
    Money,
    MoneyVehicle,
    Future,
    CompanyForm,
    /// Stands for a class other than equity, but only as a whole cell.
    OtherClassCode,
    /// Adds nothing to the class that a section's title names.
    TitleFiller,
    /// Names a lower level of a classification.
    Finer,
}

static WORDS: LazyLock<Vec<Vocabulary>> = LazyLock::new(|| {
    include_str!("../../assets/vocabulary/words.txt").lines().skip(1).map(Vocabulary::parse).collect()
});

impl Word {
    pub fn matches(self, text: &str) -> bool {
        WORDS[self as usize].find(text).is_some()
    }

    /// Whether a run of up to three words of `text` is of this kind.
    pub fn occurs_in(self, text: &str) -> bool {
        let words: Vec<_> = words(text).collect();
        (1..=3).any(|length| words.windows(length).any(|run| self.matches(&run.concat())))
    }

    pub fn yes_or_no(text: &str) -> Option<bool> {
        // Folding would make 10 of 1.0, and a tick of a cross.
        match text.trim() {
            "1" | "1.0" | "1,0" | "1.00" | "1,00" | "✓" | "✔" | "☑" => Some(true),
            "0" | "0.0" | "0,0" | "0.00" | "0,00" | "✗" | "✘" | "☐" => Some(false),
            _ if !text.chars().any(char::is_alphabetic) => None,
            _ => {
                [(Self::Yes, true), (Self::No, false)].into_iter().find(|(word, _)| word.matches(text)).map(|own| own.1)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_follow_the_order_of_their_file() {
        let names: Vec<_> = WORDS.iter().map(|line| line.name(0)).collect();
        assert_eq!(names[Word::NonEquity as usize], "non_equity");
        assert_eq!(names[Word::NotAsOf as usize], "not_as_of");
        assert_eq!(names[Word::Small as usize], "small");
        assert_eq!(names[Word::Finer as usize..], ["finer"]);
    }

    #[test]
    fn folding_ignores_case_accents_and_punctuation() {
        assert_eq!(fold(" Côte d'Ivoire\u{a0}"), "cotedivoire");
        assert_eq!(fold("Metals & Mining"), fold("metals and mining"));
    }
}

//! Settles which column serves as which field: by the user's word, by a known header, and then by evidence.

pub mod codes;
mod figures;
pub mod fit;
mod labels;
pub mod relations;
pub mod sample;

use figures::Figures;
use sample::Sample;

use crate::import::cues::Cue;
use crate::import::headers::{self, Meaning};
use crate::import::mapping::{IDENTIFIERS, Mapping};
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{Answer, Problem};
use crate::model::{Field, FieldKind, Word, listed};

const SIZES: [Field; 2] = [Field::FloatMcap, Field::Weight];
/// A known header beside its translation says nearly as much as one alone.
const TRANSLATED: f64 = 86.0;

#[derive(Clone, Copy)]
struct Claim {
    field: Field,
    column: usize,
    points: f64,
    why: &'static str,
}

/// What the user could choose, for the two things that every table of securities must give.
#[derive(Default)]
pub struct Choices {
    pub identifiers: Vec<Answer>,
    pub sizes: Vec<Answer>,
    /// Several columns have as good a claim to the size.
    pub is_tie: bool,
}

impl Choices {
    pub fn lacking_size(&self) -> &'static str {
        if self.is_tie { "the size, since several have as good a claim" } else { "a market value or a weight" }
    }
}

struct Inference<'a> {
    table: &'a Table<'a>,
    samples: &'a [Sample<'a>],
    figures: Figures<'a>,
    mapping: Mapping,
    granted: Vec<Claim>,
    tied: Vec<Claim>,
}

pub fn map_columns(table: &mut Table) -> Choices {
    let samples = sample::samples(table);
    let figures = Figures::new(table, &samples);
    let mut inference = Inference {
        table,
        samples: &samples,
        figures,
        mapping: Mapping::default(),
        granted: Vec::new(),
        tied: Vec::new(),
    };
    let misfits = inference.map_known_headers();
    inference.infer_labels();
    inference.infer_figures();
    let (notes, choices) = (inference.notes(&misfits), inference.choices());
    let Inference { mut mapping, granted, .. } = inference;
    mapping.0.sort_by_key(|&(field, column)| (column, field));
    (table.mapping, table.inferred) = (mapping, granted.iter().map(|claim| claim.field).collect());
    table.notes.extend(notes);
    choices
}

impl<'a> Inference<'a> {
    /// Returns the headers that were passed over because of their cells.
    fn map_known_headers(&mut self) -> Vec<(Field, usize)> {
        let mut misfits = Vec::new();
        self.mapping = Mapping::guess(&self.table.headers(), &self.table.source.options, |meaning, column| {
            let fits =
                fit::is_borne_out(meaning, &self.samples[column]) && !self.is_belied(meaning, &self.samples[column]);
            misfits.extend(
                (!fits && !meaning.needs_proof && meaning.field != Field::Shares).then_some((meaning.field, column)),
            );
            fits
        });
        if let (None, Some(issuers)) = (self.mapping.first_of(&IDENTIFIERS), self.mapping.column(Field::Issuer)) {
            self.mapping.0.push((Field::Name, issuers));
        }
        misfits
    }

    /// Whether the rest of the table shows that a known header means something else here.
    fn is_belied(&self, meaning: Meaning, sample: &Sample) -> bool {
        let mut others = self.samples.iter().filter(|other| other.column != sample.column);
        match meaning.field {
            // It is the fund's own code or name.
            Field::Ticker | Field::Isin | Field::Sedol | Field::Name => {
                sample.distinct * 3 <= sample.texts.len()
                    && sample.distinct > 0
                    && others.any(|other| {
                        other.cues.names_security() && other.distinct >= sample.distinct * 3 && !other.cues.names_size()
                    })
            }
            Field::FloatMcap
                if meaning.needs_proof
                    && (self.figures.is_factor(sample.column) || self.figures.is_turnover(sample)) =>
            {
                true
            }
            // A broker's "Type" is that of the account.
            Field::AssetClass if meaning.needs_proof => {
                sample.mostly(0.9, |text| Word::CashName.matches(text) || text.eq_ignore_ascii_case("margin"))
            }
            Field::Weight | Field::FloatMcap if self.has_better_twin(meaning, sample) => true,
            // It is empty, or holds words such as "Large".
            field @ (Field::FloatMcap | Field::Weight) if sample.header != field.key() => {
                !sample.texts.iter().any(|text| text.contains(|c| matches!(c, '1'..='9')))
                    && others.any(|other| other.cues.names_size() && figures::may_be_size(other))
            }
            _ => false,
        }
    }

    /// An index file may have a "Weighting" that is each company's free float, and market values before it and after.
    /// The index's own weights total 100%, and its own values follow them.
    fn has_better_twin(&self, meaning: Meaning, sample: &Sample) -> bool {
        let others = || self.samples.iter().filter(|other| other.column != sample.column && other.is_numeric());
        let is_whole = |own: &Sample| self.figures.is_whole(own, &self.mapping);
        let weights = || others().filter(|own| own.cues.has(Cue::Weight) && own.cues.names_size() && is_whole(own));
        let is_twin = |other: &&Sample| headers::meanings(other.header).contains(&meaning);
        match meaning.field {
            _ if sample.header == meaning.field.key() => false,
            Field::Weight => {
                let is_a_factor =
                    |whole: f64| sample.values().sum::<f64>() > 2.0 * whole && sample.values().all(|own| own <= whole);
                [1.0, 100.0].into_iter().any(is_a_factor) && weights().next().is_some() && !is_whole(sample)
            }
            _ => others().filter(is_twin).any(|twin| {
                weights().any(|own| relations::are_proportional(own, twin) && !relations::are_proportional(own, sample))
            }),
        }
    }

    fn is_open(&self, field: Field) -> bool {
        self.mapping.column(field).is_none() && !self.table.source.options.columns.contains_key(&field)
    }

    fn free(&self) -> Vec<&'a Sample<'a>> {
        self.samples.iter().filter(|sample| !self.mapping.has_column(sample.column)).collect()
    }

    fn grant(&mut self, claim: Claim) {
        self.mapping.0.push((claim.field, claim.column));
        self.granted.push(claim);
    }

    fn infer_labels(&mut self) {
        let has_identifier = self.mapping.first_of(&IDENTIFIERS).is_some();
        let mut claims = Vec::new();
        for sample in self.free() {
            let column = sample.column;
            for field in labels::FIELDS.into_iter().filter(|&field| self.is_open(field)) {
                claims.extend(labels::evidence(field, sample, has_identifier).map(|(points, why)| Claim {
                    field,
                    column,
                    points,
                    why,
                }));
            }
            let is_figure =
                |field: Field| field.kind() != FieldKind::Text && !SIZES.contains(&field) && field != Field::AsOf;
            let translated = headers::translated_meanings(sample.header).into_iter();
            let translated = translated
                .filter(|own| is_figure(own.field) && fit::is_borne_out(Meaning { needs_proof: true, ..*own }, sample));
            claims.extend(translated.map(|own| Claim {
                field: own.field,
                column,
                points: TRANSLATED,
                why: labels::HEADER,
            }));
        }
        claims.sort_by(|a, b| b.points.total_cmp(&a.points));
        for claim in claims {
            if self.is_open(claim.field) && !self.mapping.has_column(claim.column) {
                self.grant(claim);
            }
        }
        self.lend(Field::Industry, Field::Sector, "known sectors", labels::lists_sectors);
        self.lend(Field::Issuer, Field::Name, "company names", |sample| sample.mostly(0.5, |text| text.contains(' ')));
    }

    /// Lets the column of one field serve for another that has none, as an "Industry" of sectors does.
    fn lend(&mut self, owner: Field, field: Field, why: &'static str, suits: impl Fn(&Sample) -> bool) {
        let is_ours = |column: usize| self.samples[column].header == owner.key();
        if let Some(column) = self
            .mapping
            .column(owner)
            .filter(|&column| self.is_open(field) && !is_ours(column) && suits(&self.samples[column]))
        {
            self.grant(Claim { field, column, points: 0.0, why });
        }
    }

    fn infer_figures(&mut self) {
        for field in figures::FIELDS {
            if !self.is_open(field) || field == Field::FloatMcap && self.do_weights_suffice() {
                continue;
            }
            let claim = |sample: &Sample| {
                let (points, why) = self.figures.evidence(field, sample, &self.mapping)?;
                Some(Claim { field, column: sample.column, points, why })
            };
            let mut claims: Vec<_> = self.free().into_iter().filter_map(claim).collect();
            claims.sort_by(|a, b| b.points.total_cmp(&a.points));
            let Some(&best) = claims.first() else { continue };
            let differs =
                |own: &Claim| !relations::are_proportional(&self.samples[best.column], &self.samples[own.column]);
            claims.retain(|own| own.points == best.points && (own.column == best.column || differs(own)));
            if SIZES.contains(&field) && claims.len() > 1 { self.tied.extend(claims) } else { self.grant(best) }
        }
        let has_size =
            self.mapping.first_of(&SIZES).is_some() || self.mapping.first_of(&[Field::Price, Field::Shares]).is_some();
        if let (false, true, Some((sample, why))) =
            (has_size, self.is_open(Field::FloatMcap), figures::lone_size(&self.free()))
        {
            self.grant(Claim { field: Field::FloatMcap, column: sample.column, points: 0.0, why });
        }
    }

    /// Weights under a known header do, unless they round a holding to nothing.
    fn do_weights_suffice(&self) -> bool {
        let is_known = self.granted.iter().all(|claim| claim.field != Field::Weight);
        let has_no_zero = |column| !sample::likely_numbers(self.table, &self.table.rows, column).contains(&0.0);
        let is_stated = self.table.source.options.columns.contains_key(&Field::Weight);
        self.mapping.column(Field::Weight).is_some_and(|column| is_stated || is_known && has_no_zero(column))
    }

    fn notes(&self, misfits: &[(Field, usize)]) -> Vec<Problem> {
        let unused = misfits.iter().filter(|(_, column)| !self.mapping.has_column(*column));
        let misfit = |&(field, column): &(Field, usize)| {
            let (key, meaning) = (field.key(), field.meaning());
            let message = format!("its cells do not suit {key} ({meaning}), so it is kept as an ordinary column.");
            Problem::new(message).column(self.table.header(column))
        };
        let mut granted: Vec<_> = self.granted.iter().filter(|claim| claim.field != Field::Shares).collect();
        granted.sort_by_key(|claim| claim.column);
        let told = |claim: &&Claim| {
            format!("{} as {} ({})", quoted(&self.table.name(claim.column)), claim.field.key(), claim.why)
        };
        let told = listed(granted.iter().map(told), 12);
        let inferred = (!told.is_empty())
            .then(|| Problem::new(format!("read {told}. If that is wrong, map the column (--map COLUMN=HEADER).")));
        inferred.into_iter().chain(unused.map(misfit)).collect()
    }

    fn choices(&self) -> Choices {
        let answer = |field, column| Answer::Map(field, self.table.name(column));
        let free = self.free();
        let varied = free.iter().filter(|own| own.variety() > 0.9 && !own.is_constant());
        let figures = free.iter().filter(|own| figures::may_be_size(own));
        Choices {
            identifiers: varied.map(|own| answer(Field::Id, own.column)).collect(),
            sizes: match self.tied.is_empty() {
                true => figures.map(|own| answer(Field::FloatMcap, own.column)).collect(),
                false => self.tied.iter().map(|claim| answer(claim.field, claim.column)).collect(),
            },
            is_tie: !self.tied.is_empty(),
        }
    }
}

//! The columns that steps need, and what can be done when a snapshot lacks them.

use std::fmt;

use super::{Field, Params, ReviewKind, Snapshot, Switch, Text, Value, listed};

/// A column that a step needs.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub field: Field,
    pub stand_in: Option<Field>,
    pub step: &'static str,
    pub fallback: Fallback,
    /// Whether the step runs under these parameters and at this kind of review.
    pub applies: fn(&Params, ReviewKind) -> bool,
}

/// What `skip_missing` does about a lacking column.
#[derive(Clone, Copy, Debug)]
pub enum Fallback<S = Switch> {
    SwitchOff(S),
    TreatAsEmpty,
    None,
}

impl Need {
    pub const fn new(field: Field, step: &'static str, fallback: Fallback) -> Self {
        Self { field, stand_in: None, step, fallback, applies: |_, _| true }
    }

    pub const fn or(self, stand_in: Field) -> Self {
        Self { stand_in: Some(stand_in), ..self }
    }

    pub const fn when(self, applies: fn(&Params, ReviewKind) -> bool) -> Self {
        Self { applies, ..self }
    }

    pub const fn at_full_reviews(self) -> Self {
        self.when(|_, kind| kind == ReviewKind::Full)
    }

    pub fn lack(&self, snapshot: &Snapshot, params: &Params, kind: ReviewKind) -> Option<Lack> {
        let switched_off = matches!(self.fallback, Fallback::SwitchOff(switch) if !params.is_on(switch));
        let present = snapshot.has(self.field) || self.stand_in.is_some_and(|field| snapshot.has(field));
        (!present && !switched_off && (self.applies)(params, kind)).then(|| Lack {
            column: self.field.key().into(),
            step: self.step.into(),
            fallback: match self.fallback {
                Fallback::SwitchOff(switch) => Fallback::SwitchOff(switch.key.into()),
                Fallback::TreatAsEmpty => Fallback::TreatAsEmpty,
                Fallback::None => Fallback::None,
            },
        })
    }
}

/// A column that a step needs and the snapshot does not have.
#[derive(Clone, Debug)]
pub struct Lack {
    pub column: Text,
    pub step: Text,
    /// With the key of the step's switch.
    pub fallback: Fallback<Text>,
}

impl Lack {
    /// `None` for a header that only the user's own methodology names.
    pub fn field(&self) -> Option<Field> {
        Field::from_key(&self.column)
    }
}

/// The columns that a run lacks.
#[derive(Clone, Debug)]
pub struct Missing(pub(crate) Vec<Lack>);

impl Missing {
    pub(crate) fn can_skip(&self) -> bool {
        self.0.iter().all(|need| !matches!(need.fallback, Fallback::None))
    }

    pub(crate) fn headline(&self) -> String {
        let mut columns: Vec<&Text> = Vec::new();
        for lack in &self.0 {
            columns.extend(Some(&lack.column).filter(|column| !columns.contains(column)));
        }
        let steps = |column| listed(self.0.iter().filter(|lack| lack.column == column).map(|lack| &lack.step), 3);
        let needs = columns.iter().map(|column| format!("{column} (for {})", steps(*column)));
        format!(
            "The snapshot lacks {}: {}.",
            if columns.len() == 1 { "a column" } else { "columns" },
            listed(needs, 20)
        )
    }

    /// The parameters to run with, and a sentence for each thing skipped; or the columns that stop the run.
    pub(crate) fn settle(mut self, params: &Params, may_skip: bool) -> Result<(Params, Vec<String>), Self> {
        if may_skip && !self.can_skip() {
            self.0.retain(|lack| matches!(lack.fallback, Fallback::None));
        }
        if !(self.0.is_empty() || may_skip && self.can_skip()) {
            return Err(self);
        }
        let (mut params, mut skipped) = (params.clone(), Vec::new());
        for Lack { column, step, fallback } in self.0 {
            skipped.push(if let Fallback::SwitchOff(key) = fallback {
                params.put(&key, Value::Switch(false));
                format!("Skipped {step}: the column {column} is missing.")
            } else {
                format!("The column {column} is missing, and is treated as empty in {step}.")
            });
        }
        Ok((params, skipped))
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} Map a column (--map COLUMN=HEADER) or join a file that has it (--join FILE)", self.headline())?;
        let switches: Vec<_> = (self.0.iter())
            .filter_map(|need| match &need.fallback {
                Fallback::SwitchOff(key) => Some(format!("--set {key}=false")),
                _ => None,
            })
            .collect();
        if !switches.is_empty() {
            write!(f, ", or switch the step off ({})", switches.join(" "))?;
        }
        f.write_str(if self.can_skip() { ". Or go on without them all (--skip-missing)." } else { "." })
    }
}

//! The names of the views.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View {
    Overview,
    Steps,
    Capping,
    Constituents,
    Compare,
    Sweep,
    History,
    Data,
    Lessons,
}

use View::*;

impl View {
    pub const ALL: [Self; 9] = [Overview, Steps, Capping, Constituents, Compare, Sweep, History, Data, Lessons];

    /// (label, help).
    pub fn text(self) -> (&'static str, &'static str) {
        match self {
            Overview => ("Overview", "Headline figures, weights by country and sector, and the limits."),
            Steps => ("Steps", "From the parent to the index, step by step."),
            Capping => ("Capping", "Play each capping move."),
            Constituents => ("Constituents", "Every security, in the index or out."),
            Compare => {
                ("Compare", "Against the current index, the parent, the default settings or a scenario that you kept.")
            }
            Sweep => ("Sweep", "A figure over a range of one or two parameters, and goal seek."),
            History => ("History", "Replay, calendar, corporate events, transition and market eligibility."),
            Data => ("Data", "How the files were read, and what each methodology still needs."),
            Lessons => ("Lessons", "Short guided examples, small enough to check on a calculator."),
        }
    }

    /// Whether it is dimmed when the settings give no index.
    pub fn shows_the_review(self) -> bool {
        matches!(self, Overview | Steps | Capping | Constituents | Compare)
    }
}

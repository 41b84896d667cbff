//! Scenarios that the user has kept to compare with.

use std::path::Path;
use std::sync::Arc;

use super::{Inputs, Kept, Prepared, Scenario};
use crate::analysis::compare::{Baseline, shown};
use crate::model::{Param, ParamKind, Params, Progress, Snapshot, listed};

/// What the window calls the same data with no parameter changed and no what-if.
pub const DEFAULTS: &str = "Default settings";
pub const THIS_SCENARIO: &str = "This scenario";
const LONGEST_NAME: usize = 80;

impl Scenario {
    /// All that decides the weights.
    pub fn without_comparisons(&self) -> Self {
        Self { comparisons: Vec::new(), ..self.clone() }
    }

    /// Every file that it or a comparison reads.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.data.paths().chain(self.comparisons.iter().flat_map(|own| own.scenario.data.paths()))
    }

    /// Adds the present settings to the comparisons, and returns their name.
    pub fn keep(&mut self, snapshot: &Snapshot) -> String {
        let mut scenario = self.without_comparisons();
        // Its weights must not move with the clock.
        scenario.date = self.date.or_else(|| snapshot.as_of().is_none().then(|| self.date_for(snapshot)));
        let changes = self.params.changed().map(|param| change(&self.params, param)).chain(self.enabled_what_ifs());
        let description = Some(listed(changes, 2)).filter(|own| !own.is_empty());
        let description = description.unwrap_or_else(|| self.params.title().into());
        let description: String = description.chars().take(LONGEST_NAME - 8).collect();
        let mut names = std::iter::once(description.clone()).chain((2..).map(|own| format!("{description} ({own})")));
        let name = names.find(|name| !self.is_taken(name)).unwrap_or_default();
        self.comparisons.push(Kept { name: name.clone(), scenario });
        name
    }

    fn is_taken(&self, name: &str) -> bool {
        let fixed = [&Baseline::current().name, &Baseline::parent().name, DEFAULTS, THIS_SCENARIO];
        fixed.into_iter().chain(self.comparisons.iter().map(|own| own.name.as_str())).any(|own| own == name)
    }

    /// Why a further comparison cannot have this name.
    pub fn fault_in_name(&self, name: &str) -> Option<String> {
        match name.trim().chars().count() {
            1..=LONGEST_NAME if self.is_taken(name) => Some(format!("The name \"{name}\" is taken. Choose another.")),
            1..=LONGEST_NAME => None,
            _ => Some(format!("A comparison needs a name of 1 to {LONGEST_NAME} characters.")),
        }
    }

    /// Runs each comparison. The error says why it has no index.
    pub fn baselines(&self, inputs: &Inputs) -> Vec<Result<Baseline, String>> {
        let baseline = |Kept { name, scenario }: &Kept| {
            let (progress, fail) = (Progress::default(), |why: String| no_index(name, &why));
            let is_read = scenario.data == self.data && inputs.holds_on(scenario.date);
            let inputs = if is_read { Ok(inputs.clone()) } else { scenario.load(&progress) };
            let prepared = Prepared::new(inputs.map_err(|error| fail(error.to_string()))?, &scenario.what_ifs);
            let review = scenario.review(&prepared, &progress).map_err(|why| fail(why.to_string()))?;
            Ok(Baseline::scenario(name, Arc::new(review)))
        };
        self.comparisons.iter().map(baseline).collect()
    }
}

pub fn no_index(name: &str, why: &str) -> String {
    format!("\"{name}\" gives no index to compare with. {why}")
}

/// As in "Maximum per country 50%", or "Liquidity off".
fn change(params: &Params, param: &Param) -> String {
    let switched =
        params.section_of(&param.key).filter(|own| own.switch.as_ref().is_some_and(|own| own.key == param.key));
    let label = switched.map_or(&param.label, |section| &section.title);
    match param.kind {
        ParamKind::Countries(_) => format!("{label} edited"),
        _ => format!("{label} {}", shown(params, param)),
    }
}

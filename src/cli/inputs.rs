//! Builds a scenario from the options.

use std::path::Path;

use super::Failure;
use super::args::{Given, Settings};
use super::output::tell;
use crate::import::{Report, Source};
use crate::model::{Methodology, Params, Progress, counted, listed};
use crate::sample;
use crate::scenario::{Data, Inputs, Prepared, Role, Scenario, file};

impl Settings {
    pub fn apply(&self, mut params: Params) -> Result<Params, Failure> {
        if let Some(name) = &self.preset {
            let methodology = params.methodology();
            let names = if methodology.presets.is_empty() {
                "none".into()
            } else {
                listed(methodology.presets.iter().map(|preset| preset.name), 9)
            };
            let unknown = || Failure::Usage(format!("{} has no preset \"{name}\"; it has {names}.", methodology.id));
            params =
                params.with_preset(methodology.presets.iter().find(|preset| preset.name == name).ok_or_else(unknown)?);
        }
        self.set.iter().try_for_each(|(key, value)| params.set(key, value))?;
        Ok(params)
    }
}

/// Tells the user a file's notes, and returns what was read.
pub fn noted<T>((content, report): (T, Report)) -> T {
    report.lines().for_each(|line| tell("note", &line));
    content
}

impl Given {
    pub fn scenario(&self, method: Option<&'static Methodology>) -> Result<Scenario, Failure> {
        let (mut scenario, changed) = match (&self.scenario, method) {
            (Some(path), _) => {
                file::open_without(path, &self.replaced_roles()).map(|opened| (opened.scenario, opened.changed))?
            }
            (None, Some(method)) => (Scenario::new(Params::new(method), Data::sample(None)), Vec::new()),
            (None, None) => return Err(Failure::Usage("Give a METHOD or a --scenario.".into())),
        };
        if let Some(method) = method.filter(|method| *method != scenario.params.methodology()) {
            tell(
                "warning",
                &format!(
                    "The scenario's parameters are for {}, so {} starts from its defaults.",
                    scenario.params.id(),
                    method.id
                ),
            );
            scenario.params = Params::new(method);
        }
        scenario.params = self.settings.apply(scenario.params)?;
        scenario.date = self.date.or(scenario.date);
        scenario.kind = self.review.unwrap_or(scenario.kind);
        scenario.skip_missing |= self.skip_missing;
        self.replace_files(&mut scenario.data)?;
        if self.sample_current {
            scenario.data.current = sample::current(scenario.params.methodology());
        }
        let changed: Vec<_> = changed.into_iter().map(|(_, message)| message).collect();
        if !changed.is_empty() && !self.accept_changed {
            return Err(format!(
                "{} Restore it, or add --accept-changed to go on with it as it is.",
                changed.join(" ")
            )
            .into());
        }
        changed.iter().for_each(|message| tell("warning", message));
        if !scenario.events.is_empty() {
            let events = counted(scenario.events.len(), "corporate event");
            tell("note", &format!("These are the review's own weights, before the scenario's {events}."));
        }
        Ok(scenario)
    }

    /// The scenario's inputs in these roles give way to those of the options.
    fn replaced_roles(&self) -> Vec<Role> {
        let given = [
            (Role::Snapshot, self.snapshot.is_some()),
            (Role::Join, !self.join.is_empty()),
            (Role::Current, self.current.is_some() || self.sample_current),
            (Role::Indicators, !self.indicators.is_empty()),
        ];
        given.into_iter().filter_map(|(role, is_given)| is_given.then_some(role)).collect()
    }

    fn replace_files(&self, data: &mut Data) -> Result<(), Failure> {
        if let Some(path) = &self.snapshot {
            data.put(Role::Snapshot, Source::open(path)?.with_options(data.snapshot.options.clone()));
        }
        let files = [
            (Role::Join, &self.join[..]),
            (Role::Current, self.current.as_slice()),
            (Role::Indicators, &self.indicators[..]),
        ];
        for (role, path) in files.into_iter().flat_map(|(role, paths)| paths.iter().map(move |path| (role, path))) {
            data.put(role, self.reading.open(path)?);
        }
        self.reading.apply(&mut data.snapshot, data.joins.iter_mut().chain(&mut data.current));
        Ok(())
    }

    pub fn prepare(&self, scenario: &Scenario) -> Result<Prepared, Failure> {
        if scenario.data.is_sample() {
            tell("note", "This is the sample: every security and figure is invented.");
        }
        let inputs = Inputs::load(&scenario.data, &Progress::default())?;
        inputs.notes().for_each(|note| tell("note", &note));
        if let (Some(_), None, Some(saved), Some(own)) =
            (&self.snapshot, self.date, scenario.date, inputs.snapshot.as_of())
            && saved != own
        {
            tell("warning", &format!("The date is the scenario's, {saved}. For the snapshot's own, add --date {own}."));
        }
        Ok(Prepared::new(inputs, &scenario.what_ifs))
    }

    /// Every file that was read, which no output may replace.
    pub fn files<'a>(&'a self, scenario: &'a Scenario) -> impl Iterator<Item = &'a Path> {
        scenario.data.paths().chain(self.scenario.as_deref())
    }
}

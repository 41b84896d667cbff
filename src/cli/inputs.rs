//! Builds a scenario from the options.

use std::path::Path;

use super::args::{Given, Method, Settings};
use super::failure::{Done, Failure};
use super::output::tell;
use crate::export::Finished;
use crate::import::{ReadOptions, Report, Source};
use crate::model::{Params, Progress, counted, listed};
use crate::sample;
use crate::scenario::{Data, Prepared, Role, Scenario, file, prices};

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
    pub fn scenario(&self, method: Option<&Method>) -> Result<Scenario, Failure> {
        let method = method.map(Method::params).transpose()?;
        let (mut scenario, changed) = match (&self.scenario, &method) {
            (Some(path), _) => {
                file::open_without(path, &self.replaced_roles()).map(|opened| (opened.scenario, opened.changed))?
            }
            (None, Some(method)) => (Scenario::new(method.clone(), Data::sample(None)), Vec::new()),
            (None, None) => return Err(Failure::Usage("Give a METHOD or a --scenario.".into())),
        };
        if let Some(method) = method.filter(|method| *method != scenario.params.defaults()) {
            tell(
                "warning",
                &format!(
                    "The scenario's parameters are for {}, so {} starts from its defaults.",
                    scenario.params.id(),
                    method.id()
                ),
            );
            scenario.params = method;
        }
        scenario.params = self.settings.apply(scenario.params)?;
        scenario.date = self.date.or(scenario.date);
        scenario.kind = self.review.unwrap_or(scenario.kind);
        scenario.skip_missing |= self.skip_missing;
        scenario.reprice |= self.reprice;
        let saved = scenario.data.clone();
        self.replace_files(&mut scenario.data)?;
        if self.sample_current {
            scenario.data.current = sample::current(scenario.params.methodology());
        }
        // A comparison on the scenario's own files follows it to the new ones.
        for kept in scenario.comparisons.iter_mut().filter(|own| own.scenario.data == saved) {
            kept.scenario.data.clone_from(&scenario.data);
        }
        if self.reprice && scenario.data.current.is_none() {
            return Err(Failure::Usage("--reprice moves a current index. Give one with --current.".into()));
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
            (Role::Prices, self.price_history.is_some()),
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
        if let Some(path) = &self.price_history {
            // A folder holds snapshots, which are read as the snapshot is.
            let options = self.reading.for_snapshot(ReadOptions::default());
            let options =
                if path.is_dir() { options } else { ReadOptions { sheet: None, filters: Vec::new(), ..options } };
            data.put(Role::Prices, prices::open(path)?.with_options(options));
        }
        self.reading.apply(&mut data.snapshot, data.joins.iter_mut().chain(&mut data.current));
        Ok(())
    }

    pub fn prepare(&self, scenario: &Scenario) -> Result<Prepared, Failure> {
        if scenario.data.is_sample() {
            tell("note", "This is the sample: every security and figure is invented.");
        }
        let inputs = scenario.load(&Progress::default())?;
        inputs.notes().for_each(|note| tell("note", &note));
        match scenario.repricing_warning(&inputs) {
            Some(why) if self.reprice => return Err(why.into()),
            warning => warning.iter().for_each(|warning| tell("warning", warning)),
        }
        scenario.repricing_notes(&inputs).iter().for_each(|note| tell("note", note));
        if let (Some(_), None, Some(saved), Some(own)) =
            (&self.snapshot, self.date, scenario.date, inputs.snapshot.as_of())
            && saved != own
        {
            tell("warning", &format!("The date is the scenario's, {saved}. For the snapshot's own, add --date {own}."));
        }
        Ok(Prepared::new(inputs, &scenario.what_ifs))
    }

    /// Says what the risk figures rest on. A price history that was asked for and gives none is a fault.
    pub fn tell_risk(&self, run: Finished) -> Done {
        match run.risk_warning() {
            Some(why) if self.price_history.is_some() => return Err(why.into()),
            warning => warning.iter().for_each(|warning| tell("warning", warning)),
        }
        run.backtest().iter().for_each(|backtest| tell("note", &backtest.basis()));
        Ok(())
    }

    /// Every file that was read, which no output may replace.
    pub fn files<'a>(&'a self, scenario: &'a Scenario) -> impl Iterator<Item = &'a Path> {
        scenario.paths().chain(self.scenario.as_deref())
    }
}

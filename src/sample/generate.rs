//! Makes the sample's files from the seed.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::built_in::{EVENTS, INDICATORS, PRICES, SNAPSHOT, current_name, named};
use super::world::{LAST, QUARTERS, World, date_of};
use super::{indicators, prices, snapshot};
use crate::analysis::history::{Dated, History};
use crate::import::{self, Source};
use crate::model::{Context, CurrentIndex, Methodology, Params, trimmed};

static WORLD: LazyLock<World> = LazyLock::new(World::new);

fn history_name(quarter: usize) -> String {
    format!("history/{}.csv", date_of(quarter))
}

pub(super) fn history_file(name: &str) -> Option<Source> {
    let quarter = (0..QUARTERS).find(|&quarter| history_name(quarter) == name);
    let text = if name == EVENTS { events() } else { snapshot::csv(&WORLD, quarter?) };
    Some(named(name, text))
}

/// Nine years of quarterly snapshots, and their events.
pub fn history() -> Vec<Source> {
    let names: Vec<_> = (0..QUARTERS).map(history_name).chain([EVENTS.into()]).collect();
    names.par_iter().filter_map(|name| history_file(name)).collect()
}

fn events() -> String {
    let line = |event: &crate::model::Event| {
        let share = event.share.map(|share| share.to_string()).unwrap_or_default();
        format!("{},{},{},{},{share}\n", event.date, event.kind.name(), event.id, event.other_id)
    };
    std::iter::once("date,type,id,other_id,share\n".into()).chain(WORLD.events.iter().map(line)).collect()
}

/// The files that are built in, each as (name, text). Each current index is where a replay of the history stands
/// on the eve of the last review.
pub fn files() -> Result<Vec<(String, String)>, Box<dyn std::error::Error + Send + Sync>> {
    let dated = |quarter| {
        let (snapshot, _) = import::securities::read_snapshot(&named(SNAPSHOT, snapshot::csv(&WORLD, quarter)))?;
        Ok(Dated { date: date_of(quarter), snapshot })
    };
    let snapshots: Vec<_> = (0..QUARTERS).into_par_iter().map(dated).collect::<Result<_, import::ImportError>>()?;
    let mut context = Context::new(date_of(LAST));
    context.indicators = import::indicators::read(&named(INDICATORS, indicators::csv(&WORLD)))?.0;
    let history = History { snapshots: &snapshots, events: &WORLD.events, context: &context, every: None };

    let mut files = vec![(SNAPSHOT.into(), snapshot::csv(&WORLD, LAST)), (INDICATORS.into(), indicators::csv(&WORLD))];
    files.push((PRICES.into(), prices::csv(&WORLD)));
    for methodology in Methodology::all() {
        let stops = history.replay(&Params::new(methodology))?;
        let index = stops.last().and_then(|stop| stop.review.as_ref()?.context.current.as_ref());
        files.extend(index.map(|index| (current_name(methodology), current(index))));
    }
    Ok(files)
}

fn current(index: &CurrentIndex) -> String {
    let Some(first) = index.holdings.first() else { return String::new() };
    let state = first.country_factor.map(|_| ",country_factor").or(first.years_unselected.map(|_| ",years_unselected"));
    let mut text = format!("id,name,country,weight,factor{}\n", state.unwrap_or_default());
    for holding in index.holdings.iter() {
        let numbers = [Some(holding.weight), holding.factor, holding.country_factor, holding.years_unselected];
        let numbers: Vec<_> = numbers.into_iter().flatten().map(|number| trimmed(number, 10)).collect();
        text += &format!(
            "{},{},{},{}\n",
            holding.id,
            holding.label(),
            holding.country.as_deref().unwrap_or_default(),
            numbers.join(",")
        );
    }
    text
}

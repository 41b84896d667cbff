//! Every security as a table to sort and search.

use egui::Ui;

use crate::analysis::explain::Subject;
use crate::app::action::Scene;
use crate::app::editor;
use crate::app::state::job::Memo;
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, field, layout, text};
use crate::model::{Field, Grouping, Review, Snapshot, counted, fold, listed, percent};
use crate::present::tables::review::constituents;

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
enum Scope {
    #[default]
    In,
    Added,
    Deleted,
    Out,
    All,
}

#[derive(Default)]
pub struct Constituents {
    search: String,
    scope: Scope,
    group: Option<Subject>,
    with_data: bool,
    wants_focus: bool,
    /// Whether Enter was pressed in the search, which opens the first match.
    is_entered: bool,
    /// By row: whether it passes the search and the group. No slider changes it.
    matches: Memo<(usize, String, Option<Subject>), Vec<bool>>,
}

impl Constituents {
    pub fn list(&mut self, group: Subject) {
        (self.group, self.scope) = (Some(group), Scope::In);
        self.search.clear();
    }

    pub fn focus_search(&mut self) {
        (self.wants_focus, self.group) = (true, None);
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let (review, snapshot) = (scene.review(), &scene.review().snapshot);
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| self.controls(ui, review));
        let key = (scene.shown.prepared.serial(), self.search.clone(), self.group.clone());
        let matches = self.matches.get(key, || matches(snapshot, &self.search, self.group.as_ref()));
        let rows: Vec<_> = rows(review, self.scope).filter(|&row| matches[row]).collect();
        if self.group.is_none() && (self.scope == Scope::Deleted || !self.search.is_empty()) {
            layout::list(ui, text::BULLET, gone(review, &self.search).into_iter().chain(excluded(scene, &self.search)));
        }
        if rows.is_empty() {
            return layout::empty(ui, "No security matches", "Change the search, or choose \"All\".", |_| {});
        }
        let selected = scene
            .selection
            .filter(|own| own.grouping == Grouping::Security)
            .and_then(|own| snapshot.row_of(&own.label));
        let weight = rows.iter().map(|&row| review.weights()[row]).sum();
        let summary = format!(
            "{}, with {} of the index. Click one to see why.",
            counted(rows.len(), "security"),
            percent(weight)
        );
        let table = constituents(review, rows.clone(), self.with_data);
        let code_of = |place: usize| snapshot.labels(Grouping::Security).codes[rows[place]] as usize;
        let menu = |ui: &mut Ui, place: usize| editor::group_menu(ui, scene, Grouping::Security, code_of(place));
        let listing = Listing::new(&table)
            .row_menu(&menu)
            .version((&self.search, self.scope, self.group.as_ref().map(|group| &group.label)))
            .selected(selected.and_then(|selected| rows.iter().position(|&row| row == selected)));
        if let Some(place) =
            listing.show_under(ui, scene, |ui| _ = text::muted(ui, &summary)).or(self.is_entered.then_some(0))
        {
            scene.select(Subject::security(snapshot.id(rows[place])));
        }
    }

    fn controls(&mut self, ui: &mut Ui, review: &Review) {
        let was_empty = self.search.is_empty();
        let search = field::text(ui, "Search", "Search by name or id", &mut self.search, 170.0);
        if std::mem::take(&mut self.wants_focus) {
            search.request_focus();
            field::select_all(&search, &self.search);
        }
        self.is_entered = field::is_entered(&search);
        // Whoever looks for a name wants it found, in the index or not.
        if was_empty != self.search.is_empty() && self.scope == if was_empty { Scope::In } else { Scope::All } {
            self.scope = if was_empty { Scope::All } else { Scope::In };
        }
        let has_current = review.standing.is_some();
        let is_offered = |scope| has_current || !matches!(scope, Scope::Added | Scope::Deleted);
        if !is_offered(self.scope) {
            self.scope = Scope::In;
        }
        let scopes = [
            (Scope::In, "In"),
            (Scope::Added, "Added"),
            (Scope::Deleted, "Deleted"),
            (Scope::Out, "Out"),
            (Scope::All, "All"),
        ];
        controls::segmented(ui, &mut self.scope, scopes.into_iter().filter(|(scope, _)| is_offered(*scope)));
        ui.checkbox(&mut self.with_data, "All columns");
        let snapshot = &review.snapshot;
        let name = |group: &Subject| {
            group.code_in(snapshot).map_or(group.label.clone(), |code| snapshot.group_name(group.grouping, code))
        };
        self.group.take_if(|group| {
            let button = egui::Button::new(format!("{}  ×", name(group))).selected(true);
            ui.add(button).accessible_name(format!("Stop filtering by {}", name(group))).clicked()
        });
    }
}

/// Those in the index come first, by weight; the rest follow by size.
fn rows(review: &Review, scope: Scope) -> impl Iterator<Item = usize> {
    let was_in = move |row: usize| review.standing.as_ref().is_some_and(|standing| standing.weights[row] > 0.0);
    let inside = review.ranked.iter().copied().filter(move |&row| match scope {
        Scope::In | Scope::All => true,
        Scope::Added => !was_in(row),
        Scope::Deleted | Scope::Out => false,
    });
    let outside =
        (0..review.snapshot.len()).filter(|&row| review.weights()[row] == 0.0).filter(move |&row| match scope {
            Scope::Out | Scope::All => true,
            Scope::Deleted => was_in(row),
            Scope::In | Scope::Added => false,
        });
    inside.chain(outside)
}

/// Tells of current holdings that have no row to list, as the snapshot lacks them.
fn gone(review: &Review, search: &str) -> Option<String> {
    let (current, standing, search) = (review.context.current.as_ref()?, review.standing.as_ref()?, fold(search));
    let gone = current.holdings.iter().zip(&standing.rows).filter(|(_, row)| row.is_none()).map(|(holding, _)| holding);
    let found = gone.filter(|own| fold(own.label()).contains(&search) || fold(&own.id).contains(&search));
    let names = listed(found.map(|own| format!("{} ({})", own.label(), percent(own.weight))), 6);
    (!names.is_empty()).then(|| format!("Deleted for no longer being in the snapshot: {names}."))
}

/// Tells of securities that a what-if has taken out of the snapshot.
fn excluded(scene: Scene, search: &str) -> Option<String> {
    let (whole, left, search) = (&scene.shown.work.inputs.snapshot, &scene.review().snapshot, fold(search));
    let rows =
        (0..if whole.len() > left.len() { whole.len() } else { 0 }).filter(|&row| left.row_of(whole.id(row)).is_none());
    let found = rows.filter(|&row| fold(whole.name(row)).contains(&search) || fold(whole.id(row)).contains(&search));
    let names = listed(found.map(|row| whole.name(row)), 6);
    (!names.is_empty()).then(|| format!("Excluded by a data what-if: {names}."))
}

/// Each word must be found in one of the columns that say who a security is.
fn matches(snapshot: &Snapshot, search: &str, group: Option<&Subject>) -> Vec<bool> {
    let mut matches = vec![group.is_none(); snapshot.len()];
    group.iter().flat_map(|group| group.rows_in(snapshot)).for_each(|row| matches[row] = true);
    let fields =
        [Field::Name, Field::Ticker, Field::Isin, Field::Issuer, Field::Country, Field::Sector, Field::Industry];
    let columns: Vec<_> = fields
        .into_iter()
        .filter_map(|field| snapshot.text(field))
        .chain([snapshot.labels(Grouping::Security)])
        .collect();
    for word in search.split_whitespace() {
        let folded = fold(word);
        let has_word = |name: &str| if folded.is_empty() { name.contains(word) } else { fold(name).contains(&folded) };
        let found: Vec<_> = columns.iter().map(|labels| labels.decode(has_word)).collect();
        matches.iter_mut().enumerate().for_each(|(row, own)| *own &= found.iter().any(|column| column[row]));
    }
    matches
}

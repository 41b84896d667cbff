//! What a user's own methodology has besides its steps: its title, and the months of its reviews.

use egui::{Grid, Popup, PopupCloseBehavior, Ui};
use jiff::civil::Date;

use super::change::change;
use crate::app::action::Scene;
use crate::app::widgets::{controls, field, layout, text};
use crate::methodology::own::Own;
use crate::model::ReviewKind;

pub fn show(ui: &mut Ui, scene: Scene, own: &Own) {
    let title = |ui: &mut Ui| field::typed(ui, "Title of the methodology", &own.title, ui.available_width() - 8.0);
    let reviews = |ui: &mut Ui| {
        let button = ui.button("Reviews").on_hover_text("The months of its full and partial reviews, for a replay.");
        Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| months(ui, scene, own));
    };
    if let Some(title) = layout::row(ui, title, reviews).0.filter(|title| !title.trim().is_empty()) {
        change(scene, |draft| draft.put_at_top("title", Some(title.trim().into())));
    }
    let summary = scene.scenario().params.summary();
    if !summary.is_empty() {
        text::small(ui, summary);
    }
}

fn months(ui: &mut Ui, scene: Scene, own: &Own) {
    let lists = [
        (ReviewKind::Full, "full_reviews", &own.full_reviews),
        (ReviewKind::Partial, "partial_reviews", &own.partial_reviews),
    ];
    text::small(ui, "With none, any date is a full review.");
    Grid::new("months").show(ui, |ui| {
        for month in 1..=12 {
            ui.label(Date::new(2000, month, 1).map(|day| day.strftime("%B").to_string()).unwrap_or_default());
            let mut kind = lists.iter().find(|(.., list)| list.contains(&month)).map(|(kind, ..)| *kind);
            let options = [(None, "None"), (Some(ReviewKind::Full), "Full"), (Some(ReviewKind::Partial), "Partial")];
            if ui.horizontal(|ui| controls::segmented(ui, &mut kind, options)).inner {
                change(scene, |draft| {
                    for (own, key, list) in lists {
                        let is_listed =
                            |other: &i8| if *other == month { kind == Some(own) } else { list.contains(other) };
                        let months: toml_edit::Array = (1..=12).filter(is_listed).map(i64::from).collect();
                        draft.put_at_top(key, (!months.is_empty()).then(|| months.into()));
                    }
                });
            }
            ui.end_row();
        }
    });
}

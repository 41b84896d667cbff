//! The dates of a year's reviews.

use egui::Ui;
use jiff::civil::Date;

use crate::analysis::calendar::reviews;
use crate::app::action::Scene;
use crate::app::state::loading::Purpose;
use crate::app::widgets::table::Listing;
use crate::app::widgets::text;
use crate::model::counted;
use crate::present::tables::over_time;

#[derive(Default)]
pub struct Calendar {
    year: Option<i16>,
    /// With the name of their file.
    pub holidays: Option<(String, Vec<Date>)>,
}

impl Calendar {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let controls = |ui: &mut Ui| {
            let year = super::year(ui, scene, &mut self.year);
            super::open_button(ui, scene, "Open a holiday list…", Purpose::Holidays);
            match &self.holidays {
                Some((name, days)) => _ = text::muted(ui, &format!("{} from {name}", counted(days.len(), "holiday"))),
                None => _ = text::muted(ui, "With no list, every weekday is a business day."),
            }
            self.holidays.take_if(|_| ui.button("Remove").clicked());
            year
        };
        let year = ui.horizontal_wrapped(controls).inner;
        let holidays = self.holidays.as_ref().map_or(&[][..], |(_, days)| days);
        let reviews = reviews(scene.scenario().params.schedule(), year, holidays);
        if let Some(row) = Listing::new(&over_time::calendar(reviews.clone())).at_most(4).show(ui, scene) {
            let dates = reviews[row];
            scene.edit(move |scenario| {
                scenario.date = Some(dates.effective);
                if scenario.data.current.is_some() {
                    scenario.kind = dates.kind;
                }
            });
        }
        text::small(ui, "A review takes effect at the close of its date. Click one to use its date and its kind.");
    }
}

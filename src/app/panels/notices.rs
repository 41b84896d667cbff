//! Short messages in the corner of the window.

use egui::{Align2, Area, Context, Frame, Id, Order};

use crate::app::action::Notice;
use crate::app::theme;
use crate::app::widgets::{controls, text};

const PASSING_SECONDS: f64 = 8.0;
const MOST_SHOWN: usize = 4;

/// Each with the time at which it first showed.
#[derive(Default)]
pub struct Notices(Vec<(Notice, Option<f64>)>);

impl Notices {
    pub fn add(&mut self, notice: Notice) {
        self.0.retain(|(own, _)| *own != notice);
        self.0.push((notice, None));
    }

    /// For when the user has moved on to other data.
    pub fn forget_problems(&mut self) {
        self.0.retain(|(notice, since)| since.is_none() || !matches!(notice, Notice::Problem(_)));
    }

    pub fn show(&mut self, ctx: &Context) {
        let now = ctx.input(|input| input.time);
        self.0.retain_mut(|(notice, since)| {
            let left = PASSING_SECONDS - (now - *since.get_or_insert(now));
            let stays = matches!(notice, Notice::Problem(_));
            if !stays && left > 0.0 {
                ctx.request_repaint_after_secs(left as f32);
            }
            stays || left > 0.0
        });
        if self.0.is_empty() {
            return;
        }
        let mut closed = None;
        Area::new(Id::unique("notices")).order(Order::Tooltip).anchor(Align2::RIGHT_BOTTOM, [-14.0, -36.0]).show(
            ctx,
            |ui| {
                for (place, (notice, _)) in self.0.iter().enumerate().rev().take(MOST_SHOWN).rev() {
                    let (sign, message) = match notice {
                        Notice::Info(message) => (text::PASSED, message),
                        Notice::Refusal(message) | Notice::Problem(message) => (text::WARNING, message),
                    };
                    Frame::popup(ui.style()).stroke((1.0, theme::colour(ui, sign.0))).show(ui, |ui| {
                        ui.horizontal_top(|ui| {
                            ui.vertical(|ui| {
                                ui.set_width(380.0);
                                text::signed(ui, sign, message);
                            });
                            closed =
                                controls::icon(ui, "×", "Close this message").clicked().then_some(place).or(closed);
                        })
                    });
                }
            },
        );
        closed.map(|place| self.0.remove(place));
    }
}

//! The look of the window: fonts, type scale, spacing and colours, light and dark.

use std::sync::Arc;

use egui::style::ScrollStyle;
use egui::{Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Stroke, TextStyle, Theme, Ui, vec2};

use crate::model::LimitStatus;
use crate::present::palette::Ink;

/// Regular, then semibold.
pub const FONTS: [&[u8]; 2] =
    [include_bytes!("../../assets/fonts/Inter-Regular.otf"), include_bytes!("../../assets/fonts/Inter-SemiBold.otf")];
const SEMIBOLD: &str = "semibold";

pub const SMALL: f32 = 11.5;
pub const BODY: f32 = 13.0;
pub const TITLE: f32 = 14.0;
/// For a sentence that a room reads.
pub const NARRATION: f32 = 15.5;
pub const HEADING: f32 = 19.0;

pub const GAP: f32 = 12.0;
pub const RADIUS: u8 = 5;
pub const OUT_OF_DATE_OPACITY: f32 = 0.45;

pub fn semibold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(SEMIBOLD.into()))
}

pub fn rgb(ink: Ink, is_dark: bool) -> Color32 {
    let [red, green, blue] = ink.rgb(is_dark);
    Color32::from_rgb(red, green, blue)
}

pub fn colour(ui: &Ui, ink: Ink) -> Color32 {
    rgb(ink, ui.visuals().dark_mode)
}

/// A pale background of an ink's hue.
pub fn tint(ui: &Ui, ink: Ink) -> Color32 {
    colour(ui, Ink::Page).lerp_to_gamma(colour(ui, ink), 0.12)
}

/// (colour, sign).
pub fn of_status(status: LimitStatus) -> (Ink, &'static str) {
    match status {
        LimitStatus::Held => (Ink::Gain, "✓"),
        LimitStatus::Binding => (Ink::Focus, "◆"),
        LimitStatus::Unmet => (Ink::Limit, "✗"),
        LimitStatus::Drifted => (Ink::Muted, "○"),
    }
}

pub fn install(ctx: &egui::Context) {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    let families = [("inter", FontFamily::Proportional), (SEMIBOLD, FontFamily::Name(SEMIBOLD.into()))];
    for ((name, family), bytes) in families.into_iter().zip(FONTS) {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, std::iter::once(name.into()).chain(fallbacks.clone()).collect());
    }
    ctx.set_fonts(fonts);
    ctx.options_mut(|options| options.fallback_theme = Theme::Light);
    for theme in [Theme::Light, Theme::Dark] {
        ctx.style_mut_of(theme, |style| {
            lay_out(style);
            paint(&mut style.visuals, theme == Theme::Dark);
        });
    }
}

fn lay_out(style: &mut egui::Style) {
    style.text_styles.extend([
        (TextStyle::Small, FontId::proportional(SMALL)),
        (TextStyle::Body, FontId::proportional(BODY)),
        (TextStyle::Button, FontId::proportional(BODY)),
        (TextStyle::Heading, semibold(HEADING)),
    ]);
    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding) = (vec2(8.0, 5.0), vec2(9.0, 3.0));
    (spacing.interact_size.y, spacing.slider_rail_height, spacing.indent) = (22.0, 4.0, 14.0);
    // A list that opens is no taller than this.
    spacing.default_area_size.y = 600.0;
    (spacing.combo_height, spacing.tooltip_width, spacing.menu_margin) = (420.0, 360.0, 8.into());
    spacing.scroll = ScrollStyle {
        bar_width: 9.0,
        floating_width: 5.0,
        floating_allocated_width: 7.0,
        foreground_color: true,
        dormant_handle_opacity: 0.25,
        active_handle_opacity: 0.35,
        interact_handle_opacity: 0.55,
        dormant_background_opacity: 0.0,
        active_background_opacity: 0.0,
        ..ScrollStyle::thin()
    };
    style.interaction.selectable_labels = false;
}

fn paint(visuals: &mut egui::Visuals, is_dark: bool) {
    let ink = |ink| rgb(ink, is_dark);
    let shade = |own, share| ink(Ink::Page).lerp_to_gamma(ink(own), share);
    (visuals.panel_fill, visuals.window_fill) = (ink(Ink::Panel), ink(Ink::Page));
    (visuals.extreme_bg_color, visuals.faint_bg_color) = (ink(Ink::Page), shade(Ink::Panel, 0.7));
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(ink(Ink::Muted)), ink(Ink::Index));
    (visuals.warn_fg_color, visuals.error_fg_color) = (ink(Ink::Focus), ink(Ink::Limit));
    (visuals.selection.bg_fill, visuals.selection.stroke.color) = (shade(Ink::Index, 0.2), ink(Ink::Index));
    (visuals.window_stroke, visuals.indent_has_left_vline) = (Stroke::new(1.0, ink(Ink::Grid)), false);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (CornerRadius::same(8), CornerRadius::same(6));
    visuals.handle_shape = egui::style::HandleShape::Circle;

    let widgets = &mut visuals.widgets;
    for (own, fill, edge) in [
        (&mut widgets.noninteractive, ink(Ink::Panel), ink(Ink::Grid)),
        (&mut widgets.inactive, shade(Ink::Grid, 0.25), shade(Ink::Reference, 0.9)),
        (&mut widgets.hovered, shade(Ink::Index, 0.1), ink(Ink::Index)),
        (&mut widgets.active, shade(Ink::Index, 0.22), ink(Ink::Index)),
        (&mut widgets.open, shade(Ink::Index, 0.1), ink(Ink::Reference)),
    ] {
        (own.bg_fill, own.weak_bg_fill, own.bg_stroke) = (fill, fill, Stroke::new(1.0, edge));
        (own.fg_stroke.color, own.corner_radius, own.expansion) = (ink(Ink::Text), CornerRadius::same(RADIUS), 0.0);
    }
}

/// Gives the sliders of this `ui` a visible rail, and a handle in the ink.
pub fn style_slider(ui: &mut Ui, ink: Ink) {
    let (rail, ink) = (colour(ui, Ink::Grid), colour(ui, ink));
    let visuals = ui.visuals_mut();
    (visuals.widgets.inactive.bg_fill, visuals.selection.bg_fill) = (rail, ink);
    visuals.widgets.inactive.fg_stroke = Stroke::new(1.5, ink);
}

/// Fonts that are installed during a frame can be used only from the next.
pub fn is_ready(ui: &Ui) -> bool {
    ui.ctx().fonts(|fonts| fonts.families().contains(&semibold(BODY).family))
}

//! A review's weights as bars, along which the mark of a limit can be dragged.

use egui::{CursorIcon, PopupAnchor, Role, Sense, Tooltip, Ui, WidgetInfo};

use super::paint::{self, Painted};
use super::text;
use crate::app::action::Scene;
use crate::app::theme;
use crate::model::{Grouping, Value, percent};
use crate::present::chart::{Chart, Kind};
use crate::present::charts::handle::Handle;
use crate::present::charts::review::limits_together;
use crate::present::drawing::{Drawing, Grip, Marked};
use crate::present::palette::Ink;

/// A mark that is being dragged. The bars change under it, and may change places, so it keeps its first scale.
#[derive(Clone)]
struct Drag {
    handle: Handle,
    grip: Grip,
    /// Where the pointer took hold.
    from: f32,
}

/// `chart` is that of `charts::review::weights`. Returns the response of each bar, with its group's code.
pub fn show(ui: &mut Ui, scene: Scene, chart: &Chart, grouping: Grouping, height: f32) -> Painted {
    let id = ui.make_persistent_id("mark");
    let (pointer, is_down) = ui.input(|input| (input.pointer.latest_pos(), input.pointer.primary_down()));
    let mut drag = ui.data(|data| data.get_temp::<Option<Drag>>(id)).flatten().filter(|_| is_down);
    let held = drag.as_ref().map(|drag| on_the_scale_of(chart, drag.grip));
    let drawing = Drawing::of(held.as_ref().unwrap_or(chart), ui.available_width(), height);
    let painted = paint::show(ui, &drawing);

    let review = scene.review();
    for (place, grip) in drawing.grips.iter().enumerate() {
        let area = painted.on_screen(grip.area);
        // The keyboard has the parameter's own slider.
        let response = ui.interact(area, id.with(place), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, format!("Mark at {}", percent(grip.value))));
        let handle = || match grip.marked {
            Marked::Bar(code, side) => Handle::on_group(review, grouping, code, side),
            Marked::Stack(place) => Handle::on_stack(review, limits_together(review, grouping).nth(place)?.0),
        };
        let is_wanted = drag.is_none() && (response.hovered() || response.dragged());
        let Some(handle) = is_wanted.then(handle).flatten() else { continue };
        ui.painter().rect_filled(area.shrink2(egui::vec2(3.5, 0.0)), 2, theme::colour(ui, Ink::Limit));
        ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        match ui.input(|input| input.pointer.press_origin()).filter(|_| response.dragged()) {
            Some(origin) => drag = Some(Drag { handle, grip: *grip, from: origin.x }),
            None => _ = response.on_hover_text(format!("Drag to set \"{}\"", handle.number.label)),
        }
    }
    if let Some((Drag { handle, grip, from }, pointer)) = drag.as_ref().zip(pointer) {
        ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        let (number, per_point) = (&handle.number, grip.reach / f64::from(grip.length.max(1.0)));
        let now = scene.scenario().params.dialled(number);
        let value = handle.value_at(grip.value + f64::from(pointer.x - from) * per_point, per_point);
        let has_moved = ui.input(|input| input.pointer.delta().x != 0.0 && input.pointer.is_decidedly_dragging());
        if has_moved && now != Some(value) {
            scene.set(&number.key, Value::Number(Some(value)));
        }
        let told = format!("{}: {}", number.label, number.unit.show(now.unwrap_or(value)));
        Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), id.with("value"), PopupAnchor::Pointer).gap(14.0).show(
            |ui| {
                ui.add(egui::Label::new(text::strong(&told)).extend());
            },
        );
    }
    ui.data_mut(|data| data.insert_temp(id, drag));
    painted
}

fn on_the_scale_of(chart: &Chart, grip: Grip) -> Chart {
    let mut chart = chart.clone();
    if let Kind::Bars(bars) = &mut chart.kind {
        match grip.marked {
            Marked::Bar(..) => bars.held_reach = Some(grip.reach),
            Marked::Stack(place) => {
                bars.stacks.get_mut(place).into_iter().for_each(|own| own.held_reach = Some(grip.reach))
            }
        }
    }
    chart
}

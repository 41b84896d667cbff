//! Keeps the whole window on its screen. Lengths are the system's points, before the app's own zoom.

use egui::{Vec2, ViewportCommand, vec2};

pub const USUAL_SIZE: Vec2 = vec2(1360.0, 820.0);
pub const LEAST_SIZE: Vec2 = vec2(1024.0, 600.0);
/// What a frame, a title bar and a task bar take of the screen, at most. No system tells us.
const MOST_TAKEN: Vec2 = vec2(16.0, 96.0);
/// The least they take. A size that the user chose is left alone unless it cannot fit.
const LEAST_TAKEN: Vec2 = vec2(0.0, 60.0);

#[derive(Debug, PartialEq)]
enum Placement {
    AsItIs,
    Centred,
    /// Maximised, which leaves the task bar clear wherever it is.
    Filling,
}

fn placement(size: Vec2, screen: Vec2, is_remembered: bool) -> Placement {
    let room = screen - if is_remembered { LEAST_TAKEN } else { MOST_TAKEN };
    match (size.x <= room.x && size.y <= room.y, is_remembered) {
        (false, _) => Placement::Filling,
        (true, true) => Placement::AsItIs,
        (true, false) => Placement::Centred,
    }
}

/// Call before the window is first shown. Returns what to do once it is, as X11 will not maximise a hidden window.
pub fn fit(context: &eframe::CreationContext) -> Option<ViewportCommand> {
    let window = context.winit_window()?;
    // Wayland does not say which screen a window is on until it is shown.
    let monitor = window.current_monitor().or_else(|| window.available_monitors().next())?;
    let (scale, mut pixels, mut corner) = (monitor.scale_factor() as f32, window.inner_size(), monitor.position());
    let screen = vec2(monitor.size().width as f32, monitor.size().height as f32) / scale;
    let size = vec2(pixels.width as f32, pixels.height as f32) / window.scale_factor() as f32;
    let room = Some(screen - MOST_TAKEN).filter(|room| room.min_elem() > 0.0)?;
    let mut in_pixels = |size: Vec2| {
        [pixels.width, pixels.height] = [size.x, size.y].map(|side| (side * window.scale_factor() as f32) as u32);
        pixels
    };
    window.set_min_inner_size(Some(in_pixels(LEAST_SIZE.min(room))));

    let is_remembered = context.storage.is_some_and(|own| own.get_string("window").is_some());
    let placement = placement(size, screen, is_remembered);
    if placement == Placement::AsItIs || window.is_maximized() {
        return None;
    }
    let size = size.min(room);
    let margin = (room - size) * scale / 2.0;
    [corner.x, corner.y] = [corner.x + margin.x as i32, corner.y + margin.y as i32];
    window.set_outer_position(corner);
    _ = window.request_inner_size(in_pixels(size));
    (placement == Placement::Filling).then_some(ViewportCommand::Maximized(true))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_first_window_fills_a_small_screen_and_is_centred_on_a_large_one() {
        for small in [vec2(1366.0, 768.0), vec2(1920.0, 1080.0) / 1.5, vec2(1600.0, 900.0), vec2(1280.0, 1024.0)] {
            assert_eq!(placement(USUAL_SIZE, small, false), Placement::Filling, "{small}");
        }
        assert_eq!(placement(USUAL_SIZE, vec2(1920.0, 1080.0), false), Placement::Centred);
    }

    #[test]
    fn a_remembered_size_stays_unless_it_cannot_fit() {
        let screen = vec2(1366.0, 768.0);
        // Snapped to the full height: 768, less a task bar of 40 and a title bar of 31.
        assert_eq!(placement(vec2(1100.0, 697.0), screen, true), Placement::AsItIs);
        assert_eq!(placement(vec2(1360.0, 768.0), screen, true), Placement::Filling);
    }
}

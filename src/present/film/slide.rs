//! One moment of a film as a 16:9 slide: the title, the move, its sentence and the charts.

use super::board::Board;
use super::pictures::{KEY, Pose};
use super::reel::{Film, Still};
use crate::model::Unit;
use crate::present::chart::Chart;
use crate::present::drawing::{Anchor, Area, Drawing, Font, Shape, TEXT_SIZE, shortened, wrapped};
use crate::present::palette::Ink;

pub const SIZE: [f32; 2] = [1120.0, 630.0];
const MARGIN: f32 = 26.0;
const HEADING: Font = Font { size: 23.0, is_bold: true };
const CHART_TITLE: Font = Font { size: 14.5, is_bold: true };
const SENTENCE: Area = [MARGIN, 58.0, SIZE[0] - MARGIN, 122.0];
const KEY_TOP: f32 = 126.0;
const BOARD: Area = [MARGIN, 150.0, SIZE[0] - MARGIN, SIZE[1] - 26.0];
const PADDING: f32 = 6.0;
const TITLE_HEIGHT: f32 = 24.0;

/// "Move 2 of 5".
pub fn counter(position: usize, moves: usize) -> String {
    format!("Move {} of {}", Unit::Count.show(position as f64), Unit::Count.show(moves as f64))
}

pub fn title(film: &Film) -> String {
    format!("{}: {}", film.review.params.title(), film.of_step().title)
}

/// `source` says where the data is from.
pub fn draw(film: &Film, still: &Still, pose: &Pose, source: &str) -> Drawing {
    let mut slide = Drawing { width: SIZE[0], height: SIZE[1], ..Drawing::default() };
    let (right, width) = (SIZE[0] - MARGIN, SIZE[0] - 2.0 * MARGIN);
    let title = shortened(&title(film), (width - 220.0) * TEXT_SIZE / (1.08 * HEADING.size));
    slide.write([MARGIN, 33.0], Anchor::Left, HEADING, Ink::Text, title);
    let counter = counter(still.position, film.moves());
    slide.write([right, 34.0], Anchor::Right, Font { size: 17.0, is_bold: true }, Ink::Index, counter);
    sentence(&mut slide, &still.sentence);
    slide.place(Drawing::key(KEY, width), [MARGIN, KEY_TOP], 1.0);
    let small = Font { size: 11.0, is_bold: false };
    slide.write([MARGIN, SIZE[1] - 13.0], Anchor::Left, small, Ink::Muted, shortened(source, width));

    let room = [BOARD[2] - BOARD[0], BOARD[3] - BOARD[1]];
    let families = film.groupings().count();
    // Many families take a larger board, which is then drawn smaller.
    let scale = (room[1] / Board::new(families, true, room).height).sqrt();
    let board = Board::new(families, true, room.map(|side| side / scale));
    let mut charts = Drawing::default();
    for (family, &area) in board.families.iter().enumerate() {
        if film.is_lit(family, still) && families > 1 {
            charts.shapes.push(Shape::Box(area, Ink::Lit));
        }
        titled(&mut charts, &film.bars(family, still, pose, inner(area)), area);
    }
    film.plots(still).iter().zip(board.plots).for_each(|(plot, area)| titled(&mut charts, plot, area));
    slide.place(charts, [BOARD[0], BOARD[1]], scale.min(room[1] / board.height));
    slide
}

/// The size of a chart's body in this area.
fn inner([left, top, right, bottom]: Area) -> [f32; 2] {
    [right - left - 2.0 * PADDING, bottom - top - TITLE_HEIGHT - PADDING]
}

fn titled(board: &mut Drawing, chart: &Chart, area: Area) {
    let ([width, height], left) = (inner(area), area[0] + PADDING);
    let title = shortened(&chart.title, width * TEXT_SIZE / (1.08 * CHART_TITLE.size));
    board.write([left, area[1] + TITLE_HEIGHT / 2.0 + 2.0], Anchor::Left, CHART_TITLE, Ink::Text, title);
    board.place(Drawing::of(chart, width, height), [left, area[1] + TITLE_HEIGHT], 1.0);
}

/// In the largest type that lets all of it fit.
fn sentence(slide: &mut Drawing, text: &str) {
    let [left, top, right, bottom] = SENTENCE;
    slide.shapes.push(Shape::Box(SENTENCE, Ink::Panel));
    let set = |size: f32| (size, wrapped(text, (right - left - 24.0) * TEXT_SIZE / size));
    let fits = |(size, lines): &(f32, Vec<String>)| lines.len() as f32 * size * 1.3 <= bottom - top - 4.0;
    let (size, lines) = [18.0, 16.5, 15.0, 13.0].into_iter().map(set).find(fits).unwrap_or_else(|| set(11.0));
    let first = (top + bottom - (lines.len() as f32 - 1.0) * size * 1.3) / 2.0;
    for (place, line) in lines.into_iter().enumerate() {
        let at = [left + 12.0, first + place as f32 * size * 1.3];
        slide.write(at, Anchor::Left, Font { size, is_bold: false }, Ink::Text, line);
    }
}

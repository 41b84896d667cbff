//! A chart as SVG or PNG.

use std::fmt::Write;

use crate::present::chart::Chart;
use crate::present::drawing::{Anchor, Drawing, Shape, TEXT_SIZE, text_width};
use crate::present::palette::Ink;

const MARGIN: f32 = 12.0;
const TITLE_SIZE: f32 = 15.0;
const TITLE_HEIGHT: f32 = 26.0;
const PLOT_HEIGHT: f32 = 280.0;

/// For HTML and SVG alike. XML cannot hold control characters at all.
pub fn escaped(text: &str) -> String {
    let marked = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    marked.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

pub fn colour(ink: Ink) -> String {
    let [red, green, blue] = ink.rgb(false);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn svg(chart: &Chart, width: f32) -> String {
    let drawing = Drawing::of(chart, width - 2.0 * MARGIN, PLOT_HEIGHT);
    let (height, top, title) =
        (drawing.height + TITLE_HEIGHT + 2.0 * MARGIN, MARGIN + TITLE_HEIGHT, escaped(&chart.title));
    // A long title shrinks to fit. Bold letters are up to a fifth wider.
    let title_size = TITLE_SIZE.min(TEXT_SIZE * drawing.width / (1.2 * text_width(&chart.title)));
    let mut text = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Inter, 'Segoe UI', Arial, sans-serif" font-size="{TEXT_SIZE}">
<title>{title}</title><rect width="100%" height="100%" fill="white"/>
<text x="{MARGIN}" y="{}" font-size="{title_size:.1}" font-weight="600" fill="{}">{title}</text>
<g transform="translate({MARGIN} {top})">
"#,
        MARGIN + 14.0,
        colour(Ink::Text),
    );
    for shape in &drawing.shapes {
        // Writing to a string cannot fail.
        _ = match shape {
            Shape::Box([left, top, right, bottom], ink) => {
                let (width, height) = ((right - left).max(0.0), (bottom - top).max(0.0));
                writeln!(
                    text,
                    r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" fill="{}"/>"#,
                    colour(*ink)
                )
            }
            Shape::Path { points, ink, width, is_dashed } => {
                let points = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
                let dashes = if *is_dashed { r#" stroke-dasharray="6 4""# } else { "" };
                writeln!(
                    text,
                    r#"<polyline points="{points}" fill="none" stroke="{}" stroke-width="{width}" stroke-linejoin="round"{dashes}/>"#,
                    colour(*ink)
                )
            }
            Shape::Dot([x, y], radius, ink) => {
                writeln!(text, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{}"/>"#, colour(*ink))
            }
            Shape::Text(.., words) if words.is_empty() => Ok(()),
            Shape::Text([x, y], anchor, ink, words) => {
                let anchor = match anchor {
                    Anchor::Left => "start",
                    Anchor::Middle => "middle",
                    Anchor::Right => "end",
                };
                writeln!(
                    text,
                    r#"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}" fill="{}">{}</text>"#,
                    y + 0.36 * TEXT_SIZE,
                    colour(*ink),
                    escaped(words)
                )
            }
        };
    }
    text + "</g></svg>\n"
}

/// The pixels of an SVG, drawn at this scale.
#[cfg(feature = "gui")]
pub fn raster(svg: &str, scale: f32, fonts: &'static [&[u8]]) -> Option<resvg::tiny_skia::Pixmap> {
    use resvg::{tiny_skia, usvg};
    let font = usvg::FontdbResolver::new(move || {
        let mut database = usvg::fontdb::Database::new();
        fonts.iter().for_each(|font| database.load_font_data(font.to_vec()));
        // For names in scripts that our own font lacks.
        database.load_system_fonts();
        database
    });
    let resolvers = usvg::Resolvers { font: &font, ..Default::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).ok()?;
    let size = tree.size().to_int_size().scale_by(scale)?;
    let mut pixmap = tiny_skia::Pixmap::new(size.width(), size.height())?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Some(pixmap)
}

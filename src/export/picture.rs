//! A chart or a drawing as SVG or PNG.

use crate::present::chart::Chart;
use crate::present::drawing::{Anchor, Drawing, Font, Shape, TEXT_SIZE, text_width};
use crate::present::palette::Ink;

const MARGIN: f32 = 12.0;
const TITLE_SIZE: f32 = 15.0;
const TITLE_HEIGHT: f32 = 26.0;
const CHART_HEIGHT: f32 = 340.0;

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
    let body = Drawing::of(chart, width - 2.0 * MARGIN, CHART_HEIGHT);
    let mut page = Drawing { width, height: body.height + TITLE_HEIGHT + 2.0 * MARGIN, ..Drawing::default() };
    // A long title shrinks to fit. Bold letters are up to a fifth wider.
    let size = TITLE_SIZE.min(TEXT_SIZE * body.width / (1.2 * text_width(&chart.title)));
    page.write([MARGIN, MARGIN + 9.0], Anchor::Left, Font { size, is_bold: true }, Ink::Text, &chart.title);
    page.place(body, [MARGIN, MARGIN + TITLE_HEIGHT], 1.0);
    svg_of(&page, &chart.title)
}

pub fn svg_of(drawing: &Drawing, title: &str) -> String {
    let (Drawing { width, height, .. }, title) = (drawing, escaped(title));
    let elements: String = drawing.shapes.iter().map(element).collect();
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Inter, 'Segoe UI', Arial, sans-serif" font-size="{TEXT_SIZE}">
<title>{title}</title><rect width="100%" height="100%" fill="white"/>
<g>
{elements}</g></svg>
"#
    )
}

/// One line of SVG.
pub fn element(shape: &Shape) -> String {
    let list = |points: &mut dyn Iterator<Item = [f32; 2]>| {
        points.map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
    };
    let element = match shape {
        Shape::Box([left, top, right, bottom], ink) => {
            let (width, height, fill) = ((right - left).max(0.0), (bottom - top).max(0.0), colour(*ink));
            format!(r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}"/>"#)
        }
        Shape::Band(spans, ink) => {
            let (there, back) = (spans.iter().map(|own| [own[0], own[1]]), spans.iter().map(|own| [own[0], own[2]]));
            format!(r#"<polygon points="{}" fill="{}"/>"#, list(&mut there.chain(back.rev())), colour(*ink))
        }
        Shape::Path { points, ink, width, is_dashed } => format!(
            r#"<polyline points="{}" fill="none" stroke="{}" stroke-width="{width}" stroke-linejoin="round"{}/>"#,
            list(&mut points.iter().copied()),
            colour(*ink),
            if *is_dashed { r#" stroke-dasharray="6 4""# } else { "" },
        ),
        Shape::Dot([x, y], radius, ink) => {
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{}"/>"#, colour(*ink))
        }
        Shape::Text { at: [x, y], anchor, font, ink, text } => {
            let anchor = match anchor {
                Anchor::Left => "",
                Anchor::Middle => r#" text-anchor="middle""#,
                Anchor::Right => r#" text-anchor="end""#,
            };
            let size = if font.size == TEXT_SIZE { String::new() } else { format!(r#" font-size="{:.1}""#, font.size) };
            let (weight, y) = (if font.is_bold { r#" font-weight="600""# } else { "" }, y + 0.36 * font.size);
            format!(
                r#"<text x="{x:.1}" y="{y:.1}"{anchor}{size}{weight} fill="{}">{}</text>"#,
                colour(*ink),
                escaped(text)
            )
        }
    };
    element + "\n"
}

#[cfg(feature = "gui")]
pub use pixels::{Rasteriser, raster};

#[cfg(feature = "gui")]
mod pixels {
    use resvg::tiny_skia::{Pixmap, Transform};
    use resvg::usvg;

    /// Finds the system's fonts once, however many pictures it then draws.
    pub struct Rasteriser(usvg::FontdbResolver);

    impl Rasteriser {
        pub fn new(fonts: &'static [&[u8]]) -> Self {
            Self(usvg::FontdbResolver::new(move || {
                let mut database = usvg::fontdb::Database::new();
                fonts.iter().for_each(|font| database.load_font_data(font.to_vec()));
                // For names in scripts that our own font lacks.
                database.load_system_fonts();
                database
            }))
        }

        pub fn draw(&self, svg: &str, scale: f32) -> Option<Pixmap> {
            let resolvers = usvg::Resolvers { font: &self.0, ..Default::default() };
            let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).ok()?;
            let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * scale).round() as u32);
            let mut pixmap = Pixmap::new(width, height)?;
            resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
            Some(pixmap)
        }
    }

    /// The pixels of an SVG, drawn at this scale.
    pub fn raster(svg: &str, scale: f32, fonts: &'static [&[u8]]) -> Option<Pixmap> {
        Rasteriser::new(fonts).draw(svg, scale)
    }
}

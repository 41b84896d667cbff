//! The files that the window writes.

use std::path::Path;
use std::sync::Arc;

use super::document::Work;
use super::engine::Shown;
use crate::app::theme::FONTS;
use crate::export::delimited::csv;
use crate::export::weights::{Format, WeightsFile};
use crate::export::{picture, report, save, summary, workbook};
use crate::present::chart::Chart;
use crate::present::table::snake_case;
use crate::present::tables::review::{audit, trace};
use crate::scenario::file;

const CHART_WIDTH: f32 = 760.0;
const PNG_SCALE: f32 = 2.0;

/// Makes a file's bytes, on the thread that writes it.
pub type Maker = Arc<dyn Fn() -> Result<Vec<u8>, String> + Send + Sync>;

#[derive(Clone)]
pub enum Output {
    Scenario,
    Weights,
    Workbook,
    Report,
    Audit,
    Trace,
    Summary,
    Png(Box<Chart>),
    Svg(Box<Chart>),
    /// A title, and CSV that is already made.
    Csv(String, Vec<u8>),
    /// A file that carries all that it needs.
    Made {
        title: String,
        ending: &'static str,
        make: Maker,
    },
}

impl Output {
    /// (what it is, its file's ending).
    pub fn names(&self) -> (&str, &'static str) {
        match self {
            Self::Scenario => ("scenario", "toml"),
            Self::Weights => ("weights", "csv"),
            Self::Workbook => ("workbook", "xlsx"),
            Self::Report => ("report", "html"),
            Self::Audit => ("audit", "csv"),
            Self::Trace => ("capping trace", "csv"),
            Self::Summary => ("summary", "json"),
            Self::Png(chart) => (&chart.title, "png"),
            Self::Svg(chart) => (&chart.title, "svg"),
            Self::Csv(title, _) => (title, "csv"),
            Self::Made { title, ending, .. } => (title, ending),
        }
    }

    pub fn file_name(&self, work: &Work) -> String {
        let (name, ending) = self.names();
        let name: String = snake_case(name).chars().take(40).collect();
        format!("{}_{name}.{ending}", work.scenario.params.id())
    }

    /// Whether it is made from the review at the moment of writing.
    pub fn needs_review(&self) -> bool {
        !matches!(self, Self::Scenario | Self::Png(_) | Self::Svg(_) | Self::Csv(..) | Self::Made { .. })
    }

    /// Returns any warnings about what was written.
    pub fn write(self, path: &Path, work: &Work, shown: &Shown, format: Format) -> Result<Vec<String>, String> {
        let Work { scenario, inputs } = work;
        if save::is_input(path, scenario.data.paths()) {
            return Err(format!(
                "{} is one of the inputs, so it was not replaced. Choose another name.",
                path.display()
            ));
        }
        if self.needs_review() && shown.work != *work {
            return Err("Nothing was written: the result on show is not that of the present settings.".into());
        }
        let mut warnings = Vec::new();
        let bytes = match self {
            Self::Scenario => file::text(scenario, scenario.date_for(&inputs.snapshot), path)?.into_bytes(),
            Self::Weights => {
                let weights = WeightsFile::of_review(&shown.review, format);
                warnings.clone_from(&weights.warnings);
                weights.bytes()
            }
            Self::Workbook => workbook::xlsx(shown.finished())?,
            Self::Report => report::html(shown.finished()),
            Self::Audit => csv(&audit(&shown.review)),
            Self::Trace => csv(&trace(&shown.review)),
            Self::Summary => summary::json(shown.finished(), shown.took),
            Self::Svg(chart) => picture::svg(&chart, CHART_WIDTH).into_bytes(),
            Self::Png(chart) => picture::raster(&picture::svg(&chart, CHART_WIDTH), PNG_SCALE, &FONTS)
                .and_then(|pixels| pixels.encode_png().ok())
                .ok_or("The chart is too large for a PNG file. Save it as SVG.")?,
            Self::Csv(_, bytes) => bytes,
            Self::Made { make, .. } => make()?,
        };
        save::atomically(path, &bytes).map(|()| warnings)
    }
}

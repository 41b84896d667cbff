//! The files that the window writes.

use std::path::Path;
use std::sync::Arc;

use super::document::Work;
use super::engine::Shown;
use super::preferences::Preferences;
use crate::app::theme::FONTS;
use crate::export::delimited::Dialect;
use crate::export::weights::WeightsFile;
use crate::export::{picture, report, save, summary, workbook};
use crate::methodology::own;
use crate::present::chart::Chart;
use crate::present::table::snake_case;
use crate::present::tables::comparison::side_by_side;
use crate::present::tables::review::{audit, trace};
use crate::scenario::file;

const CHART_WIDTH: f32 = 760.0;
const PNG_SCALE: f32 = 2.0;

/// Makes a file's bytes, on the thread that writes it.
pub type Maker = Arc<dyn Fn() -> Result<Vec<u8>, String> + Send + Sync>;

#[derive(Clone)]
pub enum Output {
    Scenario,
    Methodology,
    Weights,
    Trades,
    SideBySide,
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
            Self::Methodology => ("methodology", "toml"),
            Self::Weights => ("weights", "csv"),
            Self::Trades => ("trade list", "csv"),
            Self::SideBySide => ("comparisons", "csv"),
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
        let id = work.scenario.params.id();
        // A methodology file's name is the methodology's.
        if matches!(self, Self::Methodology) { format!("{id}.{ending}") } else { format!("{id}_{name}.{ending}") }
    }

    /// Whether it is made from the review at the moment of writing.
    pub fn needs_review(&self) -> bool {
        !matches!(
            self,
            Self::Scenario | Self::Methodology | Self::Png(_) | Self::Svg(_) | Self::Csv(..) | Self::Made { .. }
        )
    }

    /// Returns any warnings about what was written.
    pub fn save(
        self,
        path: &Path,
        work: &Work,
        shown: &Shown,
        preferences: &Preferences,
    ) -> Result<Vec<String>, String> {
        let Work { scenario, inputs } = work;
        if save::is_input(path, scenario.paths()) {
            return Err(format!(
                "{} is one of the inputs, so it was not replaced. Choose another name.",
                path.display()
            ));
        }
        if self.needs_review() && shown.work != *work {
            return Err("Nothing was written: the result on show is not that of the present settings.".into());
        }
        let (run, format, mut warnings) = (shown.finished(), preferences.weights_format, Vec::new());
        let pro_forma = preferences.pro_forma.fitted_to(run.available());
        let plain = Dialect { byte_order_mark: format.dialect.byte_order_mark, ..Dialect::default() };
        let bytes = match self {
            Self::Scenario => file::text(scenario, scenario.date_for(&inputs.snapshot), path)?.into_bytes(),
            Self::Methodology => own::text_to_save(&scenario.params)?.into_bytes(),
            Self::Weights => {
                let weights = WeightsFile::pro_forma(run.review, format, &pro_forma, run.available())?;
                warnings.clone_from(&weights.warnings);
                weights.bytes()
            }
            Self::Trades => run.with_trades(preferences.fund, |trades| format.dialect.csv(trades))?,
            Self::SideBySide => {
                let baselines = run.baselines();
                warnings = baselines.warnings;
                format.dialect.csv(&side_by_side(run.review, &baselines.all))
            }
            Self::Workbook => workbook::xlsx(run, &pro_forma)?,
            Self::Report => report::html(run),
            Self::Audit => plain.csv(&audit(&shown.review)),
            Self::Trace => plain.csv(&trace(&shown.review)),
            Self::Summary => summary::json(run, shown.took),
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

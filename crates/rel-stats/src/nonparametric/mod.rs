//! Estimates that assume no family of lives.

mod binomial;
mod incidence;
mod life_table;
mod log_rank;
mod product_limit;
mod ranks;
pub(crate) mod risk;
mod ttt;
mod turnbull;

pub(crate) use binomial::first_where;
pub use binomial::{ToleranceBound, exact_proportion, normal_proportion};
pub use incidence::CumulativeIncidence;
pub(crate) use life_table::inspection_times;
pub use life_table::{LifeTable, LifeTableRow};
pub use log_rank::{LogRank, LogRankGroup};
pub use product_limit::{KaplanMeier, NelsonAalen, SurvivalStep};
pub use ranks::{PlottingPoint, RankMethod, Ranks, plotting_points};
pub use ttt::{HazardTrend, TttPlot, TttPoint};
pub use turnbull::{Turnbull, TurnbullInterval};

use crate::{Confidence, Estimate, LifeData, Scale};

/// A reliability with limits symmetric in `ln(-ln R)`, from the variance of `ln R`.
fn log_log_limits(reliability: f64, ln_variance: f64, confidence: Confidence) -> Estimate {
    let h = -reliability.ln();
    let limits = Estimate::wald(h.ln(), ln_variance.sqrt() / h, Scale::LogLog, confidence);
    Estimate { value: reliability, ..limits }
}

/// The reliability where none of `units` has failed. Its variance is estimated as zero, so the
/// lower bound is the exact binomial one.
fn all_survived(units: f64, confidence: Confidence) -> Estimate {
    Estimate::new(1.0, Some(0.0), (confidence.tail().powf(1.0 / units), 1.0))
}

/// Names the first stretches of age over which no unit was watched, and so none can be seen to fail.
fn unwatched_warnings(data: &LifeData) -> Vec<String> {
    if !data.is_truncated() {
        return Vec::new();
    }
    let end = |row: &crate::Observation| if row.failed() { row.upper() } else { row.lower() };
    let mut spans: Vec<(f64, f64)> =
        data.observations().map(|row| (row.entry(), end(&row))).collect();
    spans.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut reached = 0.0f64;
    let gaps = spans.into_iter().filter_map(|(entry, end)| {
        let before = reached;
        reached = reached.max(end);
        (entry > before).then_some([before, entry])
    });
    let warning = |gap: [f64; 2]| match gap.map(|age| rel_num::format::rounded(age, 5)) {
        [_, to] if gap[0] == 0.0 => format!(
            "no unit was watched before the age {to}, so the estimate holds only for units that reach that age; a fitted family can estimate the rest"
        ),
        [from, to] => format!(
            "no unit was watched between the ages {from} and {to}, so the estimate takes none to fail there, and may be too high beyond"
        ),
    };
    gaps.take(3).map(warning).collect()
}

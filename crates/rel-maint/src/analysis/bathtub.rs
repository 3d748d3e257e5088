//! Wear-out that early failures hide from the Weibull shape.

use rel_dist::{AnyLife, Life};
use rel_stats::{Family, Fit, HazardTrend, LifeData, Ranking, Scale, TttPlot};

/// A fit whose AICc is lower by this much leaves the other no support.
const DECISIVE: f64 = 10.0;
/// Without exact times nothing cheap shows a bathtub, so this many rows are simply fitted.
const MAX_INSPECTED_ROWS: usize = 2000;

/// Whether the total time on test shows a hazard that falls and then rises.
pub(super) fn shows(data: &LifeData) -> bool {
    TttPlot::new(data).is_ok_and(|plot| plot.trend() == HazardTrend::Bathtub)
}

/// A family with a late rise, if one fits far better than `best`.
pub(super) fn better_family(data: &LifeData, best: &Fit, shows: bool) -> Option<Family> {
    let may_hide =
        data.has_intervals() && data.rows() <= MAX_INSPECTED_ROWS && data.failures() >= 20;
    if !(shows || may_hide) {
        return None;
    }
    let rivals = Ranking::among(data, &[Family::Makeham, Family::Hjorth]);
    rivals.best().filter(|rival| best.aicc() - rival.aicc() > DECISIVE)?.family()
}

/// Whether `fit` leaves the Weibull no support, and its hazard is surely higher at the last
/// failures than at the middle ones.
pub(super) fn rises_late(fit: &Fit, weibull: &Fit) -> bool {
    let seen = fit.life().cdf(fit.data().last_time());
    let [middle, late] =
        [0.5, 0.95].map(|share| fit.life().quantile(share * seen).unwrap_or(f64::NAN));
    let rise = |life: &AnyLife| life.hazard(late) / life.hazard(middle);
    weibull.aicc() - fit.aicc() > DECISIVE
        && fit.estimate(rise, Scale::Log).is_ok_and(|rise| rise.lower > 1.0)
}

//! Where a fitted life leaves the data, and the families that may do better.

use rel_dist::{AnyLife, Life};
use rel_stats::{
    Confidence, Estimate, Family, Fit, HazardTrend, KaplanMeier, LifeData, Ranking, Scale, TttPlot,
    Turnbull,
};

/// A fit whose AICc is lower by this much leaves the other no support.
const DECISIVE: f64 = 10.0;
/// The shares of the failures seen at which a fit is checked.
const SHARES: [f64; 11] = [0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97];
/// For each of those checks, so that a right family hardly ever fails one.
const LEVEL: f64 = 0.9999;
/// A smaller difference in reliability is of no practical weight, however sure.
const LEAST_GAP: f64 = 0.02;
const MAX_INSPECTED_ROWS: usize = 200_000;

/// The age at which a fit is furthest outside the bounds of the estimate that assumes no family.
#[derive(Debug, Clone, Copy)]
pub(super) struct Misfit {
    pub age: f64,
    pub fitted: f64,
    pub observed: f64,
}

/// The ages by which these shares of the failures seen have come, under the fit.
fn age_at(fit: &Fit, share: f64) -> f64 {
    fit.life().quantile(share * fit.life().cdf(fit.data().last_time())).unwrap_or(f64::NAN)
}

/// The units that were watched from the earliest age. Later entrants can leave gaps and tiny risk
/// sets, which mislead an estimate that assumes no family.
fn first_entrants(data: &LifeData) -> Option<(f64, LifeData)> {
    if !data.is_truncated() {
        return Some((0.0, data.clone()));
    }
    let first = data.observations().map(|row| row.entry()).fold(f64::INFINITY, f64::min);
    Some((first, LifeData::new(data.observations().filter(|row| row.entry() == first)).ok()?))
}

impl Misfit {
    pub(super) fn find(fit: &Fit) -> Option<Self> {
        let ((first, data), confidence) =
            (first_entrants(fit.data())?, Confidence::two_sided(LEVEL).ok()?);
        let ages = SHARES.into_iter().map(|share| age_at(fit, share));
        let ages = ages.filter(|&age| age > first && age <= data.last_time());
        let observed: Vec<(f64, Estimate)> = if !data.has_intervals() {
            let estimate = KaplanMeier::new(&data).ok()?.with_confidence(confidence);
            ages.filter_map(|age| Some((age, estimate.reliability(age).ok()?))).collect()
        } else if data.rows() <= MAX_INSPECTED_ROWS {
            let estimate = Turnbull::new(&data).ok()?.with_confidence(confidence);
            // Only the end of an interval has an estimate of its own.
            let ends =
                ages.filter_map(|age| estimate.intervals().find(|interval| interval.upper >= age));
            ends.filter_map(|end| Some((end.upper, estimate.reliability(end.upper).ok()?)))
                .collect()
        } else {
            return None;
        };
        let reached = if first > 0.0 { fit.life().reliability(first) } else { 1.0 };
        let check = |(age, observed): (f64, Estimate)| {
            let fitted = fit.life().reliability(age) / reached;
            let outside = (observed.lower - fitted).max(fitted - observed.upper);
            let matters = outside > 0.0
                && (fitted - observed.value).abs() > LEAST_GAP
                && observed.value > 0.0;
            matters.then_some((outside, Self { age, fitted, observed: observed.value }))
        };
        observed
            .into_iter()
            .filter_map(check)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|worst| worst.1)
    }
}

/// Whether the total time on test shows a hazard that falls and then rises.
pub(super) fn shows_bathtub(data: &LifeData) -> bool {
    TttPlot::new(data).is_ok_and(|plot| plot.trend() == HazardTrend::Bathtub)
}

pub(super) fn is_far_better(fit: &Fit, other: &Fit) -> bool {
    // The correction for a tiny sample is no evidence against a family.
    other.aicc() - fit.aicc() > DECISIVE && other.aic() - fit.aic() > DECISIVE
}

/// The hazard at the last failures over that at the middle ones.
fn late_rise(fit: &Fit) -> impl Fn(&AnyLife) -> f64 + use<> {
    let [middle, late] = [0.5, 0.95].map(|share| age_at(fit, share));
    move |life| life.hazard(late) / life.hazard(middle)
}

pub(super) fn surely_rises_late(fit: &Fit) -> bool {
    fit.estimate(late_rise(fit), Scale::Log).is_ok_and(|rise| rise.lower > 1.0)
}

/// A family with early or chance failures and a late rise, if one fits far better than `best`.
pub(super) fn better_family(best: &Fit) -> Option<Family> {
    let rivals = Ranking::among(best.data(), &[Family::Makeham, Family::Hjorth]);
    let is_better =
        |rival: &&Fit| is_far_better(rival, best) && late_rise(rival)(rival.life()) > 1.0;
    rivals.fits().iter().find(is_better)?.family()
}

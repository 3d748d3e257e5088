//! Inspection of gamma wear, which only grows.

use rel_dist::GammaProcess;
use rel_num::special::incomplete_gamma;
use rel_num::volterra::{Curve, Kernel, Solver};
use rel_num::{Random, Result, quad};

use super::Schedule;
use super::visits::{Found, Totals};

/// The expected number of times that a unit starts a wait with at most each wear: once new, and
/// then at each inspection. It does not depend on the level for replacement.
#[derive(Debug, Clone)]
pub(super) struct GammaVisits {
    wear: GammaProcess,
    schedule: Schedule,
    tolerance: f64,
    pub count: Curve,
}

/// The probability of gaining at least `amount` of wear in a `duration`.
pub(super) fn gains(wear: GammaProcess, duration: f64, amount: f64) -> f64 {
    incomplete_gamma(wear.shape_rate() * duration, wear.rate() * amount).upper()
}

pub(super) fn simulate(
    wear: GammaProcess,
    wait: f64,
    before: f64,
    level: f64,
    random: &mut Random,
) -> Found {
    let mut below = before;
    let mut above = before + random.gamma(wear.shape_rate() * wait) / wear.rate();
    if above < level {
        return Found::Wear(above);
    }

    // Halves the wait, by the beta law of a gamma bridge, to find when the failure came.
    let mut start = 0.0;
    let mut width = wait;
    while wear.shape_rate() * width > 0.05 {
        width *= 0.5;
        let [first, second] = [(); 2].map(|()| random.gamma(wear.shape_rate() * width));
        let middle = below + (above - below) * first / (first + second);
        if middle >= level {
            above = middle;
        } else {
            below = middle;
            start += width;
        }
    }
    // Over so short a time nearly all the wear comes in one jump, at any moment alike.
    Found::Failed(wait - (start + width * random.uniform()))
}

impl GammaVisits {
    /// Exactly one wait crosses any level, which is an equation of the renewal kind.
    pub(super) fn new(
        wear: GammaProcess,
        schedule: Schedule,
        up_to: f64,
        tolerance: f64,
    ) -> Result<Self> {
        if wear.shape_rate() * schedule.wait(0.0) < 1e-9 {
            return Err(rel_num::Error::limit(
                "the wear is so slow that a unit would be inspected over a billion times",
            )
            .with_remedy("inspect less often"));
        }
        let crossing = Kernel::new(move |from, amount| gains(wear, schedule.wait(from), amount));
        let bend = (schedule.extra() > 0.0).then_some(schedule.until());
        let crossing = if bend.is_none() { crossing.with_fading() } else { crossing };
        let count = Solver::new(up_to)
            .with_tolerance(tolerance)
            .with_kinks(bend)
            .solve(&crossing, |_| 1.0)?;
        Ok(Self { wear, schedule, tolerance, count })
    }

    pub(super) fn totals(&self, replace_level: f64, failure_level: f64) -> Totals {
        let (wear, schedule, margin) = (self.wear, self.schedule, failure_level - replace_level);
        let over_visits = |f: &(dyn Fn(f64, f64) -> f64 + Sync)| {
            self.count.convolve(
                &Kernel::new(|from, lag| f(schedule.wait(from), lag + margin)),
                replace_level,
            )
        };
        let inspections = self.count.value(replace_level);
        let length = if schedule.extra() == 0.0 {
            inspections * schedule.min()
        } else {
            over_visits(&|wait, _| wait)
        };
        let failures = if margin > 0.0 {
            over_visits(&|wait, room| gains(wear, wait, room)).min(1.0)
        } else {
            1.0
        };
        Totals {
            inspections,
            failures,
            length,
            downtime: over_visits(&|wait, room| self.time_failed(wait, room)),
        }
    }

    /// The expected part of a wait that is spent failed, with this much room left at its start.
    fn time_failed(&self, wait: f64, room: f64) -> f64 {
        let (pace, amount) = (self.wear.shape_rate(), self.wear.rate() * room);
        if gains(self.wear, wait, room) < 1e-40 {
            return 0.0;
        }
        let around_passage =
            [-8.0, 0.0, 8.0].map(|spreads| (amount + spreads * (amount + 4.0).sqrt()) / pace);
        let knots: Vec<f64> = [0.0]
            .into_iter()
            .chain(around_passage.into_iter().filter(|&t| t > 0.0 && t < wait))
            .chain([wait])
            .collect();
        quad::integrate(|t| gains(self.wear, t, room), &knots, self.tolerance)
            .map_or(f64::NAN, |integral| integral.value)
    }
}

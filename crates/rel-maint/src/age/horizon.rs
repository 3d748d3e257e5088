//! The replacements of an age policy over a finite horizon.

use rel_dist::Life;
use rel_num::volterra::Kernel;
use rel_num::{Result, check};

use super::AgeReplacement;
use super::lattice::Lattice;
use crate::availability::stops::Stops;
use crate::integral::discounted_count;
use crate::{Removals, lives, policy};

/// The most intervals for the solver, which must follow the jump that each one leaves.
const SOLVED_INTERVALS: f64 = 12.0;
/// The same for a life whose density is infinite at its start, and so is again after each jump.
const SINGULAR_INTERVALS: f64 = 3.0;
/// The cumulative hazard at the interval above which so few units reach it that the jumps die out.
const JUMPS_FADE: f64 = 4.0;

impl<L: Life> AgeReplacement<L> {
    /// The expected replacements in `horizon` of running time, starting from a unit of this `age`.
    /// One that is past the `interval` is replaced at once.
    pub fn removals(&self, interval: f64, horizon: f64, age: f64) -> Result<Removals> {
        let life = lives::positive(&self.life)?;
        let interval = policy::interval(interval)?;
        let horizon = check::non_negative("horizon", horizon)?;
        let discount = self.ratio()?.discount;

        let is_overdue = check::non_negative("age", age)? >= interval;
        let age = if is_overdue { 0.0 } else { age };
        let course = Course { interval, horizon, age, discount };
        let is_singular = life.hazard(life.support().lower) == f64::INFINITY;
        let most = if is_singular { SINGULAR_INTERVALS } else { SOLVED_INTERVALS };
        let has_lattice = interval.is_finite() && life.atoms().is_empty();

        let is_long = horizon > most * interval && life.cumulative_hazard(interval) < JUMPS_FADE;
        let counts = if is_long && has_lattice {
            on_lattice(&*life, course)?
        } else {
            match solved(&*life, course) {
                Err(_) if has_lattice && horizon > interval => on_lattice(&*life, course)?,
                counts => counts?,
            }
        };

        let at_once = f64::from(is_overdue);
        let [failures, planned] = counts.plain;
        let removals = Removals::new(failures, planned + at_once, counts.error, self.costs)?;
        Ok(match counts.discounted {
            Some([failures, planned]) => {
                removals.with_discounted(failures, planned + at_once, self.costs)
            }
            None => removals,
        })
    }
}

/// A unit of an `age` below the `interval`, and its successors up to the `horizon`.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub interval: f64,
    pub horizon: f64,
    pub age: f64,
    pub discount: f64,
}

/// Failures, and then planned replacements.
struct Counts {
    plain: [f64; 2],
    discounted: Option<[f64; 2]>,
    error: f64,
}

fn on_lattice(life: &dyn Life, course: Course) -> Result<Counts> {
    let [coarse, fine] = Lattice::coarse_and_fine(life, course)?;
    let rough = coarse.counts(0.0);
    let plain = fine.counts(0.0);

    Ok(Counts {
        plain,
        discounted: (course.discount > 0.0).then(|| fine.counts(course.discount)),
        error: (plain[0] - rough[0]).abs() + (plain[1] - rough[1]).abs(),
    })
}

fn solved(life: &dyn Life, Course { interval, horizon, age, discount }: Course) -> Result<Counts> {
    let stops = Stops::instant(life, interval, horizon)?;
    let curves = [&stops.failures, &stops.planned];

    let used = life.residual(age)?;
    let left = interval - age;
    let (jumps, kinks) = lives::breaks(&used);
    let ended = Kernel::new(|_, lag| if lag < left { used.cdf(lag) } else { 1.0 })
        .with_jumps(jumps.into_iter().chain([left]).filter(|time| time.is_finite()))
        .with_kinks(kinks);

    let count = |kind: usize, t: f64| {
        if age == 0.0 {
            return curves[kind].value(t);
        }
        let own = [used.cdf(t.min(left)), if t >= left { used.reliability(left) } else { 0.0 }];
        own[kind] + curves[kind].convolve(&ended, t)
    };

    let mut discounted = None;
    if discount > 0.0 {
        let due = (0..=SOLVED_INTERVALS as u32).map(|cycle| left + f64::from(cycle) * interval);
        let knots = lives::knots(life, due, horizon);
        let [failures, planned] =
            [0, 1].map(|kind| discounted_count(&|t| count(kind, t), discount, &knots));
        discounted = Some([failures?, planned?]);
    }
    let plain = [0, 1].map(|kind| count(kind, horizon));
    Ok(Counts { plain, discounted, error: stops.error(horizon) })
}

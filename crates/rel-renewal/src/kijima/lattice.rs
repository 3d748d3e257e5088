//! Type II with a fixed `q`, on a lattice with one step in both age and time.
//!
//! A unit of age `v` either lasts the step, or fails within it and goes on from `q` times its age.
//! Only increments of the cumulative hazard enter, and a kink travels from point to point without
//! blurring. So this serves for the lives that polynomials in age cannot follow.

use std::sync::Arc;

use rel_dist::Life;
use rel_num::quad::GaussLegendre;
use rel_num::{Result, work};

use crate::curve::{FailureCurve, hermite};
use crate::lives::{self, Shared};

/// The steps of the first lattice. Each has twice those of the one before.
const FIRST_STEPS: usize = 250;
const MAX_STEPS: usize = 64_000;
/// The most points of one lattice: about a tenth of a second of work.
const MAX_POINTS: usize = 40_000_000;
/// No unit gets much beyond an age that it would reach from its repair with so much hazard.
const OUT_OF_REACH: f64 = 30.0;
/// Interpolation lets the influence of an older point creep down, but hardly by so many.
const MARGIN: usize = 32;
/// Two lattices may agree at one time by chance, so they are compared over this share of all.
const NEIGHBOURHOOD: f64 = 0.03;

/// One step from one age.
#[derive(Clone, Copy)]
struct Step {
    fails: f64,
    /// The mean share of the step that has passed at a failure.
    delay: f64,
    /// The point below the age after its repair, and the share that goes to the point above.
    lands: usize,
    above: f64,
}

impl Step {
    fn new(life: &dyn Life, q: f64, point: usize, step: f64) -> Self {
        let age = point as f64 * step;
        let hazard = life.hazard_increment(age, step);
        let fails = -(-hazard).exp_m1();

        // Where failure is swift, only the start of the step counts.
        let span = (20.0 / hazard).min(1.0);
        let still_to_fail =
            |share: f64| fails + (-life.hazard_increment(age, share * step)).exp_m1();
        let delay = GaussLegendre::of_points(8).integrate(still_to_fail, 0.0, span) / fails;
        let delay = if fails > 0.0 { delay.clamp(0.0, 1.0) } else { 0.5 };

        let place = q * (point as f64 + delay);
        Self { fails, delay, lands: place as usize, above: place.fract() }
    }

    /// The mean of a function of age and time, just after the repair.
    fn after_repair(&self, now: &[f64], before: &[f64]) -> f64 {
        let at = |values: &[f64]| {
            values[self.lands] + self.above * (values[self.lands + 1] - values[self.lands])
        };
        let latest = at(now);
        latest + self.delay * (at(before) - latest)
    }

    /// The weight that this gives to the value being solved for.
    fn own_weight(&self, point: usize) -> f64 {
        let share = match point.checked_sub(self.lands) {
            Some(0) => 1.0 - self.above,
            Some(1) => self.above,
            _ => 0.0,
        };
        self.fails * (1.0 - self.delay) * share
    }
}

/// A mean for each age, with so much time to go and with one step less.
struct Layers {
    now: Vec<f64>,
    before: Vec<f64>,
}

impl Layers {
    /// Goes one step further from the end. `gain` is what a failure from a point adds.
    fn advance(&mut self, steps: &[Step], young: usize, gain: impl Fn(&Step) -> f64) {
        // The youngest are repaired to an age above their own, for which a line is a first guess.
        std::mem::swap(&mut self.now, &mut self.before);
        let Self { now, before } = self;
        for point in 0..=young.min(steps.len()) {
            now[point] = 2.0 * before[point] - now[point];
        }

        for (point, step) in steps.iter().enumerate() {
            let lasting = (1.0 - step.fails) * before[point + 1];
            let failing = step.fails * (gain(step) + step.after_repair(now, before));
            if point < young {
                let own = step.own_weight(point);
                now[point] = (lasting + failing - own * now[point]) / (1.0 - own);
            } else {
                now[point] = lasting + failing;
            }
        }
        // The oldest point stops ageing.
        now[steps.len()] = now[steps.len() - 1];
    }
}

/// The count of a new unit at each time of the lattice, and if asked for, `E[N (N + 1) / 2]`.
fn march(life: &dyn Life, q: f64, size: Size, with_pairs: bool) -> Result<[Vec<f64>; 2]> {
    let steps: Vec<Step> =
        (0..size.ages).map(|point| Step::new(life, q, point, size.step)).collect();
    let young = 1 + steps
        .iter()
        .enumerate()
        .rposition(|(point, step)| step.lands + 1 >= point)
        .unwrap_or(0);

    let zeros = || Layers { now: vec![0.0; size.ages + 1], before: vec![0.0; size.ages + 1] };
    let [mut counts, mut pairs] = [zeros(), zeros()];
    let mut of_new = [vec![0.0], vec![0.0]];
    for done in 0..size.times {
        work::checkpoint()?;
        // A new unit is no older than the time that has passed.
        let steps = &steps[..size.ages.min(size.times - done + MARGIN)];
        counts.advance(steps, young, |_| 1.0);
        of_new[0].push(counts.now[0]);

        if with_pairs {
            pairs
                .advance(steps, young, |step| 1.0 + step.after_repair(&counts.now, &counts.before));
            of_new[1].push(pairs.now[0]);
        }
    }
    Ok(of_new)
}

#[derive(Clone, Copy)]
struct Size {
    step: f64,
    times: usize,
    ages: usize,
}

impl Size {
    fn new(life: &dyn Life, q: f64, horizon: f64, times: usize) -> Self {
        let step = horizon / times as f64;
        let is_out_of_reach = |&point: &usize| {
            let age = point as f64 * step;
            life.hazard_increment(q * age, (1.0 - q) * age) > OUT_OF_REACH
        };
        let oldest = (1..times).step_by(8).find(is_out_of_reach);
        Self { step, times, ages: oldest.map_or(times + MARGIN, |oldest| oldest + 2) }
    }
}

/// `[time, value, slope]` for what follows the first failure, which is smoother than the whole.
fn later(life: &dyn Life, step: f64, totals: &[f64]) -> Vec<[f64; 3]> {
    let time = |point: usize| point as f64 * step;
    let values: Vec<f64> =
        totals.iter().enumerate().map(|(i, total)| total - life.cdf(time(i))).collect();

    let knot = |point: usize| {
        let left = point.saturating_sub(1);
        let right = (point + 1).min(values.len() - 1);
        [time(point), values[point], (values[right] - values[left]) / time(right - left)]
    };
    (0..values.len()).map(knot).collect()
}

fn curve<'a>(
    life: &Shared<'a>,
    horizon: f64,
    knots: Vec<[f64; 3]>,
    gaps: Vec<f64>,
) -> FailureCurve<'a> {
    let knots = Arc::new(knots);
    let [for_value, for_slope] = [(); 2].map(|()| (life.clone(), knots.clone()));
    let life = life.clone();

    let error = move |t: f64| {
        let last = (gaps.len() - 1) as f64;
        let [from, to] = [-NEIGHBOURHOOD, NEIGHBOURHOOD]
            .map(|shift| ((t / horizon + shift).clamp(0.0, 1.0) * last) as usize);
        let gap = gaps[from..=to].iter().copied().fold(0.0, f64::max);
        if life.cdf(t) > 0.0 { gap + 1e-10 * life.cdf(t) } else { 0.0 }
    };
    let expected = move |t: f64| match for_value.0.cdf(t) {
        0.0 => 0.0,
        first => first + hermite(&for_value.1, t).0.max(0.0),
    };
    let intensity = move |t: f64| for_slope.0.pdf(t) + hermite(&for_slope.1, t).1.max(0.0);
    FailureCurve::new(horizon, expected, intensity, error)
}

/// The expected count, and if asked for, `E[N (N + 1) / 2]`. Lattices are refined until the
/// relative error is `wanted`, and where the finest falls short of that, it need only be `allowed`.
pub(crate) fn second_type_on_lattice<'a>(
    life: &Shared<'a>,
    q: f64,
    horizon: f64,
    [wanted, allowed]: [f64; 2],
    with_pairs: bool,
) -> Result<(FailureCurve<'a>, Option<FailureCurve<'a>>)> {
    let mut size = Size::new(&**life, q, horizon, FIRST_STEPS);
    let mut coarse = later(&**life, size.step, &march(&**life, q, size, false)?[0]);
    loop {
        size = Size::new(&**life, q, horizon, 2 * size.times);
        let [counts, pairs] = march(&**life, q, size, with_pairs)?;
        let fine = later(&**life, size.step, &counts);

        // Twice the difference covers an order of convergence as low as 0.6.
        let gap = |&[t, value, _]: &[f64; 3]| match (value - hermite(&coarse, t).0).abs() {
            gap if gap.is_nan() => f64::INFINITY,
            gap => 2.0 * gap,
        };
        let found = curve(life, horizon, fine.clone(), fine.iter().map(gap).collect());
        let reached = found.error(horizon) / found.expected_failures(horizon);

        let points = size.times * size.ages.min(size.times / 2);
        let is_last = size.times >= MAX_STEPS || 4 * points > MAX_POINTS;
        if reached <= wanted || is_last && reached <= allowed {
            let pairs = with_pairs.then(|| later(&**life, size.step, &pairs));
            return Ok((found, pairs.map(|pairs| curve(life, horizon, pairs, vec![0.0]))));
        }
        if is_last {
            return Err(lives::out_of_reach(reached, allowed));
        }
        coarse = fine;
    }
}

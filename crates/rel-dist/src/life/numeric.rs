//! What a life gets by default: inversion and integration of its cumulative hazard.
//!
//! A generic function here is compiled once for every life. So it only asks the life what it must,
//! and hands the work to a function that is compiled once.

use rel_num::quad::{self, GaussLegendre};
use rel_num::{root, sort};

use super::{Atom, Life, Support};

/// The cumulative hazards at which a life is cut into pieces for integration.
const LADDER: [f64; 12] = [1e-14, 1e-9, 1e-5, 1e-3, 0.03, 0.2, 0.7, 2.0, 5.0, 11.0, 22.0, 40.0];

/// Sorts, and drops repeats and what is not finite.
pub(crate) fn rising(times: impl IntoIterator<Item = f64>) -> Vec<f64> {
    sorted(times.into_iter().collect())
}

fn sorted(mut times: Vec<f64>) -> Vec<f64> {
    times.retain(|t| t.is_finite());
    sort::numbers(&mut times);
    times.dedup();
    times
}

/// The finite ends of the support, the atoms and the breakpoints.
pub(crate) fn irregular_times<L: Life + ?Sized>(life: &L) -> Vec<f64> {
    merge_times(life.support(), life.atoms(), life.breakpoints())
}

fn merge_times(support: Support, atoms: Vec<Atom>, breakpoints: Vec<f64>) -> Vec<f64> {
    let atoms = atoms.into_iter().map(|atom| atom.time);
    rising(atoms.chain(breakpoints).chain([support.lower, support.upper]))
}

/// The atoms of a life whose cumulative hazard can jump only at these times.
pub(crate) fn jumps<L: Life + ?Sized>(life: &L, times: impl IntoIterator<Item = f64>) -> Vec<Atom> {
    let atom = |t: f64| {
        let (before, after) = (life.cumulative_hazard(t.next_down()), life.cumulative_hazard(t));
        Atom::new(t, -(-before).exp() * (before - after).exp_m1())
    };
    rising(times).into_iter().map(atom).filter(|atom| atom.probability > 0.0).collect()
}

pub(crate) fn landmarks<L: Life + ?Sized>(life: &L) -> Vec<f64> {
    with_ladder(irregular_times(life), &|h| life.inverse_cumulative_hazard(h))
}

fn with_ladder(mut times: Vec<f64>, time_at_hazard: &dyn Fn(f64) -> f64) -> Vec<f64> {
    times.extend(LADDER.iter().map(|&h| time_at_hazard(h)));
    sorted(times)
}

/// `start` is a guess at the distance from the lower end of the support.
pub(crate) fn inverse_cumulative_hazard<L: Life + ?Sized>(life: &L, h: f64, start: f64) -> f64 {
    let support = life.support();
    if h <= 0.0 || (support.lower.is_finite() && life.cumulative_hazard(support.lower) >= h) {
        return support.lower;
    }
    if h == f64::INFINITY {
        return support.upper;
    }
    let start = if support.lower.is_finite() { support.lower + start } else { start };
    let with_slope = |t| (life.cumulative_hazard(t), life.hazard(t));
    root::invert_increasing(with_slope, h, (support.lower, support.upper), start)
}

pub(crate) fn hazard_increment<L: Life + ?Sized>(life: &L, age: f64, duration: f64) -> f64 {
    hazard_increment_within(life, age, duration, 1e-13)
}

/// For a life whose cumulative hazard has this relative precision.
pub(crate) fn hazard_increment_within<L: Life + ?Sized>(
    life: &L,
    age: f64,
    duration: f64,
    precision: f64,
) -> f64 {
    if duration <= 0.0 {
        return 0.0;
    }
    let (before, after) = (life.cumulative_hazard(age), life.cumulative_hazard(age + duration));
    if before == f64::INFINITY {
        return before;
    }
    let difference = after - before;
    if !(difference < 0.02 * before) {
        return difference;
    }
    let integral = GaussLegendre::of_points(6).integrate(|x| life.hazard(age + x), 0.0, duration);
    // An atom or a breakpoint in between shows as more disagreement than rounding explains.
    let rounding = precision * after + 4.0 * f64::EPSILON * (age * integral / duration).abs();
    // A node can round onto an age at which the hazard is infinite.
    let agrees = integral.is_finite() && (integral - difference).abs() <= rounding;
    if agrees { integral } else { difference.max(0.0) }
}

/// Integrates over `[from, to]`, cut at those of `landmarks` that lie inside.
pub(crate) fn integrate(f: impl Fn(f64) -> f64, landmarks: &[f64], from: f64, to: f64) -> f64 {
    // A range of few floating-point numbers cannot place its nodes exactly.
    integrate_within(&f, landmarks, (from, to), 64.0 * f64::EPSILON * to.abs() / (to - from))
}

/// `noise` is the relative error that the integrand itself carries.
fn integrate_within(
    f: &dyn Fn(f64) -> f64,
    landmarks: &[f64],
    range: (f64, f64),
    noise: f64,
) -> f64 {
    let (from, to) = range;
    if from >= to {
        return 0.0;
    }
    let inside = landmarks.iter().copied().filter(|&t| t > from && t < to);
    let knots: Vec<f64> = [from].into_iter().chain(inside).chain([to]).collect();
    let mut attempts = [1e-12, noise.max(1e-8)].into_iter();
    attempts
        .find_map(|tolerance| quad::integrate(f, &knots, tolerance).ok())
        .map_or(f64::NAN, |integral| integral.value)
}

/// Some units never fail.
fn is_defective<L: Life + ?Sized>(life: &L) -> bool {
    life.cumulative_hazard(f64::INFINITY).is_finite()
}

/// `E[(T - centre)^order]`, by parts on each side of the centre.
fn moment_about<L: Life + ?Sized>(life: &L, centre: f64, order: u32) -> f64 {
    if order == 0 {
        return 1.0;
    }
    if is_defective(life) {
        return f64::INFINITY;
    }

    let ln_tails = Tails { above: &|t| life.ln_reliability(t), below: &|t| life.ln_cdf(t) };
    moment_by_parts(&ln_tails, life.support(), &life.landmarks(), centre, order)
}

/// The logarithms of the chances of failing after a time, and by it.
struct Tails<'a> {
    above: &'a dyn Fn(f64) -> f64,
    below: &'a dyn Fn(f64) -> f64,
}

fn moment_by_parts(
    ln_tails: &Tails<'_>,
    support: Support,
    landmarks: &[f64],
    centre: f64,
    order: u32,
) -> f64 {
    let k = f64::from(order);
    // In units of the life's own spread, so that no power overflows before the answer does.
    let distances = rising(landmarks.iter().map(|t| (t - centre).abs()).filter(|&d| d > 0.0));
    let unit = distances.get(distances.len() / 2).copied().unwrap_or(1.0);
    let weighted = |t: f64, ln_tail: f64| {
        if ln_tail == f64::NEG_INFINITY {
            return 0.0;
        }
        let ln_power = if order == 1 { 0.0 } else { (k - 1.0) * ((t - centre).abs() / unit).ln() };
        (ln_power + ln_tail).exp().min(1e290) * k
    };
    let above = integrate(|t| weighted(t, (ln_tails.above)(t)), landmarks, centre, support.upper);
    let below = integrate(|t| weighted(t, (ln_tails.below)(t)), landmarks, support.lower, centre);
    (above + if order.is_multiple_of(2) { below } else { -below }) * unit.powf(k - 1.0)
}

pub(crate) fn moment<L: Life + ?Sized>(life: &L, order: u32) -> f64 {
    moment_about(life, 0.0, order)
}

pub(crate) fn variance<L: Life + ?Sized>(life: &L) -> f64 {
    let mean = life.mean();
    if mean.is_finite() { moment_about(life, mean, 2) } else { mean.abs() }
}

pub(crate) fn restricted_mean<L: Life + ?Sized>(life: &L, t: f64) -> f64 {
    if t.is_nan() || (t == f64::INFINITY && is_defective(life)) {
        return t;
    }
    let headroom = if t > 1e300 { 4096.0 } else { 1.0 };
    let end = t.min(life.support().upper);
    headroom * integrate(|t| life.reliability(t) / headroom, &life.landmarks(), 0.0, end)
}

pub(crate) fn mean_residual_life<L: Life + ?Sized>(life: &L, age: f64) -> f64 {
    let reached = life.cumulative_hazard(age);
    if age.is_nan() || age == f64::NEG_INFINITY {
        return -age;
    }
    if reached == f64::INFINITY {
        return 0.0;
    }
    if is_defective(life) {
        return f64::INFINITY;
    }
    let remaining = life.support().upper - age;
    let surviving = |duration| (-life.hazard_increment(age, duration)).exp();
    // Close to the end of a bounded life, few numbers are left between the age and that end.
    let noise = 64.0 * f64::EPSILON * age.abs() / remaining;
    integrate_within(&surviving, &residual_landmarks(life, age), (0.0, remaining), noise)
}

/// The landmarks of the life that is left at `age`.
pub(crate) fn residual_landmarks<L: Life + ?Sized>(life: &L, age: f64) -> Vec<f64> {
    let reached = life.cumulative_hazard(age);
    landmarks_after(life.landmarks(), age, reached, &|h| duration_to(life, age, h))
}

fn landmarks_after(
    landmarks: Vec<f64>,
    age: f64,
    reached: f64,
    duration_to: &dyn Fn(f64) -> f64,
) -> Vec<f64> {
    let own = landmarks.into_iter().map(|t| t - age).filter(|&duration| duration > 0.0);
    // Late in life the ladder of the new unit has run out.
    let ladder = if reached > 2.0 { &LADDER[5..] } else { &[] };
    rising(own.chain(ladder.iter().map(|&h| duration_to(h))).chain([0.0]))
}

/// The time from `age` in which the cumulative hazard grows by `h`.
pub(crate) fn duration_to<L: Life + ?Sized>(life: &L, age: f64, h: f64) -> f64 {
    let (support, reached) = (life.support(), life.cumulative_hazard(age));
    if h <= 0.0 {
        return (support.lower - age).max(0.0);
    }
    let direct = life.inverse_cumulative_hazard(reached + h) - age;
    if h.is_nan() || direct == f64::INFINITY || (h > 1e-2 * reached && direct > 1e-2 * age.abs()) {
        return direct;
    }
    let start = if direct > 1e-9 * age.abs() { direct } else { h / life.hazard(age) };
    let with_slope = |duration| (life.hazard_increment(age, duration), life.hazard(age + duration));
    root::invert_increasing(with_slope, h, (0.0, support.upper - age), start)
}

/// Gives the part of `out` that was written.
pub(crate) fn ln_reliability_into<'a, L: Life + ?Sized>(
    life: &L,
    times: &[f64],
    out: &'a mut [f64],
) -> &'a mut [f64] {
    let len = times.len().min(out.len());
    let out = &mut out[..len];
    life.cumulative_hazard_into(times, out);
    out.iter_mut().for_each(|value| *value = -*value);
    out
}

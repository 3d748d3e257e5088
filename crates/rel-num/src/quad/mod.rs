//! Adaptive integration at any scale, and Gauss-Legendre rules.

mod kronrod;
mod legendre;

use std::collections::BinaryHeap;

use kronrod::Panel;
pub use legendre::GaussLegendre;

use crate::{Error, Result, check, format};

const MAX_SPLITS: usize = 2000;
/// Each panel of an infinite tail reaches this many times as far as the last.
const TAIL_GROWTH: f64 = 4.0;

/// The value of an integral with its estimated error.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Integral {
    /// The value; infinite if an infinite tail diverges.
    pub value: f64,
    /// An estimate of the absolute error.
    pub error: f64,
    /// The integral of the absolute value, to which the tolerance refers.
    magnitude: f64,
}

impl Integral {
    fn add(&mut self, other: &Self, sign: f64) {
        self.value += sign * other.value;
        self.error += sign * other.error;
        self.magnitude += sign * other.magnitude;
    }
}

/// Integrates `f` from the first of `knots` to the last by the 21-point Gauss-Kronrod rule.
///
/// The knots must not fall, and the ends may be infinite. Put a knot at every jump or kink, and
/// enough of them where the function lives that none of its features hides between two: no rule can
/// find a peak that none of its points touches. Knots are never evaluated, and a singularity at
/// zero is resolved to full precision. `tolerance` is relative to the integral of `|f|`.
///
/// ```
/// let decay = |t: f64| (-t / 1e-6).exp() / t.sqrt();
/// let integral = rel_num::quad::integrate(decay, &[0.0, 1e-6, f64::INFINITY], 1e-12)?;
/// assert!((integral.value / (1e-6 * std::f64::consts::PI).sqrt() - 1.0).abs() < 1e-12);
/// # Ok::<(), rel_num::Error>(())
/// ```
pub fn integrate(mut f: impl FnMut(f64) -> f64, knots: &[f64], tolerance: f64) -> Result<Integral> {
    integrate_dyn(&mut f, knots, check::positive("tolerance", tolerance)?.max(2e-15))
}

fn integrate_dyn(f: &mut dyn FnMut(f64) -> f64, knots: &[f64], tolerance: f64) -> Result<Integral> {
    if knots.len() < 2 || !knots.is_sorted() {
        return Err(Error::invalid("an integral needs two or more knots in rising order"));
    }
    let (from, to) = (knots[0], knots[knots.len() - 1]);
    let mut finite: Vec<f64> = knots.iter().copied().filter(|x| x.is_finite()).collect();
    finite.dedup();
    if from == to {
        return Ok(Integral::default());
    }
    if finite.is_empty() {
        finite.push(0.0);
    }
    let mut total = refine(f, &finite, tolerance, 0.0)?;
    if to == f64::INFINITY {
        add_tail(f, finite.iter().rev().copied(), tolerance, &mut total)?;
    }
    if from == f64::NEG_INFINITY {
        add_tail(&mut |x| f(-x), finite.iter().map(|x| -x), tolerance, &mut total)?;
    }
    Ok(total)
}

/// Splits the worst panel until the error is small beside this integral and `elsewhere`.
fn refine(
    f: &mut dyn FnMut(f64) -> f64,
    knots: &[f64],
    tolerance: f64,
    elsewhere: f64,
) -> Result<Integral> {
    let mut panels: BinaryHeap<Panel> =
        knots.windows(2).map(|ends| Panel::new(f, ends[0], ends[1])).collect();
    let sum = |panels: &BinaryHeap<Panel>| {
        let mut total = Integral::default();
        panels.iter().for_each(|panel| total.add(&panel.integral, 1.0));
        total
    };
    let is_done =
        |total: &Integral| total.error <= tolerance * (total.magnitude + elsewhere) + 1e-305;
    let mut total = sum(&panels);
    for _ in 0..MAX_SPLITS + 10 * knots.len() {
        if !total.value.is_finite() {
            return Err(Error::not_converged("the function to be integrated is not finite"));
        }
        if is_done(&total) {
            // The running sums carry the rounding of panels that are long gone.
            total = sum(&panels);
            if is_done(&total) {
                return Ok(total);
            }
        }
        let Some(worst) = panels.pop() else { break };
        let Some(halves) = worst.split(f) else { break };
        total.add(&worst.integral, -1.0);
        for half in halves {
            total.add(&half.integral, 1.0);
            panels.push(half);
        }
    }
    Err(Error::not_converged(format_args!(
        "an integral reached a relative error of {}, not {}",
        format::rounded(total.error / (total.magnitude + elsewhere), 2),
        format::rounded(tolerance, 2)
    )))
}

/// Adds the integral beyond the first of `knots`, which fall from there, in growing panels. A
/// power-law tail makes these a geometric series, which is summed or found to diverge.
fn add_tail(
    f: &mut dyn FnMut(f64) -> f64,
    mut knots: impl Iterator<Item = f64>,
    tolerance: f64,
    total: &mut Integral,
) -> Result<()> {
    let start = knots.next().unwrap_or(0.0);
    let natural = if start == 0.0 { 1.0 } else { start.abs() };
    let mut reach = knots.next().map_or(natural, |before| start - before);
    let (mut from, mut last, mut last_ratio, mut steady_panels) = (start, f64::NAN, f64::NAN, 0);
    while (start + reach).is_finite() {
        let panel = refine(f, &[from, start + reach], 0.25 * tolerance, total.magnitude)?;
        total.add(&panel, 1.0);
        let ratio = panel.magnitude / last;
        let rest = ratio / (1.0 - ratio);
        let is_negligible = |part: f64| part <= 0.01 * tolerance * total.magnitude;
        let has_faded = ratio < 1.0 && is_negligible(panel.magnitude * rest.max(1.0));
        if total.magnitude > 0.0 && (has_faded || panel.magnitude == 0.0) {
            return Ok(());
        }
        let is_steady = (ratio / last_ratio - 1.0).abs() < 1e-11;
        steady_panels = if is_steady { steady_panels + 1 } else { 0 };
        if steady_panels >= 30 || total.magnitude > 1e300 {
            let rest = if ratio < 1.0 - 1e-9 { rest } else { f64::INFINITY };
            total.value += panel.value * rest;
            total.error += panel.magnitude * rest * 1e-14 / (1.0 - ratio).abs();
            return Ok(());
        }
        (from, last, last_ratio) = (start + reach, panel.magnitude, ratio);
        reach *= TAIL_GROWTH;
    }
    if total.magnitude == 0.0 {
        return Ok(());
    }
    Err(Error::not_converged("an integral's tail has not faded by the largest number"))
}

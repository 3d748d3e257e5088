//! A coordinate that opens an interval out to the whole line, and integration in logarithms.

use crate::{quad, sort};

/// Beyond this coordinate every distance has overflowed or underflowed.
const REACH: f64 = 1500.0;
/// A part of an integrand whose logarithm is this far below the peak adds nothing.
const NEGLIGIBLE: f64 = 42.0;

/// The coordinate `ln((t - from) / (to - t))`, without the distance to an end that is infinite.
///
/// A power law at either end becomes a straight line in it, so singularities and tails are smooth.
///
/// ```
/// let range = rel_num::Stretch::new(0.0, f64::INFINITY);
/// let ln_integral = range.ln_integral(|point| 999.0 * point.at.ln() - point.at, &[1.0]);
/// assert!((ln_integral - rel_num::special::ln_gamma(1000.0)).abs() < 1e-11);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stretch {
    from: f64,
    to: f64,
}

/// A point of a [`Stretch`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StretchPoint {
    /// Where it is: strictly inside, if any number is.
    pub at: f64,
    /// Its distance from the lower end, without the rounding of `at`.
    pub above: f64,
    /// Its distance from the upper end, likewise.
    pub below: f64,
    /// The logarithm of the derivative of `at` by the coordinate.
    pub ln_slope: f64,
}

impl StretchPoint {
    /// About how far rounding may have moved `at`, in the coordinate.
    pub fn blur(self) -> f64 {
        let rounding = f64::EPSILON * self.at.abs().max(f64::MIN_POSITIVE);
        2.0 * rounding / self.above.min(self.below).max(rounding)
    }
}

impl Stretch {
    /// The interval between two ends, of which either or both may be infinite.
    pub fn new(from: f64, to: f64) -> Self {
        Self { from, to }
    }

    /// The coordinate of a point inside.
    #[inline]
    pub fn coordinate(self, t: f64) -> f64 {
        match (self.from.is_finite(), self.to.is_finite()) {
            (true, true) => crate::special::ln_ratio(t - self.from, self.to - t),
            (true, false) => (t - self.from).ln(),
            (false, true) => -(self.to - t).ln(),
            (false, false) => t.asinh(),
        }
    }

    /// The point with a coordinate.
    pub fn point(self, x: f64) -> StretchPoint {
        let Self { from, to } = self;
        let (above, below, ln_slope) = match (from.is_finite(), to.is_finite()) {
            (true, true) => {
                let (width, odds) = (to - from, (-x.abs()).exp());
                let scaled =
                    if x.abs() < 600.0 { width * odds } else { (width.ln() - x.abs()).exp() };
                let (near, far) = (scaled / (1.0 + odds), width / (1.0 + odds));
                let ln_slope = (near / (1.0 + odds)).ln();
                if x < 0.0 { (near, far, ln_slope) } else { (far, near, ln_slope) }
            }
            (true, false) => (x.exp(), f64::INFINITY, x),
            (false, true) => (f64::INFINITY, (-x).exp(), -x),
            (false, false) => {
                let (above, below) = (f64::INFINITY, f64::INFINITY);
                return StretchPoint { at: x.sinh(), above, below, ln_slope: x.cosh().ln() };
            }
        };
        let at = if from.is_finite() && above <= below { from + above } else { to - below };
        StretchPoint { at: at.min(to.next_down()).max(from.next_up()), above, below, ln_slope }
    }

    /// The logarithm of the integral of `exp(ln_f)`, to about twelve digits of the integral.
    ///
    /// It holds however far the integral would underflow. The highest peak is searched for, and any
    /// other narrow feature needs one of the `hints` near it. It is NaN if it can reach neither
    /// six digits nor what the rounding of its points allows.
    pub fn ln_integral(self, mut ln_f: impl FnMut(StretchPoint) -> f64, hints: &[f64]) -> f64 {
        self.ln_integral_dyn(&mut ln_f, hints)
    }

    fn ln_integral_dyn(self, ln_f: &mut dyn FnMut(StretchPoint) -> f64, hints: &[f64]) -> f64 {
        if !(self.from < self.to) {
            return if self.from >= self.to { f64::NEG_INFINITY } else { f64::NAN };
        }
        let inside = hints.iter().filter(|&&t| t > self.from && t < self.to);
        let mut starts: Vec<f64> = inside.map(|&t| self.coordinate(t)).chain([0.0]).collect();
        sort::numbers(&mut starts);
        starts.dedup_by(|a, b| (*a - *b).abs() < 1e-9);
        let mut stretched = |x: f64| {
            let point = self.point(x);
            if point.ln_slope.abs() < 708.0 {
                ln_f(point) + point.ln_slope
            } else {
                f64::NEG_INFINITY
            }
        };
        ln_integral_over_line(&mut stretched, &|x| self.point(x).blur(), &starts)
    }
}

type Probes = Vec<(f64, f64)>;

fn highest(probes: &Probes) -> usize {
    (0..probes.len()).fold(0, |best, at| if probes[at].1 > probes[best].1 { at } else { best })
}

/// Where to look next, until both ends are negligible and the peak is resolved.
fn next_probe(probes: &Probes) -> Option<f64> {
    let (best, last) = (highest(probes), probes.len() - 1);
    let (peak, top) = probes[best];
    let rounding = 1e-14 * top.abs();
    for (end, inner, sign) in [(0, 1.min(last), -1.0), (last, last.saturating_sub(1), 1.0)] {
        let (x, value) = probes[end];
        if !(value < top - NEGLIGIBLE - rounding) && x.abs() < REACH {
            return Some(x + sign * (2.0 * (x - probes[inner].0).abs()).max(2.0));
        }
    }
    let beside = [probes[best.saturating_sub(1)], probes[last.min(best + 1)]];
    let cliffs = beside.into_iter().filter(|&(x, value)| {
        value < top - 8.0 - rounding && (x - peak).abs() > 1e-14 * peak.abs().max(1.0)
    });
    cliffs
        .map(|(x, _)| x)
        .max_by(|a, b| (a - peak).abs().total_cmp(&(b - peak).abs()))
        .map(|x| x.midpoint(peak))
}

/// The probes that are worth a cut. A cluster of them marks a narrow feature, and is kept.
fn knots(probes: &Probes, top: f64) -> Vec<f64> {
    let matters = |at: &usize| {
        let near = &probes[at.saturating_sub(1)..probes.len().min(at + 2)];
        near.iter().any(|probe| probe.1 >= top - NEGLIGIBLE)
    };
    let kept: Probes = (0..probes.len()).filter(matters).map(|at| probes[at]).collect();
    let (mut knots, mut start) = (vec![kept[0].0], 0);
    for end in 2..kept.len() {
        let span = &kept[start..=end];
        let narrowest =
            span.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(f64::INFINITY, f64::min);
        let highest = span.iter().fold(f64::NEG_INFINITY, |highest, probe| highest.max(probe.1));
        let is_plain = span.iter().all(|probe| highest - probe.1 < 10.0 + (top - highest));
        if !is_plain || kept[end].0 - kept[start].0 > 40.0 * narrowest {
            start = end - 1;
            knots.push(kept[start].0);
        }
    }
    knots.push(kept[kept.len() - 1].0);
    knots
}

fn ln_integral_over_line(
    g: &mut dyn FnMut(f64) -> f64,
    blur: &dyn Fn(f64) -> f64,
    starts: &[f64],
) -> f64 {
    let mut probes: Probes = starts.iter().map(|&x| (x, g(x))).collect();
    let mut overlooked = None;
    for _ in 0..400 {
        if probes.iter().any(|probe| probe.1.is_nan()) {
            break;
        }
        if let Some(x) = overlooked.take().or_else(|| next_probe(&probes)) {
            probes.insert(probes.partition_point(|probe| probe.0 < x), (x, g(x)));
            continue;
        }
        let top = probes[highest(&probes)].1;
        // Beside so large a logarithm the width of the peak is lost in rounding.
        if top.abs() > 1e14 {
            return top;
        }
        let knots = knots(&probes, top);
        let mut scaled = |x: f64| {
            let height = g(x) - top;
            if height > 30.0 {
                overlooked = Some(x);
            }
            if overlooked.is_some() { f64::NAN } else { height.exp() }
        };
        let blurred =
            probes.iter().map(|&(x, value)| (value - top).exp() * blur(x)).fold(0.0, f64::max);
        let tolerance = 1e-12 + 16.0 * f64::EPSILON * top.abs() + blurred;
        // An integral that underflows may be made of subnormal numbers, which have few digits.
        let last_resort = if top < -700.0 { 0.05 } else { 1e-6 };
        let mut attempts = [tolerance, 1e3 * tolerance, tolerance.max(last_resort)].into_iter();
        let integral =
            attempts.find_map(|tolerance| quad::integrate(&mut scaled, &knots, tolerance).ok());
        if overlooked.is_none() {
            return integral.map_or(f64::NAN, |integral| top + integral.value.ln());
        }
    }
    f64::NAN
}

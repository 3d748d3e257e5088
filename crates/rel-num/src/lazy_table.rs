//! Costly smooth functions on the line, replaced by polynomials where and when they are needed.

use std::f64::consts::PI;
use std::sync::{LazyLock, OnceLock};

const DEGREE: usize = 16;
const REACH: f64 = 2048.0;
const TOLERANCE: f64 = 2e-12;
/// An error below this that halving no longer reduces is the function's own noise.
const NOISE: f64 = 1e-9;
const NARROWEST: f64 = 1e-9;
/// For a panel that holds an infinity, or whose nodes rounding has moved.
const NARROWEST_IF_HOPELESS: f64 = 1.0 / 64.0;

type Series = [f64; DEGREE + 1];

/// `cos(π k / DEGREE)`.
static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| std::array::from_fn(|k| (PI * k as f64 / DEGREE as f64).cos()));

/// Chebyshev interpolants of `N` functions, on panels that are halved until the error is about
/// 1e-12, or that fraction of a value above 1.
///
/// A panel is built when a point in it is first asked for. Which panel serves a point depends only
/// on the functions, so the order of the calls and the number of threads do not change a result.
///
/// ```
/// let table = rel_num::LazyTable::default();
/// let sine = table.value(0, 0.3, &|x| rel_num::Sample::new([x.sin()]));
/// assert!((sine - 0.3_f64.sin()).abs() < 1e-12);
/// ```
#[derive(Debug, Default)]
pub struct LazyTable<const N: usize> {
    panel: OnceLock<Panel<N>>,
}

/// The functions of a [`LazyTable`] at one point.
#[derive(Debug, Clone, Copy)]
pub struct Sample<const N: usize> {
    values: [f64; N],
    blur: f64,
    noise: f64,
}

impl<const N: usize> Sample<N> {
    /// Values that are exact to rounding.
    pub fn new(values: [f64; N]) -> Self {
        Self { values, blur: 0.0, noise: 0.0 }
    }

    /// With an error in the position of the point, and one in the values, that no panel can mend.
    #[must_use]
    pub fn within(self, blur: f64, noise: f64) -> Self {
        Self { blur, noise, ..self }
    }
}

#[derive(Debug)]
enum Panel<const N: usize> {
    Fitted(Box<[Series; N]>),
    /// With the error that the whole panel had.
    Halved(Box<[LazyTable<N>; 2]>, f64),
    /// The values at the nodes, where no polynomial fits.
    Rough(Box<[Series; N]>),
}

impl<const N: usize> LazyTable<N> {
    /// Function number `which` at `x`. It is NaN past ±2048, and only rough next to an infinity.
    ///
    /// `sample` must be the same in every call.
    #[inline]
    pub fn value(&self, which: usize, x: f64, sample: &dyn Fn(f64) -> Sample<N>) -> f64 {
        if !(x.abs() <= REACH && which < N) {
            return f64::NAN;
        }
        let (mut table, mut centre, mut half, mut outer_error) = (self, 0.0, REACH, f64::INFINITY);
        loop {
            match table.panel.get_or_init(|| Panel::new(centre, half, outer_error, sample)) {
                Panel::Fitted(series) => return clenshaw(&series[which], (x - centre) / half),
                Panel::Rough(values) => return between_nodes(&values[which], (x - centre) / half),
                Panel::Halved(halves, error) => {
                    (table, half, outer_error) =
                        (&halves[usize::from(x >= centre)], 0.5 * half, *error);
                    centre += if x >= centre { half } else { -half };
                }
            }
        }
    }
}

type Sampler<'a, const N: usize> = &'a dyn Fn(f64) -> Sample<N>;

/// The functions at the nodes of one panel, and the series through them.
struct Trial<const N: usize> {
    values: [Series; N],
    series: [Series; N],
    /// Beyond what the samples own up to.
    error: f64,
    /// The error in the positions, as a share of the panel.
    blur: f64,
}

impl<const N: usize> Trial<N> {
    fn new(centre: f64, half: f64, sample: Sampler<N>) -> Self {
        // The nodes include the ends, so no step of a monotone function can hide.
        let samples: [_; DEGREE + 1] = std::array::from_fn(|k| sample(centre + half * COSINES[k]));
        let most = |of: fn(&Sample<N>) -> f64| samples.iter().map(of).fold(0.0, f64::max);
        let blur = (most(|sample| sample.blur) + f64::EPSILON * centre.abs()) / half;
        let values: [Series; N] = std::array::from_fn(|which| samples.map(|s| s.values[which]));
        let fits = values.map(|values| fit(&values, blur));
        let error = fits.iter().map(|fit| fit.1).fold(0.0, f64::max) - most(|sample| sample.noise);
        Self { values, series: fits.map(|fit| fit.0), error, blur }
    }
}

impl<const N: usize> Panel<N> {
    #[cold]
    fn new(centre: f64, half: f64, outer_error: f64, sample: Sampler<N>) -> Self {
        // Far out the functions are nearly straight, and the panels may be wide.
        if half > (centre.abs() / 8.0).max(1.0) {
            return Self::Halved(Box::default(), f64::INFINITY);
        }
        let Trial { values, series, error, blur } = Trial::new(centre, half, sample);
        let has_stalled = error.is_finite() && error > 0.1 * outer_error;
        // A narrow feature is in one place, but noise is everywhere and at every scale.
        let is_noisy =
            |at: f64| Trial::new(centre + at * half, half / 256.0, sample).error > 0.02 * error;
        let is_noise = || error <= NOISE || (half < 0.2 && is_noisy(-0.6) && is_noisy(0.6));
        if error <= TOLERANCE || (has_stalled && is_noise()) {
            Self::Fitted(Box::new(series))
        } else if half
            < if error.is_finite() && blur < 0.01 { NARROWEST } else { NARROWEST_IF_HOPELESS }
        {
            Self::Rough(Box::new(values))
        } else {
            Self::Halved(Box::default(), error)
        }
    }
}

/// Along the straight line between two nodes, or from the nearer if one is infinite.
fn between_nodes(values: &Series, u: f64) -> f64 {
    let after = COSINES[..DEGREE].partition_point(|&node| node > u).max(1);
    let share = (u - COSINES[after]) / (COSINES[after - 1] - COSINES[after]);
    match values[after] + share * (values[after - 1] - values[after]) {
        straight if straight.is_finite() => straight,
        _ => values[after - usize::from(share > 0.5)],
    }
}

/// The series through the values, and its error beyond what rounding explains.
fn fit(values: &Series, blur: f64) -> (Series, f64) {
    let mut series = [0.0; DEGREE + 1];
    series[0] = values[0];
    if values.iter().all(|&value| value == values[0]) {
        return (series, 0.0);
    }
    let halved_at_ends = |k: usize| if k.is_multiple_of(DEGREE) { 0.5 } else { 1.0 };
    let centre = values[DEGREE / 2];
    for (order, coefficient) in series.iter_mut().enumerate() {
        let term =
            |k: usize| halved_at_ends(k) * (values[k] - centre) * COSINES[order * k % (2 * DEGREE)];
        *coefficient =
            halved_at_ends(order) * 2.0 / DEGREE as f64 * (0..=DEGREE).map(term).sum::<f64>();
    }
    series[0] += centre;
    if !series.iter().all(|coefficient| coefficient.is_finite()) {
        return (series, f64::INFINITY);
    }
    let tail = series[DEGREE - 2..].iter().fold(0.0, |most: f64, c| most.max(c.abs()));
    let least = values.iter().fold(f64::INFINITY, |least, value| least.min(value.abs()));
    (series, (tail - blur.min(0.01) * series[1].abs()).max(0.0) / least.max(1.0))
}

#[inline]
fn clenshaw(series: &Series, u: f64) -> f64 {
    let step = |(next, after): (f64, f64), c: &f64| ((c - after) + 2.0 * u * next, next);
    let (next, after) = series[1..].iter().rev().fold((0.0, 0.0), step);
    series[0] + (u * next - after)
}

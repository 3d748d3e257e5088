//! Expected failures over time.

use std::fmt;
use std::sync::Arc;

use rel_num::volterra::Curve;
use serde::Serialize;

use crate::lives::Shared;

type Function<'a> = Arc<dyn Fn(f64) -> f64 + Send + Sync + 'a>;

/// A number with an estimate of its absolute error.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Computed {
    /// The number.
    pub value: f64,
    /// How far from the truth it may be.
    pub error: f64,
}

impl Computed {
    /// From a number and its error.
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }
}

/// The failures of a process up to one time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FailurePoint {
    /// The time.
    pub time: f64,
    /// The mean number of failures by then. It is infinite if the process can have exploded.
    pub expected_failures: f64,
    /// An estimate of the absolute error of that mean.
    pub error: f64,
    /// The rate of failures at that time.
    pub intensity: f64,
    /// The variance of the number, unless it is infinite or rounding would swamp it.
    pub variance: Option<f64>,
    /// The chance of infinitely many failures by then, for a process whose gaps shrink.
    pub explosion_probability: Option<f64>,
    /// Whether this was simulated. The error is then three standard errors.
    pub is_simulated: bool,
}

/// The expected number of failures at any time up to a horizon. Evaluating it is cheap.
///
/// Every function is 0 before time 0, and NaN after the horizon.
#[derive(Clone)]
pub struct FailureCurve<'a> {
    horizon: f64,
    pub(crate) is_simulated: bool,
    expected: Function<'a>,
    intensity: Function<'a>,
    error: Function<'a>,
}

impl fmt::Debug for FailureCurve<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FailureCurve").field("horizon", &self.horizon).finish_non_exhaustive()
    }
}

impl<'a> FailureCurve<'a> {
    pub(crate) fn new(
        horizon: f64,
        expected: impl Fn(f64) -> f64 + Send + Sync + 'a,
        intensity: impl Fn(f64) -> f64 + Send + Sync + 'a,
        error: impl Fn(f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        Self {
            horizon,
            is_simulated: false,
            expected: Arc::new(expected),
            intensity: Arc::new(intensity),
            error: Arc::new(error),
        }
    }

    /// A closed form, good to about the accuracy of a life's own functions.
    pub(crate) fn exact(
        horizon: f64,
        expected: impl Fn(f64) -> f64 + Send + Sync + Clone + 'a,
        intensity: impl Fn(f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        Self::new(horizon, expected.clone(), intensity, move |t| 1e-14 * expected(t))
    }

    /// One failure at most: the curve of any process while a second is still negligible.
    pub(crate) fn first_only(life: &Shared<'a>) -> Self {
        let (a, b) = (life.clone(), life.clone());
        Self::exact(f64::INFINITY, move |t| a.cdf(t), move |t| b.pdf(t))
    }

    /// The same, with its error: no later failure is likelier than the first.
    pub(crate) fn rare(life: &Shared<'a>, horizon: f64) -> Self {
        let first = life.clone();
        let error = move |t| first.cdf(t) * (first.cumulative_hazard(t).exp_m1() + 1e-14);
        Self { horizon, error: Arc::new(error), ..Self::first_only(life) }
    }

    /// A solved curve, with `early` in its place before it starts.
    pub(crate) fn solved(curve: Arc<Curve>, early: Self, tolerance: f64) -> Self {
        let either = |early: Function<'a>, late: fn(&Curve, f64) -> f64| {
            let curve = curve.clone();
            // The lump at the start is no wider than this.
            move |t| {
                if t <= curve.start() * (1.0 + 2e-12) && curve.value(0.0) == 0.0 {
                    early(t)
                } else {
                    late(&curve, t).max(0.0)
                }
            }
        };
        let first = early.expected.clone();
        Self::new(
            curve.horizon(),
            either(early.expected, Curve::value),
            either(early.intensity, Curve::slope),
            either(Arc::new(move |t| 0.1 * tolerance * first(t)), Curve::error),
        )
    }

    fn at(&self, function: &Function, t: f64) -> f64 {
        match t {
            _ if t < 0.0 => 0.0,
            _ if t <= self.horizon => function(t),
            _ => f64::NAN,
        }
    }

    /// The last time at which the curve is known.
    pub fn horizon(&self) -> f64 {
        self.horizon
    }

    /// The mean number of failures in `[0, t]`.
    pub fn expected_failures(&self, t: f64) -> f64 {
        self.at(&self.expected, t)
    }

    /// The rate of failures at `t`, without those at exact times. It has about two digits fewer.
    pub fn intensity(&self, t: f64) -> f64 {
        self.at(&self.intensity, t)
    }

    /// An estimate of the absolute error of [`expected_failures`](Self::expected_failures).
    pub fn error(&self, t: f64) -> f64 {
        self.at(&self.error, t)
    }

    pub(crate) fn point(&self, time: f64, variance: Option<f64>) -> FailurePoint {
        FailurePoint {
            time,
            expected_failures: self.expected_failures(time),
            error: self.error(time),
            intensity: self.intensity(time),
            variance,
            explosion_probability: None,
            is_simulated: self.is_simulated,
        }
    }
}

/// The variance of a count from its mean and `E[N (N + 1) / 2]`, which have this relative error.
pub(crate) fn variance(mean: f64, pairs: f64, error: f64) -> Option<f64> {
    let variance = 2.0 * pairs - mean - mean * mean;
    (4.0 * error * pairs <= 1e-2 * variance.max(1e-3)).then(|| variance.max(0.0))
}

/// The cubic with these values and slopes at the times on either side of `t`: its value and slope.
pub(crate) fn hermite(knots: &[[f64; 3]], t: f64) -> (f64, f64) {
    let right = knots.partition_point(|knot| knot[0] < t).clamp(1, knots.len() - 1);
    let ([t0, y0, m0], [t1, y1, m1]) = (knots[right - 1], knots[right]);
    let (x, chord) = ((t - t0) / (t1 - t0), (y1 - y0) / (t1 - t0));
    let (square, cube) = (3.0 * chord - 2.0 * m0 - m1, m0 + m1 - 2.0 * chord);
    (y0 + (t - t0) * (m0 + x * (square + x * cube)), m0 + x * (2.0 * square + 3.0 * x * cube))
}

impl<'a> FailureCurve<'a> {
    /// Through `[time, value, slope]` knots. Before the first it follows the shape of `life`'s
    /// cumulative hazard.
    pub(crate) fn through(
        knots: Vec<[f64; 3]>,
        life: &Shared<'a>,
        error: impl Fn(f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        let (horizon, [start, first, _]) = (knots[knots.len() - 1][0], knots[0]);
        let (life, reached) = (life.clone(), life.cumulative_hazard(start));
        let both = Arc::new(move |t: f64| {
            if t >= start {
                return hermite(&knots, t);
            }
            // The count is the cumulative hazard at first, and departs from it as its square.
            let (h, bend) =
                (life.cumulative_hazard(t), (first - reached) / reached.max(f64::MIN_POSITIVE));
            let share = if reached > 0.0 { h / reached } else { 0.0 };
            if reached.is_finite() {
                (h * (1.0 + bend * share), life.hazard(t) * (1.0 + 2.0 * bend * share))
            } else {
                (life.cdf(t), life.pdf(t))
            }
        });
        let slope = both.clone();
        Self::new(horizon, move |t| both(t).0.max(0.0), move |t| slope(t).1.max(0.0), error)
    }
}

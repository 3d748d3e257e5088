use std::fmt::{self, Display};

use rel_num::quad::GaussLegendre;
use rel_num::{Error, Result, check};
use serde::{Deserialize, Serialize};

use crate::text::{Call, CallWriter};

/// How usage builds up with age `t`, at a pace `α` that differs from unit to unit.
///
/// Its numbers are checked when a [`StochasticUsage`](crate::StochasticUsage) is made.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "form", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum UsageFunction {
    /// `α t + start`.
    Linear {
        /// The usage of a new unit.
        start: f64,
    },
    /// `α t^2 + slope t + start`.
    Quadratic {
        /// The pace that all units share.
        slope: f64,
        /// The usage of a new unit.
        start: f64,
    },
    /// `α t^exponent`.
    Power {
        /// A positive exponent.
        exponent: f64,
    },
    /// `(exp(α t) - 1) / (exp(α t) + delay)`, which rises from 0 to 1.
    Logistic {
        /// The greater, the later the rise.
        delay: f64,
    },
}

impl UsageFunction {
    pub(super) fn checked(self) -> Result<Self> {
        let (start, slope, exponent) = self.polynomial();
        check::non_negative("start", start)?;
        check::non_negative("slope", slope)?;
        check::positive("exponent", exponent)?;
        self.delay().map_or(Ok(self), |delay| check::non_negative("delay", delay).map(|_| self))
    }

    pub(super) fn read(mut call: Call) -> Result<Self> {
        let function = match call.name() {
            "linear" => Self::Linear { start: call.number_or("start", Some(0.0))? },
            "quadratic" => Self::Quadratic {
                slope: call.number_or("slope", Some(0.0))?,
                start: call.number_or("start", Some(0.0))?,
            },
            "power" => Self::Power { exponent: call.number("exponent")? },
            "logistic" => Self::Logistic { delay: call.number("delay")? },
            other => {
                return Err(Error::invalid(format_args!(
                    "there is no usage function called {other}"
                ))
                .with_remedy("choose from linear, quadratic, power, logistic"));
            }
        };
        call.finish().map(|()| function)
    }

    /// All but the logistic are `start + slope t + α t^exponent`.
    fn polynomial(self) -> (f64, f64, f64) {
        match self {
            Self::Linear { start } => (start, 0.0, 1.0),
            Self::Quadratic { slope, start } => (start, slope, 2.0),
            Self::Power { exponent } => (0.0, 0.0, exponent),
            Self::Logistic { .. } => (0.0, 0.0, 1.0),
        }
    }

    fn delay(self) -> Option<f64> {
        if let Self::Logistic { delay } = self { Some(delay) } else { None }
    }

    /// The least and the greatest usage.
    pub(super) fn range(self) -> (f64, f64) {
        (self.polynomial().0, self.delay().map_or(f64::INFINITY, |_| 1.0))
    }

    pub(super) fn usage(self, pace: f64, t: f64) -> f64 {
        let (start, slope, exponent) = self.polynomial();
        match self.delay() {
            Some(delay) => -(-pace * t).exp_m1() / (1.0 + delay * (-pace * t).exp()),
            None => start + crate::families::term(slope, t) + pace * t.powf(exponent),
        }
    }

    /// The integral of the usage up to `t`.
    pub(super) fn exposure(self, pace: f64, t: f64) -> f64 {
        let (start, slope, exponent) = self.polynomial();
        let Some(delay) = self.delay() else {
            let shared = start + crate::families::term(0.5 * slope, t);
            return t * (shared + pace * t.powf(exponent) / (exponent + 1.0));
        };
        // The closed form cancels until the usage has risen.
        let (w, risen) = (pace * t, delay.ln_1p() + 2.0);
        if w < risen {
            let (panels, rule) = (w.ceil().max(1.0), GaussLegendre::of_points(10));
            let panel = |k: f64| {
                rule.integrate(|s| self.usage(pace, s), t * k / panels, t * (k + 1.0) / panels)
            };
            return (0..panels as u32).map(f64::from).map(panel).sum();
        }
        let lag =
            |x: f64| if delay < 1e-16 { x } else { (delay * x).ln_1p() * (1.0 + delay.recip()) };
        t - (lag(1.0) - lag((-w).exp())) / pace
    }

    /// The age at which the usage is `u`.
    pub(super) fn age(self, pace: f64, u: f64) -> f64 {
        let ((start, end), (_, slope, exponent)) = (self.range(), self.polynomial());
        match self.delay() {
            _ if u <= start => 0.0,
            _ if u >= end => f64::INFINITY,
            Some(delay) => ((delay * u).ln_1p() - (-u).ln_1p()) / pace,
            None if slope > 0.0 => {
                2.0 * (u - start) / (slope + slope.hypot(2.0 * pace.sqrt() * (u - start).sqrt()))
            }
            None => ((u - start) / pace).powf(exponent.recip()),
        }
    }

    /// The pace that reaches the usage `u` at the age `t`, and its derivative by `u`.
    pub(super) fn pace(self, t: f64, u: f64) -> (f64, f64) {
        let (start, slope, exponent) = self.polynomial();
        match self.delay() {
            Some(delay) => (self.age(t, u), (1.0 + delay) / (t * (1.0 - u) * (1.0 + delay * u))),
            None => ((u - start - slope * t) / t.powf(exponent), t.powf(-exponent)),
        }
    }

    /// The derivative of the usage by age, where the age is `t` and the usage `u`.
    pub(super) fn speed(self, pace: f64, t: f64, u: f64) -> f64 {
        let (_, slope, exponent) = self.polynomial();
        match self.delay() {
            Some(delay) => pace * (1.0 - u) * (1.0 + delay * u) / (1.0 + delay),
            None => slope + exponent * pace * t.powf(exponent - 1.0),
        }
    }
}

impl Display for UsageFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Linear { start } => CallWriter::new(f, "linear").number("start", start).finish(),
            Self::Quadratic { slope, start } => CallWriter::new(f, "quadratic")
                .number("slope", slope)
                .number("start", start)
                .finish(),
            Self::Power { exponent } => {
                CallWriter::new(f, "power").number("exponent", exponent).finish()
            }
            Self::Logistic { delay } => {
                CallWriter::new(f, "logistic").number("delay", delay).finish()
            }
        }
    }
}

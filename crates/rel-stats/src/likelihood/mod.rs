//! The one engine behind every maximum-likelihood fit.
//!
//! A model implements [`Likelihood`]. [`maximize`] finds its maximum or says that there is none,
//! and the [`Maximum`] gives standard errors and bounds on any function of the coordinates.
//!
//! ```
//! use rel_stats::likelihood::{Likelihood, maximize};
//! use rel_stats::{BoundsMethod, Confidence, Scale};
//!
//! /// Twelve events in 400 hours; the coordinate is the logarithm of their rate.
//! struct Poisson;
//!
//! impl Likelihood for Poisson {
//!     fn value(&self, at: &[f64]) -> f64 {
//!         12.0 * at[0] - 400.0 * at[0].exp()
//!     }
//! }
//!
//! let maximum = maximize(&Poisson, &[0.0], &[])?;
//! let bounds = maximum.bounds(&Poisson, BoundsMethod::Likelihood, Confidence::default());
//! let rate = bounds.coordinate(0, Scale::Log)?;
//! assert_eq!(rate.to_string(), "0.03 (0.01606 to 0.05031)");
//! # Ok::<(), rel_stats::Error>(())
//! ```

mod bounds;
mod constrained;
mod newton;
mod profile;
mod region;

use std::fmt::{self, Display};

pub use bounds::Bounder;
pub use newton::maximize;
pub use rel_num::difference::Derivatives;
use rel_num::{Error, SymmetricMatrix, difference};

use crate::{BoundsMethod, Confidence};

const DIFFERENCE_STEP: f64 = 3e-3;
const LEAST_DIFFERENCE_STEP: f64 = 1e-5;

/// A log-likelihood as a function of working coordinates.
///
/// Choose coordinates that are free of units and in which a change of 1 is substantial, such as
/// the logarithm of a scale over a typical time. Put first the one that shifts or stretches time,
/// since bounds on a derived quantity move that one to hold the quantity fixed.
pub trait Likelihood {
    /// The log-likelihood; minus infinity or NaN where the model is not valid.
    fn value(&self, at: &[f64]) -> f64;

    /// The value with its gradient and Hessian; by finite differences unless a model knows better.
    fn derivatives(&self, at: &[f64]) -> Derivatives {
        // Differences must stay inside the limits, so at a limit they are taken just beside it.
        let (mut centre, mut steps) = (at.to_vec(), Vec::new());
        for (i, x) in centre.iter_mut().enumerate() {
            let (least, greatest) = self.limits(i);
            let room = (*x - least).min(greatest - *x);
            let step = (0.1 * room).clamp(LEAST_DIFFERENCE_STEP, DIFFERENCE_STEP);
            *x = x.max(least + 2.5 * step).min(greatest - 2.5 * step);
            steps.push(step);
        }
        let mut found = difference::central(|x| self.value(x), &centre, &steps);
        if centre != at {
            let back: Vec<f64> = at.iter().zip(&centre).map(|(at, centre)| at - centre).collect();
            rel_num::vector::add_scaled(&found.hessian.times(&back), 1.0, &mut found.gradient);
            found.value = self.value(at);
        }
        found
    }

    /// The closed range of a coordinate. A maximum may lie at an end.
    fn limits(&self, _coordinate: usize) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }
}

/// Akaike's criterion for a log-likelihood reached with this many free parameters.
pub fn aic(log_likelihood: f64, parameters: usize) -> f64 {
    2.0 * (parameters as f64 - log_likelihood)
}

/// A maximum of a [`Likelihood`].
#[derive(Debug, Clone, PartialEq)]
pub struct Maximum {
    at: Vec<f64>,
    value: f64,
    covariance: SymmetricMatrix,
    /// The coordinates that were not fixed.
    free: Vec<usize>,
    last_step: f64,
    rivals: Vec<Rival>,
}

/// A high point away from the maximum, which a profile that starts there may never reach.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Rival {
    pub at: Vec<f64>,
    pub value: f64,
    /// The coordinate along which the likelihood stays this high for good, and whether upwards.
    pub runaway: Option<(usize, bool)>,
}

impl Maximum {
    pub(crate) fn with_rivals(self, rivals: Vec<Rival>) -> Self {
        Self { rivals, ..self }
    }

    /// The rivals that lie in the confidence region.
    pub(crate) fn rivals(&self, confidence: Confidence) -> impl Iterator<Item = &Rival> {
        self.rivals
            .iter()
            .filter(move |rival| rival.value >= self.value - 0.5 * confidence.z().powi(2))
    }

    /// One that a model found by its own means, with no coordinate fixed.
    pub(crate) fn known(
        at: Vec<f64>,
        value: f64,
        covariance: SymmetricMatrix,
        last_step: f64,
    ) -> Self {
        Self { free: (0..at.len()).collect(), at, value, covariance, last_step, rivals: Vec::new() }
    }

    /// The coordinates.
    pub fn at(&self) -> &[f64] {
        &self.at
    }

    /// The log-likelihood.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The inverse of the observed information. The rows of coordinates that are fixed, or held at
    /// a limit, are zero.
    pub fn covariance(&self) -> &SymmetricMatrix {
        &self.covariance
    }

    /// The coordinates that were not fixed.
    pub fn free(&self) -> &[usize] {
        &self.free
    }

    /// Whether a free coordinate ended at one of its limits.
    pub fn is_at_limit(&self, coordinate: usize) -> bool {
        self.free.contains(&coordinate) && self.covariance.get(coordinate, coordinate) == 0.0
    }

    /// The size of the last step, which bounds the error in the coordinates.
    pub fn last_step(&self) -> f64 {
        self.last_step
    }

    /// Akaike's criterion, `2 k - 2 ln L` for `k` free coordinates.
    pub fn aic(&self) -> f64 {
        aic(self.value, self.free.len())
    }

    /// Akaike's criterion corrected for a sample of this size; infinite if that is too small.
    pub fn aicc(&self, sample_size: f64) -> f64 {
        let k = self.free.len() as f64;
        let spare = sample_size - k - 1.0;
        if spare > 0.0 { self.aic() + 2.0 * k * (k + 1.0) / spare } else { f64::INFINITY }
    }

    /// Prepares bounds around this maximum of `model`.
    pub fn bounds<'a>(
        &'a self,
        model: &'a dyn Likelihood,
        method: BoundsMethod,
        confidence: Confidence,
    ) -> Bounder<'a> {
        Bounder { model, maximum: self, method, confidence }
    }
}

/// Why a search found no maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The likelihood is zero or not defined at the start.
    BadStart,
    /// The likelihood keeps rising as the coordinate grows.
    RisesUpwards,
    /// The likelihood keeps rising as the coordinate falls.
    RisesDownwards,
    /// The likelihood is level along a ridge, so the data cannot tell its points apart.
    Ridge,
    /// The search stopped making progress for no reason that it could name.
    Stalled,
}

/// A search that ended without a maximum.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NoMaximum {
    /// Why.
    pub verdict: Verdict,
    /// The coordinate most at fault.
    pub coordinate: usize,
    /// The highest point reached.
    pub at: Vec<f64>,
    /// The log-likelihood there.
    pub value: f64,
}

impl NoMaximum {
    /// The error in terms of a parameter that rises with the coordinate at fault, or falls with it.
    pub fn to_error(&self, parameter: &str, rises_with_coordinate: bool) -> Error {
        let grows = (self.verdict == Verdict::RisesUpwards) == rises_with_coordinate;
        match self.verdict {
            Verdict::RisesUpwards | Verdict::RisesDownwards => Error::no_answer(format_args!(
                "the likelihood has no maximum: it keeps rising as {parameter} {}",
                if grows { "grows" } else { "falls" }
            )),
            Verdict::Ridge => Error::no_answer(format_args!(
                "the likelihood has no single maximum: the data do not determine {parameter}"
            )),
            Verdict::BadStart => Error::no_answer("the model gives the data no probability"),
            Verdict::Stalled => Error::not_converged(format_args!(
                "the search for the maximum likelihood did not settle in {parameter}"
            )),
        }
    }
}

impl From<NoMaximum> for Error {
    fn from(stop: NoMaximum) -> Self {
        stop.to_error(&format!("coordinate {}", stop.coordinate), true)
    }
}

impl Display for NoMaximum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Error::from(self.clone()).fmt(f)
    }
}

impl std::error::Error for NoMaximum {}

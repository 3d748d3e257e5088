//! The results of a bootstrap.

use rel_num::special::normal;
use rel_num::{Error, Result, Warning, sort};

use crate::{Confidence, Estimate, codes};

/// An estimate on the data, and on each resample that had one.
#[derive(Debug, Clone)]
pub struct Replicates<T> {
    original: T,
    values: Vec<T>,
    refused: usize,
    failures: u64,
    confidence: Confidence,
}

impl<T> Replicates<T> {
    pub(super) fn new(original: T, outcomes: Vec<Option<T>>, failures: u64) -> Result<Self> {
        let total = outcomes.len();
        let values: Vec<T> = outcomes.into_iter().flatten().collect();
        let refused = total - values.len();
        if 2 * refused > total {
            return Err(Error::no_answer(format_args!(
                "{refused} of {total} resamples have no estimate"
            ))
            .with_remedy("the data are too scant to resample: use likelihood-ratio bounds"));
        }
        Ok(Self { original, values, refused, failures, confidence: Confidence::default() })
    }

    /// The same, giving bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// The estimate on the data themselves.
    pub fn original(&self) -> &T {
        &self.original
    }

    /// The estimates on the resamples.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The number of resamples that had no estimate, and are left out.
    pub fn refused(&self) -> usize {
        self.refused
    }

    /// What a user of these bounds should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        /// The share of a tail that may be missing before the bound at its end moves much.
        const MOST_MISSING: f64 = 0.2;
        /// With fewer replicates beyond a bound, it is mostly noise.
        const LEAST_IN_TAIL: f64 = 10.0;

        let mut warnings = Vec::new();
        if self.failures < crate::estimate::FEW_FAILURES {
            warnings.push(Warning::new(
                codes::NARROW_BOUNDS,
                "with so few failures, bootstrap bounds are often too narrow; prefer \
                 likelihood-ratio bounds",
            ));
        }

        let total = self.refused + self.values.len();
        let in_tail = self.confidence.tail() * total as f64;
        if self.refused as f64 > MOST_MISSING * in_tail {
            let text = format!(
                "{} of {total} resamples have no estimate, so the bounds may be too narrow",
                self.refused
            );
            warnings.push(Warning::new(codes::RESAMPLES_FAILED, text));
        }
        if in_tail < LEAST_IN_TAIL {
            let text =
                format!("{total} replicates are too few to place bounds at {}", self.confidence);
            warnings.push(Warning::new(codes::FEW_REPLICATES, text));
        }
        warnings
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    /// A quantity with its standard deviation over the resamples, and bias-corrected percentile
    /// bounds.
    pub fn estimate(&self, quantity: impl Fn(&T) -> f64) -> Result<Estimate> {
        let (value, mut values) =
            (quantity(&self.original), Vec::from_iter(self.values.iter().map(&quantity)));
        if value.is_nan() || values.iter().any(|x| x.is_nan()) {
            return Err(Error::no_answer("the quantity is not defined for every resample"));
        }
        sort::numbers(&mut values);
        let n = values.len() as f64;
        let below = 0.5
            * (values.partition_point(|&x| x < value) + values.partition_point(|&x| x <= value))
                as f64;
        let bias = normal::quantile((below + 0.5) / (n + 1.0));
        let bound =
            |z: f64| values[((normal::cdf(2.0 * bias + z) * n) as usize).min(values.len() - 1)];
        let mean: f64 = values.iter().map(|x| x / n).sum();
        let se = values.iter().fold(0.0_f64, |norm, x| norm.hypot(x - mean)) / (n - 1.0).sqrt();
        Ok(Estimate::new(
            value,
            Some(se),
            (bound(-self.confidence.z()), bound(self.confidence.z())),
        ))
    }
}

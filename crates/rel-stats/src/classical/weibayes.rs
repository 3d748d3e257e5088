//! Exact inference for the exponential, and for the Weibull of known shape.

use rel_dist::Weibull;
use rel_num::special::{gamma, gamma_quantile, gamma_upper_quantile, ln_ratio};
use rel_num::{Error, Result, check};

use crate::{Confidence, Estimate, LifeData};

/// All that the data say when the shape is known: the failures, and `Σ time^shape` at risk.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Exposure {
    pub shape: f64,
    pub failures: f64,
    pub ln_total: f64,
}

impl Exposure {
    pub(super) fn new(data: &LifeData, shape: f64, method: &str) -> Result<Self> {
        data.require_exact_times(method)?;
        let (shape, last) = (check::positive("shape", shape)?, data.last_time());
        let share = |row: crate::Observation| {
            let unseen = -(shape * ln_ratio(row.entry(), row.lower())).exp_m1();
            if row.lower() > 0.0 {
                row.count() as f64 * (row.lower() / last).powf(shape) * unseen
            } else {
                0.0
            }
        };
        let ln_total = data.observations().map(share).sum::<f64>().ln() + shape * last.ln();
        if !ln_total.is_finite() {
            return Err(Error::no_answer("no unit has spent any time at risk"));
        }
        Ok(Self { shape, failures: data.failures() as f64, ln_total })
    }

    /// `time^shape` over the total: the cumulative hazard for each failure expected in the data.
    pub(super) fn share(&self, time: f64) -> Result<f64> {
        Ok((self.shape * check::finite("time", time)?.max(0.0).ln() - self.ln_total).exp())
    }

    /// The time at which the cumulative hazard is `h`, if `expected` failures were to be expected.
    pub(super) fn time(&self, h: f64, expected: f64) -> f64 {
        ((h.ln() + self.ln_total - expected.ln()) / self.shape).exp()
    }
}

/// A Weibull of known shape, with exact chi-square bounds that hold even with no failures.
/// With shape 1 it is the exponential.
///
/// ```
/// use rel_stats::{Confidence, LifeData, Weibayes};
///
/// let unfailed = LifeData::type_one(&[], 10, 1000.0)?;
/// let fit = Weibayes::new(&unfailed, 2.0)?.with_confidence(Confidence::one_sided(0.9)?);
/// assert!((fit.scale().lower - 1000.0 * (10.0 / 10f64.ln()).sqrt()).abs() < 1e-9);
/// assert_eq!(fit.scale().value, f64::INFINITY);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weibayes {
    exposure: Exposure,
    ended_at_failure: bool,
    confidence: Confidence,
}

impl Weibayes {
    /// From failures at known times, with any suspensions and late entry.
    ///
    /// If every unit that did not fail was stopped at a failure, as in a complete or Type II test,
    /// the bounds have `2r` degrees of freedom and are exact. Otherwise the pessimistic bound has
    /// `2r + 2`, and errs on the safe side.
    pub fn new(data: &LifeData, shape: f64) -> Result<Self> {
        let exposure = Exposure::new(data, shape, "the chi-square method")?;
        Ok(Self {
            exposure,
            ended_at_failure: data.ends_at_failure(),
            confidence: Confidence::default(),
        })
    }

    /// The same, giving bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// Says whether the test was planned to stop at a failure or at a time, where the data mislead.
    #[must_use]
    pub fn with_end_at_failure(self, ended_at_failure: bool) -> Self {
        Self { ended_at_failure: ended_at_failure && self.exposure.failures > 0.0, ..self }
    }

    /// Whether the bounds are those of a test that stopped at a failure.
    pub fn ends_at_failure(&self) -> bool {
        self.ended_at_failure
    }

    /// The life of greatest likelihood. With no failures there is none.
    pub fn life(&self) -> Result<Weibull> {
        if self.exposure.failures == 0.0 {
            return Err(Error::no_answer("with no failures there is only a lower bound on life")
                .with_remedy("use the life at that bound"));
        }
        Weibull::new(self.exposure.shape, self.scale().value)
    }

    /// The life at the lower bound of the scale.
    pub fn pessimistic_life(&self) -> Result<Weibull> {
        Weibull::new(self.exposure.shape, self.scale().lower)
    }

    /// The characteristic life.
    pub fn scale(&self) -> Estimate {
        self.time(1.0)
    }

    /// The coefficient in `H(t) = rate t^shape`: for the exponential, the failure rate.
    pub fn rate(&self) -> Estimate {
        self.expected_failures().affine(0.0, (-self.exposure.ln_total).exp())
    }

    /// The mean life. For the exponential stopped at a failure, its value is unbiased.
    pub fn mean(&self) -> Estimate {
        self.scale().affine(0.0, gamma(1.0 + 1.0 / self.exposure.shape))
    }

    /// The time by which the fraction `probability` has failed.
    pub fn quantile(&self, probability: f64) -> Result<Estimate> {
        Ok(self.time(-(-check::open_probability("probability", probability)?).ln_1p()))
    }

    /// The probability of surviving to `time`.
    pub fn reliability(&self, time: f64) -> Result<Estimate> {
        let (share, count) = (self.exposure.share(time)?.min(f64::MAX), self.expected_failures());
        Ok(count.map(|count| (-share * count).exp(), share * (-share * count.value).exp()))
    }

    /// The unbiased estimate of the [`rate`](Self::rate): `r - 1` over the exposure if the test
    /// stopped at its failure `r`, which must be at least 2, and else `r` over it.
    pub fn unbiased_rate(&self) -> Result<f64> {
        if self.ended_at_failure && self.exposure.failures < 2.0 {
            return Err(Error::no_answer(
                "a test that stops at its first failure has no unbiased estimate of the rate",
            ));
        }
        Ok((self.exposure.failures - f64::from(self.ended_at_failure))
            * (-self.exposure.ln_total).exp())
    }

    fn expected_failures(&self) -> Estimate {
        let (r, tail) = (self.exposure.failures, self.confidence.tail());
        let lower = if r > 0.0 { gamma_quantile(r, tail) } else { 0.0 };
        let upper = gamma_upper_quantile(r + f64::from(!self.ended_at_failure), tail);
        Estimate::new(r, (r > 0.0).then(|| r.sqrt()), (lower, upper))
    }

    fn time(&self, h: f64) -> Estimate {
        let Exposure { shape, failures, .. } = self.exposure;
        let time = |expected| self.exposure.time(h, expected);
        self.expected_failures().map(time, time(failures) / (shape * failures))
    }
}

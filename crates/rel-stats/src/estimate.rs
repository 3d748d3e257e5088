//! A value with its confidence bounds.

use std::fmt::{self, Display};

use rel_num::special::{logistic, normal};
use rel_num::{Error, Result, check, format};
use serde::Serialize;

/// With fewer failures, 95% Wald and bootstrap bounds can hold the truth under 90% of the time.
pub(crate) const FEW_FAILURES: u64 = 15;

/// A value with its standard error and confidence bounds.
///
/// A bound that the data do not set is the end of the quantity's range, which may be infinite.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The point estimate.
    pub value: f64,
    /// The standard error, where the method has one.
    pub se: Option<f64>,
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
}

impl Estimate {
    /// From its parts. The bounds may come in either order; an `se` that is not finite is dropped.
    pub fn new(value: f64, se: Option<f64>, bounds: (f64, f64)) -> Self {
        let (lower, upper) = if bounds.0 > bounds.1 { (bounds.1, bounds.0) } else { bounds };
        // A bound that is NaN sets no bound.
        let (lower, upper) = (lower.max(f64::NEG_INFINITY), upper.min(f64::INFINITY));
        Self { value, se: se.filter(|se| se.is_finite()), lower, upper }
    }

    /// A value without uncertainty.
    pub fn exact(value: f64) -> Self {
        Self::new(value, Some(0.0), (value, value))
    }

    /// Bounds that are symmetric on `scale`, from a score and its standard error on that scale.
    pub fn wald(score: f64, se: f64, scale: Scale, confidence: Confidence) -> Self {
        let reach = confidence.z() * se;
        scale.estimate(score, Some(se), (score - reach, score + reach))
    }

    /// Whether the bounds hold `value`.
    pub fn contains(&self, value: f64) -> bool {
        (self.lower..=self.upper).contains(&value)
    }

    /// The estimate of a monotone function of the quantity, whose slope at the value is given.
    pub(crate) fn map(&self, f: impl Fn(f64) -> f64, slope: f64) -> Self {
        Self::new(f(self.value), self.se.map(|se| se * slope.abs()), (f(self.lower), f(self.upper)))
    }

    /// `offset + factor` times the quantity.
    pub(crate) fn affine(&self, offset: f64, factor: f64) -> Self {
        self.map(|x| offset + factor * x, factor)
    }
}

/// As `479.3 (363.4 to 632.2)`. A precision, as in `{:.6}`, sets the significant digits.
impl Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(4);
        let [value, lower, upper] =
            [self.value, self.lower, self.upper].map(|x| format::probability(x, digits));
        write!(f, "{value} ({lower} to {upper})")
    }
}

/// How sure bounds are to be: 95%, two-sided, by default.
///
/// ```
/// use rel_stats::Confidence;
/// assert_eq!(Confidence::one_sided(0.75)?.tail(), Confidence::two_sided(0.5)?.tail());
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Confidence {
    level: f64,
    one_sided: bool,
    z: f64,
}

impl Default for Confidence {
    fn default() -> Self {
        Self { level: 0.95, one_sided: false, z: 1.959_963_984_540_054 }
    }
}

impl Confidence {
    fn new(level: f64, one_sided: bool) -> Self {
        let stated = Self { level, one_sided, ..Self::default() };
        if stated == Self::default() {
            stated
        } else {
            Self { z: 0.0 - normal::quantile(stated.tail()), ..stated }
        }
    }

    /// The two bounds together hold the truth with probability `level`.
    pub fn two_sided(level: f64) -> Result<Self> {
        let level = check::open_probability("confidence", level)
            .map_err(|error| error.with_remedy("write 95% as 0.95"))?;
        Ok(Self::new(level, false))
    }

    /// Each bound alone holds with probability `level`, which is at least a half.
    pub fn one_sided(level: f64) -> Result<Self> {
        if Self::two_sided(level)?.level < 0.5 {
            return Err(Error::parameter("a one-sided confidence", level, "at least 0.5"));
        }
        Ok(Self::new(level, true))
    }

    /// The level that a person means by a number: 90 is 0.9, as is 0.9 itself. Numbers between 1
    /// and 50 are left as they are, since 5 may be meant as the level of a test.
    pub fn level_of(number: f64) -> f64 {
        // In binary, 99.9 / 100 is not 0.999.
        let is_percent = (50.0..100.0).contains(&number);
        if is_percent { format!("{number}e-2").parse().unwrap_or(number) } else { number }
    }

    /// The level as it was given.
    pub fn level(self) -> f64 {
        self.level
    }

    /// Whether the level applies to each bound alone.
    pub fn is_one_sided(self) -> bool {
        self.one_sided
    }

    /// The probability that the truth lies beyond one given bound.
    pub fn tail(self) -> f64 {
        (1.0 - self.level) * if self.one_sided { 1.0 } else { 0.5 }
    }

    /// The normal score that leaves [`tail`](Self::tail) above it.
    pub fn z(self) -> f64 {
        self.z
    }
}

/// As `95%` or `one-sided 90%`.
impl Display for Confidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = if self.one_sided { "one-sided " } else { "" };
        write!(f, "{side}{}%", format::rounded(100.0 * self.level, 10))
    }
}

/// How bounds come from a likelihood.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BoundsMethod {
    /// All values that a likelihood-ratio test would not reject. They hold better with few
    /// failures.
    #[default]
    Likelihood,
    /// A multiple of the standard error to each side, on the quantity's [`Scale`].
    Wald,
}

impl Display for BoundsMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Likelihood => "likelihood-ratio",
            Self::Wald => "Wald",
        })
    }
}

/// The relation of a quantity to its score, which ranges over all numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// The quantity is its score.
    Linear,
    /// The quantity is `e^score`.
    Log,
    /// The quantity is a probability whose log odds are the score.
    Logit,
    /// The quantity is the probability `Φ(score)`.
    Probit,
    /// The quantity is the reliability `exp(-e^score)`.
    LogLog,
}

impl Scale {
    /// The quantity that has this score.
    pub fn value(self, score: f64) -> f64 {
        match self {
            Self::Linear => score,
            Self::Log => score.exp(),
            Self::Logit => logistic(score),
            Self::Probit => normal::cdf(score),
            Self::LogLog => (-score.exp()).exp(),
        }
    }

    /// The score of this quantity.
    pub fn score(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.ln(),
            Self::Logit => value.ln() - (-value).ln_1p(),
            Self::Probit => normal::quantile(value),
            Self::LogLog => (-value.ln()).ln(),
        }
    }

    pub(crate) fn slope(self, score: f64) -> f64 {
        match self {
            Self::Linear => 1.0,
            Self::Log => score.exp(),
            Self::Logit => logistic(score) * logistic(-score),
            Self::Probit => normal::pdf(score),
            Self::LogLog => -(score - score.exp()).exp(),
        }
    }

    /// The estimate of the quantity from that of its score.
    pub(crate) fn estimate(self, score: f64, se: Option<f64>, bounds: (f64, f64)) -> Estimate {
        Estimate::new(score, se, bounds).map(|score| self.value(score), self.slope(score))
    }
}

/// The p-value below which an assumption of a model is warned of. Several are tested in one fit,
/// and a warning that is often false is soon ignored.
#[doc(hidden)]
pub const DOUBTED: f64 = 0.01;

/// The outcome of a test of a hypothesis.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HypothesisTest {
    /// The test statistic.
    pub statistic: f64,
    /// Those of its chi-square distribution, if it has one.
    pub degrees_of_freedom: Option<usize>,
    /// The probability of so extreme a statistic if the hypothesis holds.
    pub p_value: f64,
}

impl HypothesisTest {
    /// From a statistic that has a chi-square distribution if the hypothesis holds.
    pub fn chi_square(statistic: f64, degrees_of_freedom: usize) -> Self {
        let statistic = statistic.max(0.0);
        let p_value = rel_num::special::chi_square_tail(degrees_of_freedom as f64, statistic);
        Self { statistic, degrees_of_freedom: Some(degrees_of_freedom), p_value }
    }

    /// From the likelihood-ratio statistic of a variance against 0. If the hypothesis holds, that
    /// is 0 half the time, and else chi-square on one degree of freedom.
    pub fn of_variance(statistic: f64) -> Self {
        /// A smaller statistic is the error of two searches for the same maximum.
        const ROUNDING: f64 = 1e-8;

        if !(statistic > ROUNDING) {
            return Self::chi_square(0.0, 1);
        }
        let test = Self::chi_square(statistic, 1);
        Self { p_value: 0.5 * test.p_value, ..test }
    }
}

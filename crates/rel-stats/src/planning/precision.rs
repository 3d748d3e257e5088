//! The size of a life test that estimates a quantile to a wanted precision.

use rel_dist::{AnyLife, Life};
use rel_num::{Error, Random, Result, Warning, check, format, parallel};
use serde::Serialize;

use super::information::PlanningLife;
use crate::{Confidence, LifeData, Observation, codes};

/// The simulated tests of a plan, which give a share near 0.95 to 0.005.
const RUNS: u32 = 2000;
/// About the most lives that they draw. A larger plan is well within the reach of its formula.
const MOST_DRAWS: u64 = 4_000_000;
const LEAST_RUNS: u64 = 100;
/// A plan falls short if its share is below the confidence by more than this, and than its error.
const SHORTFALL: f64 = 0.02;

/// A planned test that runs until a set age, and estimates one quantile by maximum likelihood.
///
/// Its *precision* is the factor by which the large-sample bounds lie above and below the estimate.
///
/// ```
/// use rel_stats::LifeTestPlan;
///
/// // With no censoring the logarithm of an exponential's quantile has the variance 1 / n.
/// let plan = LifeTestPlan::new(&"exponential(mean=500)".parse()?, 0.1)?;
/// assert_eq!(plan.units(1.5)?, 24);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LifeTestPlan {
    life: PlanningLife,
    probability: f64,
    duration: f64,
    confidence: Confidence,
}

/// How a plan fares in simulated tests.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedPrecision {
    /// The number of tests.
    pub runs: u32,
    /// The share whose estimate was within the promised factor of the truth.
    pub share_within: f64,
    /// The standard error of that share.
    pub error: f64,
    /// The share that gave no estimate, which are not within.
    pub share_without_estimate: f64,
    /// The share that the plan's formula promises to be within.
    pub promised: f64,
}

impl SimulatedPrecision {
    /// `error` runs a test of so many `units`, and gives its estimate over the truth.
    pub(super) fn new(
        units: u64,
        precision: f64,
        confidence: Confidence,
        seed: u64,
        error: &(dyn Fn(&mut Random) -> Result<f64> + Sync),
    ) -> Result<Self> {
        let runs = (MOST_DRAWS / units).min(RUNS.into());
        if runs < LEAST_RUNS {
            let most = MOST_DRAWS / LEAST_RUNS;
            return Err(Error::limit(format_args!("a plan of over {most} units is not simulated")));
        }
        let errors = parallel::replicate("simulating the test", seed, runs as u32, |random| {
            error(random).unwrap_or(f64::NAN).ln().abs()
        })?;

        let share = |count: usize| count as f64 / runs as f64;
        let within = share(errors.iter().filter(|&&error| error <= precision.ln()).count());
        Ok(Self {
            runs: runs as u32,
            share_within: within,
            error: (within * (1.0 - within) / runs as f64).sqrt(),
            share_without_estimate: share(errors.iter().filter(|error| error.is_nan()).count()),
            promised: 1.0 - 2.0 * confidence.tail(),
        })
    }

    /// A warning if the simulated tests plainly fall short of the promise.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        if self.promised - self.share_within <= SHORTFALL.max(3.0 * self.error) {
            return Vec::new();
        }
        let [within, promised] =
            [self.share_within, self.promised].map(|share| format::rounded(100.0 * share, 2));
        let text = format!(
            "only {within}% of simulated tests were as precise as {promised}% should be, since \
             they see few failures; test more units, or for longer"
        );
        vec![Warning::new(codes::PLAN_FALLS_SHORT, text)]
    }
}

/// The units that a large-sample variance for one unit needs for a precision.
pub(super) fn units_for(variance: f64, precision: f64, confidence: Confidence) -> Result<u64> {
    if !(check::finite("the precision", precision)? > 1.0) {
        return Err(Error::parameter("the precision", precision, "a factor above 1"));
    }
    let units = (variance * (confidence.z() / precision.ln()).powi(2)).ceil();
    if !(units < 1e15) {
        return Err(Error::limit("that precision needs more than 1e15 units"));
    }
    Ok((units as u64).max(1))
}

/// One unit's record in a test that ends at `duration`.
pub(super) fn observed(age: f64, duration: f64) -> Observation {
    if age <= duration { Observation::failure(age) } else { Observation::suspension(duration) }
}

impl LifeTestPlan {
    /// A test of units that are believed to have this life, for the age by which the fraction
    /// `probability` has failed.
    ///
    /// # Errors
    ///
    /// Unless the life is a Weibull, lognormal, exponential or loglogistic.
    pub fn new(life: &AnyLife, probability: f64) -> Result<Self> {
        let life = PlanningLife::new(life)?;
        life.score(probability)?;
        Ok(Self { life, probability, duration: f64::INFINITY, confidence: Confidence::default() })
    }

    /// The test ends at this age. By default every unit runs until it fails.
    ///
    /// # Errors
    ///
    /// Unless it is positive and finite.
    pub fn with_duration(self, duration: f64) -> Result<Self> {
        Ok(Self { duration: check::positive("the duration", duration)?, ..self })
    }

    /// The confidence of the bounds; by default 95%, two-sided.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// The share of the units that is expected to fail.
    pub fn fraction_failing(&self) -> f64 {
        if self.duration.is_finite() { self.life.life.cdf(self.duration) } else { 1.0 }
    }

    /// The precision that this many units give.
    ///
    /// # Errors
    ///
    /// If there are none, or none would fail.
    pub fn precision(&self, units: u64) -> Result<f64> {
        let units = check::positive("units", units as f64)?;
        Ok((self.confidence.z() * (self.variance()? / units).sqrt()).exp())
    }

    /// The least number of units that gives this precision.
    ///
    /// # Errors
    ///
    /// If the precision is not above 1, or no unit would fail.
    pub fn units(&self, precision: f64) -> Result<u64> {
        units_for(self.variance()?, precision, self.confidence)
    }

    /// Runs the test up to 2,000 times, to see whether so few units keep the formula's promise.
    ///
    /// # Errors
    ///
    /// As [`precision`](Self::precision), or with more than 40,000 units.
    pub fn simulate(&self, units: u64, seed: u64) -> Result<SimulatedPrecision> {
        let PlanningLife { life, family, .. } = &self.life;
        let truth = life.quantile(self.probability)?;
        SimulatedPrecision::new(units, self.precision(units)?, self.confidence, seed, &|random| {
            let data =
                LifeData::new((0..units).map(|_| observed(life.sample(random), self.duration)))?;
            Ok(family.fit(&data)?.life().quantile(self.probability)? / truth)
        })
    }

    /// Of the logarithm of the estimate, times the number of units.
    fn variance(&self) -> Result<f64> {
        let [location, both, spread] = self.life.information(self.duration)?;
        let z = self.life.score(self.probability)?;
        let variance = match self.life.has_known_spread() {
            true => 1.0 / location,
            false => {
                (spread - 2.0 * z * both + z * z * location) / (location * spread - both * both)
            }
        };

        if !(variance > 0.0 && variance.is_finite()) {
            return Err(Error::no_answer("no unit would fail in so short a test")
                .with_remedy("test for longer, or under a higher stress"));
        }
        Ok(variance * self.life.spread.powi(2))
    }
}

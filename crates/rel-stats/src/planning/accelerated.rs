//! The levels of an accelerated test, and the units at each.

use rel_dist::{AnyLife, Life, StressLaw};
use rel_num::{Error, Result, SymmetricMatrix, check, minimize, root, vector};
use serde::Serialize;

use super::information::PlanningLife;
use super::precision::{SimulatedPrecision, observed, units_for};
use crate::{AcceleratedTest, Confidence, LifeData};

/// Enough at a middle level to show a law that bends, at little cost in precision.
const USUAL_MIDDLE_SHARE: f64 = 0.2;
/// The lowest level is sought on a grid of this many steps, and then refined.
const GRID_STEPS: u32 = 20;
/// Of a level or a share. The variance is level at its least, so this leaves it right to 1e-8.
const TOLERANCE: f64 = 1e-4;
/// No level gets less than this share of the units that the lowest and highest have between them.
const LEAST_SHARE: f64 = 0.02;

/// Plans a test at constant stresses that estimates a quantile of life in use as closely as it can.
///
/// One level is the highest that is allowed. The lowest, and its share of the units, are those of
/// the least large-sample variance. A third lies midway on the law's scale, so that the law can be
/// tested. Temperatures are in Celsius.
#[derive(Debug, Clone)]
pub struct AcceleratedPlanner {
    in_use: PlanningLife,
    law: StressLaw,
    effect: f64,
    use_level: f64,
    probability: f64,
    middle_share: f64,
    confidence: Confidence,
}

/// The levels and shares that an [`AcceleratedPlanner`] chose.
#[derive(Debug, Clone)]
pub struct AcceleratedPlan {
    planner: AcceleratedPlanner,
    duration: f64,
    levels: Vec<PlannedLevel>,
}

/// One level of an [`AcceleratedPlan`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlannedLevel {
    /// The stress.
    pub level: f64,
    /// Its share of the units.
    pub share: f64,
    /// How many times faster a unit ages there than in use.
    pub factor: f64,
    /// The share of its units that is expected to fail.
    pub fraction_failing: f64,
}

/// A level, with its place on the law's scale from 0 in use to 1 at the highest.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    place: f64,
    information: [f64; 3],
}

impl AcceleratedPlanner {
    /// From what is believed: the life at `use_level`, and the law with its effect.
    ///
    /// # Errors
    ///
    /// Unless the life is a Weibull, lognormal, exponential or loglogistic, and the law takes the
    /// level.
    pub fn new(life: &AnyLife, law: StressLaw, effect: f64, use_level: f64) -> Result<Self> {
        law.factor(effect, use_level, use_level)?;
        Ok(Self {
            in_use: PlanningLife::new(life)?,
            law,
            effect,
            use_level,
            probability: 0.1,
            middle_share: USUAL_MIDDLE_SHARE,
            confidence: Confidence::default(),
        })
    }

    /// The fraction failed whose age in use is wanted; by default 0.1.
    #[must_use]
    pub fn with_quantile(self, probability: f64) -> Self {
        Self { probability, ..self }
    }

    /// The share of the units at the middle level: from 0, for two levels, to 0.5; by default 0.2.
    #[must_use]
    pub fn with_middle_share(self, middle_share: f64) -> Self {
        Self { middle_share, ..self }
    }

    /// The confidence of the bounds; by default 95%, two-sided.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    /// The best plan that stays within this level and ends at this time.
    ///
    /// # Errors
    ///
    /// If the highest level does not shorten life, or too few units would fail even there.
    pub fn plan(&self, highest: f64, duration: f64) -> Result<AcceleratedPlan> {
        let duration = check::positive("the duration", duration)?;
        self.in_use.score(self.probability)?;
        if !(0.0..=0.5).contains(&self.middle_share) {
            return Err(Error::parameter("the middle share", self.middle_share, "from 0 to 0.5"));
        }
        if !(self.factor(highest)? > 1.0) {
            return Err(Error::invalid(
                "under this law and effect the highest level does not shorten life",
            )
            .with_remedy("check the sign of the effect"));
        }

        let outer = 1.0 - self.middle_share;
        let shares = |low: f64| [outer * low, self.middle_share, outer * (1.0 - low)];
        let places = |low: f64| [low, 0.5 * (1.0 + low), 1.0];
        let best_share = |place: f64| {
            let mut candidates = Vec::new();
            for place in places(place) {
                let age = duration * self.factor(self.level_at(place, highest)?)?;
                candidates.push(Candidate { place, information: self.in_use.information(age)? });
            }
            let variance =
                |low: f64| self.variance(&candidates, &shares(low)).ln().min(f64::MAX.ln());
            minimize::bounded(variance, LEAST_SHARE, 1.0 - LEAST_SHARE, TOLERANCE)
        };

        let grid: Vec<f64> =
            (0..=GRID_STEPS).map(|i| 0.999 * f64::from(i) / f64::from(GRID_STEPS)).collect();
        let least = |place| best_share(place).map_or(f64::MAX.ln(), |best| best.value);
        let lowest = minimize::global(least, &grid, TOLERANCE)?.at;

        let mut levels = Vec::new();
        for (place, share) in places(lowest).into_iter().zip(shares(best_share(lowest)?.at)) {
            let level = self.level_at(place, highest)?;
            let factor = self.factor(level)?;
            let fraction_failing = self.in_use.life.cdf(duration * factor);
            levels.extend((share > 0.0).then_some(PlannedLevel {
                level,
                share,
                factor,
                fraction_failing,
            }));
        }

        let plan = AcceleratedPlan { planner: self.clone(), duration, levels };
        plan.variance(&plan.shares())?;
        Ok(plan)
    }

    fn factor(&self, level: f64) -> Result<f64> {
        self.law.factor(self.effect, self.use_level, level)
    }

    fn place_of(&self, level: f64, highest: f64) -> Result<f64> {
        let in_use = self.law.covariate(self.use_level)?;
        Ok((self.law.covariate(level)? - in_use) / (self.law.covariate(highest)? - in_use))
    }

    fn level_at(&self, place: f64, highest: f64) -> Result<f64> {
        if place == 0.0 || place == 1.0 {
            return Ok(if place == 0.0 { self.use_level } else { highest });
        }
        let level = |share: f64| self.use_level + share * (highest - self.use_level);
        let excess =
            |share| self.place_of(level(share), highest).map_or(f64::NAN, |own| own - place);
        root::bracketed(excess, 0.0, 1.0, 1e-12).map(level)
    }

    /// Of the logarithm of the quantile in use, with these weights of units; infinite if they leave
    /// it undetermined.
    fn variance(&self, candidates: &[Candidate], weights: &[f64]) -> f64 {
        // The parameters are the location in use, its slope, and the spread if that is unknown.
        let order = if self.in_use.has_known_spread() { 2 } else { 3 };
        let mut total = SymmetricMatrix::zeros(order);
        for (Candidate { place, information }, &weight) in candidates.iter().zip(weights) {
            let factors = [1.0, *place, 1.0];
            let entry = |i: usize, j: usize| factors[i] * factors[j] * information[i / 2 + j / 2];
            total.add_scaled(&SymmetricMatrix::from_fn(order, entry), weight);
        }

        let gradient = [1.0, 0.0, self.in_use.score(self.probability).unwrap_or(f64::NAN)];
        let gradient = &gradient[..order];
        let form = total.solve(gradient).map_or(f64::INFINITY, |step| vector::dot(&step, gradient));
        form * self.in_use.spread.powi(2)
    }
}

impl AcceleratedPlan {
    /// The levels, from the mildest.
    pub fn levels(&self) -> &[PlannedLevel] {
        &self.levels
    }

    /// So many units, shared among the levels in whole numbers with at least one at each.
    ///
    /// # Errors
    ///
    /// If there are fewer units than levels.
    pub fn allocation(&self, units: u64) -> Result<Vec<u64>> {
        if units < self.levels.len() as u64 || units > 1 << 53 {
            return Err(Error::parameter("units", units as f64, "from one for each level to 9e15"));
        }

        let mut left = units;
        let mut counts = Vec::new();
        for (index, level) in self.levels.iter().enumerate() {
            let later = (self.levels.len() - 1 - index) as u64;
            let wanted =
                if later == 0 { left } else { (level.share * units as f64).round() as u64 };
            counts.push(wanted.clamp(1, left - later));
            left -= counts[index];
        }
        Ok(counts)
    }

    /// The factor by which the large-sample bounds on the quantile in use lie above and below its
    /// estimate.
    ///
    /// # Errors
    ///
    /// As [`allocation`](Self::allocation).
    pub fn precision(&self, units: u64) -> Result<f64> {
        let counts: Vec<f64> =
            self.allocation(units)?.into_iter().map(|count| count as f64).collect();
        Ok((self.planner.confidence.z() * self.variance(&counts)?.sqrt()).exp())
    }

    /// The least number of units that gives this precision.
    ///
    /// # Errors
    ///
    /// If the precision is not above 1.
    pub fn units(&self, precision: f64) -> Result<u64> {
        let least = units_for(self.variance(&self.shares())?, precision, self.planner.confidence)?;

        // Whole numbers at each level may cost a few more.
        let mut units = least.max(self.levels.len() as u64);
        while self.precision(units)? > precision {
            units += 1;
        }
        Ok(units)
    }

    /// Runs the test up to 2,000 times, to see whether so few units keep the formula's promise.
    ///
    /// # Errors
    ///
    /// As [`allocation`](Self::allocation), or with more than 40,000 units.
    pub fn simulate(&self, units: u64, seed: u64) -> Result<SimulatedPrecision> {
        const STRESS: &str = "stress";

        let AcceleratedPlanner { in_use, law, use_level, probability, confidence, .. } =
            &self.planner;
        let counts = self.allocation(units)?;
        let truth = in_use.life.quantile(*probability)?;
        let test = AcceleratedTest::new(in_use.family).stress(STRESS, *law);

        SimulatedPrecision::new(units, self.precision(units)?, *confidence, seed, &|random| {
            let mut rows = LifeData::builder().with_covariates([STRESS]);
            for (planned, &count) in self.levels.iter().zip(&counts) {
                for _ in 0..count {
                    let age = in_use.life.sample(random) / planned.factor;
                    rows.push_with(observed(age, self.duration), &[planned.level], &[])?;
                }
            }
            let fit = test.fit(&rows.build()?)?.at(&[(STRESS, *use_level)])?;
            Ok(fit.life().quantile(*probability)? / truth)
        })
    }

    fn shares(&self) -> Vec<f64> {
        self.levels.iter().map(|level| level.share).collect()
    }

    fn variance(&self, weights: &[f64]) -> Result<f64> {
        let highest = self.levels[self.levels.len() - 1].level;
        let mut candidates = Vec::new();
        for planned in &self.levels {
            candidates.push(Candidate {
                place: self.planner.place_of(planned.level, highest)?,
                information: self.planner.in_use.information(self.duration * planned.factor)?,
            });
        }

        let variance = self.planner.variance(&candidates, weights);
        if !variance.is_finite() {
            return Err(Error::no_answer("too few units would fail, even at the highest level")
                .with_remedy("test for longer, or allow a higher level"));
        }
        Ok(variance)
    }
}

//! Poisson processes in which each unit's rate is multiplied by a gamma variable of mean 1.
//!
//! The coordinates are the logarithm of the expected failures over those seen, the logarithm of the
//! shape, and the `asinh` of the variable's variance times the mean failures of a unit.

use rel_dist::{Life, Weibull};
use rel_num::{Error, Random, Result, Warning, format};
use rel_stats::likelihood::{Likelihood, Maximum, NoMaximum, maximize};
use rel_stats::{DOUBTED, Estimate, HypothesisTest, Scale, ln_gamma_mixture};

use super::gaps::Gaps;
use super::{RepairFit, RepairModel, Surface};
use crate::{Repair, RepairData, RepairHistory};

const SHAPE: usize = 1;
const VARIANCE: usize = 2;
/// Where the search starts: the units' counts scatter twice as much as a Poisson's.
const SOME_VARIANCE: f64 = 0.9;

#[derive(Debug)]
pub(super) struct UnitEffects {
    units: Vec<UnitRecord>,
    failures: f64,
    /// The unit of age, and the sum of the logarithms of the failures' ages in it.
    end: f64,
    ln_ages: f64,
}

#[derive(Debug)]
struct UnitRecord {
    failures: f64,
    /// The stretches over which it was watched, in order, as shares of the end.
    watched: Vec<[f64; 2]>,
}

impl UnitRecord {
    fn exposure(&self, shape: f64) -> f64 {
        self.watched.iter().map(|[from, to]| to.powf(shape) - from.powf(shape)).sum()
    }
}

impl UnitEffects {
    pub(super) fn new(data: &RepairData) -> Self {
        let end = data.end();
        let record = |unit: &RepairHistory| UnitRecord {
            failures: unit.failure_count() as f64,
            watched: unit.watched().map(|(from, to)| [from / end, to / end]).collect(),
        };
        let events = data.histories().iter().flat_map(RepairHistory::events);

        Self {
            units: data.histories().iter().map(record).collect(),
            failures: data.failures() as f64,
            end,
            ln_ages: events.map(|(age, count)| count as f64 * (age / end).ln()).sum(),
        }
    }

    /// From each unit's failures and those that another model expects of it, whose place in time
    /// no longer matters.
    fn of_expected(units: impl Iterator<Item = (u64, f64)>) -> Self {
        let record = |(failures, expected)| UnitRecord {
            failures: failures as f64,
            watched: vec![[0.0, expected]],
        };
        let units: Vec<_> = units.map(record).collect();
        Self {
            failures: units.iter().map(|unit| unit.failures).sum(),
            units,
            end: 1.0,
            ln_ages: 0.0,
        }
    }

    pub(super) fn maximum(
        &self,
        shape: Option<f64>,
        has_effects: bool,
    ) -> Result<Maximum, NoMaximum> {
        let mut fixed = Vec::new();
        fixed.extend(shape.is_none().then_some(SHAPE));
        fixed.extend((!has_effects).then_some(VARIANCE));
        let variance = if has_effects { SOME_VARIANCE } else { 0.0 };
        maximize(self, &[0.0, shape.unwrap_or(1.0).ln(), variance], &fixed)
    }

    fn variance(&self, coordinate: f64) -> f64 {
        coordinate.sinh() * self.units.len() as f64 / self.failures
    }

    /// The failures that a unit of the mean rate has by the end.
    fn by_end(&self, at: &[f64]) -> f64 {
        let shape = at[SHAPE].exp();
        self.failures * at[0].exp()
            / self.units.iter().map(|unit| unit.exposure(shape)).sum::<f64>()
    }

    pub(super) fn ln_scale(&self, at: &[f64]) -> f64 {
        self.end.ln() - self.by_end(at).ln() / at[SHAPE].exp()
    }

    pub(super) fn life(&self, at: &[f64]) -> Result<Weibull> {
        Weibull::new(at[SHAPE].exp(), self.ln_scale(at).exp())
    }

    /// For each unit: the mean and the variance over the mean squared of its factor, given its
    /// record, and the failures that a factor of 1 would bring in a further `duration`.
    fn outlooks(&self, at: &[f64], duration: f64) -> impl Iterator<Item = [f64; 3]> {
        let shape = at[SHAPE].exp();
        let variance = self.variance(at[VARIANCE].max(0.0));
        let by_end = self.by_end(at);

        self.units.iter().map(move |unit| {
            let age = unit.watched.last().map_or(0.0, |stretch| stretch[1]);
            let to_come = by_end * ((age + duration / self.end).powf(shape) - age.powf(shape));
            let evidence = 1.0 + variance * unit.failures;
            [
                evidence / (1.0 + variance * by_end * unit.exposure(shape)),
                variance / evidence,
                to_come,
            ]
        })
    }

    pub(super) fn expected_failures(&self, at: &[f64], duration: f64) -> f64 {
        self.outlooks(at, duration).map(|[factor, _, to_come]| factor * to_come).sum()
    }

    /// The mean of the further failures, with each unit's factor drawn.
    pub(super) fn drawn_mean(&self, at: &[f64], duration: f64, random: &mut Random) -> f64 {
        let of_unit = |[factor, variance, to_come]: [f64; 3]| {
            let share = if variance > 0.0 { variance * random.gamma(1.0 / variance) } else { 1.0 };
            share * factor * to_come
        };
        self.outlooks(at, duration).map(of_unit).sum()
    }

    pub(super) fn units(&self) -> usize {
        self.units.len()
    }

    fn test(&self, shape: Option<f64>) -> HypothesisTest {
        let [without, with] = [false, true].map(|has_effects| {
            self.maximum(shape, has_effects).map_or_else(|stop| stop.value, |found| found.value())
        });
        HypothesisTest::of_variance(2.0 * (with - without))
    }
}

impl Likelihood for UnitEffects {
    fn value(&self, at: &[f64]) -> f64 {
        let shape = at[SHAPE].exp();
        let variance = self.variance(at[VARIANCE]);
        let exposures: Vec<f64> = self.units.iter().map(|unit| unit.exposure(shape)).collect();
        let by_end = self.failures * at[0].exp() / exposures.iter().sum::<f64>();

        let of_unit = |(unit, exposure): (&UnitRecord, &f64)| {
            ln_gamma_mixture(unit.failures, by_end * exposure, variance)
        };
        let of_ages =
            self.failures * (by_end * shape / self.end).ln() + (shape - 1.0) * self.ln_ages;
        of_ages + self.units.iter().zip(&exposures).map(of_unit).sum::<f64>()
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        (if coordinate == VARIANCE { 0.0 } else { f64::NEG_INFINITY }, f64::INFINITY)
    }
}

impl RepairFit {
    /// Whether each unit has a rate of its own.
    pub fn has_unit_effects(&self) -> bool {
        matches!(*self.surface, Surface::UnitEffects(_))
    }

    /// For each unit, the expected factor on its rate, given its own record. There are none without
    /// unit effects.
    pub fn unit_factors(&self) -> Vec<f64> {
        let Surface::UnitEffects(effects) = &*self.surface else { return Vec::new() };
        effects.outlooks(self.maximum.at(), 0.0).map(|outlook| outlook[0]).collect()
    }

    /// The likelihood-ratio test that all units have one rate, against gamma unit effects.
    ///
    /// It is the full test for a constant or a power-law rate. For the other models only the level
    /// of the rate is fitted again, so the test errs towards equal rates.
    ///
    /// # Errors
    ///
    /// If there is one unit, or the counts do not name their units.
    pub fn equal_rates_test(&self) -> Result<HypothesisTest> {
        let refusal = || Error::no_answer("a test of equal rates needs the histories of two units");
        self.equal_rates.get_or_init(|| self.compare_rates()).ok_or_else(refusal)
    }

    fn compare_rates(&self) -> Option<HypothesisTest> {
        let shape =
            self.weibull().filter(|_| self.model == RepairModel::PowerLaw).map(|life| life.shape());
        let data = match &*self.surface {
            Surface::UnitEffects(effects) => return Some(effects.test(shape)),
            Surface::Counted(counted) => counted.histories.as_ref()?,
            Surface::Gaps(gaps, _) => &gaps.data,
        };
        if data.histories().len() < 2 {
            return None;
        }
        if shape.is_some() {
            return Some(UnitEffects::new(data).test(shape));
        }

        let repair = self.repair();
        let alpha = if let Repair::QuasiRenewal { alpha } = repair { alpha } else { 1.0 };
        let expected = |unit: &RepairHistory| {
            let mut total = 0.0;
            Gaps::replay(unit, repair, |from, to, number| {
                let scale = alpha.powf(number.unwrap_or(unit.failure_count()) as f64);
                total += self.life.hazard_increment(from / scale, (to - from) / scale);
            });
            (unit.failure_count(), total)
        };
        Some(UnitEffects::of_expected(data.histories().iter().map(expected)).test(None))
    }

    pub(super) fn unit_variance(&self, effects: &UnitEffects) -> Result<Estimate> {
        let found = self.bounder().coordinate(VARIANCE, Scale::Linear)?;
        let se = found.se.map(|se| se * found.value.cosh() * effects.variance(1.0f64.asinh()));
        let [value, lower, upper] =
            [found.value, found.lower, found.upper].map(|x| effects.variance(x));
        Ok(Estimate::new(value, se, (lower, upper)))
    }

    pub(super) fn unit_warning(&self) -> Option<Warning> {
        if self.has_unit_effects() {
            let text = "the units' rates differ no more than chance explains, so the model without \
                        unit effects fits as well";
            let warning = Warning::new(rel_stats::codes::PARAMETER_AT_LIMIT, text);
            return self.maximum.is_at_limit(VARIANCE).then_some(warning);
        }

        let test = self.equal_rates_test().ok().filter(|test| test.p_value < DOUBTED)?;
        let text = format!(
            "the units need repair at different rates (p = {}), which this model may mistake for \
             an effect of age or of repair, and its bounds are too narrow",
            format::rounded(test.p_value, 2)
        );
        let model =
            if self.model == RepairModel::Constant { self.model } else { RepairModel::PowerLaw };
        let choice = rel_num::Choice::set("model", model).and_switch("unit-effects");
        Some(Warning::new(rel_stats::codes::UNITS_DIFFER, text).offer(choice))
    }
}

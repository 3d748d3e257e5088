//! Further failures of the units that were observed.

use rel_num::{Error, Random, Result, Warning, check, format, parallel, sort, vector};
use serde::Serialize;

use super::gaps::Gaps;
use super::{RepairFit, Surface};
use crate::{Repair, codes};

/// About the events in one forecast.
const WORK: f64 = 4e6;
const MAX_FAILURES: f64 = 1e6;

/// The failures to come, summed over the units, each of which runs on from its own state.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RepairForecast {
    /// The further time for which each unit runs.
    pub duration: f64,
    /// The mean under the fitted model; infinite if that can explode.
    pub expected_failures: f64,
    /// The standard error that simulation leaves in the mean; 0 where it is exact.
    pub simulation_error: f64,
    /// The median of the count, allowing for chance and for the uncertainty of the fit.
    pub median: f64,
    /// The lower prediction bound, allowing for the same.
    pub lower: f64,
    /// The upper prediction bound, which may be infinite.
    pub upper: f64,
    /// Under quasi-renewal with shrinking gaps, the chance that some unit fails without end.
    pub explosion_probability: Option<f64>,
}

impl RepairForecast {
    /// What a user of this forecast should know, such as why its mean is infinite.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let Some(p) = self.explosion_probability else { return Vec::new() };

        let chance = if p > 0.0 { format::rounded(p, 2) } else { "too small to see".to_owned() };
        let text = format!(
            "gaps that shrink can all end in a finite time, so the expected count is infinite; \
             the chance of that within the forecast is {chance}"
        );
        vec![Warning::new(codes::ENDLESS_FAILURES, text)]
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }
}

impl RepairFit {
    /// Forecasts the failures in a further `duration` of every unit, by seeded simulation. With
    /// unit effects, each unit runs on at the rate that its own record suggests.
    pub fn forecast(&self, duration: f64, seed: u64) -> Result<RepairForecast> {
        let (duration, centre) = (check::non_negative("duration", duration)?, self.maximum.at());
        let exact = self.poisson_mean(centre, duration);
        let pilot = parallel::replicate("forecasting", seed, 9, |random| {
            self.count(centre, duration, MAX_FAILURES, random)
        })?;
        let typical = exact.unwrap_or_else(|| {
            pilot.iter().copied().filter(|count| count.is_finite()).fold(0.0, f64::max)
        });
        let can_explode = duration > 0.0
            && matches!(self.repair(), Repair::QuasiRenewal { alpha } if alpha < 1.0);
        if exact.is_none() && !can_explode && pilot.contains(&f64::INFINITY) {
            return Err(Error::limit("the forecast passes the limit of a million failures")
                .with_remedy("ask for a shorter time"));
        }
        let cost = match &*self.surface {
            Surface::Counted(counted) => counted.running.len() as f64,
            Surface::UnitEffects(effects) => 4.0 * effects.units() as f64,
            Surface::Gaps(gaps, _) if exact.is_some() => {
                gaps.data.histories().len() as f64 + 0.05 * self.failures
            }
            Surface::Gaps(gaps, _) => {
                gaps.data.histories().len() as f64 + typical + 0.2 * self.failures
            }
        };
        // A run far beyond the others counts as infinite, which matters to no quantile below it.
        let (runs, cap) = ((WORK / cost).clamp(200.0, 20_000.0) as u32, 100.0 * typical + 1000.0);
        let fitted = parallel::replicate(
            "forecasting",
            seed,
            if exact.is_some() { 0 } else { runs },
            |random| self.count(centre, duration, cap, random),
        )?;
        let mean = fitted.iter().sum::<f64>() / f64::from(runs);
        let spread =
            fitted.iter().map(|count| (count - mean).powi(2)).sum::<f64>().sqrt() / f64::from(runs);
        let exploded =
            fitted.iter().filter(|count| count.is_infinite()).count() as f64 / f64::from(runs);

        let axes = self.maximum.covariance().eigen().unwrap_or_default();
        let mut counts = parallel::replicate("forecasting", !seed, runs, |random| {
            self.count(&self.drawn(&axes, random), duration, cap, random)
        })?;
        sort::numbers(&mut counts);
        let quantile = |p: f64| counts[((p * f64::from(runs)) as usize).min(counts.len() - 1)];
        Ok(RepairForecast {
            duration,
            expected_failures: if can_explode { f64::INFINITY } else { exact.unwrap_or(mean) },
            simulation_error: if can_explode || !spread.is_finite() { 0.0 } else { spread.abs() },
            median: quantile(0.5),
            lower: quantile(self.confidence.tail()),
            upper: quantile(1.0 - self.confidence.tail()),
            explosion_probability: can_explode.then_some(exploded),
        })
    }

    /// Coordinates drawn from the normal approximation to the likelihood.
    ///
    /// The scale and shape trade off along a curve, so it is the total hazard that is drawn in
    /// place of the scale: its logarithm is independent of the rest, with variance one over the
    /// failures.
    fn drawn(&self, axes: &[(f64, Vec<f64>)], random: &mut Random) -> Vec<f64> {
        let mut at = self.maximum.at().to_vec();
        for (variance, axis) in axes {
            vector::add_scaled(axis, variance.max(0.0).sqrt() * random.normal(), &mut at);
        }
        if let Surface::Gaps(gaps, _) = &*self.surface {
            let level = (random.gamma(self.failures) / self.failures).ln();
            at[0] = gaps.best_scale(&at) - level / at[1].exp();
        }
        at
    }

    fn poisson_mean(&self, at: &[f64], duration: f64) -> Option<f64> {
        let Ok(life) = self.surface.life(at) else {
            return self.model.is_poisson().then_some(f64::INFINITY);
        };
        match &*self.surface {
            Surface::UnitEffects(effects) => Some(effects.expected_failures(at, duration)),
            Surface::Counted(counted) => Some(
                counted
                    .running
                    .iter()
                    .map(|&(age, units)| units * life.hazard_increment(age, duration))
                    .sum(),
            ),
            Surface::Gaps(gaps, _) => self.model.is_poisson().then(|| {
                gaps.data
                    .histories()
                    .iter()
                    .map(|unit| life.hazard_increment(unit.end(), duration))
                    .sum()
            }),
        }
    }

    /// One simulated total, which is infinite if it passes `cap`.
    fn count(&self, at: &[f64], duration: f64, cap: f64, random: &mut Random) -> f64 {
        let mean = match &*self.surface {
            Surface::UnitEffects(effects) => Some(effects.drawn_mean(at, duration, random)),
            _ => self.poisson_mean(at, duration),
        };
        if let Some(mean) = mean {
            return if mean < 1e18 { random.poisson(mean) as f64 } else { mean };
        }
        let (Surface::Gaps(gaps, _), Ok(life)) = (&*self.surface, self.surface.life(at)) else {
            return f64::INFINITY;
        };
        let (repair, mut count) = (gaps.repair(at), 0.0);
        for history in gaps.data.histories() {
            let (mut unit, mut left) = (Gaps::replay(history, repair, |_, _, _| {}), duration);
            let vanished = 1e-12 * unit.scale;
            while let gap = unit.gap(&*life, random)
                && gap < left
            {
                if count >= cap || unit.scale <= vanished {
                    return f64::INFINITY;
                }
                unit.fail(gap, repair, random);
                (left, count) = (left - gap, count + 1.0);
            }
        }
        count
    }
}

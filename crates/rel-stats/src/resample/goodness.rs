//! The Anderson-Darling and Kolmogorov-Smirnov tests.

use rel_dist::Life;
use rel_num::Result;
use rel_num::special::ln_1m_exp;
use serde::Serialize;

use super::Bootstrap;
use crate::nonparametric::inspection_times;
use crate::{Fitter, HypothesisTest, KaplanMeier, LifeData, Turnbull};

/// Tests of whether a family fits. A small p-value says that it does not.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GoodnessOfFit {
    /// The squared distance from the nonparametric estimate, weighted towards the tails.
    pub anderson_darling: HypothesisTest,
    /// The greatest distance from it.
    pub kolmogorov_smirnov: HypothesisTest,
    /// The simulated samples behind the p-values. A p-value `p` has the standard error
    /// `sqrt(p (1 - p) / replicates)`.
    pub replicates: usize,
}

impl Bootstrap {
    /// Compares a fit with the Kaplan-Meier estimate over the ages observed, or with Turnbull's at
    /// the inspections.
    ///
    /// The p-values come from samples that are simulated, censored and fitted as the data were, so
    /// they allow for both the estimation and the censoring.
    ///
    /// ```
    /// use rel_stats::{Bootstrap, Family, LifeData};
    ///
    /// let data = LifeData::complete(&[96.0, 99.0, 104.0, 108.0, 112.0, 114.0, 117.0, 121.0])?;
    /// let tests = Bootstrap::new(1).goodness_of_fit(&data, &Family::Exponential.fitter())?;
    /// assert!(tests.anderson_darling.p_value < 0.01);
    /// # Ok::<(), rel_stats::Error>(())
    /// ```
    pub fn goodness_of_fit<L: Life>(
        &self,
        data: &LifeData,
        fitter: &Fitter<L>,
    ) -> Result<GoodnessOfFit> {
        let inspections = data.has_intervals().then(|| inspection_times(data, true));
        let distances = self.parametric(data, fitter.fit(data)?.life(), |sample| {
            let fit = fitter.fit(sample)?;
            match &inspections {
                Some(times) => distances_at_inspections(sample, fit.life(), times),
                None => distances(sample, fit.life()),
            }
        })?;
        let replicates = distances.values().len();
        let [anderson_darling, kolmogorov_smirnov] = [0, 1].map(|i| {
            let statistic = distances.original()[i];
            let beyond = distances.values().iter().filter(|other| !(other[i] < statistic)).count();
            HypothesisTest {
                statistic,
                degrees_of_freedom: None,
                p_value: (beyond + 1) as f64 / (replicates + 1) as f64,
            }
        });
        Ok(GoodnessOfFit { anderson_darling, kolmogorov_smirnov, replicates })
    }
}

/// The cumulative hazard from the first entry, before which a nonparametric estimate is blind.
fn hazard_seen(data: &LifeData, life: &dyn Life) -> impl Fn(f64) -> f64 {
    let first = data.observations().map(|row| row.entry()).fold(f64::INFINITY, f64::min);
    let before = if first > 0.0 { life.cumulative_hazard(first) } else { 0.0 };
    move |time| (life.cumulative_hazard(time) - before).max(0.0)
}

fn distances(data: &LifeData, life: &dyn Life) -> Result<[f64; 2]> {
    let (hazard, estimate) = (hazard_seen(data, life), KaplanMeier::new(data)?);
    let (mut from, mut level, mut squared, mut greatest) = (0.0_f64, 1.0_f64, 0.0, 0.0_f64);
    let has_ended = estimate.values().last().is_some_and(|step| step.1 == 0.0);
    let end = if has_ended { f64::INFINITY } else { hazard(data.last_time()) };
    for (to, next) in
        estimate.values().map(|(time, next)| (hazard(time), next)).chain([(end, f64::NAN)])
    {
        // The integral of (F_n - u)^2 / (u (1 - u)) over a stretch where F_n = 1 - level.
        let early = if level < 1.0 {
            (1.0 - level).powi(2) * (ln_1m_exp(-to) - ln_1m_exp(-from))
        } else {
            0.0
        };
        let late = if level > 0.0 { level * level * (to - from) } else { 0.0 };
        squared += early + late - ((-from).exp() - (-to).exp());
        greatest = greatest.max((level - (-to).exp()).abs()).max((next - (-to).exp()).abs());
        (from, level) = (to, next);
    }
    Ok([data.units() as f64 * squared, greatest])
}

fn distances_at_inspections(data: &LifeData, life: &dyn Life, times: &[f64]) -> Result<[f64; 2]> {
    let (hazard, estimate) = (hazard_seen(data, life), Turnbull::new(data)?);
    let mut intervals = estimate.intervals().peekable();
    let (mut before, mut level, mut squared, mut greatest) = (0.0, 1.0, 0.0, 0.0_f64);
    for &time in times {
        while let Some(passed) = intervals.next_if(|interval| interval.upper <= time) {
            level = passed.reliability;
        }
        let cdf = -(-hazard(time)).exp_m1();
        let distance = 1.0 - level - cdf;
        if cdf > 0.0 && cdf < 1.0 {
            squared += distance * distance / (cdf * (1.0 - cdf)) * (cdf - before);
        }
        (before, greatest) = (cdf, greatest.max(distance.abs()));
    }
    Ok([data.units() as f64 * squared, greatest])
}

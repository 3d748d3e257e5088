//! Counts, costs and downtimes of events.

use rel_num::special::{beta_quantile, gamma_quantile, gamma_upper_quantile};
use rel_stats::{Confidence, Estimate};

use super::{Facts, OrderKind};

/// The sum and the spread of the values that are known, by Welford's updates.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Moments {
    count: f64,
    sum: f64,
    squared_deviations: f64,
}

impl Moments {
    fn add(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        let before = self.mean().unwrap_or(value);
        self.count += 1.0;
        self.sum += value;
        self.squared_deviations += (value - before) * (value - self.sum / self.count);
    }

    fn mean(&self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

/// The events of a component, of a unit or of a whole plant. An event with no cost or no downtime
/// on record takes no part in their means.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct OrderTally {
    failures: u64,
    preventive: u64,
    failure_costs: Moments,
    planned_costs: Moments,
    repair_times: Moments,
    planned_times: Moments,
    /// The running time that was watched, and the failures that ended some of it.
    exposure: f64,
    watched_failures: u64,
}

impl OrderTally {
    pub(super) fn add(&mut self, event: &Facts) {
        if event.kind == OrderKind::Corrective {
            self.failures += 1;
            self.failure_costs.add(event.cost);
            self.repair_times.add(event.downtime);
        } else {
            self.preventive += 1;
            self.planned_costs.add(event.cost);
            self.planned_times.add(event.downtime);
        }
    }

    pub(super) fn watch(&mut self, time: f64, failures: u64) {
        self.exposure += time;
        self.watched_failures += failures;
    }

    /// The corrective events.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// The preventive events.
    pub fn preventive(&self) -> u64 {
        self.preventive
    }

    /// The cost of all events, if any has one.
    pub fn cost(&self) -> Option<f64> {
        total(self.failure_costs, self.planned_costs)
    }

    /// The downtime of all events, if any has one.
    pub fn downtime(&self) -> Option<f64> {
        total(self.repair_times, self.planned_times)
    }

    /// The mean cost of a preventive event.
    pub fn planned_cost(&self) -> Option<f64> {
        self.planned_costs.mean()
    }

    /// The mean cost of a corrective event.
    pub fn failure_cost(&self) -> Option<f64> {
        self.failure_costs.mean()
    }

    /// The running time that was watched: a component's lives, or a unit's time from its
    /// installation, or else its first order, to the end of its record.
    pub fn exposure(&self) -> f64 {
        self.exposure
    }

    /// The mean time between failures: the exposure over the failures within it, with the
    /// chi-square bounds of a constant rate. Without a failure only the lower bound is finite.
    pub fn mtbf(&self, confidence: Confidence) -> Option<Estimate> {
        let failures = self.watched_failures as f64;
        let most = gamma_upper_quantile(failures + 1.0, confidence.tail());
        let least = if failures > 0.0 { gamma_quantile(failures, confidence.tail()) } else { 0.0 };

        let value = self.exposure / failures;
        let se = (failures > 0.0).then(|| value / failures.sqrt());
        let bounds = (self.exposure / most, self.exposure / least);
        (self.exposure > 0.0).then(|| Estimate::new(value, se, bounds))
    }

    /// The mean downtime of a failure. Downtimes are skewed, so the bounds are Student's on the
    /// logarithm of the mean; one failure gives none.
    pub fn mttr(&self, confidence: Confidence) -> Option<Estimate> {
        let Moments { count, squared_deviations, .. } = self.repair_times;
        let mean = self.repair_times.mean()?;
        if count < 2.0 || mean == 0.0 {
            return Some(Estimate::new(mean, None, (f64::NAN, f64::NAN)));
        }

        let degrees = count - 1.0;
        let se = (squared_deviations.max(0.0) / (degrees * count)).sqrt();
        let beta = beta_quantile(0.5 * degrees, 0.5, (2.0 * confidence.tail()).min(1.0));
        let student = (degrees * (1.0 / beta - 1.0)).sqrt();
        let factor = (student * se / mean).exp();
        Some(Estimate::new(mean, Some(se), (mean / factor, mean * factor)))
    }
}

fn total(corrective: Moments, preventive: Moments) -> Option<f64> {
    (corrective.count + preventive.count > 0.0).then_some(corrective.sum + preventive.sum)
}

//! A trend in the lives, told apart from differences between the positions.

use rel_num::special::chi_square_tail;
use rel_num::{Result, vector};
use rel_stats::likelihood::{Likelihood, maximize};
use rel_stats::{BoundsMethod, Confidence, Estimate, Scale};

use super::PositionLife;

/// The coordinates after the level of the hazard.
const LN_SHAPE: usize = 1;
const EFFECT: usize = 2;
const VARIANCE: usize = 3;
/// With this variance nearly all failures are on a few positions.
const MOST_VARIANCE: f64 = 50.0;

/// Weibull lives whose hazard is multiplied by `exp(effect * reading)`, and by a gamma variable of
/// mean 1 that all the lives of a position share.
struct SharedFrailty {
    /// For each life, in the unit of the mean age. An entry of 0 has the logarithm minus infinity.
    ln_ages: Vec<f64>,
    ln_entries: Vec<f64>,
    readings: Vec<f64>,
    /// For each position, the number of its lives and of its failures.
    positions: Vec<(usize, u32)>,
    failures: f64,
    /// Sums over the failures.
    ln_age_sum: f64,
    reading_sum: f64,
}

/// What that model says.
pub(super) struct Frailty {
    /// From a reading of 0 to one of 1.
    pub hazard_ratio: Estimate,
    /// Twice the gain in log-likelihood from the trend.
    pub statistic: f64,
    /// The p-value of positions that are all alike.
    pub alike: f64,
}

impl Likelihood for SharedFrailty {
    fn value(&self, at: &[f64]) -> f64 {
        let shape = at[LN_SHAPE].exp();
        let variance = at[VARIANCE];
        let hazard = |i: usize| {
            let since_entry = (shape * self.ln_ages[i]).exp() - (shape * self.ln_entries[i]).exp();
            (at[0] + at[EFFECT] * self.readings[i]).exp() * since_entry
        };

        let mut value = self.failures * (at[0] + at[LN_SHAPE])
            + (shape - 1.0) * self.ln_age_sum
            + at[EFFECT] * self.reading_sum;
        let mut first = 0;
        for &(lives, failures) in &self.positions {
            let total: f64 = (first..first + lives).map(hazard).sum();
            first += lives;

            let damped = (variance * total).ln_1p();
            value -= f64::from(failures) * damped;
            value -= if variance > 0.0 { damped / variance } else { total };
            value += (1..failures).map(|j| (f64::from(j) * variance).ln_1p()).sum::<f64>();
        }
        value
    }

    fn limits(&self, coordinate: usize) -> (f64, f64) {
        match coordinate {
            VARIANCE => (0.0, MOST_VARIANCE),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }
}

impl SharedFrailty {
    fn new(lives: &[&PositionLife], readings: &[f64]) -> Self {
        let unit = lives.iter().map(|life| life.age()).sum::<f64>() / lives.len() as f64;
        let centre = vector::sum(readings) / readings.len() as f64;
        let ln_ages: Vec<f64> = lives.iter().map(|life| (life.age() / unit).ln()).collect();
        let readings: Vec<f64> = readings.iter().map(|reading| reading - centre).collect();
        let failed: Vec<f64> = lives.iter().map(|life| f64::from(life.failed())).collect();

        let counts = |own: &[&PositionLife]| {
            (own.len(), own.iter().map(|life| u32::from(life.failed())).sum())
        };
        Self {
            ln_entries: lives.iter().map(|life| (life.entry / unit).ln()).collect(),
            positions: lives.chunk_by(|a, b| a.unit == b.unit).map(counts).collect(),
            failures: vector::sum(&failed),
            ln_age_sum: vector::dot(&failed, &ln_ages),
            reading_sum: vector::dot(&failed, &readings),
            ln_ages,
            readings,
        }
    }
}

/// Fits the model to lives that come position by position.
pub(super) fn fit(
    lives: &[&PositionLife],
    readings: &[f64],
    confidence: Confidence,
) -> Result<Frailty> {
    let model = SharedFrailty::new(lives, readings);
    let level = (model.failures / lives.len() as f64).ln();

    let alike = maximize(&model, &[level, 0.0, 0.0, 0.0], &[VARIANCE])?;
    let no_trend = maximize(&model, &[level, alike.at()[LN_SHAPE], 0.0, 0.3], &[EFFECT])?;
    let both = maximize(&model, no_trend.at(), &[])?;

    let gain = |over: f64| 2.0 * (both.value() - over).max(0.0);
    let bounds = both.bounds(&model, BoundsMethod::Wald, confidence);
    Ok(Frailty {
        hazard_ratio: bounds.coordinate(EFFECT, Scale::Log)?,
        statistic: gain(no_trend.value()),
        // A variance of 0 is at the end of its range, which halves the tail.
        alike: 0.5 * chi_square_tail(1.0, gain(alike.value())),
    })
}

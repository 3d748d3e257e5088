//! Seeded life data, as the plain columns from which every program starts.

use reliability::prelude::*;

/// Failures and suspensions.
#[derive(Debug, Clone)]
pub struct Sample {
    /// The time of each unit.
    pub times: Vec<f64>,
    /// Whether it failed then.
    pub failed: Vec<bool>,
    /// Standard normal covariates, one column for each effect.
    pub covariates: Vec<Vec<f64>>,
}

impl Sample {
    /// `rows` lives, each times `exp(Σ effect z)`. Uniform censoring suspends 30% of them.
    pub fn new(life: &dyn Life, rows: usize, effects: &[f64]) -> Self {
        let mut random = Random::new(rows as u64);
        let mut column = || (0..rows).map(|_| random.normal()).collect();
        let covariates: Vec<Vec<f64>> = effects.iter().map(|_| column()).collect();
        let draw = |row: usize| {
            let shift: f64 = effects.iter().zip(&covariates).map(|(b, z)| b * z[row]).sum();
            (life.sample(&mut random) * shift.exp(), random.uniform())
        };
        let draws: Vec<(f64, f64)> = (0..rows).map(draw).collect();
        let mut ratios: Vec<f64> = draws.iter().map(|(life, share)| life / share).collect();
        let limit = *ratios.select_nth_unstable_by(rows * 7 / 10, f64::total_cmp).1;
        let censor = |&(life, share): &(f64, f64)| (life.min(limit * share), life / share < limit);
        let (times, failed) = draws.iter().map(censor).unzip();
        Self { times, failed, covariates }
    }

    /// From a Weibull of shape 2 and scale 1,000.
    pub fn weibull(rows: usize, effects: &[f64]) -> reliability::Result<Self> {
        Ok(Self::new(&Weibull::new(2.0, 1000.0)?, rows, effects))
    }
}

/// Lives known only to lie between two inspections.
#[derive(Debug, Clone)]
pub struct Inspections {
    /// The last inspection passed, or 0.
    pub lower: Vec<f64>,
    /// The first one failed, or infinity.
    pub upper: Vec<f64>,
}

impl Inspections {
    /// Weibull lives of shape 2 and scale 1,000, each inspected six times at gaps of 50 to 450.
    pub fn new(rows: usize) -> Self {
        let mut random = Random::new(rows as u64);
        let inspect = |_| {
            let (life, mut passed) = (1000.0 * random.exponential().sqrt(), 0.0);
            for _ in 0..6 {
                let next = passed + 50.0 + 400.0 * random.uniform();
                if next >= life {
                    return (passed, next);
                }
                passed = next;
            }
            (passed, f64::INFINITY)
        };
        let (lower, upper) = (0..rows).map(inspect).unzip();
        Self { lower, upper }
    }
}

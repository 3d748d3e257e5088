//! Renewal functions and Kijima's first model.

use reliability::Result;
use reliability::prelude::*;
use reliability::stats::Estimate;

/// The end of every workload's time.
pub const HORIZON: f64 = 10.0;

/// The expected failures at 101 times up to 10, for a Weibull of scale 1, to the default tolerance.
pub fn expected_failures(shape: f64, repair: Repair) -> Result<Vec<f64>> {
    let curve = RepairProcess::new(Weibull::new(shape, 1.0)?, repair)?.solve(HORIZON)?;
    Ok((0..=100).map(|step| curve.expected_failures(HORIZON * f64::from(step) / 100.0)).collect())
}

/// The failure times of 25 units of Weibull shape 2 under type I repair with `q = 0.4`: about 1,100.
pub fn kijima_histories() -> Result<Vec<Vec<f64>>> {
    let process = RepairProcess::new(Weibull::new(2.0, 1.0)?, Repair::kijima1(0.4)?)?;
    let mut random = Random::new(300);
    (0..25).map(|_| process.sample(HORIZON, &mut random)).collect()
}

/// From plain times to the estimates of type I with their standard errors.
pub fn kijima_fit(histories: &[Vec<f64>]) -> Result<Vec<(&'static str, Estimate)>> {
    let mut events = RepairData::builder();
    for (unit, times) in histories.iter().enumerate() {
        let name = unit.to_string();
        times.iter().try_for_each(|&time| events.failures(&name, time, 1))?;
        events.end(&name, HORIZON)?;
    }
    RepairModel::Kijima1.fit(&events.build()?)?.with_bounds(BoundsMethod::Wald).parameters()
}

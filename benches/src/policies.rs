//! The search for the best setting of each policy.

use reliability::Result;
use reliability::maint::{Ages, Component, InspectionRule, ScheduleForm, optimize_fleet};
use reliability::prelude::*;

/// Planned costs of 0.5 to 2, each with a failure cost 2 to 50 times as great.
pub fn fleet_costs(assets: usize) -> Vec<(f64, f64)> {
    let mut random = Random::new(200);
    let costs = |_| {
        let planned = 0.5 + 1.5 * random.uniform();
        (planned, planned * (2.0 + 48.0 * random.uniform()))
    };
    (0..assets).map(costs).collect()
}

fn life() -> Result<Weibull> {
    Weibull::new(2.5, 1000.0)
}

/// The best age of each asset, for a Weibull life of shape 2.5 and scale 1,000.
pub fn fleet(costs: &[(f64, f64)]) -> Result<Vec<f64>> {
    let life = life()?;
    let asset = |&(planned, failure): &(f64, f64)| {
        Ok(AgeReplacement::new(life, Costs::new(planned, failure)?))
    };
    let assets: Vec<_> = costs.iter().map(asset).collect::<Result<_>>()?;
    optimize_fleet(&assets)
        .into_iter()
        .map(|plan| Ok(plan?.interval().unwrap_or(f64::INFINITY)))
        .collect()
}

/// The best block interval for the same life, where a failure costs five planned replacements.
pub fn block(repair: Repair) -> Result<Plan> {
    BlockReplacement::new(life()?, Costs::new(1.0, 5.0)?).with_repair(repair).optimize()
}

/// The best level and schedule of inspection, for gamma wear that fails at 12 times its unit.
pub fn inspection(form: ScheduleForm) -> Result<Plan<InspectionRule>> {
    let wear = GammaProcess::new(1.0, 1.0)?;
    Inspection::new(wear, 12.0, Costs::new(50.0, 100.0)?, 25.0, 250.0)?
        .with_schedule(form)
        .optimize()
}

/// The best four ages for two components that share a set-up.
pub fn opportunistic() -> Result<Plan<Vec<Ages>>> {
    let part = |shape, scale| -> Result<_> {
        Ok(Component::new(Weibull::new(shape, scale)?, Fixed::new(4.0)?)
            .with_costs(Costs::new(1.0, 8.0)?))
    };
    Opportunistic::new([part(3.0, 1000.0)?, part(2.2, 1400.0)?])?.with_setup_cost(4.0).optimize()
}

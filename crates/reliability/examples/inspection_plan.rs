//! From measurements of wear to a plan of inspections.

use reliability::prelude::*;

fn main() -> reliability::Result<()> {
    let pads =
        [("left", [0.0, 0.6, 1.5, 1.9, 3.1, 3.6]), ("right", [0.0, 0.9, 1.2, 2.4, 2.8, 4.0])];
    let mut measurements = WearData::builder();
    for (pad, depths) in pads {
        for (month, depth) in (0..).zip(depths) {
            measurements.push(pad, f64::from(month), depth)?;
        }
    }
    let fit = WearModel::Gamma.fit(&measurements.build()?)?;
    let wear = fit.gamma_process().expect("a gamma process was fitted");

    let (failure_level, inspection_cost, downtime_cost) = (8.0, 2.0, 300.0);
    let policy = Inspection::new(
        wear,
        failure_level,
        Costs::new(120.0, 400.0)?,
        inspection_cost,
        downtime_cost,
    )?;
    let plan = policy.optimize()?;
    if let Some(&rule) = plan.setting() {
        println!(
            "Inspect every {:.1} months, and replace from a wear of {:.1}.",
            rule.schedule.min(),
            rule.replace_level
        );
        println!("For a pad just measured at 3.6: {:?}", policy.next_action(rule, 3.6)?);
    }
    Ok(())
}

//! The cost of a policy against its interval.

use rel_dist::Result;
use rel_maint::{Objective, Performance, Plan, Policy};

use crate::data::{evenly, with_unit};
use crate::{Axis, Chart, Series};

const POINTS: usize = 120;

/// The cost rate or availability of a policy at intervals up to `longest`, with the plan marked
/// and the level of running to failure.
///
/// ```
/// use rel_maint::{AgeReplacement, Costs, Objective, Policy};
///
/// let policy = AgeReplacement::new(rel_dist::Weibull::new(2.0, 2000.0)?, Costs::new(1.0, 20.0)?);
/// let chart = rel_plot::policy_chart(&policy, &policy.optimize()?, Objective::Cost, 2000.0, "hours")?;
/// assert!(chart.to_svg().contains("run to failure"));
/// # Ok::<(), rel_plot::Error>(())
/// ```
pub fn policy_chart(
    policy: &impl Policy<Setting = f64>,
    plan: &Plan,
    objective: Objective,
    longest: f64,
    unit: &str,
) -> Result<Chart> {
    let is_cost = objective == Objective::Cost;
    let height = |performance: Performance| {
        if is_cost { performance.cost_rate } else { performance.availability }
    };
    let point = |interval| Ok((interval, height(policy.evaluate(interval)?)));
    let points =
        evenly(longest / POINTS as f64, longest, POINTS).map(point).collect::<Result<Vec<_>>>()?;
    let (best, usual, last) =
        (height(plan.performance), height(plan.run_to_failure), points[POINTS].1);
    let reference = if usual.is_finite() && usual > 0.0 { usual } else { last };
    // Short intervals cost without bound, and would flatten the part that matters.
    let (title, y) = if is_cost {
        let label = if unit.is_empty() {
            "Cost per unit of time".to_owned()
        } else {
            format!("Cost rate (1/{unit})")
        };
        ("Cost of planned replacement", Axis::linear(label).min(0.0).max(1.6 * reference.max(best)))
    } else {
        let floor = (1.0 - 1.6 * (1.0 - reference.min(best))).max(0.0);
        (
            "Availability under planned replacement",
            Axis::linear("Availability").percent().min(floor).max(1.0),
        )
    };
    let x = Axis::linear(with_unit("Replacement interval", unit)).min(0.0).max(longest);
    let chart = Chart::new(title)
        .x(x)
        .y(y)
        .series(Series::line(points).clipped())
        .horizontal(usual, "run to failure");
    Ok(match plan.interval() {
        Some(interval) => chart.marker(interval, best, "best"),
        None => chart,
    })
}

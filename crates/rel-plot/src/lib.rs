//! SVG charts and HTML reports of reliability analyses.

#![forbid(unsafe_code)]

mod analysis;
mod chart;
mod cost;
mod data;
mod decision;
mod escape;
mod life;
mod orders;
mod repair;
mod repair_report;
mod report;
mod system;
mod wear;

pub use analysis::analysis_report;
pub use chart::{Axis, Chart, Colour, Series};
pub use cost::{availability_points_chart, cost_curve_chart, performance_chart, policy_chart};
pub use data::{
    SurvivalCurve, contours_chart, fit_hazard_chart, fit_reliability_chart, groups_chart,
    incidence_chart, life_stress_chart, modes_chart, posterior_hazard_chart,
    posterior_reliability_chart, probability_chart, probability_chart_of, ranks_chart,
    residuals_chart, stress_probability_chart, survival_chart, survival_curves_chart, ttt_chart,
};
pub use decision::decision_chart;
pub use life::{LifeCurve, life_chart, profile_chart};
pub use orders::jack_knife_chart;
pub use rel_dist as dist;
pub use rel_maint as maint;
pub use rel_num as num;
pub use rel_num::{Error, ErrorKind, Result};
pub use rel_renewal as renewal;
pub use rel_stats as stats;
pub use rel_structure as structure;
pub use repair::{
    availability_chart, failure_rate_chart, failures_chart, fleets_chart, growth_chart,
    markov_chart, mean_cost_chart, repair_history_chart,
};
pub use repair_report::repair_report;
pub use report::Report;
pub use system::{importance_chart, system_chart, unavailability_chart, uncertainty_chart};
pub use wear::{wear_chart, wear_fit_chart};

/// The items that most programs need, from this crate and those under it.
pub mod prelude {
    pub use rel_maint::prelude::*;

    pub use crate::{Chart, Report};
}

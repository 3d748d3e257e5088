//! The warnings that studies give of their own accord, and the list of all that they can pass on.

use crate::WarningCode;

rel_num::warning_codes! {
    /// An option was given that changes nothing in this answer.
    OPTION_UNUSED = "option-unused";
    /// Every failure is at the same age, which suggests rounding.
    ALL_TIED = "all-tied";
    /// The bounds are not of the kind that was asked for, since these data have none of that kind.
    OTHER_BOUNDS = "other-bounds";
    /// The model is too large to solve exactly, and has guaranteed bounds in place of a value.
    ONLY_BOUNDS = "only-bounds";
    /// Some basic events have no probability.
    NO_PROBABILITY = "no-probability";
    /// A substitution that rewrites cut sets was not applied to the sequences of an event tree.
    SUBSTITUTION_NOT_APPLIED = "substitution-not-applied";
    /// Temperatures with no stated unit were read as Celsius, though they look like kelvin.
    CELSIUS_ASSUMED = "celsius-assumed";
    /// The one chosen fit gives no plan to set beside the decision.
    NO_PLAN_UNDER_FIT = "no-plan-under-fit";
    /// One group or component has no answer, though others have.
    GROUP_UNANSWERED = "group-unanswered";
    /// A component wears out, and the orders do not give the costs that a plan needs.
    COSTS_UNKNOWN = "costs-unknown";
    /// The lives of a component trend, so its orders do not renew it.
    NOT_RENEWED = "not-renewed";
    /// A component fails far more on some units than on others.
    POSITIONS_DIFFER = "positions-differ";
    /// A unit that is taken to be in service has long had no order.
    UNIT_SILENT = "unit-silent";
    /// The returns of the last periods lie outside what was forecast without them.
    BACK_TEST_MISSED = "back-test-missed";
    /// The chart could not be drawn, so its file was not written.
    CHART_NOT_DRAWN = "chart-not-drawn";
}

/// Every code that an outcome can hold, from all the crates.
pub fn every() -> impl Iterator<Item = WarningCode> {
    let lists = [
        rel_num::codes::ALL,
        rel_dist::codes::ALL,
        rel_structure::codes::ALL,
        rel_stats::codes::ALL,
        rel_renewal::codes::ALL,
        rel_maint::codes::ALL,
        rel_io::codes::ALL,
        ALL,
    ];
    lists.into_iter().flatten().copied()
}

//! The kinds of [`Warning`](crate::Warning) that begin in this crate.

rel_num::warning_codes! {
    /// There are so few failures that bounds, tests or the choice of a model are weak.
    FEW_FAILURES = "few-failures";
    /// Wald or bootstrap bounds are given where they are often too narrow.
    NARROW_BOUNDS = "narrow-bounds";
    /// A parameter is at the end of its range, so a simpler family fits as well.
    PARAMETER_AT_LIMIT = "parameter-at-limit";
    /// The likelihood is not of the kind that the theory of its bounds assumes.
    IRREGULAR_LIKELIHOOD = "irregular-likelihood";
    /// The likelihood is about as high far from the estimate as at it.
    POORLY_DETERMINED = "poorly-determined";
    /// The fitted life lies outside the bounds of an estimate that assumes no family.
    FAMILY_DOES_NOT_FIT = "family-does-not-fit";
    /// The method is biased on these data, however many there are.
    BIASED_METHOD = "biased-method";
    /// A failure by another mode is known only to lie between inspections.
    MODES_BETWEEN_INSPECTIONS = "modes-between-inspections";
    /// The shape of the life differs between the stresses of an accelerated test.
    SHAPES_DIFFER = "shapes-differ";
    /// The shipments of one period come back far more often than the rest.
    ODD_SHIPMENT = "odd-shipment";
    /// A record of returns stops at some age, as at the end of a warranty.
    RECORD_STOPS = "record-stops";
    /// The law of life against stress fails its test of fit.
    LAW_DOES_NOT_FIT = "law-does-not-fit";
    /// The effect of a covariate in a Cox regression changes with age.
    HAZARDS_NOT_PROPORTIONAL = "hazards-not-proportional";
    /// Units wear, or need repair, at plainly different rates, and the model says that they do not.
    UNITS_DIFFER = "units-differ";
    /// Wear speeds up or slows down in a way that the model does not allow.
    WEAR_BENDS = "wear-bends";
    /// Simulated tests fall short of the precision that a plan's formula promises.
    PLAN_FALLS_SHORT = "plan-falls-short";
    /// No unit was watched over a stretch of ages.
    UNWATCHED_AGES = "unwatched-ages";
    /// Every unit at risk had failed before others entered.
    RISK_SET_EXHAUSTED = "risk-set-exhausted";
    /// A result lies at an age beyond those that the data reach.
    BEYOND_DATA = "beyond-data";
    /// An age lies between inspections, so the estimate there is interpolated.
    BETWEEN_INSPECTIONS = "between-inspections";
    /// The wear of a new unit was not measured, and is traced back from later measurements.
    START_TRACED_BACK = "start-traced-back";
    /// The data contradict the prior.
    PRIOR_CONFLICT = "prior-conflict";
    /// Many resamples have no estimate.
    RESAMPLES_FAILED = "resamples-failed";
    /// There are too few resamples to place bounds at the confidence asked for.
    FEW_REPLICATES = "few-replicates";
    /// One failure mode could not be fitted, and counts at a constant rate among the others.
    MODE_NOT_FITTED = "mode-not-fitted";
}

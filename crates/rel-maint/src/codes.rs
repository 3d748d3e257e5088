//! The kinds of [`Warning`](crate::Warning) that begin in this crate.

rel_num::warning_codes! {
    /// Failures grow ever rarer, so never replacing costs nothing in the very long run.
    FREE_IN_THE_LIMIT = "free-in-the-limit";
    /// A plan is the first minimum of a cost that falls lower still in the very long run.
    FIRST_MINIMUM = "first-minimum";
    /// Only one family could be fitted, so nothing checks it.
    FAMILY_UNCHECKED = "family-unchecked";
    /// The hazard falls and then rises, which one family describes only roughly.
    BATHTUB_HAZARD = "bathtub-hazard";
    /// A plan rests on ageing that the data do not establish.
    AGEING_NOT_ESTABLISHED = "ageing-not-established";
    /// The best model gives no finite cost, so a plan rests on the next.
    NEXT_BEST_MODEL = "next-best-model";
    /// A work order ends no life, since its position had no positive age.
    ORDER_ENDS_NO_LIFE = "order-ends-no-life";
    /// A rule of inspection has the longest interval that its approximation allows.
    LONGEST_INTERVAL = "longest-interval";
    /// A policy that was written outside this crate warns in words alone.
    OWN_POLICY = "own-policy";
    /// A standby life in a repaired system is repaired only after all its units have failed.
    STANDBY_REPAIRED_WHOLE = "standby-repaired-whole";
    /// Parts with exact lives can fail at one instant, which the long-run formulas do not allow for.
    FAILURES_MAY_TIE = "failures-may-tie";
    /// So few simulated histories had an outage that only the upper bound can be relied on.
    FEW_OUTAGES = "few-outages";
    /// A simulation spent its budget before it reached the precision that was asked for.
    PRECISION_NOT_REACHED = "precision-not-reached";
}

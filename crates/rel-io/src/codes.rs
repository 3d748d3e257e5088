//! The kinds of warning that the readers give.

rel_num::warning_codes! {
    /// A total, a summary or a note among the rows was left out.
    SUMMARY_LEFT_OUT = "summary-left-out";
    /// A row that stands apart from the others and is unlike them was read as data.
    ROW_STANDS_APART = "row-stands-apart";
    /// Rows that could not be read were left out, as the options allowed.
    ROWS_SKIPPED = "rows-skipped";
    /// A sheet has hidden rows, which were read with the others.
    HIDDEN_ROWS = "hidden-rows";
    /// A column that was not read splits the rows into groups whose lives plainly differ.
    GROUPS_DIFFER = "groups-differ";
    /// The readings of a meter are out of order, and were sorted.
    METER_OUT_OF_ORDER = "meter-out-of-order";
    /// The table does not show whether a point or a comma is its decimal mark.
    DECIMAL_ASSUMED = "decimal-assumed";
    /// Two names that look alike were kept apart.
    NAMES_ALIKE = "names-alike";
    /// Some rows lack the name of their group or their component.
    NAME_MISSING = "name-missing";
    /// Work orders that may have been cancelled were counted.
    ORDERS_CANCELLED = "orders-cancelled";
    /// Some work orders have no cost, in a table that has a column of them.
    COST_MISSING = "cost-missing";
    /// No column was read as the component, so each order renews its whole unit.
    NO_COMPONENTS = "no-components";
    /// Some cells of a record of returns were not taken as they stand.
    RETURNS_ADJUSTED = "returns-adjusted";
    /// A column that may count units was not read.
    COUNT_NOT_READ = "count-not-read";
    /// A column that may hold ages of entry, or of right truncation, was not read.
    TRUNCATION_NOT_READ = "truncation-not-read";
    /// The table has dates and no status, so every removal was taken for a failure.
    REMOVALS_AS_FAILURES = "removals-as-failures";
    /// Some units have several rows, and each row was read as a separate life.
    UNITS_REPEAT = "units-repeat";
    /// A model's unit of time was not plain, and one was assumed.
    TIME_UNIT_ASSUMED = "time-unit-assumed";
    /// A saved fit in a model has no covariance, or is part of a larger life, so its doubt is left
    /// out.
    DOUBT_NOT_CARRIED = "doubt-not-carried";
    /// A model has repairs or replacements, which its reliability leaves out.
    REPAIRS_LEFT_OUT = "repairs-left-out";
    /// A setting had no effect on the reading.
    SETTING_UNUSED = "setting-unused";
    /// A caller added this warning to the account of a reading.
    READING_NOTE = "reading-note";
}

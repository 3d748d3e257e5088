//! The kinds of [`Warning`](crate::Warning) that begin in this crate.

rel_num::warning_codes! {
    /// A repair can fail the system.
    NON_COHERENT = "non-coherent";
    /// The state of the system never depends on some of its components.
    IRRELEVANT_COMPONENTS = "irrelevant-components";
    /// An analysis of uncertainty found nothing to draw.
    NOTHING_UNCERTAIN = "nothing-uncertain";
    /// Some draws of a deviate left the range of a probability or a parameter.
    DRAWS_OUT_OF_RANGE = "draws-out-of-range";
    /// A method for components in series is applied to another structure.
    NOT_IN_SERIES = "not-in-series";
}

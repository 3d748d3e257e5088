//! Commands on repairable units.

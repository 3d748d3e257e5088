//! Commands on life data.

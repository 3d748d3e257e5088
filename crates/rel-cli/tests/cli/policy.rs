//! Commands on maintenance policies, warranties and spares.

//! Commands on block diagrams, networks and fault trees.

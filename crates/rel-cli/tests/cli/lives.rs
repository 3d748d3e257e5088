//! Commands on a life, wear and acceleration.

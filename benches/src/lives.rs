//! Workloads for lives that are built numerically.

use reliability::Result;
use reliability::prelude::*;

/// One life of each numerical kind, after a Weibull to compare them with.
pub const LIVES: [(&str, &str); 8] = [
    ("weibull", "weibull(shape=2, scale=10)"),
    ("sum", "sum(weibull(shape=0.7, scale=10), lognormal(mu=2, sigma=0.5))"),
    (
        "warm standby",
        "standby(weibull(shape=2, scale=10), weibull(shape=2, scale=10), switch=0.9, warmth=0.3)",
    ),
    ("frailty", "frailty(weibull(shape=2, scale=10), lognormal(mu=0, sigma=0.5))"),
    ("cumulative damage", "cumulative-damage(gamma(shape=2, rate=1), rate=1, threshold=50)"),
    ("birth", "birth(threshold=20, power=1.5, rate=0.01, shape=2)"),
    (
        "killed diffusion",
        "killed-diffusion(drift=1, sigma=0.8, threshold=6, killing=0.02, growth=0.4)",
    ),
    ("gamma passage", "gamma-passage(shape_rate=0.03, rate=14, level=10)"),
];

/// A life, and 1,000 seeded times drawn from it. Drawing them fills its table.
pub fn set_up(text: &str) -> Result<(AnyLife, Vec<f64>)> {
    let (life, mut times): (AnyLife, _) = (text.parse()?, vec![0.0; 1000]);
    life.sample_into(1, &mut times);
    Ok((life, times))
}

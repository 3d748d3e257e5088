//! Repairable units against closed forms, published values, limiting cases and simulation.

mod availability;
mod bivariate;
mod fits;
mod growth;
mod histories;
mod laws;
mod markov;
mod processes;
mod properties;
mod renewal;
mod unlike_units;
mod warnings;

use rel_dist::AnyLife;
use rel_renewal::SimulatedMean;

fn life(text: &str) -> AnyLife {
    text.parse().unwrap()
}

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    let error = ((got - want) / want).abs();
    assert!(got == want || error <= tolerance, "{got:e} is not {want:e}: relative error {error:e}");
}

#[track_caller]
fn assert_agrees(computed: f64, simulated: SimulatedMean) {
    assert!(
        (computed - simulated.mean).abs() <= 4.0 * simulated.se,
        "{computed} against {simulated:?}"
    );
}

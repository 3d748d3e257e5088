//! The numerical tools against closed forms and high-precision values.

mod integrals;
mod kernels;
mod parallel;
mod searches;
mod sorts;
mod special;
mod stretched;
mod volterra;

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    let error = ((got - want) / want).abs();
    assert!(got == want || error <= tolerance, "{got:e} is not {want:e}: relative error {error:e}");
}

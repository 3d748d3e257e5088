//! Lives against high-precision values, closed forms and their own identities.

mod acceleration;
mod accuracy;
mod ageing;
mod bivariate;
mod built;
mod conformance;
mod extremes;
mod forms;
mod joint;
mod mechanisms;
mod simulation;
mod warnings;

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    let error = ((got - want) / want).abs();
    assert!(got == want || error <= tolerance, "{got:e} is not {want:e}: relative error {error:e}");
}

#[track_caller]
fn life(text: &str) -> rel_dist::AnyLife {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// One or more of every built-in life, ordinary and extreme.
const LIVES: &[&str] = &[
    "exponential(rate=0.003)",
    "exponential(rate=1e12)",
    "weibull(shape=0.08, scale=2000)",
    "weibull(shape=0.5, scale=1e-6)",
    "weibull(shape=1, scale=7)",
    "weibull(shape=2.5, scale=1e14)",
    "weibull(shape=60, scale=1e6)",
    "weibull(shape=2, scale=450, location=1000)",
    "weibull(shape=3, scale=10, location=-4)",
    "normal(mean=400, sd=50)",
    "normal(mean=-1, sd=3)",
    "lognormal(mu=5, sigma=0.8)",
    "lognormal(mu=-3, sigma=0.01)",
    "lognormal(mu=20, sigma=3)",
    "gamma(shape=0.1, rate=1)",
    "gamma(shape=2.5, rate=0.004)",
    "gamma(shape=150, rate=1)",
    "gamma(shape=1e6, rate=3)",
    "loglogistic(shape=0.7, scale=3)",
    "loglogistic(shape=1.05, scale=3)",
    "loglogistic(shape=3, scale=100)",
    "loglogistic(shape=400, scale=100)",
    "smallest-extreme-value(location=80, scale=6)",
    "fixed(value=8)",
    "fixed(value=0)",
    "gompertz(rate=0.0002, growth=0.05)",
    "gompertz(rate=0.5, growth=-0.2)",
    "gompertz(rate=0.5, growth=0)",
    "makeham(constant=0.001, rate=0.0002, growth=0.05)",
    "makeham(constant=0.001, rate=0.02, growth=-0.05)",
    "hjorth(delta=0.01, theta=0.5, beta=1)",
    "hjorth(delta=0, theta=3, beta=1)",
    "hjorth(delta=2, theta=0, beta=0)",
    "birnbaum-saunders(shape=0.4, scale=1000)",
    "birnbaum-saunders(shape=3, scale=0.01)",
    "inverse-gaussian(mean=10, shape=40)",
    "inverse-gaussian(mean=5, shape=0.02)",
    "generalized-gamma(mu=2, sigma=0.6, lambda=1.7)",
    "generalized-gamma(mu=2, sigma=0.5, lambda=-0.6)",
    "generalized-gamma(mu=2, sigma=0.5, lambda=0)",
    "generalized-gamma(mu=2, sigma=0.1, lambda=12)",
    "piecewise-constant(times=[100, 5000], rates=[0.001, 0.00001, 0.002])",
    "piecewise-constant(times=[1, 2, 3], rates=[0, 1, 0, 2])",
    "competing(weibull(shape=0.6, scale=4000), weibull(shape=4, scale=350))",
    "competing(exponential(rate=0.1), fixed(value=12))",
    "mixture(exponential(rate=0.1), lognormal(mu=8, sigma=0.05), weights=[0.1, 0.9])",
    "mixture(fixed(value=2), gamma(shape=3, rate=1), fixed(value=5), weights=[0.25, 0.5, 0.25])",
    "defective(weibull(shape=0.5, scale=28), fraction=0.4)",
    "defective(weibull(shape=2, scale=28), fraction=1)",
    "residual(weibull(shape=3, scale=100), age=900)",
    "residual(normal(mean=1, sd=2), age=0)",
    "residual(gamma(shape=3, rate=1), age=200)",
    "residual(competing(exponential(rate=0.1), fixed(value=12)), age=3.3)",
];

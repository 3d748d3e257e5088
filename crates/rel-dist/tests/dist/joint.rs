//! Varying diffusion, the collapsible joint function, and the order of two lives.

use rel_dist::{
    Collapsible, KilledDiffusion, Life, LifeComparison, Random, StochasticOrder, VaryingDiffusion,
    WienerProcess,
};

use crate::{assert_close, life};

#[test]
fn a_steady_diffusion_agrees_with_the_random_walks() {
    let walks =
        KilledDiffusion::new(WienerProcess::new(1.0, 0.8).unwrap(), 6.0, 0.02, 0.4).unwrap();
    let wear = VaryingDiffusion::new(|t| t, |t| 0.64 * t, 6.0).unwrap();
    let found = wear.with_killing(|x| 0.02 * (0.4 * x).exp()).at(5.0).unwrap();

    assert_close(found.reliability, walks.reliability(5.0), 5e-6);
}

/// By the method of images, Brownian motion has a known chance of staying below Daniels's curve.
#[test]
fn a_curved_boundary_has_its_closed_form() {
    let boundary = |t: f64| 0.5 - t * (0.25 + 0.25 * (1.0 + 8.0 * (-1.0 / t).exp()).sqrt()).ln();
    let normal = life("normal(mean=0, sd=1)");
    let end = boundary(1.0);
    let exact = normal.cdf(end) - 0.5 * normal.cdf(end - 1.0) - 0.5 * normal.cdf(end - 2.0);

    let wear = VaryingDiffusion::new(|t| 0.5 - boundary(t), |t| t, 0.5).unwrap();
    let found = wear.at(1.0).unwrap();
    assert!((found.reliability - exact).abs() <= found.error && found.error < 1e-6, "{found:?}");
}

#[test]
fn a_narrow_diffusion_fails_when_its_mean_arrives() {
    let wear = VaryingDiffusion::new(|t| t * t, |t| 1e-6 * t, 4.0).unwrap();
    assert_close(wear.at(2.0).unwrap().reliability, 0.5, 1e-3);
    assert!(VaryingDiffusion::new(|t| t, |t| -t, 4.0).unwrap().at(1.0).is_err());
}

#[test]
fn gamma_usage_of_no_effect_keeps_its_law() {
    // The last has more jumps than the finest lattice resolves, and says so in its error.
    for (shape_rate, usage, allowed) in [(0.05, 0.3, 1e-7), (2.0, 7.0, 1e-7), (300.0, 1230.0, 1e-3)]
    {
        let by_usage = life(&format!("gamma-usage(shape_rate={shape_rate}, rate=1, effect=1e-16)"));
        let found = Collapsible::new(life("exponential(rate=0.25)"), by_usage).unwrap();
        let found = found.at(4.0, usage).unwrap();

        let law = life(&format!("gamma(shape={}, rate=1)", 4.0 * shape_rate));
        let exact = (-1_f64).exp() * law.cdf(usage);
        assert!((found.within - exact).abs() <= found.error, "{found:?} against {exact}");
        assert!(found.error < allowed * found.reliability);
    }
}

#[test]
fn the_joint_function_of_shocks_agrees_with_its_definition() {
    const RUNS: u32 = 100_000;

    for jump in ["weibull(shape=0.7, scale=2)", "fixed(value=2)"] {
        let by_usage = life(&format!("usage-shocks({jump}, rate=1.5, effect=0.05)"));
        let unit = Collapsible::new(life("exponential(rate=0.1)"), by_usage).unwrap();
        let found = unit.at(3.0, 8.0).unwrap();

        let jump = life(jump);
        let mut random = Random::new(1);
        let mut hits = 0.0;
        for _ in 0..RUNS {
            let mut usage = 0.0;
            let mut hazard = 0.3;
            for _ in 0..random.poisson(4.5) {
                let size = jump.sample(&mut random);
                usage += size;
                hazard += 0.05 * size * 3.0 * random.uniform();
            }
            hits += f64::from(usage <= 8.0 && random.exponential() > hazard);
        }
        let se = 0.5 / f64::from(RUNS).sqrt();
        assert!((found.within - hits / f64::from(RUNS)).abs() < 4.0 * se, "{found:?}");
    }
}

#[test]
fn lives_are_ordered_as_theory_says() {
    use StochasticOrder::{Equal, Larger, Smaller, Unordered};

    let cases = [
        ("weibull(shape=2, scale=1)", "weibull(shape=2, scale=1.1)", [Smaller; 3]),
        ("gamma(shape=1, rate=2)", "exponential(rate=2)", [Equal; 3]),
        ("lognormal(mu=0, sigma=1)", "lognormal(mu=0, sigma=0.5)", [Unordered, Unordered, Larger]),
    ];
    for (first, second, orders) in cases {
        let found = LifeComparison::new(&life(first), &life(second)).unwrap();
        assert_eq!([found.hazard_rate.unwrap(), found.usual, found.increasing_convex], orders);
    }
}

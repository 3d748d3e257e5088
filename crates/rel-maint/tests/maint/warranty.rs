use rel_dist::prelude::*;
use rel_dist::{BivariateNormal, FarlieGumbelMorgenstern};
use rel_maint::*;
use rel_renewal::{RenewalProcess, Repair, Simulation};

use crate::{assert_close, assert_simulates, assert_within_error, costs, life};

const PRODUCT: &str = "weibull(shape=2.75, scale=4)";

#[test]
fn liabilities_match_independent_values_and_the_simulator() {
    let product = life(PRODUCT);
    for (warranty, want) in [
        (Warranty::renewing(&product), 0.999_032_371_526_457_6),
        (Warranty::fixed(&product), 0.527_257_776_617_174_2),
        (Warranty::pro_rata(&product), 0.153_074_486_189_876_96),
        (Warranty::fixed_with_repair(&product, Repair::Minimal), 0.875f64.powf(2.75)),
    ] {
        assert_close(warranty.liability(3.5).unwrap().value, want, 1e-9);
        assert_close(warranty.period_for(want).unwrap(), 3.5, 1e-8);
        let simulated = warranty.simulate(3.5, Simulation::new(200_000)).unwrap();
        assert_within_error(want, simulated.value, simulated.error);
    }
    assert!(Warranty::pro_rata(&product).period_for(1.5).is_err());
}

#[test]
fn the_most_profitable_periods_match_the_recomputed_examples() {
    let (product, sales) = (life(PRODUCT), Market::sales(0.25, 0.775, 0.0, 100.0, 0.1).unwrap());
    let best = |warranty: Warranty<_>, market| warranty.optimize(market).unwrap().period;
    assert_close(
        best(Warranty::renewing(&product), sales.with_claims_charged_once()),
        3.4688,
        2e-5,
    );
    assert_close(best(Warranty::fixed(&product), sales.with_claims_charged_once()), 15.063, 4e-5);
    let refund = Warranty::pro_rata_with_exponent(&product, 0.1).unwrap();
    assert_close(best(refund, Market::repurchase(0.25, 0.025, 0.8, 1.5).unwrap()), 5.3156, 1e-5);
    // Charged for each sale, T^r (margin - cost H) peaks at H = margin r / (cost (r + shape)).
    let minimal = best(Warranty::fixed_with_repair(&product, Repair::Minimal), sales);
    assert_close(product.cumulative_hazard(minimal), 0.025 / (0.775 * 2.85), 1e-8);
}

#[test]
fn limits_on_age_and_usage_agree_with_their_simulators() {
    let product = FarlieGumbelMorgenstern::new(0.2, 0.1, 0.7).unwrap();
    for warranty in
        [TwoDimensionalWarranty::fixed(product), TwoDimensionalWarranty::renewing(product)]
    {
        let simulated = warranty.simulate(8.0, 12.0, Simulation::new(200_000)).unwrap();
        assert_within_error(
            warranty.claims(8.0, 12.0).unwrap().value,
            simulated.value,
            simulated.error,
        );
    }
    assert_simulates(
        &BivariateAgeReplacement::new(product, costs(1.0, 10.0)).unwrap(),
        UsageLimits::new(6.0, 9.0),
        400_000,
    );
    let (age, usage) = (Normal::new(10.0, 2.0).unwrap(), Normal::new(100.0, 12.0).unwrap());
    let policy = BivariateAgeReplacement::new(
        BivariateNormal::new(age, usage, 0.3).unwrap(),
        costs(1.0, 10.0),
    )
    .unwrap();
    assert_simulates(&policy, UsageLimits::new(9.0, 85.0), 400_000);
    assert!(
        policy.optimize().unwrap().cost_rate()
            < AgeReplacement::new(age, costs(1.0, 10.0)).optimize().unwrap().cost_rate()
    );
}

#[test]
fn burn_in_stops_where_the_hazard_comes_back_to_its_level() {
    let bathtub = life("competing(weibull(shape=0.4, scale=1e6), weibull(shape=4, scale=2e4))");
    let burn_in = BurnIn::new(&bathtub, 5000.0)
        .unwrap()
        .with_costs(0.05, 20.0, 1000.0)
        .unwrap()
        .with_acceleration(5.0)
        .unwrap();
    let age = |goal| 5.0 * burn_in.optimize(goal).unwrap().duration;
    assert_close(
        bathtub.hazard(age(BurnInGoal::Reliability)),
        bathtub.hazard(age(BurnInGoal::Reliability) + 5000.0),
        1e-8,
    );
    assert_close(
        bathtub.hazard(age(BurnInGoal::MeanLife))
            * bathtub.mean_residual_life(age(BurnInGoal::MeanLife)),
        1.0,
        1e-5,
    );
    let (best, runs) = (burn_in.optimize(BurnInGoal::Cost).unwrap(), Simulation::new(400_000));
    let simulated = burn_in.simulate(best.duration, runs).unwrap();
    assert_within_error(best.cost, simulated.value, simulated.error);
    let alone = |text| BurnIn::new(life(text), 5.0).unwrap().optimize(BurnInGoal::Reliability);
    assert_eq!(alone("weibull(shape=2, scale=9)").unwrap().duration, 0.0);
    assert!(alone("weibull(shape=0.5, scale=9)").is_err());
}

#[test]
fn the_demand_for_spares_is_poisson_without_ageing_and_has_the_renewal_mean_with_it() {
    let position = RenewalProcess::new(Exponential::from_mean(1000.0).unwrap()).unwrap();
    for (units, mean) in [(21, 10.5), (100_000, 50_000.0)] {
        let demand = SparesDemand::new(&position, units, 500.0).unwrap();
        let spares = demand.spares_for(0.99).unwrap();
        let poisson =
            |spares: u64| rel_num::special::incomplete_gamma(spares as f64 + 1.0, mean).upper();
        assert_close(demand.service_level(spares), poisson(spares), 1e-8);
        assert!(poisson(spares) >= 0.99 && poisson(spares - 1) < 0.99);
    }
    let ageing = RenewalProcess::new(life(PRODUCT)).unwrap();
    assert_close(
        SparesDemand::new(&ageing, 7, 3.5).unwrap().mean(),
        7.0 * 0.527_257_776_617_174_2,
        1e-8,
    );
}

//! Extreme numbers give an error or a sound answer.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rel_dist::{Exponential, Weibull};
use rel_renewal::*;

fn number() -> impl Strategy<Value = f64> {
    let odd = [f64::NAN, f64::INFINITY, -1.0, 0.0, 5e-324, 1e-300, 1e-20, 1e20, 1e300, f64::MAX];
    prop_oneof![select(odd.to_vec()), select(vec![0.3, 0.5, 1.0, 2.0, 7.0])]
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 120,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn processes(shape in select(vec![0.5, 3.0]), scale in number(), effect in number(), t in number(), kind in 0..5usize) {
        let repairs = [Ok(Repair::Perfect), Ok(Repair::Minimal), Repair::brown_proschan(effect), Repair::kijima1(effect), Repair::quasi_renewal(effect)];
        let process = Weibull::new(shape, scale).and_then(|life| RepairProcess::new(life, repairs[kind].clone()?));
        let process = if kind == 4 { process.and_then(|process| process.with_max_failures(5)) } else { process };
        if let Ok(curve) = process.and_then(|process| process.solve(t)) {
            prop_assert!(curve.expected_failures(t) >= 0.0 && curve.intensity(t) >= 0.0 && curve.error(t) >= 0.0);
        }
    }

    #[test]
    fn availability_and_chains(failure in number(), repair in number(), t in number()) {
        let unit = Exponential::new(failure).and_then(|life| Availability::new(life, Exponential::new(repair)?));
        let chain = RedundantGroup::new(1, 1, failure, repair).model().and_then(|model| model.at(&[t]));
        if let Ok(states) = chain {
            prop_assert!((states[0].availability + states[0].unavailability - 1.0).abs() < 1e-12);
            if let Ok(curve) = unit.and_then(|unit| unit.solve(t)) {
                prop_assert!((curve.availability(t) - states[0].availability).abs() < 1e-7, "{}", curve.availability(t));
            }
        }
    }

    #[test]
    fn histories(times in prop::collection::vec(number(), 0..4), end in number(), scale in number()) {
        let times: Vec<_> = times.into_iter().chain([1.0, 1.5, 4.0]).map(|time| time * scale).collect();
        if let Ok(data) = RepairData::one_unit(&times, Some(end * scale)).or_else(|_| RepairData::one_unit(&times, None)) {
            prop_assert_eq!(MeanCumulativeFunction::new(&data).at(data.end()).unwrap().value, times.len() as f64);
            let _ = (Trend::new(&data), GrowthTest::new(&data).and_then(|test| test.crow_amsaa()?.mtbf()));
            for fit in RepairRanking::new(&data).iter().flat_map(RepairRanking::fits) {
                prop_assert!(fit.log_likelihood().is_finite());
            }
        }
    }
}

//! Reliability growth.

use rel_num::Random;
use rel_renewal::{Duane, FixPlan, GrowthTest, RepairData, RepairModel};
use rel_stats::Confidence;

use crate::assert_close;

#[test]
fn duane_recovers_an_exact_law() {
    let times: Vec<_> = (1..=9).map(|count| (3.0 * f64::from(count)).powf(1.0 / 0.6)).collect();
    let line =
        GrowthTest::new(&RepairData::one_unit(&times, None).unwrap()).unwrap().duane().unwrap();
    assert_close(line.growth_rate(), 0.4, 1e-12);
    assert_close(line.coefficient(), 3.0, 1e-12);
    assert_close(line.mtbf(line.time_to_reach(500.0).unwrap()), 500.0, 1e-12);
    assert!(Duane::new(3.0, 0.0).unwrap().time_to_reach(500.0).is_err());
}

#[test]
fn crow_is_the_power_law_on_the_pooled_clock() {
    let mut events = RepairData::builder();
    for (unit, time) in [("a", 1.0), ("b", 3.0), ("a", 8.0), ("b", 30.0)] {
        events.failures(unit, time, 1).unwrap();
    }
    events.end("a", 20.0).and_then(|()| events.end("b", 90.0)).unwrap();
    let test = GrowthTest::new(&events.build().unwrap()).unwrap();
    assert_eq!((test.times(), test.end()), (&[2.0, 6.0, 16.0, 50.0][..], 110.0));
    let fit = RepairModel::PowerLaw
        .fit(&RepairData::one_unit(test.times(), Some(110.0)).unwrap())
        .unwrap();
    let crow = test.crow_amsaa().unwrap();
    assert_close(crow.shape().value, fit.parameter("shape").unwrap().value, 1e-9);
    assert_close(crow.scale(), fit.parameter("scale").unwrap().value, 1e-8);
    assert_close(crow.mtbf_at(crow.time_to_reach(300.0).unwrap().value), 300.0, 1e-12);
}

#[test]
fn bounds_cover_the_truth_as_often_as_they_claim() {
    // With the shape 0.5 and the scale 1, the mean time between failures at t is 2 sqrt(t).
    const TRIALS: u32 = 1500;
    let mut random = Random::new(5);
    for end in [None, Some(400.0)] {
        let mut covered = [0.0; 3];
        for _ in 0..TRIALS {
            let mut level = 0.0;
            let arrivals = std::iter::repeat_with(|| {
                level += random.exponential();
                level * level
            });
            let times: Vec<_> = match end {
                Some(end) => arrivals.take_while(|&time| time < end).collect(),
                None => arrivals.take(20).collect(),
            };
            let test = GrowthTest::new(&RepairData::one_unit(&times, end).unwrap()).unwrap();
            let crow =
                test.crow_amsaa().unwrap().with_confidence(Confidence::two_sided(0.8).unwrap());
            let reaches = crow.time_to_reach(80.0).is_ok_and(|time| time.contains(1600.0));
            let hits = [
                crow.shape().contains(0.5),
                crow.mtbf().unwrap().contains(2.0 * test.end().sqrt()),
                reaches,
            ];
            covered = std::array::from_fn(|i| covered[i] + f64::from(hits[i]) / f64::from(TRIALS));
        }
        let most_for_mtbf = if end.is_some() { 0.9 } else { 0.84 };
        assert!(
            (0.76..0.84).contains(&covered[0])
                && (0.76..most_for_mtbf).contains(&covered[1])
                && (0.74..0.86).contains(&covered[2]),
            "{end:?} {covered:?}"
        );
    }
}

#[test]
fn a_projection_by_hand() {
    let mut plan = FixPlan::new(100.0).unwrap();
    plan.unfixed(2);
    plan.fix(100.0 / 1f64.exp(), 5, 0.8)
        .and_then(|()| plan.fix(100.0 / 3f64.exp(), 3, 0.6))
        .unwrap();
    let projection = plan.project().unwrap();
    assert_close(projection.demonstrated_mtbf, 10.0, 1e-14);
    assert_close(projection.potential_mtbf, 100.0 / 4.2, 1e-14);
    assert_close(projection.projected_mtbf, 100.0 / (4.2 + 0.7 * 2.0 * 0.25), 1e-14);
}

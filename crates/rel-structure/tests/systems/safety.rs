//! Proof-tested systems, against closed forms and a simulation of their definition.

use rel_dist::{AnyLife, Life, Random};
use rel_structure::{
    Average, BasicEvent, Block, CommonCause, Expression, Operation, ProofTested, RiskModel,
    TopEvent,
};

use crate::close;

fn life(text: &str) -> AnyLife {
    text.parse().unwrap()
}

fn pair(a: impl Into<BasicEvent>, b: impl Into<BasicEvent>) -> RiskModel {
    RiskModel::new().with_event("a", a).with_event("b", b).with_top(Block::parallel(["a", "b"]))
}

fn average(top: &TopEvent, horizon: f64) -> Average {
    top.average(&top.structure().compile().unwrap(), horizon).unwrap()
}

#[test]
fn a_pair_that_is_tested_together_has_the_closed_form() {
    let part = ProofTested::new(life("exponential(rate=2e-6)"), 8760.0).unwrap();
    let top = pair(part.clone(), part.clone()).top_event(None).unwrap();
    let mean = |x: f64| 1.0 + 2.0 * (-x).exp_m1() / x - (-2.0 * x).exp_m1() / (2.0 * x);

    let found = average(&top, 87_600.0);
    close(found.unavailability, mean(0.01752), 1e-9);
    close(found.failure_frequency.unwrap(), (-0.01752f64).exp_m1().powi(2) / 8760.0, 1e-8);
    assert_eq!((found.sil.unavailability, found.sil.failure_frequency), (3, Some(3)));

    let system = top.structure().compile().unwrap();
    close(top.longest_interval(&system, 87_600.0, mean(0.04380)).unwrap(), 21_900.0, 1e-6);
    close(top.longest_interval(&system, 87_600.0, 8e-5f64.powi(2) / 3.0).unwrap(), 40.0, 1e-3);
    assert_eq!(top.longest_interval(&system, 87_600.0, 0.5).unwrap(), f64::INFINITY);

    // No partial test, however often it is made, lessens what only a full one finds.
    let partial = part.with_coverage(0.5, 87_600.0).unwrap();
    let top = pair(partial.clone(), partial).top_event(None).unwrap();
    assert!(top.longest_interval(&system, 87_600.0, 1e-3).is_err());
}

#[test]
fn revealed_failures_reach_the_steady_state() {
    let glm =
        Expression::new(Operation::Glm, [0.0.into(), 0.01.into(), 0.09.into(), Expression::time()]);
    let part = BasicEvent::new(glm.unwrap()).unwrap();
    let found = average(&pair(part.clone(), part).top_event(None).unwrap(), 1e7);
    close(found.unavailability, 0.01, 1e-5);
    close(found.failure_frequency.unwrap(), 0.01 * 0.18, 1e-5);
}

/// The spans in which a part, or one of its modes, is down.
type Spans = Vec<[f64; 2]>;

fn next_test(time: f64, [first, interval]: [f64; 2]) -> f64 {
    first + interval * ((time - first) / interval).ceil().max(0.0)
}

/// Failures of a share of a life's hazard, each of which lasts until a test and a repair.
fn spans(life: &AnyLife, share: f64, tests: [f64; 2], repair: f64, random: &mut Random) -> Spans {
    let (mut spans, mut new_at) = (Vec::new(), 0.0);
    while new_at < HORIZON {
        let failure = new_at + life.inverse_cumulative_hazard(random.exponential() / share);
        new_at = next_test(failure, tests) + repair * random.exponential();
        spans.push([failure, new_at]);
    }
    spans
}

const HORIZON: f64 = 47.0;

/// Checks the means against histories of two parts in parallel.
fn assert_simulated(model: &RiskModel, history: impl Fn(&mut Random) -> [Spans; 2]) {
    const RUNS: f64 = 200_000.0;

    let mut random = Random::new(7);
    let mut sums = [[0.0; 2]; 2];
    for _ in 0..RUNS as u32 {
        let parts = history(&mut random);
        let mut times: Vec<f64> =
            parts.iter().flatten().flatten().map(|time| time.min(HORIZON)).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();

        let (mut downtime, mut failures, mut was_down) = (0.0, 0.0, false);
        for piece in times.windows(2) {
            let is_down = parts
                .iter()
                .all(|spans| spans.iter().any(|span| span[0] <= piece[0] && piece[0] < span[1]));
            downtime += f64::from(is_down) * (piece[1] - piece[0]);
            failures += f64::from(is_down && !was_down);
            was_down = is_down;
        }
        for (sum, value) in sums.iter_mut().zip([downtime / HORIZON, failures / HORIZON]) {
            *sum = [sum[0] + value / RUNS, sum[1] + value * value / RUNS];
        }
    }

    let found = average(&model.top_event(None).unwrap(), HORIZON);
    for ([mean, square], found) in
        sums.into_iter().zip([found.unavailability, found.failure_frequency.unwrap()])
    {
        assert!(
            (found - mean).abs() < 4.0 * ((square - mean * mean) / RUNS).sqrt(),
            "{found} is not {mean}"
        );
    }
}

#[test]
fn parts_that_age_are_renewed_only_when_found_failed() {
    let ageing = life("weibull(shape=2.5, scale=25)");
    let part = ProofTested::new(ageing.clone(), 10.0).unwrap();
    let model = pair(part.clone(), part.with_first_test(4.0).unwrap());
    assert_simulated(&model, |random| {
        [10.0, 4.0].map(|first| spans(&ageing, 1.0, [first, 10.0], 0.0, random))
    });
}

#[test]
fn partial_tests_leave_a_mode_to_the_full_ones() {
    let steady = life("exponential(rate=0.03)");
    let part = ProofTested::new(steady.clone(), 5.0).unwrap().with_coverage(0.7, 20.0).unwrap();
    let history = |random: &mut Random| {
        [spans(&steady, 0.7, [5.0; 2], 0.0, random), spans(&steady, 0.3, [20.0; 2], 0.0, random)]
            .concat()
    };
    assert_simulated(&pair(part.clone(), part), |random| [history(random), history(random)]);
}

#[test]
fn a_repair_keeps_a_part_down_past_its_test() {
    let steady = life("exponential(rate=0.03)");
    let part = ProofTested::new(steady.clone(), 10.0).unwrap().with_repair_rate(0.25).unwrap();
    assert_simulated(&pair(part.clone(), part), |random| {
        [(); 2].map(|()| spans(&steady, 1.0, [10.0; 2], 4.0, random))
    });
}

#[test]
fn a_shock_holds_each_member_down_until_its_own_test() {
    let steady = life("exponential(rate=0.03)");
    let part = ProofTested::new(steady.clone(), 10.0).unwrap();
    let group = CommonCause::beta_factor("shock", ["a", "b"], 0.4).unwrap();
    let model = pair(part.clone(), part.with_first_test(3.0).unwrap()).with_common_cause(group);

    assert_simulated(&model, |random| {
        let times = std::iter::successors(Some(0.0), |time| {
            (*time < HORIZON).then(|| time + random.exponential() / 0.012)
        });
        let shocks: Vec<f64> = times.skip(1).collect();
        [[10.0; 2], [3.0, 10.0]].map(|tests| {
            let struck = shocks.iter().map(|&time| [time, next_test(time, tests)]);
            struck.chain(spans(&steady, 0.6, tests, 0.0, random)).collect()
        })
    });
}

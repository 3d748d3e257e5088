//! Plants: the simulation against the exact chain, and both against closed forms and other solvers.

use rel_dist::{AnyLife, Life, Random};
use rel_maint::{
    AgeReplacement, BlockReplacement, Costs, Crew, Part, Plant, PlantOutlook, PlantStudy, Policy,
    Shelf, SparesDemand, Tests, codes,
};
use rel_renewal::RenewalProcess;
use rel_stats::Estimate;
use rel_structure::{Block, ProofTested, RiskModel, Structure};

use crate::assert_close;

fn life(text: &str) -> AnyLife {
    text.parse().unwrap()
}

fn exponential(mean: f64) -> AnyLife {
    life(&format!("exponential(mean={mean})"))
}

fn part(life: AnyLife, repair_time: AnyLife) -> Part {
    let mut part = Part::new(life);
    part.repair_time = Some(repair_time);
    part
}

fn plant(structure: &str, parts: Vec<Part>) -> Plant {
    Plant::new(&Structure::new(structure.parse::<Block>().unwrap()).unwrap(), parts).unwrap()
}

fn simulated(plant: &Plant, horizon: f64, runs: u64) -> PlantOutlook {
    let mut study = PlantStudy::new(horizon);
    study.runs = Some(runs);
    plant.outlook(&study).unwrap()
}

#[track_caller]
fn assert_agrees(simulated: Estimate, exact: f64) {
    let se = simulated.se.unwrap();
    assert!(
        (simulated.value - exact).abs() <= 4.0 * se + 1e-9 * exact,
        "{simulated:?} is not {exact}"
    );
    assert!(se <= 0.05 * exact, "{se} is too large beside {exact}");
}

fn random_plant(seed: u64) -> Plant {
    let mut random = Random::new(seed);
    let mut parts = Vec::new();
    for _ in 0..5 {
        let mut part = part(
            exponential(100.0 + 300.0 * random.uniform()),
            exponential(10.0 + 40.0 * random.uniform()),
        );
        part.crew = [Some("x"), Some("y"), None][random.below(3)].map(Into::into);
        part.spare = (random.below(3) == 0).then(|| "shelf".into());
        part.capacity = [20.0, 35.0, 60.0][random.below(3)];
        part.repair_cost = 100.0 * random.uniform();
        parts.push(part);
    }

    let needed = 1 + random.below(2);
    let top: Block = format!(
        "{}(at_least({needed}, a, b, c), {}(d, e))",
        ["series", "parallel"][random.below(4) / 3],
        ["series", "parallel"][random.below(2)]
    )
    .parse()
    .unwrap();
    let mut shelf = Shelf::new(random.below(3) as u32, exponential(80.0));
    (shelf.price, shelf.holding_cost) = (30.0, 0.1);

    let plant = Plant::new(&Structure::new(top.clone()).unwrap(), parts).unwrap();
    let plant = plant
        .with_crew("x", Crew::new(1))
        .with_crew("y", Crew::new(1 + random.below(2) as u32))
        .with_shelf("shelf", shelf);
    let plant = plant.with_standby(&["a", "b", "c"], needed, [0.0, 0.4][random.below(2)]).unwrap();
    let plant = plant
        .with_demand(50.0, Structure::builder().flow_meter(top).unwrap())
        .unwrap()
        .with_lost_production_cost(0.05)
        .unwrap();
    if random.below(2) == 0 { plant.with_suspended_ageing() } else { plant }
}

#[test]
fn the_simulation_and_the_chain_agree() {
    for seed in 0..16 {
        let plant = random_plant(seed);
        let mut study = PlantStudy::new(1500.0);
        study.precision = 1.0;
        let (exact, drawn) = (plant.outlook(&study).unwrap(), simulated(&plant, 1500.0, 8000));
        assert!(exact.is_exact && !drawn.is_exact);

        let figures = |it: &PlantOutlook| {
            [
                it.figures.availability,
                it.figures.failures,
                it.figures.production,
                it.figures.cost.unwrap(),
            ]
        };
        let failures = drawn
            .parts
            .iter()
            .zip(&exact.parts)
            .map(|(drawn, exact)| (drawn.failures, exact.failures));
        for (drawn, exact) in figures(&drawn).into_iter().zip(figures(&exact)).chain(failures) {
            assert!(
                (drawn.value - exact.value).abs() <= 4.0 * drawn.se.unwrap(),
                "{seed}: {drawn:?} is not {exact:?}"
            );
        }
        let begun: f64 = drawn.parts.iter().map(|part| part.downtime.value).sum();
        assert_close(begun, 1500.0 * drawn.figures.unavailability.value, 1e-9);
    }
}

#[test]
fn one_unit_has_the_closed_form_at_each_time() {
    let unit = plant("a", vec![part(exponential(40.0), exponential(10.0))]);
    let mut study = PlantStudy::new(30.0);
    study.times = vec![30.0, 4.0];
    let outlook = unit.outlook(&study).unwrap();

    let down = |time: f64| -0.2 * (-time / 8.0).exp_m1();
    assert_close(outlook.figures.unavailability.value, 0.2 - 8.0 * down(30.0) / 30.0, 1e-10);
    study
        .times
        .iter()
        .zip(outlook.down_at)
        .for_each(|(&time, found)| assert_agrees(found, down(time)));
}

#[test]
fn independent_parts_have_an_exact_availability() {
    let pair = plant(
        "parallel(a, b)",
        vec![part(life("weibull(shape=2, scale=100)"), life("lognormal(mu=3, sigma=0.5)")); 2],
    );
    let exact = pair.outlook(&PlantStudy::new(400.0)).unwrap().figures.unavailability;
    assert_eq!(exact.se, Some(0.0));
    assert_agrees(simulated(&pair, 400.0, 40_000).figures.unavailability, exact.value);
}

#[test]
fn planned_replacement_costs_what_its_policy_does() {
    let (wearing, costs) = (life("weibull(shape=2.5, scale=100)"), Costs::new(1.0, 8.0).unwrap());
    let mut unit = part(wearing.clone(), life("fixed(value=0)"));
    (unit.replacement_cost, unit.repair_cost) = (1.0, 8.0);
    let [mut by_age, mut by_calendar] = [unit.clone(), unit];
    (by_age.replace_at, by_calendar.replace_every) = (Some(50.0), Some(50.0));

    let rates = [
        AgeReplacement::new(wearing.clone(), costs).evaluate(50.0),
        BlockReplacement::new(wearing, costs).evaluate(50.0),
    ];
    for (unit, exact) in [by_age, by_calendar].into_iter().zip(rates) {
        let figures = simulated(&plant("a", vec![unit]), 100_000.01, 200).figures;
        assert_agrees(figures.cost.unwrap(), 100_000.0 * exact.unwrap().cost_rate);
        assert_eq!(figures.failures.value, 0.0, "a stop of no length is no outage");
    }
}

#[test]
fn a_repair_that_keeps_all_the_age_is_minimal() {
    let mut unit = part(life("weibull(shape=2, scale=100)"), life("fixed(value=0)"));
    unit.age_kept = 1.0;
    assert_agrees(simulated(&plant("a", vec![unit]), 300.0, 5000).parts[0].failures, 9.0);
}

#[test]
fn hidden_failures_last_until_a_test() {
    let wearing = life("weibull(shape=2, scale=30)");
    let mut unit = part(wearing.clone(), life("fixed(value=0)"));
    unit.tests = Some(Tests::every(10.0));

    let top = RiskModel::new()
        .with_event("a", ProofTested::new(wearing, 10.0).unwrap())
        .top_event(Some("a"))
        .unwrap();
    let exact = top.average(&top.structure().compile().unwrap(), 95.0).unwrap();
    assert_agrees(
        simulated(&plant("a", vec![unit]), 95.0, 20_000).figures.unavailability,
        exact.unavailability,
    );
}

#[test]
fn a_plant_that_is_never_seen_down_gets_a_bound() {
    let mut unit = part(life("weibull(shape=2, scale=1e6)"), exponential(1.0));
    unit.crew = Some("x".into());
    let outlook = simulated(
        &plant("parallel(a, b)", vec![unit; 2]).with_crew("x", Crew::new(1)),
        1000.0,
        1000,
    );

    let priced = plant("a", vec![part(life("weibull(shape=2, scale=1e9)"), exponential(1.0))]);
    let cost =
        simulated(&priced.with_lost_production_cost(1e6).unwrap(), 1000.0, 1000).figures.cost;
    assert_eq!(cost.unwrap().upper, f64::INFINITY);

    let down = outlook.figures.unavailability;
    assert_eq!((down.value, down.se), (0.0, None));
    assert_close(down.upper, -(0.025f64).ln() / 1000.0, 1e-12);
    assert_eq!(outlook.warnings[0].code(), codes::FEW_OUTAGES);
}

fn shop(crews: u32, stock: u32) -> Plant {
    let mut mill = part(exponential(300.0), exponential(40.0));
    (mill.crew, mill.spare) = (Some("fitters".into()), Some("liner".into()));
    let (mut crew, mut shelf) = (Crew::new(crews), Shelf::new(stock, exponential(200.0)));
    (crew.cost, shelf.holding_cost) = (2.5, 1.0);
    plant("at_least(2, a, b, c)", vec![mill; 3])
        .with_crew("fitters", crew)
        .with_shelf("liner", shelf)
}

#[test]
fn variants_and_causes_are_the_differences_of_the_exact_answers() {
    let mut study = PlantStudy::new(3000.0);
    let variants = [shop(3, 1), shop(1, 30)];
    let exact = shop(1, 1).compare(&variants, &study).unwrap();

    study.runs = Some(20_000);
    let outlook = shop(1, 1).outlook(&study).unwrap();
    let causes = [&outlook.crews[0].1, &outlook.shelves[0].1];
    for ((drawn, exact), cause) in
        shop(1, 1).compare(&variants, &study).unwrap().iter().zip(exact).zip(causes)
    {
        assert_agrees(drawn.availability_change, exact.availability_change.value);
        assert_agrees(cause.downtime, 3000.0 * exact.availability_change.value);
    }
}

#[test]
fn the_cheapest_levels_are_those_of_a_full_search() {
    let study = PlantStudy::new(3000.0);
    let levels: Vec<[u32; 2]> =
        (1..=3).flat_map(|crews| (0..=8).map(move |stock| [crews, stock])).collect();
    let all = shop(1, 0)
        .compare(
            &levels.iter().map(|&[crews, stock]| shop(crews, stock)).collect::<Vec<_>>(),
            &study,
        )
        .unwrap();

    for target in [0.8, 0.9, 0.93, 0.95, 0.96] {
        let meeting =
            levels.iter().zip(&all).filter(|(_, it)| it.figures.availability.value >= target);
        let least = meeting
            .map(|([crews, stock], _)| 2.5 * f64::from(*crews) + f64::from(*stock))
            .reduce(f64::min);
        assert_eq!(shop(1, 0).cheapest(target, &study).unwrap().standing_cost, least, "{target}");
    }
    assert!(shop(1, 0).cheapest(0.99, &study).is_err());
}

#[test]
fn the_fill_rate_is_the_share_of_simulated_failures_that_find_a_spare() {
    let wearing = life("weibull(shape=3, scale=100)");
    let mut random = Random::new(3);
    let mut failures = Vec::new();
    for _ in 0..4 {
        failures.extend(
            std::iter::successors(Some(0.0), |time| Some(time + wearing.sample(&mut random)))
                .take_while(|&time| time < 4e6),
        );
    }
    failures.sort_by(f64::total_cmp);

    let on_order = SparesDemand::on_order(wearing.clone(), 4, 70.0).unwrap();
    for stock in [2, 3, 4] {
        let served = failures.windows(stock + 1).filter(|run| run[stock] - run[0] >= 70.0).count();
        assert!(
            (on_order.fill_rate(stock as u64) - served as f64 / failures.len() as f64).abs()
                < 0.005
        );
    }

    let poisson =
        SparesDemand::new(&RenewalProcess::new(exponential(100.0)).unwrap(), 4, 70.0).unwrap();
    assert_close(
        SparesDemand::on_order(exponential(100.0), 4, 70.0).unwrap().fill_rate(5),
        poisson.service_level(4),
        1e-9,
    );
}

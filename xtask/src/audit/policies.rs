//! The policies of replacement and maintenance.

use reliability::Result;
use reliability::maint::{
    Ages, BlockBorgesSavits, Component, ImperfectMaintenance, MaintainedUnit, MakisJardine,
    Opportunistic, Periods, WangPham, WangPhamSetting, WorseningPeriods,
};
use reliability::num::Random;
use reliability::prelude::*;

use super::draw::Draw;
use super::evidence::{Evidence, mean_and_error, scan};

/// A policy whose setting is one interval, with a scan of so many points up to the hazard `last`.
fn one_interval(
    policy: &impl Policy<Setting = f64>,
    life: &dyn Life,
    (points, last): (u32, f64),
    draw: &mut Draw,
    evidence: &mut Evidence,
) -> Result<()> {
    evidence.simulates(policy, draw.age("interval", life)?)?;
    evidence.is_unbeaten(policy, |best| scan(life, points, last, best.copied()))
}

pub(super) fn age(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let policy = AgeReplacement::new(&life, draw.costs()?);
    let policy = policy.with_discount_rate(draw.discount_rate(&life));
    one_interval(&policy, &life, (200, 30.0), draw, evidence)
}

pub(super) fn horizon(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let costs = Costs::new(1.0, 3.0)?;
    let discount = draw.discount_rate(&life);
    let interval = draw.age("interval", &life)?;
    let horizon = interval * draw.number("intervals", 0.5, 200.0) * 1.0001;
    let age = if draw.one_in(2) { draw.noted("age", 0.37 * interval) } else { 0.0 };

    let policy = AgeReplacement::new(&life, costs).with_discount_rate(discount);
    let found = evidence.timed(|| policy.removals(interval, horizon, age))?;

    let run = |random: &mut Random| {
        let mut installed = -age;
        let mut reached = life.cumulative_hazard(age);
        let mut cost = 0.0;
        loop {
            let fails = life.inverse_cumulative_hazard(reached + random.exponential());
            installed += fails.min(interval);
            if installed > horizon {
                return cost;
            }
            let each = if fails <= interval { costs.failure() } else { costs.planned() };
            cost += each * (-discount * installed).exp();
            reached = 0.0;
        }
    };
    let value = found.present_value.unwrap_or(found.cost);
    evidence.agrees((value, costs.failure() * found.error), |simulation| {
        let mut random = Random::new(simulation.seed());
        let costs: Vec<f64> = (0..simulation.runs()).map(|_| run(&mut random)).collect();
        let (mean, error) = mean_and_error(&costs);
        // An event too rare to be seen still leaves the doubt of one.
        Ok((mean, error + 1.0 / costs.len() as f64))
    });
    Ok(())
}

fn with_repair(repair: Repair, draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let policy = BlockReplacement::new(&life, draw.costs()?).with_repair(repair);
    one_interval(&policy, &life, (12, 8.0), draw, evidence)
}

pub(super) fn block(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let repair = if draw.one_in(2) { Repair::Minimal } else { Repair::Perfect };
    let policy = BlockReplacement::new(&life, draw.costs()?)
        .with_repair(draw.noted("repair", repair))
        .with_discount_rate(draw.discount_rate(&life));
    one_interval(&policy, &life, (30, 10.0), draw, evidence)
}

pub(super) fn kijima1(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    with_repair(Repair::kijima1(draw.number("q", 0.02, 0.99))?, draw, evidence)
}

pub(super) fn kijima2(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    with_repair(Repair::kijima2(1.0 - draw.number("1 - q", 0.01, 0.9))?, draw, evidence)
}

pub(super) fn kijima2_for_ever(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    /// The independent histories, each of which forgets its start before it is counted.
    const HISTORIES: u64 = 40;

    let life = draw.life()?;
    let q = 1.0 - draw.number("1 - q", 0.05, 0.9);
    let policy = BlockReplacement::new(&life, Costs::new(1.0, 1.0)?);
    let policy = policy.with_repair(Repair::kijima2(q)?);
    let never = evidence.timed(|| policy.run_to_failure())?;

    let mean_gap = 1.0 / never.cost_rate;
    evidence.agrees((mean_gap, mean_gap * never.cost_rate_error / never.cost_rate), |simulation| {
        let mut random = Random::new(simulation.seed());
        let failures = simulation.runs() / 4;
        let mut history = || {
            let mut age = 0.0;
            let mut total = 0.0;
            for failure in 0..2 * failures {
                let level = life.cumulative_hazard(age) + random.exponential();
                let fails = life.inverse_cumulative_hazard(level);
                total += if failure >= failures { fails - age } else { 0.0 };
                age = q * fails;
            }
            total / failures as f64
        };
        Ok(mean_and_error(&(0..HISTORIES).map(|_| history()).collect::<Vec<_>>()))
    });
    Ok(())
}

pub(super) fn brown_proschan(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    with_repair(Repair::brown_proschan(draw.number("p", 0.02, 0.95))?, draw, evidence)
}

pub(super) fn quasi_renewal(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let policy = BlockReplacement::new(&life, draw.costs()?)
        .with_repair(Repair::quasi_renewal(draw.number("alpha", 0.5, 0.99))?)
        .with_max_failures(draw.number("cap", 2.0, 12.0) as u64)
        .with_discount_rate(draw.discount_rate(&life));
    one_interval(&policy, &life, (12, 8.0), draw, evidence)
}

pub(super) fn calendar(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let unit = MaintainedUnit::new(&life, draw.duration("repair time", &life)?);
    let policy = unit.with_planned_time(Fixed::new(0.0)?).calendar_block(draw.costs()?);
    one_interval(&policy, &life, (12, 8.0), draw, evidence)
}

pub(super) fn imperfect(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let policy = ImperfectMaintenance::new(&life, draw.costs()?, draw.number("p", 0.05, 1.0))?;
    one_interval(&policy, &life, (60, 30.0), draw, evidence)
}

pub(super) fn makis_jardine(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let costs = Costs::new(draw.number("replacement cost", 0.5, 50.0), 1.0)?;
    let growth = if draw.one_in(2) { draw.noted("cost growth", 0.5 / life.mean()) } else { 0.0 };
    let policy = MakisJardine::new(&life, costs, draw.number("q", 0.05, 1.0))?
        .with_repair_cost(move |age| 1.0 + growth * age);
    one_interval(&policy, &life, (12, 8.0), draw, evidence)
}

pub(super) fn block_borges_savits(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let scale = life.mean() * draw.number("lives in which repairs cease", 0.3, 10.0);
    let repair = ImperfectRepair::age_dependent(&life, move |age| -(-age / scale).exp_m1())?;
    let policy = BlockBorgesSavits::new(repair, draw.costs()?, 0.2)?;
    one_interval(&policy, &life, (20, 30.0), draw, evidence)
}

pub(super) fn nakagawa(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let worsening = 1.0 + draw.number("worsening - 1", 0.003, 1.0);
    let costs = draw.costs()?;
    let replacement = draw.number("replacement cost", 1.0, 500.0);
    let policy = WorseningPeriods::geometric(&life, worsening, costs, replacement)?;

    evidence.simulates(&policy, Periods::new(draw.age("interval", &life)?, 3))?;
    evidence.is_unbeaten(&policy, |best| {
        let intervals = scan(&life, 100, 100.0, best.map(|best| best.interval));
        let of_count = |count| intervals.iter().map(move |&interval| Periods::new(interval, count));
        (1..=400).flat_map(of_count).collect()
    })
}

pub(super) fn wang_pham(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let alpha = 1.0 - draw.number("1 - alpha", 0.002, 0.3);
    let costs = Costs::new(draw.number("planned cost", 0.1, 300.0), 1.0)?;
    let policy = WangPham::new(&life, costs, alpha, draw.number("p", 0.6, 1.0))?;

    evidence.simulates(&policy, WangPhamSetting::new(0.3 * draw.age("age", &life)?, 2))?;
    evidence.is_unbeaten(&policy, |best| {
        let intervals = scan(&life, 40, 300.0, best.map(|best| best.interval));
        let of_count = |count: u32| {
            let scale = alpha.powf(count.into());
            intervals.iter().map(move |interval| WangPhamSetting::new(scale * interval, count))
        };
        (0..10).chain((10..400).step_by(7)).flat_map(of_count).collect()
    })
}

pub(super) fn pair(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let mut components = Vec::new();
    let mut ages = Vec::new();
    for _ in 0..2 {
        let life = draw.life()?;
        let limit = if draw.one_in(3) { f64::INFINITY } else { draw.age("limit", &life)? };
        let opportunity = if draw.one_in(4) { limit } else { draw.age("opportunity", &life)? };
        ages.push(Ages::new(limit, opportunity.min(limit))?);
        components.push(Component::new(life, Fixed::new(0.0)?).with_costs(draw.costs()?));
    }

    let policy = Opportunistic::new(components)?.with_setup_cost(2.0);
    let found = evidence.timed(|| policy.evaluate(ages.clone()))?;
    let coverage = if policy.is_simulated(&ages) { 4.0 } else { 1.0 };
    evidence.agrees((found.cost_rate, coverage * found.cost_rate_error), |simulation| {
        // Each of this simulator's runs is worth many cycles.
        let fewer = Simulation::new(simulation.runs() / 10).with_seed(simulation.seed());
        let simulated = policy.simulate(ages.clone(), fewer)?;
        Ok((simulated.cost_rate, simulated.cost_rate_error))
    });
    Ok(())
}

pub(super) fn pair_search(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let mut components = Vec::new();
    let mut choices = Vec::new();
    for _ in 0..2 {
        let life = draw.life()?;
        let mut ages = Vec::new();
        for level in [1e-4, 0.02, 0.3, f64::INFINITY] {
            let limit = life.inverse_cumulative_hazard(level);
            ages.push(Ages::new(limit, (0.6 * limit).min(life.median()))?);
        }
        choices.push(ages);
        components.push(Component::new(life, Fixed::new(0.0)?).with_costs(draw.costs()?));
    }

    let policy = Opportunistic::new(components)?.with_setup_cost(2.0);
    let with_first = |&first: &Ages| choices[1].iter().map(move |&second| vec![first, second]);
    evidence.is_unbeaten(&policy, |_| choices[0].iter().flat_map(with_first).collect())
}

//! Inspection, warranties, burn-in, and replacement by usage.

use reliability::Result;
use reliability::dist::AnyWear;
use reliability::maint::{BivariateAgeReplacement, BurnIn, BurnInGoal, Market, UsageLimits};
use reliability::prelude::*;

use super::draw::Draw;
use super::evidence::{Evidence, scan};

const FAILURE_LEVEL: f64 = 100.0;

/// The wear has a mean of 100 at the mean life, and this coefficient of variation.
fn inspection(
    wear: fn(f64, f64) -> Result<AnyWear>,
    draw: &mut Draw,
    evidence: &mut Evidence,
) -> Result<()> {
    let life = draw.number("life", 10.0, 10_000.0);
    let wear = wear(life, draw.number("variation", 0.03, 1.0))?;
    let costs = Costs::new(1.0, draw.number("failure cost", 1.0, 1000.0))?;
    let inspection = draw.number("inspection cost", 0.003, 1.0);
    let downtime = draw.number("downtime cost", 3.0 / life, 3000.0 / life);
    let policy =
        Inspection::of_wear(draw.noted("wear", wear), FAILURE_LEVEL, costs, inspection, downtime)?;

    let wait = life * draw.number("wait in lives", 0.02, 1.0);
    let extra = if draw.one_in(2) { draw.noted("extra", wait) } else { 0.0 };
    let schedule = Schedule::linear(wait, extra, 0.7 * FAILURE_LEVEL)?;
    let rule = InspectionRule::new(draw.number("level", 30.0, FAILURE_LEVEL), schedule);
    // A failure that is too rare to be seen must not weigh in the cost.
    let cheap = Inspection::of_wear(wear, FAILURE_LEVEL, Costs::new(1.0, 3.0)?, 0.1, 3.0 / life)?;
    evidence.simulates(&cheap, rule)?;

    evidence.is_unbeaten(&policy, |_| {
        let waits =
            (0..12).filter_map(|step| Schedule::periodic(1.5 * life * 0.7_f64.powi(step)).ok());
        let levels = [0.0, 25.0, 45.0, 60.0, 75.0, 88.0];
        waits.flat_map(|waits| levels.map(|level| InspectionRule::new(level, waits))).collect()
    })
}

pub(super) fn gamma_inspection(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let wear = |life: f64, variation: f64| {
        let shape = variation.powi(-2);
        Ok(GammaProcess::new(shape / life, shape / FAILURE_LEVEL)?.into())
    };
    inspection(wear, draw, evidence)
}

pub(super) fn wiener_inspection(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let wear = |life: f64, variation: f64| {
        let sigma = variation * FAILURE_LEVEL / life.sqrt();
        Ok(WienerProcess::new(FAILURE_LEVEL / life, sigma)?.into())
    };
    inspection(wear, draw, evidence)
}

pub(super) fn warranty(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let terms = draw.choose("terms", &["renewing", "pro-rata", "fixed", "fixed, minimal"]);
    let warranty = match terms {
        "renewing" => Warranty::renewing(&life),
        "pro-rata" => Warranty::pro_rata_with_exponent(&life, draw.number("exponent", 0.3, 3.0))?,
        "fixed" => Warranty::fixed(&life),
        _ => Warranty::fixed_with_repair(&life, Repair::Minimal),
    };
    let warranty = warranty.with_discount_rate(draw.discount_rate(&life))?;

    let period = draw.age("period", &life)?;
    let found = evidence.timed(|| warranty.liability(period))?;
    evidence.agrees((found.value, found.error), |runs| {
        warranty.simulate(period, runs).map(|simulated| (simulated.value, simulated.error))
    });

    // A claim is dear enough that no profit grows without end.
    let claim_cost = draw.number("claim cost", 3.0, 100.0);
    let market =
        Market::sales(0.3, claim_cost, 0.0, 1.0, draw.number("demand exponent", 0.1, 0.9))?;
    let best = evidence.timed(|| warranty.optimize(market))?;
    let periods = scan(&life, 30, 3.0, Some(best.period));
    evidence.is_least(-best.profit, &periods, &|period| Ok(-warranty.profit(period, market)?));
    Ok(())
}

pub(super) fn burn_in(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let mission = draw.age("mission", &life)?;
    let time_cost = draw.number("cost of a life", 0.1, 100.0) / life.mean();
    let failure_cost = draw.number("failure cost", 1.0, 1000.0);
    let burn_in = BurnIn::new(&life, mission)?.with_costs(time_cost, 1.0, failure_cost)?;

    let duration = 0.5 * draw.age("twice the duration", &life)?;
    let cost = evidence.timed(|| burn_in.evaluate(duration))?.cost;
    evidence.agrees((cost, 1e-9 * cost), |runs| {
        let simulated = burn_in.simulate(duration, runs)?;
        // An outcome too rare to be seen still leaves the doubt of one.
        Ok((simulated.value, simulated.error + failure_cost / runs.runs() as f64))
    });

    let best = evidence.timed(|| burn_in.optimize(BurnInGoal::Cost))?;
    let durations = scan(&life, 200, 11.0, Some(best.duration));
    evidence.is_least(best.cost, &durations, &|duration| Ok(burn_in.evaluate(duration)?.cost));
    Ok(())
}

pub(super) fn age_and_usage(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.bivariate()?;
    let [by_age, by_usage] = [life.age(), life.usage()];
    let costs = draw.costs()?;
    let policy = BivariateAgeReplacement::new(&life, costs)?;

    let limits =
        UsageLimits::new(draw.age("age", &*by_age)?.abs(), draw.age("usage", &*by_usage)?.abs());
    evidence.simulates(&policy, limits)?;
    evidence.is_unbeaten(&policy, |_| {
        let limits = |life: &dyn Life| {
            [1e-7, 1e-4, 0.01, 0.1, 0.5, f64::INFINITY]
                .map(|level| life.inverse_cumulative_hazard(level))
        };
        let usages = limits(&*by_usage);
        let of_age = |age| usages.map(|usage| UsageLimits::new(age, usage));
        limits(&*by_age).into_iter().flat_map(of_age).collect()
    })
}

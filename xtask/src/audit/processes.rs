//! Counts of failures, and availability.

use reliability::Result;
use reliability::maint::{MaintainedUnit, SystemAvailability};
use reliability::prelude::*;
use reliability::renewal::{
    AverageAvailability, BivariateRenewal, CountDistribution, FailureMeasure, ScheduledReplacement,
    Timing,
};

use super::draw::Draw;
use super::evidence::{Evidence, Value, share};

/// A process under any repair, with the first two `q` its own at times.
fn process<'a>(life: &'a AnyLife, draw: &mut Draw) -> Result<RepairProcess<'a>> {
    let repair = draw.repair()?;
    let process = RepairProcess::new(life, repair)?;
    match repair {
        Repair::QuasiRenewal { .. } => process.with_max_failures(draw.noted("cap", 12)),
        Repair::Kijima1 { .. } | Repair::Kijima2 { .. } if draw.one_in(4) => {
            let first_q = [(); 2].map(|()| draw.number("first q", 0.05, 1.0));
            process.with_first_q(&first_q)
        }
        _ => Ok(process),
    }
}

/// A time by which minimal repair gives from 0.05 to 8 failures.
fn time(life: &dyn Life, draw: &mut Draw) -> f64 {
    let level = draw.number("cumulative hazard", 0.05, 8.0);
    draw.noted("time", life.inverse_cumulative_hazard(level))
}

pub(super) fn expected_failures(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let process = process(&life, draw)?;
    let time = time(&life, draw);

    let found = evidence.timed(|| process.at(&[time]))?[0];
    evidence.agrees((found.expected_failures, found.error), |simulation| {
        let simulated = process.simulate(&[time], simulation)?[0];
        Ok((simulated.mean, simulated.se))
    });
    Ok(())
}

/// Holds a count's chance of passing its median to a simulation.
fn passes_median(
    found: &CountDistribution,
    simulate: &dyn Fn(Simulation) -> Result<CountDistribution>,
    evidence: &mut Evidence,
) -> Result<()> {
    let count = found.quantile(0.5)? + 1;
    evidence.agrees((found.at_least(count), stated(found.error(), found.is_simulated())), |runs| {
        Ok(share(simulate(runs)?.at_least(count), runs))
    });
    Ok(())
}

/// Three standard errors are passed by chance once in 400 draws, so a simulation is allowed more.
fn stated(error: f64, is_simulated: bool) -> f64 {
    if is_simulated { 1.5 * error } else { error }
}

pub(super) fn counts(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let process = process(&life, draw)?;
    let to = time(&life, draw);
    let from = if draw.one_in(4) { draw.noted("from", 0.6 * to) } else { 0.0 };

    let found = evidence.timed(|| process.count_distribution(from, to))?;
    passes_median(&found, &|runs| process.simulate_counts(from, to, runs), evidence)
}

pub(super) fn nth_failure(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let process = process(&life, draw)?;
    let number = draw.number("failure", 2.0, 9.0) as u64;
    let age = draw.age("value", &life)?;
    let values = [0.3 * age, age, 2.1 * age];

    for measure in [FailureMeasure::Time, FailureMeasure::Gap, FailureMeasure::VirtualAge] {
        let found = evidence.timed(|| process.distribution(measure, number, &values))?;
        let doubt = |index: usize| (found.at_most[index].value - 0.5).abs();
        let index = (0..values.len()).min_by(|&i, &j| doubt(i).total_cmp(&doubt(j))).unwrap_or(0);

        let chance = found.at_most[index];
        evidence.agrees((chance.value, stated(chance.error, found.is_simulated)), |runs| {
            let simulated = process.simulate_distribution(measure, number, &values, runs)?;
            Ok(share(simulated.at_most[index].value, runs))
        });
    }
    Ok(())
}

pub(super) fn scheduled_counts(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let interval = draw.age("interval", &life)?;
    let horizon = interval * draw.number("intervals", 0.5, 40.0);

    for timing in [Timing::Age, Timing::Block] {
        let plan = ScheduledReplacement::new(&life, timing, interval)?;
        let failures = evidence.timed(|| plan.failures(horizon))?;
        let removals = evidence.timed(|| plan.removals(horizon))?;
        passes_median(&failures, &|runs| plan.simulate_failures(horizon, runs), evidence)?;
        passes_median(&removals, &|runs| plan.simulate_removals(horizon, runs), evidence)?;
    }
    Ok(())
}

/// The multiple of a standard error that chance may reach.
fn coverage(is_simulated: bool) -> f64 {
    if is_simulated { 4.5 } else { 1.0 }
}

fn down(average: AverageAvailability) -> Value {
    (average.unavailability, coverage(average.is_simulated) * average.error)
}

/// A stop that is too rare to be seen still leaves the doubt of one.
fn simulated_down(average: AverageAvailability, runs: Simulation) -> Value {
    (average.unavailability, average.error + 0.5 / runs.runs() as f64)
}

pub(super) fn availability(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.life()?;
    let repair = draw.duration("repair time", &life)?;
    let to = life.mean() * draw.number("lives", 0.3, 10.0);
    let from = 0.4 * to;

    if draw.one_in(3) {
        let unit = Availability::new(&life, &repair)?;
        let curve = evidence.timed(|| unit.solve(to))?;
        evidence.agrees((curve.availability(to), curve.error(to)), |runs| {
            Ok(share(unit.simulate(&[to], runs)?[0].mean, runs))
        });
        let average = evidence.timed(|| unit.average(from, to))?;
        evidence.agrees(down(average), |runs| {
            Ok(simulated_down(unit.simulate_average(from, to, runs)?, runs))
        });
        return Ok(());
    }

    let planned = draw.duration("planned time", &life)?;
    let unit = MaintainedUnit::new(&life, &repair).with_planned_time(planned);
    let schedule = match draw.one_in(2) {
        true => unit.under_age(draw.age("age", &life)?)?,
        false => unit.under_block(draw.age("block", &life)?)?,
    };
    let point = evidence.timed(|| schedule.at(&[to]))?[0];
    evidence.agrees((point.availability, coverage(point.is_simulated) * point.error), |runs| {
        Ok(share(schedule.simulate(&[to], runs)?[0].availability, runs))
    });
    let average = evidence.timed(|| schedule.average(from, to))?;
    evidence.agrees(down(average), |runs| {
        Ok(simulated_down(schedule.simulate_average(from, to, runs)?, runs))
    });
    Ok(())
}

pub(super) fn system_availability(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let structure = System::new("series(a, parallel(b, c))".parse::<Block>()?)?;
    let mut units = Vec::new();
    let mut shortest = f64::INFINITY;
    for _ in 0..3 {
        let life = draw.life()?;
        let repair = draw.duration("repair time", &life)?;
        shortest = shortest.min(life.mean());
        units.push((life, repair));
    }
    let to = shortest * draw.number("shortest lives", 1.0, 20.0);

    let system = SystemAvailability::new(&structure, units)?;
    let average = evidence.timed(|| system.average(0.3 * to, to))?;
    evidence.agrees(down(average), |runs| {
        Ok(simulated_down(system.simulate_average(0.3 * to, to, runs)?, runs))
    });
    Ok(())
}

pub(super) fn bivariate(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    let life = draw.bivariate()?;
    let age = life.age().mean() * draw.number("ages", 0.3, 5.0);
    let usage = life.usage().mean() * draw.number("usages", 0.3, 5.0);

    let process = BivariateRenewal::new(&life)?;
    let found = evidence.timed(|| process.expected_failures(age, usage))?;
    evidence.agrees((found.value, found.error), |runs| {
        let simulated = process.simulate(age, usage, runs)?;
        Ok((simulated.mean, simulated.se + 1.0 / runs.runs() as f64))
    });
    Ok(())
}

pub(super) fn markov(draw: &mut Draw, evidence: &mut Evidence) -> Result<()> {
    /// The relative error that the chain's documentation states.
    const STATED: f64 = 1e-7;

    let life = draw.life()?;
    let time = draw.age("time", &life)?;
    let model = MarkovModel::builder().varying("up", "down", life.clone())?.build("up", &["up"])?;

    let down = evidence.timed(|| model.at(&[time]))?[0].unavailability;
    evidence.agrees((down, STATED * down), |_| Ok((life.cdf(time), 0.0)));
    Ok(())
}

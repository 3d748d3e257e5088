//! The system's chance of working: fixed, over time, by state, or within bounds.

use reliability::Result;
use reliability::dist::Life;
use reliability::structure::{Bracket, Chance, SystemModel};
use serde_json::{Value, json};

use super::Study;
use crate::output::Output;
use crate::text::{Table, number, probability};

pub(super) fn cells(chance: Chance) -> [String; 2] {
    [chance.reliability(), chance.unreliability()].map(probability)
}

fn set_chance(chance: Chance, out: &mut Output) {
    out.set("reliability", chance.reliability());
    out.set("unreliability", chance.unreliability());
}

pub(super) fn report(study: &Study, times: &[f64], out: &mut Output) -> Result<()> {
    let Study { model, system, .. } = study;
    let life = system.life(model.lives()).ok();
    let mut table = Table::default();
    if !model.has_lives() {
        let chance = system.evaluate(&study.chances()?)?;
        let [reliability, unreliability] = cells(chance);
        table.row(["reliability", &reliability]).row(["unreliability", &unreliability]);
        set_chance(chance, out);
    } else if let Some(life) = &life {
        let (mean, median) = (life.mean(), life.median());
        table.value("mean life", mean).value("median life", median);
        out.set("mean_life", mean);
        out.set("median_life", median);
        out.set("time", study.time);
    } else {
        study.chances()?;
    }
    out.table(&table);

    let mut table = Table::new(["time", "reliability", "unreliability", "hazard"]);
    let mut rows = Vec::new();
    for &time in times {
        let chance = system.evaluate(&model.chances(Some(time))?)?;
        let hazard = life.as_ref().map_or(f64::NAN, |life| life.hazard(time));
        table.row([number(time)].into_iter().chain(cells(chance)).chain([number(hazard)]));
        rows.push(json!({
            "time": time,
            "reliability": chance.reliability(),
            "unreliability": chance.unreliability(),
            "hazard": hazard,
        }));
        if times.len() == 1 {
            set_chance(chance, out);
        }
    }
    out.set("at", rows);
    out.table(&table);
    states(study, out)
}

fn states(study: &Study, out: &mut Output) -> Result<()> {
    let Some(components) = study.model.states(study.time)? else { return Ok(()) };
    let states = study.system.multistate(&components)?;
    let mut table = Table::new([&format!("state{}", study.when()), "probability", "or better"]);
    for (state, &chance) in states.probabilities().iter().enumerate() {
        let or_better = states.at_least(state).reliability();
        table.row([state.to_string(), probability(chance), probability(or_better)]);
    }
    out.table(&table);
    out.set("states", states.probabilities());
    out.set("mean_state", states.mean());
    Ok(())
}

fn bracket_json(bracket: Bracket) -> [Value; 2] {
    let (lower, upper) = (bracket.lower, bracket.upper);
    [
        json!({ "lower": lower.reliability(), "upper": upper.reliability() }),
        json!({ "lower": upper.unreliability(), "upper": lower.unreliability() }),
    ]
}

pub(super) fn enclose(
    model: &SystemModel,
    times: &[f64],
    max_nodes: usize,
    out: &mut Output,
) -> Result<()> {
    let count = model.components().len();
    out.line(format!("System of {count} independent components, with guaranteed bounds"));
    out.set("components", count);
    out.set("exact", false);
    out.set("reliability", Value::Null);
    out.set("unreliability", Value::Null);
    let times =
        if times.is_empty() { vec![None] } else { times.iter().copied().map(Some).collect() };
    let mut table = Table::new(["", "at least", "at most"]);
    let mut rows = Vec::new();
    for &time in &times {
        let bracket = model.structure().enclose(&model.chances(time)?, max_nodes)?;
        let when = time.map(|time| format!(" at {}", number(time))).unwrap_or_default();
        let ([worst, most], [best, least]) = (cells(bracket.lower), cells(bracket.upper));
        table.row([format!("reliability{when}"), worst, best]);
        table.row([format!("unreliability{when}"), least, most]);
        let [reliability, unreliability] = bracket_json(bracket);
        if times.len() == 1 {
            out.set("reliability_bounds", &reliability);
            out.set("unreliability_bounds", &unreliability);
        }
        rows.extend(time.map(|time| {
            json!({ "time": time, "reliability_bounds": reliability, "unreliability_bounds": unreliability })
        }));
    }
    out.set("at", rows);
    out.table(&table);
    Ok(())
}

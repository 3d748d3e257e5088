//! Cut sets and path sets, and what else follows from the structure.

use reliability::Result;
use reliability::structure::{MinimalSets, ModuleKind};
use serde_json::{Value, json};

use super::probability::cells;
use super::{Study, some_of};
use crate::output::Output;
use crate::text::{Table, probability};

pub(super) fn cuts(study: &Study, list: usize, out: &mut Output) -> Result<()> {
    minimal_sets("cut", study.system.cut_sets(), study, list, out)
}

pub(super) fn paths(study: &Study, list: usize, out: &mut Output) -> Result<()> {
    minimal_sets("path", study.system.path_sets(), study, list, out)
}

fn minimal_sets(
    kind: &str,
    sets: Result<MinimalSets>,
    study: &Study,
    list: usize,
    out: &mut Output,
) -> Result<()> {
    let (count_key, list_key) = (format!("{kind}_set_count"), format!("{kind}_sets"));
    let sets = sets.inspect_err(|_| {
        out.set(&count_key, Value::Null);
        out.set(&list_key, Value::Null);
    })?;
    let count = sets.count();
    out.line("");
    out.line(format!("Minimal {kind} sets: {count}"));
    out.set_integer(&count_key, count);
    let mut table = Table::new([&format!("the likeliest{}", study.when()), "probability"]);
    let mut rows = Vec::new();
    for set in sets.likeliest(&study.chances()?)?.take(list) {
        let names: Vec<&String> =
            set.members.iter().map(|&m| &study.system.components()[m]).collect();
        table.row([some_of(&names), probability(set.probability)]);
        rows.push(json!({ "components": names, "probability": set.probability }));
    }
    out.table(&table);
    out.set(&list_key, rows);
    Ok(())
}

pub(super) fn bounds(study: &Study, out: &mut Output) -> Result<()> {
    out.set("bounds", Value::Null);
    let bounds = study.system.bounds(&study.chances()?)?;
    let pairs = [
        ("series and parallel", ("series", bounds.series), ("parallel", bounds.parallel)),
        ("cuts and paths", ("cut_lower", bounds.cut_lower), ("path_upper", bounds.path_upper)),
        (
            "minimax",
            ("minimax_lower", bounds.minimax_lower),
            ("minimax_upper", bounds.minimax_upper),
        ),
        ("tightest of those", ("lower", bounds.tightest.lower), ("upper", bounds.tightest.upper)),
        (
            "modular",
            ("modular_lower", bounds.modular.lower),
            ("modular_upper", bounds.modular.upper),
        ),
    ];
    let mut table =
        Table::new([&format!("bounds on reliability{}", study.when()), "lower", "upper"]);
    for (name, lower, upper) in pairs {
        table.row([name, &cells(lower.1)[0], &cells(upper.1)[0]]);
    }
    out.table(&table);
    let all = || pairs.iter().flat_map(|pair| [pair.1, pair.2]);
    out.nest("bounds", |out| {
        all().for_each(|(key, bound)| out.set(key, bound.reliability()));
        out.nest("complements", |out| all().for_each(|(key, b)| out.set(key, b.unreliability())));
    });
    Ok(())
}

pub(super) fn modules(study: &Study, out: &mut Output) -> Result<()> {
    let modules = study.system.modules();
    out.line("");
    out.line("Modules, with the whole system last:");
    for (index, module) in modules.iter().enumerate() {
        let kind = match module.kind {
            ModuleKind::Series => "series",
            ModuleKind::Parallel => "parallel",
            _ => "general",
        };
        let inner = module.modules.iter().map(|inner| format!("#{inner}"));
        let parts: Vec<String> = inner.chain(module.components.iter().cloned()).collect();
        out.line(format!("  #{index} = {kind}({})", some_of(&parts)));
    }
    out.set("modules", modules);
    Ok(())
}

pub(super) fn signature(study: &Study, out: &mut Output) -> Result<()> {
    out.set("signature", Value::Null);
    if study.model.has_common_causes() {
        return Err(reliability::Error::no_answer(
            "a signature needs like components that fail one by one, which a common cause rules out",
        ));
    }
    let signature = study.system.signature()?;
    let mut table = Table::new(["the system fails at failure", "probability"]);
    for (failure, &chance) in (1..).zip(&signature).filter(|(_, chance)| **chance > 0.0) {
        table.row([format!("{failure}"), probability(chance)]);
    }
    out.table(&table);
    out.set("signature", signature);
    Ok(())
}

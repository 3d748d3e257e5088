//! The importance of the components, as a table and as a chart.

use reliability::Result;
use reliability::plot::{importance_chart, system_chart};
use reliability::structure::Importance;

use super::{Study, or_warn};
use crate::output::Output;
use crate::text::{Table, number};

/// The summary shows this many components. The JSON has them all.
const SHOWN: usize = 25;

/// One measure: its key, its heading, and its values if it has any.
type Column = (&'static str, &'static str, Option<Vec<f64>>);

fn columns(study: &Study, out: &mut Output) -> Result<Vec<Column>> {
    let (system, chances) = (&study.system, study.chances()?);
    let importance = system.importance(&chances)?;
    let of = |measure: fn(&Importance) -> f64| Some(importance.iter().map(measure).collect());
    let (mut fussell_vesely, mut causes) = (None, None);
    if system.coherence().monotone {
        fussell_vesely = or_warn(system.cut_sets().and_then(|c| c.fussell_vesely(&chances)), out)?;
        if study.model.has_lives() {
            causes = or_warn(system.life(study.model.lives()).and_then(|life| life.causes()), out)?;
        }
    }
    Ok(vec![
        ("birnbaum", "Birnbaum", of(|i| i.birnbaum)),
        ("structural", "structural", of(|i| i.structural)),
        ("criticality", "criticality", of(|i| i.criticality)),
        ("fussell_vesely", "Fussell-Vesely", fussell_vesely),
        ("risk_achievement", "RAW", of(|i| i.risk_achievement)),
        ("risk_reduction", "RRW", of(|i| i.risk_reduction)),
        ("cause", "cause", causes),
    ])
}

pub(super) fn report(study: &Study, out: &mut Output) -> Result<()> {
    let (names, columns) = (study.system.components(), columns(study, out)?);
    out.nest("importance", |out| {
        for (component, name) in names.iter().enumerate() {
            out.nest(name, |out| {
                for (key, _, values) in &columns {
                    out.set(key, values.as_ref().map(|values| values[component]));
                }
            });
        }
    });
    let (headings, values): (Vec<&str>, Vec<Vec<f64>>) =
        columns.into_iter().filter_map(|(_, heading, values)| Some((heading, values?))).unzip();
    // In single precision, so that rounding does not shuffle components that are alike.
    let birnbaum = |component: usize| values[0][component] as f32;
    let mut ranking: Vec<usize> = (0..names.len()).collect();
    ranking.sort_by(|&a, &b| birnbaum(b).total_cmp(&birnbaum(a)));
    let title = format!("importance{}", study.when());
    let mut table = Table::new([title.as_str()].into_iter().chain(headings));
    for &component in ranking.iter().take(SHOWN) {
        let cells = values.iter().map(|values| number(values[component]));
        table.row([names[component].clone()].into_iter().chain(cells));
    }
    out.table(&table);
    if names.len() > SHOWN {
        out.line(format!("  and {} more, which --json lists", names.len() - SHOWN));
    }
    Ok(())
}

pub(super) fn chart(study: &Study, of_importance: bool) -> Result<String> {
    let Study { model, system, .. } = study;
    if model.has_lives() && !of_importance {
        return Ok(system_chart(&system.life(model.lives())?).to_svg());
    }
    let names = system.components().iter().map(String::as_str);
    let measure = format!("Birnbaum importance{}", study.when());
    Ok(importance_chart(&measure, names.zip(system.birnbaum(&study.chances()?)?)).to_svg())
}

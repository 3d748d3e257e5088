//! How much each component matters.

use rel_num::sort;
use rel_study_derive::answer;

use super::Subject;
use crate::document::row;
use crate::session::Session;
use crate::{ByName, Cell, Grid, Result};

/// The components that a reader is shown.
const SHOWN: usize = 25;

/// The measures of one component's importance.
#[answer]
pub struct ComponentImportance {
    /// The chance that the system works if and only if it does.
    pub birnbaum: f64,
    /// The same with every reliability at one half.
    pub structural: f64,
    /// The chance that it has failed and is critical, if the system has failed.
    pub criticality: f64,
    /// The chance that a cut set with it has failed, if the system has.
    pub fussell_vesely: Option<f64>,
    /// The factor by which the system's unreliability rises if it has failed.
    pub risk_achievement: f64,
    /// The factor by which that falls if it cannot fail.
    pub risk_reduction: f64,
    /// The chance that its failure is the one that ends the system's life.
    pub cause: Option<f64>,
}

pub(super) fn measure(
    subject: &Subject,
    session: &mut Session,
) -> Result<ByName<ComponentImportance>> {
    let Subject { model, system, .. } = subject;
    let chances = subject.chances()?;

    let mut fussell_vesely = None;
    let mut causes = None;
    if system.coherence().monotone {
        let found = system.cut_sets().and_then(|cuts| cuts.fussell_vesely(&chances));
        fussell_vesely = session.or_warn(found)?;
        if model.has_lives() {
            causes = session.or_warn(system.life(model.lives()).and_then(|life| life.causes()))?;
        }
    }

    quick(subject, fussell_vesely, causes)
}

/// The measures that one pass over the diagram gives, beside those that were found apart.
pub(super) fn quick(
    subject: &Subject,
    fussell_vesely: Option<Vec<f64>>,
    causes: Option<Vec<f64>>,
) -> Result<ByName<ComponentImportance>> {
    let system = &subject.system;
    let measures = system.importance(&subject.chances()?)?;
    let components = measures.iter().enumerate().map(|(index, measure)| ComponentImportance {
        birnbaum: measure.birnbaum,
        structural: measure.structural,
        criticality: measure.criticality,
        fussell_vesely: fussell_vesely.as_ref().map(|values| values[index]),
        risk_achievement: measure.risk_achievement,
        risk_reduction: measure.risk_reduction,
        cause: causes.as_ref().map(|values| values[index]),
    });
    Ok(system.components().iter().zip(components).collect())
}

pub(super) fn grid(measures: &ByName<ComponentImportance>, subject: &Subject) -> Grid {
    let mut ranked: Vec<_> = measures.iter().collect();
    // In single precision, so that rounding does not shuffle components that are alike.
    sort::by(&mut ranked, |(_, a), (_, b)| (b.birnbaum as f32).total_cmp(&(a.birnbaum as f32)));

    let caption = format!("importance{}", subject.when());
    let header = [&caption, "Birnbaum", "structural", "criticality", "RAW", "RRW"];
    let mut grid = Grid::new("importance", &header).first(SHOWN);
    if let Some((_, first)) = ranked.first() {
        for (name, value) in [("Fussell-Vesely", first.fussell_vesely), ("cause", first.cause)] {
            if value.is_some() {
                grid.column(name.to_owned());
            }
        }
    }

    let has_labels = ranked.iter().any(|(name, _)| subject.risk.label(name).is_some());
    if has_labels {
        grid.column("label".to_owned());
    }

    for (name, of) in ranked {
        let mut cells = row![name, of.birnbaum, of.structural, of.criticality];
        cells.extend(row![of.risk_achievement, of.risk_reduction]);
        cells.extend([of.fussell_vesely, of.cause].into_iter().flatten().map(Cell::from));
        cells.extend(has_labels.then(|| subject.risk.label(name).unwrap_or_default().into()));
        grid.push(cells);
    }
    grid
}

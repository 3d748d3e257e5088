//! Phased missions.

use rel_plot::{Axis, Chart};
use rel_structure::{Outcome, RiskModel};
use rel_study_derive::answer;

use crate::document::row;
use crate::session::Session;
use crate::{Bounds, Cell, Document, Drawing, Grid, Result, Warning, codes};

/// A mission that must come through each of its phases. A probability is `None` if the model is too
/// large to solve exactly.
#[answer]
pub struct PhasedMission {
    /// The chance that it comes through them all.
    pub reliability: Option<f64>,
    /// The chance that it does not.
    pub unreliability: Option<f64>,
    /// Guaranteed bounds on that, if it is not known.
    #[optional]
    pub unreliability_bounds: Option<Bounds>,
    /// The phases in order.
    pub phases: Vec<PhaseOfMission>,
}

/// One phase of a mission.
#[answer]
pub struct PhaseOfMission {
    /// Its name.
    pub name: String,
    /// The time at which it ends.
    pub end: f64,
    /// The chance that the mission reaches it and fails in it.
    pub failure: Option<f64>,
    /// The chance that the mission has failed by its end.
    pub unreliability: Option<f64>,
}

impl PhasedMission {
    pub(super) fn of(model: &RiskModel, max_nodes: usize, session: &mut Session) -> Result<Self> {
        let mission = model.mission(max_nodes)?;
        let mut failed = Bounds { lower: 0.0, upper: 0.0 };
        let mut phases = Vec::new();
        for phase in mission.phases {
            let Outcome { lower, upper, .. } = phase.failure;
            failed = Bounds {
                lower: (failed.lower + lower).min(1.0),
                upper: (failed.upper + upper).min(1.0),
            };
            let unreliability = (failed.lower == failed.upper).then_some(failed.lower);
            phases.push(PhaseOfMission {
                end: phase.end,
                failure: phase.failure.exact(),
                unreliability,
                name: phase.failure.name,
            });
        }

        let unreliability = phases.last().and_then(|phase| phase.unreliability);
        if unreliability.is_none() {
            let text = "the mission is too large to solve within the limit on nodes, and has \
                        guaranteed bounds";
            session.warn([Warning::new(codes::ONLY_BOUNDS, text)]);
        }
        Ok(Self {
            reliability: mission.success.exact(),
            unreliability,
            unreliability_bounds: unreliability.is_none().then_some(failed),
            phases,
        })
    }

    pub(super) fn present(&self, components: usize, document: &mut Document) {
        document.say(format!(
            "Mission of {} phases over {components} components, which are not repaired.",
            self.phases.len()
        ));

        let mut whole = Grid::values("system", "");
        let bounds = self.unreliability_bounds.as_ref();
        let values = [
            ("reliability", self.reliability),
            ("unreliability", self.unreliability),
            ("unreliability, at least", bounds.map(|bounds| bounds.lower)),
            ("unreliability, at most", bounds.map(|bounds| bounds.upper)),
        ];
        for (name, value) in values {
            value.into_iter().for_each(|value| whole.probability(name, value));
        }
        document.table(whole);

        let mut grid =
            Grid::new("phases", &["phase", "ends at", "fails in it", "has failed by its end"]);
        for phase in &self.phases {
            let [within, so_far] = [phase.failure, phase.unreliability]
                .map(|value| Cell::Probability(value.unwrap_or(f64::NAN)));
            grid.push(row![phase.name.as_str(), phase.end, within, so_far]);
        }
        document.table(grid);

        let bars =
            self.phases.iter().filter_map(|phase| Some((phase.name.as_str(), phase.failure?)));
        let chart =
            Chart::bars("Where the mission fails", bars).with_x_axis(Axis::linear("Probability"));
        document.draw(&Drawing::ready(chart));
    }
}

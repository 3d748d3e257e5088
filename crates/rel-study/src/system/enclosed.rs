//! What can still be said of a system that is too large to solve.

use rel_plot::{Axis, Chart};
use rel_stats::Estimate;
use rel_structure::{Bracket, TopEvent};
use rel_study_derive::answer;

use super::SystemRequest;
use crate::document::row;
use crate::session::{Session, as_warning};
use crate::words::number;
use crate::{Bounds, Cell, Document, Drawing, Error, Grid, Result, codes};

/// Guaranteed bounds on a system.
#[answer]
pub struct EnclosedSystem {
    /// Not known.
    pub reliability: Option<f64>,
    /// Not known.
    pub unreliability: Option<f64>,
    /// The bounds, unless several times were asked for.
    #[serde(flatten)]
    pub bounds: Option<Enclosure>,
    /// The bounds at the times that were asked for.
    pub at: Vec<EnclosedAtTime>,
}

/// Bounds that are sure to hold the exact chances.
#[answer]
pub struct Enclosure {
    /// On the chance of working.
    pub reliability_bounds: Bounds,
    /// On the chance of having failed.
    pub unreliability_bounds: Bounds,
}

/// Guaranteed bounds at one time.
#[answer]
pub struct EnclosedAtTime {
    /// The time.
    pub time: f64,
    /// The bounds.
    #[serde(flatten)]
    pub bounds: Enclosure,
}

impl From<Bracket> for Enclosure {
    fn from(Bracket { lower, upper, .. }: Bracket) -> Self {
        Self {
            reliability_bounds: Bounds { lower: lower.reliability(), upper: upper.reliability() },
            unreliability_bounds: Bounds {
                lower: upper.unreliability(),
                upper: lower.unreliability(),
            },
        }
    }
}

impl SystemRequest {
    pub(super) fn enclosed(
        &self,
        top: &TopEvent,
        max_nodes: usize,
        refusal: &Error,
        session: &mut Session,
    ) -> Result<EnclosedSystem> {
        let enclose = |time: Option<f64>| -> Result<Enclosure> {
            Ok(top.structure().enclose(&top.chances(time)?, max_nodes)?.into())
        };

        let mut at = Vec::new();
        for &time in &self.at {
            at.push(EnclosedAtTime { time, bounds: enclose(Some(time))? });
        }
        let bounds = match &at[..] {
            [] => Some(enclose(None)?),
            [only] => Some(only.bounds.clone()),
            _ => None,
        };

        let opening = "only bounds are given, and nothing else that was asked for: ";
        session.warn([as_warning(codes::ONLY_BOUNDS, opening, refusal)]);
        Ok(EnclosedSystem { reliability: None, unreliability: None, bounds, at })
    }
}

impl EnclosedSystem {
    pub(super) fn present(&self, components: usize, document: &mut Document) {
        let timed = self.at.iter().map(|at| (format!(" at {}", number(at.time)), &at.bounds));
        let timeless = self.bounds.iter().filter(|_| self.at.is_empty());

        let mut grid = Grid::new("bounds", &["", "at least", "at most"]);
        let mut add = |name: &str, range: &Bounds| {
            grid.push(row![name, Cell::Probability(range.lower), Cell::Probability(range.upper)])
        };
        let mut ranges = Vec::new();
        for (when, bounds) in timed.chain(timeless.map(|bounds| (String::new(), bounds))) {
            let failed = &bounds.unreliability_bounds;
            let name = format!("unreliability{when}");
            add(&format!("reliability{when}"), &bounds.reliability_bounds);
            add(&name, failed);
            ranges.push((name, Estimate::new(f64::NAN, None, (failed.lower, failed.upper))));
        }

        let chart = Chart::intervals("Guaranteed bounds", ranges)
            .with_x_axis(Axis::linear("Chance of having failed").with_min(0.0));
        document
            .say(format!("System of {components} independent components, with guaranteed bounds."));
        document.table(grid);
        document.draw(&Drawing::ready(chart));
    }
}

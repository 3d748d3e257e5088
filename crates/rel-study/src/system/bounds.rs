//! The classical bounds on a system's reliability.

use rel_structure::{Chance, ReliabilityBounds};
use rel_study_derive::answer;

use super::Subject;
use crate::document::row;
use crate::{Cell, Grid, Result};

/// The classical bounds on a system's reliability.
#[answer]
pub struct SystemBounds {
    /// The bounds.
    #[serde(flatten)]
    pub reliability: ClassicalBounds,
    /// One less each, which keeps its digits where the bound is near 1.
    pub complements: ClassicalBounds,
}

/// One number for each classical bound.
#[answer]
pub struct ClassicalBounds {
    /// With all the components in series.
    pub series: f64,
    /// With all in parallel.
    pub parallel: f64,
    /// With the cut sets taken as independent.
    pub cut_lower: f64,
    /// With the path sets taken as independent.
    pub path_upper: f64,
    /// From the best single path set.
    pub minimax_lower: f64,
    /// From the worst single cut set.
    pub minimax_upper: f64,
    /// The greatest of those lower bounds.
    pub lower: f64,
    /// The least of those upper bounds.
    pub upper: f64,
    /// The lower bound, module by module.
    pub modular_lower: f64,
    /// The upper bound, module by module.
    pub modular_upper: f64,
}

impl ClassicalBounds {
    fn of(bounds: &ReliabilityBounds, side: fn(Chance) -> f64) -> Self {
        Self {
            series: side(bounds.series),
            parallel: side(bounds.parallel),
            cut_lower: side(bounds.cut_lower),
            path_upper: side(bounds.path_upper),
            minimax_lower: side(bounds.minimax_lower),
            minimax_upper: side(bounds.minimax_upper),
            lower: side(bounds.tightest.lower),
            upper: side(bounds.tightest.upper),
            modular_lower: side(bounds.modular.lower),
            modular_upper: side(bounds.modular.upper),
        }
    }
}

impl SystemBounds {
    pub(super) fn of(subject: &Subject) -> Result<Self> {
        Ok(Self::new(&subject.system.bounds(&subject.chances()?)?))
    }

    pub(crate) fn new(bounds: &ReliabilityBounds) -> Self {
        Self {
            reliability: ClassicalBounds::of(bounds, Chance::reliability),
            complements: ClassicalBounds::of(bounds, Chance::unreliability),
        }
    }

    pub(super) fn grid(&self, when: &str) -> Grid {
        self.grid_of(&format!("reliability{when}"))
    }

    pub(crate) fn grid_of(&self, what: &str) -> Grid {
        let bounds = &self.reliability;
        let pairs = [
            ("series and parallel", bounds.series, bounds.parallel),
            ("cuts and paths", bounds.cut_lower, bounds.path_upper),
            ("minimax", bounds.minimax_lower, bounds.minimax_upper),
            ("tightest of those", bounds.lower, bounds.upper),
            ("modular", bounds.modular_lower, bounds.modular_upper),
        ];

        let caption = format!("bounds on {what}");
        let mut grid = Grid::new("bounds", &[&caption, "lower", "upper"]);
        for (name, lower, upper) in pairs {
            grid.push(row![name, Cell::Probability(lower), Cell::Probability(upper)]);
        }
        grid
    }
}

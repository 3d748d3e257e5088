//! What is uncertain about a basic event.

use std::fmt::{self, Debug};
use std::sync::Arc;

use rel_dist::{AnyLife, Life};
use rel_num::Result;

use super::event::Kind;
use super::{BasicEvent, Expression, Operation};

type LifeOfDraws = Arc<dyn Fn(&[f64]) -> Option<AnyLife> + Send + Sync>;

/// A life whose parameters are in doubt, as those of a fit are. Components that hold clones of one
/// share its error.
#[derive(Clone)]
pub struct UncertainLife {
    name: String,
    deviates: Vec<Expression>,
    life: LifeOfDraws,
}

impl Debug for UncertainLife {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UncertainLife").field("name", &self.name).finish_non_exhaustive()
    }
}

impl UncertainLife {
    /// `life` takes so many independent standard normal numbers to a life, or to none if they put a
    /// parameter out of range. Its uncertainty is reported under `name`.
    pub fn new(
        name: impl Into<String>,
        normals: usize,
        life: impl Fn(&[f64]) -> Option<AnyLife> + Send + Sync + 'static,
    ) -> Self {
        let deviates = (0..normals).flat_map(|_| Expression::new(Operation::Normal, [0.0, 1.0]));
        Self { name: name.into(), deviates: deviates.collect(), life: Arc::new(life) }
    }
}

#[derive(Debug, Clone)]
pub(super) enum Doubt {
    Probability(Expression),
    /// With the share of its hazard that an untested event has.
    Life(UncertainLife, f64),
}

impl Doubt {
    /// That of an event with this share of the hazard.
    pub(super) fn part(&self, share: f64) -> Self {
        match self {
            Self::Life(life, own) => Self::Life(life.clone(), share * own),
            Self::Probability(whole) => {
                let part = move |whole: &[f64]| -(share * (-whole[0]).ln_1p()).exp_m1();
                Expression::function(vec![whole.clone()], part)
                    .map_or_else(|_| self.clone(), Self::Probability)
            }
        }
    }
}

impl BasicEvent {
    /// In an analysis of uncertainty, the life of this component or tested part is drawn from this.
    #[must_use]
    pub fn with_uncertain_life(self, life: UncertainLife) -> Self {
        Self { doubt: Some(Doubt::Life(life, 1.0)), ..self }
    }

    /// Its probability at a time as a function of deviates, if it is in doubt.
    pub(super) fn drawn(&self, time: f64) -> Result<Option<Expression>> {
        let (uncertain, share) = match &self.doubt {
            None => return Ok(None),
            Some(Doubt::Probability(probability)) => return Ok(Some(probability.clone())),
            Some(Doubt::Life(uncertain, share)) => (uncertain, *share),
        };

        let (kind, life_of) = (self.kind.clone(), uncertain.life.clone());
        let down = move |life: AnyLife| match &kind {
            Kind::Tested(part) => {
                Some(part.clone().with_life(life).prepare(time, 1.0).ok()?.at(time).down)
            }
            Kind::Shocks(shocks) => Some(shocks.with_life(&life).at(time, 1.0).down),
            _ => Some(-(-share * life.cumulative_hazard(time)).exp_m1()),
        };
        let probability =
            move |normals: &[f64]| life_of(normals).and_then(&down).unwrap_or(f64::NAN);
        Ok(Some(
            Expression::function(uncertain.deviates.clone(), probability)?.named(&uncertain.name),
        ))
    }
}

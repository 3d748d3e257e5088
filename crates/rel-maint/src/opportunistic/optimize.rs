//! The best ages, by compass search from several starts. The cost jumps where an age limit meets
//! another's opportunity age, which rules out a method that needs slopes.

use rel_dist::Life;
use rel_num::{Random, Result, parallel, sort, work};
use rel_renewal::Simulation;
use serde::Serialize;

use super::pair::{COARSE, Pair, ROUGH, TRUSTED};
use super::{Ages, Opportunistic, Prepared, sample};
use crate::search::compass;

/// The runs behind each value in a search by simulation. They share their random numbers.
const SEARCH_RUNS: u64 = 600;
/// The least square root of the probability of failure at which the first search sets a limit, and
/// that below which its steps are too long for the limit.
const LEAST_REACH: f64 = 0.01;
const WELL_RESOLVED: f64 = 0.1;

type Loss<'a> = dyn Fn(&[Ages]) -> f64 + Sync + 'a;

/// Which ages of an [`Opportunistic`] policy may be set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Opportunism {
    /// None: replacement on failure only.
    FailureOnly,
    /// Opportunity ages, so that only a failure stops the system.
    AtFailure,
    /// Opportunity ages, and an age limit on the one component where it does most good.
    Partial,
    /// Opportunity ages and age limits on all.
    #[default]
    Full,
}

/// A point has each component's opportunity age as a share of its limit, and then the limits of the
/// `limited` components. Both are measured by the square root of the probability of failure.
fn ages_at(parts: &[Prepared<'_>], limited: &[usize], point: &[f64]) -> Result<Vec<Ages>> {
    let of_part = |(i, part): (usize, &Prepared<'_>)| {
        let reach = limited
            .iter()
            .position(|&other| other == i)
            .map_or(1.0, |k| point[parts.len() + k].max(LEAST_REACH));
        let age = |root: f64| {
            if root < 1.0 {
                part.life.quantile(root * root).map(|age| age * (1.0 - 1e-12))
            } else {
                Ok(f64::INFINITY)
            }
        };
        Ages::new(age(reach)?, age(reach * point[i])?.min(age(reach)?))
    };
    parts.iter().enumerate().map(of_part).collect()
}

impl Opportunistic<'_> {
    pub(super) fn best_ages(&self) -> Result<Vec<Ages>> {
        let parts = self.prepared(self.components.len())?;
        let pair = self.is_smooth_pair().then(|| Pair::new(self, &parts)).transpose()?;
        let solved = |ages: &[Ages], resolution| {
            let cycle = pair.as_ref().and_then(|pair| pair.cycle(ages, resolution).ok());
            let loss = cycle.map(|cycle| cycle.loss(self.objective));
            loss.filter(|&loss| loss >= 0.0).unwrap_or(f64::INFINITY)
        };
        // Another seed than that of the final evaluation, which luck in the search must not
        // flatter.
        let simulation = Simulation::new(SEARCH_RUNS).with_seed(u64::MAX);
        let simulated = |ages: &[Ages]| {
            let found = sample::long_run(self, &parts, ages, simulation);
            found.map_or(f64::INFINITY, |found| found.loss(self.objective).min(f64::INFINITY))
        };
        let rough =
            |ages: &[Ages]| if pair.is_some() { solved(ages, ROUGH) } else { simulated(ages) };
        let coarse = |ages: &[Ages]| solved(ages, COARSE);

        let choices: Vec<Vec<usize>> = match self.opportunism {
            Opportunism::FailureOnly => Vec::new(),
            Opportunism::AtFailure => vec![Vec::new()],
            Opportunism::Partial => (0..parts.len()).map(|i| vec![i]).collect(),
            Opportunism::Full => vec![(0..parts.len()).collect()],
        };
        let mut best = (vec![Ages::NEVER; parts.len()], f64::INFINITY);
        for limited in choices {
            work::checkpoint()?;
            let at = |point: &[f64]| {
                ages_at(&parts, &limited, point).map_or(f64::INFINITY, |ages| rough(&ages))
            };
            let (point, mut value) =
                search(&at, parts.len(), parts.len() + limited.len(), pair.is_some());
            let mut ages = ages_at(&parts, &limited, &point)?;

            // The first search may have met the edge of its range, or an error of its mesh.
            if point[parts.len()..].iter().any(|&reach| reach < WELL_RESOLVED) {
                (ages, value) = polish(&rough, ages);
            }
            if pair.is_some() && !((coarse(&ages) - value).abs() <= TRUSTED * value) {
                let is_solved = !self.is_simulated(&ages);
                (ages, value) = polish(if is_solved { &coarse } else { &simulated }, ages);
            }

            if value < best.1 {
                best = (ages, value);
            }
        }
        Ok(best.0)
    }
}

/// Moves each age that is set by factors, so that there is no least or greatest age.
fn polish(loss: &Loss<'_>, mut ages: Vec<Ages>) -> (Vec<Ages>, f64) {
    /// The logarithm of the range of ages in one round.
    const SPAN: f64 = 6.0;
    /// The first and the last step, as shares of that range.
    const STEPS: (f64, f64) = (0.04, 1e-3);
    /// Enough to cross the range of numbers.
    const ROUNDS: usize = 240;

    let moved = |ages: &[Ages], point: &[f64]| -> Result<Vec<Ages>> {
        let of_part = |(ages, point): (&Ages, &[f64])| {
            let [of_both, of_opportunity] = [0, 1].map(|i| (SPAN * (point[i] - 0.5)).exp());
            let limit = ages.age_limit() * of_both;
            Ages::new(limit, (ages.opportunity_age() * of_both * of_opportunity).min(limit))
        };
        ages.iter().zip(point.chunks(2)).map(of_part).collect()
    };

    let mut value = f64::INFINITY;
    for _ in 0..ROUNDS {
        let at = |point: &[f64]| moved(&ages, point).map_or(f64::INFINITY, |ages| loss(&ages));
        let (point, lowest) = compass(&at, vec![0.5; 2 * ages.len()], STEPS);
        ages = moved(&ages, &point).unwrap_or(ages);
        value = lowest;
        if point.iter().all(|&place| place > 0.0 && place < 1.0) {
            break;
        }
    }
    (ages, value)
}

fn search(
    loss: &(dyn Fn(&[f64]) -> f64 + Sync),
    components: usize,
    dimension: usize,
    is_exact: bool,
) -> (Vec<f64>, f64) {
    let (scattered, kept, finest) = if is_exact { (100, 4, 1e-3) } else { (20, 1, 2e-2) };
    let alike = |(share, reach): (f64, f64)| {
        (0..dimension).map(|i| if i < components { share } else { reach }).collect()
    };
    let regular = [0.0, 0.5, 1.0]
        .into_iter()
        .flat_map(|share| [0.15, 0.4, 0.7, 1.0].map(|reach| (share, reach)))
        .map(alike);
    let mut random = Random::new(0);
    let starts: Vec<Vec<f64>> = regular
        .chain((0..scattered).map(|_| (0..dimension).map(|_| random.uniform()).collect()))
        .collect();
    let mut starts: Vec<(Vec<f64>, f64)> =
        parallel::map(starts.len(), |i| (starts[i].clone(), loss(&starts[i])));
    sort::by_number(&mut starts, |item| item.1);
    let rough = starts.iter().take(kept).map(|start| compass(loss, start.0.clone(), (0.12, 0.03)));
    let leader = rough.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_else(|| starts[0].clone());
    let (mut point, value) = compass(loss, leader.0, (0.02, finest));
    // An age that makes no difference is better left unset.
    for axis in (0..dimension).rev() {
        let before = std::mem::replace(&mut point[axis], 1.0);
        if !(loss(&point) <= value * (1.0 + 1e-7)) {
            point[axis] = before;
        }
    }
    (point, value)
}

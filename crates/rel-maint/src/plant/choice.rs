//! Variants of a plant, and the cheapest crews and stocks for a target.

use rel_num::format::rounded;
use rel_num::{Error, Result, check};
use rel_stats::Estimate;
use serde::Serialize;

use super::layout::{Layout, UNLIMITED};
use super::outlook::paired;
use super::tally::{Tally, Totals};
use super::{Plant, PlantFigures, PlantStudy, chain};

/// The most plants that one search solves.
const MAX_TRIALS: usize = 300;
/// The share of a study's budget that is spent on each of them.
const TRIAL_BUDGET: f64 = 0.05;

/// A variant of a plant, and what it changes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlantDifference {
    /// Its own figures.
    #[serde(flatten)]
    pub figures: PlantFigures,
    /// Its availability less that of the plant.
    pub availability_change: Estimate,
    /// Likewise its production.
    pub production_change: Estimate,
    /// Likewise its cost, if either has one.
    pub cost_change: Option<Estimate>,
}

/// The crews and stocks that meet a target for the least cost.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Resourcing {
    /// The level of each, in the order of [`Plant::resources`].
    pub levels: Vec<u32>,
    /// What keeping them costs per unit of time, unless none has a cost.
    pub standing_cost: Option<f64>,
    /// The plant's figures with them.
    pub figures: PlantFigures,
}

/// Solves plants that differ only in their levels, on the same random numbers.
struct Trials<'a> {
    plant: &'a Plant,
    study: PlantStudy,
    seeks_exact: bool,
    target: f64,
    made: Vec<(Vec<u32>, PlantFigures)>,
}

impl Trials<'_> {
    fn figures(&mut self, levels: &[u32]) -> Result<PlantFigures> {
        if let Some((_, figures)) = self.made.iter().find(|trial| trial.0 == levels) {
            return Ok(figures.clone());
        }
        if self.made.len() == MAX_TRIALS {
            return Err(Error::limit(format_args!(
                "the cheapest levels were not found in {MAX_TRIALS} trials"
            ))
            .with_remedy(
                "compare some variants, beginning with the crews and shelves that cause most \
                     downtime",
            ));
        }

        let mut plant = self.plant.clone();
        levels.iter().enumerate().for_each(|(resource, &level)| *plant.level_mut(resource) = level);
        let layout = Layout::new(&plant)?;
        let figures = match if self.seeks_exact {
            chain::solve(&layout, self.study.horizon)?
        } else {
            None
        } {
            Some(exact) => PlantFigures::exact(exact.totals, &layout, self.study.horizon),
            None => {
                let tally = self.study.simulate(&layout, TRIAL_BUDGET)?;
                self.study.runs = Some(tally.runs.len() as u64);
                PlantFigures::simulated(&tally, &layout, &self.study)
            }
        };
        self.made.push((levels.to_vec(), figures.clone()));
        Ok(figures)
    }

    fn meets(&mut self, levels: &[u32]) -> Result<bool> {
        Ok(self.figures(levels)?.availability.lower >= self.target)
    }

    /// The least level of one resource that meets the target while all the others are unlimited.
    fn least(&mut self, resource: usize) -> Result<u32> {
        let mut levels = vec![UNLIMITED; self.plant.resources().count()];
        let mut too_low = i64::from(resource < self.plant.crews.len()) - 1;
        let mut enough = too_low + 1;
        let mut meets = |level: i64| {
            levels[resource] = level as u32;
            self.meets(&levels)
        };

        while !meets(enough)? {
            (too_low, enough) = (enough, (2 * enough).max(1));
        }
        while enough - too_low > 1 {
            let middle = (too_low + enough) / 2;
            *if meets(middle)? { &mut enough } else { &mut too_low } = middle;
        }
        Ok(enough as u32)
    }
}

impl Plant {
    /// Solves some variants beside this plant. Parts and shelves of one name draw the same random
    /// numbers in all of them, which makes a difference far more precise than the figures are.
    ///
    /// # Errors
    ///
    /// As [`outlook`](Self::outlook).
    pub fn compare(&self, variants: &[Self], study: &PlantStudy) -> Result<Vec<PlantDifference>> {
        let (layout, brief, horizon) = (Layout::new(self)?, study.brief()?, study.horizon);
        let solve = |layout: &Layout| {
            if study.runs.is_none() { chain::solve(layout, horizon) } else { Ok(None) }
        };
        let exact = solve(&layout)?;
        let changes: [&dyn Fn(&Totals) -> f64; 3] =
            [&|run| -run.downtime / horizon, &|run| -run.loss / horizon, &|run| run.cost];

        let mut tally = None;
        let mut differences = Vec::new();
        for variant in variants {
            let other = Layout::new(variant)?;
            let (figures, [availability_change, production_change, cost]) =
                match (&exact, solve(&other)?) {
                    (Some(own), Some(exact)) => (
                        PlantFigures::exact(exact.totals, &other, horizon),
                        changes.map(|of| Estimate::exact(of(&exact.totals) - of(&own.totals))),
                    ),
                    _ => {
                        let own = match &mut tally {
                            Some(own) => own,
                            None => tally.insert(study.simulate(&layout, 1.0)?),
                        };
                        let simulated = Tally::of(&other, &brief, own.runs.len() as u64)?;
                        (
                            PlantFigures::simulated(&simulated, &other, study),
                            changes.map(|of| paired(&simulated, own, of, study.confidence)),
                        )
                    }
                };
            let cost_change = (layout.has_costs() || other.has_costs()).then_some(cost);
            differences.push(PlantDifference {
                figures,
                availability_change,
                production_change,
                cost_change,
            });
        }
        Ok(differences)
    }

    /// The crews and stocks that cost least to keep, of those under which the lower bound on the
    /// availability reaches `target`. If none has a cost, they are the fewest.
    ///
    /// Each starts at the least level that could do, and levels are then tried in order of cost.
    /// That takes more of a resource never to harm, which planned stops can make untrue.
    ///
    /// # Errors
    ///
    /// If only some have a cost, no levels meet the target, or 300 trials do not find them.
    pub fn cheapest(&self, target: f64, study: &PlantStudy) -> Result<Resourcing> {
        let target = check::probability("the target", target)?;
        let has_costs = self.resources().any(|resource| resource.2 > 0.0);
        if let Some((name, ..)) = self.resources().find(|resource| has_costs && resource.2 == 0.0) {
            return Err(Error::invalid(format_args!(
                "{name} has no cost, but other crews or shelves have"
            ))
            .with_remedy("give each crew a cost, and each shelf a holding_cost"));
        }
        let costs: Vec<f64> =
            self.resources().map(|resource| if has_costs { resource.2 } else { 1.0 }).collect();
        let cost = |levels: &[u32]| {
            levels.iter().zip(&costs).map(|(&level, cost)| f64::from(level) * cost).sum::<f64>()
        };

        let mut trials = Trials {
            plant: self,
            study: study.clone(),
            seeks_exact: study.runs.is_none(),
            target,
            made: Vec::new(),
        };
        let best = trials.figures(&vec![UNLIMITED; costs.len()])?.availability;
        if best.lower < target {
            return Err(Error::no_answer(format_args!(
                "no crews and stocks are shown to meet the target: if nothing ever waits, the \
                 unavailability is {}, or at most {}",
                rounded(1.0 - best.value, 3),
                rounded(1.0 - best.lower, 3)
            )));
        }

        let mut open = vec![
            (0..costs.len())
                .map(|resource| trials.least(resource))
                .collect::<Result<Vec<u32>>>()?,
        ];
        loop {
            let cheapest =
                (0..open.len()).min_by(|&a, &b| cost(&open[a]).total_cmp(&cost(&open[b])));
            let levels = open.remove(cheapest.unwrap_or(0));
            if trials.meets(&levels)? {
                return Ok(Resourcing {
                    standing_cost: has_costs.then(|| cost(&levels)),
                    figures: trials.figures(&levels)?,
                    levels,
                });
            }

            for resource in 0..levels.len() {
                let mut more = levels.clone();
                more[resource] += 1;
                // More of a cheap resource is no use once it does as well as an unlimited one.
                let mut ample = levels.clone();
                ample[resource] = UNLIMITED;
                let gain = trials.figures(&ample)?.availability.value
                    - trials.figures(&levels)?.availability.value;
                let could_matter = gain
                    > 0.01 * (target - trials.figures(&levels)?.availability.lower)
                    || open.is_empty() && resource + 1 == levels.len();
                if could_matter && !open.contains(&more) {
                    open.push(more);
                }
            }
        }
    }
}

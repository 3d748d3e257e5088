//! What a plant will do over a horizon.

use rel_num::{Result, Warning, sort};
use rel_stats::{Confidence, Estimate};
use serde::Serialize;

use super::layout::{Layout, UNLIMITED};
use super::study::warnings;
use super::tally::{BINS, Brief, Moments, Tally, Totals};
use super::{Plant, PlantStudy, chain};
use crate::SystemAvailability;

/// The means over the horizon. One that is exact has an error of 0. One of which no history showed
/// anything has the value 0, no error and an upper bound.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlantFigures {
    /// The share of the time that it is up.
    pub availability: Estimate,
    /// The share that it is down.
    pub unavailability: Estimate,
    /// The number of its outages, planned ones too.
    pub failures: Estimate,
    /// The share of the demand that it meets; without a demand, its availability.
    pub production: Estimate,
    /// The whole cost, if anything has one.
    pub cost: Option<Estimate>,
}

fn times(share: Estimate, whole: f64) -> Estimate {
    let Estimate { value, se, lower, upper, .. } = share;
    Estimate::new(whole * value, se.map(|se| whole * se), (whole * lower, whole * upper))
}

fn complement(share: Estimate) -> Estimate {
    Estimate::new(1.0 - share.value, share.se, ((1.0 - share.upper).max(0.0), 1.0 - share.lower))
}

impl PlantFigures {
    fn new([down, failures, loss, cost]: [Estimate; 4], layout: &Layout) -> Self {
        let unavailability = Estimate::new(down.value, down.se, (down.lower, down.upper.min(1.0)));
        Self {
            availability: complement(down),
            unavailability,
            failures,
            production: complement(loss),
            cost: layout.has_costs().then_some(cost),
        }
    }

    pub(super) fn simulated(tally: &Tally, layout: &Layout, study: &PlantStudy) -> Self {
        let estimate = |of: &dyn Fn(&Totals) -> f64, scale: f64| {
            tally.moments(of).estimate(tally.runs.len(), scale, study.confidence)
        };
        let down = estimate(&|run| run.downtime, study.horizon);
        let loss = estimate(&|run| run.loss, study.horizon);

        // A loss that no history showed may still be dear, and nothing bounds unseen work.
        let cost = estimate(&|run| run.cost, 1.0);
        let unseen =
            if loss.value == 0.0 { layout.loss_cost * study.horizon * loss.upper } else { 0.0 };
        let most = if cost.value == 0.0 { f64::INFINITY } else { cost.upper + unseen };
        let cost = Estimate::new(cost.value, cost.se, (cost.lower, most));
        Self::new([down, estimate(&|run| run.outages, 1.0), loss, cost], layout)
    }

    pub(super) fn exact(totals: Totals, layout: &Layout, horizon: f64) -> Self {
        Self::new(
            [totals.downtime / horizon, totals.outages, totals.loss / horizon, totals.cost]
                .map(Estimate::exact),
            layout,
        )
    }
}

/// How a figure varies from one period to another.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// One period in ten is lower.
    pub low: f64,
    /// The median.
    pub median: f64,
    /// One in ten is higher.
    pub high: f64,
}

impl Spread {
    fn of(periods: &[Totals], figure: &dyn Fn(&Totals) -> f64) -> Self {
        let mut values: Vec<f64> = periods.iter().map(figure).collect();
        sort::numbers(&mut values);
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let sd =
            (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
        let [low, median, high] = [0.1, 0.5, 0.9].map(|share| values[(share * count) as usize]);
        Self { mean, sd, low, median, high }
    }
}

/// The figures of single periods, such as years, from all the whole ones in the horizon.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PeriodSpread {
    /// The length of one.
    pub length: f64,
    /// The share of it that is spent up.
    pub availability: Spread,
    /// The outages that begin in it.
    pub failures: Spread,
    /// The share of the demand that is met.
    pub production: Spread,
    /// The cost, if anything has one.
    pub cost: Option<Spread>,
}

/// One part over the horizon.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PartOutlook {
    /// Its failures.
    pub failures: Estimate,
    /// Its planned replacements, if it has any.
    pub replacements: Option<Estimate>,
    /// The plant's downtime in the outages that its stop began. These add up to all the downtime.
    pub downtime: Estimate,
}

/// One crew or shelf over the horizon.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ResourceOutlook {
    /// Its size or stock.
    pub level: u32,
    /// The share of the jobs that it served without a wait: a shelf's fill rate.
    pub served_at_once: Option<f64>,
    /// The plant's downtime that would go if nothing ever waited for it.
    pub downtime: Estimate,
}

/// What a [`Plant`] will do.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PlantOutlook {
    /// The means over the horizon.
    pub figures: PlantFigures,
    /// Whether they, and the failures of the parts, are all exact. The rest is always simulated.
    pub is_exact: bool,
    /// The number of histories.
    pub runs: u64,
    /// Their spread, unless the horizon holds over 100,000 periods.
    pub periods: Option<PeriodSpread>,
    /// Each part.
    pub parts: Vec<PartOutlook>,
    /// Each crew, by name.
    pub crews: Vec<(String, ResourceOutlook)>,
    /// Each shelf, by name.
    pub shelves: Vec<(String, ResourceOutlook)>,
    /// The chance of being down at each of the study's times.
    pub down_at: Vec<Estimate>,
    /// The mean availability in each of 50 equal steps of the horizon.
    pub curve: Vec<f64>,
    /// What weakens it.
    pub warnings: Vec<Warning>,
}

/// The mean of the differences between two sets of histories on the same random numbers.
pub(super) fn paired(
    first: &Tally,
    second: &Tally,
    of: &dyn Fn(&Totals) -> f64,
    confidence: Confidence,
) -> Estimate {
    let differences =
        first.runs.iter().zip(&second.runs).map(|(first, second)| of(first) - of(second));
    match Moments::of(differences).mean(first.runs.len().min(second.runs.len())) {
        [0.0, 0.0] => Estimate::new(0.0, None, (f64::NAN, f64::NAN)),
        [mean, se] => {
            Estimate::new(mean, Some(se), (mean - confidence.z() * se, mean + confidence.z() * se))
        }
    }
}

impl Plant {
    /// Solves the plant. Unless a number of runs is given, the means are exact where all times are
    /// exponential and the states few, and the availability is where the parts are independent.
    ///
    /// # Errors
    ///
    /// If a part lacks a repair time or names an unknown crew or shelf, the structure has a
    /// negation, a setting is out of range, or one history has over 200 million events.
    pub fn outlook(&self, study: &PlantStudy) -> Result<PlantOutlook> {
        /// Of the budget, where histories give only the detail beside exact means.
        const FOR_DETAIL: f64 = 0.02;

        let (layout, brief) = (Layout::new(self)?, study.brief()?);
        let exact = if study.runs.is_none() { chain::solve(&layout, study.horizon)? } else { None };
        let tally = study.simulate(&layout, if exact.is_some() { FOR_DETAIL } else { 1.0 })?;
        let runs = tally.runs.len();
        let estimate = |moments: Moments| moments.estimate(runs, 1.0, study.confidence);

        let part = |(own, &[failures, replacements, downtime]): (&super::Part, &[Moments; 3])| {
            PartOutlook {
                failures: estimate(failures),
                replacements: own.is_planned().then(|| estimate(replacements)),
                downtime: times(
                    downtime.estimate(runs, study.horizon, study.confidence),
                    study.horizon,
                ),
            }
        };
        let mut crews = self.resource_outlooks(&tally, study)?;
        let mut outlook = PlantOutlook {
            figures: PlantFigures::simulated(&tally, &layout, study),
            is_exact: exact.is_some(),
            runs: runs as u64,
            periods: (tally.periods.len() > 1)
                .then(|| period_spread(&tally.periods, &layout, study.period)),
            parts: self.parts.iter().zip(&tally.parts).map(part).collect(),
            shelves: crews.split_off(self.crews.len()),
            crews,
            down_at: study
                .times
                .iter()
                .map(|time| {
                    estimate(tally.down_at[brief.times.partition_point(|other| other < time)])
                })
                .collect(),
            curve: tally
                .bins
                .iter()
                .map(|down| 1.0 - down * BINS as f64 / (study.horizon * runs as f64))
                .collect(),
            warnings: Vec::new(),
        };

        if let Some(exact) = exact {
            outlook.figures = PlantFigures::exact(exact.totals, &layout, study.horizon);
            outlook
                .parts
                .iter_mut()
                .zip(exact.failures)
                .for_each(|(part, failures)| part.failures = Estimate::exact(failures));
        } else if let Some(down) = self.independent_unavailability(study)? {
            outlook.figures.unavailability = down;
            outlook.figures.availability = complement(down);
            if self.demand.is_none() {
                outlook.figures.production = complement(down);
            }
        } else {
            outlook.warnings = warnings(&tally, study, outlook.figures.unavailability);
        }
        Ok(outlook)
    }

    fn independent_unavailability(&self, study: &PlantStudy) -> Result<Option<Estimate>> {
        /// A curve for each of more parts would take longer than the simulation.
        const MOST_PARTS: usize = 200;

        if study.runs.is_some()
            || self.is_suspended
            || !self.is_independent()
            || self.parts.len() > MOST_PARTS
        {
            return Ok(None);
        }
        let average = self.structure.compile().and_then(|system| {
            SystemAvailability::new(&system, self.spells()?)?.exact_average(0.0, study.horizon)
        });
        rel_num::work::checkpoint()?;
        Ok(average.ok().map(|average| Estimate::exact(average.unavailability)))
    }

    /// Each resource that made a job wait is made unlimited in turn, on the first of the histories.
    fn resource_outlooks(
        &self,
        tally: &Tally,
        study: &PlantStudy,
    ) -> Result<Vec<(String, ResourceOutlook)>> {
        /// All of those together have this many times fewer histories than the plant itself.
        const FEWER: usize = 4;
        const LEAST: usize = 20;

        let binding = tally.requests.iter().filter(|[_, waited]| *waited > 0.0).count();
        let runs = (tally.runs.len() / (FEWER * binding.max(1))).max(LEAST).min(tally.runs.len());
        let brief = Brief { period: f64::INFINITY, ..study.brief()? };

        let mut outlooks = Vec::new();
        for (resource, ((name, level, _), &[asked, waited])) in
            self.resources().zip(&tally.requests).enumerate()
        {
            let mut downtime = Estimate::new(0.0, None, (f64::NAN, f64::NAN));
            if waited > 0.0 {
                let mut ample = self.clone();
                *ample.level_mut(resource) = UNLIMITED;
                let without = Tally::of(&Layout::new(&ample)?, &brief, runs as u64)?;
                downtime = paired(tally, &without, &|run| run.downtime, study.confidence);
            }
            outlooks.push((
                name.to_owned(),
                ResourceOutlook {
                    level,
                    served_at_once: (asked > 0.0).then(|| 1.0 - waited / asked),
                    downtime,
                },
            ));
        }
        Ok(outlooks)
    }
}

fn period_spread(periods: &[Totals], layout: &Layout, length: f64) -> PeriodSpread {
    PeriodSpread {
        length,
        availability: Spread::of(periods, &|period| 1.0 - period.downtime / length),
        failures: Spread::of(periods, &|period| period.outages),
        production: Spread::of(periods, &|period| 1.0 - period.loss / length),
        cost: layout.has_costs().then(|| Spread::of(periods, &|period| period.cost)),
    }
}

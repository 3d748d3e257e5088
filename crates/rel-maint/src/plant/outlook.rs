//! What a plant will do over a horizon.

use rel_num::format::rounded;
use rel_num::{Error, Result, Warning, check, sort};
use rel_stats::{Confidence, Estimate};
use serde::Serialize;

use super::layout::{Layout, UNLIMITED};
use super::tally::{BINS, Brief, Moments, Tally, Totals};
use super::{Plant, chain};
use crate::{SystemAvailability, codes};

const MAX_RUNS: u64 = 10_000_000;
const MAX_PERIODS: f64 = 100_000.0;
/// The events that are spent on reaching a precision: some seconds.
const EVENT_BUDGET: f64 = 2e8;
/// A first round, from which the runs that are needed are judged.
const FIRST_RUNS: u64 = 32;
/// Fewer runs are not trusted to show their own error, unless the budget allows no more.
const LEAST_RUNS: u64 = 1000;
/// With fewer histories that have an outage, the error is itself rough.
const FEW_OUTAGES: usize = 30;

/// What is asked of a [`Plant`]. All but the horizon is optional, and set through the fields.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PlantStudy {
    /// The time for which the plant is followed, from new.
    pub horizon: f64,
    /// So many histories are simulated, and no exact answer is sought.
    pub runs: Option<u64>,
    /// Otherwise they go on until the bounds on the unavailability are within this share of it; by
    /// default 2%.
    pub precision: f64,
    /// The seed, which gives the same answer on any number of threads.
    pub seed: u64,
    /// The length of the periods whose spread is given; by default 8,760, or the horizon if less.
    pub period: f64,
    /// Times at which to give the chance of being down.
    pub times: Vec<f64>,
    /// The confidence of the bounds.
    pub confidence: Confidence,
}

impl PlantStudy {
    /// A study up to this time.
    pub fn new(horizon: f64) -> Self {
        Self {
            horizon,
            runs: None,
            precision: 0.02,
            seed: 0,
            period: horizon.min(8760.0),
            times: Vec::new(),
            confidence: Confidence::default(),
        }
    }

    pub(super) fn brief(&self) -> Result<Brief> {
        let horizon = check::positive("horizon", self.horizon)?;
        check::positive("precision", self.precision)?;
        if let Some(runs) = self.runs.filter(|runs| !(2..=MAX_RUNS).contains(runs)) {
            return Err(Error::parameter(
                "the number of runs",
                runs as f64,
                "from 2 to 10 million",
            ));
        }
        if !(self.period > 0.0 && self.period <= horizon) {
            return Err(Error::parameter(
                "period",
                self.period,
                "positive, and at most the horizon",
            ));
        }
        if let Some(&time) = self.times.iter().find(|&&time| !(0.0..=horizon).contains(&time)) {
            return Err(Error::parameter("a time", time, "from 0 to the horizon"));
        }

        let mut times = self.times.clone();
        sort::numbers(&mut times);
        let period = if horizon / self.period > MAX_PERIODS { f64::INFINITY } else { self.period };
        Ok(Brief { horizon, period, times, seed: self.seed })
    }

    /// The histories that were asked for, or enough for the precision within this share of the budget.
    pub(super) fn simulate(&self, layout: &Layout, share_of_budget: f64) -> Result<Tally> {
        /// The error of a round is itself uncertain, so the next is made a little larger.
        const SPARE: f64 = 1.1;
        const MOST_GROWTH: f64 = 20.0;

        let brief = self.brief()?;
        let mut tally = Tally::of(layout, &brief, self.runs.unwrap_or(FIRST_RUNS))?;
        while self.runs.is_none() {
            let runs = tally.runs.len() as f64;
            let affordable =
                (share_of_budget * EVENT_BUDGET * runs / tally.events as f64).min(MAX_RUNS as f64);
            let growth = (self.reached(&tally) / self.precision).powi(2).min(MOST_GROWTH);
            let wanted = if runs < LEAST_RUNS as f64 {
                LEAST_RUNS as f64
            } else if growth > 1.0 {
                SPARE * growth * runs
            } else {
                runs
            };
            if wanted.min(affordable) < 1.05 * runs {
                break;
            }
            tally.extend_to(layout, &brief, wanted.min(affordable) as u64)?;
        }
        Ok(tally)
    }

    /// The half width of the bounds on the unavailability, as a share of it.
    fn reached(&self, tally: &Tally) -> f64 {
        let [mean, se] = tally.moments(&|run| run.downtime).mean(tally.runs.len());
        if mean > 0.0 { self.confidence.z() * se / mean } else { f64::INFINITY }
    }
}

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
        Self::new(
            [down, estimate(&|run| run.outages, 1.0), loss, estimate(&|run| run.cost, 1.0)],
            layout,
        )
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
                downtime: match downtime.estimate(runs, study.horizon, study.confidence) {
                    Estimate { value, se, lower, upper, .. } => Estimate::new(
                        value * study.horizon,
                        se.map(|se| se * study.horizon),
                        (lower * study.horizon, upper * study.horizon),
                    ),
                },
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

fn warnings(tally: &Tally, study: &PlantStudy, down: Estimate) -> Vec<Warning> {
    let runs = tally.runs.len();
    let with_outages = tally.runs.iter().filter(|run| run.outages > 0.0).count();
    if with_outages < FEW_OUTAGES.min(runs) {
        let text = format!(
            "only {with_outages} of {runs} histories had an outage, so rely on the upper bound of the unavailability, {}, and not on its estimate",
            rounded(down.upper, 2)
        );
        return vec![Warning::new(codes::FEW_OUTAGES, text)];
    }

    let reached = study.reached(tally);
    let text = format!(
        "the unavailability is known only to within {}%, after {runs} histories",
        rounded(100.0 * reached, 2)
    );
    let warning = Warning::new(codes::PRECISION_NOT_REACHED, text)
        .offer(rel_num::Choice::set("simulate", (10 * runs as u64).min(MAX_RUNS)));
    Vec::from_iter((study.runs.is_none() && reached > 1.05 * study.precision).then_some(warning))
}

//! The replacement age of least expected regret, over every life that the data allow.

mod ages;
mod prices;

use prices::Prices;
use rel_num::{Result, Warning, check, vector};
use rel_stats::{Estimate, LifePosterior, PosteriorDraw};

use crate::Costs;
use crate::analysis::words::time;

/// Plans whose expected costs are within this fraction of the best's count as nearly as good.
const NEARLY_AS_GOOD: f64 = 0.02;
/// An expected saving below this fraction does not repay the trouble of a schedule.
const WORTHWHILE: f64 = 0.005;
/// A life saves or loses only by more than this fraction, which is the error of its costs.
const LEAST_SAVING: f64 = 1e-6;
/// An age this many times the oldest in the data is far beyond them.
const FAR: f64 = 1.5;

/// Whether and when to replace a part, weighing every life that its records allow.
///
/// The *regret* of a plan under one life is the fraction by which it costs more than that life's
/// own best plan. The decision is the age, or running to failure, whose regret is least on average
/// over a [`LifePosterior`].
///
/// ```
/// use rel_maint::{Costs, ReplacementDecision};
/// use rel_stats::{LifeData, LifePosterior};
///
/// let data = LifeData::complete(&[410.0, 530.0, 590.0, 640.0, 700.0, 760.0, 850.0, 990.0])?;
/// let decision = ReplacementDecision::new(&LifePosterior::new(&data)?, Costs::new(1.0, 10.0)?)?;
/// assert!(decision.interval().is_some_and(|age| age < 410.0));
/// assert!(decision.probability_of_saving() > 0.95);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ReplacementDecision {
    posterior: LifePosterior,
    costs: Costs,
    interval: Option<f64>,
    near_best: (f64, f64),
    cost_rate: Estimate,
    saving: Estimate,
    best_saving: Estimate,
    probability_of_saving: f64,
    regret: f64,
    run_to_failure_regret: f64,
}

impl ReplacementDecision {
    /// # Errors
    ///
    /// If a cost is 0, which leaves no least cost to measure from, or the work is cancelled.
    pub fn new(posterior: &LifePosterior, costs: Costs) -> Result<Self> {
        check::positive("planned cost", costs.planned())?;
        check::positive("failure cost", costs.failure())?;
        check::positive("the ratio of the costs", costs.failure() / costs.planned())?;

        let prices = Prices::new(posterior, costs)?;
        let weights: Vec<f64> = posterior.draws().iter().map(PosteriorDraw::weight).collect();
        let mean = |values: &[f64]| vector::dot(values, &weights);
        let mean_regret = |rates: &[f64]| {
            let of_life = |life: usize| weights[life] * prices.regret(life, rates[life]);
            (0..rates.len()).map(of_life).sum::<f64>()
        };
        let saving_of = |rates: &[f64]| -> (Vec<f64>, Estimate) {
            let each: Vec<f64> =
                rates.iter().zip(&prices.never).map(|(rate, never)| 1.0 - rate / never).collect();
            let bounds = posterior.summarize(&each);
            let expected = 1.0 - mean(rates) / mean(&prices.never);
            (each, Estimate::new(expected, None, (bounds.lower, bounds.upper)))
        };

        let regrets = expected_regrets(&prices, &weights);
        let run_to_failure_regret = mean_regret(&prices.never);
        let plan = best_age(posterior, &prices, &regrets, &mean_regret).filter(|(_, rates)| {
            let is_better =
                1.0 + mean_regret(rates) < (1.0 - WORTHWHILE) * (1.0 + run_to_failure_regret);
            is_better && mean(rates) < (1.0 - WORTHWHILE) * mean(&prices.never)
        });

        let interval = plan.as_ref().map(|&(age, _)| age);
        let rates = plan.as_ref().map_or(&prices.never, |(_, rates)| rates);
        let regret = mean_regret(rates);
        let (savings, saving) = saving_of(rates);
        let is_saving: Vec<f64> = savings.iter().map(|&s| f64::from(s > LEAST_SAVING)).collect();
        let spread = posterior.summarize(rates);

        Ok(Self {
            posterior: posterior.clone(),
            costs,
            interval,
            near_best: near_best(&prices.ages, &regrets, interval, regret),
            cost_rate: Estimate::new(mean(rates), spread.se, (spread.lower, spread.upper)),
            saving,
            best_saving: saving_of(&prices.least).1,
            probability_of_saving: mean(&is_saving).min(1.0),
            regret,
            run_to_failure_regret,
        })
    }

    /// The age at which to replace; `None` for running to failure.
    pub fn interval(&self) -> Option<f64> {
        self.interval
    }

    /// The earliest and the latest age that are expected to cost within 2% of the plan. The latest
    /// is infinite if running to failure is among them.
    pub fn near_best(&self) -> (f64, f64) {
        self.near_best
    }

    /// The plan's expected cost per unit of time, with credible bounds.
    pub fn cost_rate(&self) -> Estimate {
        self.cost_rate
    }

    /// The fraction of the expected cost of running to failure that the plan is expected to save.
    /// The bounds are on the fraction that it really saves, and are negative for a loss.
    pub fn saving(&self) -> Estimate {
        self.saving
    }

    /// The same for the best plan, if the true life were known.
    pub fn best_saving(&self) -> Estimate {
        self.best_saving
    }

    /// The probability that the plan costs less than running to failure; 0 if it is to do that.
    pub fn probability_of_saving(&self) -> f64 {
        self.probability_of_saving
    }

    /// The plan's expected regret, which is the most that more data could be worth.
    pub fn regret(&self) -> f64 {
        self.regret
    }

    /// The expected regret of running to failure.
    pub fn run_to_failure_regret(&self) -> f64 {
        self.run_to_failure_regret
    }

    /// The lives that were weighed.
    pub fn posterior(&self) -> &LifePosterior {
        &self.posterior
    }

    /// The costs.
    pub fn costs(&self) -> Costs {
        self.costs
    }

    /// The expected regret of replacing at each of many ages up to `longest`, with credible bounds.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn regret_curve(&self, longest: f64) -> Result<Vec<(f64, Estimate)>> {
        let prices = Prices::new(&self.posterior, self.costs)?;
        let weights: Vec<f64> = self.posterior.draws().iter().map(PosteriorDraw::weight).collect();
        let columns =
            (prices.ages.partition_point(|&age| age < longest) + 1).min(prices.ages.len());

        let mut curve = Vec::new();
        for column in 0..columns {
            let of_row = |(life, row): (usize, &[f64])| prices.regret(life, row[column]);
            let regrets: Vec<f64> = prices.rows().enumerate().map(of_row).collect();
            let spread = self.posterior.summarize(&regrets);
            let mean = vector::dot(&regrets, &weights);
            curve.push((
                prices.ages[column],
                Estimate::new(mean, spread.se, (spread.lower, spread.upper)),
            ));
        }
        Ok(curve)
    }

    /// What should give a reader pause. `unit` names the unit of time, and may be empty.
    pub fn coded_warnings(&self, unit: &str) -> Vec<Warning> {
        let oldest = self.posterior.data().last_time();
        let Some(age) = self.interval.filter(|&age| age > FAR * oldest) else { return Vec::new() };

        let text = format!(
            "the replacement age, {}, is far beyond the data, which end at {}; decide again as the \
             units age",
            time(age, unit),
            time(oldest, unit)
        );
        vec![Warning::new(rel_stats::codes::BEYOND_DATA, text)]
    }
}

/// The expected regret of each candidate age.
fn expected_regrets(prices: &Prices, weights: &[f64]) -> Vec<f64> {
    let mut regrets = vec![0.0; prices.ages.len()];
    for (life, row) in prices.rows().enumerate() {
        for (total, &rate) in regrets.iter_mut().zip(row) {
            *total += weights[life] * prices.regret(life, rate);
        }
    }
    regrets
}

/// The age of least regret, with each life's cost there; `None` if later is always better.
fn best_age(
    posterior: &LifePosterior,
    prices: &Prices,
    regrets: &[f64],
    mean_regret: &dyn Fn(&[f64]) -> f64,
) -> Option<(f64, Vec<f64>)> {
    let best = (1..regrets.len()).min_by(|&a, &b| regrets[a].total_cmp(&regrets[b]))?;
    let &[before, least, after] = regrets.get(best - 1..best + 2)? else { return None };

    // The vertex of the parabola through the three, in the logarithm of age.
    let back = (prices.ages[best] / prices.ages[best - 1]).ln();
    let on = (prices.ages[best + 1] / prices.ages[best]).ln();
    let fall = (before - least) * on;
    let rise = (after - least) * back;
    let shift =
        if fall + rise > 0.0 { 0.5 * (fall * on - rise * back) / (fall + rise) } else { 0.0 };

    let age = prices.ages[best] * shift.clamp(-back, on).exp();
    let rates = prices.at(posterior, best, age);
    if mean_regret(&rates) <= least {
        return Some((age, rates));
    }

    // The parabola has missed, as it does beside a cliff.
    Some((prices.ages[best], prices.rows().map(|row| row[best]).collect()))
}

/// The stretch of ages about the plan in which the regret stays nearly as low as the plan's.
fn near_best(ages: &[f64], regrets: &[f64], interval: Option<f64>, regret: f64) -> (f64, f64) {
    let level = (1.0 + regret) * (1.0 + NEARLY_AS_GOOD) - 1.0;
    let centre = interval.unwrap_or(f64::INFINITY);
    let split = ages.partition_point(|&age| age < centre);

    let end = |columns: &mut dyn Iterator<Item = usize>| {
        let mut inside = (centre, regret);
        for column in columns {
            if regrets[column] > level {
                let share = (level - inside.1) / (regrets[column] - inside.1);
                return Some(if inside.0.is_finite() {
                    inside.0 * (ages[column] / inside.0).powf(share)
                } else {
                    inside.0
                });
            }
            inside = (ages[column], regrets[column]);
        }
        None
    };
    let earliest = end(&mut (0..split).rev()).unwrap_or(ages[0]);
    (earliest, end(&mut (split..ages.len())).unwrap_or(f64::INFINITY))
}

//! Estimates that assume no model: the mean cumulative function, and the rate in bins.

use std::collections::HashMap;

use rel_num::special::{gamma_quantile, gamma_upper_quantile};
use rel_num::{Error, Result, Warning, check, format};
use rel_stats::{Confidence, Estimate, Scale};
use serde::Serialize;

use crate::RepairData;

const MAX_BINS: usize = 10_000;

/// The mean number of failures of a unit by each age, by Nelson's estimator.
///
/// Its standard errors are those of Lawless and Nadeau, which hold whatever the process. They come
/// from the differences between units, so until a second is watched they are a Poisson process's.
///
/// ```
/// use rel_renewal::{MeanCumulativeFunction, RepairData};
///
/// let data = RepairData::one_unit(&[120.0, 410.0], Some(500.0))?;
/// assert_eq!(MeanCumulativeFunction::new(&data).at(450.0)?.value, 2.0);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct MeanCumulativeFunction {
    /// Time, mean and variance.
    steps: Vec<[f64; 3]>,
    end: f64,
    /// The first stretch of age over which no unit was watched.
    unwatched: Option<[f64; 2]>,
    confidence: Confidence,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    // At one time, failures come before the changes in who is at risk.
    Failure,
    Entry,
    Exit,
}

/// The age of a failure, the index of its unit, and what it adds to the unit's total.
type Amount = (f64, usize, f64);

fn failures_of(data: &RepairData) -> impl Iterator<Item = Amount> {
    data.histories()
        .iter()
        .enumerate()
        .flat_map(|(index, unit)| unit.events().map(move |(age, count)| (age, index, count as f64)))
}

impl MeanCumulativeFunction {
    /// Estimates it in one sweep over the events.
    pub fn new(data: &RepairData) -> Self {
        Self::of_amounts(data, &mut failures_of(data), &|count| count)
    }

    /// The mean cumulative cost of a unit, from the unit, age and cost of each repair. A negative
    /// cost is a credit.
    ///
    /// # Errors
    ///
    /// If a cost is not finite, or its unit was not watched at that age.
    pub fn of_costs(data: &RepairData, costs: &[(impl AsRef<str>, f64, f64)]) -> Result<Self> {
        let histories = data.histories();
        let indices: HashMap<&str, usize> =
            histories.iter().map(|unit| unit.name()).zip(0..).collect();

        let mut amounts = Vec::new();
        for (name, age, cost) in costs {
            let is_watched = |&&index: &&usize| {
                histories[index].watched().any(|(from, to)| from < *age && *age <= to)
            };
            let Some(&index) = indices.get(name.as_ref()).filter(is_watched) else {
                let cause =
                    format!("unit {} was not watched at {}", name.as_ref(), format::exact(*age));
                return Err(Error::invalid(cause));
            };
            amounts.push((*age, index, check::finite("a cost", *cost)?));
        }
        Ok(Self::of_amounts(data, &mut amounts.into_iter(), &|cost| cost * cost))
    }

    /// The sum of the steps, each times the weight of its age, and the variance of that.
    pub(super) fn weighted_total(data: &RepairData, weight: &dyn Fn(f64) -> f64) -> [f64; 2] {
        let mut amounts =
            failures_of(data).map(|(age, unit, count)| (age, unit, count * weight(age)));
        let steps = Self::of_amounts(data, &mut amounts, &|amount| amount * amount).steps;
        steps.last().map_or([0.0; 2], |step| [step[1], step[2]])
    }

    /// `variance_alone` is that of an amount in a Poisson process.
    fn of_amounts(
        data: &RepairData,
        amounts: &mut dyn Iterator<Item = Amount>,
        variance_alone: &dyn Fn(f64) -> f64,
    ) -> Self {
        let mut events: Vec<_> =
            amounts.map(|(age, unit, amount)| (age, Event::Failure, unit, amount)).collect();
        for (index, unit) in data.histories().iter().enumerate() {
            // For an entry, the last number counts the unit's first entries.
            for (stretch, (from, to)) in unit.watched().enumerate() {
                events.push((from, Event::Entry, index, f64::from(stretch == 0)));
                events.push((to, Event::Exit, index, 0.0));
            }
        }
        events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        // A unit's residual is its own sum less `shared`, which all at risk are charged alike. The
        // variance is the sum of the squared residuals. While a unit is not watched, `own` holds
        // its residual.
        let mut own = vec![0.0; data.histories().len()];
        let (mut at_risk, mut shared, mut residuals, mut mean, mut variance) =
            (0.0, 0.0, 0.0, 0.0, 0.0);
        let (mut steps, mut entered, mut alone) = (Vec::new(), 0.0, 0.0);
        let (mut last_exit, mut unwatched) = (0.0, None);
        for group in events.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (time, event, size) = (group[0].0, group[0].1, group.len() as f64);
            let units = group.iter().map(|event| event.2);
            let counted: f64 = group.iter().map(|event| event.3).sum();
            match event {
                Event::Entry => {
                    for unit in units {
                        residuals += own[unit];
                        own[unit] += shared;
                    }
                    if at_risk == 0.0 && time > last_exit {
                        unwatched.get_or_insert([last_exit, time]);
                    }
                    (at_risk, entered) = (at_risk + size, entered + counted);
                }
                Event::Exit => {
                    for unit in units {
                        own[unit] -= shared;
                        residuals -= own[unit];
                    }
                    (at_risk, last_exit) = (at_risk - size, time);
                }
                Event::Failure => {
                    let (weight, charge) = (1.0 / at_risk, counted / (at_risk * at_risk));
                    variance += charge * (at_risk * charge - 2.0 * residuals);
                    shared += charge;
                    for &(_, _, unit, count) in group {
                        let gain = weight * count;
                        variance += gain * (2.0 * (own[unit] - shared) + gain);
                        own[unit] += gain;
                    }
                    mean += counted * weight;
                    if entered == 1.0 {
                        alone += group.iter().map(|event| variance_alone(event.3)).sum::<f64>();
                    }
                    steps.push([time, mean, alone + variance.max(0.0)]);
                }
            }
        }
        Self { steps, end: data.end(), unwatched, confidence: Confidence::default() }
    }

    /// Sets the confidence of the bounds, which are symmetric in the logarithm.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { confidence, ..self }
    }

    fn estimate(&self, &[_, mean, variance]: &[f64; 3]) -> Estimate {
        // Credits can bring a cost to 0 or below.
        if !(mean > 0.0) {
            return Estimate::wald(mean, variance.sqrt(), Scale::Linear, self.confidence);
        }
        let wald = Estimate::wald(mean.ln(), variance.sqrt() / mean, Scale::Log, self.confidence);
        Estimate::new(mean, Some(variance.sqrt()), (wald.lower, wald.upper))
    }

    /// Each time of failure, with the estimate from then on.
    pub fn steps(&self) -> impl Iterator<Item = (f64, Estimate)> + '_ {
        self.steps.iter().map(|step| (step[0], self.estimate(step)))
    }

    /// What a user of this estimate should know.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let Some(ends) = self.unwatched else { return Vec::new() };

        let [from, to] = ends.map(|age| format::rounded(age, 5));
        let text = format!(
            "no unit was watched between the ages {from} and {to}, so the mean count leaves out \
             any failures there"
        );
        vec![Warning::new(rel_stats::codes::UNWATCHED_AGES, text)]
    }

    /// The words alone of [`coded_warnings`](Self::coded_warnings).
    pub fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    /// The greatest age at which any unit was watched.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The estimate at an age that some unit reached.
    pub fn at(&self, t: f64) -> Result<Estimate> {
        if check::non_negative("time", t)? > self.end {
            return Err(Error::no_answer(format_args!(
                "no unit was watched beyond {}",
                format::exact(self.end)
            ))
            .with_remedy("fit a model to go further")
            .suggest("model", "power-law"));
        }
        let last = self.steps[..self.steps.partition_point(|step| step[0] <= t)].last();
        Ok(last.map_or(Estimate::exact(0.0), |step| self.estimate(step)))
    }
}

/// The rate of failures over one stretch of age.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FailureRateBin {
    /// The age after which the bin starts.
    pub lower: f64,
    /// The age at which it ends.
    pub upper: f64,
    /// The failures in it.
    pub failures: u64,
    /// The time that units were watched in it.
    pub exposure: f64,
    /// Their ratio, with exact Poisson bounds; nothing if no unit was watched.
    pub rate: Option<Estimate>,
}

impl RepairData {
    /// The rate of failures in this many equal bins of age, at most 10,000.
    pub fn binned_rate(&self, bins: usize, confidence: Confidence) -> Result<Vec<FailureRateBin>> {
        if !(1..=MAX_BINS).contains(&bins) {
            return Err(Error::parameter("bins", bins as f64, "from 1 to 10000"));
        }
        let (start, end) = (
            self.histories().iter().map(|unit| unit.entry()).fold(f64::INFINITY, f64::min),
            self.end(),
        );
        let edge = |k: usize| {
            if k == bins { end } else { start + (end - start) * (k as f64 / bins as f64) }
        };
        let bin = |k: usize| {
            let (lower, upper, mut failures, mut exposure) = (edge(k), edge(k + 1), 0, 0.0);
            for unit in self.histories() {
                failures += unit.failures_by(upper).saturating_sub(unit.failures_by(lower));
                exposure += unit.exposure(lower, upper);
            }
            let (count, tail) = (failures as f64, confidence.tail());
            let least = if failures == 0 { 0.0 } else { gamma_quantile(count, tail) };
            let bounds = (least / exposure, gamma_upper_quantile(count + 1.0, tail) / exposure);
            let rate = (exposure > 0.0)
                .then(|| Estimate::new(count / exposure, Some(count.sqrt() / exposure), bounds));
            FailureRateBin { lower, upper, failures, exposure, rate }
        };
        Ok((0..bins).map(bin).collect())
    }
}

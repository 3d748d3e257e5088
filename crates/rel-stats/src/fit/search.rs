//! The highest regular maximum that any start leads to.

use rel_num::{minimize, sort};

use super::form::Form;
use super::{Family, secondary, threshold, two_parts};
use crate::LifeData;
use crate::likelihood::{Likelihood, Maximum, NoMaximum, SecondaryMaximum, Verdict, maximize};

/// With more rows, the search for other maxima is left to a smaller copy of the data.
const MANY_ROWS: usize = 24_000;
/// Rough searches whose heights differ by less have found the same maximum, or its mirror image.
const SAME_HEIGHT: f64 = 1e-6;
/// A rough maximum this far below one that is confirmed is not worth confirming.
const FAR_BELOW: f64 = 10.0;

/// A limit within so many standard errors of the estimate may catch a profile.
const NEAR_LIMIT: f64 = 4.0;

/// The score of a `lambda` of 6. A search that finds no maximum beyond it is on the way to
/// infinity.
const FAR_SCORE: f64 = 2.5;

type Outcome = Result<Maximum, NoMaximum>;

pub(super) struct Search<'a> {
    pub model: &'a dyn Likelihood,
    /// Nearly the same likelihood at far less cost, on which to climb first.
    pub rough: Option<&'a dyn Likelihood>,
    pub form: &'a Form,
    pub data: &'a LifeData,
}

impl Search<'_> {
    /// The highest regular maximum, or else the highest point at which a search ended.
    pub(super) fn best(&self, starts: &[Vec<f64>]) -> Outcome {
        let fixed = self.form.fixed_coordinates();
        let mut outcomes = self.climb_from(starts);

        // Truncation can give even two parameters several maxima, or a supremum above them all.
        let is_truncated = self.data.is_truncated() || self.data.is_right_truncated();
        let is_doubtful =
            is_truncated && self.form.dimension() == 2 && self.data.rows() <= MANY_ROWS;
        if is_doubtful || !outcomes.iter().any(Result::is_ok) {
            // Fixed values, too, can put the planned start far from the maximum.
            let others = [0.0, 1.5, -1.5, 4.0].map(|change| {
                let mut start = starts[0].clone();
                if start.len() > 1 && !fixed.contains(&1) {
                    start[1] += change;
                }
                rescaled(self.rough.unwrap_or(self.model), start, &fixed)
            });
            outcomes.extend(self.climb_from(&others));
        }

        let rank = |outcome: &Outcome| match outcome {
            Ok(maximum) => (true, maximum.value() + 1e-7 * (1.0 + 1e-4 * maximum.value().abs())),
            Err(stop) => {
                (is_doubtful && stop.verdict != Verdict::Stalled, stop.value.max(f64::NEG_INFINITY))
            }
        };
        let best = outcomes
            .iter()
            .reduce(|best, other| if rank(other) > rank(best) { other } else { best });
        let best = best.cloned().unwrap_or_else(|| self.climb(&starts[0]))?;

        let mut others = secondary::of_searches(&best, &outcomes, self.form);
        let is_third_free = !fixed.contains(&2) && self.data.rows() <= MANY_ROWS;
        match self.form.family() {
            Some(Family::GeneralizedGamma) if is_third_free => {
                let model = self.rough.unwrap_or(self.model);
                others.extend(secondary::along_lambda(model, self.form, &best, self.data));
            }
            Some(Family::Weibull3) if fixed.is_empty() => {
                others.extend(threshold::distant_plateau(self.model, self.form, self.data));
            }
            _ => {}
        }

        let has_branches = starts.len() > 1 && self.is_near_limit(&best);
        let restarts = if has_branches { self.restarts(starts, &others) } else { Vec::new() };
        Ok(best.with_secondary(others).with_restarts(restarts))
    }

    fn is_near_limit(&self, maximum: &Maximum) -> bool {
        maximum.free().iter().any(|&i| {
            let (least, greatest) = self.form.limits(i);
            let room = (maximum.at()[i] - least).min(greatest - maximum.at()[i]);
            room <= NEAR_LIMIT * maximum.covariance().get(i, i).sqrt()
        })
    }

    /// The points from which a profile looks for a higher branch than the one that it followed.
    fn restarts(&self, starts: &[Vec<f64>], others: &[SecondaryMaximum]) -> Vec<Vec<f64>> {
        match self.form.family() {
            Some(Family::Makeham | Family::Hjorth | Family::DefectiveWeibull) => {
                let peaks = others.iter().filter(|other| other.divergence.is_none());
                starts.iter().cloned().chain(peaks.map(|peak| peak.at.clone())).collect()
            }
            // Two Weibulls would find a spike on every failure.
            _ => Vec::new(),
        }
    }

    fn climb(&self, start: &[f64]) -> Outcome {
        let maximum = maximize(self.model, start, &self.form.fixed_coordinates());
        let maximum = self.short_of_infinity(maximum)?;
        two_parts::regular(self.model, self.form, maximum, self.data)
    }

    /// The limits of the generalised gamma's `lambda` stand for infinity, and hold no maximum.
    fn short_of_infinity(&self, outcome: Outcome) -> Outcome {
        let (at, value) = match &outcome {
            Ok(maximum) => (maximum.at(), maximum.value()),
            Err(stop) => (&stop.at[..], stop.value),
        };
        if self.form.family() != Some(Family::GeneralizedGamma) {
            return outcome;
        }

        // Far out, the likelihood is level to rounding before the limit is reached.
        let is_far = at[2].abs() >= self.form.limits(2).1
            || outcome.is_err() && at[2].abs() > FAR_SCORE && self.form.limits(2).1.is_finite();
        if !is_far {
            return outcome;
        }
        let verdict = if at[2] > 0.0 { Verdict::RisesUpwards } else { Verdict::RisesDownwards };
        Err(NoMaximum { verdict, coordinate: 2, at: at.to_vec(), value })
    }

    fn climb_from(&self, starts: &[Vec<f64>]) -> Vec<Outcome> {
        let Some(rough) = self.rough else {
            return starts.iter().map(|start| self.climb(start)).collect();
        };

        let mut outcomes = Vec::new();
        let mut peaks = Vec::new();
        for start in starts {
            match self.short_of_infinity(maximize(rough, start, &self.form.fixed_coordinates())) {
                Ok(peak) => peaks.push(peak),
                Err(stop) => {
                    outcomes.push(Err(NoMaximum { value: self.model.value(&stop.at), ..stop }))
                }
            }
        }
        sort::by(&mut peaks, |a, b| b.value().total_cmp(&a.value()));
        peaks.dedup_by(|a, b| b.value() - a.value() < SAME_HEIGHT);

        // Only the true likelihood says how high a peak is.
        let mut peaks: Vec<(f64, Maximum)> =
            peaks.into_iter().map(|peak| (self.model.value(peak.at()), peak)).collect();
        sort::by(&mut peaks, |a, b| b.0.total_cmp(&a.0));
        let mut highest = f64::NEG_INFINITY;
        for (height, peak) in peaks {
            if height < highest - FAR_BELOW {
                break;
            }
            let outcome = self.climb(peak.at());
            highest = highest.max(outcome.as_ref().map_or(highest, Maximum::value));
            outcomes.push(outcome);
        }
        outcomes
    }
}

/// Moves the first free coordinate to its best value, however far off that is.
fn rescaled(model: &dyn Likelihood, mut start: Vec<f64>, fixed: &[usize]) -> Vec<f64> {
    if let Some(first) = (0..start.len()).find(|i| !fixed.contains(i)) {
        let (least, greatest) = model.limits(first);
        let grid = (-30..=30)
            .map(|i| (start[first] + (f64::from(i) / 3.0).sinh()).max(least).min(greatest));
        let (grid, mut point): (Vec<f64>, _) = (grid.collect(), start.clone());
        let depth = |x| {
            point[first] = x;
            (-model.value(&point)).asinh()
        };
        start[first] =
            minimize::global(depth, &grid, 1e-4).map_or(start[first], |lowest| lowest.at);
    }
    start
}

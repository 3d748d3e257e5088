//! The likelihood of a Poisson process, from times or from counts in intervals.
//!
//! The coordinates are those of [`Gaps`](super::gaps::Gaps) for the power law. For the log-linear
//! rate they are its logarithm in the middle of the data, in their span, and its growth over it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rel_dist::{Life, Weibull};
use rel_num::{Error, Result, check, difference};
use rel_stats::likelihood::{Derivatives, Likelihood};

use super::RepairModel;
use crate::RepairData;
use crate::lives::Shared;
use crate::poisson::LogLinear;

/// Failures counted over stretches of age, when their times are not known.
///
/// ```
/// use rel_renewal::{IntervalCounts, RepairModel};
///
/// let mut counts = IntervalCounts::new();
/// for (from, failures) in [(0.0, 13), (20.0, 16), (40.0, 5), (60.0, 8), (80.0, 7)] {
///     counts.push(from, from + 20.0, failures, 1.0)?;
/// }
/// assert!(RepairModel::PowerLaw.fit_counts(&counts)?.parameter("shape")?.value < 1.0);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct IntervalCounts {
    windows: Vec<Window>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Window {
    pub from: f64,
    pub to: f64,
    pub units: f64,
    failures: f64,
}

impl IntervalCounts {
    /// No intervals yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the failures of `units` units between the ages `lower` and `upper`.
    pub fn push(&mut self, lower: f64, upper: f64, failures: u64, units: f64) -> Result<()> {
        if !(check::positive("upper", upper)? > check::non_negative("lower", lower)?) {
            return Err(Error::parameter("upper", upper, "above lower"));
        }
        self.windows.push(Window {
            from: lower,
            to: upper,
            units: check::positive("units", units)?,
            failures: failures as f64,
        });
        Ok(())
    }

    /// The greatest age in any interval.
    pub fn end(&self) -> f64 {
        self.windows.iter().map(|window| window.to).fold(0.0, f64::max)
    }

    /// The failures in all the intervals.
    pub fn failures(&self) -> u64 {
        self.windows.iter().map(|window| window.failures).sum::<f64>() as u64
    }
}

#[derive(Debug)]
pub(super) struct Counted {
    model: RepairModel,
    windows: Vec<Window>,
    /// The number and the mean of the failure times, where they are known.
    timed: (f64, f64),
    /// Ages, with the units that run on from each.
    pub running: Vec<(f64, f64)>,
    /// Unless only counts are known.
    pub histories: Option<RepairData>,
    centre: f64,
    pub span: f64,
    pub end: f64,
}

impl Counted {
    fn new(
        model: RepairModel,
        windows: Vec<Window>,
        timed: (f64, f64),
        running: Vec<(f64, f64)>,
    ) -> Self {
        let start = windows.iter().map(|window| window.from).fold(f64::INFINITY, f64::min);
        let end = windows.iter().map(|window| window.to).fold(0.0, f64::max);
        Self {
            model,
            running,
            histories: None,
            windows,
            timed,
            centre: 0.5 * start + 0.5 * end,
            span: end - start,
            end,
        }
    }

    pub(super) fn of_counts(model: RepairModel, counts: &IntervalCounts) -> Self {
        Self::new(model, counts.windows.clone(), (0.0, 0.0), Self::running(&counts.windows))
    }

    /// For a rate that is constant or log-linear.
    pub(super) fn of_times(model: RepairModel, data: &RepairData) -> Self {
        let stretches = data.histories().iter().flat_map(|unit| unit.watched());
        let windows = stretches.map(|(from, to)| Window { from, to, units: 1.0, failures: 0.0 });
        let count = data.failures() as f64;
        let events = data.histories().iter().flat_map(|unit| unit.events());
        let mean = events.map(|(time, failures)| time / count * failures as f64).sum();
        let running = data.histories().iter().map(|unit| (unit.end(), 1.0)).collect();
        let counted = Self::new(model, windows.collect(), (count, mean), running);
        Self { histories: Some(data.clone()), ..counted }
    }

    /// A constant rate with the right total.
    pub(super) fn start(&self) -> Vec<f64> {
        let failures =
            self.timed.0 + self.windows.iter().map(|window| window.failures).sum::<f64>();
        let spans: f64 = self
            .windows
            .iter()
            .map(|window| window.units * (window.to - window.from) / self.span)
            .sum();
        match self.model {
            RepairModel::PowerLaw => vec![(spans / failures * self.span / self.end).ln(), 0.0],
            RepairModel::LogLinear => vec![(failures / spans).ln(), 0.0],
            _ => vec![(failures / spans).ln()],
        }
    }

    /// The units that run on from each age. Counts do not name their units, so they are as
    /// few as the intervals allow, and as old.
    fn running(windows: &[Window]) -> Vec<(f64, f64)> {
        let mut changes = BTreeMap::<u64, f64>::new();
        for window in windows {
            *changes.entry(window.to.to_bits()).or_default() += window.units;
            *changes.entry(window.from.abs().to_bits()).or_default() -= window.units;
        }
        let (mut watched, mut most, mut running) = (0.0, 0.0, Vec::new());
        for (age, change) in changes.into_iter().rev() {
            watched += change;
            if watched > most * (1.0 + 1e-12) {
                running.push((f64::from_bits(age), watched - most));
                most = watched;
            }
        }
        running
    }

    pub(super) fn log_linear(&self, at: &[f64]) -> LogLinear {
        let beta1 = at.get(1).map_or(0.0, |growth| growth / self.span);
        LogLinear { beta0: at[0] - self.span.ln() - beta1 * self.centre, beta1 }
    }

    pub(super) fn life(&self, at: &[f64]) -> Result<Shared<'static>> {
        Ok(match self.model {
            RepairModel::PowerLaw => Arc::new(Weibull::new(at[1].exp(), self.end * at[0].exp())?),
            _ => Arc::new(self.log_linear(at)),
        })
    }
}

impl Likelihood for Counted {
    /// A steep rate bends the likelihood sharply, so the steps are short.
    fn derivatives(&self, at: &[f64]) -> Derivatives {
        difference::central(|at| self.value(at), at, &[3e-4; 2])
    }

    fn value(&self, at: &[f64]) -> f64 {
        let Ok(life) = self.life(at) else { return f64::NEG_INFINITY };
        let term = |window: &Window| {
            let mean = window.units * life.hazard_increment(window.from, window.to - window.from);
            if window.failures > 0.0 { window.failures * mean.ln() - mean } else { -mean }
        };
        let (count, mean_time) = self.timed;
        let at_times = if count > 0.0 { count * life.hazard(mean_time).ln() } else { 0.0 };
        at_times + self.windows.iter().map(term).sum::<f64>()
    }
}

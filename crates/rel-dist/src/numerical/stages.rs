//! Exponential stages in a row, on the clock of another life's cumulative hazard.

use std::sync::Arc;

use rel_num::{Error, Result};

use super::{Counted, from_ln_tails};
use crate::{Life, Support};

/// The most events times stages that are worked through.
const MAX_WORK: usize = 200_000_000;
const MAX_EVENTS: usize = 2_000_000;

/// The textbook sum of exponentials cancels at early times, and fails where rates are equal. There
/// the stages are followed on the events of one Poisson process, faster than any of them.
#[derive(Debug)]
pub(crate) struct Stages {
    rates: Vec<f64>,
    /// The sign and the logarithm of the coefficient of each exponential.
    coefficients: Vec<(f64, f64)>,
    early: Counted,
    clock: Arc<dyn Life>,
}

impl Stages {
    pub(crate) const MAX: usize = 1000;

    pub(crate) fn new(rates: Vec<f64>, clock: Arc<dyn Life>) -> Result<Self> {
        if !clock.atoms().is_empty() {
            return Err(Error::invalid("the life must have a hazard, and no time of its own"));
        }
        rates
            .iter()
            .try_for_each(|&rate| rel_num::check::positive("a stage's rate", rate).map(drop))?;
        let coefficient = |own: usize| {
            let others = (0..rates.len()).filter(|&other| other != own);
            let factors = others.map(|other| rates[other] / (rates[other] - rates[own]));
            factors.fold((1.0, 0.0), |(sign, ln), f| (sign * f.signum(), ln + f.abs().ln()))
        };
        let coefficients = (0..rates.len()).map(coefficient).collect();
        let early = Counted::new(rates.iter().copied().fold(0.0, f64::max));
        let mut stages = Self { rates, coefficients, early, clock };
        stages.count_events()?;
        Ok(stages)
    }

    fn count_events(&mut self) -> Result<()> {
        let fastest = self.early.rate;
        let (mut occupied, mut failed) = (vec![0.0; self.rates.len()], 0.0);
        occupied[0] = 1.0;
        for events in 1..MAX_EVENTS.min(MAX_WORK / self.rates.len()) {
            let mut moving = 0.0;
            for (held, rate) in occupied.iter_mut().zip(&self.rates) {
                (*held, moving) =
                    (*held * ((fastest - rate) / fastest) + moving, *held * (rate / fastest));
            }
            failed += moving;
            let surviving: f64 = occupied.iter().sum();
            self.early.push(f64::ln(moving), f64::ln(failed), surviving.ln());
            let is_covered =
                |time: f64| self.late(time, false).is_some() && self.late(time, true).is_some();
            if surviving < 1e-300
                || (events % 256 == 0 && is_covered(0.5 * events as f64 / fastest))
            {
                return Ok(());
            }
        }
        Err(Error::limit("the rates of the stages lie too far apart to be followed"))
    }

    /// `ln R`, or `ln f`, by the sum of exponentials, if that keeps its digits.
    fn late(&self, time: f64, density: bool) -> Option<f64> {
        let terms = || {
            self.rates.iter().zip(&self.coefficients).map(|(rate, &(sign, ln))| {
                (sign, ln - rate * time + if density { rate.ln() } else { 0.0 })
            })
        };
        let top = terms().fold(f64::NEG_INFINITY, |top, term| top.max(term.1));
        let sum: f64 = terms().map(|(sign, ln)| sign * (ln - top).exp()).sum();
        let is_late = density || top + sum.ln() < -0.5;
        (sum > 0.05 && is_late).then(|| top + sum.ln())
    }

    fn ln_tail(&self, t: f64, failed: bool) -> f64 {
        let time = self.clock.cumulative_hazard(t);
        match self.late(time, false) {
            Some(surviving) if failed => rel_num::special::ln_1m_exp(surviving),
            Some(surviving) => surviving,
            None => self.early.ln_tail(time, failed),
        }
    }
}

impl Life for Stages {
    from_ln_tails!();

    fn ln_pdf(&self, t: f64) -> f64 {
        let time = self.clock.cumulative_hazard(t);
        self.late(time, true).unwrap_or_else(|| self.early.ln_pdf(time)) + self.clock.hazard(t).ln()
    }

    fn support(&self) -> Support {
        self.clock.support()
    }

    fn breakpoints(&self) -> Vec<f64> {
        self.clock.breakpoints()
    }

    fn landmarks(&self) -> Vec<f64> {
        Vec::new()
    }
}

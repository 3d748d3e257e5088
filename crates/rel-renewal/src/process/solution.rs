//! The mean and variance of the count, by the method that each repair calls for.

use std::sync::Arc;

use rel_num::{Error, Result, check};

use super::{RepairMethod, RepairProcess, SIMULATED_TOLERANCE, Solution, capped, sampled};
use crate::curve::{self, FailureCurve};
use crate::kijima::{self, Effectiveness};
use crate::{ImperfectRepair, PoissonProcess, RenewalProcess, Repair, lives};

/// Adds the variance, from the mean number of pairs of failures and their relative error.
fn from_pairs<'a>(
    curve: FailureCurve<'a>,
    pairs: Option<impl Fn(f64) -> f64 + 'a>,
    error: f64,
) -> Solution<'a> {
    let mean = curve.clone();
    let variance = move |t| {
        let mean = mean.expected_failures(t);
        curve::variance(mean, pairs.as_ref()?(t).max(mean), error)
    };
    (curve, Box::new(variance))
}

impl<'a> RepairProcess<'a> {
    /// With the variance, a simulated solution is good only at the horizon.
    pub(super) fn solution(&self, horizon: f64, with_variance: bool) -> Result<Solution<'a>> {
        let (life, tolerance) = (&self.life, self.allowed_error()?);
        if self.is_infinite_at(check::non_negative("time", horizon)?) {
            return Err(Error::no_answer(
                "gaps that shrink can all end in a finite time, so the expected number of failures \
                 is infinite",
            )
            .with_remedy("count up to a cap")
            .suggest("max-failures", "30"));
        }
        if life.cumulative_hazard(horizon) == 0.0 {
            return Ok((
                PoissonProcess::unchecked(life.clone()).curve(horizon),
                Box::new(|_| Some(0.0)),
            ));
        }
        let is_approximate =
            matches!(self.method(), RepairMethod::BackwardEquation | RepairMethod::Simulation);
        if is_approximate && life.cdf(horizon) <= 0.5 * tolerance {
            let first = life.clone();
            return Ok((FailureCurve::rare(life, horizon), Box::new(move |t| Some(first.cdf(t)))));
        }

        match (self.method(), self.repair) {
            (RepairMethod::ClosedForm, _) => Ok(capped::minimal(life, self.max_failures, horizon)),
            (RepairMethod::Convolution, _) => capped::by_convolution(self, horizon, tolerance),
            (RepairMethod::Simulation, _) => {
                sampled::solution(self, horizon, tolerance, with_variance)
            }
            (_, Repair::BrownProschan { p }) => self.brown_proschan(p, horizon, with_variance),
            (_, Repair::Kijima1 { q, .. }) => self.kijima1(q, horizon, with_variance),
            (_, Repair::Kijima2 { q, sd }) => {
                self.kijima2(Effectiveness { q, sd }, horizon, with_variance)
            }
            _ => Ok((
                RenewalProcess::of(life.clone()).with_tolerance(tolerance).solve(horizon)?,
                Box::new(|_| None),
            )),
        }
    }

    fn brown_proschan(&self, p: f64, horizon: f64, with_variance: bool) -> Result<Solution<'a>> {
        let tolerance = self.allowed_error()?;
        let model = ImperfectRepair::new(self.life.clone(), p)?.with_tolerance(tolerance);
        let failures = model.failures(horizon)?;
        let curve = model.failure_curve(failures.clone());
        let pairs = with_variance.then(|| model.pairs(p, &failures)).and_then(Result::ok);
        let pairs = pairs.map(|pairs| move |t| pairs.value(t) + failures.value(t));
        Ok(from_pairs(curve, pairs, 1e-3 * tolerance))
    }

    fn kijima1(&self, q: f64, horizon: f64, with_variance: bool) -> Result<Solution<'a>> {
        let (life, tolerance) = (&self.life, self.allowed_error()?);
        let failures =
            Arc::new(kijima::first_type(&**life, q, horizon, tolerance, |t| life.cdf(t))?);
        let pairs = with_variance.then(|| {
            kijima::first_type(&**life, q, horizon, tolerance, |t| failures.value(t.min(horizon)))
        });
        let pairs = pairs.and_then(Result::ok).map(|pairs| move |t| pairs.value(t));
        let curve = FailureCurve::solved(failures, FailureCurve::first_only(life), tolerance);
        Ok(from_pairs(curve, pairs, 1e-3 * tolerance))
    }

    fn kijima2(
        &self,
        effect: Effectiveness,
        horizon: f64,
        with_variance: bool,
    ) -> Result<Solution<'a>> {
        let tolerance = self.allowed_error()?;
        // A tolerance that nobody asked for gives way to that of a simulation.
        let allowed = self.tolerance.unwrap_or(SIMULATED_TOLERANCE);
        let life = &self.life;
        let by_elements = || kijima::second_type(life, effect, horizon, tolerance, with_variance);
        let on_lattice = || {
            let tolerances = [tolerance, allowed];
            kijima::second_type_on_lattice(life, effect.q, horizon, tolerances, with_variance)
        };

        let solved = if effect.sd > 0.0 {
            by_elements()
        } else if lives::kinks(&**life).any(|kink| kink < horizon) {
            on_lattice().or_else(|_| by_elements())
        } else {
            by_elements().or_else(|_| on_lattice())
        };
        let Ok((curve, pairs)) = solved else {
            return sampled::solution(self, horizon, allowed, with_variance);
        };
        let error = 0.1 * curve.error(horizon) / curve.expected_failures(horizon);
        Ok(from_pairs(curve, pairs.map(|pairs| move |t| pairs.expected_failures(t)), error))
    }
}

//! The joint function of survival and usage under a collapsible model.
//!
//! Usage is a sum of independent jumps. A unit that has lasted to `t` has outlived the hazard
//! `effect y (t - s)` of each jump `y` at each time `s`, so its usage is again such a sum, with
//! fewer of the large jumps. Panjer's recursion gives the law of that sum on a lattice.

use std::fmt::Display;

use rel_num::quad::{self, GaussLegendre};
use rel_num::special::{exp_m1_over_x, incomplete_gamma};
use rel_num::{Error, Result, check, format, vector, work};
use serde::Serialize;

use crate::{AnyLife, GammaUsage, Life};

/// The points of the first and the last lattice. Each has twice those of the one before.
const POINTS: (usize, usize) = (256, 32_768);
/// The greatest error that is still an answer, as a share of the reliability.
const ALLOWED: f64 = 1e-3;
/// The recursion's terms are scaled down when they pass this.
const LARGE: f64 = 1e200;

#[derive(Debug, Clone)]
enum Jumps {
    Gamma(GammaUsage),
    Shocks { size: AnyLife, rate: f64, effect: f64 },
}

/// A unit whose hazard is that of its age, plus an effect times a usage that grows at random.
///
/// ```
/// use rel_dist::{Collapsible, Weibull};
///
/// let usage = "gamma-usage(shape_rate=2, rate=1, effect=0.01)".parse()?;
/// let point = Collapsible::new(Weibull::new(2.0, 10.0)?, usage)?.at(4.0, 8.0)?;
/// assert!(point.within > 0.5 * point.reliability && point.error < 1e-6);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Collapsible<L> {
    by_age: L,
    by_usage: AnyLife,
    jumps: Jumps,
    tolerance: f64,
}

/// A [`Collapsible`] unit at one age, against one level of usage.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CollapsiblePoint {
    /// The age.
    pub time: f64,
    /// The level of usage.
    pub usage: f64,
    /// The chance of lasting to that age, with any usage.
    pub reliability: f64,
    /// The chance of lasting to it with no more than that usage.
    pub within: f64,
    /// The chance of lasting to it with more.
    pub beyond: f64,
    /// An estimate of the absolute error of those two.
    pub error: f64,
}

impl Jumps {
    /// The rate of jumps that are greater than `least`.
    fn rate_above(&self, least: f64) -> f64 {
        /// At so small a shape, the upper incomplete gamma function is the exponential integral.
        const SHAPE: f64 = 1e-20;

        match self {
            Self::Gamma(usage) => {
                usage.shape_rate() * incomplete_gamma(SHAPE, usage.rate() * least).upper() / SHAPE
            }
            Self::Shocks { size, rate, .. } => rate * size.reliability(least),
        }
    }

    fn effect(&self) -> f64 {
        match self {
            Self::Gamma(usage) => usage.effect(),
            Self::Shocks { effect, .. } => *effect,
        }
    }

    /// The rate of jumps beyond each point of a lattice, when each jump is shared between two
    /// points so as to keep its mean.
    fn rounded(&self, step: f64, last: usize) -> Result<Vec<f64>> {
        let rule = GaussLegendre::of_points(4);
        let mut knots = vec![0.0];
        if let Self::Shocks { size, .. } = self {
            knots.extend(size.landmarks().into_iter().filter(|&at| at > 0.0 && at < step));
        }
        knots.push(step);

        let mut rates = vec![quad::integrate(|y| self.rate_above(y), &knots, 1e-11)?.value / step];
        for point in 1..=last {
            let from = point as f64 * step;
            rates.push(rule.integrate(|y| self.rate_above(y), from, from + step) / step);
        }
        Ok(rates)
    }

    /// The logarithm of the chance of outliving the usage until `time`, with no more of it than the
    /// `last` point of a lattice.
    fn ln_within(&self, time: f64, step: f64, last: usize) -> Result<f64> {
        let beyond = self.rounded(step, last)?;
        let weight = |point: usize| {
            let outlived = exp_m1_over_x(-self.effect() * point as f64 * step * time);
            point as f64 * time * (beyond[point - 1] - beyond[point]) * outlived
        };
        let weights: Vec<f64> = (1..=last).rev().map(weight).collect();

        let mut ln_scale = -time * beyond[0];
        let mut chances = vec![1.0];
        for point in 1..=last {
            work::checkpoint()?;
            let chance = vector::dot(&chances, &weights[last - point..]) / point as f64;
            chances.push(chance);
            if chance > LARGE {
                chances.iter_mut().for_each(|chance| *chance /= LARGE);
                ln_scale += LARGE.ln();
            }
        }
        Ok(ln_scale + vector::sum(&chances).ln())
    }
}

impl<L: Life> Collapsible<L> {
    /// From the life by age alone, and a `gamma-usage` or a `usage-shocks`.
    ///
    /// # Errors
    ///
    /// For any other kind of usage, and for shocks with atoms unless all are of one size.
    pub fn new(by_age: L, by_usage: AnyLife) -> Result<Self> {
        let jumps = match &by_usage {
            AnyLife::GammaUsage(usage) => Jumps::Gamma(*usage),
            AnyLife::UsageShocks(shocks) => {
                let size = shocks.lives()[0].clone();
                if !size.atoms().is_empty() && !matches!(size, AnyLife::Fixed(_)) {
                    return Err(unfit(&size, "the jumps must be fixed, or have no atoms"));
                }
                Jumps::Shocks { size, rate: shocks.rate(), effect: shocks.effect() }
            }
            other => return Err(unfit(other, "the usage must be gamma-usage or usage-shocks")),
        };
        Ok(Self { by_age, by_usage, jumps, tolerance: 1e-7 })
    }

    /// The error, as a share of the reliability, at which the lattice is refined no further before
    /// its 32,768 points: 1e-7 by default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The joint chances at an age and a level of usage.
    ///
    /// # Errors
    ///
    /// Unless the age and the level are positive, and the error is below 1e-3 of the reliability.
    pub fn at(&self, time: f64, usage: f64) -> Result<CollapsiblePoint> {
        let by_usage = self.by_usage.cumulative_hazard(check::positive("time", time)?);
        let (share, error) = self.share_within(time, check::positive("usage", usage)?, by_usage)?;
        if !(error <= ALLOWED) {
            return Err(Error::not_converged(format_args!(
                "the jumps of usage are too many for a lattice, which reached an error of {}",
                format::rounded(error, 2)
            )));
        }

        let reliability = self.by_age.reliability(time) * (-by_usage).exp();
        let within = reliability * share.clamp(0.0, 1.0);
        let beyond = reliability - within;
        Ok(CollapsiblePoint {
            time,
            usage,
            reliability,
            within,
            beyond,
            error: reliability * error,
        })
    }

    /// Among the units that last, the share with no more than this usage, and its error.
    fn share_within(&self, time: f64, usage: f64, by_usage: f64) -> Result<(f64, f64)> {
        let share = |step, last| Ok((self.jumps.ln_within(time, step, last)? + by_usage).exp());
        let rounding = 1e-10 * (1.0 + by_usage);

        if let Jumps::Shocks { size: AnyLife::Fixed(size), .. } = &self.jumps {
            // A jump that ends on the level counts, whatever rounding does to the ratio.
            let jumps = usage / size.mean() * (1.0 + 1e-14);
            if !(jumps <= POINTS.1 as f64) {
                return Err(Error::limit(format_args!("the usage is over {} jumps", POINTS.1)));
            }
            return Ok((share(size.mean(), jumps as usize)?, rounding));
        }

        // The level lies half way between two points.
        let on_lattice = |points: usize| share(usage / (points as f64 - 0.5), points - 1);
        let mut points = POINTS.0;
        let mut coarse: f64 = on_lattice(points)?;
        let mut limit = f64::INFINITY;
        let mut error = f64::INFINITY;
        while error > self.tolerance.min(ALLOWED) && points < POINTS.1 {
            let ratio = (2.0 * points as f64 - 0.5) / (points as f64 - 0.5);
            points *= 2;
            let fine = on_lattice(points)?;
            let better = fine + (fine - coarse) / (ratio * ratio - 1.0);

            error = 2.0 * (better - limit).abs();
            limit = better;
            coarse = fine;
        }
        Ok((limit, error + rounding))
    }
}

fn unfit(life: &dyn Display, rule: &str) -> Error {
    Error::invalid(format_args!("{rule}, and {life} is not of that kind"))
}

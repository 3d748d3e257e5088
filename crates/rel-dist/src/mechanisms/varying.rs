//! A diffusion whose drift and spread vary with time.
//!
//! Within one step of time the wear is taken as a Wiener process, whose density among the paths
//! that stay below a level is known. That density is carried from step to step by quadrature, and
//! results for ever more steps are extrapolated in the square of the step.

use std::fmt::{self, Debug};
use std::sync::Arc;

use rel_num::quad::GaussLegendre;
use rel_num::special::normal;
use rel_num::{Error, Result, check, format, work};
use serde::Serialize;

/// The steps of the first and the last solution. Each has twice those of the one before.
const STEPS: (u32, u32) = (16, 512);
/// The greatest absolute error that is still an answer.
const ALLOWED: f64 = 1e-3;
/// The standard deviations beyond which a normal variable is taken never to go.
const REACH: f64 = 7.5;
/// The points of a panel of wear, and its width in standard deviations of a step.
const POINTS: usize = 10;
const PANEL: f64 = 4.0;
const MAX_PANELS: f64 = 2000.0;

type Function<'a> = Arc<dyn Fn(f64) -> f64 + Send + Sync + 'a>;

/// Normal wear with independent increments, whose mean and variance are any functions of time. A
/// unit fails when the wear first reaches a threshold, or earlier by a sudden event.
///
/// ```
/// use rel_dist::{Life, VaryingDiffusion, WienerProcess};
///
/// // On the clock t², this is a Wiener process.
/// let wear = VaryingDiffusion::new(|t| t * t, |t| 0.25 * t * t, 4.0)?;
/// let exact = WienerProcess::new(1.0, 0.5)?.first_passage(4.0)?.reliability(4.0);
/// assert!((wear.at(2.0)?.reliability - exact).abs() < 1e-6);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Clone)]
pub struct VaryingDiffusion<'a> {
    mean: Function<'a>,
    variance: Function<'a>,
    killing: Function<'a>,
    threshold: f64,
    tolerance: f64,
}

impl Debug for VaryingDiffusion<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("VaryingDiffusion");
        fields.field("threshold", &self.threshold).finish_non_exhaustive()
    }
}

/// The fate of a [`VaryingDiffusion`] by one time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DiffusionPoint {
    /// The time.
    pub time: f64,
    /// The chance of no failure by then.
    pub reliability: f64,
    /// The chance of a failure at the threshold.
    pub worn_out: f64,
    /// The chance of a sudden failure.
    pub killed: f64,
    /// An estimate of the absolute error of each.
    pub error: f64,
}

/// The probability that a point of quadrature stands for.
#[derive(Clone, Copy)]
struct Node {
    wear: f64,
    mass: f64,
}

/// The gain of wear in one step of time.
#[derive(Clone, Copy)]
struct Step {
    mean: f64,
    sd: f64,
}

impl Step {
    /// The chance of reaching a threshold that is `room` away.
    fn crossing(self, room: f64) -> f64 {
        let direct = (self.mean - room) / self.sd;
        let reflected = (self.mean + room) / self.sd;
        let returned = if reflected > 0.0 {
            normal::pdf(direct) * normal::mills_ratio(reflected)
        } else {
            (2.0 * (self.mean / self.sd) * (room / self.sd)).exp() * normal::cdf(-reflected)
        };
        normal::cdf(direct) + returned
    }

    /// The density at `wear` of the paths from the rising `sources` that stay below `threshold`.
    fn density(self, sources: &[Node], wear: f64, threshold: f64) -> f64 {
        let centre = wear - self.mean;
        let first = sources.partition_point(|node| node.wear < centre - REACH * self.sd);
        let near = sources[first..].iter().take_while(|node| node.wear < centre + REACH * self.sd);

        let mut density = 0.0;
        for source in near {
            let clearance =
                2.0 * (threshold - source.wear) / self.sd * (threshold - wear) / self.sd;
            // Past 40, the chance of a touch between the two ends is lost in rounding.
            let stays_below = if clearance > 40.0 { 1.0 } else { -(-clearance).exp_m1() };
            density += source.mass * normal::pdf((centre - source.wear) / self.sd) * stays_below;
        }
        density / self.sd
    }
}

impl<'a> VaryingDiffusion<'a> {
    /// From the mean and the variance of the wear at each time, which are the integrals of the
    /// drift and of the diffusion coefficient. Both are 0 at time 0, and the variance keeps rising.
    ///
    /// # Errors
    ///
    /// Unless the threshold is positive, and both functions start at 0. It may be infinite.
    pub fn new(
        mean: impl Fn(f64) -> f64 + Send + Sync + 'a,
        variance: impl Fn(f64) -> f64 + Send + Sync + 'a,
        threshold: f64,
    ) -> Result<Self> {
        if !(threshold > 0.0) {
            return Err(Error::parameter("threshold", threshold, "above 0"));
        }
        if mean(0.0) != 0.0 || variance(0.0) != 0.0 {
            return Err(Error::invalid("the mean and the variance of the wear must start at 0"));
        }
        let killing = Arc::new(|_| 0.0);
        Ok(Self {
            mean: Arc::new(mean),
            variance: Arc::new(variance),
            killing,
            threshold,
            tolerance: 1e-6,
        })
    }

    /// The rate of sudden failures, as a smooth function of the wear. By default there are none.
    #[must_use]
    pub fn with_killing(self, killing: impl Fn(f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { killing: Arc::new(killing), ..self }
    }

    /// The absolute error at which refinement stops before its 512 steps: 1e-6 by default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The chances at a time.
    ///
    /// # Errors
    ///
    /// If a function has a value that it may not have, or the error stays above 1e-3.
    pub fn at(&self, time: f64) -> Result<DiffusionPoint> {
        if check::non_negative("time", time)? == 0.0 {
            let [worn_out, killed, error] = [0.0; 3];
            return Ok(DiffusionPoint { time, reliability: 1.0, worn_out, killed, error });
        }

        let mut steps = STEPS.0;
        let mut coarse = self.march(time, steps)?;
        let mut limit = [f64::INFINITY; 3];
        let mut error = f64::INFINITY;
        while error > self.tolerance.min(ALLOWED) && steps < STEPS.1 {
            steps *= 2;
            let fine = self.march(time, steps)?;
            let better: [f64; 3] = std::array::from_fn(|i| fine[i] + (fine[i] - coarse[i]) / 3.0);

            // The three are found apart, so what their sum lacks of 1 measures the quadrature.
            let lost = (1.0 - better.iter().sum::<f64>()).abs();
            let change = (0..3).map(|i| (better[i] - limit[i]).abs()).fold(0.0, f64::max);
            error = 2.0 * change + lost + 1e-11;
            limit = better;
            coarse = fine;
        }

        if !(error <= ALLOWED) {
            let [time, error] = [time, error].map(|number| format::rounded(number, 3));
            let cause = format!("at {time} the diffusion reached an error of {error}, not 0.001");
            return Err(Error::not_converged(cause).with_remedy("ask for an earlier time"));
        }
        let [reliability, worn_out, killed] = limit.map(|chance| chance.clamp(0.0, 1.0));
        Ok(DiffusionPoint { time, reliability, worn_out, killed, error })
    }

    fn step(&self, from: f64, to: f64) -> Result<Step> {
        let variance = (self.variance)(to) - (self.variance)(from);
        Ok(Step {
            mean: check::finite("the mean wear", (self.mean)(to) - (self.mean)(from))?,
            sd: check::positive("the growth of the variance", variance)?.sqrt(),
        })
    }

    /// The chances of surviving, wearing out and being killed, from so many equal steps.
    fn march(&self, time: f64, steps: u32) -> Result<[f64; 3]> {
        let duration = time / f64::from(steps);
        let mut nodes = vec![Node { wear: 0.0, mass: 1.0 }];
        let mut worn_out = 0.0;
        let mut killed = self.kill(&mut nodes, 0.5 * duration)?;

        for index in 1..=steps {
            work::checkpoint()?;
            let now = f64::from(index) * duration;
            let step = self.step(now - duration, now)?;
            if self.threshold.is_finite() {
                let crossed = |node: &Node| node.mass * step.crossing(self.threshold - node.wear);
                worn_out += nodes.iter().map(crossed).sum::<f64>();
            }

            let next = if index < steps { self.step(now, now + duration)? } else { step };
            let mut moved = self.grid(now, step, next)?;
            for node in &mut moved {
                node.mass *= step.density(&nodes, node.wear, self.threshold);
            }
            nodes = moved;

            // Half a step's killing at each end of it keeps the error of the second order.
            killed +=
                self.kill(&mut nodes, if index < steps { duration } else { 0.5 * duration })?;
        }
        Ok([nodes.iter().map(|node| node.mass).sum(), worn_out, killed])
    }

    /// Takes away what is killed in a duration, and gives its total.
    fn kill(&self, nodes: &mut [Node], duration: f64) -> Result<f64> {
        let mut killed = 0.0;
        for node in nodes {
            let rate = (self.killing)(node.wear);
            if !(rate >= 0.0) {
                return Err(Error::parameter("the killing rate", rate, "zero or more"));
            }
            let lost = -node.mass * (-rate * duration).exp_m1();
            node.mass -= lost;
            killed += lost;
        }
        Ok(killed)
    }

    /// Rising points for the wear between two steps, each with its weight for a mass.
    fn grid(&self, time: f64, before: Step, after: Step) -> Result<Vec<Node>> {
        let spread = REACH * (self.variance)(time).sqrt();
        let bottom = (self.mean)(time) - spread;
        let mut top = ((self.mean)(time) + spread).min(self.threshold);
        let widest = PANEL * before.sd.min(after.sd);
        if !((top - bottom) / widest < MAX_PANELS && widest > 1e-9 * top.abs()) {
            return Err(Error::limit("the spread of the wear is too slight for its grid"));
        }

        // A strong drift leaves a thin layer under the threshold, which the panels grow out of.
        let layer = |step: Step| PANEL * step.sd * (step.sd / step.mean.abs());
        let mut width = widest.min(layer(before)).min(layer(after)).max(1e-4 * widest);

        let rule = GaussLegendre::of_points(POINTS);
        let mut nodes = Vec::new();
        while top > bottom {
            for (node, weight) in rule.nodes().iter().zip(rule.weights()) {
                nodes.push(Node { wear: top - width * node, mass: width * weight });
            }
            top -= width;
            width = widest.min(2.0 * width);
        }
        nodes.reverse();
        Ok(nodes)
    }
}

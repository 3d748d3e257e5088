//! The parameters of any model of wear, and the life that follows from them.

use rel_num::root;
use rel_num::special::normal;

use super::line::Line;
use super::process::{Gamma, Tails, Wiener};
use super::summary::Summaries;

/// Below this logarithm of a chance, the cumulative hazard equals the chance.
const RARE: f64 = -40.0;
/// A quantile is sought within this many powers of `e` of a typical age.
const FURTHEST: f64 = 40.0;
/// Of the logarithm of a quantile: near rounding, since bounds take its second differences.
const TOLERANCE: f64 = 1e-14;

#[derive(Debug, Clone, Copy)]
pub(super) enum Wear {
    /// Straight in the age, or in its logarithm.
    Line {
        line: Line,
        is_logarithmic: bool,
    },
    Wiener(Wiener),
    Gamma(Gamma),
}

impl Wear {
    /// With the clock running faster by the factor `e^ln_pace`.
    pub(super) fn paced(self, ln_pace: f64) -> Self {
        match self {
            _ if ln_pace == 0.0 => self,
            Self::Line { line, is_logarithmic } => {
                let line = match is_logarithmic {
                    true => line.retimed(ln_pace, 1.0),
                    false => line.retimed(0.0, ln_pace.exp()),
                };
                Self::Line { line, is_logarithmic }
            }
            Self::Wiener(process) => Self::Wiener(process.faster(ln_pace.exp())),
            Self::Gamma(process) => Self::Gamma(process.faster(ln_pace.exp())),
        }
    }

    pub(super) fn log_likelihood(&self, units: &Summaries, unit: usize) -> f64 {
        match (self, units) {
            (Self::Line { line, .. }, Summaries::Readings(all)) => line.log_likelihood(&all[unit]),
            (Self::Wiener(process), Summaries::Gains(all)) => process.log_likelihood(&all[unit]),
            (Self::Gamma(process), Summaries::Gains(all)) => process.log_likelihood(&all[unit]),
            _ => f64::NAN,
        }
    }

    /// That of one unit, given its measurements.
    pub(super) fn given(self, units: &Summaries, unit: usize) -> Self {
        match (self, units) {
            (Self::Line { line, is_logarithmic }, Summaries::Readings(all)) => {
                Self::Line { line: line.given(&all[unit]), is_logarithmic }
            }
            (Self::Wiener(process), Summaries::Gains(all)) => {
                Self::Wiener(process.given(&all[unit]))
            }
            (Self::Gamma(process), Summaries::Gains(all)) => Self::Gamma(process.given(&all[unit])),
            _ => self,
        }
    }

    /// The parameters as a user is given them, with their names.
    pub(super) fn values(&self) -> Vec<(&'static str, f64)> {
        match *self {
            Self::Line { line, .. } => {
                let sds = [line.intercept_variance, line.slope_variance].map(f64::sqrt);
                let product = sds[0] * sds[1];
                vec![
                    ("intercept", line.intercept),
                    ("slope", line.slope),
                    ("intercept_sd", sds[0]),
                    ("slope_sd", sds[1]),
                    ("correlation", if product > 0.0 { line.covariance / product } else { 0.0 }),
                    ("noise_sd", line.noise_variance.sqrt()),
                ]
            }
            Self::Wiener(Wiener { drift, drift_variance, diffusion }) => {
                vec![
                    ("drift", drift),
                    ("drift_sd", drift_variance.sqrt()),
                    ("sigma", diffusion.sqrt()),
                ]
            }
            Self::Gamma(Gamma { shape_rate, rate, unit_variance }) => {
                vec![("shape_rate", shape_rate), ("rate", rate), ("unit_variance", unit_variance)]
            }
        }
    }

    /// A quantile of a line's value at an age, or of a process's gain by then.
    pub(super) fn quantile(&self, age: f64, probability: f64) -> f64 {
        match self {
            Self::Line { line, is_logarithmic } => {
                let time = if *is_logarithmic { age.ln() } else { age };
                line.mean(time) + normal::quantile(probability) * line.variance(time).sqrt()
            }
            Self::Wiener(process) => process.gain(age, probability),
            Self::Gamma(process) => process.gain(age, probability),
        }
    }
}

/// A unit's way from its present state to the level at which it fails.
#[derive(Debug, Clone, Copy)]
pub(super) struct Passage {
    pub wear: Wear,
    /// For a line: the straightened level, 1 if that lies above and else -1, and the age so far.
    pub level: f64,
    pub direction: f64,
    pub age: f64,
    /// For a process: the change that is left, which is negative if the level lies below.
    pub margin: f64,
}

impl Passage {
    fn tails(&self, time: f64) -> Tails {
        match &self.wear {
            Wear::Line { line, is_logarithmic } => {
                let time = if *is_logarithmic { (self.age + time).ln() } else { self.age + time };
                let z =
                    self.direction * (line.mean(time) - self.level) / line.variance(time).sqrt();
                [normal::ln_cdf(z), normal::ln_cdf(-z)]
            }
            Wear::Wiener(process) => process.passage(self.margin, time),
            Wear::Gamma(process) => process.passage(self.margin, time),
        }
    }

    /// Of the cumulative hazard over this further time.
    pub(super) fn ln_cumulative_hazard(&self, time: f64) -> f64 {
        match self.tails(time) {
            [ln_failed, _] if ln_failed < RARE => ln_failed,
            [ln_failed, _] if ln_failed < -1.0 => (-(-ln_failed.exp()).ln_1p()).ln(),
            [_, ln_surviving] => (-ln_surviving).ln(),
        }
    }

    /// Of the further time in which the fraction `probability` fails, sought from a `typical` age.
    pub(super) fn ln_quantile(&self, probability: f64, typical: f64) -> f64 {
        let wanted = (-(-probability).ln_1p()).ln();
        let excess =
            |x: f64| (self.ln_cumulative_hazard(typical * x.exp()) - wanted).clamp(-1e3, 1e3);

        // Doubling steps to the side on which the root lies.
        let is_later = excess(0.0) < 0.0;
        let mut near = 0.0;
        let mut far: f64 = if is_later { 0.5 } else { -0.5 };
        while (excess(far) < 0.0) == is_later {
            if far.abs() > FURTHEST {
                return far * f64::INFINITY;
            }
            near = far;
            far *= 2.0;
        }
        let found = root::bracketed(excess, f64::min(near, far), f64::max(near, far), TOLERANCE);
        found.map_or(f64::NAN, |x| typical.ln() + x)
    }
}

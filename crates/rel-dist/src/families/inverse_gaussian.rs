use rel_num::quad::GaussLegendre;
use rel_num::special::{ln_1m_exp, normal};
use rel_num::{Random, Result};

use super::parameters;
use crate::life::numeric;
use crate::{HazardShape, Life};

parameters! {
    /// The time at which a Wiener process first reaches a level:
    /// `f(t) = sqrt(shape / (2π t^3)) exp(-shape (t - mean)^2 / (2 mean^2 t))`.
    ///
    /// ```
    /// use rel_dist::{InverseGaussian, Life};
    /// assert_eq!(InverseGaussian::new(10.0, 40.0)?.variance(), 25.0);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    InverseGaussian "inverse-gaussian" {
        /// The mean life.
        mean: positive,
        /// The variance is `mean^3 / shape`.
        shape: positive,
    }
}

/// With `M` the Mills ratio, `F = φ(a) (M(-a) + M(a + gap))` and `R = φ(a) (M(a) - M(a + gap))`.
struct Scores {
    a: f64,
    gap: f64,
}

impl Scores {
    fn ln_cdf(&self) -> f64 {
        let ratios = normal::mills_ratio(-self.a) + normal::mills_ratio(self.a + self.gap);
        normal::ln_pdf(self.a) + ratios.ln()
    }

    /// `ln(R / φ(a))`, as an integral of the slope of `M` where the difference would cancel.
    fn ln_scaled_reliability(&self) -> f64 {
        let Self { a, gap } = *self;
        if gap >= 0.3 * a.max(1.0) {
            return (normal::mills_ratio(a) - normal::mills_ratio(a + gap)).ln();
        }
        let unit = a.max(1.0);
        let fall = |u: f64| {
            let x = a + gap * u;
            (unit * normal::mean_excess(x)) * (unit * normal::mills_ratio(x))
        };
        GaussLegendre::of_points(10).integrate(fall, 0.0, 1.0).ln() + gap.ln() - 2.0 * unit.ln()
    }

    /// Whether `F` is small enough to give `R` its digits.
    fn is_early(&self) -> bool {
        self.a < 0.0 && self.gap > 1.0
    }
}

impl InverseGaussian {
    /// From the mean and the shape.
    pub fn new(mean: f64, shape: f64) -> Result<Self> {
        Self::checked(mean, shape)
    }

    fn scores(&self, t: f64) -> Scores {
        if t <= 0.0 || t == f64::INFINITY {
            return Scores { a: if t > 0.0 { t } else { f64::NEG_INFINITY }, gap: 2.0 };
        }
        let root = self.shape.sqrt() / t.sqrt();
        Scores { a: root * ((t - self.mean) / self.mean), gap: 2.0 * root }
    }

    /// `ln(f / φ(a))`.
    fn ln_scaled_pdf(&self, t: f64) -> f64 {
        0.5 * self.shape.ln() - 1.5 * t.ln()
    }
}

impl Life for InverseGaussian {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        match self.scores(t) {
            Scores { a, .. } if a.is_infinite() => a.max(0.0),
            scores if scores.is_early() => -ln_1m_exp(scores.ln_cdf()),
            scores => -normal::ln_pdf(scores.a) - scores.ln_scaled_reliability(),
        }
    }

    fn hazard(&self, t: f64) -> f64 {
        match self.scores(t) {
            Scores { a: f64::INFINITY, .. } => 0.5 * self.shape / self.mean / self.mean,
            scores if scores.is_early() => (self.ln_pdf(t) + self.cumulative_hazard(t)).exp(),
            scores => (self.ln_scaled_pdf(t) - scores.ln_scaled_reliability()).exp(),
        }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::UpsideDownBathtub)
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        match self.scores(t) {
            Scores { a: f64::NEG_INFINITY, .. } => f64::NEG_INFINITY,
            scores if scores.is_early() => scores.ln_cdf(),
            _ => ln_1m_exp(-self.cumulative_hazard(t)),
        }
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        match self.scores(t).a {
            a if a.is_infinite() => f64::NEG_INFINITY,
            a => normal::ln_pdf(a) + self.ln_scaled_pdf(t),
        }
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        numeric::inverse_cumulative_hazard(self, h, self.mean.min(self.shape))
    }

    fn mean(&self) -> f64 {
        self.mean
    }

    fn variance(&self) -> f64 {
        self.mean / self.shape * self.mean * self.mean
    }

    fn sample(&self, random: &mut Random) -> f64 {
        // Two times give the same a^2, and their product is mean^2.
        let half = 0.5 * random.normal().abs() * (self.mean / self.shape).sqrt();
        let ratio = (2.0 * half.asinh()).exp();
        if random.uniform() * (1.0 + ratio) < 1.0 { self.mean * ratio } else { self.mean / ratio }
    }
}

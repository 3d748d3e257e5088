use rel_num::special::normal;
use rel_num::{Random, Result};

use super::{from_zero, parameters};
use crate::{HazardShape, Life};

parameters! {
    /// The fatigue life `F(t) = Φ((sqrt(t / scale) - sqrt(scale / t)) / shape)`.
    ///
    /// ```
    /// use rel_dist::{BirnbaumSaunders, Life};
    /// assert_eq!(BirnbaumSaunders::new(0.4, 1000.0)?.mean(), 1080.0);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    BirnbaumSaunders "birnbaum-saunders" {
        /// The spread: for small values, the coefficient of variation.
        shape: positive,
        /// The median life.
        scale: positive,
    }
}

impl BirnbaumSaunders {
    /// From the shape and the median.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        Self::checked(shape, scale)
    }

    fn score(&self, t: f64) -> f64 {
        if t == f64::INFINITY {
            return t;
        }
        (t - self.scale) / self.scale.sqrt() / from_zero(t).sqrt() / self.shape
    }

    fn ln_score_slope(&self, t: f64) -> f64 {
        (0.5 * t + 0.5 * self.scale).ln() - 1.5 * t.ln() - 0.5 * self.scale.ln() - self.shape.ln()
    }

    fn time(&self, score: f64) -> f64 {
        self.scale * (2.0 * (0.5 * self.shape * score).asinh()).exp()
    }
}

impl Life for BirnbaumSaunders {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        -normal::ln_cdf(-self.score(t))
    }

    fn hazard(&self, t: f64) -> f64 {
        match self.score(t) {
            z if z < -30.0 => self.ln_pdf(t).exp(),
            f64::INFINITY => 0.5 / self.shape / self.shape / self.scale,
            z => (normal::hazard(z).ln() + self.ln_score_slope(t)).exp(),
        }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::UpsideDownBathtub)
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        normal::ln_cdf(self.score(t))
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        match self.score(t) {
            z if z.is_infinite() => f64::NEG_INFINITY,
            z => normal::ln_pdf(z) + self.ln_score_slope(t),
        }
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        self.time(normal::inverse_cumulative_hazard(from_zero(h)))
    }

    fn mean(&self) -> f64 {
        self.scale * (1.0 + 0.5 * self.shape * self.shape)
    }

    fn variance(&self) -> f64 {
        (self.scale * self.shape).powi(2) * (1.0 + 1.25 * self.shape * self.shape)
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.time(random.normal())
    }
}

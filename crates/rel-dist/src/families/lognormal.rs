use rel_num::quad::GaussLegendre;
use rel_num::special::normal;
use rel_num::{Random, Result, check};

use super::{from_zero, parameters};
use crate::{HazardShape, Life};

parameters! {
    /// `F(t) = Φ((ln t - mu) / sigma)`.
    ///
    /// ```
    /// use rel_dist::{Life, Lognormal};
    /// assert!((Lognormal::new(5.0, 0.8)?.median() - 5f64.exp()).abs() < 1e-12);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Lognormal "lognormal" {
        /// The mean of the logarithm of life.
        mu: finite,
        /// The standard deviation of the logarithm of life.
        sigma: positive,
    }
}

impl Lognormal {
    /// From the mean and standard deviation of the logarithm.
    pub fn new(mu: f64, sigma: f64) -> Result<Self> {
        Self::checked(mu, sigma)
    }

    /// From the median life and the standard deviation of its logarithm.
    pub fn from_median(median: f64, sigma: f64) -> Result<Self> {
        Self::new(check::positive("median", median)?.ln(), sigma)
    }

    fn score(&self, t: f64) -> f64 {
        (from_zero(t).ln() - self.mu) / self.sigma
    }

    fn ln_mean(&self) -> f64 {
        self.mu + 0.5 * self.sigma * self.sigma
    }
}

impl Life for Lognormal {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        -normal::ln_cdf(-self.score(t))
    }

    fn hazard(&self, t: f64) -> f64 {
        match self.score(t) {
            _ if t <= 0.0 || t == f64::INFINITY => 0.0,
            // The density of the score underflows before that of the time does.
            z if z < -30.0 => self.ln_pdf(t).exp(),
            z => normal::hazard(z) / self.sigma / t,
        }
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        Some(HazardShape::UpsideDownBathtub)
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        normal::ln_cdf(self.score(t))
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        if t <= 0.0 {
            return f64::NEG_INFINITY;
        }
        normal::ln_pdf(self.score(t)) - self.sigma.ln() - t.ln()
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        (self.mu + self.sigma * normal::inverse_cumulative_hazard(from_zero(h))).exp()
    }

    fn variance(&self) -> f64 {
        let square = self.sigma * self.sigma;
        (2.0 * (self.mu + square) + (-(-square).exp_m1()).ln()).exp()
    }

    fn moment(&self, order: u32) -> f64 {
        let k = f64::from(order);
        (k * self.mu + 0.5 * (k * self.sigma).powi(2)).exp()
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        if t <= 0.0 || t == f64::INFINITY {
            return if t > 0.0 { self.mean() } else { 0.0 };
        }
        let z = self.score(t);
        let of_failures = if z < self.sigma {
            t * (normal::pdf(z) * normal::mills_ratio(self.sigma - z))
        } else {
            self.mean() * normal::cdf(z - self.sigma)
        };
        t * normal::cdf(-z) + of_failures
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        let z = self.score(age);
        if z < -40.0 || age == f64::INFINITY {
            return if z < 0.0 { self.mean() - age } else { age };
        }
        // ln(E[T | T > age] / age), as an integral where the closed form would cancel.
        let ln_growth = if self.sigma < 0.2 * z.max(1.0) {
            let excess = |x| normal::mean_excess(z - x);
            GaussLegendre::of_points(8).integrate(excess, 0.0, self.sigma)
        } else {
            self.ln_mean() - age.ln() + normal::ln_cdf(self.sigma - z) - normal::ln_cdf(-z)
        };
        if ln_growth > 700.0 { (age.ln() + ln_growth).exp() } else { age * ln_growth.exp_m1() }
    }

    fn sample(&self, random: &mut Random) -> f64 {
        (self.mu + self.sigma * random.normal()).exp()
    }
}

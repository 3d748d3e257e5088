use rel_num::special::{
    gamma_inverse_cumulative_hazard, incomplete_gamma, ln_1m_exp, ln_gamma_1p, ln_poisson, normal,
};
use rel_num::{Random, Result, check};

use super::{from_zero, parameters};
use crate::life::numeric;
use crate::{HazardShape, Life};

/// Below this `lambda`, the gamma variable is too narrow to resolve, and the life is expanded
/// about the lognormal.
const NEAR_LOGNORMAL: f64 = 3e-3;

parameters! {
    /// The generalised gamma in Prentice's form: with `w = (ln t - mu) / sigma`, the variable
    /// `exp(lambda w) / lambda^2` is gamma of shape `1 / lambda^2`.
    ///
    /// `lambda` is 1 for the Weibull, 0 for the lognormal, `sigma` for the gamma and -1 for the
    /// Fréchet distribution.
    ///
    /// ```
    /// use rel_dist::{GeneralizedGamma, Life};
    /// let weibull = GeneralizedGamma::new(0.0, 0.5, 1.0)?;
    /// assert!((weibull.cumulative_hazard(3.0) - 9.0).abs() < 1e-13);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    GeneralizedGamma "generalized-gamma" {
        /// The location of the logarithm of life.
        mu: finite,
        /// The scale of the logarithm of life.
        sigma: positive,
        /// The skew of the logarithm of life.
        lambda: finite,
    } where has_shape
}

/// `ln F`, `ln R` and the hazard of `w`.
struct Tails(f64, f64, f64);

impl GeneralizedGamma {
    /// From Prentice's parameters. `lambda` is at most 1000 in size.
    pub fn new(mu: f64, sigma: f64, lambda: f64) -> Result<Self> {
        Self::checked(mu, sigma, lambda)
    }

    /// From Stacy's form, in which `(T / scale)^power` is gamma of this shape and rate 1.
    pub fn from_stacy(shape: f64, power: f64, scale: f64) -> Result<Self> {
        let (shape, power) = (check::positive("shape", shape)?, check::positive("power", power)?);
        let lambda = 1.0 / shape.sqrt();
        Self::new(
            check::positive("scale", scale)?.ln() + shape.ln() / power,
            lambda / power,
            lambda,
        )
    }

    fn has_shape(self) -> Result<Self> {
        if self.lambda.abs() > 1e3 {
            return Err(crate::Error::parameter("lambda", self.lambda, "from -1000 to 1000"));
        }
        Ok(self)
    }

    fn score(&self, t: f64) -> f64 {
        (from_zero(t).ln() - self.mu) / self.sigma
    }

    fn gamma_shape(&self) -> f64 {
        1.0 / (self.lambda * self.lambda)
    }

    /// The normal score of equal deviance: `z^2 / 2 = (e^(lambda w) - 1 - lambda w) / lambda^2`.
    fn normal_score(&self, w: f64) -> f64 {
        let x = self.lambda * w;
        let stretch = if x.abs() < 0.5 {
            (3..=16).rev().fold(1.0, |sum, k| 1.0 + sum * x / f64::from(k))
        } else {
            2.0 * (x.exp_m1() - x) / x / x
        };
        w * stretch.sqrt()
    }

    fn ln_score_pdf(&self, w: f64) -> f64 {
        let (q, shape) = (self.lambda, self.gamma_shape());
        let ln_peak = if q.abs() < NEAR_LOGNORMAL {
            normal::ln_pdf(0.0) - q * q / 12.0
        } else {
            ln_poisson(shape, shape) - q.abs().ln()
        };
        if w.is_infinite() {
            f64::NEG_INFINITY
        } else {
            ln_peak - 0.5 * self.normal_score(w).powi(2)
        }
    }

    fn tails(&self, w: f64) -> Tails {
        let (q, shape) = (self.lambda, self.gamma_shape());
        if w.is_infinite() || (w.abs() > 1e100 && shape > 1e100) {
            let w = w * f64::INFINITY;
            return Tails(w.min(0.0), (-w).min(0.0), 0.0);
        }
        let (ln_cdf, ln_reliability) = if q.abs() < NEAR_LOGNORMAL && (q * w).abs() < 0.05 {
            self.expanded_tails(self.normal_score(w))
        } else {
            let ln_x = shape.ln() + q * w;
            let gamma = incomplete_gamma(shape, shape * (q * w).exp());
            if q > 0.0 && gamma.ln_upper < -1.0 {
                return Tails(gamma.ln_lower, gamma.ln_upper, gamma.hazard * (q * w).exp() / q);
            }
            // The gamma variable may underflow while its lower tail is still far from 0.
            let ln_lower =
                if ln_x < -40.0 { shape * ln_x - ln_gamma_1p(shape) } else { gamma.ln_lower };
            let ln_upper = if ln_x < -40.0 { ln_1m_exp(ln_lower) } else { gamma.ln_upper };
            if q > 0.0 { (ln_lower, ln_upper) } else { (ln_upper, ln_lower) }
        };
        Tails(ln_cdf, ln_reliability, (self.ln_score_pdf(w) - ln_reliability).exp())
    }

    /// Temme's uniform expansion, which holds for either sign of `lambda` and at 0.
    fn expanded_tails(&self, z: f64) -> (f64, f64) {
        const FIRST: [f64; 6] =
            [-1.0 / 3.0, 1.0 / 12.0, -2.0 / 135.0, 1.0 / 864.0, 1.0 / 2835.0, -139.0 / 777_600.0];
        let (q, eta) = (self.lambda, self.lambda * z);
        let first = FIRST.iter().rev().fold(0.0, |sum, c| sum * eta + c);
        let correction = q * (first - q * q * (1.0 / 540.0 + eta / 288.0)) * z.signum();
        let ln_smaller = normal::ln_pdf(z) + (normal::mills_ratio(z.abs()) + correction).ln();
        let ln_larger = ln_1m_exp(ln_smaller);
        if z.is_sign_negative() { (ln_smaller, ln_larger) } else { (ln_larger, ln_smaller) }
    }

    fn time(&self, gamma_variable: f64) -> f64 {
        (self.mu + self.sigma * (gamma_variable / self.gamma_shape()).ln() / self.lambda).exp()
    }
}

impl Life for GeneralizedGamma {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        0.0 - self.tails(self.score(t)).1
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 || (t == 0.0 && self.lambda * self.sigma < 1.0) {
            return 0.0;
        }
        // At the ends the formula is 0 / 0, and its neighbours stand for the limit.
        let t = t.clamp(f64::MIN_POSITIVE, f64::MAX);
        self.tails(self.score(t)).2 / self.sigma / t
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        if self.lambda <= 0.0 {
            return Some(HazardShape::UpsideDownBathtub);
        }
        // Whether the hazard rises at first, and whether it does in the end.
        Some(match (1.0 - self.lambda * self.sigma, self.lambda - self.sigma) {
            (early, late) if early < 0.0 && late > 0.0 => HazardShape::Bathtub,
            (early, late) if early > 0.0 && late < 0.0 => HazardShape::UpsideDownBathtub,
            (early, late) => HazardShape::by_trend(early + late),
        })
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        self.tails(self.score(t)).0
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        if t <= 0.0 {
            return self.hazard(t).ln();
        }
        self.ln_score_pdf(self.score(t)) - self.sigma.ln() - t.ln()
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let start = if self.lambda > NEAR_LOGNORMAL {
            self.time(gamma_inverse_cumulative_hazard(self.gamma_shape(), h))
        } else {
            (self.mu + self.sigma * normal::inverse_cumulative_hazard(h)).exp()
        };
        numeric::inverse_cumulative_hazard(self, h, start)
    }

    fn moment(&self, order: u32) -> f64 {
        let (k, shape) = (f64::from(order), self.gamma_shape());
        let shift = k * self.sigma / self.lambda;
        if self.lambda.abs() < 10.0 * NEAR_LOGNORMAL && k * self.sigma * self.lambda > -1.0 {
            return numeric::moment(self, order);
        }
        if shape + shift <= 0.0 {
            return f64::INFINITY;
        }
        // Γ(shape + shift) / (Γ(shape) shape^shift), from Poisson terms that stay small.
        let ratio = ln_poisson(shape, shape) - ln_poisson(shape + shift, shape);
        (k * self.mu + ratio - (shift / shape).ln_1p()).exp()
    }

    fn sample(&self, random: &mut Random) -> f64 {
        if (NEAR_LOGNORMAL..3.0).contains(&self.lambda.abs()) {
            self.time(random.gamma(self.gamma_shape()))
        } else {
            self.inverse_cumulative_hazard(random.exponential())
        }
    }
}

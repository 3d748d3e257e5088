use std::sync::Arc;

use rel_num::special::normal;
use rel_num::{Error, Random, Result, Stretch};

use super::{BivariateLife, MAX_ORDER};
use crate::families::parameters;
use crate::numerical::{ln_between, ln_sum};
use crate::{Life, Normal};

parameters! {
    /// Normal margins with any correlation. Like the normal life, it is not truncated.
    ///
    /// ```
    /// use rel_dist::{BivariateLife, BivariateNormal, Normal};
    ///
    /// let life = BivariateNormal::new(Normal::new(10.0, 2.0)?, Normal::new(1e5, 3e4)?, 0.5)?;
    /// assert!((life.cdf(10.0, 1e5) - 1.0 / 3.0).abs() < 1e-12);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    BivariateNormal "bivariate-normal" {
        /// The mean age at failure.
        age_mean: finite,
        /// Its standard deviation.
        age_sd: positive,
        /// The mean usage at failure.
        usage_mean: finite,
        /// Its standard deviation.
        usage_sd: positive,
        /// The correlation, above -1 and below 1.
        rho: finite,
    } where has_a_density
}

impl BivariateNormal {
    /// From the two margins and the correlation.
    pub fn new(age: Normal, usage: Normal, rho: f64) -> Result<Self> {
        Self::checked(age.mean(), age.sd(), usage.mean(), usage.sd(), rho)
    }

    fn has_a_density(self) -> Result<Self> {
        let fault = || Error::parameter("rho", self.rho, "above -1 and below 1");
        (self.rho.abs() < 1.0).then_some(self).ok_or_else(fault)
    }

    /// The standard deviation of one score, given the other.
    fn unexplained(&self) -> f64 {
        ((1.0 - self.rho) * (1.0 + self.rho)).sqrt()
    }

    fn scores(&self, t: f64, u: f64) -> (f64, f64) {
        ((t - self.age_mean) / self.age_sd, (u - self.usage_mean) / self.usage_sd)
    }
}

impl BivariateLife for BivariateNormal {
    fn rectangle(&self, ages: (f64, f64), usages: (f64, f64)) -> f64 {
        let ((x0, y0), (x1, y1)) = (self.scores(ages.0, usages.0), self.scores(ages.1, usages.1));
        let given = |x: f64| Normal::from_checked(self.rho * x, self.unexplained());
        // Beyond 40 standard deviations nothing is left. A strong correlation makes steep sides.
        let (x0, x1) = (x0.clamp(-40.0, 40.0), x1.clamp(-40.0, 40.0));
        let sides = [y0, y1]
            .map(|y| y / self.rho)
            .into_iter()
            .filter(|&x| self.rho.abs() > 0.9 && x > x0 && x < x1);
        let edges = [vec![x0], crate::life::numeric::rising(sides), vec![x1]].concat();
        let piece = |ends: &[f64]| {
            let ln_f = |point: rel_num::StretchPoint| {
                normal::ln_pdf(point.at) + ln_between(&given(point.at), y0, y1)
            };
            Stretch::new(ends[0], ends[1]).ln_integral(ln_f, &[-3.0, 0.0, 3.0])
        };
        let probability = ln_sum(edges.windows(2).map(piece)).exp();
        if probability > 1.0 { 1.0 } else { probability }
    }

    fn pdf(&self, t: f64, u: f64) -> f64 {
        let (x, y) = self.scores(t, u);
        if x.is_infinite() || y.is_infinite() {
            return 0.0;
        }
        let given = normal::pdf((y - self.rho * x) / self.unexplained()) / self.unexplained();
        normal::pdf(x) * given / self.age_sd / self.usage_sd
    }

    fn age(&self) -> Arc<dyn Life> {
        Arc::new(Normal::from_checked(self.age_mean, self.age_sd))
    }

    fn usage(&self) -> Arc<dyn Life> {
        Arc::new(Normal::from_checked(self.usage_mean, self.usage_sd))
    }

    fn moment(&self, i: u32, j: u32) -> f64 {
        if i.max(j) > MAX_ORDER {
            return f64::NAN;
        }
        // E[T g] = E[T] E[g] + Var(T) E[dg/dT] + Cov(T, U) E[dg/dU].
        let mut row: Vec<f64> = (0..=j).map(|b| self.usage().moment(b)).collect();
        let mut before = vec![0.0; row.len()];
        for a in (0..i).map(f64::from) {
            let next = |b: usize| {
                let shared = self.covariance() * b as f64 * row[b.saturating_sub(1)];
                self.age_mean * row[b] + self.age_sd.powi(2) * a * before[b] + shared
            };
            let next = (0..row.len()).map(next).collect();
            before = std::mem::replace(&mut row, next);
        }
        row[j as usize]
    }

    fn sample(&self, random: &mut Random) -> (f64, f64) {
        let x = random.normal();
        let y = self.rho * x + self.unexplained() * random.normal();
        (self.age_mean + self.age_sd * x, self.usage_mean + self.usage_sd * y)
    }

    fn covariance(&self) -> f64 {
        self.rho * self.age_sd * self.usage_sd
    }
}

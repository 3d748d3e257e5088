use rel_num::special::{gamma, incomplete_gamma, ln_1m_exp, ln_gamma_1p, ln_ratio};
use rel_num::{Result, check, vector};

use super::{from_zero, parameters};
use crate::life::numeric;
use crate::text::Call;
use crate::{HazardShape, Life, Support};

parameters! {
    /// `H(t) = ((t - location) / scale)^shape`.
    ///
    /// ```
    /// use rel_dist::{Life, Weibull};
    ///
    /// let life = Weibull::new(2.0, 1000.0)?.with_location(200.0)?;
    /// assert_eq!(life.cumulative_hazard(700.0), 0.25);
    /// assert_eq!(life.to_string(), "weibull(shape=2, scale=1000, location=200)");
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Weibull "weibull" {
        /// Above 1 the part wears out; below 1 its hazard falls with age.
        shape: positive,
        /// The characteristic life: the time after `location` by which 63.2% have failed.
        scale: positive,
        /// The time before which no unit fails.
        location: finite = 0.0,
    }
}

impl Weibull {
    /// `H(t) = (t / scale)^shape`.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        Self::checked(shape, scale, 0.0)
    }

    /// `H(t) = (rate t)^shape`.
    pub fn from_rate(shape: f64, rate: f64) -> Result<Self> {
        Self::new(shape, 1.0 / check::positive("rate", rate)?)
    }

    /// `H(t) = coefficient t^shape`.
    pub fn from_coefficient(shape: f64, coefficient: f64) -> Result<Self> {
        Self::new(shape, check::positive("coefficient", coefficient)?.powf(-1.0 / shape))
    }

    /// `H(t) = t^shape / divisor`.
    pub fn from_divisor(shape: f64, divisor: f64) -> Result<Self> {
        Self::new(shape, check::positive("divisor", divisor)?.powf(1.0 / shape))
    }

    /// The Weibull of this shape and mean life.
    pub fn from_mean(shape: f64, mean: f64) -> Result<Self> {
        Self::new(shape, check::positive("mean", mean)? / gamma(1.0 + 1.0 / shape))
    }

    /// The three-parameter form: the same life, starting at `location`.
    pub fn with_location(self, location: f64) -> Result<Self> {
        Self::checked(self.shape, self.scale, location)
    }

    pub(crate) fn read_any(call: &mut Call) -> Result<Self> {
        type Constructor = fn(f64, f64) -> Result<Weibull>;
        let forms: [(&str, Constructor); 4] = [
            ("rate", Self::from_rate),
            ("coefficient", Self::from_coefficient),
            ("divisor", Self::from_divisor),
            ("mean", Self::from_mean),
        ];
        for (name, construct) in forms {
            if let Some(value) = call.optional_number(name)? {
                return construct(call.number("shape")?, value);
            }
        }
        Self::read(call)
    }

    /// `((t - location) / scale)^exponent`, also where the ratio alone is out of range.
    #[inline]
    fn power(&self, t: f64, exponent: f64) -> f64 {
        let age = from_zero(t - self.location);
        let ratio = age / self.scale;
        if age == 0.0 || age == f64::INFINITY || (ratio.is_normal() && exponent < 200.0) {
            ratio.powf(exponent)
        } else {
            (exponent * ln_ratio(age, self.scale)).exp()
        }
    }

    /// [`power`](Self::power) by vector kernels, for the times that are ordinary.
    fn powers(&self, times: &[f64], exponent: f64, out: &mut [f64]) -> bool {
        let (least, greatest) = vector::range(times);
        let is_ordinary = |t: f64| t > 0.0 && (t / self.scale).is_normal();
        if !(self.location == 0.0
            && exponent < 200.0
            && is_ordinary(least)
            && is_ordinary(greatest))
        {
            return false;
        }
        let len = times.len().min(out.len());
        vector::ln_scaled(times, 1.0 / self.scale, out);
        out[..len].iter_mut().for_each(|value| *value *= exponent);
        vector::exp(&mut out[..len]);
        true
    }

    /// `E[(T - location)^order]`.
    fn moment_from_location(&self, order: f64) -> f64 {
        let direct = self.scale.powf(order) * gamma(1.0 + order / self.shape);
        if direct.is_normal() {
            return direct;
        }
        (order * self.scale.ln() + ln_gamma_1p(order / self.shape)).exp()
    }
}

impl Life for Weibull {
    #[inline]
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.power(t, self.shape)
    }

    #[inline]
    fn hazard(&self, t: f64) -> f64 {
        if t < self.location {
            return 0.0;
        }
        self.power(t, self.shape - 1.0) / self.scale * self.shape
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        (self.shape > 1.0 || self.location == 0.0).then(|| HazardShape::by_shape(self.shape))
    }

    fn support(&self) -> Support {
        Support::new(self.location, f64::INFINITY)
    }

    fn ln_cdf(&self, t: f64) -> f64 {
        match self.cumulative_hazard(t) {
            h if h < 1e-17 => self.shape * ln_ratio(from_zero(t - self.location), self.scale),
            h => ln_1m_exp(-h),
        }
    }

    fn ln_pdf(&self, t: f64) -> f64 {
        match self.cumulative_hazard(t) {
            f64::INFINITY => f64::NEG_INFINITY,
            _ if t <= self.location => self.hazard(t).ln(),
            h => {
                let ln_age = ln_ratio(t - self.location, self.scale);
                ln_ratio(self.shape, self.scale) + (self.shape - 1.0) * ln_age - h
            }
        }
    }

    fn hazard_increment(&self, age: f64, duration: f64) -> f64 {
        if duration <= 0.0 {
            return 0.0;
        }
        let after = self.cumulative_hazard(age + duration);
        if age <= self.location || after == f64::INFINITY {
            return after;
        }
        -after * (-self.shape * (duration / (age - self.location)).ln_1p()).exp_m1()
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let ratio = from_zero(h).powf(1.0 / self.shape);
        let in_logarithms = || (self.scale.ln() + from_zero(h).ln() / self.shape).exp();
        self.location + if ratio.is_normal() { self.scale * ratio } else { in_logarithms() }
    }

    fn mean(&self) -> f64 {
        self.location + self.moment_from_location(1.0)
    }

    fn variance(&self) -> f64 {
        let (mean, x) = (self.moment_from_location(1.0), 1.0 / self.shape);
        if mean == f64::INFINITY {
            return mean;
        }
        // ln Γ(1 + 2x) - 2 ln Γ(1 + x), whose first-order terms cancel.
        let ln_spread = if x < 1e-4 {
            x * x
                * (1.644_934_066_848_226_4
                    - x * (2.404_113_806_319_188_5 - x * 3.788_131_317_988_984))
        } else {
            ln_gamma_1p(2.0 * x) - 2.0 * ln_gamma_1p(x)
        };
        mean * (mean * ln_spread.exp_m1())
    }

    fn moment(&self, order: u32) -> f64 {
        if self.location == 0.0 {
            self.moment_from_location(order.into())
        } else {
            numeric::moment(self, order)
        }
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        let (h, mean) = (self.cumulative_hazard(t), self.moment_from_location(1.0));
        if h < 1e-17 {
            return from_zero(t);
        }
        if self.location < 0.0 || self.shape < 0.02 || !mean.is_normal() {
            return numeric::restricted_mean(self, t);
        }
        self.location + mean * incomplete_gamma(1.0 / self.shape, h).lower()
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        match self.cumulative_hazard(age) {
            h if h < 1e-17 => self.mean() - age,
            f64::INFINITY => 1.0 / self.hazard(age),
            h => 1.0 / (self.hazard(age) * incomplete_gamma(1.0 / self.shape, h).hazard),
        }
    }

    fn cumulative_hazard_into(&self, times: &[f64], out: &mut [f64]) {
        if !self.powers(times, self.shape, out) {
            out.iter_mut().zip(times).for_each(|(out, &t)| *out = self.cumulative_hazard(t));
        }
    }

    fn hazard_into(&self, times: &[f64], out: &mut [f64]) {
        let factor = self.shape / self.scale;
        if factor.is_normal() && self.powers(times, self.shape - 1.0, out) {
            out.iter_mut().take(times.len()).for_each(|value| *value *= factor);
        } else {
            out.iter_mut().zip(times).for_each(|(out, &t)| *out = self.hazard(t));
        }
    }
}

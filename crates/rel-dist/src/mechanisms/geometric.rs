use rel_num::{Result, check};

use crate::families::{from_zero, parameters};
use crate::life::numeric;
use crate::{Atom, Exponential, Life, Support};

const MAX_ATOMS: f64 = 100_000.0;

parameters! {
    /// Shocks at equal intervals, each fatal with one probability: `R = (1 - probability)^k`
    /// after `k` of them.
    ///
    /// It lists at most its first 100,000 atoms. Where more matter, and the life is to be combined
    /// with others, use [`at_random`](Self::at_random), from which it then hardly differs.
    ///
    /// ```
    /// use rel_dist::{GeometricShocks, Life};
    /// assert!((GeometricShocks::new(0.1, 1.0)?.reliability(2.5) - 0.81).abs() < 1e-15);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    GeometricShocks "geometric-shocks" {
        /// The probability that a shock is fatal.
        probability: open_probability,
        /// The time from one shock to the next. At 1, the life counts shocks.
        interval: positive = 1.0,
    }
}

impl GeometricShocks {
    /// The first shock comes after one interval.
    pub fn new(probability: f64, interval: f64) -> Result<Self> {
        Self::checked(probability, interval)
    }

    /// The life if the shocks come as often, but as a Poisson process.
    pub fn at_random(&self) -> Result<Exponential> {
        Exponential::new(check::positive(
            "the rate of fatal shocks",
            self.probability / self.interval,
        )?)
    }

    fn per_shock(&self) -> f64 {
        -(-self.probability).ln_1p()
    }

    /// A decimal interval is multiplied as a decimal, so that the third shock of 0.1 is at 0.3.
    fn time_of(&self, shock: f64) -> f64 {
        let is_whole = |scale: &f64| (self.interval * scale).round() / scale == self.interval;
        let scale = (1..=9).map(|digits| 10f64.powi(digits)).find(is_whole);
        let exact = |scale: f64| {
            Some(shock * (self.interval * scale).round())
                .filter(|&whole| whole < 9e15)
                .map(|whole| whole / scale)
        };
        scale.and_then(exact).unwrap_or(shock * self.interval)
    }

    /// Those whose rounded times are not after `t`.
    fn shocks_by(&self, t: f64) -> f64 {
        let nearest = (from_zero(t) / self.interval).round();
        from_zero(nearest - f64::from(self.time_of(nearest) > t))
    }
}

impl Life for GeometricShocks {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        self.shocks_by(t) * self.per_shock()
    }

    fn hazard(&self, t: f64) -> f64 {
        if t.is_nan() { t } else { 0.0 }
    }

    fn support(&self) -> Support {
        Support::new(self.interval, f64::INFINITY)
    }

    fn atoms(&self) -> Vec<Atom> {
        let count = (100.0 / self.per_shock()).ceil().min(MAX_ATOMS) as u32;
        numeric::jumps(self, (1..=count).map(|shock| self.time_of(shock.into())))
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        let nearest = (from_zero(h) / self.per_shock()).round();
        self.time_of(nearest + f64::from(nearest * self.per_shock() < h || nearest == 0.0))
    }

    fn mean(&self) -> f64 {
        self.interval / self.probability
    }

    fn variance(&self) -> f64 {
        (1.0 - self.probability) * self.mean() * self.mean()
    }

    fn moment(&self, order: u32) -> f64 {
        // T is one interval, plus another life unless the first shock is fatal. Past 2,000 every
        // moment has overflowed or underflowed.
        let (odds, mut moments) = ((1.0 - self.probability) / self.probability, vec![1.0]);
        for k in 1..=order.min(2000) {
            let (mut factor, mut sum) = (1.0, 0.0);
            for (j, lower) in (1..=k).zip(moments.iter().rev()) {
                factor *= self.interval * f64::from(k - j + 1) / f64::from(j);
                sum += crate::families::term(factor, *lower);
            }
            moments.push(self.interval.powi(k as i32) + odds * sum);
        }
        moments[moments.len() - 1]
    }

    fn restricted_mean(&self, t: f64) -> f64 {
        let since = from_zero(t - self.shocks_by(t) * self.interval);
        let surviving = self.reliability(t);
        self.mean() * self.cdf(t) + if surviving == 0.0 { 0.0 } else { surviving * since }
    }

    fn mean_residual_life(&self, age: f64) -> f64 {
        let since = (age - self.shocks_by(age) * self.interval).min(self.interval);
        if age.is_nan() { age } else { self.mean() - since }
    }
}

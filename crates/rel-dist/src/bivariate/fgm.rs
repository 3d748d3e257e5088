use std::sync::Arc;

use rel_num::{Error, Random, Result};

use super::{BivariateLife, exponential, exponential_moment, within};
use crate::Life;
use crate::families::parameters;

parameters! {
    /// Exponential margins with a weak dependence of either sign:
    /// `R(t, u) = R(t) R(u) (1 + dependence F(t) F(u))`.
    ///
    /// ```
    /// use rel_dist::{BivariateLife, FarlieGumbelMorgenstern};
    /// assert_eq!(FarlieGumbelMorgenstern::new(1.0, 2.0, -1.0)?.correlation(), -0.25);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    FarlieGumbelMorgenstern "fgm" {
        /// The rate of the age at failure.
        age_rate: positive,
        /// The rate of the usage at failure.
        usage_rate: positive,
        /// From -1 to 1: four times the correlation.
        dependence: finite,
    } where is_a_distribution
}

impl FarlieGumbelMorgenstern {
    /// From the two rates and the dependence.
    pub fn new(age_rate: f64, usage_rate: f64, dependence: f64) -> Result<Self> {
        Self::checked(age_rate, usage_rate, dependence)
    }

    fn is_a_distribution(self) -> Result<Self> {
        let fault = || Error::parameter("dependence", self.dependence, "from -1 to 1");
        (self.dependence.abs() <= 1.0).then_some(self).ok_or_else(fault)
    }

    /// The density of the copula, averaged over a rectangle, as a sum of positive terms.
    fn weight(&self, ages: (f64, f64), usages: (f64, f64)) -> f64 {
        let middle = |rate: f64, (from, to): (f64, f64)| {
            let life = exponential(rate);
            [
                life.cdf(from).midpoint(life.cdf(to)),
                life.reliability(from).midpoint(life.reliability(to)),
            ]
        };
        let ([f, r], [g, s]) = (middle(self.age_rate, ages), middle(self.usage_rate, usages));
        (1.0 + self.dependence) * (f * g + r * s) + (1.0 - self.dependence) * (f * s + r * g)
    }
}

impl BivariateLife for FarlieGumbelMorgenstern {
    fn rectangle(&self, ages: (f64, f64), usages: (f64, f64)) -> f64 {
        within(self.age_rate, ages) * within(self.usage_rate, usages) * self.weight(ages, usages)
    }

    fn pdf(&self, t: f64, u: f64) -> f64 {
        exponential(self.age_rate).pdf(t)
            * exponential(self.usage_rate).pdf(u)
            * self.weight((t, t), (u, u))
    }

    fn age(&self) -> Arc<dyn Life> {
        Arc::new(exponential(self.age_rate))
    }

    fn usage(&self) -> Arc<dyn Life> {
        Arc::new(exponential(self.usage_rate))
    }

    fn moment(&self, i: u32, j: u32) -> f64 {
        let share = |order: u32| 1.0 - 0.5_f64.powf(order.into());
        let independent =
            exponential_moment(self.age_rate, i) * exponential_moment(self.usage_rate, j);
        independent * (1.0 + self.dependence * share(i) * share(j))
    }

    fn sample(&self, random: &mut Random) -> (f64, f64) {
        // Each is the lesser or the greater of two draws, and the dependence ties those choices.
        let first = random.uniform() < 0.5;
        let second = first == (2.0 * random.uniform() < 1.0 + self.dependence);
        let mut draw = |lesser: bool| {
            0.5 * random.exponential() + if lesser { 0.0 } else { random.exponential() }
        };
        (draw(first) / self.age_rate, draw(second) / self.usage_rate)
    }
}

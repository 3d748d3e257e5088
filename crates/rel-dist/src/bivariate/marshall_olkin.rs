use std::sync::Arc;

use rel_num::{Random, Result, check};

use super::{BivariateLife, MAX_ORDER, exponential, exponential_moment, within};
use crate::families::parameters;
use crate::life::numeric;
use crate::{Exponential, Life};

parameters! {
    /// The lives of two units under Poisson shocks that are fatal to the first, the second or both:
    /// `R(t, u) = exp(-first t - second u - both max(t, u))`.
    ///
    /// The first unit's life is the `age` of the trait, and the second's the `usage`.
    ///
    /// ```
    /// use rel_dist::MarshallOlkin;
    /// assert_eq!(MarshallOlkin::new(1.0, 2.0, 1.0)?.simultaneous(), 0.25);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    MarshallOlkin "marshall-olkin" {
        /// The rate of shocks that fail only the first unit.
        first: non_negative,
        /// The rate of shocks that fail only the second.
        second: non_negative,
        /// The rate of shocks that fail both.
        both: non_negative,
    } where both_can_fail
}

impl MarshallOlkin {
    /// From the three rates of fatal shocks.
    pub fn new(first: f64, second: f64, both: f64) -> Result<Self> {
        Self::checked(first, second, both)
    }

    /// From shocks that are not always fatal. Each unit has a source of its own, given as its rate
    /// and the probability that a shock is fatal. A `shared` source fails only the first unit, only
    /// the second, or both, with the three probabilities in `outcomes`.
    pub fn from_shocks(own: [(f64, f64); 2], shared: f64, outcomes: [f64; 3]) -> Result<Self> {
        let fatal = |(rate, p)| {
            Ok(check::non_negative("a rate", rate)? * check::probability("a probability", p)?)
        };
        let [first, second]: [Result<f64>; 2] = own.map(fatal);
        let [only_first, only_second, both] = outcomes.map(|p| fatal((shared, p)));
        check::probability(
            "the sum of the outcomes",
            outcomes.iter().sum::<f64>() * (1.0 - 1e-15),
        )?;
        Self::new(first? + only_first?, second? + only_second?, both?)
    }

    fn both_can_fail(self) -> Result<Self> {
        check::positive("first plus both", self.first + self.both)?;
        check::positive("second plus both", self.second + self.both)?;
        check::positive("the sum of the rates", self.total()).map(|_| self)
    }

    fn total(&self) -> f64 {
        self.first + self.second + self.both
    }

    /// The probability that the two fail at the same instant.
    pub fn simultaneous(&self) -> f64 {
        self.both / self.total()
    }

    /// The life of the two in series. In parallel they have failed by `t` with `cdf(t, t)`.
    pub fn first_failure(&self) -> Exponential {
        exponential(self.total())
    }
}

impl BivariateLife for MarshallOlkin {
    fn rectangle(&self, ages: (f64, f64), usages: (f64, f64)) -> f64 {
        let ends = [0.0, ages.0, ages.1, usages.0, usages.1];
        if ends.iter().any(|end| end.is_nan()) {
            return f64::NAN;
        }
        // Given that the shared shock comes just after `shock`, the two units are independent.
        let given = |own: f64, (from, to): (f64, f64), shock: f64| match () {
            () if shock < from || to <= from || from == f64::INFINITY => 0.0,
            () if shock < to => (-own * from.max(0.0)).exp(),
            () if own == 0.0 => 0.0,
            () => within(own, (from, to)),
        };
        let both = |shock: f64| given(self.first, ages, shock) * given(self.second, usages, shock);
        if self.both == 0.0 {
            return both(f64::INFINITY);
        }
        let starts = numeric::rising(ends.map(|end| end.max(0.0)));
        let spans = starts.iter().zip(starts[1..].iter().chain(&[f64::INFINITY]));
        spans.map(|(&from, &to)| within(self.both, (from, to)) * both(from)).sum()
    }

    fn pdf(&self, t: f64, u: f64) -> f64 {
        let (earlier, later) =
            if t < u { (self.first, self.second) } else { (self.second, self.first) };
        if t < 0.0 || u < 0.0 {
            0.0
        } else {
            self.reliability(t, u) * earlier * (later + self.both)
        }
    }

    fn age(&self) -> Arc<dyn Life> {
        Arc::new(exponential(self.first + self.both))
    }

    fn usage(&self) -> Arc<dyn Life> {
        Arc::new(exponential(self.second + self.both))
    }

    fn moment(&self, i: u32, j: u32) -> f64 {
        if i.max(j) > MAX_ORDER {
            return f64::NAN;
        }
        // Until the first shock, both clocks run and nothing is remembered.
        let mut row: Vec<f64> =
            (0..=j).map(|b| exponential_moment(self.second + self.both, b)).collect();
        for a in 1..=i {
            row[0] = exponential_moment(self.first + self.both, a);
            for b in 1..row.len() {
                row[b] = (f64::from(a) * row[b] + b as f64 * row[b - 1]) / self.total();
            }
        }
        row[j as usize]
    }

    fn sample(&self, random: &mut Random) -> (f64, f64) {
        let [first, second, both] =
            [self.first, self.second, self.both].map(|rate| random.exponential() / rate);
        (first.min(both), second.min(both))
    }
}

//! Replacement at failure or at an age, whichever comes first.

mod fleet;
mod table;

use rel_dist::Life;
use rel_num::{Error, Result, check, quad};

pub use fleet::optimize_fleet;
use table::{Node, Ratio, Table};

use crate::policy::Cycle;
use crate::{Costs, Downtimes, Objective, Performance, Plan, Policy, lives};

/// The relative error of the integrals.
const TOLERANCE: f64 = 1e-11;

/// A unit is replaced when it fails or reaches an age, and each replacement is as good as new.
///
/// The setting is that age; infinity is running to failure. The cost rate is
/// `(planned R(T) + failure F(T)) / ∫ R`, and every local minimum of it is examined.
///
/// ```
/// use rel_dist::Exponential;
/// use rel_maint::{AgeReplacement, Costs, Decision, Policy};
///
/// let ageless = AgeReplacement::new(Exponential::from_mean(1000.0)?, Costs::new(1.0, 5.0)?);
/// assert_eq!(ageless.optimize()?.decision, Decision::RunToFailure);
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct AgeReplacement<L> {
    life: L,
    costs: Costs,
    downtimes: Downtimes,
    objective: Objective,
    discount_rate: f64,
    max_failure_probability: f64,
}

impl<L: Life> AgeReplacement<L> {
    /// For least cost, with instant replacement and no discounting.
    pub fn new(life: L, costs: Costs) -> Self {
        let (downtimes, objective) = (Downtimes::default(), Objective::default());
        Self { life, costs, downtimes, objective, discount_rate: 0.0, max_failure_probability: 1.0 }
    }

    /// Replacement takes time, during which nothing ages.
    #[must_use]
    pub fn with_downtimes(self, downtimes: Downtimes) -> Self {
        Self { downtimes, ..self }
    }

    /// What [`optimize`](Policy::optimize) seeks.
    #[must_use]
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// A cost at time `t` counts `exp(-discount_rate t)` times. It cannot go with downtimes.
    #[must_use]
    pub fn with_discount_rate(self, discount_rate: f64) -> Self {
        Self { discount_rate, ..self }
    }

    /// The best age is sought only among those by which a unit fails with at most this probability.
    #[must_use]
    pub fn with_max_failure_probability(self, max_failure_probability: f64) -> Self {
        Self { max_failure_probability, ..self }
    }

    /// The life.
    pub fn life(&self) -> &L {
        &self.life
    }

    fn ratio(&self) -> Result<Ratio> {
        let discount = check::non_negative("discount rate", self.discount_rate)?;
        if discount > 0.0 && !self.downtimes.is_zero() {
            return Err(Error::invalid("a discounted cost needs instant replacement")
                .with_remedy("leave out the times or the discount rate"));
        }
        match self.objective {
            Objective::Cost => Ok(Ratio { costs: self.costs, downtimes: self.downtimes, discount }),
            Objective::Availability => {
                let costs = self.downtimes.as_costs()?;
                Ok(Ratio { costs, downtimes: Downtimes::default(), discount })
            }
        }
    }

    fn cycle(&self, node: &Node) -> Cycle {
        Cycle {
            cost: self.costs.planned() * node.surviving + self.costs.failure() * node.failing,
            uptime: node.uptime,
            downtime: self.downtimes.planned() * node.surviving
                + self.downtimes.failure() * node.failing,
            failures: node.failing,
        }
    }

    fn performance(&self, life: &dyn Life, node: &Node) -> Result<Performance> {
        let mut performance = self.cycle(node).performance(TOLERANCE);
        if self.discount_rate > 0.0 {
            performance.failure_rate =
                self.cycle(&node_at(life, 0.0, node.age)?).performance(0.0).failure_rate;
        }
        Ok(performance)
    }

    /// The greatest age that the cap on the probability of failure allows.
    fn greatest_age(&self, life: &dyn Life) -> Result<f64> {
        let cap =
            check::probability("the greatest failure probability", self.max_failure_probability)?;
        let age = if cap < 1.0 { life.quantile(cap)? } else { f64::INFINITY };
        // At an atom the probability jumps past the cap.
        let age = if age.is_finite() && life.cdf(age) > cap * (1.0 + 1e-9) {
            age.next_down()
        } else {
            age
        };
        if age > 0.0 {
            return Ok(age);
        }
        Err(Error::no_answer(format_args!(
            "at no age is the probability of failure as low as {cap}"
        )))
    }

    /// `never` is the node of running to failure.
    fn plan(&self, life: &dyn Life, table: &Table<'_>, never: &Node) -> Result<Plan> {
        let (ratio, greatest) = (self.ratio()?, self.greatest_age(life)?);
        let cap =
            if greatest.is_finite() { node_at(life, ratio.discount, greatest)? } else { *never };
        let best = table.best(&ratio, &cap).or(greatest.is_finite().then_some(cap));
        let lowest = ratio.value(best.as_ref().unwrap_or(never));
        let is_free = ratio.costs.planned() == 0.0;
        if is_free && table.first().is_some_and(|first| ratio.value(first) < lowest * (1.0 - 1e-9))
        {
            return Err(Error::no_answer(
                "a planned replacement costs nothing, so sooner is always better",
            )
            .with_remedy("give it a cost, or a duration if availability is the objective"));
        }
        let best = best
            .map(|node| self.performance(life, &node).map(|performance| (node.age, performance)));
        Ok(Plan::new(best.transpose()?, self.performance(life, never)?))
    }

    /// A cumulative hazard too small for any best age.
    fn least_hazard(&self) -> f64 {
        self.ratio()
            .map_or(1.0, |ratio| (1e-4 * ratio.costs.planned() / ratio.costs.failure()).min(1.0))
    }
}

fn node_at(life: &dyn Life, discount: f64, age: f64) -> Result<Node> {
    let uptime = if discount > 0.0 {
        let knots = lives::knots(life, [1.0, 6.0, 40.0].map(|x| x / discount), age);
        quad::integrate(
            |t| (-life.cumulative_hazard(t) - discount * t).exp(),
            &knots,
            0.01 * TOLERANCE,
        )?
        .value
    } else if age == f64::INFINITY {
        life.mean()
    } else {
        life.restricted_mean(age)
    };
    if !(uptime > 0.0) {
        return Err(Error::not_converged("the mean time in service could not be computed"));
    }
    Ok(Node::new(life, discount, age, uptime))
}

impl<L: Life> Policy for AgeReplacement<L> {
    type Setting = f64;

    fn evaluate(&self, age: f64) -> Result<Performance> {
        let life = lives::positive(&self.life)?;
        self.performance(
            &life,
            &node_at(&life, self.ratio()?.discount, crate::policy::interval(age)?)?,
        )
    }

    fn optimize(&self) -> Result<Plan> {
        let (life, discount) = (lives::positive(&self.life)?, self.ratio()?.discount);
        self.plan(
            &life,
            &Table::new(&life, discount, self.least_hazard())?,
            &node_at(&life, discount, f64::INFINITY)?,
        )
    }

    fn warnings(&self) -> Vec<String> {
        lives::warnings(&self.life)
    }
}

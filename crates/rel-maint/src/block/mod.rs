//! Replacement at fixed intervals, with any kind of repair in between.

mod course;
mod limits;

use rel_dist::Life;
use rel_num::{Error, Result, Warning, check};
use rel_renewal::{Repair, RepairMethod, RepairProcess, Simulation};

use course::Course;

use crate::cycle::Cycle;
use crate::imperfect::Renewals;
use crate::search::Horizons;
use crate::simulate::{self, annuity};
use crate::{Costs, Downtimes, Objective, Performance, Plan, Policy, limit, lives, policy, search};

/// A unit is replaced at every multiple of an interval, whatever its age, and repaired when it
/// fails.
///
/// The setting is that interval, in running time; infinity is running to failure. The cost rate is
/// `(planned + failure M(T)) / T`, with `M` the expected failures under the [`Repair`]: renewal,
/// minimal repair, Brown-Proschan, Kijima's or quasi-renewal.
///
/// ```
/// use rel_dist::Weibull;
/// use rel_maint::{BlockReplacement, Costs, Policy};
/// use rel_renewal::Repair;
///
/// let policy = BlockReplacement::new(Weibull::new(2.0, 1000.0)?, Costs::new(4.0, 1.0)?);
/// let overhaul = policy.with_repair(Repair::Minimal).optimize()?;
/// assert!(overhaul.interval().is_some_and(|interval| (interval - 2000.0).abs() < 1e-6));
/// # Ok::<(), rel_maint::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct BlockReplacement<L> {
    life: L,
    costs: Costs,
    repair: Repair,
    max_failures: Option<u64>,
    renewal_probability: f64,
    downtimes: Downtimes,
    objective: Objective,
    discount_rate: f64,
    max_failure_probability: f64,
}

impl<L: Life> BlockReplacement<L> {
    /// For least cost, with perfect and instant repair and no discounting.
    pub fn new(life: L, costs: Costs) -> Self {
        Self {
            life,
            costs,
            repair: Repair::Perfect,
            max_failures: None,
            renewal_probability: 1.0,
            downtimes: Downtimes::default(),
            objective: Objective::default(),
            discount_rate: 0.0,
            max_failure_probability: 1.0,
        }
    }

    /// The state in which a repair leaves the unit.
    #[must_use]
    pub fn with_repair(self, repair: Repair) -> Self {
        Self { repair: repair.simplified(), ..self }
    }

    /// The unit is also replaced at this failure, for the planned cost on top of the failure's, and
    /// the schedule starts afresh. A quasi-renewal with `alpha < 1` needs such a cap.
    #[must_use]
    pub fn with_max_failures(self, max_failures: u64) -> Self {
        Self { max_failures: Some(max_failures), ..self }
    }

    /// The planned action renews the unit with this probability, at least 0.001, and otherwise
    /// changes nothing.
    #[must_use]
    pub fn with_renewal_probability(self, renewal_probability: f64) -> Self {
        Self { renewal_probability, ..self }
    }

    /// Stops take time, during which the unit does not age and the schedule waits.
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

    /// The best interval is sought only among those in which a new unit fails with at most this
    /// probability.
    #[must_use]
    pub fn with_max_failure_probability(self, max_failure_probability: f64) -> Self {
        Self { max_failure_probability, ..self }
    }

    fn process(&self, cap: Option<u64>) -> Result<RepairProcess<'_>> {
        let process = RepairProcess::new(&self.life, self.repair)?;
        cap.map_or(Ok(process.clone()), |cap| process.with_max_failures(cap))
    }

    fn checked(&self) -> Result<Renewals> {
        self.downtimes.check_discount(self.discount_rate)?;
        if matches!(self.repair, Repair::QuasiRenewal { alpha, .. } if alpha < 1.0)
            && self.max_failures.is_none()
        {
            return Err(Error::invalid(
                "with alpha below 1 the failures can come without end, so the cost is infinite",
            )
            .with_remedy("replace the unit also at a given failure")
            .suggest("max-failures", "10"));
        }
        Renewals::new(self.renewal_probability)
    }

    fn course(&self, discount: f64, longest: f64) -> Result<Course<'_>> {
        let is_closed = self.process(self.max_failures)?.method() == RepairMethod::ClosedForm;
        let actions = self.checked()?;
        let actions = if is_closed { actions.most_actions() } else { actions.usual_actions() };
        let horizon = check::positive("the horizon", longest * actions)?;
        Course::new(|cap| self.process(cap), &self.life, self.max_failures, discount, horizon)
    }

    fn cycle(&self, planned: f64, failures: f64, uptime: f64) -> Cycle {
        Cycle::of_stops(self.costs, self.downtimes, planned, failures, uptime)
    }

    fn expected_cycle(
        &self,
        course: &Course<'_>,
        renewals: &Renewals,
        discount: f64,
        interval: f64,
    ) -> Cycle {
        let (failures, length) = (
            renewals.mean(|k| course.failures(k * interval)),
            renewals.mean(|k| course.length(k * interval)),
        );
        let in_vain = renewals.total_before(|k| course.running(k * interval));
        self.cycle(in_vain + 1.0 - discount * length, failures, length)
    }

    fn performance(&self, discount: f64, interval: f64) -> Result<Performance> {
        let (renewals, course) = (self.checked()?, self.course(discount, interval)?);
        self.expected_cycle(&course, &renewals, discount, interval)
            .performance(course.error(interval))
            .checked()
    }

    /// What `pick` finds in the loss of the intervals up to `longest`.
    fn search<T>(&self, life: &dyn Life, longest: f64, pick: search::Pick<T>) -> Result<T> {
        let renewals = self.checked()?;
        let course = self.course(self.discount_rate, longest)?;
        let loss = |interval| {
            self.expected_cycle(&course, &renewals, self.discount_rate, interval)
                .loss(self.objective)
        };
        pick(&loss, &search::grid(longest, &renewals.landmarks(life)))
    }

    /// The plan at the first interval that does better than those on both sides of it, if any.
    pub(crate) fn first_minimum(&self) -> Result<Option<Plan>> {
        let life = lives::positive(&self.life)?;
        let longest = search::USEFUL_LIVES * lives::typical(&life);
        let found = self.search(&life, longest, search::first_minimum)?;
        found.map(|interval| self.plan(interval)).transpose()
    }

    /// The horizons between which a best interval is sought.
    fn horizons(&self, life: &dyn Life, never: &Performance) -> Result<Horizons> {
        let between = |first, last| Horizons::new(lives::typical(life), first, last);
        Ok(match (self.process(self.max_failures)?.method(), self.repair) {
            (RepairMethod::ClosedForm, _) => between(4.0, 1e9).through(life, 40.0),
            // A renewal function has settled to its line within a few lives.
            (_, Repair::Perfect) => between(6.0, 24.0).through(life, 7.0),
            _ if never.failure_frequency == 0.0 && self.discount_rate == 0.0 => between(1.0, 1.0),
            _ if never.failure_frequency.is_finite() => {
                between(2.0, 30.0).through(life, 7.0).open_ended()
            }
            _ => between(2.0, 2000.0).through(life, 7.0),
        })
    }
}

impl<L: Life> Policy for BlockReplacement<L> {
    type Setting = f64;

    fn evaluate(&self, interval: f64) -> Result<Performance> {
        let at = |discount| match policy::interval(interval)? {
            f64::INFINITY => self.never(discount),
            _ => self.performance(discount, interval),
        };
        let performance = at(self.discount_rate)?;
        Ok(if self.discount_rate > 0.0 {
            Performance { failure_frequency: at(0.0)?.failure_frequency, ..performance }
        } else {
            performance
        })
    }

    fn run_to_failure(&self) -> Result<Performance> {
        self.evaluate(f64::INFINITY)
    }

    fn optimize(&self) -> Result<Plan> {
        let life = lives::positive(&self.life)?;
        let never = self.run_to_failure()?;
        if self.objective == Objective::Availability {
            self.downtimes.as_costs()?;
        }

        let greatest = lives::greatest_age(&life, self.max_failure_probability)?;
        let attempt = |longest: f64| self.search(&life, longest, search::lowest);
        let best = if greatest.is_finite() {
            Some(attempt(greatest)?.0)
        } else {
            search::best_interval(
                &attempt,
                self.horizons(&life, &never)?,
                never.loss(self.objective),
                never.relative_error(),
            )?
        };
        Plan::at(self, best, never)
    }

    fn simulate(&self, interval: f64, simulation: Simulation) -> Result<Performance> {
        let (process, interval, discount) = (
            self.process(self.max_failures)?,
            check::positive("interval", interval)?,
            self.discount_rate,
        );
        self.checked()?;
        simulate::cycles(simulation, |random, budget| {
            let actions =
                simulate::actions_until_renewal(self.renewal_probability, random, budget)?;
            let failures = process.sample(actions * interval, random)?;
            failures.iter().try_for_each(|_| budget.spend())?;
            let at_cap =
                failures.last().filter(|_| Some(failures.len() as u64) == self.max_failures);
            let end = at_cap.copied().unwrap_or(actions * interval);
            let planned = (1..actions as u64)
                .map(|k| k as f64 * interval)
                .filter(|&time| time < end)
                .chain([end]);
            let worth = |time: f64| (-discount * time).exp();
            let cycle = self.cycle(
                planned.map(worth).sum(),
                failures.iter().copied().map(worth).sum(),
                end,
            );
            Ok(Cycle {
                failures: failures.len() as f64,
                discounted_length: (discount > 0.0).then(|| annuity(discount, end)),
                ..cycle
            })
        })
    }

    fn warnings(&self) -> Vec<String> {
        Warning::texts(self.coded_warnings())
    }

    fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = lives::warnings(&[&self.life]);
        // The long run of Kijima's second type is costly, and is free only if the hazard fades.
        let goes_on_failing =
            matches!(self.repair, Repair::Kijima2 { .. }) && limit::final_hazard(&self.life) > 0.0;
        if self.discount_rate == 0.0 && !goes_on_failing {
            warnings.extend(policy::warning_if_free(self));
        }
        warnings
    }
}

//! A unit with constant rates whose failures show only in tests: a Markov chain in phases.
//!
//! It follows the periodic test of *The Open-PSA Model Exchange Format*, version 2.0d. A unit in
//! repair is not tested. At the instant of a test, the state is that just before it.

use rel_num::special::exp_m1_over_x;

/// What is known of an event at one time.
#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub up: f64,
    pub down: f64,
    /// The rate at which it goes from up to down, times the chance of being up.
    pub intensity: f64,
}

/// The chances of being available, failed unseen, and in repair.
type Shares = [f64; 3];

#[derive(Debug, Clone, Copy)]
pub(super) struct PeriodicTest {
    rate: f64,
    rate_in_test: f64,
    repair_rate: f64,
    interval: f64,
    first: f64,
    /// The chance that starting a test fails the unit.
    upset: f64,
    duration: f64,
    serves_in_test: bool,
    coverage: f64,
    /// The chance that a repair leaves the unit failed.
    botch: f64,
}

impl PeriodicTest {
    /// With tests that take no time and find every failure.
    pub(super) fn new(rate: f64, repair_rate: f64, interval: f64, first: f64) -> Self {
        Self {
            rate,
            rate_in_test: rate,
            repair_rate,
            interval,
            first,
            upset: 0.0,
            duration: 0.0,
            serves_in_test: true,
            coverage: 1.0,
            botch: 0.0,
        }
    }

    /// From the arguments of the operation, if they are in range.
    pub(super) fn of_arguments(x: &[f64], stretch: f64) -> Option<Self> {
        let mut unit = match *x {
            [rate, interval, first, _] => Self::new(rate, f64::INFINITY, interval, first),
            [rate, repair_rate, interval, first, _] => {
                Self::new(rate, repair_rate, interval, first)
            }
            [
                rate,
                rate_in_test,
                repair_rate,
                interval,
                first,
                upset,
                duration,
                serves,
                coverage,
                botch,
                _,
            ] => Self {
                rate_in_test,
                upset,
                duration,
                serves_in_test: serves != 0.0,
                coverage,
                botch,
                ..Self::new(rate, repair_rate, interval, first)
            },
            _ => return None,
        };
        unit.interval *= stretch;
        unit.first *= stretch;

        // A normal deviate may draw a rate below 0, which gives a chance below 0 to be cut off.
        let is_valid =
            [unit.upset, unit.coverage, unit.botch].iter().all(|x| (0.0..=1.0).contains(x))
                && (0.0..=unit.interval).contains(&unit.duration)
                && unit.interval > 0.0
                && unit.first >= 0.0
                && unit.repair_rate >= 0.0;
        is_valid.then_some(unit)
    }

    pub(super) fn interval(&self) -> f64 {
        self.interval
    }

    /// The first of each series of times, an interval apart, at which its state jumps.
    pub(super) fn first_jumps(&self) -> [f64; 2] {
        [self.first, self.first + self.duration]
    }

    fn in_service(&self, [available, failed, in_repair]: Shares, time: f64) -> Shares {
        let Self { rate, repair_rate, .. } = *self;
        let (repaired, running) = if repair_rate == f64::INFINITY {
            (1.0, (-rate * time).exp())
        } else {
            let slower = (-rate.min(repair_rate) * time).exp();
            let running =
                repair_rate * time * slower * exp_m1_over_x(-(repair_rate - rate).abs() * time);
            (-(-repair_rate * time).exp_m1(), running)
        };

        // Of those in repair, the share that has failed again or was badly repaired.
        let lost = match repair_rate {
            f64::INFINITY => -(-rate * time).exp_m1(),
            _ => (repaired - running).max(0.0),
        } + self.botch * running;
        [
            available * (-rate * time).exp() + in_repair * running * (1.0 - self.botch),
            failed - available * (-rate * time).exp_m1() + in_repair * lost,
            if repaired == 1.0 { 0.0 } else { in_repair * (-repair_rate * time).exp() },
        ]
    }

    /// So far into a test: of the units on test those that work and those that do not, and the
    /// shares of the others.
    fn in_test(&self, [available, failed, in_repair]: Shares, time: f64) -> ([f64; 2], Shares) {
        let ln_passed = (-self.upset).ln_1p() - self.rate_in_test * time;
        let tested = [available * ln_passed.exp(), failed - available * ln_passed.exp_m1()];
        (tested, self.in_service([0.0, 0.0, in_repair], time))
    }

    /// This long after a test has begun, once it is over.
    fn after_test(&self, before: Shares, time: f64) -> Shares {
        let ([working, failed], others) = self.in_test(before, self.duration);
        let found = self.coverage * failed;
        let shares = [others[0] + working, others[1] + (failed - found), others[2] + found];
        self.in_service(shares, time - self.duration)
    }

    /// After so many whole intervals, by squaring the matrix of one.
    fn after_intervals(&self, mut shares: Shares, mut count: u64) -> Shares {
        let apply = |rows: &[Shares; 3], x: Shares| {
            [0, 1, 2].map(|j| (0..3).map(|i| x[i] * rows[i][j]).sum())
        };
        let mut rows =
            [0, 1, 2].map(|i| self.after_test([0, 1, 2].map(|j| f64::from(i == j)), self.interval));
        while count > 0 {
            if count % 2 == 1 {
                shares = apply(&rows, shares);
            }
            rows = rows.map(|row| apply(&rows, row));
            count /= 2;
        }
        shares
    }

    pub(super) fn at(&self, time: f64) -> State {
        let of_shares = |[up, failed, in_repair]: Shares| State {
            up,
            down: failed + in_repair,
            intensity: self.rate * up,
        };
        let before = self.in_service([1.0, 0.0, 0.0], time.min(self.first));
        if time <= self.first {
            return of_shares(before);
        }

        let intervals = ((time - self.first) / self.interval).ceil() - 1.0;
        let since = (time - self.first - intervals * self.interval).max(0.0);
        let before = self.after_intervals(before, intervals as u64);
        if since > self.duration || self.duration == 0.0 {
            return of_shares(self.after_test(before, since));
        }

        let ([working, failed], others) = self.in_test(before, since);
        let serving = if self.serves_in_test { working } else { 0.0 };
        let state = of_shares(others);
        State {
            up: state.up + serving,
            down: state.down + failed + (working - serving),
            intensity: state.intensity + self.rate_in_test * serving,
        }
    }
}

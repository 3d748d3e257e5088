//! Parts whose failures stay hidden until a proof test.

use rel_dist::{AnyLife, HazardShape, Life};
use rel_num::{Error, Result, check, sort};

use super::periodic::{PeriodicTest, State};

/// The most tests of one part that are followed. The work grows as their square if the part ages.
pub(super) const MAX_TESTS: f64 = 100_000.0;
const MAX_TESTS_WITH_AGEING: f64 = 2000.0;

/// A part whose failures stay hidden until a test, which by default restores it at once.
///
/// A test renews only a failed part: a working one keeps its age. At the instant of a test, the
/// state is that just before it.
///
/// ```
/// use rel_structure::{BasicEvent, ProofTested};
///
/// let valve = ProofTested::new("exponential(rate=1e-6)".parse()?, 8760.0)?;
/// let down = BasicEvent::from(valve).chance(9760.0)?.unreliability();
/// assert!((down / -(-1e-3f64).exp_m1() - 1.0).abs() < 1e-12);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ProofTested {
    life: AnyLife,
    /// The share of the life's hazard that is this event's.
    share: f64,
    schedule: Schedule,
    repair_rate: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Schedule {
    interval: f64,
    first: f64,
    coverage: f64,
    full_interval: f64,
}

/// Tests that find one share of the hazard: the first of them, and the interval.
#[derive(Debug, Clone, Copy)]
struct Series {
    first: f64,
    interval: f64,
}

impl Series {
    /// The number of tests before this time.
    fn count(self, time: f64) -> f64 {
        if time > self.first { ((time - self.first) / self.interval).ceil() } else { 0.0 }
    }

    /// The time of a test, counted from 1; 0 for none.
    fn time(self, number: f64) -> f64 {
        if number > 0.0 { self.first + (number - 1.0) * self.interval } else { 0.0 }
    }
}

impl Schedule {
    /// The two shares of the hazard, each with the tests that find it.
    fn modes(self, stretch: f64) -> [(f64, Series); 2] {
        [
            (
                self.coverage,
                Series { first: stretch * self.first, interval: stretch * self.interval },
            ),
            (
                1.0 - self.coverage,
                Series { first: self.full_interval, interval: self.full_interval },
            ),
        ]
    }
}

impl ProofTested {
    /// A part with this life, which is tested at this interval.
    ///
    /// # Errors
    ///
    /// Unless the interval is positive, and the life starts at or after 0 and has no atoms.
    pub fn new(life: AnyLife, interval: f64) -> Result<Self> {
        let interval = check::positive("test_interval", interval)?;
        if life.cumulative_hazard(0.0) > 0.0 || !life.atoms().is_empty() {
            return Err(Error::invalid("a tested part needs a life with a density, from 0 on"));
        }
        let schedule =
            Schedule { interval, first: interval, coverage: 1.0, full_interval: f64::INFINITY };
        Ok(Self { life, share: 1.0, schedule, repair_rate: f64::INFINITY })
    }

    /// The time of the first test, by which parts are staggered; by default the interval.
    ///
    /// # Errors
    ///
    /// If it is negative.
    pub fn with_first_test(mut self, time: f64) -> Result<Self> {
        self.schedule.first = check::non_negative("first_test", time)?;
        Ok(self)
    }

    /// A test finds only this share of the hazard; by default all. The rest is a mode with an age
    /// of its own, which is found at the interval of full tests, or never if that is infinite.
    ///
    /// # Errors
    ///
    /// Unless the coverage is from 0 to 1, and that interval positive.
    pub fn with_coverage(mut self, coverage: f64, full_interval: f64) -> Result<Self> {
        if !(full_interval > 0.0) {
            return Err(Error::parameter("full_test_interval", full_interval, "positive"));
        }
        self.schedule.coverage = check::probability("coverage", coverage)?;
        self.schedule.full_interval = full_interval;
        Ok(self)
    }

    /// A part that is found failed stays down for an exponential time of this rate.
    ///
    /// # Errors
    ///
    /// Unless the rate is positive, and the part's hazard constant.
    pub fn with_repair_rate(self, repair_rate: f64) -> Result<Self> {
        if self.rate().is_none() {
            return Err(Error::invalid("a repair rate needs a life whose hazard is constant"));
        }
        Ok(Self { repair_rate: check::positive("repair_rate", repair_rate)?, ..self })
    }

    /// The same tests of a part with another life.
    #[must_use]
    pub fn with_life(self, life: AnyLife) -> Self {
        Self { life, ..self }
    }

    pub(super) fn interval(&self) -> f64 {
        self.schedule.interval
    }

    fn rate(&self) -> Option<f64> {
        let is_constant = self.life.hazard_shape() == Some(HazardShape::Constant)
            && self.life.hazard(f64::MIN_POSITIVE) > 0.0;
        is_constant.then(|| self.share * self.life.hazard(1.0))
    }

    /// With this share of its hazard.
    pub(super) fn part(&self, share: f64) -> Self {
        Self { share: share * self.share, ..self.clone() }
    }

    /// Ready for any time up to `horizon`, with the intervals of partial tests times `stretch`.
    pub(super) fn prepare(&self, horizon: f64, stretch: f64) -> Result<Prepared> {
        let mut modes = Vec::new();
        for (share, series) in self.schedule.modes(stretch).into_iter().filter(|mode| mode.0 > 0.0)
        {
            modes.push(match self.rate() {
                Some(rate) => Mode::Steady(PeriodicTest::new(
                    share * rate,
                    self.repair_rate,
                    series.interval,
                    series.first,
                )),
                None => {
                    Mode::Ageing(Renewals::new(&self.life, share * self.share, series, horizon)?)
                }
            });
        }
        Ok(Prepared(modes))
    }

    /// The first and the interval of each series of tests.
    pub(super) fn series(&self, stretch: f64) -> impl Iterator<Item = [f64; 2]> {
        let modes = self.schedule.modes(stretch).into_iter().filter(|mode| mode.0 > 0.0);
        modes.map(|(_, series)| [series.first, series.interval])
    }
}

/// The independent modes of a tested part.
pub(super) struct Prepared(Vec<Mode>);

enum Mode {
    Steady(PeriodicTest),
    Ageing(Renewals),
}

impl Prepared {
    pub(super) fn at(&self, time: f64) -> State {
        let either = |first: State, mode: &Mode| {
            let second = match mode {
                Mode::Steady(unit) => unit.at(time),
                Mode::Ageing(renewals) => renewals.at(time),
            };
            State {
                up: first.up * second.up,
                down: first.down + first.up * second.down,
                intensity: first.intensity * second.up + first.up * second.intensity,
            }
        };
        self.0.iter().fold(State { up: 1.0, down: 0.0, intensity: 0.0 }, either)
    }
}

/// The chance that a part was new at the start and at each test.
struct Renewals {
    life: AnyLife,
    share: f64,
    series: Series,
    chances: Vec<f64>,
}

impl Renewals {
    fn new(life: &AnyLife, share: f64, series: Series, horizon: f64) -> Result<Self> {
        let tests = series.count(horizon);
        if tests > MAX_TESTS_WITH_AGEING {
            return Err(Error::limit(format_args!(
                "a part that ages is followed through at most {MAX_TESTS_WITH_AGEING} tests"
            ))
            .with_remedy("ask for a shorter time"));
        }

        let mut renewals = Self { life: life.clone(), share, series, chances: vec![1.0] };
        for done in 0..tests as usize {
            let found = renewals.after(done, series.time(done as f64 + 1.0)).down;
            renewals.chances.push(found);
        }
        Ok(renewals)
    }

    fn after(&self, tests: usize, time: f64) -> State {
        let last = self.series.time(tests as f64);
        let mut state = State { up: 0.0, down: 0.0, intensity: 0.0 };
        for (number, chance) in self.chances.iter().enumerate().take(tests + 1) {
            let age = last - self.series.time(number as f64);
            let working = chance * (-self.share * self.life.cumulative_hazard(age)).exp();
            if working > 0.0 {
                let further = self.share * self.life.hazard_increment(age, (time - last).max(0.0));
                let up = working * (-further).exp();
                state.up += up;
                state.down -= working * (-further).exp_m1();
                state.intensity += if up > 0.0 {
                    up * self.share * self.life.hazard(age + (time - last))
                } else {
                    0.0
                };
            }
        }
        state
    }

    fn at(&self, time: f64) -> State {
        self.after((self.series.count(time) as usize).min(self.chances.len() - 1), time)
    }
}

/// Shocks that fail all the members of a group, each of which is restored at its own test.
///
/// The members that a past shock still holds down are those not tested since. So each set of
/// members is an event: that a shock came while just they had their last test behind them.
#[derive(Debug, Clone)]
pub(super) struct Shocks {
    beta: f64,
    rate: f64,
    schedules: Vec<Schedule>,
    /// One bit for each member of this event's set.
    pub members: usize,
}

impl Shocks {
    /// Each set is an event, and more members would make too many.
    const MAX_MEMBERS: usize = 8;

    /// One for each set of these parts. `beta` is the share of their hazard that is shared.
    pub(super) fn all(parts: &[&ProofTested], beta: f64) -> Result<Vec<Self>> {
        let first = parts[0];
        let is_plain = |part: &&ProofTested| {
            part.repair_rate == f64::INFINITY
                && part.schedule.coverage == first.schedule.coverage
                && part.rate() == first.rate()
        };
        let Some(rate) =
            first.rate().filter(|_| parts.iter().all(is_plain) && parts.len() <= Self::MAX_MEMBERS)
        else {
            return Err(Error::invalid(format_args!(
                "members with different tests need one constant hazard, one coverage and no repair \
                 rate, and may be at most {}",
                Self::MAX_MEMBERS
            )));
        };

        let schedules: Vec<Schedule> = parts.iter().map(|part| part.schedule).collect();
        let of_set =
            |members| Self { beta, rate: beta * rate, schedules: schedules.clone(), members };
        Ok((1..1 << parts.len()).rev().map(of_set).collect())
    }

    pub(super) fn with_life(&self, life: &AnyLife) -> Self {
        Self { rate: self.beta * life.hazard(1.0), ..self.clone() }
    }

    pub(super) fn at(&self, time: f64, stretch: f64) -> State {
        let mut cumulative = 0.0;
        for mode in 0..2 {
            let last_test = |schedule: &Schedule| {
                let series = schedule.modes(stretch)[mode].1;
                series.time(series.count(time))
            };

            // From the latest test of a member to the earliest last test of any other.
            let mut span = [0.0, time];
            for (index, last) in self.schedules.iter().map(last_test).enumerate() {
                match self.members >> index & 1 {
                    1 => span[0] = last.max(span[0]),
                    _ => span[1] = last.min(span[1]),
                }
            }
            cumulative +=
                self.rate * self.schedules[0].modes(stretch)[mode].0 * (span[1] - span[0]).max(0.0);
        }

        let up = (-cumulative).exp();
        let is_whole = self.members.count_ones() as usize == self.schedules.len();
        State {
            up,
            down: -(-cumulative).exp_m1(),
            intensity: if is_whole { self.rate * up } else { 0.0 },
        }
    }
}

/// The times up to `horizon` of series that are each given by their first time and their interval.
pub(super) fn times_of(series: impl Iterator<Item = [f64; 2]>, horizon: f64) -> Result<Vec<f64>> {
    /// Times that differ by a smaller share of the horizon are one time, rounded in two ways.
    const SAME_TIME: f64 = 1e-11;

    let mut distinct: Vec<[f64; 2]> = Vec::new();
    let mut times = Vec::new();
    for [first, interval] in series {
        if distinct.contains(&[first, interval]) {
            continue;
        }
        distinct.push([first, interval]);

        let series = Series { first, interval };
        let count = series.count(horizon).max(f64::from(first < horizon));
        if count + times.len() as f64 > MAX_TESTS {
            return Err(Error::limit(format_args!(
                "there are over {MAX_TESTS} tests in that time"
            ))
            .with_remedy("ask for a shorter time"));
        }
        times.extend((first < horizon).then_some(first));
        times.extend((2..=count as u32).map(|number| series.time(number.into())));
    }

    times.retain(|&time| time > 0.0 && time < horizon * (1.0 - SAME_TIME));
    times.extend([0.0, horizon]);
    sort::numbers(&mut times);
    times.dedup_by(|later, kept| *later - *kept < SAME_TIME * horizon);
    Ok(times)
}

//! What is recorded of the histories of a plant, and the estimates that come of it.

use rel_num::special::{gamma_quantile, gamma_upper_quantile};
use rel_num::{Result, parallel};
use rel_stats::{Confidence, Estimate};

use super::engine::Engine;
use super::layout::Layout;

/// The steps of the curve of availability.
pub(super) const BINS: usize = 50;
/// The periods that are kept for their spread.
const KEPT_PERIODS: f64 = 50_000.0;
/// The runs of a round are cut into so many batches, whatever the number of threads.
const BATCHES: u64 = 64;

/// The sums over one history, or over one period of it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Totals {
    pub downtime: f64,
    pub outages: f64,
    /// The time of full production that was lost.
    pub loss: f64,
    pub cost: f64,
}

/// The sum and the sum of squares of one quantity over the histories.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Moments([f64; 2]);

impl Moments {
    pub(super) fn add(&mut self, value: f64) {
        self.0 = [self.0[0] + value, self.0[1] + value * value];
    }

    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut moments = Self::default();
        values.for_each(|value| moments.add(value));
        moments
    }

    /// The mean and its standard error.
    pub(super) fn mean(self, runs: usize) -> [f64; 2] {
        let runs = runs as f64;
        let mean = self.0[0] / runs;
        [mean, ((self.0[1] / runs - mean * mean).max(0.0) / (runs - 1.0)).sqrt()]
    }

    /// The mean of a quantity that is never negative, over `scale`.
    ///
    /// Its bounds are those of a Poisson count with the same relative error, so they lean upwards
    /// when it rests on few events. If none was seen, the upper one is that of the chance of seeing
    /// any in a history, which holds for a share of the time since no share exceeds 1.
    pub(super) fn estimate(self, runs: usize, scale: f64, confidence: Confidence) -> Estimate {
        let tail = confidence.tail();
        let [mean, se] = self.mean(runs).map(|value| value / scale);
        if mean == 0.0 {
            return Estimate::new(0.0, None, (0.0, (-tail.ln() / runs as f64).min(1.0)));
        }

        /// Beyond this count the bounds are those of a normal mean.
        const MANY: f64 = 1e6;
        let count = (mean / se).powi(2);
        let bounds = match count < MANY {
            true => (
                gamma_quantile(count, tail) * mean / count,
                gamma_upper_quantile(count + 1.0, tail) * mean / count,
            ),
            false => (mean - confidence.z() * se, mean + confidence.z() * se),
        };
        Estimate::new(mean, Some(se), bounds)
    }
}

/// What is to be recorded.
#[derive(Debug, Clone)]
pub(super) struct Brief {
    pub horizon: f64,
    pub period: f64,
    /// Rising.
    pub times: Vec<f64>,
    pub seed: u64,
}

/// All that is recorded of some histories.
#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    pub runs: Vec<Totals>,
    pub periods: Vec<Totals>,
    /// For each part: its failures, its replacements, and the downtime of the outages that it
    /// began.
    pub parts: Vec<[Moments; 3]>,
    /// For each crew and shelf: the jobs that asked for it, and those that had to wait.
    pub requests: Vec<[f64; 2]>,
    /// The downtime in each step of the curve.
    pub bins: Vec<f64>,
    /// The histories that were down at each of the times.
    pub down_at: Vec<Moments>,
    pub events: u64,
}

impl Tally {
    fn new(layout: &Layout, brief: &Brief) -> Self {
        Self {
            parts: vec![Default::default(); layout.places.len()],
            requests: vec![[0.0; 2]; layout.plant.resources().count()],
            bins: vec![0.0; BINS],
            down_at: vec![Moments::default(); brief.times.len()],
            ..Self::default()
        }
    }

    /// The first so many histories.
    pub(super) fn of(layout: &Layout, brief: &Brief, runs: u64) -> Result<Self> {
        let mut tally = Self::new(layout, brief);
        tally.extend_to(layout, brief, runs)?;
        Ok(tally)
    }

    pub(super) fn extend_to(&mut self, layout: &Layout, brief: &Brief, runs: u64) -> Result<()> {
        let first = self.runs.len() as u64;
        let size = (runs - first).div_ceil(BATCHES).max(1);
        let periods = (brief.horizon / brief.period).floor();
        let batch = |index: usize| -> Result<Self> {
            let start = first + size * index as u64;
            let numbers = start..runs.min(start + size);
            let mut tally = Self::new(layout, brief);
            let with_periods =
                ((KEPT_PERIODS / periods.max(1.0)).ceil() as u64).saturating_sub(start).min(size);
            tally.runs.reserve(size as usize);
            tally.periods.reserve((with_periods as f64 * periods) as usize);

            let mut engine = Engine::new(layout, Ledger::new(layout, brief, tally));
            for number in numbers {
                engine.ledger.keeps_periods = number < start + with_periods;
                let totals = engine.run(brief.seed, number)?;
                engine.ledger.tally.runs.push(totals);
            }
            Ok(engine.ledger.tally)
        };

        for batch in
            parallel::map_stage("simulating", (runs - first).div_ceil(size) as usize, batch)?
        {
            self.merge(batch?);
        }
        Ok(())
    }

    fn merge(&mut self, other: Self) {
        let add = |sums: &mut [f64], others: &[f64]| {
            sums.iter_mut().zip(others).for_each(|(sum, other)| *sum += other)
        };
        let own = self.parts.iter_mut().flatten().chain(&mut self.down_at);
        own.zip(other.parts.iter().flatten().chain(&other.down_at))
            .for_each(|(own, other)| add(&mut own.0, &other.0));
        add(self.requests.as_flattened_mut(), other.requests.as_flattened());
        add(&mut self.bins, &other.bins);

        self.runs.extend(other.runs);
        self.periods.extend(other.periods);
        self.events += other.events;
    }

    pub(super) fn moments(&self, of: &dyn Fn(&Totals) -> f64) -> Moments {
        Moments::of(self.runs.iter().map(of))
    }
}

/// The books of the history that is running.
pub(super) struct Ledger<'a> {
    layout: &'a Layout<'a>,
    brief: &'a Brief,
    pub tally: Tally,
    keeps_periods: bool,
    /// Its cost is that of work alone.
    totals: Totals,
    before_period: Totals,
    periods_done: f64,
    period_end: f64,
    parts: Vec<[f64; 3]>,
    /// The part that began the outage, while there is one.
    culprit: Option<usize>,
}

impl<'a> Ledger<'a> {
    fn new(layout: &'a Layout<'a>, brief: &'a Brief, tally: Tally) -> Self {
        let parts = vec![[0.0; 3]; layout.places.len()];
        Self {
            layout,
            brief,
            tally,
            keeps_periods: false,
            totals: Totals::default(),
            before_period: Totals::default(),
            periods_done: 0.0,
            period_end: 0.0,
            parts,
            culprit: None,
        }
    }

    pub(super) fn horizon(&self) -> f64 {
        self.brief.horizon
    }

    pub(super) fn open(&mut self) {
        (self.totals, self.before_period) = Default::default();
        self.periods_done = 0.0;
        self.period_end = if self.keeps_periods { self.brief.period } else { f64::INFINITY };
        self.culprit = None;
    }

    pub(super) fn failure(&mut self, part: usize) {
        self.parts[part][0] += 1.0;
    }

    pub(super) fn replacement(&mut self, part: usize) {
        self.parts[part][1] += 1.0;
    }

    pub(super) fn spend(&mut self, cost: f64) {
        self.totals.cost += cost;
    }

    pub(super) fn request(&mut self, resource: usize, waits: bool) {
        let [asked, waited] = &mut self.tally.requests[resource];
        *asked += 1.0;
        *waited += f64::from(waits);
    }

    /// The plant stays as it is between two times. `latest` is the part that stopped last.
    #[inline]
    pub(super) fn hold(&mut self, mut from: f64, to: f64, is_up: bool, loss: f64, latest: usize) {
        let to = to.min(self.brief.horizon);
        while self.period_end <= to {
            self.book(from, self.period_end, is_up, loss, latest);
            from = self.period_end;
            self.end_period();
        }
        self.book(from, to, is_up, loss, latest);
    }

    /// A stop that takes no time is no outage.
    #[inline]
    fn book(&mut self, from: f64, to: f64, is_up: bool, loss: f64, latest: usize) {
        self.totals.loss += loss * (to - from);
        if to > from {
            if is_up { self.culprit = None } else { self.book_outage(from, to, latest) }
        }
    }

    fn book_outage(&mut self, from: f64, to: f64, latest: usize) {
        self.totals.outages += f64::from(self.culprit.is_none());
        self.totals.downtime += to - from;
        self.parts[*self.culprit.get_or_insert(latest)][2] += to - from;

        let Brief { horizon, times, .. } = self.brief;
        let width = horizon / BINS as f64;
        for bin in (from / width) as usize..BINS.min((to / width) as usize + 1) {
            self.tally.bins[bin] +=
                (to.min(width * (bin + 1) as f64) - from.max(width * bin as f64)).max(0.0);
        }
        let within = times.partition_point(|&time| time < from)
            ..times.partition_point(|&time| time < to || to == *horizon);
        self.tally.down_at[within].iter_mut().for_each(|down| down.add(1.0));
    }

    fn with_all_costs(&self, totals: Totals, time: f64) -> Totals {
        Totals {
            cost: totals.cost
                + self.layout.standing_cost * time
                + self.layout.loss_cost * totals.loss,
            ..totals
        }
    }

    fn end_period(&mut self) {
        let [now, before] = [self.totals, std::mem::replace(&mut self.before_period, self.totals)];
        let within = Totals {
            downtime: now.downtime - before.downtime,
            outages: now.outages - before.outages,
            loss: now.loss - before.loss,
            cost: now.cost - before.cost,
        };
        self.tally.periods.push(self.with_all_costs(within, self.brief.period));
        self.periods_done += 1.0;
        self.period_end = (self.periods_done + 1.0) * self.brief.period;
    }

    pub(super) fn close(&mut self, events: u64) -> Totals {
        for (sums, values) in self.tally.parts.iter_mut().zip(&mut self.parts) {
            sums.iter_mut().zip(std::mem::take(values)).for_each(|(sum, value)| sum.add(value));
        }
        // Starting a part is about as much work as an event.
        self.tally.events += events + self.parts.len() as u64;
        self.with_all_costs(self.totals, self.brief.horizon)
    }
}

//! The failures of units that are repaired and run on.

use std::collections::HashMap;

use rel_num::format::exact;
use rel_num::{Error, Result, check, sort};

use crate::tally::Tally;

/// The most failures in one set of histories, which bounds the lists that callers may ask for.
const MAX_FAILURES: u64 = 50_000_000;
/// Stretches of observation that miss each other by this share of their age differ by rounding.
const ROUNDING: f64 = 1e-10;

/// The failures of one unit, which was watched over the ages `(entry, end]`, except for any gaps.
#[derive(Debug, Clone, PartialEq)]
pub struct RepairHistory {
    name: String,
    entry: f64,
    failures: Tally,
    end: Option<f64>,
    unwatched: Vec<[f64; 2]>,
}

impl RepairHistory {
    /// The name of the unit.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The age at which observation began.
    pub fn entry(&self) -> f64 {
        self.entry
    }

    /// The unit's total age at each failure, in order. Where failures are tied, this makes a list
    /// with an entry for each, which [`events`](Self::events) does not.
    pub fn failures(&self) -> &[f64] {
        self.failures.listed()
    }

    /// Each age at which the unit failed, in order, with the number of failures then.
    pub fn events(&self) -> impl Iterator<Item = (f64, u64)> + '_ {
        self.failures.iter()
    }

    /// The number of failures.
    pub fn failure_count(&self) -> u64 {
        self.failures.total()
    }

    pub(crate) fn failures_by(&self, age: f64) -> u64 {
        self.failures.total_of(self.failures.times().partition_point(|&time| time <= age))
    }

    /// The age at which observation ended.
    pub fn end(&self) -> f64 {
        self.end.or(self.failures.times().last().copied()).unwrap_or(self.entry)
    }

    /// Whether the last failure ended the observation, rather than a chosen time.
    pub fn ends_at_failure(&self) -> bool {
        self.end.is_none() && !self.failures.times().is_empty()
    }

    /// The stretches of age `(from, to]` over which the unit was watched, in order.
    pub fn watched(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let starts = [self.entry].into_iter().chain(self.unwatched.iter().map(|gap| gap[1]));
        starts.zip(self.unwatched.iter().map(|gap| gap[0]).chain([self.end()]))
    }

    /// The gaps between those stretches.
    pub(crate) fn unwatched(&self) -> &[[f64; 2]] {
        &self.unwatched
    }

    /// The time for which the unit was watched between two ages.
    pub(crate) fn exposure(&self, lower: f64, upper: f64) -> f64 {
        self.watched().map(|(from, to)| (to.min(upper) - from.max(lower)).max(0.0)).sum()
    }
}

/// Repair histories of one or many units.
///
/// ```
/// use rel_renewal::RepairData;
///
/// let mut events = RepairData::builder();
/// events.failures("pump 1", 120.0, 1)?;
/// events.failures("pump 1", 410.0, 1)?;
/// events.end("pump 1", 500.0)?;
/// events.entry("pump 2", 200.0)?;
/// events.end("pump 2", 650.0)?;
/// let data = events.build()?;
/// assert_eq!((data.failures(), data.exposure()), (2, 950.0));
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct RepairData {
    units: Vec<RepairHistory>,
}

impl RepairData {
    /// An empty set of events to add to.
    pub fn builder() -> RepairDataBuilder {
        RepairDataBuilder::default()
    }

    /// One unit, watched from new until the age `end`, or else until its last failure.
    pub fn one_unit(failures: &[f64], end: Option<f64>) -> Result<Self> {
        let mut events = Self::builder();
        failures.iter().try_for_each(|&time| events.failures("1", time, 1))?;
        end.map_or(Ok(()), |end| events.end("1", end))?;
        events.build()
    }

    /// The units, in the order in which they first appeared.
    pub fn histories(&self) -> &[RepairHistory] {
        &self.units
    }

    /// The units that `is_kept` takes.
    ///
    /// # Errors
    ///
    /// If it takes none.
    pub fn filtered(&self, is_kept: impl Fn(&RepairHistory) -> bool) -> Result<Self> {
        let units: Vec<_> = self.units.iter().filter(|unit| is_kept(unit)).cloned().collect();
        if units.is_empty() {
            return Err(Error::invalid("no unit is left"));
        }
        Ok(Self { units })
    }

    /// The number of failures, over all units.
    pub fn failures(&self) -> usize {
        self.units.iter().map(|unit| unit.failure_count() as usize).sum()
    }

    /// The time for which units were watched, summed.
    pub fn exposure(&self) -> f64 {
        self.units.iter().map(|unit| unit.exposure(0.0, f64::INFINITY)).sum()
    }

    /// The greatest age at which any unit was watched.
    pub fn end(&self) -> f64 {
        self.units.iter().map(RepairHistory::end).fold(0.0, f64::max)
    }
}

/// Collects events, in any order, into [`RepairData`].
#[derive(Debug, Clone, Default)]
pub struct RepairDataBuilder {
    drafts: Vec<Draft>,
    indices: HashMap<String, usize>,
    /// The unit of the last event, which is most often that of the next.
    current: usize,
    failures: u64,
}

#[derive(Debug, Clone, Default)]
struct Draft {
    name: String,
    entries: Vec<f64>,
    stretches: Vec<[f64; 2]>,
    failures: Vec<(f64, u64)>,
    last_failure: f64,
    end: Option<f64>,
}

impl RepairDataBuilder {
    fn draft(&mut self, unit: &str) -> &mut Draft {
        if self.drafts.get(self.current).is_none_or(|draft| draft.name != unit) {
            self.current = self.indices.get(unit).copied().unwrap_or_else(|| {
                self.indices.insert(unit.to_owned(), self.drafts.len());
                self.drafts.push(Draft { name: unit.to_owned(), ..Draft::default() });
                self.drafts.len() - 1
            });
        }
        &mut self.drafts[self.current]
    }

    /// Adds `count` failures of `unit` at its total age `time`.
    pub fn failures(&mut self, unit: &str, time: f64, count: u64) -> Result<()> {
        check::positive("the failure time", time)?;
        let total = self.failures.saturating_add(count);
        if total > MAX_FAILURES {
            return Err(Error::limit("the histories pass the limit of 50 million failures"));
        }
        let draft = self.draft(unit);
        if count > 0 {
            draft.check_order(time, draft.end)?;
            draft.last_failure = draft.last_failure.max(time);
            draft.failures.push((time, count));
        }
        self.failures = total;
        Ok(())
    }

    /// Ends the observation of `unit` at this age. Without this it ends at the last failure.
    pub fn end(&mut self, unit: &str, time: f64) -> Result<()> {
        let time = check::non_negative("time", time)? + 0.0;
        let draft = self.draft(unit);
        if let Some(end) = draft.end {
            let ends = format!("{} and {}", exact(end), exact(time));
            return Err(Error::invalid(format_args!(
                "observation of unit {unit} ends twice, at {ends}"
            ))
            .with_remedy("give each unit its own name and at most one suspension"));
        }
        draft.check_order(draft.last_failure, Some(time))?;
        draft.end = Some(time);
        Ok(())
    }

    /// Starts the observation of `unit` at this age instead of 0. A further, later entry must be at
    /// one of its failures, as in a table with a start and a stop on each row.
    pub fn entry(&mut self, unit: &str, time: f64) -> Result<()> {
        let time = check::non_negative("entry", time)? + 0.0;
        let entries = &mut self.draft(unit).entries;
        if entries.last() != Some(&time) {
            entries.push(time);
        }
        Ok(())
    }

    /// Says that `unit` was watched over the ages `(from, to]`. Once a unit has such a stretch, it
    /// was watched only over its stretches, and its failures must lie in them. It ends with the
    /// last, and by a failure if one came just then.
    ///
    /// # Errors
    ///
    /// If `from` is negative or after `to`.
    pub fn watch(&mut self, unit: &str, from: f64, to: f64) -> Result<()> {
        let from = check::non_negative("entry", from)? + 0.0;
        if check::finite("time", to)? < from {
            return Err(Error::parameter("entry", from, "before the end of its stretch"));
        }
        let stretches = &mut self.draft(unit).stretches;
        match stretches.last_mut() {
            Some(last) if last[1] == from => last[1] = to,
            _ => stretches.push([from, to]),
        }
        Ok(())
    }

    /// The histories, which must cover some time.
    pub fn build(self) -> Result<RepairData> {
        let units = self.drafts.into_iter().map(Draft::finish).collect::<Result<_>>()?;
        let data = RepairData { units };
        match data.exposure() {
            0.0 => Err(Error::invalid("the histories cover no time")),
            exposure => check::positive("the total time", exposure).map(|_| data),
        }
    }
}

impl Draft {
    fn check_order(&self, failure: f64, end: Option<f64>) -> Result<()> {
        let Some(end) = end.filter(|&end| end < failure) else { return Ok(()) };
        let (name, failure, end) = (&self.name, exact(failure), exact(end));
        Err(Error::invalid(format_args!(
            "unit {name} fails at {failure}, after its observation ends at {end}"
        ))
        .with_remedy("give each time as the unit's total age, not the time since its last repair"))
    }

    fn finish(self) -> Result<RepairHistory> {
        let Self { name, entries, stretches, failures, end, .. } = self;
        let tally = Tally::new(failures);
        if !stretches.is_empty() {
            return Self::in_stretches(name, stretches, tally, end);
        }

        let failures = tally.times();
        let entry = entries.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let is_break = |time: &&f64| {
            **time > entry && failures.binary_search_by(|t| t.total_cmp(time)).is_err()
        };
        if let Some(&time) = entries.iter().find(is_break) {
            return Err(Error::invalid(format_args!(
                "unit {name} enters at {} and again at {}",
                exact(entry),
                exact(time)
            ))
            .with_remedy(
                "give each row its own start and stop, or each stretch its own unit name",
            ));
        }
        if failures.first().is_some_and(|&first| first <= entry)
            || end.is_some_and(|end| end < entry)
        {
            return Err(Error::parameter("entry", entry, "before the unit's first event")
                .at(format_args!("unit {name}")));
        }
        Ok(RepairHistory { name, entry, failures: tally, end, unwatched: Vec::new() })
    }

    fn in_stretches(
        name: String,
        mut stretches: Vec<[f64; 2]>,
        failures: Tally,
        end: Option<f64>,
    ) -> Result<RepairHistory> {
        sort::by_number(&mut stretches, |item| item[0]);
        let [entry, mut reached] = stretches[0];
        let mut unwatched = Vec::new();
        for [from, to] in stretches {
            if from > reached * (1.0 + ROUNDING) {
                unwatched.push([reached, from]);
            }
            reached = reached.max(to);
        }

        let is_unwatched = |&&time: &&f64| {
            let gap = unwatched.get(unwatched.partition_point(|gap| gap[1] < time));
            time <= entry || time > reached || gap.is_some_and(|gap| gap[0] < time)
        };
        if let Some(&time) = failures.times().iter().find(is_unwatched) {
            let time = exact(time);
            return Err(Error::invalid(format_args!(
                "unit {name} fails at {time}, when it was not watched"
            )));
        }
        let ends_at_failure = end.is_none() && failures.times().last() == Some(&reached);
        let end = (!ends_at_failure).then_some(reached);
        Ok(RepairHistory { name, entry, failures, end, unwatched })
    }
}

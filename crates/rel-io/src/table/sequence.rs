//! What the rows of one unit are to each other: separate lives, or steps along one clock.

use rel_num::sort;
use rel_num::special::ln_gamma;
use rel_stats::{Family, LifeData};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::Cell;
use super::field::Field;
use super::number;
use super::selection::SAMPLE_ROWS;
use super::status::Statuses;
use super::units::Units;
use super::words::Status;

/// Beyond this many units, a sample of them is followed.
const MAX_UNITS: usize = 20_000;
/// The times that are kept of each unit, and of all, for comparing the two ways to read them.
const UNIT_TIMES: usize = 64;
const ALL_TIMES: usize = 4000;
/// ln 50. A pattern that chance gives once in 50 tables is taken to be meant.
const EVIDENCE: f64 = 3.9;
/// Log-likelihood ratios of "one clock" to "sorted lives". Under a name such as `asset` the first
/// need only be credible; under any other it must be plain.
const CREDIBLE: f64 = -2.0;
const PLAIN: f64 = 5.0;
/// Steps between sorted lives scatter more than exponential ones, and lives seldom do.
const LEAST_SHAPE: f64 = 0.8;

/// What the rows of one unit have shown.
#[derive(Default)]
struct Track {
    rows: usize,
    times: Vec<f64>,
    previous: f64,
    has_risen: bool,
    has_fallen: bool,
    latest: f64,
    /// The earliest and the latest time of each.
    failures: Option<[f64; 2]>,
    suspensions: Option<[f64; 2]>,
    suspended_units: f64,
    entries: Option<[f64; 2]>,
    watched: f64,
}

fn widen(range: &mut Option<[f64; 2]>, value: f64) {
    *range = Some(range.map_or([value; 2], |[least, most]| [least.min(value), most.max(value)]));
}

impl Track {
    fn add(&mut self, time: f64, status: Status, entry: f64, count: f64) {
        self.has_risen |= self.rows > 0 && time > self.previous;
        self.has_fallen |= self.rows > 0 && time < self.previous;
        // Most units of most tables have one row, and need no list.
        if self.rows == 1 {
            self.times.push(self.previous);
        }
        if (1..UNIT_TIMES).contains(&self.rows) {
            self.times.push(time);
        }
        self.rows += 1;
        self.previous = time;
        self.latest = self.latest.max(time);

        if status == Status::Suspended {
            widen(&mut self.suspensions, time);
            self.suspended_units += count;
        } else {
            widen(&mut self.failures, time);
        }
        widen(&mut self.entries, entry);
        self.watched += time - entry;
    }

    /// Whether it could be a repair history: nothing comes after a suspension.
    fn could_be_history(&self) -> bool {
        self.suspended_units <= 1.0 && self.suspensions.is_none_or(|[end, _]| end == self.latest)
    }

    fn runs_on_after_failure(&self) -> bool {
        self.failures.is_some_and(|[first, _]| first < self.latest)
    }

    /// Whether its rows cover stretches of age that do not overlap.
    fn is_in_stretches(&self) -> bool {
        let fits = |[first, last]: [f64; 2]| {
            first < last && self.watched <= (self.latest - first) * (1.0 + 1e-9)
        };
        self.entries.is_some_and(fits)
    }
}

/// How the rows of units that have several belong together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    /// Nothing links them, or no unit has several.
    Separate,
    /// Each covers its own stretch of the unit's age, from an entry to a time.
    Stretches { runs_on_after_failure: bool },
    /// They could be a repair history, but nothing says that they are.
    Unordered,
    /// They are in the order of a repair history, which is plain if chance would not give that.
    History { is_plain: bool },
    /// They rise like the readings of a meter, and the unit goes on after suspensions.
    Readings { is_plain: bool },
    /// They are looks at one life as it goes on.
    Snapshots,
}

/// The columns that say when a row ends, and how.
#[derive(Clone)]
pub(super) struct Events<'s> {
    pub time: Field<'s>,
    pub statuses: Option<Statuses<'s>>,
    pub entry: Option<Field<'s>>,
    pub count: Option<Field<'s>>,
}

/// Notices, as a long table is read, whether any unit that a [`Survey`] would follow comes again.
/// Serial numbers do not, and then the table needs no second pass.
pub(super) struct Repeats<'s> {
    units: Units<'s>,
    seen: FxHashSet<u64>,
    greatest_key: u64,
    pub is_found: bool,
}

impl<'s> Repeats<'s> {
    /// Nothing if the table is short, or its first rows already name a unit twice.
    pub(super) fn new(unit: Field<'s>) -> Option<Self> {
        let mut names = FxHashSet::default();
        let is_distinct = unit.sample.len() >= SAMPLE_ROWS
            && unit.sample.iter().all(|cell| names.insert(cell.name()));
        is_distinct.then(|| Self {
            units: Units::new(unit),
            seen: FxHashSet::default(),
            greatest_key: u64::MAX,
            is_found: false,
        })
    }

    #[inline]
    pub(super) fn watch(&mut self, row: &[Cell<'s>]) {
        let Some(key) = self.units.key(row).filter(|&key| key <= self.greatest_key) else { return };
        self.is_found |= !self.seen.insert(key);
        if self.seen.len() > MAX_UNITS {
            self.greatest_key /= 2;
            self.seen.retain(|&key| key <= self.greatest_key);
        }
    }
}

/// The tracks of the units in one column.
pub(super) struct Survey {
    tracks: Vec<Track>,
    /// Whether the whole table is in order of time, so that each unit's order says nothing.
    is_sorted: bool,
    has_counts: bool,
    is_named_once: bool,
}

impl Survey {
    /// Follows the units through the first `limit` rows. Faults are left for a reader to report.
    /// Without a column of units, all rows are of one.
    pub(super) fn new<'s>(unit: Option<&Field<'s>>, events: &Events<'s>, limit: usize) -> Self {
        let decimal = events.time.table.likely_decimal();
        let mut units = unit.cloned().map(Units::new);
        let mut statuses = events.statuses.clone().map(Statuses::with_repairs);
        let mut tracks: FxHashMap<u64, Track> = FxHashMap::default();
        let mut greatest_key = u64::MAX;
        let mut whole = Track::default();

        let mut rows = events.time.table.rows();
        for _ in 0..limit {
            if !rows.advance_past_faults() {
                break;
            }
            let row = &rows.cells;
            let key = units.as_mut().map_or(Some(0), |units| units.key(row));
            let Some(key) = key.filter(|&key| key <= greatest_key) else { continue };
            let cell = events.time.cell(row);
            let Some(time) = cell.rough_number(decimal) else { continue };
            let marked =
                (number::without_sign(cell.words()).1 == Some('+')).then_some(Status::Suspended);
            let status = statuses.as_mut().and_then(|statuses| statuses.peek(row)).or(marked);
            let [entry, count] = [&events.entry, &events.count].map(|field| {
                field.as_ref().and_then(|field| field.cell(row).rough_number(decimal))
            });

            whole.add(time, Status::Failed, 0.0, 1.0);
            let track = tracks.entry(key).or_default();
            track.add(
                time,
                status.unwrap_or(Status::Failed),
                entry.unwrap_or(0.0),
                count.unwrap_or(1.0),
            );
            if tracks.len() > MAX_UNITS {
                greatest_key /= 2;
                tracks.retain(|&key, _| key <= greatest_key);
            }
        }

        // The order of a hash map must not decide which times are compared.
        let mut tracks: Vec<_> = tracks.into_iter().collect();
        tracks.sort_unstable_by_key(|entry| entry.0);
        Self {
            tracks: tracks.into_iter().map(|entry| entry.1).collect(),
            is_sorted: !(whole.has_risen && whole.has_fallen),
            has_counts: events.count.is_some(),
            is_named_once: units.is_some_and(|units| units.is_named_once),
        }
    }

    fn repeated(&self) -> impl Iterator<Item = &Track> {
        self.tracks.iter().filter(|track| track.rows > 1)
    }

    /// Whether `holds` for at least this share of the units that have several rows.
    fn mostly(&self, share: f64, holds: impl Fn(&Track) -> bool) -> bool {
        self.repeated().filter(|track| holds(track)).count() as f64
            >= share * self.repeated().count() as f64
    }

    pub(super) fn has_repeats(&self) -> bool {
        self.repeated().next().is_some()
    }

    /// `is_known` says that the header or the options call the column one of units.
    pub(super) fn pattern(&self, is_known: bool) -> Pattern {
        if !self.has_repeats() {
            return Pattern::Separate;
        }
        let runs_on_after_failure = self.repeated().any(Track::runs_on_after_failure);
        if self.mostly(0.8, Track::is_in_stretches) {
            return Pattern::Stretches { runs_on_after_failure };
        }

        let is_ordered = self.mostly(1.0, |track| !track.has_fallen)
            || self.mostly(1.0, |track| !track.has_risen);
        let orders: f64 = self.repeated().map(|track| ln_gamma(track.rows as f64 + 1.0)).sum();
        let is_in_order = is_ordered && orders >= EVIDENCE;
        let is_one_clock = || is_in_order && self.is_one_clock(is_known);

        let pattern = if self.tracks.iter().all(Track::could_be_history) {
            // By chance, the one suspension of n rows is their last once in n times.
            let closed = || self.repeated().filter(|track| track.suspensions.is_some());
            let is_closed = self.tracks.len() > 1
                && self.mostly(0.9, |track| track.suspensions.is_some())
                && closed().map(|track| (track.rows as f64).ln()).sum::<f64>() >= EVIDENCE;
            let failed = || self.tracks.iter().filter(|track| track.failures.is_some());
            let seldom_repeats = 10 * failed().filter(|t| t.rows > 1).count() < failed().count();
            if seldom_repeats || !is_ordered && closed().next().is_none() {
                Pattern::Unordered
            } else {
                Pattern::History { is_plain: is_closed || is_one_clock() }
            }
        } else if !is_in_order || self.has_counts {
            Pattern::Separate
        } else if !runs_on_after_failure {
            let is_watched = |track: &Track| track.suspensions.is_some_and(|[a, b]| a < b);
            let is_log = is_known && !self.is_sorted && self.mostly(0.5, is_watched);
            if is_log { Pattern::Snapshots } else { Pattern::Separate }
        } else {
            Pattern::Readings { is_plain: is_one_clock() }
        };

        // Gaps in a column of names may be just gaps, unless the times bear out more.
        match pattern {
            Pattern::History { is_plain: false } if self.is_named_once && orders < EVIDENCE => {
                Pattern::Unordered
            }
            Pattern::Unordered if self.is_named_once => Pattern::Separate,
            other => other,
        }
    }

    /// Times that rise within each unit are either running totals or lives that were sorted. Each
    /// reading gets a Weibull: for the steps, or for the times in any of their n! orders.
    fn is_one_clock(&self, is_known: bool) -> bool {
        let mut times = Vec::new();
        let mut steps = Vec::new();
        let mut orders = 0.0;
        let mut ties = 0;
        for track in self.repeated() {
            if times.len() > ALL_TIMES {
                break;
            }
            let mut own = track.times.clone();
            sort::numbers(&mut own);
            own.dedup();
            ties += track.times.len() - own.len();
            own.retain(|&time| time > 0.0);
            steps.extend(own.first());
            steps.extend(own.windows(2).map(|pair| pair[1] - pair[0]));
            orders += ln_gamma(own.len() as f64 + 1.0);
            times.append(&mut own);
        }

        let fit = |values: &[f64]| Family::Weibull.fit(&LifeData::complete(values).ok()?).ok();
        // Times that are rounded or counted in periods have even steps, whatever they are.
        let is_coarse = self.has_counts || 10 * ties > times.len();
        let (Some(of_steps), Some(of_times), false) = (fit(&steps), fit(&times), is_coarse) else {
            return false;
        };
        let ratio = of_steps.log_likelihood() - of_times.log_likelihood() - orders;
        let shape = Family::Weibull.parameters_of(of_steps.life()).map_or(0.0, |values| values[0]);

        match (is_known, self.is_sorted) {
            (true, false) => ratio > CREDIBLE,
            (false, true) => false,
            _ => ratio > PLAIN && shape >= LEAST_SHAPE,
        }
    }
}

//! Repair histories: tables with several rows for each unit.

use std::collections::{BTreeMap, BTreeSet};

use rel_num::{Error, Result, Warning, check};
use rel_renewal::{FixPlan, GrowthTest, IntervalCounts, RepairData, RepairDataBuilder};
use rustc_hash::FxHashMap;

use super::calendar::Calendar;
use super::cell::Cell;
use super::data_table::DataTable;
use super::field::Field;
use super::names::{Role, spelling};
use super::reading::Reading;
use super::selection::Selection;
use super::sequence::{Events, Pattern, Survey};
use super::status::{Statuses, time_and_status};
use super::units::{Units, is_no_name, unit_column, unit_of};
use super::unread::{self, Lookalikes};
use super::words::Status;
use crate::codes;

/// The names of a column that counts the units in each interval.
const FLEET_SIZES: [&str; 7] =
    ["units", "systems", "machines", "vehicles", "at risk", "fleet size", "population"];

/// Repair histories, with what else their table was asked for.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RepairTable {
    /// The histories.
    pub data: RepairData,
    /// The unit, the age and the cost of each row of repairs.
    pub costs: Vec<(String, f64, f64)>,
    /// The name and the histories of each fleet, in the order of the names.
    pub fleets: Vec<(String, RepairData)>,
}

/// The ways in which a history gives the age at each event.
enum Clock<'s> {
    Ages(Field<'s>),
    /// Times between events, with the age that each unit has reached.
    Gaps(Field<'s>, FxHashMap<String, f64>),
    Dates(Calendar<'s>),
}

struct Event {
    age: f64,
    status: Status,
    /// The unit's age on the as-of date, if one is given.
    age_as_of: Option<f64>,
    /// Whether the row has no date of its own by then, and says only that the unit ran.
    is_open: bool,
}

impl<'s> Clock<'s> {
    fn find(selection: &'s Selection<'s>) -> Result<Self> {
        let date = [Role::Date, Role::Removed].into_iter().find(|&role| selection.has(role));
        let prefers_time = selection.is_settled(Role::Time)
            || !(selection.is_settled(Role::Gap) || selection.is_settled(Role::Date));
        if let Some(meter) = selection.take(Role::Meter)? {
            Ok(Self::Ages(meter))
        } else if selection.has(Role::Time) && prefers_time {
            selection.require(Role::Time).map(Self::Ages)
        } else if let Some(gap) = selection.take(Role::Gap)? {
            Ok(Self::Gaps(gap, FxHashMap::default()))
        } else if let Some(date) = date {
            Calendar::new(selection.require(Role::Installed)?, selection.require(date)?)
                .map(Self::Dates)
        } else {
            Err(selection.lacks_role("time"))
        }
    }

    /// Nothing if the unit was installed after the as-of date.
    fn read(&mut self, unit: &str, row: &[Cell], status: Option<Status>) -> Result<Option<Event>> {
        let plain = |(age, status)| Some(Event { age, status, age_as_of: None, is_open: false });
        match self {
            Self::Ages(field) => time_and_status(field, row, status).map(plain),
            Self::Gaps(field, ages) => {
                let (gap, status) = time_and_status(field, row, status)?;
                let gap = check::non_negative("the time between failures", gap)?;
                let age = ages.entry(unit.to_owned()).or_default();
                *age += gap;
                Ok(plain((*age, status)))
            }
            Self::Dates(calendar) => Ok(calendar.span(row, status)?.map(|span| Event {
                age: span.end - span.start,
                status: span.status,
                age_as_of: calendar.as_of.map(|as_of| as_of.max(span.end) - span.start),
                is_open: span.is_open,
            })),
        }
    }

    fn time_unit(&self) -> Option<String> {
        match self {
            Self::Ages(field) | Self::Gaps(field, _) => field.time_unit(),
            Self::Dates(calendar) => calendar.time_unit(),
        }
    }
}

impl DataTable {
    /// The table as repair histories, with an account of what was read.
    ///
    /// # Errors
    ///
    /// If a row cannot be read, a history is impossible, or the table could mean something else.
    pub fn repair_data(&self) -> Result<(RepairData, Reading)> {
        self.repair_data_with(None, None).map(|(table, reading)| (table.data, reading))
    }

    /// The same, with the column that holds the `cost` of each repair, and that which names each
    /// unit's `fleet`.
    ///
    /// # Errors
    ///
    /// Also if a repair has no cost, or a unit is in two fleets or in none.
    pub fn repair_data_with(
        &self,
        cost: Option<&str>,
        fleet: Option<&str>,
    ) -> Result<(RepairTable, Reading)> {
        self.read(|| repair_data(&Selection::new(self)?, cost, fleet))
    }

    /// The table as the failures of repaired units, counted in intervals of age: `lower`, `upper`,
    /// `failures` or `count`, and optionally the number of `units`.
    ///
    /// # Errors
    ///
    /// If a column is missing, or a row cannot be read.
    pub fn interval_counts(&self) -> Result<(IntervalCounts, Reading)> {
        self.read(|| interval_counts(&Selection::new(self)?))
    }

    /// The fixes that the table of this growth test plans: a `mode` is fixed if any of its rows has
    /// an `effectiveness`.
    ///
    /// # Errors
    ///
    /// If a column is missing, a row cannot be read, or a mode has two effectivenesses.
    pub fn fix_plan(&self, test: &GrowthTest) -> Result<FixPlan> {
        self.read(|| fix_plan(&Selection::new(self)?, test))
    }
}

fn interval_counts<'s>(selection: &'s Selection<'s>) -> Result<(IntervalCounts, Reading)> {
    let lower = selection.require(Role::Lower)?;
    let upper = selection.require(Role::Upper)?;
    let named = FLEET_SIZES.into_iter().find_map(|name| selection.find_named(name).transpose());
    let mut units = named.transpose()?.map(|index| selection.take_index(index, "units"));
    let count = match selection.take_as(Role::Failed, "count")? {
        Some(failures) => failures,
        None => selection.require(Role::Count)?,
    };
    for role in [Role::AtRisk, Role::Count] {
        if units.is_none() {
            units = selection.take_as(role, "units")?;
        }
    }
    selection.check()?;

    let may_count = |field: &Field| {
        Role::of(field.name()).is_none() && field.sample.iter().all(|cell| cell.is_number())
    };
    if let Some(field) = selection.unread().find(may_count).filter(|_| units.is_none()) {
        let text = format!(
            "each row was read as one unit; if {} counts units, name it as the units column",
            field.quoted()
        );
        selection.warn(Warning::new(codes::COUNT_NOT_READ, text).offer(field.as_role("units")));
    }

    let mut counts = IntervalCounts::new();
    let rows = selection.read_rows(|row| {
        let units = units.as_ref().map_or(Ok(1.0), |field| field.number(row))?;
        counts.push(lower.number(row)?, upper.number(row)?, count.count(row)?, units)
    })?;
    let mut reading = selection.reading(rows, upper.time_unit());
    reading.failures = Some(counts.failures());
    reading.suspensions = Some(0);
    Ok((counts, reading))
}

/// Histories in the making.
#[derive(Default)]
struct Histories {
    builder: RepairDataBuilder,
    /// Whether each row covers its own stretch of age, so that a unit may go on after a suspension.
    is_in_stretches: bool,
    /// Where a unit ends unless a row ends it: on the as-of date, or with its last stretch.
    ends: FxHashMap<String, Option<f64>>,
}

impl Histories {
    fn add(&mut self, unit: &str, event: &Event, entry: Option<f64>, count: u64) -> Result<()> {
        match entry {
            _ if self.is_in_stretches => {
                self.builder.watch(unit, entry.unwrap_or(0.0), event.age)?
            }
            Some(entry) => self.builder.entry(unit, entry)?,
            None => {}
        }
        match event.status {
            Status::Failed => self.builder.failures(unit, event.age, count)?,
            Status::Suspended if self.is_in_stretches => {}
            // A count of 0 gives the unit its place among the others.
            Status::Suspended if event.is_open => self.builder.failures(unit, f64::MAX, 0)?,
            Status::Suspended => self.builder.end(unit, event.age)?,
            _ => return Err(Error::invalid("a repair needs its exact time")),
        }

        if let Some(age) = event.age_as_of {
            let is_ended = event.status == Status::Suspended && !event.is_open;
            let end = self.ends.entry(unit.to_owned()).or_insert(Some(age));
            *end = end.map(|end| end.max(age)).filter(|_| !is_ended);
        }
        Ok(())
    }

    fn build(mut self) -> Result<RepairData> {
        for (unit, end) in self.ends {
            end.map_or(Ok(()), |end| self.builder.end(&unit, end))?;
        }
        self.builder.build()
    }
}

fn repair_data<'s>(
    selection: &'s Selection<'s>,
    cost: Option<&str>,
    fleet: Option<&str>,
) -> Result<(RepairTable, Reading)> {
    let cost = cost.map(|name| selection.take_named(name)).transpose()?;
    let fleet = fleet.map(|name| selection.take_named(name)).transpose()?;
    let mut clock = Clock::find(selection)?;
    let mut statuses = Statuses::find(selection)?.map(Statuses::with_repairs);
    let count = selection.take(Role::Count)?;
    let has_start = selection.peek(Role::Lower).is_some_and(|field| !field.holds_dates());
    let entry = if has_start && !selection.has(Role::Entry) { Role::Lower } else { Role::Entry };
    let entry = selection.take_as(entry, "entry")?;

    let events = match &clock {
        Clock::Ages(time) => Some(Events {
            time: time.clone(),
            statuses: statuses.clone(),
            entry: entry.clone(),
            count: count.clone(),
        }),
        _ => None,
    };
    events.iter().try_for_each(|events| unread::require_no_wear(selection, events))?;
    let unit = unit_column(selection)?;
    selection.check()?;
    if statuses.is_none() {
        unread::check_codes(selection)?;
        unread::check_status_names(selection)?;
    }

    let is_in_stretches = events.filter(|events| events.entry.is_some()).is_some_and(|events| {
        let pattern = Survey::new(unit.as_ref(), &events, usize::MAX).pattern(true);
        matches!(pattern, Pattern::Stretches { .. })
    });
    let mut histories = Histories { is_in_stretches, ..Histories::default() };
    let mut lookalikes = Lookalikes::new(selection, statuses.is_some());
    let mut units = unit.map(Units::new);
    let mut costs = Vec::new();
    let mut fleets = Fleets::default();
    let rows = selection.read_rows(|row| {
        lookalikes.watch(row);
        let unit = unit_of(&mut units, row)?;
        let status = statuses.as_mut().map(|statuses| statuses.read(row)).transpose()?;
        let entry = entry.as_ref().map_or(Ok(None), |field| field.optional(row))?;
        let Some(event) = clock.read(unit, row, status)? else { return Ok(()) };
        let count = match &count {
            Some(count) if event.status == Status::Failed => count.count(row)?,
            Some(count)
                if !event.is_open && count.optional(row)?.is_some_and(|count| count > 1.0) =>
            {
                let wanted = "1, as the end of one unit's observation must be";
                return Err(count.wrong(count.cell(row), wanted));
            }
            _ => 1,
        };
        let cost = cost.as_ref().filter(|_| event.status == Status::Failed && count > 0);
        let cost = cost.map(|field| field.number(row)).transpose()?;
        fleet.iter().try_for_each(|field| fleets.add(unit, &field.name_in(row)?))?;
        histories.add(unit, &event, entry, count)?;
        costs.extend(cost.map(|cost| (unit.to_owned(), event.age, cost)));
        Ok(())
    })?;
    lookalikes.check(rows.read)?;

    let data = histories.build()?;
    let running = data.histories().iter().filter(|unit| !unit.ends_at_failure()).count();
    let mut reading = selection.reading(rows, clock.time_unit());
    reading.failures = Some(data.failures() as u64);
    reading.suspensions = Some(running as u64);
    let fleets = if fleet.is_some() { fleets.split(&data)? } else { Vec::new() };
    Ok((RepairTable { data, costs, fleets }, reading))
}

/// The fleet of each unit, which any of its rows may name.
#[derive(Default)]
struct Fleets(FxHashMap<String, String>);

impl Fleets {
    /// Each is a copy of some histories, and more would be names of units.
    const MOST: usize = 100;

    fn add(&mut self, unit: &str, fleet: &str) -> Result<()> {
        if is_no_name(fleet) {
            return Ok(());
        }
        let known = self.0.entry(unit.to_owned()).or_insert_with(|| fleet.to_owned());
        if known != fleet {
            return Err(Error::invalid(format_args!("unit {unit} is in both {known} and {fleet}"))
                .with_remedy("give each unit a name of its own"));
        }
        Ok(())
    }

    fn split(&self, data: &RepairData) -> Result<Vec<(String, RepairData)>> {
        if let Some(unit) = data.histories().iter().find(|unit| !self.0.contains_key(unit.name())) {
            return Err(Error::invalid(format_args!("unit {} is in no fleet", unit.name())));
        }
        let names: BTreeSet<&String> = self.0.values().collect();
        if names.len() > Self::MOST {
            return Err(Error::limit(format_args!("there are more than {} fleets", Self::MOST)));
        }

        let fleet =
            |name: &String| Ok((name.clone(), data.filtered(|unit| self.0[unit.name()] == *name)?));
        names.into_iter().map(fleet).collect()
    }
}

/// What a growth test has shown of one mode.
struct Mode {
    first_age: f64,
    failures: u64,
    effectiveness: Option<f64>,
}

fn fix_plan<'s>(selection: &'s Selection<'s>, test: &GrowthTest) -> Result<FixPlan> {
    let mode = selection.require(Role::Mode)?;
    let effectiveness = selection.take_named("effectiveness")?;
    let mut clock = Clock::find(selection)?;
    let mut statuses = Statuses::find(selection)?.map(Statuses::with_repairs);
    let count = selection.take(Role::Count)?;
    let mut units = selection.take(Role::Unit)?.map(Units::new);

    let mut modes: BTreeMap<String, Mode> = BTreeMap::new();
    selection.read_rows(|row| {
        let status = statuses.as_mut().map(|statuses| statuses.read(row)).transpose()?;
        let event = clock.read(unit_of(&mut units, row)?, row, status)?;
        let Some(Event { age, status: Status::Failed, .. }) = event else { return Ok(()) };
        let share = effectiveness.optional(row)?;
        let share = share.map(|share| check::probability("effectiveness", share)).transpose()?;
        let count = count.as_ref().map_or(Ok(1), |field| field.count(row))?;

        let name = spelling(&mode.text(row));
        let known = modes.get(&name).and_then(|mode| mode.effectiveness);
        if share.is_some() && (name.is_empty() || known.is_some() && known != share) {
            return Err(Error::invalid(
                "each effectiveness needs a named mode, and each mode only one effectiveness",
            ));
        }
        let mode =
            modes.entry(name).or_insert(Mode { first_age: age, failures: 0, effectiveness: None });
        mode.first_age = mode.first_age.min(age);
        mode.failures = mode.failures.saturating_add(count);
        mode.effectiveness = known.or(share);
        Ok(())
    })?;

    let mut plan = FixPlan::new(test.end())?;
    for mode in modes.into_values() {
        match mode.effectiveness {
            Some(share) => plan.fix(test.test_time(mode.first_age), mode.failures, share)?,
            None => plan.unfixed(mode.failures),
        }
    }
    Ok(plan)
}

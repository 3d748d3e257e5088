//! Which column of an export fills each role of a work order.

use rel_num::{Choice, Result, Warning};
use rustc_hash::FxHashSet;

use super::kinds;
use crate::codes;
use crate::table::cell::Cell;
use crate::table::field::Field;
use crate::table::lookup::{free, known, lacks, take, take_only};
use crate::table::message::listed;
use crate::table::names::{self, NOTES, Role, is_among};
use crate::table::number;
use crate::table::selection::{Selection, none_as};

// An export has many columns that could serve, so each list is in order of preference.
const UNIT: &str = "unit asset assetnum assetid assetno assetnumber assettag equipment equipmentid \
    equipmentno equipmentnumber equnr machine machineid machineno unitid unitno unitnumber vehicle \
    vehicleid tag tagno serial serialno serialnumber functionallocation functionalloc \
    funclocation funcloc floc tplnr system systemid device deviceid";
const COMPONENT: &str = "component componentname comp part partname objpartcodetext objectpart \
    objpart maintainableitem subsystem subunit assembly";
const DATE: &str = "date datetime timestamp eventdate failuredate malfunctstart malfunctionstart \
    repairdate workdate actfinish actualfinish actualfinishdate completiondate datecompleted \
    completeddate completed finishdate actstart actualstart actualstartdate orderdate \
    bscstartdate basicstartdate basicstart reportdate";
const TYPE: &str = "type worktype ordertype wotype workordertype maintenancetype mainttype jobtype \
    notificationtype notifictntype pmtype auart";
const METER: &str = "meter meterreading hourmeter odometer odometerreading smu runninghours \
    operatinghours enginehours mileage";
const DOWNTIME: &str = "downtime downtimehours downtimehrs downtimeh downtimeminutes downtimemin \
    downtimedays totaldowntime breakdowndur breakdownduration hoursdown outage outagehours \
    timetorepair repairtime ttr";
const INSTALLED: &str = "installed installdate installeddate installedon installationdate \
    dateinstalled inservicedate commissioned commissioningdate startupdate";
const RETIRED: &str = "retired retireddate retiredon retirementdate dateretired decommissioned \
    scrapped disposaldate";
const CLOCK: &str = "clock time timeofday clocktime starttime finishtime";
/// The states of an order that was never carried out.
const CANCELLED: &str = "can canc cancel cancelled canceled void rejected deleted dlfl";
/// The most columns that a message offers for one role.
const OFFERS: usize = 4;

pub(super) struct Columns<'s> {
    pub unit: Field<'s>,
    pub component: Option<Field<'s>>,
    pub date: Option<Field<'s>>,
    /// The time of day, where the date does not hold it.
    pub clock: Option<Field<'s>>,
    pub meter: Option<Field<'s>>,
    pub kind: Option<Field<'s>>,
    pub costs: Vec<Field<'s>>,
    pub downtime: Option<Field<'s>>,
    pub installed: Option<Field<'s>>,
    pub retired: Option<Field<'s>>,
}

impl<'s> Columns<'s> {
    pub(super) fn find(selection: &'s Selection<'s>, has_kinds: bool) -> Result<Self> {
        let unit = take(selection, "unit", UNIT)?.ok_or_else(|| lacks(selection, "unit"))?;
        let component = take(selection, "component", COMPONENT)?;
        let installed = take(selection, "installed", INSTALLED)?;
        let retired = take(selection, "retired", RETIRED)?;
        let downtime = take(selection, "downtime", DOWNTIME)?;
        let costs = costs(selection);

        let date = date(selection)?;
        // Beside dates, a meter is the scale of the lives only if it is named as that.
        let meter = take(selection, "meter", if date.is_some() { "" } else { METER })?;
        if date.is_none() && meter.is_none() {
            return Err(lacks(selection, "date").suggest("columns", "meter=NAME"));
        }
        let clock = match &date {
            Some(date) => clock(selection, date)?,
            None => None,
        };
        let kind = if has_kinds { Some(kind(selection)?) } else { None };

        selection.check()?;
        Ok(Self { unit, component, date, clock, meter, kind, costs, downtime, installed, retired })
    }
}

fn date<'s>(selection: &'s Selection<'s>) -> Result<Option<Field<'s>>> {
    if selection.given_columns("date").is_some() || !known(selection, DATE).is_empty() {
        return take(selection, "date", DATE);
    }
    let dated: Vec<Field> = free(selection).filter(Field::holds_dates).collect();
    take_only(selection, "date", &dated)
}

/// The hours since midnight, of a cell that holds a time of day.
pub(super) fn time_of_day(cell: Cell) -> Option<f64> {
    let hours = match cell {
        Cell::Duration(hours) => hours,
        _ => crate::table::date::seconds(cell.words())? / 3600.0,
    };
    (0.0..=24.0).contains(&hours).then_some(hours)
}

fn clock<'s>(selection: &'s Selection<'s>, date: &Field) -> Result<Option<Field<'s>>> {
    if selection.given_columns("clock").is_some() {
        return take(selection, "clock", "");
    }

    let holds_times = |field: &Field| {
        let mut filled = field.sample.iter().filter(|cell| !cell.is_missing()).peekable();
        filled.peek().is_some() && filled.all(|&cell| time_of_day(cell).is_some())
    };
    let is_beside = |field: &Field| {
        field.index == date.index + 1 && !field.has_stem("dur hour hrs down labo work")
    };
    let mut columns: Vec<Field> = free(selection).filter(holds_times).collect();
    let has_neighbour = columns.iter().any(is_beside);
    columns.retain(|field| if has_neighbour { is_beside(field) } else { field.has_key(CLOCK) });
    take_only(selection, "clock", &columns)
}

fn kind<'s>(selection: &'s Selection<'s>) -> Result<Field<'s>> {
    if let Some(field) = take(selection, "type", TYPE)? {
        return Ok(field);
    }

    let by_cells = free(selection).filter(|field| kinds::holds_kinds(field));
    let by_cells: Vec<Field> =
        by_cells.filter(|_| selection.given_columns("type").is_none()).collect();
    take_only(selection, "type", &by_cells)?.ok_or_else(|| {
        let all = Choice::set("corrective", "FILE").labelled("if every order is for a failure");
        lacks(selection, "type").offer(all)
    })
}

/// The columns of costs that add up to an order's own: no estimate, and no total beside its parts.
fn costs<'s>(selection: &'s Selection<'s>) -> Vec<Field<'s>> {
    let take_all = |indices: Vec<usize>| {
        let purpose = |n: usize| if n == 0 { "cost".into() } else { format!("cost {}", n + 1) };
        let numbered = indices.into_iter().enumerate();
        numbered.map(|(n, index)| selection.take_index(index, &purpose(n))).collect()
    };
    if let Some(given) = selection.given_columns("cost") {
        return take_all(given);
    }

    let is_cost = |field: &Field| {
        let key = names::key(field.name());
        let is_label = ["cent", "ctr", "code", "element", "account", "type", "rate", "unitcost"];
        key.contains("cost")
            && !is_label.iter().any(|word| key.contains(word))
            && !field.has_stem("est plan budget")
            && field.sample.iter().any(|cell| cell.is_number())
    };
    let mut columns: Vec<Field> = free(selection).filter(is_cost).collect();

    let is_total = |field: &&Field| {
        field.has_key("cost costs totalcost totalcosts totalactcosts totalactualcost acttotalcost")
            || is_sum_of_others(field, &columns)
    };
    if let Some(total) = columns.iter().find(is_total).cloned() {
        columns = vec![total];
    }
    take_all(columns.iter().map(|field| field.index).collect())
}

fn is_sum_of_others(total: &Field, all: &[Field]) -> bool {
    /// Each part may have been rounded to whole units of money.
    const ROUNDING: f64 = 0.5;

    let number = |field: &Field, row: usize| {
        field.sample[row].rough_number(field.table.likely_decimal()).unwrap_or(0.0)
    };
    let agrees = |row: usize| {
        let all_together: f64 = all.iter().map(|field| number(field, row)).sum();
        (all_together - 2.0 * number(total, row)).abs() <= ROUNDING * all.len() as f64
    };
    // A total may have been overwritten here and there.
    10 * (0..total.sample.len()).filter(|&row| agrees(row)).count() >= 9 * total.sample.len()
}

/// Warns of unread columns that would change the answer.
pub(super) fn warn_of_unread<'s>(selection: &'s Selection<'s>, columns: &Columns) {
    for field in selection.unexplained() {
        let is_cancelled = |text: &&str| is_among(text, CANCELLED);
        let mut states = distinct(&field);
        if field.has_stem("stat") && states.iter().any(is_cancelled) {
            let text = format!(
                "orders with {} under {} were counted, though they may never have been carried out",
                listed(states.iter().copied().filter(is_cancelled)),
                field.quoted()
            );
            states.retain(|state| !is_cancelled(state));
            let kept = format!("{}={}", field.handle(), states.join(","));
            selection.warn(Warning::new(codes::ORDERS_CANCELLED, text).suggest("where", kept));
        }
    }

    if columns.component.is_none() && selection.given_columns("component").is_none() {
        let could_serve = |field: &Field| {
            let names = distinct(field).len();
            (2..=field.sample.len() / 3).contains(&names)
                && !field.has_key(NOTES)
                && !field.has_stem("stat prior")
                && field.sample.iter().all(|cell| !cell.is_value())
        };
        let offers = selection.unexplained().filter(could_serve).take(OFFERS);
        let offers: Vec<Choice> = offers.map(|field| field.as_role("component")).collect();
        if !offers.is_empty() {
            let text = "no column was read as the component, so each order renews its whole unit";
            let warning = Warning::new(codes::NO_COMPONENTS, text);
            let warning = offers.into_iter().fold(warning, Warning::offer);
            selection.warn(warning.offer(none_as("component").labelled("if that is right")));
        }
    }
}

/// The texts among the first cells, in the order in which they come.
fn distinct<'s>(field: &Field<'s>) -> Vec<&'s str> {
    let mut seen = FxHashSet::default();
    let texts = field.sample.iter().map(|cell| cell.words());
    texts.filter(|text| !number::is_missing(text) && seen.insert(*text)).collect()
}

/// Whether the table lists dated work on units. Its types of order can say so; or else it has
/// nothing from which an age could be read.
pub(in crate::table) fn holds_orders<'s>(selection: &'s Selection<'s>) -> bool {
    if selection.given_columns("type").is_some() {
        return true;
    }
    let has = |roles: &[Role]| roles.iter().any(|&role| selection.has(role));
    let is_told = [Role::Time, Role::Meter, Role::Gap].iter().any(|&it| selection.is_given(it));
    if is_told
        || has(&[Role::Installed]) && has(&[Role::Removed])
        || known(selection, UNIT).is_empty()
        || !selection.unread().any(|field| field.holds_dates())
    {
        return false;
    }

    let is_clock = |field: Field| field.sample.iter().all(|&cell| time_of_day(cell).is_some());
    let has_ages = has(&[Role::Gap, Role::Lower, Role::Upper, Role::Value])
        || selection.peek(Role::Time).is_some_and(|field| !is_clock(field));
    let has_types = selection.unread().any(|field| kinds::holds_kinds(&field))
        || known(selection, TYPE).iter().any(|field| !field.has_key("type"));
    // Ages may stand under a name that is not known.
    let could_be_ages = |field: Field| {
        field.sample.iter().any(|cell| cell.is_number())
            && !(field.has_key(UNIT) || field.has_key(DOWNTIME) || field.has_stem("cost order"))
    };
    match has_types {
        true => !(has_ages && has(&[Role::Status, Role::Failed, Role::Censored])),
        false => {
            !(has_ages
                || has(&[Role::Installed, Role::Removed])
                || selection.unread().any(could_be_ages))
        }
    }
}

//! A list of sales with a list of claims.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::{Error, Result, Warning};
use rel_stats::{Shipment, Shipments};
use rustc_hash::FxHashMap;

use super::nevada::format_of_labels;
use super::{End, Returns};
use crate::codes;
use crate::table::calendar::format_of;
use crate::table::cell::Cell;
use crate::table::data_table::DataTable;
use crate::table::date;
use crate::table::field::Field;
use crate::table::lookup::{free, lacks, take, take_only};
use crate::table::message::{counted, quoted};
use crate::table::options::DateFormat;
use crate::table::periods::{self, Period, Scale, Timeline};
use crate::table::reading::Reading;
use crate::table::selection::{RowCount, Selection};
use crate::table::units::is_no_name;

const SOLD: &str = "sold solddate soldon datesold saledate salesdate dateofsale purchasedate \
    inservicedate inservice shipdate shipmentdate dateshipped shipmonth salemonth salesmonth \
    monthsold deliverydate installed installdate";
const RETURNED: &str = "returned returndate returnedon datereturned claimdate dateofclaim claimed \
    failuredate faildate repairdate returnmonth claimmonth";
const SERIAL: &str = "serial serialno serialnumber sn vin unitid unit";
const COUNT: &str = "count quantity qty returns claims units number";
/// A claim on the day of its sale came after this many days, as did the end of that day.
const SAME_DAY: f64 = 0.5;

/// The period in which dated sales and claims are measured and forecast.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PeriodLength {
    /// One day.
    Day,
    /// Seven days.
    Week,
    /// A twelfth of a year.
    Month,
    /// A quarter of a year.
    Quarter,
    /// 365.25 days.
    Year,
}

/// Each length with the name of several, and its days.
const LENGTHS: [(PeriodLength, &str, f64); 5] = [
    (PeriodLength::Day, "days", 1.0),
    (PeriodLength::Week, "weeks", 7.0),
    (PeriodLength::Month, "months", 365.25 / 12.0),
    (PeriodLength::Quarter, "quarters", 365.25 / 4.0),
    (PeriodLength::Year, "years", 365.25),
];

impl Display for PeriodLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(LENGTHS[*self as usize].1.trim_end_matches('s'))
    }
}

impl FromStr for PeriodLength {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plural = text.to_lowercase().trim_end_matches('s').to_owned() + "s";
        LENGTHS.iter().find(|length| length.1 == plural).map(|length| length.0).ok_or_else(|| {
            Error::invalid(format_args!(
                "{} is not day, week, month, quarter or year",
                quoted(text)
            ))
        })
    }
}

/// A column of dates, or of periods such as months.
struct Dates<'s> {
    field: Field<'s>,
    format: DateFormat,
}

impl<'s> Dates<'s> {
    fn new(field: Field<'s>) -> Result<Self> {
        // Dates that all fall on the first of a month show their order by that alone.
        let format = format_of(&[&field]).or_else(|error| {
            let format = format_of_labels(&field);
            let is_first = |cell: &Cell| {
                cell.date(format).and_then(date::civil).is_some_and(|day| day.day() == 1)
            };
            if field.sample.iter().all(is_first) { Ok(format) } else { Err(error) }
        })?;
        Ok(Self { field, format })
    }

    /// The column of a role, or else the only unread one that holds dates or periods.
    fn find(selection: &'s Selection<'s>, role: &str, keys: &str) -> Result<Self> {
        let is_period = |cell: &Cell| {
            Period::parse(&cell.text(), DateFormat::YearMonthDay).is_some_and(|it| !it.is_number())
        };
        let is_dated = |field: &Field| {
            field.holds_dates()
                || field.sample.iter().all(is_period)
                || field.has_key("month period week")
        };
        let field = match take(selection, role, keys)? {
            Some(field) => Some(field),
            None => {
                take_only(selection, role, &free(selection).filter(is_dated).collect::<Vec<_>>())?
            }
        };
        Self::new(field.ok_or_else(|| lacks(selection, role))?)
    }

    fn read(&self, row: &[Cell]) -> Result<Period> {
        let cell = self.field.cell(row);
        let period = Period::parse(&cell.text(), self.format);
        let period = period.filter(|period| period.scale != Scale::MonthNames);
        period.ok_or_else(|| self.field.wrong(cell, "a date, or a month with its year"))
    }
}

/// The sales as they are listed.
struct Sales {
    rows: Vec<(Period, u64)>,
    /// For each serial number its row, or nothing if a filter left that out.
    serials: Option<FxHashMap<String, Option<usize>>>,
    reading: Reading,
}

fn read_sales<'s>(selection: &'s Selection<'s>) -> Result<Sales> {
    let serial = take(selection, "unit", SERIAL)?;
    let is_count = |it: &Field| periods::names_shipments(it.name()) && !it.holds_dates();
    let shipped = match selection.given_columns("shipped") {
        Some(_) => take(selection, "shipped", "")?,
        None => {
            take_only(selection, "shipped", &free(selection).filter(is_count).collect::<Vec<_>>())?
        }
    };
    let sold = Dates::find(selection, "sold", SOLD)?;
    if serial.is_none() && shipped.is_none() && selection.given_columns("shipped").is_none() {
        let each = crate::table::selection::none_as("shipped").labelled("if each row is one unit");
        return Err(lacks(selection, "shipped").offer(each));
    }
    selection.check()?;

    let mut serials: FxHashMap<String, Option<usize>> = FxHashMap::default();
    let mut rows = Vec::new();
    let count = selection.read_rows(|row| {
        let sale = (sold.read(row)?, shipped.as_ref().map_or(Ok(1), |field| field.count(row))?);
        if let Some(field) = &serial {
            let name = field.name_in(row)?;
            if is_no_name(&name) || serials.contains_key(&*name) {
                return Err(field.wrong(field.cell(row), "a serial number of its own"));
            }
            serials.insert(name.into_owned(), Some(rows.len()));
        }
        rows.push(sale);
        Ok(())
    })?;

    if let Some(field) = serial.as_ref().filter(|_| selection.table.kept.is_some()) {
        let mut all = selection.table.unfiltered_rows();
        while all.advance_past_faults() {
            serials.entry(field.cell(&all.cells).name().into_owned()).or_default();
        }
    }
    let mut reading = selection.reading(count, None);
    reading.coded.retain(|warning| warning.code() != codes::SETTING_UNUSED);
    Ok(Sales { rows, serials: serial.map(|_| serials), reading })
}

/// How dates become whole numbers: as days, or as the periods of which the sales are totals.
#[derive(Clone, Copy)]
enum Clock {
    Days,
    Periods(Timeline),
}

impl Clock {
    fn of(sales: &Sales) -> Result<Self> {
        let periods: Vec<Period> = sales.rows.iter().map(|row| row.0).collect();
        let is_first =
            |period: &Period| date::civil(period.value as f64).is_some_and(|it| it.day() == 1);
        let timeline = Timeline::of(&periods);
        let timeline =
            timeline.ok_or_else(|| Error::invalid("the dates of sale are not all alike"))?;

        let is_daily = periods[0].scale == Scale::Days && !periods.iter().all(is_first);
        Ok(if is_daily { Self::Days } else { Self::Periods(timeline) })
    }

    fn tick(self, period: Period) -> Result<i64> {
        let tick = match self {
            Self::Days => (period.scale == Scale::Days).then_some(period.value),
            Self::Periods(timeline) => timeline.index(period),
        };
        tick.ok_or_else(|| Error::invalid("the date is not of the kind that the sales have"))
    }
}

/// The sales of one tick of the clock, with the claims on them by tick.
#[derive(Default)]
struct Batch {
    units: u64,
    claimed: u64,
    claims: BTreeMap<i64, u64>,
}

struct Ledger {
    clock: Clock,
    batches: BTreeMap<i64, Batch>,
    /// The latest claim of all, whether or not it counts.
    latest: i64,
}

impl Ledger {
    fn claim(&mut self, sold: i64, returned: i64, count: u64) -> Result<()> {
        let batch = self.batches.get_mut(&sold);
        let batch = batch.ok_or_else(|| Error::invalid("no sale has this claim's date of sale"))?;
        if returned < sold {
            return Err(Error::invalid("the claim comes before its sale"));
        }
        if count > batch.units - batch.claimed {
            return Err(Error::invalid("there are more claims than units sold on that date"));
        }
        batch.claimed += count;
        *batch.claims.entry(returned).or_default() += count;
        Ok(())
    }
}

fn read_claims<'s>(
    selection: &'s Selection<'s>,
    sales: &Sales,
    ledger: &mut Ledger,
) -> Result<RowCount> {
    // A column is often called what it is in the list of sales.
    let keys = |role: &str, usual: &str| {
        let there = sales.reading.columns.iter().find(|column| column.0 == role);
        format!("{} {usual}", there.map_or(String::new(), |it| crate::table::names::key(&it.1)))
    };
    let mut serial = None;
    if let Some(serials) = &sales.serials {
        serial =
            take(selection, "claim_unit", &keys("unit", SERIAL))?.map(|field| (field, serials));
    }
    let sold = take(selection, "claim_sold", SOLD)?;
    let returned = Dates::find(selection, "returned", RETURNED)?;
    let sold = match sold {
        None if serial.is_none() => Some(Dates::find(selection, "claim_sold", &keys("sold", ""))?),
        found => found.map(Dates::new).transpose()?,
    };
    let count = take(selection, "claim_count", COUNT)?;
    selection.check()?;

    let mut first_claims: FxHashMap<usize, i64> = FxHashMap::default();
    let mut repeats = 0;
    let mut add = |row: &[Cell], tick: i64, ledger: &mut Ledger| {
        let count = count.as_ref().map_or(Ok(1), |field| field.count(row))?;
        let Some((field, serials)) = &serial else {
            let sale = sold.as_ref().map(|sold| ledger.clock.tick(sold.read(row)?));
            return ledger.claim(sale.transpose()?.unwrap_or(tick), tick, count);
        };

        let sale = serials.get(&*field.name_in(row)?);
        let sale = sale.ok_or_else(|| field.wrong(field.cell(row), "among the sales"))?;
        let Some(index) = *sale else { return Ok(()) };
        let sale = ledger.clock.tick(sales.rows[index].0)?;
        // A row of sales may be a lot of many units, each of which can come back.
        if sales.rows[index].1 != 1 || tick < sale {
            return ledger.claim(sale, tick, count);
        }
        repeats += u64::from(first_claims.contains_key(&index));
        first_claims.entry(index).and_modify(|first| *first = tick.min(*first)).or_insert(tick);
        Ok(())
    };
    let rows = selection.read_rows(|row| {
        let tick = ledger.clock.tick(returned.read(row)?)?;
        add(row, tick, ledger)?;
        ledger.latest = ledger.latest.max(tick);
        Ok(())
    })?;

    for (index, tick) in first_claims {
        ledger.claim(ledger.clock.tick(sales.rows[index].0)?, tick, 1)?;
    }
    if repeats > 0 {
        let claims = counted(repeats, "claim");
        let text = format!("left out {claims} on units that had come back before");
        selection.warn(Warning::new(codes::RETURNS_ADJUSTED, text));
    }
    Ok(rows)
}

pub(super) fn read(
    table: &DataTable,
    claims: &DataTable,
    length: Option<PeriodLength>,
) -> Result<(Returns, Reading)> {
    let sales = table.read(|| read_sales(&Selection::new(table)?))?;
    let mut ledger = Ledger {
        clock: table.read(|| Clock::of(&sales))?,
        batches: BTreeMap::new(),
        latest: i64::MIN,
    };
    for &(period, units) in &sales.rows {
        let batch = ledger.batches.entry(ledger.clock.tick(period)?).or_default();
        batch.units = batch.units.saturating_add(units);
    }

    let of_claims = claims.read(|| {
        let selection = Selection::new(claims)?;
        let rows = read_claims(&selection, &sales, &mut ledger)?;
        Ok(selection.reading(rows, None))
    })?;
    if table.kept.is_some() && !of_claims.columns.iter().any(|column| column.0 == "claim_unit") {
        return Err(Error::invalid("only serial numbers can tell the claims on some of the sales"));
    }

    let as_of = table.options.as_of.as_ref().map(|text| table.options.date(text)).transpose()?;
    let mut reading = sales.reading;
    let returns = ledger.returns(as_of, length, &mut reading)?;
    reading.rows += of_claims.rows;
    reading.skipped += of_claims.skipped;
    reading.columns.extend(of_claims.columns);
    reading.ignored.extend(of_claims.ignored);
    reading.coded.extend(of_claims.coded.into_iter().map(|warning| warning.at(&claims.source)));
    reading.warnings = Warning::texts(reading.coded.clone());
    Ok((returns, reading))
}

impl Ledger {
    /// The record ends with the day or the period of `as_of`, or else with the latest claim or
    /// sale.
    fn returns(
        &self,
        as_of: Option<f64>,
        length: Option<PeriodLength>,
        reading: &mut Reading,
    ) -> Result<Returns> {
        let last = match as_of {
            Some(date) => self.clock.tick(Period::new(Scale::Days, date.floor() as i64))?,
            None => self.batches.keys().fold(self.latest, |latest, &sold| latest.max(sold)),
        };
        let (_, plural, days) = LENGTHS[length.unwrap_or(PeriodLength::Month) as usize];
        let (unit, end) = match self.clock {
            Clock::Days => (Some(plural), End::Date(last as f64, days)),
            Clock::Periods(timeline) => (timeline.unit(), End::Period(timeline, last)),
        };
        if length.is_some() && unit != Some(plural) {
            return Err(Error::invalid("the sales are totals for periods of another length"));
        }
        reading.time_unit = unit.map(str::to_owned);

        let mut shipments = Vec::new();
        let mut at_once = 0;
        for (&sold, batch) in self.batches.range(..=last) {
            let claims =
                batch.claims.range(..=last).map(|(tick, &count)| ((tick - sold) as f64, count));
            let age = (last - sold) as f64;
            shipments.push(match self.clock {
                Clock::Days => by_day(sold, batch.units, age, claims.collect(), days)?,
                Clock::Periods(timeline) => {
                    at_once += batch.claims.get(&sold).copied().unwrap_or(0);
                    by_period(timeline.name(sold), batch.units, age, claims.collect())?
                }
            });
        }

        if at_once > 0 {
            let text = format!(
                "counted {} within the period of sale with those of the next, as failures in the \
                 first period of service",
                counted(at_once, "claim")
            );
            reading.coded.push(Warning::new(codes::RETURNS_ADJUSTED, text));
        }
        Ok(Returns { shipments: Shipments::new(shipments)?, end })
    }
}

/// The sales of one day, under the name of their month. `age` and those of the claims are in days.
fn by_day(
    sold: i64,
    units: u64,
    age: f64,
    claims: Vec<(f64, u64)>,
    period: f64,
) -> Result<Shipment> {
    let date = date::text(sold as f64);
    let month = date.rsplit_once('-').map_or(&*date, |parts| parts.0);
    let mut shipment = Shipment::new(month, units, (age + SAME_DAY) / period);
    for (days, count) in claims {
        let age = days.max(SAME_DAY) / period;
        shipment.add_returns(age, age, count)?;
    }
    Ok(shipment)
}

/// The sales of one period, as a row of a Nevada table.
fn by_period(name: String, units: u64, age: f64, claims: Vec<(f64, u64)>) -> Result<Shipment> {
    if age == 0.0 {
        return Ok(Shipment::new(name, units - claims.iter().map(|it| it.1).sum::<u64>(), age));
    }
    let mut shipment = Shipment::new(name, units, age);
    for (periods, count) in claims {
        shipment.add_returns(periods.max(1.0) - 1.0, periods.max(1.0), count)?;
    }
    Ok(shipment)
}

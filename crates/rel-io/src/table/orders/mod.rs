//! Exports of work orders.

mod columns;
mod kinds;

use columns::Columns;
pub(super) use columns::holds_orders;
use rel_maint::{OrderKind, WorkOrder, WorkOrders};
use rel_num::{Error, Result, Warning};

use super::calendar::format_of;
use super::cell::Cell;
use super::data_table::DataTable;
use super::date;
use super::field::Field;
use super::message::counted;
use super::options::DateFormat;
use super::reading::Reading;
use super::selection::Selection;
use super::units::{Units, is_no_name};
use crate::codes;

/// The name of the one component of a unit, in a table that has no column of them.
const WHOLE_UNIT: &str = "all";

/// The account of one table of orders.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OrderReading {
    /// The columns and rows that were read. The unit of time is that of the lives.
    pub reading: Reading,
    /// The unit of the downtimes, where the table tells it.
    pub downtime_unit: Option<String>,
    /// The line of each order that was skipped for a cell that cannot be read, with the reason.
    pub skipped: Vec<(usize, String)>,
}

impl DataTable {
    /// Adds the rows to `orders`, each with `source` as the number of its file. All are of the one
    /// `kind` if that is given, and otherwise a column of types tells.
    ///
    /// The roles are `unit`, `component`, `date`, `clock`, `meter`, `type`, `cost`, `downtime`,
    /// `installed` and `retired`. Several columns may be costs, and add up.
    ///
    /// ```
    /// let text = "Asset,Date,Type\nP-1,2024-01-10,CM\nP-1,2024-03-10,PM\n";
    /// let mut orders = rel_io::maint::WorkOrders::new();
    /// rel_io::TableOptions::new().parse(text)?.read_orders(&mut orders, 0, None)?;
    /// assert_eq!(orders.history()?.components()[0].lives()[0].age(), 60.0);
    /// # Ok::<(), rel_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a column is missing or in doubt, a type is unknown, or a row cannot be read.
    pub fn read_orders(
        &self,
        orders: &mut WorkOrders,
        source: u16,
        kind: Option<OrderKind>,
    ) -> Result<OrderReading> {
        self.read(|| read(&Selection::new(self)?, orders, source, kind))
    }
}

fn read<'s>(
    selection: &'s Selection<'s>,
    orders: &mut WorkOrders,
    source: u16,
    kind: Option<OrderKind>,
) -> Result<OrderReading> {
    let columns = Columns::find(selection, kind.is_none())?;
    columns.kind.iter().try_for_each(kinds::check_codes)?;
    columns.downtime.iter().try_for_each(Field::check_durations)?;
    if kind.is_some() {
        require_no_kinds(selection)?;
    }
    columns::warn_of_unread(selection, &columns);
    columns.unit.warn_of_spellings();
    columns.component.iter().for_each(Field::warn_of_spellings);

    let dated = [&columns.date, &columns.installed, &columns.retired].into_iter().flatten();
    let dated: Vec<&Field> = dated.collect();
    let format = if columns.date.is_some() { Some(format_of(&dated)?) } else { None };
    let units = Units::new(columns.unit.clone());
    let mut reader =
        Reader { columns: &columns, units, format, kind, source, nameless: 0, unpriced: 0 };

    let mut skipped = Vec::new();
    let rows = selection.read_lines(|row, line| {
        reader
            .add(row, line, orders)
            .inspect_err(|error| skipped.push((line, error.cause().into())))
    })?;
    if rows.read == 0 {
        return Err(Error::invalid("the table has no orders"));
    }
    reader.warn_of_gaps(selection);

    let time_unit = match &columns.meter {
        Some(meter) => meter.time_unit().map(in_full),
        None => Some("days".to_owned()),
    };
    let downtime_unit = columns.downtime.as_ref().and_then(Field::time_unit).map(in_full);
    Ok(OrderReading { reading: selection.reading(rows, time_unit), downtime_unit, skipped })
}

/// `hours` for `h`.
fn in_full(unit: String) -> String {
    super::names::unit_of_time(&unit).map_or(unit, str::to_owned)
}

/// A table that is said to be of one kind must not tell of both.
fn require_no_kinds(selection: &Selection) -> Result<()> {
    let is_mixed = |field: &Field| field.sample.iter().any(|cell| !cell.is(field.sample[0]));
    match selection.unexplained().filter(kinds::holds_kinds).find(is_mixed) {
        Some(field) => Err(Error::invalid(format_args!(
            "the orders were given as of one kind, but {} holds several",
            field.quoted()
        ))
        .with_remedy("give this table as the main file")),
        None => Ok(()),
    }
}

struct Reader<'r, 's> {
    columns: &'r Columns<'s>,
    units: Units<'s>,
    /// Nothing if the orders have no dates.
    format: Option<DateFormat>,
    kind: Option<OrderKind>,
    source: u16,
    /// The orders that name no component.
    nameless: u64,
    /// Those whose cost is empty.
    unpriced: u64,
}

impl<'s> Reader<'_, 's> {
    fn warn_of_gaps(&self, selection: &Selection) {
        if self.nameless > 0 {
            let orders = counted(self.nameless, "order");
            let text = format!("found no component in {orders}, counted only in the totals");
            selection.warn(Warning::new(codes::NAME_MISSING, text));
        }
        if self.unpriced > 0 {
            let orders = counted(self.unpriced, "order");
            let text = format!("found no cost in {orders}, which the totals and means go without");
            selection.warn(Warning::new(codes::COST_MISSING, text));
        }
        selection.warn_if_named_once(&self.units);
    }

    fn add(&mut self, row: &[Cell<'s>], line: usize, orders: &mut WorkOrders) -> Result<()> {
        let columns = self.columns;
        let format = self.format;
        let Some(unit) = self.units.of(row) else {
            return Err(columns.unit.wrong(columns.unit.cell(row), "the name of a unit"));
        };
        let component = match &columns.component {
            Some(field) => Some(field.name_in(row)?).filter(|name| !is_no_name(name)),
            None => Some(WHOLE_UNIT.into()),
        };
        let kind = match &columns.kind {
            Some(field) => kinds::read(field, row)?,
            None => self.kind.unwrap_or(OrderKind::Corrective),
        };

        let line = u32::try_from(line).unwrap_or(u32::MAX);
        let mut order = WorkOrder::new(unit, component.as_deref(), kind);
        order = order.with_place(self.source, line);
        if let Some((field, format)) = columns.date.as_ref().zip(format) {
            order = order.with_date(instant(field, columns.clock.as_ref(), format, row)?);
        }
        if let Some(field) = &columns.meter {
            order = order.with_meter(field.number(row)?);
        }
        let cost = cost(&columns.costs, row)?;
        if let Some(cost) = cost {
            order = order.with_cost(cost);
        }
        if let Some(field) = &columns.downtime {
            order = order.with_downtime(field.optional(row)?.unwrap_or(f64::NAN));
        }
        if let Some(installed) = installed(columns, format, row)? {
            order = order.with_installed(installed);
        }
        let retired = optional_date(columns.retired.as_ref(), format, row)?;

        orders.push(order)?;
        self.nameless += u64::from(component.is_none());
        self.unpriced += u64::from(cost.is_none() && !columns.costs.is_empty());
        retired.map_or(Ok(()), |date| orders.retire(unit, date))
    }
}

fn instant(field: &Field, clock: Option<&Field>, format: DateFormat, row: &[Cell]) -> Result<f64> {
    let cell = field.cell(row);
    let Some(date) = cell.date(format).filter(|&date| !date::is_never(date)) else {
        return Err(field.wrong(cell, "the date of an order"));
    };
    let Some(clock) = clock.filter(|clock| !clock.cell(row).is_missing()) else { return Ok(date) };

    let hours = columns::time_of_day(clock.cell(row));
    let hours = hours.ok_or_else(|| clock.wrong(clock.cell(row), "a time of day"))?;
    Ok(date.floor() + hours / 24.0)
}

fn optional_date(
    field: Option<&Field>,
    format: Option<DateFormat>,
    row: &[Cell],
) -> Result<Option<f64>> {
    let Some(field) = field.filter(|field| !field.cell(row).is_open()) else { return Ok(None) };
    let cell = field.cell(row);
    let date = cell.date(format.unwrap_or(DateFormat::YearMonthDay));
    let date = date.ok_or_else(|| field.wrong(cell, "a date like the others"))?;
    Ok(Some(date).filter(|&date| !date::is_never(date)))
}

/// On the scale of the lives. A meter stood at 0 on a date of installation.
fn installed(columns: &Columns, format: Option<DateFormat>, row: &[Cell]) -> Result<Option<f64>> {
    match (&columns.installed, &columns.meter) {
        (Some(field), Some(_)) if field.cell(row).is_date() => Ok(Some(0.0)),
        (Some(field), Some(_)) => field.optional(row),
        (field, _) => optional_date(field.as_ref(), format, row),
    }
}

/// The sum of the costs that are filled in, if any is. Accounts write a credit as `(12.50)` or
/// `12.50-`.
fn cost(fields: &[Field], row: &[Cell]) -> Result<Option<f64>> {
    let mut total = None;
    for field in fields {
        let text = field.cell(row).words();
        let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        let cost = match bracketed.or(text.strip_suffix('-')).map(Cell::trimmed) {
            Some(credit) if credit.is_number() => Some(-field.parse(credit)?),
            _ => field.optional(row)?,
        };
        if let Some(cost) = cost {
            *total.get_or_insert(0.0) += cost;
        }
    }
    Ok(total)
}

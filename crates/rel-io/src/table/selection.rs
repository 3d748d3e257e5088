//! Decides which column fills each role, and keeps the account of it.

use std::cell::{OnceCell, RefCell};

use rel_num::{Choice, Error, Result, Warning, sort};

use super::cell::Cell;
use super::data_table::DataTable;
use super::field::Field;
use super::message::{listed, quoted};
use super::names::{self, Role, is_among};
use super::reading::Reading;
use super::words;
use crate::codes;

/// Columns are judged by this many rows, or by fewer if they are very many.
pub(super) const SAMPLE_ROWS: usize = 1000;
const SAMPLE_CELLS: usize = 1 << 18;
/// The most columns that a message offers for one role.
const OFFERS: usize = 6;
/// The most unread columns that are checked against the data.
const SEARCHED_COLUMNS: usize = 256;

pub(super) struct Selection<'t> {
    pub table: &'t DataTable,
    /// The first cells of each column.
    samples: Vec<Vec<Cell<'t>>>,
    /// The role that each column's name suggests.
    suggested: Vec<Option<Role>>,
    /// From the options: a role or a name, and its column unless it is said to have none.
    given: Vec<(&'t str, Option<usize>)>,
    taken: RefCell<Vec<(String, usize)>>,
    warnings: RefCell<Vec<Warning>>,
}

/// How many rows were read, and how many were left out for their faults.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct RowCount {
    pub read: u64,
    pub skipped: u64,
}

impl<'t> Selection<'t> {
    pub(super) fn new(table: &'t DataTable) -> Result<Self> {
        let mut selection = Self {
            table,
            samples: samples(table),
            suggested: Vec::new(),
            given: Vec::new(),
            taken: RefCell::default(),
            warnings: RefCell::new(table.layout.warnings.clone()),
        };
        selection.suggested = selection.suggestions();

        for (role, name) in named_columns(table) {
            let column = match selection.only(&table.layout.columns_named(name), role)? {
                None if name.is_empty() || name.eq_ignore_ascii_case("none") => None,
                found => {
                    let found = found.or(table.layout.column_numbered(name));
                    Some(found.ok_or_else(|| selection.lacks(name))?)
                }
            };
            // A later setting overrides an earlier one, so that a remedy can be added to them.
            let is_status = |role: &str| is_among(role, "status failed censored");
            let is_overridden = |&(earlier, its_column): &(&str, Option<usize>)| {
                let is_refined = is_status(earlier) && is_status(role)
                    || earlier == "time" && is_among(role, "meter exposure upper");
                let is_another_cost = role == "cost" && column.is_some() && its_column != column;
                earlier == role && !is_another_cost || its_column == column && is_refined
            };
            selection.given.retain(|earlier| !is_overridden(earlier));
            selection.given.push((role, column));
            if let Some(column) = column {
                selection.suggested[column] = None;
            }
        }
        Ok(selection)
    }

    fn names(&self) -> &'t [String] {
        &self.table.layout.names
    }

    /// A column, without counting it as read.
    pub(super) fn field(&self, index: usize) -> Field<'_> {
        Field {
            table: self.table,
            index,
            sample: &self.samples[index],
            is_given: self.given.iter().any(|given| given.1 == Some(index)),
            warnings: &self.warnings,
            decimal: self.table.options.decimal.map_or_else(OnceCell::new, OnceCell::from),
        }
    }

    /// The role of each column, from its name unless its cells say otherwise.
    fn suggestions(&self) -> Vec<Option<Role>> {
        let fields = || (0..self.names().len()).map(|index| self.field(index));
        let role_of = |field: Field| Role::of(field.name()).filter(|&role| suits(&field, role));
        let mut roles: Vec<_> = fields().map(role_of).collect();

        // One column of anything is a list of times, and words such as F and S beside it speak for
        // themselves.
        if roles.len() <= 8 {
            let is_used = |field: &Field| field.sample.iter().any(|cell| !cell.is_empty());
            let is_words = |field: &Field| !field.sample.iter().any(|cell| cell.is_number());
            match &fields().filter(is_used).collect::<Vec<_>>()[..] {
                [time] if roles[time.index].is_none() => roles[time.index] = Some(Role::Time),
                [a, b] if !self.table.layout.has_header() && is_words(a) != is_words(b) => {
                    let [time, status] = if is_words(b) { [a, b] } else { [b, a] };
                    roles[time.index] = Some(Role::Time);
                    roles[status.index] = Some(Role::Status);
                }
                _ => {}
            }
        }
        roles
    }

    /// The first rows.
    pub(super) fn sample_rows(&self) -> impl Iterator<Item = Vec<Cell<'t>>> {
        let rows = self.samples.first().map_or(0, Vec::len);
        (0..rows).map(|row| self.samples.iter().map(|column| column[row]).collect())
    }

    /// How far a column is from those named or read so far. Of samples side by side, each has its
    /// other columns to the right of its times.
    pub(super) fn distance(&self, column: usize) -> usize {
        let given = self.given.iter().filter_map(|given| given.1);
        let distance = |other: usize| {
            if column > other { 2 * (column - other) } else { 2 * (other - column) + 1 }
        };
        given.map(distance).min().unwrap_or(0)
    }

    pub(super) fn only(&self, columns: &[usize], role: &str) -> Result<Option<usize>> {
        if columns.len() < 2 {
            return Ok(columns.first().copied());
        }
        let names = listed(columns.iter().map(|&column| &self.names()[column]));
        let error =
            Error::invalid(format_args!("more than one column could be the {role}: {names}"))
                .with_remedy("name the one to read, or give its number");
        Err(self.offering(error, role, columns.to_vec()))
    }

    fn offering(&self, error: Error, role: &str, mut columns: Vec<usize>) -> Error {
        sort::by_key(&mut columns, |&column| self.distance(column));
        let choices = columns.into_iter().take(OFFERS).map(|index| self.field(index).as_role(role));
        choices.fold(error, Error::offer)
    }

    fn given_for(&self, role: Role) -> Option<Option<usize>> {
        self.given.iter().rfind(|given| Role::named(given.0) == Some(role)).map(|given| given.1)
    }

    /// The columns that the options name for a role of any reader: none if they say that there is
    /// none, and nothing if they do not speak of it.
    pub(super) fn given_columns(&self, role: &str) -> Option<Vec<usize>> {
        let given: Vec<_> =
            self.given.iter().filter(|it| it.0.eq_ignore_ascii_case(role)).collect();
        (!given.is_empty()).then(|| given.iter().filter_map(|given| given.1).collect())
    }

    /// Whether the options name a column for this role, or say that there is none.
    pub(super) fn is_settled(&self, role: Role) -> bool {
        self.given_for(role).is_some()
    }

    /// Whether the options name a column for this role.
    pub(super) fn is_given(&self, role: Role) -> bool {
        self.given_for(role).flatten().is_some()
    }

    fn candidates(&self, role: Role) -> Vec<usize> {
        if let Some(column) = self.given_for(role) {
            return column.into_iter().collect();
        }
        let is_free =
            |column: &usize| self.suggested[*column] == Some(role) && !self.is_taken(*column);
        let columns: Vec<_> = (0..self.suggested.len()).filter(is_free).collect();
        if columns.len() < 2 {
            return columns;
        }
        let has_own_name = |column: &usize| names::key(&self.names()[*column]) == role.name();
        let own: Vec<_> = columns.iter().copied().filter(has_own_name).collect();
        if own.is_empty() { columns } else { own }
    }

    pub(super) fn has(&self, role: Role) -> bool {
        !self.candidates(role).is_empty()
    }

    /// The first column that could fill a role, without counting it as read.
    pub(super) fn peek(&self, role: Role) -> Option<Field<'_>> {
        self.candidates(role).first().map(|&index| self.field(index))
    }

    /// The column that suggests a role, even if it is read for another purpose.
    pub(super) fn suggesting(&self, role: Role) -> Option<Field<'_>> {
        let suggested = || self.suggested.iter().position(|&other| other == Some(role));
        self.given_for(role).unwrap_or_else(suggested).map(|index| self.field(index))
    }

    pub(super) fn take(&self, role: Role) -> Result<Option<Field<'_>>> {
        self.take_as(role, role.name())
    }

    /// Takes the column of `role`, and reports it as `purpose`.
    pub(super) fn take_as(&self, role: Role, purpose: &str) -> Result<Option<Field<'_>>> {
        let index = self.only(&self.candidates(role), role.name())?;
        Ok(index.map(|index| self.take_index(index, purpose)))
    }

    pub(super) fn require(&self, role: Role) -> Result<Field<'_>> {
        self.require_as(role, role.name())
    }

    pub(super) fn require_as(&self, role: Role, purpose: &str) -> Result<Field<'_>> {
        self.take_as(role, purpose)?.ok_or_else(|| self.lacks_role(role.name()))
    }

    pub(super) fn take_index(&self, index: usize, purpose: &str) -> Field<'_> {
        self.taken.borrow_mut().push((purpose.to_owned(), index));
        self.field(index)
    }

    /// The column that a caller asks for by name, or by the name of its role.
    pub(super) fn find_named(&self, name: &str) -> Result<Option<usize>> {
        if let Some(given) = self.given.iter().rfind(|given| given.0.eq_ignore_ascii_case(name)) {
            return Ok(given.1);
        }
        match (self.only(&self.table.layout.columns_named(name), name)?, Role::named(name)) {
            // A column of modes that is named as the status is still the modes.
            (None, Some(Role::Mode)) if !self.has(Role::Mode) => {
                Ok(self.names().iter().position(|name| Role::of(name) == Some(Role::Mode)))
            }
            (None, Some(role)) => self.only(&self.candidates(role), name),
            (found, _) => Ok(found),
        }
    }

    pub(super) fn take_named(&self, name: &str) -> Result<Field<'_>> {
        let index = self.find_named(name)?.ok_or_else(|| self.lacks_role(name))?;
        Ok(self.take_index(index, name))
    }

    pub(super) fn is_taken(&self, column: usize) -> bool {
        self.taken.borrow().iter().any(|taken| taken.1 == column)
    }

    /// The columns that nothing has taken.
    pub(super) fn unread(&self) -> impl Iterator<Item = Field<'_>> {
        let indices = (0..self.names().len()).filter(|&column| !self.is_taken(column));
        indices.map(|index| self.field(index))
    }

    /// Those of them that the user has not filtered by, as far as they are searched.
    pub(super) fn unexplained(&self) -> impl Iterator<Item = Field<'_>> {
        let filters = self.table.options.filters.iter();
        let filtered: Vec<_> =
            filters.filter_map(|(name, _)| self.find_named(name).ok()?).collect();
        self.unread().filter(move |field| !filtered.contains(&field.index)).take(SEARCHED_COLUMNS)
    }

    pub(super) fn lacks(&self, name: &str) -> Error {
        let has = if self.table.layout.has_header() {
            let named = self.names().iter().filter(|name| !name.is_empty());
            format!("the columns are {}", listed(named))
        } else {
            format!("the table has {} columns and no header", self.names().len())
        };
        Error::invalid(format_args!("no column is known as {}: {has}", quoted(name)))
    }

    /// Offers the columns that could hold a time or a measurement.
    pub(super) fn lacks_role(&self, role: &str) -> Error {
        let error = self.lacks(role).with_remedy("say which it is, by name or number");
        let could_serve = |field: &Field| {
            is_among(role, "time value")
                && !field.is_given
                && self.suggested[field.index].is_none()
                && field.sample.first().is_some_and(|cell| cell.is_number())
                && field.sample.iter().any(|cell| cell.truth().is_none())
                && (!is_row_number(field) || names::is_time_unit(&names::key(field.name())))
        };
        let columns: Vec<_> = self.unread().filter(could_serve).map(|field| field.index).collect();
        if columns.is_empty() || columns.len() > OFFERS {
            return error.suggest("columns", format_args!("{role}=NAME"));
        }
        self.offering(error, role, columns)
    }

    pub(super) fn warn(&self, warning: Warning) {
        self.warnings.borrow_mut().push(warning);
    }

    /// Refuses a setting that nothing used, which may be misspelt, and a column with two roles.
    pub(super) fn check(&self) -> Result<()> {
        let taken = self.taken.borrow();
        for (index, (role, column)) in self.given.iter().enumerate() {
            let Some(column) = *column else { continue };
            // The modes of failure can also tell which units failed.
            let shares = |other: &&(&str, Option<usize>)| {
                other.1 == Some(column) && other.0 != *role && ![other.0, role].contains(&"mode")
            };
            if let Some((other, _)) = self.given[..index].iter().find(shares) {
                let [role, other] = [role, other].map(|name| quoted(name));
                return Err(Error::invalid(format_args!("one column is both {other} and {role}")));
            }
            if !self.is_taken(column) && Role::named(role) != Some(Role::Unit) {
                let roles = listed(taken.iter().map(|taken| &taken.0));
                return Err(Error::invalid(format_args!(
                    "a column was named for {}, but what is read here is {roles}",
                    quoted(role)
                )));
            }
        }
        self.check_time_units()
    }

    /// Refuses ages that are given in two units.
    fn check_time_units(&self) -> Result<()> {
        const AGES: &str = "time entry lower upper failures suspensions right_truncation meter gap";

        let mut first: Option<(&str, Field)> = None;
        for &(_, index) in self.taken.borrow().iter().filter(|taken| is_among(&taken.0, AGES)) {
            let field = self.field(index);
            field.check_durations()?;
            let Some(unit) = field.time_unit().and_then(|unit| names::unit_of_time(&unit)) else {
                continue;
            };
            let (usual, other) = first.get_or_insert((unit, field.clone()));
            if *usual != unit {
                return Err(Error::invalid(format_args!(
                    "{} is in {usual}, but {} in {unit}",
                    other.quoted(),
                    field.quoted()
                ))
                .with_remedy("give all ages in one unit"));
            }
        }
        Ok(())
    }

    pub(super) fn reading(&self, rows: RowCount, time_unit: Option<String>) -> Reading {
        let taken = self.taken.borrow();
        if self.table.options.as_of.is_some() && !taken.iter().any(|taken| taken.0 == "installed") {
            let text = "the as-of date was not used, since no dates of installation were read";
            self.warn(Warning::new(codes::SETTING_UNUSED, text));
        }

        let described =
            |(role, index): &(String, usize)| (role.clone(), self.field(*index).label());
        let ignored = self.unread().map(|field| field.name().to_owned());
        let mut coded = self.warnings.take();
        coded.dedup();
        Reading {
            source: self.table.source.clone(),
            columns: taken.iter().map(described).collect(),
            ignored: ignored.filter(|name| !name.is_empty()).collect(),
            rows: rows.read,
            skipped: rows.skipped,
            time_unit,
            warnings: Warning::texts(coded.clone()),
            coded,
            ..Reading::default()
        }
    }
}

/// Each role of the options with its column. Costs add up, so that one setting may name several.
fn named_columns(table: &DataTable) -> Vec<(&str, &str)> {
    let mut named = Vec::new();
    for (role, name) in &table.options.columns {
        if role == "cost" && table.layout.columns_named(name).is_empty() {
            named.extend(name.split(['+', ',']).map(|part| (role.as_str(), part.trim())));
        } else {
            named.push((role.as_str(), name.as_str()));
        }
    }
    named
}

/// The setting that says that no column has this role.
pub(super) fn none_as(role: &str) -> Choice {
    Choice::set("columns", format_args!("{role}=none"))
}

fn samples(table: &DataTable) -> Vec<Vec<Cell<'_>>> {
    let width = table.layout.names.len();
    let mut samples = vec![Vec::new(); width];
    let mut rows = table.rows();
    for _ in 0..SAMPLE_ROWS.min(SAMPLE_CELLS / width.max(1)) {
        if !rows.advance_past_faults() {
            break;
        }
        samples.iter_mut().zip(&rows.cells).for_each(|(sample, &cell)| sample.push(cell));
    }
    samples
}

/// Whether the column only numbers the rows.
pub(super) fn is_row_number(field: &Field) -> bool {
    let numbers: Vec<f64> =
        field.sample.iter().filter_map(|c| c.rough_number(field.table.likely_decimal())).collect();
    numbers.len() > 3 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// Whether the cells of a column bear out the role that its name suggests.
fn suits(field: &Field, role: Role) -> bool {
    let texts = || field.sample.iter().map(|cell| cell.words());
    match role {
        _ if field.has_key("unit units") => {
            !texts().all(|text| text.len() > 1 && names::is_time_unit(text))
        }
        Role::Count if field.has_key("n number") => !is_row_number(field),
        Role::Count => {
            let unit = field.unit_below().or(names::bracketed(field.name())).unwrap_or_default();
            !is_among(unit, "hz khz mhz ghz rpm")
        }
        Role::Status if field.has_key("category result condition") => texts().any(words::is_status),
        Role::AtRisk | Role::Inspected => field.sample_counts().is_some(),
        _ => true,
    }
}

//! The tables of orders, and their reading.

use rel_io::{OrderReading, Reading};
use rel_maint::{OrderKind, WorkOrders};

use crate::request::Options;
use crate::session::Session;
use crate::{Arguments, Data, Error, OptionSpec, Result, Table, ValueKind};

/// The options that name a table, each with the one kind of its orders.
const FILES: [(&str, Option<OrderKind>); 3] = [
    ("file", None),
    ("corrective", Some(OrderKind::Corrective)),
    ("preventive", Some(OrderKind::Preventive)),
];

/// One table of orders with their types, or a table for each type. All are read with the settings
/// of the first. It converts from whatever a [`Table`] does.
#[derive(Debug, Clone, PartialEq)]
pub struct OrderTables {
    settings: Table,
    /// In the order of `FILES`.
    files: [Option<Data>; 3],
}

impl<T: Into<Table>> From<T> for OrderTables {
    fn from(table: T) -> Self {
        Self::only(0, table.into())
    }
}

impl OrderTables {
    fn only(slot: usize, settings: Table) -> Self {
        let mut files = [None, None, None];
        files[slot] = Some(settings.file.clone());
        Self { settings, files }
    }

    /// A table in which every order is for a failure.
    pub fn corrective(table: impl Into<Table>) -> Self {
        Self::only(1, table.into())
    }

    /// Adds a table in which every order is preventive.
    #[must_use]
    pub fn with_preventive(mut self, table: impl Into<Data>) -> Self {
        self.files[2] = Some(table.into());
        self
    }

    /// A date among the options, which may be written as the table's are.
    pub(super) fn date(&self, text: &str, option: &str) -> Result<f64> {
        let date = self.settings.options()?.date(text);
        date.map_err(|error| error.at(format_args!("`{option}`")))
    }

    pub(super) fn as_of(&self) -> Result<Option<f64>> {
        self.settings.as_of.as_ref().map(|text| self.date(text, "as-of")).transpose()
    }

    /// The orders of all the tables, and the account of each, in the order of their numbers.
    pub(super) fn load(&self, session: &mut Session) -> Result<(WorkOrders, Vec<OrderReading>)> {
        let mut orders = WorkOrders::new();
        let mut accounts: Vec<OrderReading> = Vec::new();
        for (file, (_, kind)) in self.files.iter().zip(FILES) {
            let Some(file) = file else { continue };
            let mut table = self.settings.clone();
            table.file = file.clone();
            table.as_of = None;
            if kind.is_some() && self.files[0].is_some() {
                table = table.for_roles(&|role| role != "type")?;
            }
            let source = accounts.len() as u16;
            accounts.push(session.open(&table)?.read_orders(&mut orders, source, kind)?);
        }

        require_like_columns(&accounts)?;
        for account in accounts.iter().skip(1) {
            let warnings = account.reading.coded_warnings().into_iter();
            session.warn(warnings.map(|warning| warning.at(&account.reading.source)));
        }
        session.note(((), together(&accounts)));
        Ok((orders, accounts))
    }
}

/// Orders with components and orders without would never meet at one position.
fn require_like_columns(accounts: &[OrderReading]) -> Result<()> {
    let has_component = |account: &&OrderReading| {
        account.reading.columns.iter().any(|(role, _)| role == "component")
    };
    let with = accounts.iter().find(has_component);
    match with.zip(accounts.iter().find(|account| !has_component(account))) {
        Some((with, without)) => Err(Error::invalid(format_args!(
            "{} has a column of components, but none is known in {}",
            with.reading.source, without.reading.source
        ))
        .with_remedy("name it in a way that suits both, such as by its number")
        .suggest("columns", "component=NUMBER")),
        None => Ok(()),
    }
}

/// The account of the first table, with the rows of all.
fn together(accounts: &[OrderReading]) -> Reading {
    let mut whole = accounts.first().map(|first| first.reading.clone()).unwrap_or_default();
    whole.rows = accounts.iter().map(|account| account.reading.rows).sum();
    whole.skipped = accounts.iter().map(|account| account.reading.skipped).sum();
    whole
}

impl Options for OrderTables {
    fn describe(options: &mut Vec<OptionSpec>) {
        let file = |name, help| OptionSpec::new(name, help, ValueKind::Data);
        let typed = file("file", "The orders, each with its type, as CSV, text or a workbook.");
        options.push(typed.positional());
        options.push(file("corrective", "A table in which every order is for a failure."));
        options.push(file("preventive", "A table in which every order is preventive."));

        let mut settings = Vec::new();
        Table::describe(&mut settings);
        for option in settings.into_iter().filter(|option| option.name() != "file") {
            options.push(match option.name() {
                "as-of" => option.with_help(
                    "Stop at the start of this date, and leave out later orders; by default, at \
                     the latest order.",
                ),
                "failure-codes" => option.with_help("The types of order that are corrective."),
                "suspension-codes" => option.with_help("The types of order that are preventive."),
                _ => option,
            });
        }
    }

    fn read(arguments: &Arguments) -> Result<Self> {
        let mut files = [None, None, None];
        for (file, (name, _)) in files.iter_mut().zip(FILES) {
            *file = arguments.optional::<Data>(name)?;
        }
        let first = files.iter().flatten().next().cloned();
        let first = first.ok_or_else(|| {
            Error::invalid("no table of orders is given").with_remedy(
                "name one with a column of types, or give `corrective` and `preventive`",
            )
        })?;
        Ok(Self { settings: Table::read(&arguments.clone().with("file", first))?, files })
    }

    fn write(&self, arguments: &mut Arguments) {
        self.settings.write(arguments);
        *arguments = arguments.without("file");
        for (file, (name, _)) in self.files.iter().zip(FILES) {
            arguments.put(name, file.as_ref());
        }
    }
}

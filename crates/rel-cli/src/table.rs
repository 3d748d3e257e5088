//! The arguments that name a table and say how to read it.

use std::path::PathBuf;

use clap::Args;
use reliability::Result;
use reliability::io::{DataTable, DateFormat, Decimal, Reading, TableOptions};
use reliability::stats::{LifeData, WearData};

use crate::output::Output;

const HEADING: &str = "Reading the table";

#[derive(Debug, Clone, Args)]
pub(crate) struct TableArgs {
    /// A table as CSV, text, xlsx or ods, or - for standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    format: FormatArgs,
}

/// For a command whose table is optional, or is named by a flag.
#[derive(Debug, Clone, Args)]
pub(crate) struct FormatArgs {
    /// Columns by name or number, where their names are unusual: time=Laufzeit,status=3
    #[arg(long, value_name = "ROLE=NAME,...", value_parser = columns, help_heading = HEADING)]
    columns: Vec<Columns>,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    sheet: Option<String>,
    /// The date on which units with no removal date were still running
    #[arg(long, value_name = "YYYY-MM-DD", help_heading = HEADING)]
    as_of: Option<String>,
    /// The order within dates such as 01/02/2024
    #[arg(long, value_name = "dmy|mdy|ymd", help_heading = HEADING)]
    date_format: Option<DateFormat>,
    /// The decimal mark in numbers such as 1,234
    #[arg(long, value_name = "point|comma", help_heading = HEADING)]
    decimal: Option<Decimal>,
    /// The character between cells, or comma, semicolon, tab or space
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter, help_heading = HEADING)]
    delimiter: Option<char>,
    /// Status codes that mean a failure
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_negative_numbers = true, help_heading = HEADING)]
    failure_codes: Vec<String>,
    /// Status codes that mean a suspension
    #[arg(long, value_name = "C,D", value_delimiter = ',', allow_negative_numbers = true, help_heading = HEADING)]
    suspension_codes: Vec<String>,
}

#[derive(Debug, Clone)]
struct Columns(Vec<(String, String)>);

/// A comma that no `ROLE=` follows is part of the name before it.
fn columns(text: &str) -> Result<Columns, &'static str> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    for part in text.split(',') {
        match (part.split_once('='), pairs.last_mut()) {
            (Some((role, name)), _) => pairs.push((role.trim().to_owned(), name.to_owned())),
            (None, Some((_, name))) => *name += &format!(",{part}"),
            (None, None) => return Err("write ROLE=NAME, as in time=Laufzeit"),
        }
    }
    Ok(Columns(pairs))
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, or comma, semicolon, tab or space"),
    }
}

impl FormatArgs {
    pub(crate) fn open(&self, file: &std::path::Path, out: &mut Output) -> Result<DataTable> {
        fn set<T>(
            options: TableOptions,
            value: Option<T>,
            apply: fn(TableOptions, T) -> TableOptions,
        ) -> TableOptions {
            value.into_iter().fold(options, apply)
        }
        let mut options = TableOptions::new()
            .with_failure_codes(&self.failure_codes)
            .with_suspension_codes(&self.suspension_codes);
        for (role, name) in self.columns.iter().flat_map(|columns| &columns.0) {
            options = options.with_column(role, name.trim());
        }
        options = set(options, self.sheet.clone(), TableOptions::with_sheet);
        options = set(options, self.as_of.clone(), TableOptions::with_as_of);
        options = set(options, self.date_format, TableOptions::with_date_format);
        options = set(options, self.decimal, TableOptions::with_decimal);
        options = set(options, self.delimiter, TableOptions::with_delimiter);
        out.input(file);
        options.open(file)
    }
}

impl TableArgs {
    /// Reads the file. Standard input can be read only once, so a command that must first learn
    /// the table's `kind` opens it here and passes what it reads from it to [`record`].
    pub(crate) fn open(&self, out: &mut Output) -> Result<DataTable> {
        self.format.open(&self.file, out)
    }

    pub(crate) fn life_data(
        &self,
        covariates: &[&str],
        labels: &[&str],
        out: &mut Output,
    ) -> Result<LifeData> {
        Ok(record(self.open(out)?.life_data_with(covariates, labels)?, out))
    }

    pub(crate) fn wear_data(&self, out: &mut Output) -> Result<WearData> {
        Ok(record(self.open(out)?.wear_data()?, out))
    }
}

/// Says what was read, in the summary and under the JSON key `input`, and hands on the data.
pub(crate) fn record<T>((data, reading): (T, Reading), out: &mut Output) -> T {
    out.line(format!("{reading}."));
    out.set("input", &reading);
    reading.warnings.iter().for_each(|warning| out.warn(warning));
    out.set_time_unit(reading.time_unit);
    data
}

//! Tables of any other kind, column by column.

use rel_dist::TemperatureUnit;
use rel_num::{Error, Result};

use super::cell::Cell;
use super::data_table::DataTable;
use super::field::Field;
use super::message::at_line;
use super::names::{self, is_among};
use super::reading::Reading;
use super::selection::{RowCount, Selection};

impl DataTable {
    /// The header. A column without a name has an empty one.
    pub fn column_names(&self) -> &[String] {
        &self.layout.names
    }

    /// Whether a column has this name, in any case and with any unit in brackets, or has this role.
    pub fn has_column(&self, name: &str) -> bool {
        Selection::new(self).and_then(|selection| selection.find_named(name)) != Ok(None)
    }

    /// Columns that are read one at a time must stay in step, so no row is skipped here.
    /// Whether most of a column's first cells are words, or TRUE and FALSE. A few words among
    /// numbers are faults, and do not make it so.
    ///
    /// # Errors
    ///
    /// If there is no such column.
    pub fn holds_words(&self, name: &str) -> Result<bool> {
        self.read(|| {
            let selection = Selection::new(self)?;
            let field = selection.take_named(name)?;
            let filled = || field.sample.iter().filter(|cell| !cell.is_missing());
            Ok(2 * filled().filter(|cell| !cell.is_number() && !cell.is_date()).count()
                > filled().count())
        })
    }

    fn column<T>(&self, name: &str, read: impl Fn(&Field, &[Cell]) -> Result<T>) -> Result<Vec<T>> {
        self.read(|| {
            let selection = Selection::new(self)?;
            let field = selection.take_named(name)?;
            let mut values = Vec::new();
            let mut rows = self.rows();
            while let Some(line) = rows.advance()? {
                values.push(read(&field, &rows.cells).map_err(|error| at_line(error, line))?);
            }
            Ok(values)
        })
    }

    /// A column in which every cell is a finite number.
    ///
    /// ```
    /// let table = rel_io::TableOptions::new().parse("Asset;Scale (h)\nP1;1200,5\nP2;900\n")?;
    /// assert_eq!(table.numbers("scale")?, [1200.5, 900.0]);
    /// assert_eq!(table.texts("asset")?, ["P1", "P2"]);
    /// # Ok::<(), rel_io::Error>(())
    /// ```
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        self.column(name, |field, row| field.number(row))
    }

    /// A column of numbers in which cells may be empty, `*` or `NA`.
    pub fn optional_numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        self.column(name, |field, row| field.optional(row))
    }

    /// A column as text.
    pub fn texts(&self, name: &str) -> Result<Vec<String>> {
        self.column(name, |field, row| match field.cell(row) {
            Cell::Uncalculated => Err(field.wrong(Cell::Uncalculated, "a text")),
            _ => Ok(field.text(row).into_owned()),
        })
    }

    /// The line of the file on which each row starts, counted from 1.
    pub fn lines(&self) -> Result<Vec<usize>> {
        let mut rows = self.rows();
        self.read(|| std::iter::from_fn(|| rows.advance().transpose()).collect())
    }

    /// The account of a caller who has read these columns by name.
    pub fn reading(&self, names: &[&str]) -> Result<Reading> {
        let read = self.lines()?.len() as u64;
        self.read(|| {
            let selection = Selection::new(self)?;
            names.iter().try_for_each(|name| selection.take_named(name).map(drop))?;
            selection.check()?;
            Ok(selection.reading(RowCount { read, skipped: 0 }, None))
        })
    }

    /// The unit of a column of temperatures, if its header or the row under that names one.
    ///
    /// ```
    /// use rel_io::dist::TemperatureUnit;
    ///
    /// let table = rel_io::TableOptions::new().parse("hours,Temperature (K)\n450,353.15\n")?;
    /// assert_eq!(table.temperature_unit("temperature")?, Some(TemperatureUnit::Kelvin));
    /// # Ok::<(), rel_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such column, or it names two units.
    pub fn temperature_unit(&self, name: &str) -> Result<Option<TemperatureUnit>> {
        self.read(|| {
            let selection = Selection::new(self)?;
            let field = selection.take_named(name)?;
            let mut units = temperature_units(field.name());
            units.extend(temperature_units(field.unit_below().unwrap_or_default()));
            units.dedup();
            match units[..] {
                [] => Ok(None),
                [unit] => Ok(Some(unit)),
                _ => Err(Error::invalid(format_args!("{} names two units", field.quoted()))),
            }
        })
    }
}

/// The units that a header names: in brackets, or else as its last word or in full.
fn temperature_units(header: &str) -> Vec<TemperatureUnit> {
    const SPELLINGS: [(&str, TemperatureUnit); 3] = [
        ("c degc degreesc tempc tc celsius centigrade", TemperatureUnit::Celsius),
        ("k degk degreesk tempk tk kelvin kelvins absolute", TemperatureUnit::Kelvin),
        ("f degf degreesf tempf fahrenheit", TemperatureUnit::Fahrenheit),
    ];

    let header = header.replace('℃', " C").replace('℉', " F").replace(['°', 'º'], " ");
    let units_in = |text: &str| -> Vec<TemperatureUnit> {
        let words = names::words(text);
        let says = |(index, word): (usize, &String)| {
            let is_unit = index + 1 == words.len() || word.len() > 5;
            SPELLINGS.iter().find(|known| is_unit && is_among(word, known.0)).map(|known| known.1)
        };
        words.iter().enumerate().filter_map(says).collect()
    };
    let bracketed = names::bracketed(&header).map(units_in).unwrap_or_default();
    if bracketed.is_empty() { units_in(&header) } else { bracketed }
}

//! Splits a table into the rows of each group.

use std::sync::Arc;

use rel_num::{Choice, Error, ErrorKind, Result, Warning, work};
use rustc_hash::FxHashMap;

use super::data_table::DataTable;
use super::message::counted;
use super::reading::Reading;
use super::records::Place;
use super::selection::{RowCount, Selection};
use super::units::Units;
use crate::codes;

/// More groups than this come from a column of serial numbers or of measurements.
const MAX_GROUPS: usize = 20_000;
/// What stands for the name in a row that has none.
const NO_NAME: &str = "(none)";
/// Keeps the names from several columns apart, whatever they hold.
const BETWEEN: char = '\0';

impl DataTable {
    /// A table for each combination of texts in these columns, in the order of their first rows,
    /// with an account of the split. The tables share their cells. A group's name is its texts
    /// joined by ` / `, with `(none)` for a cell that is empty or `NA`.
    ///
    /// ```
    /// let table = rel_io::TableOptions::new().parse("site,hours\n01,450\n02,300\n01,520\n")?;
    /// let (groups, _) = table.groups(&["site"])?;
    /// assert_eq!(groups[0].0, "01");
    /// assert_eq!(groups[0].1.life_data()?.0.failures(), 2);
    /// # Ok::<(), rel_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a column is missing, a row cannot be split into cells, or there are over 20,000 groups.
    pub fn groups(&self, columns: &[&str]) -> Result<(Vec<(String, DataTable)>, Reading)> {
        self.read(|| split(&Selection::new(self)?, columns))
    }
}

fn split<'s>(
    selection: &'s Selection<'s>,
    columns: &[&str],
) -> Result<(Vec<(String, DataTable)>, Reading)> {
    let table = selection.table;
    let mut namers = Vec::new();
    for (position, column) in columns.iter().enumerate() {
        let index = selection.find_named(column)?.or(table.layout.column_numbered(column));
        let purpose =
            if position == 0 { "group".into() } else { format!("group {}", position + 1) };
        let field = selection.take_index(index.ok_or_else(|| selection.lacks(column))?, &purpose);
        field.warn_of_spellings();
        namers.push(Units::new(field));
    }
    let (members, count) = gather(selection, &mut namers)?;

    // The columns that define a group need no other explanation, as if it had been filtered by
    // them.
    let mut whole = DataTable { kept: None, ..table.clone() };
    whole.options.filters.extend(columns.iter().map(|&column| (column.to_owned(), Vec::new())));
    whole.layout.warnings.clear();

    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    let mut groups = Vec::new();
    for (key, places) in members {
        let mut name = key.replace(BETWEEN, " / ");
        let earlier = uses.entry(name.clone()).or_default();
        *earlier += 1;
        if *earlier > 1 {
            name += &format!(" ({earlier})");
        }
        groups.push((name, DataTable { kept: Some(Arc::new(places)), ..whole.clone() }));
    }

    let mut reading = selection.reading(count, None);
    // Whether a setting is of use shows only when the groups are read.
    reading.coded.retain(|warning| warning.code() != codes::SETTING_UNUSED);
    reading.warnings = Warning::texts(reading.coded.clone());
    Ok((groups, reading))
}

/// The key of each group, and where its rows start.
type Members = Vec<(String, Vec<Place>)>;

fn gather<'s>(selection: &Selection<'s>, namers: &mut [Units<'s>]) -> Result<(Members, RowCount)> {
    let mut members = Members::new();
    let mut indices: FxHashMap<String, usize> = FxHashMap::default();
    let mut count = RowCount::default();
    let mut nameless = Vec::new();
    let mut first_fault = None;

    let mut key = String::new();
    let mut rows = selection.table.rows();
    loop {
        match rows.advance() {
            Ok(None) => break,
            Ok(Some(_)) => count.read += 1,
            // Its cells may have shifted, so that its group is not known.
            Err(error) if error.kind() != ErrorKind::InvalidInput => return Err(error),
            Err(error) if selection.table.options.skip_bad_rows => {
                first_fault.get_or_insert(error);
                count.skipped += 1;
                continue;
            }
            Err(error) => {
                let skip = Choice::switch("skip-bad-rows").labelled("to leave out such rows");
                return Err(error.offer(skip));
            }
        }
        if count.read % (1 << 16) == 0 {
            work::checkpoint()?;
        }

        key.clear();
        for namer in namers.iter_mut() {
            let name = namer.of(&rows.cells);
            if name.is_none() && nameless.last() != Some(&rows.line) {
                nameless.push(rows.line);
            }
            key += name.unwrap_or(NO_NAME);
            key.push(BETWEEN);
        }
        key.pop();

        if let Some(&index) = indices.get(&key) {
            members[index].1.push(rows.start);
        } else if members.len() < MAX_GROUPS {
            indices.insert(key.clone(), members.len());
            members.push((key.clone(), vec![rows.start]));
        } else {
            return Err(Error::limit(format_args!("the rows fall into over {MAX_GROUPS} groups"))
                .with_remedy("group them by a column whose values repeat"));
        }
    }

    if members.is_empty() {
        return Err(first_fault.unwrap_or_else(|| Error::invalid("the table has no rows of data")));
    }
    if let Some(error) = first_fault {
        let rows = counted(count.skipped, "row");
        let text = format!("left out {rows} that could not be read; the first: {error}");
        selection.warn(Warning::new(codes::ROWS_SKIPPED, text));
    }
    if let Some(line) = nameless.first() {
        let rows = counted(nameless.len() as u64, "row");
        let text = format!("put {rows} with no group under {NO_NAME}; the first is on line {line}");
        selection.warn(Warning::new(codes::NAME_MISSING, text));
    }
    namers.iter().for_each(|namer| selection.warn_if_named_once(namer));
    Ok((members, count))
}

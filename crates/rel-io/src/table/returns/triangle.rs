//! The age of each cell of a Nevada table, and how long each row was watched.

use rel_num::{Error, Result};
use rel_stats::{Shipment, Shipments};

use super::{End, Returns};
use crate::table::message::{at_line, counted};
use crate::table::periods::{Period, Scale, Timeline, unwrap_years};

/// So many zeros in a triangle, with no return among them, are periods that have not yet come.
const PLAINLY_UNWATCHED: f64 = 8.0;
/// So many rises along the rows without a fall suggest running totals.
const PLAINLY_RISING: usize = 20;

/// A row as it is written.
pub(super) struct Row {
    pub line: usize,
    pub label: Option<Period>,
    pub name: String,
    pub shipped: u64,
    pub cells: Vec<Option<u64>>,
}

impl Row {
    pub(super) fn check(&self) -> Result<()> {
        let returned = self.cells.iter().flatten().fold(0u64, |sum, &it| sum.saturating_add(it));
        if returned > self.shipped {
            let cause = format!("{returned} units were returned, of {} shipped", self.shipped);
            return Err(Error::invalid(cause).with_remedy("give the returns of each period alone"));
        }
        Ok(())
    }

    fn first_filled(&self) -> Option<usize> {
        self.cells.iter().position(Option::is_some)
    }

    fn last_filled(&self) -> Option<usize> {
        self.cells.iter().rposition(Option::is_some)
    }

    fn last_return(&self) -> Option<usize> {
        self.cells.iter().rposition(|cell| cell.is_some_and(|count| count > 0))
    }
}

/// A row with its place in time.
struct Placed {
    row: Row,
    /// A cell's age is its column's number less this.
    origin: i64,
    /// Its age at the end of the record.
    age: i64,
    watched: i64,
}

pub(super) struct Triangle {
    /// The number of each column's period.
    columns: Vec<i64>,
    rows: Vec<Placed>,
    end: End,
    pub unit: Option<&'static str>,
    /// What was not taken as it stands.
    pub notes: Vec<String>,
}

impl Triangle {
    pub(super) fn new(header: &[Period], rows: Vec<Row>) -> Result<Self> {
        let unknown = || Error::invalid("the columns of returns are not equal periods");
        let timeline = Timeline::of(header).ok_or_else(unknown)?;
        let columns: Vec<i64> = header.iter().filter_map(|&it| timeline.index(it)).collect();
        let is_spaced = columns.windows(2).all(|pair| pair[1] - pair[0] > 1);
        if columns.windows(2).any(|pair| pair[0] == pair[1]) || is_spaced {
            return Err(unknown().with_remedy("give a column for each single period"));
        }

        let placed = |row| Placed { row, origin: 0, age: 0, watched: 0 };
        let rows = rows.into_iter().map(placed).collect();
        let mut triangle =
            Self { columns, rows, end: End::Unknown, unit: timeline.unit(), notes: Vec::new() };
        if triangle.rows.iter().all(|placed| placed.row.first_filled().is_none()) {
            return Err(Error::invalid("no cell of returns is filled in"));
        }

        if triangle.is_by_calendar(header) {
            triangle.place_by_calendar(header, timeline);
        } else {
            triangle.place_by_age(header[0].value)?;
        }
        triangle.end_at_empty_cells();
        triangle.note_oddities();
        Ok(triangle)
    }

    fn has_zeros(&self) -> bool {
        self.rows.iter().any(|placed| placed.row.cells.contains(&Some(0)))
    }

    /// Numbers may count either. By the calendar the rows start ever later, and by age they end
    /// ever sooner.
    fn is_by_calendar(&self, header: &[Period]) -> bool {
        if !header[0].is_number() || header[0].is_age {
            return !header[0].is_age;
        }
        let is_full = !self.is_ragged();
        let filled = self.rows.iter().filter_map(|placed| placed.row.last_filled());
        let last_column = filled.max().unwrap_or(0);
        let mut before = 0;
        let mut after = 0;
        for Placed { row, .. } in &self.rows {
            let has_return = |cell: &Option<u64>| cell.is_some_and(|count| count > 0);
            before += row.first_filled().unwrap_or(0);
            after += row.last_filled().map_or(0, |last| last_column - last);
            // A table that is filled with zeros shows its shape by its returns.
            if is_full {
                before += row.cells.iter().position(has_return).unwrap_or(0);
                after += row.last_return().map_or(0, |last| last_column - last);
            }
        }
        before > after && self.starts_in_steps() || header[0].value > 1 && before >= after
    }

    /// Whether no row has a return in a column before its own place, from the top or the bottom.
    fn starts_in_steps(&self) -> bool {
        let has_gaps = self.rows.iter().any(|placed| placed.row.cells[0].is_none());
        let is_clear = |(place, placed): (usize, &Placed)| {
            placed.row.cells.iter().take(place).all(|cell| cell.unwrap_or(0) == 0)
        };
        has_gaps || self.rows.len() > 2 && self.rows.iter().enumerate().all(is_clear)
    }

    fn labels(&self) -> Option<Vec<Period>> {
        let mut labels: Vec<Period> =
            self.rows.iter().map(|placed| placed.row.label).collect::<Option<_>>()?;
        unwrap_years(&mut labels);
        Some(labels)
    }

    fn place_by_calendar(&mut self, header: &[Period], timeline: Timeline) {
        let mut labels = self.labels().unwrap_or_default();
        if let Some(&first) = labels.first().filter(|_| header[0].scale == Scale::MonthNames) {
            // The first shipment came in the year up to the first column.
            let shift =
                header[0].value - (header[0].value - first.value).rem_euclid(12) - first.value;
            labels.iter_mut().for_each(|label| label.value += shift);
        }
        let origins: Option<Vec<i64>> = labels.iter().map(|&it| timeline.index(it)).collect();
        let origins = origins.filter(|origins| !origins.is_empty());

        let is_full = !self.is_ragged();
        if origins.is_none() && is_full && self.rows.len() > 1 {
            self.notes.push("took each row to start one column later than the row above".into());
        }
        let last = self.rows.iter().filter_map(|placed| placed.row.last_filled()).max();
        let last = self.columns[last.unwrap_or(0)];

        let mut above = self.columns[0] - 2;
        for (index, placed) in self.rows.iter_mut().enumerate() {
            placed.origin = match (&origins, placed.row.first_filled()) {
                (Some(origins), _) => origins[index],
                (None, Some(first)) if !is_full => self.columns[first] - 1,
                (None, _) => above + 1,
            };
            above = placed.origin;
            placed.age = last - placed.origin;
            placed.watched = placed.age.max(0);
        }

        self.end = End::Period(timeline, last);
        if self.unit.is_none() && origins.is_some() {
            self.unit = Timeline::of(&labels).and_then(|timeline| timeline.unit());
        }
    }

    /// `first_age` is that of the first column.
    fn place_by_age(&mut self, first_age: i64) -> Result<()> {
        if first_age > 1 {
            return Err(Error::invalid("the periods in service do not start from the first")
                .with_remedy("add the earlier columns"));
        }
        let labels = self.labels().unwrap_or_default();
        let is_in_step = |it: &Timeline| self.unit.zip(it.unit()).is_none_or(|(a, b)| a == b);
        let timeline = Timeline::of(&labels).filter(is_in_step);
        self.unit = self.unit.or(timeline.and_then(|timeline| timeline.unit()));

        // Without labels, each row is one period younger than the row above.
        let shipped = |index: usize| match timeline {
            Some(timeline) => timeline.index(labels[index]).unwrap_or(0),
            None => index as i64,
        };
        let reach = |last: fn(&Row) -> Option<usize>| {
            let of_row = |(index, placed): (usize, &Placed)| {
                Some(shipped(index) + self.columns[last(&placed.row)?] + first_age)
            };
            self.rows.iter().enumerate().filter_map(of_row).max()
        };
        let mut end = reach(Row::last_filled).unwrap_or(0);
        let last_return = reach(Row::last_return).unwrap_or(end);
        let ages: Vec<i64> =
            (0..self.rows.len()).map(|index| last_return - shipped(index)).collect();
        if self.expected_beyond(&ages, first_age) >= PLAINLY_UNWATCHED {
            end = last_return;
            self.notes.push("took the triangle of zeros for periods that have not yet come".into());
        }

        let oldest_column = self.columns[self.columns.len() - 1] + first_age;
        let is_timed = timeline.is_some() || end == last_return && !self.is_ragged();
        for (index, placed) in self.rows.iter_mut().enumerate() {
            let filled = placed.row.last_filled().map_or(0, |last| self.columns[last] + first_age);
            placed.origin = -first_age;
            placed.age = if is_timed { end - shipped(index) } else { filled };
            placed.watched = placed.age.clamp(0, oldest_column);
        }
        self.end = timeline.map_or(End::Unknown, |timeline| End::Period(timeline, end));
        Ok(())
    }

    fn is_ragged(&self) -> bool {
        self.rows.iter().any(|placed| placed.row.cells.contains(&None))
    }

    /// The returns that the rates of the columns would give the filled cells beyond these ages.
    fn expected_beyond(&self, ages: &[i64], first_age: i64) -> f64 {
        let mut expected = 0.0;
        for (index, column) in self.columns.iter().enumerate() {
            let mut returns = 0.0;
            let mut within = 0.0;
            let mut beyond = 0.0;
            for (Placed { row, .. }, &age) in self.rows.iter().zip(ages) {
                let Some(count) = row.cells[index] else { continue };
                returns += count as f64;
                *if column + first_age <= age { &mut within } else { &mut beyond } +=
                    row.shipped as f64;
            }
            expected += if within > 0.0 { returns * beyond / within } else { 0.0 };
        }
        expected
    }

    /// In a table that writes its zeros, a row's record ends with its last filled cell. In one that
    /// does not, as a pivot table, only an age at which several rows all stop is an end.
    fn end_at_empty_cells(&mut self) {
        let last_age = |placed: &Placed| {
            placed.row.last_filled().map_or(0, |last| self.columns[last] - placed.origin)
        };
        let last_ages: Vec<i64> = self.rows.iter().map(last_age).collect();
        let oldest = last_ages.iter().copied().max().unwrap_or(0);
        let cut_there = self.rows.iter().zip(&last_ages).filter(|(it, _)| it.watched > oldest);
        let is_band = cut_there.clone().count() > 1 && cut_there.clone().all(|it| *it.1 == oldest);

        let has_zeros = self.has_zeros();
        for (placed, last) in self.rows.iter_mut().zip(last_ages) {
            if has_zeros {
                placed.watched = placed.watched.min(last.max(0));
            } else if is_band {
                placed.watched = placed.watched.min(oldest);
            }
        }
    }

    /// Each cell of a row with its age.
    fn cells<'a>(&'a self, placed: &'a Placed) -> impl Iterator<Item = (i64, Option<u64>)> + 'a {
        let ages = self.columns.iter().map(|column| column - placed.origin);
        ages.zip(placed.row.cells.iter().copied())
    }

    fn note_oddities(&mut self) {
        let mut at_once = 0;
        let mut empty = 0;
        let mut rises = 0;
        let mut falls = 0;
        for placed in &self.rows {
            let mut before = None;
            for (age, cell) in
                self.cells(placed).filter(|cell| (0..=placed.watched).contains(&cell.0))
            {
                at_once += if age == 0 { cell.unwrap_or(0) } else { 0 };
                empty += u64::from(age > 0 && cell.is_none());
                rises += usize::from(before.is_some() && cell > before);
                falls += usize::from(cell < before);
                before = cell;
            }
        }

        if at_once > 0 {
            self.notes.push(format!(
                "counted {} within the period of shipment with those of the next, as failures in \
                 the first period of service",
                counted(at_once, "return")
            ));
        }
        if empty > 0 {
            self.notes.push(format!("took {} for no returns", counted(empty, "empty cell")));
        }
        if rises >= PLAINLY_RISING && falls == 0 {
            let text = "no row ever falls, as if the cells were running totals, but each was read \
                        as the returns of its own period";
            self.notes.push(text.into());
        }
    }

    pub(super) fn returns(&self) -> Result<Returns> {
        let shipment = |placed| self.shipment(placed).map_err(|it| at_line(it, placed.row.line));
        let shipments = self.rows.iter().map(shipment).collect::<Result<Vec<_>>>()?;
        Ok(Returns { shipments: Shipments::new(shipments)?, end: self.end })
    }

    fn shipment(&self, placed: &Placed) -> Result<Shipment> {
        let first_age = self.columns[0] - placed.origin;
        if first_age > 1 {
            return Err(Error::invalid(format_args!(
                "the returns of this shipment are on record only from the age {first_age}"
            ))
            .with_remedy("add the earlier columns, or leave out the row"));
        }

        // A shipment that has no period of service behind it gives no lives, and only loses units.
        let at_once = self.cells(placed).filter(|cell| cell.0 == 0).filter_map(|cell| cell.1);
        let lost: u64 = if placed.watched == 0 { at_once.sum() } else { 0 };
        let shipment =
            Shipment::new(&placed.row.name, placed.row.shipped - lost, placed.age as f64);
        let mut shipment = shipment.with_watched(placed.watched as f64);

        for (age, count) in self.cells(placed).filter_map(|(age, cell)| Some((age, cell?))) {
            if age < 0 && count > 0 {
                return Err(Error::invalid("units were returned before they were shipped")
                    .with_remedy("check the row's period, and the column in which it starts"));
            }
            if age > 0 || placed.watched > 0 {
                let age = age.max(1) as f64;
                shipment.add_returns(age - 1.0, age, count)?;
            }
        }
        Ok(shipment)
    }
}

//! The account of the orders, and the lives that were derived from them.

use rel_io::{OrderReading, date_text};
use rel_maint::{ComponentRecord, MaintenanceHistory, OrderFate};
use rel_num::format::exact;
use rel_study_derive::answer;

use crate::document::row;
use crate::{Document, Grid};

/// The entries that a reader is shown.
const SHOWN: usize = 10;

/// What became of the orders. Each that was read is an event, or is in one of the other counts.
#[answer]
pub struct OrderAccount {
    /// The orders that were read.
    pub read: u64,
    /// The events that are counted.
    pub events: u64,
    /// The orders that joined an earlier one of their position and day.
    pub merged: u64,
    /// Those before the first date, which only set ages.
    pub before_start: u64,
    /// Those after the last date, or after their unit was retired.
    pub left_out: u64,
    /// The rows that could not be read, and were skipped.
    pub skipped: u64,
    /// Every one of those orders, and each that is counted but ends no life.
    pub entries: Vec<OrderEntry>,
}

/// An order that was merged, left out or not counted.
#[answer]
pub struct OrderEntry {
    /// Its file, if there are several.
    #[optional]
    pub file: Option<String>,
    /// Its line.
    pub line: u64,
    /// Its unit, if it could be read.
    pub unit: Option<String>,
    /// Its component, likewise.
    pub component: Option<String>,
    /// Its date or, without dates, its meter reading.
    pub date: Option<String>,
    /// What became of it; none if it could not be read.
    pub fate: Option<OrderFate>,
    /// The same in words.
    pub reason: String,
}

/// One life of one position.
#[answer]
pub struct DerivedLife {
    /// The component.
    pub component: String,
    /// The unit.
    pub unit: String,
    /// The date or the meter reading at which it began.
    pub start: String,
    /// The one at which it ended.
    pub end: String,
    /// The age from which it was watched.
    pub entry: f64,
    /// Its length.
    pub time: f64,
    /// Whether it ended in a failure.
    pub failed: bool,
    /// The line of the order that ended it, unless the end of the record did.
    pub line: Option<u64>,
}

/// A date without its time of day.
pub(super) fn day(date: f64) -> String {
    date_text(date.floor())
}

impl OrderAccount {
    pub(super) fn new(history: &MaintenanceHistory, readings: &[OrderReading]) -> Self {
        let file = |source: usize| {
            let path = std::path::Path::new(&readings[source].reading.source);
            let name = path.file_name().unwrap_or(path.as_os_str());
            (readings.len() > 1).then(|| name.to_string_lossy().into_owned())
        };
        let time = if history.dates().is_some() { date_text } else { exact };

        let mut entries = Vec::new();
        for (source, reading) in readings.iter().enumerate() {
            entries.extend(reading.skipped.iter().map(|(line, cause)| OrderEntry {
                file: file(source),
                line: *line as u64,
                unit: None,
                component: None,
                date: None,
                fate: None,
                reason: format!("skipped: {cause}"),
            }));
        }
        for note in history.notes() {
            let reason = match (note.fate, note.merged_into) {
                (_, Some((source, line))) => match file(source.into()) {
                    Some(file) if source != note.place.0 => format!("merged with {file}:{line}"),
                    _ => format!("merged with line {line}"),
                },
                (OrderFate::BeforeStart, _) => "before the start: sets an age".to_owned(),
                (OrderFate::AfterEnd, _) => "after the end: left out".to_owned(),
                (OrderFate::AfterRetirement, _) => "after retirement: left out".to_owned(),
                _ => "counted, but ends no life".to_owned(),
            };
            entries.push(OrderEntry {
                file: file(note.place.0.into()),
                line: note.place.1.into(),
                unit: Some(note.unit.to_string()),
                component: Some(note.component.to_string()).filter(|name| !name.is_empty()),
                date: Some(time(note.time)),
                fate: Some(note.fate),
                reason,
            });
        }

        let count = |fate| history.notes().iter().filter(|note| note.fate == fate).count() as u64;
        Self {
            read: history.orders(),
            events: history.tally().failures() + history.tally().preventive(),
            merged: count(OrderFate::Merged),
            before_start: count(OrderFate::BeforeStart),
            left_out: count(OrderFate::AfterEnd) + count(OrderFate::AfterRetirement),
            skipped: readings.iter().map(|account| account.reading.skipped).sum(),
            entries,
        }
    }

    pub(super) fn present(&self, document: &mut Document) {
        let mut words = format!("Of {} orders, {} are events.", self.read, self.events);
        for (what, count) in [
            ("Merged with another of the same position and day", self.merged),
            ("Before the start, and used only for ages", self.before_start),
            ("After the end or a retirement, and left out", self.left_out),
            ("Further rows that could not be read", self.skipped),
        ] {
            if count > 0 {
                words += &format!(" {what}: {count}.");
            }
        }
        document.heading("What became of the orders");
        document.say(words);

        let header = ["line", "unit", "component", "date", "what became of it"];
        let mut grid = Grid::new("orders", &header).first(SHOWN);
        for entry in &self.entries {
            let line = match &entry.file {
                Some(file) => format!("{file}:{}", entry.line).into(),
                None => crate::Cell::from(entry.line),
            };
            let [unit, component, date] =
                [&entry.unit, &entry.component, &entry.date].map(Option::as_deref);
            grid.push(row![line, unit, component, date, entry.reason.as_str()]);
        }
        document.table(grid);
    }
}

pub(super) fn lives(
    history: &MaintenanceHistory,
    records: &[&ComponentRecord],
) -> Vec<DerivedLife> {
    let clock = if history.is_metered() { exact } else { date_text };
    let mut lives = Vec::new();
    for record in records {
        lives.extend(record.lives().iter().map(|life| DerivedLife {
            component: record.name().unwrap_or_default().to_owned(),
            unit: life.unit().to_owned(),
            start: clock(life.start()),
            end: clock(life.end()),
            entry: life.entry(),
            time: life.age(),
            failed: life.failed(),
            line: life.place().map(|place| place.1.into()),
        }));
    }
    lives
}

/// A table that the studies of life data read as it is.
pub(super) fn grid_of_lives(lives: &[DerivedLife], unit: &str) -> Grid {
    let time = crate::words::with_unit("time", unit);
    let mut grid =
        Grid::new("lives", &["component", "entry", &time, "status", "note"]).first(SHOWN);
    for life in lives {
        let mut note = format!("{} from {} to {}", life.unit, life.start, life.end);
        if let Some(line) = life.line {
            note += &format!(" (line {line})");
        }
        let status = if life.failed { "F" } else { "S" };
        grid.push(row![life.component.as_str(), life.entry, life.time, status, note]);
    }
    grid
}

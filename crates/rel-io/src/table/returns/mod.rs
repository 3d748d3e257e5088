//! Records of warranty returns: Nevada tables, and lists of sales and claims.

mod lists;
mod nevada;
mod triangle;

use rel_num::Result;
use rel_stats::{LifeData, Shipments};

use super::data_table::DataTable;
use super::date;
use super::periods::Timeline;
use super::reading::Reading;
use super::selection::Selection;
pub use lists::PeriodLength;
pub(super) use nevada::holds_returns;

/// Shipments with their returns, and the names of the periods.
#[derive(Debug, Clone, PartialEq)]
pub struct Returns {
    shipments: Shipments,
    end: End,
}

/// Where the record ends.
#[derive(Debug, Clone, Copy, PartialEq)]
enum End {
    Unknown,
    /// With the period of this number.
    Period(Timeline, i64),
    /// On a date, with periods of so many days counted from it.
    Date(f64, f64),
}

impl Returns {
    /// The record. Its ages are in periods.
    pub fn shipments(&self) -> &Shipments {
        &self.shipments
    }

    /// The record under a warranty of so many periods.
    ///
    /// # Errors
    ///
    /// As [`Shipments::with_warranty`].
    pub fn with_warranty(self, periods: f64) -> Result<Self> {
        Ok(Self { shipments: self.shipments.with_warranty(periods)?, ..self })
    }

    /// The name of the period so many after the last on record, if the table tells it: `2025-02`,
    /// or `to 2025-02-14` where periods are counted from a date.
    pub fn period_name(&self, offset: i64) -> Option<String> {
        match self.end {
            End::Unknown => None,
            End::Period(timeline, last) => Some(timeline.name(last.saturating_add(offset))),
            End::Date(last, days) => {
                Some(format!("to {}", date::text((last + days * offset as f64).round())))
            }
        }
    }

    /// The record as life data, and its account with their counts.
    ///
    /// # Errors
    ///
    /// As [`Shipments::life_data`].
    pub fn life_data(&self, mut reading: Reading) -> Result<(LifeData, Reading)> {
        let data = self.shipments.life_data()?;
        reading.failures = Some(data.failures());
        reading.suspensions = Some(data.suspensions());

        let warnings = self.shipments.coded_warnings();
        reading.warnings.extend(warnings.iter().map(|warning| warning.text().to_owned()));
        reading.coded.extend(warnings);
        Ok((data, reading))
    }
}

impl DataTable {
    /// Whether this is a Nevada table: a row for each period of shipment with the number `shipped`,
    /// and then a column for each calendar period or each period in service.
    pub fn holds_returns(&self) -> bool {
        nevada::has_periods(self) && Selection::new(self).is_ok_and(|it| holds_returns(&it))
    }

    /// Reads a Nevada table. A unit returned k periods after its shipment failed in (k - 1, k].
    ///
    /// ```
    /// let text = "Month,Shipped,Feb-24,Mar-24\nJan-24,1000,4,9\nFeb-24,800,,2\n";
    /// let (returns, _) = rel_io::TableOptions::new().parse(text)?.returns()?;
    /// assert_eq!(returns.shipments().history(), [4, 11]);
    /// assert_eq!(returns.period_name(1).as_deref(), Some("2024-04"));
    /// # Ok::<(), rel_io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it is no such table, a row cannot be read, or a row has returns that it cannot have.
    pub fn returns(&self) -> Result<(Returns, Reading)> {
        self.read(|| nevada::read(&Selection::new(self)?))
    }

    /// Reads this table as a list of sales, with a list of their claims. A sale has the date
    /// `sold`, and a number `shipped` or a serial number as `unit`. A claim has the date
    /// `returned`, and the `claim_unit` or the date `claim_sold` of its sale, and may have a
    /// `claim_count`.
    ///
    /// Ages are in periods of this `length`, by default months. If the sales are totals for months
    /// or quarters, those are the periods.
    ///
    /// # Errors
    ///
    /// If a column is missing, a row cannot be read, or a claim belongs to no sale.
    pub fn returns_with_claims(
        &self,
        claims: &DataTable,
        length: Option<PeriodLength>,
    ) -> Result<(Returns, Reading)> {
        lists::read(self, claims, length)
    }

    /// A Nevada table as life data; nothing for a table of another kind.
    pub(super) fn returns_as_lives(&self) -> Option<Result<(LifeData, Reading)>> {
        let read = self.holds_returns().then(|| self.returns())?;
        Some(read.and_then(|(returns, reading)| self.read(|| returns.life_data(reading))))
    }
}

//! Units that were shipped period by period, and their returns.

mod back_test;
mod outliers;

pub use back_test::{BackTest, BackTestPeriod};
pub use outliers::OddShipment;
use rel_num::format::rounded;
use rel_num::{Error, Result, Warning, check};

use crate::{Fleet, LifeData, Observation, codes};

/// No record of returns spans more periods than this.
const MOST_PERIODS: f64 = 20_000.0;
/// Counts are held as floating point, which is exact up to here.
const MOST_UNITS: u64 = 9_000_000_000_000_000;
/// Where so many returns were to be expected and none came, something stopped them.
const PLAINLY_MISSING: f64 = 12.0;

/// Units that went into service together, and those of them that came back. Ages are in periods.
#[derive(Debug, Clone, PartialEq)]
pub struct Shipment {
    name: String,
    units: u64,
    age: f64,
    watched: f64,
    returns: Vec<Observation>,
}

impl Shipment {
    /// `name` is that of its period, which several shipments may share. `age` is theirs at the end
    /// of the record, and is negative if they are still to be shipped.
    pub fn new(name: impl Into<String>, units: u64, age: f64) -> Self {
        Self { name: name.into(), units, age, watched: age.max(0.0), returns: Vec::new() }
    }

    /// Says that returns were recorded only up to this age. By default they were to the end.
    #[must_use]
    pub fn with_watched(self, age: f64) -> Self {
        Self { watched: self.watched.min(age).max(0.0), ..self }
    }

    /// Adds units that failed after the age `lower` and by `upper`, or at that age if both are
    /// equal.
    ///
    /// # Errors
    ///
    /// If the ages are not in order and within those watched, or more return than were shipped.
    pub fn add_returns(&mut self, lower: f64, upper: f64, count: u64) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let returns = Observation::interval(lower, upper).with_count(count).validated()?;
        if upper > self.watched {
            return Err(Error::invalid("units were returned after the end of the record"));
        }
        if count > self.survivors() {
            let cause = format!("more units were returned than the {} shipped", self.units);
            return Err(Error::invalid(cause));
        }
        self.returns.push(returns);
        Ok(())
    }

    fn survivors(&self) -> u64 {
        self.units - self.returns.iter().map(Observation::count).sum::<u64>()
    }

    /// The shipment as if it had been watched only up to this age.
    fn until(&self, age: f64) -> Self {
        let mut cut = self.clone().with_watched(age);
        cut.returns = self.returns.iter().filter_map(|row| row.censored_at(age)).collect();
        cut.returns.retain(Observation::failed);
        cut
    }
}

/// A record of shipments and returns, such as a Nevada table. Returned units leave the fleet.
///
/// ```
/// use rel_stats::{Family, Shipment, Shipments};
///
/// let mut january = Shipment::new("January", 1000, 2.0);
/// january.add_returns(0.0, 1.0, 4)?;
/// january.add_returns(1.0, 2.0, 9)?;
/// let shipments = Shipments::new([january, Shipment::new("February", 800, 1.0)])?;
///
/// let fit = Family::Weibull.fit(&shipments.life_data()?)?;
/// let next = fit.forecast_between(&shipments.fleet(), 0.0, 1.0)?;
/// assert_eq!((next.units, shipments.history()), (1787, vec![4, 9]));
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Shipments {
    shipments: Vec<Shipment>,
    /// Infinite without one.
    warranty: f64,
}

impl Shipments {
    /// # Errors
    ///
    /// If an age is beyond 20,000 periods, or the units are more than 9e15.
    pub fn new(shipments: impl IntoIterator<Item = Shipment>) -> Result<Self> {
        let shipments: Vec<Shipment> = shipments.into_iter().collect();
        if let Some(old) = shipments.iter().find(|shipment| !(shipment.age.abs() <= MOST_PERIODS)) {
            return Err(Error::parameter("the age of a shipment", old.age, "up to 20,000 periods"));
        }
        if shipments.iter().fold(0, |sum, it| it.units.saturating_add(sum)) > MOST_UNITS {
            return Err(Error::invalid("more than 9e15 units were shipped"));
        }
        Ok(Self { shipments, warranty: f64::INFINITY })
    }

    /// The record under a warranty: no unit is watched past this age, and only failures up to it
    /// are claims.
    ///
    /// # Errors
    ///
    /// If the age is not positive and finite.
    pub fn with_warranty(self, age: f64) -> Result<Self> {
        let warranty = check::positive("warranty", age)?.min(self.warranty);
        Ok(Self {
            shipments: self.shipments.iter().map(|it| it.until(warranty)).collect(),
            warranty,
        })
    }

    /// The returns as failures, and the rest of each shipment as suspended at its last watched age.
    ///
    /// # Errors
    ///
    /// If no unit has been watched at all.
    pub fn life_data(&self) -> Result<LifeData> {
        let mut data = LifeData::builder();
        for shipment in self.shipments.iter().filter(|shipment| shipment.watched > 0.0) {
            shipment.returns.iter().try_for_each(|&row| data.push(row))?;
            data.push(Observation::suspension(shipment.watched).with_count(shipment.survivors()))?;
        }
        data.build()
    }

    /// The units that have not come back, each at its last watched age, under the warranty.
    pub fn fleet(&self) -> Fleet {
        let mut fleet = Fleet::default();
        for shipment in &self.shipments {
            fleet.add(shipment.age.min(shipment.watched), shipment.survivors(), self.warranty);
        }
        fleet.limit = self.warranty;
        fleet
    }

    /// The returns in each period of the record, up to its last.
    pub fn history(&self) -> Vec<u64> {
        let oldest = self.shipments.iter().map(|shipment| shipment.age).fold(0.0, f64::max);
        let mut history = vec![0; oldest.ceil() as usize];
        for shipment in &self.shipments {
            for returns in &shipment.returns {
                let back = (shipment.age - returns.upper()) as usize;
                if let Some(count) = history.iter_mut().nth_back(back) {
                    *count += returns.count();
                }
            }
        }
        history
    }

    /// What should give a reader of any fit to this record pause.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings: Vec<Warning> = self.end_of_returns().into_iter().collect();
        for odd in self.odd_shipments() {
            let text = format!(
                "the shipment of {} has {} returns, where the others' rates at the same ages would \
                 give {}; one life for all may describe none, and its bounds are too narrow",
                odd.name,
                odd.returns,
                rounded(odd.expected, 2)
            );
            warnings.push(Warning::new(codes::ODD_SHIPMENT, text));
        }
        warnings
    }

    /// A warning if some units in the [`fleet`](Self::fleet) are older than it takes them to be.
    pub fn fleet_warning(&self) -> Option<Warning> {
        let is_cut = |it: &&Shipment| it.watched < it.age && it.watched < self.warranty;
        let last = self.shipments.iter().filter(is_cut).map(|it| it.watched).reduce(f64::max)?;

        let age = rounded(last, 4);
        let text = format!(
            "the record of some shipments stops at the age {age} though they are older, and their \
             units are forecast from that age"
        );
        Some(Warning::new(codes::RECORD_STOPS, text).suggest("warranty", age))
    }

    /// Zeros beyond the end of a warranty look like survival, and would make the life too long.
    fn end_of_returns(&self) -> Option<Warning> {
        let rows = self.shipments.iter().flat_map(|shipment| &shipment.returns);
        let last = rows.clone().map(Observation::upper).reduce(f64::max)?.ceil();

        // The rate in the later half of the ages with returns is carried on beyond them.
        let from = (0.5 * last).floor();
        let late: u64 = rows.filter(|row| row.upper() > from).map(Observation::count).sum();
        let exposure = |from: f64, to: f64| -> f64 {
            let of = |it: &Shipment| it.survivors() as f64 * (it.watched.min(to) - from).max(0.0);
            self.shipments.iter().map(of).sum()
        };
        let expected = late as f64 * exposure(last, 2.0 * last) / exposure(from, last);

        (expected >= PLAINLY_MISSING).then(|| {
            let text = format!(
                "no unit came back after the age {last}, where about {} were to be expected; if the \
                 warranty ends there, the fit takes units that nobody watched for survivors",
                rounded(expected, 2)
            );
            Warning::new(codes::RECORD_STOPS, text).suggest("warranty", last)
        })
    }
}

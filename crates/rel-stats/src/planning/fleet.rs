//! The units for which failures are forecast.

use rel_dist::Life;
use rel_num::{Error, Result, check};

/// The most shipments to come.
const MOST_SALES: f64 = 20_000.0;

/// Units in service and units still to be sold, of which only failures up to some age may count.
///
/// ```
/// use rel_stats::{Family, Fleet, LifeData};
///
/// let fit = Family::Exponential.fit(&LifeData::type_one(&[100.0, 300.0], 4, 800.0)?)?;
/// let fleet = Fleet::new(&[(300.0, 50)])?.with_warranty(400.0)?;
/// let claims = fit.forecast_between(&fleet, 0.0, 1000.0)?.expected_failures.value;
/// assert!((claims / (50.0 * (1.0 - (-0.1f64).exp())) - 1.0).abs() < 1e-12);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Fleet {
    batches: Vec<Batch>,
    /// The limit of the sales that are added.
    pub(crate) limit: f64,
}

/// Units of one age, which is negative until they are sold.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Batch {
    age: f64,
    units: u64,
    /// The last age at which a failure counts.
    limit: f64,
}

/// Units whose failures count between two ages.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exposed {
    pub units: f64,
    /// The age at which they are known to work.
    age: f64,
    /// The further time until failures count, and for how long they then do.
    delay: f64,
    length: f64,
}

impl Default for Fleet {
    fn default() -> Self {
        Self { batches: Vec::new(), limit: f64::INFINITY }
    }
}

impl Fleet {
    /// Units in service: ages, each with the number of units.
    ///
    /// # Errors
    ///
    /// If an age is negative or not finite.
    pub fn new(running: &[(f64, u64)]) -> Result<Self> {
        let mut fleet = Self::default();
        for &(age, units) in running {
            fleet.add(check::non_negative("age", age)?, units, f64::INFINITY);
        }
        Ok(fleet)
    }

    pub(crate) fn add(&mut self, age: f64, units: u64, limit: f64) {
        self.batches.push(Batch { age, units, limit });
    }

    /// Counts only the failures up to this age.
    ///
    /// # Errors
    ///
    /// If the age is not positive and finite.
    pub fn with_warranty(mut self, age: f64) -> Result<Self> {
        self.limit = check::positive("warranty", age)?.min(self.limit);
        self.batches.iter_mut().for_each(|batch| batch.limit = batch.limit.min(age));
        Ok(self)
    }

    /// Adds a shipment at the start of each unit of time up to the horizon. The first is of age 0
    /// when the forecast starts, and the last number repeats.
    ///
    /// # Errors
    ///
    /// If the horizon is not positive, or holds more than 20,000 shipments.
    pub fn with_sales(mut self, sales: &[u64], horizon: f64) -> Result<Self> {
        let Some(&last) = sales.last() else { return Ok(self) };
        if check::positive("horizon", horizon)? > MOST_SALES {
            return Err(Error::parameter("a horizon with sales", horizon, "up to 20,000 periods"));
        }
        for period in 0..horizon.ceil() as usize {
            self.add(-(period as f64), sales.get(period).copied().unwrap_or(last), self.limit);
        }
        Ok(self)
    }

    /// The units whose failures count at some time between `from` and `to` after the start.
    pub(super) fn exposed(&self, from: f64, to: f64) -> Vec<Exposed> {
        let of_batch = |batch: &Batch| {
            // The times at which it is sold, and at which it reaches its limit.
            let sold = (-batch.age).max(0.0);
            let first = from.max(sold);
            let length = to.min(batch.limit - batch.age) - first;

            let units = batch.units as f64;
            let exposed = Exposed { units, age: batch.age.max(0.0), delay: first - sold, length };
            (length > 0.0 && units > 0.0).then_some(exposed)
        };
        self.batches.iter().filter_map(of_batch).collect()
    }
}

impl Exposed {
    /// Minus the logarithm of the chance that a unit gives no failure that counts.
    pub(super) fn hazard(&self, life: &dyn Life) -> f64 {
        let within = life.hazard_increment(self.age + self.delay, self.length);
        if self.delay == 0.0 {
            return within;
        }
        let reaches = (-life.hazard_increment(self.age, self.delay)).exp();
        if reaches == 0.0 { 0.0 } else { -(reaches * (-within).exp_m1()).ln_1p() }
    }
}

//! Repeated measurements of wear on one or many units.

use std::collections::HashMap;

use rel_num::{Error, Result, check, format, sort};

/// The measurements of one unit, in order of time.
#[derive(Debug, Clone, PartialEq)]
pub struct WearPath {
    name: String,
    times: Vec<f64>,
    values: Vec<f64>,
}

impl WearPath {
    /// The name of the unit.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The ages at which it was measured: at least one, and strictly increasing.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The wear at each of those ages.
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}

/// Paths of wear, one for each unit.
///
/// ```
/// let mut rows = rel_stats::WearData::builder();
/// rows.push("laser 1", 500.0, 0.93)?;
/// rows.push("laser 1", 250.0, 0.47)?;
/// assert_eq!(rows.build()?.paths()[0].times(), [250.0, 500.0]);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct WearData {
    paths: Vec<WearPath>,
}

impl WearData {
    /// An empty set of measurements to add to.
    pub fn builder() -> WearDataBuilder {
        WearDataBuilder::default()
    }

    /// The units, in the order in which they first appeared. There is at least one.
    pub fn paths(&self) -> &[WearPath] {
        &self.paths
    }

    /// The number of measurements, over all units.
    pub fn measurements(&self) -> usize {
        self.paths.iter().map(|path| path.times.len()).sum()
    }
}

/// Collects measurements, in any order, into [`WearData`].
#[derive(Debug, Clone, Default)]
pub struct WearDataBuilder {
    units: Vec<(String, Vec<(f64, f64)>)>,
    indices: HashMap<String, usize>,
}

impl WearDataBuilder {
    /// Adds the wear of `unit` at the age `time`.
    pub fn push(&mut self, unit: &str, time: f64, value: f64) -> Result<()> {
        let point = (check::non_negative("time", time)? + 0.0, check::finite("value", value)?);
        let index = self.indices.get(unit).copied().unwrap_or_else(|| {
            self.indices.insert(unit.to_owned(), self.units.len());
            self.units.push((unit.to_owned(), Vec::new()));
            self.units.len() - 1
        });
        self.units[index].1.push(point);
        Ok(())
    }

    /// The data. No unit may be measured twice at one age.
    pub fn build(self) -> Result<WearData> {
        if self.units.is_empty() {
            return Err(Error::invalid("the data hold no measurements"));
        }
        let path = |(name, mut points): (String, Vec<(f64, f64)>)| {
            sort::by_number(&mut points, |item| item.0);
            if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let time = format::exact(pair[0].0);
                return Err(Error::invalid(format_args!(
                    "unit {name} is measured twice at {time}"
                ))
                .with_remedy("keep one measurement, or their mean"));
            }
            let (times, values) = points.into_iter().unzip();
            Ok(WearPath { name, times, values })
        };
        Ok(WearData { paths: self.units.into_iter().map(path).collect::<Result<_>>()? })
    }
}

use std::fmt::{self, Display};

use rel_num::{Error, Result, check};
use serde::{Deserialize, Serialize};

use super::{from_zero, term};
use crate::text::{Call, CallWriter};
use crate::{Life, Support};

/// A hazard that is constant between given times.
///
/// ```
/// use rel_dist::{Life, PiecewiseConstant};
///
/// let bathtub = PiecewiseConstant::new([100.0, 5000.0], [1e-3, 1e-5, 2e-3])?;
/// assert_eq!(bathtub.hazard(100.0), 1e-5);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Fields")]
pub struct PiecewiseConstant {
    times: Vec<f64>,
    rates: Vec<f64>,
    /// The cumulative hazard at each of `times`.
    #[serde(skip)]
    reached: Vec<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    times: Vec<f64>,
    rates: Vec<f64>,
}

impl TryFrom<Fields> for PiecewiseConstant {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self> {
        Self::new(fields.times, fields.rates)
    }
}

impl PiecewiseConstant {
    /// The hazard is `rates[0]` until `times[0]`, then `rates[1]`, and so on: there is one rate
    /// more than there are times. If the last is 0, some units never fail.
    pub fn new(times: impl Into<Vec<f64>>, rates: impl Into<Vec<f64>>) -> Result<Self> {
        let (times, rates) = (times.into(), rates.into());
        if rates.len() != times.len() + 1 {
            let allowed = format!("{}, one more than that of times", times.len() + 1);
            return Err(Error::parameter("the number of rates", rates.len() as f64, allowed));
        }
        rates.iter().try_for_each(|&rate| check::non_negative("a rate", rate).map(drop))?;
        check::positive("the greatest rate", rates.iter().copied().fold(0.0, f64::max))?;
        let (mut reached, mut start, mut total) = (Vec::new(), 0.0, 0.0);
        for (&time, rate) in times.iter().zip(&rates) {
            if !(time > start && time.is_finite()) {
                return Err(Error::parameter(
                    "one of times",
                    time,
                    format!("finite and above {start}"),
                ));
            }
            total += rate * (time - start);
            reached.push(total);
            start = time;
        }
        Ok(Self { times, rates, reached })
    }

    /// The times at which the hazard changes.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The hazard in each piece.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    pub(crate) fn read(call: &mut Call) -> Result<Self> {
        Self::new(call.numbers("times")?, call.numbers("rates")?)
    }

    /// The time and cumulative hazard at the start of a piece, and its rate.
    fn piece(&self, index: usize) -> (f64, f64, f64) {
        let before = index.checked_sub(1);
        let (start, reached) = before.map_or((0.0, 0.0), |i| (self.times[i], self.reached[i]));
        (start, reached, self.rates[index])
    }

    fn piece_at(&self, t: f64) -> (f64, f64, f64) {
        self.piece(self.times.partition_point(|&time| time <= t))
    }
}

impl Display for PiecewiseConstant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut call = CallWriter::new(f, "piecewise-constant");
        call.numbers("times", &self.times).numbers("rates", &self.rates).finish()
    }
}

impl Life for PiecewiseConstant {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let (start, reached, rate) = self.piece_at(t);
        reached + term(rate, from_zero(t - start))
    }

    fn hazard(&self, t: f64) -> f64 {
        if t >= 0.0 { self.piece_at(t).2 } else { from_zero(t) }
    }

    /// A failure at a breakpoint belongs to the piece in which the unit was at risk.
    fn ln_pdf(&self, t: f64) -> f64 {
        let before = if t > 0.0 { t.next_down() } else { t };
        self.hazard(before).ln() - self.cumulative_hazard(t)
    }

    fn support(&self) -> Support {
        let first = self.rates.iter().position(|&rate| rate > 0.0).unwrap_or(0);
        Support::new(self.piece(first).0, f64::INFINITY)
    }

    fn breakpoints(&self) -> Vec<f64> {
        let lower = self.support().lower;
        self.times.iter().copied().filter(|&time| time > lower).collect()
    }

    fn inverse_cumulative_hazard(&self, h: f64) -> f64 {
        if h <= 0.0 {
            return self.support().lower;
        }
        let (start, reached, rate) = self.piece(self.reached.partition_point(|&total| total < h));
        start + (h - reached) / rate
    }
}

//! The weight that an integral gives to the past.

use std::fmt;

use crate::sort;

use super::breaks::Break;

type Values<'a> = dyn Fn(&[f64], &[f64], &mut [f64]) + Send + Sync + 'a;

/// A bounded function `K(source, lag)`: the weight, at time `source + lag`, of what happened at
/// time `source`.
///
/// It may be steep or singular at a lag of 0 and at its declared breaks. Elsewhere a step is found
/// by subdivision, but a narrow peak may be missed: a kernel that is monotone in the lag is safe.
pub struct Kernel<'a> {
    pub(super) values: Box<Values<'a>>,
    pub(super) breaks: Vec<Break>,
    pub(super) drift: f64,
    pub(super) is_fading: bool,
}

impl fmt::Debug for Kernel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Kernel").field("breaks", &self.breaks).finish_non_exhaustive()
    }
}

impl<'a> Kernel<'a> {
    /// From a function of the source and the lag.
    pub fn new(value: impl Fn(f64, f64) -> f64 + Send + Sync + 'a) -> Self {
        Self::from_slices(move |sources, lags, out| {
            for ((out, &source), &lag) in out.iter_mut().zip(sources).zip(lags) {
                *out = value(source, lag);
            }
        })
    }

    /// From a function that takes sources and lags, and fills in the values.
    pub fn from_slices(values: impl Fn(&[f64], &[f64], &mut [f64]) + Send + Sync + 'a) -> Self {
        Self { values: Box::new(values), breaks: Vec::new(), drift: 1.0, is_fading: false }
    }

    /// Declares lags at which the kernel jumps. It must be continuous from the right.
    #[must_use]
    pub fn with_jumps(mut self, lags: impl IntoIterator<Item = f64>) -> Self {
        self.breaks.extend(Break::all(lags, 0));
        self
    }

    /// Declares lags at which the kernel's slope jumps or is infinite.
    #[must_use]
    pub fn with_kinks(mut self, lags: impl IntoIterator<Item = f64>) -> Self {
        self.breaks.extend(Break::all(lags, 1));
        self
    }

    /// Moves the breaks with the source: one declared at `c` falls at the time `c + drift *
    /// source`. The default of 1 is a fixed lag.
    #[must_use]
    pub fn with_drift(self, drift: f64) -> Self {
        Self { drift, ..self }
    }

    /// Declares that, at any time, an older source never weighs more than a newer one. The far past
    /// can then be left out.
    #[must_use]
    pub fn with_fading(self) -> Self {
        Self { is_fading: true, ..self }
    }

    pub(super) fn value(&self, source: f64, lag: f64) -> f64 {
        let mut out = [0.0];
        (self.values)(&[source], &[lag], &mut out);
        out[0]
    }

    /// The breaks, each jump weighted by its size.
    pub(super) fn weighted_breaks(&self) -> Vec<Break> {
        let weighted = |at: &Break| {
            let [before, after] =
                [1.0 - 1e-11, 1.0 + 1e-11].map(|side| self.value(0.0, side * at.time));
            let size = ((before - after) / self.value(0.0, 0.0)).abs().min(1.0);
            Break { weight: if at.order == 0 { size } else { 1.0 }, ..*at }
        };
        self.breaks.iter().map(weighted).collect()
    }

    /// The lags at which the kernel breaks as seen from time `t`, rising.
    pub(super) fn cuts(&self, t: f64) -> Vec<f64> {
        let lag = |time: f64| (time - (1.0 - self.drift) * t) / self.drift;
        let mut lags: Vec<_> = self.breaks.iter().map(|cut| lag(cut.time)).collect();
        lags.retain(|lag| (0.0..t).contains(lag));
        sort::numbers(&mut lags);
        lags.dedup();
        lags
    }
}

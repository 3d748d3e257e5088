//! Policies under which maintenance does not make the unit new.

mod age_dependent;
mod maintenance;
mod makis_jardine;
mod periods;
mod wang_pham;

pub use age_dependent::BlockBorgesSavits;
pub use maintenance::ImperfectMaintenance;
pub use makis_jardine::MakisJardine;
pub use periods::{Periods, WorseningPeriods};
use rel_dist::Life;
use rel_num::{Error, Result};
pub use wang_pham::{WangPham, WangPhamSetting};

use crate::lives;

/// The number of planned actions up to the first that renews the unit, which is geometric.
pub(crate) struct Renewals {
    p: f64,
    terms: u32,
}

impl Renewals {
    pub(crate) fn new(p: f64) -> Result<Self> {
        if !(1e-3..=1.0).contains(&p) {
            return Err(Error::parameter("the renewal probability", p, "from 0.001 to 1"));
        }
        Ok(Self { p, terms: (-45.0 / (-p).ln_1p()) as u32 + if p < 1.0 { 4 } else { 1 } })
    }

    /// The greatest number that has any weight, unless the totals grow very fast.
    pub(crate) fn usual_actions(&self) -> f64 {
        self.terms.into()
    }

    /// The greatest number that is ever asked about, beyond which weights underflow.
    pub(crate) fn most_actions(&self) -> f64 {
        (-650.0 / (-self.p).ln_1p()).floor().max(self.usual_actions())
    }

    /// The intervals that a search must try: the life's landmarks, and those of which a multiple
    /// falls on one of its breaks, where the cost has a cusp.
    pub(crate) fn landmarks(&self, life: &dyn Life) -> Vec<f64> {
        /// The cusps of later multiples are too close together to hide a saving.
        const MULTIPLES: u32 = 100;
        const MAX_CUSPS: usize = 400;

        let (jumps, kinks) = lives::breaks(life);
        let breaks = [jumps, kinks].concat();
        let of_multiple = |k: u32| breaks.iter().map(move |time| time / f64::from(k));
        let cusps = (2..=self.terms.min(MULTIPLES)).flat_map(of_multiple).take(MAX_CUSPS);
        life.landmarks().into_iter().chain(cusps).collect()
    }

    /// `Σ (1 - p)^(k - 1) f(k)`: infinite if it diverges, and NaN if `f` is not known far enough.
    fn series(&self, f: impl Fn(f64) -> f64) -> f64 {
        let (mut weight, mut sum, mut last, mut ratio) = (1.0, 0.0, 0.0, 0.0);
        for k in 1..=self.most_actions() as u32 {
            let term = weight * f(k.into());
            if term.is_nan() {
                return if k > self.terms && last <= 1e-9 * sum { sum } else { f64::NAN };
            }
            (weight, sum, last, ratio) = (weight * (1.0 - self.p), sum + term, term, term / last);
            if self.p == 1.0 || sum == f64::INFINITY || (k >= self.terms && last <= 1e-14 * sum) {
                return sum;
            }
        }
        if ratio < 1.0 { sum + last * ratio / (1.0 - ratio) } else { f64::INFINITY }
    }

    /// The mean of `f` of the number; infinite if `f` grows too fast to have one.
    pub(crate) fn mean(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.p * self.series(f)
    }

    /// The expected sum of `f` over the actions that come before the renewing one.
    pub(crate) fn total_before(&self, f: impl Fn(f64) -> f64) -> f64 {
        if self.p < 1.0 { (1.0 - self.p) * self.series(f) } else { 0.0 }
    }
}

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
use rel_num::{Error, Result};
pub use wang_pham::{WangPham, WangPhamSetting};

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
        // Room for totals that grow as a high power of the number.
        Ok(Self { p, terms: (-45.0 / (-p).ln_1p()) as u32 + if p < 1.0 { 4 } else { 1 } })
    }

    /// The greatest number that has any weight.
    pub(crate) fn most_actions(&self) -> f64 {
        self.terms.into()
    }

    /// `Σ (1 - p)^(k - 1) f(k)`, and its last term.
    fn series(&self, f: impl Fn(f64) -> f64) -> (f64, f64) {
        let (mut weight, mut sum, mut term) = (1.0, 0.0, 0.0);
        for k in 1..=self.terms {
            term = weight * f(k.into());
            (weight, sum) = (weight * (1.0 - self.p), sum + term);
        }
        (sum, term)
    }

    /// The mean of `f` of the number; infinite if `f` grows too fast to have one.
    pub(crate) fn mean(&self, f: impl Fn(f64) -> f64) -> f64 {
        let (sum, last) = self.series(f);
        if self.p < 1.0 && last > 1e-9 * sum { f64::INFINITY } else { self.p * sum }
    }

    /// The expected sum of `f` over the actions that come before the renewing one.
    pub(crate) fn total_before(&self, f: impl Fn(f64) -> f64) -> f64 {
        if self.p < 1.0 { (1.0 - self.p) * self.series(f).0 } else { 0.0 }
    }
}

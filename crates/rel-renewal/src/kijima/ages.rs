//! The distribution of the virtual age after each repair, which is a Markov chain.

use rel_dist::Life;
use rel_num::volterra::{Curve, Kernel, Solver};

use crate::{Computed, Repair, lives};

const TOLERANCE: f64 = 1e-10;
/// Below this chance a distribution keeps only absolute accuracy.
const FLOOR: f64 = 1e-3;
/// The most kinks that are passed on. The older ones have been smoothed by several convolutions.
const MAX_KINKS: usize = 12;

/// The law of the virtual age just after a repair.
pub(crate) struct VirtualAge<'a> {
    life: &'a dyn Life,
    /// The distribution function, up to an age that no unit passes.
    curve: Curve,
    kinks: Vec<f64>,
    /// The absolute error that the steps so far have left.
    error: f64,
}

impl<'a> VirtualAge<'a> {
    /// A new unit that is to have so many repairs. `None` if its life has atoms or may not end.
    pub(crate) fn of_new(life: &'a dyn Life, repairs: u64) -> Option<Self> {
        if !life.atoms().is_empty() {
            return None;
        }

        // No repair leaves a unit older than a minimal one, whose hazard is a gamma variable.
        let repairs = repairs as f64;
        let oldest = life.inverse_cumulative_hazard(repairs + 8.0 * repairs.sqrt() + 30.0);
        let curve = Solver::new(oldest).tabulate(|_| 1.0).ok()?;
        Some(Self { life, curve, kinks: Vec::new(), error: 0.0 })
    }

    /// After one more failure and this repair. `None` unless it is Kijima's with a fixed `q`.
    pub(crate) fn after(self, repair: Repair) -> Option<Self> {
        let life = self.life;
        let oldest = self.curve.horizon();
        let failing = |age, duration| -(-life.hazard_increment(age, duration)).exp_m1();
        let own_kinks = || lives::kinks(life).filter(|kink| kink.is_finite());

        // The new age is at most `v` if the old one is at most `v / stretch`, and soon fails.
        let (kernel, stretch, kinks): (_, _, Vec<f64>) = match repair {
            Repair::Kijima1 { q: 0.0, .. } => return Some(self),
            Repair::Kijima2 { q: 0.0, .. } => {
                let curve = Solver::new(oldest).tabulate(|_| 1.0).ok()?;
                return Some(Self { curve, kinks: Vec::new(), error: 0.0, life });
            }
            Repair::Kijima1 { q, sd: 0.0 } => {
                let kernel = Kernel::new(move |age, lag| failing(age, lag / q));
                let kernel = kernel.with_kinks(own_kinks().map(|kink| q * kink));
                let mut kinks = Vec::new();
                for kink in own_kinks() {
                    let sources = [0.0].iter().chain(&self.kinks);
                    kinks.extend(sources.map(|age| age + q * (kink - age).max(0.0)).chain([kink]));
                }
                (kernel.with_drift(1.0 - q), 1.0, kinks)
            }
            Repair::Kijima2 { q, sd: 0.0 } => {
                let kinks = own_kinks().chain(self.kinks.iter().copied());
                (Kernel::new(failing), q, kinks.map(|kink| q * kink).collect())
            }
            _ => return None,
        };

        // The next step needs the kinks of the life too, since its kernel has them.
        let kinks: Vec<f64> = kinks.into_iter().take(MAX_KINKS).collect();
        let solver = Solver::new(oldest).with_tolerance(TOLERANCE).with_floor(FLOOR);
        let solver = solver.with_kinks(kinks.iter().copied().chain(own_kinks()));
        let chance = |age: f64| self.curve.convolve(&kernel, (age / stretch).min(oldest));
        let curve = solver.tabulate(chance).ok()?;

        let error = self.error + 10.0 * TOLERANCE + (1.0 - curve.value(oldest)).abs();
        Some(Self { life, curve, kinks, error })
    }

    pub(crate) fn at_most(&self, age: f64) -> Computed {
        let age = age.min(self.curve.horizon());
        Computed::new(self.curve.value(age), self.error + self.curve.error(age))
    }

    pub(crate) fn next_failure_within(&self, duration: f64) -> Computed {
        let chance = self.mean_of(&|age| -(-self.life.hazard_increment(age, duration)).exp_m1());
        Computed::new(chance, self.error + 10.0 * TOLERANCE)
    }

    pub(crate) fn mean_gap(&self) -> f64 {
        self.mean_of(&|age| self.life.mean_residual_life(age))
    }

    fn mean_of(&self, of_age: &(dyn Fn(f64) -> f64 + Sync)) -> f64 {
        self.curve.convolve(&Kernel::new(|age, _| of_age(age)), self.curve.horizon())
    }
}

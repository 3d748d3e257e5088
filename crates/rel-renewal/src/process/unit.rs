//! One simulated unit, which follows the plain definition of its repair.

use rel_dist::Life;
use rel_num::Random;

use crate::Repair;
use crate::kijima::Effectiveness;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Unit {
    /// The virtual age just after the last repair.
    pub repaired_to: f64,
    /// The virtual age now.
    pub age: f64,
    /// The factor on this life, under quasi-renewal.
    pub scale: f64,
}

impl Unit {
    pub(crate) const NEW: Self = Self { repaired_to: 0.0, age: 0.0, scale: 1.0 };

    /// Draws the time to the next failure.
    pub(crate) fn gap(&self, life: &dyn Life, random: &mut Random) -> f64 {
        let age = self.age / self.scale;
        if self.scale == 0.0 {
            return 0.0;
        }
        let reached = if age > 0.0 { life.cumulative_hazard(age) } else { 0.0 };
        self.scale * (life.inverse_cumulative_hazard(reached + random.exponential()) - age).max(0.0)
    }

    /// Runs for `gap`, fails and is repaired.
    pub(crate) fn fail(&mut self, gap: f64, repair: Repair, random: &mut Random) {
        let age = self.age + gap;
        self.age = match repair {
            Repair::Perfect => 0.0,
            Repair::Minimal => age,
            Repair::BrownProschan { p } => {
                if random.uniform() < p {
                    0.0
                } else {
                    age
                }
            }
            Repair::Kijima1 { q, sd } => {
                self.repaired_to + Effectiveness { q, sd }.sample(random) * (age - self.repaired_to)
            }
            Repair::Kijima2 { q, sd } => Effectiveness { q, sd }.sample(random) * age,
            Repair::QuasiRenewal { alpha } => {
                self.scale *= alpha;
                0.0
            }
        };
        self.repaired_to = self.age;
    }
}

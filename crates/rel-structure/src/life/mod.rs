//! A system of lives is a life.

mod causes;

use rel_dist::{AnyLife, Atom, Life, Random, Support};
use rel_num::{Result, sort};

use crate::system::{LogChance, UNDERFLOW};
use crate::{Chance, System};

/// The time to failure of a coherent system whose components have independent lives.
///
/// A component's life may be any [`Life`]: a standby block, a fitted model or another system.
///
/// ```
/// use rel_dist::{Exponential, Life};
/// use rel_structure::{Block, System};
///
/// let pair = System::new(Block::parallel(["a", "b"]))?.life(vec![Exponential::new(1.0)?; 2])?;
/// assert!((pair.mean() - 1.5).abs() < 1e-12);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SystemLife<L = AnyLife> {
    system: System,
    lives: Vec<L>,
}

impl System {
    /// The system's life, from that of each component.
    pub fn life<L: Life>(&self, lives: impl IntoIterator<Item = L>) -> Result<SystemLife<L>> {
        let lives: Vec<L> = lives.into_iter().take(crate::MAX_SIZE + 1).collect();
        self.structure().check_count("lives", lives.len())?;
        self.require_varying("time to failure")?;
        Ok(SystemLife { system: self.clone(), lives })
    }
}

/// Sorts, and drops repeats and what is not finite.
fn rising(times: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut times: Vec<f64> = times.filter(|t| t.is_finite()).collect();
    sort::numbers(&mut times);
    times.dedup();
    times
}

/// A product in which zero wins over infinity.
fn weighted(weight: f64, value: f64) -> f64 {
    if weight > 0.0 { weight * value } else { 0.0 }
}

impl<L: Life> SystemLife<L> {
    /// The compiled structure.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The components' lives.
    pub fn lives(&self) -> &[L] {
        &self.lives
    }

    /// The components' chances of surviving to `t`, for importance and bounds at that time.
    pub fn chances(&self, t: f64) -> Vec<Chance> {
        self.lives.iter().map(|life| Chance::after(life.cumulative_hazard(t))).collect()
    }

    /// When the system fails, if its components fail at these times.
    fn failure_time(&self, time: impl FnMut(&L) -> f64) -> f64 {
        self.system.best_of_worst(self.lives.iter().map(time), [f64::NEG_INFINITY, f64::INFINITY])
    }

    /// The components' chances just before `t`.
    fn chances_before(&self, t: f64) -> Vec<Chance> {
        let before = |life: &L| {
            let jumps = life.atoms().iter().any(|atom| atom.time == t);
            Chance::after(life.cumulative_hazard(if jumps { t.next_down() } else { t }))
        };
        self.lives.iter().map(before).collect()
    }

    fn atom_times(&self) -> Vec<f64> {
        rising(self.lives.iter().flat_map(Life::atoms).map(|atom| atom.time))
    }

    /// NaN where an infinite density meets a component that cannot decide.
    fn hazard_or_nan(&self, t: f64) -> f64 {
        let components = self.lives.iter().map(|life| {
            let chance = Chance::after(life.cumulative_hazard(t));
            (chance, weighted(chance.up, life.hazard(t)))
        });
        let terminals = [(Chance::FAILS, 0.0), (Chance::WORKS, 0.0)];
        let (chance, density) = self.system.fold(components, terminals, |own, low, high| {
            let inner = weighted(own.0.up, high.1) + weighted(own.0.down, low.1);
            (own.0.select(high.0, low.0), inner + own.1 * high.0.gain_over(low.0).max(0.0))
        });
        if chance.up > UNDERFLOW { density / chance.up } else { self.hazard_in_logarithms(t) }
    }

    fn hazard_in_logarithms(&self, t: f64) -> f64 {
        let component = |life: &L| (LogChance::after(life.cumulative_hazard(t)), life.hazard(t));
        let terminals = [(LogChance::FAILS, f64::INFINITY), (LogChance::WORKS, 0.0)];
        let rule = |own: (LogChance, f64), low: (LogChance, f64), high: (LogChance, f64)| {
            let chance = own.0.select(low.0, high.0);
            if chance.up == f64::NEG_INFINITY {
                return terminals[0];
            }
            // The shares of the survivors in which the variable works and has failed.
            let odds = (own.0.up + high.0.up) - (own.0.down + low.0.up);
            let [working, failed] = [odds, -odds].map(rel_num::special::logistic);
            let decides = -(low.0.up - high.0.up).exp_m1();
            (chance, weighted(working, high.1 + weighted(decides, own.1)) + weighted(failed, low.1))
        };
        self.system.fold(self.lives.iter().map(component), terminals, rule).1
    }
}

impl<L: Life> Life for SystemLife<L> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        if t.is_nan() {
            return t;
        }
        let hazards: Vec<f64> = self.lives.iter().map(|life| life.cumulative_hazard(t)).collect();
        self.system.cumulative_hazard(&hazards)
    }

    fn hazard(&self, t: f64) -> f64 {
        match self.hazard_or_nan(t) {
            _ if t.is_nan() => t,
            // The limit from the right.
            hazard if hazard.is_nan() => self.hazard_or_nan((t + 1e-200).next_up()),
            hazard => hazard,
        }
    }

    fn support(&self) -> Support {
        let lower = self.failure_time(|life| life.support().lower);
        Support::new(lower, self.failure_time(|life| life.support().upper))
    }

    fn atoms(&self) -> Vec<Atom> {
        let atom = |t: f64| {
            let before = self.system.chance(&self.chances_before(t));
            Atom::new(t, before.gain_over(self.system.chance(&self.chances(t))))
        };
        self.atom_times().into_iter().map(atom).filter(|atom| atom.probability > 0.0).collect()
    }

    fn breakpoints(&self) -> Vec<f64> {
        let of_component = |life: &L| {
            let ends = [life.support().lower, life.support().upper];
            life.breakpoints().into_iter().chain(ends)
        };
        let times = self.lives.iter().flat_map(of_component).chain(self.atom_times());
        let support = self.support();
        rising(times.filter(|&t| t > support.lower && t < support.upper))
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.failure_time(|life| life.sample(random))
    }
}

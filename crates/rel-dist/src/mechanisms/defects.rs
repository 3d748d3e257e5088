use std::sync::Arc;

use rel_num::{Error, Result, check};

use crate::combine::{atom_times, breakpoints_of};
use crate::life::numeric;
use crate::numerical::{Built, built_life};
use crate::{Atom, Life, Support};

built_life! {
    /// Populations of flaws, such as a few large ones and many small, of which the first to grow
    /// to failure fails the unit: `H(t) = Σ count F_flaw(t)`.
    ///
    /// The number of flaws of each kind is Poisson. A rare, quick kind gives early failures, and a
    /// plentiful, slow kind a Weibull wear-out.
    ///
    /// ```
    /// use rel_dist::{DefectPopulations, Life, Weibull};
    ///
    /// let flaws = [Weibull::new(1.0, 50.0)?, Weibull::new(2.0, 1e7)?];
    /// let chip = DefectPopulations::new(flaws, [0.02, 1e4])?;
    /// assert!(chip.hazard(1000.0) < chip.hazard(1.0).min(chip.hazard(1e5)));
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    DefectPopulations<L> of lives "defects" {} [
        /// The mean number of flaws of each kind in a unit.
        counts
    ]
}

impl<L: Life + Clone + 'static> DefectPopulations<L> {
    /// From the life of one flaw of each kind, and the mean number of that kind in a unit.
    pub fn new(lives: impl IntoIterator<Item = L>, counts: impl Into<Vec<f64>>) -> Result<Self> {
        Self::checked(lives.into_iter().collect(), counts.into())
    }

    fn build(lives: &[L], counts: &[f64]) -> Result<Built> {
        if lives.is_empty() || lives.len() != counts.len() {
            return Err(Error::parameter(
                "the number of counts",
                counts.len() as f64,
                "one for each life, and at least 1",
            ));
        }
        counts.iter().try_for_each(|&count| check::positive("a count", count).map(drop))?;
        let lives = lives.iter().map(|life| Arc::new(life.clone()) as _).collect();
        Ok(Built::new(Flaws { lives, counts: counts.to_vec() }))
    }
}

#[derive(Debug)]
struct Flaws {
    lives: Vec<Arc<dyn Life>>,
    counts: Vec<f64>,
}

impl Flaws {
    fn expected(&self, of: impl Fn(&dyn Life) -> f64) -> f64 {
        self.lives.iter().zip(&self.counts).map(|(life, count)| count * of(life)).sum()
    }
}

impl Life for Flaws {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        // Flawless units too rare for floating point must not make the mean life infinite.
        match self.expected(|life| life.cdf(t)) {
            cumulative if t == f64::INFINITY && cumulative > 746.0 => t,
            cumulative => cumulative,
        }
    }

    fn hazard(&self, t: f64) -> f64 {
        self.expected(|life| life.pdf(t))
    }

    fn support(&self) -> Support {
        let lowest =
            self.lives.iter().map(|life| life.support().lower).fold(f64::INFINITY, f64::min);
        Support::new(lowest, f64::INFINITY)
    }

    fn atoms(&self) -> Vec<Atom> {
        numeric::jumps(self, atom_times(&self.lives))
    }

    fn breakpoints(&self) -> Vec<f64> {
        breakpoints_of(&self.lives, self.support())
    }

    fn landmarks(&self) -> Vec<f64> {
        let of_flaws = self.lives.iter().flat_map(Life::landmarks);
        let matters = |&t: &f64| self.cumulative_hazard(t) < 50.0;
        numeric::rising(of_flaws.filter(matters).chain(numeric::landmarks(self)))
    }
}

//! Renewals counted on two scales, such as age and usage.

mod grid;

use grid::Grid;
use rel_dist::BivariateLife;
use rel_num::{Error, Random, Result, check};
use serde::Serialize;

use crate::curve::Computed;
use crate::simulation::{Budget, SimulatedMean, Simulation};
use crate::{CountDistribution, lives};

/// The cells along each side. Every grid costs about five times the one before.
const SIDES: [usize; 10] = [12, 16, 24, 32, 48, 64, 96, 128, 192, 256];
/// The most multiplications in the convolutions of one count distribution, on one grid.
const MAX_WORK: f64 = 2e10;

/// Lives that each use up some age and some usage. A renewal counts if it comes within both limits.
/// A life that reaches below zero is conditioned on being positive on both scales.
///
/// The equations are solved on ever finer grids, and extrapolated. That serves for up to some tens
/// of renewals.
///
/// ```
/// use rel_dist::HunterExponential;
/// use rel_renewal::BivariateRenewal;
///
/// let clutch = HunterExponential::new(0.5, 2.5e-5, 0.6)?;
/// let claims = BivariateRenewal::new(&clutch)?.expected_failures(3.0, 60_000.0)?;
/// assert!(claims.value < 1.5 && claims.error < 1e-5);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct BivariateRenewal<'a> {
    life: &'a dyn BivariateLife,
    /// The chance that it is positive on both scales.
    positive: f64,
    tolerance: f64,
}

/// A unit whose repairs also take up age and usage, at a pair of limits.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BivariateAvailability {
    /// The chance that one period of running spans both limits: the availability that
    /// Nachlas defines. It falls to 0 far from the origin, where the two are seldom passed
    /// together.
    pub availability: f64,
    /// The chance of being up when the first of the two limits is reached.
    pub at_first_limit: f64,
    /// The mean number of failures within both limits.
    pub expected_failures: f64,
    /// The mean number of repairs completed within both.
    pub expected_repairs: f64,
    /// An estimate of the absolute error of each.
    pub error: f64,
}

impl<'a> BivariateRenewal<'a> {
    /// The process of this life.
    pub fn new(life: &'a dyn BivariateLife) -> Result<Self> {
        let positive = life.reliability(0.0, 0.0);
        if !(positive > 1e-3) {
            return Err(Error::invalid("the life is hardly ever positive on both scales"));
        }
        Ok(Self { life, positive, tolerance: 1e-5 })
    }

    /// The error allowed, relative to the greatest of the results: 1e-5 by default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    fn grid(&self, (t, u): (f64, f64), cells: usize) -> Grid {
        let side = |end: f64, k: usize| {
            (end * (k as f64 / cells as f64), end * ((k + 1) as f64 / cells as f64))
        };
        Grid::of_cells(cells, |i, j| self.life.rectangle(side(t, i), side(u, j)) / self.positive)
    }

    /// Extrapolates results from grids of rising size in the square of the step, and gives them
    /// with their error. `solve` gives nothing if its grid is too costly.
    fn refined(
        &self,
        limits: (f64, f64),
        solve: impl Fn(usize) -> Result<Option<Vec<f64>>>,
    ) -> Result<(Vec<f64>, f64)> {
        let tolerance = check::open_probability("tolerance", self.tolerance)?;
        check::non_negative("age", limits.0).and(check::non_negative("usage", limits.1))?;
        let (mut found, mut estimates, mut reached) =
            (Vec::new(), Vec::<Vec<f64>>::new(), f64::INFINITY);
        for cells in SIDES {
            let Some(values) = solve(cells)? else { break };
            found.push(((cells * cells) as f64, values));
            estimates.push(extrapolated(&found[found.len().saturating_sub(3)..]));
            let [.., older, old, new] = &estimates[..] else { continue };
            let apart = |other: &[f64]| {
                new.iter().zip(other).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
            };
            // A life with probability on a line converges unevenly, so two agreements are needed.
            let size = new
                .iter()
                .sum::<f64>()
                .is_finite()
                .then(|| new.iter().copied().fold(0.0, f64::max));
            let (error, size) = (2.0 * apart(old).max(apart(older)), size.unwrap_or(f64::NAN));
            if error <= tolerance * size {
                return Ok((new.clone(), error + 1e-12 * size));
            }
            reached = reached.min(error / size);
        }
        Err(lives::out_of_reach(reached, tolerance))
    }

    /// The renewal function: the mean number of renewals within the age `t` and the usage `u`.
    pub fn expected_failures(&self, t: f64, u: f64) -> Result<Computed> {
        let (values, error) = self.refined((t, u), |cells| {
            Ok(Some(vec![self.grid((t, u), cells).renewals()?.corner()]))
        })?;
        Ok(Computed { value: values[0], error })
    }

    /// The renewal density: the mixed derivative of the renewal function.
    ///
    /// # Errors
    ///
    /// Unless both limits are positive, and the tolerance is met. Where the life has probability
    /// on a line, only a loose one can be, and none on the line itself.
    pub fn density(&self, t: f64, u: f64) -> Result<Computed> {
        let area = check::positive("age", t)? * check::positive("usage", u)?;
        let (values, error) = self.refined((t, u), |cells| {
            // One cell more puts the limits in the middle of the last four.
            let stretch = (cells + 1) as f64 / cells as f64;
            let renewals = self.grid((stretch * t, stretch * u), cells + 1).renewals()?;
            Ok(Some(vec![renewals.last_four() * (cells * cells) as f64 / (4.0 * area)]))
        })?;
        Ok(Computed { value: values[0].max(0.0), error })
    }

    /// The distribution of the number of renewals.
    pub fn count_distribution(&self, t: f64, u: f64) -> Result<CountDistribution> {
        let (tails, error) = self.refined((t, u), |cells| {
            let first = self.grid((t, u), cells);
            let (mut sum, mut tails) = (first.clone(), vec![first.corner()]);
            while sum.corner() > 1e-3 * self.tolerance * first.corner() {
                if tails.len() as f64 * (first.cells().pow(4) as f64).max(1e7) > MAX_WORK {
                    return Ok(None);
                }
                sum = sum.convolved(&first)?;
                tails.push(sum.corner());
            }
            Ok(Some(tails))
        })?;
        Ok(CountDistribution::new(0, tails, error))
    }

    /// The state at the age `t` and the usage `u`, when each failure is followed by this repair.
    pub fn availability(
        &self,
        repair_time: &dyn BivariateLife,
        t: f64,
        u: f64,
    ) -> Result<BivariateAvailability> {
        let repair = BivariateRenewal::new(repair_time)?;
        let lasting = |age, usage| self.life.reliability(age, usage) / self.positive;
        let (values, error) = self.refined((t, u), |cells| {
            let life = self.grid((t, u), cells);
            let restarts = life.convolved(&repair.grid((t, u), life.cells()))?.renewals()?;
            let left = |end: f64, k: usize| end * (1.0 - (k as f64 + 0.5) / life.cells() as f64);
            let spanned = lasting(t, u) + restarts.integral(|i, j| lasting(left(t, i), left(u, j)));
            Ok(Some(vec![
                spanned,
                life.corner() + restarts.convolved(&life)?.corner(),
                restarts.corner(),
            ]))
        })?;
        let [availability, expected_failures, expected_repairs] =
            [0, 1, 2].map(|index| values[index].max(0.0));
        let at_first_limit = (1.0 + expected_repairs - expected_failures).clamp(0.0, 1.0);
        Ok(BivariateAvailability {
            availability,
            at_first_limit,
            expected_failures,
            expected_repairs,
            error,
        })
    }

    fn draw(&self, random: &mut Random, budget: &mut Budget) -> Result<(f64, f64)> {
        loop {
            budget.spend()?;
            let (age, usage) = self.life.sample(random);
            if age > 0.0 && usage > 0.0 {
                return Ok((age, usage));
            }
        }
    }

    /// Simulates the number of renewals within the age `t` and the usage `u`.
    pub fn simulate(&self, t: f64, u: f64, simulation: Simulation) -> Result<SimulatedMean> {
        let usage_limit = check::non_negative("usage", u)?;
        let count = |age_limit, random: &mut Random, budget: &mut Budget| {
            let (mut age, mut usage, mut count) = (0.0, 0.0, -1.0);
            while age <= age_limit && usage <= usage_limit {
                let life = self.draw(random, budget)?;
                (age, usage, count) = (age + life.0, usage + life.1, count + 1.0);
            }
            Ok(count)
        };
        Ok(simulation.observe(&[t], |_| count)?[0])
    }
}

/// The limit of results for an endless grid, from each with its number of cells.
fn extrapolated(found: &[(f64, Vec<f64>)]) -> Vec<f64> {
    let mut limit = vec![0.0; found.iter().map(|(_, values)| values.len()).max().unwrap_or(0)];
    for (cells, values) in found {
        let others = found.iter().filter(|other| other.0 != *cells);
        rel_num::vector::add_scaled(
            values,
            others.map(|other| cells / (cells - other.0)).product(),
            &mut limit,
        );
    }
    limit
}

//! Minima of functions without derivatives. A value of NaN counts as infinitely high.

use std::cell::RefCell;
use std::marker::PhantomData;

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::brent::BrentOpt;
use argmin::solver::neldermead::NelderMead;
use argmin_math::{ArgminAdd, ArgminMul, ArgminSub};

use crate::{Error, Result, check, sort, work};

/// Stands in for infinity, which the solvers' arithmetic would turn into NaN.
const CEILING: f64 = 1e150;

/// The lowest point that a search found.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Minimum<X = f64> {
    /// Where it lies.
    pub at: X,
    /// The function's value there.
    pub value: f64,
}

/// A closure as the solvers want it.
pub(crate) struct Objective<X, F>(RefCell<F>, PhantomData<X>);

impl<X, F: FnMut(&X) -> f64> Objective<X, F> {
    pub(crate) fn new(f: F) -> Self {
        Self(RefCell::new(f), PhantomData)
    }
}

impl<X, F: FnMut(&X) -> f64> CostFunction for Objective<X, F> {
    type Param = X;
    type Output = f64;

    fn cost(&self, x: &X) -> Result<f64, argmin::core::Error> {
        Ok((self.0.borrow_mut())(x))
    }
}

fn found<X>(at: Option<X>, value: f64) -> Result<Minimum<X>> {
    at.filter(|_| value < CEILING)
        .map(|at| Minimum { at, value })
        .ok_or_else(|| Error::no_answer("the function to be minimised is nowhere finite"))
}

/// A local minimum inside `(a, b)` by Brent's method, to `tolerance` as a fraction of the width.
///
/// Rounding limits the position of a smooth minimum to about eight digits; for more, find a root
/// of the derivative.
pub fn bounded(mut f: impl FnMut(f64) -> f64, a: f64, b: f64, tolerance: f64) -> Result<Minimum> {
    let width = check::non_negative("the width of the range", b - a)?;
    let tolerance = check::positive("tolerance", tolerance)?;
    let unit = brent(&mut |u| f(a + width * u), tolerance)?;
    Ok(Minimum { at: a + width * unit.at, ..unit })
}

fn brent(f: &mut dyn FnMut(f64) -> f64, tolerance: f64) -> Result<Minimum> {
    work::checkpoint()?;
    let solver = BrentOpt::new(0.0, 1.0).set_tolerance(2.0 * f64::EPSILON, tolerance);
    let run = Executor::new(Objective::new(|&u: &f64| f(u).min(CEILING)), solver)
        .configure(|state| state.max_iters(200))
        .run()
        .map_err(Error::not_converged)?;
    found(run.state.get_best_param().copied(), run.state.get_best_cost())
}

/// The lowest of all minima that an increasing `grid` resolves, its two ends included.
///
/// The eight lowest dips of the grid are refined by [`bounded`].
///
/// ```
/// let grid: Vec<f64> = (0..=40).map(|i| f64::from(i) / 4.0).collect();
/// let lowest = rel_num::minimize::global(|x| x * x.cos(), &grid, 1e-8)?;
/// assert!((lowest.at - 9.529_334).abs() < 1e-5);
/// # Ok::<(), rel_num::Error>(())
/// ```
pub fn global(mut f: impl FnMut(f64) -> f64, grid: &[f64], tolerance: f64) -> Result<Minimum> {
    global_dyn(&mut f, grid, tolerance)
}

fn global_dyn(f: &mut dyn FnMut(f64) -> f64, grid: &[f64], tolerance: f64) -> Result<Minimum> {
    let mut values = Vec::with_capacity(grid.len());
    for &x in grid {
        work::checkpoint()?;
        values.push(f(x).min(CEILING));
    }

    let neighbours = |i: usize| (i.saturating_sub(1), (i + 1).min(grid.len() - 1));
    let mut dips: Vec<usize> = (0..grid.len())
        .filter(|&i| values[i] <= values[neighbours(i).0].min(values[neighbours(i).1]))
        .collect();
    sort::by_number(&mut dips, |&index| values[index]);
    let lowest = dips.first();
    let mut best = found(lowest.map(|&i| grid[i]), lowest.map_or(CEILING, |&i| values[i]))?;
    for (before, after) in dips.into_iter().take(8).map(neighbours) {
        match bounded(&mut *f, grid[before], grid[after], tolerance) {
            Ok(refined) if refined.value < best.value => best = refined,
            Err(error) if error.kind() == crate::ErrorKind::InvalidInput => return Err(error),
            _ => {}
        }
    }
    Ok(best)
}

#[derive(Clone)]
struct Vertex(Vec<f64>);

impl ArgminAdd<Self, Self> for Vertex {
    fn add(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }
}

impl ArgminSub<Self, Self> for Vertex {
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.mul(&-1.0))
    }
}

impl ArgminMul<f64, Self> for Vertex {
    fn mul(&self, factor: &f64) -> Self {
        Self(self.0.iter().map(|a| a * factor).collect())
    }
}

/// A local minimum in several variables by the Nelder-Mead simplex, from `start` with one first
/// step for each variable.
///
/// It stops when the simplex's values agree to `tolerance`, and is an error if 1,000 steps a
/// variable do not get there.
pub fn simplex(
    mut f: impl FnMut(&[f64]) -> f64,
    start: &[f64],
    steps: &[f64],
    tolerance: f64,
) -> Result<Minimum<Vec<f64>>> {
    if start.is_empty() || start.len() != steps.len() {
        return Err(Error::invalid("a simplex needs a start and one step for each variable"));
    }
    let mut vertices = vec![Vertex(start.to_vec()); start.len() + 1];
    for (i, step) in steps.iter().enumerate() {
        vertices[i].0[i] = check::finite("a vertex of the simplex", start[i] + step)?;
    }
    nelder_mead(&mut f, vertices, check::positive("tolerance", tolerance)?)
}

fn nelder_mead(
    f: &mut dyn FnMut(&[f64]) -> f64,
    vertices: Vec<Vertex>,
    tolerance: f64,
) -> Result<Minimum<Vec<f64>>> {
    let limit = 1000 * (vertices.len() as u64 - 1);
    let solver = NelderMead::new(vertices).with_sd_tolerance(tolerance).map_err(Error::invalid)?;
    // On a level function the simplex stops at once.
    let height = |x: &Vertex| if work::checkpoint().is_ok() { f(&x.0).min(CEILING) } else { 0.0 };
    let run = Executor::new(Objective::new(height), solver)
        .configure(|state| state.max_iters(limit))
        .run()
        .map_err(Error::not_converged)?;
    work::checkpoint()?;

    if run.state.get_iter() >= limit {
        return Err(Error::not_converged(format_args!("no minimum after {limit} simplex steps")));
    }
    found(run.state.get_best_param().map(|x| x.0.clone()), run.state.get_best_cost())
}

//! The two things that make a curve: an equation, and a function to tabulate.

use nalgebra::{SMatrix, SVector};

use super::breaks::Break;
use super::curve::Curve;
use super::kernel::Kernel;
use super::march::{self, March, Problem};
use super::panel::{NODES, Panel, Span, TERMS};
use super::quadrature::Sweep;
use crate::{Error, Result, check, sort};

/// Samplings of the kernel, of 26 points each, in one equation: some seconds of work.
const MAX_SAMPLINGS: u64 = 10_000_000;
const EARLIEST: f64 = 1e-300;

/// Makes a [`Curve`] on `[0, horizon]`, within 200,000 steps for an equation and 4,000 for a table.
#[derive(Debug, Clone)]
pub struct Solver {
    horizon: f64,
    tolerance: f64,
    floor: Option<f64>,
    final_slope: Option<f64>,
    breaks: Vec<Break>,
}

impl Solver {
    /// For times up to `horizon`.
    pub fn new(horizon: f64) -> Self {
        Self { horizon, tolerance: 1e-11, floor: None, final_slope: None, breaks: Vec::new() }
    }

    /// The relative error allowed to each piece of the curve: 1e-11 by default, and never taken as
    /// less than 1e-14. The errors of an equation add up, as [`Curve::error`] reports.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The size below which a tabulated function keeps only absolute accuracy: by default a
    /// thousandth of its greatest.
    #[must_use]
    pub fn with_floor(self, floor: f64) -> Self {
        Self { floor: Some(floor), ..self }
    }

    /// The slope to which the solution tends. Once it has kept that slope for a while, the rest is
    /// a straight line, which saves following ripples that have all but died away.
    #[must_use]
    pub fn with_final_slope(self, slope: f64) -> Self {
        Self { final_slope: Some(slope), ..self }
    }

    /// Declares times at which the given function jumps. An undeclared one is found, but slowly.
    #[must_use]
    pub fn with_jumps(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        self.breaks.extend(Break::all(times, 0));
        self
    }

    /// Declares times at which the given function's slope jumps or is infinite.
    #[must_use]
    pub fn with_kinks(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        self.breaks.extend(Break::all(times, 1));
        self
    }

    /// Declares the breaks that the convolution of this curve and this kernel has.
    #[must_use]
    pub fn with_breaks_of(mut self, curve: &Curve, kernel: &Kernel) -> Self {
        let at_once = Break { order: u8::from(kernel.value(0.0, 0.0) == 0.0), ..Break::START };
        for at in &curve.breaks {
            self.breaks
                .extend(at.echoes(&kernel.breaks, kernel.drift).chain(at.echoes(&[at_once], 1.0)));
        }
        self
    }

    /// Solves `∫ K(s, t - s) dY(s) = g(t)` for `Y`. The kernel must not be 0 at a lag of 0.
    pub fn solve(&self, kernel: &Kernel, g: impl Fn(f64) -> f64) -> Result<Curve> {
        self.solve_dyn(kernel, &g)
    }

    fn solve_dyn(&self, kernel: &Kernel, g: &dyn Fn(f64) -> f64) -> Result<Curve> {
        let mut curve = self.empty_curve()?;
        let (g0, k0) = (g(0.0), kernel.value(0.0, 0.0));
        // A right side that grows without end must not set the scale of the early times.
        let memory = self.last_time(|t| (kernel.value(0.0, t) - k0).abs() <= 0.5 * k0.abs());
        let early_size = g((1.06 * memory).min(self.horizon)).abs();
        let least = curve.tolerance * if early_size > 0.0 { early_size } else { self.size(g) };
        curve.start = self.last_time(|t| {
            (g(t) - g0).abs() <= least
                && (kernel.value(0.0, t) - k0).abs() <= curve.tolerance * k0.abs()
        });
        if ((g(EARLIEST) - g0) * (kernel.value(0.0, EARLIEST) - k0)).abs() > least {
            return Err(too_early());
        }
        let equation = Equation { kernel, g, least, samplings: 0 };
        March::run(equation, curve, &self.breaks, self.final_slope)
    }

    /// Tabulates a function that is costly to evaluate. It should be monotone, or have no narrow
    /// peak between its declared breaks.
    pub fn tabulate(&self, f: impl Fn(f64) -> f64) -> Result<Curve> {
        self.tabulate_dyn(&f)
    }

    fn tabulate_dyn(&self, f: &dyn Fn(f64) -> f64) -> Result<Curve> {
        let mut curve = self.empty_curve()?;
        let (at_zero, floor) = (f(0.0), self.floor.unwrap_or_else(|| 1e-3 * self.size(f)));
        let least = curve.tolerance * floor.max(at_zero.abs());
        curve.start = self.last_time(|t| (f(t) - at_zero).abs() <= least);
        if (f(EARLIEST) - at_zero).abs() > 1e-4 * self.size(f) {
            return Err(too_early());
        }
        let mut curve = March::run(Table { f, floor }, curve, &self.breaks, None)?;
        curve.segments[0].error = least;
        Ok(curve)
    }

    fn empty_curve(&self) -> Result<Curve> {
        let horizon = check::non_negative("the horizon", self.horizon)?;
        let tolerance = check::positive("tolerance", self.tolerance)?.clamp(1e-14, 1e-3);
        Ok(Curve { segments: Vec::new(), breaks: Vec::new(), start: 0.0, horizon, tolerance })
    }

    /// Times that fall from the horizon to nothing, ever faster.
    fn probes(&self) -> impl DoubleEndedIterator<Item = f64> {
        let halvings = [0, 1, 2, 4, 7, 11, 16, 24, 40, 80, 160, 400];
        halvings.into_iter().map(|count| self.horizon * 0.5f64.powi(count)).chain([0.0])
    }

    fn size(&self, f: &dyn Fn(f64) -> f64) -> f64 {
        self.probes().map(|t| f(t).abs()).fold(0.0, f64::max)
    }

    /// Nearly the last time up to which `holds` does. Just after a break, it is the break.
    fn last_time(&self, holds: impl Fn(f64) -> bool) -> f64 {
        let mut low = EARLIEST;
        let Some(mut high) = self.probes().rev().filter(|&t| t > EARLIEST).find(|&t| {
            let is_past = !holds(t);
            low = if is_past { low } else { t };
            is_past
        }) else {
            return self.horizon.max(EARLIEST);
        };
        let mut inside: Vec<_> =
            self.breaks.iter().map(|at| at.time).filter(|&t| low < t && t <= high).collect();
        sort::numbers(&mut inside);
        let passed = inside.partition_point(|&t| holds(t * (1.0 - 1e-12)));
        low = passed.checked_sub(1).map_or(low, |last| inside[last]);
        while high > 1.05 * low {
            let middle = low.sqrt() * high.sqrt();
            *(if holds(middle) { &mut low } else { &mut high }) = middle;
        }
        low
    }
}

fn too_early() -> Error {
    Error::not_converged("too much happens before the time 1e-300")
        .with_remedy("use a smaller unit of time")
}

struct Table<'a> {
    f: &'a dyn Fn(f64) -> f64,
    floor: f64,
}

impl Problem for Table<'_> {
    const MAX_STEPS: usize = 4000;
    const MAX_NOISE: f64 = 1e4;

    fn kernel(&self) -> Option<&Kernel<'_>> {
        None
    }

    fn value(&mut self, _: &Curve, _: f64, t: f64) -> Result<f64> {
        Ok((self.f)(t))
    }

    fn panel(&mut self, curve: &Curve, span: Span) -> Result<(Panel, f64)> {
        let (start, values) = ((self.f)(span.from), NODES.map(|node| (self.f)(span.time(node))));
        if !values.iter().sum::<f64>().is_finite() {
            return Err(march::not_finite(span.to));
        }
        let least = values.iter().fold(start.abs(), |least, value| least.min(value.abs()));
        let rounding = 8.0 * f64::EPSILON * start.abs() / curve.tolerance;
        Ok((Panel::through(span, start, values), least.max(self.floor) + rounding))
    }
}

struct Equation<'a> {
    kernel: &'a Kernel<'a>,
    g: &'a dyn Fn(f64) -> f64,
    /// The size of `Y` below which its digits do not matter.
    least: f64,
    samplings: u64,
}

impl Equation<'_> {
    /// The right-hand side at `t`, and what the curve so far leaves of it.
    fn remainder(&mut self, curve: &Curve, t: f64) -> Result<(f64, f64)> {
        let g = (self.g)(t);
        let past = curve.sweep(Sweep::new(self.kernel, t, curve.tolerance, g.abs()), t);
        self.samplings += past.samplings;
        if self.samplings > MAX_SAMPLINGS {
            return Err(march::too_detailed(t, curve.horizon));
        }
        if (g - past.value).is_finite() {
            Ok((g, g - past.value))
        } else {
            Err(march::not_finite(t))
        }
    }
}

impl Problem for Equation<'_> {
    const MAX_STEPS: usize = 200_000;
    const MAX_NOISE: f64 = 30.0;

    fn kernel(&self) -> Option<&Kernel<'_>> {
        Some(self.kernel)
    }

    fn value(&mut self, curve: &Curve, source: f64, t: f64) -> Result<f64> {
        let (_, remainder) = self.remainder(curve, t)?;
        Ok(curve.last_value() + remainder / self.kernel.value(source, t - source))
    }

    fn panel(&mut self, curve: &Curve, span: Span) -> Result<(Panel, f64)> {
        let mut matrix = SMatrix::<f64, TERMS, TERMS>::zeros();
        let mut remainders = SVector::<f64, TERMS>::zeros();
        let mut greatest = 0.0f64;
        for (row, &node) in NODES.iter().enumerate() {
            let t = span.time(node);
            let (g, remainder) = self.remainder(curve, t)?;
            let mut own = Sweep::new(self.kernel, t, curve.tolerance, 0.0);
            own.add_panel(&span, None);
            own.refine();
            self.samplings += own.samplings;
            matrix.set_row(row, &SVector::from(own.moments.map(|m| m / own.magnitude)).transpose());
            remainders[row] = remainder / own.magnitude;
            greatest = greatest.max(g.abs());
        }
        let slope = matrix.lu().solve(&remainders).map_or([f64::NAN; TERMS], Into::into);
        let panel = Panel::new(span, curve.last_value(), slope);
        // Judging by the rise, and not by all that came before it, keeps the slope accurate too.
        let level =
            curve.travel().max(self.least).min(greatest.max(self.least) + panel.variation());
        Ok((panel, level + 32.0 * f64::EPSILON * greatest / curve.tolerance))
    }
}

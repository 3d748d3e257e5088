//! A safeguarded Newton iteration, and its verdict on whether a maximum exists.

use rel_num::{SymmetricMatrix, vector};

use super::{Derivatives, Likelihood, Maximum, NoMaximum, Verdict};

const MAX_STEPS: usize = 500;
/// A Newton step this short is taken unseen, and leaves an error of about its square.
const TOLERANCE: f64 = 1e-7;
/// So many long steps in a row that gain nothing mean that the supremum lies at infinity.
const IDLE_STEPS: usize = 8;
const FIRST_RADIUS: f64 = 2.0;

/// Climbs from `start` to a maximum, holding the `fixed` coordinates where they start.
///
/// A maximum is accepted only when the Hessian is negative definite and the Newton step is below
/// 1e-7, or has sunk into rounding. Where the likelihood merely levels off, the steps stay long
/// while the gains vanish, and the verdict says in which coordinate.
pub fn maximize(
    model: &dyn Likelihood,
    start: &[f64],
    fixed: &[usize],
) -> Result<Maximum, NoMaximum> {
    let free: Vec<usize> = (0..start.len()).filter(|i| !fixed.contains(i)).collect();
    let mut at = start.to_vec();
    free.iter().for_each(|&i| at[i] = within(model, i, at[i]));
    let here = model.derivatives(&at);
    Climb { model, free, start, at, here, radius: FIRST_RADIUS }.run()
}

fn within(model: &dyn Likelihood, coordinate: usize, x: f64) -> f64 {
    let (least, greatest) = model.limits(coordinate);
    if x < least {
        least
    } else if x > greatest {
        greatest
    } else {
        x
    }
}

fn length(step: &[f64]) -> f64 {
    step.iter().fold(0.0, |longest, x| x.abs().max(longest))
}

fn largest(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&i, &j| values[i].abs().total_cmp(&values[j].abs())).unwrap_or(0)
}

struct Climb<'a> {
    model: &'a dyn Likelihood,
    free: Vec<usize>,
    start: &'a [f64],
    at: Vec<f64>,
    here: Derivatives,
    /// The longest step that is trusted.
    radius: f64,
}

struct Direction {
    step: Vec<f64>,
    /// The free coordinates that no limit holds.
    moving: Vec<usize>,
    is_newton: bool,
}

impl Climb<'_> {
    fn run(mut self) -> Result<Maximum, NoMaximum> {
        if self.here.gradient.len() != self.at.len() || !self.here.is_finite() {
            return Err(self.stop(Verdict::BadStart, 0));
        }
        let (mut last_length, mut idle) = (f64::INFINITY, 0);
        for _ in 0..MAX_STEPS {
            let direction = self.direction();
            let (length, before) = (length(&direction.step), self.here.value);
            let gain = vector::dot(&direction.step, &self.here.gradient);
            let is_noise = length <= 1e-4 && gain <= self.noise() && length > 0.25 * last_length;
            if direction.is_newton && (length <= TOLERANCE || is_noise) {
                return self.finish(&direction, gain);
            }
            if !self.advance(&direction.step) {
                if direction.is_newton && length <= 1e-4 && gain <= 1e4 * self.noise() {
                    return self.finish(&direction, 0.0);
                }
                break;
            }
            let is_idle = self.here.value - before <= 1e-10 + self.noise();
            idle = if is_idle { idle + 1 } else { 0 };
            if idle == IDLE_STEPS {
                break;
            }
            last_length = length;
        }
        Err(self.diagnose())
    }

    /// How far rounding may move the value.
    fn noise(&self) -> f64 {
        1e-13 * (1.0 + self.here.value.abs())
    }

    fn information(&self, moving: &[usize]) -> SymmetricMatrix {
        SymmetricMatrix::from_fn(moving.len(), |i, j| -self.here.hessian.get(moving[i], moving[j]))
    }

    fn is_blocked(&self, coordinate: usize, push: f64) -> bool {
        let (least, greatest) = self.model.limits(coordinate);
        (self.at[coordinate] <= least && push <= 0.0)
            || (self.at[coordinate] >= greatest && push >= 0.0)
    }

    fn direction(&self) -> Direction {
        let mut moving = self.free.clone();
        moving.retain(|&i| !self.is_blocked(i, self.here.gradient[i]));
        loop {
            let gradient: Vec<f64> = moving.iter().map(|&i| self.here.gradient[i]).collect();
            let information = self.information(&moving);
            let newton = information.solve(&gradient).filter(|step| length(step).is_finite());
            let is_newton = newton.is_some();
            let short = newton.unwrap_or_else(|| uphill(&information, &gradient, self.radius));
            let mut step = vec![0.0; self.at.len()];
            moving.iter().zip(short).for_each(|(&i, x)| step[i] = x);
            let count = moving.len();
            moving.retain(|&i| !self.is_blocked(i, step[i]));
            if moving.len() == count {
                return Direction { step, moving, is_newton };
            }
        }
    }

    fn moved(&self, step: &[f64], fraction: f64) -> Vec<f64> {
        let mut to = self.at.clone();
        self.free.iter().for_each(|&i| to[i] = within(self.model, i, to[i] + fraction * step[i]));
        to
    }

    /// Moves along `step` as far as the likelihood does not fall.
    fn advance(&mut self, step: &[f64]) -> bool {
        let floor = self.here.value - self.noise();
        let mut fraction = (self.radius / length(step)).min(1.0);
        for attempt in 0..40 {
            let to = self.moved(step, fraction);
            if to == self.at {
                break;
            }
            // The first attempt nearly always succeeds, so its value is not asked for separately.
            if attempt == 0 || self.model.value(&to) >= floor {
                let there = self.model.derivatives(&to);
                if there.is_finite() && there.value >= floor {
                    let taken = fraction * length(step);
                    self.radius =
                        if attempt == 0 { self.radius.max(2.0 * taken) } else { 2.0 * taken };
                    (self.at, self.here) = (to, there);
                    return true;
                }
            }
            fraction *= 0.4;
        }
        false
    }

    fn finish(self, direction: &Direction, gain: f64) -> Result<Maximum, NoMaximum> {
        let moving = &direction.moving;
        let information = self.information(moving);
        // Variance inflation: how much of a coordinate's information the others explain away.
        let is_determined = |inverse: &SymmetricMatrix| {
            (0..moving.len()).all(|i| inverse.get(i, i) * information.get(i, i).max(1e-2) < 1e10)
        };
        let Some(inverse) = information.inverse().filter(is_determined) else {
            return Err(self.diagnose());
        };
        let mut covariance = SymmetricMatrix::zeros(self.at.len());
        for (i, &row) in moving.iter().enumerate() {
            (0..=i).for_each(|j| covariance.add(row, moving[j], inverse.get(i, j)));
        }
        if !moving.iter().all(|&i| self.falls_both_ways(&covariance, i)) {
            return Err(self.diagnose());
        }
        Ok(Maximum {
            at: self.moved(&direction.step, 1.0),
            value: self.here.value + 0.5 * gain,
            covariance,
            last_step: length(&direction.step),
            free: self.free,
            rivals: Vec::new(),
        })
    }

    /// On a plateau, rounding can pass for a very flat maximum. A real one is lower on both sides.
    fn falls_both_ways(&self, covariance: &SymmetricMatrix, coordinate: usize) -> bool {
        let variance = covariance.get(coordinate, coordinate);
        let axis: Vec<f64> =
            (0..self.at.len()).map(|i| covariance.get(i, coordinate) / variance).collect();
        let is_lower =
            |distance| !(self.model.value(&self.moved(&axis, distance)) > self.here.value - 1e-9);
        let is_limited = |push| self.is_blocked(coordinate, push);
        variance < 100.0
            || [-4.0, 4.0].into_iter().all(|distance| is_lower(distance) || is_limited(distance))
    }

    /// Names the reason why the climb ended short of a maximum.
    fn diagnose(self) -> NoMaximum {
        let travelled: Vec<f64> =
            self.at.iter().zip(self.start).map(|(at, from)| at - from).collect();
        let furthest = largest(&travelled);
        if length(&travelled) > 4.0 {
            let is_up = travelled[furthest] > 0.0;
            let verdict = if is_up { Verdict::RisesUpwards } else { Verdict::RisesDownwards };
            return self.stop(verdict, furthest);
        }
        let spectrum = self.information(&self.free).eigen().unwrap_or_default();
        let (Some((least, flattest)), Some((greatest, _))) = (spectrum.first(), spectrum.last())
        else {
            return self.stop(Verdict::Stalled, furthest);
        };
        let verdict =
            if least.abs() <= 1e-6 * greatest.max(1.0) { Verdict::Ridge } else { Verdict::Stalled };
        let coordinate = self.free[largest(flattest)];
        self.stop(verdict, coordinate)
    }

    fn stop(self, verdict: Verdict, coordinate: usize) -> NoMaximum {
        NoMaximum { verdict, coordinate, at: self.at, value: self.here.value }
    }
}

/// A rising direction where the surface is not concave: Newton's step with each curvature replaced
/// by its size, and no part longer than `radius`.
fn uphill(information: &SymmetricMatrix, gradient: &[f64], radius: f64) -> Vec<f64> {
    let mut step = vec![0.0; gradient.len()];
    let spectrum = information.eigen().unwrap_or_default();
    let greatest = spectrum.last().map_or(0.0, |pair| pair.0);
    for (curvature, axis) in spectrum {
        let slope = vector::dot(&axis, gradient);
        let along = (slope.abs() / curvature.abs().max(f64::MIN_POSITIVE)).min(radius);
        // On a saddle the slope alone would never lead away.
        let least = if curvature < -1e-6 * greatest.abs() { 0.05 * radius } else { 0.0 };
        vector::add_scaled(&axis, along.max(least).copysign(slope), &mut step);
    }
    step
}

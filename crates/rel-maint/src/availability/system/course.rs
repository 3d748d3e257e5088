//! A repairable system over time, from new.

use rel_num::{Random, Result, check, quad};
use rel_renewal::internal::{Budget, Window};
use rel_renewal::{Availability, AvailabilityCurve, AverageAvailability, Simulation};
use rel_structure::{Chance, ReliabilityBounds};

use super::SystemAvailability;
use crate::availability::{AvailabilityPoint, latest};
use crate::cycle::Cycle;
use crate::{Performance, lives, simulate};

/// The point values are smooth to about nine digits.
const TOLERANCE: f64 = 1e-7;
/// A component's ripples are given a knot each half cycle for so long. Any that last longer are
/// regular, and so cannot hide from the integral.
const HALF_CYCLES: u32 = 24;

/// The life and the repair time of a component, each conditioned on not being negative.
type Spells<'a> = [lives::Shared<'a>; 2];

impl SystemAvailability<'_> {
    /// The chance of being up at each time under independent repair, from a new system.
    pub fn at(&self, times: &[f64]) -> Result<Vec<AvailabilityPoint>> {
        let curves = self.curves(latest(times)?)?;
        let point = |&time: &f64| {
            let chances = chances(&curves, time)?;
            let weights = self.system.birnbaum(&chances)?;
            let errors =
                weights.iter().zip(&curves).map(|(weight, curve)| weight * curve.error(time));
            AvailabilityPoint::new(
                time,
                self.system.evaluate(&chances)?.unreliability(),
                errors.sum(),
            )
        };
        times.iter().map(point).collect()
    }

    /// The classical bounds on that chance at each time.
    ///
    /// # Errors
    ///
    /// If ageing is suspended, or a time is negative.
    pub fn bounds_at(&self, times: &[f64]) -> Result<Vec<ReliabilityBounds>> {
        let curves = self.curves(latest(times)?)?;
        times.iter().map(|&time| self.system.bounds(&chances(&curves, time)?)).collect()
    }

    /// The mean share of the window from `from` to `to` that is spent up, from a new system.
    ///
    /// It is simulated if ageing is suspended, a life has atoms, or the integral does not settle.
    ///
    /// # Errors
    ///
    /// Unless the times rise from 0 or more, and past a simulation's limits.
    pub fn average(&self, from: f64, to: f64) -> Result<AverageAvailability> {
        Window::new(from, to)?;
        let units = self.spells()?;
        if let Ok(average) = self.exact_average(from, to) {
            return Ok(average);
        }

        let cycles: f64 = units.iter().map(|[life, _]| to / life.restricted_mean(to)).sum();
        // Each event evaluates the whole structure.
        let events = 2.0 * cycles * units.len() as f64;
        self.simulate_average(from, to, Simulation::affordable(events))
    }

    /// The same by simulation.
    ///
    /// # Errors
    ///
    /// Unless the times rise from 0 or more, and past a simulation's limits.
    pub fn simulate_average(
        &self,
        from: f64,
        to: f64,
        simulation: Simulation,
    ) -> Result<AverageAvailability> {
        let window = Window::new(from, to)?;
        let units = self.spells()?;
        window.simulate(simulation, &|random, budget| {
            Ok(self.run(&units, window, random, budget)?.downtime)
        })
    }

    /// The share of time up and the rate of failures over `[0, horizon]`, by simulation from new.
    pub fn simulate(&self, horizon: f64, simulation: Simulation) -> Result<Performance> {
        let window = Window::new(0.0, check::positive("horizon", horizon)?)?;
        let units = self.spells()?;
        simulate::cycles(simulation, |random, budget| self.run(&units, window, random, budget))
    }

    fn spells(&self) -> Result<Vec<Spells<'_>>> {
        let mut spells = Vec::new();
        for [life, repair] in &self.units {
            spells.push([lives::positive(life)?, lives::duration(repair)?]);
        }
        Ok(spells)
    }

    fn curves(&self, horizon: f64) -> Result<Vec<AvailabilityCurve<'_>>> {
        self.require_independence()?;
        self.units
            .iter()
            .map(|[life, repair]| Availability::new(life, repair)?.solve(horizon))
            .collect()
    }

    pub(crate) fn exact_average(&self, from: f64, to: f64) -> Result<AverageAvailability> {
        let units = self.spells()?;
        if units.iter().any(|[life, _]| !life.atoms().is_empty()) {
            return Err(rel_num::Error::no_answer("a life with atoms has no smooth curve"));
        }
        self.integrated(Window::new(from, to)?, &units)
    }

    fn integrated(&self, window: Window, units: &[Spells]) -> Result<AverageAvailability> {
        let Window { from, to } = window;
        let curves = self.curves(to)?;
        let down = |time| {
            let state = chances(&curves, time).and_then(|chances| self.system.evaluate(&chances));
            state.map_or(f64::NAN, Chance::unreliability)
        };

        let mut times = Vec::new();
        for [life, repair] in units {
            let half_cycle = 0.5 * (lives::typical(life) + repair.median());
            times.extend((1..=HALF_CYCLES).map(|count| f64::from(count) * half_cycle));
            times.extend(life.landmarks());
        }
        let mut knots = lives::knots(&units[0][0], times, to);
        knots.retain(|&time| time > from);
        knots.insert(0, from);
        // Like components need not double the work.
        knots.dedup();

        let integral = quad::integrate(down, &knots, TOLERANCE)?;
        let of_curves: f64 = curves.iter().map(|curve| curve.error(to)).sum();
        window.average(integral.value, integral.error + of_curves * (to - from))
    }

    /// One history from new: its time up and down within the window, and its failures by the end.
    fn run(
        &self,
        units: &[Spells],
        window: Window,
        random: &mut Random,
        budget: &mut Budget,
    ) -> Result<Cycle> {
        let mut states = vec![Chance::WORKS; units.len()];
        let mut remaining: Vec<f64> = units.iter().map(|[life, _]| life.sample(random)).collect();
        let mut total = Cycle::default();
        let mut is_up = true;
        let mut now = 0.0;
        loop {
            budget.spend()?;
            let is_moving = |i: &usize| is_up || !self.is_suspended || states[*i] == Chance::FAILS;
            let moving = || (0..units.len()).filter(is_moving);
            let next = moving().min_by(|&i, &j| remaining[i].total_cmp(&remaining[j]));
            let step = next.map_or(f64::INFINITY, |next| remaining[next]);

            let spent = if is_up { &mut total.uptime } else { &mut total.downtime };
            *spent += window.overlap(now, now + step);
            now += step;
            let Some(next) = next.filter(|_| now < window.to) else { return Ok(total) };

            moving().for_each(|i| remaining[i] -= step);
            let fails = states[next] == Chance::WORKS;
            states[next] = if fails { Chance::FAILS } else { Chance::WORKS };
            remaining[next] = units[next][usize::from(fails)].sample(random);

            let was_up = is_up;
            is_up = self.system.evaluate(&states)?.reliability() > 0.5;
            total.failures += f64::from(was_up && !is_up);
        }
    }
}

fn chances(curves: &[AvailabilityCurve], time: f64) -> Result<Vec<Chance>> {
    curves.iter().map(|curve| Chance::failing(curve.unavailability(time))).collect()
}

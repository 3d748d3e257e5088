//! The parameters of a fit of wear, with their bounds.

use rel_num::{Error, Result};

use super::fit::Surface;
use super::population::{CORRELATION, Population};
use super::{WearFit, WearModel};
use crate::{Estimate, Scale};

/// Of the difference that gives a parameter's slope in its coordinate.
const STEP: f64 = 1e-6;

impl WearFit {
    /// The names of the parameters.
    pub fn parameter_names(&self) -> &'static [&'static str] {
        match (self.model(), self.has_unit_effects()) {
            (WearModel::Gamma, false) => &["shape_rate", "rate"],
            (WearModel::Gamma, true) => &["shape_rate", "rate", "unit_variance"],
            (WearModel::Wiener, false) => &["drift", "sigma"],
            (WearModel::Wiener, true) => &["drift", "drift_sd", "sigma"],
            (WearModel::LinearPath, _) => {
                &["intercept", "slope", "intercept_sd", "slope_sd", "correlation", "noise_sd"]
            }
            (WearModel::Destructive, _) => &["intercept", "slope", "noise_sd"],
        }
    }

    /// One parameter, at the levels of use if there are stresses.
    ///
    /// # Errors
    ///
    /// If it is not among the [`parameter_names`](Self::parameter_names).
    pub fn parameter(&self, name: &str) -> Result<Estimate> {
        let names = self.parameter_names();
        let index = names.iter().position(|&known| known == name).ok_or_else(|| {
            Error::invalid(format_args!("{} has no parameter called {name}", self.model()))
                .with_remedy(format_args!("choose {}", names.join(" or ")))
        })?;

        match &self.surface {
            Surface::Increments(increments) => {
                let scale = if name == "drift" { Scale::Linear } else { Scale::Log };
                self.bounder().quantity(|at| scale.score(increments.parameters(at)[index]), scale)
            }
            Surface::Population(population) => self.of_population(population, name),
        }
    }

    /// All the parameters, with their names.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn parameters(&self) -> Result<Vec<(&'static str, Estimate)>> {
        self.parameter_names().iter().map(|&name| Ok((name, self.parameter(name)?))).collect()
    }

    /// The effect of each stress on life, as its [`StressLaw`](rel_dist::StressLaw) defines it.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn effects(&self) -> Result<Vec<(&str, Estimate)>> {
        let Surface::Population(population) = &self.surface else { return Ok(Vec::new()) };

        let mut effects = Vec::new();
        for (index, (name, unit)) in self.stresses.iter().zip(&population.paces.units).enumerate() {
            let slope = self.bounder().coordinate(self.form.dimension() + index, Scale::Linear)?;
            effects.push((name.as_str(), slope.affine(0.0, 1.0 / unit)));
        }
        Ok(effects)
    }

    fn of_population(&self, population: &Population, name: &str) -> Result<Estimate> {
        let centre = self.maximum.at();
        let values = population.typical.values();
        let own = values.iter().position(|value| value.0 == name).unwrap_or_default();
        let value = |at: &[f64]| population.wear_in_use(at).values()[own].1;
        let along = |x: f64| {
            let mut at = centre.to_vec();
            at[own] = x;
            value(&at)
        };

        let (least, greatest) = match name {
            "intercept" | "slope" | "drift" => (f64::NEG_INFINITY, f64::INFINITY),
            "correlation" => (-1.0, 1.0),
            _ => (0.0, f64::INFINITY),
        };
        let is_alone = match name {
            "noise_sd" | "unit_variance" => true,
            "rate" => false,
            "intercept" | "intercept_sd" | "correlation" => {
                !self.form.clock.is_logarithmic && population.origin == 0.0
            }
            _ => self.stresses.is_empty() || self.form.clock.is_logarithmic,
        };

        if name == "correlation"
            && population.origin == 0.0
            && !self.maximum.free().contains(&CORRELATION)
        {
            return Ok(Estimate::new(0.0, None, (least, greatest)));
        }
        if name == "correlation" && is_alone {
            return self.bounder().coordinate(own, Scale::Linear);
        }

        // A spread of 0 is 0 under any stress, and has no logarithm to follow.
        if is_alone || least == 0.0 && value(centre) == 0.0 {
            let x = centre[own];
            let slope = (along(x + STEP) - along(x - STEP)) / (2.0 * STEP);
            let at_end = |x: f64| if x.is_finite() { along(x) } else { x.max(least) };
            return Ok(self.bounder().coordinate(own, Scale::Linear)?.map(at_end, slope));
        }
        if least == 0.0 {
            return self.bounder().quantity(|at| value(at).ln(), Scale::Log);
        }

        // The tolerances of a profile assume a score of about 1.
        let unit = if greatest == 1.0 {
            1.0
        } else {
            value(centre).abs() + (along(centre[own] + 1.0) - value(centre)).abs()
        };
        let found =
            self.bounder().quantity(|at| value(at) / unit, Scale::Linear)?.affine(0.0, unit);
        Ok(Estimate::new(
            found.value,
            found.se,
            (found.lower.max(least), found.upper.min(greatest)),
        ))
    }
}

//! Estimates, with bounds, of what follows from a fit.

use rel_dist::{AnyLife, Life};
use rel_num::{Result, check};

use super::form::Link;
use super::{Family, Fit};
use crate::{BoundsMethod, Estimate, Scale};

const NEVER: Estimate =
    Estimate { value: f64::INFINITY, se: None, lower: f64::INFINITY, upper: f64::INFINITY };

impl<L> Fit<L> {
    /// One parameter, by its name in the life's text form.
    pub fn parameter(&self, name: &str) -> Result<Estimate> {
        let parameter = &self.form.parameters[self.form.index(name)?];
        let is_free_sinh = matches!(parameter.link, Link::Sinh) && parameter.fixed.is_none();
        if is_free_sinh && self.method == BoundsMethod::Wald {
            // By custom these are symmetric in the parameter itself.
            let value = |at: &[f64]| parameter.value(at[parameter.coordinate]);
            return self.bounder().quantity(value, Scale::Linear);
        }

        let coordinate = if parameter.coordinate == 0 && !self.covariates.is_empty() {
            self.bounder().quantity(|at| self.location(at), Scale::Linear)?
        } else if parameter.coordinate == 1 && !self.spread_covariates.is_empty() {
            self.bounder().quantity(|at| self.ln_spread(at), Scale::Linear)?
        } else {
            self.bounder().coordinate(parameter.coordinate, Scale::Linear)?
        };
        Ok(parameter.estimate(&coordinate))
    }

    /// All the parameters, with their names.
    pub fn parameters(&self) -> Result<Vec<(&str, Estimate)>> {
        self.parameter_names().map(|name| Ok((name, self.parameter(name)?))).collect()
    }

    /// The probability of surviving to `time`.
    pub fn reliability(&self, time: f64) -> Result<Estimate> {
        let time = check::finite("time", time)?;
        let family = self.family();
        if time <= 0.0
            && !family.is_some_and(|family| family.is_real() || family == Family::Weibull3)
        {
            return Ok(Estimate::exact(1.0));
        }
        let Some(standard) = family.and_then(Family::standard) else {
            return self.score(&|life| life.cumulative_hazard(time).ln(), Scale::LogLog);
        };
        let (position, (scale, sign)) =
            (self.form.frame.position(time), standard.reliability_scale());
        self.bounder().quantity(
            |at| sign * (position - self.location(at)) * (-self.ln_spread(at)).exp(),
            scale,
        )
    }

    /// The time by which the fraction `probability` has failed: `quantile(0.1)` is the B10 life.
    pub fn quantile(&self, probability: f64) -> Result<Estimate> {
        let h = -(-check::open_probability("probability", probability)?).ln_1p();
        let Some(standard) = self.family().and_then(Family::standard) else {
            return self.time(&|life| life.inverse_cumulative_hazard(h));
        };
        let (z, frame) = (standard.inverse_cumulative_hazard(h), self.form.frame);
        let position = self
            .bounder()
            .quantity(|at| self.location(at) + z * self.ln_spread(at).exp(), Scale::Linear)?;
        let score = position.affine(frame.score(0.0), frame.unit);
        Ok(if frame.is_logarithmic { score.map(f64::exp, score.value.exp()) } else { score })
    }

    /// The mean life. It is infinite, or its upper bound is, where some units may never fail.
    pub fn mean(&self) -> Result<Estimate> {
        // The mean jumps to infinity at these edges, which a smooth profile would not notice.
        match self.family() {
            Some(Family::DefectiveWeibull) => self.mean_of_defective(),
            Some(Family::Gompertz) => self.mean_above("growth", 0.0),
            Some(Family::Loglogistic) => self.mean_above("shape", 1.0),
            Some(Family::GeneralizedGamma) => self.mean_of_generalized_gamma(),
            // These have no closed form.
            Some(Family::Makeham | Family::Hjorth | Family::CompetingWeibull) => {
                let ln_mean =
                    |at: &[f64]| self.life_at(at).map_or(f64::NAN, |life| life.mean().ln());
                self.bounder().costly_quantity(&ln_mean, Scale::Log)
            }
            _ => self.time(&|life| life.mean()),
        }
    }

    /// A mean that is finite only where a parameter is above `edge`.
    fn mean_above(&self, name: &str, edge: f64) -> Result<Estimate> {
        let parameter = self.parameter(name)?;
        if parameter.upper < edge {
            return Ok(NEVER);
        }
        let mean = self.time(&|life| life.mean())?;
        Ok(Estimate {
            upper: if parameter.lower < edge { f64::INFINITY } else { mean.upper },
            ..mean
        })
    }

    /// It is finite only where `sigma lambda` is above -1.
    fn mean_of_generalized_gamma(&self) -> Result<Estimate> {
        let product = |at: &[f64]| {
            let [sigma, lambda] = [1, 2].map(|i| self.form.parameters[i].value(at[i]));
            sigma * lambda
        };
        let bounder = self.bounder();
        let ln_mean = |at: &[f64]| self.life_at(at).map_or(f64::NAN, |life| life.mean().ln());
        if self.method == BoundsMethod::Wald {
            return bounder.quantity(ln_mean, Scale::Log);
        }

        let allowed = bounder.quantity(product, Scale::Linear)?;
        if allowed.upper <= -1.0 {
            Ok(NEVER)
        } else if allowed.value <= -1.0 {
            Ok(Estimate { lower: bounder.least_of_infinite(&ln_mean, &product)?.exp(), ..NEVER })
        } else if allowed.lower <= -1.0 {
            bounder.unbounded_quantity(&ln_mean, Scale::Log)
        } else {
            bounder.quantity(ln_mean, Scale::Log)
        }
    }

    /// A finite mean needs a fraction of 1, and the plain Weibull's bound holds for all such lives.
    fn mean_of_defective(&self) -> Result<Estimate> {
        let fraction = self.parameter("fraction")?;
        if fraction.upper < 1.0 {
            return Ok(NEVER);
        }
        let fixed = self.form.parameters[..2].iter().filter_map(|p| Some((&p.name, p.fixed?)));
        let plain =
            fixed.fold(Family::Weibull.fitter(), |fitter, (name, value)| fitter.fix(name, value));
        let plain = plain
            .fit(&self.data)?
            .with_confidence(self.confidence)
            .with_bounds(self.method)
            .mean()?;
        let estimate = if fraction.value < 1.0 { NEVER } else { plain };
        Ok(Estimate {
            lower: plain.lower,
            upper: if fraction.lower < 1.0 { f64::INFINITY } else { plain.upper },
            ..estimate
        })
    }

    /// Any smooth function of the life. Wald bounds are symmetric on `scale`.
    ///
    /// ```
    /// use rel_dist::{Life, Weibull};
    /// use rel_stats::{Fittable, LifeData, Scale};
    ///
    /// let fit = Weibull::fit(&LifeData::complete(&[17.0, 29.0, 44.0, 58.0, 81.0])?)?;
    /// let hazard = fit.estimate(|life| life.hazard(50.0), Scale::Log)?;
    /// assert!(hazard.contains(fit.life().hazard(50.0)));
    /// # Ok::<(), rel_stats::Error>(())
    /// ```
    pub fn estimate(&self, quantity: impl Fn(&AnyLife) -> f64, scale: Scale) -> Result<Estimate> {
        self.score(&|life| scale.score(quantity(life)), scale)
    }

    /// The least and greatest value of any function over the lives that the data allow.
    ///
    /// These are confidence bounds for a function that jumps or is infinite, as a best replacement
    /// age does. Up to three parameters may be free.
    pub fn range(&self, quantity: impl Fn(&AnyLife) -> f64) -> Result<(f64, f64)> {
        self.bounder().range(|at| self.life_at(at).map_or(f64::NAN, |life| quantity(&life)))
    }

    /// As [`range`](Self::range), for a function that is smooth and has one least and one greatest
    /// value there. It takes far fewer of its values, and any number of parameters.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn range_of_smooth(&self, quantity: impl Fn(&AnyLife) -> f64) -> Result<(f64, f64)> {
        self.bounder()
            .range_of_smooth(&|at| self.life_at(at).map_or(f64::NAN, |life| quantity(&life)))
    }

    fn score(&self, score: &dyn Fn(&AnyLife) -> f64, scale: Scale) -> Result<Estimate> {
        self.bounder().quantity(|at| self.life_at(at).map_or(f64::NAN, |life| score(&life)), scale)
    }

    /// A time: in its logarithm, unless the family allows it to be negative.
    fn time(&self, time: &dyn Fn(&AnyLife) -> f64) -> Result<Estimate> {
        let frame = self.form.frame;
        let unit = match self.family() {
            Some(Family::Weibull3) => frame.origin,
            Some(family) if family.is_real() => frame.unit,
            _ => return self.score(&|life| time(life).ln(), Scale::Log),
        };
        Ok(self.score(&|life| time(life) / unit, Scale::Linear)?.affine(0.0, unit))
    }
}

//! The fitted parameters, with bounds that hold every maximum in the confidence region.

use rel_num::{Error, Result};
use rel_stats::likelihood::Bounder;
use rel_stats::{BoundsMethod, Estimate, Scale};

use super::effect::Scan;
use super::gaps::Profile;
use super::{RepairFit, RepairModel, Surface};

impl RepairFit {
    pub(super) fn bounder(&self) -> Bounder<'_> {
        self.maximum.bounds(self.surface.likelihood(), self.method, self.confidence)
    }

    /// The profiles at the ends of the likelihood-ratio interval of `q`, over all its maxima.
    pub(super) fn ends_of_q(&self) -> Option<[Profile; 2]> {
        let (Surface::Gaps(gaps, Some(scan)), &[scale, shape, q]) =
            (&*self.surface, self.maximum.at())
        else {
            return None;
        };
        let best = Profile { at: [scale, shape, q], value: self.log_likelihood() };
        Some(scan.hull(gaps, best, best.value - 0.5 * self.confidence.z().powi(2)))
    }

    fn q(&self, scan: &Scan) -> Result<Estimate> {
        let (q, variance) = (self.maximum.at()[2], self.maximum.covariance().get(2, 2));
        match self.ends_of_q().filter(|_| self.method != BoundsMethod::Wald || variance == 0.0) {
            None => self.bounder().coordinate(2, Scale::Linear),
            Some([low, high]) => {
                let lower = if low.at[2] <= scan.least() { 0.0 } else { low.at[2] };
                Ok(Estimate::new(q, (variance > 0.0).then(|| variance.sqrt()), (lower, high.at[2])))
            }
        }
    }

    /// The names of the parameters: those of the model, and with unit effects `unit_variance`.
    pub fn parameter_names(&self) -> &'static [&'static str] {
        match (self.has_unit_effects(), self.model) {
            (false, model) => model.parameter_names(),
            (true, RepairModel::Constant) => &["rate", "unit_variance"],
            (true, _) => &["shape", "scale", "unit_variance"],
        }
    }

    /// The parameter of this name, from [`parameter_names`](Self::parameter_names).
    pub fn parameter(&self, name: &str) -> Result<Estimate> {
        let bounder = self.bounder();
        let known = self.parameter_names().iter().copied().find(|&known| known == name);
        let estimate = match (&*self.surface, known) {
            (_, Some("shape")) => bounder.coordinate(1, Scale::Log),
            (Surface::Gaps(gaps, _), Some("scale")) => {
                bounder.quantity(|at| gaps.ln_scale(at), Scale::Log)
            }
            (Surface::Gaps(gaps, _), Some("alpha")) => {
                bounder.quantity(|at| gaps.ln_alpha(at[2]), Scale::Log)
            }
            (Surface::Gaps(_, Some(scan)), Some("q")) => return self.q(scan),
            (Surface::UnitEffects(effects), Some("unit_variance")) => self.unit_variance(effects),
            (Surface::UnitEffects(effects), Some(name)) => {
                let sign = if name == "rate" { -1.0 } else { 1.0 };
                bounder.quantity(|at| sign * effects.ln_scale(at), Scale::Log)
            }
            (Surface::Counted(counted), Some("scale")) => {
                bounder.quantity(|at| at[0] + counted.end.ln(), Scale::Log)
            }
            (Surface::Counted(counted), Some("rate")) => {
                bounder.quantity(|at| counted.log_linear(at).beta0, Scale::Log)
            }
            (Surface::Counted(counted), Some("beta0")) => {
                bounder.quantity(|at| counted.log_linear(at).beta0, Scale::Linear)
            }
            (Surface::Counted(counted), Some("beta1")) => {
                bounder.coordinate(1, Scale::Linear).map(|growth| {
                    let per_time = |growth: f64| growth / counted.span;
                    Estimate::new(
                        per_time(growth.value),
                        growth.se.map(per_time),
                        (per_time(growth.lower), per_time(growth.upper)),
                    )
                })
            }
            _ => Err(Error::invalid(format_args!("{} has no parameter called {name}", self.model))),
        }?;
        // The bounds follow one maximum, and the region may hold another.
        let others =
            self.ends_of_q().filter(|_| self.method != BoundsMethod::Wald).into_iter().flatten();
        let lives = others.filter_map(|other| {
            if let Surface::Gaps(gaps, _) = &*self.surface {
                gaps.life(&other.at).ok()
            } else {
                None
            }
        });
        Ok(widened(
            estimate,
            lives.map(|life| if name == "shape" { life.shape() } else { life.scale() }),
        ))
    }

    /// All the parameters, with their names.
    pub fn parameters(&self) -> Result<Vec<(&'static str, Estimate)>> {
        self.parameter_names().iter().map(|&name| Ok((name, self.parameter(name)?))).collect()
    }
}

/// The estimate, with bounds that also hold these values.
pub(super) fn widened(estimate: Estimate, values: impl Iterator<Item = f64>) -> Estimate {
    let bounds = values.fold((estimate.lower, estimate.upper), |(lower, upper), value| {
        (lower.min(value), upper.max(value))
    });
    Estimate::new(estimate.value, estimate.se, bounds)
}

//! Life as it depends on stresses and other covariates.

mod accelerated;
mod accelerated_checks;
mod accelerated_fit;
mod cox;
mod design;
mod step_stress;
mod terms;

pub use accelerated::AcceleratedTest;
pub use accelerated_fit::AcceleratedFit;
pub use cox::{Cox, CoxFitter, CoxPrediction, ProportionalHazards};
pub(crate) use design::distinct_rows;
use rel_num::{Error, Result, vector};
pub use step_stress::StepStressTest;

use crate::likelihood::{Likelihood, NoMaximum};

/// The centre and spread of a covariate. Working in these units lets one far from zero be fitted.
#[derive(Debug, Clone, Copy)]
struct Units {
    centre: f64,
    spread: f64,
}

impl Units {
    fn of(name: &str, values: &[f64]) -> Result<Self> {
        let (least, greatest) = vector::range(values);
        if !(least < greatest) {
            return Err(Error::no_answer(format_args!(
                "{name} has only one level, so its effect cannot be estimated"
            ))
            .with_remedy("test at two or more levels"));
        }
        let width = rel_num::check::positive(&format!("the range of {name}"), greatest - least)?;
        let shares: Vec<f64> = values.iter().map(|x| (x - least) / width).collect();
        let (n, sum) = (values.len() as f64, vector::sum(&shares));
        let variance = vector::dot(&shares, &shares) / n - (sum / n).powi(2);
        Ok(Self { centre: least + width * (sum / n), spread: width * variance.sqrt() })
    }

    fn standardize(self, value: f64) -> f64 {
        (value - self.centre) / self.spread
    }
}

/// Names the covariate along which the likelihood is flattest where the search ended. `slopes`
/// pairs each free slope's coordinate with its name.
fn undetermined_effect(
    model: &dyn Likelihood,
    stop: &NoMaximum,
    free: &[usize],
    slopes: &[(usize, &str)],
) -> Error {
    let hessian = model.derivatives(&stop.at).hessian;
    let information =
        rel_num::SymmetricMatrix::from_fn(free.len(), |i, j| -hessian.get(free[i], free[j]));
    let flattest = information.eigen().and_then(|spectrum| spectrum.into_iter().next());
    let weight = |coordinate: usize| {
        let along = flattest.as_ref().zip(free.iter().position(|&i| i == coordinate));
        along.map_or(0.0, |((_, axis), i)| axis[i].abs()) + 0.01 * stop.at[coordinate].abs()
    };
    let Some(&(coordinate, name)) =
        slopes.iter().max_by(|a, b| weight(a.0).total_cmp(&weight(b.0)))
    else {
        return stop.clone().into();
    };
    let varies_with_others =
        slopes.iter().filter(|slope| weight(slope.0) > 0.3 * weight(coordinate)).count() > 1;
    if stop.verdict == crate::likelihood::Verdict::Ridge && varies_with_others {
        return Error::no_answer(format_args!(
            "the effect of {name} cannot be told from those of the other covariates"
        ))
        .with_remedy("leave one of them out, or vary them apart");
    }
    Error::no_answer(format_args!(
        "the effect of {name} has no estimate: {name} separates the failures from the survivors, \
         so a stronger effect always fits better"
    ))
    .with_remedy(format_args!("obtain failures at more levels of {name}"))
}

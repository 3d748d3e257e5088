//! The other high points of a likelihood, which bounds must allow for.

use super::Family;
use super::form::Form;
use crate::LifeData;
use crate::likelihood::{Likelihood, Maximum, NoMaximum, Rival, Verdict, maximize};

const LAMBDAS: [f64; 5] = [2.0, 4.0, 8.0, 16.0, 64.0];
/// A profile that has fallen this far does not come back.
const HOPELESS: f64 = 12.0;

/// Where the climbs that did not reach `best` ended.
pub(super) fn of_climbs(
    best: &Maximum,
    climbs: &[Result<Maximum, NoMaximum>],
    form: &Form,
) -> Vec<Rival> {
    // These two also rise without bound at points that mean nothing.
    let has_spikes = matches!(form.family(), Some(Family::WeibullMixture | Family::Weibull3));
    let rival = |climb: &Result<Maximum, NoMaximum>| match climb {
        Ok(other) => Some(Rival { at: other.at().to_vec(), value: other.value(), runaway: None }),
        Err(stop) => {
            let is_up = stop.verdict == Verdict::RisesUpwards;
            let runaway = Some((stop.coordinate, is_up));
            ((is_up || stop.verdict == Verdict::RisesDownwards) && !has_spikes).then(|| Rival {
                at: stop.at.clone(),
                value: stop.value,
                runaway,
            })
        }
    };
    let is_apart =
        |rival: &Rival| rival.at.iter().zip(best.at()).any(|(a, b)| (a - b).abs() > 0.01);
    climbs.iter().filter_map(rival).filter(is_apart).collect()
}

/// The generalised gamma's profile at large `lambda` of both signs. It often rises again there,
/// towards a power law that ends at the last failure or starts at the first.
pub(super) fn along_lambda(
    model: &dyn Likelihood,
    form: &Form,
    best: &Maximum,
    data: &LifeData,
) -> Vec<Rival> {
    let values = |at: &[f64]| [0, 1, 2].map(|i| form.parameters[i].value(at[i]));
    let first = data
        .observations()
        .filter(|row| row.failed())
        .map(|row| row.upper())
        .fold(f64::INFINITY, f64::min);
    let held = [form.fixed_coordinates(), vec![2]].concat();
    let mut rivals = Vec::new();
    for sign in [-1.0, 1.0] {
        let edge = if sign > 0.0 { data.last_time() } else { first }.ln();
        let (mut at, mut height) = (best.at().to_vec(), best.value());
        for size in LAMBDAS.into_iter().filter(|&size| size > sign * values(best.at())[2]) {
            let [_, sigma, lambda] = values(&at);
            let start =
                form.coordinates(&[edge, sigma * lambda.abs().max(1.0) / size, sign * size]);
            let (found, value) = maximize(model, &start, &held).map_or_else(
                |stop| (stop.at, stop.value),
                |peak| (peak.at().to_vec(), peak.value()),
            );
            if !(value > best.value() - HOPELESS) {
                break;
            }
            let runaway = (size == LAMBDAS[LAMBDAS.len() - 1]).then_some((2, sign > 0.0));
            if value > height || runaway.is_some() {
                rivals.push(Rival { at: found.clone(), value, runaway });
            }
            (at, height) = (found, value);
        }
    }
    rivals
}

//! The other high points of a likelihood, which bounds must allow for.

use super::Family;
use super::form::Form;
use crate::LifeData;
use crate::likelihood::{Likelihood, Maximum, NoMaximum, SecondaryMaximum, Verdict, maximize};

/// Searches that end closer than this in every coordinate have found the same maximum.
const SAME_POINT: f64 = 0.01;
/// By the last of these the generalised gamma has all but reached its limit.
const LAMBDAS: [f64; 5] = [2.0, 4.0, 8.0, 16.0, 64.0];
/// A profile that has fallen this far does not come back.
const HOPELESS: f64 = 12.0;

/// Where the searches that did not reach `best` ended.
pub(super) fn of_searches(
    best: &Maximum,
    outcomes: &[Result<Maximum, NoMaximum>],
    form: &Form,
) -> Vec<SecondaryMaximum> {
    // These also rise without bound at points that mean nothing.
    let has_spikes = matches!(
        form.family(),
        Some(Family::WeibullMixture | Family::CompetingWeibull | Family::Weibull3)
    );

    let mut found = Vec::new();
    for outcome in outcomes {
        let other = match outcome {
            Ok(other) => {
                SecondaryMaximum { at: other.at().to_vec(), value: other.value(), divergence: None }
            }
            Err(stop) => {
                let is_up = stop.verdict == Verdict::RisesUpwards;
                if has_spikes || !(is_up || stop.verdict == Verdict::RisesDownwards) {
                    continue;
                }
                let divergence = Some((stop.coordinate, is_up));
                SecondaryMaximum { at: stop.at.clone(), value: stop.value, divergence }
            }
        };
        if other.at.iter().zip(best.at()).any(|(a, b)| (a - b).abs() > SAME_POINT) {
            found.push(other);
        }
    }
    found
}

/// The generalised gamma's profile at large `lambda` of both signs. It often rises again there,
/// towards a power law that ends at the last failure or starts at the first.
pub(super) fn along_lambda(
    model: &dyn Likelihood,
    form: &Form,
    best: &Maximum,
    data: &LifeData,
) -> Vec<SecondaryMaximum> {
    let values = |at: &[f64]| [0, 1, 2].map(|i| form.parameters[i].value(at[i]));
    let first = data
        .observations()
        .filter(|row| row.failed())
        .map(|row| row.upper())
        .fold(f64::INFINITY, f64::min);
    let held = [form.fixed_coordinates(), vec![2]].concat();
    let mut peaks = Vec::new();
    for sign in [-1.0, 1.0] {
        let edge = if sign > 0.0 { data.last_time() } else { first }.ln();
        let mut at = best.at().to_vec();
        let mut height = best.value();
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
            let peak = |divergence| SecondaryMaximum { at: found.clone(), value, divergence };
            if size == LAMBDAS[LAMBDAS.len() - 1] {
                // Sigma falls to 0 as lambda grows.
                peaks.extend([peak(Some((2, sign > 0.0))), peak(Some((1, false)))]);
            } else if value > height {
                peaks.push(peak(None));
            }
            at = found;
            height = value;
        }
    }
    peaks
}

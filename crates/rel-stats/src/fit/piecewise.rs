//! A piecewise constant hazard, fitted between given times.

use std::borrow::Cow;
use std::sync::Arc;

use rel_dist::{AnyLife, PiecewiseConstant};
use rel_num::{Error, Result};

use super::Fit;
use super::existence::require_both_outcomes;
use super::form::{Form, Frame, Kind, Parameter};
use super::general::General;
use crate::LifeData;
use crate::likelihood::maximize;

const MAX_PIECES: usize = 30;

/// Fits a hazard that is constant between `times`, in at most 30 pieces. The parameters are
/// `rate1`, `rate2` and so on.
///
/// ```
/// use rel_stats::{LifeData, fit_piecewise};
///
/// let fit = fit_piecewise(&LifeData::complete(&[2.0, 8.0, 15.0, 25.0])?, &[10.0])?;
/// assert!((fit.life().rates()[0] - 2.0 / 30.0).abs() < 1e-10);
/// # Ok::<(), rel_stats::Error>(())
/// ```
pub fn fit_piecewise(data: &LifeData, times: &[f64]) -> Result<Fit<PiecewiseConstant>> {
    require_both_outcomes(data)?;
    if times.len() >= MAX_PIECES {
        return Err(Error::limit(format_args!("at most {MAX_PIECES} pieces can be fitted")));
    }
    PiecewiseConstant::new(times, vec![1.0; times.len() + 1])?;
    let (mut parameters, mut start) = (Vec::new(), Vec::new());
    for piece in 0..=times.len() {
        let from = piece.checked_sub(1).map_or(0.0, |before| times[before]);
        let to = times.get(piece).copied().unwrap_or(f64::INFINITY);
        let (mut failures, mut exposure) = (0.0, 0.0);
        for row in data.observations() {
            let end =
                if row.failed() { 0.5 * row.lower() + 0.5 * row.upper() } else { row.lower() };
            exposure += row.count() as f64 * (end.min(to) - row.entry().max(from)).max(0.0);
            failures += row.count() as f64 * f64::from(row.failed() && end > from && end <= to);
        }
        if exposure == 0.0 {
            return Err(Error::no_answer(format_args!("no unit was at risk from {from} to {to}"))
                .with_remedy("join that piece to its neighbour"));
        }
        let name = Cow::Owned(format!("rate{}", piece + 1));
        parameters
            .push(Parameter { name, ..Parameter::from_zero(piece, (failures + 0.5) / exposure) });
        start.push(0.88);
    }
    let form = Form {
        kind: Kind::Piecewise(times.to_vec()),
        frame: Frame::logarithmic(1.0, 1.0),
        parameters,
    };
    let model = Arc::new(General { data: data.clone(), form: form.clone() });
    let maximum = maximize(&*model, &start, &[])
        .map_err(|stop| stop.to_error(&form.parameters[stop.coordinate].name, true))?;
    Fit::new(form, model, maximum, data, |life| match life {
        AnyLife::PiecewiseConstant(life) => Some(life),
        _ => None,
    })
}

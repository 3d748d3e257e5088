//! The coordinates of each family, and the points from which its maximum is sought.

use rel_num::root;
use rel_num::special::{gamma_inverse_cumulative_hazard, incomplete_gamma};

use super::anchor::{Anchor, failure_midpoints};
use super::form::{Form, Frame, Link, Parameter};
use super::location_scale::Standard;
use super::{Family, two_parts};
use crate::LifeData;
use crate::data::Columns;

/// A form, and values of its parameters to start from.
pub(crate) struct Plan {
    pub form: Form,
    pub starts: Vec<Vec<f64>>,
}

/// The plan for any family but the three-parameter Weibull, which has a search of its own.
pub(crate) fn plan(family: Family, data: &LifeData) -> Plan {
    let anchor = Anchor::new(data);
    if let Some(standard) = family.standard() {
        let (frame, location) = anchor.frame(family, standard, data);
        let form = Form::location_scale(family, frame);
        let start =
            form.parameters.iter().map(|p| p.value([location, 0.0][p.coordinate])).collect();
        return Plan { form, starts: vec![start] };
    }
    let (parameters, starts) = match family {
        Family::Gamma => gamma(anchor),
        Family::Gompertz | Family::Makeham => growing_hazard(family, anchor, data.last_time()),
        Family::Hjorth => hjorth(anchor),
        Family::DefectiveWeibull => defective(anchor, data),
        Family::WeibullMixture => two_parts::mixture(anchor, data),
        Family::CompetingWeibull => two_parts::competing(anchor, data),
        _ => near_lognormal(family, anchor),
    };
    Plan { form: Form::new(family, Frame::logarithmic(anchor.time, 1.0), parameters), starts }
}

/// The parameters of a family, and the values to start from.
pub(super) type Parts = (Vec<Parameter>, Vec<Vec<f64>>);

fn gamma(anchor: Anchor) -> Parts {
    let position = |shape| gamma_inverse_cumulative_hazard(shape, anchor.cumulative_hazard);
    let excess_slope = |ln_shape: f64| {
        let x = position(ln_shape.exp());
        x * incomplete_gamma(ln_shape.exp(), x).hazard / anchor.cumulative_hazard - anchor.slope
    };
    let shape =
        root::increasing(excess_slope, anchor.slope.ln(), 0.5, 1e-3).map_or(anchor.slope, f64::exp);
    let parameters = vec![Parameter::log(1, 1.0, 1.0), Parameter::log(0, 1.0 / anchor.time, -1.0)];
    (parameters, vec![vec![shape, position(shape) / anchor.time]])
}

fn near_lognormal(family: Family, anchor: Anchor) -> Parts {
    let (z, sigma) = anchor.matched(Standard::Normal);
    let (time, unit) = (anchor.time, sigma.min(1.0));
    match family {
        Family::BirnbaumSaunders => {
            let start = |shape: f64| vec![shape, time * (-2.0 * (0.5 * shape * z).asinh()).exp()];
            let parameters = vec![Parameter::log(1, 1.0, 1.0), Parameter::log(0, time, unit)];
            (parameters, vec![start(sigma), start(sigma.sinh())])
        }
        Family::InverseGaussian => {
            let sigma = sigma.min(2.0);
            let mean = time * (sigma * (0.5 * sigma - z)).exp();
            let parameters = vec![Parameter::log(0, time, unit), Parameter::log(1, time, 1.0)];
            (parameters, vec![vec![mean, mean / (sigma * sigma).exp_m1()]])
        }
        _ => {
            let parameters = vec![
                Parameter::linear(0, time.ln(), sigma),
                Parameter::log(1, sigma, 1.0),
                Parameter::new(2, Link::Sinh, 0.0, 1.0),
            ];
            let weibull = vec![anchor.weibull_scale().ln(), 1.0 / anchor.slope, 1.0];
            (parameters, vec![weibull, vec![time.ln() - sigma * z, sigma, 0.0]])
        }
    }
}

fn growing_hazard(family: Family, anchor: Anchor, last: f64) -> Parts {
    let Anchor { time, cumulative_hazard, slope } = anchor;
    let level = cumulative_hazard / time;
    // The rate that gives `share` of the anchor's cumulative hazard under this growth.
    let rate =
        |share: f64, growth: f64| share * level / rel_num::special::exp_m1_over_x(growth * time);
    let growth = ((slope - 1.0).max(0.0) / time).min(20.0 / (last - time).max(0.0));
    let mut parameters = vec![Parameter::log(0, level, 1.0), Parameter::linear(1, 0.0, 1.0 / last)];
    if family == Family::Gompertz {
        return (parameters, vec![vec![rate(1.0, growth), growth]]);
    }
    parameters.insert(0, Parameter::from_zero(2, level));
    let start =
        |(share, growth): (f64, f64)| vec![(1.0 - share) * level, rate(share, growth), growth];
    let late = (0.02, growth + 5.0 / last);
    (
        parameters,
        [(1.0, growth), (0.5, growth + 1.0 / last), late, (0.5, -3.0 / time)].map(start).into(),
    )
}

fn hjorth(anchor: Anchor) -> Parts {
    let level = anchor.cumulative_hazard / anchor.time;
    let units = [2.0 * level / anchor.time, level, 1.0 / anchor.time];
    let starts =
        [[1.0, 0.1, 0.0], [0.2, 1.0, 0.5], [0.1, 4.0, 10.0], [0.0, 2.0, 3.0], [0.5, 20.0, 200.0]];
    let scaled = |start: [f64; 3]| start.iter().zip(units).map(|(x, unit)| x * unit).collect();
    ((0..3).map(|i| Parameter::from_zero(i, units[i])).collect(), starts.map(scaled).into())
}

/// The shape and scale of one Weibull part, with the scale at `coordinate`.
pub(crate) fn weibull_parameters(coordinate: usize, anchor: Anchor) -> [Parameter; 2] {
    let unit = (1.0 / anchor.slope).min(1.0);
    [
        Parameter::log(coordinate + 1, anchor.slope, -1.0),
        Parameter::log(coordinate, anchor.time, unit),
    ]
}

fn defective(anchor: Anchor, data: &LifeData) -> Parts {
    let alone = Anchor::of_columns(&failure_midpoints(data), &Columns::default());
    let failed = data.failures() as f64 / data.units() as f64;
    let mut parameters = Vec::from(weibull_parameters(0, alone));
    parameters.push(Parameter::new(2, Link::Fraction, 0.0, 1.0));
    let starts = vec![
        vec![alone.slope, alone.weibull_scale(), (1.05 * failed).min(1.0)],
        vec![
            0.5 * (alone.slope + anchor.slope),
            2.0 * alone.weibull_scale(),
            (2.0 * failed).min(0.9),
        ],
        vec![anchor.slope, anchor.weibull_scale(), 1.0],
    ];
    (parameters, starts)
}

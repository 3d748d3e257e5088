//! Likelihood-ratio tests of what a fit of wear assumes.

use std::sync::Arc;

use rel_num::{Error, Result, Warning, format};

use super::population::{CORRELATION, Paces, Population};
use super::{PathShape, WearData, WearModel};
use crate::estimate::DOUBTED;
use crate::likelihood::{Maximum, maximize};
use crate::regression::distinct_rows;
use crate::{HypothesisTest, codes};

/// The change in the power of age to each side, through which a parabola gives the best power.
const BEND: f64 = 0.02;
/// Where the search for a spread between units starts.
const SOME_SPREAD: f64 = 0.5;

/// The tests of what a fit of wear assumes. One that the data do not allow is left out.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct WearChecks {
    /// That the units wear at one rate, against unit effects; only for a model without those.
    pub equal_rates: Option<HypothesisTest>,
    /// That wear is straight in time, against a power of time.
    pub straightness: Option<HypothesisTest>,
    /// That the stresses follow their laws, against a pace for each set of levels.
    pub lack_of_fit: Option<HypothesisTest>,
}

/// The height that a search reaches, whether or not it ends at a regular maximum.
fn height(population: &Population, start: &[f64], fixed: &[usize]) -> f64 {
    maximize(population, start, fixed).map_or_else(|stop| stop.value, |found| found.value())
}

impl WearChecks {
    pub(super) fn new(population: &Population, maximum: &Maximum, data: &WearData) -> Self {
        let is_fixed = |coordinate: &usize| !maximum.free().contains(coordinate);
        let fixed: Vec<usize> = (0..maximum.at().len()).filter(is_fixed).collect();
        Self {
            equal_rates: equal_rates(population, maximum, &fixed),
            straightness: straightness(population, maximum, &fixed, data).ok(),
            lack_of_fit: lack_of_fit(population, maximum, &fixed).ok(),
        }
    }

    pub(super) fn warnings(&self, model: WearModel, shape: PathShape) -> Vec<Warning> {
        let doubt = |test: Option<HypothesisTest>| {
            test.filter(|test| test.p_value < DOUBTED).map(|test| format::rounded(test.p_value, 2))
        };
        let mut warnings = Vec::new();

        if let Some(p) = doubt(self.equal_rates) {
            let text = format!(
                "the units wear at different rates (p = {p}), so the fastest fail far sooner than \
                 this model says"
            );
            let warning = Warning::new(codes::UNITS_DIFFER, text);
            warnings.push(match (model, shape) {
                (WearModel::Destructive, PathShape::Linear) => {
                    warning.suggest("path", "exponential")
                }
                (WearModel::Destructive, _) => warning,
                _ => warning.offer(rel_num::Choice::switch("unit-effects")),
            });
        }

        if let Some(p) = doubt(self.straightness) {
            let text = format!(
                "wear speeds up or slows down in a way that this model does not allow (p = {p}), \
                 so a life beyond the measurements may be far out; try a linear path on a \
                 logarithmic scale"
            );
            let other = if shape == PathShape::Power { "exponential" } else { "power" };
            let warning = Warning::new(codes::WEAR_BENDS, text);
            warnings.push(match model.is_path() {
                true => warning.suggest("path", other),
                false => warning
                    .offer(rel_num::Choice::set("model", WearModel::LinearPath).and("path", other)),
            });
        }

        if let Some(p) = doubt(self.lack_of_fit) {
            let text = format!(
                "the pace of wear does not follow the law of the stresses (p = {p}), so the life in \
                 use may be far out; try another law, or leave out the harshest level"
            );
            warnings.push(Warning::new(codes::LAW_DOES_NOT_FIT, text));
        }
        warnings
    }
}

fn equal_rates(
    population: &Population,
    maximum: &Maximum,
    fixed: &[usize],
) -> Option<HypothesisTest> {
    let spread = population.form.rate_spread();
    if !fixed.contains(&spread) || population.count < 2 {
        return None;
    }

    let mut start = maximum.at().to_vec();
    start[spread] = SOME_SPREAD;
    let fixed: Vec<usize> = fixed.iter().copied().filter(|&other| other != spread).collect();
    Some(HypothesisTest::of_variance(2.0 * (height(population, &start, &fixed) - maximum.value())))
}

fn straightness(
    population: &Population,
    maximum: &Maximum,
    fixed: &[usize],
    data: &WearData,
) -> Result<HypothesisTest> {
    // A correlation at its limit would only slow the searches.
    let mut fixed = fixed.to_vec();
    if population.form.model.is_path() && maximum.is_at_limit(CORRELATION) {
        fixed.push(CORRELATION);
    }

    let gain = |bend: f64| -> Result<f64> {
        let mut form = population.form;
        form.clock.bend = bend;
        let bent =
            Population { form, units: Arc::new(form.summaries(data)?), ..population.clone() };
        Ok(height(&bent, maximum.at(), &fixed) - maximum.value())
    };
    let [left, right] = [gain(-BEND)?, gain(BEND)?];

    // With two ages only, every power fits alike.
    let fall = -(left + right);
    if !(left.abs().max(right.abs()) > 1e-7 && fall.is_finite()) {
        return Err(Error::no_answer("the ages are too few to show a bend"));
    }
    if fall > 0.0 && (right - left).abs() <= 2.0 * fall {
        return Ok(HypothesisTest::chi_square(0.25 * (right - left).powi(2) / fall, 1));
    }

    // The best power lies beyond the parabola's points, so it is followed until it is passed.
    let side = BEND.copysign(right - left);
    let mut points = [[-side, left.min(right)], [0.0, 0.0], [side, left.max(right)]];
    while points[2][1] > points[1][1] {
        let bend = 3.0 * points[2][0];
        if bend.abs() > 0.9 {
            return Ok(HypothesisTest::chi_square(2.0 * points[2][1], 1));
        }
        points = [points[1], points[2], [bend, gain(bend)?]];
    }
    let best = gain(vertex(points))?.max(points[1][1]);
    Ok(HypothesisTest::chi_square(2.0 * best, 1))
}

/// The place of the top of the parabola through three points, of which the middle is highest.
fn vertex([a, b, c]: [[f64; 2]; 3]) -> f64 {
    let [first, second] = [(b[0] - a[0]) * (b[1] - c[1]), (b[0] - c[0]) * (b[1] - a[1])];
    b[0] - 0.5 * ((b[0] - a[0]) * first - (b[0] - c[0]) * second) / (first - second)
}

fn lack_of_fit(
    population: &Population,
    maximum: &Maximum,
    fixed: &[usize],
) -> Result<HypothesisTest> {
    let slopes = population.slopes(maximum.at());
    let (cells, cell_of_unit) = distinct_rows(&population.paces.covariates)?;
    if cells.len() <= 1 + slopes.len() {
        return Err(Error::no_answer("the laws have as many parameters as there are cells"));
    }

    // The search starts from the fitted laws, which become offsets.
    let indicator = |cell: usize| cell_of_unit.iter().map(|&own| f64::from(own == cell)).collect();
    let mut paces: Paces = population.paces.clone();
    paces.offsets =
        (0..population.count).map(|unit| -population.paces.of_unit(slopes, unit)).collect();
    paces.covariates = (1..cells.len()).map(indicator).collect();

    let own = &maximum.at()[..population.form.dimension()];
    let start = [own, &vec![0.0; cells.len() - 1]].concat();
    let apart = height(&Population { paces, ..population.clone() }, &start, fixed);
    Ok(HypothesisTest::chi_square(2.0 * (apart - maximum.value()), cells.len() - 1 - slopes.len()))
}

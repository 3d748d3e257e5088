//! What an accelerated test says of life at any stress.

use std::sync::OnceLock;

use rel_num::{Error, Result, Warning, sort, vector};

use super::terms::Terms;
use crate::data::Columns;
use crate::fit::location_scale::LocationScale;
use crate::likelihood::maximize;
use crate::{
    BoundsMethod, Confidence, Estimate, Family, Fit, HypothesisTest, LifeData, Scale, codes,
};

const MAX_CELLS: usize = 50;
/// The p-value below which shapes are said to differ.
const SIGNIFICANT: f64 = 0.05;

/// The fit of an [`AcceleratedTest`](super::AcceleratedTest) or a
/// [`StepStressTest`](super::StepStressTest).
#[derive(Debug, Clone)]
pub struct AcceleratedFit {
    /// At the centre of the stresses.
    fit: Fit,
    terms: Terms,
    is_stepped: bool,
    /// Kept, since it takes a fit of every cell and the warnings need it too.
    common_shape: OnceLock<HypothesisTest>,
}

impl AcceleratedFit {
    pub(super) fn new(fit: Fit, terms: Terms, is_stepped: bool) -> Self {
        Self { fit, terms, is_stepped, common_shape: OnceLock::new() }
    }

    /// The same fit, giving bounds at this confidence.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Self {
        Self { fit: self.fit.with_confidence(confidence), ..self }
    }

    /// The same fit, giving bounds by this method.
    #[must_use]
    pub fn with_bounds(self, method: BoundsMethod) -> Self {
        Self { fit: self.fit.with_bounds(method), ..self }
    }

    /// The life at these levels of every stress, with bounds that allow for the effects' errors.
    pub fn at(&self, levels: &[(&str, f64)]) -> Result<Fit> {
        let (covariates, offset) = self.terms.at_named(levels)?;
        self.fit.conditional(covariates, offset)
    }

    /// The names of the effects.
    pub fn effect_names(&self) -> Vec<String> {
        self.terms.terms.iter().map(|(term, _)| term.name()).collect()
    }

    /// The columns that hold the stresses.
    pub fn columns(&self) -> Vec<&str> {
        self.terms.columns()
    }

    /// An effect, as its [`StressLaw`](rel_dist::StressLaw) defines it.
    pub fn effect(&self, name: &str) -> Result<Estimate> {
        let (coordinate, unit) = self.terms.find(name)?;
        Ok(self.fit.bounder().coordinate(coordinate, Scale::Linear)?.affine(0.0, unit))
    }

    /// How many times faster a unit ages at `levels` than at `use_levels`.
    pub fn factor(&self, use_levels: &[(&str, f64)], levels: &[(&str, f64)]) -> Result<Estimate> {
        let ((mut span, in_use), (covariates, offset)) =
            (self.terms.at_named(use_levels)?, self.terms.at_named(levels)?);
        vector::add_scaled(&covariates, -1.0, &mut span);
        if span.iter().all(|&x| x == 0.0) {
            return Ok(Estimate::exact((self.terms.unit * (in_use - offset)).exp()));
        }
        self.fit.bounder().quantity(
            |at| self.terms.unit * (in_use - offset + vector::dot(&span, &at[2..])),
            Scale::Log,
        )
    }

    /// The greatest log-likelihood.
    pub fn log_likelihood(&self) -> f64 {
        self.fit.log_likelihood()
    }

    /// Akaike's criterion.
    pub fn aic(&self) -> f64 {
        self.fit.aic()
    }

    /// The test's cells: each distinct set of levels, in the order of [`columns`](Self::columns),
    /// with the units that had it. There may be up to 50, and a step-stress test has none.
    pub fn cells(&self) -> Result<Vec<(Vec<f64>, LifeData)>> {
        if self.is_stepped {
            return Err(Error::no_answer(
                "in a step-stress test every unit meets the same stresses",
            ));
        }
        let (data, indices) = (self.fit.data(), self.indices()?);
        let mut cells: Vec<Vec<f64>> = Vec::new();
        let is_at = |row: &crate::data::Row<'_>, levels: &[f64]| {
            indices.iter().zip(levels).all(|(&i, &level)| row.covariate(i) == level)
        };
        for row in data.each_row() {
            if !cells.iter().any(|levels| is_at(&row, levels)) {
                cells.push(indices.iter().map(|&i| row.covariate(i)).collect());
            }
            if cells.len() > MAX_CELLS {
                return Err(Error::limit(format_args!(
                    "the stresses take more than {MAX_CELLS} sets of levels"
                )));
            }
        }
        sort::by(&mut cells, |a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let with_units = |levels: Vec<f64>| {
            let units = data.map_rows(|row| is_at(&row, &levels).then_some(row.observation))?;
            Ok((levels, units))
        };
        cells.into_iter().map(with_units).collect()
    }

    /// A likelihood-ratio test that the cells share one shape, each having a scale of its own. A
    /// small p-value suggests that stress changes the way in which units fail.
    ///
    /// Cells too scant for a fit of their own say nothing of this, and do not count.
    pub fn common_shape_test(&self) -> Result<HypothesisTest> {
        if let Some(&test) = self.common_shape.get() {
            return Ok(test);
        }

        let test = self.compare_shapes()?;
        Ok(*self.common_shape.get_or_init(|| test))
    }

    /// What a user of this fit should know at any stress, such as that it fails the
    /// [test of one shape](Self::common_shape_test) at 5%.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = self.fit.likelihood_warnings();
        if self.common_shape_test().is_ok_and(|test| test.p_value < SIGNIFICANT) {
            warnings.push(Warning::new(
                codes::SHAPES_DIFFER,
                "the shape differs between stresses, so a higher stress may bring another kind of \
                 failure",
            ));
        }
        warnings
    }

    fn compare_shapes(&self) -> Result<HypothesisTest> {
        let family = self.fit.family().filter(|&family| family != Family::Exponential);
        let (family, standard) = family
            .and_then(|family| Some((family, family.standard()?)))
            .ok_or_else(|| Error::no_answer("the exponential has no shape to compare"))?;
        let cells = self.cells()?.into_iter();
        let apart: Vec<(Vec<f64>, Fit)> =
            cells.filter_map(|(levels, units)| Some((levels, family.fit(&units).ok()?))).collect();
        if apart.len() < 2 {
            return Err(Error::no_answer(
                "fewer than two sets of levels have enough failures for a shape of their own",
            ));
        }
        let (indices, frame) = (self.indices()?, self.fit.frame());
        let cell_of = |level: &dyn Fn(usize) -> f64| {
            apart.iter().position(|(levels, _)| {
                indices.iter().zip(levels).all(|(&i, &own)| level(i) == own)
            })
        };
        let data = self
            .fit
            .data()
            .map_rows(|row| cell_of(&|i| row.covariate(i)).map(|_| row.observation))?;
        let indicators = |columns: &Columns| {
            let cells: Vec<_> =
                (0..columns.len()).map(|row| cell_of(&|i| columns.covariates[i][row])).collect();
            let indicator = |cell| cells.iter().map(|&own| f64::from(own == Some(cell))).collect();
            ((1..apart.len()).map(indicator).collect(), Vec::new())
        };
        let location =
            |fit: &Fit| (fit.frame().score(fit.maximum().at()[0]) - frame.score(0.0)) / frame.unit;
        let first = location(&apart[0].1);
        let others = apart[1..].iter().map(|(_, fit)| location(fit) - first);
        let start: Vec<f64> =
            [first, self.fit.maximum().at()[1]].into_iter().chain(others).collect();
        let together =
            maximize(&LocationScale::new(standard, &frame, &data, Some(&indicators)), &start, &[])?;
        let gain =
            apart.iter().map(|(_, fit)| fit.log_likelihood()).sum::<f64>() - together.value();
        Ok(HypothesisTest::chi_square(2.0 * gain, apart.len() - 1))
    }

    fn indices(&self) -> Result<Vec<usize>> {
        self.columns().into_iter().map(|column| self.fit.data().covariate_index(column)).collect()
    }
}

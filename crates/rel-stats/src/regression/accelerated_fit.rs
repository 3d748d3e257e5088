//! What an accelerated test says of life at any stress.

use std::sync::OnceLock;

use rel_num::{Error, Result, sort, vector};

use super::AcceleratedTest;
use super::design::distinct_rows;
use super::terms::Terms;
use crate::{BoundsMethod, Confidence, Estimate, Factor, Fit, HypothesisTest, LifeData, Scale};

/// The fit of an [`AcceleratedTest`](super::AcceleratedTest) or a
/// [`StepStressTest`](super::StepStressTest).
#[derive(Debug, Clone)]
pub struct AcceleratedFit {
    /// At the centre of the stresses.
    pub(super) fit: Fit,
    /// With its factors and products as terms.
    pub(super) test: AcceleratedTest,
    pub(super) terms: Terms,
    is_stepped: bool,
    /// Kept, since they take further fits and the warnings need them too.
    pub(super) common_shape: OnceLock<Result<HypothesisTest>>,
    pub(super) lack_of_fit: OnceLock<Result<HypothesisTest>>,
}

impl AcceleratedFit {
    pub(super) fn new(fit: Fit, test: AcceleratedTest, terms: Terms, is_stepped: bool) -> Self {
        Self {
            fit,
            test,
            terms,
            is_stepped,
            common_shape: OnceLock::new(),
            lack_of_fit: OnceLock::new(),
        }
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
        let of_spread = self.terms.of_spread.iter().map(|&term| covariates[term]).collect();
        self.fit.conditional(covariates, offset, of_spread)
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

    /// The factor in a column, if that holds words.
    pub fn factor_of(&self, column: &str) -> Option<&Factor> {
        self.terms.factors.iter().find(|factor| factor.column() == column)
    }

    /// For each term on which the shape depends, its name and the change in the logarithm of the
    /// shape, or of sigma, for a unit more of what its effect on life multiplies.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn shape_effects(&self) -> Result<Vec<(String, Estimate)>> {
        let sign = if self.test.family.spread_name() == "shape" { -1.0 } else { 1.0 };
        let first = 2 + self.terms.terms.len();

        let mut effects = Vec::new();
        for (index, &term) in self.terms.of_spread.iter().enumerate() {
            let (term, units) = &self.terms.terms[term];
            let slope = self.fit.bounder().coordinate(first + index, Scale::Linear)?;
            effects.push((term.name(), slope.affine(0.0, sign / units.spread)));
        }
        Ok(effects)
    }

    /// How many times faster a unit ages at `levels` than at `use_levels`. Where the shape depends
    /// on stress, it is the ratio of the scales.
    pub fn factor(&self, use_levels: &[(&str, f64)], levels: &[(&str, f64)]) -> Result<Estimate> {
        let ((mut span, in_use), (covariates, offset)) =
            (self.terms.at_named(use_levels)?, self.terms.at_named(levels)?);
        vector::add_scaled(&covariates, -1.0, &mut span);
        if span.iter().all(|&x| x == 0.0) {
            return Ok(Estimate::exact((self.terms.unit * (in_use - offset)).exp()));
        }
        self.fit.bounder().quantity(
            |at| self.terms.unit * (in_use - offset + vector::dot(&span, &at[2..2 + span.len()])),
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
        self.require_cells()?;
        let (levels, cell_of_row) = distinct_rows(&self.levels_of_rows()?)?;

        let mut cells = Vec::new();
        for (cell, levels) in levels.into_iter().enumerate() {
            cells.push((levels, self.units_of(&cell_of_row, cell)?));
        }
        sort::by(&mut cells, |a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        Ok(cells)
    }

    pub(super) fn require_cells(&self) -> Result<()> {
        if self.is_stepped {
            let cause = "in a step-stress test every unit meets the same stresses";
            return Err(Error::no_answer(cause));
        }
        Ok(())
    }

    pub(super) fn levels_of_rows(&self) -> Result<Vec<Vec<f64>>> {
        self.columns().into_iter().map(|column| self.fit.data().covariate(column)).collect()
    }

    pub(super) fn units_of(&self, cell_of_row: &[usize], cell: usize) -> Result<LifeData> {
        let mut cells = cell_of_row.iter();
        self.fit.data().map_rows(|row| (cells.next() == Some(&cell)).then_some(row.observation))
    }
}

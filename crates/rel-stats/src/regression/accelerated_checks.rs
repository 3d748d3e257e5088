//! Tests of what an accelerated fit assumes.

use rel_num::{Error, Result, Warning, format};

use super::AcceleratedFit;
use super::design::{Design, distinct_rows};
use crate::estimate::DOUBTED;
use crate::likelihood::maximize;
use crate::{Family, HypothesisTest, LifeData, Observation, codes};

/// The p-value below which shapes are said to differ.
const SIGNIFICANT: f64 = 0.05;

impl AcceleratedFit {
    /// A likelihood-ratio test that the cells share one shape, each having a scale of its own. A
    /// small p-value suggests that stress changes the way in which units fail. Where the shape was
    /// let depend on stress, it tests that dependence instead.
    ///
    /// # Errors
    ///
    /// If too few cells have a fit of their own; the others say nothing of this, and do not count.
    pub fn common_shape_test(&self) -> Result<HypothesisTest> {
        self.common_shape.get_or_init(|| self.compare_shapes()).clone()
    }

    /// A likelihood-ratio test of the law against a scale of its own for each cell. Where the
    /// levels are too many to form cells, it is against the law with the square of each stress.
    ///
    /// # Errors
    ///
    /// If the law has as many parameters as there are cells, or the test was stepped.
    pub fn lack_of_fit_test(&self) -> Result<HypothesisTest> {
        self.lack_of_fit.get_or_init(|| self.compare_scales()).clone()
    }

    /// What a user of this fit should know at any stress, such as that it fails the
    /// [test of one shape](Self::common_shape_test) at 5%, or that of
    /// [its law](Self::lack_of_fit_test) at 1%.
    pub fn coded_warnings(&self) -> Vec<Warning> {
        let mut warnings = self.fit.likelihood_warnings();
        let columns = self.columns();
        let numeric = columns.iter().find(|column| self.factor_of(column).is_none());

        if self.common_shape_test().is_ok_and(|test| test.p_value < SIGNIFICANT) {
            let warning = Warning::new(
                codes::SHAPES_DIFFER,
                "the shape differs between stresses, so a higher stress may bring another kind of \
                 failure",
            );
            let is_modelled = !self.terms.of_spread.is_empty();
            warnings.push(if is_modelled {
                warning
            } else {
                warning.suggest("shape-stress", columns[0])
            });
        }

        if let Some(test) = self.lack_of_fit_test().ok().filter(|test| test.p_value < DOUBTED) {
            let text = format!(
                "life does not follow the law of the stresses (p = {}), so the life in use may be \
                 far out; leave out the harshest level, where units may fail in another way, or \
                 add a squared term or an interaction",
                format::rounded(test.p_value, 2)
            );
            let mut warning = Warning::new(codes::LAW_DOES_NOT_FIT, text);
            if let Some(column) = numeric.filter(|column| self.can_square(column)) {
                warning = warning.suggest("square", column);
            }
            warnings.push(warning);
        }
        warnings
    }

    /// Each row with its ages divided by its fitted scale, and raised to its fitted shape. If the
    /// model is right, they are a sample of the family at a scale and a shape of 1.
    ///
    /// # Errors
    ///
    /// If the test was stepped.
    pub fn residuals(&self) -> Result<LifeData> {
        let design = self.design()?;
        let at = self.fit.maximum().at();
        let (slopes, of_spread) = at[2..].split_at(design.location.len());
        let frame = self.fit.frame();

        let standardized = |(index, row): (usize, Observation)| {
            let term = |(column, slope): (&Vec<f64>, &f64)| column[index] * slope;
            let shift: f64 = design.location.iter().zip(slopes).map(term).sum();
            let location = at[0] + design.offsets[index] + shift;
            let spread = (at[1] + design.spread.iter().zip(of_spread).map(term).sum::<f64>()).exp();
            let age = |time: f64| ((frame.position(time) - location) / spread).exp();

            Observation::interval(age(row.lower()), age(row.upper()))
                .with_entry(age(row.entry()))
                .with_right_truncation(age(row.right_truncation()))
                .with_count(row.count())
        };
        LifeData::new(self.fit.data().observations().enumerate().map(standardized))
    }

    fn design(&self) -> Result<Design> {
        self.require_cells()?;
        Ok(self.terms.design(self.test.evaluate(self.fit.data())?))
    }

    /// Whether a stress has a law, three levels, and no square yet.
    fn can_square(&self, column: &str) -> bool {
        let levels = self.fit.data().covariate(column).map(|levels| distinct_rows(&[levels]));
        levels.is_ok_and(|levels| levels.map_or(true, |(distinct, _)| distinct.len() > 2))
            && self.test.has_law(column)
            && !self.effect_names().contains(&format!("{column}^2"))
    }

    /// The greatest log-likelihood of the cells that are `kept`, with a scale for each.
    fn with_own_scales(
        &self,
        cell_of_row: &[usize],
        kept: &[usize],
        is_shape_free: bool,
    ) -> Result<f64> {
        let fitted = self.design()?;
        let maximum = self.fit.maximum();
        let (slopes, of_spread) = maximum.at()[2..].split_at(fitted.location.len());

        // The search starts from the fitted law, which becomes an offset.
        let mut offsets = fitted.offsets;
        for (column, &slope) in fitted.location.iter().zip(slopes) {
            rel_num::vector::add_scaled(column, slope, &mut offsets);
        }
        let indicator =
            |&cell: &usize| cell_of_row.iter().map(|&own| f64::from(own == cell)).collect();
        let location = kept[1..].iter().map(indicator).collect();
        let (design, data) = Design { location, offsets, spread: fitted.spread }
            .of_rows(self.fit.data(), &|row| kept.contains(&cell_of_row[row]))?;

        let model = design.likelihood(self.test.standard()?, &self.fit.frame(), &data)?;
        let start = [&maximum.at()[..2], &vec![0.0; kept.len() - 1], of_spread].concat();
        let fixed: &[usize] = if is_shape_free { &[] } else { &[1] };
        let found = maximize(&*model, &start, fixed).map_err(|_| {
            Error::no_answer("the cells have too few failures for a scale of their own each")
        })?;
        Ok(found.value())
    }

    fn compare_scales(&self) -> Result<HypothesisTest> {
        self.require_cells()?;
        let Ok((levels, cell_of_row)) = distinct_rows(&self.levels_of_rows()?) else {
            return self.compare_squares();
        };

        let is_slope =
            |&&coordinate: &&usize| (2..2 + self.terms.terms.len()).contains(&coordinate);
        let parameters = 1 + self.fit.maximum().free().iter().filter(is_slope).count();
        if levels.len() <= parameters {
            return Err(Error::no_answer("the law has as many parameters as there are cells"));
        }

        // A cell in which nothing failed, or nothing was seen alive, is at best certain.
        let mut has_failure = vec![false; levels.len()];
        let mut has_survival = vec![false; levels.len()];
        for (row, &cell) in self.fit.data().observations().zip(&cell_of_row) {
            has_failure[cell] |= row.failed();
            has_survival[cell] |= row.lower() > row.entry();
        }
        let is_open = |&cell: &usize| has_failure[cell] && has_survival[cell];
        let kept: Vec<usize> = (0..levels.len()).filter(is_open).collect();

        let is_shape_free = self.fit.maximum().free().contains(&1);
        let apart = match kept.len() {
            0 => 0.0,
            _ => self.with_own_scales(&cell_of_row, &kept, is_shape_free)?,
        };
        let statistic = 2.0 * (apart - self.log_likelihood());
        Ok(HypothesisTest::chi_square(statistic, levels.len() - parameters))
    }

    fn compare_squares(&self) -> Result<HypothesisTest> {
        let mut columns = self.columns();
        columns.retain(|column| self.can_square(column));
        if columns.is_empty() {
            return Err(Error::no_answer("the law has every square already"));
        }

        let bent = columns.iter().fold(self.test.clone(), |test, column| test.square(column));
        let gain = bent.fit(self.fit.data())?.log_likelihood() - self.log_likelihood();
        Ok(HypothesisTest::chi_square(2.0 * gain, columns.len()))
    }

    fn compare_shapes(&self) -> Result<HypothesisTest> {
        let family = self.test.family;
        if family == Family::Exponential {
            return Err(Error::no_answer("the exponential has no shape to compare"));
        }
        self.require_cells()?;

        let (levels, cell_of_row) = distinct_rows(&self.levels_of_rows()?)?;
        let mut kept = Vec::new();
        let mut apart = 0.0;
        for cell in 0..levels.len() {
            if let Ok(fit) = family.fit(&self.units_of(&cell_of_row, cell)?) {
                kept.push(cell);
                apart += fit.log_likelihood();
            }
        }

        let parameters = 1 + self.terms.of_spread.len();
        if kept.len() <= parameters {
            return Err(Error::no_answer(
                "too few sets of levels have enough failures for a shape of their own",
            ));
        }
        let together = self.with_own_scales(&cell_of_row, &kept, true)?;
        Ok(HypothesisTest::chi_square(2.0 * (apart - together), kept.len() - parameters))
    }
}

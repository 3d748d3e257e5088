//! Columns of words as covariates.

use rel_num::{Error, Result, sort};

use super::LifeData;

/// More levels than this are names of units, and no factor.
const MAX_LEVELS: usize = 100;

/// A column of words whose levels each have an effect of their own, measured from the first.
///
/// Wherever a fit takes or gives a number for such a column, it is the level's
/// [`code`](Self::code).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Factor {
    column: String,
    levels: Vec<String>,
}

impl Factor {
    /// The name of the column.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// The levels: in order of value if all are numbers, and else of the alphabet.
    pub fn levels(&self) -> &[String] {
        &self.levels
    }

    /// The place of a level among the [`levels`](Self::levels), from 0.
    ///
    /// # Errors
    ///
    /// If no level is spelled so, in any case.
    pub fn code(&self, level: &str) -> Result<f64> {
        let exact = self.levels.iter().position(|known| known == level);
        let is_alike = |known: &String| {
            known.to_lowercase() == level.to_lowercase()
                || known.parse::<f64>().is_ok_and(|number| level.parse() == Ok(number))
        };

        match exact.or_else(|| self.levels.iter().position(is_alike)) {
            Some(code) => Ok(code as f64),
            None => Err(Error::invalid(format_args!("{} has no level {level:?}", self.column))
                .with_remedy(format_args!("choose from {}", self.levels.join(", ")))),
        }
    }

    /// The level that has this code.
    pub fn level(&self, code: f64) -> Option<&str> {
        let is_code = code >= 0.0 && code.fract() == 0.0;
        self.levels.get(code as usize).filter(|_| is_code).map(String::as_str)
    }

    /// The code of each level but the first, with the name of its effect.
    pub(crate) fn contrasts(&self) -> impl Iterator<Item = (f64, String)> {
        let named = |(code, level)| (code as f64, format!("{}={level}", self.column));
        self.levels.iter().enumerate().skip(1).map(named)
    }

    pub(crate) fn require_code(&self, code: f64) -> Result<f64> {
        match self.level(code) {
            Some(_) => Ok(code),
            None => Err(Error::parameter(&self.column, code, "the code of one of its levels")),
        }
    }
}

impl LifeData {
    /// The factor in a label column, and the data with its codes as a covariate of the same name.
    pub(crate) fn with_factor(&self, column: &str) -> Result<(Factor, Self)> {
        let label = self.label_index(column)?;
        let names = self.levels(column)?;
        let mut is_used = vec![false; names.len()];
        self.each_row().for_each(|row| is_used[row.level(label)] = true);
        let mut order: Vec<usize> = (0..names.len()).filter(|&level| is_used[level]).collect();

        if order.len() > MAX_LEVELS {
            return Err(Error::limit(format_args!("{column} has more than {MAX_LEVELS} levels"))
                .with_remedy("join the rare ones, or leave the column out"));
        }
        if order.len() < 2 {
            return Err(Error::no_answer(format_args!(
                "{column} has only one level, so its effect cannot be estimated"
            ))
            .with_remedy("leave it out"));
        }

        let number = |level: usize| names[level].parse::<f64>().ok();
        if order.iter().all(|&level| number(level).is_some()) {
            sort::by_number(&mut order, |&level| number(level).unwrap_or_default());
        } else {
            sort::by_key(&mut order, |&level| (names[level].to_lowercase(), &names[level]));
        }

        let mut codes = vec![0.0; names.len()];
        for (code, &level) in order.iter().enumerate() {
            codes[level] = code as f64;
        }
        let levels = order.iter().map(|&level| names[level].clone()).collect();
        let values: Vec<f64> = self.each_row().map(|row| codes[row.level(label)]).collect();
        let factor = Factor { column: column.to_owned(), levels };
        Ok((factor, self.clone().with_covariate(column, &values)))
    }

    /// With one more covariate, whose values are in the order of the observations.
    pub(crate) fn with_covariate(mut self, name: &str, mut values: &[f64]) -> Self {
        let storage = std::sync::Arc::make_mut(&mut self.storage);
        storage.covariate_names.push(name.to_owned());
        for kind in super::KINDS {
            let columns = &mut storage.kinds[super::slot(kind)];
            let (own, rest) = values.split_at(columns.len());
            columns.covariates.push(own.to_vec());
            values = rest;
        }
        self
    }
}

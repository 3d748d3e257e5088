//! The covariates of every row, and the likelihood that they give.

use std::sync::Arc;

use rel_num::{Error, Result, vector};

use crate::LifeData;
use crate::data::{Columns, KINDS};
use crate::fit::Model;
use crate::fit::form::Frame;
use crate::fit::location_scale::{LocationScale, Standard};
use crate::likelihood::{Derivatives, Likelihood};

/// The most sets of levels that are told apart.
pub(super) const MAX_CELLS: usize = 50;

/// Columns in the units of the frame, each in the order of the observations.
///
/// The coordinates are the location, the logarithm of the spread, a slope of the location for each
/// of `location`, and then a slope of that logarithm for each of `spread`.
#[derive(Debug, Clone, Default)]
pub(super) struct Design {
    pub location: Vec<Vec<f64>>,
    /// Empty if all are 0.
    pub offsets: Vec<f64>,
    pub spread: Vec<Vec<f64>>,
}

/// The distinct rows of some columns, and for each row the index of its own.
pub(crate) fn distinct_rows(columns: &[Vec<f64>]) -> Result<(Vec<Vec<f64>>, Vec<usize>)> {
    let mut distinct: Vec<Vec<f64>> = Vec::new();
    let mut indices = Vec::new();
    for row in 0..columns.first().map_or(0, Vec::len) {
        let is_own = |levels: &Vec<f64>| columns.iter().zip(levels).all(|(all, &x)| all[row] == x);
        let index = distinct.iter().position(is_own).unwrap_or(distinct.len());
        if index == MAX_CELLS {
            let cause = format!("the stresses take more than {MAX_CELLS} sets of levels");
            return Err(Error::limit(cause));
        }
        if index == distinct.len() {
            distinct.push(columns.iter().map(|column| column[row]).collect());
        }
        indices.push(index);
    }
    Ok((distinct, indices))
}

impl Design {
    /// The design and the data of the rows that `is_kept` takes.
    pub(super) fn of_rows(
        &self,
        data: &LifeData,
        is_kept: &dyn Fn(usize) -> bool,
    ) -> Result<(Self, LifeData)> {
        let kept = |column: &Vec<f64>| -> Vec<f64> {
            (0..column.len()).filter(|&row| is_kept(row)).map(|row| column[row]).collect()
        };
        let design = Self {
            location: self.location.iter().map(kept).collect(),
            offsets: kept(&self.offsets),
            spread: self.spread.iter().map(kept).collect(),
        };

        let rows = data.each_row().enumerate().filter(|&(index, _)| is_kept(index));
        Ok((design, data.rebuilt(rows.map(|(_, row)| (row, row.observation)))?))
    }

    pub(super) fn likelihood(
        &self,
        standard: Standard,
        frame: &Frame,
        data: &LifeData,
    ) -> Result<Model> {
        if self.spread.is_empty() {
            return Ok(Arc::new(self.of_one_spread(standard, frame, data)));
        }

        let (levels, indices) = distinct_rows(&self.spread)?;
        let mut parts = Vec::new();
        for (index, covariates) in levels.into_iter().enumerate() {
            let (design, data) = self.of_rows(data, &|row| indices[row] == index)?;
            parts.push((covariates, design.of_one_spread(standard, frame, &data)));
        }
        Ok(Arc::new(VaryingSpread { parts }))
    }

    fn of_one_spread(&self, standard: Standard, frame: &Frame, data: &LifeData) -> LocationScale {
        let of_kind = |columns: &Columns| {
            let kinds = KINDS.iter().map(|&kind| data.columns(kind));
            let before = kinds.take_while(|other| !std::ptr::eq(*other, columns));
            let first: usize = before.map(Columns::len).sum();
            let own =
                |all: &Vec<f64>| all.get(first..first + columns.len()).unwrap_or_default().to_vec();
            (self.location.iter().map(own).collect(), own(&self.offsets))
        };
        LocationScale::new(standard, frame, data, Some(&of_kind))
    }
}

/// Groups of rows, each with the covariates of its spread.
struct VaryingSpread {
    parts: Vec<(Vec<f64>, LocationScale)>,
}

impl Likelihood for VaryingSpread {
    fn value(&self, at: &[f64]) -> f64 {
        self.derivatives(at).value
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        let mut total = Derivatives::zeros(at.len());
        for (covariates, model) in &self.parts {
            let (shared, slopes) = at.split_at(at.len() - covariates.len());
            let mut own = shared.to_vec();
            own[1] += vector::dot(covariates, slopes);
            let part = model.derivatives(&own);

            // Each coordinate moves one of the group's own, by some factor.
            let moves = |i: usize| match i.checked_sub(shared.len()) {
                Some(slope) => (1, covariates[slope]),
                None => (i, 1.0),
            };
            total.value += part.value;
            for i in 0..at.len() {
                let (first, factor) = moves(i);
                total.gradient[i] += factor * part.gradient[first];
                for j in 0..=i {
                    let (second, other) = moves(j);
                    total.hessian.add(i, j, factor * other * part.hessian.get(first, second));
                }
            }
        }
        total
    }
}

//! Distribution functions on a square grid over `[0, t] × [0, u]`, and their convolutions by the
//! trapezoid rule.

use rel_num::{Result, parallel, vector, work};

/// Values at the corners of the cells, which are 0 along both axes.
#[derive(Debug, Clone)]
pub(super) struct Grid {
    rows: Vec<Vec<f64>>,
}

impl Grid {
    /// From the probability of each cell.
    pub(super) fn of_cells(cells: usize, probability: impl Fn(usize, usize) -> f64 + Sync) -> Self {
        let masses: Vec<Vec<f64>> =
            parallel::map(cells, |i| (0..cells).map(|j| probability(i, j)).collect());
        let mut rows = vec![vec![0.0; cells + 1]];
        for masses in masses {
            let (mut row, mut sum) = (rows[rows.len() - 1].clone(), 0.0);
            for (value, mass) in row[1..].iter_mut().zip(masses) {
                sum += mass;
                *value += sum;
            }
            rows.push(row);
        }
        Self { rows }
    }

    pub(super) fn cells(&self) -> usize {
        self.rows.len() - 1
    }

    /// The value at `(t, u)`.
    pub(super) fn corner(&self) -> f64 {
        self.rows[self.cells()][self.cells()]
    }

    /// The mass of the two by two cells at that corner.
    pub(super) fn last_four(&self) -> f64 {
        let last = self.cells() - 1;
        (last - 1..=last).map(|i| self.mass(i, last - 1) + self.mass(i, last)).sum()
    }

    fn mass(&self, i: usize, j: usize) -> f64 {
        let rise = |row: &[f64]| row[j + 1] - row[j];
        if i < self.cells() && j < self.cells() {
            rise(&self.rows[i + 1]) - rise(&self.rows[i])
        } else {
            0.0
        }
    }

    /// The sum over the cells of their mass times a weight.
    pub(super) fn integral(&self, weight: impl Fn(usize, usize) -> f64 + Sync) -> f64 {
        let row = |i| (0..self.cells()).map(|j| self.mass(i, j) * weight(i, j)).sum::<f64>();
        vector::sum(&parallel::map(self.cells(), row))
    }

    /// Each corner's quarter of the cells around it. Rows are reversed, ready for a dot product.
    fn weights(&self) -> Vec<Vec<f64>> {
        let around = |k: usize| k.saturating_sub(1)..=k;
        let weight = |i, j| {
            0.25 * around(i).flat_map(|a| around(j).map(move |b| self.mass(a, b))).sum::<f64>()
        };
        (0..=self.cells())
            .map(|i| (0..=self.cells()).rev().map(|j| weight(i, j)).collect())
            .collect()
    }

    /// The convolution at the corner `(i, j)`, of rows that may not yet be complete.
    fn at(weights: &[Vec<f64>], rows: &[Vec<f64>], i: usize, j: usize) -> f64 {
        let skipped = weights.len() - 1 - j;
        (1..=i).map(|row| vector::dot(&rows[row], &weights[i - row][skipped..])).sum()
    }

    /// The distribution of the sum of this and `other`.
    pub(super) fn convolved(&self, other: &Self) -> Result<Self> {
        let weights = other.weights();
        let row = |i| (0..=self.cells()).map(|j| Self::at(&weights, &self.rows, i, j)).collect();
        Ok(Self { rows: parallel::map_stage("convolving", self.cells() + 1, row)? })
    }

    /// Solves `M = F + M * F` for the renewal function of this distribution.
    pub(super) fn renewals(&self) -> Result<Self> {
        let (weights, cells) = (self.weights(), self.cells());
        let mut rows = vec![vec![0.0; cells + 1]; cells + 1];
        for i in 1..=cells {
            work::checkpoint()?;
            for j in 1..=cells {
                rows[i][j] =
                    (self.rows[i][j] + Self::at(&weights, &rows, i, j)) / (1.0 - weights[0][cells]);
            }
        }
        Ok(Self { rows })
    }
}

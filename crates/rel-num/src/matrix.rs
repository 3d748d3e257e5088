//! Small matrices: Hessians, covariances and linear systems.

use nalgebra::{DMatrix, DVector};

use crate::sort;

/// Solves `A x = b` with `A` given by `entry(row, column)`; `None` if it is singular.
pub fn solve_linear(entry: impl Fn(usize, usize) -> f64, b: &[f64]) -> Option<Vec<f64>> {
    solve_dense(DMatrix::from_fn(b.len(), b.len(), entry), b)
}

fn solve_dense(matrix: DMatrix<f64>, b: &[f64]) -> Option<Vec<f64>> {
    let solution: Vec<f64> =
        (!b.is_empty()).then(|| matrix.lu().solve(&DVector::from_column_slice(b)))??.data.into();
    solution.iter().all(|x| x.is_finite()).then_some(solution)
}

/// A symmetric matrix. Entries outside it read as NaN and are not written.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct SymmetricMatrix {
    order: usize,
    /// The lower triangle, row by row.
    entries: Vec<f64>,
}

fn position(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    (row.saturating_mul(row.saturating_add(1)) / 2).saturating_add(column)
}

impl SymmetricMatrix {
    /// All zeros.
    pub fn zeros(order: usize) -> Self {
        Self { order, entries: vec![0.0; position(order, 0)] }
    }

    /// From `entry(i, j)`, which is called for `j <= i`.
    pub fn from_fn(order: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut entries = Vec::with_capacity(position(order, 0));
        for i in 0..order {
            entries.extend((0..=i).map(|j| entry(i, j)));
        }
        Self { order, entries }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The entry in row `i` and column `j`.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> f64 {
        self.entries.get(position(i, j)).copied().unwrap_or(f64::NAN)
    }

    /// Adds to the entry in row `i` and column `j`, which is also its mirror image.
    #[inline]
    pub fn add(&mut self, i: usize, j: usize, amount: f64) {
        if let Some(entry) = self.entries.get_mut(position(i, j)) {
            *entry += amount;
        }
    }

    /// Adds `factor` times a matrix of the same order.
    pub fn add_scaled(&mut self, other: &Self, factor: f64) {
        self.entries.iter_mut().zip(&other.entries).for_each(|(a, b)| *a += factor * b);
    }

    /// Whether every entry is finite.
    pub fn is_finite(&self) -> bool {
        self.entries.iter().all(|entry| entry.is_finite())
    }

    /// The rows.
    pub fn to_rows(&self) -> Vec<Vec<f64>> {
        (0..self.order).map(|i| (0..self.order).map(|j| self.get(i, j)).collect()).collect()
    }

    /// The product with a vector.
    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        (0..self.order)
            .map(|i| x.iter().enumerate().map(|(j, x)| self.get(i, j) * x).sum())
            .collect()
    }

    /// `x' A y`.
    pub fn form(&self, x: &[f64], y: &[f64]) -> f64 {
        let row = |i| y.iter().enumerate().map(|(j, y)| self.get(i, j) * y).sum::<f64>();
        x.iter().enumerate().map(|(i, x)| x * row(i)).sum()
    }

    fn dense(&self) -> Option<DMatrix<f64>> {
        self.is_finite().then(|| DMatrix::from_fn(self.order, self.order, |i, j| self.get(i, j)))
    }

    /// Solves `A x = b` by Cholesky's method, if the matrix is positive definite.
    pub fn solve(&self, b: &[f64]) -> Option<Vec<f64>> {
        let factor = self.dense().filter(|_| b.len() == self.order)?.cholesky()?;
        Some(factor.solve(&DVector::from_column_slice(b)).data.into())
    }

    /// The inverse, if the matrix is positive definite.
    pub fn inverse(&self) -> Option<Self> {
        let inverse = self.dense()?.cholesky()?.inverse();
        Some(Self::from_fn(self.order, |i, j| inverse[(i, j)]))
    }

    /// The eigenvalues, rising, each with its unit vector.
    pub fn eigen(&self) -> Option<Vec<(f64, Vec<f64>)>> {
        if self.order == 0 {
            return Some(Vec::new());
        }
        let eigen = self.dense()?.try_symmetric_eigen(f64::EPSILON, 1000 * self.order)?;
        let vectors =
            eigen.eigenvectors.column_iter().map(|column| column.iter().copied().collect());
        let mut pairs: Vec<(f64, Vec<f64>)> =
            eigen.eigenvalues.iter().copied().zip(vectors).collect();
        sort::by_number(&mut pairs, |item| item.0);
        Some(pairs)
    }
}

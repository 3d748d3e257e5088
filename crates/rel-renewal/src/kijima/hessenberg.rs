//! Linear systems with few diagonals below the main one.

use rel_num::vector;

/// The factors of a matrix, by elimination with partial pivoting in `O(n² band)`.
pub(super) struct Factors {
    /// Each column of the upper factor above the diagonal, over its entry on the diagonal.
    columns: Vec<Vec<f64>>,
    reciprocals: Vec<f64>,
    pivots: Vec<usize>,
    /// The multipliers of each column.
    multipliers: Vec<Vec<f64>>,
}

impl Factors {
    pub(super) fn new(mut rows: Vec<Vec<f64>>, band: usize) -> Self {
        let order = rows.len();
        let (mut pivots, mut multipliers) = (Vec::new(), Vec::new());
        for column in 0..order {
            let end = (column + band + 1).min(order);
            let by_size =
                |&a: &usize, &b: &usize| rows[a][column].abs().total_cmp(&rows[b][column].abs());
            let pivot = (column..end).max_by(by_size).unwrap_or(column);
            rows.swap(column, pivot);
            let (done, rest) = rows[..end].split_at_mut(column + 1);
            let top = &done[column][column..];
            let eliminate = |row: &mut Vec<f64>| {
                let multiplier = row[column] / top[0];
                if multiplier != 0.0 {
                    vector::add_scaled(top, -multiplier, &mut row[column..]);
                }
                multiplier
            };
            multipliers.push(rest.iter_mut().map(eliminate).collect());
            pivots.push(pivot);
        }
        let reciprocals: Vec<f64> = (0..order).map(|i| 1.0 / rows[i][i]).collect();
        let column = |j: usize| rows[..j].iter().map(|row| row[j] * reciprocals[j]).collect();
        Self { columns: (0..order).map(column).collect(), reciprocals, pivots, multipliers }
    }

    pub(super) fn solve(&self, x: &mut [f64]) {
        for (column, (&pivot, multipliers)) in self.pivots.iter().zip(&self.multipliers).enumerate()
        {
            x.swap(column, pivot);
            let top = x[column];
            x[column + 1..]
                .iter_mut()
                .zip(multipliers)
                .for_each(|(x, multiplier)| *x -= multiplier * top);
        }
        for (j, column) in self.columns.iter().enumerate().rev() {
            let last = x[j];
            x.iter_mut().zip(column).for_each(|(x, entry)| *x -= last * entry);
            x[j] = last * self.reciprocals[j];
        }
    }
}

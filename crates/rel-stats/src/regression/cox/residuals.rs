//! What the partial likelihood says of single rows and single events.

use rel_num::{SymmetricMatrix, vector};

use super::partial_likelihood::{PartialLikelihood, State};
use crate::likelihood::Derivatives;

/// Efron's sums for one covariate at each event, over the event's failures with their risk sets'
/// means `x` and totals `d`.
pub(super) struct EventMeans {
    /// The average of `x`.
    mean: Vec<f64>,
    /// `Σ x / d`.
    pub per_risk: Vec<f64>,
    /// The part of that which the failures themselves are spared.
    spared: Vec<f64>,
}

impl PartialLikelihood {
    pub(super) fn event_means(&self, state: &State, column: &[f64]) -> EventMeans {
        let term = |row: usize| state.risks[row] * column[row];
        let totals = self.at_risk(term);
        let mut mean: Vec<f64> = totals.iter().zip(&state.hazards).map(|(s, h)| s * h).collect();
        let mut per_risk: Vec<f64> = mean.iter().zip(&state.hazards).map(|(x, h)| x * h).collect();
        let mut spared = vec![0.0; totals.len()];

        for (tie, sums) in self.ties.iter().zip(&state.ties) {
            let total = totals[tie.event];
            let own: f64 = tie.rows.clone().map(term).sum();
            mean[tie.event] = (total * sums.hazard - own * sums.own_hazard) / tie.failures;
            per_risk[tie.event] = sums.weight * (total - own * sums.share);
            spared[tie.event] = sums.share * per_risk[tie.event] - own * sums.scatter;
        }
        EventMeans { mean, per_risk, spared }
    }

    /// For each covariate, each row's part in the gradient.
    pub(super) fn score_residuals(&self, at: &[f64]) -> Vec<Vec<f64>> {
        let state = self.state(at);
        let expected = self.expected(&state);

        let of_column = |column: &Vec<f64>| {
            let means = self.event_means(&state, column);
            let met = self.over_time_at_risk(&means.per_risk);
            let of_row = |row: usize| {
                let surviving = state.risks[row] * met[row] - column[row] * expected[row];
                if !self.has_failed(row) {
                    return surviving;
                }
                let event = self.events_after[row] as usize;
                surviving - state.risks[row] * means.spared[event]
                    + self.counts[row] * (column[row] - means.mean[event])
            };
            (0..column.len()).map(of_row).collect()
        };
        self.covariates.iter().map(of_column).collect()
    }

    /// The gradient and Hessian with each event's term multiplied by its weight.
    pub(super) fn weighted_derivatives(&self, state: &State, weights: &[f64]) -> Derivatives {
        let steps: Vec<f64> = state.hazards.iter().zip(weights).map(|(h, w)| h * w).collect();
        let mut expected = self.over_time_at_risk(&steps);
        let mut weights_of_means = weights.to_vec();
        for (tie, sums) in self.ties.iter().zip(&state.ties) {
            let spared = weights[tie.event] * sums.own_hazard;
            expected[tie.rows.clone()].iter_mut().for_each(|hazard| *hazard -= spared);
            weights_of_means.push(weights[tie.event]);
        }
        let expected = product(&expected, &state.risks);

        let weighted_count = |row: usize| match self.has_failed(row) {
            true => self.counts[row] * weights[self.events_after[row] as usize],
            false => 0.0,
        };
        let mut residuals: Vec<f64> = (0..expected.len()).map(weighted_count).collect();
        vector::add_scaled(&expected, -1.0, &mut residuals);

        let columns = &self.covariates;
        let means: Vec<_> = columns.iter().map(|column| self.means(state, column)).collect();
        let mut result = Derivatives::zeros(columns.len());
        let mut hessian = SymmetricMatrix::zeros(columns.len());
        for (j, column) in columns.iter().enumerate() {
            result.gradient[j] = vector::dot(column, &residuals);
            let weighted_column = product(column, &expected);
            let weighted_means = product(&means[j], &weights_of_means);
            for k in 0..=j {
                let of_means = vector::dot(&weighted_means, &means[k]);
                hessian.add(j, k, of_means - vector::dot(&weighted_column, &columns[k]));
            }
        }
        result.hessian = hessian;
        result
    }
}

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

//! Cox's partial likelihood with Efron's treatment of ties.

use std::ops::Range;

use rel_num::vector;

use super::Units;
use crate::likelihood::{Derivatives, Likelihood};
use crate::{Censoring, LifeData};

/// A distinct failure time. Rows run from the latest time to the earliest.
#[derive(Debug, Clone)]
struct Event {
    time: f64,
    /// Its failures, which come last among the rows that had not ended before it.
    rows: Range<usize>,
    failures: f64,
    /// How many of the late entries had not yet entered.
    absent: usize,
}

/// Efron's sums at one event, over its failures `k` with the share `φ = k / failures` of the tied
/// risk taken out of the denominator `d`.
#[derive(Default, Clone, Copy)]
struct Sums {
    /// `Σ 1 / d`, which is the step of the cumulative hazard, and `Σ φ / d`.
    hazard: f64,
    own_hazard: f64,
    /// `Σ 1 / d^2`; and under those weights, the mean of `φ` and its sum of squares about that.
    weight: f64,
    share: f64,
    scatter: f64,
}

#[derive(Debug, Clone)]
pub(super) struct PartialLikelihood {
    covariates: Vec<Vec<f64>>,
    counts: Vec<f64>,
    events: Vec<Event>,
    /// The rows that entered late, latest first.
    entries: Vec<usize>,
    /// The sum of each covariate over the failures.
    of_failures: Vec<f64>,
}

impl PartialLikelihood {
    /// `columns` pairs each covariate's index in the data with its units.
    pub(super) fn new(data: &LifeData, columns: &[(usize, Units)]) -> Self {
        let kinds = [data.columns(Censoring::Right), data.columns(Censoring::Exact)];
        let keys = |kind: usize| {
            kinds[kind]
                .time
                .iter()
                .enumerate()
                .map(move |(row, time)| (!time.to_bits() << 1 | kind as u64, row as u32))
        };
        let mut order: Vec<(u64, u32)> = keys(0).chain(keys(1)).collect();
        order.sort_unstable_by_key(|pair| pair.0);
        let rows = || order.iter().map(|&(key, row)| (kinds[(key & 1) as usize], row as usize));
        let gather = |&(index, units): &(usize, Units)| -> Vec<f64> {
            rows().map(|(kind, row)| units.standardize(kind.covariates[index][row])).collect()
        };
        let (covariates, counts): (Vec<_>, Vec<_>) = (
            columns.iter().map(gather).collect(),
            rows().map(|(kind, row)| kind.count_at(row)).collect(),
        );
        let mut late: Vec<(f64, usize)> = rows()
            .map(|(kind, row)| kind.entry_at(row))
            .zip(0..)
            .filter(|pair| pair.0 > 0.0)
            .collect();
        late.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut events, mut start, mut failed) = (Vec::new(), 0, vec![0.0; counts.len()]);
        for tied in order.chunk_by(|a, b| a.0 == b.0) {
            let rows = start..start + tied.len();
            start = rows.end;
            if tied[0].0 & 1 == 1 {
                let time = f64::from_bits(!tied[0].0 >> 1);
                failed[rows.clone()].copy_from_slice(&counts[rows.clone()]);
                let (failures, absent) = (
                    counts[rows.clone()].iter().sum(),
                    late.partition_point(|pair| pair.0 >= time),
                );
                events.push(Event { time, rows, failures, absent });
            }
        }
        let of_failures = covariates.iter().map(|column| vector::dot(column, &failed)).collect();
        Self {
            covariates,
            counts,
            events,
            entries: late.into_iter().map(|pair| pair.1).collect(),
            of_failures,
        }
    }

    /// For each event, the sum of `term` over the rows at risk and over its own failures.
    #[inline]
    fn sweep(&self, term: impl Fn(usize) -> f64, mut visit: impl FnMut(usize, f64, f64)) {
        let (mut at_risk, mut row, mut absent) = (0.0, 0, 0);
        for (index, event) in self.events.iter().enumerate() {
            let own: f64 = event.rows.clone().map(&term).sum();
            at_risk += own + (row..event.rows.start).map(&term).sum::<f64>()
                - self.entries[absent..event.absent].iter().map(|&row| term(row)).sum::<f64>();
            (row, absent) = (event.rows.end, event.absent);
            visit(index, at_risk, own);
        }
    }

    /// Each row's count times its relative risk, and the logarithm of the factor taken out of all.
    fn risks(&self, at: &[f64]) -> (Vec<f64>, f64) {
        let mut risks = vec![0.0; self.counts.len()];
        self.covariates
            .iter()
            .zip(at)
            .for_each(|(column, &slope)| vector::add_scaled(column, slope, &mut risks));
        let greatest = vector::range(&risks).1;
        risks.iter_mut().for_each(|score| *score -= greatest);
        vector::exp(&mut risks);
        risks.iter_mut().zip(&self.counts).for_each(|(risk, count)| *risk *= count);
        (risks, greatest)
    }

    /// The sums at each event, and the total of `ln d`.
    fn sums(&self, risks: &[f64]) -> (Vec<Sums>, f64) {
        let (mut all, mut firsts, mut ln_others) =
            (Vec::with_capacity(self.events.len()), Vec::with_capacity(self.events.len()), 0.0);
        self.sweep(
            |row| risks[row],
            |index, at_risk, own| {
                let (failures, first) = (self.events[index].failures, 1.0 / at_risk);
                let mut sums = Sums { hazard: first, weight: first * first, ..Sums::default() };
                for k in 1..failures as u64 {
                    let share = k as f64 / failures;
                    let part = 1.0 / (at_risk - share * own);
                    let (step, weight) = (share - sums.share, sums.weight + part * part);
                    let mean = sums.share + step * part * part / weight;
                    let scatter = sums.scatter + part * part * step * (share - mean);
                    sums = Sums {
                        hazard: sums.hazard + part,
                        own_hazard: sums.own_hazard + share * part,
                        weight,
                        share: mean,
                        scatter,
                    };
                    ln_others -= part.ln();
                }
                firsts.push(at_risk);
                all.push(sums);
            },
        );
        vector::ln(&mut firsts);
        (all, vector::sum(&firsts) + ln_others)
    }

    /// Turns each row's risk into its expected failures.
    fn expect(&self, risks: &mut [f64], sums: &[Sums]) {
        let mut hazards = vec![0.0; risks.len()];
        let (mut total, mut row, mut absent) = (0.0, risks.len(), self.entries.len());
        // Forwards in time, rows end and enter in the reverse of their order.
        for (event, sums) in self.events.iter().zip(sums).rev() {
            hazards[event.rows.end..row].iter_mut().for_each(|hazard| *hazard += total);
            self.entries[event.absent..absent].iter().for_each(|&late| hazards[late] -= total);
            hazards[event.rows.clone()].iter_mut().for_each(|hazard| *hazard -= sums.own_hazard);
            (total, row, absent) = (total + sums.hazard, event.rows.end, event.absent);
        }
        hazards[..row].iter_mut().for_each(|hazard| *hazard += total);
        self.entries[..absent].iter().for_each(|&late| hazards[late] -= total);
        risks.iter_mut().zip(hazards).for_each(|(risk, hazard)| *risk *= hazard);
    }

    /// The cumulative hazard at each failure time, rising, where the covariates are at their centres.
    pub(super) fn baseline(&self, at: &[f64]) -> Vec<(f64, f64)> {
        let ((risks, greatest), mut total) = (self.risks(at), 0.0);
        let steps = self.events.iter().zip(self.sums(&risks).0).rev().map(|(event, sums)| {
            total += sums.hazard * (-greatest).exp();
            (event.time, total)
        });
        steps.collect()
    }

    fn value_of(&self, at: &[f64], greatest: f64, ln_denominators: f64) -> f64 {
        let failures: f64 = self.events.iter().map(|event| event.failures).sum();
        vector::dot(&self.of_failures, at) - failures * greatest - ln_denominators
    }
}

impl Likelihood for PartialLikelihood {
    fn value(&self, at: &[f64]) -> f64 {
        let (risks, greatest) = self.risks(at);
        self.value_of(at, greatest, self.sums(&risks).1)
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        use rayon::prelude::*;

        let (mut risks, greatest) = self.risks(at);
        let (sums, ln_denominators) = self.sums(&risks);
        // The outer products of Efron's means, written as a sum of squares of these entries.
        let means = |column: &Vec<f64>| {
            let mut entries = Vec::with_capacity(sums.len());
            self.sweep(
                |row| risks[row] * column[row],
                |index, at_risk, own| {
                    let Sums { weight, share, scatter, .. } = sums[index];
                    entries.push(weight.sqrt() * (at_risk - share * own));
                    if self.events[index].failures > 1.0 {
                        entries.push(scatter.sqrt() * own);
                    }
                },
            );
            entries
        };
        let least_for_a_thread = if risks.len() > 10_000 { 1 } else { usize::MAX };
        let means: Vec<Vec<f64>> =
            self.covariates.par_iter().with_min_len(least_for_a_thread).map(means).collect();
        self.expect(&mut risks, &sums);
        let (mut result, mut weighted) = (Derivatives::zeros(at.len()), vec![0.0; risks.len()]);
        result.value = self.value_of(at, greatest, ln_denominators);
        for (j, column) in self.covariates.iter().enumerate() {
            weighted
                .iter_mut()
                .zip(column)
                .zip(&risks)
                .for_each(|((out, x), expected)| *out = x * expected);
            result.gradient[j] = self.of_failures[j] - vector::sum(&weighted);
            for k in 0..=j {
                result.hessian.add(
                    j,
                    k,
                    vector::dot(&means[j], &means[k]) - vector::dot(&weighted, &self.covariates[k]),
                );
            }
        }
        result
    }
}

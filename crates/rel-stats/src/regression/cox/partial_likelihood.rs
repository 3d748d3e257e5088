//! Cox's partial likelihood with Efron's treatment of ties.
//!
//! Rows run from the latest time to the earliest, so a risk set is a running sum.

use std::ops::Range;

use rel_num::{parallel, vector};

use crate::likelihood::{Derivatives, Likelihood};
use crate::regression::Units;
use crate::{Censoring, LifeData};

/// The kinds of row, in the order in which those of one time are taken.
pub(super) const KINDS: [Censoring; 2] = [Censoring::Right, Censoring::Exact];
/// With more rows, the covariates are shared among threads.
const SERIAL_ROWS: usize = 10_000;

/// A failure time at which several units failed.
#[derive(Debug, Clone)]
pub(super) struct Tie {
    pub event: usize,
    pub rows: Range<usize>,
    pub failures: f64,
}

/// Efron's sums at a tie, over its failures `k` with the share `φ = k / failures` of the tied risk
/// taken out of the denominator `d`.
#[derive(Default, Clone, Copy)]
pub(super) struct TieSums {
    /// `Σ 1 / d`, `Σ φ / d`, and `Σ ln d` without its first term.
    pub hazard: f64,
    pub own_hazard: f64,
    ln_others: f64,
    /// `Σ 1 / d^2`; and under those weights, the mean of `φ` and its sum of squares about that.
    pub weight: f64,
    pub share: f64,
    pub scatter: f64,
}

impl TieSums {
    fn new(failures: f64, at_risk: f64, own: f64) -> Self {
        let first = Self { hazard: 1.0 / at_risk, weight: at_risk.powi(-2), ..Self::default() };
        (1..failures as u64).fold(first, |sums, k| {
            let share = k as f64 / failures;
            let part = 1.0 / (at_risk - share * own);
            let (step, weight) = (share - sums.share, sums.weight + part * part);
            let mean = sums.share + step * part * part / weight;
            Self {
                hazard: sums.hazard + part,
                own_hazard: sums.own_hazard + share * part,
                ln_others: sums.ln_others - part.ln(),
                weight,
                share: mean,
                scatter: sums.scatter + part * part * step * (share - mean),
            }
        })
    }
}

/// The likelihood at one point, and what its derivatives need.
pub(super) struct State {
    value: f64,
    /// Each row's count times its relative risk, over `e^greatest`.
    pub risks: Vec<f64>,
    pub greatest: f64,
    /// The step of the cumulative hazard at each event.
    pub hazards: Vec<f64>,
    pub ties: Vec<TieSums>,
}

#[derive(Debug, Clone)]
pub(super) struct PartialLikelihood {
    pub covariates: Vec<Vec<f64>>,
    pub counts: Vec<f64>,
    /// For each row, whether it is a failure, and its index among those of its kind in the data.
    sources: Vec<(bool, u32)>,
    /// The greatest age at which any row ends.
    pub last_time: f64,
    /// The distinct failure times, which are the events.
    pub times: Vec<f64>,
    /// For each row, the number of events after it had ended.
    pub events_after: Vec<u32>,
    /// The rows that entered late, each with the number of events after its entry.
    entries: Vec<(usize, usize)>,
    pub ties: Vec<Tie>,
    failures: f64,
    /// The sum of each covariate over the failures.
    of_failures: Vec<f64>,
}

/// The result of `work` for each column, on all threads if the columns are long.
fn by_column<T: Send>(columns: usize, rows: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    if rows > SERIAL_ROWS { parallel::map(columns, work) } else { (0..columns).map(work).collect() }
}

impl PartialLikelihood {
    /// `columns` pairs each covariate's index in the data with its units, and `members` holds the
    /// rows to take of each of the [`KINDS`].
    pub(super) fn new(
        data: &LifeData,
        columns: &[(usize, Units)],
        members: &[Vec<u32>; 2],
    ) -> Self {
        let kinds = KINDS.map(|kind| data.columns(kind));
        let keys = |kind: usize| {
            let time = move |row: u32| kinds[kind].time[row as usize];
            members[kind].iter().map(move |&row| (!time(row).to_bits() << 1 | kind as u64, row))
        };
        let mut order: Vec<(u64, u32)> = keys(0).chain(keys(1)).collect();
        order.sort_unstable_by_key(|pair| pair.0);
        let rows = || order.iter().map(|&(key, row)| ((key & 1) as usize, row as usize));
        let counts: Vec<f64> = rows().map(|(kind, row)| kinds[kind].count_at(row)).collect();
        let failed: Vec<f64> =
            rows().zip(&counts).map(|((kind, _), count)| kind as f64 * count).collect();
        let gather = |&(index, units): &(usize, Units)| -> Vec<f64> {
            let levels = kinds.map(|kind| &kind.covariates[index][..]);
            rows().map(|(kind, row)| units.standardize(levels[kind][row])).collect()
        };
        let covariates = by_column(columns.len(), order.len(), &|j| gather(&columns[j]));
        let (mut times, mut events_after, mut ties) =
            (Vec::with_capacity(members[1].len()), Vec::with_capacity(order.len()), Vec::new());
        for group in order.chunk_by(|a, b| a.0 == b.0) {
            let (rows, event) = (events_after.len()..events_after.len() + group.len(), times.len());
            events_after.resize(rows.end, event as u32);
            let failures: f64 = failed[rows.clone()].iter().sum();
            times.extend((failures > 0.0).then(|| f64::from_bits(!group[0].0 >> 1)));
            ties.extend((failures > 1.0).then_some(Tie { event, rows, failures }));
        }
        let entries = rows()
            .map(|(kind, row)| kinds[kind].entry_at(row))
            .enumerate()
            .filter(|pair| pair.1 > 0.0);
        let mut entries: Vec<_> = entries
            .map(|(row, entry)| (row, times.partition_point(|&time| time > entry)))
            .collect();
        entries.sort_by_key(|&(row, event)| (event, row));
        Self {
            of_failures: covariates.iter().map(|column| vector::dot(column, &failed)).collect(),
            failures: vector::sum(&failed),
            sources: order.iter().map(|&(key, row)| (key & 1 == 1, row)).collect(),
            last_time: order.first().map_or(0.0, |first| f64::from_bits(!first.0 >> 1)),
            covariates,
            counts,
            times,
            events_after,
            entries,
            ties,
        }
    }

    pub(super) fn has_failed(&self, row: usize) -> bool {
        self.sources[row].0
    }

    /// Where each row is in the data.
    pub(super) fn sources(&self) -> impl Iterator<Item = (Censoring, usize)> {
        self.sources.iter().map(|&(failed, row)| (KINDS[usize::from(failed)], row as usize))
    }

    /// For each event, the sum of the rows' terms over those at risk.
    #[inline]
    pub(super) fn at_risk(&self, term: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = Vec::with_capacity(self.times.len() + self.ties.len() + 1);
        sums.resize(self.times.len() + 1, 0.0);
        let (mut total, mut entries) = (0.0, self.entries.iter().peekable());
        // Writing at every row avoids a branch; an event keeps what its last row wrote.
        for (row, &event) in self.events_after.iter().enumerate() {
            total += term(row);
            // A row that met no event must be added before it is taken away.
            while let Some(&(late, _)) =
                entries.next_if(|entry| entry.1 <= event as usize && entry.0 <= row)
            {
                total -= term(late);
            }
            sums[event as usize] = total;
        }
        sums.pop();
        sums
    }

    pub(super) fn state(&self, at: &[f64]) -> State {
        let mut risks = vec![0.0; self.counts.len()];
        for (column, &slope) in self.covariates.iter().zip(at) {
            vector::add_scaled(column, slope, &mut risks);
        }
        let greatest = vector::range(&risks).1;
        risks.iter_mut().for_each(|score| *score -= greatest);
        vector::exp(&mut risks);
        risks.iter_mut().zip(&self.counts).for_each(|(risk, count)| *risk *= count);
        let mut at_risk = self.at_risk(|row| risks[row]);
        let of_tie = |tie: &Tie| {
            TieSums::new(tie.failures, at_risk[tie.event], risks[tie.rows.clone()].iter().sum())
        };
        let ties: Vec<TieSums> = self.ties.iter().map(of_tie).collect();
        let mut hazards: Vec<f64> = at_risk.iter().map(|sum| 1.0 / sum).collect();
        self.ties.iter().zip(&ties).for_each(|(tie, sums)| hazards[tie.event] = sums.hazard);
        vector::ln(&mut at_risk);
        let ln_denominators =
            vector::sum(&at_risk) + ties.iter().map(|sums| sums.ln_others).sum::<f64>();
        let value = vector::dot(&self.of_failures, at) - self.failures * greatest - ln_denominators;
        State { value, risks, greatest, hazards, ties }
    }

    /// Entries whose products, summed, are the outer products of Efron's means of two columns.
    pub(super) fn means(&self, state: &State, column: &[f64]) -> Vec<f64> {
        let term = |row: usize| state.risks[row] * column[row];
        let mut entries = self.at_risk(term);
        entries.iter_mut().zip(&state.hazards).for_each(|(entry, hazard)| *entry *= hazard);
        for (tie, sums) in self.ties.iter().zip(&state.ties) {
            let (at_risk, own) =
                (entries[tie.event] / sums.hazard, tie.rows.clone().map(term).sum::<f64>());
            entries[tie.event] = sums.weight.sqrt() * (at_risk - sums.share * own);
            entries.push(sums.scatter.sqrt() * own);
        }
        entries
    }

    /// For each row, the sum of the events' terms over those at which it was at risk.
    pub(super) fn over_time_at_risk(&self, terms: &[f64]) -> Vec<f64> {
        let mut cumulative = vec![0.0; self.times.len() + 1];
        let mut total = 0.0;
        for (cumulative, term) in cumulative.iter_mut().zip(terms).rev() {
            total += term;
            *cumulative = total;
        }

        let mut sums: Vec<f64> =
            self.events_after.iter().map(|&event| cumulative[event as usize]).collect();
        self.entries.iter().for_each(|&(row, event)| sums[row] -= cumulative[event]);
        sums
    }

    /// Each row's expected failures.
    pub(super) fn expected(&self, state: &State) -> Vec<f64> {
        let mut expected = self.over_time_at_risk(&state.hazards);
        for (tie, sums) in self.ties.iter().zip(&state.ties) {
            expected[tie.rows.clone()].iter_mut().for_each(|hazard| *hazard -= sums.own_hazard);
        }
        expected.iter_mut().zip(&state.risks).for_each(|(hazard, risk)| *hazard *= risk);
        expected
    }
}

impl Likelihood for PartialLikelihood {
    fn value(&self, at: &[f64]) -> f64 {
        self.state(at).value
    }

    fn derivatives(&self, at: &[f64]) -> Derivatives {
        let state = self.state(at);
        let expected = self.expected(&state);
        // The means of a column, its expected sum, and its expected products with the earlier ones.
        let of_column = |j: usize| {
            let column = &self.covariates[j];
            let (mut sum, mut products, mut weighted) = (0.0, vec![0.0; j + 1], [0.0; 512]);
            for start in (0..column.len()).step_by(weighted.len()) {
                let weighted = &mut weighted[..512.min(column.len() - start)];
                let pairs = column[start..].iter().zip(&expected[start..]);
                weighted.iter_mut().zip(pairs).for_each(|(out, (x, expected))| *out = x * expected);
                sum += vector::sum(weighted);
                for (product, other) in products.iter_mut().zip(&self.covariates) {
                    *product += vector::dot(weighted, &other[start..]);
                }
            }
            (self.means(&state, column), sum, products)
        };
        let columns = by_column(self.covariates.len(), expected.len(), &of_column);
        let mut result = Derivatives::zeros(at.len());
        result.value = state.value;
        for (j, (means, sum, products)) in columns.iter().enumerate() {
            result.gradient[j] = self.of_failures[j] - sum;
            for (k, product) in products.iter().enumerate() {
                result.hessian.add(j, k, vector::dot(means, &columns[k].0) - product);
            }
        }
        result
    }
}

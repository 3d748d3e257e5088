//! Piecewise polynomials in the age of the older component.

use rel_dist::Life;
use rel_num::quad::GaussLegendre;
use rel_num::sort;

use crate::lives;
use crate::opportunistic::Ages;

const MAX_BREAKS: usize = 24;

/// Rising ages between which a life is smooth on its own scale, from a cumulative hazard of
/// `least` to one of 30. No step is longer than a factor `ratio`.
pub(super) fn ladder(life: &dyn Life, least: f64, ratio: f64) -> Vec<f64> {
    let (start, levels) = (life.support().lower, [least, 0.05, 0.4, 1.3, 3.0, 7.0, 15.0, 30.0]);
    let mut ages = vec![life.inverse_cumulative_hazard(least)];
    for age in
        levels.into_iter().map(|h| life.inverse_cumulative_hazard(h)).filter(|age| age.is_finite())
    {
        let from = (ages[ages.len() - 1] - start).max(1e-30 * (age - start));
        let steps = ((age - start) / from).log(ratio).ceil();
        ages.extend(
            (1..=steps as u32)
                .map(|k| start + from * ((age - start) / from).powf(f64::from(k) / steps)),
        );
    }
    ages.extend(lives::breaks(life).1);
    sort::numbers(&mut ages);
    ages
}

/// For each component as the older one, the ages at which the future jumps. They spread backwards
/// in time through the age limits.
pub(super) fn jumps(ages: &[Ages]) -> [Vec<f64>; 2] {
    let mut found = [Vec::new(), Vec::new()];
    let mut pending: std::collections::VecDeque<(usize, f64)> = (0..2)
        .flat_map(|i| {
            [(i, ages[i].opportunity_age()), (i, ages[i].age_limit() - ages[1 - i].age_limit())]
        })
        .collect();
    while let Some((old, age)) = pending.pop_front() {
        let is_new = |found: &[f64]| {
            found.len() < MAX_BREAKS && found.iter().all(|other| (other - age).abs() > 1e-9 * age)
        };
        if age > 0.0 && age.is_finite() && age <= ages[old].opportunity_age() && is_new(&found[old])
        {
            found[old].push(age);
            pending.extend([
                (old, age - ages[1 - old].age_limit()),
                (1 - old, ages[1 - old].age_limit() - age),
            ]);
        }
    }
    found
}

/// An age, and what it counts for in the states of its panel, from the `first` on.
pub(super) struct Sample {
    pub age: f64,
    pub first: usize,
    pub shares: Vec<f64>,
}

pub(super) struct Mesh {
    pub edges: Vec<f64>,
    rule: &'static GaussLegendre,
    /// The denominators of Lagrange's polynomials, inverted.
    scales: Vec<f64>,
    /// The number of its first state.
    pub first: usize,
}

impl Mesh {
    /// On `[0, end]`, with `order` nodes in each panel.
    pub(super) fn new(
        inner: impl Iterator<Item = f64>,
        end: f64,
        order: usize,
        first: usize,
    ) -> Self {
        let mut edges: Vec<f64> =
            inner.filter(|&age| age > 0.0 && age < end * (1.0 - 1e-9)).chain([0.0, end]).collect();
        sort::numbers(&mut edges);
        edges.dedup_by(|next, kept| *next - *kept <= 1e-9 * *next);
        let (rule, nodes) =
            (GaussLegendre::of_points(order), GaussLegendre::of_points(order).nodes());
        let scale = |x: &f64| {
            1.0 / nodes.iter().filter(|other| *other != x).map(|other| x - other).product::<f64>()
        };
        Self { edges, rule, scales: nodes.iter().map(scale).collect(), first }
    }

    /// Ages with weights, from which to form the mean of a function in each node's polynomial.
    ///
    /// `cuts` gives the ages in a panel at which the function is not smooth. A panel without any
    /// has its own nodes as the ages.
    pub(super) fn samples(&self, cuts: impl Fn(f64, f64) -> Vec<f64>) -> Vec<Sample> {
        let mut samples = Vec::new();
        for (panel, ends) in self.edges.windows(2).enumerate() {
            let width = ends[1] - ends[0];
            let mut places: Vec<f64> =
                cuts(ends[0], ends[1]).into_iter().map(|age| (age - ends[0]) / width).collect();
            places.retain(|&place| place > 1e-9 && place < 1.0 - 1e-9);
            places.extend([0.0, 1.0]);
            sort::numbers(&mut places);

            for piece in places.windows(2) {
                for (node, weight) in self.rule.nodes().iter().zip(self.rule.weights()) {
                    let x = piece[0] + node * (piece[1] - piece[0]);
                    let share = |k: usize| {
                        weight * (piece[1] - piece[0]) * self.lagrange(k, x)
                            / self.rule.weights()[k]
                    };
                    samples.push(Sample {
                        age: ends[0] + x * width,
                        first: self.first + panel * self.scales.len(),
                        shares: (0..self.scales.len()).map(share).collect(),
                    });
                }
            }
        }
        samples
    }

    /// The polynomial of a panel's node `k`, at the share `x` of its width.
    fn lagrange(&self, k: usize, x: f64) -> f64 {
        let nodes = self.rule.nodes();
        let others = nodes[..k].iter().chain(&nodes[k + 1..]);
        self.scales[k] * others.map(|node| x - node).product::<f64>()
    }

    pub(super) fn len(&self) -> usize {
        (self.edges.len() - 1) * self.scales.len()
    }

    /// Shares the probability of reaching an age among the nodes that interpolate there.
    pub(super) fn spread(&self, age: f64, probability: f64, row: &mut [f64]) {
        let panel =
            self.edges.partition_point(|&edge| edge <= age).clamp(1, self.edges.len() - 1) - 1;
        let x = ((age - self.edges[panel]) / (self.edges[panel + 1] - self.edges[panel])).min(1.0);
        let row = &mut row[self.first + panel * self.scales.len()..][..self.scales.len()];
        for (k, entry) in row.iter_mut().enumerate() {
            *entry += probability * self.lagrange(k, x);
        }
    }
}

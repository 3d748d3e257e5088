//! The score test that each effect stays the same at all ages.

use rel_num::{Error, Result, SymmetricMatrix, vector};

use super::Cox;
use crate::likelihood::Derivatives;
use crate::{Censoring, HypothesisTest, LifeData};

/// Tests of each covariate times a function of age, as an addition to the model.
///
/// The function is the Kaplan-Meier fraction failed just before each age, as in R's `cox.zph`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ProportionalHazards {
    /// The test of all the covariates together.
    pub global: HypothesisTest,
    /// The test of each, with all the levels of a factor together.
    pub covariates: Vec<(String, HypothesisTest)>,
}

impl ProportionalHazards {
    pub(super) fn new(cox: &Cox) -> Result<Self> {
        let at = cox.maximum.at();
        let (times, fractions) = centred_fractions_failed(&cox.model.data);

        // The derivatives with each event weighted by that function to the powers 0, 1 and 2.
        let mut moments = [(); 3].map(|()| Derivatives::zeros(at.len()));
        for part in &cox.model.parts {
            let state = part.state(at);
            let fraction = |time: &f64| fractions[times.partition_point(|other| other < time)];
            let own: Vec<f64> = part.times.iter().map(fraction).collect();
            for (power, total) in moments.iter_mut().enumerate() {
                let weights: Vec<f64> = own.iter().map(|g| g.powi(power as i32)).collect();
                *total = total.clone().plus(&part.weighted_derivatives(&state, &weights));
            }
        }

        let test = |tested: Vec<usize>| {
            // The effects come first, and then their products with the function.
            let plain = (0..at.len()).map(|effect| (0, effect));
            let terms: Vec<_> = plain.chain(tested.iter().map(|&effect| (1, effect))).collect();
            let information = SymmetricMatrix::from_fn(terms.len(), |i, j| {
                -moments[terms[i].0 + terms[j].0].hessian.get(terms[i].1, terms[j].1)
            });
            let score =
                |&(power, effect): &(usize, usize)| power as f64 * moments[1].gradient[effect];
            let scores: Vec<f64> = terms.iter().map(score).collect();

            let step = information.solve(&scores).filter(|_| times.len() > 1).ok_or_else(|| {
                Error::no_answer("the failures are too few to show a change in the effects")
            })?;
            Ok(HypothesisTest::chi_square(vector::dot(&step, &scores), tested.len()))
        };

        let mut covariates = Vec::new();
        let mut first = 0;
        for effects in cox.effects.chunk_by(|a, b| a.column == b.column) {
            let own: Result<_> = test((first..first + effects.len()).collect());
            covariates.push((effects[0].column.clone(), own?));
            first += effects.len();
        }
        Ok(Self { global: test((0..at.len()).collect())?, covariates })
    }
}

/// The distinct times of failure, and the product-limit fraction failed just before each, less its
/// mean over the failures.
fn centred_fractions_failed(data: &LifeData) -> (Vec<f64>, Vec<f64>) {
    // Each change in the units at risk, with the failures among it. Entries count after failures.
    let mut changes = Vec::new();
    for row in data.observations() {
        let count = row.count() as f64;
        let failures = if row.censoring() == Censoring::Exact { count } else { 0.0 };
        changes.push([row.lower(), -count, failures]);
        if row.entry() > 0.0 {
            changes.push([row.entry(), count, 0.0]);
        }
    }
    rel_num::sort::by_number(&mut changes, |change| change[0]);

    let mut at_risk = -changes.iter().map(|change| change[1]).sum::<f64>();
    let mut reliability = 1.0;
    let mut total = 0.0;
    let mut times = Vec::new();
    let mut fractions = Vec::new();
    for group in changes.chunk_by(|a, b| a[0] == b[0]) {
        let failures: f64 = group.iter().map(|change| change[2]).sum();
        if failures > 0.0 {
            times.push(group[0][0]);
            fractions.push(1.0 - reliability);
            total += failures * (1.0 - reliability);
            reliability *= 1.0 - failures / at_risk;
        }
        at_risk += group.iter().map(|change| change[1]).sum::<f64>();
    }

    let mean = total / data.failures() as f64;
    fractions.iter_mut().for_each(|fraction| *fraction -= mean);
    (times, fractions)
}

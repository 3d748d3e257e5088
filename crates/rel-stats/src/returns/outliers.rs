//! Periods whose shipments come back far more often than the rest.

use std::collections::HashMap;

use rel_num::special::incomplete_beta;
use serde::Serialize;

use super::Shipments;

/// How often a record of like shipments may have one pointed out, however many periods it has.
const FALSE_ALARMS: f64 = 0.01;
/// Shipments always differ a little, and large ones show it. This much is worth a search.
const LEAST_RATIO: f64 = 1.5;
/// Ages are gathered into no more bins than this.
const MOST_BINS: f64 = 120.0;
/// With more than this many standing out, the rest are no standard.
const MOST_ODD: usize = 12;

/// A period whose shipments have far more returns than the others at the same ages.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OddShipment {
    /// The period.
    pub name: String,
    /// Its returns, at the ages that other shipments have reached too.
    pub returns: u64,
    /// The returns that the others' rates would give it.
    pub expected: f64,
    /// The chance of such an excess in any period, if all were alike.
    pub p_value: f64,
}

/// The running time and the returns in one bin of age.
#[derive(Clone, Copy, Default)]
struct Bin {
    exposure: f64,
    returns: f64,
}

impl Shipments {
    /// The periods with at least 1.5 times the returns of the rest, at the level 0.01 for the whole
    /// record. Each is compared with the rest age by age, as in a log-rank test, so that no family
    /// is assumed. The plainest comes first, and is set aside before the next is sought.
    pub fn odd_shipments(&self) -> Vec<OddShipment> {
        let mut periods = self.binned();
        let tests = periods.len() as f64;

        let mut found = Vec::new();
        while periods.len() > 1 && found.len() < MOST_ODD {
            let mut all = vec![Bin::default(); periods[0].1.len()];
            for (total, bin) in periods.iter().flat_map(|period| period.1.iter().enumerate()) {
                all[total].exposure += bin.exposure;
                all[total].returns += bin.returns;
            }

            let tested = periods.iter().map(|(name, bins)| against_rest(name, bins, &all));
            let large =
                tested.enumerate().filter(|(_, it)| it.returns as f64 >= LEAST_RATIO * it.expected);
            match large.min_by(|a, b| a.1.p_value.total_cmp(&b.1.p_value)) {
                Some((index, odd)) if odd.p_value * tests < FALSE_ALARMS => {
                    found.push(OddShipment { p_value: odd.p_value * tests, ..odd });
                    periods.remove(index);
                }
                _ => break,
            }
        }
        found
    }

    fn binned(&self) -> Vec<(&str, Vec<Bin>)> {
        let longest = self.shipments.iter().map(|it| it.watched).fold(1.0, f64::max);
        let width = (longest / MOST_BINS).ceil();
        let count = (longest / width).ceil() as usize;

        let mut periods: Vec<(&str, Vec<Bin>)> = Vec::new();
        let mut indices = HashMap::new();
        for shipment in &self.shipments {
            let index = *indices.entry(&shipment.name).or_insert_with(|| {
                periods.push((&shipment.name, vec![Bin::default(); count]));
                periods.len() - 1
            });

            let mut returned = vec![0.0; count];
            for row in &shipment.returns {
                let bin = ((row.upper() / width).ceil() as usize).clamp(1, count) - 1;
                returned[bin] += row.count() as f64;
            }
            let mut at_risk = shipment.units as f64;
            for (k, (bin, returns)) in periods[index].1.iter_mut().zip(returned).enumerate() {
                bin.exposure += at_risk * (shipment.watched / width - k as f64).clamp(0.0, 1.0);
                bin.returns += returns;
                at_risk -= returns;
            }
        }
        periods
    }
}

/// Given the returns at each age, a period's share of them is a sum of binomial counts. One
/// binomial of the same mean has the longer tail, so its p-value errs on the safe side.
fn against_rest(name: &str, bins: &[Bin], all: &[Bin]) -> OddShipment {
    let mut returns = 0.0;
    let mut of_all = 0.0;
    let mut fair_share = 0.0;
    let mut expected = 0.0;
    for (own, total) in bins.iter().zip(all) {
        let rest = total.exposure - own.exposure;
        if own.exposure > 0.0 && rest > 0.0 {
            returns += own.returns;
            of_all += total.returns;
            fair_share += total.returns * own.exposure / total.exposure;
            expected += (total.returns - own.returns) * own.exposure / rest;
        }
    }

    let p_value = match returns > 0.0 {
        true => incomplete_beta(returns, of_all - returns + 1.0, fair_share / of_all).lower(),
        false => 1.0,
    };
    OddShipment { name: name.to_owned(), returns: returns as u64, expected, p_value }
}

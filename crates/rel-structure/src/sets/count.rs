//! Exact counts of sets.

use std::fmt::{self, Display};

use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use super::Family;

/// A whole number of any size. It prints, and serialises, as its decimal digits.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }

    /// The nearest `f64`, which is infinite past 1.8e308.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::INFINITY)
    }
}

impl Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

pub(super) fn count(family: &Family) -> Count {
    let mut variables = vec![BigUint::from(1_u8); family.members];
    for (part, (inputs, diagram)) in family.parts.iter().enumerate() {
        let mut last_use = vec![0; diagram.nodes.len()];
        for (number, node) in diagram.decisions() {
            (last_use[node.low as usize], last_use[node.high as usize]) = (number, number);
        }
        let mut counts = vec![BigUint::ZERO, BigUint::from(1_u8)];
        for (number, node) in diagram.decisions() {
            let (low, high) = (node.low as usize, node.high as usize);
            counts.push(&variables[inputs[node.level as usize]] * &counts[high] + &counts[low]);
            // Counts can run to thousands of digits, so they are not all kept.
            for child in [low, high].into_iter().filter(|&child| last_use[child] == number) {
                counts[child] = BigUint::ZERO;
            }
        }
        // The two states of a module are neighbours, over the same inputs.
        if family.parts.get(part + 1).is_none_or(|next| next.0 != *inputs) {
            inputs.iter().for_each(|&input| variables[input] = BigUint::ZERO);
        }
        variables.push(counts.swap_remove(diagram.root as usize));
    }
    Count(variables.pop().unwrap_or_default())
}

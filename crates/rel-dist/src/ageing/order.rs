//! Which of two lives is the longer.

use rel_num::{Result, root};
use serde::Serialize;

use crate::Life;
use crate::life::numeric;

/// The cumulative hazards between which lives are compared.
const LEVELS: (f64, f64) = (1e-12, 600.0);
/// The ages that each life adds to the scan. Mean residual lives may be integrals, and get fewer.
const AGES: u32 = 2000;
const AGES_FOR_INTEGRALS: u32 = 150;
/// A relative difference below this is within the error of a life's functions.
const NEGLIGIBLE: f64 = 1e-7;

/// How the first of two random quantities stands to the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StochasticOrder {
    /// It is the smaller.
    Smaller,
    /// It is the larger.
    Larger,
    /// They cannot be told apart.
    Equal,
    /// Each is the larger somewhere.
    Unordered,
}

impl StochasticOrder {
    /// From the amounts by which the first exceeds the second, each known to within `error`.
    pub fn of_differences(differences: &[f64], error: f64) -> Self {
        let is_ever_larger = differences.iter().any(|&difference| difference > error);
        let is_ever_smaller = differences.iter().any(|&difference| difference < -error);

        match (is_ever_larger, is_ever_smaller) {
            (true, true) => Self::Unordered,
            (true, false) => Self::Larger,
            (false, true) => Self::Smaller,
            (false, false) => Self::Equal,
        }
    }
}

/// One life against another in three orders, each of which implies the next.
///
/// The verdicts come from a scan of the ages at which either cumulative hazard is from 1e-12 to
/// 600, and overlook relative differences below 1e-7.
///
/// ```
/// use rel_dist::{Exponential, Life, LifeComparison, StochasticOrder, Weibull};
///
/// let ageing = Weibull::new(2.0, 1.0)?;
/// let found = LifeComparison::new(&ageing, &Exponential::from_mean(ageing.mean())?)?;
/// assert_eq!(found.usual, StochasticOrder::Unordered);
/// assert_eq!(found.increasing_convex, StochasticOrder::Smaller);
/// assert!((found.crossings[0] * ageing.mean() - 1.0).abs() < 1e-12);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LifeComparison {
    /// The larger life has the lower hazard at every age. `None` if either has atoms.
    pub hazard_rate: Option<StochasticOrder>,
    /// The larger life has the higher reliability at every age.
    pub usual: StochasticOrder,
    /// The larger life has the greater `E[max(T - t, 0)]` for every `t`. Of two lives with one
    /// mean, it is the more variable.
    pub increasing_convex: StochasticOrder,
    /// The ages at which the reliabilities cross.
    pub crossings: Vec<f64>,
}

impl LifeComparison {
    /// How `life` stands to `other`.
    ///
    /// # Errors
    ///
    /// If a life's functions are not numbers where the reliabilities cross.
    pub fn new(life: &dyn Life, other: &dyn Life) -> Result<Self> {
        let ages = scan([life, other], AGES);
        let order = |ages: &[f64], lead: &dyn Fn(f64) -> f64| {
            let leads: Vec<f64> = ages.iter().map(|&age| lead(age)).collect();
            StochasticOrder::of_differences(&leads, NEGLIGIBLE)
        };

        let by_reliability =
            |age| excess(other.cumulative_hazard(age), life.cumulative_hazard(age));
        let by_hazard = |age| excess(other.hazard(age), life.hazard(age));
        let by_rest = |age| ln_rest(life, age) - ln_rest(other, age);
        let has_hazards = life.atoms().is_empty() && other.atoms().is_empty();

        Ok(Self {
            hazard_rate: has_hazards.then(|| order(&ages, &by_hazard)),
            usual: order(&ages, &by_reliability),
            increasing_convex: order(&scan([life, other], AGES_FOR_INTEGRALS), &by_rest),
            crossings: crossings(&by_reliability, &ages)?,
        })
    }
}

fn scan(lives: [&dyn Life; 2], count: u32) -> Vec<f64> {
    let mut ages = Vec::new();
    for life in lives {
        for step in 0..=count {
            // The square root crowds the levels where most units fail.
            let share = (f64::from(step) / f64::from(count)).sqrt();
            ages.push(life.inverse_cumulative_hazard(LEVELS.0 * (LEVELS.1 / LEVELS.0).powf(share)));
        }
        ages.extend(life.breakpoints());
        ages.extend(life.atoms().iter().flat_map(|atom| [atom.time.next_down(), atom.time]));
    }
    numeric::rising(ages.into_iter().filter(|age| age.is_finite()))
}

/// By how much `a` exceeds `b`, as a share of the greater.
fn excess(a: f64, b: f64) -> f64 {
    match () {
        () if a == b => 0.0,
        () if a > b => 1.0 - b / a,
        () => a / b - 1.0,
    }
}

/// `ln E[max(T - age, 0)]`.
fn ln_rest(life: &dyn Life, age: f64) -> f64 {
    life.mean_residual_life(age).ln() - life.cumulative_hazard(age)
}

fn crossings(lead: &dyn Fn(f64) -> f64, ages: &[f64]) -> Result<Vec<f64>> {
    let mut found = Vec::new();
    let mut last: Option<(f64, bool)> = None;
    for &age in ages {
        let ahead = lead(age);
        if !(ahead.abs() > NEGLIGIBLE) {
            continue;
        }
        if let Some((before, was_ahead)) = last
            && was_ahead != (ahead > 0.0)
        {
            found.push(root::bracketed(lead, before, age, 0.0)?);
        }
        last = Some((age, ahead > 0.0));
    }
    Ok(found)
}

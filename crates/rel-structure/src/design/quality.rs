//! Spending a budget on the quality of components, for the longest mean life.

use rel_dist::{Life, Scaled};
use rel_num::{Error, Result, check, format};
use serde::Serialize;

use crate::SystemLife;

/// Components that are bought at one quality, and what that quality costs.
///
/// Quality is the factor by which a component's life is multiplied. Each component then costs
/// `fixed_cost + price * factor^exponent`.
#[derive(Debug, Clone, PartialEq)]
pub struct Upgrade {
    components: Vec<String>,
    fixed_cost: f64,
    price: f64,
    exponent: f64,
}

impl Upgrade {
    /// With a cost that is linear in the factor.
    pub fn new(
        components: impl IntoIterator<Item = impl Into<String>>,
        fixed_cost: f64,
        price: f64,
    ) -> Result<Self> {
        let components: Vec<String> = components.into_iter().map(Into::into).collect();
        check::positive("the number of components", components.len() as f64)?;
        let fixed_cost = check::non_negative("fixed cost", fixed_cost)?;
        Ok(Self { components, fixed_cost, price: check::positive("price", price)?, exponent: 1.0 })
    }

    /// Above 1, each further gain in life costs more than the last.
    pub fn with_exponent(self, exponent: f64) -> Result<Self> {
        Ok(Self { exponent: check::positive("exponent", exponent)?, ..self })
    }

    fn factor(&self, spend: f64) -> f64 {
        (spend / (self.price * self.components.len() as f64)).powf(self.exponent.recip())
    }
}

/// Shares a budget among upgrades so that the system's mean life is longest.
///
/// ```
/// use rel_dist::Exponential;
/// use rel_structure::{Block, QualityBudget, System, Upgrade};
///
/// let lives = [Exponential::new(1.0)?, Exponential::new(4.0)?];
/// let life = System::new(Block::series(["a", "b"]))?.life(lives)?;
/// let upgrades = [Upgrade::new(["a"], 0.0, 1.0)?, Upgrade::new(["b"], 0.0, 1.0)?];
/// let design = QualityBudget::new(&life, upgrades)?.optimize(9.0)?;
/// assert!((design.factors[1] - 6.0).abs() < 1e-4 && (design.mean_life - 1.0).abs() < 1e-9);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug)]
pub struct QualityBudget<'a, L> {
    life: &'a SystemLife<L>,
    upgrades: Vec<Upgrade>,
    /// The upgrade of each component. Those without one keep their lives and cost nothing.
    upgrade_of: Vec<Option<usize>>,
}

/// The best way found to spend a budget on quality.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct QualityDesign {
    /// The factor on the lives of each upgrade. Next to zero means that it is not worth any money.
    pub factors: Vec<f64>,
    /// What each upgrade costs in all.
    pub costs: Vec<f64>,
    /// The system's mean life.
    pub mean_life: f64,
    /// The most by which an upgrade's share of the money differs from its share of the marginal
    /// gain. At an optimum they are equal.
    pub error: f64,
}

/// A division of the money that is left after the fixed costs.
struct Trial {
    shares: Vec<f64>,
    mean_life: f64,
    /// Each upgrade's share of the gain from 1% more money for all.
    gains: Vec<f64>,
}

impl Trial {
    fn error(&self) -> f64 {
        self.shares.iter().zip(&self.gains).map(|(s, g)| (s - g).abs()).fold(0.0, f64::max)
    }
}

fn normalised(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let weights: Vec<f64> = weights.collect();
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| (weight / total).max(1e-15)).collect()
}

impl<'a, L: Life> QualityBudget<'a, L> {
    /// No component may be in two upgrades.
    pub fn new(
        life: &'a SystemLife<L>,
        upgrades: impl IntoIterator<Item = Upgrade>,
    ) -> Result<Self> {
        let upgrades = Vec::from_iter(upgrades);
        check::positive("the number of upgrades", upgrades.len() as f64)?;
        let mut upgrade_of = vec![None; life.lives().len()];
        for (index, upgrade) in upgrades.iter().enumerate() {
            for name in &upgrade.components {
                if upgrade_of[life.system().structure().position(name)?].replace(index).is_some() {
                    return Err(Error::invalid(format_args!("{name:?} is upgraded twice")));
                }
            }
        }
        Ok(Self { life, upgrades, upgrade_of })
    }

    /// Climbs from an even split, and from one that favours each of up to 16 upgrades.
    ///
    /// The mean life of a redundant system has several peaks, so the best one found is not proven
    /// to be the best of all.
    pub fn optimize(&self, budget: f64) -> Result<QualityDesign> {
        let fixed = || self.upgrades.iter().map(|u| u.fixed_cost * u.components.len() as f64);
        let money = check::positive("budget", budget)? - fixed().sum::<f64>();
        if !(money > 0.0) {
            let fixed = format::exact(fixed().sum());
            return Err(Error::no_answer(format_args!(
                "the fixed costs of {fixed} use up the budget"
            )));
        }
        let count = self.upgrades.len();
        let mut best = self.climb(normalised((0..count).map(|_| 1.0)), money)?;
        for favoured in 0..count.min(16) {
            let start = normalised(
                (0..count).map(|u| if u == favoured { 4.0 * count as f64 } else { 1.0 }),
            );
            let peak = self.climb(start, money)?;
            if peak.mean_life > best.mean_life {
                best = peak;
            }
        }
        Ok(QualityDesign {
            factors: self.factors(&best.shares, money),
            costs: fixed().zip(&best.shares).map(|(fixed, share)| fixed + share * money).collect(),
            mean_life: best.mean_life,
            error: best.error(),
        })
    }

    fn factors(&self, shares: &[f64], money: f64) -> Vec<f64> {
        self.upgrades
            .iter()
            .zip(shares)
            .map(|(upgrade, share)| upgrade.factor(share * money))
            .collect()
    }

    /// Moves each share towards its share of the gain, by a power that grows while that pays.
    fn climb(&self, start: Vec<f64>, money: f64) -> Result<Trial> {
        let (mut best, mut power) = (self.try_shares(start, money)?, 0.5);
        for _ in 0..300 {
            if best.error() < 1e-7 || power < 1e-4 {
                break;
            }
            let moved = best.shares.iter().zip(&best.gains);
            let shares = normalised(moved.map(|(s, g)| s * (g / s).powf(power).clamp(0.01, 100.0)));
            match self.try_shares(shares, money) {
                Ok(trial) if trial.mean_life > best.mean_life => {
                    (best, power) = (trial, power * 1.3)
                }
                _ => power /= 3.0,
            }
        }
        Ok(best)
    }

    fn try_shares(&self, shares: Vec<f64>, money: f64) -> Result<Trial> {
        let factors = self.factors(&shares, money);
        let lives = self.life.lives().iter().zip(&self.upgrade_of);
        let lives = lives.map(|(life, u)| Scaled::new(life, u.map_or(1.0, |u| factors[u])));
        let life = self.life.system().life(lives.collect::<Result<Vec<_>>>()?)?;
        let mean_life = life.mean();
        if !mean_life.is_finite() {
            return Err(Error::no_answer("the system's mean life is not finite"));
        }
        // Stretching a component's life by 1% stretches the system's whenever it is the cause.
        let mut gains = vec![f64::MIN_POSITIVE; shares.len()];
        for (gain, upgrade) in life.by_cause(|t| t, mean_life)?.into_iter().zip(&self.upgrade_of) {
            upgrade.inspect(|&u| gains[u] += gain.max(0.0) / self.upgrades[u].exponent);
        }
        Ok(Trial { shares, mean_life, gains: normalised(gains.into_iter()) })
    }
}

use std::sync::Arc;

use rel_num::{Error, Result, check};

use super::Succession;
use crate::numerical::{Built, built_life};
use crate::{Life, Mixture};

const MAX_PARTS: usize = 1000;
/// Each warm spare is evaluated through the one before, which takes stack.
const MAX_WARM_PARTS: usize = 100;

fn shared<L: Life + Clone + 'static>(lives: &[L], most: usize) -> Result<Vec<Arc<dyn Life>>> {
    if !(1..=most).contains(&lives.len()) {
        return Err(Error::parameter(
            "the number of lives",
            lives.len() as f64,
            format!("from 1 to {most}"),
        ));
    }
    Ok(lives.iter().map(|life| Arc::new(life.clone()) as _).collect())
}

/// The sum of the first life, of the first two, and so on, each only a few steps deep.
fn running_sums(lives: Vec<Arc<dyn Life>>) -> Result<Vec<Arc<dyn Life>>> {
    let add = |a, b| Succession::new(a, b, None).map(Succession::tabulated);
    let (mut sums, mut blocks): (Vec<Arc<dyn Life>>, Vec<_>) = (Vec::new(), Vec::new());
    for (count, mut block) in (1_usize..).zip(lives) {
        // The block holds the last 2^k lives, where 2^k is the lowest bit of the count.
        for earlier in
            blocks.split_off(blocks.len() - count.trailing_zeros() as usize).into_iter().rev()
        {
            block = add(earlier, block)?;
        }
        blocks.push(Arc::clone(&block));
        sums.push(match count & (count - 1) {
            0 => block,
            before => add(Arc::clone(&sums[before - 1]), block)?,
        });
    }
    Ok(sums)
}

built_life! {
    /// The sum of independent lives.
    ///
    /// ```
    /// use rel_dist::{Exponential, Life, Sum};
    ///
    /// let two_stages = Sum::new([Exponential::new(1.0)?; 2])?;
    /// assert!((two_stages.hazard(3.0) - 0.75).abs() < 1e-10);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Sum<L> of lives "sum" {}
}

impl<L: Life + Clone + 'static> Sum<L> {
    /// From up to 1,000 lives.
    pub fn new(lives: impl IntoIterator<Item = L>) -> Result<Self> {
        Self::checked(lives.into_iter().take(MAX_PARTS + 1).collect())
    }

    fn build(lives: &[L]) -> Result<Built> {
        Ok(Built(running_sums(shared(lives, MAX_PARTS)?)?.swap_remove(lives.len() - 1)))
    }
}

built_life! {
    /// A working unit and its spares, which a switch brings in one after another.
    ///
    /// The switch tries the spares in order, and the block ends the first time that it fails. A
    /// spare that has failed while waiting gives no service, and the next is tried at once.
    ///
    /// ```
    /// use rel_dist::{Exponential, Life, Standby};
    ///
    /// let pair = Standby::new([Exponential::from_mean(1000.0)?; 2])?.with_switch(0.8)?;
    /// assert!((pair.mean() - 1800.0).abs() < 1e-9);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    Standby<L> of lives "standby" {
        /// The probability that the switch works, each time that it is needed.
        switch = 1.0,
        /// How fast a waiting spare ages, as a fraction of the working rate: 0 is cold and 1 hot.
        warmth = 0.0,
    }
}

impl<L: Life + Clone + 'static> Standby<L> {
    /// The working unit and then its cold spares, up to 1,000 in all, with a perfect switch.
    pub fn new(lives: impl IntoIterator<Item = L>) -> Result<Self> {
        Self::checked(lives.into_iter().take(MAX_PARTS + 1).collect(), 1.0, 0.0)
    }

    /// With a switch that works with this probability each time.
    pub fn with_switch(self, switch: f64) -> Result<Self> {
        Self::checked(self.lives, switch, self.warmth)
    }

    /// With spares that age at this fraction of the working rate. There may be 100 units in all.
    pub fn with_warmth(self, warmth: f64) -> Result<Self> {
        Self::checked(self.lives, self.switch, warmth)
    }

    fn build(lives: &[L], switch: f64, warmth: f64) -> Result<Built> {
        check::probability("switch", switch)?;
        let is_cold = check::probability("warmth", warmth)? == 0.0;
        let mut stages = if is_cold && lives.iter().all(|life| life.support().lower >= 0.0) {
            running_sums(shared(lives, MAX_PARTS)?)?
        } else {
            let mut stages = shared(lives, MAX_WARM_PARTS)?;
            for at in 1..stages.len() {
                let (before, spare) = (Arc::clone(&stages[at - 1]), Arc::clone(&stages[at]));
                stages[at] = Succession::new(before, spare, Some(warmth))?.tabulated();
            }
            stages
        };
        let spares = stages.len() - 1;
        if switch == 1.0 || spares == 0 {
            return Ok(Built(stages.swap_remove(spares)));
        }
        let weight =
            |used: usize| switch.powi(used as i32) * if used < spares { 1.0 - switch } else { 1.0 };
        let possible = stages.into_iter().zip((0..).map(weight)).filter(|(_, w)| w.is_normal());
        let (stages, weights): (Vec<_>, Vec<_>) = possible.unzip();
        let mixture = Mixture::new(stages, weights)?;
        Ok(if spares < 3 { Built::new(mixture) } else { Built::tabulated(mixture) })
    }
}

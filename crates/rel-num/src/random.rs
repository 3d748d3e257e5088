//! Seeded random numbers.

use rand::distr::Open01;
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Exp1, Gamma, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A seeded generator (xoshiro256++). The same seed always gives the same numbers.
///
/// ```
/// use rel_num::Random;
/// assert_eq!(Random::new(7).uniform(), Random::new(7).uniform());
/// ```
#[derive(Debug, Clone)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// The generator for a seed.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One of many independent generators for a seed. Work that gives each part its own stream has
    /// the same result on any number of threads.
    pub fn stream(seed: u64, index: u64) -> Self {
        let scrambled = |x| Self::new(x).0.random::<u64>();
        Self::new(scrambled(scrambled(seed).wrapping_add(index)))
    }

    /// Uniform between 0 and 1, and never either.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.sample(Open01)
    }

    /// A whole number below `bound`, each as likely as another; 0 if `bound` is 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound.max(1))
    }

    /// Exponential with mean 1.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        self.0.sample(Exp1)
    }

    /// Standard normal.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// Gamma with rate 1: 0 for a shape of 0, and NaN for a negative one.
    pub fn gamma(&mut self, shape: f64) -> f64 {
        if shape == 0.0 || shape == f64::INFINITY {
            return shape;
        }
        Gamma::new(shape, 1.0).map_or(f64::NAN, |gamma| self.0.sample(gamma))
    }

    /// A Poisson count. It is 0 unless the mean is positive, and saturates for a mean above 1e19.
    pub fn poisson(&mut self, mean: f64) -> u64 {
        Poisson::new(mean).map_or(mean, |poisson| self.0.sample(poisson)) as u64
    }

    /// The successes in `trials`, at most 2^62, with `probability` clamped to `[0, 1]`.
    pub fn binomial(&mut self, trials: u64, probability: f64) -> u64 {
        Binomial::new(trials.min(1 << 62), probability.clamp(0.0, 1.0))
            .map_or(0, |binomial| self.0.sample(binomial))
    }
}

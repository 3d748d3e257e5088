//! The evidence for one model, and draws from its posterior.
//!
//! Sequential Monte Carlo tempers a cloud of particles from a broad start to the posterior, and so
//! finds every mode that holds weight. If the cloud ends near an ellipsoid, importance sampling at
//! Halton's points then takes over, with far less noise. The seed is fixed.

use rel_num::special::ln_add_exp;
use rel_num::{Error, Random, Result, root, vector, work};

/// The most coordinates of any model.
pub(super) const MAX_DIMENSION: usize = 5;
const HALTON_BASES: [usize; MAX_DIMENSION] = [2, 3, 5, 7, 11];

/// Each step of tempering keeps this effective share of the particles.
const KEPT_SHARE: f64 = 0.5;
/// A billion failures take about 50 steps.
const MAX_STEPS: usize = 400;

/// The ellipsoid serves if this share of them is effective.
const LEAST_EFFECTIVE_SHARE: f64 = 0.25;
/// A logistic proposal of this scale is a fifth wider than the cloud, and has longer tails.
const PROPOSAL_SCALE: f64 = 0.66;

/// How many points the sampler spends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    /// With one or two coordinates the particles have only to find the ellipsoid.
    few_particles: usize,
    many_particles: usize,
    /// The Metropolis moves of each particle after a step: first an independent one, then walks.
    moves: usize,
    /// The points that test the ellipsoid, and measure the evidence.
    trial_points: usize,
    /// The draws that the models share by their weights.
    pub draws: usize,
    /// Even an unlikely model gets so many, since its lives may be the costly ones.
    pub least_draws: usize,
}

impl Effort {
    /// A probability is then right to about 0.01.
    pub(super) const FULL: Self = Self {
        few_particles: 64,
        many_particles: 256,
        moves: 3,
        trial_points: 384,
        draws: 1500,
        least_draws: 40,
    };
    /// And then to about 0.05.
    pub(super) const QUICK: Self = Self {
        few_particles: 16,
        many_particles: 40,
        moves: 2,
        trial_points: 48,
        draws: 100,
        least_draws: 8,
    };
}

/// Unused coordinates are 0.
pub(super) type Point = [f64; MAX_DIMENSION];

/// A posterior, and a distribution to start from.
pub(super) trait Target {
    fn dimension(&self) -> usize;

    fn start(&self, random: &mut Random) -> Point;

    /// The logarithms of the start's density, and of the prior times the likelihood.
    fn ln_densities(&self, at: &Point) -> (f64, f64);
}

#[derive(Clone, Copy)]
struct Particle {
    at: Point,
    ln_start: f64,
    /// The logarithm of the unnormalised posterior over the start.
    excess: f64,
}

impl Particle {
    fn new(target: &dyn Target, at: Point) -> Self {
        let (ln_start, ln_posterior) = target.ln_densities(&at);
        let excess = ln_posterior - ln_start;
        Self { at, ln_start, excess: if excess.is_finite() { excess } else { f64::NEG_INFINITY } }
    }

    fn ln_tempered(&self, power: f64) -> f64 {
        self.ln_start + power * self.excess
    }
}

/// Independent logistic scores, mapped to the mean and covariance of a cloud.
struct Ellipsoid {
    dimension: usize,
    mean: Point,
    /// The lower Cholesky factor.
    factor: [Point; MAX_DIMENSION],
}

impl Ellipsoid {
    fn around(particles: &[Particle], dimension: usize) -> Self {
        let count = particles.len() as f64;
        let mean: Point =
            std::array::from_fn(|i| particles.iter().map(|p| p.at[i]).sum::<f64>() / count);

        let mut factor = [[0.0; MAX_DIMENSION]; MAX_DIMENSION];
        for i in 0..dimension {
            for j in 0..=i {
                let product = |p: &Particle| (p.at[i] - mean[i]) * (p.at[j] - mean[j]);
                let covariance = particles.iter().map(product).sum::<f64>() / count;
                let rest = covariance - (0..j).map(|k| factor[i][k] * factor[j][k]).sum::<f64>();
                // A cloud that has collapsed keeps a width that rounding can still see.
                factor[i][j] = if i == j { rest.max(1e-26).sqrt() } else { rest / factor[j][j] };
            }
        }
        Self { dimension, mean, factor: factor.map(|row| row.map(|x| PROPOSAL_SCALE * x)) }
    }

    /// The point whose scores are these quantiles, one for each coordinate.
    fn point(&self, mut uniform: impl FnMut(usize) -> f64) -> Point {
        let mut at = self.mean;
        for j in 0..self.dimension {
            let u = uniform(j);
            let score = (u / (1.0 - u)).ln();
            for (x, row) in at.iter_mut().zip(&self.factor) {
                *x += row[j] * score;
            }
        }
        at
    }

    fn ln_density(&self, at: &Point) -> f64 {
        let mut scores = [0.0; MAX_DIMENSION];
        let mut exponent = 0.0;
        let mut divisor = 1.0;
        for i in 0..self.dimension {
            let explained: f64 = (0..i).map(|j| self.factor[i][j] * scores[j]).sum();
            scores[i] = (at[i] - self.mean[i] - explained) / self.factor[i][i];
            exponent -= scores[i].abs();
            divisor *= self.factor[i][i] * (1.0 + (-scores[i].abs()).exp()).powi(2);
        }
        exponent - divisor.ln()
    }
}

/// One model's posterior.
pub(super) struct Sampler<'a> {
    target: &'a (dyn Target + Sync),
    effort: Effort,
    random: Random,
    particles: Vec<Particle>,
    /// The ellipsoid, if it serves, and the points drawn from it with their log weights.
    importance: Option<(Ellipsoid, Vec<(Point, f64)>)>,
    /// The logarithm of the integral of the prior times the likelihood.
    pub ln_evidence: f64,
}

impl<'a> Sampler<'a> {
    /// # Errors
    ///
    /// If no particle can give the data, the tempering stalls, or the work is cancelled.
    pub(super) fn run(target: &'a (dyn Target + Sync), seed: u64, effort: Effort) -> Result<Self> {
        let mut random = Random::new(seed);
        let count =
            if target.dimension() <= 2 { effort.few_particles } else { effort.many_particles };
        let particles =
            (0..count).map(|_| Particle::new(target, target.start(&mut random))).collect();
        let mut sampler =
            Self { target, effort, random, particles, importance: None, ln_evidence: 0.0 };

        let mut power = 0.0;
        for _ in 0..MAX_STEPS {
            work::checkpoint()?;
            let step = sampler.reweigh(1.0 - power)?;
            power = if step == 1.0 - power { 1.0 } else { power + step };
            sampler.shake(power);

            if power == 1.0 {
                sampler.try_ellipsoid();
                return Ok(sampler);
            }
        }
        Err(Error::not_converged("the posterior is too narrow to be found"))
    }

    /// Raises the power as far as the particles can bear, up to `room`, and resamples them.
    fn reweigh(&mut self, room: f64) -> Result<f64> {
        let excesses: Vec<f64> = self.particles.iter().map(|particle| particle.excess).collect();
        let highest = vector::range(&excesses).1;
        let alive = excesses.iter().filter(|excess| excess.is_finite()).count() as f64;
        if alive == 0.0 {
            return Err(Error::no_answer("the model gives the data no probability"));
        }

        let deficits: Vec<f64> = excesses.iter().map(|excess| excess - highest).collect();
        let mut weights = vec![0.0; deficits.len()];
        let mut shortfall = |ln_step: f64| {
            vector::exp_affine(&deficits, ln_step.exp(), 0.0, &mut weights);
            KEPT_SHARE * alive - effective_count(&weights)
        };
        let step = if shortfall(room.ln()) <= 0.0 {
            room
        } else {
            root::bracketed(shortfall, f64::MIN_POSITIVE.ln(), room.ln(), 1e-12)?.exp().min(room)
        };

        vector::exp_affine(&deficits, step, 0.0, &mut weights);
        self.ln_evidence += step * highest + (vector::sum(&weights) / weights.len() as f64).ln();
        let chosen = systematic(&weights, weights.len(), self.random.uniform());
        self.particles = chosen.into_iter().map(|i| self.particles[i]).collect();
        Ok(step)
    }

    /// Metropolis moves, which leave the tempered posterior as it is.
    fn shake(&mut self, power: f64) {
        let count = self.particles.len();
        let ellipsoid = Ellipsoid::around(&self.particles, self.target.dimension());

        for turn in 0..self.effort.moves {
            for i in 0..count {
                let current = self.particles[i];
                let mut ln_odds = -current.ln_tempered(power);
                let mut at = current.at;
                if turn == 0 {
                    at = ellipsoid.point(|_| self.random.uniform());
                    ln_odds += ellipsoid.ln_density(&current.at) - ellipsoid.ln_density(&at);
                } else {
                    // Differential evolution: the gap between two other particles follows ridges,
                    // and a random share of it suits any width.
                    let [from, to] =
                        [(); 2].map(|()| (i + 1 + self.random.below(count - 1)) % count);
                    let share = self.random.uniform().powi(2);
                    for (k, x) in at.iter_mut().enumerate() {
                        *x += share * (self.particles[to].at[k] - self.particles[from].at[k]);
                    }
                }

                let proposed = Particle::new(self.target, at);
                if ln_odds + proposed.ln_tempered(power) > -self.random.exponential() {
                    self.particles[i] = proposed;
                }
            }
        }
    }

    fn importance_point(&self, ellipsoid: &Ellipsoid, index: usize) -> (Point, f64) {
        let at = ellipsoid.point(|i| radical_inverse(index + 1, HALTON_BASES[i]));
        (at, Particle::new(self.target, at).ln_tempered(1.0) - ellipsoid.ln_density(&at))
    }

    fn try_ellipsoid(&mut self) {
        let ellipsoid = Ellipsoid::around(&self.particles, self.target.dimension());
        let count = self.effort.trial_points;
        let points: Vec<(Point, f64)> =
            (0..count).map(|index| self.importance_point(&ellipsoid, index)).collect();

        let ln_total = points.iter().map(|point| point.1).fold(f64::NEG_INFINITY, ln_add_exp);
        let weights: Vec<f64> = points.iter().map(|point| (point.1 - ln_total).exp()).collect();
        if effective_count(&weights) >= LEAST_EFFECTIVE_SHARE * count as f64 {
            self.ln_evidence = ln_total - (count as f64).ln();
            self.importance = Some((ellipsoid, points));
        }
    }

    /// About `count` points of the posterior, with weights that sum to 1.
    pub(super) fn draws(mut self, count: usize) -> Vec<(Point, f64)> {
        if let Some((ellipsoid, mut points)) = self.importance.take() {
            points.truncate(count);
            for index in points.len()..count {
                points.push(self.importance_point(&ellipsoid, index));
            }
            let ln_total = points.iter().map(|point| point.1).fold(f64::NEG_INFINITY, ln_add_exp);
            return points.into_iter().map(|(at, ln)| (at, (ln - ln_total).exp())).collect();
        }

        let mut points: Vec<Point> = self.particles.iter().map(|particle| particle.at).collect();
        while points.len() < count {
            self.shake(1.0);
            points.extend(self.particles.iter().map(|particle| particle.at));
        }
        (0..count).map(|i| (points[i * points.len() / count], 1.0 / count as f64)).collect()
    }
}

/// Kish's effective sample size.
fn effective_count(weights: &[f64]) -> f64 {
    vector::sum(weights).powi(2) / vector::dot(weights, weights)
}

/// Systematic resampling: the indices at `count` even steps through the total weight, from the
/// share `offset` of the first step.
pub(super) fn systematic(weights: &[f64], count: usize, offset: f64) -> Vec<usize> {
    let step = vector::sum(weights) / count as f64;
    let last = weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
    let mut index = 0;
    let mut reached = weights[0];

    let mut chosen = Vec::with_capacity(count);
    for i in 0..count {
        while reached < (i as f64 + offset) * step && index < last {
            index += 1;
            reached += weights[index];
        }
        chosen.push(index);
    }
    chosen
}

/// The digits of `index` in this base, mirrored about the point.
fn radical_inverse(mut index: usize, base: usize) -> f64 {
    let mut value = 0.0;
    let mut place = 1.0;
    while index > 0 {
        place /= base as f64;
        value += place * (index % base) as f64;
        index /= base;
    }
    value
}

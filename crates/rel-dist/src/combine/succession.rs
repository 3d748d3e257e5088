//! One life that takes over from another: the step from which sums and standby blocks are built.

use std::sync::Arc;

use rel_num::{Error, Result, StretchPoint};

use crate::families::term;
use crate::life::numeric;
use crate::numerical::{Measure, Tabulated, from_ln_tails, ln_sum};
use crate::{Atom, HazardShape, Life, Support};

const MAX_BREAKPOINTS: usize = 2000;

/// `A + B`, or for a spare `max(A, B + (1 - warmth) A)`.
///
/// A spare has aged `warmth A` when it is called, so it adds `B - warmth A` if it adds anything.
#[derive(Debug)]
pub(crate) struct Succession {
    first: Measure,
    second: Measure,
    is_spare: bool,
    /// The share of the first life that costs the second nothing.
    kept: f64,
    breakpoints: Vec<f64>,
}

impl Succession {
    /// Without a `warmth`, the plain sum.
    pub(crate) fn new(
        first: Arc<dyn Life>,
        second: Arc<dyn Life>,
        warmth: Option<f64>,
    ) -> Result<Self> {
        let (mut first, mut second) = (Measure::new(first), Measure::new(second));
        // A life of atoms alone needs no integral if it comes first.
        if warmth.is_none() && !second.life.atoms().is_empty() && !second.has_density() {
            std::mem::swap(&mut first, &mut second);
        }
        let too_many =
            || Error::limit(format_args!("the sum would have over {MAX_BREAKPOINTS} breakpoints"));
        if first.irregular.len() * second.irregular.len() > 100 * MAX_BREAKPOINTS {
            return Err(too_many());
        }
        let is_spare = warmth.is_some_and(|warmth| warmth > 0.0 || second.support.lower < 0.0);
        let kept = 1.0 - warmth.unwrap_or(0.0);
        let mut step = Self { first, second, is_spare, kept, breakpoints: Vec::new() };
        let (a, b, support) = (&step.first.irregular, &step.second.irregular, step.support());
        let sums = a.iter().flat_map(|a| b.iter().map(move |b| b + kept * a));
        let of_spare = a.iter().copied().chain(b.iter().map(|b| b / (1.0 - kept)));
        let times = sums.chain(of_spare.chain([0.0]).filter(|_| is_spare));
        step.breakpoints =
            numeric::rising(times.filter(|&t| t > support.lower && t < support.upper));
        if step.breakpoints.len() > MAX_BREAKPOINTS { Err(too_many()) } else { Ok(step) }
    }

    pub(crate) fn tabulated(self) -> Arc<dyn Life> {
        let is_sum = !self.is_spare;
        Arc::new(Tabulated::new(self).with_exact_moments(is_sum))
    }

    fn combined(&self, a: f64, b: f64) -> f64 {
        let sum = b + term(self.kept, a);
        if self.is_spare { sum.max(a) } else { sum }
    }

    /// The first life after which the second must last exactly `b` to end at `t`.
    fn first_for(&self, t: f64, b: f64) -> f64 {
        if t == b { 0.0 } else { (t - b) / self.kept }
    }

    /// Past this first life the whole is sure to outlast `t`.
    fn limit(&self, t: f64) -> f64 {
        let by_second = match self.second.support.lower {
            lower if self.kept == 0.0 && t >= lower => f64::INFINITY,
            lower => self.first_for(t, lower),
        };
        if self.is_spare { by_second.min(t) } else { by_second }
    }

    /// `ln E[g(t - kept A)]` over the first lives up to the limit.
    fn convolved(&self, t: f64, ln_g: impl Fn(f64) -> f64) -> f64 {
        let cuts: Vec<(f64, f64)> = self.second.cuts().map(|b| (self.first_for(t, b), b)).collect();
        let hints = self.second.landmarks().iter().map(|&b| self.first_for(t, b));
        // Near a cut, the second life is measured from that cut, since t - A would round.
        let at_point = |point: StretchPoint, end: f64| {
            let cut = cuts.iter().find(|cut| cut.0 == end && point.below < point.above);
            ln_g(cut.map_or(t - self.kept * point.at, |cut| {
                (cut.1 + self.kept * point.below).max(cut.1.next_up())
            }))
        };
        let range = (f64::NEG_INFINITY, self.limit(t));
        let density = self.first.ln_integral(range, cuts.iter().map(|cut| cut.0), hints, at_point);
        let atoms = self.first.atoms().iter().filter(|atom| self.is_within(t, atom.0));
        ln_sum(atoms.map(|&(a, ln_p)| ln_p + ln_g(self.rest(t, a))).chain([density]))
    }

    fn is_within(&self, t: f64, a: f64) -> bool {
        self.combined(a, self.second.support.lower) <= t
    }

    /// `t - kept a`, on the same side of each atom of the second life as the rounded sum is of `t`.
    fn rest(&self, t: f64, a: f64) -> f64 {
        self.second.atoms().iter().fold(t - self.kept * a, |rest, &(b, _)| {
            if b + self.kept * a <= t { rest.max(b) } else { rest.min(b.next_down()) }
        })
    }

    pub(crate) fn ln_tail(&self, t: f64, failed: bool) -> f64 {
        let (first, second) = (&self.first.life, &self.second.life);
        if t == f64::INFINITY {
            let ever = first.ln_cdf(t) + second.ln_cdf(t);
            return if failed { ever } else { rel_num::special::ln_1m_exp(ever) };
        }
        if failed {
            return self.convolved(t, |b| second.ln_cdf(b));
        }
        let limit = self.first.atoms().iter().fold(self.limit(t), |limit, &(a, _)| {
            if self.is_within(t, a) { limit.max(a) } else { limit.min(a.next_down()) }
        });
        ln_sum([first.ln_reliability(limit), self.convolved(t, |b| second.ln_reliability(b))])
    }
}

impl Life for Succession {
    from_ln_tails!();

    fn ln_pdf(&self, t: f64) -> f64 {
        let after_atom = |&(b, ln_p): &(f64, f64)| {
            let a = self.first_for(t, b);
            let counts = self.kept > 0.0 && (a < t || !self.is_spare);
            counts.then(|| ln_p + self.first.ln_pdf(a) - self.kept.ln())
        };
        let spare_is_dead =
            || self.first.ln_pdf(t) + self.second.life.ln_cdf((1.0 - self.kept) * t);
        let terms = self.second.atoms().iter().filter_map(after_atom);
        let both_continuous = self.convolved(t, |b| self.second.ln_pdf(b));
        ln_sum(terms.chain([both_continuous]).chain(self.is_spare.then(spare_is_dead)))
    }

    fn support(&self) -> Support {
        let (a, b) = (self.first.support, self.second.support);
        Support::new(self.combined(a.lower, b.lower), self.combined(a.upper, b.upper))
    }

    fn atoms(&self) -> Vec<Atom> {
        let (first, second) = (&self.first.life, &self.second.life);
        let (a, b) = (first.atoms(), second.atoms());
        let both = a.iter().flat_map(|a| b.iter().map(|b| self.combined(a.time, b.time)));
        let is_dead_by = |&t: &f64| self.is_spare && second.cdf((1.0 - self.kept) * t) > 0.0;
        let outlasts = |&t: &f64| self.kept == 0.0 && first.cdf(t) > 0.0;
        let alone = a.iter().map(|a| a.time).filter(is_dead_by);
        numeric::jumps(self, both.chain(alone).chain(b.iter().map(|b| b.time).filter(outlasts)))
    }

    fn breakpoints(&self) -> Vec<f64> {
        self.breakpoints.clone()
    }

    /// Only parts with several humps need more than the ladder of quantiles.
    fn landmarks(&self) -> Vec<f64> {
        const PLAIN: usize = 16;
        const MOST: usize = 48;
        let (a, b) = (self.first.landmarks(), self.second.landmarks());
        let middle = |marks: &[f64]| marks.get(marks.len() / 2).copied().unwrap_or(0.0);
        let of_first = a.iter().filter(|_| a.len() > PLAIN).map(|&a| self.combined(a, middle(b)));
        let of_second = b.iter().filter(|_| b.len() > PLAIN).map(|&b| self.combined(middle(a), b));
        let all = numeric::rising(of_first.chain(of_second));
        all.iter().copied().step_by(all.len().div_ceil(MOST).max(1)).collect()
    }

    fn hazard_shape(&self) -> Option<HazardShape> {
        let shapes = [self.first.life.hazard_shape()?, self.second.life.hazard_shape()?];
        let is_log_concave =
            |shape: &_| matches!(shape, HazardShape::Constant | HazardShape::LogConcave);
        match shapes {
            _ if self.is_spare => None,
            _ if shapes.iter().all(is_log_concave) => Some(HazardShape::LogConcave),
            _ => shapes.iter().all(|shape| shape.never_falls()).then_some(HazardShape::Increasing),
        }
    }

    fn mean(&self) -> f64 {
        self.first.life.mean() + self.second.life.mean()
    }

    fn variance(&self) -> f64 {
        self.first.life.variance() + self.second.life.variance()
    }
}

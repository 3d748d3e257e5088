//! Expectations over a life, in logarithms.

use std::sync::{Arc, OnceLock};

use rel_num::{Stretch, StretchPoint};

use super::{ln_between, ln_sum};
use crate::life::numeric;
use crate::{Life, Support};

/// A life taken apart into atoms and a density.
#[derive(Debug)]
pub(crate) struct Measure {
    pub(crate) life: Arc<dyn Life>,
    pub(crate) support: Support,
    /// The finite ends of the support, the atoms and the breakpoints.
    pub(crate) irregular: Vec<f64>,
    parts: OnceLock<Parts>,
}

#[derive(Debug)]
struct Parts {
    /// Times with the logarithms of their probabilities.
    atoms: Vec<(f64, f64)>,
    /// Slivers after an infinite density, too thin for floating point, which count as atoms.
    slivers: Vec<(f64, f64)>,
    landmarks: Vec<f64>,
    has_density: bool,
}

impl Measure {
    pub(crate) fn new(life: Arc<dyn Life>) -> Self {
        let (support, irregular) = (life.support(), numeric::irregular_times(&life));
        Self { life, support, irregular, parts: OnceLock::new() }
    }

    fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| {
            let life = &self.life;
            let sliver = |&start: &f64| {
                let width = (1e-10 * start.abs()).max(1e-250);
                let holds_much = ln_between(life, start, start + width) > -32.0;
                let is_singular = || life.pdf(start + 1e-3 * width) > 1.5 * life.pdf(start + width);
                (holds_much && is_singular()).then_some((start, start + width))
            };
            let slivers: Vec<(f64, f64)> = self.irregular.iter().filter_map(sliver).collect();
            let lumps =
                slivers.iter().map(|&(start, end)| (start.next_up(), ln_between(life, start, end)));
            let atoms = life.atoms().into_iter().map(|atom| (atom.time, atom.probability.ln()));
            let atoms: Vec<(f64, f64)> = atoms.chain(lumps).collect();
            let in_atoms: f64 = atoms.iter().map(|atom| atom.1.exp()).sum();
            let mut between = self.irregular.windows(2).map(|ends| 0.5 * (ends[0] + ends[1]));
            let has_density = in_atoms < 1.0 - 1e-12
                || !slivers.is_empty()
                || between.any(|t| life.hazard(t) > 0.0);
            Parts { atoms, slivers, landmarks: life.landmarks(), has_density }
        })
    }

    pub(crate) fn atoms(&self) -> &[(f64, f64)] {
        &self.parts().atoms
    }

    pub(crate) fn landmarks(&self) -> &[f64] {
        &self.parts().landmarks
    }

    pub(crate) fn has_density(&self) -> bool {
        self.parts().has_density
    }

    /// Every time at which `ln_pdf` is not smooth.
    pub(crate) fn cuts(&self) -> impl Iterator<Item = f64> {
        self.irregular.iter().copied().chain(self.parts().slivers.iter().map(|sliver| sliver.1))
    }

    /// Of what is not among the `atoms`.
    pub(crate) fn ln_pdf(&self, t: f64) -> f64 {
        let is_lumped = self.parts().slivers.iter().any(|&(start, end)| t >= start && t <= end);
        if is_lumped { f64::NEG_INFINITY } else { self.life.ln_pdf(t) }
    }

    /// `ln` of the integral of `g` times the density over a range. `ln_g` is given a point, and the
    /// upper end of the piece that holds it.
    pub(crate) fn ln_integral(
        &self,
        (from, to): (f64, f64),
        cuts: impl IntoIterator<Item = f64>,
        hints: impl IntoIterator<Item = f64>,
        ln_g: impl Fn(StretchPoint, f64) -> f64,
    ) -> f64 {
        if !self.has_density() {
            return f64::NEG_INFINITY;
        }
        let (from, to) = (from.max(self.support.lower), to.min(self.support.upper));
        let cuts = self.cuts().chain(cuts).chain([0.0]).filter(|&t| t > from && t < to);
        let edges = [vec![from], numeric::rising(cuts), vec![to]].concat();
        let hints: Vec<f64> = self.landmarks().iter().copied().chain(hints).collect();
        ln_sum(edges.windows(2).map(|ends| {
            let ln_f = |point: StretchPoint| match self.ln_pdf(point.at) {
                f64::NEG_INFINITY => f64::NEG_INFINITY,
                ln_pdf => ln_pdf + ln_g(point, ends[1]),
            };
            Stretch::new(ends[0], ends[1]).ln_integral(ln_f, &hints)
        }))
    }

    /// `ln E[g(T); from < T <= to]`, where `T` is finite. `g` may jump or kink at the `cuts`.
    pub(crate) fn ln_expectation(
        &self,
        range: (f64, f64),
        cuts: impl IntoIterator<Item = f64>,
        hints: impl IntoIterator<Item = f64>,
        ln_g: impl Fn(f64) -> f64,
    ) -> f64 {
        let atoms = self.atoms().iter().filter(|atom| atom.0 > range.0 && atom.0 <= range.1);
        let density = self.ln_integral(range, cuts, hints, |point, _| ln_g(point.at));
        ln_sum(atoms.map(|&(time, ln_probability)| ln_probability + ln_g(time)).chain([density]))
    }

    pub(crate) const EVERYWHERE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
}

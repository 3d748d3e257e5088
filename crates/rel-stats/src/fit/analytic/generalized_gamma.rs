//! The generalised gamma, whose density falls off a cliff as `lambda` grows.
//!
//! Differences in the location would step over that cliff. So derivatives in the standard score
//! `z` are exact, and those in `lambda` are differences that hold `z sqrt(1 + lambda^2)` fixed,
//! which is the place on the cliff.

use rel_dist::{GeneralizedGamma, Life};

use super::jet::Jet;
use super::members::Member;

/// Of `sqrt(1 + lambda^2)`. The differences are of the fourth order, and leave about ten digits.
const RELATIVE_STEP: f64 = 3e-3;
/// That of the life. Only a fixed `lambda` comes near it, and then its derivatives are not used.
const MAX_LAMBDA: f64 = 1000.0;
const STENCIL: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

/// The standard life at one `lambda`, as a function of the place `z stretch`.
struct Standard {
    lambda: f64,
    stretch: f64,
    /// Its `sigma` is `1 / stretch`, which keeps the ages that matter within the range of numbers.
    life: Option<GeneralizedGamma>,
    /// The logarithm of the density of `z` at 0.
    ln_peak: f64,
}

impl Standard {
    fn new(lambda: f64) -> Self {
        let stretch = lambda.hypot(1.0);
        let life = GeneralizedGamma::new(0.0, 1.0 / stretch, lambda).ok();
        let ln_peak = life.as_ref().map_or(f64::NAN, |life| life.ln_pdf(1.0) - stretch.ln());
        Self { lambda, stretch, life, ln_peak }
    }

    fn cumulative(&self, place: f64) -> f64 {
        let age = (place / self.stretch / self.stretch).exp();
        self.life.as_ref().map_or(f64::NAN, |life| life.cumulative_hazard(age))
    }

    /// The slope of the cumulative hazard in the place, given its value there.
    fn hazard(&self, place: f64, cumulative: f64) -> f64 {
        let z = Jet::<0>::constant(place / self.stretch);
        let fall = half_deviance(z, Jet::constant(self.lambda)).value;
        (self.ln_peak - fall + cumulative).exp() / self.stretch
    }
}

/// `(e^(lambda z) - 1 - lambda z) / lambda^2`, by which the log density is below its peak.
#[inline(always)]
fn half_deviance<const N: usize>(z: Jet<N>, lambda: Jet<N>) -> Jet<N> {
    z * z * (lambda * z).exp_remainder()
}

/// A value with its slope and curvature, from the values on the stencil.
fn by_differences([far_left, left, centre, right, far_right]: [f64; 5], step: f64) -> [f64; 3] {
    let slope = (8.0 * (right - left) - (far_right - far_left)) / 12.0;
    let bend = (16.0 * (right + left) - (far_right + far_left) - 30.0 * centre) / 12.0;
    [centre, slope / step, bend / (step * step)]
}

pub(super) struct Prentice<const N: usize> {
    mu: Jet<N>,
    per_sigma: Jet<N>,
    lambda: Jet<N>,
    stretch: Jet<N>,
    /// The logarithm of the density of the log age at its peak.
    ln_peak: Jet<N>,
    step: f64,
    stencil: [Standard; 5],
}

impl<const N: usize> Prentice<N> {
    /// `mu` is that of the age over the reference age.
    pub(super) fn new(mu: Jet<N>, sigma: Jet<N>, lambda: Jet<N>) -> Self {
        let stretch = lambda.value.hypot(1.0);
        let step = RELATIVE_STEP * stretch;
        let stencil = STENCIL.map(|steps| {
            Standard::new((lambda.value + steps * step).clamp(-MAX_LAMBDA, MAX_LAMBDA))
        });
        let peaks = stencil.each_ref().map(|standard| standard.ln_peak);

        Self {
            mu,
            per_sigma: sigma.recip(),
            lambda,
            stretch: lambda.chain([stretch, lambda.value / stretch, stretch.powi(-3)]),
            ln_peak: lambda.chain(by_differences(peaks, step)) - sigma.ln(),
            step,
            stencil,
        }
    }

    fn score(&self, x: f64) -> Jet<N> {
        (self.mu * -1.0 + x) * self.per_sigma
    }
}

impl<const N: usize> Member<N> for Prentice<N> {
    fn cumulative(&self, x: f64) -> Jet<N> {
        let z = self.score(x);
        let place = z * self.stretch;
        let [.., centre, _, _] = &self.stencil;
        if N == 0 {
            return Jet::constant(centre.cumulative(place.value));
        }

        let values = self.stencil.each_ref().map(|standard| standard.cumulative(place.value));
        let hazards = std::array::from_fn(|i| self.stencil[i].hazard(place.value, values[i]));
        let [value, by_lambda, twice_by_lambda] = by_differences(values, self.step);
        let [by_place, by_both, _] = by_differences(hazards, self.step);

        // The slope of a hazard is the hazard times itself plus the slope of the log density.
        let growth = Jet::<0>::constant(centre.lambda * z.value).exp_m1_over_x().value;
        let twice_by_place = by_place * (by_place - z.value * growth / centre.stretch);

        let along_place = place.chain([value, by_place, twice_by_place]);
        let along_lambda = self.lambda.chain([0.0, by_lambda, twice_by_lambda]);
        let across = (place + -place.value) * (self.lambda + -centre.lambda) * by_both;
        along_place + along_lambda + across
    }

    fn ln_hazard(&self, x: f64) -> Jet<N> {
        self.ln_density(x) + self.cumulative(x)
    }

    fn ln_density(&self, x: f64) -> Jet<N> {
        self.ln_peak - half_deviance(self.score(x), self.lambda)
    }
}

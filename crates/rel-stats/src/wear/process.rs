//! Wiener and gamma processes whose rates differ between units.

use std::f64::consts::TAU;

use rel_num::special::{
    beta_quantile, gamma_quantile, incomplete_beta, incomplete_gamma, ln_add_exp, ln_gamma, normal,
};

use super::summary::Gains;
use crate::frailty::ln_gamma_mixture;

/// A smaller variance of the units' rates changes no probability in its ninth digit.
const NO_VARIANCE: f64 = 1e-12;

/// The logarithms of the chances of having reached a level, and of not having done so.
pub(super) type Tails = [f64; 2];

/// A Wiener process whose drift is normal.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wiener {
    pub drift: f64,
    pub drift_variance: f64,
    /// The square of sigma.
    pub diffusion: f64,
}

impl Wiener {
    pub(super) fn faster(self, factor: f64) -> Self {
        Self {
            drift: factor * self.drift,
            drift_variance: factor * factor * self.drift_variance,
            diffusion: factor * self.diffusion,
        }
    }

    pub(super) fn log_likelihood(&self, unit: &Gains) -> f64 {
        if unit.count == 0.0 {
            return 0.0;
        }
        let about_line = unit.count * (TAU * self.diffusion).ln()
            + unit.ln_steps
            + unit.residual / self.diffusion;
        let of_total = (unit.span * self.drift_variance / self.diffusion).ln_1p()
            + (unit.total - self.drift * unit.span).powi(2) / self.variance(unit.span);
        -0.5 * (about_line + of_total)
    }

    /// With the posterior of one unit's drift.
    pub(super) fn given(self, unit: &Gains) -> Self {
        let weight = self.drift_variance / (self.diffusion + unit.span * self.drift_variance);
        Self {
            drift: self.drift + weight * (unit.total - self.drift * unit.span),
            drift_variance: weight * self.diffusion,
            ..self
        }
    }

    fn variance(&self, time: f64) -> f64 {
        time * (self.diffusion + time * self.drift_variance)
    }

    pub(super) fn gain(&self, time: f64, probability: f64) -> f64 {
        self.drift * time + normal::quantile(probability) * self.variance(time).sqrt()
    }

    /// Of first passage: the paths that are past the margin, and by reflection those that were.
    pub(super) fn passage(&self, margin: f64, time: f64) -> Tails {
        let drift = self.drift * margin.signum();
        let margin = margin.abs();
        let sd = self.variance(time).sqrt();
        let pull = margin * self.drift_variance / self.diffusion;
        let past = (drift * time - margin) / sd;
        let reflected = ((drift + 2.0 * pull) * time + margin) / sd;

        let ln_returned = if reflected > 0.0 {
            normal::ln_pdf(past) + normal::mills_ratio(reflected).ln()
        } else {
            2.0 * margin * (drift + pull) / self.diffusion + normal::ln_cdf(-reflected)
        };
        let ln_short = normal::ln_cdf(-past);
        let ln_never = ln_short + (-(ln_returned - ln_short).min(0.0).exp_m1()).ln();
        [ln_add_exp(normal::ln_cdf(past), ln_returned), ln_never]
    }
}

/// A gamma process whose `rate` is multiplied, for each unit, by a gamma variable of mean 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Gamma {
    pub shape_rate: f64,
    pub rate: f64,
    pub unit_variance: f64,
}

impl Gamma {
    pub(super) fn faster(self, factor: f64) -> Self {
        Self { shape_rate: factor * self.shape_rate, ..self }
    }

    pub(super) fn log_likelihood(&self, unit: &Gains) -> f64 {
        let shape = self.shape_rate * unit.span;
        let norm = |&[step, count]: &[f64; 2]| count * ln_gamma(self.shape_rate * step);
        self.shape_rate * unit.weighted_ln_gains
            - unit.ln_gains
            - unit.steps.iter().map(norm).sum::<f64>()
            + shape * self.rate.ln()
            + ln_gamma_mixture(shape, self.rate * unit.total, self.unit_variance)
    }

    /// With the posterior of one unit's rate.
    pub(super) fn given(self, unit: &Gains) -> Self {
        let evidence = 1.0 + self.unit_variance * self.shape_rate * unit.span;
        Self {
            rate: self.rate * evidence / (1.0 + self.unit_variance * self.rate * unit.total),
            unit_variance: self.unit_variance / evidence,
            ..self
        }
    }

    /// A ratio of two gamma variables is a function of a beta one.
    pub(super) fn gain(&self, time: f64, probability: f64) -> f64 {
        let shape = self.shape_rate * time;
        if self.unit_variance < NO_VARIANCE {
            return gamma_quantile(shape, probability) / self.rate;
        }
        let share = beta_quantile(shape, 1.0 / self.unit_variance, probability);
        share / (1.0 - share) / (self.rate * self.unit_variance)
    }

    pub(super) fn passage(&self, margin: f64, time: f64) -> Tails {
        let shape = self.shape_rate * time;
        if self.unit_variance < NO_VARIANCE {
            let tails = incomplete_gamma(shape, self.rate * margin);
            return [tails.ln_upper, tails.ln_lower];
        }
        let odds = margin * self.rate * self.unit_variance;
        let tails = incomplete_beta(shape, 1.0 / self.unit_variance, odds / (1.0 + odds));
        [tails.ln_upper, tails.ln_lower]
    }
}

//! Lives and costs over wide ranges.

use std::fmt::Display;

use reliability::Result;
use reliability::num::Random;
use reliability::prelude::*;

/// A source of inputs, which remembers them so that a finding can be repeated by hand.
pub(super) struct Draw {
    random: Random,
    inputs: Vec<String>,
}

impl Draw {
    pub(super) fn new(seed: u64) -> Self {
        Self { random: Random::new(seed), inputs: Vec::new() }
    }

    pub(super) fn inputs(&self) -> String {
        self.inputs.join("; ")
    }

    pub(super) fn noted<T: Display>(&mut self, name: &str, value: T) -> T {
        self.inputs.push(format!("{name} {value}"));
        value
    }

    pub(super) fn one_in(&mut self, times: usize) -> bool {
        self.random.below(times) == 0
    }

    pub(super) fn choose<T: Display + Copy>(&mut self, name: &str, choices: &[T]) -> T {
        let choice = choices[self.random.below(choices.len())];
        self.noted(name, choice)
    }

    /// Evenly on the scale of logarithms, to three digits.
    fn between(&mut self, least: f64, greatest: f64) -> f64 {
        let value = least * (greatest / least).powf(self.random.uniform());
        format!("{value:.2e}").parse().unwrap_or(value)
    }

    pub(super) fn number(&mut self, name: &str, least: f64, greatest: f64) -> f64 {
        let value = self.between(least, greatest);
        self.noted(name, value)
    }

    fn family(&mut self, scale: f64) -> String {
        let shape = self.between(0.4, 15.0);
        match self.random.below(6) {
            0 => format!("gamma(shape={shape}, rate={:.2e})", shape / scale),
            1 => format!("lognormal(mu={:.2}, sigma={})", scale.ln(), self.between(0.1, 1.5)),
            2 => {
                let location = self.between(0.05 * scale, scale);
                format!("weibull(shape={shape}, scale={scale}, location={location})")
            }
            _ => format!("weibull(shape={shape}, scale={scale})"),
        }
    }

    /// Two lives may have scales 1,000 apart.
    pub(super) fn life(&mut self) -> Result<AnyLife> {
        let scale = self.between(10.0, 10_000.0);
        let mut text = self.family(scale);
        if self.one_in(6) {
            let weak_scale = self.between(0.02 * scale, 0.5 * scale);
            text = format!("mixture({}, {text}, weights=[0.2, 0.8])", self.family(weak_scale));
        }
        self.noted("life", text).parse()
    }

    /// The time of a stop, which is from a hundredth to a third of the mean life.
    pub(super) fn duration(&mut self, name: &str, life: &dyn Life) -> Result<AnyLife> {
        let mean = self.between(0.01 * life.mean(), 0.3 * life.mean());
        let text = match self.random.below(3) {
            0 => format!("fixed(value={mean})"),
            1 => format!("exponential(mean={mean})"),
            _ => format!("lognormal(mu={:.2}, sigma={})", mean.ln(), self.between(0.2, 1.0)),
        };
        self.noted(name, text).parse()
    }

    pub(super) fn bivariate(&mut self) -> Result<AnyBivariate> {
        let [age, usage] = [(); 2].map(|()| self.between(10.0, 10_000.0));
        let rates = format!("age_rate={:.2e}, usage_rate={:.2e}", 1.0 / age, 1.0 / usage);
        let tie = self.between(0.1, 0.9);
        let text = match self.random.below(4) {
            0 => format!("fgm({rates}, dependence={tie})"),
            1 => format!("hunter({rates}, rho={tie})"),
            _ => {
                let [age_sd, usage_sd] =
                    [age, usage].map(|mean| self.between(0.1 * mean, 0.4 * mean));
                format!(
                    "bivariate-normal(age_mean={age}, age_sd={age_sd}, usage_mean={usage}, \
                     usage_sd={usage_sd}, rho={tie})"
                )
            }
        };
        self.noted("life", text).parse()
    }

    pub(super) fn repair(&mut self) -> Result<Repair> {
        let share = self.between(0.05, 0.99);
        let repair = match self.random.below(8) {
            0 => Repair::Perfect,
            1 => Repair::Minimal,
            2 => Repair::brown_proschan(share)?,
            3 => Repair::quasi_renewal(self.between(0.5, 1.3))?,
            4 | 5 => Repair::kijima1(share)?,
            _ => Repair::kijima2(share)?,
        };
        Ok(self.noted("repair", repair))
    }

    /// Mostly none.
    pub(super) fn discount_rate(&mut self, life: &dyn Life) -> f64 {
        let mean = life.mean();
        if self.one_in(3) { self.number("discount rate", 0.03 / mean, 1.0 / mean) } else { 0.0 }
    }

    /// A planned cost of 1, and a failure that mostly costs up to 100.
    pub(super) fn costs(&mut self) -> Result<Costs> {
        let greatest = if self.one_in(4) { 1e6 } else { 100.0 };
        Costs::new(1.0, self.number("failure cost", 0.05, greatest))
    }

    /// An age by which enough units fail for a simulation to see them.
    pub(super) fn age(&mut self, name: &str, life: &dyn Life) -> Result<f64> {
        let age = life.quantile(self.between(0.02, 0.98))?;
        Ok(self.noted(name, age))
    }
}

//! The likelihood of a wear process, from the gains between measurements.

use std::collections::BTreeMap;

use rel_dist::{GammaProcess, Life, WienerProcess};
use rel_num::special::ln_ratio;
use rel_num::{Error, Result, format};

use super::{WearData, WearModel};
use crate::likelihood::Likelihood;

/// Strict, since the gains of a gamma process are skewed.
const TRACING_LEVEL: f64 = 1e-5;

/// The gains over steps of one length, which the likelihood needs only in summary.
#[derive(Debug, Clone, Default)]
struct Group {
    step: f64,
    count: f64,
    mean: f64,
    /// The sum of `ln(gain / mean)` for a gamma process, and of `(gain - mean)^2` for a Wiener one.
    spread: f64,
    /// The further gains that were too small to measure.
    unseen: f64,
}

/// The coordinates are the mean rate of wear, and the logarithm of the shape or of sigma.
#[derive(Debug, Clone)]
pub(super) struct Increments {
    model: WearModel,
    groups: Vec<Group>,
    resolution: f64,
    /// The estimates by moments, from which the coordinates are measured.
    drift: f64,
    sigma: f64,
    total_time: f64,
}

impl Increments {
    /// The wear at time 0 to which the mean rate leads back, if Student's test rules out 0.
    pub(super) fn traced_start(&self, data: &WearData) -> Option<f64> {
        let ages: f64 = data.paths().iter().map(|path| path.times()[0]).sum();
        let excess =
            data.paths().iter().map(|path| path.values()[0]).sum::<f64>() - self.drift * ages;
        let se = self.sigma * (ages * (1.0 + ages / self.total_time)).sqrt();
        let freedom = (self.count() as f64 - 1.0).max(1.0);
        let share = rel_num::special::beta_quantile(0.5 * freedom, 0.5, TRACING_LEVEL);
        let is_ruled_out = excess.abs() > se * (freedom * (1.0 / share - 1.0)).sqrt();
        // Wear that only grows can stay near 0 for long, but cannot go below it.
        let can_be_zero = self.model == WearModel::Gamma
            && excess < 0.0
            && data.paths().iter().all(|path| path.values()[0] >= 0.0);
        (is_ruled_out && !can_be_zero).then(|| excess / data.paths().len() as f64)
    }

    pub(super) fn new(
        data: &WearData,
        model: WearModel,
        start: Option<f64>,
        resolution: f64,
    ) -> Result<Self> {
        let mut by_step: BTreeMap<u64, Vec<f64>> = BTreeMap::new();
        for path in data.paths() {
            let new = start.filter(|_| path.times()[0] > 0.0).map(|start| (0.0, start));
            let measured = path.times().iter().copied().zip(path.values().iter().copied());
            let points: Vec<(f64, f64)> = new.into_iter().chain(measured).collect();
            for pair in points.windows(2) {
                let gain = pair[1].1 - pair[0].1;
                if model == WearModel::Gamma && gain <= -resolution * (1.0 + 1e-9) {
                    return Err(
                        does_not_grow(gain, pair[1].0).at(format_args!("unit {}", path.name()))
                    );
                }
                by_step.entry((pair[1].0 - pair[0].0).to_bits()).or_default().push(gain);
            }
        }
        let all = || {
            by_step
                .iter()
                .flat_map(|(&step, gains)| gains.iter().map(move |&g| (f64::from_bits(step), g)))
        };
        let (count, total_time) = (all().count() as f64, all().map(|(step, _)| step).sum::<f64>());
        let drift = all().map(|(_, gain)| gain).sum::<f64>() / total_time;
        let sigma = (all().map(|(step, gain)| (gain - drift * step).powi(2) / step).sum::<f64>()
            / count)
            .sqrt();
        if count < 2.0
            || !(sigma.is_finite() && sigma > 1e-12 * drift.abs() * (total_time / count).sqrt())
        {
            return Err(Error::no_answer(
                "the gains in wear show no scatter from which to fit a process",
            )
            .with_remedy("measure the units more often"));
        }
        let groups = by_step
            .iter()
            .map(|(&step, gains)| Group::new(f64::from_bits(step), gains, model, resolution));
        Ok(Self { model, groups: groups.collect(), resolution, drift, sigma, total_time })
    }

    pub(super) fn has_resolution(&self) -> bool {
        self.resolution > 0.0
    }

    fn count(&self) -> usize {
        self.groups.iter().map(|group| group.count + group.unseen).sum::<f64>() as usize
    }

    /// The two parameters of the model at a point.
    pub(super) fn parameters(&self, at: &[f64]) -> [f64; 2] {
        match self.model {
            WearModel::Gamma => {
                let shape_rate = (self.drift / self.sigma).powi(2) * at[1].exp();
                [shape_rate, shape_rate / (self.drift * at[0].exp())]
            }
            _ => {
                let unit = self.drift.abs().max(self.sigma / self.total_time.sqrt());
                [self.drift + unit * at[0], self.sigma * at[1].exp()]
            }
        }
    }

    fn of_group(&self, group: &Group, [first, second]: [f64; 2]) -> Result<f64> {
        Ok(match self.model {
            WearModel::Gamma => {
                let gain = GammaProcess::new(first, second)?.increment(group.step)?;
                let seen =
                    if group.count > 0.0 { group.count * gain.ln_pdf(group.mean) } else { 0.0 };
                let unseen = if group.unseen > 0.0 {
                    group.unseen * gain.ln_cdf(self.resolution)
                } else {
                    0.0
                };
                seen + (gain.shape() - 1.0) * group.spread + unseen
            }
            _ => {
                let gain = WienerProcess::new(first, second)?.increment(group.step)?;
                group.count * gain.ln_pdf(group.mean) - 0.5 * group.spread / gain.variance()
            }
        })
    }
}

impl Group {
    fn new(step: f64, gains: &[f64], model: WearModel, resolution: f64) -> Self {
        let is_gamma = model == WearModel::Gamma;
        let seen = || gains.iter().filter(|&&gain| !is_gamma || gain >= resolution * (1.0 - 1e-9));
        let count = seen().count() as f64;
        let mean = seen().sum::<f64>() / count;
        let spread = seen()
            .map(|&gain| if is_gamma { ln_ratio(gain, mean) } else { (gain - mean).powi(2) })
            .sum();
        Self { step, count, mean, spread, unseen: gains.len() as f64 - count }
    }
}

fn does_not_grow(gain: f64, time: f64) -> Error {
    let [gain, time] = [gain, time].map(|value| format::rounded(value, 6));
    Error::no_answer(format_args!(
        "the wear changes by {gain} at time {time}, but a gamma process always grows"
    ))
    .with_remedy("fit a Wiener process, or give the least change that can be measured")
    .suggest("resolution", "0.01")
}

impl Likelihood for Increments {
    fn value(&self, at: &[f64]) -> f64 {
        let parameters = self.parameters(at);
        let terms = self.groups.iter().map(|group| self.of_group(group, parameters));
        terms.sum::<Result<f64>>().unwrap_or(f64::NEG_INFINITY)
    }
}

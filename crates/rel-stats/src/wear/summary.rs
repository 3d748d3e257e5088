//! All that a likelihood needs of one unit's measurements.

use rel_num::{Result, check, sort};

use super::{PathShape, WearPath};

/// The time along which wear is straight.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    /// The unit of age.
    pub span: f64,
    pub is_logarithmic: bool,
    /// Added to the power of age, to test for a bend. It is 0 in a fit.
    pub bend: f64,
}

impl Clock {
    pub(super) fn read(self, age: f64) -> f64 {
        let share = age / self.span;
        match (self.is_logarithmic, self.bend) {
            (false, 0.0) => share,
            (false, bend) => share.powf(1.0 + bend),
            (true, 0.0) => share.ln(),
            (true, bend) => (bend * share.ln()).exp_m1() / bend,
        }
    }
}

/// A measurement on the scale on which its path is straight.
pub(super) fn straightened(shape: PathShape, name: &str, value: f64) -> Result<f64> {
    if shape == PathShape::Linear {
        check::finite(name, value)
    } else {
        check::positive(name, value).map(f64::ln)
    }
}

/// One unit's least-squares line.
#[derive(Debug, Clone, Default)]
pub(super) struct Readings {
    pub count: f64,
    pub mean_time: f64,
    pub mean: f64,
    /// The root of the sum of squares of the times about their mean.
    pub reach: f64,
    /// The slope times the reach, whose noise is that of one reading.
    pub rise: f64,
    /// The sum of squares about the line.
    pub residual: f64,
    /// What turns densities of straightened values into those of measurements.
    pub ln_jacobian: f64,
}

impl Readings {
    pub(super) fn new(path: &WearPath, shape: PathShape, clock: Clock) -> Result<Self> {
        let mut points = Vec::with_capacity(path.times().len());
        for (&age, &value) in path.times().iter().zip(path.values()) {
            if age > 0.0 || !clock.is_logarithmic {
                points.push([clock.read(age), straightened(shape, "a measurement", value)?]);
            }
        }
        if points.is_empty() {
            return Ok(Self::default());
        }

        let sum = |term: &dyn Fn([f64; 2]) -> f64| points.iter().copied().map(term).sum::<f64>();
        let count = points.len() as f64;
        let mean_time = sum(&|[time, _]| time) / count;
        let mean = sum(&|[_, value]| value) / count;
        let squares = sum(&|[time, _]| (time - mean_time).powi(2));
        let products = sum(&|[time, value]| (time - mean_time) * (value - mean));
        let slope = if squares > 0.0 { products / squares } else { 0.0 };

        Ok(Self {
            count,
            mean_time,
            mean,
            reach: squares.sqrt(),
            rise: slope * squares.sqrt(),
            residual: sum(&|[time, value]| (value - mean - slope * (time - mean_time)).powi(2)),
            ln_jacobian: if shape == PathShape::Linear { 0.0 } else { -count * mean },
        })
    }
}

/// The gains between one unit's measurements.
#[derive(Debug, Clone, Default)]
pub(super) struct Gains {
    pub count: f64,
    /// The time that they cover, and their sum.
    pub span: f64,
    pub total: f64,
    /// `Σ (gain - step total / span)^2 / step`.
    pub residual: f64,
    /// Each length of step, with how often it comes.
    pub steps: Vec<[f64; 2]>,
    /// `Σ ln step`, `Σ ln gain` and `Σ step ln gain`.
    pub ln_steps: f64,
    pub ln_gains: f64,
    pub weighted_ln_gains: f64,
}

impl Gains {
    /// `start` stands in for a missing measurement at time 0.
    pub(super) fn new(path: &WearPath, start: Option<f64>, clock: Clock) -> Self {
        /// Steps that differ by a smaller share are one step, rounded in two ways.
        const SAME_STEP: f64 = 1e-12;

        let new = start.filter(|_| path.times()[0] > 0.0).map(|start| [0.0, start]);
        let measured = path.times().iter().zip(path.values());
        let points: Vec<[f64; 2]> = new
            .into_iter()
            .chain(measured.map(|(&age, &value)| [clock.read(age), value]))
            .collect();
        let gains: Vec<[f64; 2]> =
            points.windows(2).map(|pair| [0, 1].map(|i| pair[1][i] - pair[0][i])).collect();

        let mut steps: Vec<[f64; 2]> = gains.iter().map(|&[step, _]| [step, 1.0]).collect();
        sort::by_number(&mut steps, |step| step[0]);
        steps.dedup_by(|later, kept| {
            let is_same = later[0] - kept[0] <= SAME_STEP * kept[0];
            kept[1] += f64::from(is_same);
            is_same
        });

        let sum = |term: &dyn Fn([f64; 2]) -> f64| gains.iter().copied().map(term).sum::<f64>();
        let span = sum(&|[step, _]| step);
        let total = sum(&|[_, gain]| gain);
        Self {
            count: gains.len() as f64,
            span,
            total,
            residual: sum(&|[step, gain]| (gain - step * total / span).powi(2) / step),
            steps,
            ln_steps: sum(&|[step, _]| step.ln()),
            ln_gains: sum(&|[_, gain]| gain.ln()),
            weighted_ln_gains: sum(&|[step, gain]| step * gain.ln()),
        }
    }
}

/// Those of all the units, in the order of their paths.
#[derive(Debug, Clone)]
pub(super) enum Summaries {
    Readings(Vec<Readings>),
    Gains(Vec<Gains>),
}

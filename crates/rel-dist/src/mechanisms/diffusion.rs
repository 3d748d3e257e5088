use std::sync::Arc;

use rel_num::{Error, Result, check, format};

use crate::numerical::{Built, Counted, built_life, from_ln_tails};
use crate::{Competing, Exponential, Life, WienerProcess};

built_life! {
    /// Wiener wear that fails a unit at a threshold, or earlier by a sudden event whose rate is
    /// `killing exp(growth wear)`.
    ///
    /// With no `growth` this is exact. Otherwise it is solved on grids, and refused unless
    /// it reaches six digits; the manual gives the range in which it does.
    ///
    /// ```
    /// use rel_dist::{KilledDiffusion, Life, WienerProcess};
    ///
    /// let tyre = KilledDiffusion::new(WienerProcess::new(1.0, 1.0)?, 8.0, 0.01, 0.0)?;
    /// assert!((tyre.hazard(0.1) - 0.01).abs() < 1e-15);
    /// # Ok::<(), rel_dist::Error>(())
    /// ```
    KilledDiffusion "killed-diffusion" {
        /// The mean wear in a unit of time.
        drift,
        /// The standard deviation of the wear in a unit of time.
        sigma,
        /// The wear at which a unit fails.
        threshold,
        /// The rate of sudden failures without wear.
        killing,
        /// What each unit of wear adds to the logarithm of that rate.
        growth = 0.0,
    }
}

impl KilledDiffusion {
    /// From the wear, which starts at 0, and the rate of sudden failures.
    pub fn new(wear: WienerProcess, threshold: f64, killing: f64, growth: f64) -> Result<Self> {
        Self::checked(wear.drift(), wear.sigma(), threshold, killing, growth)
    }

    /// The life under any smooth rate of sudden failures, as a function of the wear.
    pub fn from_killing_function(
        wear: WienerProcess,
        threshold: f64,
        killing: &dyn Fn(f64) -> f64,
    ) -> Result<Arc<dyn Life>> {
        Ok(Built::tabulated(Extrapolated::new(wear, threshold, killing)?).0)
    }

    fn build(drift: f64, sigma: f64, threshold: f64, killing: f64, growth: f64) -> Result<Built> {
        let wear = WienerProcess::new(drift, sigma)?;
        let worn_out = wear.first_passage(threshold)?;
        match (check::non_negative("killing", killing)?, check::finite("growth", growth)?) {
            (0.0, _) => Ok(Built::new(worn_out)),
            (_, 0.0) => {
                Competing::new([worn_out, Exponential::new(killing)?.into()]).map(Built::new)
            }
            _ => Self::from_killing_function(wear, threshold, &|x| killing * (growth * x).exp())
                .map(Built),
        }
    }
}

/// The cells of each grid, as multiples of those of the coarsest.
const REFINEMENTS: [usize; 5] = [2, 3, 4, 6, 8];
/// The cumulative hazard to which the walks are followed. Beyond it the hazard is held constant.
const LAST_HAZARD: f64 = 64.0;
/// The most cells times steps on one grid.
const MAX_WORK: usize = 3_000_000_000;
const MAX_STEPS: usize = 3_000_000;

/// Random walks on several grids, extrapolated to a grid without width.
///
/// A walk's probabilities are sums of positive terms, and its error is a series in the square of
/// the width of a cell.
#[derive(Debug)]
struct Extrapolated {
    walks: Vec<Counted>,
    end: f64,
}

impl Extrapolated {
    fn new(wear: WienerProcess, threshold: f64, killing: &dyn Fn(f64) -> f64) -> Result<Self> {
        let length = wear.sigma().powi(2) / check::positive("drift", wear.drift())?;
        let above = (1.5 * check::positive("threshold", threshold)? / length).max(12.0).ceil();
        // Wear goes this far below its start with a probability of exp(-60).
        let below = (30.0 * length / threshold * above).ceil();
        if !(above + below < 2000.0) {
            return Err(too_much_work());
        }
        let (mut walks, mut end) = (Vec::new(), None);
        for refinement in REFINEMENTS {
            let cells = [below, above].map(|cells| cells as usize * refinement);
            walks.push(walk(wear, threshold, killing, cells, &mut end)?);
        }
        let solved = Self { walks, end: end.unwrap_or(0.0) };
        let disagreement = |step: i32| {
            let t = solved.end * 0.7_f64.powi(step);
            let [all, fewer] =
                [0, 1].map(|skip| solved.extrapolate(skip, |walk| walk.cumulative_hazard(t).ln()));
            if (-14.0..2.5).contains(&all) { (all - fewer).abs() } else { 0.0 }
        };
        match (0..40).map(disagreement).fold(0.0, f64::max) {
            error if error < 1e-6 => Ok(solved),
            error => Err(Error::not_converged(format_args!(
                "the diffusion reached a relative error of {}, not 1e-6",
                format::rounded(error, 2)
            ))),
        }
    }

    fn extrapolate(&self, skip: usize, of: impl Fn(&Counted) -> f64) -> f64 {
        let squares = || REFINEMENTS[skip..].iter().map(|&refinement| (refinement as f64).powi(2));
        let weight = |own: f64| {
            squares()
                .filter(|&other| other != own)
                .map(|other| own / (own - other))
                .product::<f64>()
        };
        let values: Vec<f64> = self.walks[skip..].iter().map(of).collect();
        let finest = values[values.len() - 1];
        let correction: f64 =
            squares().zip(values).map(|(own, value)| weight(own) * (value - finest)).sum();
        if correction.is_finite() { finest + correction } else { finest }
    }

    fn ln_tail(&self, t: f64, failed: bool) -> f64 {
        if t <= self.end {
            return self.extrapolate(0, |walk| walk.ln_tail(t, failed));
        }
        let surviving = self.ln_tail(self.end, false) - (t - self.end) * self.hazard(self.end);
        if failed { rel_num::special::ln_1m_exp(surviving) } else { surviving }
    }
}

fn too_much_work() -> Error {
    Error::limit("the diffusion is too narrow, too wide or too stiff for its grids")
        .with_remedy("keep drift times threshold over sigma squared between 1 and 300")
}

/// A walk with `cells` below its start and above it, until `end`. The first walk sets that time.
fn walk(
    wear: WienerProcess,
    threshold: f64,
    killing: &dyn Fn(f64) -> f64,
    [below, above]: [usize; 2],
    end: &mut Option<f64>,
) -> Result<Counted> {
    let (width, count) = (threshold / above as f64, below + above);
    let (spread, push) = (0.5 * (wear.sigma() / width).powi(2), 0.5 * wear.drift() / width);
    let rate_at = |cell: usize| {
        check::non_negative("the killing rate", killing((cell as f64 - below as f64) * width))
    };
    let killing: Vec<f64> = (0..count).map(rate_at).collect::<Result<_>>()?;
    // The slack keeps the walk from swinging between odd and even cells.
    let rate = check::positive(
        "the rate of steps",
        2.1 * spread + killing.iter().copied().fold(0.0, f64::max),
    )?;
    let (up, down) = ((spread + push) / rate, (spread - push) / rate);
    let staying: Vec<f64> =
        killing.iter().map(|killing| (rate - 2.0 * spread - killing) / rate).collect();
    // With an empty cell at each end. A faint floor keeps subnormal numbers, which are slow, away.
    let mut held = vec![0.0; count + 2];
    held[1 + below] = 1.0;
    let (mut next, mut counted, mut failed) = (held.clone(), Counted::new(rate), 0.0);
    for step in 1..MAX_STEPS.min(MAX_WORK / count) {
        let fatal = rel_num::vector::dot(&held[1..=count], &killing) / rate + up * held[count];
        for ((next, near), staying) in next[1..].iter_mut().zip(held.windows(3)).zip(&staying) {
            *next = up * near[0] + staying * near[1] + down * near[2] + 1e-290;
        }
        next[1] += down * held[1];
        std::mem::swap(&mut held, &mut next);
        failed += fatal;
        let surviving = rel_num::vector::sum(&held);
        counted.push(fatal.ln(), f64::ln(failed), surviving.ln());
        if surviving.ln() < -LAST_HAZARD {
            end.get_or_insert(step as f64 / rate);
        }
        if end.is_some_and(|end| step as f64 > rate * end + 12.0 * (rate * end).sqrt() + 40.0) {
            return Ok(counted);
        }
    }
    Err(too_much_work())
}

impl Life for Extrapolated {
    from_ln_tails!();

    fn ln_pdf(&self, t: f64) -> f64 {
        if t <= self.end {
            return self.extrapolate(0, |walk| walk.ln_pdf(t));
        }
        self.hazard(self.end).ln() + self.ln_tail(t, false)
    }

    fn breakpoints(&self) -> Vec<f64> {
        vec![self.end]
    }

    fn landmarks(&self) -> Vec<f64> {
        Vec::new()
    }
}

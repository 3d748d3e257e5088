//! The identities that every life must satisfy, as a test for your own.

use rel_num::{Error, Result, format};

use crate::Life;
use crate::life::numeric;

/// The cumulative hazards at which a life is probed.
const LEVELS: [f64; 9] = [1e-12, 1e-6, 0.01, 0.3, 0.9, 2.5, 8.0, 25.0, 60.0];
const SAMPLES: usize = 4000;

/// Checks that the methods of a life agree with each other, to a relative `tolerance`.
///
/// The hazard must integrate to the cumulative hazard between the stated atoms; tails, logarithms,
/// quantiles and slices must match it; moments and residual life must match integrals of
/// reliability; and seeded samples must follow the distribution. The error names the first
/// disagreement.
///
/// ```
/// rel_dist::conformance::check(&rel_dist::Weibull::new(0.5, 3.0)?, 1e-10)?;
/// # Ok::<(), rel_dist::Error>(())
/// ```
pub fn check(life: &dyn Life, tolerance: f64) -> Result<()> {
    let quantiles = LEVELS.map(|h| life.inverse_cumulative_hazard(h));
    let suite = Suite {
        life,
        tolerance: rel_num::check::positive("tolerance", tolerance)?,
        times: numeric::rising(quantiles),
        landmarks: life.landmarks(),
    };
    suite.ends()?;
    suite.inverses(&quantiles)?;
    suite.times.iter().try_for_each(|&t| suite.pointwise(t))?;
    suite.times.windows(2).try_for_each(|pair| suite.between(pair[0], pair[1]))?;
    suite.slices()?;
    suite.moments()?;
    suite.samples()
}

struct Suite<'a> {
    life: &'a dyn Life,
    tolerance: f64,
    times: Vec<f64>,
    landmarks: Vec<f64>,
}

fn require(holds: bool, what: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::invalid(what)) }
}

impl Suite<'_> {
    /// `slack` is the absolute error that rounding alone explains.
    fn close(&self, what: &str, at: f64, got: f64, want: f64, slack: f64) -> Result<()> {
        if got == want || (got - want).abs() <= self.tolerance * want.abs().min(f64::MAX) + slack {
            return Ok(());
        }
        let [at, got, want] = [at, got, want].map(format::exact);
        Err(Error::invalid(format_args!("{what} at {at} is {got}, but should be {want}")))
    }

    fn ends(&self) -> Result<()> {
        let (life, support) = (self.life, self.life.support());
        require(support.lower <= support.upper, "the support is empty")?;
        let before = support.lower.next_down() - support.lower.abs() * 1e-9;
        self.close("the cumulative hazard", before, life.cumulative_hazard(before), 0.0, 0.0)?;
        self.close("the density", before, life.pdf(before), 0.0, 0.0)?;
        if support.upper.is_finite() {
            self.close(
                "the reliability",
                support.upper,
                life.reliability(support.upper),
                0.0,
                0.0,
            )?;
        }
        self.close("the quantile", 0.0, life.quantile(0.0)?, support.lower, 0.0)?;
        self.close("the quantile", 1.0, life.quantile(1.0)?, support.upper, 0.0)?;
        require(life.quantile(1.5).is_err(), "a probability above 1 is accepted")?;
        require(life.breakpoints().is_sorted(), "the breakpoints do not rise")?;
        require(self.landmarks.is_sorted(), "the landmarks do not rise")?;
        life.atoms().iter().try_for_each(|atom| {
            let just_before = atom.time.next_down() - 4.0 * f64::EPSILON * atom.time.abs();
            let jump = life.cdf(atom.time) - life.cdf(just_before);
            self.close("the atom", atom.time, atom.probability, jump, 1e-13)
        })
    }

    fn inverses(&self, quantiles: &[f64]) -> Result<()> {
        let life = self.life;
        for (&h, &t) in LEVELS.iter().zip(quantiles) {
            let nudge = 4.0 * f64::EPSILON * t.abs().min(f64::MAX) + f64::MIN_POSITIVE;
            let (below, above) =
                (life.cumulative_hazard(t - nudge), life.cumulative_hazard(t + nudge));
            let reached = if t == f64::INFINITY { below.max(h) } else { h.max(below).min(above) };
            self.close("the cumulative hazard at its inverse", h, reached, h, 0.0)?;
            let by_tail = if h < 1.0 {
                life.quantile(-(-h).exp_m1())
            } else {
                life.inverse_reliability((-h).exp())
            };
            self.close("the quantile for the cumulative hazard", h, by_tail?, t, 0.0)?;
        }
        Ok(())
    }

    fn pointwise(&self, t: f64) -> Result<()> {
        let (life, h) = (self.life, self.life.cumulative_hazard(t));
        let (reliability, cdf) = ((-h).exp(), -(-h).exp_m1());
        let pdf = if reliability == 0.0 { 0.0 } else { life.hazard(t) * reliability };
        self.close("the reliability", t, life.reliability(t), reliability, 0.0)?;
        self.close("the cdf", t, life.cdf(t), cdf, 0.0)?;
        self.close("the density", t, life.pdf(t), pdf, 0.0)?;
        self.close("ln_reliability", t, life.ln_reliability(t), -h, 0.0)?;
        self.close("exp(ln_cdf)", t, life.ln_cdf(t).exp(), cdf, 0.0)?;
        self.close("exp(ln_pdf)", t, life.ln_pdf(t).exp(), pdf, 0.0)?;
        let restricted = numeric::restricted_mean(life, t);
        self.close("the restricted mean", t, life.restricted_mean(t), restricted, 0.0)?;
        let residual = numeric::mean_residual_life(life, t);
        self.close(
            "the mean residual life",
            t,
            life.mean_residual_life(t),
            residual,
            1e-15 * t.abs(),
        )
    }

    fn between(&self, from: f64, to: f64) -> Result<()> {
        let life = self.life;
        let (before, after) = (life.cumulative_hazard(from), life.cumulative_hazard(to));
        // Times are rounded, which matters where a life starts sharply at a time other than 0.
        let rounding = |t: f64, rate: f64| 8.0 * f64::EPSILON * t.abs() * rate.min(f64::MAX);
        if after.is_finite() {
            let slack = rounding(to, life.hazard(to)) + self.tolerance * before;
            let increment = life.hazard_increment(from, to - from);
            self.close("the hazard increment", from, increment, after - before, slack)?;
        }
        let atoms = life.atoms().into_iter().filter(|atom| atom.time > from && atom.time <= to);
        let mass = atoms.map(|atom| atom.probability).sum::<f64>()
            + numeric::integrate(|t| life.pdf(t), &self.landmarks, from, to);
        let expected = life.reliability(from) * -(before - after).exp_m1();
        let slack = rounding(from, life.pdf(from)) + rounding(to, life.pdf(to));
        self.close("the integral of the density", from, mass, expected, slack)
    }

    fn slices(&self) -> Result<()> {
        type Slice = fn(&dyn Life, &[f64], &mut [f64]);
        type Single = fn(&dyn Life, f64) -> f64;
        let pairs: [(Slice, Single); 5] = [
            (|l, t, out| l.cumulative_hazard_into(t, out), |l, t| l.cumulative_hazard(t)),
            (|l, t, out| l.hazard_into(t, out), |l, t| l.hazard(t)),
            (|l, t, out| l.reliability_into(t, out), |l, t| l.reliability(t)),
            (|l, t, out| l.cdf_into(t, out), |l, t| l.cdf(t)),
            (|l, t, out| l.pdf_into(t, out), |l, t| l.pdf(t)),
        ];
        let mut values = vec![0.0; self.times.len()];
        for (slice, single) in pairs {
            slice(self.life, &self.times, &mut values);
            for (&t, &value) in self.times.iter().zip(&values) {
                self.close("a function over a slice", t, value, single(self.life, t), 0.0)?;
            }
        }
        Ok(())
    }

    fn moments(&self) -> Result<()> {
        let life = self.life;
        let spread = life.variance().sqrt();
        let slack = if spread.is_finite() { self.tolerance * spread } else { 0.0 };
        self.close("the moment", 0.0, life.moment(0), 1.0, 0.0)?;
        self.close("the mean", 1.0, life.mean(), numeric::moment(life, 1), slack)?;
        self.close("the moment", 1.0, life.moment(1), life.mean(), slack)?;
        self.close("the moment", 2.0, life.moment(2), numeric::moment(life, 2), 0.0)?;
        self.close("the variance", 2.0, life.variance(), numeric::variance(life), 0.0)
    }

    fn samples(&self) -> Result<()> {
        let mut samples = vec![0.0; SAMPLES];
        self.life.sample_into(1, &mut samples);
        require(!samples.iter().any(|t| t.is_nan()), "a sample is NaN")?;
        let n = SAMPLES as f64;
        self.times.iter().try_for_each(|&t| {
            let cdf = self.life.cdf(t);
            let failed = samples.iter().filter(|&&sample| sample <= t).count() as f64;
            let slack = 4.5 * (cdf * (1.0 - cdf) / n).sqrt() + 2.0 / n;
            self.close("the fraction of samples failed", t, failed / n, cdf, slack)
        })
    }
}

//! The numerical check of the ageing classes.

use rel_num::{Error, Result, sort};

use super::AgeingClass;
use crate::Life;
use crate::life::numeric;

const TOLERANCE: f64 = 1e-7;
/// The most atoms and breakpoints, and the most landmarks, that are looked at.
const MOST_FEATURES: usize = 200;
/// How many ages, and how many missions, are paired.
const PAIRED: usize = 60;

/// How a class fails. A hazard that is not of some shape can fail at no time in particular.
#[derive(Debug, Clone, Copy)]
pub(super) struct Failure {
    pub(super) at: Option<f64>,
    pub(super) other: Option<f64>,
}

fn failure(at: f64, other: f64) -> Failure {
    Failure { at: Some(at), other: Some(other) }
}

type Curve = Vec<(f64, f64)>;

/// Everything that the classes ask about a life that is never negative.
pub(super) struct Survey {
    pub(super) mean: f64,
    median: f64,
    /// Infinite at an atom.
    hazard: Curve,
    average_hazard: Curve,
    residual_life: Curve,
    ln_density: Curve,
    /// The time of an atom, unless the life is nothing else.
    atom: Option<f64>,
    /// An age and a mission, with the mission's cumulative hazard when used and when new.
    missions: Vec<[f64; 4]>,
}

fn exceeds(a: f64, b: f64) -> bool {
    a > b && (b == 0.0 || a - b > TOLERANCE * b.abs()) && a.abs() > 1e-290
}

/// A ladder of quantiles, both sides of each irregular time, and points between.
fn times(life: &dyn Life, is_exact_far_out: bool) -> Vec<f64> {
    let steps = if is_exact_far_out { 0..=166 } else { 0..=108 };
    let ladder =
        steps.map(|step| life.inverse_cumulative_hazard(1e-10 * (f64::from(step) / 4.0).exp()));
    let ladder = numeric::rising(ladder);
    let irregular = numeric::irregular_times(life).into_iter().take(MOST_FEATURES);
    let beside =
        irregular.flat_map(|t| [0.5, 1.0 - 1e-6, 1.0, 1.0 + 1e-6].map(|factor| t * factor));
    let last = ladder.last().copied().filter(|&t| life.cumulative_hazard(t) > 40.0);
    let others = life.landmarks().into_iter().take(MOST_FEATURES).chain(beside);
    let others = others.filter(|&t| t <= last.unwrap_or(f64::MAX));
    let mut times = numeric::rising(others.chain(ladder).filter(|&t| t > 1e-300 && t < 1e300));
    // Some units never fail, which shows only long after the others have.
    times.extend(times.last().filter(|_| last.is_none()).map(|t| t * 1e3));
    let between = times
        .windows(2)
        .flat_map(|pair| [0.25, 0.5, 0.75].map(|share| pair[0] * (pair[1] / pair[0]).powf(share)));
    numeric::rising(between.chain(times.iter().copied()))
}

/// The mean residual life at each time, from the last back to the first.
fn residual_lives(life: &dyn Life, times: &[f64]) -> Curve {
    let mut curve: Curve = Vec::new();
    // Near the largest number, a heavy tail has no room to be integrated.
    for &t in times.iter().rev().skip_while(|&&t| t > 1e100 && life.mean_residual_life(t).is_nan())
    {
        let left = match curve.last() {
            None => life.mean_residual_life(t),
            Some(&(later, left)) => {
                let surviving = |duration| (-life.hazard_increment(t, duration)).exp();
                let across = (life.cumulative_hazard(t) - life.cumulative_hazard(later)).exp();
                if across < 1e-3 || life.cumulative_hazard(t) > 100.0 {
                    life.mean_residual_life(t)
                } else {
                    numeric::integrate(surviving, &[], 0.0, later - t) + across * left
                }
            }
        };
        curve.push((t, left));
    }
    curve.reverse();
    curve
}

impl Survey {
    pub(super) fn of(life: &dyn Life, is_exact_far_out: bool) -> Result<Self> {
        let times = times(life, is_exact_far_out);
        let alive: Vec<f64> =
            times.iter().copied().filter(|&t| life.cumulative_hazard(t).is_finite()).collect();
        if alive.is_empty() {
            return Err(Error::no_answer(
                "no unit outlives time 0, so there is no ageing to judge",
            ));
        }
        let curve = |times: &[f64], f: &dyn Fn(f64) -> f64| -> Curve {
            times.iter().map(|&t| (t, f(t))).collect()
        };
        let (atoms, mean) = (life.atoms(), life.mean());
        let mut hazard = curve(&alive, &|t| life.hazard(t));
        hazard.extend(atoms.iter().take(MOST_FEATURES).map(|atom| (atom.time, f64::INFINITY)));
        sort::by(&mut hazard, |a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let paired: Vec<f64> =
            alive.iter().copied().step_by(alive.len().div_ceil(PAIRED)).collect();
        let mission =
            |age: f64, t: f64| [age, t, life.hazard_increment(age, t), life.cumulative_hazard(t)];
        let at_start = (life.cdf(0.0) > 0.0).then_some((0.0, f64::INFINITY));
        let inside: Vec<f64> =
            alive.iter().copied().filter(|&t| t > life.support().lower).collect();
        let survey = Self {
            mean,
            median: life.median().clamp(alive[0], alive[alive.len() - 1]),
            hazard,
            average_hazard: at_start
                .into_iter()
                .chain(curve(&times, &|t| life.cumulative_hazard(t) / t))
                .collect(),
            residual_life: if mean.is_finite() { residual_lives(life, &alive) } else { Vec::new() },
            ln_density: curve(&inside, &|t| life.ln_pdf(t)),
            atom: atoms.first().filter(|atom| atom.probability < 1.0).map(|atom| atom.time),
            missions: paired
                .iter()
                .flat_map(|&age| paired.iter().map(move |&t| mission(age, t)))
                .collect(),
        };
        let curves = [&survey.hazard, &survey.average_hazard, &survey.residual_life];
        if mean.is_nan() || curves.into_iter().flatten().any(|point| point.1.is_nan()) {
            return Err(Error::not_converged(
                "the life could not be evaluated at every time checked",
            ));
        }
        Ok(survey)
    }

    pub(super) fn range(&self) -> (f64, f64) {
        (self.hazard[0].0, self.hazard[self.hazard.len() - 1].0)
    }

    pub(super) fn failure(&self, class: AgeingClass) -> Option<Failure> {
        let against_new = |sign: f64| {
            let wrong =
                self.residual_life.iter().filter(|point| exceeds(sign * point.1, sign * self.mean));
            self.plainest(wrong.map(|point| failure(point.0, 0.0)))
        };
        let mission = |is_wrong: fn(f64, f64) -> bool| {
            let wrong = self.missions.iter().filter(|mission| is_wrong(mission[2], mission[3]));
            self.plainest(wrong.map(|mission| failure(mission[0], mission[1])))
        };
        match class {
            AgeingClass::Ifr => self.reversal(&self.hazard, 1.0),
            AgeingClass::Dfr => self.reversal(&self.hazard, -1.0),
            AgeingClass::Constant => {
                self.reversal(&self.hazard, 1.0).or(self.reversal(&self.hazard, -1.0))
            }
            AgeingClass::Bathtub => self.not_one_turn(-1.0),
            AgeingClass::UpsideDownBathtub => self.not_one_turn(1.0),
            AgeingClass::Ifra => self.reversal(&self.average_hazard, 1.0),
            AgeingClass::Dfra => self.reversal(&self.average_hazard, -1.0),
            AgeingClass::Nbu => mission(|used, new| exceeds(new, used)),
            AgeingClass::Nwu => mission(exceeds),
            AgeingClass::Nbue => against_new(1.0),
            AgeingClass::Nwue => against_new(-1.0),
            AgeingClass::Dmrl => self.reversal(&self.residual_life, -1.0),
            AgeingClass::Imrl => self.reversal(&self.residual_life, 1.0),
            AgeingClass::LogConcave => self.dent(),
        }
    }

    /// The failure nearest the median, where it is easiest to see.
    fn plainest(&self, failures: impl Iterator<Item = Failure>) -> Option<Failure> {
        let distance =
            |t: Option<f64>| t.filter(|&t| t > 0.0).map_or(0.0, |t| (t / self.median).ln().abs());
        let total = |failure: &Failure| distance(failure.at) + 0.1 * distance(failure.other);
        failures.min_by(|a, b| total(a).total_cmp(&total(b)))
    }

    /// Where a curve that should rise, or with a `sign` of -1 fall, does the opposite.
    fn reversal(&self, curve: &[(f64, f64)], sign: f64) -> Option<Failure> {
        let mut record = *curve.first()?;
        self.plainest(curve.iter().filter_map(|&(t, value)| {
            let is_wrong =
                if sign > 0.0 { exceeds(record.1, value) } else { exceeds(value, record.1) };
            if sign * value >= sign * record.1 {
                record = (t, value);
            }
            is_wrong.then(|| failure(t, record.0))
        }))
    }

    /// Why the hazard does not rise to one peak and fall, or with a `sign` of -1 the reverse.
    fn not_one_turn(&self, sign: f64) -> Option<Failure> {
        let height = |at: &usize| sign * self.hazard[*at].1;
        let turn = (0..self.hazard.len()).max_by(|a, b| height(a).total_cmp(&height(b)))?;
        let (before, after) = (&self.hazard[..=turn], &self.hazard[turn..]);
        let has_both_sides = self.reversal(before, -sign).and(self.reversal(after, sign)).is_some();
        let monotone = Failure { at: None, other: None };
        self.reversal(before, sign)
            .or(self.reversal(after, -sign))
            .or((!has_both_sides).then_some(monotone))
    }

    /// Where the logarithm of the density lies below a chord.
    fn dent(&self) -> Option<Failure> {
        let curve = &self.ln_density;
        let chords = [1, 16]
            .into_iter()
            .flat_map(|reach| (2 * reach..curve.len()).map(move |end| (end, reach)));
        let dents = chords.filter_map(|(end, reach)| {
            let [a, b, c] = [curve[end - 2 * reach], curve[end - reach], curve[end]];
            let chord = a.1 + (c.1 - a.1) * ((b.0 - a.0) / (c.0 - a.0));
            (chord - b.1 > TOLERANCE * (1.0 + chord.abs())).then(|| failure(b.0, a.0))
        });
        self.atom.map(|t| Failure { at: Some(t), other: None }).or(self.plainest(dents))
    }
}

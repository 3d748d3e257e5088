//! The scaled total time on test.

use std::fmt::{self, Display};

use rel_num::special::{incomplete_beta, normal};
use rel_num::{Error, Result};
use serde::Serialize;

use super::risk::RiskSets;
use crate::{HypothesisTest, LifeData};

/// The level at which a departure from constant hazard is believed.
const LEVEL: f64 = 0.05;
/// The fractions of the failures at which a middle stretch may begin and end.
const CUTS: [f64; 8] = [0.03, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92];
/// Up to this many terms the sum of uniform variables has its exact distribution.
const EXACT_TERMS: u64 = 200;

/// A point of a [`TttPlot`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TttPoint {
    /// The time of the failure.
    pub time: f64,
    /// Its number over that of all failures.
    pub fraction: f64,
    /// The total time on test until then, over that until the last failure.
    pub scaled_ttt: f64,
}

/// What the data show of the hazard's course.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum HazardTrend {
    /// No departure from a constant hazard is established.
    Constant,
    /// It rises with age.
    Increasing,
    /// It falls with age.
    Decreasing,
    /// It falls and then rises.
    Bathtub,
    /// It rises and then falls.
    UpsideDownBathtub,
}

impl Display for HazardTrend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Constant => "cannot be told from a constant",
            Self::Increasing => "rises with age",
            Self::Decreasing => "falls with age",
            Self::Bathtub => "falls and then rises",
            Self::UpsideDownBathtub => "rises and then falls",
        })
    }
}

#[derive(Debug, Clone, Copy)]
struct Tie {
    time: f64,
    /// The failures up to and including these.
    through: u64,
    count: u64,
    scaled_ttt: f64,
}

/// The scaled TTT plot. It follows the diagonal under a constant hazard, lies above it under a
/// rising one, and below it under a falling one. Suspensions and late entry count for the time
/// that they were on test.
///
/// ```
/// use rel_stats::{LifeData, TttPlot};
///
/// let plot = TttPlot::new(&LifeData::complete(&[1.0, 2.0, 7.0])?)?;
/// assert!(plot.points().next().is_some_and(|point| (point.scaled_ttt - 0.3).abs() < 1e-15));
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct TttPlot {
    ties: Vec<Tie>,
    failures: u64,
}

impl TttPlot {
    /// From two or more failures at known times.
    pub fn new(data: &LifeData) -> Result<Self> {
        data.require_exact_times("the TTT plot")?;
        if data.failures() < 2 {
            return Err(Error::no_answer("the TTT plot needs at least two failures"));
        }
        let (risks, mut through) = (RiskSets::new(data), 0);
        let ties = risks.exposures(data.last_time()).map(|(risk, scaled_ttt)| {
            through += risk.failures as u64;
            Tie { time: risk.time, through, count: risk.failures as u64, scaled_ttt }
        });
        let mut ties: Vec<Tie> = ties.collect();
        let total = ties.last().map_or(1.0, |last| last.scaled_ttt);
        if !(total > 0.0) {
            return Err(Error::no_answer(
                "the time on test until the last failure is too small to measure",
            ));
        }
        ties.iter_mut().for_each(|tie| tie.scaled_ttt /= total);
        Ok(Self { ties, failures: data.failures() })
    }

    /// One point for each failure.
    pub fn points(&self) -> impl Iterator<Item = TttPoint> + '_ {
        self.ties
            .iter()
            .flat_map(|tie| (tie.through - tie.count + 1..=tie.through).map(|j| self.point(tie, j)))
    }

    /// One point for each distinct time: that of its last failure.
    pub fn distinct_points(&self) -> impl Iterator<Item = TttPoint> + '_ {
        self.ties.iter().map(|tie| self.point(tie, tie.through))
    }

    /// Barlow and Proschan's two-sided test of a constant hazard. The statistic is the sum of the
    /// scaled values before the last, in standard deviations: positive if the hazard rises.
    pub fn test(&self) -> HypothesisTest {
        let (terms, n) = (self.failures - 1, (self.failures - 1) as f64);
        let sum = self.ties.iter().map(|tie| tie.count as f64 * tie.scaled_ttt).sum::<f64>() - 1.0;
        let statistic = (sum - 0.5 * n) / (n / 12.0).sqrt();
        let tail = if terms <= EXACT_TERMS {
            uniform_sum_cdf(terms, sum.min(n - sum))
        } else {
            normal::cdf(-statistic.abs())
        };
        HypothesisTest { statistic, degrees_of_freedom: None, p_value: (2.0 * tail).min(1.0) }
    }

    /// The verdict. It is a bathtub if failures come faster both before and after some middle
    /// stretch, and the reverse if they come slower; otherwise [`test`](Self::test) decides, at the
    /// 5% level. Many stretches are tried, so each must pass at 0.5%.
    pub fn trend(&self) -> HazardTrend {
        let cuts = CUTS.map(|fraction| (fraction * self.failures as f64) as u64);
        let stretches = cuts.iter().flat_map(|&from| cuts.iter().map(move |&to| (from, to)));
        let p_values = stretches.filter_map(|(from, to)| self.turn(from, to));
        let [valley, peak] =
            p_values.fold([1.0; 2], |least, p| [p[0].min(least[0]), p[1].min(least[1])]);
        if valley.min(peak) < 0.1 * LEVEL {
            return if valley < peak {
                HazardTrend::Bathtub
            } else {
                HazardTrend::UpsideDownBathtub
            };
        }
        match self.test() {
            test if test.p_value >= LEVEL => HazardTrend::Constant,
            test if test.statistic > 0.0 => HazardTrend::Increasing,
            _ => HazardTrend::Decreasing,
        }
    }

    /// The p-values for a hazard that is lower, and that is higher, between two failures than on
    /// both sides of them.
    fn turn(&self, from: u64, to: u64) -> Option<[f64; 2]> {
        if from < 3 || to < from + 3 || self.failures < to + 3 {
            return None;
        }
        let (early, late) = (self.scaled_at(from), self.scaled_at(to));
        // Under a constant hazard, a side's share of its time and the stretch's is beta.
        let share = |failures: u64, time: f64| {
            incomplete_beta(failures as f64, (to - from) as f64, time / (time + late - early))
        };
        let [before, after] = [share(from, early), share(self.failures - to, 1.0 - late)];
        // Within a tie no time passes, which says nothing of the hazard.
        (late > early && late < 1.0)
            .then(|| [before.lower().max(after.lower()), before.upper().max(after.upper())])
    }

    fn point(&self, tie: &Tie, number: u64) -> TttPoint {
        TttPoint {
            time: tie.time,
            fraction: number as f64 / self.failures as f64,
            scaled_ttt: tie.scaled_ttt,
        }
    }

    fn scaled_at(&self, number: u64) -> f64 {
        self.ties[self.ties.partition_point(|tie| tie.through < number)].scaled_ttt
    }
}

/// `P(U_1 + ... + U_terms <= x)`, by a recursion whose terms are all positive.
fn uniform_sum_cdf(terms: u64, x: f64) -> f64 {
    let mut cdf: Vec<f64> = (0..=terms).map(|shift| f64::from(x >= shift as f64)).collect();
    for n in 1..=terms {
        for shift in 0..=(terms - n) as usize {
            let share = ((x - shift as f64) / n as f64).clamp(0.0, 1.0);
            cdf[shift] = share * cdf[shift] + (1.0 - share) * cdf[shift + 1];
        }
    }
    cdf[0]
}

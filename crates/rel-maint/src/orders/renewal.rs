//! Whether an order leaves its position as good as new.

use rel_num::special::chi_square_tail;
use rel_num::{Error, Result, vector};
use rel_renewal::RepairData;
use rel_stats::{BoundsMethod, Confidence, Cox, Estimate, HypothesisTest, LifeData};
use serde::Serialize;

use super::{ComponentRecord, PositionLife, frailty};

/// With fewer failures, or fewer lives of either origin, the statistic is not chi-square.
const LEAST_EVENTS: usize = 10;
/// A plant has many components, so that a laxer level would often raise a false alarm.
const LEVEL: f64 = 0.01;
/// A smaller change of the hazard over the whole record changes no plan, however sure it is.
const LEAST_RATIO: f64 = 1.25;

/// The clock along which a component's lives may grow shorter or longer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TrendClock {
    /// The age of the position if every installation is known, and else the calendar or the meter.
    /// A trend says that no order renews.
    Service,
    /// The time since the last preventive event. A trend says that only those renew.
    SincePreventive,
}

/// The test of whether a life depends on when it began, as it does not if every order renews.
///
/// It is a Cox regression of the lives on a clock at their start, and so holds for a life of any
/// shape and with preventive work in between, where Laplace's test of a constant rate does not.
/// Positions that fail more than others can mimic a trend, so one that shows is tested again with
/// Weibull lives and a gamma frailty for each position, and the weaker result stands.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RenewalTest {
    /// The clock that shows the plainer trend.
    pub clock: TrendClock,
    /// The hazard of a life that begins last on that clock, over that of one that begins first.
    pub hazard_ratio: Estimate,
    /// The likelihood-ratio test. If both clocks were tried, its p-value is doubled.
    pub test: HypothesisTest,
    /// Whether p is below 0.01, and the ratio beyond 1.25 either way.
    pub has_trend: bool,
    /// Whether the second test was made, and found at that level that the positions differ.
    pub positions_differ: bool,
}

impl ComponentRecord {
    /// Tests the assumption that an order renews its position.
    ///
    /// # Errors
    ///
    /// If fewer than ten lives end in failure, or the regression has no answer.
    pub fn renewal_test(&self, confidence: Confidence) -> Result<RenewalTest> {
        let all_installed = self.lives.iter().all(|life| !life.installed.is_nan());
        let in_service = |life: &PositionLife| match all_installed {
            true => life.start - life.installed,
            false => life.start,
        };
        let mut best = self.test_along(TrendClock::Service, &in_service, confidence)?;

        let is_fresh = |life: &&PositionLife| {
            life.overhauled == life.start && life.overhauled != life.installed
        };
        let after_preventive = self.lives.iter().filter(is_fresh).count();
        let after_repair = self.lives.iter().filter(|life| life.overhauled < life.start).count();
        let since = |life: &PositionLife| life.start - life.overhauled;
        if after_preventive.min(after_repair) >= LEAST_EVENTS
            && let Ok(other) = self.test_along(TrendClock::SincePreventive, &since, confidence)
        {
            let positions_differ = best.positions_differ || other.positions_differ;
            if other.test.statistic > best.test.statistic {
                best = other;
            }
            best.positions_differ = positions_differ;
            best.test.p_value = (2.0 * best.test.p_value).min(1.0);
        }

        let is_large = best.hazard_ratio.value.ln().abs() > LEAST_RATIO.ln();
        Ok(RenewalTest { has_trend: best.test.p_value < LEVEL && is_large, ..best })
    }

    /// `reading` is NaN for a life whose place on the clock is not known.
    fn test_along(
        &self,
        clock: TrendClock,
        reading: &dyn Fn(&PositionLife) -> f64,
        confidence: Confidence,
    ) -> Result<RenewalTest> {
        let lives: Vec<&PositionLife> =
            self.lives.iter().filter(|life| !reading(life).is_nan()).collect();
        let readings: Vec<f64> = lives.iter().map(|life| reading(life)).collect();
        let (first, last) = vector::range(&readings);
        if lives.iter().filter(|life| life.failed()).count() < LEAST_EVENTS || first == last {
            return Err(Error::no_answer("too few lives end in failure for a test of trend"));
        }

        let readings: Vec<f64> = readings.iter().map(|it| (it - first) / (last - first)).collect();
        let mut data = LifeData::builder().with_covariates(["start"]);
        for (life, &reading) in lives.iter().zip(&readings) {
            data.push_with(life.observation(), &[reading], &[])?;
        }
        let cox = Cox::fit(&data.build()?, &["start"])?;
        let cox = cox.with_confidence(confidence).with_bounds(BoundsMethod::Wald);
        let mut found = RenewalTest {
            clock,
            hazard_ratio: cox.hazard_ratio("start")?,
            test: cox.test(),
            has_trend: false,
            positions_differ: false,
        };

        if found.test.p_value < LEVEL
            && let Ok(second) = frailty::fit(&lives, &readings, confidence)
        {
            found.positions_differ = second.alike < LEVEL;
            if second.statistic < found.test.statistic {
                found.hazard_ratio = second.hazard_ratio;
                found.test.statistic = second.statistic;
                found.test.p_value = chi_square_tail(1.0, second.statistic);
            }
        }
        Ok(found)
    }

    /// The failures as histories of repair along a clock. In service, a position has one history,
    /// from its installation or else its first event. Otherwise each preventive event starts one.
    ///
    /// # Errors
    ///
    /// If no history has a known start, or a meter runs backwards within one.
    pub fn repair_data(&self, clock: TrendClock) -> Result<RepairData> {
        let mut data = RepairData::builder();
        for of_position in self.lives.chunk_by(|a, b| a.unit == b.unit) {
            let first = of_position[0].installed.min(of_position[0].start);
            for life in of_position {
                let origin = if clock == TrendClock::Service { first } else { life.overhauled };
                if origin.is_nan() {
                    continue;
                }

                let name = format!("{} from {origin}", life.unit);
                data.watch(&name, life.start - origin + life.entry, life.end - origin)?;
                if life.failed() {
                    data.failures(&name, life.end - origin, 1)?;
                }
            }
        }
        data.build()
    }
}

//! The best level and schedule: a scan over waits and levels, then a simplex from its best points.

use rel_dist::Life;
use rel_num::{Error, Result, minimize, parallel, sort};

use super::visits::{Visits, Wear};
use super::{Inspection, InspectionRule, Schedule};
use crate::Objective;

/// The search needs fewer digits than the answer, which is evaluated afresh.
const TOLERANCE: f64 = 1e-7;
const SCAN_TOLERANCE: f64 = 1e-5;
const LEVELS: [f64; 9] = [0.0, 0.2, 0.35, 0.5, 0.62, 0.74, 0.84, 0.92, 0.97];

/// A rule as four numbers: the level as an angle, and `min`, `extra` and `until` as logarithms.
type Point = [f64; 4];

impl Inspection {
    fn rule_at(&self, point: Point) -> Result<InspectionRule> {
        let [min, extra, until] = [(self.form.min, 1), (self.form.extra, 2), (self.form.until, 3)]
            .map(|(given, i)| given.unwrap_or(point[i].exp()));
        let level = self.replace_level.unwrap_or(self.failure_level * point[0].sin().powi(2));
        Ok(InspectionRule::new(level, Schedule::linear(min, extra, until)?))
    }

    fn cost(&self, visits: &Visits, level: f64) -> f64 {
        self.cycle(&visits.totals(level, self.failure_level)).loss(Objective::Cost)
    }

    /// The best of a few levels under one schedule.
    fn scan_levels(&self, mut point: Point) -> Option<(Point, f64)> {
        let schedule = self.rule_at(point).ok()?.schedule;
        let solve = |level| self.visits(InspectionRule::new(level, schedule), SCAN_TOLERANCE).ok();
        // Wear that only grows does not look ahead, so one solution serves all levels.
        let shared = match self.wear {
            Wear::Gamma(_) => Some(solve(self.replace_level.unwrap_or(self.failure_level))?),
            Wear::Wiener(_) => None,
        };

        let mut best: Option<(Point, f64)> = None;
        for share in &LEVELS[..if self.replace_level.is_some() { 1 } else { LEVELS.len() }] {
            point[0] = share.sqrt().asin();
            let level = self.rule_at(point).ok()?.replace_level;
            let cost = match &shared {
                Some(visits) => self.cost(visits, level),
                None => solve(level).map_or(f64::NAN, |visits| self.cost(&visits, level)),
            };
            if cost < best.map_or(f64::INFINITY, |best| best.1) {
                best = Some((point, cost));
            }
        }
        best
    }

    fn starts(&self, life: f64) -> Vec<Point> {
        let waits = |count: i32, per_halving: f64| {
            (0..count).map(move |i| (2.0 * life).ln() - f64::from(i) / per_halving * 2f64.ln())
        };
        let until = self.failure_level.ln();
        match (self.form.min, self.form.extra) {
            (None, Some(_)) => waits(30, 4.0).map(|min| [0.0, min, 0.0, until]).collect(),
            (Some(_), Some(_)) => {
                [-1.0, -0.4, 0.0, 0.7].map(|shift| [0.0, 0.0, 0.0, until + shift]).into()
            }
            _ => waits(12, 2.0)
                .flat_map(|extra| {
                    [-0.5, -0.15].map(|shift| [0.0, extra - 2.0, extra, until + shift])
                })
                .collect(),
        }
    }

    pub(super) fn best_rule(&self) -> Result<InspectionRule> {
        self.replace_level.map(|level| self.checked_level(level)).transpose()?;
        let given = [self.replace_level, self.form.min, self.form.extra, self.form.until];
        let free: Vec<usize> = (0..4).filter(|&i| given[i].is_none()).collect();
        if free.is_empty() {
            return self.rule_at([0.0; 4]);
        }
        if self.inspection_cost == 0.0 && self.form.min.is_none() && self.downtime_cost > 0.0 {
            return Err(free_inspection());
        }
        let life = self.wear.any().first_passage(self.failure_level)?.mean();
        let starts = self.starts(life);
        let scanned = parallel::map_stage("scanning schedules", starts.len(), |i| {
            self.scan_levels(starts[i])
        })?;
        let cost_of =
            |i: usize| scanned.get(i).copied().flatten().map_or(f64::INFINITY, |pair| pair.1);
        let is_dip = |&i: &usize| cost_of(i) <= cost_of(i + 1).min(cost_of(i.wrapping_sub(1)));
        let mut dips: Vec<(Point, f64)> =
            (0..scanned.len()).filter(is_dip).filter_map(|i| scanned[i]).collect();
        sort::by_number(&mut dips, |item| item.1);
        dips.truncate(2);
        let refined = parallel::map_stage("refining schedules", dips.len(), |i| {
            self.refine(dips[i], &free, life)
        })?;
        let best = refined.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        self.rule_at(best.ok_or_else(|| Error::not_converged("no schedule could be evaluated"))?.0)
    }

    fn refine(&self, (start, scale): (Point, f64), free: &[usize], life: f64) -> (Point, f64) {
        let mut best = (start, f64::INFINITY);
        let loss = |x: &[f64]| {
            let mut point = start;
            free.iter().zip(x).for_each(|(&i, &x)| point[i] = x);
            // Beyond these waits the cost has all but reached its limit.
            point[1] = point[1].clamp((1e-4 * life).ln(), (1e3 * life).ln());
            let cost = |rule: InspectionRule| {
                Ok(self.cost(&self.visits(rule, TOLERANCE)?, rule.replace_level))
            };
            let cost = self.rule_at(point).and_then(cost).unwrap_or(f64::NAN);
            if cost < best.1 {
                best = (point, cost);
            }
            cost / scale.max(f64::MIN_POSITIVE)
        };
        let from: Vec<f64> = free.iter().map(|&i| start[i]).collect();
        // A search that runs out of steps has still seen a best point.
        let _ = minimize::simplex(loss, &from, &vec![0.1; free.len()], TOLERANCE);
        best
    }
}

pub(super) fn free_inspection() -> Error {
    Error::no_answer("an inspection costs nothing, so more often is always better")
        .with_remedy("give it a cost, or fix the interval")
}

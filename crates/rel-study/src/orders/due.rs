//! The positions that are due, or likeliest to fail.

use rel_maint::ComponentRecord;
use rel_study_derive::answer;

use super::{ComponentAdvice, ComponentAnswer};
use crate::document::row;
use crate::{Cell, Grid};

/// The positions at risk that are listed.
const MOST_AT_RISK: usize = 20;

/// One position at the end of the record.
#[answer]
pub struct PositionOutlook {
    /// Its unit.
    pub unit: String,
    /// Its component.
    pub component: String,
    /// The time since its last event.
    pub age: f64,
    /// The age at which its component is to be replaced.
    pub interval: Option<f64>,
    /// The days until it reaches that age, which are negative if it is past it.
    pub days_left: Option<f64>,
    /// Its chance of failing within the horizon, under its component's Weibull.
    pub chance_of_failure: f64,
}

#[derive(Default)]
pub(super) struct Outlook {
    pub due: Vec<PositionOutlook>,
    pub due_soon: Vec<PositionOutlook>,
    pub at_risk: Vec<PositionOutlook>,
}

impl Outlook {
    pub(super) fn new(
        records: &[&ComponentRecord],
        answers: &[ComponentAnswer],
        days: f64,
    ) -> Self {
        let mut outlook = Self::default();
        for (record, answer) in records.iter().zip(answers) {
            outlook.add(record, answer, days);
        }

        let by_chance = |position: &PositionOutlook| position.chance_of_failure.max(0.0);
        super::actors::sort_falling(&mut outlook.due, &by_chance);
        super::actors::sort_falling(&mut outlook.at_risk, &by_chance);
        super::actors::sort_falling(&mut outlook.due_soon, &|it| -it.days_left.unwrap_or(0.0));
        outlook.at_risk.truncate(MOST_AT_RISK);
        outlook
    }

    fn add(&mut self, record: &ComponentRecord, answer: &ComponentAnswer, days: f64) {
        let (Some(life), Some(component)) = (&answer.distribution, record.name()) else { return };
        let interval = answer.interval();
        // Where positions differ, the oldest are more likely to be the sturdy ones than at risk.
        let is_wearing = answer.advice == ComponentAdvice::NeedsCosts
            && !answer.renewal.is_some_and(|test| test.positions_differ);

        for position in record.running() {
            let days_left = interval.map(|age| position.days_until(age));
            let list = match interval {
                Some(age) if position.age >= age => &mut self.due,
                Some(_) if days_left.is_some_and(|left| left <= days) => &mut self.due_soon,
                None if is_wearing && !position.pace.is_nan() => &mut self.at_risk,
                _ => continue,
            };
            list.push(PositionOutlook {
                unit: position.unit.to_string(),
                component: component.to_owned(),
                age: position.age,
                interval,
                days_left: days_left.filter(|left| left.is_finite()),
                chance_of_failure: position.chance_of_failure(life, days),
            });
        }
    }
}

pub(super) fn grid(name: &'static str, positions: &[PositionOutlook], days: &str) -> Grid {
    let chance = format!("chance to fail in {days}");
    let has_plans = positions.iter().any(|position| position.interval.is_some());
    let header = ["unit", "component", "age", &chance, "replace at", "days left"];

    let mut grid = Grid::new(name, &header[..if has_plans { 6 } else { 4 }]).first(MOST_AT_RISK);
    for position in positions {
        let chance = Some(position.chance_of_failure).filter(|chance| !chance.is_nan());
        grid.push(row![
            position.unit.as_str(),
            position.component.as_str(),
            Cell::Number(position.age, 3),
            chance.map(Cell::Percent),
            position.interval.map(|age| Cell::Number(age, 3)),
            position.days_left.map(|days| Cell::Number(days.round(), 3)),
        ]);
    }
    grid
}

//! `work-orders`: from a maintenance system's export to bad actors, plans and what is due.

mod account;
mod actors;
mod component;
mod due;
mod files;
mod presentation;

pub use account::{DerivedLife, OrderAccount, OrderEntry};
pub use actors::OrderTotals;
pub use component::{ComponentAdvice, ComponentAnswer, ComponentRepairs, WeibullParameters};
pub use due::PositionOutlook;
pub use files::OrderTables;
use rel_maint::{ComponentRecord, MaintenanceHistory};
use rel_num::{check, parallel};
use rel_stats::Confidence;
use rel_study_derive::{Options, answer};

use crate::grouped::gathered;
use crate::session::Session;
use crate::words::some_of;
use crate::{ByName, Error, Level, Result, Warning, codes};

/// What the orders that name no component are listed under.
const NO_COMPONENT: &str = "(none)";
/// The components at the top of the ranking that get charts of their own.
const MOST_DRAWN: usize = 6;
/// With more components than this, each is weighed with fewer points.
const MANY_COMPONENTS: usize = 50;

/// From a maintenance system's export to bad actors, plans of replacement and what is due.
#[derive(Debug, Clone, Options)]
pub struct WorkOrdersRequest {
    /// The orders.
    #[option(flatten)]
    tables: OrderTables,
    /// Count events from this date on. Earlier ones only set the ages.
    #[option(value = "YYYY-MM-DD")]
    from: Option<String>,
    /// Units that left service, each with its date.
    #[option(value = "UNIT=DATE,...")]
    retired: Vec<String>,
    /// The cost of a planned replacement; by default, each component's mean preventive cost.
    #[option(value = "COST")]
    planned_cost: Option<f64>,
    /// The whole cost of a failure; by default, each component's mean corrective cost.
    #[option(value = "COST")]
    failure_cost: Option<f64>,
    /// How many days ahead to look for positions that fall due or may fail.
    #[option(value = "DAYS", default = 30.0)]
    horizon: Option<f64>,
    /// Give the derived lives, and make them the one table that is written to a file.
    lives: bool,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// What a plant's orders say of its components and its units.
#[answer]
pub struct WorkOrdersAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The conclusion in one sentence.
    pub headline: String,
    /// The first date that counts, if the orders have dates.
    pub from: Option<String>,
    /// The date on which the record ends.
    pub as_of: Option<String>,
    /// All the events together.
    pub totals: OrderTotals,
    /// What all the plans are expected to save in a year, against running to failure.
    pub yearly_saving: Option<f64>,
    /// The components: the costliest first or, without costs, those with the most failures.
    pub components: ByName<ComponentAnswer>,
    /// The units, in the same order.
    pub units: ByName<OrderTotals>,
    /// The days that are looked ahead.
    pub horizon: f64,
    /// The positions that have reached their age of replacement, the likeliest to fail first.
    pub due: Vec<PositionOutlook>,
    /// Those that reach it within the horizon, the soonest first.
    pub due_soon: Vec<PositionOutlook>,
    /// Of the components that wear out and have no costs, the 20 positions likeliest to fail.
    pub at_risk: Vec<PositionOutlook>,
    /// What became of the orders.
    pub orders: OrderAccount,
    /// The lives, if they were asked for.
    #[optional]
    pub lives: Option<Vec<DerivedLife>>,
    downtime_unit: String,
    has_components: bool,
}

impl WorkOrdersRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<WorkOrdersAnswer> {
        check::positive("`horizon`", self.horizon())?;
        for (name, cost) in [("planned", self.planned_cost), ("failure", self.failure_cost)] {
            check::positive(&format!("`{name}-cost`"), cost.unwrap_or(1.0))?;
        }
        let (orders, readings) = self.tables.load(session)?;
        let history = self.history(orders)?;
        session.warn(history.coded_warnings());
        session.warn(silent_units(&history));

        let records = actors::ranked(history.components(), ComponentRecord::tally);
        let names: Vec<String> =
            records.iter().map(|record| record.name().unwrap_or(NO_COMPONENT).to_owned()).collect();
        let first = readings.first();
        let has_components =
            first.is_some_and(|it| it.reading.columns.iter().any(|column| column.0 == "component"));
        let called = if has_components { names.clone() } else { vec!["the units".to_owned()] };
        let answers = self.of_components(&records, &called, session)?;

        let outlook = due::Outlook::new(&records, &answers, self.horizon());
        let savings = answers.iter().filter_map(ComponentAnswer::yearly_saving);
        let units = actors::ranked(history.units(), |unit| &unit.tally).into_iter();
        let of_unit = |unit: &rel_maint::UnitRecord| {
            (unit.name.to_string(), OrderTotals::of(&unit.tally, self.confidence))
        };
        let dates = history.dates().map(|(first, last)| [first, last].map(account::day));

        let mut answer = WorkOrdersAnswer {
            level: self.confidence.into(),
            headline: String::new(),
            from: dates.as_ref().map(|dates| dates[0].clone()),
            as_of: dates.as_ref().map(|dates| dates[1].clone()),
            totals: OrderTotals::of(history.tally(), self.confidence),
            yearly_saving: savings.reduce(|a, b| a + b),
            components: names.into_iter().zip(answers).collect(),
            units: units.map(of_unit).collect(),
            horizon: self.horizon(),
            due: outlook.due,
            due_soon: outlook.due_soon,
            at_risk: outlook.at_risk,
            orders: OrderAccount::new(&history, &readings),
            lives: self.lives.then(|| account::lives(&history, &records)),
            downtime_unit: first.and_then(|it| it.downtime_unit.clone()).unwrap_or("hours".into()),
            has_components,
        };
        answer.headline = answer.conclusion(&session.time_unit());
        Ok(answer)
    }

    fn history(&self, mut orders: rel_maint::WorkOrders) -> Result<MaintenanceHistory> {
        for text in &self.retired {
            let Some((unit, date)) = text.rsplit_once('=') else {
                let error = Error::invalid(format_args!("{text:?} names no date"));
                return Err(error.with_remedy("write UNIT=DATE").at("`retired`"));
            };
            let date = self.tables.date(date, "retired")?;
            orders.retire(unit.trim(), date).map_err(|error| error.at("`retired`"))?;
        }

        if let Some(text) = &self.from {
            orders = orders.with_from(self.tables.date(text, "from")?);
        }
        if let Some(date) = self.tables.as_of()? {
            orders = orders.with_as_of(date);
        }
        orders.history()
    }

    fn of_components(
        &self,
        records: &[&ComponentRecord],
        names: &[String],
        session: &mut Session,
    ) -> Result<Vec<ComponentAnswer>> {
        let context = session.context;
        let unit = session.time_unit();
        let named = records.iter().enumerate().filter(|(_, record)| record.name().is_some());
        let drawn: Vec<usize> = named.map(|(rank, _)| rank).take(MOST_DRAWN).collect();

        let solved = parallel::map_stage("components", records.len(), |rank| {
            let mut own = Session::new(context);
            own.record.time_unit.clone_from(&unit);
            let is_quick = records.len() > MANY_COMPONENTS;
            let mut answer = self.of_component(records[rank], is_quick, &mut own);
            // A chart holds all the lives that were weighed.
            if !drawn.contains(&rank) {
                answer.charts.clear();
            }
            (answer, own.record.warnings)
        })?;

        let mut answers = Vec::new();
        let mut warnings = Vec::new();
        for ((answer, own), name) in solved.into_iter().zip(names) {
            answers.push(answer);
            warnings.extend(own.into_iter().map(|warning| (name, warning)));
        }
        session.warn(costs_wanted(names, &answers));
        session.warn(gathered(&warnings, 0));
        Ok(answers)
    }
}

/// A unit that left service unrecorded adds time in which nothing could fail.
fn silent_units(history: &MaintenanceHistory) -> Option<Warning> {
    /// A remedy of more units could not be read.
    const MOST_OFFERED: usize = 12;

    let silent = history.units().iter().filter_map(|unit| Some((&unit.name, unit.silent_since?)));
    let names: Vec<String> = silent.clone().map(|(name, _)| name.to_string()).collect();
    let dates =
        silent.take(MOST_OFFERED).map(|(name, last)| format!("{name}={}", account::day(last)));

    let text = format!(
        "{} had no order for far longer than before, yet counted as running to the end, which \
         lengthens the lives; retire any unit that left service",
        some_of(&names)
    );
    let warning = Warning::new(codes::UNIT_SILENT, text);
    (!names.is_empty()).then(|| warning.suggest("retired", dates.collect::<Vec<_>>().join(",")))
}

/// A warning of the components that wear out, and lack only their costs for a plan.
fn costs_wanted(names: &[String], answers: &[ComponentAnswer]) -> Option<Warning> {
    let lacking = names.iter().zip(answers).filter(|it| it.1.advice == ComponentAdvice::NeedsCosts);
    let (names, answers): (Vec<String>, Vec<_>) = lacking.map(|it| (it.0.clone(), it.1)).unzip();
    if names.is_empty() {
        return None;
    }

    let is_missing = |cost: Option<f64>| !cost.is_some_and(|cost| cost > 0.0);
    let lacks_failure_cost = answers.iter().any(|answer| is_missing(answer.failure_cost));
    let choice = crate::Choice::set("planned-cost", "COST");
    let choice = if lacks_failure_cost { choice.and("failure-cost", "COST") } else { choice };
    let text = format!("a plan for {} needs costs that the orders do not give", some_of(&names));
    Some(Warning::new(codes::COSTS_UNKNOWN, text).offer(choice))
}

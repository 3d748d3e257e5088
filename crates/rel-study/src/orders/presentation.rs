//! The report on a plant's orders: what to do first, and then why.

use rel_maint::TrendClock;
use rel_num::format::rounded;

use super::actors::{Actors, sort_falling};
use super::{ComponentAdvice, ComponentAnswer, NO_COMPONENT, WorkOrdersAnswer, account, due};
use crate::document::{Entries, bounded};
use crate::words::{amount, listed, number, percent, some_of, time};
use crate::{Cell, Document, Present};

/// The rows of a table of components that a reader is shown.
const SHOWN: usize = 20;
/// A headline names no more components than this.
const MOST_NAMED: usize = 3;

impl Present for WorkOrdersAnswer {
    fn present(&self, document: &mut Document) {
        document.lead(&self.headline);
        self.figures(document);
        document.say(self.on_scope(&document.unit()));

        // What can be acted on comes first.
        let has_plans = !self.plans().is_empty();
        if !has_plans {
            self.present_actors(document);
        }
        self.present_plans(document);
        self.present_positions(document);
        if has_plans {
            self.present_actors(document);
        }
        self.present_trends(document);
        self.draw_components(document);
        self.orders.present(document);

        if let Some(lives) = &self.lives {
            document.export_none_so_far();
            document.heading("The derived lives");
            document.table(account::grid_of_lives(lives, &document.unit()));
        }
    }
}

impl WorkOrdersAnswer {
    fn advised(&self, advice: ComponentAdvice) -> Vec<(&str, &ComponentAnswer)> {
        let named = self.components.iter().filter(|row| row.0 != NO_COMPONENT);
        named.filter(|row| row.1.advice == advice).collect()
    }

    /// The components to replace, those that save most first.
    fn plans(&self) -> Vec<(&str, &ComponentAnswer)> {
        let mut plans = self.advised(ComponentAdvice::Replace);
        sort_falling(&mut plans, &|row| row.1.yearly_saving().unwrap_or(0.0));
        plans
    }

    /// The components whose hazard plainly falls with age.
    fn failing_early(&self) -> Vec<String> {
        let falls =
            |it: &ComponentAnswer| it.weibull.as_ref().is_some_and(|it| it.shape.upper < 1.0);
        self.components.iter().filter(|row| falls(row.1)).map(|row| self.called(row.0)).collect()
    }

    fn called(&self, name: &str) -> String {
        if self.has_components { name.to_owned() } else { "each unit".to_owned() }
    }

    pub(super) fn conclusion(&self, unit: &str) -> String {
        let plans = self.plans();
        if plans.is_empty() {
            return self.conclusion_without_plans();
        }

        let at_age = |(name, answer): &(&str, &ComponentAnswer)| {
            format!("{} at {}", self.called(name), time(answer.interval().unwrap_or(0.0), unit))
        };
        let what = match plans.len() {
            ..=MOST_NAMED => listed(&plans.iter().map(at_age).collect::<Vec<_>>()),
            count => format!("{count} components on a schedule"),
        };
        let saving = self.yearly_saving.map(|saving| {
            format!(", to save about {} a year against running to failure", amount_roughly(saving))
        });
        format!(
            "Replace {what}{}. Positions due now: {}.",
            saving.unwrap_or_default(),
            self.due.len()
        )
    }

    fn conclusion_without_plans(&self) -> String {
        let has_costs = self.totals.cost.is_some_and(|cost| cost > 0.0);
        let worst = match self.has_components {
            true => self
                .components
                .iter()
                .map(|row| (row.0, &row.1.totals))
                .find(|row| row.0 != NO_COMPONENT),
            false => self.units.iter().next(),
        };
        let worst = worst.filter(|row| row.1.burden(has_costs) > 0.0).map(|(name, totals)| {
            let share = percent(totals.burden(has_costs) / self.totals.burden(has_costs));
            let measure = if has_costs { "cost" } else { "failures" };
            format!("The worst is {name}, with {share} of the {measure}. ")
        });

        let wearing = self.advised(ComponentAdvice::NeedsCosts);
        let names: Vec<String> = wearing.iter().map(|row| self.called(row.0)).collect();
        let verdict = match names.len() {
            0 if self.components.iter().all(|row| row.1.weibull.is_none()) => {
                "There are too few lives for a plan.".to_owned()
            }
            0 if !self.failing_early().is_empty() => {
                "Nothing calls for replacement by age: failures cluster after earlier work."
                    .to_owned()
            }
            0 => "The orders give no ground for replacing anything by age.".to_owned(),
            1..=MOST_NAMED => format!("Wear-out shows in {}; a plan needs costs.", listed(&names)),
            count => format!("Wear-out shows in {count} components; a plan needs costs."),
        };
        worst.unwrap_or_default() + &verdict
    }

    fn figures(&self, document: &mut Document) {
        let preventive = format!("and {} preventive events", amount(self.totals.preventive as f64));
        document.figure("Failures", amount(self.totals.failures as f64), preventive);
        if let Some(cost) = self.totals.cost {
            document.figure("Cost", amount(cost), "of all events".to_owned());
        }
        if let Some(saving) = self.yearly_saving {
            let against = "against running to failure".to_owned();
            document.figure("Saving in a year", amount_roughly(saving), against);
        } else if let Some(downtime) = self.totals.downtime {
            document.figure("Downtime", amount(downtime), self.downtime_unit.clone());
        }
        if !self.plans().is_empty() {
            let soon = format!("and {} more within {}", self.due_soon.len(), self.days_ahead());
            document.figure("Positions due", amount(self.due.len() as f64), soon);
        }
    }

    fn days_ahead(&self) -> String {
        format!("{} days", number(self.horizon))
    }

    fn on_scope(&self, unit: &str) -> String {
        let dates = self.from.as_ref().zip(self.as_of.as_ref());
        let dates = dates.map(|(from, to)| format!("The record runs from {from} to {to}. "));
        let unit = if unit.is_empty() { "the meter's unit" } else { unit };
        let downtime = self.totals.downtime.map(|_| {
            format!(", and downtime and MTTR, the mean for a failure, in {}", self.downtime_unit)
        });
        format!(
            "{}Ages and MTBF, the mean time between failures of one position or unit, are in \
             {unit}{}. Brackets hold {} bounds.",
            dates.unwrap_or_default(),
            downtime.unwrap_or_default(),
            self.level
        )
    }

    fn present_actors(&self, document: &mut Document) {
        let downtime_unit = &self.downtime_unit;
        if self.has_components {
            let rows = self.components.iter().map(|row| (row.0, &row.1.totals)).collect();
            document.heading("The worst components");
            Actors { subject: "component", name: "components", rows, downtime_unit }
                .present(document);
        }
        if let Some(nameless) = self.components.get(NO_COMPONENT) {
            let has_costs = self.totals.cost.is_some_and(|cost| cost > 0.0);
            document.say(format!(
                "The orders that name no component hold {} of the {}, and could change this \
                 ranking.",
                percent(nameless.totals.burden(has_costs) / self.totals.burden(has_costs)),
                if has_costs { "cost" } else { "failures" }
            ));
        }

        let rows = self.units.iter().collect();
        document.heading("The worst units");
        Actors { subject: "unit", name: "units", rows, downtime_unit }.present(document);
    }

    fn present_plans(&self, document: &mut Document) {
        document.heading("What to replace, and when");
        let plans: Vec<_> = self.plans().into_iter().map(|row| (row.0, plan(row.1))).collect();
        if !plans.is_empty() {
            document.say(
                "These deserve planned replacement. The saving is against running to failure, for \
                 the positions now in service. The last two columns set the plan beside failures \
                 and preventive work as often as in the record.",
            );
            document.overview("plans", "component", &plans, SHOWN);
        }

        let has_costs = self.components.iter().any(|row| row.1.failure_cost.is_some());
        let fitted = self.components.iter().filter(|row| row.1.weibull.is_some());
        let fitted: Vec<_> = fitted.map(|(name, answer)| (name, life(answer, has_costs))).collect();
        if !fitted.is_empty() {
            document.say("A Weibull shape above 1 means wear-out, and one below 1 early failures.");
            document.overview("fits", "component", &fitted, SHOWN);
        }

        let early = self.failing_early();
        if !early.is_empty() {
            document.say(format!(
                "A failure is likeliest just after earlier work for {}. Look for faults that the \
                 first visit does not cure, and at the quality of the work and the spares.",
                some_of(&early)
            ));
        }

        let unfitted = self.advised(ComponentAdvice::TooFewLives);
        let names: Vec<String> = unfitted.iter().map(|row| self.called(row.0)).collect();
        if !names.is_empty() {
            document.say(format!("Too few lives end in failure to fit {}.", some_of(&names)));
        }
    }

    fn present_positions(&self, document: &mut Document) {
        let days = self.days_ahead();
        let soon = format!("These reach it within {days}:");
        let lists = [
            ("due", &self.due, "These have reached their age of replacement:"),
            (
                "due soon",
                &self.due_soon,
                if self.due.is_empty() { "These fall due soon:" } else { &soon },
            ),
            (
                "at risk",
                &self.at_risk,
                "Of those that wear out and have no plan, these are likeliest to fail:",
            ),
        ];
        if lists.iter().any(|list| !list.1.is_empty()) {
            document.heading("Positions to attend to");
        }
        for (name, positions, words) in lists.into_iter().filter(|list| !list.1.is_empty()) {
            document.say(words);
            document.table(due::grid(name, positions, &days));
        }
    }

    fn present_trends(&self, document: &mut Document) {
        let tested = self.components.iter().filter(|row| row.1.renewal.is_some()).count();
        if tested == 0 {
            return;
        }
        let trending = self.advised(ComponentAdvice::NotRenewed);
        let rows: Vec<_> = trending.iter().map(|row| (row.0, trend(row.1))).collect();

        document.heading("Does an order renew?");
        let mut words = format!(
            "An age of replacement holds only if each order leaves its position as new. Components \
             with enough failures to test that: {tested}."
        );
        words += match rows.is_empty() {
            true => " None shows a trend in its lives.",
            false => {
                " In these the lives trend, so they are modelled as repairs. The hazard ratio is \
                 that of the latest life to the earliest: above 1, look for what the repairs leave \
                 unmended."
            }
        };
        document.say(words);
        document.overview("trends", "component", &rows, SHOWN);
    }

    fn draw_components(&self, document: &mut Document) {
        let unit = document.unit();
        for (name, answer) in self.components.iter().filter(|row| !row.1.charts.is_empty()) {
            document.heading(if self.has_components { name } else { "The lives" });
            match (&answer.repairs, &answer.decision) {
                (Some(repairs), _) => {
                    let estimates = repairs.fit.parameters.iter();
                    let estimates: Vec<String> =
                        estimates.map(|(name, it)| format!("{name} {}", bounded(*it))).collect();
                    let model = repairs.fit.model;
                    let words = format!("The best model is {model}, with {}.", listed(&estimates));
                    document.explain(&format!("{} {words}", repairs.headline));
                }
                (None, Some(decision)) => document.explain(&decision.finding(&unit)),
                (None, None) => {}
            }
            answer.charts.iter().for_each(|chart| document.draw(chart));
        }
    }
}

/// To the two digits that an expected saving can bear.
fn amount_roughly(value: f64) -> String {
    amount(format!("{value:.1e}").parse().unwrap_or(value))
}

fn plan(answer: &ComponentAnswer) -> Entries {
    let money = |value: f64| Cell::Number(value, 3);
    let mut row = Entries::default();
    row.cell("replace at", answer.interval().map(|age| Cell::Number(age, 3)));
    row.share("saving", answer.decision.as_ref().map(|decision| decision.saving));
    row.estimate("saving in a year", answer.yearly.map(|yearly| yearly.saving));
    row.cell("yearly cost planned", answer.yearly.map(|yearly| money(yearly.planned)));
    row.cell("as recorded", answer.yearly.map(|yearly| money(yearly.as_recorded)));
    row
}

/// Without costs, the B10 life is the nearest thing to a plan.
fn life(answer: &ComponentAnswer, has_costs: bool) -> Entries {
    let mut row = Entries::default();
    row.cell("lives", answer.lives);
    row.estimate("shape", answer.weibull.as_ref().map(|weibull| weibull.shape));
    row.estimate("B10 life", answer.weibull.as_ref().filter(|_| !has_costs).map(|it| it.b10));
    row.cell("planned cost", answer.planned_cost.map(|cost| Cell::Number(cost, 3)));
    row.cell("failure cost", answer.failure_cost.map(|cost| Cell::Number(cost, 3)));
    row.cell(
        "advice",
        match answer.advice {
            ComponentAdvice::Replace => "replace by age",
            ComponentAdvice::RunToFailure => "run to failure",
            ComponentAdvice::NeedsCosts => "wears out; needs costs",
            ComponentAdvice::NoWearOutShown => "no wear-out shown",
            ComponentAdvice::NotRenewed => "not renewed",
            ComponentAdvice::TooFewLives => "too few lives",
        },
    );
    row
}

fn trend(answer: &ComponentAnswer) -> Entries {
    let mut row = Entries::default();
    if let Some(test) = answer.renewal {
        let is_of_repairs = test.clock == TrendClock::SincePreventive;
        row.cell("trend", if is_of_repairs { "since preventive work" } else { "over the years" });
        row.estimate("hazard ratio", test.hazard_ratio);
        row.cell("p", Cell::Number(test.test.p_value, 2));
    }
    if let Some(repairs) = &answer.repairs {
        row.cell("best model", repairs.fit.model.name());
        let interval = repairs.overhaul.as_ref().map(|plan| plan.interval);
        row.cell(
            "overhaul every",
            interval.map(|it| it.map_or("never".into(), |it| rounded(it, 3))),
        );
    }
    row
}

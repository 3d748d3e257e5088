//! The analysis of repair histories.

use rel_maint::{Objective, Overhaul};
use rel_num::format::rounded;
use rel_plot::{policy_chart, repair_history_chart};
use rel_renewal::{RepairAnalysis, RepairData, RepairForecast, RepairModel, Trend};
use rel_study_derive::answer;

use super::AnalyzeRequest;
use crate::session::Session;
use crate::words::{number, time};
use crate::{
    Choice, Document, Drawing, Error, FittedRepairs, Level, PlanFigures, RankedModels, Result,
};

/// The models whose curves are drawn beside the observed one.
const MODELS_DRAWN: usize = 3;

/// Whether failures come faster with age, which model says why, and what to expect.
#[answer]
pub struct RepairHistoryAnalysis {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// Always `repairs`.
    pub kind: &'static str,
    /// The conclusion in one sentence.
    pub headline: String,
    /// The reasons, a paragraph each.
    pub findings: Vec<String>,
    /// The tests of a constant rate.
    pub trend: Option<Trend>,
    /// The models that were tried.
    #[serde(flatten)]
    pub models: RankedModels,
    /// The best of them.
    pub fit: FittedRepairs,
    /// The failures to come.
    pub forecast: RepairForecast,
    /// The best interval between overhauls, if costs were given.
    pub replacement: Option<OverhaulPlan>,
    failures: usize,
    exposure: f64,
    chart: Drawing,
}

/// When to overhaul a unit that is repaired in between.
#[answer]
pub struct OverhaulPlan {
    /// The model under which it is planned.
    pub model: RepairModel,
    /// The interval, or none if no overhaul pays.
    pub interval: Option<f64>,
    /// What it costs and saves.
    #[serde(flatten)]
    pub plan: PlanFigures,
    chart: Drawing,
}

impl AnalyzeRequest {
    pub(super) fn of_repairs(
        &self,
        data: &RepairData,
        session: &mut Session,
    ) -> Result<RepairHistoryAnalysis> {
        if self.is_restricted() || !self.quantile.is_empty() {
            let cause = "the table is a repair history, which has no family, prior or quantiles";
            return Err(Error::invalid(cause)
                .with_remedy("fit a model of repairs, or read each row as a separate life")
                .offer(Choice::run("repairs"))
                .suggest("columns", "unit=none"));
        }

        let analysis =
            RepairAnalysis::new(data)?.with_confidence(self.confidence).with_bounds(self.bounds());
        let forecast = analysis.forecast(None)?;
        let unit = session.time_unit();
        let fit = FittedRepairs::of(analysis.fit(), &self.at, None, session)?;
        session.warn(analysis.coded_warnings(&forecast));

        let mut findings = analysis.findings(&forecast, &unit);
        let mut replacement = None;
        if let Some(costs) = self.costs {
            let overhaul = Overhaul::new(&analysis, costs)?;
            findings.push(overhaul.finding(&unit));
            session.warn(overhaul.coded_warnings(&unit));
            replacement = Some(OverhaulPlan::of(overhaul, data.end(), unit));
        }

        Ok(RepairHistoryAnalysis {
            level: self.confidence.into(),
            kind: "repairs",
            headline: analysis.headline().to_owned(),
            findings,
            trend: analysis.trend().copied(),
            models: RankedModels::of(analysis.ranking()),
            fit,
            forecast,
            replacement,
            failures: data.failures(),
            exposure: data.exposure(),
            chart: Drawing::new(move || {
                let fits: Vec<_> = analysis.ranking().fits().iter().take(MODELS_DRAWN).collect();
                let end = analysis.data().end() + forecast.duration;
                Ok(repair_history_chart(&analysis.mcf(), &fits, end))
            }),
        })
    }
}

impl OverhaulPlan {
    pub(crate) fn of(overhaul: Overhaul, last_age: f64, unit: String) -> Self {
        let plan = *overhaul.plan();
        let longest = plan.interval().map_or(2.0 * last_age, |interval| 3.0 * interval);

        Self {
            model: overhaul.model(),
            interval: plan.interval(),
            plan: PlanFigures::of(&plan),
            chart: Drawing::new(move || {
                policy_chart(&overhaul.policy(), &plan, Objective::Cost, longest, &unit)
            }),
        }
    }
}

impl RepairHistoryAnalysis {
    pub(super) fn present(&self, document: &mut Document) {
        document.lead(&self.headline);
        self.figures(document);
        document.say(
            "Units have several rows, so this is a repair history. If each row is a life of its \
             own, name the columns with unit=none.",
        );
        self.findings.iter().for_each(|finding| document.say(finding));

        if let Some(overhaul) = &self.replacement {
            document.heading("When to overhaul");
            document.draw(&overhaul.chart);
        }

        document.heading("How failures have accumulated");
        document.explain("A curve that bends upwards means that failures come faster with age.");
        document.draw_main(&self.chart);

        document.heading("The evidence");
        self.models.present(document);
        self.fit.present(document);
    }

    fn figures(&self, document: &mut Document) {
        let unit = document.unit();
        let RepairForecast { duration, expected_failures, median, lower, upper, .. } =
            self.forecast;
        let gap = time(self.exposure / self.failures as f64, &unit);
        let centre = if expected_failures.is_finite() { expected_failures } else { median };

        document.figure(
            "Failures so far",
            self.failures.to_string(),
            format!("one in every {gap}"),
        );
        document.figure(
            &format!("In the next {}", time(duration, &unit)),
            rounded(centre, 3),
            format!("between {} and {}", number(lower), number(upper)),
        );
        document.figure("Best model", self.fit.model.to_string(), "by AICc".to_owned());
    }
}

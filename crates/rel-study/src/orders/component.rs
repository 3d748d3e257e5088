//! The fit, the test of renewal and the decision for one component.

use rel_maint::{
    ComponentRecord, Costs, RenewalTest, ReplacementDecision, TrendClock, YearlyCosts,
};
use rel_num::format::rounded;
use rel_plot::probability_chart;
use rel_renewal::RepairAnalysis;
use rel_stats::{Estimate, Family, Fit, LifeData, LifePosterior};
use rel_study_derive::{Words, answer};

use super::{OrderTotals, WorkOrdersRequest};
use crate::document::bounded;
use crate::parts::as_optional_text;
use crate::session::{Session, as_warning};
use crate::{Drawing, FittedRepairs, OverhaulPlan, Result, Warning, WeighedDecision, codes};

/// What to do about a component.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Words)]
#[non_exhaustive]
pub enum ComponentAdvice {
    /// Replace it at the age that the decision gives.
    Replace,
    /// Replacing it early is not expected to pay.
    RunToFailure,
    /// It wears out, but a plan needs costs that the orders do not give.
    NeedsCosts,
    /// There are no costs, and the lives do not show that it wears out.
    NoWearOutShown,
    /// Its orders do not renew it, so that no age of replacement holds: see the model of repairs.
    NotRenewed,
    /// Its lives are too few to fit.
    TooFewLives,
}

/// The Weibull that fits a component's lives.
#[answer]
pub struct WeibullParameters {
    /// The shape, which is above 1 if it wears out.
    pub shape: Estimate,
    /// The scale.
    pub scale: Estimate,
    /// The age by which a tenth have failed.
    pub b10: Estimate,
}

/// The best model of repairs, for a component that its orders do not renew.
#[answer]
pub struct ComponentRepairs {
    /// The conclusion in one sentence.
    pub headline: String,
    /// The model.
    #[serde(flatten)]
    pub fit: FittedRepairs,
    /// The best interval between preventive orders, if only those renew and the costs are known.
    pub overhaul: Option<OverhaulPlan>,
}

/// What the orders say of one component.
#[answer]
pub struct ComponentAnswer {
    /// Its counts, costs and downtimes.
    #[serde(flatten)]
    pub totals: OrderTotals,
    /// The number of units that have an order on it.
    pub positions: u64,
    /// The number of its lives.
    pub lives: u64,
    /// The cost of a planned replacement.
    pub planned_cost: Option<f64>,
    /// The cost of a failure.
    pub failure_cost: Option<f64>,
    /// What to do.
    pub advice: ComponentAdvice,
    /// The Weibull, as text that options take.
    #[serde(serialize_with = "as_optional_text")]
    pub distribution: Option<rel_dist::AnyLife>,
    /// Its parameters.
    pub weibull: Option<WeibullParameters>,
    /// Why there is no fit.
    #[optional]
    pub error: Option<String>,
    /// The plan that weighs all the lives that the data allow, if both costs are known and
    /// positive.
    pub decision: Option<WeighedDecision>,
    /// What its positions cost in a year, under the decision and without it.
    pub yearly: Option<YearlyCosts>,
    /// The test of whether an order renews it, if it has ten failures.
    pub renewal: Option<RenewalTest>,
    /// The model of repairs, if it fails that test.
    #[optional]
    pub repairs: Option<ComponentRepairs>,
    /// Only the components at the top of the ranking have any.
    pub(super) charts: Vec<Drawing>,
}

impl ComponentAnswer {
    /// The age of replacement, if that is the advice.
    pub(super) fn interval(&self) -> Option<f64> {
        self.decision.as_ref()?.interval.filter(|_| self.advice == ComponentAdvice::Replace)
    }

    pub(super) fn yearly_saving(&self) -> Option<f64> {
        self.interval().and(self.yearly).map(|yearly| yearly.saving.value)
    }

    fn costs(&self) -> Option<Costs> {
        let costs = Costs::new(self.planned_cost?, self.failure_cost?).ok()?;
        (costs.failure() / costs.planned()).is_normal().then_some(costs)
    }
}

impl WorkOrdersRequest {
    /// What cannot be found is left out, and spoils neither the counts nor another component.
    pub(super) fn of_component(
        &self,
        record: &ComponentRecord,
        is_quick: bool,
        session: &mut Session,
    ) -> ComponentAnswer {
        let mut answer = ComponentAnswer {
            totals: OrderTotals::of(record.tally(), self.confidence),
            positions: record.positions(),
            lives: record.lives().len() as u64,
            planned_cost: self.planned_cost.or(record.tally().planned_cost()),
            failure_cost: self.failure_cost.or(record.tally().failure_cost()),
            advice: ComponentAdvice::TooFewLives,
            distribution: None,
            weibull: None,
            error: None,
            decision: None,
            yearly: None,
            renewal: None,
            repairs: None,
            charts: Vec::new(),
        };

        match self.fit(record, &mut answer, session) {
            Ok(fit) => {
                if let Err(error) = self.decide(record, fit.data(), is_quick, &mut answer, session)
                {
                    session.warn([as_warning(codes::GROUP_UNANSWERED, "no decision: ", &error)]);
                }
                let unit = session.time_unit();
                answer.charts.insert(0, Drawing::new(move || probability_chart(&fit, &unit)));
                self.test_renewal(record, &mut answer, session);
            }
            Err(error) => answer.error = Some(error.cause().to_owned()),
        }
        answer
    }

    fn fit(
        &self,
        record: &ComponentRecord,
        answer: &mut ComponentAnswer,
        session: &mut Session,
    ) -> Result<Fit> {
        let fit = Family::Weibull.fit(&record.life_data()?)?.with_confidence(self.confidence);
        let shape = fit.parameter("shape")?;
        let scale = fit.parameter("scale")?;
        answer.weibull = Some(WeibullParameters { shape, scale, b10: fit.quantile(0.1)? });
        answer.distribution = Some(fit.life().clone());
        answer.advice = match shape.lower > 1.0 {
            true => ComponentAdvice::NeedsCosts,
            false => ComponentAdvice::NoWearOutShown,
        };

        // The decision weighs other families, and so does not rest on how well this one fits.
        let mut warnings = fit.coded_warnings();
        if answer.costs().is_some() {
            warnings.retain(|warning| warning.code() != rel_stats::codes::FAMILY_DOES_NOT_FIT);
        }
        // In the same words, it is said once for all the components.
        let few = rel_stats::codes::FEW_FAILURES;
        for warning in warnings.iter_mut().filter(|warning| warning.code() == few) {
            *warning = Warning::new(
                few,
                "with so few failures, bounds may hold less often than they state",
            );
        }
        session.warn(warnings);
        Ok(fit)
    }

    fn decide(
        &self,
        record: &ComponentRecord,
        data: &LifeData,
        is_quick: bool,
        answer: &mut ComponentAnswer,
        session: &mut Session,
    ) -> Result<()> {
        let Some(costs) = answer.costs() else { return Ok(()) };
        let posterior = LifePosterior::builder().with_confidence(self.confidence);
        let posterior = posterior.with_quick(is_quick).run(data)?;
        let decision = ReplacementDecision::new(&posterior, costs)?;
        let unit = session.time_unit();
        session.warn(decision.coded_warnings(&unit));

        answer.advice = match decision.interval() {
            Some(_) => ComponentAdvice::Replace,
            None => ComponentAdvice::RunToFailure,
        };
        answer.yearly = record.yearly_costs(&decision);
        answer.decision = Some(WeighedDecision::without_lives(&decision));
        if decision.interval().is_some() {
            answer.charts.push(Drawing::new(move || rel_plot::decision_chart(&decision, &unit)));
        }
        Ok(())
    }

    fn test_renewal(
        &self,
        record: &ComponentRecord,
        answer: &mut ComponentAnswer,
        session: &mut Session,
    ) {
        answer.renewal = record.renewal_test(self.confidence).ok();
        if answer.renewal.is_some_and(|test| test.positions_differ) {
            let text = "some units fail far more than others, and one life is only their average; \
                        look first at those units, or study each make apart";
            session.warn([Warning::new(codes::POSITIONS_DIFFER, text)]);
        }
        let Some(test) = answer.renewal.filter(|test| test.has_trend) else { return };
        answer.advice = ComponentAdvice::NotRenewed;
        answer.charts.clear();

        let change = if test.hazard_ratio.value > 1.0 { "shorter" } else { "longer" };
        let (when, verdict) = match test.clock {
            TrendClock::SincePreventive => ("with the time since preventive work", "a repair does"),
            _ => ("over the years", "an order does"),
        };
        let text = format!(
            "its lives grow {change} {when} (hazard ratio {}, p = {}), so {verdict} not leave it \
             as new, and no age of replacement is advised from them",
            bounded(test.hazard_ratio),
            rounded(test.test.p_value, 2)
        );
        session.warn([Warning::new(codes::NOT_RENEWED, text)]);

        if let Err(error) = self.model_repairs(record, test.clock, answer, session) {
            session.warn([as_warning(codes::GROUP_UNANSWERED, "no model of repairs: ", &error)]);
        }
    }

    fn model_repairs(
        &self,
        record: &ComponentRecord,
        clock: TrendClock,
        answer: &mut ComponentAnswer,
        session: &mut Session,
    ) -> Result<()> {
        let data = record.repair_data(clock)?;
        let analysis = RepairAnalysis::new(&data)?.with_confidence(self.confidence);
        let fit = FittedRepairs::of(analysis.fit(), &[], None, session)?;

        let mut overhaul = None;
        if let Some(costs) = answer.costs().filter(|_| clock == TrendClock::SincePreventive)
            && let Some(plan) = session.or_warn(rel_maint::Overhaul::new(&analysis, costs))?
        {
            session.warn(plan.coded_warnings(&session.time_unit()));
            overhaul = Some(OverhaulPlan::of(plan, data.end(), session.time_unit()));
        }

        let headline = analysis.headline().to_owned();
        answer.repairs = Some(ComponentRepairs { headline, fit, overhaul });
        answer.charts.push(Drawing::new(move || {
            Ok(rel_plot::repair_history_chart(&analysis.mcf(), &[analysis.fit()], data.end()))
        }));
        Ok(())
    }
}

//! The list of all studies.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::request::Options;
use crate::*;

/// One row for each study: its summary, its variant and name, its request and answer, and its
/// title.
macro_rules! catalogue {
    ($(
        #[doc = $summary:literal]
        $variant:ident = $name:literal, $request:ident -> $answer:ident, $title:literal;
    )+) => {
        /// The answer of a study that was chosen at run time.
        #[derive(Debug, Clone, Serialize)]
        #[serde(untagged)]
        #[non_exhaustive]
        pub enum AnyAnswer {
            $(
                #[doc = concat!("Of [`", stringify!($request), "`].")]
                $variant(Box<$answer>),
            )+
            /// Of any study that was run on each group of rows.
            Groups(Box<GroupsAnswer>),
        }

        impl Present for AnyAnswer {
            fn present(&self, document: &mut Document) {
                match self {
                    $(Self::$variant(answer) => answer.present(document),)+
                    Self::Groups(answer) => answer.present(document),
                }
            }
        }

        impl Command {
            /// Every study.
            pub fn all() -> impl Iterator<Item = &'static Self> {
                [$($request::command()),+].into_iter()
            }
        }

        $(
            impl Study for $request {
                type Answer = $answer;

                fn command() -> &'static Command {
                    &Command {
                        name: $name,
                        title: $title,
                        summary: $summary,
                        describe: Self::describe,
                        run: |arguments, context| {
                            let Outcome { answer, account } =
                                Self::from_arguments(arguments)?.run(context)?;
                            Ok(Outcome { answer: AnyAnswer::$variant(Box::new(answer)), account })
                        },
                    }
                }

                fn from_arguments(arguments: &Arguments) -> Result<Self> {
                    Self::command().check(arguments)?;
                    grouped::require_none(arguments)?;
                    Self::read(arguments)
                }

                fn to_arguments(&self) -> Arguments {
                    let mut arguments = Arguments::new();
                    self.write(&mut arguments);
                    arguments
                }

                fn run(&self, context: &Context) -> Result<Outcome<$answer>> {
                    let solve = |session: &mut session::Session| self.solve(session);
                    Self::command().conduct(self.to_arguments(), context, solve)
                }
            }

            impl Serialize for $request {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    self.to_arguments().serialize(serializer)
                }
            }

            impl<'de> Deserialize<'de> for $request {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let arguments = Arguments::deserialize(deserializer)?;
                    Self::from_arguments(&arguments).map_err(serde::de::Error::custom)
                }
            }
        )+
    };
}

catalogue! {
    /// From failure records to a decision: the best fit, wear-out, life, and when to replace.
    Analyze = "analyze", AnalyzeRequest -> AnalyzeAnswer, "Reliability analysis";
    /// From a maintenance system's export to bad actors, plans of replacement and what is due.
    WorkOrders = "work-orders", WorkOrdersRequest -> WorkOrdersAnswer, "Work orders";
    /// Fit one family of lives, with bounds.
    Fit = "fit", FitRequest -> FitAnswer, "Fitted life";
    /// Reliability without a family: Kaplan-Meier, Nelson-Aalen or Turnbull.
    Survival = "survival", SurvivalRequest -> SurvivalAnswer, "Observed reliability";
    /// Reliability period by period, for grouped data with removals.
    LifeTable = "life-table", LifeTableRequest -> LifeTableAnswer, "Life table";
    /// The rank of each failure, adjusted for suspensions, with exact bounds.
    Ranks = "ranks", RanksRequest -> RanksAnswer, "Ranks of the failures";
    /// The scaled total time on test, and what it says of the hazard.
    Ttt = "ttt", TttRequest -> TttAnswer, "Total time on test";
    /// Test whether groups of units have the same life.
    LogRank = "log-rank", LogRankRequest -> LogRankAnswer, "Comparison of groups";
    /// Fit each failure mode apart, and put them together again.
    Modes = "modes", ModesRequest -> ModesAnswer, "Failure modes";
    /// Life at use conditions from an accelerated or step-stress test.
    Alt = "alt", AltRequest -> AltAnswer, "Accelerated life test";
    /// Cox's proportional hazards regression.
    Cox = "cox", CoxRequest -> CoxAnswer, "Cox regression";
    /// The posterior for an exponential life, or a Weibull of known shape.
    Bayes = "bayes", BayesRequest -> BayesAnswer, "Bayesian estimate of life";
    /// The failures to expect among the units still running.
    Forecast = "forecast", ForecastRequest -> ForecastAnswer, "Forecast of failures";
    /// Plan a test that demonstrates a reliability or a mean life.
    Demonstrate = "demonstrate", DemonstrateRequest -> DemonstrateAnswer, "Demonstration test";
    /// Wald's sequential test of a mean life: its lines, its true risks, and its verdict so far.
    Sequential = "sequential", SequentialRequest -> SequentialAnswer, "Sequential test";
    /// The units that a life test needs to estimate a quantile to a wanted precision.
    SampleSize = "sample-size", SampleSizeRequest -> SampleSizeAnswer, "Size of a life test";
    /// The levels of an accelerated test, and the units at each.
    AltPlan = "alt-plan", AltPlanRequest -> AltPlanAnswer, "Plan of an accelerated test";
    /// A tolerance bound without a family: give three of its numbers, and get the fourth.
    ToleranceBound = "tolerance-bound", ToleranceBoundRequest -> ToleranceBoundAnswer, "Tolerance bound";
    /// Bounds on the fraction failed, from counts alone.
    Proportion = "proportion", ProportionRequest -> ProportionAnswer, "Fraction failed";
    /// Evaluate a life, and say how it ages.
    Dist = "dist", DistRequest -> DistAnswer, "Life distribution";
    /// Whether one life is longer than another, at every age.
    StochasticOrder = "stochastic-order", StochasticOrderRequest -> StochasticOrderAnswer, "Order of two lives";
    /// Evaluate a life in both age and usage.
    Bivariate = "bivariate", BivariateRequest -> BivariateAnswer, "Life by age and usage";
    /// Survival jointly with a usage that grows at random and adds to the hazard.
    Collapsible = "collapsible", CollapsibleRequest -> CollapsibleAnswer, "Survival and usage";
    /// Fit a model of wear to measurements, and give the life that it implies.
    Wear = "wear", WearRequest -> WearAnswer, "Wear";
    /// Simulate readings of a wear process.
    WearPaths = "wear-paths", WearPathsRequest -> WearPathsAnswer, "Simulated wear";
    /// Reliability under normal wear whose drift and spread vary with time.
    Diffusion = "diffusion", DiffusionRequest -> DiffusionAnswer, "Varying wear";
    /// How much faster a unit ages under stress.
    Acceleration = "acceleration", AccelerationRequest -> AccelerationAnswer, "Acceleration";
    /// The probability that a random strength exceeds a random stress.
    Interference = "interference", InterferenceRequest -> InterferenceAnswer, "Stress and strength";
    /// Exact reliability of a block diagram, a network or a fault tree.
    System = "system", SystemRequest -> SystemAnswer, "System reliability";
    /// Share a budget among better components, for the longest mean life.
    QualityBudget = "quality-budget", QualityBudgetRequest -> QualityBudgetAnswer, "Budget for quality";
    /// Fit repair histories: trend, mean cumulative function, repair models, forecast.
    Repairs = "repairs", RepairsRequest -> RepairsAnswer, "Repair histories";
    /// Expected failures of a unit that is replaced or repaired after each.
    Renewal = "renewal", RenewalRequest -> RenewalAnswer, "Expected failures";
    /// Expected failures and availability within limits on both age and usage.
    BivariateRenewal = "bivariate-renewal", BivariateRenewalRequest -> BivariateRenewalAnswer, "Failures by age and usage";
    /// Availability of one unit whose repairs take time.
    Availability = "availability", AvailabilityRequest -> AvailabilityAnswer, "Availability";
    /// Availability and mean time to failure of a Markov model.
    Markov = "markov", MarkovRequest -> MarkovAnswer, "Markov model";
    /// Reliability growth in a development test: Duane, Crow-AMSAA and projection.
    Growth = "growth", GrowthRequest -> GrowthAnswer, "Reliability growth";
    /// Plan reliability growth by Duane's law.
    GrowthPlan = "growth-plan", GrowthPlanRequest -> GrowthPlanAnswer, "Planned reliability growth";
    /// Rank the policies that apply to one life and set of costs.
    Compare = "policy compare", CompareRequest -> CompareAnswer, "Comparison of policies";
    /// Replace at failure or at an age, whichever comes first.
    Age = "policy age", AgeRequest -> ReplacementAnswer, "Age replacement";
    /// Replace at fixed intervals, with any kind of repair in between.
    Block = "policy block", BlockRequest -> ReplacementAnswer, "Block replacement";
    /// The numbers of failures and removals under age and block replacement, and their order.
    Counts = "policy counts", CountsRequest -> CountsAnswer, "Counts under replacement";
    /// The best replacement age of every asset in a table.
    Fleet = "policy fleet", FleetRequest -> FleetAnswer, "Replacement ages of a fleet";
    /// Components in series that share their stops.
    Opportunistic = "policy opportunistic", OpportunisticRequest -> OpportunisticAnswer, "Opportunistic replacement";
    /// Inspect wear, and replace above a level.
    Inspect = "policy inspect", InspectRequest -> InspectAnswer, "Inspection of wear";
    /// Maintenance that only sometimes renews, with replacement at failure.
    Imperfect = "policy imperfect", ImperfectRequest -> IntervalAnswer, "Imperfect maintenance";
    /// Nakagawa's worsening periods, with replacement after some of them.
    Nakagawa = "policy nakagawa", NakagawaRequest -> NakagawaAnswer, "Nakagawa's policy";
    /// Age replacement in which only some failures end in replacement.
    BlockBorgesSavits = "policy block-borges-savits", BlockBorgesSavitsRequest -> IntervalAnswer, "The policy of Block, Borges and Savits";
    /// Some repairs of a new unit, and then imperfect maintenance.
    WangPham = "policy wang-pham", WangPhamRequest -> WangPhamAnswer, "The policy of Wang and Pham";
    /// Repair until an age, and replace at the next failure.
    MakisJardine = "policy makis-jardine", MakisJardineRequest -> IntervalAnswer, "The policy of Makis and Jardine";
    /// Replace at an age or a usage, whichever comes first.
    AgeUsage = "policy age-usage", AgeUsageRequest -> AgeUsageAnswer, "Replacement by age or usage";
    /// The claims under a warranty, and the period to offer.
    Warranty = "warranty", WarrantyRequest -> WarrantyAnswer, "Warranty";
    /// The spares that a fleet needs for a period without resupply.
    Spares = "spares", SparesRequest -> SparesAnswer, "Spares";
    /// How long to run units before they ship.
    BurnIn = "burn-in", BurnInRequest -> BurnInAnswer, "Burn-in";
    /// Availability of a system whose components are repaired.
    SystemAvailability = "system-availability", SystemAvailabilityRequest -> SystemAvailabilityAnswer, "System availability";
}

#[cfg(test)]
mod tests {
    use crate::Command;

    #[test]
    fn options_have_one_name_each_and_rules_name_only_those() {
        for command in Command::all() {
            let options = command.options();
            let count = |name| options.iter().filter(|option| option.name() == name).count();

            for option in &options {
                assert!(option.help().ends_with('.'), "{} {}", command.name(), option.name());
                for name in option.related().into_iter().chain([option.name()]) {
                    assert_eq!(count(name), 1, "{} {name}", command.name());
                }
            }
        }
    }
}

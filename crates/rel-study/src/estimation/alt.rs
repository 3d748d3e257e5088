//! `alt`: accelerated and step-stress tests.

use std::sync::Arc;

use rel_dist::TemperatureUnit;
use rel_plot::{
    Chart, life_stress_chart, probability_chart_of, residuals_chart, stress_probability_chart,
};
use rel_stats::{
    AcceleratedFit, AcceleratedTest, BoundsMethod, Confidence, Estimate, Family, HypothesisTest,
    StepStressTest,
};
use rel_study_derive::{Options, Words, answer};

use super::fitted::{Query, parameter};
use super::levels::{require_temperature, temperature_unit};
use crate::document::Estimates;
use crate::session::Session;
use crate::words::test_result;
use crate::{ByName, Document, Drawing, Error, FittedLife, Level, Named, Present, Result, Table};
use crate::{LevelOfColumn, StressModel};

/// The most steps whose acceleration is listed.
const MOST_STEPS: usize = 50;

/// A chart of an accelerated test.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Words)]
#[non_exhaustive]
pub enum AltChart {
    /// A probability plot of each set of levels.
    Probability,
    /// Life against the first stress.
    Life,
    /// A probability plot of all units, each measured against its own fitted life.
    Residuals,
}

/// Life at use conditions from an accelerated or step-stress test.
#[derive(Debug, Clone, Options)]
pub struct AltRequest {
    /// The life data, with a column for each constant stress.
    #[option(flatten)]
    table: Table,
    /// One of weibull, lognormal, exponential or loglogistic.
    #[option(value = "FAMILY", default = Family::Weibull)]
    dist: Option<Family>,
    /// A stress and its law: arrhenius, eyring, power or linear; peck for a humidity beside a
    /// temperature; coffin-manson for the range of a cycle; or factor for a column of words.
    #[option(required, value = "COLUMN=LAW")]
    stress: Vec<Named<StressModel>>,
    /// The level of each stress in use.
    #[option(name = "use", required, value = "COLUMN=LEVEL")]
    in_use: Vec<Named<LevelOfColumn>>,
    /// The unit of temperatures, in the table and in `use`, where the header names none. By default
    /// Celsius.
    #[option(value = "C|K|F")]
    temperature_unit: Option<TemperatureUnit>,
    /// Let ageing gain the factor exp(effect level / kT), as in Eyring's law with voltage.
    #[option(value = "TEMPERATURE:COLUMN", whole, conflicts = "steps")]
    interaction: Vec<(String, String)>,
    /// Let log life gain the product of any two stresses, each on the scale of its law.
    #[option(value = "COLUMN:COLUMN", whole, conflicts = "steps")]
    cross: Vec<(String, String)>,
    /// Let log life gain the square of a stress on the scale of its law.
    #[option(value = "COLUMN", whole, conflicts = "steps")]
    square: Vec<String>,
    /// Let the shape, or sigma, depend on a stress.
    #[option(value = "COLUMN", whole, conflicts = "steps")]
    shape_stress: Vec<String>,
    /// A step-stress test: the level and duration of each step of the one stress.
    #[option(value = "LEVEL:DURATION,...")]
    steps: Vec<(f64, f64)>,
    /// Hold the shape or sigma, or the effect of a stress, at a known value.
    #[option(value = "NAME=VALUE,...")]
    fix: Vec<Named<f64>>,
    /// How the bounds are found.
    #[option(default = BoundsMethod::Likelihood)]
    bounds: Option<BoundsMethod>,
    /// The main chart; by default the probability plot, or for steps the life.
    chart: Option<AltChart>,
    /// Ages at which to give the reliability.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// Fractions failed for which to give the age: 0.1 is the B10 life.
    #[option(value = "P,...")]
    quantile: Vec<f64>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// The life in use, and how the stresses shorten it.
#[answer]
pub struct AltAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The life at the levels of use.
    #[serde(flatten)]
    pub fit: FittedLife,
    /// The effect of each stress, in the terms of its law.
    pub effects: ByName<Estimate>,
    /// The change in the log of the shape, or of sigma, with each stress on which it depends.
    pub shape_effects: ByName<Estimate>,
    /// The age in use by which a tenth have failed.
    pub b10: Estimate,
    /// The acceleration of each set of levels that was tested.
    pub factors: Vec<TestedLevels>,
    /// The test of one shape at all levels, where each has enough failures for it.
    pub common_shape: Option<HypothesisTest>,
    /// The test of the laws against a scale for each set of levels, where those are enough for it.
    pub lack_of_fit: Option<HypothesisTest>,
    tested: Arc<Tested>,
}

/// A set of levels that was tested.
#[answer]
pub struct TestedLevels {
    /// The level of each stress.
    pub levels: ByName<LevelOfColumn>,
    /// How many times faster a unit ages there than in use.
    pub factor: Estimate,
}

/// What the words and the charts work from.
#[derive(Debug)]
struct Tested {
    request: AltRequest,
    fit: AcceleratedFit,
    in_use: ByName<f64>,
}

fn pairs(levels: &ByName<f64>) -> Vec<(&str, f64)> {
    levels.iter().map(|(name, level)| (name, *level)).collect()
}

fn named(fit: &AcceleratedFit, levels: &ByName<f64>) -> ByName<LevelOfColumn> {
    levels
        .iter()
        .map(|(name, &code)| (name, LevelOfColumn::of(code, fit.factor_of(name))))
        .collect()
}

fn label(levels: &ByName<LevelOfColumn>) -> String {
    levels.iter().map(|(name, level)| format!("{name}={level}")).collect::<Vec<_>>().join(", ")
}

impl AltRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<AltAnswer> {
        require_temperature(self.temperature_unit, self.temperatures().next().is_some())?;
        if self.stress.iter().any(|stress| stress.value == StressModel::Peck)
            && !self.stress.iter().any(|stress| stress.value.is_thermal())
        {
            return Err(Error::invalid("Peck's law needs a temperature beside the humidity")
                .suggest("stress", "TEMPERATURE=arrhenius"));
        }

        let fit =
            if self.steps.is_empty() { self.constant(session)? } else { self.stepped(session)? };
        let fit = fit.with_confidence(self.confidence).with_bounds(self.bounds());
        let mut in_use = ByName::default();
        for Named { name, value } in &self.in_use {
            in_use.push(name, value.number(name, fit.factor_of(name))?);
        }
        let life = fit.at(&pairs(&in_use))?;

        let mut effects = ByName::default();
        for name in fit.effect_names() {
            effects.push(&name, fit.effect(&name)?);
        }
        session.warn(life.coded_warnings());
        session.warn(fit.coded_warnings());

        Ok(AltAnswer {
            level: self.confidence.into(),
            fit: FittedLife::of(&life, Query { at: &self.at, quantile: &self.quantile })?,
            effects,
            shape_effects: fit.shape_effects()?.into_iter().collect(),
            b10: life.quantile(0.1)?,
            factors: self.factors(&fit, &in_use)?,
            common_shape: fit.common_shape_test().ok(),
            lack_of_fit: fit.lack_of_fit_test().ok(),
            tested: Arc::new(Tested { request: self.clone(), fit, in_use }),
        })
    }

    fn constant(&self, session: &mut Session) -> Result<AcceleratedFit> {
        let mut test = AcceleratedTest::new(self.dist());
        let mut columns = Vec::new();
        let mut factors = Vec::new();
        for stress in &self.stress {
            test = match stress.value.law() {
                Some(law) => test.stress(&stress.name, law),
                None => test.factor(&stress.name),
            };
            if stress.value == StressModel::Factor { &mut factors } else { &mut columns }
                .push(stress.name.as_str());
        }
        test = self.cross.iter().fold(test, |test, (first, second)| test.cross(first, second));
        test = self.square.iter().fold(test, |test, column| test.square(column));
        test = self.shape_stress.iter().fold(test, |test, column| test.shape_stress(column));

        for (temperature, other) in &self.interaction {
            // A word is no temperature, nor can it multiply one.
            if factors.contains(&temperature.as_str()) || factors.contains(&other.as_str()) {
                test = test.cross(temperature, other);
                continue;
            }
            test = test.interaction(temperature, other);
            for column in [temperature.as_str(), other.as_str()] {
                if !columns.contains(&column) {
                    columns.push(column);
                }
            }
        }
        for held in &self.fix {
            test = test.fix(self.parameter(&held.name), held.value);
        }

        let table = session.open(&self.table)?;
        for &column in &columns {
            if table.holds_words(column)? {
                return Err(Error::invalid(format_args!(
                    "{column} holds words, which follow no law"
                ))
                .suggest("stress", format_args!("{column}=factor")));
            }
        }
        let data = session.note(table.life_data_with(&columns, &factors)?);
        for column in self.temperatures() {
            let levels = data.covariate(column)?;
            let (unit, doubt) = temperature_unit(&table, column, &levels, self.temperature_unit)?;
            test = test.with_temperature_unit(column, unit);
            session.warn(doubt);
        }
        drop(table);
        test.fit(&data)
    }

    /// What a name in `fix` stands for. A stress may itself be called `beta`.
    fn parameter<'n>(&self, name: &'n str) -> &'n str {
        let is_stress = self.stress.iter().any(|stress| stress.name == name);
        if is_stress { name } else { parameter(self.dist(), name) }
    }

    /// The stresses that a law takes as temperatures.
    fn temperatures(&self) -> impl Iterator<Item = &str> {
        let is_factor = |column: &str| {
            self.stress
                .iter()
                .any(|stress| stress.name == column && stress.value == StressModel::Factor)
        };
        let stresses = self.stress.iter().filter(|stress| stress.value.is_thermal());
        let pairs =
            self.interaction.iter().filter(move |pair| !is_factor(&pair.0) && !is_factor(&pair.1));
        let interacting = pairs.map(|pair| pair.0.as_str());
        stresses.map(|stress| stress.name.as_str()).chain(interacting)
    }

    fn step_test(&self) -> Result<StepStressTest> {
        let [stress] = &self.stress[..] else {
            let error = Error::invalid("a step-stress test has one stress");
            return Err(error.with_remedy("give `stress` once"));
        };
        let law = stress
            .value
            .law()
            .ok_or_else(|| Error::invalid("the stress of a step-stress test needs a law"))?;
        let test = StepStressTest::new(self.dist(), &stress.name, law, &self.steps)?;
        Ok(test.with_temperature_unit(self.temperature_unit.unwrap_or_default()))
    }

    fn stepped(&self, session: &mut Session) -> Result<AcceleratedFit> {
        let mut test = self.step_test()?;
        for held in &self.fix {
            test = test.fix(self.parameter(&held.name), held.value);
        }
        test.fit(&session.life_data(&self.table)?)
    }

    fn factors(&self, fit: &AcceleratedFit, in_use: &ByName<f64>) -> Result<Vec<TestedLevels>> {
        let cells = fit.cells().unwrap_or_default().into_iter().map(|(levels, _)| levels);
        let steps = self.steps.iter().take(MOST_STEPS).map(|(level, _)| vec![*level]);

        let mut factors = Vec::new();
        for values in cells.chain(steps) {
            let levels: ByName<f64> = fit.columns().into_iter().zip(values).collect();
            let factor = fit.factor(&pairs(in_use), &pairs(&levels))?;
            factors.push(TestedLevels { levels: named(fit, &levels), factor });
        }
        Ok(factors)
    }
}

impl Tested {
    fn draw(&self, chart: AltChart, unit: &str) -> Result<Chart> {
        let Self { request, fit, in_use } = self;
        let by_law = request.stress.iter().find(|stress| stress.value != StressModel::Factor);
        let stress = &by_law.unwrap_or(&request.stress[0]).name;
        let life = fit.at(&pairs(in_use))?;

        match chart {
            AltChart::Residuals => residuals_chart(fit, request.dist()),
            AltChart::Life => {
                let steps = || request.steps.iter().map(|(level, _)| *level).collect();
                let tested = life.data().covariate(stress).unwrap_or_else(|_| steps());
                life_stress_chart(fit, stress, &tested, &pairs(in_use), unit)
            }
            AltChart::Probability if request.steps.is_empty() => {
                stress_probability_chart(fit, &pairs(in_use), unit)
            }
            // No unit had one level, so each is plotted at the age in use that would match it.
            AltChart::Probability => {
                let effect = fit.effect(stress)?.value;
                let level = in_use.get(stress).copied().unwrap_or(f64::NAN);
                let ages = request.step_test()?.equivalent_ages(life.data(), effect, level)?;
                let chart = probability_chart_of(life.life(), &ages, request.dist(), unit)?;
                Ok(chart.with_subtitle("Each time under test as the age in use that equals it"))
            }
        }
    }
}

impl Present for AltAnswer {
    fn present(&self, document: &mut Document) {
        let request = &self.tested.request;
        let mut rows = Estimates::default();
        for (name, effect) in self.effects.iter() {
            let is_own = |stress: &&Named<StressModel>| {
                let level = name.strip_prefix(&stress.name).and_then(|rest| rest.strip_prefix('='));
                stress.name == name || level.is_some_and(|level| !level.contains('*'))
            };
            let other = if name.ends_with("^2") { "bend" } else { "interaction" };
            let meaning =
                request.stress.iter().find(is_own).map_or(other, |stress| stress.value.meaning());
            rows.add(format!("{name}: {meaning}"), *effect);
        }
        let spread = if request.dist() == Family::Lognormal { "sigma" } else { "shape" };
        for (name, effect) in self.shape_effects.iter() {
            rows.add(format!("{name}: effect on log {spread}"), *effect);
        }
        self.fit.add_rows(&mut rows);
        if self.fit.quantiles.iter().all(|quantile| quantile.probability != 0.1) {
            rows.add("B10 life", self.b10);
        }
        for tested in &self.factors {
            rows.add(format!("acceleration at {}", label(&tested.levels)), tested.factor);
        }

        document.say(format!(
            "The life in use, at {}:",
            label(&named(&self.tested.fit, &self.tested.in_use))
        ));
        self.fit.introduce(document);
        document.table(rows);
        if let Some(test) = &self.common_shape {
            let subject = if request.shape_stress.is_empty() {
                "one shape at all stresses"
            } else {
                "the law of the shape"
            };
            document.say(format!("Test of {subject}: {}.", test_result(test)));
        }
        match &self.lack_of_fit {
            Some(test) => document.say(format!("Test of the law of life: {}.", test_result(test))),
            None => {
                document.say("These levels allow no test of the law of life, so it is assumed.")
            }
        }

        let usual = if request.steps.is_empty() && !self.factors.is_empty() {
            AltChart::Probability
        } else {
            AltChart::Life
        };
        for chart in [AltChart::Probability, AltChart::Life, AltChart::Residuals] {
            // Without cells there is no probability plot by level, nor a residual under steps.
            let is_possible = match chart {
                AltChart::Residuals => request.steps.is_empty(),
                AltChart::Probability => !self.factors.is_empty(),
                AltChart::Life => true,
            };
            if !is_possible && request.chart != Some(chart) {
                continue;
            }
            let tested = self.tested.clone();
            let unit = document.unit();
            let drawing = Drawing::new(move || tested.draw(chart, &unit));
            if chart == request.chart.unwrap_or(usual) {
                document.draw_main(&drawing);
            } else {
                document.draw(&drawing);
            }
        }
    }
}

//! `rel alt`.

use clap::{Args, ValueEnum};
use reliability::dist::StressLaw;
use reliability::plot::{Chart, life_stress_chart, stress_probability_chart};
use reliability::stats::{AcceleratedFit, AcceleratedTest, Family, StepStressTest};
use reliability::{Error, Result};
use serde_json::{Map, json};

use super::{present, unit};
use crate::arguments::{BoundsArg, ConfidenceArgs, QueryArgs, named};
use crate::estimates::{Estimates, test_result};
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::number;

/// Below this p-value the cells are said to differ in shape.
const SIGNIFICANT: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum ChartArg {
    /// A probability plot of each set of levels
    Probability,
    /// Life against the first stress
    Life,
}

#[derive(Debug, Args)]
pub(crate) struct AltArgs {
    /// One of weibull, lognormal, exponential or loglogistic
    #[arg(long, value_name = "FAMILY", default_value = "weibull")]
    dist: Family,
    /// A stress and its law: arrhenius, eyring, power or linear. Temperatures are in Celsius
    #[arg(long, required = true, value_name = "COLUMN=LAW", value_delimiter = ',', value_parser = named::<StressLaw>)]
    stress: Vec<(String, StressLaw)>,
    /// The level of each stress in use
    #[arg(long = "use", required = true, value_name = "COLUMN=LEVEL", value_delimiter = ',', value_parser = named::<f64>)]
    use_levels: Vec<(String, f64)>,
    /// Let ageing gain the factor exp(effect level / kT), as in Eyring's law with voltage
    #[arg(long, value_name = "TEMPERATURE:COLUMN", value_parser = pair::<String>, conflicts_with = "steps")]
    interaction: Vec<(String, String)>,
    /// A step-stress test: the level and duration of each step of the one stress
    #[arg(long, value_name = "LEVEL:DURATION,...", value_delimiter = ',', value_parser = pair::<f64>, allow_hyphen_values = true)]
    steps: Vec<(f64, f64)>,
    /// Hold the shape or sigma, or the effect of a stress, at a known value
    #[arg(long, value_name = "NAME=VALUE,...", value_delimiter = ',', value_parser = named::<f64>)]
    fix: Vec<(String, f64)>,
    #[arg(long, value_enum, default_value_t)]
    bounds: BoundsArg,
    /// What --plot draws; by default the probability plot, or for steps the life
    #[arg(long, value_enum)]
    chart: Option<ChartArg>,
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

fn pair<T: std::str::FromStr>(text: &str) -> Result<(T, T), &'static str> {
    let parts =
        text.split_once(':').and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok()));
    parts.ok_or("write two values with a colon between")
}

impl AltArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let fit = if self.steps.is_empty() { self.constant(out)? } else { self.stepped(out)? };
        let fit = fit.with_confidence(self.confidence.read(out)?).with_bounds(self.bounds.into());
        let levels: Vec<(&str, f64)> =
            self.use_levels.iter().map(|(name, level)| (name.as_str(), *level)).collect();
        let (in_use, mut rows, unit) = (fit.at(&levels)?, Estimates::default(), unit(out));
        let effect = |name: String| {
            Ok((name.clone(), json!(rows.add(self.effect_label(&name), fit.effect(&name)?))))
        };
        let effects = fit.effect_names().into_iter().map(effect).collect::<Result<Map<_, _>>>()?;
        present::fit_keys(&in_use, &self.query, &mut rows, out)?;
        out.set("effects", effects);
        let tested = self.factors(&fit, &levels, &mut rows, out)?;
        out.line("");
        out.line(format!("The life in use, at {}:", label(&levels)));
        present::fit_lines(&in_use, out);
        out.table(&rows.table());
        common_shape(&fit, out);
        out.plot(|| Ok(self.draw(&fit, &levels, &tested, &unit)?.to_svg()))
    }

    fn constant(&self, out: &mut Output) -> Result<AcceleratedFit> {
        let mut columns: Vec<&str> = self.stress.iter().map(|stress| stress.0.as_str()).collect();
        for column in self.interaction.iter().flat_map(|(a, b)| [a.as_str(), b.as_str()]) {
            columns.extend((!columns.contains(&column)).then_some(column));
        }
        let test = self
            .stress
            .iter()
            .fold(AcceleratedTest::new(self.dist), |test, (column, law)| test.stress(column, *law));
        let test = self
            .interaction
            .iter()
            .fold(test, |test, (temperature, column)| test.interaction(temperature, column));
        self.fix
            .iter()
            .fold(test, |test, (name, value)| test.fix(name, *value))
            .fit(&self.table.life_data(&columns, &[], out)?)
    }

    fn stepped(&self, out: &mut Output) -> Result<AcceleratedFit> {
        let [(stress, law)] = &self.stress[..] else {
            return Err(Error::invalid("a step-stress test has one stress")
                .with_remedy("give --stress once"));
        };
        let test = StepStressTest::new(self.dist, stress, *law, &self.steps)?;
        self.fix
            .iter()
            .fold(test, |test, (name, value)| test.fix(name, *value))
            .fit(&self.table.life_data(&[], &[], out)?)
    }

    fn effect_label(&self, name: &str) -> String {
        let meaning =
            match self.stress.iter().find(|stress| stress.0 == name).map(|stress| stress.1) {
                Some(StressLaw::Arrhenius | StressLaw::Eyring) => "activation energy in eV",
                Some(StressLaw::InversePower) => "exponent",
                Some(_) => "slope of log life",
                None => "interaction",
            };
        format!("{name}: {meaning}")
    }

    /// The acceleration of each set of levels tested. Gives the levels of the first stress.
    fn factors(
        &self,
        fit: &AcceleratedFit,
        in_use: &[(&str, f64)],
        rows: &mut Estimates,
        out: &mut Output,
    ) -> Result<Vec<f64>> {
        let cells = fit.cells().unwrap_or_default().into_iter().map(|cell| cell.0);
        let tested: Vec<Vec<f64>> =
            cells.chain(self.steps.iter().take(50).map(|step| vec![step.0])).collect();
        let factor = |levels: &Vec<f64>| {
            let levels: Vec<(&str, f64)> =
                fit.columns().into_iter().zip(levels.iter().copied()).collect();
            let factor = rows
                .add(format!("acceleration at {}", label(&levels)), fit.factor(in_use, &levels)?);
            Ok(
                json!({"levels": levels.iter().map(|&(name, level)| (name.to_owned(), json!(level))).collect::<Map<_, _>>(), "factor": factor}),
            )
        };
        out.set("factors", tested.iter().map(factor).collect::<Result<Vec<_>>>()?);
        let all = fit.at(in_use)?.data().covariate(&self.stress[0].0);
        Ok(all.unwrap_or_else(|_| self.steps.iter().map(|step| step.0).collect()))
    }

    fn draw(
        &self,
        fit: &AcceleratedFit,
        in_use: &[(&str, f64)],
        tested: &[f64],
        unit: &str,
    ) -> Result<Chart> {
        match self.chart.unwrap_or(if self.steps.is_empty() {
            ChartArg::Probability
        } else {
            ChartArg::Life
        }) {
            ChartArg::Probability => stress_probability_chart(fit, in_use, unit)
                .map_err(|error| error.with_setting("chart life")),
            ChartArg::Life => life_stress_chart(fit, &self.stress[0].0, tested, in_use, unit),
        }
    }
}

fn label(levels: &[(&str, f64)]) -> String {
    levels
        .iter()
        .map(|(name, level)| format!("{name}={}", number(*level)))
        .collect::<Vec<_>>()
        .join(", ")
}

fn common_shape(fit: &AcceleratedFit, out: &mut Output) {
    let test = fit.common_shape_test().ok();
    out.set("common_shape", test);
    let Some(test) = test else { return };
    out.line("");
    out.line(format!("Test of one shape at all stresses: {}.", test_result(&test)));
    if test.p_value < SIGNIFICANT {
        out.warn("the shape differs between stresses, so a higher stress may bring another kind of failure");
    }
}

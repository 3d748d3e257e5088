//! `cox`: proportional hazards regression.

use rel_plot::{Axis, Chart, Colour, Series};
use rel_stats::{BoundsMethod, Confidence, Cox, CoxPrediction, Estimate, HypothesisTest};
use rel_study_derive::{Options, answer};

use crate::document::{Estimates, row};
use crate::session::Session;
use crate::words::{number, test_result, with_unit};
use crate::{
    AtAge, ByName, Cell, Document, Drawing, Error, Grid, Level, LevelOfColumn, Named, Present,
    Result, Table,
};

/// The most strata whose baselines are drawn: one for each colour.
const MOST_DRAWN: usize = 6;

/// Cox's proportional hazards regression.
#[derive(Debug, Clone, Options)]
pub struct CoxRequest {
    /// The life data.
    #[option(flatten)]
    table: Table,
    /// The columns whose effects to estimate. In a column of words, each level is compared with the
    /// first in sorted order.
    #[option(required, value = "A,B")]
    covariates: Vec<String>,
    /// A column each of whose levels has a baseline of its own.
    #[option(value = "COLUMN")]
    strata: Option<String>,
    /// A column that names rows which may depend on each other, such as the lives of one machine.
    /// The errors are then robust.
    #[option(value = "COLUMN")]
    cluster: Option<String>,
    /// Give the reliability of a unit with these values of all the covariates, and of the strata.
    #[option(value = "COLUMN=VALUE,...")]
    predict: Vec<Named<LevelOfColumn>>,
    /// Ages at which to give that reliability.
    #[option(value = "T,...", requires = "predict")]
    at: Vec<f64>,
    /// How the bounds are found; with `cluster`, always by Wald's method.
    #[option(default = BoundsMethod::Likelihood)]
    bounds: Option<BoundsMethod>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// The effects of the covariates on the hazard, with ties treated by Efron's method.
#[answer]
pub struct CoxAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The number of units.
    pub units: u64,
    /// The number that failed.
    pub failures: u64,
    /// How the bounds were found.
    pub bounds: BoundsMethod,
    /// The log hazard ratio for one unit of each covariate, or for a level against the first.
    pub effects: ByName<Estimate>,
    /// The hazard ratio for the same.
    pub hazard_ratios: ByName<Estimate>,
    /// The log of the partial likelihood.
    pub log_likelihood: f64,
    /// The test of no effect at all.
    pub test: HypothesisTest,
    /// The tests that the ratios stay the same at all ages, if the failures allow them.
    pub proportional_hazards: Option<Proportionality>,
    /// The mean of each covariate, at which the baseline holds.
    pub centres: ByName<f64>,
    /// The baseline at each time of failure, stratum by stratum.
    pub baseline: Vec<BaselineStep>,
    /// The predicted reliability at the ages that were asked for.
    pub at: Vec<AtAge>,
    is_robust: bool,
    /// The unit that was asked about, in words, and its reliability.
    prediction: Option<(String, CoxPrediction)>,
    effects_chart: Drawing,
}

/// The tests of proportional hazards.
#[answer]
pub struct Proportionality {
    /// That of all the covariates together.
    pub global: HypothesisTest,
    /// That of each.
    pub covariates: ByName<HypothesisTest>,
}

/// A step of the baseline of a Cox regression.
#[answer]
pub struct BaselineStep {
    /// The stratum, if there are any.
    #[optional]
    pub stratum: Option<String>,
    /// The age.
    pub time: f64,
    /// The cumulative hazard from then on.
    pub cumulative_hazard: f64,
}

impl CoxRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<CoxAnswer> {
        let names: Vec<&str> = self.covariates.iter().map(|name| name.trim()).collect();
        let table = session.open(&self.table)?;
        let mut numbers = Vec::new();
        let mut labels = Vec::new();
        for &name in &names {
            if table.holds_words(name)? { &mut labels } else { &mut numbers }.push(name);
        }

        let mut fitter = Cox::fitter(&names);
        for (column, is_strata) in [(&self.strata, true), (&self.cluster, false)] {
            let Some(column) = column.as_deref() else { continue };
            fitter =
                if is_strata { fitter.with_strata(column) } else { fitter.with_cluster(column) };
            if !labels.contains(&column) {
                labels.push(column);
            }
        }
        let data = session.note(table.survival_data_with(&numbers, &labels)?);
        drop(table);

        let cox = fitter.fit(&data)?.with_confidence(self.confidence).with_bounds(self.bounds());
        session.warn(cox.coded_warnings());
        let mut effects = ByName::default();
        let mut hazard_ratios = ByName::default();
        for name in cox.effect_names() {
            effects.push(&name, cox.effect(&name)?);
            hazard_ratios.push(&name, cox.hazard_ratio(&name)?);
        }

        let prediction = self.prediction(&cox, &names)?;
        let mut at = Vec::new();
        if let Some((_, prediction)) = &prediction {
            at = AtAge::all(&self.at, &|time| prediction.reliability(time))?;
            session.warn(prediction.coded_warnings_at(&self.at));
        }

        Ok(CoxAnswer {
            level: self.confidence.into(),
            units: data.units(),
            failures: data.failures(),
            bounds: cox.bounds_method(),
            effects,
            hazard_ratios,
            log_likelihood: cox.log_likelihood(),
            test: cox.test(),
            proportional_hazards: cox.proportional_hazards().ok().map(|tests| Proportionality {
                global: tests.global,
                covariates: tests.covariates.into_iter().collect(),
            }),
            centres: cox.centres().collect(),
            baseline: baselines(&cox)?,
            at,
            is_robust: self.cluster.is_some(),
            prediction,
            effects_chart: Drawing::new(move || effects_chart(&cox)),
        })
    }

    fn prediction(
        &self,
        cox: &Cox,
        covariates: &[&str],
    ) -> Result<Option<(String, CoxPrediction)>> {
        if self.predict.is_empty() {
            return Ok(None);
        }
        for column in covariates.iter().copied().chain(self.strata.as_deref()) {
            if self.predict.iter().filter(|given| given.name == column).count() != 1 {
                return Err(Error::invalid(format_args!("`predict` needs one value of {column}"))
                    .suggest("predict", format_args!("{column}=VALUE")));
            }
        }

        let mut levels = Vec::new();
        let mut stratum = None;
        for Named { name, value } in &self.predict {
            if Some(name) == self.strata.as_ref() {
                stratum = Some(value.among(cox.strata()));
            } else {
                levels.push((name.as_str(), value.number(name, cox.factor_of(name))?));
            }
        }

        let each = self.predict.iter().map(|given| format!("{}={}", given.name, given.value));
        let label = each.collect::<Vec<_>>().join(", ");
        Ok(Some((label, cox.predict(&levels, stratum.as_deref())?)))
    }
}

fn baselines(cox: &Cox) -> Result<Vec<BaselineStep>> {
    let mut steps = Vec::new();
    let none = cox.strata().is_empty().then_some(None);
    for (stratum, prediction) in cox.strata().iter().map(Some).chain(none).zip(cox.baselines()?) {
        steps.extend(prediction.into_iter().map(|(time, cumulative_hazard)| BaselineStep {
            stratum: stratum.cloned(),
            time,
            cumulative_hazard,
        }));
    }
    Ok(steps)
}

fn effects_chart(cox: &Cox) -> Result<Chart> {
    let mut rows = Vec::new();
    for name in cox.effect_names() {
        let ratio = cox.standardized_hazard_ratio(&name)?;
        rows.push((name, ratio));
    }

    Ok(Chart::intervals("Effects on the hazard", rows)
        .with_subtitle("For one standard deviation of a number, or for a level against the first")
        .with_x_axis(Axis::logarithmic("Hazard ratio"))
        .vertical(1.0, "no effect"))
}

impl Present for CoxAnswer {
    fn present(&self, document: &mut Document) {
        let mut rows = Estimates::default();
        for ((name, effect), (_, ratio)) in self.effects.iter().zip(self.hazard_ratios.iter()) {
            rows.add(format!("{name}: log hazard ratio"), *effect);
            rows.add(format!("{name}: hazard ratio"), *ratio);
        }

        document.say(format!(
            "Cox regression with Efron ties (log-likelihood {}), with {} {}{} bounds.",
            number(self.log_likelihood),
            self.level,
            if self.is_robust { "robust " } else { "" },
            self.bounds
        ));
        document.table(rows);
        document.say(format!("Test of no effect at all: {}.", test_result(&self.test)));
        document.draw(&self.effects_chart);

        if let Some(tests) = &self.proportional_hazards {
            let header =
                ["test of proportional hazards", "chi-square", "degrees of freedom", "p-value"];
            let mut grid = Grid::new("proportional hazards", &header);
            for (name, test) in tests.covariates.iter().chain([("all together", &tests.global)]) {
                let freedom = test.degrees_of_freedom.map(|count| count as u64);
                grid.push(row![name, test.statistic, freedom, Cell::Number(test.p_value, 2)]);
            }
            document.table(grid);
        }

        self.present_baseline(document);
        if let Some((label, prediction)) = &self.prediction {
            self.present_prediction(label, prediction, document);
        }
    }
}

impl CoxAnswer {
    fn present_baseline(&self, document: &mut Document) {
        let mut grid = Grid::new("baseline", &["time", "cumulative hazard"]).for_programs();
        if self.baseline.iter().any(|step| step.stratum.is_some()) {
            grid.column("stratum".to_owned());
        }
        for step in &self.baseline {
            grid.push(row![step.time, step.cumulative_hazard, step.stratum.as_deref()]);
        }
        document.table(grid);

        let strata = self.baseline.chunk_by(|a, b| a.stratum == b.stratum);
        let mut subtitle = "At the mean of each covariate".to_owned();
        if strata.clone().count() > MOST_DRAWN {
            subtitle += &format!(", in the first {MOST_DRAWN} strata");
        }
        let mut chart = Chart::new("Baseline cumulative hazard")
            .with_subtitle(subtitle)
            .with_x_axis(Axis::linear(with_unit("Age", &document.unit())).with_min(0.0))
            .with_y_axis(Axis::linear("Cumulative hazard").with_min(0.0));
        for (index, steps) in strata.take(MOST_DRAWN).enumerate() {
            let corners = steps.iter().map(|step| (step.time, step.cumulative_hazard));
            let line = Series::steps([(0.0, 0.0)].into_iter().chain(corners));
            let label = steps[0].stratum.clone().unwrap_or_default();
            chart = chart.series(line.with_label(label).with_colour(Colour::nth(index)));
        }
        document.draw_main(&Drawing::ready(chart));
    }

    fn present_prediction(&self, label: &str, prediction: &CoxPrediction, document: &mut Document) {
        let mut rows = Estimates::default();
        rows.add_ages(&self.at);
        document.table(rows.of(label));

        let new = (0.0, Estimate::exact(1.0));
        let steps: Vec<_> = [new].into_iter().chain(prediction.steps()).collect();
        let band = Series::step_band(steps.iter().map(|(age, it)| (*age, it.lower, it.upper)));
        let chart = Chart::new("Predicted reliability")
            .with_subtitle(label)
            .with_x_axis(Axis::linear(with_unit("Age", &document.unit())).with_min(0.0))
            .with_y_axis(Axis::linear("Reliability").with_percent().with_min(0.0).with_max(1.0))
            .series(Series::steps(steps.iter().map(|(age, it)| (*age, it.value))))
            .series(band.with_label(format!("{} bounds", self.level)));
        document.draw_main(&Drawing::ready(chart));
    }
}

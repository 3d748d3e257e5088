//! `repairs`: trend, models and forecast for repair histories.

use rel_io::DataTable;
use rel_plot::{failure_rate_chart, failures_chart, repair_history_chart};
use rel_renewal::{
    FailureRateBin, MeanCumulativeFunction, RepairData, RepairFit, RepairForecast, RepairModel,
    RepairRanking, Trend,
};
use rel_stats::{BoundsMethod, Confidence};
use rel_study_derive::{Options, answer};
use serde::{Serialize, Serializer};

use crate::document::{Estimates, row};
use crate::request::Argument;
use crate::session::Session;
use crate::words::number;
use crate::{
    ByName, ComparedFleets, Document, Drawing, Error, FailuresByAge, FittedRepairs, Grid, Level,
    MeanCost, Present, RankedModels, Result, Table, Value,
};

/// The units whose own rates a reader is shown.
const WORST_UNITS: usize = 10;

/// How repair histories are described. It converts from a [`RepairModel`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RepairsModel {
    /// By the mean cumulative function, which assumes no form.
    Mcf,
    /// By a model that is fitted.
    Fitted(RepairModel),
}

impl From<RepairModel> for RepairsModel {
    fn from(model: RepairModel) -> Self {
        Self::Fitted(model)
    }
}

impl Argument for RepairsModel {
    fn read(value: &Value) -> Result<Self> {
        match value.to_string() {
            text if text.eq_ignore_ascii_case("mcf") => Ok(Self::Mcf),
            text => text.parse().map(Self::Fitted),
        }
    }

    fn write(&self) -> Value {
        match self {
            Self::Mcf => "mcf".into(),
            Self::Fitted(model) => model.name().into(),
        }
    }
}

/// Fits repair histories: trend, mean cumulative function, repair models, forecast.
#[derive(Debug, Clone, Options)]
pub struct RepairsRequest {
    /// The histories, or counts of failures in intervals of age.
    #[option(flatten)]
    table: Table,
    /// One of mcf, constant, power-law, log-linear, renewal, kijima1, kijima2 or quasi-renewal; by
    /// default, rank the models and take the best.
    model: Option<RepairsModel>,
    /// Let each unit have a rate of its own, under the model constant or power-law.
    #[option(requires = "model")]
    unit_effects: bool,
    /// The column with the cost of each repair: give the mean cumulative cost of a unit.
    #[option(value = "COLUMN")]
    cost: Option<String>,
    /// A column that puts each unit in one of two fleets: compare their failures, with no model.
    #[option(value = "COLUMN")]
    compare: Option<String>,
    /// Ages by which to give the expected failures of one unit.
    #[option(value = "T,...")]
    at: Vec<f64>,
    /// Count no more failures than this in `at`.
    max_failures: Option<u64>,
    /// Forecast the failures of all the units, if each runs this much longer.
    #[option(value = "DURATION")]
    forecast: Option<f64>,
    /// The seed of the forecast.
    #[option(default = 0)]
    seed: Option<u64>,
    /// Give the rate of failures in this many bins of age, and make that the main chart.
    bins: Option<usize>,
    /// How the bounds are found.
    #[option(default = BoundsMethod::Likelihood)]
    bounds: Option<BoundsMethod>,
    /// The confidence of the bounds; by default 95%, two-sided.
    #[option(flatten, optional)]
    confidence: Confidence,
}

/// What repair histories say, by a model or without one.
#[answer]
pub struct RepairsAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The number of units, unless the table holds only counts.
    #[optional]
    pub units: Option<usize>,
    /// The number of failures.
    pub failures: u64,
    /// The tests of a constant rate, where the data allow them.
    #[serde(flatten, serialize_with = "trend_or_null")]
    pub trend: Option<Trend>,
    /// The rate in bins of age.
    #[optional]
    pub bins: Option<Vec<FailureRateBin>>,
    /// The models that were tried, if none was given.
    #[serde(flatten)]
    pub models: Option<RankedModels>,
    /// The model that was given, or the best.
    #[serde(flatten)]
    pub fit: Option<FittedRepairs>,
    /// The mean cumulative function, if that was asked for in place of a model.
    #[serde(flatten)]
    pub mcf: Option<MeanCumulative>,
    /// The failures to come.
    #[optional]
    pub forecast: Option<RepairForecast>,
    /// With unit effects, the factor on each unit's rate that its record suggests, the worst first.
    #[optional]
    pub unit_factors: Option<ByName<f64>>,
    /// The mean cumulative cost.
    #[optional]
    pub cost: Option<MeanCost>,
    /// The comparison of two fleets.
    #[optional]
    pub fleets: Option<ComparedFleets>,
    chart: Drawing,
}

/// Without a test, its main key is still there.
fn trend_or_null<S: Serializer>(trend: &Option<Trend>, to: S) -> Result<S::Ok, S::Error> {
    match trend {
        Some(trend) => trend.serialize(to),
        None => to.collect_map([("laplace_z", ())]),
    }
}

/// The mean cumulative function.
#[answer]
pub struct MeanCumulative {
    /// Always `mcf`.
    pub model: &'static str,
    /// Its values at the ages that were asked for.
    pub at: Vec<FailuresByAge>,
    /// Its value after each failure.
    pub steps: Vec<FailuresByAge>,
}

impl RepairsRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<RepairsAnswer> {
        let table = session.open(&self.table)?;
        let holds_counts = ["lower", "upper"].iter().all(|role| table.has_column(role))
            && !["time", "status"].iter().any(|role| table.has_column(role));
        if holds_counts {
            return self.of_counts(&table, session);
        }

        let read =
            session.note(table.repair_data_with(self.cost.as_deref(), self.compare.as_deref())?);
        let mut answer = self.of_histories(&read.data, session)?;
        if self.cost.is_some() {
            answer.cost = Some(MeanCost::of(&read, &self.at, self.confidence, session)?);
        }
        if let Some(column) = &self.compare {
            answer.fleets =
                Some(ComparedFleets::of(column, &read, &self.at, self.confidence, session)?);
        }
        Ok(answer)
    }

    fn of_histories(&self, data: &RepairData, session: &mut Session) -> Result<RepairsAnswer> {
        let bins = self.bins.map(|bins| data.binned_rate(bins, self.confidence)).transpose()?;
        let mcf = MeanCumulativeFunction::new(data).with_confidence(self.confidence);

        let mut models = None;
        let mut described = None;
        let fit = match self.model {
            Some(RepairsModel::Mcf) => {
                described = Some(self.describe(&mcf, session)?);
                None
            }
            Some(RepairsModel::Fitted(model)) if self.unit_effects => {
                Some(model.fit_with_unit_effects(data)?)
            }
            Some(RepairsModel::Fitted(model)) => Some(model.fit(data)?),
            None => {
                let ranking = RepairRanking::new(data)?;
                models = Some(RankedModels::of(&ranking));
                Some(ranking.best().clone())
            }
        };

        let unit_factors = fit.as_ref().filter(|fit| fit.has_unit_effects()).map(|fit| {
            let names = data.histories().iter().map(|unit| unit.name());
            let mut factors: Vec<_> = names.zip(fit.unit_factors()).collect();
            rel_num::sort::by_number(&mut factors, |(_, factor)| -factor);
            factors.into_iter().collect()
        });

        let end = self.end(data.end() + self.forecast.unwrap_or(0.0));
        let drawn = fit.clone();
        let chart =
            Drawing::new(move || Ok(repair_history_chart(&mcf, &Vec::from_iter(&drawn), end)));

        Ok(RepairsAnswer {
            units: Some(data.histories().len()),
            trend: Trend::new(data).ok(),
            bins,
            models,
            mcf: described,
            unit_factors,
            ..self.answer(data.failures() as u64, fit, chart, session)?
        })
    }

    fn of_counts(&self, table: &DataTable, session: &mut Session) -> Result<RepairsAnswer> {
        if self.unit_effects || self.cost.is_some() || self.compare.is_some() {
            let cause = "unit effects, costs and fleets need the history of each unit";
            return Err(Error::invalid(cause));
        }
        let counts = session.note(table.interval_counts()?);

        let mut models = None;
        let fit = match (self.model, self.bins) {
            (Some(RepairsModel::Fitted(model)), None) => model.fit_counts(&counts)?,
            (None, None) => {
                let ranking = RepairRanking::from_counts(&counts)?;
                models = Some(RankedModels::of(&ranking));
                ranking.best().clone()
            }
            _ => {
                let cause = "the mean cumulative function and bins need the time of each failure";
                return Err(Error::invalid(cause));
            }
        };

        let end = self.end(counts.end());
        let drawn = fit.clone();
        let chart = Drawing::new(move || Ok(failures_chart(&drawn.process()?.solve(end)?)));
        Ok(RepairsAnswer { models, ..self.answer(counts.failures(), Some(fit), chart, session)? })
    }

    /// The last age to draw.
    fn end(&self, of_data: f64) -> f64 {
        self.at.iter().copied().fold(of_data, f64::max)
    }

    /// An answer with only what follows from the fit.
    fn answer(
        &self,
        failures: u64,
        fit: Option<RepairFit>,
        chart: Drawing,
        session: &mut Session,
    ) -> Result<RepairsAnswer> {
        let mut answer = RepairsAnswer {
            level: self.confidence.into(),
            units: None,
            failures,
            trend: None,
            bins: None,
            models: None,
            fit: None,
            mcf: None,
            forecast: None,
            unit_factors: None,
            cost: None,
            fleets: None,
            chart,
        };
        let Some(fit) = fit else { return Ok(answer) };

        let fit = fit.with_confidence(self.confidence).with_bounds(self.bounds());
        answer.fit = Some(FittedRepairs::of(&fit, &self.at, self.max_failures, session)?);
        if let Some(duration) = self.forecast {
            let forecast = fit.forecast(duration, self.seed())?;
            session.warn(forecast.coded_warnings());
            answer.forecast = Some(forecast);
        }
        Ok(answer)
    }

    fn describe(
        &self,
        mcf: &MeanCumulativeFunction,
        session: &mut Session,
    ) -> Result<MeanCumulative> {
        if self.forecast.is_some() || self.max_failures.is_some() || self.unit_effects {
            let error = Error::invalid("a forecast, a cap or unit effects need a model");
            return Err(error.suggest("model", RepairModel::PowerLaw));
        }
        session.warn(mcf.coded_warnings());

        let at = self.at.iter().map(|&time| Ok((time, mcf.at(time)?).into()));
        let steps = mcf.steps().map(FailuresByAge::from).collect();
        Ok(MeanCumulative { model: "mcf", at: at.collect::<Result<_>>()?, steps })
    }
}

impl Present for RepairsAnswer {
    fn present(&self, document: &mut Document) {
        document.explain("A curve that bends upwards means that failures come faster with age.");
        document.draw(&self.chart);

        if let Some(trend) = &self.trend {
            let mut grid = Grid::new("trend", &["test of a constant rate", "statistic", "p-value"]);
            grid.push(row!["Laplace", trend.laplace_z, trend.laplace_p_value]);
            grid.push(row!["MIL-HDBK-189", trend.mil_hdbk_chi_square, trend.mil_hdbk_p_value]);
            document.table(grid);
        }
        if let Some(bins) = &self.bins {
            present_bins(bins, document);
        }
        if let Some(models) = &self.models {
            models.present(document);
        }
        if let Some(fit) = &self.fit {
            fit.present(document);
        }
        if let Some(mcf) = &self.mcf {
            mcf.present(self.units, document);
        }
        if let Some(factors) = &self.unit_factors {
            let mut grid = Grid::new("units", &["unit", "its rate over the mean"]);
            factors.iter().for_each(|(name, &factor)| grid.push(row![name, factor]));
            document.table(grid.first(WORST_UNITS));
        }
        if let Some(cost) = &self.cost {
            cost.present(document);
        }
        if let Some(fleets) = &self.fleets {
            fleets.present(document);
        }

        if let Some(forecast) = &self.forecast {
            let caption =
                format!("failures of all units in a further {}", number(forecast.duration));
            let mut grid = Grid::values("forecast", &caption);
            grid.value("expected", forecast.expected_failures);
            grid.value("median", forecast.median);
            grid.value("lower prediction bound", forecast.lower);
            grid.value("upper prediction bound", forecast.upper);
            document.table(grid);
        }
    }
}

fn present_bins(bins: &[FailureRateBin], document: &mut Document) {
    let header = ["from", "to", "failures", "exposure", "rate", "lower", "upper"];
    let mut grid = Grid::new("bins", &header);
    for bin in bins {
        let mut cells = row![bin.lower, bin.upper, bin.failures, bin.exposure];
        if let Some(rate) = bin.rate {
            cells.extend(row![rate.value, rate.lower, rate.upper]);
        }
        grid.push(cells);
    }

    document.table(grid);
    document.draw_main(&Drawing::ready(failure_rate_chart(bins)));
}

impl MeanCumulative {
    fn present(&self, units: Option<usize>, document: &mut Document) {
        let errors = match units {
            Some(1) => "the errors of a Poisson process, since there is one unit",
            _ => "Lawless-Nadeau errors",
        };
        let mut rows = Estimates::default();
        FailuresByAge::rows(if self.at.is_empty() { &self.steps } else { &self.at }, &mut rows);

        document.say(format!("The mean cumulative function, with {errors}."));
        document.table(Grid::from(rows).spread());
    }
}

//! The words, tables and charts of a forecast.

use rel_num::format::rounded;
use rel_plot::{Axis, Chart, Colour, Series};
use rel_stats::{BackTestPeriod, FailureForecast, Fit, Fleet};

use super::{BackTestAnswer, ForecastAnswer, PeriodForecast};
use crate::document::row;
use crate::parts::evenly;
use crate::words::{amount, number, with_unit};
use crate::{Cell, Document, Drawing, Grid, Present, Result};

impl Present for ForecastAnswer {
    fn present(&self, document: &mut Document) {
        if self.periods.is_some() {
            self.conclude(document);
        }
        document.code(format!("{:.5}", self.distribution));
        document.say(&self.account);
        document.say(format!(
            "{}, if none is replaced. The fewest and the most are the prediction interval of the \
             count itself.",
            self.scope
        ));
        document.table(self.totals());

        if let Some(periods) = &self.periods {
            document.heading("Period by period");
            document.draw(&Drawing::ready(self.chart_of_periods(periods, &document.unit())));
            document.table(grid_of_periods(periods));
        }
        document.draw(&self.chart);
        self.present_record(document);
        if let Some(test) = &self.back_test {
            test.present(document);
        }
    }
}

/// A period's name, or else its number.
fn called(name: Option<&String>, period: i64) -> Cell {
    name.map_or_else(|| Cell::from(period as f64), |name| name.as_str().into())
}

impl ForecastAnswer {
    fn conclude(&self, document: &mut Document) {
        let longest = self.forecasts.iter().max_by(|a, b| a.horizon.total_cmp(&b.horizon));
        let Some(&FailureForecast { horizon, expected_failures, fewest, most, .. }) = longest
        else {
            return;
        };
        let unit = Some(document.unit()).filter(|unit| !unit.is_empty());
        let span = format!("{} {}", number(horizon), unit.as_deref().unwrap_or("periods"));
        let noun = if self.history.is_some() { "returns" } else { "failures" };
        let counts = [expected_failures.value, fewest as f64, most as f64];
        let level = &self.level;

        let [expected, fewest, most] = counts.map(amount);
        let mut headline = format!("Expect {expected} {noun} within {span} ({fewest} to {most})");
        let note = format!("{level} prediction: {fewest} to {most}");
        document.figure(&format!("Expected {noun}"), expected, note);

        if let Some(cost) = self.claim_cost {
            let [expected, least, most] = counts.map(|count| amount(cost * count));
            headline += &format!(", at a cost of {expected}");
            document.figure(
                "Expected cost",
                expected,
                format!("{level} prediction: {least} to {most}"),
            );
        }
        let of_all = format!("of {} units", amount(self.units as f64));
        document.figure("Failed so far", amount(self.failures as f64), of_all);
        document.lead(headline + ".");
    }

    fn totals(&self) -> Grid {
        let header = ["horizon", "expected failures", "lower", "upper", "fewest", "most", "cost"];
        let mut grid = Grid::new("forecasts", &header[..6 + usize::from(self.costs.is_some())]);
        for &FailureForecast { horizon, expected_failures: mean, fewest, most, .. } in
            &self.forecasts
        {
            let cost = self.claim_cost.map(|cost| cost * mean.value);
            grid.push(row![horizon, mean.value, mean.lower, mean.upper, fewest, most, cost]);
        }
        grid
    }

    fn chart_of_periods(&self, periods: &[PeriodForecast], unit: &str) -> Chart {
        let history = self.history.as_deref().unwrap_or_default();
        let unit = crate::words::capitalized(if unit.is_empty() { "periods" } else { unit });
        let label = match history.last().and_then(|last| last.name.as_ref()) {
            Some(name) => format!("{unit} after the last on record ({name})"),
            None => format!("{unit} from now"),
        };
        let noun = if history.is_empty() { "Failures" } else { "Returns" };

        // Each count is drawn across the width of its period.
        let mut band = Vec::new();
        for period in periods {
            let edges = [-0.5, 0.5].map(|edge| period.period as f64 + edge);
            band.extend(edges.map(|x| (x, period.fewest as f64, period.most as f64)));
        }
        let expected: Vec<_> =
            periods.iter().map(|it| (it.period as f64, it.expected_failures.value)).collect();
        let mut chart = Chart::new(format!("{noun} in each period"))
            .with_x_axis(Axis::linear(label))
            .with_y_axis(Axis::linear(noun).with_min(0.0));

        if !history.is_empty() {
            let past: Vec<_> =
                history.iter().map(|it| (it.period as f64, it.returns as f64)).collect();
            chart = chart
                .series(Series::line(past.clone()).with_colour(Colour::Grey))
                .series(Series::points(past).with_label("On record").with_colour(Colour::Ink));
        }
        chart = chart
            .series(Series::line(expected.clone()).with_label("Expected"))
            .series(Series::points(expected))
            .series(Series::band(band).with_label(format!("{} prediction interval", self.level)));

        let Some(test) = &self.back_test else { return chart };
        let mut line = Vec::new();
        let mut band = Vec::new();
        for period in &test.periods {
            let forecast = period.outcome.forecast;
            for x in [-0.5, 0.5].map(|edge| period.period as f64 + edge) {
                line.push((x, forecast.expected_failures.value));
                band.push((x, forecast.fewest as f64, forecast.most as f64));
            }
        }
        chart
            .series(
                Series::line(line)
                    .with_label("Back-test")
                    .with_colour(Colour::Orange)
                    .with_dashes(),
            )
            .series(Series::band(band).with_colour(Colour::Orange))
    }

    fn present_record(&self, document: &mut Document) {
        let mut history = Grid::new("history", &["period", "returns"]).for_programs();
        for past in self.history.iter().flatten() {
            history.push(row![called(past.name.as_ref(), past.period), past.returns]);
        }
        document.table(history);

        let Some(odd) = &self.odd_shipments else { return };
        document.heading("Do the shipments differ?");
        document.say(match odd.is_empty() {
            true => "No period's shipment comes back far more than the rest.",
            false => "These shipments come back far more than the rest do at the same ages:",
        });
        let header = ["shipped in", "returns", "at the others' rates", "p"];
        let mut grid = Grid::new("odd shipments", &header);
        for shipment in odd {
            let expected = Cell::Number(shipment.expected, 3);
            let p_value = Cell::Number(shipment.p_value, 2);
            grid.push(row![shipment.name.as_str(), shipment.returns, expected, p_value]);
        }
        document.table(grid);
    }
}

fn grid_of_periods(periods: &[PeriodForecast]) -> Grid {
    let header = ["period", "expected", "fewest", "most", "cost", "least cost", "most cost"];
    let has_costs = periods.iter().any(|period| period.cost.is_some());

    let mut grid =
        Grid::new("periods", &header[..if has_costs { 7 } else { 4 }]).first(Grid::LISTED);
    for period in periods {
        let money = |value: f64| Cell::Number(value, 4);
        grid.push(row![
            called(period.name.as_ref(), period.period as i64),
            Cell::Number(period.expected_failures.value, 3),
            period.fewest,
            period.most,
            period.cost.map(|cost| money(cost.value)),
            period.cost_range.as_ref().map(|range| money(range.lower)),
            period.cost_range.as_ref().map(|range| money(range.upper)),
        ]);
    }
    grid
}

impl BackTestAnswer {
    fn present(&self, document: &mut Document) {
        let BackTestPeriod { forecast, actual, is_within, .. } = self.total;
        document.heading("Back-test");
        document.say(format!(
            "Without the last {} periods, the fit was {:.4}. It forecast {} returns in them ({} to \
             {}), and {actual} came, which is {} that interval.",
            self.periods.len(),
            self.distribution,
            rounded(forecast.expected_failures.value, 3),
            forecast.fewest,
            forecast.most,
            if is_within { "within" } else { "outside" }
        ));

        let header = ["period", "forecast", "fewest", "most", "actual", "within"];
        let mut grid = Grid::new("back-test", &header).first(Grid::LISTED);
        for period in &self.periods {
            let BackTestPeriod { forecast, actual, is_within, .. } = period.outcome;
            grid.push(row![
                called(period.name.as_ref(), period.period),
                Cell::Number(forecast.expected_failures.value, 3),
                forecast.fewest,
                forecast.most,
                actual,
                if is_within { "yes" } else { "no" },
            ]);
        }
        document.table(grid);
    }
}

/// The failures up to each time.
pub(super) fn chart(
    fit: &Fit,
    fleet: &Fleet,
    asked: &[FailureForecast],
    unit: &str,
) -> Result<Chart> {
    let end = asked.iter().map(|forecast| forecast.horizon).fold(0.0, f64::max);
    let mut line = vec![(0.0, 0.0)];
    let mut band = vec![(0.0, 0.0, 0.0)];
    for horizon in evenly(0.0, end, 20).skip(1) {
        let expected = fit.forecast_between(fleet, 0.0, horizon)?.expected_failures;
        line.push((horizon, expected.value));
        band.push((horizon, expected.lower, expected.upper));
    }

    let mut chart = Chart::new("Failures to come")
        .with_x_axis(Axis::linear(with_unit("Further running time", unit)).with_min(0.0))
        .with_y_axis(Axis::linear("Failures among the running units").with_min(0.0))
        .series(Series::line(line).with_label("Expected"))
        .series(Series::band(band).with_label(format!("{} bounds", fit.confidence())));
    for forecast in asked {
        let expected = forecast.expected_failures.value;
        chart = chart.marker(forecast.horizon, expected, number(expected));
    }
    Ok(chart)
}

//! Charts of repairable units.

use rel_renewal::{
    AvailabilityCurve, CrowAmsaa, FailureCurve, FailureRateBin, GrowthTest, MarkovModel,
    MeanCumulativeFunction, RepairFit,
};

use crate::{Axis, Chart, Colour, Result, Series};

/// Times from 0 to `end`, both included.
fn times(end: f64, steps: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |step| end * (f64::from(step) / f64::from(steps)))
}

/// The expected failures of a process over time.
pub fn failures_chart(curve: &FailureCurve) -> Chart {
    Chart::new("Expected failures")
        .with_x_axis(Axis::linear("Time").with_min(0.0))
        .with_y_axis(Axis::linear("Failures of one unit").with_min(0.0))
        .series(Series::line(times(curve.horizon(), 400).map(|t| (t, curve.expected_failures(t)))))
}

/// The mean cumulative function with its bounds, and the curve of each fit up to the age `end`. A
/// fit whose expected count is infinite, or cannot be computed, is left out.
pub fn repair_history_chart(mcf: &MeanCumulativeFunction, fits: &[&RepairFit], end: f64) -> Chart {
    let last = mcf.steps().last().map(|(_, estimate)| (mcf.end(), estimate));
    let steps = || mcf.steps().chain(last);
    let mut chart = Chart::new("Failures per unit")
        .with_x_axis(Axis::linear("Age").with_min(0.0))
        .with_y_axis(Axis::linear("Mean cumulative failures").with_min(0.0))
        .series(
            Series::steps([(0.0, 0.0)].into_iter().chain(steps().map(|(t, e)| (t, e.value))))
                .with_label("Observed")
                .with_colour(Colour::Ink),
        )
        .series(
            Series::step_band(steps().map(|(t, e)| (t, e.lower, e.upper)))
                .with_label("Confidence bounds")
                .with_colour(Colour::Grey),
        );
    for (index, fit) in fits.iter().enumerate() {
        if let Ok(curve) = fit.process().and_then(|process| process.solve(end)) {
            let line = Series::line(times(end, 200).map(|t| (t, curve.expected_failures(t))));
            chart =
                chart.series(line.with_label(fit.description()).with_colour(Colour::nth(index)));
        }
    }
    if end > mcf.end() { chart.vertical(mcf.end(), "End of the data") } else { chart }
}

/// The line and the band of a mean cumulative function, as far as any unit was watched.
fn with_function(
    chart: Chart,
    function: &MeanCumulativeFunction,
    label: &str,
    colour: Colour,
) -> Chart {
    let last = function.steps().last().map(|(_, estimate)| (function.end(), estimate));
    let steps = || function.steps().chain(last);
    let line = Series::steps([(0.0, 0.0)].into_iter().chain(steps().map(|(t, e)| (t, e.value))));
    let band = Series::step_band(steps().map(|(t, e)| (t, e.lower, e.upper)));
    chart.series(line.with_label(label).with_colour(colour)).series(band.with_colour(colour))
}

/// The mean cumulative cost of a unit, with its bounds.
pub fn mean_cost_chart(costs: &MeanCumulativeFunction) -> Chart {
    let chart = Chart::new("Cost per unit")
        .with_subtitle("With confidence bounds")
        .with_x_axis(Axis::linear("Age").with_min(0.0))
        .with_y_axis(Axis::linear("Mean cumulative cost"));
    with_function(chart, costs, "", Colour::Blue)
}

/// The mean cumulative functions of two fleets, with their bounds.
pub fn fleets_chart(comparison: &rel_renewal::FleetComparison, names: [&str; 2]) -> Chart {
    let mut chart = Chart::new("Failures per unit, by fleet")
        .with_subtitle("With confidence bounds")
        .with_x_axis(Axis::linear("Age").with_min(0.0))
        .with_y_axis(Axis::linear("Mean cumulative failures").with_min(0.0));
    for (index, (function, name)) in comparison.functions().iter().zip(names).enumerate() {
        chart = with_function(chart, function, name, Colour::nth(index));
    }
    chart
}

/// A unit's availability over time, with its limit if that is given.
pub fn availability_chart(curve: &AvailabilityCurve, limit: Option<f64>) -> Chart {
    Chart::new("Availability")
        .with_x_axis(Axis::linear("Time").with_min(0.0))
        .with_y_axis(Axis::linear("Chance of being up").with_percent().with_max(1.0))
        .series(Series::line(times(curve.horizon(), 400).map(|t| (t, curve.availability(t)))))
        .horizontal(limit.unwrap_or(f64::NAN), "In the long run")
}

/// The unavailability of a Markov model up to `end`, on logarithmic axes, which suit stiff chains.
pub fn markov_chart(model: &MarkovModel, end: f64) -> Result<Chart> {
    let times: Vec<_> = times(1.0, 80).map(|share| end * 1e-4f64.powf(1.0 - share)).collect();
    let line = |model: &MarkovModel| -> Result<Series> {
        Ok(Series::line(
            times.iter().copied().zip(model.at(&times)?.iter().map(|state| state.unavailability)),
        ))
    };
    Ok(Chart::new("Unavailability")
        .with_x_axis(Axis::logarithmic("Time"))
        .with_y_axis(Axis::logarithmic("Probability"))
        .series(line(model)?.with_label("Down at that time"))
        .series(
            line(&model.until_failure())?
                .with_label("Has been down by then")
                .with_colour(Colour::Orange)
                .with_dashes(),
        )
        .horizontal(
            model.limiting().map_or(f64::NAN, |limit| limit.unavailability),
            "In the long run",
        ))
}

/// Duane's plot of a growth test, with the fitted lines carried on to the test time `end`.
pub fn growth_chart(test: &GrowthTest, fit: &CrowAmsaa, end: f64) -> Chart {
    let observed = test.events().scan(0, |total, (t, count)| {
        *total += count;
        Some((t, t / *total as f64))
    });
    let first = test.events().next().map_or(test.end(), |event| event.0);
    let line = |factor: f64| {
        Series::line([first, end.max(test.end())].map(|t| (t, factor * fit.mtbf_at(t))))
    };
    Chart::new("Reliability growth")
        .with_x_axis(Axis::logarithmic("Test time"))
        .with_y_axis(Axis::logarithmic("Mean time between failures"))
        .series(
            Series::points(observed).with_label("Cumulative, observed").with_colour(Colour::Ink),
        )
        .series(line(fit.shape().value).with_label("Cumulative, fitted"))
        .series(
            line(1.0)
                .with_label("Of the design at that time")
                .with_colour(Colour::Orange)
                .with_dashes(),
        )
}

/// The rate of failures in bins of age, with its bounds.
pub fn failure_rate_chart(bins: &[FailureRateBin]) -> Chart {
    let corners = || bins.iter().flat_map(|bin| [(bin.lower, bin.rate), (bin.upper, bin.rate)]);
    let band = corners()
        .map(|(t, rate)| rate.map_or((t, f64::NAN, f64::NAN), |rate| (t, rate.lower, rate.upper)));
    Chart::new("Rate of failures")
        .with_x_axis(Axis::linear("Age"))
        .with_y_axis(Axis::linear("Failures per unit of time").with_min(0.0))
        .series(
            Series::line(corners().map(|(t, rate)| (t, rate.map_or(f64::NAN, |rate| rate.value))))
                .with_label("Observed"),
        )
        .series(Series::band(band).with_label("Confidence bounds"))
}

//! Charts of a system.

use rel_dist::Life;
use rel_num::format::rounded;
use rel_num::sort;
use rel_structure::{SystemLife, Uncertainty};

use crate::life::{sampled, span};
use crate::{Axis, Chart, Colour, Series};

/// With more components than colours, only the system is drawn.
const MAX_COMPONENTS: usize = 5;

/// One measure of importance for each named component, the greatest first.
///
/// ```
/// let chart = rel_plot::importance_chart("Birnbaum importance", [("valve", 0.2), ("pump", 0.7)]);
/// assert!(chart.to_svg().contains("pump"));
/// ```
pub fn importance_chart<'a>(
    measure: &str,
    values: impl IntoIterator<Item = (&'a str, f64)>,
) -> Chart {
    let mut values: Vec<(&str, f64)> = values.into_iter().filter(|(_, v)| v.is_finite()).collect();
    sort::by(&mut values, |a, b| b.1.total_cmp(&a.1));
    Chart::bars("Which components matter most", values).with_x_axis(Axis::linear(measure))
}

/// The reliability of a system over its life, beside that of its components if they are few.
pub fn system_chart<L: Life>(life: &SystemLife<L>) -> Chart {
    let span = span(life);
    let curve = |life: &dyn Life| Series::line(sampled(span, |t| life.reliability(t)));
    let mut chart = Chart::new("Reliability of the system")
        .with_x_axis(Axis::linear("Time").with_min(0.0))
        .with_y_axis(Axis::linear("Reliability").with_percent().with_min(0.0).with_max(1.0))
        .series(curve(life).with_label("System"));
    if life.lives().len() <= MAX_COMPONENTS {
        for (index, (name, part)) in life.system().components().iter().zip(life.lives()).enumerate()
        {
            chart = chart.series(
                curve(part).with_label(name).with_colour(Colour::nth(index + 1)).with_dashes(),
            );
        }
    }
    let mean = life.mean();
    chart.vertical(mean, format!("Mean life: {}", rounded(mean, 4)))
}

/// The saw-tooth of a tested system's chance of being down, with its mean.
pub fn unavailability_chart(curve: Vec<(f64, f64)>, mean: f64) -> Chart {
    Chart::new("Chance of being down")
        .with_x_axis(Axis::linear("Time").with_min(0.0))
        .with_y_axis(Axis::linear("Unavailability").with_min(0.0))
        .series(Series::line(curve))
        .horizontal(mean, format!("Mean: {}", rounded(mean, 3)))
}

/// A histogram of a top event's probability, with its mean and two bounds.
pub fn uncertainty_chart(doubt: &Uncertainty, [lower, upper]: [f64; 2]) -> Chart {
    const BINS: u32 = 50;
    /// The share of the draws at each end that is left out, so that a few do not set the scale.
    const TAIL: f64 = 0.001;
    /// A wider ratio of the ends is drawn in logarithms.
    const WIDE: f64 = 10.0;

    let [least, most] = [doubt.quantile(TAIL).min(lower), doubt.quantile(1.0 - TAIL).max(upper)];
    let is_wide = least > 0.0 && most > WIDE * least;
    let edge = |bin: u32| {
        let share = f64::from(bin) / f64::from(BINS);
        if is_wide { least * (most / least).powf(share) } else { least + share * (most - least) }
    };
    let below = |edge: f64| {
        doubt.draws().partition_point(|&draw| draw < edge) as f64 / doubt.draws().len() as f64
    };

    let bars = (0..BINS).flat_map(|bin| {
        let [start, end] = [edge(bin), edge(bin + 1)];
        [start, end].map(|x| (x, below(end) - below(start)))
    });
    let bars: Vec<(f64, f64)> = bars.collect();
    let label = "Probability of the top event";
    Chart::new("Uncertainty of the top event")
        .with_x_axis(if is_wide { Axis::logarithmic(label) } else { Axis::linear(label) })
        .with_y_axis(Axis::linear("Share of the draws").with_percent().with_min(0.0))
        .series(Series::band(bars.iter().map(|&(x, share)| (x, 0.0, share))))
        .series(Series::line(bars))
        .vertical(lower, format!("Lower: {}", rounded(lower, 3)))
        .vertical(doubt.mean(), format!("Mean: {}", rounded(doubt.mean(), 3)))
        .vertical(upper, format!("Upper: {}", rounded(upper, 3)))
}

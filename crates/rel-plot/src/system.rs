//! Charts of a system.

use rel_dist::Life;
use rel_num::sort;
use rel_structure::SystemLife;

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
    chart.vertical(mean, format!("Mean life: {}", rel_num::format::rounded(mean, 4)))
}

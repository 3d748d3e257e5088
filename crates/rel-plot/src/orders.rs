//! Charts of a plant's work orders.

use crate::data::with_unit;
use crate::{Axis, Chart, Colour, Series};

/// The points that are named: those of the greatest total downtime.
const MOST_NAMED: usize = 8;
/// The shares of the width and the height that a name needs beside its neighbour.
const ROOM: [f64; 2] = [0.11, 0.07];

/// The number of failures against their mean downtime, on logarithmic axes: a jack-knife diagram.
/// Each point is a name with those two numbers. Lines at the means part the chronic from the acute.
pub fn jack_knife_chart(points: &[(String, f64, f64)], unit: &str) -> Chart {
    let failures: f64 = points.iter().map(|point| point.1).sum();
    let downtime: f64 = points.iter().map(|point| point.1 * point.2).sum();
    let usual_failures = failures / points.len() as f64;
    let usual_downtime = downtime / failures;

    // The axes span a factor of at least four, so that points which are alike look alike.
    let span = |values: &mut dyn Iterator<Item = f64>, usual: f64| {
        values.fold([usual / 2.0, usual * 2.0], |[low, high], value| {
            [low.min(value / 1.3), high.max(value * 1.3)]
        })
    };
    let across = span(&mut points.iter().map(|point| point.1), usual_failures);
    let up = span(&mut points.iter().map(|point| point.2), usual_downtime);
    let diagonal = across.map(|count| (count, usual_failures * usual_downtime / count));

    let y_axis = Axis::logarithmic(with_unit("Mean downtime of a failure", unit));
    let mut chart = Chart::new("How often, and for how long")
        .with_x_axis(Axis::logarithmic("Failures").with_min(across[0]).with_max(across[1]))
        .with_y_axis(y_axis.with_min(up[0]).with_max(up[1]))
        .series(Series::line(diagonal).with_label("Mean total downtime").with_colour(Colour::Grey))
        .series(Series::points(points.iter().map(|point| (point.1, point.2))))
        .vertical(usual_failures, "Chronic to the right")
        .horizontal(usual_downtime, "Acute above");

    let mut worst: Vec<_> = points.iter().collect();
    rel_num::sort::by(&mut worst, |a, b| (b.1 * b.2).total_cmp(&(a.1 * a.2)));
    let mut named: Vec<&(String, f64, f64)> = Vec::new();
    for point in worst.into_iter().take(MOST_NAMED) {
        let share = |a: f64, b: f64, ends: [f64; 2]| (a / b).ln().abs() / (ends[1] / ends[0]).ln();
        let is_near = |other: &&(String, f64, f64)| {
            share(point.1, other.1, across) < ROOM[0] && share(point.2, other.2, up) < ROOM[1]
        };
        if !named.iter().any(is_near) {
            chart = chart.marker(point.1, point.2, &point.0);
            named.push(point);
        }
    }
    chart
}

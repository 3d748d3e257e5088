//! Where the parts of a chart go, in pixels.

use super::axis::Extent;
use super::ticks::Tick;
use super::{Axis, Chart, Series};

pub(super) const WIDTH: f64 = 760.0;
pub(super) const MARGIN: f64 = 16.0;
pub(super) const BAR_PITCH: f64 = 24.0;
pub(super) const SWATCH: f64 = 28.0;
const PLOT_HEIGHT: f64 = 340.0;
const LEGEND_PITCH: f64 = 20.0;
const MAX_LEGEND_ENTRIES: usize = 24;

/// An estimate, since the viewer chooses the font.
pub(super) fn text_width(text: &str) -> f64 {
    6.6 * text.chars().count() as f64
}

/// At most `characters` of the text, ending in an ellipsis if cut.
pub(super) fn shortened(text: &str, characters: usize) -> String {
    if text.chars().nth(characters).is_none() {
        return text.to_owned();
    }
    text.chars().take(characters - 1).chain(['…']).collect()
}

/// Maps the values of one axis to pixels, measured from the top left of the plot.
pub(super) struct Ruler<'a> {
    axis: &'a Axis,
    span: (f64, f64),
    is_upward: bool,
    pub length: f64,
    pub ticks: Vec<Tick>,
}

impl Ruler<'_> {
    /// Infinite or NaN for a value that the axis cannot show.
    pub(super) fn pixel(&self, value: f64) -> f64 {
        self.pixel_of_position(self.axis.position(value))
    }

    pub(super) fn pixel_of_position(&self, position: f64) -> f64 {
        let fraction = (position - self.span.0) / (self.span.1 - self.span.0);
        // Viewers draw in single precision, and lose a path that strays too far.
        let fraction = if position.is_finite() { fraction.clamp(-1e3, 1e3) } else { fraction };
        self.length * if self.is_upward { 1.0 - fraction } else { fraction }
    }

    pub(super) fn shows(&self, pixel: f64) -> bool {
        (-0.5..=self.length + 0.5).contains(&pixel)
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = (f64, &str)> {
        let labelled = self.ticks.iter().filter_map(|tick| Some((tick, tick.label.as_deref()?)));
        labelled.map(|(tick, label)| (self.pixel_of_position(tick.position), label))
    }

    fn widest_label(&self) -> f64 {
        self.labels().map(|(_, label)| text_width(label)).fold(0.0, f64::max)
    }
}

pub(super) struct LegendEntry<'a> {
    pub series: &'a Series,
    pub label: String,
    pub x: f64,
    pub y: f64,
}

pub(super) struct Layout<'a> {
    pub left: f64,
    pub top: f64,
    pub height: f64,
    pub x: Ruler<'a>,
    pub y: Ruler<'a>,
    pub legend: Vec<LegendEntry<'a>>,
    pub categories: Vec<String>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(chart: &'a Chart) -> Self {
        let (x_data, y_data) = extents(chart);
        let categories: Vec<_> = chart.categories.iter().map(|name| shortened(name, 32)).collect();
        let has_bars = !categories.is_empty();

        let span = chart.y.span(y_data);
        let length = if has_bars { BAR_PITCH * categories.len() as f64 + 8.0 } else { PLOT_HEIGHT };
        let ticks = if has_bars { Vec::new() } else { chart.y.ticks(span, 9.0) };
        let y = Ruler { axis: &chart.y, span, is_upward: true, length, ticks };

        let widest =
            categories.iter().map(|name| text_width(name)).fold(y.widest_label(), f64::max);
        let left = MARGIN + widest + if chart.y.label.is_empty() { 10.0 } else { 32.0 };
        let length = WIDTH - left - if has_bars { 76.0 } else { 32.0 };
        let span = chart.x.span(x_data);
        let ticks = chart.x.ticks(span, 10.0);
        let mut x = Ruler { axis: &chart.x, span, is_upward: false, length, ticks };
        let room = length / (x.widest_label() + 24.0);
        if room < 10.0 {
            x.ticks = chart.x.ticks(span, room.max(2.5));
        }

        let heading = if chart.subtitle.is_empty() { 34.0 } else { 52.0 };
        let legend = legend(chart, heading + LEGEND_PITCH);
        let top = legend.last().map_or(heading, |entry| entry.y) + 14.0;
        let height = top + y.length + if chart.x.label.is_empty() { 34.0 } else { 56.0 };
        Self { left, top, height, x, y, legend, categories }
    }
}

fn extents(chart: &Chart) -> (Extent, Extent) {
    let (mut xs, mut ys) = (Extent::default(), Extent::default());
    let mut x = |value| xs.add(chart.x.position(value));
    let mut y = |value| ys.add(chart.y.position(value));
    let all_clipped = chart.series.iter().all(|series| series.is_clipped);
    for series in chart.series.iter().filter(|series| all_clipped || !series.is_clipped) {
        series.visit(&mut x, &mut y);
    }
    chart.verticals.iter().for_each(|line| x(line.0));
    chart.horizontals.iter().for_each(|line| y(line.0));
    for marker in &chart.markers {
        x(marker.0);
        y(marker.1);
    }
    // A marker is often at a minimum, and its label needs room under the curve.
    let room = ys.ends().map_or(0.0, |(low, high)| 0.05 * (high - low));
    chart.markers.iter().for_each(|marker| ys.add(chart.y.position(marker.1) - room));
    (xs, ys)
}

/// Entries flow in rows above the plot, where they hide no data.
fn legend<'a>(chart: &'a Chart, mut y: f64) -> Vec<LegendEntry<'a>> {
    let mut x = MARGIN;
    let labelled = chart.series.iter().filter(|series| !series.label.is_empty());
    let place = |series: &'a Series| {
        let label = shortened(&series.label, 70);
        let width = SWATCH + text_width(&label) + 20.0;
        if x + width > WIDTH {
            (x, y) = (MARGIN, y + LEGEND_PITCH);
        }
        x += width;
        LegendEntry { series, label, x: x - width, y }
    };
    labelled.take(MAX_LEGEND_ENTRIES).map(place).collect()
}

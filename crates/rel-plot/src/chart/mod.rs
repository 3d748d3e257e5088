//! A general chart, written straight to SVG.

mod axis;
mod layout;
mod lettering;
mod path;
mod placement;
mod series;
mod sketch;
mod svg;
mod ticks;

use std::fmt::{self, Display};

pub use axis::Axis;
use rel_stats::Estimate;
pub use series::{Colour, Series};

/// Series on two axes, with reference lines, markers and a legend. `Display` writes it as SVG.
///
/// Drawing never fails: a value that an axis cannot show is left out, and a long series is thinned
/// to what the picture can resolve. All text is escaped.
///
/// ```
/// use rel_plot::{Axis, Chart, Series};
///
/// let curve = (0..=100).map(f64::from).map(|t| (t, (-t / 40.0).exp()));
/// let chart = Chart::new("Reliability of the pump")
///     .with_x_axis(Axis::linear("Age (days)"))
///     .with_y_axis(Axis::linear("Reliability").with_percent().with_min(0.0).with_max(1.0))
///     .series(Series::line(curve).with_label("Exponential"))
///     .vertical(30.0, "Warranty");
/// assert!(chart.to_svg().starts_with("<svg"));
/// ```
#[derive(Debug, Clone)]
pub struct Chart {
    title: String,
    subtitle: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    /// The names of horizontal bars, from the top. They take the place of the y axis.
    categories: Vec<String>,
    verticals: Vec<(f64, String)>,
    horizontals: Vec<(f64, String)>,
    markers: Vec<(f64, f64, String)>,
    statistics: Vec<[String; 2]>,
    /// A drawing that takes the place of the axes and all that is on them.
    sketch: Option<sketch::Sketch>,
}

impl Chart {
    /// The most bars that are drawn.
    const MAX_BARS: usize = 60;

    /// An empty chart on linear axes.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            subtitle: String::new(),
            x: Axis::linear(""),
            y: Axis::linear(""),
            series: Vec::new(),
            categories: Vec::new(),
            verticals: Vec::new(),
            horizontals: Vec::new(),
            markers: Vec::new(),
            statistics: Vec::new(),
            sketch: None,
        }
    }

    /// Named horizontal bars, the first at the top, measured along the x axis. Past 60, the rest
    /// are left out and the subtitle says so.
    pub fn bars(
        title: impl Into<String>,
        bars: impl IntoIterator<Item = (impl Into<String>, f64)>,
    ) -> Self {
        Self::of_rows(title.into(), bars, Series::bars)
    }

    /// A Pareto chart: bars of each name's share of the total, the greatest first, with the line of
    /// their running sum. Past 20, the rest are one bar. A negative value counts as 0.
    pub fn pareto(
        title: impl Into<String>,
        bars: impl IntoIterator<Item = (impl Into<String>, f64)>,
    ) -> Self {
        let bars = bars.into_iter().map(|(name, value)| (name.into(), value.max(0.0)));
        Self::of_shares(title.into(), bars.collect())
    }

    fn of_shares(title: String, mut bars: Vec<(String, f64)>) -> Self {
        const MOST_SHARES: usize = 20;

        rel_num::sort::by(&mut bars, |a, b| b.1.total_cmp(&a.1));
        if bars.len() > MOST_SHARES {
            let rest = bars.split_off(MOST_SHARES - 1);
            bars.push((format!("{} others", rest.len()), rest.iter().map(|bar| bar.1).sum()));
        }

        let total: f64 = bars.iter().map(|bar| bar.1).sum();
        let mut sums = Vec::new();
        for (_, value) in &mut bars {
            // A thousandth is as fine as a bar can show.
            sums.push(sums.last().unwrap_or(&0.0) + *value / total);
            *value = (1000.0 * *value / total).round() / 1000.0;
        }
        Self::bars(title, bars)
            .series(Series::running(sums).with_label("Running total").with_colour(Colour::Orange))
            .with_x_axis(
                Axis::linear("Share of the total").with_percent().with_min(0.0).with_max(1.0),
            )
    }

    /// Named estimates with their bounds, in rows as [`bars`](Self::bars) are. A value of NaN
    /// leaves the bounds alone.
    pub fn intervals(
        title: impl Into<String>,
        rows: impl IntoIterator<Item = (impl Into<String>, Estimate)>,
    ) -> Self {
        let rows = rows.into_iter().map(|(name, it)| (name, [it.value, it.lower, it.upper]));
        Self::of_rows(title.into(), rows, Series::intervals)
    }

    fn of_rows<T>(
        title: String,
        rows: impl IntoIterator<Item = (impl Into<String>, T)>,
        series: fn(Vec<T>) -> Series,
    ) -> Self {
        let mut rows = rows.into_iter();
        let (categories, values) =
            rows.by_ref().take(Self::MAX_BARS).map(|(name, value)| (name.into(), value)).unzip();
        let chart = Self { categories, ..Self::new(title) }.series(series(values));

        match rows.next() {
            Some(_) => chart.with_subtitle(format!("The first {} only", Self::MAX_BARS)),
            None => chart,
        }
    }

    /// Gives it another title.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a named value to a box beside the plot.
    #[must_use]
    pub fn statistic(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.statistics.push([name.into(), value.into()]);
        self
    }

    /// A smaller line under the title.
    #[must_use]
    pub fn with_subtitle(self, subtitle: impl Into<String>) -> Self {
        Self { subtitle: subtitle.into(), ..self }
    }

    /// Sets the horizontal axis.
    #[must_use]
    pub fn with_x_axis(self, x: Axis) -> Self {
        Self { x, ..self }
    }

    /// Sets the vertical axis.
    #[must_use]
    pub fn with_y_axis(self, y: Axis) -> Self {
        Self { y, ..self }
    }

    /// Adds a series. Bands are drawn under lines, and lines under points.
    #[must_use]
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds a labelled vertical reference line.
    #[must_use]
    pub fn vertical(mut self, x: f64, label: impl Into<String>) -> Self {
        self.verticals.push((x, label.into()));
        self
    }

    /// Adds a labelled horizontal reference line.
    #[must_use]
    pub fn horizontal(mut self, y: f64, label: impl Into<String>) -> Self {
        self.horizontals.push((y, label.into()));
        self
    }

    /// Marks and labels one point, such as an optimum.
    #[must_use]
    pub fn marker(mut self, x: f64, y: f64, label: impl Into<String>) -> Self {
        self.markers.push((x, y, label.into()));
        self
    }

    /// The chart as an SVG document, which can also stand inside HTML.
    pub fn to_svg(&self) -> String {
        self.to_string()
    }
}

impl Display for Chart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sketch {
            Some(sketch) => sketch.write(f, &self.title),
            None => svg::write(f, self, &layout::Layout::of(self)),
        }
    }
}

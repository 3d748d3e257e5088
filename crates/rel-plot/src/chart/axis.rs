//! Axes: where a value falls, and what range is shown.

use std::fmt;
use std::sync::Arc;

use super::ticks::{self, Tick};

/// Linear axes stop here, so that the difference of their ends is finite.
const LARGEST: f64 = 1e307;

#[derive(Clone)]
enum Scale {
    Linear,
    Logarithmic,
    Probability(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
}

impl fmt::Debug for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Linear => "Linear",
            Self::Logarithmic => "Logarithmic",
            Self::Probability(_) => "Probability",
        })
    }
}

/// A linear, logarithmic or probability axis. It spans the data unless given its ends.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(super) label: String,
    scale: Scale,
    min: Option<f64>,
    max: Option<f64>,
    in_percent: bool,
}

impl Axis {
    fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, min: None, max: None, in_percent: false }
    }

    /// Equal steps for equal differences.
    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Linear)
    }

    /// Equal steps for equal ratios. Only positive values are shown.
    pub fn logarithmic(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Logarithmic)
    }

    /// Probability paper: the probability `p` is drawn at `transform(p)`, which must increase, and
    /// ticks are in percent. The transform is called only with `p` above 0 and below 1.
    ///
    /// ```
    /// let weibull_paper = rel_plot::Axis::probability("Failed", |p| (-(-p).ln_1p()).ln());
    /// ```
    pub fn probability(
        label: impl Into<String>,
        transform: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::new(label, Scale::Probability(Arc::new(transform))).with_percent()
    }

    /// Fixes the low end.
    #[must_use]
    pub fn with_min(self, min: f64) -> Self {
        Self { min: Some(min), ..self }
    }

    /// Fixes the high end.
    #[must_use]
    pub fn with_max(self, max: f64) -> Self {
        Self { max: Some(max), ..self }
    }

    /// Labels the fraction 0.25 as 25%.
    #[must_use]
    pub fn with_percent(self) -> Self {
        Self { in_percent: true, ..self }
    }

    /// Where a value falls on the scale: infinite if beyond either end of it, NaN for NaN.
    pub(super) fn position(&self, value: f64) -> f64 {
        match &self.scale {
            Scale::Linear if value.abs() > LARGEST => value * f64::INFINITY,
            Scale::Linear => value,
            _ if value <= 0.0 => f64::NEG_INFINITY,
            Scale::Logarithmic => value.log10(),
            Scale::Probability(_) if value >= 1.0 => f64::INFINITY,
            Scale::Probability(_) if value.is_nan() => value,
            Scale::Probability(transform) => transform(value).clamp(-LARGEST, LARGEST),
        }
    }

    /// A value as a tick or a bar shows it.
    pub(super) fn text(&self, value: f64, digits: usize) -> String {
        ticks::label(value, digits, self.in_percent)
    }

    /// The positions of the two ends, given those of the least and greatest data.
    pub(super) fn span(&self, data: Extent) -> (f64, f64) {
        let fixed = |end: Option<f64>| end.map(|end| self.position(end)).filter(|p| p.is_finite());
        let (min, max) = (fixed(self.min), fixed(self.max));
        let (low, high) = data.ends().unwrap_or_else(|| self.span_without_data());
        let (low, high) = match (min, max) {
            (Some(min), Some(max)) if min < max => (min, max),
            (Some(min), _) => (min, high.max(min)),
            (None, Some(max)) => (low.min(max), max),
            (None, None) => (low, high),
        };
        let is_linear = matches!(self.scale, Scale::Linear);
        let size = low.abs().max(high.abs());
        if high - low <= (size * 1e-13).max(1e-300) {
            let half = if is_linear && size > 1e-290 { 0.1 * size } else { 0.5 + 1e-9 * size };
            let starts_here = min.is_some() || (is_linear && low == 0.0);
            return if starts_here { (low, low + 2.0 * half) } else { (low - half, high + half) };
        }
        let margin = 0.04 * (high - low);
        // Data that come near zero start at it, and no margin reaches past it.
        let starts_at_zero = is_linear && low >= 0.0 && low <= 4.0 * margin;
        let low = min.unwrap_or(if starts_at_zero { 0.0 } else { low - margin });
        (low, max.filter(|&max| max > low).unwrap_or(high + margin))
    }

    fn span_without_data(&self) -> (f64, f64) {
        let mut extent = Extent::default();
        if matches!(self.scale, Scale::Probability(_)) {
            extent.add(self.position(0.01));
            extent.add(self.position(0.99));
        }
        extent.ends().unwrap_or((0.0, 1.0))
    }

    /// Ticks between two positions, with at most about `room` labels.
    pub(super) fn ticks(&self, span: (f64, f64), room: f64) -> Vec<Tick> {
        let values = match self.scale {
            Scale::Linear => ticks::linear(span, room),
            Scale::Logarithmic => ticks::logarithmic(span, room),
            Scale::Probability(_) => ticks::probability(span, room, |p| self.position(p)),
        };
        let slack = 1e-9 * (span.1 - span.0);
        let ticks = values.into_iter().map(|(value, digits)| Tick {
            position: self.position(value),
            label: digits.map(|digits| self.text(value, digits)),
        });
        ticks.filter(|tick| (span.0 - slack..=span.1 + slack).contains(&tick.position)).collect()
    }
}

/// The least and greatest of the finite numbers added.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Extent(Option<(f64, f64)>);

impl Extent {
    pub(super) fn add(&mut self, position: f64) {
        if position.is_finite() {
            let (low, high) = self.0.unwrap_or((position, position));
            self.0 = Some((low.min(position), high.max(position)));
        }
    }

    pub(super) fn ends(self) -> Option<(f64, f64)> {
        self.0
    }
}

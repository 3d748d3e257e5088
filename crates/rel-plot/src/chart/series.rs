//! The things that a chart draws.

/// A colour of the palette, which stays distinct under the common kinds of colour blindness.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Colour {
    /// The default.
    Blue,
    /// The second of the cycle.
    Orange,
    /// The third.
    Green,
    /// The fourth.
    Purple,
    /// The fifth.
    Gold,
    /// The sixth.
    Sky,
    /// For observed data beside a fitted curve.
    Ink,
    /// For what stays in the background.
    Grey,
}

impl Colour {
    /// The colour of the group with this index, counted from 0. The cycle has six.
    pub fn nth(index: usize) -> Self {
        [Self::Blue, Self::Orange, Self::Green, Self::Purple, Self::Gold, Self::Sky][index % 6]
    }

    pub(super) fn code(self) -> &'static str {
        match self {
            Self::Blue => "#1766ab",
            Self::Orange => "#d55e00",
            Self::Green => "#00916a",
            Self::Purple => "#a8539b",
            Self::Gold => "#c79400",
            Self::Sky => "#46a5dc",
            Self::Ink => "#1c2733",
            Self::Grey => "#8793a0",
        }
    }
}

#[derive(Debug, Clone)]
pub(super) enum Shape {
    Band(Vec<(f64, f64, f64)>),
    Bars(Vec<f64>),
    /// A value, a lower bound and an upper bound in each row.
    Intervals(Vec<[f64; 3]>),
    Line(Vec<(f64, f64)>),
    Points(Vec<(f64, f64)>),
    Rug(Vec<f64>),
    /// A line through one value in each row.
    Running(Vec<f64>),
}

/// A line, steps, points or a band. It is blue, and out of the legend, unless told otherwise.
#[derive(Debug, Clone)]
pub struct Series {
    pub(super) shape: Shape,
    pub(super) label: String,
    pub(super) colour: Colour,
    pub(super) is_dashed: bool,
    pub(super) is_clipped: bool,
    /// The group whose marker and dashes it has.
    pub(super) group: Option<usize>,
}

impl Series {
    fn new(shape: Shape) -> Self {
        let label = String::new();
        Self {
            shape,
            label,
            colour: Colour::Blue,
            is_dashed: false,
            is_clipped: false,
            group: None,
        }
    }

    /// A line through `(x, y)` in the order given. A point that cannot be shown leaves a gap.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::Line(points.into_iter().collect()))
    }

    /// A step function that holds each `y` from its `x` to the next.
    pub fn steps(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::Line(with_corners(points, |(_, y), (x, _)| (x, y))))
    }

    /// A dot at each `(x, y)`.
    pub fn points(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::Points(points.into_iter().collect()))
    }

    /// The area between bounds, from `(x, lower, upper)`. A bound beyond the axis, such as an
    /// infinite one, runs to the edge, and NaN leaves a gap.
    pub fn band(points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::new(Shape::Band(points.into_iter().collect()))
    }

    /// A band that holds each pair of bounds from its `x` to the next.
    pub fn step_band(points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::new(Shape::Band(with_corners(points, |(_, low, high), (x, ..)| (x, low, high))))
    }

    /// A short mark along the bottom of the plot at each `x`.
    pub fn rug(places: impl IntoIterator<Item = f64>) -> Self {
        Self::new(Shape::Rug(places.into_iter().collect()))
    }

    pub(super) fn intervals(rows: Vec<[f64; 3]>) -> Self {
        Self::new(Shape::Intervals(rows))
    }

    pub(super) fn running(values: Vec<f64>) -> Self {
        Self::new(Shape::Running(values))
    }

    pub(super) fn bars(values: Vec<f64>) -> Self {
        Self::new(Shape::Bars(values))
    }

    /// Names the series in the legend.
    #[must_use]
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Sets the colour.
    #[must_use]
    pub fn with_colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// Gives it the colour, the marker and the dashes of the group with this index, counted from 0,
    /// so that six groups stay distinct in print without colour.
    #[must_use]
    pub fn in_group(self, index: usize) -> Self {
        Self { colour: Colour::nth(index), group: Some(index), ..self }
    }

    /// Dashes a line, or makes points hollow.
    #[must_use]
    pub fn with_dashes(self) -> Self {
        Self { is_dashed: true, ..self }
    }

    /// Lets the other series decide the axes, and cuts this one off at their ends.
    #[must_use]
    pub fn with_clipping(self) -> Self {
        Self { is_clipped: true, ..self }
    }

    /// Calls `x` and `y` with every coordinate that the axes should make room for.
    pub(super) fn visit(&self, mut x: impl FnMut(f64), mut y: impl FnMut(f64)) {
        match &self.shape {
            Shape::Line(points) | Shape::Points(points) => {
                for point in points {
                    x(point.0);
                    y(point.1);
                }
            }
            Shape::Band(points) => {
                for point in points {
                    x(point.0);
                    y(point.1);
                    y(point.2);
                }
            }
            Shape::Intervals(rows) => rows.iter().flatten().copied().for_each(x),
            Shape::Rug(places) | Shape::Running(places) => places.iter().copied().for_each(x),
            Shape::Bars(values) => values.iter().copied().chain([0.0]).for_each(x),
        }
    }
}

fn with_corners<P: Copy>(points: impl IntoIterator<Item = P>, corner: fn(P, P) -> P) -> Vec<P> {
    let mut path: Vec<P> = Vec::new();
    for point in points {
        path.extend(path.last().map(|&last| corner(last, point)));
        path.push(point);
    }
    path
}

//! Writes a chart that has been laid out. It uses no ids or style sheets, so that many charts can
//! share a page.

use std::collections::BTreeSet;
use std::fmt::{Formatter, Result};

use super::layout::{
    AXIS_LABEL_SIZE, Category, LEADING, Layout, MARGIN, PADDING, SWATCH, TITLE_LEADING, TITLE_SIZE,
    WIDTH, box_height, lines,
};
use super::lettering::{widest, wrapped};
use super::placement::GAP;
use super::series::Shape;
use super::{Chart, Series, path, placement};
use crate::escape::Escaped;

pub(super) const FONT: &str = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
const MUTED: &str = r##"fill="#566370""##;
const MIDDLE: &str = r#"text-anchor="middle""#;
const END: &str = r#"text-anchor="end""#;
/// A white outline keeps a label legible over a curve.
const HALO: &str =
    r##"stroke="#fff" stroke-width="4" stroke-linejoin="round" paint-order="stroke""##;
/// The dashes of each group.
const DASHES: [&str; 6] = ["", "6 4", "2 3", "11 3 2 3", "14 4", "2 3 2 3 8 3"];
/// The markers of the groups after the first, which has a circle: paths from their centres.
const MARKERS: [&str; 5] = [
    "m-3,-3h6v6h-6Z",
    "m0,-4.4l4.1,7.2h-8.2Z",
    "m0,-4.4l4.4,4.4l-4.4,4.4l-4.4,-4.4Z",
    "m0,4.4l4.1,-7.2h-8.2Z",
    "m-1.3,-4.2h2.6v2.9h2.9v2.6h-2.9v2.9h-2.6v-2.9h-2.9v-2.6h2.9Z",
];

pub(super) fn write(f: &mut Formatter, chart: &Chart, layout: &Layout) -> Result {
    let Layout { left, top, height, .. } = layout;
    writeln!(
        f,
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img" font-family="{FONT}" font-size="12" fill="#1c2733">"##
    )?;
    writeln!(f, "<title>{}</title>", Escaped(&chart.title))?;
    writeln!(f, r##"<rect width="{WIDTH}" height="{height}" fill="#fff"/>"##)?;
    heading(f, layout)?;
    legend(f, layout)?;
    writeln!(f, r#"<g transform="translate({left:.0} {top:.0})">"#)?;
    grid(f, layout)?;
    axis_labels(f, layout)?;
    series(f, chart, layout)?;
    references(f, chart, layout)?;
    markers(f, chart, layout)?;
    statistics(f, layout)?;
    writeln!(f, "</g>\n</svg>")
}

fn text(f: &mut Formatter, (x, y): (f64, f64), attributes: &str, text: &str) -> Result {
    if text.is_empty() {
        return Ok(());
    }
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, Escaped(text))
}

/// Lines of text, the first on the baseline `y`.
fn paragraph(f: &mut Formatter, (x, y): (f64, f64), attributes: &str, lines: &[String]) -> Result {
    for (index, line) in lines.iter().enumerate() {
        text(f, (x, y + LEADING * index as f64), attributes, line)?;
    }
    Ok(())
}

fn heading(f: &mut Formatter, layout: &Layout) -> Result {
    let bold = format!(r#"font-size="{TITLE_SIZE}" font-weight="600""#);
    let mut y = 26.0;
    for line in &layout.title {
        text(f, (MARGIN, y), &bold, line)?;
        y += TITLE_LEADING;
    }
    paragraph(f, (MARGIN, y.max(46.0) - 1.0), MUTED, &layout.subtitle)
}

fn statistics(f: &mut Formatter, layout: &Layout) -> Result {
    if layout.statistics.is_empty() {
        return Ok(());
    }

    let width = layout.statistics_width;
    let height = box_height(&layout.statistics);
    let left = WIDTH - MARGIN - width - layout.left;
    writeln!(f, r##"<path d="M{left:.1},0h{width:.1}v{height:.1}H{left:.1}Z" fill="#f0f3f6"/>"##)?;

    let mut y = 2.0 * PADDING;
    for [name, value] in &layout.statistics {
        paragraph(f, (left + PADDING, y), MUTED, name)?;
        paragraph(f, (left + PADDING, y + lines(name)), "", value)?;
        y += lines(name) + lines(value) + 0.5 * PADDING;
    }
    Ok(())
}

fn paint(series: &Series) -> String {
    let colour = series.colour.code();
    match series.shape {
        Shape::Band(_) => format!(r#"fill="{colour}" fill-opacity="0.15""#),
        Shape::Points(_) if series.is_dashed => {
            format!(r##"fill="#fff" stroke="{colour}" stroke-width="1.3""##)
        }
        Shape::Bars(_) | Shape::Points(_) => format!(r#"fill="{colour}" fill-opacity="0.85""#),
        Shape::Rug(_) => format!(r#"fill="none" stroke="{colour}" stroke-width="1.3""#),
        Shape::Line(_) | Shape::Intervals(_) | Shape::Running(_) => {
            let pattern = DASHES[series.group.unwrap_or(series.is_dashed.into()) % DASHES.len()];
            let dashes = match pattern {
                "" => String::new(),
                _ => format!(r#" stroke-dasharray="{pattern}""#),
            };
            format!(
                r#"fill="none" stroke="{colour}" stroke-width="2" stroke-linejoin="round"{dashes}"#
            )
        }
    }
}

fn legend(f: &mut Formatter, layout: &Layout) -> Result {
    for entry in &layout.legend {
        let (x, y, paint) = (entry.x, entry.y - 4.0, paint(entry.series));
        match entry.series.shape {
            Shape::Line(_) | Shape::Running(_) => {
                writeln!(f, r#"<path d="M{x:.1},{y}h22" {paint}/>"#)
            }
            Shape::Points(_) => {
                writeln!(f, r#"<circle cx="{:.1}" cy="{y}" r="3.2" {paint}/>"#, x + 15.0)
            }
            Shape::Rug(_) => writeln!(f, r#"<path d="M{:.1},{}v10" {paint}/>"#, x + 15.0, y - 5.0),
            _ => writeln!(f, r#"<path d="M{x:.1},{}h22v12h-22Z" {paint}/>"#, y - 6.0),
        }?;
        if entry.series.group.is_some() {
            let fill = format!(r#"fill="{}""#, entry.series.colour.code());
            marks(f, &[(x + 11.0, y)], entry.series, &fill)?;
        }
        paragraph(f, (x + SWATCH, entry.y), "", &entry.label)?;
    }
    Ok(())
}

fn grid(f: &mut Formatter, Layout { x, y, .. }: &Layout) -> Result {
    let (width, height) = (x.length, y.length);
    for (is_labelled, colour) in [(false, "#f0f3f6"), (true, "#dde3e9")] {
        write!(f, r#"<path fill="none" stroke="{colour}" d=""#)?;
        for tick in x.ticks.iter().filter(|tick| tick.label.is_some() == is_labelled) {
            write!(f, "M{:.1},0v{height:.1}", x.pixel_of_position(tick.position))?;
        }
        for tick in y.ticks.iter().filter(|tick| tick.label.is_some() == is_labelled) {
            write!(f, "M0,{:.1}h{width:.1}", y.pixel_of_position(tick.position))?;
        }
        writeln!(f, r#""/>"#)?;
    }
    writeln!(f, r##"<path fill="none" stroke="#8793a0" d="M0,0v{height:.1}h{width:.1}"/>"##)
}

fn axis_labels(f: &mut Formatter, layout: &Layout) -> Result {
    let Layout { x, y, .. } = layout;
    writeln!(f, "<g {MUTED}>")?;
    x.labels().try_for_each(|(at, label)| text(f, (at, y.length + 18.0), MIDDLE, label))?;
    y.labels().try_for_each(|(at, label)| text(f, (-8.0, at + 4.0), END, label))?;
    writeln!(f, r#"</g><g font-size="{AXIS_LABEL_SIZE}">"#)?;
    paragraph(f, (x.length / 2.0, y.length + 42.0), MIDDLE, &layout.x_label)?;
    let upright = format!(r#"transform="rotate(-90)" {MIDDLE}"#);
    let centre = (-y.length / 2.0, MARGIN + 10.0 - layout.left);
    paragraph(f, centre, &upright, &layout.y_label)?;
    writeln!(f, "</g>")
}

fn series(f: &mut Formatter, chart: &Chart, layout: &Layout) -> Result {
    // A nested viewport clips. It is a little larger than the plot, for lines along an edge.
    let (width, height) = (layout.x.length + 2.0, layout.y.length + 2.0);
    writeln!(
        f,
        r#"<svg x="-1" y="-1" width="{width:.1}" height="{height:.1}" viewBox="-1 -1 {width:.1} {height:.1}">"#
    )?;
    for series in &chart.series {
        if let Shape::Band(points) = &series.shape {
            writeln!(f, r#"<path {} d="{}"/>"#, paint(series), path::band(points, layout))?;
        }
    }
    for series in &chart.series {
        if let Shape::Line(points) = &series.shape {
            writeln!(f, r#"<path {} d="{}"/>"#, paint(series), path::line(points, layout))?;
        }
    }
    for series in &chart.series {
        if let Shape::Running(values) = &series.shape {
            running(f, values, series, layout)?;
        }
    }
    writeln!(f, "</svg>")?;
    chart.series.iter().try_for_each(|series| match &series.shape {
        Shape::Points(points) => marks(f, &path::dots(points, layout), series, &paint(series)),
        Shape::Bars(values) => bars(f, values, &paint(series), chart, layout),
        Shape::Intervals(rows) => intervals(f, rows, series, chart, layout),
        Shape::Rug(places) => rug(f, places, &paint(series), layout),
        _ => Ok(()),
    })
}

/// Dots, or the marker of the series' group.
fn marks(f: &mut Formatter, centres: &[(f64, f64)], series: &Series, paint: &str) -> Result {
    let Some(marker) = (series.group.unwrap_or(0) % DASHES.len()).checked_sub(1) else {
        return dots(f, centres, paint);
    };
    write!(f, r#"<path {paint} d=""#)?;
    for (x, y) in centres {
        write!(f, "M{x:.1},{y:.1}{}", MARKERS[marker])?;
    }
    writeln!(f, r#""/>"#)
}

fn dots(f: &mut Formatter, centres: &[(f64, f64)], paint: &str) -> Result {
    let radius = if centres.len() > 200 { 2.0 } else { 3.2 };
    write!(f, "<g {paint}>")?;
    for (x, y) in centres {
        write!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#)?;
    }
    writeln!(f, "</g>")
}

fn bars(f: &mut Formatter, values: &[f64], paint: &str, chart: &Chart, layout: &Layout) -> Result {
    let within = |value| layout.x.pixel(value).max(0.0).min(layout.x.length);
    let base = within(0.0);
    for (row, &value) in layout.categories.iter().zip(values) {
        let end = if value.is_nan() { base } else { within(value) };
        let top = row.middle - 8.0;
        writeln!(f, r#"<path d="M{base:.1},{top}H{end:.1}v16H{base:.1}Z" {paint}/>"#)?;
        category(f, row)?;
        // The label may lie over the line of a running total.
        let attributes = format!("{MUTED} {HALO}");
        text(f, (end.max(base) + 6.0, row.middle + 4.0), &attributes, &chart.x.text(value, 4))?;
    }
    Ok(())
}

fn running(f: &mut Formatter, values: &[f64], series: &Series, layout: &Layout) -> Result {
    let points = layout.categories.iter().zip(values).filter(|point| point.1.is_finite());
    write!(f, r#"<path {} d=""#, paint(series))?;
    for (index, (row, &value)) in points.enumerate() {
        let command = if index == 0 { 'M' } else { 'L' };
        write!(f, "{command}{:.1},{:.1}", layout.x.pixel(value), row.middle)?;
    }
    writeln!(f, r#""/>"#)
}

fn category(f: &mut Formatter, row: &Category) -> Result {
    let first_line = row.middle + 4.0 - 0.5 * (lines(&row.name) - LEADING);
    paragraph(f, (-8.0, first_line), END, &row.name)
}

fn intervals(
    f: &mut Formatter,
    rows: &[[f64; 3]],
    series: &Series,
    chart: &Chart,
    layout: &Layout,
) -> Result {
    let paint = paint(series);
    let fill = format!(r#"fill="{}""#, series.colour.code());
    let within = |value| layout.x.pixel(value).max(0.0).min(layout.x.length);

    for (row, &[value, lower, upper]) in layout.categories.iter().zip(rows) {
        let [from, to] = [lower, upper].map(within);
        let y = row.middle;
        let end = if upper == f64::INFINITY { "m-6,-5l6,5l-6,5" } else { "m0,-5v10" };
        if !(lower.is_nan() || upper.is_nan()) {
            writeln!(f, r#"<path d="M{from:.1},{}v10m0,-5H{to:.1}{end}" {paint}/>"#, y - 5.0)?;
        }
        category(f, row)?;
        if value.is_finite() {
            dots(f, &[(within(value), y)], &fill)?;
            text(f, (to.max(within(value)) + 6.0, y + 4.0), MUTED, &chart.x.text(value, 4))?;
        }
    }
    Ok(())
}

/// One mark for each pixel that has any.
fn rug(f: &mut Formatter, places: &[f64], paint: &str, layout: &Layout) -> Result {
    let pixels = places.iter().map(|&place| layout.x.pixel(place));
    let columns: BTreeSet<i32> =
        pixels.filter(|&x| layout.x.shows(x)).map(|x| x.round() as i32).collect();

    write!(f, r#"<path {paint} d=""#)?;
    for x in columns {
        write!(f, "M{x},{:.1}v-10", layout.y.length)?;
    }
    writeln!(f, r#""/>"#)
}

/// A label to the right of `x`, or to its left where there is more room. It stays within the plot.
fn note(f: &mut Formatter, (x, y): (f64, f64), label: &str, layout: &Layout) -> Result {
    let room_to_the_right = layout.x.length - x - GAP;
    let label = wrapped(label, room_to_the_right.max(x - GAP));
    let y = y.min(layout.y.length + LEADING - 4.0 - lines(&label));
    if widest(&label) <= room_to_the_right {
        paragraph(f, (x + GAP, y), HALO, &label)
    } else {
        paragraph(f, (x - GAP, y), &format!("{END} {HALO}"), &label)
    }
}

fn references(f: &mut Formatter, chart: &Chart, layout: &Layout) -> Result {
    const STROKE: &str = r##"fill="none" stroke="#566370" stroke-dasharray="3 3""##;
    let Layout { x, y, .. } = layout;
    let verticals = chart.verticals.iter().map(|(value, label)| (x.pixel(*value), label));
    for (row, (at, label)) in verticals.filter(|line| x.shows(line.0)).enumerate() {
        writeln!(f, r#"<path d="M{at:.1},0v{:.1}" {STROKE}/>"#, y.length)?;
        note(f, (at, 14.0 + 16.0 * (row % 4) as f64), label, layout)?;
    }
    let horizontals = chart.horizontals.iter().map(|(value, label)| (y.pixel(*value), label));
    for (at, label) in horizontals.filter(|line| y.shows(line.0)) {
        writeln!(f, r#"<path d="M0,{at:.1}h{:.1}" {STROKE}/>"#, x.length)?;
        note(f, (x.length, if at < 18.0 { at + 15.0 } else { at - 6.0 }), label, layout)?;
    }
    Ok(())
}

fn markers(f: &mut Formatter, chart: &Chart, layout: &Layout) -> Result {
    for (x, y, label) in &chart.markers {
        let (x, y) = (layout.x.pixel(*x), layout.y.pixel(*y));
        if layout.x.shows(x) && layout.y.shows(y) {
            writeln!(
                f,
                r##"<circle cx="{x:.1}" cy="{y:.1}" r="5.5" fill="#d55e00" stroke="#fff" stroke-width="1.5"/>"##
            )?;
            let place = placement::beside((x, y), label, chart, layout);
            note(f, place, label, layout)?;
        }
    }
    Ok(())
}

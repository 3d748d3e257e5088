//! Series as SVG paths, thinned to what the picture can resolve.

use std::collections::HashSet;

use super::layout::Layout;

type Pixel = (f64, f64);

/// Bounds the size of a line that doubles back on itself, which columns cannot thin.
const MAX_VERTICES: usize = 8000;

pub(super) fn line(points: &[(f64, f64)], layout: &Layout) -> String {
    let pixels: Vec<_> =
        points.iter().map(|&(x, y)| (layout.x.pixel(x), layout.y.pixel(y))).collect();
    let pieces = pixels.split(|pixel| !(pixel.0.is_finite() && pixel.1.is_finite()));
    join(pieces.map(thinned).collect(), "")
}

pub(super) fn band(points: &[(f64, f64, f64)], layout: &Layout) -> String {
    let to_edge = |y| {
        let pixel = layout.y.pixel(y);
        if pixel.is_infinite() { pixel.clamp(-1.0, layout.y.length + 1.0) } else { pixel }
    };
    let pixels: Vec<_> = points
        .iter()
        .map(|&(x, low, high)| (layout.x.pixel(x), to_edge(low), to_edge(high)))
        .collect();
    let outline = |piece: &[(f64, f64, f64)]| {
        let lower = piece.iter().map(|&(x, low, _)| (x, low));
        let upper = piece.iter().rev().map(|&(x, _, high)| (x, high));
        thinned(&lower.chain(upper).collect::<Vec<_>>())
    };
    let pieces = pixels.split(|pixel| !(pixel.0 + pixel.1 + pixel.2).is_finite());
    join(pieces.map(outline).collect(), "Z")
}

/// The centres of the dots, of which only one is kept in each small square.
pub(super) fn dots(points: &[(f64, f64)], layout: &Layout) -> Vec<Pixel> {
    let side = if points.len() > MAX_VERTICES { 3.0 } else { 1.0 };
    let mut taken = HashSet::new();
    let pixels = points.iter().map(|&(x, y)| (layout.x.pixel(x), layout.y.pixel(y)));
    pixels
        .filter(|&(x, y)| layout.x.shows(x) && layout.y.shows(y))
        .filter(|&(x, y)| taken.insert(((x / side) as i32, (y / side) as i32)))
        .collect()
}

/// Of each run in one column of pixels, keeps the ends and the extremes, so no spike is lost.
fn thinned(pixels: &[Pixel]) -> Vec<Pixel> {
    let mut kept = Vec::new();
    for run in pixels.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let by_height = |&a: &usize, &b: &usize| run[a].1.total_cmp(&run[b].1);
        let lowest = (0..run.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..run.len()).max_by(by_height).unwrap_or(0);
        kept.extend([0, lowest.min(highest), lowest.max(highest), run.len() - 1].map(|i| run[i]));
    }
    kept.dedup();
    kept
}

fn join(pieces: Vec<Vec<Pixel>>, ending: &str) -> String {
    let stride = pieces.iter().map(Vec::len).sum::<usize>().div_ceil(MAX_VERTICES);
    let mut vertices = 0..;
    let mut path = String::new();
    for piece in pieces {
        let kept = piece.iter().zip(vertices.by_ref()).filter(|(_, index)| index % stride == 0);
        let text: Vec<_> = kept.map(|((x, y), _)| format!("{x:.1},{y:.1}")).collect();
        if !text.is_empty() {
            path += &format!("M{}{ending}", text.join(" "));
        }
    }
    path
}

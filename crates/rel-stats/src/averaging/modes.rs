//! Data whose failures are labelled with their modes.
//!
//! The likelihood is a product over the modes, in each of which the other failures are suspensions.
//! So each mode has a posterior of its own, and a unit's hazard is the sum of theirs.

use rel_num::{Random, sort};

use super::draw::PosteriorDraw;
use super::sampler::systematic;
use crate::{LifeData, Observation};

/// A mode with fewer failures would be mostly prior, and is pooled with the others of its like.
const LEAST_FAILURES: u64 = 3;
/// Only so many of the commonest modes stand alone, which bounds the work.
const MAX_MODES: usize = 5;

/// The name and the data of each mode; nothing unless the labels tell at least two apart.
pub(super) fn split(data: &LifeData) -> Option<Vec<(String, LifeData)>> {
    // The chance of being listed at all depends on every mode, so the likelihood is no product.
    if data.is_right_truncated() {
        return None;
    }
    data.modes().ok()?;
    let column = data.label_index("mode").ok()?;
    let names = data.levels("mode").ok()?;

    let mut failures = vec![0; names.len()];
    for row in data.each_row().filter(|row| row.observation.failed()) {
        failures[row.level(column)] += row.observation.count();
    }
    let mut levels: Vec<usize> = (0..names.len()).filter(|&level| failures[level] > 0).collect();
    sort::by_key(&mut levels, |&level| (std::cmp::Reverse(failures[level]), &names[level]));

    let common = levels.partition_point(|&level| failures[level] >= LEAST_FAILURES).min(MAX_MODES);
    let (alone, pooled) = levels.split_at(common);
    let groups: Vec<&[usize]> = alone.chunks(1).chain([pooled]).filter(|g| !g.is_empty()).collect();
    if groups.len() < 2 {
        return None;
    }

    let of_group = |group: &[usize]| {
        let rows = data.each_row().map(|row| {
            if group.contains(&row.level(column)) {
                row.observation
            } else {
                outlived(row.observation)
            }
        });
        let name = if let [level] = group { &names[*level] } else { "all others" };
        Some((name.to_owned(), LifeData::new(rows).ok()?))
    };
    groups.into_iter().map(of_group).collect()
}

/// A row as another mode sees it. A failure between inspections ends the watch half way.
fn outlived(row: Observation) -> Observation {
    let gap = if row.failed() { row.upper() - row.lower() } else { 0.0 };
    Observation::suspension(row.lower() + 0.5 * gap).with_entry(row.entry()).with_count(row.count())
}

/// `count` lives, each with a curve drawn independently from every mode.
pub(super) fn combine(modes: &[Vec<PosteriorDraw>], count: usize) -> Vec<PosteriorDraw> {
    let reference = modes[0][0].reference;
    let empty = PosteriorDraw { weight: 1.0 / count as f64, reference, curves: Vec::new() };
    let mut combined = vec![empty; count];
    let mut random = Random::new(0);

    for draws in modes {
        let weights: Vec<f64> = draws.iter().map(PosteriorDraw::weight).collect();
        let mut chosen = systematic(&weights, count, 0.5);
        for i in (1..count).rev() {
            chosen.swap(i, random.below(i + 1));
        }

        for (life, index) in combined.iter_mut().zip(chosen) {
            let draw = &draws[index];
            life.curves.extend(
                draw.curves.iter().map(|curve| curve.measured_from(draw.reference, reference)),
            );
        }
    }
    combined
}

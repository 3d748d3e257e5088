//! Follows the profile likelihood of a quantity out to where it has fallen by a given amount.

use std::cell::Cell;

use super::constrained::{Constrained, Score};
use super::{Likelihood, Verdict, maximize};

/// Of the root of twice the fall, which is in units of a standard error.
const TOLERANCE: f64 = 1e-6;
const MAX_STEPS: usize = 120;

pub(super) struct Profile<'a> {
    pub model: &'a dyn Likelihood,
    pub score: Score<'a>,
    pub pivot: usize,
    pub varied: &'a [usize],
    /// The highest point, and the log-likelihood there.
    pub peak: (&'a [f64], f64),
    /// The change of each coordinate for a unit of score, near the peak.
    pub tangent: Vec<f64>,
    /// A first guess at the score's standard error.
    pub se: f64,
    /// The scores that can be reached.
    pub range: (f64, f64),
}

pub(super) enum End {
    /// The profile crosses the level here, or its range ends.
    At(f64),
    /// It never falls that far; this is the last score tried.
    Never(f64),
    /// It could not be followed beyond this score.
    Lost(f64),
}

/// A point of the profile.
#[derive(Clone)]
struct Station {
    /// From the peak's score, in the direction of travel.
    distance: f64,
    at: Vec<f64>,
    /// The root of twice the fall, and its slope in the distance.
    root: f64,
    slope: f64,
}

impl Profile<'_> {
    /// Where the root of twice the fall reaches `z`, on the side that `sign` gives.
    pub(super) fn end(&self, z: f64, sign: f64) -> End {
        let centre = (self.score)(self.peak.0);
        let edge = if sign > 0.0 { self.range.1 } else { self.range.0 };
        let (room, score_at) = (sign * (edge - centre), |distance: f64| centre + sign * distance);
        if z <= 0.0 || room <= 0.0 {
            return End::At(centre);
        }
        let mut inside = Station { distance: 0.0, at: self.peak.0.to_vec(), root: 0.0, slope: 0.0 };
        let (mut last, mut outside) = (inside.clone(), f64::INFINITY);
        let mut tangent: Vec<f64> = self.tangent.iter().map(|t| sign * t).collect();
        let (mut distance, mut failures) = ((z * self.se).min(room), 0);
        for _ in 0..MAX_STEPS {
            let target = if distance == room { edge } else { score_at(distance) };
            let Some(station) =
                self.station(target, distance, sign * z, [&last, &inside], &tangent)
            else {
                failures += 1;
                if failures == 30 {
                    break;
                }
                distance = 0.5 * (inside.distance + distance);
                continue;
            };
            let newton = distance + (z - station.root) / station.slope;
            if (station.root - z).abs() <= TOLERANCE * z.min(1.0) {
                let is_small = (newton - distance).abs() < 1e-3 * distance;
                return End::At(score_at(if is_small { newton } else { distance }));
            }
            let span = distance - last.distance;
            if span.abs() > 1e-6 * distance {
                tangent = station.at.iter().zip(&last.at).map(|(a, b)| (a - b) / span).collect();
            }
            if station.root > z {
                outside = distance;
            } else if distance == room {
                return End::At(edge);
            } else {
                let has_levelled = distance > 2.0 * inside.distance
                    && inside.distance > 10.0 * self.se
                    && station.root - inside.root < 1e-3 * (z - station.root);
                if outside == f64::INFINITY && has_levelled && room == f64::INFINITY {
                    return End::Never(target);
                }
                inside = station.clone();
            }
            if outside - inside.distance <= 1e-11 * inside.distance {
                // A profile that jumps has changed its branch, or run out of numbers.
                break;
            }
            let furthest = outside.min(3.0 * inside.distance.max(distance)).min(room);
            distance = match newton > inside.distance && newton < furthest {
                true => newton,
                false if outside.is_finite() => 0.5 * (inside.distance + outside),
                false => furthest,
            };
            last = station;
        }
        End::Lost(score_at(inside.distance))
    }

    /// The highest point with the score `target`, climbed from the best of a few predictions.
    fn station(
        &self,
        target: f64,
        distance: f64,
        signed_z: f64,
        known: [&Station; 2],
        tangent: &[f64],
    ) -> Option<Station> {
        let ([last, inside], sign, z) = (known, signed_z.signum(), signed_z.abs());
        let surface = Constrained {
            model: self.model,
            score: self.score,
            target,
            pivot: self.pivot,
            varied: self.varied,
            guess: Cell::new(0.0),
            multiplier: Cell::new(f64::NAN),
        };
        let span = distance - last.distance;
        let predicted = (0..last.at.len()).map(|i| {
            let (least, greatest) = self.model.limits(i);
            (last.at[i] + span * tangent[i]).max(least).min(greatest)
        });
        let predicted: Vec<f64> = predicted.collect();
        let starts = [&predicted, &inside.at].into_iter().filter_map(|start| {
            surface.guess.set(start[self.pivot]);
            let point = surface.complete(start)?;
            Some((self.model.value(&point), point)).filter(|(value, _)| value.is_finite())
        });
        let (_, start) = starts.max_by(|a, b| a.0.total_cmp(&b.0))?;
        surface.guess.set(start[self.pivot]);
        let is_held = |i: &usize| *i == self.pivot || !self.varied.contains(i);
        let held: Vec<usize> = (0..start.len()).filter(is_held).collect();
        let (at, value) = match maximize(&surface, &start, &held) {
            Ok(maximum) => (maximum.at, maximum.value),
            Err(stop) if stop.verdict == Verdict::BadStart => return None,
            // A climb that ended on a slope proves only that the profile is at least this high.
            Err(stop)
                if self.peak.1 - stop.value > 0.5 * z * z
                    && is_sloping(&surface, &stop.at, &held) =>
            {
                return None;
            }
            Err(stop) => (stop.at, stop.value),
        };
        let root = (2.0 * (self.peak.1 - value)).max(0.0).sqrt();
        let slope = -sign * surface.multiplier.get() / root;
        Some(Station { distance, at: surface.complete(&at)?, root, slope })
    }
}

fn is_sloping(surface: &dyn Likelihood, at: &[f64], held: &[usize]) -> bool {
    let is_open = |i: usize, slope: f64| {
        let (least, greatest) = surface.limits(i);
        !held.contains(&i) && if slope > 0.0 { at[i] < greatest } else { at[i] > least }
    };
    surface
        .derivatives(at)
        .gradient
        .iter()
        .enumerate()
        .any(|(i, &slope)| is_open(i, slope) && !(slope.abs() < 1e-2))
}

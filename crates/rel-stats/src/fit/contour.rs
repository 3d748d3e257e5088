//! The edge of the joint confidence region of two parameters.

use std::f64::consts::TAU;

use rel_num::{Error, Result, root, work};

use super::Fit;

/// The rays from the estimate along which the edge is found.
const RAYS: u32 = 96;
/// In standard errors. A region that reaches so far is taken to be open.
const FARTHEST: f64 = 200.0;
/// In standard errors: finer than a chart can show, and than the likelihood's level needs.
const TOLERANCE: f64 = 1e-6;

impl<L> Fit<L> {
    /// The closed curve round the pairs of parameters that a likelihood-ratio test allows at the
    /// fit's level of confidence, on two degrees of freedom. Each point is in the order of
    /// [`parameter_names`](Self::parameter_names), and is NaN where the region is open.
    ///
    /// # Errors
    ///
    /// If the family has other than two parameters, or one is held or at its limit.
    pub fn contour(&self) -> Result<Vec<[f64; 2]>> {
        let centre = self.maximum.at();
        let covariance = self.maximum.covariance();
        let is_free = |i: usize| covariance.get(i, i) > 0.0;
        if self.form.parameters.len() != 2 || centre.len() != 2 || !(is_free(0) && is_free(1)) {
            return Err(Error::no_answer("a contour needs a family with two free parameters"));
        }

        // The rays are spread evenly round the ellipse of the covariance, by its Cholesky factor.
        let first = covariance.get(0, 0).sqrt();
        let shared = covariance.get(0, 1) / first;
        let second = (covariance.get(1, 1) - shared * shared).max(0.0).sqrt();
        let radius = (-2.0 * (-self.confidence.level()).ln_1p()).sqrt();

        let mut points = Vec::new();
        for ray in 0..=RAYS {
            work::checkpoint()?;
            let (sine, cosine) = (TAU * f64::from(ray % RAYS) / f64::from(RAYS)).sin_cos();
            let direction = [first * cosine, shared * cosine + second * sine];
            let along = |distance: f64| [0, 1].map(|i| centre[i] + distance * direction[i]);

            let excess = |distance: f64| {
                let value = self.model.value(&along(distance.clamp(0.0, FARTHEST)));
                let deficit = if value.is_nan() { f64::MAX } else { self.maximum.value() - value };
                (2.0 * deficit.clamp(0.0, FARTHEST)).sqrt() - radius
            };
            let edge = along(root::increasing(excess, radius, 0.5, TOLERANCE).unwrap_or(f64::NAN));
            points.push([0, 1].map(|i| {
                let parameter = &self.form.parameters[i];
                parameter.value(edge[parameter.coordinate])
            }));
        }
        Ok(points)
    }
}

//! The uncertainty of the top event's probability.

use std::sync::Arc;

use rel_plot::{Axis, Chart, uncertainty_chart};
use rel_stats::Confidence;
use rel_structure::{Driver, Uncertainty};
use rel_study_derive::answer;

use super::Subject;
use crate::document::row;
use crate::session::Session;
use crate::{Document, Drawing, Grid, Result};

/// The drivers that a reader is shown.
const SHOWN: usize = 10;

/// The distribution of a system's unreliability, over the doubt in its parameters.
#[answer]
pub struct SystemUncertainty {
    /// The number of draws.
    pub draws: usize,
    /// Their seed.
    pub seed: u64,
    /// The share of them between the bounds.
    pub confidence: Confidence,
    /// Their mean.
    pub mean: f64,
    /// Its standard error, which more draws would lessen.
    pub se: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// Their median.
    pub median: f64,
    /// The lower of the equal-tailed bounds.
    pub lower: f64,
    /// The upper.
    pub upper: f64,
    /// What is uncertain, from the strongest hold on the result to the weakest.
    pub drivers: Vec<Driver>,
    doubt: Arc<Uncertainty>,
}

impl SystemUncertainty {
    pub(super) fn of(
        subject: &Subject,
        draws: usize,
        seed: u64,
        confidence: Confidence,
        session: &mut Session,
    ) -> Result<Self> {
        let doubt = subject.top.uncertainty(&subject.system, subject.time, draws, seed)?;
        session.warn(doubt.coded_warnings());

        let tail = confidence.tail();
        Ok(Self {
            draws,
            seed,
            confidence,
            mean: doubt.mean(),
            se: doubt.se(),
            sd: doubt.sd(),
            median: doubt.quantile(0.5),
            lower: doubt.quantile(tail),
            upper: doubt.quantile(1.0 - tail),
            drivers: doubt.drivers().to_vec(),
            doubt: Arc::new(doubt),
        })
    }

    pub(super) fn present(&self, subject: &Subject, document: &mut Document) {
        let mut grid = Grid::values(
            "uncertainty",
            &format!("unreliability{}, in {} draws", subject.when(), self.draws),
        );
        grid.probability("mean", self.mean);
        grid.value("std. error of the mean", self.se);
        grid.value("standard deviation", self.sd);
        grid.probability("median", self.median);
        grid.probability(format!("lower {} bound", self.confidence), self.lower);
        grid.probability(format!("upper {} bound", self.confidence), self.upper);
        document.table(grid);
        if self.drivers.is_empty() {
            return;
        }

        let (doubt, bounds) = (self.doubt.clone(), [self.lower, self.upper]);
        document.draw_main(&Drawing::new(move || Ok(uncertainty_chart(&doubt, bounds))));

        let mut drivers =
            Grid::new("drivers", &["what drives it", "rank correlation"]).first(SHOWN);
        for driver in &self.drivers {
            drivers.push(row![subject.labelled(&driver.name), driver.rank_correlation]);
        }
        document.table(drivers);

        let bars = self
            .drivers
            .iter()
            .take(SHOWN)
            .map(|driver| (subject.labelled(&driver.name), driver.rank_correlation.abs()));
        let chart = Chart::bars("What drives the uncertainty", bars)
            .with_x_axis(Axis::linear("Size of the rank correlation"));
        document.draw(&Drawing::ready(chart));
    }
}

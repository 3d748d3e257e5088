//! Safety functions.

use std::sync::Arc;

use rel_plot::unavailability_chart;
use rel_structure::Average;
use rel_study_derive::answer;

use super::Subject;
use crate::session::Session;
use crate::words::number;
use crate::{Document, Drawing, Grid, Result};

/// The points of the chart, besides those at the tests.
const POINTS: usize = 400;

/// A system's means from time 0 to a horizon.
#[answer]
pub struct SafetyFunction {
    /// PFDavg, PFH and their bands.
    #[serde(flatten)]
    pub means: Average,
    /// The shortest of the intervals at which its parts are tested.
    pub test_interval: Option<f64>,
    /// The most that this could be for the target, with the other intervals in proportion. It is
    /// infinite if no test is needed, and `Some(None)` if none is short enough.
    #[optional]
    pub longest_test_interval: Option<Option<f64>>,
    /// Whether the target is met with no tests at all.
    #[optional]
    pub needs_no_test: Option<bool>,
    target: Option<f64>,
}

impl SafetyFunction {
    pub(super) fn of(
        subject: &Subject,
        horizon: f64,
        target: Option<f64>,
        session: &mut Session,
    ) -> Result<Self> {
        let Subject { top, system, .. } = subject;
        let means = top.average(system, horizon)?;
        let longest = target
            .map(|target| session.or_warn(top.longest_interval(system, horizon, target)))
            .transpose()?;

        Ok(Self {
            means,
            test_interval: top.test_interval(),
            longest_test_interval: longest,
            needs_no_test: longest.map(|interval| interval == Some(f64::INFINITY)),
            target,
        })
    }

    pub(super) fn present(&self, subject: &Arc<Subject>, document: &mut Document) {
        let Average { time, unavailability, failure_frequency, sil, .. } = self.means;
        let band =
            |level: u8| if level == 0 { "below SIL 1".to_owned() } else { format!("SIL {level}") };

        let mut grid =
            Grid::new("average", &[&format!("from time 0 to {}", number(time)), "value", "band"]);
        grid.push(crate::document::row![
            "mean unavailability (PFDavg)",
            unavailability,
            band(sil.unavailability)
        ]);
        if let Some((frequency, level)) = failure_frequency.zip(sil.failure_frequency) {
            grid.push(crate::document::row![
                "failure frequency (PFH, if time is in hours)",
                frequency,
                band(level)
            ]);
        }
        document.table(grid);
        document.explain(
            "The bands are those of IEC 61508, for low and for high demand. A level also asks \
             things of the architecture and the process, which no probability shows.",
        );

        if let (Some(target), Some(Some(longest)), Some(now)) =
            (self.target, self.longest_test_interval, self.test_interval)
        {
            let [target, longest_text, now] = [target, longest, now].map(number);
            document.say(match longest {
                f64::INFINITY => {
                    format!("The mean unavailability stays within {target} with no tests at all.")
                }
                _ => format!(
                    "For a mean unavailability of {target}, the test interval of {now} could be \
                     at most {longest_text}, with any other intervals in proportion."
                ),
            });
        }

        let subject = subject.clone();
        document.draw_main(&Drawing::new(move || {
            Ok(unavailability_chart(
                subject.top.unavailability_curve(&subject.system, time, POINTS)?,
                unavailability,
            ))
        }));
    }
}

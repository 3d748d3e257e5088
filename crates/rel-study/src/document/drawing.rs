//! A chart that is not drawn until it is wanted.

use std::fmt;
use std::sync::Arc;

use rel_plot::Chart;

use crate::Result;

/// A chart of an answer. It holds the fit or the model behind that answer, and computes its curves
/// only when it is drawn, so that it never delays or spoils the numbers.
#[derive(Clone)]
pub struct Drawing(Arc<dyn Fn() -> Result<Chart> + Send + Sync>);

impl Drawing {
    pub(crate) fn new(draw: impl Fn() -> Result<Chart> + Send + Sync + 'static) -> Self {
        Self(Arc::new(draw))
    }

    /// A chart that has no curve left to compute.
    pub(crate) fn ready(chart: Chart) -> Self {
        Self::new(move || Ok(chart.clone()))
    }

    /// Draws it.
    ///
    /// # Errors
    ///
    /// If a curve cannot be computed.
    pub fn draw(&self) -> Result<Chart> {
        (self.0)()
    }
}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drawing").finish_non_exhaustive()
    }
}

/// The end of a report, which is costly to work out.
#[derive(Clone)]
pub(super) struct Appendix(pub Arc<dyn Fn(&mut super::Document) + Send + Sync>);

impl fmt::Debug for Appendix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Appendix")
    }
}

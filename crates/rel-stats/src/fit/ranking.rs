//! Several families fitted to the same data, best first.

use rel_num::{Error, sort};

use super::{Family, Fit};
use crate::LifeData;

/// Fits in order of AICc, and the reason for each family that has none.
///
/// ```
/// use rel_stats::{LifeData, Ranking};
///
/// let ranking = Ranking::new(&LifeData::type_one(&[17.0, 29.0, 44.0, 58.0, 81.0], 8, 100.0)?);
/// for fit in ranking.fits() {
///     println!("{:.4}: AICc {:.1}", fit.life(), fit.aicc());
/// }
/// assert!(ranking.refusals().is_empty());
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Ranking {
    fits: Vec<Fit>,
    refusals: Vec<(Family, Error)>,
}

/// Three units leave no AICc for two parameters, and the exponential would win whatever they say.
fn criterion<L>(fit: &Fit<L>) -> f64 {
    if fit.data().units() > 3 { fit.aicc() } else { fit.aic() }
}

impl Ranking {
    /// Ranks the [usual](Family::USUAL) families.
    pub fn new(data: &LifeData) -> Self {
        Self::among(data, Family::USUAL)
    }

    /// Ranks these families. One that cannot be fitted is reported, and the rest go on.
    pub fn among(data: &LifeData, families: &[Family]) -> Self {
        let mut ranking = Self { fits: Vec::new(), refusals: Vec::new() };
        for &family in families {
            ranking = ranking.with_outcome(family, family.fit(data));
        }
        ranking
    }

    /// The ranking with this family too, fitted to the same `data`, unless it has been tried.
    #[must_use]
    pub fn including(self, data: &LifeData, family: Family) -> Self {
        if self.of(family).is_some() { self } else { self.with_outcome(family, family.fit(data)) }
    }

    /// The ranking with one more fit to the same data.
    #[must_use]
    pub fn with_fit(mut self, fit: Fit) -> Self {
        self.fits.push(fit);
        sort::by(&mut self.fits, |a, b| {
            criterion(a).total_cmp(&criterion(b)).then(a.aic().total_cmp(&b.aic()))
        });
        self
    }

    fn with_outcome(mut self, family: Family, outcome: Result<Fit, Error>) -> Self {
        match outcome {
            Ok(fit) => self.with_fit(fit),
            Err(error) => {
                self.refusals.push((family, error));
                self
            }
        }
    }

    /// The fits, from the least AICc.
    pub fn fits(&self) -> &[Fit] {
        &self.fits
    }

    /// The fit of least AICc, if any family could be fitted.
    pub fn best(&self) -> Option<&Fit> {
        self.fits.first()
    }

    /// The fit of one family, or the reason that it has none; `None` if it was not tried.
    pub fn of(&self, family: Family) -> Option<Result<&Fit, &Error>> {
        let refusal =
            || self.refusals.iter().find(|pair| pair.0 == family).map(|pair| Err(&pair.1));
        self.fits.iter().find(|fit| fit.family() == Some(family)).map(Ok).or_else(refusal)
    }

    /// The families that could not be fitted, each with the reason.
    pub fn refusals(&self) -> &[(Family, Error)] {
        &self.refusals
    }

    /// By how much a fit's AICc exceeds the least. Where the units are too few for the AICc, the
    /// AIC stands in.
    pub fn excess<L>(&self, fit: &Fit<L>) -> f64 {
        match self.best() {
            Some(best) if criterion(best).is_finite() => criterion(fit) - criterion(best),
            Some(best) => fit.aic() - best.aic(),
            None => 0.0,
        }
    }

    /// The fits that the data cannot tell from the best: those within 2 of it, itself included.
    pub fn near_best(&self) -> &[Fit] {
        &self.fits[..self.fits.partition_point(|fit| self.excess(fit) <= 2.0)]
    }
}

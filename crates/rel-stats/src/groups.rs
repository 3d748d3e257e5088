//! Whether groups of units share a shape or a life, and which of them differ.

use rel_num::{Error, ErrorKind, Result, check, minimize, parallel, root, sort};
use serde::Serialize;

use crate::{Confidence, Estimate, Family, Fit, Fitter, HypothesisTest, LifeData, Weibayes};

/// Up to this many groups, every pair is tested. More would give more pairs than anyone reads.
const MOST_PAIRED: usize = 12;
/// The common shape is found to this share of the range of the groups' log shapes. The statistic
/// errs by its square.
const SHAPE_TOLERANCE: f64 = 1e-7;
/// The error in the logarithm of a bound on the common shape.
const BOUND_TOLERANCE: f64 = 1e-6;
/// The bound for a group without failures is the least over this many steps of shape.
const SHAPE_STEPS: u32 = 16;

/// One family fitted to each of several groups, with likelihood-ratio tests between them.
///
/// A group that cannot be fitted takes no part in the tests.
///
/// ```
/// use rel_stats::{Family, GroupFits, LifeData};
///
/// let old = LifeData::complete(&[410.0, 530.0, 590.0, 640.0, 700.0, 760.0])?;
/// let new = LifeData::complete(&[880.0, 1010.0, 1190.0, 1300.0, 1420.0, 1550.0])?;
/// let groups = GroupFits::new(&Family::Weibull.fitter(), [("old", old), ("new", new)])?;
/// assert!(groups.common_life()?.p_value < 0.001);
/// assert!(groups.common_shape()?.test.p_value > 0.5);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct GroupFits {
    fitter: Fitter,
    fits: Vec<(String, Fit)>,
    confidence: Confidence,
}

/// The one shape that suits all the groups best, each with a scale of its own.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CommonShape {
    /// The name of the parameter: `sigma` for the lognormal, for example.
    pub parameter: &'static str,
    /// Its value, with likelihood-ratio bounds.
    pub shape: Estimate,
    /// The test of one shape against one for each group.
    pub test: HypothesisTest,
}

/// The test of whether one group has the life of another, or of all the groups together.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupDifference {
    /// The group.
    pub group: String,
    /// The group that it is compared with; `None` for all together.
    pub other: Option<String>,
    /// The likelihood-ratio test, as if it were the only one.
    pub test: HypothesisTest,
    /// Its p-value after Holm's adjustment for all the tests that were made.
    pub adjusted_p_value: f64,
    /// Whether that is below one minus the confidence.
    pub differs: bool,
}

/// Lower bounds on the life of units of which none has failed, which hold for a Weibull of any
/// shape in a range.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UnfailedBound {
    /// The least shape that was allowed for.
    pub least_shape: f64,
    /// The greatest.
    pub greatest_shape: f64,
    /// The scale is at least this.
    pub scale: f64,
    /// So is the age by which a tenth have failed.
    pub b10: f64,
    /// So is the mean life.
    pub mean: f64,
}

impl GroupFits {
    /// Fits the groups in parallel.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn new(
        fitter: &Fitter,
        groups: impl IntoIterator<Item = (impl Into<String>, LifeData)>,
    ) -> Result<Self> {
        let groups: Vec<_> = groups.into_iter().map(|(name, data)| (name.into(), data)).collect();
        Self::of_named(fitter, groups)
    }

    fn of_named(fitter: &Fitter, groups: Vec<(String, LifeData)>) -> Result<Self> {
        let fits =
            parallel::map_stage("fitting groups", groups.len(), |i| fitter.fit(&groups[i].1));
        let named = groups.into_iter().zip(fits?);
        let fits = named.filter_map(|((name, _), fit)| Some((name, fit.ok()?))).collect();

        Ok(Self { fitter: fitter.clone(), fits, confidence: Confidence::default() })
    }

    /// The same fits, with bounds and verdicts at this confidence. The default is 95%.
    #[must_use]
    pub fn with_confidence(mut self, confidence: Confidence) -> Self {
        for (_, fit) in &mut self.fits {
            *fit = fit.clone().with_confidence(confidence);
        }
        Self { confidence, ..self }
    }

    /// The groups that could be fitted, in the order given.
    pub fn fits(&self) -> impl ExactSizeIterator<Item = (&str, &Fit)> {
        self.fits.iter().map(|(name, fit)| (name.as_str(), fit))
    }

    /// The test of one life against one for each group.
    ///
    /// # Errors
    ///
    /// If fewer than two groups were fitted, or they have no fit together.
    pub fn common_life(&self) -> Result<HypothesisTest> {
        self.require_two()?;
        let all: Vec<&Fit> = self.fits.iter().map(|group| &group.1).collect();
        self.test_of_one_life(&all)
    }

    /// The test of one shape against one for each group.
    ///
    /// # Errors
    ///
    /// If fewer than two groups were fitted, or the family is not one with a free shape and one
    /// other parameter.
    pub fn common_shape(&self) -> Result<CommonShape> {
        self.require_two()?;
        let family = self.fitter.family();
        let is_free = self.free_parameters() == 2 && family.parameter_names().len() == 2;
        if !is_free || family == Family::Gompertz {
            return Err(Error::no_answer("the family has no free shape for the groups to share"));
        }

        // Each group's profile rises to its own shape, so their sum peaks between the extremes.
        let parameter = family.spread_name();
        let index = family.parameter_names().iter().position(|&name| name == parameter);
        let own = self.fits.iter().map(|(_, fit)| fit.values()[index.unwrap_or(0)].ln());
        let least = own.clone().fold(f64::INFINITY, f64::min);
        let greatest = own.fold(f64::NEG_INFINITY, f64::max);

        let deficit = |ln_shape: f64| self.deficit_at(parameter, ln_shape.exp());
        let best = minimize::bounded(deficit, least, greatest, SHAPE_TOLERANCE)?;
        check::finite("the likelihood of a common shape", best.value)
            .map_err(|error| Error::no_answer(error.cause()))?;

        // In normal scores the profile is nearly straight, so that few steps find each bound.
        let failures: u64 = self.fits.iter().map(|(_, fit)| fit.data().failures()).sum();
        let step = self.confidence.z() / (failures as f64).sqrt();
        let bound = |sign: f64| {
            let excess = |distance: f64| {
                let rise = deficit(best.at + sign * distance.max(0.0)) - best.value;
                (2.0 * rise.max(0.0)).sqrt() - self.confidence.z()
            };
            let distance = root::increasing(excess, step, step, BOUND_TOLERANCE);
            (best.at + sign * distance.unwrap_or(f64::INFINITY)).exp()
        };

        Ok(CommonShape {
            parameter,
            shape: Estimate::new(best.at.exp(), None, (bound(-1.0), bound(1.0))),
            test: HypothesisTest::chi_square(2.0 * best.value.max(0.0), self.fits.len() - 1),
        })
    }

    /// Which groups differ, the plainest first. Up to 12 groups are tested in pairs. Of more, each
    /// is tested against the life of all together, which errs towards finding no difference.
    ///
    /// # Errors
    ///
    /// If fewer than two groups were fitted, or the work is cancelled.
    pub fn differences(&self) -> Result<Vec<GroupDifference>> {
        self.require_two()?;
        let mut differences =
            if self.fits.len() <= MOST_PAIRED { self.in_pairs()? } else { self.against_all()? };
        sort::by(&mut differences, |a, b| b.test.statistic.total_cmp(&a.test.statistic));

        let tests = differences.len();
        let mut adjusted: f64 = 0.0;
        for (rank, difference) in differences.iter_mut().enumerate() {
            adjusted = adjusted.max((tests - rank) as f64 * difference.test.p_value).min(1.0);
            difference.adjusted_p_value = adjusted;
            difference.differs = adjusted < 1.0 - self.confidence.level();
        }
        Ok(differences)
    }

    /// The shapes that a further group of this kind may have: the bounds of the common shape if the
    /// groups could share one, widened to the groups' own shapes if they could not. A single group
    /// gives the bounds of its own.
    ///
    /// # Errors
    ///
    /// If no group was fitted, or the family has no parameter called `shape`.
    pub fn plausible_shapes(&self) -> Result<(f64, f64)> {
        if let [(_, only)] = &self.fits[..] {
            let shape = only.parameter("shape")?;
            return Ok((shape.lower, shape.upper));
        }

        let common = self.common_shape()?;
        let mut least = common.shape.lower;
        let mut greatest = common.shape.upper;
        if common.test.p_value < 1.0 - self.confidence.level() {
            for (_, fit) in &self.fits {
                // A group of few failures may have a wild estimate, but its near bound is sober.
                let own = fit.parameter("shape")?;
                let is_known = fit.data().failures() >= 10;
                least = least.min(if is_known { own.value } else { own.upper });
                greatest = greatest.max(if is_known { own.value } else { own.lower });
            }
        }
        Ok((least, greatest))
    }

    fn require_two(&self) -> Result<()> {
        if self.fits.len() < 2 {
            return Err(Error::no_answer("a comparison needs two groups that can be fitted"));
        }
        Ok(())
    }

    fn free_parameters(&self) -> usize {
        self.fits.first().map_or(0, |(_, fit)| fit.maximum().free().len())
    }

    /// How much log-likelihood the groups lose by having one value of a parameter.
    fn deficit_at(&self, parameter: &str, value: f64) -> f64 {
        let held = self.fitter.clone().fix(parameter, value);
        let deficit = |index: usize| {
            let own = &self.fits[index].1;
            let fit = held.fit(own.data());
            fit.map_or(f64::INFINITY, |fit| own.log_likelihood() - fit.log_likelihood())
        };
        parallel::map(self.fits.len(), deficit).into_iter().sum()
    }

    fn pooled(&self, fits: &[&Fit]) -> Result<Fit> {
        self.fitter.fit(&LifeData::new(fits.iter().flat_map(|fit| fit.data().observations()))?)
    }

    fn test_of_one_life(&self, fits: &[&Fit]) -> Result<HypothesisTest> {
        let apart: f64 = fits.iter().map(|fit| fit.log_likelihood()).sum();
        let gain = apart - self.pooled(fits)?.log_likelihood();
        let degrees = (fits.len() - 1) * self.free_parameters();
        if degrees == 0 {
            return Err(Error::no_answer("with every parameter held, the groups cannot differ"));
        }
        Ok(HypothesisTest::chi_square(2.0 * gain.max(0.0), degrees))
    }

    fn in_pairs(&self) -> Result<Vec<GroupDifference>> {
        let mut differences = Vec::new();
        for (index, (name, fit)) in self.fits.iter().enumerate() {
            for (other, its_fit) in &self.fits[index + 1..] {
                match self.test_of_one_life(&[fit, its_fit]) {
                    Ok(test) => differences.push(GroupDifference::new(name, Some(other), test)),
                    Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                    Err(_) => {}
                }
            }
        }
        Ok(differences)
    }

    fn against_all(&self) -> Result<Vec<GroupDifference>> {
        let all: Vec<&Fit> = self.fits.iter().map(|group| &group.1).collect();
        let pooled = self.pooled(&all)?;

        let difference = |(name, fit): &(String, Fit)| {
            let gain = fit.log_likelihood() - fit.data().log_likelihood(pooled.life());
            let test = HypothesisTest::chi_square(2.0 * gain.max(0.0), self.free_parameters());
            GroupDifference::new(name, None, test)
        };
        Ok(self.fits.iter().map(difference).collect())
    }
}

impl GroupDifference {
    fn new(group: &str, other: Option<&String>, test: HypothesisTest) -> Self {
        Self {
            group: group.to_owned(),
            other: other.cloned(),
            test,
            adjusted_p_value: test.p_value,
            differs: false,
        }
    }
}

impl UnfailedBound {
    /// The least of the chi-square bounds over the shapes from `shapes.0` to `shapes.1`.
    ///
    /// # Errors
    ///
    /// If a unit has failed, none has run, or a shape is not positive and finite.
    pub fn new(data: &LifeData, shapes: (f64, f64), confidence: Confidence) -> Result<Self> {
        if data.failures() > 0 {
            return Err(Error::invalid("this bound is for units of which none has failed"));
        }
        let least_shape = check::positive("the least shape", shapes.0)?;
        let greatest_shape = check::positive("the greatest shape", shapes.1)?;

        let unbounded = f64::INFINITY;
        let mut bound =
            Self { least_shape, greatest_shape, scale: unbounded, b10: unbounded, mean: unbounded };
        for step in 0..=SHAPE_STEPS {
            let share = f64::from(step) / f64::from(SHAPE_STEPS);
            let shape = least_shape * (greatest_shape / least_shape).powf(share);
            let exact = Weibayes::new(data, shape)?.with_confidence(confidence);

            bound.scale = bound.scale.min(exact.scale().lower);
            bound.b10 = bound.b10.min(exact.quantile(0.1)?.lower);
            bound.mean = bound.mean.min(exact.mean().lower);
        }
        Ok(bound)
    }
}

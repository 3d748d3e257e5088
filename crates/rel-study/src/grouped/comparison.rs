//! The lives of all the groups side by side.

use std::sync::{Arc, OnceLock};

use rel_dist::Life;
use rel_io::{DataTable, Reading};
use rel_num::parallel;
use rel_stats::{
    BoundsMethod, Confidence, Estimate, Family, Fit, GroupDifference, GroupFits, HypothesisTest,
    KaplanMeier, LifeData, LogRank, UnfailedBound,
};
use rel_study_derive::answer;

use super::UnansweredGroup;
use crate::estimation::{fitter, parameter};
use crate::request::Options;
use crate::session::Session;
use crate::{
    AnyAnswer, Arguments, Command, Context, ErrorKind, FitAnswer, FitBounds, Named, Result, Table,
    WarrantyRecords,
};

const TENTH: f64 = 0.1;
/// The log-rank test solves a system with an equation for each group.
const MOST_RANKED: usize = 200;

/// Whether the groups differ. The tests are over those that could be fitted.
#[answer]
pub struct GroupComparison {
    /// The family that was fitted to each; none for `survival`.
    pub family: Option<Family>,
    /// The groups that were compared.
    pub groups: Vec<String>,
    /// The likelihood-ratio test of one shape, against one for each group.
    pub common_shape: Option<HypothesisTest>,
    /// That one shape.
    pub shape: Option<Estimate>,
    /// The likelihood-ratio test of one life, against one for each group.
    pub common_life: Option<HypothesisTest>,
    /// The tests of which groups differ, the plainest first.
    pub differences: Vec<GroupDifference>,
    /// For `survival`, the log-rank test of one life.
    #[optional]
    pub log_rank: Option<HypothesisTest>,
    /// The family's name for its shape.
    pub(super) shape_name: &'static str,
}

/// The groups as lives, with one family fitted to each.
#[derive(Debug, Clone)]
pub(super) struct Compared {
    /// Each group's name, and its lives if its rows are that.
    pub lives: Vec<(String, Option<(LifeData, Reading)>)>,
    /// Nothing for a study that fits no family.
    pub fits: Option<Arc<GroupFits>>,
    pub confidence: Confidence,
    is_nonparametric: bool,
    known_shape: Option<f64>,
    /// The Weibull shapes that a group without failures may have, once they are wanted.
    shapes: OnceLock<Option<(f64, f64)>>,
}

impl Compared {
    pub(super) fn new(
        command: &Command,
        arguments: &Arguments,
        tables: &[(String, DataTable)],
        context: &Context,
    ) -> Result<Self> {
        let is_nonparametric = command.name == "survival";
        let read = |index: usize| {
            let (name, table) = &tables[index];
            let mut session = Session::new(context);
            let data = lives(command, arguments, table, &mut session);
            (name.clone(), data.zip(session.record.reading))
        };

        let family = arguments.optional("dist")?.unwrap_or(Family::Weibull);
        let fixed: Vec<Named<f64>> = arguments.list("fix", false)?;
        let is_shape = |held: &&Named<f64>| parameter(family, &held.name) == "shape";
        let known_shape = match family {
            Family::Exponential => Some(1.0),
            Family::Weibull => fixed.iter().find(is_shape).map(|held| held.value),
            _ => None,
        };

        let mut compared = Self {
            lives: parallel::map(tables.len(), read),
            fits: None,
            confidence: Confidence::read(arguments)?,
            is_nonparametric,
            known_shape,
            shapes: OnceLock::new(),
        };
        if !is_nonparametric && arguments.get("piecewise").is_none() {
            let fits = GroupFits::new(&fitter(family, &fixed), compared.named_lives())?;
            compared.fits = Some(Arc::new(fits.with_confidence(compared.confidence)));
        }
        Ok(compared)
    }

    pub(super) fn named_lives(&self) -> Vec<(String, LifeData)> {
        let named = |(name, read): &(String, Option<(LifeData, Reading)>)| {
            Some((name.clone(), read.as_ref()?.0.clone()))
        };
        self.lives.iter().filter_map(named).collect()
    }

    fn data(&self, index: usize) -> Option<&LifeData> {
        self.lives[index].1.as_ref().map(|read| &read.0)
    }

    pub(super) fn reading(&self, index: usize) -> Option<&Reading> {
        self.lives[index].1.as_ref().map(|read| &read.1)
    }

    fn fit(&self, index: usize) -> Option<&Fit> {
        let mut fits = self.fits.as_ref()?.fits();
        fits.find(|group| group.0 == self.lives[index].0).map(|group| group.1)
    }

    pub(super) fn tests(&self) -> Result<Option<GroupComparison>> {
        let mut comparison = GroupComparison {
            family: None,
            groups: Vec::new(),
            common_shape: None,
            shape: None,
            common_life: None,
            differences: Vec::new(),
            log_rank: None,
            shape_name: "shape",
        };
        if self.is_nonparametric {
            let Some(ranked) = self.log_rank() else { return Ok(None) };
            comparison.groups = ranked.groups.into_iter().map(|group| group.name).collect();
            return Ok(Some(GroupComparison { log_rank: Some(ranked.test), ..comparison }));
        }

        let Some(fits) = self.fits.as_ref().filter(|fits| fits.fits().len() > 1) else {
            return Ok(None);
        };
        comparison.family = fits.fits().next().and_then(|(_, fit)| fit.family());
        comparison.groups = fits.fits().map(|(name, _)| name.to_owned()).collect();
        comparison.common_life = if_any(fits.common_life())?;
        comparison.differences = if_any(fits.differences())?.unwrap_or_default();
        if let Some(common) = if_any(fits.common_shape())? {
            comparison.common_shape = Some(common.test);
            comparison.shape = Some(common.shape);
            comparison.shape_name = common.parameter;
        }
        Ok(Some(comparison))
    }

    fn log_rank(&self) -> Option<LogRank> {
        let groups = Some(self.named_lives()).filter(|groups| groups.len() <= MOST_RANKED)?;
        let mut all = LifeData::builder().with_failures_at_zero().with_labels(["group"]);
        for (name, data) in &groups {
            data.observations().try_for_each(|row| all.push_with(row, &[], &[name])).ok()?;
        }
        LogRank::new(&all.build().ok()?, "group").ok()
    }

    /// The B10 life by the group's own method, for the studies whose answer may lack it.
    pub(super) fn b10(&self, index: usize, answer: &AnyAnswer) -> Option<Estimate> {
        match answer {
            AnyAnswer::Fit(answer) => self.b10_of_fit(index, answer),
            AnyAnswer::Forecast(_) => self.fit(index)?.quantile(TENTH).ok(),
            AnyAnswer::Survival(_) => {
                let estimate = KaplanMeier::new(self.data(index)?).ok()?;
                estimate.with_confidence(self.confidence).quantile(TENTH).ok()
            }
            _ => None,
        }
    }

    fn b10_of_fit(&self, index: usize, answer: &FitAnswer) -> Option<Estimate> {
        let fitted = &answer.fit;
        if let Some(asked) = fitted.quantiles.iter().find(|asked| asked.probability == TENTH) {
            return Some(asked.time);
        }

        match (fitted.bounds, self.fit(index), self.known_shape) {
            (Some(FitBounds::Likelihood), Some(fit), _) => fit.quantile(TENTH).ok(),
            (Some(FitBounds::Wald), Some(fit), _) => {
                fit.clone().with_bounds(BoundsMethod::Wald).quantile(TENTH).ok()
            }
            (Some(FitBounds::ChiSquare), _, Some(shape)) => {
                let exact = rel_stats::Weibayes::new(self.data(index)?, shape).ok()?;
                exact.with_confidence(self.confidence).quantile(TENTH).ok()
            }
            _ => {
                let value = fitted.distribution.as_ref()?.quantile(TENTH).ok()?;
                Some(Estimate::new(value, None, (f64::NAN, f64::NAN)))
            }
        }
    }

    pub(super) fn unanswered(&self, index: usize, error: String) -> UnansweredGroup {
        let data = self.data(index);
        let bound = data.filter(|data| data.failures() == 0).and_then(|data| {
            UnfailedBound::new(data, self.plausible_shapes()?, self.confidence).ok()
        });
        let units = data.map(LifeData::units);
        UnansweredGroup { error, units, failures: data.map(LifeData::failures), bound }
    }

    fn plausible_shapes(&self) -> Option<(f64, f64)> {
        if let Some(shape) = self.known_shape {
            return Some((shape, shape));
        }
        *self.shapes.get_or_init(|| {
            let weibulls = GroupFits::new(&Family::Weibull.fitter(), self.named_lives()).ok()?;
            weibulls.with_confidence(self.confidence).plausible_shapes().ok()
        })
    }
}

/// A group's rows as the study reads them, if it reads them as lives.
fn lives(
    command: &Command,
    arguments: &Arguments,
    table: &DataTable,
    session: &mut Session,
) -> Option<LifeData> {
    let mode: Option<String> = arguments.optional("mode").ok()?;
    let records = WarrantyRecords::read(arguments).ok()?;
    match (command.name, mode) {
        ("repairs", _) => None,
        ("analyze", _) if table.kind() == Ok(rel_io::TableKind::Repairs) => None,
        ("survival", _) => Some(session.note(table.survival_data().ok()?)),
        (_, Some(mode)) => {
            let data = session.note(table.life_data_with(&[], &["mode"]).ok()?);
            records.within(data).ok()?.for_mode(&mode).ok()
        }
        _ => {
            let read = |table: &DataTable| table.life_data().or_else(|_| table.exposure_data());
            Some(records.lives(&Table::read(arguments).ok()?, table, read, session).ok()?.0)
        }
    }
}

/// A test that the data do not allow is left out.
fn if_any<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
        other => Ok(other.ok()),
    }
}

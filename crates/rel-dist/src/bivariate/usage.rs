use std::fmt::{self, Display};
use std::sync::Arc;

use rel_num::{Error, Random, Result, Stretch, check};
use serde::{Deserialize, Serialize};

use super::{BivariateLife, MAX_ORDER, UsageFunction};
use crate::combine::require_non_negative;
use crate::families::{from_zero, term};
use crate::numerical::{Measure, ln_between};
use crate::text::{Call, CallWriter};
use crate::{AnyLife, ContinuousMixture, Life, Support};

/// Each unit builds up usage at a random pace of its own. Its hazard is that of a life by age,
/// plus `effect` times its usage.
///
/// ```
/// use rel_dist::{BivariateLife, Exponential, Gamma, StochasticUsage, UsageFunction};
///
/// let steady = UsageFunction::Linear { start: 0.0 };
/// let car = StochasticUsage::new(steady, Gamma::new(4.0, 2.0)?, Exponential::new(0.5)?, 0.0)?;
/// assert!((car.moment(0, 1) - 4.0).abs() < 1e-9);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(try_from = "Fields", into = "Fields")]
pub struct StochasticUsage {
    fields: Arc<Fields>,
    pace: Arc<Measure>,
    margins: [Arc<dyn Life>; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    function: UsageFunction,
    pace: AnyLife,
    life: AnyLife,
    effect: f64,
}

impl StochasticUsage {
    /// From the distribution of the pace, which needs a density, and the smooth life by age alone.
    pub fn new(
        function: UsageFunction,
        pace: impl Into<AnyLife>,
        life: impl Into<AnyLife>,
        effect: f64,
    ) -> Result<Self> {
        Fields { function, pace: pace.into(), life: life.into(), effect }.try_into()
    }

    pub(super) fn read(call: &mut Call) -> Result<Self> {
        let mut life = |key: &str| -> Result<AnyLife> {
            call.optional_call(key)?
                .ok_or_else(|| Error::invalid(format_args!("{key} is missing")))?
                .try_into()
        };
        let (pace, life) = (life("pace")?, life("life")?);
        Self::new(UsageFunction::read(call.part()?)?, pace, life, call.number("effect")?)
    }

    /// How usage builds up.
    pub fn function(&self) -> UsageFunction {
        self.fields.function
    }

    /// The distribution of the pace.
    pub fn pace(&self) -> &AnyLife {
        &self.fields.pace
    }

    /// The life by age alone.
    pub fn life(&self) -> &AnyLife {
        &self.fields.life
    }

    /// The hazard that each unit of usage adds.
    pub fn effect(&self) -> f64 {
        self.fields.effect
    }

    fn at_pace(&self, pace: f64) -> ByAge<&Fields> {
        ByAge { fields: &self.fields, pace }
    }
}

impl TryFrom<Fields> for StochasticUsage {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self> {
        fields.function.checked()?;
        check::non_negative("effect", fields.effect)?;
        require_non_negative("the pace", &fields.pace)?;
        let is_smooth = crate::life::numeric::irregular_times(&fields.life) == [0.0];
        if !is_smooth || !fields.life.atoms().is_empty() || !fields.pace.atoms().is_empty() {
            return Err(Error::invalid(
                "the pace must have a density, and the life be smooth from time 0",
            ));
        }
        let (fields, pace) = (Arc::new(fields.clone()), fields.pace);
        let shared = Arc::clone(&fields);
        let by_age = move |pace| {
            Ok(ByAge { fields: Arc::clone(&shared), pace: check::positive("pace", pace)? })
        };
        let age = ContinuousMixture::new(pace.clone(), by_age.clone())?;
        let usage = ContinuousMixture::new(pace.clone(), move |pace| by_age(pace).map(ByUsage))?;
        Ok(Self {
            fields,
            pace: Arc::new(Measure::new(Arc::new(pace))),
            margins: [Arc::new(age), Arc::new(usage)],
        })
    }
}

impl From<StochasticUsage> for Fields {
    fn from(life: StochasticUsage) -> Self {
        Arc::unwrap_or_clone(life.fields)
    }
}

impl PartialEq for StochasticUsage {
    fn eq(&self, other: &Self) -> bool {
        self.fields == other.fields
    }
}

impl Display for StochasticUsage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fields { function, pace, life, effect } = &*self.fields;
        let mut call = CallWriter::new(f, "stochastic-usage");
        call.part(function).call("pace", pace).call("life", life).number("effect", *effect).finish()
    }
}

impl BivariateLife for StochasticUsage {
    fn rectangle(&self, ages: (f64, f64), usages: (f64, f64)) -> f64 {
        if [ages.0, ages.1, usages.0, usages.1].iter().any(|end| end.is_nan()) {
            return f64::NAN;
        }
        let function = self.function();
        let corners = [ages.0, ages.1]
            .into_iter()
            .flat_map(|t| [usages.0, usages.1].map(|u| function.pace(t, u).0));
        let inside = |pace: f64| {
            let (from, to) = (function.age(pace, usages.0), function.age(pace, usages.1));
            ln_between(&self.at_pace(pace), from.max(ages.0), to.min(ages.1))
        };
        self.pace.ln_expectation(Measure::EVERYWHERE, corners, [], inside).exp()
    }

    fn pdf(&self, t: f64, u: f64) -> f64 {
        let (pace, slope) = self.function().pace(t, u);
        if t > 0.0 && pace > 0.0 && pace.is_finite() {
            term(self.at_pace(pace).pdf(t), term(self.pace().pdf(pace), slope))
        } else if t.is_nan() || u.is_nan() {
            f64::NAN
        } else {
            0.0
        }
    }

    fn age(&self) -> Arc<dyn Life> {
        Arc::clone(&self.margins[0])
    }

    fn usage(&self) -> Arc<dyn Life> {
        Arc::clone(&self.margins[1])
    }

    fn moment(&self, i: u32, j: u32) -> f64 {
        if i.max(j) > MAX_ORDER {
            return f64::NAN;
        }
        let given = |pace: f64| {
            let life = self.at_pace(pace);
            let ln_f = |t: f64| match life.ln_pdf(t) {
                f64::NEG_INFINITY => f64::NEG_INFINITY,
                ln_pdf => {
                    ln_pdf
                        + term(i.into(), t.ln())
                        + term(j.into(), self.function().usage(pace, t).ln())
                }
            };
            Stretch::new(0.0, f64::INFINITY).ln_integral(|point| ln_f(point.at), &[life.median()])
        };
        self.pace.ln_expectation(Measure::EVERYWHERE, [], [], given).exp()
    }

    fn has_steady_usage(&self) -> bool {
        matches!(
            self.function(),
            UsageFunction::Linear { start: 0.0 } | UsageFunction::Power { exponent: 1.0 }
        )
    }

    fn sample(&self, random: &mut Random) -> (f64, f64) {
        let pace = self.pace().sample(random);
        let age = self.at_pace(pace).sample(random);
        (age, self.function().usage(pace, age))
    }
}

/// The age at failure of the units with one pace.
#[derive(Debug)]
struct ByAge<F> {
    fields: F,
    pace: f64,
}

impl<F: std::ops::Deref<Target = Fields> + fmt::Debug + Send + Sync> Life for ByAge<F> {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let Fields { function, life, effect, .. } = &*self.fields;
        life.cumulative_hazard(t) + term(*effect, function.exposure(self.pace, from_zero(t)))
    }

    fn hazard(&self, t: f64) -> f64 {
        let Fields { function, life, effect, .. } = &*self.fields;
        if t < 0.0 { 0.0 } else { life.hazard(t) + term(*effect, function.usage(self.pace, t)) }
    }
}

/// Their usage at failure.
#[derive(Debug)]
struct ByUsage(ByAge<Arc<Fields>>);

impl Life for ByUsage {
    fn cumulative_hazard(&self, u: f64) -> f64 {
        self.0.cumulative_hazard(self.0.fields.function.age(self.0.pace, u))
    }

    fn hazard(&self, u: f64) -> f64 {
        let (function, pace) = (self.0.fields.function, self.0.pace);
        let age = function.age(pace, u);
        if age > 0.0 { self.0.hazard(age) / function.speed(pace, age, u) } else { 0.0 }
    }

    fn support(&self) -> Support {
        let (lower, upper) = self.0.fields.function.range();
        Support::new(lower, upper)
    }
}

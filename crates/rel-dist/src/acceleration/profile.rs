use std::fmt::{self, Debug};
use std::sync::Arc;

use rel_num::{Error, Result, check, quad};

use super::{Conditions, RateLaw};

/// Conditions that change with time, stretch by stretch. After its last stretch it starts again,
/// as a thermal cycle does.
///
/// ```
/// use rel_dist::{Conditions, RateLaw, StressProfile, Temperature};
///
/// let at = |kelvin| Temperature::from_kelvin(kelvin).map(Conditions::at);
/// let steps = StressProfile::new().hold(at(368.0)?, 80.0)?.hold(at(383.0)?, 40.0)?;
/// let factor = steps.mean_factor(&RateLaw::arrhenius(0.7)?, &at(328.0)?)?;
/// assert!((factor - 21.519).abs() < 1e-3);
/// # Ok::<(), rel_dist::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct StressProfile(Vec<(f64, Arc<Course>)>);

/// The conditions at a time since the start of a stretch.
type Course = dyn Fn(f64) -> Result<Conditions> + Send + Sync;

impl Debug for StressProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|stretch| stretch.0)).finish()
    }
}

impl StressProfile {
    /// A profile with no stretches yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a step at constant conditions.
    pub fn hold(self, conditions: Conditions, duration: f64) -> Result<Self> {
        self.follow(move |_| Ok(conditions.clone()), duration)
    }

    /// Adds a steady change of every stress.
    pub fn ramp(self, from: Conditions, to: Conditions, duration: f64) -> Result<Self> {
        to.towards(&from, 0.5)?;
        self.follow(move |t| from.towards(&to, t / duration), duration)
    }

    /// Adds a stretch with any smooth course, as a function of the time since the stretch began.
    pub fn follow(
        mut self,
        course: impl Fn(f64) -> Result<Conditions> + Send + Sync + 'static,
        duration: f64,
    ) -> Result<Self> {
        self.0.push((check::positive("duration", duration)?, Arc::new(course)));
        Ok(self)
    }

    /// The length of one pass through the profile.
    pub fn duration(&self) -> f64 {
        self.0.iter().map(|stretch| stretch.0).sum()
    }

    /// The time in use that ages a unit as much as `time` under this profile, to about 1e-11.
    pub fn equivalent_age(&self, law: &RateLaw, in_use: &Conditions, time: f64) -> Result<f64> {
        let cycle = check::positive("the duration of the profile", self.duration())?;
        let rest = check::non_negative("time", time)? % cycle;
        let cycles = ((time - rest) / cycle).round();
        let whole =
            if cycles > 0.0 { cycles * self.within_one_pass(law, in_use, cycle)? } else { 0.0 };
        Ok(whole + self.within_one_pass(law, in_use, rest)?)
    }

    /// The acceleration factor, averaged over one pass.
    pub fn mean_factor(&self, law: &RateLaw, in_use: &Conditions) -> Result<f64> {
        Ok(self.equivalent_age(law, in_use, self.duration())? / self.duration())
    }

    /// The acceleration factor at a time.
    pub fn factor_at(&self, law: &RateLaw, in_use: &Conditions, time: f64) -> Result<f64> {
        let mut left = check::non_negative("time", time)? % self.duration();
        for (duration, course) in &self.0 {
            if left <= *duration {
                return law.factor(in_use, &course(left)?);
            }
            left -= duration;
        }
        Err(Error::invalid("the profile has no stretches"))
    }

    fn within_one_pass(&self, law: &RateLaw, in_use: &Conditions, mut left: f64) -> Result<f64> {
        let mut age = 0.0;
        for (duration, course) in &self.0 {
            let (span, mut fault) = (left.clamp(0.0, *duration), None);
            let factor = |t: f64| {
                let factor = course(t).and_then(|conditions| law.factor(in_use, &conditions));
                factor.map_err(|error| fault = Some(error)).unwrap_or(f64::NAN)
            };
            let integral = quad::integrate(
                factor,
                &[0.0, 0.25, 0.5, 0.75, 1.0].map(|share| share * span),
                1e-11,
            );
            age += fault.map_or(integral, Err)?.value;
            left -= duration;
        }
        Ok(age)
    }
}

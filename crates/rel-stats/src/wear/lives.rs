//! The time that a fit of wear gives a unit until it reaches a level.

use rel_dist::{AnyLife, GammaProcess, Life, WienerProcess};
use rel_num::{Error, Result, check, format};

use super::fit::Surface;
use super::state::{Passage, Wear};
use super::summary::straightened;
use super::{PathShape, WearFit, WearModel};
use crate::{Estimate, Scale};

/// Where a passage begins.
#[derive(Debug, Clone, Copy)]
enum Origin {
    New,
    /// A unit in use, of which only this measurement is known.
    Measured(f64),
    /// One of the units in the data, at its last measurement.
    Unit(usize),
}

impl WearFit {
    /// The time until a new unit reaches `level`.
    ///
    /// # Errors
    ///
    /// If it starts past the level, or the model is not a process whose units are alike: the lives
    /// of the others have no name, and are given by [`reliability`](Self::reliability) and
    /// [`quantile`](Self::quantile).
    pub fn life(&self, level: f64) -> Result<AnyLife> {
        self.remaining_life(level, self.start)
    }

    /// The time until a unit reaches `level`, from a measurement just made.
    ///
    /// # Errors
    ///
    /// As [`life`](Self::life).
    pub fn remaining_life(&self, level: f64, measured: f64) -> Result<AnyLife> {
        self.require_units_alike()?;
        named_life(self.wear_in_use(self.maximum.at()), self.margin(level, measured)?)
    }

    /// The probability that a new unit has not reached `level` by `time`. For a path, that is the
    /// chance that its line, or in a destructive test its reading, is then short of the level.
    ///
    /// # Errors
    ///
    /// If a new unit is past the level.
    pub fn reliability(&self, level: f64, time: f64) -> Result<Estimate> {
        if check::finite("time", time)? <= 0.0 {
            return Ok(Estimate::exact(1.0));
        }
        if let Surface::Increments(_) = self.surface {
            let score = |life: &AnyLife| match life.cumulative_hazard(time) {
                tiny if tiny < 1e-200 => life.ln_cdf(time),
                cumulative => cumulative.ln(),
            };
            return self.of_named_life(self.margin(level, self.start)?, &score, Scale::LogLog);
        }

        let passage = self.passage(level, Origin::New)?;
        self.bounder().quantity(|at| passage(at).ln_cumulative_hazard(time), Scale::LogLog)
    }

    /// The time by which the fraction `probability` of new units has reached `level`.
    ///
    /// # Errors
    ///
    /// If a new unit is past the level, or the probability is not between 0 and 1.
    pub fn quantile(&self, level: f64, probability: f64) -> Result<Estimate> {
        self.quantile_from(Origin::New, level, probability)
    }

    /// The same for the units that have just been measured at one value.
    ///
    /// # Errors
    ///
    /// Also if units differ, since one value does not say how fast a unit wears.
    pub fn remaining_quantile(
        &self,
        level: f64,
        measured: f64,
        probability: f64,
    ) -> Result<Estimate> {
        self.require_units_alike()?;
        self.quantile_from(Origin::Measured(measured), level, probability)
    }

    /// The further time, from its last measurement and at its own stresses, in which one unit of
    /// the data reaches `level` with this probability. All its measurements tell how fast it wears.
    ///
    /// # Errors
    ///
    /// If there is no such unit, its process is past the level, or the test destroyed it.
    pub fn unit_quantile(&self, level: f64, unit: &str, probability: f64) -> Result<Estimate> {
        let index = self.data.paths().iter().position(|path| path.name() == unit);
        let index = index
            .ok_or_else(|| Error::invalid(format_args!("there is no unit called {unit:?}")))?;
        self.quantile_from(Origin::Unit(index), level, probability)
    }

    /// The value alone of [`unit_quantile`](Self::unit_quantile) for each unit of the data, and 0
    /// for one that is past the level.
    ///
    /// # Errors
    ///
    /// As [`quantile`](Self::quantile), or if the test destroyed them.
    pub fn unit_quantiles(&self, level: f64, probability: f64) -> Result<Vec<f64>> {
        let probability = check::open_probability("probability", probability)?;
        self.require_survivors()?;
        self.passage(level, Origin::New).map(drop)?;

        let of_unit = |index: usize| match self.passage(level, Origin::Unit(index)) {
            Ok(passage) => {
                passage(self.maximum.at()).ln_quantile(probability, self.form.clock.span).exp()
            }
            Err(_) => 0.0,
        };
        Ok((0..self.data.paths().len()).map(of_unit).collect())
    }

    /// The wear that the fraction `probability` of units in use is below, at this age.
    ///
    /// # Errors
    ///
    /// Unless the age is positive, and the probability between 0 and 1.
    pub fn wear_quantile(&self, age: f64, probability: f64) -> Result<f64> {
        let probability = check::open_probability("probability", probability)?;
        let wear = self.as_tested(self.wear_in_use(self.maximum.at()));
        let value = wear.quantile(check::positive("the age", age)?, probability);

        Ok(match self.form.shape {
            _ if !self.model().is_path() => self.start + value,
            PathShape::Linear => value,
            _ => value.exp(),
        })
    }

    fn quantile_from(&self, origin: Origin, level: f64, probability: f64) -> Result<Estimate> {
        let probability = check::open_probability("probability", probability)?;
        if let Surface::Increments(_) = self.surface {
            let cumulative = -(-probability).ln_1p();
            let score = |life: &AnyLife| life.inverse_cumulative_hazard(cumulative).ln();
            return self.of_named_life(
                self.margin(level, self.wear_at(origin))?,
                &score,
                Scale::Log,
            );
        }

        let passage = self.passage(level, origin)?;
        let typical =
            passage(self.maximum.at()).ln_quantile(probability, self.form.clock.span).exp();
        if typical == 0.0 || typical == f64::INFINITY {
            return self.quantile_at_end(&passage, probability, typical);
        }
        self.bounder().quantity(|at| passage(at).ln_quantile(probability, typical), Scale::Log)
    }

    /// A quantile that is 0 or infinite has no profile. Its other bound is the age at which the
    /// bound on the fraction failed crosses the probability.
    fn quantile_at_end(
        &self,
        passage: &dyn Fn(&[f64]) -> Passage,
        probability: f64,
        value: f64,
    ) -> Result<Estimate> {
        /// The ages tried, in powers of `e` from the span of the data, and how often that is
        /// halved.
        const REACH: f64 = 12.0;
        const HALVINGS: usize = 16;

        let is_beyond = |x: f64| -> Result<bool> {
            let age = self.form.clock.span * x.exp();
            let found = self
                .bounder()
                .quantity(|at| passage(at).ln_cumulative_hazard(age), Scale::LogLog)?;
            Ok(1.0 - if value == 0.0 { found.upper } else { found.lower } >= probability)
        };

        let mut ends = [-REACH, REACH];
        for _ in 0..HALVINGS {
            let middle = 0.5 * (ends[0] + ends[1]);
            ends[usize::from(is_beyond(middle)?)] = middle;
        }
        let bound = match ends {
            [first, _] if first == -REACH => 0.0,
            [_, last] if last == REACH => f64::INFINITY,
            _ => self.form.clock.span * ends[usize::from(value == 0.0)].exp(),
        };
        Ok(Estimate::new(value, None, (value, bound)))
    }

    fn wear_at(&self, origin: Origin) -> f64 {
        match origin {
            Origin::New => self.start,
            Origin::Measured(measured) => measured,
            Origin::Unit(index) => *self.data.paths()[index].values().last().unwrap_or(&f64::NAN),
        }
    }

    /// The passage as a function of the coordinates.
    fn passage(&self, level: f64, origin: Origin) -> Result<impl Fn(&[f64]) -> Passage + '_> {
        let in_use = self.wear_in_use(self.maximum.at());
        let mut passage = Passage { wear: in_use, level, direction: 1.0, age: 0.0, margin: 0.0 };
        if let Origin::Unit(index) = origin {
            self.require_survivors()?;
            passage.age = *self.data.paths()[index].times().last().unwrap_or(&0.0);
        }

        match in_use {
            Wear::Line { line, is_logarithmic } => {
                passage.level = straightened(self.form.shape, "level", level)?;
                let side = if is_logarithmic { line.slope } else { passage.level - line.intercept };
                passage.direction = side.signum();
            }
            _ => passage.margin = self.margin(level, self.wear_at(origin))?,
        }

        Ok(move |at: &[f64]| {
            let wear = match (&self.surface, origin) {
                (Surface::Population(population), Origin::Unit(unit)) => {
                    population.wear_of_unit(at, unit)
                }
                _ => self.as_tested(self.wear_in_use(at)),
            };
            Passage { wear, ..passage }
        })
    }

    /// The scatter of a destructive test is that of the units, and no error of measurement.
    fn as_tested(&self, mut wear: Wear) -> Wear {
        if let (Wear::Line { line, .. }, WearModel::Destructive) = (&mut wear, self.model()) {
            line.intercept_variance = line.noise_variance;
        }
        wear
    }

    fn margin(&self, level: f64, measured: f64) -> Result<f64> {
        let falls =
            self.model() == WearModel::Wiener && check::finite("level", level)? < self.start;
        let margin = check::finite("level", level)? - check::finite("the measured wear", measured)?;
        if margin != 0.0 && (margin < 0.0) == falls {
            return Ok(margin);
        }
        let [level, measured] = [level, measured].map(format::exact);
        Err(Error::no_answer(format_args!(
            "a wear of {measured} has already reached the level of {level}"
        )))
    }

    fn of_named_life(
        &self,
        margin: f64,
        score: &dyn Fn(&AnyLife) -> f64,
        scale: Scale,
    ) -> Result<Estimate> {
        let at_point = |at: &[f64]| {
            named_life(self.wear_in_use(at), margin).map_or(f64::NAN, |life| score(&life))
        };
        self.bounder().quantity(at_point, scale)
    }

    fn require_units_alike(&self) -> Result<()> {
        if self.has_unit_effects() || self.model().is_path() {
            return Err(Error::no_answer(
                "under this model one value does not say how fast a unit wears",
            )
            .with_remedy("ask for a unit of the data by its name")
            .suggest("unit", "NAME"));
        }
        Ok(())
    }

    fn require_survivors(&self) -> Result<()> {
        if self.model() == WearModel::Destructive {
            return Err(Error::no_answer("a destructive test leaves no unit any life"));
        }
        Ok(())
    }
}

/// The time in which a process changes by `margin`, which for a Wiener process may be negative.
fn named_life(wear: Wear, margin: f64) -> Result<AnyLife> {
    match wear {
        Wear::Gamma(process) => GammaProcess::new(process.shape_rate, process.rate)?
            .first_passage(margin)
            .map(Into::into),
        Wear::Wiener(process) => {
            let towards =
                WienerProcess::new(process.drift * margin.signum(), process.diffusion.sqrt())?;
            towards.first_passage(margin.abs())
        }
        Wear::Line { .. } => Err(Error::no_answer("the life of a path has no name")),
    }
}

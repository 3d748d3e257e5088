//! Accelerated tests at constant stresses.

use rel_dist::{StressLaw, TemperatureUnit};
use rel_num::{Error, Result, check};

use super::terms::{Term, Terms};
use super::{AcceleratedFit, Units, undetermined_effect};
use crate::data::KINDS;
use crate::fit::anchor::Anchor;
use crate::fit::existence::{fix_the_spread, require_both_outcomes};
use crate::fit::form::Form;
use crate::fit::location_scale::Standard;
use crate::fit::{Fit, Model};
use crate::likelihood::{Maximum, NoMaximum, maximize};
use crate::{Factor, Family, LifeData};

const MAX_TERMS: usize = 100;

/// A regression in which stresses stretch the time scale, and by default leave the shape alone.
///
/// The family is the Weibull, lognormal, exponential or loglogistic. The stresses are covariates
/// of the data, or labels for a [`factor`](Self::factor). The data may have any censoring.
///
/// ```
/// use rel_dist::StressLaw;
/// use rel_stats::{AcceleratedTest, Family, LifeData, Observation};
///
/// let mut rows = LifeData::builder().with_covariates(["volts"]);
/// for (time, volts) in [(300.0, 10.0), (500.0, 10.0), (80.0, 20.0), (120.0, 20.0)] {
///     rows.push_with(Observation::failure(time), &[volts], &[])?;
/// }
/// let test = AcceleratedTest::new(Family::Exponential).stress("volts", StressLaw::InversePower);
/// let fit = test.fit(&rows.build()?)?;
/// assert!((fit.effect("volts")?.value - 2.0).abs() < 1e-9);
/// assert!((fit.at(&[("volts", 5.0)])?.mean()?.value - 1600.0).abs() < 1e-6);
/// # Ok::<(), rel_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct AcceleratedTest {
    pub(super) family: Family,
    pub(super) terms: Vec<Term>,
    /// Columns of words, and pairs of columns to multiply, which the data turn into terms.
    factors: Vec<String>,
    products: Vec<[String; 2]>,
    shape_stresses: Vec<String>,
    fixed: Vec<(String, f64)>,
    temperature_units: Vec<(String, TemperatureUnit)>,
}

/// The coordinates, and a start that has the fixed ones at their values.
pub(super) struct Setup {
    pub form: Form,
    pub terms: Terms,
    pub start: Vec<f64>,
    pub fixed: Vec<usize>,
}

impl AcceleratedTest {
    /// A test with no stress named yet.
    pub fn new(family: Family) -> Self {
        Self {
            family,
            terms: Vec::new(),
            factors: Vec::new(),
            products: Vec::new(),
            shape_stresses: Vec::new(),
            fixed: Vec::new(),
            temperature_units: Vec::new(),
        }
    }

    /// Life follows `law` in this column. The laws of several columns multiply.
    #[must_use]
    pub fn stress(mut self, column: &str, law: StressLaw) -> Self {
        self.terms.push(Term::Stress(column.to_owned(), law, self.unit_of(column)));
        self
    }

    /// Peck's law: Arrhenius's in the temperature, times an inverse power of the relative humidity.
    #[must_use]
    pub fn peck(self, temperature: &str, humidity: &str) -> Self {
        self.stress(temperature, StressLaw::Arrhenius).stress(humidity, StressLaw::InversePower)
    }

    /// The law of Coffin and Manson: the cycles to failure go as an inverse power of the range of
    /// temperature or strain in a cycle.
    #[must_use]
    pub fn coffin_manson(self, range: &str) -> Self {
        self.stress(range, StressLaw::InversePower)
    }

    /// Each level of this label changes the logarithm of life from that at the first, by an effect
    /// named `column=level`. See [`Factor`].
    #[must_use]
    pub fn factor(mut self, column: &str) -> Self {
        self.factors.push(column.to_owned());
        self
    }

    /// The logarithm of life gains the product of two stresses, each as its law or its levels have
    /// it, with an effect named `first*second`.
    #[must_use]
    pub fn cross(mut self, first: &str, second: &str) -> Self {
        self.products.push([first, second].map(str::to_owned));
        self
    }

    /// The same with a stress and itself, under the name `column^2`.
    #[must_use]
    pub fn square(self, column: &str) -> Self {
        self.cross(column, column)
    }

    /// The logarithm of the shape, or of sigma, is linear in this stress as its law or its levels
    /// have it. Such stresses may take up to 50 sets of levels.
    #[must_use]
    pub fn shape_stress(mut self, column: &str) -> Self {
        self.shape_stresses.push(column.to_owned());
        self
    }

    /// Ageing gains the factor `exp(effect level / kT)`, under the name `temperature:column`.
    ///
    /// With an Arrhenius temperature and a linear voltage, it completes Eyring's law with voltage.
    #[must_use]
    pub fn interaction(mut self, temperature: &str, column: &str) -> Self {
        let unit = self.unit_of(temperature);
        self.terms.push(Term::Interaction(temperature.to_owned(), column.to_owned(), unit));
        self
    }

    /// The unit of the temperatures in this column, and of its levels wherever the fit takes or
    /// gives them. The default is Celsius.
    #[must_use]
    pub fn with_temperature_unit(mut self, column: &str, unit: TemperatureUnit) -> Self {
        for term in &mut self.terms {
            if let Term::Stress(name, _, own) | Term::Interaction(name, _, own) = term
                && name == column
            {
                *own = unit;
            }
        }
        self.temperature_units.push((column.to_owned(), unit));
        self
    }

    fn unit_of(&self, column: &str) -> TemperatureUnit {
        let given = self.temperature_units.iter().rfind(|given| given.0 == column);
        given.map(|given| given.1).unwrap_or_default()
    }

    /// Holds at a known value the `shape` or `sigma`, or the effect of a stress by its name.
    #[must_use]
    pub fn fix(mut self, name: &str, value: f64) -> Self {
        self.fixed.push((name.to_owned(), value));
        self
    }

    /// Finds the maximum likelihood.
    ///
    /// # Errors
    ///
    /// If the data cannot determine the effect of a stress, which is named.
    pub fn fit(&self, data: &LifeData) -> Result<AcceleratedFit> {
        let standard = self.standard()?;
        require_both_outcomes(data)?;
        let (test, data, factors) = self.resolved(data)?;

        let few = data.thinned();
        let evaluated = test.evaluate(&data)?;
        let mut setup = test.setup(few.as_ref().unwrap_or(&data), &evaluated)?;
        setup.terms.factors = factors;

        let model = |data: &LifeData, evaluated| {
            setup.terms.design(evaluated).likelihood(standard, &setup.form.frame, data)
        };
        let full = model(&data, evaluated)?;
        let rough = few.map(|few| model(&few, test.evaluate(&few)?)).transpose()?;
        if let Some(Ok(rough)) = rough.map(|rough| maximize(&*rough, &setup.start, &setup.fixed)) {
            setup.start = rough.at().to_vec();
        }
        let outcome = maximize(&*full, &setup.start, &setup.fixed);
        test.finish(setup, full, outcome, &data, false)
    }

    /// The test with its factors and products as terms, and the data with the factors' codes.
    fn resolved(&self, data: &LifeData) -> Result<(Self, LifeData, Vec<Factor>)> {
        let mut test = Self { factors: Vec::new(), products: Vec::new(), ..self.clone() };
        let mut data = data.clone();
        let mut factors = Vec::new();
        for column in &self.factors {
            let (factor, coded) = data.with_factor(column)?;
            let term = |(code, name)| Term::Level { column: column.clone(), code, name };
            test.terms.extend(factor.contrasts().map(term));
            factors.push(factor);
            data = coded;
        }

        for [first, second] in &self.products {
            if first == second && !test.has_law(first) {
                return Err(Error::invalid(format_args!("{first} has no law to square")));
            }
            for i in test.main_effects(first)? {
                for j in test.main_effects(second)? {
                    let pair = [i, j].map(|index| test.terms[index].clone());
                    test.terms.push(Term::Product(Box::new(pair)));
                }
            }
        }
        Ok((test, data, factors))
    }

    pub(super) fn has_law(&self, column: &str) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Stress(name, ..) if name == column))
    }

    /// The indices of the terms of one stress alone.
    fn main_effects(&self, column: &str) -> Result<Vec<usize>> {
        let own: Vec<_> = (0..self.terms.len()).filter(|&i| self.terms[i].is_of(column)).collect();
        if own.is_empty() {
            return Err(Error::invalid(format_args!("{column} is not one of the stresses"))
                .suggest("stress", format_args!("{column}=LAW")));
        }
        Ok(own)
    }

    pub(super) fn standard(&self) -> Result<Standard> {
        self.family.standard().filter(|_| !self.family.is_real()).ok_or_else(|| {
            Error::invalid(format_args!("an accelerated test cannot use the {}", self.family))
                .with_remedy("choose from weibull, lognormal, exponential, loglogistic")
        })
    }

    /// Each term's covariate and then the total offset, for every row.
    pub(super) fn evaluate(&self, data: &LifeData) -> Result<Vec<Vec<f64>>> {
        let (mut evaluated, mut offsets) = (Vec::new(), vec![0.0; data.rows()]);
        for term in &self.terms {
            let [first, second] = term.columns().map(|column| data.covariate_index(column));
            let (first, second, mut covariates) =
                (first?, second?, Vec::with_capacity(data.rows()));
            for columns in KINDS.map(|kind| &data.columns(kind).covariates) {
                for (&level, &other) in columns[first].iter().zip(&columns[second]) {
                    let (covariate, offset) = term.evaluate([level, other])?;
                    offsets[covariates.len()] += offset;
                    covariates.push(covariate);
                }
            }
            evaluated.push(covariates);
        }
        evaluated.push(offsets);
        Ok(evaluated)
    }

    pub(super) fn setup(&self, data: &LifeData, evaluated: &[Vec<f64>]) -> Result<Setup> {
        let names: Vec<String> = self.terms.iter().map(Term::name).collect();
        if !(1..=MAX_TERMS).contains(&names.len()) {
            return Err(Error::parameter(
                "the number of stresses",
                names.len() as f64,
                format_args!("from 1 to {MAX_TERMS}"),
            ));
        }
        if let Some(twice) = (1..names.len()).find(|&i| names[..i].contains(&names[i])) {
            return Err(Error::invalid(format_args!("the stress {} is named twice", names[twice])));
        }
        let (effects, own): (Vec<_>, Vec<_>) =
            self.fixed.iter().cloned().partition(|(name, _)| names.contains(name));
        let (frame, location) = Anchor::new(data).frame(self.family, self.standard()?, data);
        let form = Form::location_scale(self.family, frame).fix(&own)?;
        let mut fixed = form.fixed_coordinates();
        if fixed.contains(&0) {
            return Err(Error::invalid(
                "the time scale depends on the stress, and cannot be fixed",
            )
            .with_remedy("fix the spread or an effect"));
        }
        let mut terms = Terms {
            terms: Vec::new(),
            typical_offset: evaluated[names.len()][0],
            unit: frame.unit,
            of_spread: Vec::new(),
            factors: Vec::new(),
        };
        for column in &self.shape_stresses {
            terms.of_spread.extend(self.main_effects(column)?);
        }
        if fixed.contains(&1) && !terms.of_spread.is_empty() {
            return Err(Error::invalid("a shape that is fixed cannot depend on a stress"));
        }
        for ((term, name), values) in self.terms.iter().zip(&names).zip(evaluated) {
            // A known effect needs no second level.
            let is_known = effects.iter().any(|(other, _)| other == name);
            let units = Units::of(name, values).or_else(|error| {
                is_known.then_some(Units { centre: values[0], spread: 1.0 }).ok_or(error)
            })?;
            terms.terms.push((term.clone(), units));
        }
        let mut start = vec![0.0; 2 + names.len() + terms.of_spread.len()];
        start[0] = location;
        start[1] =
            form.of_coordinate(1).and_then(|p| Some(p.coordinate_of(p.fixed?))).unwrap_or(0.0);
        for (name, effect) in effects {
            let (coordinate, unit) = terms.find(&name)?;
            start[coordinate] = check::finite(&name, effect)? / unit;
            fixed.push(coordinate);
        }
        Ok(Setup { form, terms, start, fixed })
    }

    pub(super) fn finish(
        &self,
        setup: Setup,
        model: Model,
        outcome: Result<Maximum, NoMaximum>,
        data: &LifeData,
        is_stepped: bool,
    ) -> Result<AcceleratedFit> {
        let maximum = outcome.map_err(|stop| {
            let free: Vec<usize> =
                (0..stop.at.len()).filter(|i| !setup.fixed.contains(i)).collect();
            let mut names: Vec<String> = self.terms.iter().map(Term::name).collect();
            for &term in &setup.terms.of_spread {
                names.push(format!("{} on the shape", names[term]));
            }
            let slopes: Vec<(usize, &str)> =
                free.iter().filter(|&&i| i >= 2).map(|&i| (i, &*names[i - 2])).collect();
            match setup
                .form
                .of_coordinate(1)
                .filter(|_| stop.at[1].abs() > 8.0 || slopes.is_empty())
            {
                Some(spread) => {
                    fix_the_spread(stop.to_error(&spread.name, spread.unit > 0.0), self.family)
                }
                None => undetermined_effect(&*model, &stop, &free, &slopes),
            }
        })?;
        Ok(AcceleratedFit::new(
            Fit::new(setup.form, model, maximum, data, Some)?,
            self.clone(),
            setup.terms,
            is_stepped,
        ))
    }
}

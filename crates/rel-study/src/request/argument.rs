//! The conversions between an option's type and its [`Value`].

use rel_dist::{AnyBivariate, AnyWear, StressLaw, TemperatureUnit};
use rel_io::{DateFormat, Decimal, PeriodLength};
use rel_maint::{BurnInGoal, Objective, Opportunism};
use rel_plot::LifeCurve;
use rel_renewal::Repair;
use rel_stats::{BoundsMethod, Family, PathShape, RankMethod, ShapePrior, WearModel};

use super::{Value, ValueKind, Word};
use crate::{Error, Result};

/// A type that an option's value can have. What is written reads back as the same value.
pub(crate) trait Argument: Sized {
    const KIND: ValueKind = ValueKind::Text;

    fn read(value: &Value) -> Result<Self>;

    fn write(&self) -> Value;
}

/// `wanted` completes "is not".
pub(super) fn unfit(value: &Value, wanted: &str) -> Error {
    Error::invalid(format_args!("{:?} is not {wanted}", value.to_string()))
}

impl Argument for bool {
    const KIND: ValueKind = ValueKind::Switch;

    fn read(value: &Value) -> Result<Self> {
        value.to_string().parse().map_err(|_| unfit(value, "true or false"))
    }

    fn write(&self) -> Value {
        Value::Switch(*self)
    }
}

impl Argument for f64 {
    const KIND: ValueKind = ValueKind::Number;

    fn read(value: &Value) -> Result<Self> {
        match value {
            Value::Number(number) => Ok(*number),
            _ => value.to_string().trim().parse().map_err(|_| unfit(value, "a number")),
        }
    }

    fn write(&self) -> Value {
        Value::from(*self)
    }
}

impl Argument for String {
    fn read(value: &Value) -> Result<Self> {
        Ok(value.to_string())
    }

    fn write(&self) -> Value {
        Value::Text(self.clone())
    }
}

macro_rules! counts {
    ($($type:ty),+) => {$(
        impl Argument for $type {
            const KIND: ValueKind = ValueKind::Count;

            fn read(value: &Value) -> Result<Self> {
                let wanted = format!("a whole number from 0 to {}", Self::MAX);
                value.to_string().trim().parse().map_err(|_| unfit(value, &wanted))
            }

            fn write(&self) -> Value {
                // A number would round a large seed.
                match i32::try_from(*self) {
                    Ok(count) => Value::Number(count.into()),
                    Err(_) => Value::Text(self.to_string()),
                }
            }
        }
    )+};
}

counts!(u32, u64, usize);

/// Types of the library that have a text of their own.
macro_rules! texts {
    ($($type:ty),+) => {$(
        impl Argument for $type {
            fn read(value: &Value) -> Result<Self> {
                value.to_string().parse()
            }

            fn write(&self) -> Value {
                Value::Text(self.to_string())
            }
        }
    )+};
}

texts!(
    AnyBivariate,
    Family,
    AnyWear,
    PathShape,
    PeriodLength,
    Repair,
    StressLaw,
    TemperatureUnit,
    WearModel
);

impl Argument for ShapePrior {
    fn read(value: &Value) -> Result<Self> {
        let text = value.to_string();
        let named = text.split_once('=').filter(|(name, _)| name.trim() == "shape");
        let Some((low, high)) = named.and_then(|(_, range)| range.split_once("..")) else {
            return Err(unfit(value, "of the form shape=LOW..HIGH"));
        };

        Self::new(f64::read(&low.into())?, f64::read(&high.into())?)
    }

    fn write(&self) -> Value {
        Value::Text(format!("shape={}..{}", self.low(), self.high()))
    }
}

impl Argument for DateFormat {
    fn read(value: &Value) -> Result<Self> {
        value.to_string().parse()
    }

    fn write(&self) -> Value {
        Value::from(match self {
            Self::DayMonthYear => "dmy",
            Self::MonthDayYear => "mdy",
            _ => "ymd",
        })
    }
}

impl Argument for Decimal {
    fn read(value: &Value) -> Result<Self> {
        value.to_string().parse()
    }

    fn write(&self) -> Value {
        Value::from(if *self == Self::Comma { "comma" } else { "point" })
    }
}

/// Two values with a colon between them.
impl<T: Argument> Argument for (T, T) {
    fn read(value: &Value) -> Result<Self> {
        let text = value.to_string();
        let Some((first, second)) = text.split_once(':') else {
            return Err(unfit(value, "two values with a colon between"));
        };

        Ok((T::read(&first.trim().into())?, T::read(&second.trim().into())?))
    }

    fn write(&self) -> Value {
        Value::Text(format!("{}:{}", self.0.write(), self.1.write()))
    }
}

impl Word {
    /// The error for a value that is none of `words`.
    pub(crate) fn refuse(value: &Value, words: &[Self]) -> Error {
        let names: Vec<&str> = words.iter().map(|word| word.name).collect();
        unfit(value, &format!("one of {}", names.join(", ")))
    }
}

/// Makes an enum an [`Argument`], from a word and its help for each variant.
macro_rules! words {
    ($type:ident { $($variant:ident = $name:literal: $help:literal,)+ }) => {
        const _: () = {
            use $crate::{Result, Value, ValueKind, Word};

            const WORDS: &[Word] = &[$(Word { name: $name, help: $help }),+];
            const VARIANTS: &[$type] = &[$($type::$variant),+];

            impl $crate::request::Argument for $type {
                const KIND: ValueKind = ValueKind::Word(WORDS);

                fn read(value: &Value) -> Result<Self> {
                    let text = value.to_string();
                    let place = WORDS.iter().position(|word| word.name == text);
                    place.map(|place| VARIANTS[place]).ok_or_else(|| Word::refuse(value, WORDS))
                }

                fn write(&self) -> Value {
                    let place = VARIANTS.iter().position(|variant| variant == self);
                    Value::from(place.map_or("", |place| WORDS[place].name))
                }
            }
        };
    };
}

pub(crate) use words;

words!(BoundsMethod {
    Likelihood = "likelihood": "By the likelihood ratio",
    Wald = "wald": "From the standard error",
});

words!(RankMethod {
    Empirical = "empirical": "j / n",
    Mean = "mean": "j / (n + 1)",
    Benard = "benard": "(j - 0.3) / (n + 0.4)",
    Median = "median": "The exact median",
});

words!(Objective {
    Cost = "cost": "",
    Availability = "availability": "",
});

words!(Opportunism {
    FailureOnly = "failure-only": "No age at all",
    AtFailure = "at-failure": "Opportunity ages only",
    Partial = "partial": "Opportunity ages, and an age limit on one component",
    Full = "full": "Opportunity ages and age limits",
});

words!(BurnInGoal {
    Cost = "cost": "",
    Reliability = "reliability": "",
    MeanLife = "mean-life": "",
});

words!(LifeCurve {
    Hazard = "hazard": "",
    Reliability = "reliability": "",
    Density = "density": "",
    ResidualLife = "residual-life": "",
    TotalTimeOnTest = "ttt": "",
});

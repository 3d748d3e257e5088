//! The operations, laws and deviates of an expression.

use std::f64::consts::PI;
use std::fmt::{self, Display};
use std::str::FromStr;

use rel_num::special::{exp_m1_over_x, normal};
use rel_num::{Error, Random, Result};

use crate::risk::periodic::PeriodicTest;

const MANY: usize = usize::MAX;

macro_rules! operations {
    ($($(#[doc = $doc:literal])+ $variant:ident $name:literal $counts:pat,)+) => {
        /// What an [`Expression`](super::Expression) does with its arguments. The text of each is
        /// its name in Open-PSA. A truth is 1 or 0, and any number but 0 is true.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Operation {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Operation {
            const NAMED: &[(Self, &str)] = &[$((Self::$variant, $name),)+];

            fn takes(self, count: usize) -> bool {
                match self {
                    $(Self::$variant => matches!(count, $counts),)+
                }
            }
        }
    };
}

operations! {
    /// Minus a number.
    Neg "neg" 1,
    /// The sum.
    Add "add" 1..MANY,
    /// The first less the others.
    Sub "sub" 1..MANY,
    /// The product.
    Mul "mul" 1..MANY,
    /// The first over the others.
    Div "div" 1..MANY,
    /// The constant.
    Pi "pi" 0,
    /// The absolute value.
    Abs "abs" 1,
    /// The arc cosine.
    Acos "acos" 1,
    /// The arc sine.
    Asin "asin" 1,
    /// The arc tangent.
    Atan "atan" 1,
    /// The cosine.
    Cos "cos" 1,
    /// The hyperbolic cosine.
    Cosh "cosh" 1,
    /// The exponential function.
    Exp "exp" 1,
    /// The natural logarithm.
    Log "log" 1,
    /// The decimal logarithm.
    Log10 "log10" 1,
    /// The remainder, with the sign of the first.
    Mod "mod" 2,
    /// The first to the power of the second.
    Pow "pow" 2,
    /// The sine.
    Sin "sin" 1,
    /// The hyperbolic sine.
    Sinh "sinh" 1,
    /// The tangent.
    Tan "tan" 1,
    /// The hyperbolic tangent.
    Tanh "tanh" 1,
    /// The square root.
    Sqrt "sqrt" 1,
    /// The least whole number that is no less.
    Ceil "ceil" 1,
    /// The greatest whole number that is no greater.
    Floor "floor" 1,
    /// The least.
    Min "min" 1..MANY,
    /// The greatest.
    Max "max" 1..MANY,
    /// The mean.
    Mean "mean" 1..MANY,
    /// Whether it is false.
    Not "not" 1,
    /// Whether all are true.
    And "and" 1..MANY,
    /// Whether any is true.
    Or "or" 1..MANY,
    /// Whether two are equal.
    Eq "eq" 2,
    /// Whether they differ.
    Df "df" 2,
    /// Whether the first is less.
    Lt "lt" 2,
    /// Whether it is greater.
    Gt "gt" 2,
    /// Whether it is no greater.
    Leq "leq" 2,
    /// Whether it is no less.
    Geq "geq" 2,
    /// The second if the first is true, and else the third.
    Ite "ite" 3,
    /// Pairs of a condition and a value, and then the value if no condition holds.
    Switch "switch" 1..MANY,
    /// The chance of having failed, from a rate and a time.
    Exponential "exponential" 2,
    /// The chance of being down, from that at time 0, a failure rate, a repair rate and a time.
    Glm "GLM" 4,
    /// The chance of having failed, from a scale, a shape, a location and a time.
    Weibull "Weibull" 4,
    /// The chance of being down of a unit whose failures show only in tests. Its arguments are:
    ///
    /// - the failure rate, the interval, the time of the first test, and the time; or
    /// - the same with the repair rate second; or
    /// - the failure rate, that in a test, the repair rate, the interval, the time of the first
    ///   test, the chance that a test causes a failure, its duration, whether the unit can serve
    ///   meanwhile, the chance that it finds a failure, the chance that a repair fails, and the
    /// time.
    PeriodicTest "periodic-test" 4 | 5 | 11,
    /// Uniform between two bounds.
    Uniform "uniform-deviate" 2,
    /// Normal, from the mean and the standard deviation.
    Normal "normal-deviate" 2,
    /// Lognormal, from the mean, the error factor and its level; or from the mean and the standard
    /// deviation of the logarithm.
    Lognormal "lognormal-deviate" 2 | 3,
    /// Gamma, from the shape and the scale.
    Gamma "gamma-deviate" 2,
    /// Beta, from the two shapes.
    Beta "beta-deviate" 2,
    /// A lower bound, and then pairs of an upper bound and a value. Each value comes with a chance
    /// in proportion to the width of its bin.
    Histogram "histogram" 3..MANY,
}

impl Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMED.iter().find(|named| named.0 == *self).map_or("", |named| named.1))
    }
}

impl FromStr for Operation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = Self::NAMED.iter().find(|named| named.1 == text);
        let unknown = || Error::invalid(format_args!("there is no operation called {text:?}"));
        named.map(|named| named.0).ok_or_else(unknown)
    }
}

/// The value if the arguments are in range, and else NaN.
fn given(are_in_range: bool, value: f64) -> f64 {
    if are_in_range { value } else { f64::NAN }
}

/// The width and the value of each bin of a histogram.
fn bins(x: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    (1..x.len()).step_by(2).map(|i| (x[i] - x[i.saturating_sub(2)], x[i + 1]))
}

/// The mean and the standard deviation of a lognormal's logarithm.
fn of_logarithm(x: &[f64]) -> [f64; 2] {
    let &[mean, factor, level] = x else { return [x[0], given(x[1] >= 0.0, x[1])] };
    let sigma =
        given(factor >= 1.0 && level > 0.5 && level < 1.0, factor.ln() / normal::quantile(level));
    [mean.ln() - 0.5 * sigma * sigma, sigma]
}

impl Operation {
    pub(super) fn check_count(self, count: usize) -> Result<()> {
        let needs_pairs = matches!(self, Self::Switch | Self::Histogram);
        if self.takes(count) && !(needs_pairs && count.is_multiple_of(2)) {
            return Ok(());
        }
        Err(Error::invalid(format_args!("{self} cannot take {count} arguments")))
    }

    pub(super) fn is_deviate(self) -> bool {
        matches!(
            self,
            Self::Uniform
                | Self::Normal
                | Self::Lognormal
                | Self::Gamma
                | Self::Beta
                | Self::Histogram
        )
    }

    /// The value, which for a deviate is its mean. `stretch` multiplies the times between tests.
    pub(super) fn apply(self, x: &[f64], stretch: f64) -> f64 {
        let all = || x.iter().copied();
        let folded = |step: fn(f64, f64) -> f64| all().reduce(step).unwrap_or(f64::NAN);

        match self {
            // These alone may pass over an argument that has no value.
            Self::Ite | Self::Switch => {
                let case = x.chunks_exact(2).find(|case| case[0] != 0.0);
                case.map_or(x[x.len() - 1], |case| given(!case[0].is_nan(), case[1]))
            }
            _ if all().any(f64::is_nan) => f64::NAN,
            Self::Neg => -x[0],
            Self::Add => all().sum(),
            Self::Sub => folded(|a, b| a - b),
            Self::Mul => all().product(),
            Self::Div => folded(|a, b| a / b),
            Self::Pi => PI,
            Self::Abs => x[0].abs(),
            Self::Acos => x[0].acos(),
            Self::Asin => x[0].asin(),
            Self::Atan => x[0].atan(),
            Self::Cos => x[0].cos(),
            Self::Cosh => x[0].cosh(),
            Self::Exp => x[0].exp(),
            Self::Log => x[0].ln(),
            Self::Log10 => x[0].log10(),
            Self::Mod => x[0] % x[1],
            Self::Pow => x[0].powf(x[1]),
            Self::Sin => x[0].sin(),
            Self::Sinh => x[0].sinh(),
            Self::Tan => x[0].tan(),
            Self::Tanh => x[0].tanh(),
            Self::Sqrt => x[0].sqrt(),
            Self::Ceil => x[0].ceil(),
            Self::Floor => x[0].floor(),
            Self::Min => folded(f64::min),
            Self::Max => folded(f64::max),
            Self::Mean => all().sum::<f64>() / x.len() as f64,
            Self::Not => f64::from(x[0] == 0.0),
            Self::And => f64::from(all().all(|truth| truth != 0.0)),
            Self::Or => f64::from(all().any(|truth| truth != 0.0)),
            Self::Eq => f64::from(x[0] == x[1]),
            Self::Df => f64::from(x[0] != x[1]),
            Self::Lt => f64::from(x[0] < x[1]),
            Self::Gt => f64::from(x[0] > x[1]),
            Self::Leq => f64::from(x[0] <= x[1]),
            Self::Geq => f64::from(x[0] >= x[1]),
            Self::Exponential => -(-x[0] * x[1]).exp_m1(),
            Self::Glm => {
                let decay = (x[1] + x[2]) * x[3];
                let down = x[0] * (-decay).exp() + x[1] * x[3] * exp_m1_over_x(-decay);
                given(x[0] <= 1.0 && x[2] >= 0.0, down)
            }
            Self::Weibull => {
                let cumulative = ((x[3] - x[2]).max(0.0) / x[0]).powf(x[1]);
                given(x[0] > 0.0 && x[1] > 0.0, -(-cumulative).exp_m1())
            }
            Self::PeriodicTest => PeriodicTest::of_arguments(x, stretch)
                .map_or(f64::NAN, |unit| unit.at(x[x.len() - 1]).down),
            Self::Uniform => given(x[0] <= x[1], 0.5 * (x[0] + x[1])),
            Self::Normal => given(x[1] >= 0.0, x[0]),
            Self::Lognormal => {
                let [mu, sigma] = of_logarithm(x);
                if x.len() == 3 {
                    given(!mu.is_nan(), x[0])
                } else {
                    (mu + 0.5 * sigma * sigma).exp()
                }
            }
            Self::Gamma => given(x[0] > 0.0 && x[1] > 0.0, x[0] * x[1]),
            Self::Beta => given(x[0] > 0.0 && x[1] > 0.0, x[0] / (x[0] + x[1])),
            Self::Histogram => {
                let total: f64 =
                    bins(x).map(|(width, value)| given(width > 0.0, width * value)).sum();
                total / (x[x.len() - 2] - x[0])
            }
        }
    }

    /// A draw of a deviate, and the value of anything else.
    pub(super) fn draw(self, x: &[f64], random: &mut Random) -> f64 {
        match self {
            Self::Lognormal => {
                let [mu, sigma] = of_logarithm(x);
                (mu + sigma * random.normal()).exp()
            }
            _ if !self.is_deviate() || self.apply(x, 1.0).is_nan() => self.apply(x, 1.0),
            Self::Uniform => x[0] + (x[1] - x[0]) * random.uniform(),
            Self::Normal => x[0] + x[1] * random.normal(),
            Self::Gamma => x[1] * random.gamma(x[0]),
            Self::Beta => {
                let [first, second] = [x[0], x[1]].map(|shape| random.gamma(shape));
                if first > 0.0 { first / (first + second) } else { 0.0 }
            }
            _ => {
                let mut left = (x[x.len() - 2] - x[0]) * random.uniform();
                let bin = bins(x).find(|(width, _)| {
                    left -= width;
                    left <= 0.0
                });
                bin.map_or(x[x.len() - 1], |(_, value)| value)
            }
        }
    }

    /// Whether it is quicker to draw with its arguments in another form, and those if so.
    pub(super) fn quicker_arguments(self, x: &[f64]) -> Option<[f64; 2]> {
        (self == Self::Lognormal && x.len() == 3).then(|| of_logarithm(x))
    }
}

//! Numbers that depend on the time, or are uncertain.

mod operation;
mod tape;

use std::fmt::{self, Debug};
use std::sync::Arc;

pub use operation::Operation;
use rel_num::{Error, Result};
pub(super) use tape::Tape;

use crate::MAX_DEPTH;

type Function = Arc<dyn Fn(&[f64]) -> f64 + Send + Sync>;

/// A number that may depend on the mission time and on random deviates.
///
/// A deviate stands for its mean, except in an analysis of uncertainty. There each is drawn once
/// for all the clones of it, so events that share a parameter share its error.
///
/// ```
/// use rel_structure::{Expression, Operation};
///
/// let rate = Expression::new(Operation::Lognormal, [1e-3, 3.0, 0.95])?.named("pump rate");
/// let failed = Expression::new(Operation::Exponential, [rate, Expression::time()])?;
/// assert_eq!(failed.value(1000.0), -(-1.0f64).exp_m1());
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Clone)]
pub struct Expression(Arc<Node>);

struct Node {
    kind: Kind,
    arguments: Vec<Expression>,
    depth: usize,
    has_time: bool,
    has_deviates: bool,
    /// At the means, unless it depends on the time.
    value: f64,
}

#[derive(Clone)]
enum Kind {
    Constant,
    Time,
    Named(String),
    Operation(Operation),
    Function(Function),
}

impl Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The arguments are left out, since shared ones would be written without end.
        match &self.0.kind {
            Kind::Constant => self.0.value.fmt(f),
            Kind::Time => f.write_str("time"),
            Kind::Named(name) => f.write_str(name),
            Kind::Operation(operation) => write!(f, "{operation}(..)"),
            Kind::Function(_) => f.write_str("function(..)"),
        }
    }
}

impl From<f64> for Expression {
    fn from(value: f64) -> Self {
        Self::leaf(Kind::Constant, value)
    }
}

impl Expression {
    fn leaf(kind: Kind, value: f64) -> Self {
        let has_time = matches!(kind, Kind::Time);
        Self(Arc::new(Node {
            kind,
            arguments: Vec::new(),
            depth: 0,
            has_time,
            has_deviates: false,
            value,
        }))
    }

    fn of(kind: Kind, arguments: Vec<Self>) -> Self {
        let values: Vec<f64> = arguments.iter().map(|argument| argument.0.value).collect();
        let has_time = arguments.iter().any(Self::has_time);
        let value = match &kind {
            _ if has_time => f64::NAN,
            Kind::Operation(operation) => operation.apply(&values, 1.0),
            Kind::Function(function) => function(&values),
            _ => values[0],
        };

        let is_deviate = matches!(kind, Kind::Operation(operation) if operation.is_deviate());
        Self(Arc::new(Node {
            depth: 1 + arguments.iter().map(|argument| argument.0.depth).max().unwrap_or(0),
            has_deviates: is_deviate || arguments.iter().any(Self::has_deviates),
            has_time,
            value,
            kind,
            arguments,
        }))
    }

    fn checked(self) -> Result<Self> {
        // The names of parameters may double the depth that a model's own limit allows.
        if self.0.depth > 2 * MAX_DEPTH {
            return Err(Error::limit(format_args!("an expression nests over {MAX_DEPTH} deep")));
        }
        Ok(self)
    }

    /// The mission time.
    pub fn time() -> Self {
        Self::leaf(Kind::Time, f64::NAN)
    }

    /// An operation on these arguments.
    ///
    /// # Errors
    ///
    /// If it does not take so many, or they nest too deeply.
    pub fn new(
        operation: Operation,
        arguments: impl IntoIterator<Item = impl Into<Self>>,
    ) -> Result<Self> {
        let arguments: Vec<Self> = arguments.into_iter().map(Into::into).collect();
        operation.check_count(arguments.len())?;
        Self::of(Kind::Operation(operation), arguments).checked()
    }

    /// Any function of these arguments.
    ///
    /// # Errors
    ///
    /// If they nest too deeply.
    pub fn function(
        arguments: Vec<Self>,
        function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::of(Kind::Function(Arc::new(function)), arguments).checked()
    }

    /// The same as a parameter, under whose name its uncertainty is reported.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        match &self.0.kind {
            Kind::Named(_) => self,
            _ => Self::of(Kind::Named(name.into()), vec![self]),
        }
    }

    /// Whether it depends on the mission time.
    pub fn has_time(&self) -> bool {
        self.0.has_time
    }

    /// Whether it is uncertain.
    pub fn has_deviates(&self) -> bool {
        self.0.has_deviates
    }

    /// Whether it is an exponential or a Weibull law, whose complement is known as precisely.
    #[doc(hidden)]
    pub fn is_law(&self) -> bool {
        matches!(self.parts(), Some((Operation::Exponential | Operation::Weibull, _)))
    }

    /// Its value at a time, with each deviate at its mean. It is NaN if an argument is out of
    /// range.
    pub fn value(&self, time: f64) -> f64 {
        if !self.has_time() {
            return self.0.value;
        }
        let mut tape = Tape::default();
        let register = tape.add(self, "");
        tape.at(time, 1.0)[register]
    }

    /// What is behind any name.
    fn body(&self) -> &Self {
        match self.0.kind {
            Kind::Named(_) => &self.0.arguments[0],
            _ => self,
        }
    }

    /// The operation and its arguments, if it is one.
    pub(super) fn parts(&self) -> Option<(Operation, &[Self])> {
        let Node { kind: Kind::Operation(operation), arguments, .. } = &*self.body().0 else {
            return None;
        };
        Some((*operation, arguments))
    }

    /// A law whose last argument is the mission time, with the means of its others.
    pub(super) fn law(&self) -> Option<(Operation, Vec<f64>)> {
        let (operation, arguments) = self.parts()?;
        let (time, others) = arguments.split_last()?;
        let is_law = matches!(time.body().0.kind, Kind::Time) && !others.iter().any(Self::has_time);
        is_law.then(|| (operation, arguments.iter().map(|argument| argument.0.value).collect()))
    }
}

//! Arguments that several commands share.

use std::str::FromStr;

use clap::{Args, ValueEnum};
use reliability::Result;
use reliability::dist::AnyLife;
use reliability::io::parse_life;
use reliability::stats::{BoundsMethod, Confidence};

use crate::output::Output;

/// A life as text, in which `@FILE` stands for a saved fit.
#[derive(Debug, Clone)]
pub(crate) struct LifeArg(String);

impl From<&str> for LifeArg {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl LifeArg {
    pub(crate) fn read(&self, out: &mut Output) -> Result<AnyLife> {
        let (life, files) = parse_life(&self.0)?;
        files.iter().for_each(|file| out.input(file));
        Ok(life)
    }
}

#[derive(Debug, Clone, Copy, Args)]
pub(crate) struct ConfidenceArgs {
    /// The confidence of the bounds
    #[arg(long, value_name = "P", default_value_t = 0.95)]
    confidence: f64,
    /// Put all of the confidence on each bound
    #[arg(long)]
    one_sided: bool,
}

impl ConfidenceArgs {
    /// Also records it in the JSON.
    pub(crate) fn read(self, out: &mut Output) -> Result<Confidence> {
        out.set("confidence", self.confidence);
        out.set("one_sided", self.one_sided);
        if self.one_sided {
            Confidence::one_sided(self.confidence)
        } else {
            Confidence::two_sided(self.confidence)
        }
    }
}

/// The values of `--bounds` where a likelihood is the only source of them.
#[derive(Debug, Clone, Copy, Default, ValueEnum)]
pub(crate) enum BoundsArg {
    #[default]
    Likelihood,
    Wald,
}

impl From<BoundsArg> for BoundsMethod {
    fn from(bounds: BoundsArg) -> Self {
        match bounds {
            BoundsArg::Likelihood => Self::Likelihood,
            BoundsArg::Wald => Self::Wald,
        }
    }
}

#[derive(Debug, Clone, Default, Args)]
pub(crate) struct QueryArgs {
    /// Ages at which to give the reliability
    #[arg(long, value_name = "T,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub(crate) at: Vec<f64>,
    /// Fractions failed for which to give the age: 0.1 is the B10 life
    #[arg(long, value_name = "P,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub(crate) quantile: Vec<f64>,
}

/// Parses `NAME=VALUE`.
pub(crate) fn named<T: FromStr<Err: ToString>>(text: &str) -> Result<(String, T), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().parse().map_err(|error: T::Err| error.to_string())?))
}

//! `rel acceleration`.

use clap::Args;
use reliability::dist::{Conditions, RateLaw, StressProfile, Temperature};
use reliability::plot::profile_chart;
use reliability::{Error, Result};
use serde_json::json;

use crate::output::Output;
use crate::text::{Table, number};

#[derive(Debug, Args)]
pub(crate) struct AccelerationArgs {
    /// The laws, whose factors multiply: arrhenius(energy=), eyring(energy=),
    /// eyring-voltage(energy=, direct=, joint=), power(exponent=, stress=), linear(slope=, stress=)
    #[arg(required = true, value_name = "LAW")]
    laws: Vec<RateLaw>,
    /// The conditions of use. Temperatures are in Celsius
    #[arg(long = "use", value_name = "STRESS=LEVEL,...")]
    in_use: String,
    /// Constant conditions of test
    #[arg(
        long,
        value_name = "STRESS=LEVEL,...",
        required_unless_present = "step",
        conflicts_with = "step"
    )]
    test: Option<String>,
    /// One step of a profile that repeats. A level written FROM..TO is a ramp
    #[arg(long, value_name = "STRESS=LEVEL,...:DURATION")]
    step: Vec<String>,
    /// Times under test for which to give the equivalent age
    #[arg(long, value_name = "T,...", value_delimiter = ',')]
    at: Vec<f64>,
}

fn value(text: &str) -> Result<f64> {
    text.trim().parse().map_err(|_| Error::invalid(format_args!("{text:?} is not a number")))
}

/// The conditions at the start and at the end of a ramp.
fn ends(text: &str) -> Result<[Conditions; 2]> {
    let mut levels = Vec::new();
    for setting in text.split(',') {
        let unnamed = || {
            Error::invalid(format_args!("{setting:?} names no stress"))
                .with_remedy("write temperature=55")
        };
        let (stress, level) = setting.split_once('=').ok_or_else(unnamed)?;
        let (from, to) = level.split_once("..").unwrap_or((level, level));
        levels.push((stress.trim(), [value(from)?, value(to)?]));
    }
    let (thermal, others): (Vec<_>, Vec<_>) =
        levels.into_iter().partition(|level| level.0.eq_ignore_ascii_case("temperature"));
    let at_end = |end: usize| {
        let temperature =
            thermal.last().map(|level| Temperature::from_celsius(level.1[end])).transpose()?;
        let bare = temperature.map_or_else(Conditions::default, Conditions::at);
        others.iter().try_fold(bare, |conditions, (stress, levels)| {
            conditions.with_stress(stress, levels[end])
        })
    };
    Ok([at_end(0)?, at_end(1)?])
}

fn constant(text: &str) -> Result<Conditions> {
    let [from, to] = ends(text)?;
    if from == to { Ok(from) } else { Err(Error::invalid("only a step can ramp")) }
}

impl AccelerationArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let (in_use, profile) = (constant(&self.in_use)?, self.profile()?);
        let law = self
            .laws
            .into_iter()
            .reduce(RateLaw::times)
            .ok_or_else(|| Error::invalid("no law is given"))?;
        let factor = profile.mean_factor(&law, &in_use)?;
        let (kind, mut times) = (if self.test.is_some() { "" } else { "mean " }, self.at);
        out.line(format!("The {kind}acceleration factor is {}.", number(factor)));
        out.set("factor", factor);
        if times.is_empty() && self.test.is_none() {
            times.push(profile.duration());
        }
        let (mut table, mut rows) = (Table::new(["time under test", "equivalent age"]), Vec::new());
        for time in times {
            let age = profile.equivalent_age(&law, &in_use, time)?;
            table.value(&number(time), age);
            rows.push(json!({ "time": time, "equivalent_age": age }));
        }
        out.table(&table);
        out.set("at", rows);
        out.plot(|| Ok(profile_chart(&profile, &law, &in_use)?.to_svg()))
    }

    fn profile(&self) -> Result<StressProfile> {
        if let Some(test) = &self.test {
            return StressProfile::new().hold(constant(test)?, 1.0);
        }
        self.step.iter().try_fold(StressProfile::new(), |profile, step| {
            let untimed = || {
                Error::invalid(format_args!("the step {step:?} has no duration"))
                    .with_remedy("write temperature=95:80")
            };
            let (levels, duration) = step.rsplit_once(':').ok_or_else(untimed)?;
            let [from, to] = ends(levels)?;
            profile.ramp(from, to, value(duration)?)
        })
    }
}

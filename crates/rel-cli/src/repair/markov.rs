//! `rel markov`.

use std::path::PathBuf;

use clap::Args;
use reliability::io::read_markov;
use reliability::plot::markov_chart;
use reliability::renewal::{MarkovModel, MarkovState};
use reliability::{Error, Result};
use serde_json::{Map, Value, json};

use super::TimesArgs;
use crate::output::Output;
use crate::text::{Table, number, probability};

#[derive(Debug, Args)]
pub(crate) struct MarkovArgs {
    /// The model in TOML: its transitions, or a group of like units with spares and crews
    file: PathBuf,
    /// List the probability of each state
    #[arg(long)]
    states: bool,
    #[command(flatten)]
    times: TimesArgs,
}

fn by_name(model: &MarkovModel, state: &MarkovState) -> Map<String, Value> {
    model
        .states()
        .iter()
        .cloned()
        .zip(state.probabilities.iter().map(|&chance| chance.into()))
        .collect()
}

impl MarkovArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        out.input(&self.file);
        let model = read_markov(&self.file)?;
        let rates = if model.is_varying() { "rates that vary with time" } else { "constant rates" };
        out.line(format!("A Markov chain of {} states, with {rates}.", model.states().len()));
        let limit = (!model.is_varying()).then(|| model.limiting()).transpose()?;
        let mean = model
            .mean_time_to_failure()
            .inspect_err(|error| out.warn(format!("no mean time to failure: {}", error.cause())))
            .ok();
        let mut table = Table::default();
        if let Some(limit) = &limit {
            table.row(["limiting availability", &probability(limit.availability)]);
            table.row(["limiting unavailability", &probability(limit.unavailability)]);
            table.value("failures per unit of time", limit.failure_frequency);
        }
        out.table(table.value("mean time to failure", mean.unwrap_or(f64::NAN)));
        out.set("limiting_availability", limit.as_ref().map(|limit| limit.availability));
        out.set("limiting_unavailability", limit.as_ref().map(|limit| limit.unavailability));
        out.set("failure_frequency", limit.as_ref().map(|limit| limit.failure_frequency));
        out.set("mean_time_to_failure", mean);
        out.set("limiting_probabilities", limit.as_ref().map(|limit| by_name(&model, limit)));
        let states = self.over_time(&model, out)?;
        if self.states {
            let header = self
                .times
                .at
                .iter()
                .map(|&time| number(time))
                .chain(limit.iter().map(|_| "limit".into()));
            let mut table = Table::new(["state".into()].into_iter().chain(header));
            for (index, name) in model.states().iter().enumerate() {
                table.row(
                    [name.clone()].into_iter().chain(
                        states
                            .iter()
                            .chain(&limit)
                            .map(|state| probability(state.probabilities[index])),
                    ),
                );
            }
            out.table(&table);
        }
        self.times.simulate(out, |times, simulation| model.simulate(times, simulation))?;
        let end = self.times.latest()?.or(mean.filter(|mean| mean.is_normal()));
        let no_end = || Error::invalid("the plot needs a time to end at").with_setting("at 1000");
        out.plot(|| Ok(markov_chart(&model, end.ok_or_else(no_end)?)?.to_svg()))
    }

    fn over_time(&self, model: &MarkovModel, out: &mut Output) -> Result<Vec<MarkovState>> {
        let (states, unfailed) =
            (model.at(&self.times.at)?, model.until_failure().at(&self.times.at)?);
        let (mut table, mut rows) =
            (Table::new(["time", "availability", "unavailability", "reliability"]), Vec::new());
        for ((&time, state), first) in self.times.at.iter().zip(&states).zip(unfailed) {
            table.row([
                number(time),
                probability(state.availability),
                probability(state.unavailability),
                probability(first.availability),
            ]);
            rows.push(json!({
                "time": time, "availability": state.availability, "unavailability": state.unavailability,
                "reliability": first.availability, "unreliability": first.unavailability,
                "failure_frequency": state.failure_frequency, "probabilities": by_name(model, state),
            }));
        }
        out.table(&table);
        out.set("at", rows);
        Ok(states)
    }
}

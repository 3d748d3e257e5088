//! Opportunistic policies in TOML.

use std::collections::BTreeMap;
use std::path::Path;

use rel_dist::AnyLife;
use rel_maint::{Ages, Component, Costs, Opportunistic};
use rel_num::{Error, Result, check, sort};
use serde::Deserialize;
use toml::Spanned;

use super::{Document, MAX_BYTES, toml_text};
use crate::source::{name_of, read_text};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    components: BTreeMap<String, Spanned<Entry>>,
    #[serde(default)]
    setup_cost: f64,
    #[serde(default)]
    setup_time: f64,
    #[serde(default)]
    overlap: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    life: String,
    replacement_time: Option<String>,
    planned_time: Option<String>,
    age_limit: Option<f64>,
    opportunity_age: Option<f64>,
    planned_cost: Option<f64>,
    failure_cost: Option<f64>,
}

/// What the file of an opportunistic policy holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OpportunisticModel {
    /// The components, with their times and costs.
    pub policy: Opportunistic<'static>,
    /// Their names, in the order of the file.
    pub names: Vec<String>,
    /// The ages that the file sets.
    pub ages: Vec<Ages>,
}

impl Entry {
    fn read(&self) -> Result<(Component<'static>, Ages)> {
        let life = |key: &str, text: &str| text.parse::<AnyLife>().map_err(|error| error.at(key));
        let repair = self.replacement_time.as_deref().unwrap_or("fixed(value=0)");
        let component =
            Component::new(life("life", &self.life)?, life("replacement_time", repair)?)
                .with_planned_time(life(
                    "planned_time",
                    self.planned_time.as_deref().unwrap_or(repair),
                )?);
        let costs = match (self.planned_cost, self.failure_cost) {
            (Some(planned), Some(failure)) => Costs::new(planned, failure),
            (None, None) => Costs::new(0.0, 0.0),
            _ => Err(Error::invalid("planned_cost and failure_cost go together")),
        };
        let limit = self.age_limit.unwrap_or(f64::INFINITY);
        Ok((component.with_costs(costs?), Ages::new(limit, self.opportunity_age.unwrap_or(limit))?))
    }
}

/// Reads an opportunistic policy from a file, or from standard input for `-`.
pub fn read_opportunistic(path: impl AsRef<Path>) -> Result<OpportunisticModel> {
    parse_opportunistic(&name_of(path.as_ref()), &read_text(&path, MAX_BYTES)?)
}

/// Reads an opportunistic policy from text, which messages call `name`.
///
/// ```
/// let text = r#"
///     setup_time = 0.1
///     components.pump = { life = "weibull(shape=2, scale=9)", age_limit = 6, opportunity_age = 4 }
///     components.motor = { life = "weibull(shape=3, scale=20)" }
/// "#;
/// assert_eq!(rel_io::parse_opportunistic("skid", text)?.names, ["pump", "motor"]);
/// # Ok::<(), rel_io::Error>(())
/// ```
pub fn parse_opportunistic(name: &str, text: &str) -> Result<OpportunisticModel> {
    let document =
        Document { name: name.to_owned(), text: text.replace("\r\n", "\n").replace('\r', "\n") };
    let file: File = toml_text::parse(&document)?;
    let mut entries: Vec<_> = file.components.into_iter().collect();
    sort::by_key(&mut entries, |(_, entry)| entry.span().start);
    let read = |(name, entry): &(String, Spanned<Entry>)| {
        entry.get_ref().read().map_err(|error| {
            document.place(entry.span().start).locate(error.at(name.escape_debug()))
        })
    };
    let (components, ages): (Vec<_>, Vec<_>) = entries.iter().map(read).collect::<Result<_>>()?;
    let policy = || {
        Ok(Opportunistic::new(components)?
            .with_setup_cost(check::non_negative("setup_cost", file.setup_cost)?)
            .with_setup_time(check::non_negative("setup_time", file.setup_time)?)
            .with_overlap(file.overlap))
    };
    let policy = policy().map_err(|error: Error| error.at(name))?;
    Ok(OpportunisticModel {
        policy,
        names: entries.into_iter().map(|entry| entry.0).collect(),
        ages,
    })
}

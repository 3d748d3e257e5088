//! Block diagrams and networks in TOML.

use std::collections::{BTreeMap, HashSet};

use rel_num::{Error, Result, check, sort};
use rel_structure::{
    Block, Chance, CommonCause, ComponentModel, Network, StateDistribution, Structure, SystemModel,
};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Document, Place, toml_text, with_complement};

/// What `[system]` and `[blocks]` call the network.
const NETWORK: &str = "network";

type Entries<T> = BTreeMap<String, Spanned<T>>;

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields, default)]
struct File {
    components: Entries<Value>,
    blocks: Entries<String>,
    system: Option<SystemTable>,
    network: Option<NetworkTable>,
    common_causes: Entries<CommonCauseTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SystemTable {
    structure: Option<Spanned<String>>,
    path_sets: Option<Spanned<Vec<Vec<String>>>>,
    cut_sets: Option<Spanned<Vec<Vec<String>>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NetworkTable {
    terminals: Spanned<Vec<Value>>,
    #[serde(default)]
    links: Vec<Spanned<Vec<Value>>>,
    #[serde(default)]
    one_way_links: Vec<Spanned<Vec<Value>>>,
    #[serde(default)]
    nodes: Entries<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CommonCauseTable {
    members: Vec<String>,
    beta: f64,
}

/// What the files have said so far.
#[derive(Default)]
struct Draft<'a> {
    names: Vec<String>,
    models: Vec<ComponentModel>,
    costs: Vec<Option<f64>>,
    blocks: Vec<(String, Block)>,
    tops: Vec<Block>,
    groups: Vec<CommonCause>,
    /// Every block as it was written, to find the line of an unknown name.
    written: Vec<(Block, Place<'a>)>,
}

pub(super) fn read(documents: &[Document], top: Option<&str>) -> Result<SystemModel> {
    let mut draft = Draft::default();
    for document in documents {
        draft.add(toml_text::parse(document)?, document)?;
    }
    if draft.names.is_empty() {
        return Err(Error::invalid("the model is empty, or has no [components]"));
    }
    draft.finish(top)
}

fn in_file_order<T>(entries: Entries<T>, document: &Document) -> Vec<(String, T, Place<'_>)> {
    let placed = entries.into_iter().map(|(name, value)| {
        let place = document.place(value.span().start);
        (name, value.into_inner(), place)
    });
    let mut placed = Vec::from_iter(placed);
    sort::by_key(&mut placed, |entry| entry.2.offset);
    placed
}

impl<'a> Draft<'a> {
    fn add(&mut self, file: File, document: &'a Document) -> Result<()> {
        for (name, mut value, place) in in_file_order(file.components, document) {
            let locate = |error: Error| place.locate(error.at(name.escape_debug()));
            let cost = value.as_table_mut().and_then(|table| table.remove("cost"));
            let cost = cost.map(|cost| check::positive("cost", number(&cost)?));
            self.costs.push(cost.transpose().map_err(locate)?);
            self.models.push(component(&value).map_err(locate)?);
            self.names.push(name);
        }
        for (name, text, place) in in_file_order(file.blocks, document) {
            let block = self.note(text.parse(), place)?;
            self.blocks.push((name, block));
        }
        for (name, group, place) in in_file_order(file.common_causes, document) {
            let group = CommonCause::beta_factor(name, group.members, group.beta);
            self.groups.push(group.map_err(|error| place.locate(error))?);
        }
        if let Some(table) = file.network {
            let network = self.network(table, document)?;
            self.blocks.push((NETWORK.to_owned(), network.into()));
        }
        let Some(system) = file.system else { return Ok(()) };
        let forms = [
            system.structure.map(|text| (text.get_ref().parse(), text.span())),
            system.path_sets.map(|sets| (Ok(Block::path_sets(sets.get_ref())), sets.span())),
            system.cut_sets.map(|sets| (Ok(Block::cut_sets(sets.get_ref())), sets.span())),
        ];
        for (block, span) in forms.into_iter().flatten() {
            let block = self.note(block, document.place(span.start))?;
            self.tops.push(block);
        }
        Ok(())
    }

    fn note(&mut self, block: Result<Block>, place: Place<'a>) -> Result<Block> {
        let block = block.map_err(|error| place.locate(error))?;
        self.written.push((block.clone(), place));
        Ok(block)
    }

    fn network(&mut self, table: NetworkTable, document: &'a Document) -> Result<Network> {
        let [source, target] = words(&table.terminals, "the source and the target", document)?;
        let mut network = Network::new(&source, &target);
        for (links, two_way) in [(&table.links, true), (&table.one_way_links, false)] {
            for link in links {
                let [from, to, part] = words(link, "two nodes and a component", document)?;
                let part = self.note(name_or_block(part), document.place(link.span().start))?;
                let add = if two_way { Network::link } else { Network::one_way };
                network = add(network, &from, &to, part);
            }
        }
        for (node, part, place) in in_file_order(table.nodes, document) {
            network = network.node(&node, self.note(name_or_block(part), place)?);
        }
        Ok(network)
    }

    fn finish(self, top: Option<&str>) -> Result<SystemModel> {
        let has_network = self.blocks.iter().any(|(name, _)| name == NETWORK);
        let top = match (top, &self.tops[..]) {
            (Some(name), _) => Block::named(name),
            (None, [top]) => top.clone(),
            (None, []) if has_network => Block::named(NETWORK),
            (None, tops) => {
                return Err(Error::invalid(format_args!(
                    "the model has {} structures",
                    tops.len()
                ))
                .with_remedy(
                    "give a [network], or one of structure, path_sets and cut_sets under [system]",
                ));
            }
        };
        let builder = Structure::builder().with_components(&self.names);
        let builder =
            self.blocks.iter().fold(builder, |b, (name, block)| b.define(name, block.clone()));
        let structure = builder.build(top).map_err(|error| self.locate_unknown(error))?;
        let mut model = SystemModel::new(structure, self.models)?;
        if self.costs.iter().any(Option::is_some) {
            let costs = self.costs.iter().zip(&self.names).map(|(cost, name)| {
                cost.ok_or_else(|| {
                    Error::invalid(format_args!("{name:?} has no cost, but others have"))
                })
            });
            model = model.with_costs(costs.collect::<Result<_>>()?)?;
        }
        model.with_common_causes(self.groups)
    }

    fn locate_unknown(&self, error: Error) -> Error {
        let defined = self.names.iter().chain(self.blocks.iter().map(|(name, _)| name));
        let defined: HashSet<&str> = defined.map(String::as_str).collect();
        let is_meant =
            |name: &str| !defined.contains(name) && error.cause().starts_with(&format!("{name:?}"));
        match self.written.iter().find(|(block, _)| block.names().any(is_meant)) {
            Some((_, place)) => place.locate(error),
            None => error,
        }
    }
}

fn name_or_block(text: String) -> Result<Block> {
    if text.contains('(') { text.parse() } else { Ok(Block::named(text)) }
}

/// A list of names, of which those of nodes are often whole numbers.
fn words<const N: usize>(
    list: &Spanned<Vec<Value>>,
    wanted: &str,
    document: &Document,
) -> Result<[String; N]> {
    let word = |value: &Value| match value {
        Value::Integer(number) => Some(number.to_string()),
        _ => value.as_str().map(str::to_owned),
    };
    let words: Option<Vec<String>> = list.get_ref().iter().map(word).collect();
    words.and_then(|words| words.try_into().ok()).ok_or_else(|| {
        document.place(list.span().start).invalid(format_args!("this list must name {wanted}"))
    })
}

fn number(value: &Value) -> Result<f64> {
    let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
    number.ok_or_else(|| {
        Error::invalid(format_args!("expected a number, not a {}", value.type_str()))
    })
}

fn component(value: &Value) -> Result<ComponentModel> {
    let (kind, value) = match value {
        Value::Table(table) => match table.iter().next() {
            Some((kind, value)) if table.len() == 1 => (kind.as_str(), value),
            _ => ("", value),
        },
        Value::String(_) => ("life", value),
        Value::Array(_) => ("states", value),
        _ => ("reliability", value),
    };
    match (kind, value) {
        ("reliability" | "unreliability", _) => {
            let [given, rest] = with_complement(number(value)?, kind)?;
            let chance = if kind == "reliability" {
                Chance::new(given, rest)
            } else {
                Chance::new(rest, given)
            };
            chance.map(ComponentModel::Fixed)
        }
        ("life", Value::String(text))
            if text.trim_start().starts_with(|c: char| c.is_ascii_digit()) =>
        {
            Err(Error::invalid(format_args!("{text:?} is text, not a number"))
                .with_remedy("write a reliability without quotes, as in 0.95"))
        }
        ("life", Value::String(text)) => text.parse().map(ComponentModel::Life),
        ("states", Value::Array(states)) => {
            let states: Vec<f64> = states.iter().map(number).collect::<Result<_>>()?;
            StateDistribution::new(states).map(ComponentModel::States)
        }
        _ => {
            let keys = value
                .as_table()
                .map_or(vec![kind], |table| table.keys().map(String::as_str).collect());
            let error = Error::invalid(format_args!("a component cannot be read from {keys:?}"));
            Err(error.with_remedy(
                "give one of reliability, unreliability, life and states, and at most a cost \
                 besides",
            ))
        }
    }
}

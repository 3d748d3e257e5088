//! Block diagrams and networks in TOML.

use std::collections::{BTreeMap, HashSet};
use std::mem::take;
use std::path::Path;

use rel_maint::Plant;
use rel_num::{Choice, Error, Result, Warning, check, sort};
use rel_structure::{Block, CommonCause, Network, RiskModel};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::component::{Components, number};
use super::plant::{PlantDraft, SpareTable, StandbyTable, take_keys};
use super::{Document, Open, Place, toml_text};
use crate::codes;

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
    phases: Vec<PhaseTable>,
    crews: Entries<Value>,
    spares: Entries<SpareTable>,
    standby: Entries<StandbyTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PhaseTable {
    name: String,
    duration: f64,
    structure: Spanned<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SystemTable {
    structure: Option<Spanned<String>>,
    path_sets: Option<Spanned<Vec<Vec<String>>>>,
    cut_sets: Option<Spanned<Vec<Vec<String>>>>,
    demand: Option<Spanned<f64>>,
    lost_production_cost: Option<Spanned<f64>>,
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
    model: RiskModel,
    /// Whether tests are a plant's, and no part of the model.
    is_plant: bool,
    leaves_out_repairs: bool,
    plant: PlantDraft<'a>,
    costs: Vec<Option<f64>>,
    blocks: Vec<String>,
    tops: Vec<Block>,
    /// Every block as it was written, to find the line of an unknown name.
    written: Vec<(Block, Place<'a>)>,
}

/// `needs_top` unless the caller will name one.
pub(super) fn read(documents: &[Document], needs_top: bool, open: Open) -> Result<RiskModel> {
    let mut components = Components::new(open);
    let draft = Draft::of(documents, false, &mut components)?;
    if let Some((_, place)) = draft.plant.standbys.first() {
        return Err(place
            .invalid("a [standby] block is for parts that are repaired")
            .with_remedy("without repair, write it as one component whose life is standby(...)")
            .offer(Choice::run("system-availability").and("horizon", 87_600)));
    }

    let warning = |name: String| {
        let text = format!(
            "{name} is taken as certain: the doubt of a fit is carried only if it was saved with \
             a covariance, and is a component's whole life"
        );
        Warning::new(codes::DOUBT_NOT_CARRIED, text)
    };
    let left_out = draft.leaves_out_repairs.then(|| {
        let text = "repairs and replacements are left out, so this is the reliability of a \
                    system that gets none";
        Warning::new(codes::REPAIRS_LEFT_OUT, text)
            .offer(Choice::run("system-availability").and("horizon", 87_600))
    });
    let warnings = components.taken_as_certain.into_iter().map(warning).chain(left_out);
    Ok(warnings.fold(draft.finish(needs_top)?, RiskModel::with_warning))
}

pub(super) fn read_plant(documents: &[Document], top: Option<&str>, open: Open) -> Result<Plant> {
    let mut draft = Draft::of(documents, true, &mut Components::new(open))?;
    take(&mut draft.plant).finish(&draft.finish(top.is_none())?, top)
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
    fn of(documents: &'a [Document], is_plant: bool, components: &mut Components) -> Result<Self> {
        let mut draft = Self { is_plant, ..Self::default() };
        for document in documents {
            draft.add(toml_text::parse(document)?, document, components)?;
        }
        if draft.costs.is_empty() {
            return Err(Error::invalid("the model is empty, or has no [components]"));
        }
        Ok(draft)
    }

    fn add(
        &mut self,
        file: File,
        document: &'a Document,
        components: &mut Components,
    ) -> Result<()> {
        let folder = Path::new(&document.name).parent().unwrap_or(Path::new(""));
        let has_tests =
            file.components.values().any(|value| value.get_ref().get("test_interval").is_some());
        for (name, mut value, place) in in_file_order(file.components, document) {
            let locate = |error: Error| place.locate(error.at(name.escape_debug()));
            let cost = value.as_table_mut().and_then(|table| table.remove("cost"));
            let cost = cost.map(|cost| check::positive("cost", number(&cost)?));
            self.costs.push(cost.transpose().map_err(locate)?);
            let keys = take_keys(&mut value, self.is_plant, has_tests);
            self.leaves_out_repairs |= keys.keys().any(|key| key.starts_with("rep"));
            if self.is_plant {
                self.plant.add_part(&name, &keys, place, components, folder).map_err(locate)?;
            }
            let event = components.read(value, folder).map_err(locate)?;
            self.model = take(&mut self.model).with_event(name, event);
        }
        for (name, text, place) in in_file_order(file.blocks, document) {
            let block = self.note(text.parse(), place)?;
            self.define(name, block);
        }
        for (name, group, place) in in_file_order(file.common_causes, document) {
            let group = CommonCause::beta_factor(name, group.members, group.beta);
            self.model = take(&mut self.model)
                .with_common_cause(group.map_err(|error| place.locate(error))?);
        }
        for PhaseTable { name, duration, structure } in file.phases {
            let block =
                self.note(structure.get_ref().parse(), document.place(structure.span().start))?;
            self.model = take(&mut self.model).with_phase(name, duration, block);
        }
        for (name, value, place) in in_file_order(file.crews, document) {
            self.plant.add_crew(name, &value).map_err(|error| place.locate(error))?;
        }
        for (name, table, place) in in_file_order(file.spares, document) {
            self.plant
                .add_shelf(name, &table, |text| components.duration(text, folder))
                .map_err(|error| place.locate(error))?;
        }
        for (name, table, place) in in_file_order(file.standby, document) {
            let block = self.note(Ok(table.block()), place)?;
            self.define(name, block);
            self.plant.standbys.push((table, place));
        }
        if let Some(table) = file.network {
            let network = self.network(table, document)?;
            self.define(NETWORK.to_owned(), network.into());
        }
        let Some(system) = file.system else { return Ok(()) };
        let placed =
            |number: Spanned<f64>| (*number.get_ref(), document.place(number.span().start));
        self.plant.demand = system.demand.map(placed).or(self.plant.demand);
        self.plant.lost_production_cost =
            system.lost_production_cost.map(placed).or(self.plant.lost_production_cost);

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

    fn define(&mut self, name: String, block: Block) {
        self.model = take(&mut self.model).with_gate(&name, block);
        self.blocks.push(name);
    }

    fn note(&mut self, block: Result<Block>, place: Place<'a>) -> Result<Block> {
        let block = block.map_err(|error| place.locate(error))?;
        self.written.push((block.clone(), place));
        Ok(block)
    }

    fn network(&mut self, table: NetworkTable, document: &'a Document) -> Result<Network> {
        let terminals = words(&table.terminals);
        let Some([source, target, further @ ..]) = terminals.as_deref() else {
            return Err(must_name(
                &table.terminals,
                "the source and the target, and any further terminals",
                document,
            ));
        };
        let mut network = Network::new(source, target);
        for terminal in further {
            network = network.with_terminal(terminal);
        }

        for (links, two_way) in [(&table.links, true), (&table.one_way_links, false)] {
            for link in links {
                let Some([from, to, part]) =
                    words(link).and_then(|words| <[String; 3]>::try_from(words).ok())
                else {
                    return Err(must_name(link, "two nodes and a component", document));
                };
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

    fn finish(self, needs_top: bool) -> Result<RiskModel> {
        let has_network = self.blocks.iter().any(|name| name == NETWORK);
        self.check_names()?;
        let model = match &self.tops[..] {
            [top] => self.model.with_top(top.clone()),
            [] if self.model.has_phases() => self.model,
            [] if has_network => self.model.with_top(NETWORK),
            _ if !needs_top => self.model,
            tops => {
                return Err(Error::invalid(format_args!(
                    "the model has {} structures",
                    tops.len()
                ))
                .with_remedy(
                    "give a [network], or one of structure, path_sets and cut_sets under [system]",
                ));
            }
        };
        if self.costs.iter().all(Option::is_none) {
            return Ok(model);
        }

        let costs = self.costs.iter().zip(model.event_names()).map(|(cost, name)| {
            cost.ok_or_else(|| {
                Error::invalid(format_args!("{name:?} has no cost, but others have"))
            })
        });
        let costs = costs.collect::<Result<_>>()?;
        Ok(model.with_costs(costs))
    }

    /// Refuses a name that is not defined, at its line.
    fn check_names(&self) -> Result<()> {
        let defined = self.model.event_names().iter().chain(&self.blocks);
        let defined: HashSet<&str> = defined.map(String::as_str).collect();
        match self
            .written
            .iter()
            .find(|(block, _)| block.names().any(|name| !defined.contains(name)))
        {
            Some((block, place)) => self
                .model
                .clone()
                .with_top(block.clone())
                .top_event(None)
                .map(drop)
                .map_err(|error| place.locate(error)),
            None => Ok(()),
        }
    }
}

fn name_or_block(text: String) -> Result<Block> {
    if text.contains('(') { text.parse() } else { Ok(Block::named(text)) }
}

/// A list of names, of which those of nodes are often whole numbers.
fn words(list: &Spanned<Vec<Value>>) -> Option<Vec<String>> {
    let word = |value: &Value| match value {
        Value::Integer(number) => Some(number.to_string()),
        _ => value.as_str().map(str::to_owned),
    };
    list.get_ref().iter().map(word).collect()
}

fn must_name(list: &Spanned<Vec<Value>>, wanted: &str, document: &Document) -> Error {
    document.place(list.span().start).invalid(format_args!("this list must name {wanted}"))
}

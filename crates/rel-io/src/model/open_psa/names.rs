//! Public, private and dotted names.

use rel_num::Result;
use rustc_hash::FxHashMap;

use super::xml::Element;

/// The fault tree and the components that enclose a definition.
#[derive(Debug, Clone, Default)]
pub(super) struct Scope {
    /// Their names, each followed by a dot.
    prefix: String,
    is_private: bool,
}

impl Scope {
    /// With the role that an element states, or else this one's.
    pub(super) fn with_role_of(&self, element: &Element) -> Result<Self> {
        let is_private = match element.optional("role") {
            None => self.is_private,
            Some("private") => true,
            Some("public") => false,
            Some(role) => {
                return Err(element
                    .invalid(format_args!("has role {role:?}, which is not public or private")));
            }
        };
        Ok(Self { prefix: self.prefix.clone(), is_private })
    }

    pub(super) fn inside(&self, container: &Element) -> Result<Self> {
        let name = container.optional("name").map(|name| format!("{name}."));
        Ok(Self {
            prefix: format!("{}{}", self.prefix, name.unwrap_or_default()),
            ..self.with_role_of(container)?
        })
    }
}

pub(super) struct Definition<'a> {
    pub element: &'a Element<'a>,
    pub scope: Scope,
    name: &'a str,
}

impl Definition<'_> {
    pub(super) fn path(&self) -> String {
        format!("{}{}", self.scope.prefix, self.name)
    }
}

/// Definitions that share one set of names.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub all: Vec<Definition<'a>>,
    by_path: FxHashMap<String, usize>,
    public: FxHashMap<&'a str, usize>,
    /// The first definition of each name, and how many there are.
    by_name: FxHashMap<&'a str, (usize, usize)>,
}

impl<'a> Names<'a> {
    pub(super) fn define(&mut self, element: &'a Element<'a>, scope: &Scope) -> Result<usize> {
        let definition = Definition {
            element,
            scope: scope.with_role_of(element)?,
            name: element.attribute("name")?,
        };
        let number = self.all.len();
        let is_taken =
            !definition.scope.is_private && self.public.insert(definition.name, number).is_some();
        if is_taken || self.by_path.insert(definition.path(), number).is_some() {
            return Err(element.invalid("is defined twice"));
        }

        self.by_name.entry(definition.name).or_insert((number, 0)).1 += 1;
        self.all.push(definition);
        Ok(number)
    }

    /// The definition that a reference means: one in the nearest enclosing scope, or a public one.
    /// A private name that nothing else has cannot be mistaken, and is found from anywhere.
    pub(super) fn find(&self, reference: &Element, scope: &Scope) -> Result<usize> {
        let name = reference.attribute("name")?;
        let namesakes = self.by_name.get(name).copied();
        if let Some((only, 1)) = namesakes.filter(|_| !name.contains('.')) {
            return Ok(only);
        }

        let ends = scope.prefix.rmatch_indices('.').map(|(at, _)| at + 1).chain([0]);
        let mut paths = ends.map(|end| format!("{}{name}", &scope.prefix[..end]));
        let found = paths.find_map(|path| self.by_path.get(&path)).or(self.public.get(name));
        match (found, namesakes) {
            (Some(&number), _) | (None, Some((number, 1))) => Ok(number),
            (None, Some((first, _))) => {
                let remedy = format!("give its whole name, such as {:?}", self.all[first].path());
                Err(reference.invalid("is private to other parts of the model").with_remedy(remedy))
            }
            (None, None) => {
                Err(reference.invalid("is not defined").with_remedy("add the file that defines it"))
            }
        }
    }

    /// What results call a definition: its own name, unless that is private and not its alone.
    pub(super) fn name(&self, number: usize) -> String {
        let definition = &self.all[number];
        let is_shared = definition.scope.is_private && self.by_name[definition.name].1 > 1;
        if is_shared { definition.path() } else { definition.name.to_owned() }
    }
}

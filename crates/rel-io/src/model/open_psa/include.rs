//! Files that include others. None lies outside the model's folder, and their size is bounded.

use std::path::{Component, Path, PathBuf};

use rel_num::{Error, Result};

use super::xml::{self, Element};
use crate::model::{Document, MAX_BYTES, Open};

const MAX_INCLUDES: usize = 10_000;
const MAX_NESTING: usize = 32;
const CHILDREN: &str = "xpointer(/opsa-mef/*)";

/// A document, with those that it includes in the order in which it names them.
pub(super) struct Loaded {
    document: Document,
    includes: Vec<Loaded>,
}

pub(super) struct Loader<'a> {
    open: Open<'a>,
    bytes: u64,
    includes: usize,
}

impl<'a> Loader<'a> {
    pub(super) fn new(documents: &[Document], open: Open<'a>) -> Self {
        let bytes = documents.iter().map(|document| document.text.len() as u64).sum();
        Self { open, bytes, includes: 0 }
    }

    pub(super) fn load(&mut self, document: &Document) -> Result<Loaded> {
        let path = Path::new(&document.name);
        let own = PathBuf::from_iter(path.file_name());
        self.load_within(document.clone(), path.parent().unwrap_or(Path::new("")), &mut vec![own])
    }

    /// `chain` holds the paths within the folder of this document and those that led to it.
    fn load_within(
        &mut self,
        document: Document,
        folder: &Path,
        chain: &mut Vec<PathBuf>,
    ) -> Result<Loaded> {
        let mut includes = Vec::new();
        if document.text.contains("include") {
            xml::parse(&document, 0, &mut |include, _| {
                includes.push(self.follow(include, folder, chain)?);
                Ok(Vec::new())
            })?;
        }
        Ok(Loaded { document, includes })
    }

    fn follow(
        &mut self,
        include: &Element,
        folder: &Path,
        chain: &mut Vec<PathBuf>,
    ) -> Result<Loaded> {
        let reference = include.optional("file").map_or_else(|| include.attribute("href"), Ok)?;
        let beside = chain.last().and_then(|own| own.parent()).unwrap_or(Path::new(""));
        let path = within(beside, reference).filter(|path| !escapes_by_link(folder, path));
        let Some(path) = path else {
            let error = include
                .invalid(format_args!("names {reference:?}, which is outside the model's folder"));
            return Err(error
                .with_remedy("copy it into that folder, or give it as one of the model's files"));
        };
        if chain.contains(&path) {
            return Err(include
                .invalid(format_args!("names {reference:?}, which makes a cycle of includes")));
        }

        self.includes += 1;
        if self.includes > MAX_INCLUDES || chain.len() > MAX_NESTING {
            let cause = format!(
                "there are over {MAX_INCLUDES} includes, or they nest over {MAX_NESTING} deep"
            );
            return Err(include.place.locate(Error::limit(cause)));
        }

        let whole = folder.join(&path);
        let text = (self.open)(&whole).map_err(|error| include.place.locate(error))?;
        self.bytes += text.len() as u64;
        if self.bytes > MAX_BYTES {
            let cause = format!(
                "with its includes, the model is larger than the limit of {} MiB",
                MAX_BYTES >> 20
            );
            return Err(include.place.locate(Error::limit(cause)));
        }

        chain.push(path);
        let loaded =
            self.load_within(Document::new(whole.display().to_string(), &text), folder, chain);
        chain.pop();
        loaded
    }
}

/// The path within the model's folder, unless the reference is absolute, has a scheme or climbs
/// out.
fn within(beside: &Path, reference: &str) -> Option<PathBuf> {
    let mut path = beside.to_owned();
    for component in Path::new(&reference.replace("%20", " ")).components() {
        match component {
            Component::Normal(part) => path.push(part),
            Component::CurDir => {}
            Component::ParentDir if path.pop() => {}
            _ => return None,
        }
    }
    // A lone dash would be standard input.
    (!reference.contains(':') && path != Path::new("-")).then_some(path)
}

fn escapes_by_link(folder: &Path, path: &Path) -> bool {
    let folder = Path::new(".").join(folder);
    match (folder.canonicalize(), folder.join(path).canonicalize()) {
        (Ok(folder), Ok(file)) => !file.starts_with(folder),
        _ => false,
    }
}

impl Loaded {
    /// The root, with each include replaced by what it names. `depth` elements enclose it.
    pub(super) fn root(&self, depth: usize) -> Result<Element<'_>> {
        let mut includes = self.includes.iter();
        xml::parse(&self.document, depth, &mut |include, depth| {
            let Some(included) = includes.next() else { return Ok(Vec::new()) };
            let root = included.root(depth)?;
            match (include.optional("xpointer"), include.optional("parse")) {
                (None, None | Some("xml")) if root.tag != "opsa-mef" => Ok(vec![root]),
                (None | Some(CHILDREN), None | Some("xml")) => Ok(root.children),
                _ => Err(include
                    .unsupported(&format!("an include of a whole XML file, or of {CHILDREN}"))),
            }
        })
    }
}

//! XML as a tree of elements. No entity is ever expanded.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rel_num::{Error, Result};
use rel_structure::{MAX_DEPTH, MAX_SIZE};

use crate::model::{Document, Place};

const MAX_ATTRIBUTES: usize = 32;

#[derive(Debug)]
pub(super) struct Element<'a> {
    pub(super) tag: String,
    /// Each name and value, closed by a null, which XML cannot hold.
    /// One text takes the least memory.
    attributes: Box<str>,
    pub(super) children: Vec<Element<'a>>,
    pub(super) place: Place<'a>,
    pub(super) label: Option<Box<str>>,
}

impl<'a> Element<'a> {
    fn new(start: &BytesStart, place: Place<'a>) -> Result<Self> {
        let mut attributes = String::new();
        for (index, attribute) in start.attributes().enumerate() {
            let attribute = attribute.map_err(|error| place.invalid(error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|error| place.invalid(error))?;
            if value.contains('\0') || attribute.key.0.contains('\0') {
                return Err(place.invalid("an attribute holds a null character"));
            }
            attributes.extend([attribute.key.0, "\0", value.trim(), "\0"]);
            if index == MAX_ATTRIBUTES {
                return Err(
                    place.invalid(format_args!("there are over {MAX_ATTRIBUTES} attributes"))
                );
            }
        }
        let tag = start.local_name().into_inner().to_owned();
        Ok(Self {
            tag,
            attributes: attributes.as_str().into(),
            children: Vec::new(),
            place,
            label: None,
        })
    }

    pub(super) fn optional(&self, key: &str) -> Option<&str> {
        let mut parts = self.attributes.split('\0');
        loop {
            let [name, value] = [parts.next()?, parts.next()?];
            if name == key {
                return Some(value);
            }
        }
    }

    pub(super) fn attribute(&self, key: &str) -> Result<&str> {
        self.optional(key).ok_or_else(|| self.invalid(format_args!("has no {key}")))
    }

    pub(super) fn parsed<T: std::str::FromStr>(&self, key: &str, wanted: &str) -> Result<T> {
        let text = self.attribute(key)?;
        text.parse()
            .map_err(|_| self.invalid(format_args!("has {key} {text:?}, which is not {wanted}")))
    }

    pub(super) fn exactly<const N: usize>(&self) -> Result<&[Self; N]> {
        self.children[..].try_into().map_err(|_| {
            self.invalid(format_args!("holds {} elements, but must hold {N}", self.children.len()))
        })
    }

    /// The first element within it, at any depth, that has this tag.
    pub(super) fn descendant(&self, tag: &str) -> Option<&Self> {
        self.children
            .iter()
            .find_map(|child| if child.tag == tag { Some(child) } else { child.descendant(tag) })
    }

    /// An error whose cause continues after the element's tag and name.
    pub(super) fn invalid(&self, rest: impl std::fmt::Display) -> Error {
        let name = self.optional("name").map(|name| format!(" name={name:?}")).unwrap_or_default();
        self.place.invalid(format_args!("<{}{name}> {rest}", self.tag.escape_debug()))
    }

    pub(super) fn unsupported(&self, supported: &str) -> Error {
        self.invalid("is not supported here")
            .with_remedy(format_args!("what can be read is {supported}"))
    }
}

/// A label as one line that is safe to print.
fn plain(written: &str) -> Option<Box<str>> {
    let quoted = written.trim().strip_prefix("<![CDATA[").and_then(|text| text.strip_suffix("]]>"));
    let text = quoted
        .map_or_else(|| quick_xml::escape::unescape(written).unwrap_or(written.into()), Into::into);
    let words: Vec<&str> = text.split_whitespace().collect();
    (!words.is_empty()).then(|| crate::printable(&words.join(" ")).to_string().into())
}

/// Gives the elements that an include stands for, at some depth.
type Include<'a, 'b> = &'b mut dyn FnMut(&Element<'a>, usize) -> Result<Vec<Element<'a>>>;

/// The root element, which `depth` others enclose.
pub(super) fn parse<'a>(
    document: &'a Document,
    depth: usize,
    include: Include<'a, '_>,
) -> Result<Element<'a>> {
    let mut reader = Reader::from_str(&document.text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut root): (Vec<Element>, _) = (Vec::new(), None);
    let mut elements = 0;
    while elements <= MAX_SIZE {
        let place = document.place(reader.buffer_position() as usize);
        match reader.read_event().map_err(|error| place.invalid(error))? {
            Event::Start(_) if root.is_some() => {
                return Err(place.invalid("there is a second root element"));
            }
            Event::Start(_) if depth + open.len() >= MAX_DEPTH => {
                let error = Error::limit(format_args!("elements nest more than {MAX_DEPTH} deep"));
                return Err(place.locate(error.with_remedy("define the inner gates by name")));
            }
            // Notes for people have no bearing on a probability.
            Event::Start(start)
                if matches!(start.local_name().into_inner(), "label" | "attributes") =>
            {
                let span =
                    reader.read_to_end(start.name()).map_err(|error| place.invalid(error))?;
                if let Some(owner) =
                    open.last_mut().filter(|_| start.local_name().into_inner() == "label")
                {
                    owner.label =
                        document.text.get(span.start as usize..span.end as usize).and_then(plain);
                }
            }
            Event::Start(start) => {
                open.push(Element::new(&start, place)?);
                elements += 1;
            }
            Event::End(_) => {
                let mut element = open.pop();
                element.iter_mut().for_each(|element| element.children.shrink_to_fit());
                let depth = depth + open.len();
                match (open.last_mut(), element) {
                    (Some(parent), Some(element)) if element.tag == "include" => {
                        parent.children.extend(include(&element, depth)?)
                    }
                    (Some(parent), element) => parent.children.extend(element),
                    (None, element) => root = element,
                }
            }
            Event::DocType(text) if text.contains('[') => {
                let error =
                    place.invalid("the DOCTYPE declares entities or defaults, which are not read");
                return Err(error.with_remedy("write their values in place"));
            }
            Event::Text(text) if text.trim().is_empty() => {}
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => {
                return Err(place.invalid("there is text outside a <label>"));
            }
            Event::Eof => {
                let unclosed = open.last().map(|element| element.invalid("is not closed"));
                return root.ok_or_else(|| {
                    unclosed.unwrap_or_else(|| place.invalid("there is no element"))
                });
            }
            _ => {}
        }
    }
    Err(Error::limit(format_args!("there are over {MAX_SIZE} elements")).at(&document.name))
}

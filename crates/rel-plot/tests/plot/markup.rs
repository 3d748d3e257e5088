//! Checks on SVG and HTML as text.

use quick_xml::Reader;
use quick_xml::events::Event;

pub(crate) const HOSTILE: &str = "</text><script>alert('&')</script>\u{1b}[2J\0\"";

/// Parses the whole document, and wants no script, control code or non-number in it.
#[track_caller]
pub(crate) fn assert_sound(document: &str) {
    let mut reader = Reader::from_str(document);
    while reader.read_event().expect("well-formed markup") != Event::Eof {}
    assert!(!document.contains("<script"));
    assert!(!document.contains(|c: char| c.is_control() && c != '\n'));
    for tag in document.split('<').filter_map(|rest| rest.split('>').next()) {
        assert!(!tag.contains("NaN") && !tag.contains("inf"), "{tag}");
    }
}

/// The contents of the `text` elements.
pub(crate) fn texts(svg: &str) -> Vec<&str> {
    svg.split("<text").skip(1).filter_map(|rest| rest.split(['>', '<']).nth(1)).collect()
}

/// The values of one attribute, over all the elements that have it.
pub(crate) fn numbers(svg: &str, attribute: &str) -> Vec<f64> {
    let values =
        svg.split(&format!(" {attribute}=\"")).skip(1).map(str::to_owned).collect::<Vec<_>>();
    values.iter().map(|rest| rest.split('"').next().unwrap().parse().unwrap()).collect()
}

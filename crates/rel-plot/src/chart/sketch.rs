//! Fault trees and block diagrams, which have no axes.

use std::fmt::{self, Formatter};

use rel_structure::{Outline, OutlineKind};

use super::Chart;
use super::layout::{LEADING, MARGIN, TITLE_SIZE, WIDTH};
use super::lettering::{text_width, wrapped};
use super::svg::FONT;
use crate::escape::Escaped;

const BOX_HEIGHT: f64 = 36.0;
const GAP: f64 = 12.0;
/// The width of a gate's symbol.
const GATE: f64 = 44.0;
const WIDEST_BLOCK: f64 = 150.0;
const PADDING: f64 = 6.0;
const NOTE: &str = r##"fill="#566370" font-size="11""##;
const WIRE: &str = r##"fill="none" stroke="#566370""##;
const PART: &str = r##"fill="#e7f0f8" stroke="#2a6fb0""##;
const GROUP: &str = r##"fill="#f0f3f6" stroke="#566370""##;
const FOLDED: &str = r##"fill="#fff" stroke="#566370" stroke-dasharray="4 3""##;

/// Part of a drawing, with the heights at which a wire enters on the left and leaves on the right.
#[derive(Debug, Clone, Default)]
pub(super) struct Sketch {
    width: f64,
    height: f64,
    entry: f64,
    exit: f64,
    svg: String,
}

impl Sketch {
    fn place(&mut self, inner: &Self, x: f64, y: f64) {
        self.svg += &format!("<g transform=\"translate({x:.1} {y:.1})\">\n{}</g>\n", inner.svg);
        self.width = self.width.max(x + inner.width);
        self.height = self.height.max(y + inner.height);
    }

    fn wire(&mut self, path: fmt::Arguments) {
        self.svg += &format!("<path d=\"{path}\" {WIRE}/>\n");
    }

    /// A box with a name, and a paler note under it. It is taller if they need more lines.
    fn boxed(
        name: &str,
        note: &str,
        [width, height]: [f64; 2],
        rounding: f64,
        paint: &str,
    ) -> Self {
        let styled = |text: &str, style: &'static str| {
            wrapped(text, width - PADDING).into_iter().map(move |line| (line, style))
        };
        let lines: Vec<(String, &str)> = styled(name, "").chain(styled(note, NOTE)).collect();
        let height = height.max(LEADING * lines.len() as f64 + 5.0);

        let middle = 0.5 * height;
        let first = middle + 4.0 - 0.5 * LEADING * (lines.len() as f64 - 1.0);
        let mut svg =
            format!("<rect width=\"{width:.1}\" height=\"{height}\" rx=\"{rounding}\" {paint}/>\n");
        for (index, (line, style)) in lines.iter().enumerate() {
            let [x, y] = [0.5 * width, first + LEADING * index as f64];
            svg += &format!(
                "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"middle\" {style}>{}</text>\n",
                Escaped(line)
            );
        }
        Self { width, height, entry: middle, exit: middle, svg }
    }

    fn symbol(text: &str) -> Self {
        Self::boxed(
            text,
            "",
            [GATE.max(text_width(text) + GAP), 20.0],
            10.0,
            r##"fill="#fff" stroke="#1c2733""##,
        )
    }

    /// The pieces one above another, with their entries on one line at the left. Also the top of
    /// each.
    fn stacked(pieces: &[Self]) -> (Self, Vec<f64>) {
        let mut stack = Self::default();
        let mut tops = Vec::new();
        for piece in pieces {
            let top = if tops.is_empty() { 0.0 } else { stack.height + 0.7 * GAP };
            stack.place(piece, GAP, top);
            stack.wire(format_args!("M0,{:.1}h{GAP}", top + piece.entry));
            tops.push(top);
        }

        if let (Some(first), Some(last), Some(top)) = (pieces.first(), pieces.last(), tops.last()) {
            stack.wire(format_args!("M0,{:.1}V{:.1}", first.entry, top + last.entry));
            stack.entry = 0.5 * (first.entry + top + last.entry);
        }
        (stack, tops)
    }

    /// This piece and then another, joined by a level wire of this length.
    fn then(&self, next: &Self, length: f64) -> Self {
        let level = self.exit.max(next.entry);
        let mut both = Self {
            entry: level - self.exit + self.entry,
            exit: level - next.entry + next.exit,
            ..Self::default()
        };
        both.place(self, 0.0, level - self.exit);
        both.wire(format_args!("M{:.1},{level:.1}h{length:.1}", self.width));
        both.place(next, self.width + length, level - next.entry);
        both
    }

    pub(super) fn write(&self, f: &mut Formatter, title: &str) -> fmt::Result {
        const TOP: f64 = 44.0;

        let width = WIDTH.max(self.width + 2.0 * MARGIN).ceil();
        let height = (TOP + self.height + MARGIN).ceil();
        let title = Escaped(title);
        writeln!(
            f,
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img" font-family="{FONT}" font-size="12" fill="#1c2733">"##
        )?;
        writeln!(
            f,
            r##"<title>{title}</title><rect width="{width}" height="{height}" fill="#fff"/>"##
        )?;
        writeln!(
            f,
            r#"<text x="{MARGIN}" y="26" font-size="{TITLE_SIZE}" font-weight="600">{title}</text>"#
        )?;
        writeln!(f, "<g transform=\"translate({MARGIN} {TOP})\">\n{}</g>\n</svg>", self.svg)
    }
}

fn count(outline: &Outline) -> usize {
    outline.parts.len() + outline.folded
}

fn depth(outline: &Outline) -> usize {
    outline.parts.iter().map(|part| 1 + depth(part)).max().unwrap_or(0)
}

/// The top is at the left, so that names have room however many events there are.
fn fault_tree(outline: &Outline, width: f64) -> Sketch {
    let rule = match outline.kind {
        OutlineKind::Series => "OR".to_owned(),
        OutlineKind::Parallel => "AND".to_owned(),
        OutlineKind::AtLeast(working) => {
            format!("{}/{}", (count(outline) + 1).saturating_sub(working), count(outline))
        }
        OutlineKind::Not => "NOT".to_owned(),
        OutlineKind::Other(rule) => rule.to_uppercase(),
        OutlineKind::Constant(works) => (!works).to_string(),
        _ => String::new(),
    };
    let size = [width, BOX_HEIGHT];
    let name = outline.name.as_deref();
    let label = outline.label.as_deref().unwrap_or_default();

    if outline.parts.is_empty() {
        let note = match outline.kind {
            OutlineKind::AtLeast(_) => rule.clone(),
            _ => format!("{rule} of {}", outline.folded),
        };
        return match (outline.kind, name) {
            (OutlineKind::Component, _) => {
                Sketch::boxed(name.unwrap_or_default(), label, size, 0.5 * BOX_HEIGHT, PART)
            }
            (OutlineKind::Constant(_), _) => {
                Sketch::boxed(name.unwrap_or("constant"), &rule, size, 0.0, GROUP)
            }
            (_, None) => Sketch::boxed(&note, "", size, 2.0, FOLDED),
            (_, Some(name)) => Sketch::boxed(name, &note, size, 2.0, FOLDED),
        };
    }

    let mut inputs: Vec<Sketch> =
        outline.parts.iter().map(|part| fault_tree(part, width)).collect();
    if outline.folded > 0 {
        inputs.push(Sketch::boxed(&format!("and {} more", outline.folded), "", size, 2.0, FOLDED));
    }
    let gate = Sketch::symbol(&rule).then(&Sketch::stacked(&inputs).0, 0.5 * GAP);
    match name {
        Some(name) => Sketch::boxed(name, label, size, 2.0, GROUP).then(&gate, 0.5 * GAP),
        None => gate,
    }
}

fn block(name: &str, note: &str, paint: &str) -> Sketch {
    let width = (text_width(name).max(text_width(note)) + GAP).clamp(BOX_HEIGHT, WIDEST_BLOCK);
    Sketch::boxed(name, note, [width, BOX_HEIGHT], 3.0, paint)
}

fn block_diagram(outline: &Outline, room: f64) -> Sketch {
    let name = outline.name.as_deref();
    let parts = |room: f64| -> Vec<Sketch> {
        let more =
            (outline.folded > 0).then(|| block(&format!("{} more", outline.folded), "", FOLDED));
        outline.parts.iter().map(|part| block_diagram(part, room)).chain(more).collect()
    };

    let rule = match outline.kind {
        OutlineKind::Component => return block(name.unwrap_or_default(), "", PART),
        OutlineKind::Series if !outline.parts.is_empty() => {
            return in_series(parts(room - 2.0 * GAP), room);
        }
        OutlineKind::Parallel if !outline.parts.is_empty() => {
            return in_parallel(&parts(room - 2.0 * GAP));
        }
        OutlineKind::AtLeast(needed) if !outline.parts.is_empty() => {
            let vote = Sketch::symbol(&format!("{needed}/{}", count(outline)));
            return in_parallel(&parts(room - 3.0 * GAP - GATE)).then(&vote, 0.5 * GAP);
        }
        OutlineKind::Series => "series",
        OutlineKind::Parallel => "parallel",
        OutlineKind::AtLeast(_) => "vote",
        OutlineKind::Other(rule) => rule,
        _ => "logic",
    };

    let note = format!("{rule} of {}", count(outline));
    name.map_or_else(|| block(&note, "", FOLDED), |name| block(name, &note, FOLDED))
}

fn in_parallel(pieces: &[Sketch]) -> Sketch {
    let (mut stack, tops) = Sketch::stacked(pieces);
    let right = stack.width + GAP;
    let exits: Vec<f64> = pieces.iter().zip(tops).map(|(piece, top)| top + piece.exit).collect();
    for (piece, exit) in pieces.iter().zip(&exits) {
        stack.wire(format_args!("M{:.1},{exit:.1}H{right:.1}", GAP + piece.width));
    }

    let [first, last] = [exits[0], exits[exits.len() - 1]];
    stack.wire(format_args!("M{right:.1},{first:.1}V{last:.1}"));
    Sketch { width: right, exit: 0.5 * (first + last), ..stack }
}

/// A row that is too long for the room goes on below, as a line of text does.
fn in_series(pieces: Vec<Sketch>, room: f64) -> Sketch {
    let mut rows: Vec<Sketch> = Vec::new();
    for piece in pieces {
        match rows.last_mut() {
            Some(row) if row.width + piece.width + 3.0 * GAP <= room => {
                *row = row.then(&piece, GAP)
            }
            _ => rows.push(piece),
        }
    }
    if rows.len() == 1 {
        return rows.remove(0);
    }

    let mut all = Sketch { entry: rows[0].entry, ..Sketch::default() };
    all.wire(format_args!("M0,{:.1}h{GAP}", rows[0].entry));
    let mut end = 0.0;
    for (index, row) in rows.iter().enumerate() {
        let top = if index == 0 { 0.0 } else { all.height + 2.0 * GAP };
        if index > 0 {
            let (from, half) = (all.exit, 0.5 * GAP);
            all.wire(format_args!(
                "M{end:.1},{from:.1}h{half}V{:.1}H{half}V{:.1}H{GAP}",
                top - GAP,
                top + row.entry
            ));
        }
        all.place(row, GAP, top);
        all.exit = top + row.exit;
        end = GAP + row.width;
    }

    let (level, right) = (all.exit, all.width + GAP);
    all.wire(format_args!("M{end:.1},{level:.1}H{right:.1}"));
    Sketch { width: right, ..all }
}

impl Chart {
    /// A fault tree, with its top at the left. Three levels under the top fit well. What the
    /// outline folds away is drawn in dashes.
    pub fn fault_tree(outline: &Outline) -> Self {
        let levels = depth(outline) as f64;
        let width = (WIDTH - 2.0 * MARGIN - levels * (GATE + 2.0 * GAP)) / (levels + 1.0);
        Self {
            sketch: Some(fault_tree(outline, width.clamp(100.0, 260.0))),
            ..Self::new("Fault tree")
        }
    }

    /// A block diagram. A network in it is one block.
    pub fn block_diagram(outline: &Outline) -> Self {
        let terminal = Sketch::boxed("", "", [8.0; 2], 4.0, r##"fill="#566370""##);
        let blocks = block_diagram(outline, WIDTH - 2.0 * (MARGIN + GAP + terminal.width));
        Self {
            sketch: Some(terminal.then(&blocks, GAP).then(&terminal, GAP)),
            ..Self::new("Block diagram")
        }
    }
}

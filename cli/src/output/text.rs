//! The pieces that text for people is made of. Colours are dropped on the way out wherever they are
//! not wanted.

use std::fmt::Display;
use std::path::Path;

use anstyle::{AnsiColor, Style};
use quorate::Hash;

use crate::args::STDIN;

pub const PLAIN: Style = Style::new();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const WARN: Style = AnsiColor::Yellow.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

/// A list of up to this many rows is shown whole.
const MAX_ROWS: usize = 12;

/// The most bytes of a value that are shown. JSON has them all.
pub const MAX_BYTES: usize = 256;

pub fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

/// Characters that drive a terminal, reorder the text around them, or cannot be seen.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{feff}')
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
        || matches!(c, '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}')
}

/// Text from outside, made safe to show.
pub fn escape(text: &str) -> String {
    let show = |c: char| if is_unsafe(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(show).collect()
}

pub fn file_name(path: &Path) -> String {
    if path == Path::new(STDIN) { "standard input".into() } else { escape(&path.to_string_lossy()) }
}

/// The first digits of an id, for a drawing.
pub fn short(id: &Hash) -> String {
    hex::encode(&id.0[..4])
}

/// Bytes of any length.
pub fn long_hex(bytes: &[u8]) -> String {
    match bytes.len() {
        0 => "empty".into(),
        1..=MAX_BYTES => hex::encode(bytes),
        len => format!("{}… ({len} bytes)", hex::encode(&bytes[..MAX_BYTES])),
    }
}

/// "1 block", "2 blocks".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

pub fn headline(style: Style, verdict: &str, detail: impl Display) -> String {
    format!("{} {detail}\n", paint(style, format!("{verdict}:")))
}

/// A labelled value, in line with every other.
pub fn field(label: &str, value: impl Display) -> String {
    format!("  {} {value}\n", paint(DIM, format!("{label:<11}")))
}

/// Rows of cells, set in columns.
#[derive(Default)]
pub struct Table(Vec<Row>);

enum Row {
    Cells(Vec<String>),
    Across(String),
}

impl Table {
    pub fn with_heading(labels: &[&str]) -> Self {
        Self(vec![Row::Cells(labels.iter().map(|label| paint(DIM, label)).collect())])
    }

    pub fn row(&mut self, cells: impl Into<Vec<String>>) {
        self.0.push(Row::Cells(cells.into()));
    }

    /// A line that takes no notice of the columns.
    pub fn across(&mut self, line: String) {
        self.0.push(Row::Across(line));
    }

    /// Has `add` add the rows `0..len`. Of a long list it keeps the ends and the rows that `matter`,
    /// and says how many of `noun` are left out.
    pub fn elide(
        &mut self,
        (len, noun): (usize, &str),
        matters: impl Fn(usize) -> bool,
        mut add: impl FnMut(&mut Self, usize),
    ) {
        let is_kept = |i: usize| len <= MAX_ROWS || i < 2 || i + 4 >= len || matters(i);
        let mut next = 0;
        for i in (0..len).filter(|&i| is_kept(i)) {
            match i - next {
                0 => {}
                1 => add(self, next),
                hidden => self.across(paint(DIM, format!("⋮ {hidden} more {noun}"))),
            }
            add(self, i);
            next = i + 1;
        }
    }

    pub fn render(&self) -> String {
        let mut widths = Vec::new();
        for row in &self.0 {
            let Row::Cells(cells) = row else { continue };
            widths.resize(widths.len().max(cells.len()), 0);
            for (widest, cell) in widths.iter_mut().zip(cells) {
                *widest = width(cell).max(*widest);
            }
        }
        let pad = |(cell, widest): (&String, &usize)| match widest {
            0 => String::new(),
            _ => format!("{cell}{}", " ".repeat(widest - width(cell) + 2)),
        };
        let lines = self.0.iter().map(|row| match row {
            Row::Cells(cells) => cells.iter().zip(&widths).map(pad).collect(),
            Row::Across(line) => line.clone(),
        });
        lines.map(|line: String| format!("  {}\n", line.trim_end())).collect()
    }
}

/// Cells hold only our own text, in which each character takes one column.
fn width(cell: &str) -> usize {
    anstream::adapter::strip_str(cell).map(|part| part.chars().count()).sum()
}

//! A Markdown table, printed a row at a time.

pub struct Table {
    pub is_within_bounds: bool,
}

impl Table {
    /// Prints the headings. All columns but the first hold figures.
    pub fn new(headings: &[&str]) -> Self {
        println!("\n| {} |", headings.join(" | "));
        println!("| --- |{}", " ---: |".repeat(headings.len() - 1));
        Self { is_within_bounds: true }
    }

    pub fn row(&self, name: &str, cells: impl IntoIterator<Item = String>) {
        println!("| {name} | {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
    }

    /// A `cell`, marked if it has missed its bound.
    pub fn bounded(&mut self, cell: String, holds: bool) -> String {
        self.is_within_bounds &= holds;
        if holds { cell } else { format!("**{cell} (missed)**") }
    }
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.2}×")
}

pub fn millis(seconds: f64) -> String {
    format!("{:.2} ms", seconds * 1e3)
}

pub fn kib(bytes: usize) -> String {
    format!("{} KiB", grouped(bytes.div_ceil(1024)))
}

/// With commas between the thousands.
pub fn grouped(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

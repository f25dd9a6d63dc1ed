//! Keeping a user's text as text, in a spreadsheet, a page or a mesh file.

use crate::input::printable;

/// A CSV table being built in memory.
pub struct Csv(csv::Writer<Vec<u8>>);

impl Csv {
    /// A table with this header.
    pub fn new(header: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let mut table = Self(csv::Writer::from_writer(Vec::new()));
        table.row(header);
        table
    }

    /// Panics unless the row is as long as the header.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) {
        self.0
            .write_record(cells)
            .expect("rows match their header, and memory takes any write");
    }

    pub fn bytes(self) -> Vec<u8> {
        self.0.into_inner().expect("memory takes any write")
    }
}

/// A user's text as a cell that a spreadsheet shows and does not run.
pub fn text_cell(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// A user's text for XML or HTML, in an element or an attribute.
pub fn escaped(text: &str) -> String {
    let plain = text.replace(
        |c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}',
        " ",
    );
    plain
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A user's text as one word.
pub fn word(text: &str) -> String {
    printable(text).replace(|c: char| !c.is_alphanumeric() && !"-./".contains(c), "_")
}

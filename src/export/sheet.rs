//! A table of texts and whole numbers, as CSV or as an Excel workbook.

use std::path::Path;

use super::text::{Csv, text_cell};
use crate::input::Result;

/// What a cell holds.
pub enum Cell {
    Empty,
    /// Never a formula, and never a number, whatever it looks like.
    Text(String),
    Count(u64),
}

/// A table whose cells keep their types.
pub struct Sheet<const COLUMNS: usize> {
    pub header: [&'static str; COLUMNS],
    pub rows: Vec<[Cell; COLUMNS]>,
}

impl<const COLUMNS: usize> Sheet<COLUMNS> {
    /// A workbook with a sheet of this title, if the path ends in .xlsx; otherwise CSV.
    #[cfg(not(target_family = "wasm"))]
    pub fn bytes_for(&self, path: &Path, title: &str) -> Result<Vec<u8>> {
        use crate::input::{Problem, ending};

        match &*ending(path) {
            "xlsx" => (self.xlsx(title)).map_err(|error| Problem::unwritable(path, error)),
            _ => Ok(self.csv()),
        }
    }

    /// A browser writes only CSV.
    #[cfg(target_family = "wasm")]
    pub fn bytes_for(&self, _: &Path, _: &str) -> Result<Vec<u8>> {
        Ok(self.csv())
    }

    pub fn csv(&self) -> Vec<u8> {
        let mut table = Csv::new(self.header);
        for row in &self.rows {
            table.row(row.iter().map(|cell| match cell {
                Cell::Empty => String::new(),
                Cell::Text(text) => text_cell(text),
                Cell::Count(count) => count.to_string(),
            }));
        }
        table.bytes()
    }

    /// A workbook of one sheet, whose header stays in view and has filters.
    #[cfg(not(target_family = "wasm"))]
    pub fn xlsx(&self, title: &str) -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
        const LONGEST_CELL_CHARS: usize = 16_000;
        /// Excel keeps 15 digits.
        const FIRST_INEXACT: u64 = 1_000_000_000_000_000;
        const WIDEST_COLUMN_PX: u32 = 400;
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let sheet = workbook.add_worksheet().set_name(title)?;
        let bold = rust_xlsxwriter::Format::new().set_bold();
        sheet.write_row_with_format(0, 0, self.header, &bold)?;
        for (row, cells) in (1..).zip(&self.rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Empty => continue,
                    Cell::Text(text) => {
                        let text: String = text.chars().take(LONGEST_CELL_CHARS).collect();
                        sheet.write_string(row, column, text)?
                    }
                    Cell::Count(count @ FIRST_INEXACT..) => {
                        sheet.write_string(row, column, count.to_string())?
                    }
                    Cell::Count(count) => sheet.write_number(row, column, *count as f64)?,
                };
            }
        }
        sheet.set_freeze_panes(1, 0)?;
        sheet.autofilter(0, 0, self.rows.len() as u32, COLUMNS as u16 - 1)?;
        sheet.set_autofit_max_width(WIDEST_COLUMN_PX).autofit();
        workbook.save_to_buffer()
    }
}

//! Delimited tables, whatever their separator and whatever stands above the header.

use super::aligned::aligned_as_tabs;
use super::numbers::DecimalMarks;
use super::{Problem, Result, Text, agreed, squeezed};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header must be among this many first rows.
const HEADER_WITHIN: usize = 200;
const MISSING: [&str; 11] = [
    "", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", ".", "缺测",
];

/// A row that is not empty.
pub struct Row {
    /// Its line in the file, from 1.
    pub line: usize,
    cells: csv::StringRecord,
    marks: DecimalMarks,
}

impl Row {
    /// The trimmed text of a cell; empty past the end of a short row.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("").trim()
    }

    /// The number in a cell, with a decimal point or comma; `None` where it is marked missing.
    pub fn number(&self, column: usize) -> Result<Option<f64>> {
        self.number_in(self.text(column))
    }

    /// The same for a part of one of its cells.
    pub fn number_in(&self, text: &str) -> Result<Option<f64>> {
        if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text)) {
            return Ok(None);
        }
        match self.marks.number(text) {
            Some(number) => Ok(Some(number)),
            _ => Err(Problem::new(
                format_args!("`{text}` is not a number"),
                "write the number alone, or leave the cell empty",
            )),
        }
    }

    /// Its cells as they are written, trimmed.
    pub fn labels(&self) -> Vec<String> {
        self.cells.iter().map(|cell| cell.trim().into()).collect()
    }

    /// Its cells as column names.
    pub fn names(&self) -> Vec<String> {
        self.cells.iter().map(squeezed).collect()
    }

    /// Whether it starts with `#`. A spreadsheet's errors do too, and their rows must not be passed
    /// over in silence.
    pub fn is_comment(&self) -> bool {
        const ERRORS: [&str; 7] = [
            "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!",
        ];
        self.text(0).starts_with('#') && !ERRORS.contains(&self.text(0))
    }

    /// Tables pasted one under another repeat their header.
    fn repeats_header(&self, columns: &[String]) -> bool {
        let is_numeric = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
        // This spares most rows the cost of spelling their cells as names.
        let is_plainly_data =
            self.cells.iter().any(is_numeric) && !columns.iter().any(|name| is_numeric(name));
        !is_plainly_data && self.names() == columns
    }

    /// Its cells, with the empty ones at its end.
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// Its cells, up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&column| !self.text(column).is_empty())
            .map_or(0, |last| last + 1)
    }
}

/// A table with a header.
pub struct Table {
    /// The line of the header, from 1.
    pub header_line: usize,
    /// The column names, in lower case and with letters and digits alone: `Tmin (°C)` is `tminc`.
    pub columns: Vec<String>,
    /// The column names as they are written.
    pub labels: Vec<String>,
    /// The rows under the header.
    pub rows: Vec<Row>,
}

impl Table {
    /// Finds the first row that `is_header` accepts, under any separator, and reads the table from
    /// there.
    pub fn find(text: &Text, is_header: impl Fn(&[String]) -> bool) -> Result<Option<Self>> {
        for separator in SEPARATORS.map(Some).into_iter().chain([None]) {
            let tabbed = separator.is_none().then(|| blanks_as_tabs(&text.body));
            let mut rows = rows(
                tabbed.as_ref().unwrap_or(&text.body),
                separator.unwrap_or(b'\t'),
            );
            let header = rows
                .by_ref()
                .take(HEADER_WITHIN)
                .find(|row| is_header(&row.names()));
            let Some(header) = header else {
                continue;
            };
            let columns = header.names();
            let rows = with_marks(rows.filter(|row| !row.repeats_header(&columns)).collect());
            // Between blanks an empty cell cannot be seen, and those after it would move left.
            if separator.is_none()
                && let Some(row) = rows.iter().find(|row| row.width() < columns.len())
            {
                return Err(text.blame(row.line, too_narrow(row, columns.len())));
            }
            if let Some(row) = rows.iter().find(|row| row.width() > columns.len()) {
                return Err(text.blame(row.line, too_wide(row, columns.len())));
            }
            return Ok(Some(Self {
                header_line: header.line,
                labels: header.labels(),
                columns,
                rows,
            }));
        }
        Ok(None)
    }

    /// Every row of a text, with its cells split at `separator`, or else at blanks.
    pub fn split(text: &Text, separator: Option<u8>) -> Vec<Row> {
        match separator {
            Some(separator) => rows(&text.body, separator).collect(),
            None => rows(&blanks_as_tabs(&text.body), b'\t').collect(),
        }
    }

    /// Rows from [`Table::split`], which read their numbers with the decimal mark that they share.
    pub fn sharing_marks(rows: Vec<Row>) -> Vec<Row> {
        with_marks(rows)
    }

    /// The table that has all these columns, and where each is. `header` spells them for a message.
    pub fn with_columns<const N: usize>(
        text: &Text,
        names: [&str; N],
        header: &str,
    ) -> Result<(Self, [usize; N])> {
        let table = Self::find(text, |columns| {
            names
                .iter()
                .all(|name| columns.iter().any(|column| column == name))
        })?;
        let table = table.ok_or_else(|| {
            Problem::new(
                "the header was not found",
                format_args!("start the table with {header}"),
            )
            .at(&text.name)
        })?;
        let places = names.map(|name| {
            table
                .columns
                .iter()
                .position(|column| column == name)
                .unwrap_or_default()
        });
        Ok((table, places))
    }
}

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Mark(u8),
    Blanks,
    /// Two or more blanks, so that a cell may hold several words.
    WideBlanks,
    /// Blanks between columns that line up, so that a cell may also be empty.
    Aligned,
}

impl Separator {
    pub fn all() -> impl Iterator<Item = Self> {
        let marks = SEPARATORS.map(Self::Mark).into_iter();
        marks.chain([Self::Blanks, Self::WideBlanks, Self::Aligned])
    }

    /// Between blanks an empty cell cannot be seen, and those after it would move left.
    pub fn shows_empty_cells(self) -> bool {
        matches!(self, Self::Mark(_) | Self::Aligned)
    }

    /// The first rows of a text, at most `most`, with its comments.
    pub fn split(self, body: &str, most: usize) -> Vec<Row> {
        match self {
            Self::Mark(mark) => rows_and_comments(body, mark).take(most).collect(),
            Self::Blanks => Self::Mark(b'\t').split(&blanks_as_tabs(body), most),
            Self::Aligned => Self::Mark(b'\t').split(&aligned_as_tabs(body), most),
            Self::WideBlanks => {
                let mut tabbed = String::with_capacity(body.len());
                for line in body.lines() {
                    let cells = line.split("  ").filter(|cell| !cell.trim().is_empty());
                    tabbed += &cells.collect::<Vec<_>>().join("\t");
                    tabbed.push('\n');
                }
                Self::Mark(b'\t').split(&tabbed, most)
            }
        }
    }
}

fn too_narrow(row: &Row, columns: usize) -> Problem {
    let values = row.width();
    let cause = agreed(format!(
        "this row has {values} values, and the header has {columns}"
    ));
    Problem::new(cause, "write NA for each missing value")
}

fn too_wide(row: &Row, columns: usize) -> Problem {
    let cause = format!(
        "this row has {} cells, and the header has {columns}",
        row.width()
    );
    Problem::new(
        cause,
        "remove the extra cells, or quote numbers with a decimal comma",
    )
}

/// The text with a tab for each run of blanks. A unit in brackets stays with the name before it,
/// and `!` starts a comment.
fn blanks_as_tabs(body: &str) -> String {
    let mut tabbed = String::with_capacity(body.len());
    for line in body.lines() {
        let line = line.split('!').next().unwrap_or_default().trim_start();
        let mut separator = "";
        for word in line.split_whitespace() {
            tabbed += if word.starts_with('(') && !line.starts_with('(') {
                " "
            } else {
                separator
            };
            tabbed += word;
            separator = "\t";
        }
        tabbed.push('\n');
    }
    tabbed
}

/// Tells each row which decimal mark the table uses.
pub fn with_marks(mut rows: Vec<Row>) -> Vec<Row> {
    let marks = DecimalMarks::of(rows.iter().flat_map(|row| row.cells.iter().map(str::trim)));
    for row in rows.iter_mut() {
        row.marks = marks;
    }
    rows
}

fn rows(body: &str, separator: u8) -> impl Iterator<Item = Row> {
    rows_and_comments(body, separator).filter(|row| !row.is_comment())
}

fn rows_and_comments(body: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(body.as_bytes());
    // Reading valid UTF-8 from memory, with rows of any length, cannot fail.
    let rows = reader.into_records().flatten().map(|cells| {
        // The reader places a record before the empty lines that precede it.
        let (line, byte) = cells
            .position()
            .map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        Row {
            line: line
                + body
                    .bytes()
                    .skip(byte)
                    .take_while(|&byte| byte == b'\n')
                    .count(),
            cells,
            marks: DecimalMarks::default(),
        }
    });
    rows.filter(|row| row.width() > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(body: &str) -> Result<Option<Table>> {
        Table::find(
            &Text {
                name: "t".into(),
                body: body.into(),
            },
            |names| names.contains(&"tminc".to_owned()),
        )
    }

    #[test]
    fn a_title_semicolons_and_decimal_commas_are_understood() {
        let table = find("My station\n\nDate;Tmin (°C)\n;\n\nx;-1,5\ny;NA")
            .unwrap()
            .unwrap();
        assert_eq!((table.header_line, table.rows[0].line), (3, 6));
        assert_eq!(
            [table.rows[0].number(1), table.rows[1].number(1)],
            [Ok(Some(-1.5)), Ok(None)]
        );
    }

    #[test]
    fn a_spreadsheet_error_is_no_comment() {
        let rows = find("tmin_c\n# a note\n#DIV/0!").unwrap().unwrap().rows;
        assert!(rows.len() == 1 && rows[0].number(0).is_err());
    }

    #[test]
    fn an_unquoted_decimal_comma_between_commas_is_not_misread() {
        assert!(
            find("date,tmin_c\nx,1,5")
                .err()
                .unwrap()
                .to_string()
                .contains("line 2")
        );
    }
}

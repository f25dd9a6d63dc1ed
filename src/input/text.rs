//! Reading a file as text, whatever its encoding and line ends.

use std::io::Read;
use std::path::Path;

use super::{Problem, Result, storage};

/// Decoded text with `\n` line ends, and the name to call it by in messages.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub struct Text {
    /// The path, or the built-in name.
    pub name: String,
    pub body: String,
}

/// Chinese characters are pairs of high bytes, while Western accents and signs mostly stand alone.
fn is_gbk(bytes: &[u8]) -> bool {
    let runs = || bytes.split(u8::is_ascii).map(<[u8]>::len);
    5 * runs().filter(|length| *length > 1).sum::<usize>() >= 4 * runs().sum::<usize>()
        && encoding_rs::GB18030
            .decode_without_bom_handling_and_without_replacement(bytes)
            .is_some()
}

impl Text {
    /// Reads a file of at most `limit_mb` megabytes.
    pub fn read(path: &Path, limit_mb: u64) -> Result<Self> {
        let name = path.display().to_string();
        let limit = limit_mb * 1_000_000;
        let mut bytes = Vec::new();
        storage()
            .open(path)
            .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                Problem::new(
                    format_args!("cannot read the file: {error}"),
                    "check its path, and that you may read it",
                )
                .at(&name)
            })?;
        if bytes.len() as u64 > limit {
            let cause = format!("the file is larger than the limit of {limit_mb} MB");
            return Err(
                Problem::new(cause, "check that it is the right file, or split it").at(name),
            );
        }
        Self::decode(name, &bytes)
    }

    /// Decodes a workbook, UTF-8, UTF-16 or GBK, with or without a byte-order mark; anything else
    /// as Windows-1252.
    pub fn decode(name: String, bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"PK\x03\x04") {
            let unreadable = |error| {
                Problem::new(
                    format_args!("this cannot be read as an .xlsx workbook: {error}"),
                    "save the sheet as CSV",
                )
                .at(&name)
            };
            return Ok(Self {
                body: super::workbook::table(bytes).map_err(unreadable)?,
                name,
            });
        }
        let encoding = match bytes {
            [1..=255, 0, 1..=255, 0, ..] => encoding_rs::UTF_16LE,
            [0, 1..=255, 0, 1..=255, ..] => encoding_rs::UTF_16BE,
            _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
            _ if is_gbk(bytes) => encoding_rs::GB18030,
            _ => encoding_rs::WINDOWS_1252,
        };
        // A byte-order mark overrides the guess.
        let (decoded, ..) = encoding.decode(bytes);
        if decoded.contains('\0') {
            return Err(Problem::new(
                "this is not a text file",
                "save it as plain text; a spreadsheet, as CSV or .xlsx",
            )
            .at(name));
        }
        // DOS programs end a file with Ctrl-Z.
        let text = decoded.trim_end_matches(['\u{1a}', '\r', '\n']);
        let body = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        Ok(Self { name, body })
    }

    /// Places a problem at a line, counted from 1.
    pub fn blame(&self, line: usize, problem: Problem) -> Problem {
        problem.at_line(
            &self.name,
            line,
            self.body.lines().nth(line.saturating_sub(1)).unwrap_or(""),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let utf16: Vec<u8> = "a°\r\nb"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let marked = [&[0xFF, 0xFE], &utf16[..]].concat();
        for bytes in [
            &b"a\xC2\xB0\nb"[..],
            b"\xEF\xBB\xBFa\xC2\xB0\rb",
            b"a\xB0\r\nb\r\n\x1a",
            &utf16,
            &marked,
        ] {
            assert_eq!(Text::decode(String::new(), bytes).unwrap().body, "a°\nb");
        }
    }

    #[test]
    fn a_binary_file_is_refused() {
        let problem = Text::decode("x.png".into(), b"\x89PNG\x04\0\0\0").unwrap_err();
        assert!(problem.to_string().contains("not a text file"));
        assert!(
            Text::decode("x.xlsx".into(), b"PK\x03\x04\0\0\0")
                .unwrap_err()
                .to_string()
                .contains("cannot be read as an .xlsx")
        );
    }
}

//! Gathers reports into one table. Each score comes from replaying the moves, and not from what the report says.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::definition::Lab;
use super::evaluator::LabEvaluator;
use super::game::{Game, stars};
use super::html::MOVES_MARK;
use super::moves::{Move, Moves};
use crate::export::{Csv, text_cell};
use crate::input::{Document, EntryKind, Problem, Result, Text};

const MAX_SIZE_MB: u64 = 50;
const COLUMNS: [&str; 10] = [
    "student",
    "lab",
    "class",
    "score",
    "stars",
    "claimed_score",
    "steps_done",
    "hints",
    "status",
    "file",
];

/// The moves in a report, and the score that its page shows.
fn read(path: &Path) -> Result<(Moves, Document, Option<u32>)> {
    let text = Text::read(path, MAX_SIZE_MB)?;
    let after = |mark: &str, end: char| {
        text.body
            .split_once(mark)
            .and_then(|(_, rest)| rest.split(end).next())
    };
    let bytes = after(MOVES_MARK, '"').and_then(|encoded| BASE64_STANDARD.decode(encoded).ok());
    let bytes = bytes.ok_or_else(|| {
        Problem::new(
            "this is no report, or its moves are damaged",
            "ask for the file as the program saved it",
        )
    })?;
    let document = Document {
        text: Text::decode("its moves".to_owned(), &bytes)?,
        path: None,
    };
    let shown = after("<p class=score>", ' ').and_then(|score| score.parse().ok());
    Moves::parse(&document).map(|moves| (moves, document, shown))
}

/// A row for each report, and how many need a look. `own` are labs that are not in the library; `class` is the seed that was set.
pub fn gradebook(reports: &[PathBuf], own: &[Arc<Lab>], class: Option<u64>) -> (Vec<u8>, usize) {
    let (mut table, mut benches, mut doubtful) = (Csv::new(COLUMNS), HashMap::new(), 0);
    let mut seen: Vec<(Moves, &PathBuf)> = Vec::new();
    for path in reports {
        let mut row: [String; COLUMNS.len()] = Default::default();
        let mut check = || -> Result<String> {
            let (moves, document, shown) = read(path)?;
            let claimed = shown.or(moves.score);
            (row[0], row[1], row[2], row[5]) = (
                moves.student.clone(),
                moves.lab.clone(),
                moves.class.to_string(),
                claimed.map_or(String::new(), |score| score.to_string()),
            );
            // A report names its lab, and never a file to open.
            let lab = || {
                own.iter()
                    .find(|lab| lab.name == moves.lab)
                    .cloned()
                    .map_or_else(
                        || Lab::parse(EntryKind::Labs.find(&moves.lab)?).map(Arc::new),
                        Ok,
                    )
            };
            let evaluator = benches
                .entry((moves.lab.clone(), moves.class))
                .or_insert_with(|| LabEvaluator::new(lab()?, moves.class).map(Arc::new))
                .clone()?;
            let game = Game::replay(evaluator, &moves, &document)?;
            (row[3], row[4]) = (
                game.score().to_string(),
                if game.is_finished() {
                    stars(game.score())
                } else {
                    0
                }
                .to_string(),
            );
            (row[6], row[7]) = (
                game.step().to_string(),
                moves
                    .moves
                    .iter()
                    .filter(|own| **own == Move::Hint)
                    .count()
                    .to_string(),
            );
            let twin = seen
                .iter()
                .find(|(other, _)| {
                    other.student != moves.student
                        && (&other.lab, &other.moves) == (&moves.lab, &moves.moves)
                })
                .map(|(_, path)| path.display().to_string());
            let status = match twin {
                _ if claimed != Some(game.score()) => "the claimed score differs".to_owned(),
                _ if class.is_some_and(|class| class != moves.class) => {
                    "another class seed".to_owned()
                }
                Some(twin) => format!("the same moves as {twin}"),
                None if game.is_finished() => "checked".to_owned(),
                None => "not finished".to_owned(),
            };
            seen.push((moves, path));
            Ok(status)
        };
        row[8] = check().unwrap_or_else(|problem| format!("not replayed: {}", problem.cause()));
        row[9] = path.display().to_string();
        doubtful += usize::from(row[8] != "checked");
        table.row(row.map(|cell| text_cell(&cell)));
    }
    (table.bytes(), doubtful)
}

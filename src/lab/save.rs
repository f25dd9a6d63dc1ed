//! A game that is saved after each move, and taken up again at the next start. No save is ever destroyed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::evaluator::LabEvaluator;
use super::game::Game;
use super::moves::{Move, Moves};
#[cfg(feature = "viewer")]
use crate::input::data_folder;
use crate::input::{Problem, Result, storage, write_file};
use crate::library::{keep_copy, move_to_trash, set_aside, slug};

/// What [`SavedGame::open`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resumed {
    /// There is no save, so the game is at its first step.
    Nothing,
    SameRelease,
    /// The save is from another revision of the model or the lab. The game has its score, steps and readings,
    /// and the file stays as it is until the student goes on or starts again.
    EarlierRelease,
    /// The file has been set aside, as the problem says, and the game is at its last sound move.
    Damaged(Problem),
}

/// A student's game of one lab, and its file.
pub struct SavedGame {
    game: Game,
    data_folder: PathBuf,
    path: PathBuf,
    /// Whether the file is still as an earlier release left it.
    has_earlier_file: bool,
    /// When the file was from, as this game last read or wrote it.
    stamp: Option<SystemTime>,
}

fn save_folder(data_folder: &Path, student: &str) -> PathBuf {
    let student = match student.trim() {
        "" => "guest".to_owned(),
        name => slug(name),
    };
    data_folder.join("progress").join(student)
}

fn save_path(data_folder: &Path, lab: &str, class: u64, student: &str) -> PathBuf {
    save_folder(data_folder, student).join(format!("{lab}-class-{class}.ron"))
}

impl SavedGame {
    /// A save as it is stored, with nothing grown: quick enough for a list of labs.
    #[cfg(feature = "viewer")]
    pub fn peek(lab: &str, class: u64, student: &str) -> Option<Moves> {
        let (moves, _) = Moves::read(&save_path(&data_folder(), lab, class, student)).ok()?;
        Some(moves)
    }

    /// Gives a student the games that were played without a name, except where they have their own.
    #[cfg(feature = "viewer")]
    pub fn adopt_guest(student: &str) -> Result<()> {
        let [guests, own] = ["", student].map(|name| save_folder(&data_folder(), name));
        for guest in storage().list(&guests).unwrap_or_default() {
            let own = own.join(guest.file_name().unwrap_or_default());
            if !storage().exists(&own) {
                let renamed = storage().rename(&guest, &own);
                renamed.map_err(|error| Problem::unwritable(&own, error.kind()))?;
            }
        }
        Ok(())
    }

    /// Starts or resumes a student's game, which may take as long as growing each of its tries.
    #[cfg(feature = "viewer")]
    pub fn open(evaluator: Arc<LabEvaluator>, student: &str) -> (Self, Resumed) {
        Self::open_in(&data_folder(), evaluator, student)
    }

    pub(super) fn open_in(
        data_folder: &Path,
        evaluator: Arc<LabEvaluator>,
        student: &str,
    ) -> (Self, Resumed) {
        let path = &save_path(data_folder, &evaluator.lab.name, evaluator.class, student);
        let mut saved = Self {
            game: Game::new(evaluator, student.trim()),
            data_folder: data_folder.to_owned(),
            path: path.clone(),
            has_earlier_file: false,
            stamp: None,
        };
        let resumed = saved.resume().unwrap_or_else(|problem| {
            let notice = set_aside(path, &problem);
            if !saved.game.moves.moves.is_empty() && !storage().exists(path) {
                // If this fails, so does the next move, which says why.
                let _ = saved.write();
            }
            Resumed::Damaged(notice)
        });
        saved.stamp = storage().modified(path);
        (saved, resumed)
    }

    fn resume(&mut self) -> Result<Resumed> {
        if !storage().exists(&self.path) {
            return Ok(Resumed::Nothing);
        }
        let (mut stored, _) = Moves::read(&self.path)?;
        let evaluator = self.game.evaluator.clone();
        if evaluator.can_check(&stored) {
            for made in stored.moves {
                self.game.play(made)?;
            }
            return Ok(Resumed::SameRelease);
        }
        self.has_earlier_file = stored.revisions.as_ref() != Some(&evaluator.revisions);
        stored.student.clone_from(&self.game.moves.student);
        self.game = Game::carry_over(evaluator, &stored);
        Ok(match self.has_earlier_file {
            true => Resumed::EarlierRelease,
            false => Resumed::SameRelease,
        })
    }

    pub fn game(&self) -> &Game {
        &self.game
    }

    /// Whether another window has saved or restarted this game. A move made here would undo that.
    pub fn is_outdated(&self) -> bool {
        storage().modified(&self.path) != self.stamp
    }

    /// Makes a move, and saves it. A move that is refused changes nothing.
    pub fn play(&mut self, made: Move) -> Result<()> {
        self.game.play(made)?;
        self.write()
    }

    /// See [`Game::play_freely`].
    #[cfg(feature = "viewer")]
    pub fn play_freely(&mut self, index: usize, made: &Move) -> Result<()> {
        self.game.play_freely(index, made)
    }

    /// Accepts an earlier release's save, so that the student is not asked again. Any move does the same.
    pub fn go_on(&mut self) -> Result<()> {
        self.write()
    }

    /// Goes back to the first step, and moves the save to the trash.
    pub fn restart(&mut self) -> Result<()> {
        if storage().exists(&self.path) {
            move_to_trash(&self.path, &self.data_folder)?;
        }
        self.has_earlier_file = false;
        self.stamp = None;
        self.game = Game::new(self.game.evaluator.clone(), &self.game.moves.student);
        Ok(())
    }

    fn write(&mut self) -> Result<()> {
        if self.has_earlier_file && storage().exists(&self.path) {
            keep_copy(&self.path, "earlier")?;
        }
        self.has_earlier_file = false;
        write_file(&self.path, self.game.stored().text().as_bytes())?;
        self.stamp = storage().modified(&self.path);
        Ok(())
    }
}

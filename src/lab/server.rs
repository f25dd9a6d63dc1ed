//! A saved game that answers the window's requests. It runs on another thread or, in a browser, in
//! another Web Worker, so requests and replies are plain data.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::evaluator::LabEvaluator;
use super::game::Game;
use super::html::{report, worksheet};
use super::moves::Move;
use super::page::Page;
use super::picture::picture;
use super::save::{Resumed, SavedGame};
use crate::input::{Problem, ProblemParts, Result, printable, storage, write_file};

/// A page that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Paper {
    Report,
    Worksheet,
    Key,
}

/// What the window asks for.
#[derive(Deserialize, Serialize)]
pub enum Request {
    Play(Move),
    /// Takes up one of the steps of free play, counted from 0, or leaves free play.
    FreePlay(Option<usize>),
    Write(Paper, PathBuf),
    /// Go on with a game that an earlier release saved.
    GoOn,
    Restart,
}

/// A message to the Web Worker that plays a lab.
#[cfg(target_family = "wasm")]
#[derive(Deserialize, Serialize)]
pub enum Call {
    Open {
        lab: crate::input::Document,
        class: u64,
        student: String,
    },
    Request(Request),
}

/// The game as the window shows it.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct GameView {
    /// Each step begun.
    pub pages: Vec<Page>,
    /// The index of the step, which is past the last page at the lab's end.
    pub step: usize,
    pub is_finished: bool,
    /// The step of free play that the student is in, counted from 0, and its page.
    pub free: Option<(usize, Page)>,
    pub score: u32,
    /// Whether an earlier release saved it, and the student has yet to go on or start again.
    pub awaits_choice: bool,
    /// Whether its report will be marked `earlier release`.
    pub is_from_earlier_release: bool,
}

/// The game after a request, and what is to be said of that.
#[derive(Deserialize, Serialize)]
pub struct Reply {
    pub view: GameView,
    pub outcome: Result<Option<String>, ProblemParts>,
}

pub struct LabServer {
    saved: SavedGame,
    view: GameView,
}

/// It names the player, since the last one at a school's computer may have been another student.
fn welcome_back(student: &str) -> String {
    match printable(student.trim()) {
        name if name.is_empty() => "Welcome back. You are where you left off.".to_owned(),
        name => format!("Welcome back, {name}. If that is not you, click the name at the top."),
    }
}

impl LabServer {
    /// Starts or resumes a student's game.
    pub fn open(evaluator: Arc<LabEvaluator>, student: &str) -> (Self, Reply) {
        let is_superseded = evaluator.lab.newer_edition().is_some();
        let (saved, resumed) = SavedGame::open(evaluator, student);
        let view = GameView {
            awaits_choice: is_superseded || matches!(resumed, Resumed::EarlierRelease),
            ..GameView::default()
        };
        let outcome = match resumed {
            Resumed::Damaged(problem) => Err(problem),
            Resumed::SameRelease if !saved.game().is_finished() => Ok(Some(welcome_back(student))),
            _ => Ok(None),
        };
        let mut server = Self { saved, view };
        let reply = server.reply(outcome);
        (server, reply)
    }

    pub async fn answer(&mut self, request: Request) -> Reply {
        if self.saved.is_outdated() {
            let game = self.saved.game();
            (*self, _) = Self::open(game.evaluator.clone(), &game.moves.student);
            return self.reply(Err(Problem::new(
                "this game has gone on in another tab or window",
                "here is where it now stands, so go on from here",
            )));
        }
        let outcome = self.obey(request).await;
        self.reply(outcome)
    }

    /// Searches for the step's best trial, while the student reads.
    pub fn prepare(&self) {
        self.saved.game().prepare_step();
    }

    fn reply(&mut self, outcome: Result<Option<String>>) -> Reply {
        let outcome = self.view.refresh(self.saved.game()).and(outcome);
        Reply {
            view: self.view.clone(),
            outcome: outcome.map_err(Problem::into_parts),
        }
    }

    async fn obey(&mut self, request: Request) -> Result<Option<String>> {
        match request {
            Request::Play(made) => match &self.view.free {
                Some((index, _)) if !matches!(made, Move::Back(_) | Move::Next) => {
                    self.saved.play_freely(*index, &made)?;
                }
                _ => {
                    self.view.free = None;
                    self.saved.play(made)?;
                }
            },
            Request::FreePlay(index) => {
                let game = self.saved.game();
                let lab = &game.evaluator.lab;
                let page = |index: usize| Ok((index, game.page(lab.free_play[index].index)?));
                let index =
                    index.filter(|index| game.is_finished() && *index < lab.free_play.len());
                self.view.free = index.map(page).transpose()?;
            }
            Request::GoOn => {
                self.saved.go_on()?;
                self.view.awaits_choice = false;
            }
            Request::Restart => {
                self.saved.restart()?;
                self.view = GameView::default();
            }
            Request::Write(paper, path) => {
                write_file(&path, html(self.saved.game(), paper).await?.as_bytes())?;
                return Ok(Some(format!("Saved in {}", storage().describe(&path))));
            }
        }
        Ok(None)
    }
}

async fn html(game: &Game, paper: Paper) -> Result<String> {
    let lab = &game.evaluator.lab;
    let picture = |scene| async move { picture(lab, &scene).await.ok() };
    match paper {
        Paper::Report => report(game, picture).await,
        Paper::Worksheet | Paper::Key => worksheet(game.evaluator.clone(), paper == Paper::Key),
    }
}

impl GameView {
    /// Only the step that was current, the one that is now, and any after them can have changed.
    fn refresh(&mut self, game: &Game) -> Result<()> {
        let first = self.step.min(game.step()).min(self.pages.len());
        let begun = game.evaluator.lab.steps.len().min(game.furthest_step() + 1);
        let pages = (first..begun)
            .map(|index| game.page(index))
            .collect::<Result<Vec<_>>>()?;
        self.pages.splice(first.., pages);
        self.step = game.step();
        self.is_finished = game.is_finished();
        if let Some((index, page)) = &mut self.free {
            *page = game.page(game.evaluator.lab.free_play[*index].index)?;
        }
        self.score = game.score();
        self.is_from_earlier_release = game.is_from_earlier_release();
        Ok(())
    }
}

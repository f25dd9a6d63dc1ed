//! Plays a lab on a thread of its own, so that the window never waits for a season, and saves it after each move.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use crate::export::write_file;
use crate::input::{Document, Result};
use crate::lab::{Game, LabEvaluator, Move, Moves, Page, Task, picture, report, worksheet};
use crate::library::{discard, set_aside};

/// A page that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paper {
    Report,
    Worksheet,
    Key,
}

/// What the window asks for.
pub enum Order {
    Play(Move),
    Write(Paper, PathBuf),
    Restart,
}

/// The game as the window shows it.
#[derive(Clone, Default)]
pub struct State {
    /// Each step begun.
    pub pages: Vec<Page>,
    /// The number of the step, which is past the last page once the lab is finished.
    pub step: usize,
    pub score: u32,
}

/// The game after an order, and what is to be said of that.
pub type Reply = (State, Result<Option<String>>);

/// Starts the thread, which replies once unasked, and ends when the orders do.
pub fn start(evaluator: Arc<LabEvaluator>, student: String) -> (Sender<Order>, Receiver<Reply>) {
    let ((orders, ordered), (replies, replied)) = (channel(), channel());
    std::thread::spawn(move || {
        let (mut game, mut state) = (Game::new(evaluator, &student), State::default());
        let resumed = resume(&mut game);
        let mut outcomes = Some(resumed);
        while let Some(outcome) = outcomes
            .take()
            .or_else(|| ordered.recv().ok().map(|order| obey(&mut game, order)))
        {
            let outcome = refresh(&mut state, &game).and(outcome);
            // A window that has gone has had its progress saved.
            let _ = replies.send((state.clone(), outcome));
            // The search for the best trial runs while the student reads; a failure shows again when it is needed.
            if let Some(step) = game.evaluator.lab.steps.get(game.step())
                && let Task::Reach(goal) = &step.task
            {
                let _ = game.evaluator.best(step, goal);
            }
        }
    });
    (orders, replied)
}

/// Replays what was saved, as far as it is sound.
fn resume(game: &mut Game) -> Result<Option<String>> {
    let path = game.moves.path();
    if !path.exists() {
        return Ok(None);
    }
    let saved = Document::read(&path).and_then(|document| Moves::parse(&document));
    saved
        .and_then(|saved| saved.moves.into_iter().try_for_each(|own| game.play(own)))
        .map_err(|problem| set_aside(&path, &problem))?;
    Ok((!game.is_finished()).then(|| "Welcome back. You are where you left off.".to_owned()))
}

fn obey(game: &mut Game, order: Order) -> Result<Option<String>> {
    match order {
        Order::Play(own) => game
            .play(own)
            .and_then(|()| write_file(&game.moves.path(), game.moves.text().as_bytes()))
            .map(|()| None),
        Order::Restart => {
            Some(game.moves.path())
                .filter(|path| path.exists())
                .map(|path| discard(&path))
                .transpose()?;
            *game = Game::new(game.evaluator.clone(), &game.moves.student);
            Ok(None)
        }
        Order::Write(paper, path) => {
            let page = match paper {
                Paper::Report => report(game, |stage| picture(&game.evaluator.lab, stage).ok()),
                Paper::Worksheet | Paper::Key => {
                    worksheet(game.evaluator.clone(), paper == Paper::Key)
                }
            };
            write_file(&path, page?.as_bytes()).map(|()| Some(format!("Wrote {}", path.display())))
        }
    }
}

/// Only the step that was current, and any after it, can have changed.
fn refresh(state: &mut State, game: &Game) -> Result<()> {
    let first = state.step.min(game.step()).min(state.pages.len());
    let pages = (first..game.evaluator.lab.steps.len().min(game.step() + 1))
        .map(|index| game.page(index))
        .collect::<Result<Vec<_>>>()?;
    state.pages.splice(first.., pages);
    (state.step, state.score) = (game.step(), game.score());
    Ok(())
}

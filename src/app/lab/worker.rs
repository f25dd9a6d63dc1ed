//! Plays a lab in the background, so that the window never waits for a season.

use std::path::PathBuf;
use std::sync::Arc;

use async_channel::{Receiver, Sender, unbounded};

use crate::input::tasks::Background;
use crate::input::{Result, write_file};
use crate::lab::{Game, LabEvaluator, Move, Page, Resumed, SavedGame, picture, report, worksheet};

/// A page that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paper {
    Report,
    Worksheet,
    Key,
}

/// What the window asks for.
pub enum Request {
    Play(Move),
    Write(Paper, PathBuf),
    /// Go on with a game that an earlier release saved.
    GoOn,
    Restart,
}

/// The game as the window shows it.
#[derive(Clone, Default)]
pub struct GameView {
    /// Each step begun.
    pub pages: Vec<Page>,
    /// The index of the step, which is past the last page once the lab is finished.
    pub step: usize,
    pub score: u32,
    /// Whether an earlier release saved it, and the student has yet to go on or start again.
    pub awaits_choice: bool,
    /// Whether its report will be marked `earlier release`.
    pub is_from_earlier_release: bool,
}

/// The game after a request, and what is to be said of that.
pub type Reply = (GameView, Result<Option<String>>);

/// Answers requests in order. It replies once unasked, when the saved game has been opened.
pub struct LabWorker {
    requests: Sender<Request>,
    replies: Receiver<Reply>,
    /// It pauses only when it has no request, so dropping it loses no move.
    work: Background<()>,
    unanswered: usize,
}

impl LabWorker {
    pub fn start(evaluator: Arc<LabEvaluator>, student: String) -> Self {
        let (requests, requested) = unbounded();
        let (replied, replies) = unbounded();
        let work = Background::start(serve(evaluator, student, requested, replied));
        Self {
            requests,
            replies,
            work,
            unanswered: 1,
        }
    }

    pub fn send(&mut self, request: Request) {
        self.unanswered += usize::from(self.requests.try_send(request).is_ok());
    }

    /// The next reply, if it has come.
    pub fn take_reply(&mut self) -> Option<Reply> {
        // A panic in the background is raised here, where it is seen, and not left as a spinner.
        self.work.take_result();
        self.replies
            .try_recv()
            .ok()
            .inspect(|_| self.unanswered -= 1)
    }

    pub fn is_busy(&self) -> bool {
        self.unanswered > 0
    }
}

async fn serve(
    evaluator: Arc<LabEvaluator>,
    student: String,
    requests: Receiver<Request>,
    replies: Sender<Reply>,
) {
    let (mut saved, resumed) = SavedGame::open(evaluator, &student);
    let mut view = GameView {
        awaits_choice: matches!(resumed, Resumed::EarlierRelease),
        ..GameView::default()
    };
    let mut outcome = match resumed {
        Resumed::Damaged(problem) => Err(problem),
        Resumed::SameRelease if !saved.game().is_finished() => {
            Ok(Some("Welcome back. You are where you left off.".to_owned()))
        }
        _ => Ok(None),
    };
    loop {
        let said = view.refresh(saved.game()).and(outcome);
        // The search for the best trial runs while the student reads, unless they have left.
        if replies.try_send((view.clone(), said)).is_ok() {
            saved.game().prepare_step();
        }
        let Ok(request) = requests.recv().await else {
            return;
        };
        outcome = obey(&mut saved, &mut view, request);
    }
}

fn obey(saved: &mut SavedGame, view: &mut GameView, request: Request) -> Result<Option<String>> {
    match request {
        Request::Play(own) => saved.play(own)?,
        Request::GoOn => {
            saved.go_on()?;
            view.awaits_choice = false;
        }
        Request::Restart => {
            saved.restart()?;
            *view = GameView::default();
        }
        Request::Write(paper, path) => {
            let game = saved.game();
            let page = match paper {
                Paper::Report => report(game, |scene| picture(&game.evaluator.lab, scene).ok())?,
                Paper::Worksheet | Paper::Key => {
                    worksheet(game.evaluator.clone(), paper == Paper::Key)?
                }
            };
            write_file(&path, page.as_bytes())?;
            return Ok(Some(format!("Wrote {}", path.display())));
        }
    }
    Ok(None)
}

impl GameView {
    /// Only the step that was current, and any after it, can have changed.
    fn refresh(&mut self, game: &Game) -> Result<()> {
        let first = self.step.min(game.step()).min(self.pages.len());
        let begun = game.evaluator.lab.steps.len().min(game.step() + 1);
        let pages = (first..begun)
            .map(|index| game.page(index))
            .collect::<Result<Vec<_>>>()?;
        self.pages.splice(first.., pages);
        self.step = game.step();
        self.score = game.score();
        self.is_from_earlier_release = game.is_from_earlier_release();
        Ok(())
    }
}

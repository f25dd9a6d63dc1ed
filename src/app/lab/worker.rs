//! Plays a lab in the background, so that the window never waits for a season.

use std::sync::Arc;

use async_channel::{Receiver, Sender, unbounded};

use crate::input::tasks::Background;
use crate::lab::{LabEvaluator, Reply, Request};

/// Answers requests in order. It replies once unasked, when the saved game has been opened.
pub struct LabWorker {
    requests: Sender<Request>,
    replies: Receiver<Reply>,
    /// A move that it has taken up is saved even if this is dropped.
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

#[cfg(not(target_family = "wasm"))]
async fn serve(
    evaluator: Arc<LabEvaluator>,
    student: String,
    requests: Receiver<Request>,
    replies: Sender<Reply>,
) {
    let (mut server, mut reply) = crate::lab::LabServer::open(evaluator, &student);
    while replies.try_send(reply).is_ok() {
        server.prepare();
        let Ok(request) = requests.recv().await else {
            return;
        };
        reply = server.answer(request).await;
    }
}

/// A browser has no threads, so the game is played by `web::helper` in another Web Worker.
#[cfg(target_family = "wasm")]
async fn serve(
    evaluator: Arc<LabEvaluator>,
    student: String,
    requests: Receiver<Request>,
    replies: Sender<Reply>,
) {
    use crate::lab::Call;

    let helper = crate::input::tasks::helper::Helper::start();
    let mut call = Call::Open {
        lab: evaluator.lab.document.clone(),
        class: evaluator.class,
        student,
    };
    while replies.try_send(helper.ask(&call).await).is_ok()
        && let Ok(request) = requests.recv().await
    {
        call = Call::Request(request);
    }
}

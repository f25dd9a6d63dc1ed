//! A long job of the desk, done in the background so that the window never waits for a season.

use async_channel::{Receiver, Sender, unbounded};
use bevy_egui::egui::{ProgressBar, Ui};

use crate::app::widgets::theme;
use crate::input::tasks::{Background, pause};
use crate::lab::{DeskCall, DeskReply};

/// Dropping it ends the job, after the piece that is being done.
pub struct DeskJob {
    replies: Receiver<DeskReply>,
    work: Background<()>,
    /// So many pieces are done, of so many; both are 0 until that is known.
    progress: (usize, usize),
}

impl DeskJob {
    pub fn start(call: DeskCall) -> Self {
        let (replied, replies) = unbounded();
        Self {
            replies,
            work: Background::start(serve(call, replied)),
            progress: (0, 0),
        }
    }

    /// The last reply, once it has come.
    pub fn take_result(&mut self) -> Option<DeskReply> {
        // A panic in the background is raised here, where it is seen.
        self.work.take_result();
        loop {
            match self.replies.try_recv().ok()? {
                DeskReply::Progress(done, total) => self.progress = (done, total),
                last => return Some(last),
            }
        }
    }

    /// `doing` says what the pieces are, as in "Replaying report".
    pub fn show_progress(&self, ui: &mut Ui, doing: &str) {
        let (done, total) = self.progress;
        ui.label(match total {
            0 => "Getting ready…".to_owned(),
            _ => format!("{doing} {} of {total}…", total.min(done + 1)),
        });
        let bar = ProgressBar::new(done as f32 / total.max(1) as f32).fill(theme::GOOD);
        ui.add(bar.desired_width(220.0).desired_height(10.0));
    }
}

async fn serve(mut call: DeskCall, replies: Sender<DeskReply>) {
    #[cfg(not(target_family = "wasm"))]
    let mut server = crate::lab::DeskServer::default();
    // A browser has no threads, so there `web::helper` does the work in another Web Worker.
    #[cfg(target_family = "wasm")]
    let helper = crate::input::tasks::helper::Helper::start();
    loop {
        #[cfg(not(target_family = "wasm"))]
        let reply = server.answer(call);
        #[cfg(target_family = "wasm")]
        let reply: DeskReply = helper.ask(&call).await;
        let goes_on = matches!(reply, DeskReply::Progress(..));
        if replies.try_send(reply).is_err() || !goes_on {
            return;
        }
        call = DeskCall::Continue;
        pause().await;
    }
}

//! Long jobs, which the window starts and then looks in on.

use std::sync::LazyLock;

use bevy::tasks::futures::check_ready;
use bevy::tasks::{ConditionalSend, Task, TaskPool};

use super::pool::pool;

/// A job that never pauses holds a thread, whatever the number of cores. The window runs four at
/// once, and as many again may have been dropped without yet reaching a pause.
const BACKGROUND_THREADS: usize = 8;

static BACKGROUND_POOL: LazyLock<TaskPool> =
    LazyLock::new(|| pool("Background", BACKGROUND_THREADS));

/// A long job under way. Dropping this cancels the job at its next [`pause`] or other `await`.
pub struct Background<T>(Option<Task<T>>);

impl<T: Send + 'static> Background<T> {
    /// Starts the job at once, even if others are keeping every core busy.
    pub fn start(job: impl Future<Output = T> + ConditionalSend + 'static) -> Self {
        Self(Some(BACKGROUND_POOL.spawn(job)))
    }

    /// The result, once: `None` before the job ends, and after the result is taken.
    /// If the job panicked, this panics.
    pub fn take_result(&mut self) -> Option<T> {
        let result = check_ready(self.0.as_mut()?)?;
        self.0 = None;
        Some(result)
    }

    /// Blocks until the job ends, to let it tidy its files before the program exits. A browser
    /// cannot block, and has no files to tidy, so there the job is only dropped.
    pub fn wait(self) -> Option<T> {
        let task = self.0.filter(|_| cfg!(not(target_family = "wasm")));
        task.map(bevy::tasks::block_on)
    }
}

/// A point at which a [`Background`] job can be cancelled, and other work gets a turn.
pub async fn pause() {
    #[cfg(not(target_family = "wasm"))]
    bevy::tasks::futures_lite::future::yield_now().await;
    #[cfg(target_family = "wasm")]
    super::event_loop::share().await;
}

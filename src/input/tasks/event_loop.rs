//! Sharing a Web Worker's one thread between long jobs and the frames that it draws.

use std::cell::Cell;
use std::time::Duration;

use bevy::platform::time::Instant;
use wasm_bindgen::prelude::*;

/// How long jobs may hold the thread: half a frame at 60 Hz.
const SLICE: Duration = Duration::from_millis(8);

#[wasm_bindgen(js_namespace = phytomerHost)]
extern "C" {
    /// Ends after the events that are waiting have been handled.
    #[wasm_bindgen(js_name = nextTurn)]
    async fn next_turn();

    /// Ends after a few milliseconds, for which the thread is free.
    pub async fn nap();
}

/// Lets waiting events be handled, if the jobs have had their slice of time.
pub async fn share() {
    thread_local!(static SLICE_BEGAN: Cell<Instant> = Cell::new(Instant::now()));
    if SLICE_BEGAN.get().elapsed() > SLICE {
        next_turn().await;
        SLICE_BEGAN.set(Instant::now());
    }
}

//! The browser's host. Each Web Worker of the page runs a copy of this program: one draws the window
//! on an offscreen canvas, and helpers play labs and grow seasons. `web/worker/` calls what is exported here.

mod controls;
mod events;
mod files;
mod helper;
mod keys;
mod window;

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = phytomerHost)]
extern "C" {
    /// Has the page say that the program has stopped, and why.
    fn fail(details: &str);
}

/// Runs once in each worker, before anything else.
#[wasm_bindgen(js_name = setUp)]
pub fn set_up() {
    std::panic::set_hook(Box::new(|panic| {
        files::hand_over();
        fail(&panic.to_string());
    }));
    files::install();
}

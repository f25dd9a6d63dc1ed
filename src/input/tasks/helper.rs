//! Another Web Worker with its own copy of the program, for work that cannot pause.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    type Connection;

    #[wasm_bindgen(js_namespace = phytomerHost, js_name = openHelper)]
    fn open() -> Connection;

    #[wasm_bindgen(method)]
    async fn ask(this: &Connection, call: String) -> JsValue;

    #[wasm_bindgen(method)]
    fn close(this: &Connection);
}

/// Dropping it ends the worker, once that has answered what it was asked.
pub struct Helper(Connection);

impl Helper {
    pub fn start() -> Self {
        Self(open())
    }

    /// Messages are RON, which keeps every number exact.
    pub async fn ask<Answer: DeserializeOwned>(&self, call: &impl Serialize) -> Answer {
        let call = ron::to_string(call).expect("a call is plain data");
        let answer = self.0.ask(call).await.as_string().unwrap_or_default();
        ron::from_str(&answer).expect("the helper is the same program")
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        self.0.close();
    }
}

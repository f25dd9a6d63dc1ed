//! The browser's own H.264 encoder, through web/worker/video.js.

use bevy::math::UVec2;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

use super::h264::{KEY_FRAME_S, level, planes};
use crate::view::Picture;

#[wasm_bindgen]
extern "C" {
    type Encoder;

    /// An `Encoder`, or null.
    #[wasm_bindgen(js_namespace = phytomerHost, js_name = openVideoEncoder)]
    async fn open(width: u32, height: u32, fps: u32, level: u8, key_interval: u32) -> JsValue;

    #[wasm_bindgen(method, catch)]
    async fn encode(this: &Encoder, planes: Vec<u8>) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method, catch)]
    async fn flush(this: &Encoder) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method)]
    fn close(this: &Encoder);
}

/// Each call returns the frames that have been encoded since the last, with start codes.
pub struct BrowserEncoder(Encoder);

impl BrowserEncoder {
    /// `None` if the browser cannot encode such a video.
    pub async fn open(size: UVec2, fps: u32) -> Option<Self> {
        let encoder = open(size.x, size.y, fps, level(size, fps), KEY_FRAME_S * fps).await;
        (!encoder.is_null()).then(|| Self(encoder.unchecked_into()))
    }

    pub async fn encode(&self, picture: &Picture) -> Result<Vec<Vec<u8>>, String> {
        let frame = planes(picture);
        frames(self.0.encode([frame.y, frame.u, frame.v].concat()).await)
    }

    pub async fn flush(&self) -> Result<Vec<Vec<u8>>, String> {
        frames(self.0.flush().await)
    }
}

impl Drop for BrowserEncoder {
    fn drop(&mut self) {
        self.0.close();
    }
}

fn frames(outcome: Result<JsValue, JsValue>) -> Result<Vec<Vec<u8>>, String> {
    let list = outcome.map_err(|error| {
        let error: js_sys::Error = error.unchecked_into();
        format!("the browser's encoder failed: {}", error.message())
    })?;
    let bytes = |frame: JsValue| frame.unchecked_into::<Uint8Array>().to_vec();
    Ok(Array::from(&list).iter().map(bytes).collect())
}

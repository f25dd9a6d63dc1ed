//! What a helper does: the long work that would stop the window from drawing.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use wasm_bindgen::prelude::*;

use super::files;
use crate::export::Tables;
use crate::input::{Document, Problem, Result, Text};
use crate::lab::{Call, DeskCall, DeskServer, GameView, Lab, LabEvaluator, LabServer, Reply};
use crate::model::scenario::Scenario;
use crate::model::simulation::Simulation;

thread_local!(static SERVER: RefCell<Option<LabServer>> = const { RefCell::new(None) });
thread_local!(static DESK: RefCell<DeskServer> = const { RefCell::new(DeskServer::Idle) });

/// Answers a [`Call`] with a [`Reply`], or a [`DeskCall`] with its reply, all as RON. The worker makes one call at a time.
#[wasm_bindgen(js_name = playLab)]
pub async fn play_lab(call: String) -> String {
    if let Ok(call) = ron::from_str::<DeskCall>(&call) {
        let reply = DESK.with_borrow_mut(|desk| desk.answer(call));
        return ron::to_string(&reply).expect("a reply is plain data");
    }
    let call = ron::from_str(&call).expect("the caller is the same program");
    let reply = answer(call).await.unwrap_or_else(|problem| Reply {
        view: GameView::default(),
        outcome: Err(problem.into_parts()),
    });
    files::hand_over();
    ron::to_string(&reply).expect("a reply is plain data")
}

async fn answer(call: Call) -> Result<Reply> {
    let (server, reply) = match call {
        Call::Open {
            lab,
            class,
            student,
        } => {
            let evaluator = LabEvaluator::new(Arc::new(Lab::parse(lab)?), class)?;
            LabServer::open(Arc::new(evaluator), &student)
        }
        Call::Request(request) => {
            let not_open = || Problem::new("the lab is not open", "open it again");
            let mut server = SERVER.take().ok_or_else(not_open)?;
            let reply = server.answer(request).await;
            (server, reply)
        }
    };
    SERVER.set(Some(server));
    Ok(reply)
}

/// Works ahead in the lab, after a reply has been sent.
#[wasm_bindgen(js_name = prepareLab)]
pub fn prepare_lab() {
    SERVER.with_borrow(|server| server.iter().for_each(LabServer::prepare));
}

/// Grows a scenario's text, as `phytomer run` does. Returns a JSON object of its tables.
#[wasm_bindgen(js_name = growSeason)]
pub fn grow_season(text: &str) -> Result<String, JsError> {
    let text = Text::decode("the scenario".to_owned(), text.as_bytes())?;
    let mut simulation = Simulation::new(&Scenario::parse(Document { text, path: None })?);
    simulation.run()?;
    let tables = Tables::of(&simulation);
    let files = tables.files();
    let texts = files.map(|(name, bytes)| (name, String::from_utf8_lossy(bytes)));
    Ok(serde_json::to_string(&BTreeMap::from(texts))?)
}

//! Runs the engine in short slices, so that a request is always heard soon.

use crate::wire::{self, Label};
use gloo_timers::callback::Timeout;
use js_sys::Date;
use milieu_engine::workbench::{Answer, Workbench};
use std::{cell::RefCell, rc::Rc};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

const WORK_MS: f64 = 25.0;
const FRAME_MS: f64 = 20.0;

#[derive(Default)]
struct Server {
    workbench: Workbench,
    generation: Option<u32>,
    /// When the last slice began, while another is scheduled.
    last_slice: Option<f64>,
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

impl Server {
    fn post(&self, answer: &Answer) {
        let label = Label {
            generation: self.generation.filter(|_| !matches!(answer, Answer::Catalogue(..) | Answer::Imported(_))),
            is_frame: matches!(answer, Answer::Frame(..)),
            busy: self.workbench.busy(),
        };
        scope().post_message(&wire::pack(label, answer)).unwrap_throw();
    }
}

pub fn serve() {
    let shared = Rc::new(RefCell::new(Server::default()));
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let (mut server, packed) = (shared.borrow_mut(), event.data());
        server.generation = wire::label(&packed).unwrap_throw().generation;
        for answer in server.workbench.handle(wire::unpack(&packed).unwrap_throw()) {
            server.post(&answer);
        }
        if server.last_slice.is_none() {
            schedule(&mut server, shared.clone(), Date::now());
        }
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    scope().post_message(&wire::READY.into()).unwrap_throw();
}

fn schedule(server: &mut Server, shared: Rc<RefCell<Server>>, last: f64) {
    server.last_slice = server.workbench.busy().then_some(last);
    let slice = move || {
        let (mut server, began) = (shared.borrow_mut(), Date::now());
        for answer in server.workbench.work(began - last, &mut || Date::now() - began > WORK_MS) {
            server.post(&answer);
        }
        schedule(&mut server, shared.clone(), began);
    };
    if server.last_slice.is_some() {
        Timeout::new((last + FRAME_MS - Date::now()).clamp(0.0, FRAME_MS) as u32, slice).forget();
    }
}

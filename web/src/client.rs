//! The page's side of the worker: starts it, watches it, and replaces it if it dies.

use crate::model::News;
use gloo_timers::callback::Interval;
use leptos::prelude::{document, request_animation_frame, set_timeout, window};
use milieu_engine::page::Request;
use milieu_worker::{self as wire, Label};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

/// A worker that owes an answer for this long is taken for dead.
const PATIENCE_SECONDS: u32 = 10;
/// The longest that the page rests between two frames of a playing run.
const LONGEST_REST_MS: f64 = 250.0;

pub struct Client {
    worker: RefCell<Option<Worker>>,
    ready: Cell<bool>,
    generation: Cell<u32>,
    /// Seconds for which an answer has been owed.
    silence: Cell<Option<u32>>,
    /// The newest frame, which waits for the screen's next refresh.
    frame: RefCell<Option<JsValue>>,
    /// Until this time no frame of a playing run is drawn. The page rests for as long as the last one took, so that on
    /// a slow computer it still has time for the user.
    resting_until: Cell<f64>,
    tell: Box<dyn Fn(News)>,
}

impl Client {
    pub fn start(tell: impl Fn(News) + 'static) -> Rc<Client> {
        let (worker, ready, generation, silence, frame, resting_until) = Default::default();
        let client = Rc::new(Client { worker, ready, generation, silence, frame, resting_until, tell: Box::new(tell) });
        client.spawn();
        let watched = client.clone();
        let watch = move || {
            watched.silence.set(watched.silence.get().map(|seconds| seconds + 1));
            if watched.silence.get() > Some(PATIENCE_SECONDS) {
                watched.replace();
            }
        };
        Interval::new(1000, watch).forget();
        client
    }

    /// Does nothing before [`News::Ready`].
    pub fn send(&self, request: &Request) {
        if let Some(worker) = self.worker.borrow().as_ref().filter(|_| self.ready.get()) {
            self.silence.set(self.silence.get().or(Some(0)));
            // A message that is lost goes unanswered, which the watch notices.
            let label = Label { generation: Some(self.generation.get()), ..Label::default() };
            let _ = worker.post_message(&wire::pack(label, request));
        }
    }

    /// Ignores whatever the worker has yet to say about the project as it was.
    pub fn outdate(&self) {
        self.generation.set(self.generation.get().wrapping_add(1));
        self.frame.take();
    }

    fn spawn(self: &Rc<Self>) {
        // The build names the worker after its contents, so that a page never meets another release's.
        let named = document().query_selector("meta[name=milieu-worker]").ok().flatten();
        let script = named.and_then(|meta| meta.get_attribute("content")).unwrap_or_default();
        let Ok(worker) = Worker::new(&script) else { return (self.tell)(News::Unavailable) };
        let (listener, mourner) = (self.clone(), self.clone());
        let on_message =
            Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| listener.receive(event.data()));
        worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
        worker.set_onerror(Some(Closure::<dyn Fn()>::new(move || mourner.replace()).into_js_value().unchecked_ref()));
        self.worker.replace(Some(worker));
    }

    fn replace(self: &Rc<Self>) {
        if let Some(worker) = self.worker.take() {
            worker.set_onerror(None);
            worker.terminate();
        }
        self.silence.set(None);
        self.outdate();
        // One that never started would fail the same way again.
        if self.ready.replace(false) {
            (self.tell)(News::Died);
            self.spawn();
        } else {
            (self.tell)(News::Unavailable);
        }
    }

    fn receive(self: &Rc<Self>, packed: JsValue) {
        let Some(label) = wire::label(&packed) else {
            self.ready.set(packed == wire::READY);
            // All of the site is here now, and a release build keeps it for use offline.
            let _ = Event::new("milieu-ready").and_then(|event| window().dispatch_event(&event));
            return (self.tell)(if self.ready.get() { News::Ready } else { News::Unavailable });
        };
        self.silence.set(label.busy.then_some(0));
        if label.generation.is_some_and(|generation| generation != self.generation.get()) {
            return;
        }
        if !label.is_frame {
            self.deliver(Some(packed));
        } else if self.frame.replace(Some(packed)).is_none() {
            let (client, rest) = (self.clone(), self.resting_until.get() - js_sys::Date::now());
            let draw = move || request_animation_frame(move || client.draw());
            if label.busy && rest > 0.0 { set_timeout(draw, Duration::from_millis(rest as u64)) } else { draw() }
        }
    }

    fn draw(self: Rc<Self>) {
        let began = js_sys::Date::now();
        self.deliver(self.frame.take());
        let rest = move || {
            let now = js_sys::Date::now();
            self.resting_until.set(now + (now - began).min(LONGEST_REST_MS));
        };
        set_timeout(rest, Duration::ZERO);
    }

    fn deliver(&self, packed: Option<JsValue>) {
        if let Some(answer) = packed.and_then(|packed| wire::unpack(&packed)) {
            (self.tell)(News::Answer(answer));
        }
    }
}

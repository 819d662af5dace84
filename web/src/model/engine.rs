//! The conversation with the engine: requests go out, and whoever listens hears the news.

use crate::client::Client;
use leptos::prelude::*;
use milieu_engine::page::{Answer, Request};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

pub enum News {
    /// A worker has started, and knows nothing yet.
    Ready,
    Answer(Answer),
    /// The worker died. Another is on its way.
    Died,
    Unavailable,
    /// Another project has taken the place of the open one.
    Opened,
    /// The open project has changed. Answers about it as it was will not come.
    Edited,
    /// The project has just been sent, which begins a new run. Now is the time to send what the run should know.
    Sent,
}

type Listener = Rc<dyn Fn(&News)>;
type Postponed = (TimeoutHandle, Rc<dyn Fn()>);

#[derive(Clone, Copy, Default)]
pub struct Engine {
    client: StoredValue<Option<Rc<Client>>, LocalStorage>,
    listeners: StoredValue<BTreeMap<u32, Listener>, LocalStorage>,
    /// The sending of an edited project, which waits for a pause in the typing.
    postponed: StoredValue<Option<Postponed>, LocalStorage>,
}

impl Engine {
    pub(super) fn start() -> Self {
        let engine = Self::default();
        engine.client.set_value(Some(Client::start(move |news| engine.announce(&news))));
        engine
    }

    /// Sends a request, after any edit that the engine has not yet seen.
    pub fn send(self, request: Request) {
        if let Some((_, load)) = self.postponed.get_value() {
            load();
        }
        self.client.get_value().iter().for_each(|client| client.send(&request));
    }

    /// Sends a setting now, whenever what it reads changes, and to each new worker.
    pub fn keep_sending(self, setting: impl Fn() -> Request + Copy + 'static) {
        Effect::new(move || self.send(setting()));
        self.on_news(move |news| {
            if matches!(news, News::Ready) {
                self.send(setting());
            }
        });
    }

    /// Listens for as long as the calling component lives. Earlier listeners hear first.
    pub fn on_news(self, listener: impl Fn(&News) + 'static) {
        let key = self.listeners.read_value().last_key_value().map_or(0, |(last, _)| last + 1);
        self.listeners.write_value().insert(key, Rc::new(listener));
        on_cleanup(move || drop(self.listeners.write_value().remove(&key)));
    }

    pub fn on_answer(self, listener: impl Fn(&Answer) + 'static) {
        self.on_news(move |news| {
            if let News::Answer(answer) = news {
                listener(answer);
            }
        });
    }

    pub(super) fn announce(self, news: &News) {
        self.listeners.get_value().values().for_each(|listener| untrack(|| listener(news)));
    }

    /// Drops all that waits on the project as it was.
    pub(super) fn outdate(self) {
        if let Some((timer, _)) = self.postponed.write_value().take() {
            timer.clear();
        }
        self.client.get_value().iter().for_each(|client| client.outdate());
    }

    /// Calls `load` after a while, or before the next request if that comes sooner. It must call [`Self::outdate`].
    pub(super) fn postpone(self, load: impl Fn() + Copy + 'static, delay: Duration) {
        let timer = set_timeout_with_handle(load, delay).ok();
        self.postponed.set_value(timer.map(|timer| (timer, Rc::new(load) as Rc<dyn Fn()>)));
    }
}

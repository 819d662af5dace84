//! The open project: its edits, and the engine's copy of it.

use super::{Engine, Library, News, Notices};
use crate::files;
use leptos::prelude::*;
use milieu_base::Schedule;
use milieu_engine::Project;
use milieu_engine::page::{Answer, Request};
use milieu_engine::projects::document::{Document, Moment};
use milieu_engine::protocol::LanguageEntry;
use std::collections::BTreeMap;
use std::time::Duration;

const TYPING_PAUSE: Duration = Duration::from_millis(150);
const WAITING: &str = "The engine has not arrived yet. This will be done as soon as it is here.";

/// The second program of a side-by-side run.
#[derive(Clone, PartialEq)]
pub struct Second {
    pub id: String,
    pub document: Document,
}

#[derive(Clone, Copy)]
pub struct Workspace {
    pub(super) engine: Engine,
    pub(super) notices: Notices,
    pub(super) library: Library,
    /// Where the project is saved. It changes when a project is saved as a copy.
    pub id: RwSignal<String>,
    /// The id that the project was opened under, which keys the editor's histories. It is set whenever the text is
    /// replaced whole.
    pub opened: RwSignal<String>,
    /// Empty unless the user, or a link, has named the project.
    pub name: RwSignal<String>,
    pub project: RwSignal<Project>,
    pub schedule: RwSignal<Schedule>,
    pub second: RwSignal<Option<Second>>,
    /// The link that Share has just made, for as long as it is in the address bar.
    pub link: RwSignal<Option<String>>,
    /// The stored record as this tab last saw it, by which it notices another tab's edits.
    pub(super) record: StoredValue<Option<String>>,
    /// Projects that could not be saved, which still survive a switch to another.
    pub(super) unsaved: StoredValue<BTreeMap<String, Document>>,
    /// A link's moment, until the engine is there to replay it.
    pub(super) moment: StoredValue<Option<Moment>>,
    /// Workers lost since the last edit.
    deaths: StoredValue<u32>,
    /// What the user asked for before the engine had arrived.
    waiting: StoredValue<Option<Box<dyn FnOnce()>>, LocalStorage>,
}

impl Workspace {
    pub(super) fn new(engine: Engine, notices: Notices, library: Library) -> Self {
        let (id, opened, name, project, schedule, second, link, record, unsaved, moment, deaths) = Default::default();
        Self {
            engine,
            notices,
            library,
            id,
            opened,
            name,
            project,
            schedule,
            second,
            link,
            record,
            unsaved,
            moment,
            deaths,
            waiting: StoredValue::new_local(None),
        }
    }

    /// Opens what the address names, and follows it from now on.
    pub fn start(self) {
        self.engine.on_news(move |news| self.hear(news));
        self.follow_address();
        window_event_listener(leptos::ev::hashchange, move |_| self.follow_address());
        window_event_listener(leptos::ev::beforeunload, move |event| {
            if !self.unsaved.read_value().is_empty() {
                event.prevent_default();
            }
        });
    }

    pub fn language(self) -> Option<LanguageEntry> {
        self.library.language_of(&self.project.read())
    }

    pub fn title(self) -> String {
        self.library.title_of(&self.id.read(), &self.name.read())
    }

    /// Changes the project and saves it at once. The engine hears of it after a pause in the typing.
    pub fn edit(self, change: impl FnOnce(&mut Project)) {
        self.project.update(change);
        self.save();
        self.deaths.set_value(0);
        self.moment.set_value(None);
        self.engine.outdate();
        self.engine.announce(&News::Edited);
        self.engine.postpone(move || self.load(), TYPING_PAUSE);
    }

    /// Replaces the whole project, and keeps a version of it as it was. In each file this can also be undone.
    pub fn replace(self, project: Project) {
        self.keep_version("Before the project was replaced");
        self.edit(|old| *old = project);
        self.opened.notify();
    }

    /// Gives the engine the project, which starts a new run.
    pub fn load(self) {
        self.engine.outdate();
        if !untrack(|| self.library.is_known()) {
            return;
        }
        let (project, moment) = (self.project.get_untracked(), self.moment.write_value().take());
        self.engine.send(match moment {
            Some(moment) => Request::Resume(project, moment),
            None => Request::Load(project, self.schedule.get_untracked()),
        });
        self.engine.announce(&News::Sent);
        if let Some(second) = self.second.get_untracked() {
            self.engine.send(Request::Compare(Some(second.document.project)));
        }
    }

    /// Does something that needs the engine, now or when the engine has arrived. Only one thing may wait, since it may
    /// change the project under the next.
    pub fn when_ready(self, act: impl FnOnce() + 'static) {
        if untrack(|| self.library.is_known()) {
            act();
        } else if self.waiting.read_value().is_some() {
            self.notices.warn("That was not done: something else already waits for the engine. Try it again soon.");
        } else {
            self.waiting.set_value(Some(Box::new(act)));
            self.notices.warn(WAITING);
        }
    }

    fn begin_with_engine(self) {
        self.notices.shown.maybe_update(|shown| shown.take_if(|notice| notice.text == WAITING).is_some());
        if self.id.with(String::is_empty) {
            self.follow_address()
        } else {
            self.load()
        }
        let waiting = self.waiting.write_value().take();
        waiting.into_iter().for_each(|act| act());
    }

    fn hear(self, news: &News) {
        let warn = |text: &str| self.notices.warn(text);
        match news {
            News::Ready if !self.library.is_known() => self.engine.send(Request::Catalogue),
            // A text that kills two workers in a row is not tried again until it changes.
            News::Ready if self.deaths.get_value() > 1 => {}
            News::Ready => self.load(),
            News::Died => {
                *self.deaths.write_value() += 1;
                warn("The engine stopped answering and was restarted. Your text is safe; the run begins again.");
            }
            News::Unavailable => warn("The engine could not be started. Your text is safe: reload the page."),
            News::Answer(Answer::Catalogue(..)) => self.begin_with_engine(),
            News::Answer(Answer::Refused(why)) => warn(why),
            News::Answer(Answer::Link(link)) => self.show_link(link.clone()),
            News::Answer(Answer::Imported(imported)) => self.take_import(imported.clone()),
            News::Answer(Answer::Compared(Err(why))) => {
                self.second.set(None);
                warn(why);
            }
            News::Answer(Answer::Download(name, text)) => files::download(name, text.as_bytes()),
            _ => {}
        }
    }
}

//! The page's state, and the things that a user can do to it.

use crate::client::{Client, News};
use crate::storage;
use leptos::prelude::*;
use milieu_base::{Schedule, SourceFile, Span};
use milieu_engine::Project;
use milieu_engine::protocol::{Analysis, Catalogue, Command, Example, Frame, LanguageEntry, Reply};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

const FIRST_EXAMPLE: &str = "ini-robot";
const TYPING_PAUSE: Duration = Duration::from_millis(150);

#[derive(Clone, Copy)]
pub struct Model {
    pub catalogue: RwSignal<Catalogue>,
    /// An example's id, or that of a language's blank project. It is set whenever the text is replaced whole.
    pub id: RwSignal<String>,
    pub project: RwSignal<Project>,
    /// The file in the editor, as in [`Span::file`].
    pub tab: RwSignal<u32>,
    pub schedule: RwSignal<Schedule>,
    pub analysis: RwSignal<Analysis>,
    pub frame: RwSignal<Frame>,
    /// A file of the simulated disk that is open for reading.
    pub file: RwSignal<Option<(String, Vec<u8>)>>,
    pub notice: RwSignal<Option<String>>,
    pub revealed: RwSignal<Option<Span>>,
    breakpoints: StoredValue<BTreeMap<u32, Vec<u32>>>,
    /// Projects edited in this visit, which survive a switch even where storage does not work.
    edited: StoredValue<BTreeMap<String, Project>>,
    pending_load: StoredValue<Option<TimeoutHandle>>,
    /// Workers lost since the last edit.
    deaths: StoredValue<u32>,
    client: StoredValue<Option<Rc<Client>>, LocalStorage>,
}

pub fn blank_id(language: &LanguageEntry) -> String {
    format!("new-{}", language.extension)
}

impl Model {
    pub fn start() -> Self {
        let (catalogue, id, project, tab, schedule, analysis, frame, file, notice, revealed) = Default::default();
        let (breakpoints, edited, pending_load, deaths) = Default::default();
        let client = StoredValue::new_local(None);
        let model = Self {
            catalogue,
            id,
            project,
            tab,
            schedule,
            analysis,
            frame,
            file,
            notice,
            revealed,
            breakpoints,
            edited,
            pending_load,
            deaths,
            client,
        };
        client.set_value(Some(Client::start(move |news| model.hear(news))));
        window_event_listener(leptos::ev::hashchange, move |_| model.open_from_address());
        model
    }

    /// Sends a command, after any edit that the engine has not yet seen.
    pub fn send(self, command: Command) {
        if self.pending_load.get_value().is_some() {
            self.load();
        }
        self.with_client(|client| client.send(&command));
    }

    pub fn example(self) -> Option<Example> {
        self.catalogue.read().examples.iter().find(|example| example.id == *self.id.read()).cloned()
    }

    pub fn language(self) -> Option<LanguageEntry> {
        let extension = self.project.read().files.first()?.name.rsplit_once('.')?.1.to_owned();
        self.catalogue.read().languages.iter().find(|language| language.extension == extension).cloned()
    }

    /// A project as it is before any edits.
    pub fn original(self, id: &str) -> Option<Project> {
        let catalogue = self.catalogue.read_untracked();
        let blank = catalogue.languages.iter().find(|language| blank_id(language) == id).map(|language| Project {
            files: vec![SourceFile::new(format!("main.{}", language.extension), &language.starter)],
            scenario: String::new(),
        });
        blank.or_else(|| Some(catalogue.examples.iter().find(|example| example.id == id)?.project.clone()))
    }

    /// Opens a project with the user's edits to it. False if there is no such project.
    pub fn open(self, id: &str) -> bool {
        let saved = storage::load(id).map_err(|why| self.warn(why)).unwrap_or_default();
        let edited = self.edited.read_value().get(id).cloned();
        let Some(project) = edited.or(saved).or_else(|| self.original(id)) else { return false };
        storage::remember_opened(id);
        let address = if id.starts_with("new-") { "#".to_owned() } else { format!("#example={id}") };
        let _ = window()
            .history()
            .map(|history| history.replace_state_with_url(&wasm_bindgen::JsValue::NULL, "", Some(&address)));
        self.breakpoints.write_value().clear();
        self.project.set(project);
        self.tab.set(0);
        self.id.set(id.to_owned());
        self.load();
        true
    }

    /// Changes the project and saves it at once. The engine hears of it after a pause in the typing.
    pub fn edit(self, change: impl FnOnce(&mut Project)) {
        self.project.update(change);
        let (id, project) = (self.id.get_untracked(), self.project.get_untracked());
        match storage::save(&id, &project) {
            Ok(()) => drop(self.edited.write_value().remove(&id)),
            Err(why) => {
                self.edited.write_value().insert(id, project);
                self.warn(why);
            }
        }
        self.deaths.set_value(0);
        self.with_client(Client::outdate);
        self.cancel_load();
        self.pending_load.set_value(set_timeout_with_handle(move || self.load(), TYPING_PAUSE).ok());
    }

    /// Gives the engine the project, which starts a new run.
    pub fn load(self) {
        self.cancel_load();
        self.with_client(Client::outdate);
        self.send(Command::Load(self.project.get_untracked(), self.schedule.get_untracked()));
        self.send_breakpoints();
    }

    pub fn set_breakpoints(self, lines: Vec<u32>) {
        self.breakpoints.write_value().insert(self.tab.get_untracked(), lines);
        self.send_breakpoints();
    }

    /// Selects a span in the editor.
    pub fn reveal(self, span: Span) {
        if self.tab.get_untracked() != span.file {
            self.tab.set(span.file);
        }
        request_animation_frame(move || self.revealed.set(Some(span)));
    }

    pub fn warn(self, text: &str) {
        self.notice.set(Some(text.to_owned()));
    }

    fn send_breakpoints(self) {
        let all = self
            .breakpoints
            .read_value()
            .iter()
            .flat_map(|(file, lines)| lines.iter().map(|line| (*file, *line)))
            .collect();
        self.send(Command::Breakpoints(all));
    }

    fn cancel_load(self) {
        if let Some(timer) = self.pending_load.write_value().take() {
            timer.clear();
        }
    }

    fn with_client(self, act: impl FnOnce(&Client)) {
        if let Some(client) = self.client.get_value() {
            act(&client);
        }
    }

    fn open_from_address(self) {
        let hash = window().location().hash().unwrap_or_default();
        if hash.strip_prefix("#example=").is_some_and(|id| !self.open(id)) {
            self.warn("The link names an example that does not exist. Choose one from Examples.");
        }
        if self.id.read_untracked().is_empty() && !storage::last_opened().is_some_and(|id| self.open(&id)) {
            self.open(FIRST_EXAMPLE);
        }
    }

    fn hear(self, news: News) {
        match news {
            News::Ready if self.id.read_untracked().is_empty() => self.send(Command::Catalogue),
            // A text that kills two workers in a row is not tried again until it changes.
            News::Ready if self.deaths.get_value() > 1 => {}
            News::Ready => self.load(),
            News::Died => {
                *self.deaths.write_value() += 1;
                self.frame.set(Frame::default());
                self.warn("The engine stopped answering and was restarted. Your text is safe; the run begins again.");
            }
            News::Unavailable => self.warn("The engine could not be started. Your text is safe: reload the page."),
            News::Reply(Reply::Catalogue(catalogue)) => {
                self.catalogue.set(catalogue);
                self.open_from_address();
            }
            News::Reply(Reply::Analysis(analysis)) => self.analysis.set(analysis),
            News::Reply(Reply::Frame(frame)) => self.frame.set(*frame),
            News::Reply(Reply::File(path, bytes)) => self.file.set(Some((path, bytes))),
            News::Reply(Reply::Refused(why)) => self.warn(&why),
        }
    }
}

//! Files that come from the user's computer, by a picker or a drop, that come from the site, and that go to the user.

use crate::history::backup;
use crate::model::{Engine, Notices, Workspace};
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use milieu_engine::page::classroom::{Ask, Bytes, Files, Reply};
use milieu_engine::page::{Answer, Request};
use milieu_engine::projects::{archive, document};
use milieu_engine::teaching::course::MANIFEST;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, DataTransfer, DragEvent, File, HtmlAnchorElement, HtmlInputElement, Url};

/// A browser reads a download's address some time after the click.
const DOWNLOAD_LIFE: Duration = Duration::from_secs(60);

#[wasm_bindgen(js_namespace = milieuEditor)]
extern "C" {
    #[wasm_bindgen(js_name = droppedFiles)]
    fn dropped_files(transfer: &DataTransfer) -> js_sys::Promise;
    #[wasm_bindgen(js_name = fetchHere)]
    fn fetch_here(address: &str) -> js_sys::Promise;
}

/// Files that are not read yet, by their paths. A path that ends in `/` is an empty folder.
pub type Chosen = Vec<(String, File)>;

pub fn download(name: &str, bytes: &[u8]) {
    let blob = Blob::new_with_u8_array_sequence(&js_sys::Array::of1(&js_sys::Uint8Array::from(bytes)));
    let Ok((address, link)) =
        blob.and_then(|blob| Ok((Url::create_object_url_with_blob(&blob)?, document().create_element("a")?)))
    else {
        return;
    };
    let link: HtmlAnchorElement = link.unchecked_into();
    link.set_href(&address);
    link.set_download(name);
    link.click();
    set_timeout(move || _ = Url::revoke_object_url(&address), DOWNLOAD_LIFE);
}

/// Begins to fetch a file of this site. It gives `None` if there is no such file. An error is a reason.
pub fn fetch(address: &str) -> impl Future<Output = Result<Option<Vec<u8>>, String>> + use<> {
    let answer = JsFuture::from(fetch_here(address));
    async move {
        let found = answer.await.map_err(|error| String::from(error.unchecked_into::<js_sys::Error>().message()))?;
        Ok((!found.is_null()).then(|| js_sys::Uint8Array::new(&found).to_vec()))
    }
}

/// Takes the files from a picker, which can then be given the same ones again.
pub fn picked(event: &web_sys::Event) -> Chosen {
    let picker = event_target::<HtmlInputElement>(event);
    let Some(list) = picker.files() else { return Vec::new() };
    let chosen = (0..list.length()).filter_map(|index| list.get(index)).map(|file| (file.name(), file)).collect();
    picker.set_value("");
    chosen
}

/// Takes over a drop of files or folders, and gives `take` all that is in them.
pub fn take_drop(event: &DragEvent, notices: Notices, take: impl FnOnce(Chosen) + 'static) {
    let Some(transfer) = event.data_transfer().filter(has_files) else { return };
    event.prevent_default();
    event.stop_propagation();
    let listing = JsFuture::from(dropped_files(&transfer));
    spawn_local(async move {
        let Ok(list) = listing.await else { return notices.warn("The folder cannot be read. Drop a zip of it.") };
        let entry = |pair: JsValue| {
            let pair: js_sys::Array = pair.unchecked_into();
            (pair.get(0).as_string().unwrap_or_default(), pair.get(1).unchecked_into::<File>())
        };
        take(list.unchecked_into::<js_sys::Array>().iter().map(entry).collect());
    });
}

fn has_files(transfer: &DataTransfer) -> bool {
    transfer.types().includes(&"Files".into(), 0)
}

pub async fn read(chosen: Chosen, limit: usize) -> Result<Files, String> {
    if chosen.iter().map(|(_, file)| file.size()).sum::<f64>() > limit as f64 {
        return Err(format!("That is over the limit of {} MB, so it cannot be opened.", limit >> 20));
    }
    let mut files = Vec::new();
    for (path, file) in chosen {
        let buffer = JsFuture::from(file.array_buffer()).await;
        let buffer = buffer.map_err(|_| format!("{path} cannot be read. If it has changed, choose it again."))?;
        files.push((path, Bytes(js_sys::Uint8Array::new(&buffer).to_vec())));
    }
    Ok(files)
}

/// Opens whatever the files are: a project, recordings, a course or a backup.
#[derive(Clone, Copy)]
pub struct Opener(Engine, Notices, Workspace);

impl Opener {
    pub fn from_context() -> Self {
        Self(expect_context(), expect_context(), expect_context())
    }

    pub fn open(self, chosen: Chosen) {
        let Self(engine, notices, workspace) = self;
        let is_package = chosen.iter().any(|(path, _)| {
            let path = path.to_ascii_lowercase();
            path.contains('/') || path.ends_with(".zip") || path == MANIFEST
        });
        let send = move |request| workspace.when_ready(move || engine.send(request));
        spawn_local(async move {
            match read(chosen, if is_package { archive::MAX_ZIP_BYTES } else { document::MAX_BYTES }).await {
                Err(why) => notices.warn(why),
                Ok(files) if files.is_empty() => {}
                Ok(files) if is_package => send(Request::Classroom(Ask::Unpack(files))),
                Ok(files) => match &files[..] {
                    [(name, Bytes(bytes))] if name.ends_with(backup::EXTENSION) => {
                        notices.warn(backup::restore(workspace, bytes));
                    }
                    _ => send(Request::Import(files.into_iter().map(|(name, it)| (name, it.0)).collect())),
                },
            }
        });
    }
}

/// Lets files be dropped anywhere on the page, and downloads those that the engine makes.
pub fn accept_drops() {
    let opener = Opener::from_context();
    window_event_listener(ev::dragover, move |event| {
        if event.data_transfer().is_some_and(|it| has_files(&it)) {
            event.prevent_default();
        }
    });
    window_event_listener(ev::drop, move |event| take_drop(&event, opener.1, move |chosen| opener.open(chosen)));
    opener.0.on_answer(|answer| {
        if let Answer::Classroom(Reply::File(name, Bytes(bytes))) = answer {
            download(name, bytes);
        }
    });
}

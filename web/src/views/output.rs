//! What a program puts out: its printed text, and the files and commands of the simulated world.

use crate::model::Model;
use leptos::prelude::*;
use milieu_engine::protocol::Command;
use web_sys::{Blob, Url};

const PREVIEW_BYTES: usize = 100_000;

#[component]
pub fn Output(model: Model) -> impl IntoView {
    let text = Memo::new(move |_| match &*model.frame.read() {
        frame if frame.output_skipped > 0 => {
            format!("({} earlier bytes are not shown)\n{}", frame.output_skipped, frame.output)
        }
        frame => frame.output.clone(),
    });
    let files = Memo::new(move |_| model.frame.read().files.clone());
    let log = Memo::new(move |_| {
        model.frame.read().log.iter().rev().map(|(at, line)| format!("{at} {line}\n")).collect::<String>()
    });
    let file = move |(path, size): (String, u64)| {
        let read = Command::ReadFile(path.clone());
        view! { <div><button class="link" on:click=move |_| model.send(read.clone())>{path}</button>{format!(" {size} bytes")}</div> }
    };
    view! {
        <div class="pane output">
            <div class="bar"><h2>"Output"</h2></div>
            <section class="printed" aria-label="Output" tabindex="0"><pre>{text}</pre></section>
            <section class="disk" aria-label="Disk" hidden=move || files.read().is_empty() && log.read().is_empty()>
                <h2>"Disk"</h2>
                {move || files.get().into_iter().map(file).collect_view()}
                <pre>{log}</pre>
            </section>
            <FileViewer model />
        </div>
    }
}

#[component]
fn FileViewer(model: Model) -> impl IntoView {
    let dialog = NodeRef::<leptos::html::Dialog>::new();
    let address = Memo::new(move |old: Option<&Option<String>>| {
        old.into_iter().flatten().for_each(|old| _ = Url::revoke_object_url(old));
        let bytes = js_sys::Uint8Array::from(&model.file.read().as_ref()?.1[..]);
        Url::create_object_url_with_blob(&Blob::new_with_u8_array_sequence(&js_sys::Array::of1(&bytes)).ok()?).ok()
    });
    Effect::new(move || match (dialog.get(), model.file.read().is_some()) {
        (Some(dialog), true) => drop(dialog.show_modal()),
        (Some(dialog), false) => dialog.close(),
        (None, _) => {}
    });
    let name = move || model.file.read().as_ref().map(|(path, _)| path.clone());
    let preview = move || {
        model.file.read().as_ref().map(|(_, bytes)| match bytes.contains(&0) {
            true => "This file is not text. Download it to open it.".to_owned(),
            false if bytes.len() > PREVIEW_BYTES => {
                String::from_utf8_lossy(&bytes[..PREVIEW_BYTES]).into_owned() + "\n(download it for the rest)"
            }
            false => String::from_utf8_lossy(bytes).into_owned(),
        })
    };
    view! {
        <dialog node_ref=dialog aria-label="File">
            <div class="bar"><h2>{name}</h2><a href=address download=name>"Download"</a><button on:click=move |_| model.file.set(None)>"Close"</button></div>
            <pre>{preview}</pre>
        </dialog>
    }
}

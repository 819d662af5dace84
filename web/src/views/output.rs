//! What a program puts out: its printed text, and the files and commands of the simulated world.

use crate::model::Model;
use leptos::prelude::*;
use milieu_engine::protocol::Command;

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
        let open = move |_| model.send(read.clone());
        view! { <div><button class="link" on:click=open>{path}</button>{format!(" {size} bytes")}</div> }
    };
    view! {
        <div class="pane output">
            <div class="bar"><h2>"Output"</h2></div>
            <section class="printed" aria-label="Output" tabindex="0"><pre>{text}</pre></section>
            <section class="disk" aria-label="Disk" tabindex="0"
                hidden=move || files.read().is_empty() && log.read().is_empty()>
                <h2>"Disk"</h2>
                {move || files.get().into_iter().map(file).collect_view()}
                <pre>{log}</pre>
            </section>
        </div>
    }
}

//! The left side: the project's files, as text, as a diagram, or to verify.

use crate::editor::TextEditor;
use crate::icons::{self, icon_button};
use crate::import::PreviewButton;
use crate::lesson::LessonPanel;
use crate::model::{Engine, LESSON_PREFIX, Library, Mode, Notices, Text, Workspace};
use crate::problems::Problems;
use crate::room::{Maximise, Pane};
use crate::tabs::tabs;
use crate::verify::Verify;
use crate::visual::VisualEditor;
use leptos::prelude::*;
use milieu_base::{SourceFile, Span};
use milieu_engine::page::Request;
use milieu_engine::teaching::lesson;

const MODES: [(&str, Mode); 3] = [("Text", Mode::Text), ("Visual", Mode::Visual), ("Verify", Mode::Verify)];

#[component]
pub fn Program() -> impl IntoView {
    let text: Text = expect_context();
    let command =
        move |name, path, command| icon_button(name, path, move || text.with_editor(|it| it.command(command)));
    let is_verifying = move || text.mode.get() == Mode::Verify;
    let is_source = move || text.mode.get() == Mode::Text && text.file.get() != Span::SCENARIO;
    let modes = || MODES.map(|(name, mode)| (name.to_owned(), mode)).into();
    let pane = NodeRef::<leptos::html::Div>::new();
    let choose = move |mode| {
        text.mode.set(mode);
        // On a phone the panes are one column, and this one may be almost out of sight.
        let height = window().inner_height().ok().and_then(|it| it.as_f64()).unwrap_or_default();
        if let Some(pane) = pane.get_untracked().filter(|it| it.get_bounding_client_rect().bottom() > height) {
            pane.scroll_into_view();
        }
    };
    let (engine, is_visual) = (expect_context::<Engine>(), Memo::new(move |_| text.mode.get() == Mode::Visual));
    engine.keep_sending(move || Request::ShowLights(is_visual.get()));
    view! {
        <div class="pane program" node_ref=pane>
            <LessonPanel />
            <div class="bar">
                {tabs("Views of the program", modes, move || text.mode.get(), choose)}
                <div class="files" hidden=is_verifying><Files /></div>
                <span class="commands">
                    <span hidden=is_verifying>
                        {command("Undo", icons::UNDO, "undo")}{command("Redo", icons::REDO, "redo")}
                    </span>
                    <span class="extra" hidden=move || !is_source()>
                        {command("Rename", icons::RENAME, "rename")}{command("Format", icons::FORMAT, "format")}
                    </span>
                    <Maximise pane=Pane::Program />
                </span>
            </div>
            <TextEditor />
            <Show when=move || is_visual.get()><VisualEditor /></Show>
            <Verify />
            <Problems />
        </div>
    }
}

#[component]
fn Files() -> impl IntoView {
    let (text, workspace): (Text, Workspace) = (expect_context(), expect_context());
    let (library, notices): (Library, Notices) = (expect_context(), expect_context());
    let names = Memo::new(move |_| {
        let is_tour = workspace.id.read().starts_with(LESSON_PREFIX);
        let is_secret =
            |name: &str| is_tour && (name == lesson::TEXT_FILE || name.starts_with(lesson::SOLUTION_PREFIX));
        let files = workspace.project.read().files.iter().map(|file| file.name.clone()).zip(0..).collect::<Vec<_>>();
        let shown = files.into_iter().filter(|(name, _)| !is_secret(name));
        shown.chain([("scenario.toml".to_owned(), Span::SCENARIO)]).collect::<Vec<_>>()
    });
    let original = Memo::new(move |_| library.original(&workspace.id.read()));
    let is_edited = Memo::new(move |_| original.read().as_ref().is_some_and(|it| *it != *workspace.project.read()));
    let revert = move |_| {
        if let Some(original) = original.get_untracked().filter(|_| confirm("Discard your changes to this project?")) {
            text.file.set(0);
            workspace.replace(original);
        }
    };
    let add = move || add_file(workspace, text).unwrap_or_else(|why| notices.warn(why));
    let is_extra = move || ![0, Span::SCENARIO].contains(&text.file.get());
    view! {
        <span translate="no">
            {tabs("Files", move || names.get(), move || text.file.get(), move |file| text.file.set(file))}
        </span>
        <span class="extra">{icon_button("Add file", icons::PLUS, add)}</span>
        <PreviewButton />
        <span hidden=move || !is_extra()>
            {icon_button("Delete file", icons::CLOSE, move || delete_file(workspace, text))}
        </span>
        <button class="quiet" hidden=move || !is_edited.get() on:click=revert>"Revert"</button>
    }
}

pub fn confirm(question: &str) -> bool {
    window().confirm_with_message(question) == Ok(true)
}

fn add_file(workspace: Workspace, text: Text) -> Result<(), String> {
    let Some(language) = untrack(|| workspace.language()) else { return Ok(()) };
    let suggestion = format!("library.{}", language.extension);
    let answer = window().prompt_with_message_and_default("Name of the new file", &suggestion);
    let name = match answer.ok().flatten().unwrap_or_default().trim() {
        "" => return Ok(()),
        name if name.contains('.') => name.to_owned(),
        name => format!("{name}.{}", language.extension),
    };
    if name == "scenario.toml" || workspace.project.read_untracked().files.iter().any(|file| file.name == name) {
        return Err(format!("The project already has a file named {name}."));
    }
    workspace.edit(|project| project.files.push(SourceFile::new(name, "")));
    text.file.set(workspace.project.read_untracked().files.len() as u32 - 1);
    Ok(())
}

fn delete_file(workspace: Workspace, text: Text) {
    if confirm("Delete this file and its text?") {
        text.set_breakpoints(Vec::new());
        workspace.edit(|project| drop(project.files.remove(text.file.get_untracked() as usize)));
        text.file.set(0);
    }
}

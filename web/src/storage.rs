//! Autosave. Each project has a record of its own, so opening one never overwrites another.

use milieu_engine::Project;
use serde::{Deserialize, Serialize};

const FORMAT: u32 = 1;
const LAST: &str = "milieu:last";

#[derive(Serialize, Deserialize)]
struct Record {
    format: u32,
    #[serde(flatten)]
    project: Project,
}

fn store() -> Option<web_sys::Storage> {
    web_sys::window()?.local_storage().ok()?
}

fn key(id: &str) -> String {
    format!("milieu:project:{id}")
}

/// The saved edits of a project, if any. `Err` if there is a record that this release cannot read.
pub fn load(id: &str) -> Result<Option<Project>, &'static str> {
    let Some(text) = store().and_then(|store| store.get_item(&key(id)).ok()?) else { return Ok(None) };
    match serde_json::from_str(&text) {
        Ok(Record { format: FORMAT, project }) if !project.files.is_empty() => Ok(Some(project)),
        _ => Err(
            "Your saved copy of this project is damaged, or from a newer Milieu. It is left as it is, and changes are not saved.",
        ),
    }
}

pub fn save(id: &str, project: &Project) -> Result<(), &'static str> {
    load(id)?;
    let text = serde_json::to_string(&Record { format: FORMAT, project: project.clone() }).ok();
    let saved = store().zip(text).and_then(|(store, text)| store.set_item(&key(id), &text).ok());
    saved.ok_or("The browser's storage is full or blocked, so changes are not saved. Copy your text before you leave.")
}

pub fn last_opened() -> Option<String> {
    store()?.get_item(LAST).ok()?
}

/// Only a convenience, so a failure is not reported.
pub fn remember_opened(id: &str) {
    store().map(|store| store.set_item(LAST, id));
}

//! The example projects, embedded from `public/examples`.

use crate::protocol::Example;
use crate::{Project, languages};
use milieu_base::SourceFile;
use serde::Deserialize;

static FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/gallery.rs"));

/// The contents of an `example.toml`.
#[derive(Deserialize)]
struct Card {
    title: String,
    summary: String,
    order: u32,
    #[serde(default)]
    expect: Vec<String>,
}

/// Every example, by language and then in teaching order, with texts that its output must contain.
pub fn examples() -> Vec<(Example, Vec<String>)> {
    let mut all: Vec<_> = FILES.chunk_by(|a, b| a.0 == b.0).filter_map(read).collect();
    all.sort_by_key(|(rank, ..)| *rank);
    all.into_iter().map(|(_, example, expect)| (example, expect)).collect()
}

fn read(folder: &[(&str, &str, &str)]) -> Option<((usize, u32), Example, Vec<String>)> {
    let text_of = |wanted: &str| folder.iter().find(|(_, name, _)| *name == wanted).map(|(.., text)| *text);
    let card: Card = toml::from_str(text_of("example.toml")?).ok()?;
    let sources = folder.iter().filter(|(_, name, _)| languages::of_file(name).is_some());
    let mut files: Vec<_> = sources.map(|(_, name, text)| SourceFile::new(*name, *text)).collect();
    files.sort_by_key(|file| !file.name.starts_with("main."));
    let language = languages::of_file(&files.first()?.name)?.info();
    let rank = languages::ALL.iter().position(|known| known.info().id == language.id)?;
    let project = Project { files, scenario: text_of("scenario.toml").unwrap_or("").to_owned() };
    let (id, language) = (folder.first()?.0.to_owned(), language.name.to_owned());
    Some(((rank, card.order), Example { id, title: card.title, summary: card.summary, language, project }, card.expect))
}

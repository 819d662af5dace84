//! Finds the programs to mark under the paths given.

use crate::arguments::Source;
use crate::{Failure, usage};
use milieu_engine::base::{Diagnostic, Severity};
use milieu_engine::languages;
use std::path::{Path, PathBuf};

/// Folders within folders. This also ends a loop of links.
const MAX_DEPTH: usize = 8;

/// One line of the table. A folder that cannot be marked has a line too, so that no student is overlooked.
pub struct Entry {
    pub name: String,
    pub source: Result<Source, Failure>,
}

pub fn entries(paths: &[PathBuf], scenario: Option<&Path>) -> Result<Vec<Entry>, Failure> {
    let mut entries = Vec::new();
    for path in paths {
        let kind = path.metadata().map_err(|error| usage(format!("cannot read {}: {error}", path.display())))?;
        let found = if kind.is_dir() { under(path, scenario, 0) } else { vec![program(path, path, scenario)] };
        if found.is_empty() {
            return Err(usage(format!("there is no program in {}", path.display())));
        }
        entries.extend(found);
    }
    Ok(entries)
}

fn program(name: &Path, file: &Path, scenario: Option<&Path>) -> Entry {
    let beside = || Some(file.with_file_name("scenario.toml")).filter(|path| path.is_file());
    let source = Source { file: file.to_owned(), scenario: scenario.map(Path::to_owned).or_else(beside), lang: None };
    Entry { name: name.display().to_string(), source: Ok(source) }
}

/// A folder with a `main` program is one project. In any other, each program and each folder is marked by itself.
fn under(folder: &Path, scenario: Option<&Path>, depth: usize) -> Vec<Entry> {
    let refused = |folder: &Path, why| vec![Entry { name: folder.display().to_string(), source: Err(why) }];
    let paths = match listing(folder) {
        Ok(paths) => paths,
        Err(error) => return refused(folder, usage(format!("cannot read {}: {error}", folder.display()))),
    };
    let (folders, files): (Vec<_>, Vec<_>) = paths.iter().partition(|path| path.is_dir());
    let programs: Vec<_> = files.into_iter().filter(|path| is_program(path)).collect();
    let is_main = |path: &&&PathBuf| path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("main"));
    match programs.iter().filter(is_main).collect::<Vec<_>>()[..] {
        [] => {}
        [main] => return vec![program(folder, main, scenario)],
        ref mains => return mains.iter().map(|main| program(main, main, scenario)).collect(),
    }
    let mut found: Vec<_> = programs.iter().map(|file| program(file, file, scenario)).collect();
    let inner: Vec<_> =
        folders.iter().filter(|_| depth < MAX_DEPTH).map(|it| (it, under(it, scenario, depth + 1))).collect();
    let is_class = inner.iter().any(|(_, entries)| !entries.is_empty());
    for (folder, entries) in inner {
        let nothing = || vec![Diagnostic::new(Severity::Error, "there is no program in this folder")];
        found.extend(if entries.is_empty() && is_class && depth == 0 { refused(folder, nothing()) } else { entries });
    }
    found
}

fn is_program(path: &Path) -> bool {
    // Windows leaves a `desktop.ini` in folders.
    path.is_file() && !path.ends_with("desktop.ini") && languages::of_file(&path.to_string_lossy()).is_some()
}

/// In order of name, without what is hidden or left by an archiver.
fn listing(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        let name = entry?.file_name();
        if !name.as_encoded_bytes().starts_with(b".") && name != "__MACOSX" {
            paths.push(folder.join(name));
        }
    }
    paths.sort();
    Ok(paths)
}

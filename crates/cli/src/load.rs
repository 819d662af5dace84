//! Reads a program, its imports and its scenario from disk, however an editor saved them.

use crate::arguments::Source;
use crate::{Failure, usage};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use milieu_engine::base::limits::MAX_SOURCE_BYTES;
use milieu_engine::base::{Language, SourceFile};
use milieu_engine::{Project, languages};
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub fn project(source: &Source, language: Option<&'static dyn Language>) -> Result<Project, Failure> {
    let name = source.file.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let language = language.or_else(|| languages::of_file(&name));
    let mut files = vec![SourceFile::new(name, text(&source.file)?)];
    let mut next = 0;
    while let Some(file) = files.get(next).filter(|file| file.text.len() <= MAX_SOURCE_BYTES) {
        for name in language.map_or_else(Vec::new, |language| language.imports(file)) {
            // The language reports a missing import, at the line that asks for it.
            if files.iter().all(|file| file.name != name) && Path::new(&name).is_file() {
                let text = text(Path::new(&name))?;
                files.push(SourceFile { name, text });
            }
        }
        next += 1;
    }
    Ok(Project { files, scenario: source.scenario.as_deref().map(text).transpose()?.unwrap_or_default() })
}

pub fn text(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    // Enough to be over the size limit in any encoding, without reading an endless file to its end.
    let enough = 2 * MAX_SOURCE_BYTES as u64 + 8;
    File::open(path)
        .and_then(|file| file.take(enough).read_to_end(&mut bytes))
        .map_err(|error| usage(format!("cannot read {}: {error}", path.display())))?;
    let (text, ..) = encoding(&bytes).decode(&bytes);
    if text.contains('\0') {
        return Err(usage(format!("{} is not a text file", path.display())));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() })
}

/// The encoding of text with no byte-order mark. With one, decoding follows the mark.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

//! Embeds the gallery, `public/examples/ID/…`, as a table of (ID, file name, text).

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn files_under(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with('.') {
            continue;
        }
        if entry.file_type()?.is_dir() { files_under(&entry.path(), found)? } else { found.push(entry.path()) }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../../public/examples");
    println!("cargo::rerun-if-changed=../../public/examples");
    let mut paths = Vec::new();
    files_under(&root, &mut paths)?;
    paths.sort();
    let mut table = String::from("&[\n");
    for path in paths {
        let relative = path.strip_prefix(&root)?.to_string_lossy().replace('\\', "/");
        if let Some((id, name)) = relative.split_once('/') {
            writeln!(table, "({id:?}, {name:?}, {:?}),", fs::read_to_string(&path)?)?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("gallery.rs"), table + "]")?)
}

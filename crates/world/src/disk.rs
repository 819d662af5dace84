//! The simulated disk, FTP server and shell. Nothing here reaches the real machine.

use crate::describe::{Args, actuator, optional, param};
use milieu_base::{Actuator, Datum, Outcome, Time, Type};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::{Cursor, Write};
use std::rc::Rc;

const CAPACITY_BYTES: u64 = 64 << 20;
const MAX_ENTRIES: usize = 20_000;
const MAX_PATH_BYTES: usize = 1024;
const LOG_LINES: usize = 50;
const UPLOAD_BYTES_PER_SECOND: f64 = 1e6;
const UPLOAD_LATENCY: Time = Time::from_millis(200);
/// The folder in which the FTP server's files are shown.
const SERVER: &str = "ftp:";

#[derive(Clone, Default)]
pub struct Disk {
    pub files: BTreeMap<String, Rc<Vec<u8>>>,
    folders: BTreeSet<String>,
    pub used: u64,
    pub log: VecDeque<(Time, String)>,
}

pub fn actuators() -> Vec<Actuator> {
    let texts = |names: &[&str]| names.iter().map(|name| param(name, Type::Text)).collect::<Vec<_>>();
    let keep = optional("keepFolder", Type::Bool, Datum::Bool(false));
    vec![
        actuator("file_exists", "Whether a file or folder exists.", texts(&["path"]), Type::Bool),
        actuator("create_file", "Makes an empty file, unless it exists.", texts(&["path"]), Type::Unit),
        actuator("mkdirs", "Makes a folder.", texts(&["path"]), Type::Unit),
        actuator(
            "fwriteln",
            "Appends a line to a file.",
            vec![param("path", Type::Text), param("line", Type::Any)],
            Type::Unit,
        ),
        actuator("delete_file", "Deletes a file, if it exists.", texts(&["path"]), Type::Unit),
        actuator("delete_folder", "Deletes a folder's contents.", vec![param("path", Type::Text), keep], Type::Unit),
        actuator("zip", "Packs a file or folder.", texts(&["source", "archive"]), Type::Unit),
        actuator(
            "upload_ftp",
            "Copies a file to the server.",
            texts(&["host", "user", "password", "path", "name"]),
            Type::Unit,
        ),
        actuator("exec", "Logs a command.", texts(&["command"]), Type::Unit),
    ]
}

fn path(text: &str) -> Result<String, String> {
    let path = text.split('/').filter(|part| !matches!(*part, "" | "." | "..")).collect::<Vec<_>>().join("/");
    if path.is_empty() || path.len() > MAX_PATH_BYTES {
        return Err(format!("a path has from 1 to {MAX_PATH_BYTES} characters"));
    }
    Ok(path)
}

fn is_within(path: &str, folder: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

impl Disk {
    /// `name` is one of [`actuators`].
    pub fn act(&mut self, now: Time, name: &str, args: &Args) -> Result<Outcome, String> {
        match name {
            "exec" => self.record(now, format!("$ {}", args.text(0))),
            "upload_ftp" => return self.upload(now, args.text(0), &path(args.text(3))?, &path(args.text(4))?),
            "file_exists" => {
                return Ok(Outcome { value: Datum::Bool(self.exists(&path(args.text(0))?)), busy: Time::ZERO });
            }
            "create_file" => self.append(path(args.text(0))?, b"")?,
            "fwriteln" => self.append(path(args.text(0))?, format!("{}\n", args.datum(1)).as_bytes())?,
            "delete_file" => self.delete(&path(args.text(0))?),
            "mkdirs" => self.make_folder(path(args.text(0))?)?,
            "zip" => self.zip(&path(args.text(0))?, path(args.text(1))?)?,
            _ => {
                let folder = path(args.text(0))?;
                self.within(&folder).cloned().collect::<Vec<_>>().iter().for_each(|file| self.delete(file));
                self.folders.retain(|other| !is_within(other, &folder));
                self.folders.extend(args.flag(1).then_some(folder));
            }
        }
        Ok(Outcome::default())
    }

    fn within<'a>(&'a self, folder: &'a str) -> impl Iterator<Item = &'a String> {
        let near = self
            .files
            .range(folder.to_owned()..)
            .map(|(path, _)| path)
            .take_while(move |path| path.starts_with(folder));
        near.filter(move |path| is_within(path, folder))
    }

    fn exists(&self, path: &str) -> bool {
        self.within(path).next().is_some() || self.folders.iter().any(|folder| is_within(folder, path))
    }

    fn check_room(&self, bytes: usize) -> Result<(), String> {
        if self.used + bytes as u64 > CAPACITY_BYTES || self.files.len() + self.folders.len() >= MAX_ENTRIES {
            return Err(format!(
                "the simulated disk is full: it holds {} MB in {MAX_ENTRIES} files",
                CAPACITY_BYTES >> 20
            ));
        }
        Ok(())
    }

    fn make_folder(&mut self, path: String) -> Result<(), String> {
        self.check_room(0).map(|()| _ = self.folders.insert(path))
    }

    fn append(&mut self, path: String, bytes: &[u8]) -> Result<(), String> {
        self.check_room(bytes.len())?;
        self.used += bytes.len() as u64;
        Rc::make_mut(self.files.entry(path).or_default()).extend(bytes);
        Ok(())
    }

    fn delete(&mut self, path: &str) {
        self.used -= self.files.remove(path).map_or(0, |bytes| bytes.len() as u64);
    }

    fn zip(&mut self, source: &str, archive: String) -> Result<(), String> {
        if !self.exists(source) {
            return Err(format!("there is no file or folder `{source}` to zip"));
        }
        self.delete(&archive);
        let pack = || -> zip::result::ZipResult<Vec<u8>> {
            let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
            for path in self.within(source) {
                writer.start_file(path.as_str(), zip::write::SimpleFileOptions::default())?;
                writer.write_all(&self.files[path])?;
            }
            Ok(writer.finish()?.into_inner())
        };
        let bytes = pack().map_err(|error| format!("`{source}` cannot be zipped: {error}"))?;
        self.append(archive, &bytes)
    }

    fn upload(&mut self, now: Time, host: &str, source: &str, name: &str) -> Result<Outcome, String> {
        let bytes = self.files.get(source).cloned().ok_or_else(|| format!("there is no file `{source}` to upload"))?;
        let copy = format!("{SERVER}/{name}");
        self.delete(&copy);
        self.append(copy, &bytes)?;
        self.record(now, format!("uploaded {name} to {host}, {} bytes", bytes.len()));
        Ok(Outcome {
            value: Datum::Null,
            busy: UPLOAD_LATENCY + Time::from_secs(bytes.len() as f64 / UPLOAD_BYTES_PER_SECOND),
        })
    }

    fn record(&mut self, now: Time, mut line: String) {
        line.truncate(line.floor_char_boundary(MAX_PATH_BYTES));
        self.log.push_back((now, line));
        if self.log.len() > LOG_LINES {
            self.log.pop_front();
        }
    }
}

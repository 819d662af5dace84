//! What the page asks about classes, courses and the manual. None of it depends on the loaded project.

use crate::Project;
use crate::projects::document::Document;
use crate::teaching::class::Sheet;
use crate::teaching::course::Course;
use crate::teaching::manual;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::fmt;

/// Files by their paths. A path that ends in `/` is an empty folder.
pub type Files = Vec<(String, Bytes)>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Ask {
    /// Marks these submissions, with this many seeds or the scenario's own.
    Mark(Against, Files, Option<u64>),
    Cancel,
    /// The run behind a cell of the last sheet, by its row and its place in the row.
    OpenCell(usize, usize),
    Report(Sheet, Report),
    /// Opens a course, or a zip of a project.
    Unpack(Files),
    /// Reads a course in a folder of the site from the files fetched so far, and the paths that had no file.
    ReadSiteCourse(Files, Vec<String>),
    /// The student, the course's title, and each lesson's id, project and prediction.
    HandIn(String, String, Vec<(String, Project, Option<String>)>),
    /// Zips a project's files, dated with the year, month, day, hour, minute and second.
    Sources(Document, [u16; 6]),
    Pack(Document),
    /// Renders the manual from a JSON list of each page's name and Markdown.
    Manual(Bytes),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply {
    Marking(Stage),
    /// A student's run, and its link unless it is too large for one.
    Run(Document, Option<String>),
    /// What the teacher should know about a report or a cell.
    Remarks(Vec<String>),
    Course(Result<Course, String>),
    /// The paths to fetch before [`Ask::ReadSiteCourse`] is asked again.
    Wanted(Vec<String>),
    /// A file for the user to keep.
    File(String, Bytes),
    /// The link of [`Ask::Pack`].
    Packed(Option<String>),
    Manual(Vec<manual::Page>),
}

/// What a class is marked against.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Against {
    Scenario(Project),
    Course(Course),
    /// Scenarios with their recordings, projects, or a course.
    Files(Files),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    #[default]
    Idle,
    Reading,
    /// The rows that are finished, their total, and the label of the one in hand.
    At(usize, usize, String),
    Done(Sheet),
    Failed(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Report {
    Gradebook,
    Gradescope,
    Junit,
    /// With the grading worksheet's name and contents.
    Moodle(String, Bytes),
}

/// Bytes that travel to the worker as one block. A `Vec<u8>` would go as a list of numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_byte_buf(Block)
    }
}

struct Block;

impl<'de> de::Visitor<'de> for Block {
    type Value = Bytes;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Bytes, E> {
        Ok(Bytes(bytes.to_vec()))
    }

    fn visit_byte_buf<E: de::Error>(self, bytes: Vec<u8>) -> Result<Bytes, E> {
        Ok(Bytes(bytes))
    }

    /// JSON has no blocks of bytes.
    fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Bytes, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(Bytes)
    }
}

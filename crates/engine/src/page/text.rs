//! What the text editor shows: problems, help, and where the run stands.

use super::Highlights;
use crate::editing::assist::Completion;
use crate::teaching::lesson::Lesson;
use milieu_base::syntax::edit::Patch;
use milieu_base::view::live::Swatch;
use milieu_base::view::{Cell, Tone};
use milieu_base::{Lines, Severity, Span};
use serde::{Deserialize, Serialize};

/// A range of UTF-16 units, which is what a browser counts in. `file` is as in [`Span::file`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Utf16Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Utf16Span {
    /// `lines` are those of the span's file.
    pub fn of(span: Span, lines: &Lines<'_>) -> Self {
        Self { file: span.file, start: lines.utf16(span.start), end: lines.utf16(span.end) }
    }

    pub fn in_bytes(self, lines: &Lines<'_>) -> Span {
        Span { file: self.file, start: lines.byte(self.start), end: lines.byte(self.end) }
    }
}

/// What is known of a project before it runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Analysis {
    /// For each of the project's files.
    pub tokens: Vec<Highlights>,
    pub scenario_tokens: Highlights,
    pub problems: Vec<Problem>,
    pub lesson: Option<Lesson>,
    /// What the lesson asks before the run, as HTML.
    pub prediction: Option<String>,
    /// The language's own words for what its timeline draws.
    pub legend: Vec<(Swatch, String)>,
    /// The formats that the program can be translated to.
    pub exports: Vec<String>,
    /// The tab of the state pane that the scenario asks to begin with.
    pub first_tab: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    pub severity: Severity,
    pub message: String,
    pub hint: Option<String>,
    /// The first is where the problem is.
    pub labels: Vec<ProblemLabel>,
    /// What its fix is called, if it has one.
    pub fix: Option<String>,
    /// The name of the input stream that lacks values, if that is the problem.
    pub stream: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProblemLabel {
    pub span: Utf16Span,
    /// `main.ini:3:7`.
    pub place: String,
    pub text: String,
}

/// Where a run stands in the text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Places {
    /// What the latest step executed.
    pub current: Option<Utf16Span>,
    pub threads: Vec<ThreadPlace>,
    /// What the latest step found, each for the end of its span's first line.
    pub remarks: Vec<(Utf16Span, Cell)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ThreadPlace {
    pub span: Utf16Span,
    pub label: String,
    pub tone: Tone,
    /// The timeline lane whose colour it has.
    pub lane: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Help {
    Complete,
    Hover,
    Definition,
    Rename(String),
    Format,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Advice {
    Nothing,
    /// What could replace the span.
    Completions(Utf16Span, Vec<Completion>),
    Hover {
        span: Utf16Span,
        detail: String,
        doc: String,
        /// The value in the paused run.
        value: Option<String>,
    },
    Go(Utf16Span),
    Patch(Patch),
    PatchWithCaution(Patch, String),
    Refused(String),
}

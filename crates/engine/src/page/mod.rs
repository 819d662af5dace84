//! What the page and its [`Workbench`](crate::workbench::Workbench) say to each other.
//!
//! A [`Span`](milieu_base::Span) counts bytes here, as it does in the languages. What goes straight to the text editor
//! has a [`Utf16Span`].

pub mod classroom;
pub mod fields;
mod frame;
mod highlights;
mod text;

pub use frame::*;
pub use highlights::{Highlight, Highlights};
pub use milieu_world::{Preview, PreviewSensor};
pub use text::*;

use crate::editing::visual::blocks::{Board, Change, Changed};
use crate::editing::visual::{Drawing, Gesture, Sheet};
use crate::projects::document::Moment;
use crate::projects::import::Imported;
use crate::projects::starters::SceneChoice;
use crate::protocol::{Catalogue, Example};
use crate::running::trace::TraceFormat;
use crate::running::why::Subject;
use crate::teaching::marking::Marks;
use crate::verification::{Menu, Outcome, Progress, Property, Task, Wait};
use crate::{Position, Project};
use milieu_base::machine::causes::Reason;
use milieu_base::syntax::edit::Patch;
use milieu_base::{Input, Schedule, Time};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request {
    Catalogue,
    /// The scenes that a new project can have.
    Scenes,
    /// Checks a project and starts a paused run of it.
    Load(Project, Schedule),
    /// Loads a project, and replays it to a moment if that takes little work.
    Resume(Project, Moment),

    /// Runs at this many virtual seconds a second, or flat out. Below 0.01, steps are also taken one at a time.
    Run(Option<f64>),
    Pause,
    Step,
    StepBack,
    /// Runs until a thread begins or the timeline gets a mark.
    NextEvent,
    /// Goes back to the start and forgets the user's interventions.
    Restart,
    SeekStep(u64),
    SeekTime(Time),
    /// Goes to a position, which may be further than the run has been.
    Seek(Position),
    /// Runs until the value of this [`Track`] changes.
    NextChange(String),
    PreviousChange(String),
    /// Records an input at the current position. Any later part of the run is replaced.
    Intervene(Input),
    /// All breakpoints, as (file, line from 1).
    Breakpoints(Vec<(u32, u32)>),
    /// The names of all the tracks whose change stops a run.
    BreakOnChange(Vec<String>),

    /// Sets a key of the machine's [`Ask`](milieu_base::view::Ask).
    Ask(String, String),
    /// From now on, only the machine's panel with this title has its widgets sent.
    ShowPanel(String),
    /// Whether frames are to have [`Frame::lights`], which can take some work. They do until this says otherwise.
    ShowLights(bool),
    /// The part of the timeline to send; `None` is the whole run.
    Window(Option<(Time, Time)>),
    /// The tracks to show, by name or as watch expressions. With `None`, the engine chooses.
    Pin(Option<Vec<String>>),
    /// A file of the simulated disk.
    ReadFile(String),
    /// Runs a second program beside the loaded one, or none.
    Compare(Option<Project>),
    /// Asks about the run as far as a position. `None` cancels the question.
    Why(Option<(Subject, Position)>),
    /// As [`Why`](Self::Why), but traces the run from its start however long it is.
    WhyInFull(Subject, Position),
    /// Asks about the goal with this text, which was missed at this position.
    WhyMissed(String, Position),

    /// Answered with the same ticket.
    Help(u32, Utf16Span, Help),
    /// The patch of the problem with this index in [`Analysis::problems`].
    Fix(usize),
    /// The patch that gives these values to the [`Problem::stream`] of the problem with this index.
    GiveValues(usize, String),
    /// The open file as blocks, and a change to them.
    Board(Sheet),
    Change(Sheet, Change),
    /// The same as plain cards.
    Draw(Sheet),
    Gesture(Sheet, Gesture),

    Questions,
    /// `None` cancels the search.
    Verify(Option<Task>),
    SaveProperty(Property),
    /// Puts the last search's counterexample in the timeline, or else the ordinary run again.
    Counterexample(bool),
    /// Marks the project against its goals and properties.
    Mark,

    /// Asks for a link to the present moment of the project, under this name.
    Share(String),
    /// Files by name, as they came from the user's computer.
    Import(Vec<(String, Vec<u8>)>),
    /// How the recording in this file of the project is read.
    Preview(String),
    /// A recording's file, one of its keys, and the value as typed. Answered with a patch.
    SetRecordingKey(String, String, String),
    /// Translates the program to one of [`Analysis::exports`].
    Export(String),
    /// Exports the run as far as it has been.
    Trace(TraceFormat),
    /// Exports rows of cells under a name. The first row names the columns.
    Table(String, TraceFormat, Vec<Vec<String>>),

    Classroom(classroom::Ask),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Answer {
    /// With the lessons.
    Catalogue(Catalogue, Vec<Example>),
    Scenes(Vec<SceneChoice>),
    Loaded(Box<Analysis>),
    Frame(Box<Frame>),
    /// A request could not be carried out, and changed nothing.
    Refused(String),
    /// A path of the simulated disk, and its bytes.
    File(String, Vec<u8>),
    /// The second program's highlighting, or why it cannot run.
    Compared(Result<Box<Analysis>, String>),
    Explained(Explained),

    Advice(u32, Advice),
    /// `None` if the text does not parse.
    Board(Option<Box<Board>>),
    Changed(Result<Changed, String>),
    Drawing(Option<Drawing>),
    Gestured(Result<Patch, String>),
    /// For the page to apply. The workbench never changes a text itself.
    Patch(Patch),

    Questions(Result<Menu, String>),
    Verifying(Option<Box<Verifying>>),
    Marked(Marked),

    /// `None` if the project is too large for one.
    Link(Option<String>),
    Imported(Result<Imported, String>),
    /// `None` if the file is no recording.
    Preview(Option<Box<Preview>>),
    /// A file's name and text.
    Download(String, String),

    Classroom(classroom::Reply),
}

impl Answer {
    /// Whether it still holds after the loaded project has been edited or replaced.
    pub fn outlives_edits(&self) -> bool {
        matches!(self, Answer::Catalogue(..) | Answer::Classroom(_) | Answer::Scenes(_) | Answer::Imported(_))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verifying {
    pub progress: Progress,
    pub outcome: Option<Outcome>,
    /// Who waits for what, if the counterexample is a deadlock.
    pub waits: Option<Vec<Wait>>,
    /// What keeps growing, while the search goes on.
    pub notices: Vec<Problem>,
    /// Those of the outcome, or what kept the search from starting.
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Marked {
    pub marks: Marks,
    pub is_over: bool,
}

/// How a [`Request::Why`] stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Explained {
    /// The replay has come to this step.
    Replaying(u64),
    Reasons(Vec<Reason>),
    /// Why there is no answer.
    Unknown(String),
    Cancelled,
}

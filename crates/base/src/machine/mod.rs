//! The contract between the engine and a language.

pub mod causes;
pub mod claim;
pub mod comparison;
pub mod context;
pub mod explore;
pub mod interface;
pub mod limits;
pub mod random;
pub mod time;

use crate::diagram::Diagram;
use crate::diagram::blocks::Blocks;
use crate::machine::causes::{Cause, Question, Tracker};
use crate::machine::claim::Claim;
use crate::machine::explore::{Assumptions, Model};
use crate::syntax::finding;
use crate::syntax::names::Symbol;
use crate::view::live::{Live, Swatch};
use crate::view::{Ask, Cell, Explanation, MachineView};
use crate::{Context, Datum, Diagnostic, Fault, Finding, Input, Interface, Limits, SourceFile, Span, Time};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug)]
pub struct LanguageInfo {
    /// The value of `--lang`.
    pub id: &'static str,
    pub name: &'static str,
    pub extension: &'static str,
    pub line_comment: &'static str,
    /// The editor's palette: each symbol with its name.
    pub symbols: &'static [(&'static str, &'static str)],
    /// The formats that [`Language::export`] writes.
    pub exports: &'static [&'static str],
    /// A small program for a new project.
    pub starter: &'static str,
}

pub trait Language: Sync {
    fn info(&self) -> LanguageInfo;

    /// Highlighting, in order and without overlaps. It works on any text, broken programs too.
    fn tokens(&self, text: &str) -> Vec<Token>;

    /// The project paths that a file imports, so that a shell can fetch them.
    fn imports(&self, _file: &SourceFile) -> Vec<String> {
        Vec::new()
    }

    /// Checks `files[0]` and what it imports. Never called with no files.
    fn compile(&self, files: &[SourceFile], setup: &Setup) -> Compiled;

    /// As [`compile`](Self::compile), with each problem's fix. This is what the engine calls.
    fn analyse(&self, files: &[SourceFile], setup: &Setup) -> Analysed {
        let Compiled { machine, diagnostics } = self.compile(files, setup);
        Analysed::new(machine, diagnostics.into_iter().map(Finding::from).collect())
    }

    /// What this language's timeline draws, each with the language's own word for it.
    fn legend(&self) -> &'static [(Swatch, &'static str)] {
        &[]
    }

    /// Translates the program to `format`, which is one of [`LanguageInfo::exports`].
    fn export(&self, _files: &[SourceFile], _setup: &Setup, format: &str) -> Result<String, Vec<Diagnostic>> {
        let message = format!("{} cannot be exported to {format}", self.info().name);
        Err(vec![Diagnostic::new(crate::Severity::Usage, message)])
    }

    /// Translates the program for another model checker, under a scenario's assumptions and with its properties.
    /// `None` if `format` is not such a tool's.
    fn export_model(
        &self,
        _files: &[SourceFile],
        _setup: &Setup,
        _format: &str,
        _assumptions: &Assumptions,
        _claims: &[Claim],
    ) -> Option<Result<String, Vec<Diagnostic>>> {
        None
    }

    /// Every name, with the keywords, the built-ins, and the scene's sensors and actuators in this language's idiom.
    /// A program with syntax errors still gets the names of the parts that parse.
    fn symbols(&self, _files: &[SourceFile], _setup: &Setup) -> Vec<Symbol> {
        Vec::new()
    }

    /// The syntax errors of one file, without the checks that need a whole project.
    fn syntax_errors(&self, _text: &str) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Lays out a text that has no syntax errors. Only white space changes, and doing it twice changes nothing more.
    fn format(&self, text: &str) -> String {
        text.to_owned()
    }

    /// `files[0]` as cards, or `None` if it does not parse. A blank text has a diagram, with tools to begin from.
    fn diagram(&self, _files: &[SourceFile], _setup: &Setup, _ask: &Ask) -> Option<Diagram> {
        None
    }

    /// The diagram with its sockets, its landings and its palette, for the block editor.
    fn blocks(&self, files: &[SourceFile], setup: &Setup, ask: &Ask) -> Option<Blocks> {
        self.diagram(files, setup, ask).map(Blocks::from)
    }
}

/// There is a machine exactly when no diagnostic is fatal.
pub struct Compiled {
    pub machine: Option<Box<dyn Machine>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// There is a machine exactly when no finding is fatal.
#[non_exhaustive]
pub struct Analysed {
    pub machine: Option<Box<dyn Machine>>,
    pub findings: Vec<Finding>,
}

impl Analysed {
    pub fn new(machine: Option<Box<dyn Machine>>, findings: Vec<Finding>) -> Self {
        Self { machine, findings }
    }
}

impl From<Analysed> for Compiled {
    fn from(Analysed { machine, findings }: Analysed) -> Self {
        Self { machine, diagnostics: finding::diagnostics(findings) }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Schedule {
    #[default]
    Fifo,
    Random,
}

/// All that a run depends on besides the program and the user's interventions.
#[derive(Clone, Debug)]
pub struct Setup {
    pub interface: Interface,
    /// The scenario's inputs for the program, in order of time. The engine delivers them; they are here to be checked.
    pub scripted: Vec<(Time, Input)>,
    pub seed: u64,
    pub schedule: Schedule,
    /// The wall clock at time 0, in milliseconds since 1970, UTC.
    pub start_millis: i64,
    pub tick: Time,
    pub until: Option<Time>,
    /// How many values of a stream to print.
    pub take: Option<u64>,
    pub limits: Limits,
}

impl Setup {
    /// One warning for each name of a scripted event that is not among `heard`, with the nearest name that is.
    pub fn unheard_inputs<'a>(&self, heard: impl IntoIterator<Item = &'a str>) -> Vec<Finding> {
        let (heard, mut seen): (BTreeSet<_>, _) = (heard.into_iter().collect(), BTreeSet::new());
        let events = self.scripted.iter().filter_map(|(_, input)| Some((input.event.as_deref()?, input.span?)));
        let warn = |(name, span)| {
            Finding::warning(span, format!("nothing in the program listens to the input `{name}`"))
                .suggest(name, heard.iter().copied())
        };
        events.filter(|(name, _)| !heard.contains(name) && seen.insert(*name)).map(warn).collect()
    }
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            interface: Interface::default(),
            scripted: Vec::new(),
            seed: 1,
            schedule: Schedule::Fifo,
            start_millis: 1_704_067_200_000,
            tick: Time::from_millis(100),
            until: None,
            take: None,
            limits: Limits::NATIVE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// One step was taken.
    Stepped,
    /// No step is possible until an input arrives or this later time comes. Asking changed nothing.
    Waiting(Option<Time>),
    /// The program ended in an earlier step. Asking changed nothing.
    Finished,
}

/// A running program, as plain data. Equal calls give equal results on every platform.
pub trait Machine {
    /// Takes one small step, of bounded work, at `cx.now`. A step that costs virtual time adds it to `cx.now`.
    /// Every input due at or before `cx.now` has been delivered.
    fn step(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault>;

    /// Takes in an input, between steps. An input that means nothing to the program is ignored. On `Err` the
    /// machine is unchanged, so a user's mistyped input can be refused without ending the run.
    fn deliver(&mut self, input: &Input, cx: &mut Context<'_>) -> Result<(), Fault>;

    /// An independent copy, for a checkpoint. Code is shared, not copied.
    fn fork(&self) -> Box<dyn Machine>;

    /// Roughly how many bytes a fork costs, found cheaply.
    fn weight(&self) -> u64;

    /// The code that the thread which stepped last will run next. Breakpoints stop on it.
    fn place(&self) -> Option<Span>;

    /// What the last step did.
    fn explain(&self) -> Option<Explanation>;

    /// The state as data to draw. Its size and cost are bounded, however large the state is.
    fn view(&self, ask: &Ask) -> MachineView;

    /// The moving picture of the state and of the latest step. It is bounded as [`view`](Self::view) is.
    fn live(&self, _ask: &Ask) -> Live {
        Live::default()
    }

    /// The timeline lane of the thread that took the latest step. It gives a line of output its colour.
    fn lane(&self) -> Option<String> {
        None
    }

    /// The values that the timeline can follow, by name: at most a few dozen, and cheap to get, since the engine asks
    /// whenever time has passed. A fact is `Bool(true)` while it holds, and may be left out while it does not.
    fn context(&self) -> Vec<(String, Datum)> {
        Vec::new()
    }

    /// The present value of a watch expression, which has no effect on the run. `Err` says what is wrong with it.
    fn watch(&self, expression: &str) -> Result<Datum, String> {
        Ok(self.context().into_iter().find(|(name, _)| name == expression).map_or(Datum::Null, |(_, value)| value))
    }

    /// Makes this machine, which has taken no step and no input, keep [`causes`] from now on. It takes the same steps
    /// as before. False if the language cannot.
    fn track(&mut self, _question: &Question) -> bool {
        false
    }

    /// As [`track`](Self::track), for a machine in the middle of its run. The answer leaves out earlier causes, and
    /// claims nothing of the time before. The question is never a [`Question::Line`], which is about the whole run.
    fn track_midway(&mut self, _question: &Question, _tracker: Tracker) -> bool {
        false
    }

    /// The answer to the tracked question as of now, worded as a whole sentence. For a [`Question::Line`] it is `None`
    /// until the line has run, and then never changes; it is asked for often, so that must be cheap.
    fn cause(&self) -> Option<Cause> {
        None
    }

    /// Why the code of the tracked [`Question::Line`] has not run: the nearest condition that stopped it, at the moment
    /// when it came closest. `has_ended` says whether the run is over, or could still get there.
    fn obstacle(&mut self, _has_ended: bool) -> Option<Cause> {
        None
    }

    /// The present value of the name written at `at`, for a hover.
    fn inspect(&self, _name: &str, _at: Span) -> Option<String> {
        None
    }

    /// What a diagram shows of the run: each cell is a badge on the smallest card that covers its span, and travels
    /// along that card's wires. `Tone::Good` and `Tone::Active` also light the card. There are at most a few hundred.
    fn lights(&self) -> Vec<(Span, Cell)> {
        Vec::new()
    }

    /// This machine, which has taken no step, opened to a search of its states. `setup` is what it was compiled with.
    fn explore(&self, _setup: &Setup, _assumptions: &Assumptions) -> Result<Box<dyn Model>, Fault> {
        Err(Box::new(Diagnostic::new(crate::Severity::Usage, "programs in this language cannot be verified")))
    }

    /// Steps until the stretch ends or no step is possible. It is a provided method so that `step` can be inlined.
    fn run(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        while cx.steps < cx.step_bound && cx.now < cx.time_bound {
            match self.step(cx)? {
                Progress::Stepped => cx.steps += 1,
                stopped => return Ok(stopped),
            }
        }
        Ok(Progress::Stepped)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TokenKind {
    Keyword,
    Comment,
    String,
    Number,
    /// `true`, `null`, atoms.
    Constant,
    Operator,
    Type,
    Function,
    /// Events, dimensions, goals: whatever speaks of the context.
    Context,
    Variable,
}

/// A highlighted range of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Token {
    pub start: u32,
    pub end: u32,
    pub kind: TokenKind,
}

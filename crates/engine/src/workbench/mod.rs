//! All that the [`page`](crate::page) asks of the engine: a [`Session`] for the run, with editor help, diagrams,
//! verification, marking, exports and a side-by-side run around it. Long work is done in slices.

mod classroom;
mod comparison;
mod editing;
mod exports;
mod frame;
mod jobs;
mod packages;
mod why;

#[doc(hidden)]
pub use crate::compat::first_protocol::*;

use crate::editing::analysis::{Locator, MAX_PROBLEMS};
use crate::editing::{assist, visual};
use crate::page::{self, Analysis};
use crate::projects::document::Document;
use crate::projects::{gallery, import};
use crate::protocol::{Catalogue, Example};
use crate::running::session::Move;
use crate::running::why::Inquiry;
use crate::teaching::lesson::Lesson;
use crate::{Options, Project, Session, languages, verification};
use comparison::Comparison;
use jobs::Jobs;
use milieu_base::{Diagnostic, Limits, Schedule};

/// Rounds of work that a second program gets to catch up at once, after the first has moved.
const CATCH_UP_ROUNDS: usize = 200;

#[derive(Default)]
pub struct Workbench {
    pub(crate) session: Session,
    /// The latest version of the project that had no errors, whose names are offered while the text has some.
    last_sound: Project,
    comparison: Option<Comparison>,
    jobs: Jobs,
    classroom: classroom::Classroom,
    inquiry: Option<Inquiry>,
    is_counterexample: bool,
    /// The title of the one panel that the page shows. With `None`, all are sent.
    panel: Option<String>,
    /// Whether the page shows no blocks, so that frames need no lights for them.
    is_unlit: bool,
    /// The tracks that the user has chosen.
    pins: Option<Vec<String>>,
}

fn options() -> Options {
    Options { limits: Limits::BROWSER, ..Options::default() }
}

/// The first error, with its hint, as one sentence.
fn first_error(problems: Vec<Diagnostic>) -> String {
    let Some(error) = problems.into_iter().find(|it| it.is_fatal()) else { return String::new() };
    error.hint.map_or(error.message.clone(), |hint| format!("{}; {hint}", error.message))
}

impl Workbench {
    /// Whether [`work_on`](Self::work_on) has anything to do.
    pub fn busy(&self) -> bool {
        self.session.busy()
            || self.jobs.busy()
            || self.classroom.busy()
            || self.inquiry.is_some()
            || self.is_second_behind()
    }

    /// There is always an answer, at once or from the work that follows.
    pub fn answer(&mut self, request: page::Request) -> Vec<page::Answer> {
        use page::{Answer, Request};
        let project = self.session.project();
        vec![match request {
            Request::Catalogue => {
                Answer::Catalogue(Catalogue::of_this_release(), gallery::lessons().into_iter().map(entry).collect())
            }
            Request::Scenes => Answer::Scenes(crate::projects::starters::scenes()),
            Request::Load(project, schedule) => return self.load(project, schedule),
            Request::Resume(project, moment) => {
                let answers = self.load(project, moment.schedule);
                self.session.resume(moment);
                return answers;
            }

            Request::Run(speed) => return self.begin(Move::Play(speed)),
            Request::Pause => return self.begin(Move::Pause),
            Request::Step => return self.begin(Move::Step),
            Request::StepBack => return self.begin(Move::StepBack),
            Request::NextEvent => return self.begin(Move::NextEvent),
            Request::Restart => return self.begin(Move::Restart),
            Request::SeekStep(step) => return self.begin(Move::ToStep(step)),
            Request::SeekTime(time) => return self.begin(Move::ToTime(time)),
            Request::Seek(position) => return self.begin(Move::To(position)),
            Request::NextChange(track) => return self.begin(Move::NextChange(track)),
            Request::PreviousChange(track) => return self.begin(Move::PreviousChange(track)),
            Request::Intervene(input) => return self.begin(Move::Intervene(input)),
            Request::Breakpoints(lines) => return self.change(|it| it.session.set_breakpoints(lines)),
            Request::BreakOnChange(tracks) => return self.change(|it| it.session.stop_on_change = tracks),

            Request::Ask(key, value) => return self.change(|it| drop(it.session.ask.insert(key, value))),
            Request::ShowPanel(title) => return self.change(|it| it.panel = Some(title)),
            Request::ShowLights(is_wanted) => return self.change(|it| it.is_unlit = !is_wanted),
            Request::Window(window) => return self.change(|it| it.session.window = window),
            Request::Pin(pins) => return self.change(|it| it.pin(pins)),
            Request::ReadFile(path) => {
                self.session.read_file(&path).map_or_else(Answer::Refused, |bytes| Answer::File(path, bytes))
            }
            Request::Compare(second) => return self.compare(second),
            Request::Why(question) => self.ask_why(question, Some(why::REACH)),
            Request::WhyInFull(subject, end) => self.ask_why(Some((subject, end)), None),
            Request::WhyMissed(goal, decided) => self.ask_why(Some((self.subject_of(&goal), decided)), None),

            Request::Help(ticket, at, help) => {
                Answer::Advice(ticket, self.advise(at, help).unwrap_or(page::Advice::Nothing))
            }
            Request::GiveValues(problem, values) => {
                let finding = self.session.findings().get(problem);
                Answer::Patch(finding.and_then(|it| assist::give_values(project, it, &values)).unwrap_or_default())
            }
            Request::Fix(problem) => {
                let mut fixes = assist::fixes_of(project, self.session.findings()).into_iter();
                Answer::Patch(fixes.find(|fix| fix.problem == problem).map(|fix| fix.patch).unwrap_or_default())
            }
            Request::Board(sheet) => Answer::Board(self.board(sheet)),
            Request::Change(sheet, change) => Answer::Changed(self.change_blocks(sheet, &change)),
            Request::Draw(sheet) => Answer::Drawing(editing::draw(project, &sheet)),
            Request::Gesture(sheet, gesture) => Answer::Gestured(visual::edit(project, &sheet, &gesture)),

            Request::Questions => Answer::Questions(verification::menu(project, &options()).map_err(first_error)),
            Request::Verify(task) => self.jobs.verify(project, task),
            Request::SaveProperty(it) => {
                Answer::Patch(crate::add_property(&project.scenario, &it.name, &it.ltl, it.fair))
            }
            Request::Counterexample(is_wanted) => self.show_counterexample(is_wanted),
            Request::Mark => self.jobs.mark(project),

            Request::Share(name) => {
                let moment = (!self.is_counterexample).then(|| self.session.moment());
                Answer::Link(Document { project: project.clone(), name, moment }.to_link())
            }
            Request::Import(files) => Answer::Imported(import::files(project, files)),
            Request::Preview(file) => Answer::Preview(import::preview(project, &file)),
            Request::SetRecordingKey(file, key, typed) => Answer::Patch(import::set_key(project, &file, &key, &typed)),
            Request::Export(format) => exports::program(project, &format),
            Request::Trace(format) => match self.session.rewindable() {
                Some(rewindable) => {
                    self.jobs.trace(project, rewindable, format);
                    self.frame()
                }
                None => Answer::Refused("There is no run to export until the problems are fixed.".to_owned()),
            },
            Request::Table(name, format, rows) => exports::table(&name, format, &rows),

            Request::Classroom(ask) => return self.classroom.answer(project, ask),
        }]
    }

    /// Works until `out_of_time` says so. `elapsed_ms` is the real time since the last call.
    pub fn work_on(&mut self, elapsed_ms: f64, out_of_time: &mut dyn FnMut() -> bool) -> Vec<page::Answer> {
        // A run waits for the second program, which keeps the two on one clock.
        let has_moved = self.is_second_behind() || self.session.advance(elapsed_ms, out_of_time);
        if has_moved {
            self.lead_second(out_of_time);
        }
        let mut answers = self.jobs.work(self.session.project(), out_of_time);
        answers.extend(self.work_on_why(out_of_time));
        answers.extend(self.classroom.work(elapsed_ms, out_of_time));
        if has_moved || answers.is_empty() {
            answers.push(self.frame());
        }
        answers
    }

    fn load(&mut self, project: Project, schedule: Schedule) -> Vec<page::Answer> {
        (self.comparison, self.jobs, self.inquiry, self.is_counterexample, self.pins) = Default::default();
        self.session.load(project, schedule);
        if self.session.rewindable().is_some() {
            self.last_sound = self.session.project().clone();
        }
        vec![page::Answer::Loaded(Box::new(self.analysis())), self.frame()]
    }

    fn analysis(&self) -> Analysis {
        let (project, findings) = (self.session.project(), self.session.findings());
        let mut analysis = Locator::new(project).analysis(findings);
        for fix in assist::fixes_of(project, &findings[..findings.len().min(MAX_PROBLEMS)]) {
            analysis.problems[fix.problem].fix = Some(fix.label);
        }
        if let Some(language) = project.files.first().and_then(|main| languages::of_file(&main.name)) {
            analysis.legend = language.legend().iter().map(|&(swatch, word)| (swatch, word.to_owned())).collect();
            analysis.exports = language.info().exports.iter().map(|&format| format.to_owned()).collect();
        }
        analysis.prediction = crate::teaching::lesson::prediction(project);
        Analysis { lesson: Lesson::of(project), first_tab: self.session.view.tab.clone(), ..analysis }
    }

    fn begin(&mut self, it: Move) -> Vec<page::Answer> {
        let (is_pause, changes_run) = (matches!(it, Move::Pause), matches!(it, Move::Intervene(_) | Move::Restart));
        let refusal = self.session.begin(it).err().map(page::Answer::Refused);
        let is_over = self.session.finish_short_seek();
        if let Some((comparison, first)) = self.comparison.as_mut().zip(self.session.rewindable())
            && changes_run
        {
            comparison.rejoin(first);
        }
        let mut rounds = 0..CATCH_UP_ROUNDS;
        self.lead_second(&mut || rounds.next().is_none());
        self.comparison.iter_mut().for_each(|comparison| comparison.is_settled |= is_pause);
        let is_on_its_way = !is_over || self.session.status() == crate::protocol::Status::Seeking;
        refusal.into_iter().chain((!is_on_its_way).then(|| self.frame())).collect()
    }

    /// Changes what is shown of the run, or where it stops.
    fn change(&mut self, change: impl FnOnce(&mut Self)) -> Vec<page::Answer> {
        change(self);
        vec![self.frame()]
    }

    fn pin(&mut self, pins: Option<Vec<String>>) {
        let watches = pins.clone().unwrap_or_else(|| self.session.view.pin.clone());
        self.session.watch(&watches);
        self.pins = pins;
    }

    fn show_counterexample(&mut self, is_wanted: bool) -> page::Answer {
        let run = is_wanted.then(|| self.jobs.counterexample()).flatten();
        if is_wanted && run.is_none() {
            return page::Answer::Refused("There is no counterexample.".to_owned());
        }
        self.session.replay(run);
        self.comparison.take_if(|_| is_wanted);
        self.is_counterexample = is_wanted;
        let pins = self.pins.take();
        self.pin(pins);
        self.frame()
    }

    fn compare(&mut self, second: Option<Project>) -> Vec<page::Answer> {
        self.comparison = None;
        let Some((second, first)) = second.zip(self.session.rewindable()) else { return vec![self.frame()] };
        let made = Comparison::new(second, self.session.project(), first).map(|comparison| {
            let analysis = Locator::new(comparison.project()).analysis(&[]);
            self.comparison = Some(comparison);
            Box::new(analysis)
        });
        vec![page::Answer::Compared(made), self.frame()]
    }

    fn is_second_behind(&self) -> bool {
        self.comparison.as_ref().is_some_and(|comparison| !comparison.is_settled)
    }

    fn lead_second(&mut self, out_of_time: &mut dyn FnMut() -> bool) {
        if let Some((comparison, first)) = self.comparison.as_mut().zip(self.session.rewindable()) {
            comparison.follow(first, out_of_time);
        }
    }
}

fn entry(gallery::TourLesson { id, title, language, project }: gallery::TourLesson) -> Example {
    Example { id, title, summary: String::new(), language, project }
}

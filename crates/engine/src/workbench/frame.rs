//! Gathers all that the page draws of the run's present position.

use super::{Comparison, Workbench};
use crate::editing::analysis::Locator;
use crate::page::{Answer, Frame, Places, ThreadPlace, Track};
use crate::protocol::{Status, Timeline};
use crate::running::timeline::tracks::{INPUTS, brief};
use crate::{End, Rewindable};
use milieu_base::view::live::Live;
use milieu_base::view::{Cursor, Explanation};
use milieu_base::{Datum, Input, Interface, Param, Type};

/// The key under which the Live picture is told the time in microseconds, since timers run down between steps.
const NOW: &str = "now";
/// Bytes of output that are sent while the run plays, so that a frame stays cheap to draw.
const PLAYING_OUTPUT: usize = 4 << 10;
/// Unless the user has chosen, tracks that change are added until the timeline has this many rows.
const ROWS: usize = 6;
const FEWEST_TRACKS: usize = 1;

impl Workbench {
    pub(super) fn frame(&self) -> Answer {
        let session = &self.session;
        let Some(rewindable) = session.rewindable() else {
            return Answer::Frame(Box::new(Frame { scene: session.empty_scene.clone(), ..Frame::default() }));
        };
        let (run, locator, status) = (rewindable.run(), Locator::new(session.project()), session.status());
        let mut ask = session.ask.clone();
        ask.insert(NOW.to_owned(), run.position().time.0.to_string());
        let (mut machine, mut live) = (run.machine().view(&session.ask), run.machine().live(&ask));
        let hidden = machine.panels.iter_mut().filter(|it| self.panel.as_ref().is_some_and(|shown| *shown != it.title));
        hidden.for_each(|panel| panel.widgets.clear());
        let explanation = run.machine().explain();
        let is_playing = matches!(status, Status::Running | Status::Seeking);
        let (output_skipped, output) = run.output.tail(if is_playing { PLAYING_OUTPUT } else { usize::MAX });
        let timeline = rewindable.timeline(session.window);
        let offered_tracks = rewindable.tracks().map(|tracks| tracks.offered()).unwrap_or_default();
        Answer::Frame(Box::new(Frame {
            status,
            position: run.position(),
            furthest: rewindable.furthest(),
            is_counterexample: self.is_counterexample,
            fault: if let Some(End::Fault(fault)) = run.end() { Some(locator.problem(fault)) } else { None },
            places: places(&locator, explanation.as_ref(), &machine.cursors, &mut live),
            explanation,
            live,
            event_params: machine.events.iter().map(|event| params(event, &session.setup().interface)).collect(),
            machine,
            lights: if self.is_unlit { Vec::new() } else { run.machine().lights() },
            goals: run.goals(),
            output: output.to_owned(),
            output_skipped,
            output_lanes: run.output.lanes_from(output_skipped),
            has_printed: run.output.latest_step.is_some_and(|step| step == run.position().step),
            scene: run.world().picture(run.position().time),
            signals: run.signals(),
            readings: run.readings(),
            files: run.world().files(),
            log: run.world().log(),
            tracks: tracks(rewindable, &timeline, &self.shown_tracks(&offered_tracks, timeline.lanes.len())),
            offered_tracks,
            timeline,
            second: self.comparison.as_ref().map(Comparison::frame),
        }))
    }

    fn shown_tracks(&self, offered: &[(String, bool)], lanes: usize) -> Vec<String> {
        self.pins.clone().unwrap_or_else(|| {
            let pinned = &self.session.view.pin;
            let room = ROWS.saturating_sub(lanes).max(FEWEST_TRACKS).saturating_sub(pinned.len());
            let changing = offered.iter().filter(|(name, changes)| *changes && !pinned.contains(name));
            pinned.iter().chain(changing.map(|(name, _)| name).take(room)).cloned().collect()
        })
    }
}

fn places(locator: &Locator<'_>, step: Option<&Explanation>, cursors: &[Cursor], live: &mut Live) -> Places {
    let mut lanes = std::mem::take(&mut live.cursor_lanes).into_iter();
    let thread = |cursor: &Cursor| {
        let lane = lanes.next();
        Some(ThreadPlace { span: locator.utf16(cursor.span)?, label: cursor.label.clone(), tone: cursor.tone, lane })
    };
    // A step that has no code of its own, such as the reading of sensors, is shown where the program goes on or begins.
    let place_of = |step: &Explanation| {
        let mut spans = step.span.into_iter().chain(cursors.iter().map(|cursor| cursor.span));
        spans.find_map(|span| locator.utf16(span)).unwrap_or_default()
    };
    Places {
        current: step.map(place_of),
        threads: cursors.iter().filter_map(thread).collect(),
        remarks: live.remarks.drain(..).filter_map(|(span, remark)| Some((locator.utf16(span)?, remark))).collect(),
    }
}

fn tracks(rewindable: &Rewindable, timeline: &Timeline, names: &[String]) -> Vec<Track> {
    let Some(tracks) = rewindable.tracks() else { return Vec::new() };
    let (run, clock) = (rewindable.run(), rewindable.furthest().clock());
    let track = |(name, value): (&String, Result<Datum, String>)| Track {
        name: name.clone(),
        value: match value {
            Ok(value) if value != Datum::Null && name != INPUTS => Ok(brief(&value)),
            // A variable that has no value yet is no mistake.
            Err(why) if !tracks.has(name) && run.position().step > 0 => Err(why),
            _ => Ok(String::new()),
        },
        is_changed: tracks.changed_at(name, run.position()),
        course: tracks.course(name, [timeline.from, timeline.to, clock(rewindable.furthest())], clock),
    };
    names.iter().zip(run.values(names)).map(track).collect()
}

/// A sensor's outputs, or else what the event's sample values suggest. Languages give an `Int` where they do not know.
fn params(event: &Input, interface: &Interface) -> Vec<Param> {
    let sensor = event.event.as_deref().and_then(|name| interface.sensor(name));
    if let Some(sensor) = sensor.filter(|sensor| sensor.outputs.len() == event.args.len()) {
        return sensor.outputs.clone();
    }
    let param = |(sample, number): (&Datum, u32)| {
        let ty = match sample {
            Datum::Bool(_) => Type::Bool,
            Datum::Float(_) => Type::Float,
            Datum::Text(_) => Type::Text,
            Datum::List(_) => Type::List(Box::new(Type::Any)),
            Datum::Null | Datum::Int(_) => Type::Any,
        };
        Param { name: format!("value {number}"), ty, default: None }
    };
    event.args.iter().zip(1..).map(param).collect()
}

//! What a frame tells the page besides the machine's own state: tracks, signals, exports and typed values.

use crate::desk::{Desk, example, project};
use milieu_engine::base::{Datum, Input, Time, Type};
use milieu_engine::page::{Answer, Course, Request, Track, fields};
use milieu_engine::projects::gallery;
use milieu_engine::protocol::Status;

const WALKER: &str = "function main() {\n  @go(metres) { walk(metres) }\n}";
const TWO_WALKS: &str = "until = \"20s\"
input = [{ at = \"2s\", event = \"go\", args = [0.5] }, { at = \"10s\", event = \"go\", args = [0.25] }]
[scene]
kind = \"robot\"
[view]
tab = \"Threads\"
pin = [\"x\", \"inputs\"]";

fn finished(program: &str, scenario: &str) -> Desk {
    let mut desk = Desk::open(&project("main.ini", program, scenario));
    desk.send(Request::Run(None));
    desk
}

fn track<'a>(desk: &'a Desk, name: &str) -> &'a Track {
    desk.frame.tracks.iter().find(|track| track.name == name).unwrap_or_else(|| panic!("no track {name}"))
}

fn plot(desk: &Desk, name: &str) -> Vec<(Time, f64)> {
    let Course::Plot(points) = &track(desk, name).course else { panic!("{name} is no plot") };
    points.clone()
}

fn inputs(desk: &Desk) -> Vec<(u64, &str)> {
    let Course::Inputs(marks) = &track(desk, "inputs").course else { panic!("no inputs") };
    marks.iter().map(|mark| (mark.at.millis(), mark.text.as_str())).collect()
}

#[test]
fn a_reading_is_followed_while_the_program_waits() {
    let desk = finished(WALKER, TWO_WALKS);
    let points = plot(&desk, "x");
    let at = |seconds| points.iter().rfind(|(at, _)| *at <= Time::from_secs(seconds)).unwrap().1;
    assert_eq!([at(1.9), at(9.0), at(20.0)], [0.0, 0.5, 0.75]);
    assert!(0.0 < at(2.5) && at(2.5) < 0.5);
    assert_eq!(inputs(&desk), [(2000, "go(0.5)"), (10_000, "go(0.25)")]);
}

#[test]
fn an_intervention_replaces_the_rest_of_each_track() {
    let mut desk = finished(WALKER, TWO_WALKS);
    desk.send(Request::SeekTime(Time::from_secs(7.0)));
    desk.send(Request::Intervene(Input::event("go", vec![Datum::Float(-0.5)])));
    desk.send(Request::Run(None));
    assert_eq!(plot(&desk, "x").last().unwrap().1, 0.25);
    assert_eq!(inputs(&desk), [(2000, "go(0.5)"), (7000, "go(-0.5)"), (10_000, "go(0.25)")]);
}

#[test]
fn the_inputs_are_visited_backwards_and_forwards() {
    let mut desk = finished(WALKER, TWO_WALKS);
    let mut go = |request: fn(String) -> Request| {
        desk.send(request("inputs".to_owned()));
        desk.frame.position.time.millis()
    };
    assert_eq!(
        [Request::PreviousChange, Request::PreviousChange, Request::NextChange].map(&mut go),
        [10_000, 2000, 10_000]
    );
}

const COUNTER: &str = "function main() {\n@init() { n = 0 }\n@every[time = 1]() {\nn++\nlap = to_int(n / 700)\n}\n}";

#[test]
fn changes_are_found_exactly_where_samples_are_sparse() {
    let mut desk = finished(COUNTER, "until = \"1500ms\"");
    desk.send(Request::Pin(Some(vec!["n".into(), "lap".into()])));
    let mut go = |request: Request| {
        desk.send(request);
        (track(&desk, "n").value.clone().unwrap(), track(&desk, "lap").value.clone().unwrap())
    };
    let pair = |n: &str, lap: &str| (n.to_owned(), lap.to_owned());
    assert_eq!(go(Request::PreviousChange("lap".into())), pair("1400", "2"));
    assert_eq!(go(Request::StepBack), pair("1400", "1"));
    assert_eq!(go(Request::PreviousChange("lap".into())), pair("700", "1"));
    go(Request::BreakOnChange(vec!["lap".into()]));
    assert_eq!(go(Request::Run(None)), pair("1400", "2"));
    assert_eq!(desk.frame.status, Status::AtBreakpoint);
}

#[test]
fn a_new_watch_gets_the_whole_history_and_leaves_the_run_where_it_was() {
    let mut desk = finished(COUNTER, "until = \"10500us\"");
    desk.send(Request::SeekTime(Time(4500)));
    let before = (desk.frame.position, desk.frame.furthest);
    desk.send(Request::Pin(Some(vec!["n * n".into(), "n +".into()])));
    assert_eq!((desk.frame.position, desk.frame.furthest), before);
    assert_eq!((track(&desk, "n * n").value.as_deref(), plot(&desk, "n * n").last().unwrap().1), (Ok("16"), 100.0));
    assert!(track(&desk, "n +").value.is_err());
}

#[test]
fn every_example_and_lesson_names_a_view_whose_pins_mean_something() {
    let examples = gallery::examples().into_iter().map(|(example, _)| (example.id, example.project));
    for (id, project) in examples.chain(gallery::lessons().into_iter().map(|lesson| (lesson.id, lesson.project))) {
        assert!(project.scenario.contains("[view]"), "{id}");
        let mut desk = Desk::open(&project);
        desk.send(Request::Seek(milieu_engine::Position { step: 30, time: Time::ZERO }));
        assert!(desk.frame.tracks.iter().all(|track| track.value.is_ok()), "{id}: {:?}", desk.frame.tracks);
    }
}

#[test]
fn a_call_is_labelled_on_the_robot_until_it_is_old() {
    let mut desk = finished(WALKER, TWO_WALKS);
    desk.send(Request::SeekTime(Time::from_millis(2100)));
    let call = desk.frame.signals.iter().find(|signal| signal.is_actuator).unwrap();
    assert_eq!((call.name.as_str(), call.values.as_str()), ("walk", "0.5"));
    assert!(call.at.is_some_and(|[x, y]| 0.0 < x && x < 0.5 && y == 0.0));
    desk.send(Request::SeekTime(Time::from_secs(9.0)));
    assert_eq!(desk.frame.signals, []);
}

#[test]
fn a_program_with_errors_still_has_its_scene() {
    let desk = Desk::open(&project("main.ini", "function main( {", TWO_WALKS));
    assert_eq!((desk.frame.status, desk.frame.scene.is_some()), (Status::Broken, true));
}

#[test]
fn only_the_panel_on_show_is_sent() {
    let mut desk = Desk::open(&example("ini-race"));
    (0..20).for_each(|_| desk.send(Request::Step));
    let title = desk.frame.machine.panels[1].title.clone();
    desk.send(Request::ShowPanel(title.clone()));
    let filled = desk.frame.machine.panels.iter().filter(|panel| !panel.widgets.is_empty());
    assert_eq!(filled.map(|panel| &panel.title).collect::<Vec<_>>(), [&title]);
}

#[test]
fn a_program_is_exported_under_its_format_s_extension() {
    let mut desk = Desk::open(&example("adel-tea"));
    let Some(Answer::Download(name, text)) = desk.ask(Request::Export("blif".into())) else { panic!("no file") };
    assert!(name == "main.blif" && text.contains(".model"));
    assert!(matches!(desk.ask(Request::Export("promela".into())), Some(Answer::Refused(_))));
}

#[test]
fn a_typed_value_is_understood_or_refused() {
    let list = Type::List(Box::new(Type::Any));
    let understood = [
        ("21,5", Type::Float, Datum::Float(21.5)),
        (" −0,125 ", Type::Float, Datum::Float(-0.125)),
        ("21", Type::Float, Datum::Float(21.0)),
        ("21,5", Type::Any, Datum::Float(21.5)),
        ("21", Type::Any, Datum::Int(21)),
        ("lobby", Type::Any, Datum::Text("lobby".into())),
        ("true", Type::Any, Datum::Bool(true)),
        ("21,5 \"°C\"", Type::Text, Datum::Text("21,5 \"°C\"".into())),
        ("[1, 2.5]", list.clone(), Datum::List(vec![Datum::Int(1), Datum::Float(2.5)])),
    ];
    for (text, ty, value) in understood {
        assert_eq!(fields::read(&fields::written(&value, &ty), &ty).as_ref(), Ok(&value));
        assert_eq!(fields::read(text, &ty), Ok(value));
    }
    let refused =
        [("21,5", Type::Int), ("1,000", Type::Float), ("1,2,3", Type::Any), ("", Type::Float), ("inf", Type::Float)];
    for (text, ty) in refused.into_iter().chain([("21,5", list)]) {
        assert!(fields::read(text, &ty).is_err_and(|why| why.contains("write")), "{text}");
    }
}

#[test]
fn a_lamp_that_the_scene_names_gets_no_label_over_it() {
    let program = "function main() { @init() {\nlower()\nc1(true)\nsafe(true)\nsleep(500)\n} }";
    let mut desk = finished(program, "[scene]\nkind = \"railroad\"");
    desk.send(Request::SeekTime(Time::from_millis(100)));
    let calls = desk.frame.signals.iter().filter(|signal| signal.is_actuator);
    assert_eq!(calls.map(|signal| signal.name.as_str()).collect::<Vec<_>>(), ["lower"]);
}

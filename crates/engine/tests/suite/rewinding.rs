//! Time travel, with checkpoints and interventions.

use crate::page::Page;
use milieu_engine::base::{Datum, Input, Time};
use milieu_engine::protocol::{Command, Status};

const DOORBELL: &str = "function main() {
  @init() { n = 0 }
  b: @bell(who) {
    n++
    println(who + n)
  }
  t: @every[time=1000]() { print(\".\") }
}";
const ONE_RING: &str = "until = \"5500ms\"\ninput = [{at = \"1500ms\", event = \"bell\", args = [\"post\"]}]";

fn ring(who: &str) -> Command {
    Command::Intervene(Input::event("bell", vec![Datum::Text(who.into())]))
}

#[test]
fn seeking_through_checkpoints_restores_output_and_variables() {
    let mut page =
        Page::ini("function main() {\n@init() { i = 0 }\ni < 30000 {\ni++\nprintln(\"line \" + i)\n}\n}", "");
    page.send(Command::Run(None));
    let mut moments = Vec::new();
    while page.frame.status == Status::Running {
        moments.push(page.moment());
        page.wait(23);
    }
    assert!(page.frame.status == Status::Finished && page.frame.output_skipped > 0 && moments.len() > 5);
    for moment in moments.iter().rev().chain(&moments) {
        page.finish(Command::SeekStep(moment.position.step));
        assert_eq!(&page.moment(), moment);
    }
}

#[test]
fn an_intervention_replays_until_an_earlier_one_replaces_it() {
    let mut page = Page::ini(DOORBELL, ONE_RING);
    page.finish(Command::Run(None));
    page.finish(Command::SeekTime(Time::from_millis(3500)));
    page.send(ring("guest"));
    page.finish(Command::Run(None));
    assert_eq!(page.frame.output, ".post1\n..guest2\n..");

    let first = page.frame.clone();
    page.finish(Command::Run(Some(1.0)));
    assert_eq!(page.frame, first);

    page.finish(Command::SeekTime(Time::from_millis(500)));
    page.send(ring("milk"));
    page.finish(Command::Run(None));
    assert_eq!(page.frame.output, "milk1\n.post2\n....");
    let bells = page.frame.timeline.lanes.iter().find(|lane| lane.name.contains("bell")).unwrap();
    assert!(bells.bars.iter().all(|bar| bar.to < Time::from_millis(2000)) && !bells.bars.is_empty());

    page.send(Command::Restart);
    page.finish(Command::Run(None));
    assert_eq!(page.frame.output, ".post1\n....");
}

#[test]
fn a_refused_intervention_keeps_the_recorded_future() {
    let mut page = Page::ini(DOORBELL, &format!("{ONE_RING}\n[scene]\nkind = \"robot\""));
    page.finish(Command::Run(None));
    page.send(ring("late"));
    page.finish(Command::SeekTime(Time::from_millis(500)));
    let before = page.frame.clone();
    page.send(Command::Intervene(Input::event("moveBall", vec![Datum::Text("far".into())])));
    assert_eq!((page.refusals.len(), &page.frame), (2, &before));
}

#[test]
fn stepping_back_undoes_a_failure() {
    let mut page = Page::ini("function main() {\n@init() {\nz = 0\nprintln(1 % z)\n}\n}", "");
    page.finish(Command::Run(None));
    assert!(page.frame.fault.as_ref().unwrap().labels[0].place.starts_with("main.ini:4:"));
    page.finish(Command::StepBack);
    assert_eq!((page.frame.status, &page.frame.fault), (Status::Paused, &None));
}

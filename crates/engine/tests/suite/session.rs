//! Pacing, breakpoints, problems and the timeline, as a page sees them.

use crate::page::Page;
use milieu_engine::base::{Input, ThreadState, Time};
use milieu_engine::protocol::{Command, Status};

const TICKER: &str = "function main() {\n  t: @every[time=1000]() {\n    print(\"a\")\n    print(\"b\")\n  }\n}";

#[test]
fn an_endless_program_yields_and_pauses() {
    let mut page = Page::ini("function main() { true { x = 1 } }", "");
    page.send(Command::Run(None));
    page.wait(3);
    page.finish(Command::Pause);
    assert!(page.frame.status == Status::Paused && page.frame.position.step > 0);
}

#[test]
fn speed_relates_virtual_time_to_real_time() {
    let mut page = Page::ini(TICKER, "");
    page.send(Command::Run(Some(5.0)));
    page.wait(5);
    assert_eq!((page.frame.position.time, page.frame.output.as_str()), (Time::from_millis(2500), "abab"));
}

#[test]
fn a_breakpoint_stops_before_its_line_each_time() {
    let mut page = Page::ini(TICKER, "");
    page.send(Command::Breakpoints(vec![(0, 4)]));
    for output in ["a", "aba"] {
        page.finish(Command::Run(None));
        assert_eq!((page.frame.status, page.frame.output.as_str()), (Status::AtBreakpoint, output));
    }
}

#[test]
fn next_event_stops_as_each_thread_begins() {
    let mut page = Page::ini(TICKER, "");
    while page.frame.position.time < Time::from_millis(1000) {
        page.finish(Command::NextEvent);
    }
    page.finish(Command::NextEvent);
    assert_eq!((page.frame.position.time.millis(), page.frame.output.as_str()), (2000, "ab"));
}

#[test]
fn an_idle_run_plays_on_when_the_user_fires_an_event() {
    let mut page =
        Page::ini("function main() { @bell() { print(\"ding\") } }", "input = [{at = \"1s\", event = \"bell\"}]");
    page.finish(Command::Run(None));
    assert_eq!(page.frame.status, Status::Idle);
    page.finish(Command::Intervene(Input::event("bell", Vec::new())));
    assert_eq!((page.frame.status, page.frame.output.as_str()), (Status::Idle, "dingding"));
}

#[test]
fn problems_are_placed_in_utf16_units() {
    let program = "function main() { @init() { println(\"😀é\" + nowhere) } }";
    let page = Page::ini(program, "");
    let span = page.analysis.problems[0].labels[0].span;
    let units: Vec<u16> = program.encode_utf16().collect();
    assert_eq!(String::from_utf16_lossy(&units[span.start as usize..span.end as usize]), "nowhere");
    assert_eq!(page.frame.status, Status::Broken);
}

#[test]
fn a_waiting_bar_names_the_thread_it_waits_for() {
    let program = "function main() {\na: @slow() { sleep(1000) }\n$(a) b: @polite() { print(1) }\n}";
    let mut page =
        Page::ini(program, "input = [{at = \"1s\", event = \"slow\"}, {at = \"1200ms\", event = \"polite\"}]");
    page.finish(Command::Run(None));
    let bars = || page.frame.timeline.lanes.iter().flat_map(|lane| &lane.bars);
    let sleeper = bars().find(|bar| bar.state == ThreadState::Sleeping && bar.from.millis() == 1000).unwrap();
    let waiter = bars().find(|bar| bar.state == ThreadState::Waiting(vec![sleeper.thread])).unwrap();
    assert_eq!((waiter.from.millis(), waiter.to.millis()), (1200, 2000));
}

#[test]
fn a_crowded_timeline_is_merged_and_a_window_opens_it_again() {
    let mut page = Page::ini("function main() { t: @every[time=1]() { x = 1 } }", "until = \"5s\"");
    page.finish(Command::Run(None));
    let bars = |page: &Page| page.frame.timeline.lanes.iter().flat_map(|lane| lane.bars.clone()).collect::<Vec<_>>();
    assert!(bars(&page).len() < 1000 && bars(&page).iter().map(|bar| bar.count).sum::<u32>() >= 4999);
    page.send(Command::Window(Some((Time::from_millis(3000), Time::from_millis(3010)))));
    assert!(bars(&page).len() >= 10 && bars(&page).iter().all(|bar| bar.count == 1));
}

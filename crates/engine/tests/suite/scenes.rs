//! Programs that close the loop with a scene, and scenarios that are refused.

use crate::page::Page;
use milieu_engine::base::Severity;
use milieu_engine::protocol::{Command, Status};

const PLANNER: &str = r#"function main() {
  $(stride) plan: @ballDetection[checkingTime = 600](seen) {
    route = process_position("", 0, seen, 0.5, 0.3, false)
    turning = true
  }
  $(plan, stride) stride: @every[time = 200]() route {
    turning = reach_to_target("", 0, 1.0, route[1], route[2], route[0], turning, false)
  }
}"#;

fn ended(program: &str, scenario: &str) -> Page {
    let mut page = Page::ini(program, scenario);
    page.finish(Command::Run(None));
    page
}

fn reading(page: &Page, name: &str) -> f64 {
    page.frame.readings.iter().find(|(known, _)| known == name).unwrap().1.number().unwrap()
}

#[test]
fn the_robot_reaches_a_ball_anywhere_follows_it_and_backs_off() {
    let moved = "input = [{at = \"20s\", event = \"moveBall\", args = [-1, -2]}]";
    for (inputs, settings) in
        [("", "ball = [3, 1]"), ("", "ball = [-2, 0]"), ("", "ball = [0.1, 0]"), ("", "noise = 0.02"), (moved, "")]
    {
        let page = ended(PLANNER, &format!("until = \"50s\"\n{inputs}\n[scene]\nkind = \"robot\"\n{settings}"));
        assert_eq!(reading(&page, "zone"), 2.0, "{inputs}{settings}");
    }
}

#[test]
fn an_obstacle_stops_the_robot_and_hides_the_ball() {
    let program = "function main() { @init() { drive(9, 0) } @ball() { print(\"seen\") } }";
    let page = ended(program, "until = \"9s\"\n[scene]\nkind = \"robot\"\nball = [3, 0]\nobstacles = [[1, 0, 0.3]]");
    assert!((reading(&page, "x") - 0.56).abs() < 0.02 && page.frame.output.is_empty());
}

#[test]
fn a_flat_battery_takes_no_more_pictures() {
    let page = ended(
        "function main() { @ballDetection() {} }",
        "until = \"1min\"\n[scene]\nkind = \"ball\"\nshot = 25\ndrain = 0",
    );
    assert_eq!((reading(&page, "pictures"), reading(&page, "battery")), (4.0, 0.0));
}

#[test]
fn the_disk_zips_uploads_and_refuses_what_is_missing() {
    let program = "function main() { @init() {\nfwriteln(\"d/a\", 1)\nzip(\"d\", \"z\")\ndelete_folder(\"d\")\nupload_ftp(\"h\", \"\", \"\", \"z\", \"y\")\nzip(\"d\", \"z\")\n} }";
    let page = ended(program, "");
    assert_eq!(page.frame.files.iter().map(|(path, _)| path).collect::<Vec<_>>(), ["ftp:/y", "z"]);
    assert!(page.frame.status == Status::Failed && page.frame.fault.unwrap().message.contains("no file or folder `d`"));
}

#[test]
fn ini_hears_what_people_do_in_the_building() {
    let scenario =
        "input = [{at = \"1s\", event = \"movePerson\", args = [\"resident\", 7, 1]}]\n[scene]\nkind = \"building\"";
    assert_eq!(
        ended("function main() { @enter(who, zone) { print(who + zone) } }", scenario).frame.output,
        "residentbedroom"
    );
}

#[test]
fn wrong_scenarios_are_located() {
    for (scenario, place, words) in [
        ("format = 2\nfuture = 1", "1:10", "format 1"),
        ("until = 10", "1:9", "not a time"),
        ("tick = \"0s\"", "1:8", "more than zero"),
        ("start = \"2024-02-30\"", "1:9", "date"),
        ("[scene]\nkind = \"moon\"", "2:8", "no scene"),
        ("[scene]\nkind = \"robot\"\nbal = [1, 1]", "3:1", "unknown key `bal`"),
        ("[scene]\nkind = \"robot\"\nspeed = nan", "3:9", "from 0 to 10"),
        ("[scene]\nkind = \"building\"\nrooms = []", "2:8", "not among"),
        ("input = [{event = \"moveBall\", args = [1]}]\n[scene]\nkind = \"ball\"", "1:10", "`y`"),
    ] {
        let problem = Page::ini("function main() {}", scenario).analysis.problems.remove(0);
        assert_eq!(
            (problem.severity, &problem.labels[0].place),
            (Severity::Usage, &format!("scenario.toml:{place}")),
            "{scenario}"
        );
        assert!(problem.message.contains(words), "{}", problem.message);
    }
}

use crate::scenes::testing::Stage;
use milieu_base::{Datum, Time};

const OFFICES: &str = "rooms = [{ number = 1, area = [1, 1, 4, 3] }, { number = 2, area = [5, 1, 4, 3] },
  { number = 3, area = [1, 4, 8, 2] }]
zones = [{ name = 'left', area = [1, 1, 4, 3] }, { name = 'right', area = [5, 1, 4, 3] },
  { name = 'hall', area = [1, 4, 8, 2] }]
devices = []";

/// The zones that someone passes through among the offices.
fn zones_passed(doors: &str, from: &str, to: &str) -> Vec<String> {
    let person = format!("people = [{{ name = 'p', at = {from}, routine = [{{ at = '1s', to = {to} }}] }}]");
    let inputs = Stage::new("building", &format!("{OFFICES}\n{doors}\n{person}")).inputs_until("1min");
    let entries = inputs.into_iter().filter(|(_, input)| input.event.as_deref() == Some("enter"));
    entries.map(|(_, input)| input.args[1].to_string()).collect()
}

#[test]
fn people_keep_to_the_doors() {
    let doors = "doors = [[3, 4], [7.1, 3.9], [9, 5]]";
    assert_eq!(zones_passed("", "[2, 2]", "[8, 2]"), ["left", "right"]);
    assert_eq!(zones_passed(doors, "[2, 2]", "[8, 2]"), ["left", "hall", "right"]);
    assert_eq!(zones_passed(doors, "[0, 2]", "[2, 2]"), ["hall", "left"], "round the outside");
    assert_eq!(zones_passed("doors = []", "[2, 2]", "[8, 2]"), ["left"], "walled in");
}

#[test]
fn a_detector_speaks_in_every_spelling() {
    let mut stage = Stage::new("building", "");
    stage.until("1s");
    stage.handle("resident", Some([8.0, 2.0]));
    assert_eq!(
        stage.heard("m20", "2s"),
        ["1.000s m20.detected[true]", "1.000s m20_detected[true]", "1.000s m20_occupied[]"]
    );
    assert_eq!(stage.world.read(stage.now, "m20_detected"), Some(vec![Datum::Bool(true)]));
}

#[test]
fn a_light_answers_to_every_spelling() {
    let mut stage = Stage::new("building", "");
    let (on, off) = ([Datum::Bool(true)], [Datum::Bool(false)]);
    for (actuator, args, lit) in
        [("l10.switch", &on[..], 1), ("l10_switch", &off, 0), ("l10_on", &[], 1), ("l10_off", &[], 0)]
    {
        stage.act(actuator, args);
        assert_eq!(stage.reading("lightsOn"), Datum::Int(lit), "{actuator}");
    }
    assert_eq!(stage.reading("lightings"), Datum::Int(2));
}

#[test]
fn a_timer_runs_out_unless_it_is_cancelled() {
    let mut stage = Stage::new("building", "devices = [{ name = 'egg', kind = 'Timer', room = 101 }]");
    stage.until("1s");
    stage.act("egg.start", &[Datum::Int(5)]);
    assert_eq!(stage.heard("egg.", "10s"), ["6.000s egg.expired[true]"]);
    stage.act("egg.start", &[Datum::Int(5)]);
    stage.until("12s");
    stage.act("egg.start", &[Datum::Int(0)]);
    assert_eq!(stage.heard("egg.", "1min"), [""; 0]);
}

#[test]
fn motion_is_sampled_in_seconds_while_someone_is_seen() {
    let mut stage = Stage::new("building", "");
    stage.world.listen(Time::ZERO, 0, "motionDetection", &[("period".into(), Datum::Int(30))]).unwrap();
    assert_eq!(stage.heard("motion", "40s"), [""; 0]);
    stage.handle("resident", Some([2.0, 2.0]));
    assert_eq!(stage.heard("motion", "100s"), ["60.000s motionDetection[]", "90.000s motionDetection[]"]);
}

#[test]
fn the_usual_doors_strand_nobody() {
    let person = "people = [{ name = 'p', at = [9, 1], routine = [{ at = '0s', to = [2, 2] }] }]";
    for other in ["[4.2, 0, 3, 4]", "[0, 0, 8, 8]", "[4, 2.5, 3, 4]"] {
        let rooms = format!("rooms = [{{ number = 1, area = [1, 1, 3, 2] }}, {{ number = 2, area = {other} }}]");
        let mut stage = Stage::new("building", &format!("{rooms}\ndevices = []\n{person}"));
        stage.until("1min");
        assert!(stage.picture().description.ends_with("p is at 2, 2."), "{other}");
    }
}

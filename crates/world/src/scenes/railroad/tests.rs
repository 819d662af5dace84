use crate::scenes::testing::{Stage, text};
use milieu_base::Datum;

#[test]
fn a_train_reports_its_journey_and_the_next_waits_for_the_track() {
    let mut stage = Stage::new("railroad", "tracks = [{ name = 'one', trains = ['1s', '2s'] }]");
    let journey =
        ["1.000s near[one]", "4.000s enter[one]", "6.000s leave[one]", "6.500s exit[one]", "7.500s near[one]"];
    assert_eq!(stage.heard("[one]", "8s"), journey);
    let phases = ["10.500s one_phase[in]", "12.500s one_phase[out]", "13.000s one_phase[away]"];
    assert_eq!(stage.heard("one_", "1min"), phases);
    assert_eq!((stage.reading("passed"), stage.reading("dangers")), (Datum::Int(2), Datum::Int(2)));
    assert_eq!(stage.world.next_event(), None);
}

#[test]
fn a_gate_that_is_down_in_time_is_safe_until_it_is_raised_too_soon() {
    let mut stage = Stage::new("railroad", "");
    stage.until("2s");
    stage.act("lower", &[]);
    assert_eq!(stage.heard("gate_", "6s"), ["2.000s gate_state[lowering]", "2.600s gate_state[down]"]);
    assert_eq!(stage.reading("dangers"), Datum::Int(0));
    stage.act("gate_close", &[Datum::Bool(false)]);
    assert_eq!(stage.heard(" up", "10s"), ["7.500s up[]"]);
    assert_eq!(stage.reading("dangers"), Datum::Int(1));
}

#[test]
fn the_hand_sends_a_train_and_jams_the_gate() {
    let mut stage = Stage::new("railroad", "tracks = [{ name = 'one' }]");
    stage.until("1s");
    stage.handle("Train on one", None);
    stage.act("lower", &[]);
    assert_eq!(stage.heard(" near", "1.3s"), ["1.000s near[one]"]);
    stage.handle("Gate", None);
    stage.until("5s");
    assert!(stage.reading("gate") == text("lowering") && stage.shows("the gate is not down"));
    stage.handle("Gate", None);
    assert_eq!(stage.heard(" down", "9s"), ["5.300s down[]"]);
}

#[test]
fn a_lamp_stays_red() {
    let mut stage = Stage::new("railroad", "");
    stage.until("3s");
    for (lamp, holds) in [("c1", true), ("c3", false), ("c3", true), ("safe", false)] {
        stage.act(lamp, &[Datum::Bool(holds)]);
    }
    assert!(stage.reading("broken") == text("c3 safe") && stage.shows("broke at 3.0 s"));
}

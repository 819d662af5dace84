use crate::scenes::testing::Stage;
use milieu_base::Datum;

#[test]
fn a_pillar_dragged_into_the_way_stops_the_robot() {
    let mut stage = Stage::new("robot", "obstacles = [[0, 3, 0.3]]");
    stage.act("drive", &[Datum::Int(1), Datum::Int(0)]);
    stage.until("1s");
    stage.handle("Pillar 0", Some([2.0, 0.0]));
    stage.until("1min");
    assert!((stage.reading("x").number().unwrap() - 1.56).abs() < 0.02);
}

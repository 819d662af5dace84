use crate::scenes::testing::{Stage, text};
use milieu_base::{Datum, Outcome, Time};

fn upload(stage: &mut Stage, path: &str) -> Outcome {
    stage.act("upload_ftp", &["lab", "me", "secret", path, "sent"].map(text))
}

fn paths(stage: &Stage) -> Vec<String> {
    stage.world.files().into_iter().map(|(path, _)| path).collect()
}

#[test]
fn commands_work_the_camera_and_the_microphone() {
    let mut stage = Stage::new("gateway", "");
    let mut exec = |command| stage.act("exec", &[text(command)]).busy;
    assert_eq!(exec("gphoto2 --capture-image-and-download --filename in/a.jpg"), Time::ZERO);
    assert_eq!(exec("arecord -d 2 -f cd in/b.wav"), Time::from_secs(2.0));
    assert_eq!(exec("arecord -f cdin/c.wav"), Time::from_secs(30.0));
    assert_eq!([exec("arecord -f cd"), exec("ls -l x.y")], [Time::ZERO; 2]);
    assert_eq!(paths(&stage), ["in/a.jpg", "in/b.wav", "in/c.wav"]);
    let (picture, sound) = (stage.world.file("in/a.jpg").unwrap(), stage.world.file("in/b.wav").unwrap());
    assert!(picture.starts_with(b"\xFF\xD8") && picture.ends_with(b"\xFF\xD9"));
    assert_eq!(sound[4..8], (sound.len() as u32 - 8).to_le_bytes());
}

#[test]
fn a_full_disk_misses_pictures_and_refuses_an_archive() {
    let mut stage = Stage::new("gateway", "disk = 0.001");
    (0..5).for_each(|n| _ = stage.act("capture", &[text(&format!("in/{n}.jpg"))]));
    assert_eq!((stage.reading("collected"), stage.reading("missed")), (Datum::Int(2), Datum::Int(3)));
    assert!(stage.world.act(stage.now, "zip", &[text("in"), text("z")]).unwrap_err().contains("disk is full"));
    assert_eq!(upload(&mut stage, "in/0.jpg").value, Datum::Bool(true), "the server has room of its own");
}

#[test]
fn an_upload_fails_if_the_link_is_down_or_drops() {
    let mut stage = Stage::new("gateway", "link = 1\noutages = [{ from = '10s', until = '20s' }]");
    stage.act("fwriteln", &[text("log"), text(&"x".repeat(1999))]);
    assert_eq!(stage.heard("linkUp", "9s"), ["0.000s linkUp[]"]);
    assert_eq!(upload(&mut stage, "log"), Outcome { value: Datum::Bool(false), busy: Time::from_secs(6.0) });
    assert_eq!(paths(&stage), ["log"]);
    assert_eq!(stage.heard("link_", "20s"), ["10.000s link_online[false]", "20.000s link_online[true]"]);
    assert_eq!(upload(&mut stage, "log"), Outcome { value: Datum::Bool(true), busy: Time::from_secs(2.2) });
    stage.handle("Link", None);
    assert_eq!(upload(&mut stage, "log").value, Datum::Bool(false));
    assert_eq!((stage.reading("uploads"), stage.reading("failed")), (Datum::Int(1), Datum::Int(2)));
}

#[test]
fn the_sensors_follow_the_day_and_the_hand() {
    let mut stage = Stage::new("gateway", "");
    let read = |stage: &mut Stage, sensor, output: usize| stage.world.read(stage.now, sensor).unwrap()[output].clone();
    stage.until("3h");
    let night = read(&mut stage, "weather", 0).number();
    stage.until("15h");
    assert!(read(&mut stage, "weather", 0).number() > night && stage.shows("Mon 15:00"));
    let raining = read(&mut stage, "weather", 3);
    stage.handle("Cloud", None);
    assert_ne!(read(&mut stage, "weather", 3), raining);
    stage.handle("Bird", None);
    assert_eq!(read(&mut stage, "sound", 0), Datum::Float(80.0));
    assert_eq!(read(&mut stage, "ballDetection", 0), Datum::Float(20.0));
}

//! The gateway's settings, and the description of what it offers.

use super::Gateway;
use crate::describe::{actuator, optional, param, period, sensor};
use crate::disk;
use crate::scenes::catalogue::{Form, Key, Kind, key, read_as, scene_table};
use crate::scenes::setting::{Moment, Within, check_count};
use crate::scenes::{Blueprint, Scene, ball};
use milieu_base::{Actuator, Datum, Interface, Type};
use serde::Deserialize;
use std::rc::Rc;

const MAX_OUTAGES: usize = 1000;
pub const RECORDING_SECONDS: i64 = 30;

pub const KIND: Kind = Kind {
    name: "gateway",
    doc: "A box in a field collects pictures, sound and weather on a small disk, and uploads them over a poor link.",
    keys: &[
        key("disk", Form::Value, "32", "The size of the disk, in megabytes"),
        key("link", Form::Value, "250", "The speed of the link, in kilobytes a second"),
        key("outages", Form::Tables { keys: OUTAGE, sample: SAMPLE_OUTAGE }, "[]", "When the link is down"),
        key("climate", Form::Value, "14", "The mean temperature"),
    ],
    read: read_as::<Settings>,
};

const OUTAGE: &[Key] = &[key("from", Form::Value, "", "When it begins"), key("until", Form::Value, "", "When it ends")];
const SAMPLE_OUTAGE: &str = r#"{ from = "9h", until = "12h" }"#;

scene_table!(KIND, Settings {
    disk: Within<0, 64>,
    link: Within<1, 1_000_000>,
    outages: Vec<Outage>,
    climate: Within<-50, 50>,
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Outage {
    pub from: Moment,
    pub until: Moment,
}

impl Blueprint for Settings {
    fn settle(&mut self) -> Result<(), String> {
        if self.outages.iter().any(|outage| outage.until.0 <= outage.from.0) {
            return Err("an outage's `until` must be later than its `from`".into());
        }
        check_count("outages", MAX_OUTAGES, self.outages.len())
    }

    fn build(self: Rc<Self>, seed: u64, start_millis: i64) -> Box<dyn Scene> {
        Box::new(Gateway::new(self, seed, start_millis))
    }
}

pub fn interface() -> Interface {
    let (number, path) = (|name| param(name, Type::Float), || param("path", Type::Text));
    let weather = vec![number("temperature"), number("humidity"), number("wind"), param("raining", Type::Bool)];
    let seconds = optional("seconds", Type::Float, Datum::Int(RECORDING_SECONDS));
    Interface {
        sensors: vec![
            sensor("weather", "In degrees, percent, and metres a second.", period(60_000), weather),
            sensor("sound", "How loud it is at the microphone.", period(1000), vec![number("decibels")]),
            ball::detection(),
            sensor(
                "storage",
                "How full the disk is: once at first, and then on each change.",
                period(60_000),
                vec![param("percent", Type::Int)],
            ),
            sensor("link.online", "Whether the link is up.", Vec::new(), vec![param("online", Type::Bool)]),
            sensor("linkUp", "The link is up.", Vec::new(), Vec::new()),
            sensor("linkDown", "The link is down.", Vec::new(), Vec::new()),
        ],
        actuators: vec![
            actuator("capture", "Saves a picture as a JPEG file, if the disk has room.", vec![path()], Type::Unit),
            actuator("record", "Saves sound as a WAV file likewise, and blocks.", vec![path(), seconds], Type::Unit),
            Actuator {
                doc: "`gphoto2 … --filename PATH` captures, and `arecord -d SECONDS … PATH` records.".into(),
                ..disk::exec()
            },
            Actuator {
                doc: "Copies a file to `ftp:/name`, and blocks. Gives false if the link is down, or drops.".into(),
                result: Type::Bool,
                ..disk::upload_ftp()
            },
        ],
    }
}

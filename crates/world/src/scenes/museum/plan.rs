//! The settings of the museum: its rooms, exhibits and networks, and the visitor's route.

use super::Museum;
use crate::scenes::catalogue::{Form, Key, Kind, key, read_as, scene_table};
use crate::scenes::floor::Floor;
use crate::scenes::setting::{Area, Metres, Moment, Name, Place, check_count, check_names};
use crate::scenes::{Blueprint, Scene};
use serde::Deserialize;
use std::rc::Rc;

const MAX_ENTRIES: usize = 200;

pub const KIND: Kind = Kind {
    name: "museum",
    doc: "A visitor with a phone walks among exhibits, in and out of WiFi and phone coverage.",
    keys: &[
        key(
            "rooms",
            Form::Tables { keys: ROOM, sample: "{ name = \"shop\", area = [0, 8, 4, 3] }" },
            ROOMS,
            "The rooms",
        ),
        key("doors", Form::Points, "", "Doors, each cut in the nearest wall; if left out, as in the building"),
        key(
            "exhibits",
            Form::Tables { keys: EXHIBIT, sample: "{ name = \"mask\", at = [11, 7] }" },
            EXHIBITS,
            "What is on show",
        ),
        key("wifi", Form::Tables { keys: POINT, sample: SAMPLE_POINT }, POINTS, "The access points"),
        key("dead_spots", Form::Circles, "[[6.7, 1.7, 2.7], [1.1, 7, 1.8]]", "Where the phone has no signal"),
        key("visitor", Form::Point, "[12.6, 3.4]", "Where the visitor starts"),
        key(
            "route",
            Form::Points,
            "[[7.6, 2], [2.4, 1.7], [3.3, 6.3], [7.2, 6.3], [11.5, 5.4]]",
            "Where the visitor goes",
        ),
        key("pause", Form::Value, "\"2s\"", "How long the visitor stands before each leg of the route"),
        key("text_takes", Form::Value, "\"6s\"", "The length of a payment by text"),
        key("web_takes", Form::Value, "\"3s\"", "The length of a payment over WiFi"),
    ],
    read: read_as::<Plan>,
};

const NAME: Key = key("name", Form::Value, "", "Its name in facts and events");
const AT: Key = key("at", Form::Point, "", "Where it is");
const ROOM: &[Key] = &[NAME, key("area", Form::Area, "", "Its lower left corner, width and depth")];
const EXHIBIT: &[Key] = &[NAME, AT];
const POINT: &[Key] = &[NAME, AT, key("range", Form::Value, "", "How far it reaches, in metres")];
const SAMPLE_POINT: &str = r#"{ name = "desk", at = [12, 6], range = 3 }"#;

const ROOMS: &str = r#"[
  { name = "lobby", area = [9, 0, 5, 8] },
  { name = "crypt", area = [4.5, 0, 4.5, 4] },
  { name = "treasury", area = [0, 0, 4.5, 4] },
  { name = "gallery", area = [0, 4, 9, 4] },
]"#;
const EXHIBITS: &str = r#"[
  { name = "fresco", at = [7.9, 0.9] },
  { name = "statue", at = [12.8, 6.9] },
  { name = "crown", at = [1.4, 1.2] },
  { name = "portrait", at = [3.7, 7.2] },
  { name = "harbour", at = [7.6, 7.2] },
]"#;
const POINTS: &str = r#"[
  { name = "vault", at = [8, 3.4], range = 2.9 },
  { name = "atrium", at = [3.6, 4.9], range = 2.6 },
]"#;

scene_table!(KIND, Plan {
    rooms: Vec<Room>,
    doors: Option<Vec<Place>>,
    exhibits: Vec<Exhibit>,
    wifi: Vec<AccessPoint>,
    dead_spots: Vec<[Metres; 3]>,
    visitor: Place,
    route: Vec<Place>,
    pause: Moment,
    text_takes: Moment,
    web_takes: Moment,
} derived {
    floor: Floor,
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Room {
    pub name: Name,
    pub area: Area,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exhibit {
    pub name: Name,
    pub at: Place,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AccessPoint {
    pub name: Name,
    pub at: Place,
    pub range: Metres,
}

impl Blueprint for Plan {
    fn settle(&mut self) -> Result<(), String> {
        check_names("rooms", MAX_ENTRIES, self.rooms.iter().map(|it| &it.name))?;
        check_names("exhibits", MAX_ENTRIES, self.exhibits.iter().map(|it| &it.name))?;
        check_names("wifi", MAX_ENTRIES, self.wifi.iter().map(|it| &it.name))?;
        check_count("dead_spots", MAX_ENTRIES, self.dead_spots.len())?;
        self.floor = Floor::new(self.rooms.iter().map(|room| room.area).collect(), self.doors.as_deref());
        Ok(())
    }

    fn build(self: Rc<Self>, _: u64, _: i64) -> Box<dyn Scene> {
        Box::new(Museum::new(self))
    }
}

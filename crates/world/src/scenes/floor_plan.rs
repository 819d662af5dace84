//! The settings of the building: its rooms, zones, devices and people.

use super::Within;
use milieu_base::Time;
use milieu_base::picture::Point;
use serde::Deserialize;

type Metres = Within<0, 200>;

const DEFAULT_PLAN: &str = r#"
rooms = [{ number = 101, area = [0, 0, 6, 4] }, { number = 201, area = [6, 0, 4, 4] }]
zones = [{ name = "living_room", area = [0, 0, 6, 4] }, { name = "bedroom", area = [6, 0, 4, 4] }]
people = [{ name = "resident", at = [11, 2] }]
devices = [
  { name = "m10", kind = "MotionDetector", room = 101 }, { name = "l10", kind = "Light", room = 101 },
  { name = "fan10", kind = "Fan", room = 101 }, { name = "thermo", kind = "TemperatureSensor", room = 101 },
  { name = "m20", kind = "MotionDetector", room = 201 }, { name = "l20", kind = "Light", room = 201 },
  { name = "tv", kind = "TV", room = 101, at = [1, 1] }, { name = "table", kind = "Table", room = 101, at = [3, 1] },
  { name = "phone", kind = "Phone", room = 101, at = [5, 1] },
]"#;

/// Each list that a scenario leaves out is the default flat's.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    kind: String,
    pub rooms: Option<Vec<Room>>,
    pub zones: Option<Vec<Zone>>,
    pub devices: Option<Vec<Device>>,
    pub people: Option<Vec<Person>>,
}

pub struct Plan {
    pub rooms: Vec<Room>,
    pub zones: Vec<Zone>,
    pub devices: Vec<Device>,
    pub people: Vec<Person>,
}

impl Settings {
    pub fn plan(self) -> Result<Plan, String> {
        let default: Settings = toml::from_str(DEFAULT_PLAN).map_err(|error| error.to_string())?;
        let mut plan = Plan {
            rooms: self.rooms.or(default.rooms).unwrap_or_default(),
            zones: self.zones.or(default.zones).unwrap_or_default(),
            devices: self.devices.or(default.devices).unwrap_or_default(),
            people: self.people.or(default.people).unwrap_or_default(),
        };
        if let Some(lost) = plan.devices.iter().find(|device| plan.rooms.iter().all(|room| room.number != device.room))
        {
            return Err(format!("the device `{}` is in room {}, which is not among the `rooms`", lost.name, lost.room));
        }
        let is_usable =
            |name: &String| plan.devices.iter().any(|it| it.name == *name && it.kind.activities().is_some());
        if let Some(name) =
            plan.people.iter().flat_map(|it| &it.routine).flat_map(|it| &it.uses).find(|name| !is_usable(name))
        {
            return Err(format!("a routine uses `{name}`, which is not a phone, table or TV among the `devices`"));
        }
        plan.people.iter_mut().for_each(|person| person.routine.sort_by_key(|errand| errand.at.0));
        Ok(plan)
    }
}

/// The lower left corner, the width and the depth.
#[derive(Clone, Copy, Deserialize)]
pub struct Area([Metres; 4]);

impl Area {
    pub fn corner_and_size(self) -> [Point; 2] {
        let [x, y, width, depth] = self.0.map(|it| it.0);
        [[x, y], [width, depth]]
    }

    pub fn holds(self, point: Point) -> bool {
        let [corner, size] = self.corner_and_size();
        (0..2).all(|axis| (corner[axis]..corner[axis] + size[axis]).contains(&point[axis]))
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Room {
    pub number: i64,
    pub area: Area,
    /// The temperature with no fan on.
    pub warmth: Option<Within<-50, 100>>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Zone {
    pub name: String,
    pub area: Area,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
pub enum Kind {
    MotionDetector,
    Light,
    Fan,
    TemperatureSensor,
    Phone,
    Table,
    #[serde(rename = "TV")]
    Tv,
}

impl Kind {
    /// The events of beginning and ceasing to use it.
    pub fn activities(self) -> Option<[&'static str; 2]> {
        match self {
            Kind::Phone => Some(["pick_up", "put_down"]),
            Kind::Table => Some(["sit_at", "stand_up"]),
            Kind::Tv => Some(["switch_on", "switch_off"]),
            _ => None,
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Device {
    pub name: String,
    pub kind: Kind,
    pub room: i64,
    pub at: Option<[Metres; 2]>,
    /// A fan's speed; or 1 for a light that is on, or something in use.
    #[serde(skip)]
    pub level: f64,
}

impl Device {
    /// Reads `l12: Light { room: 101 }`, if it declares something that a building can hold.
    pub fn declared(text: &str) -> Option<Device> {
        let mut words =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !matches!(*word, "" | "entity"));
        let (name, kind) = (words.next()?.to_owned(), toml::Value::from(words.next()?).try_into().ok()?);
        let room = words.skip_while(|word| *word != "room").nth(1)?.parse().ok()?;
        Some(Device { name, kind, room, at: None, level: 0.0 })
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Person {
    pub name: String,
    pub at: [Metres; 2],
    #[serde(default)]
    pub routine: Vec<Errand>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Errand {
    pub at: Moment,
    pub to: Option<[Metres; 2]>,
    pub uses: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Moment(pub Time);

impl TryFrom<String> for Moment {
    type Error = String;
    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map(Moment)
    }
}

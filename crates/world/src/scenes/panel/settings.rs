//! The panel's settings: controls and outputs that refine, or add to, those that a program suggests.

use super::Panel;
use crate::scenes::catalogue::{Form, Key, Kind, key, read_as, scene_table};
use crate::scenes::setting::{Name, Within, check_count};
use crate::scenes::{Blueprint, Scene};
use milieu_base::Datum;
use serde::Deserialize;
use std::rc::Rc;

pub const MAX_CONTROLS: usize = 28;
pub const MAX_OUTPUTS: usize = 12;

pub const KIND: Kind = Kind {
    name: "panel",
    doc: "Buttons, switches and sliders for any program's inputs, and plots and lamps for its outputs.",
    keys: &[
        key(
            "controls",
            Form::Tables { keys: CONTROL, sample: SAMPLE_CONTROL },
            "[]",
            "Controls, to replace or add to the program's",
        ),
        key(
            "outputs",
            Form::Tables { keys: OUTPUT, sample: SAMPLE_OUTPUT },
            "[]",
            "Outputs, each an actuator and a reading",
        ),
    ],
    read: read_as::<Settings>,
};

const CONTROL: &[Key] = &[
    key("event", Form::Value, "", "The event that it raises, which becomes a sensor"),
    key("kind", Form::Choice(&["button", "switch", "slider"]), "\"button\"", "What it is"),
    key("label", Form::Value, "", "Its words; if left out, the event and its values"),
    key("args", Form::Value, "[]", "The values that a button gives"),
    key("range", Form::Value, "[0, 100]", "The ends of a slider"),
    key("step", Form::Value, "1", "A slider's step. It gives whole numbers if this and its lower end are whole"),
    key("params", Form::Value, "[]", "Names of parameters that the sensor accepts, and ignores"),
    key("tell", Form::Value, "[]", "Facts that a button tells"),
    key("retract", Form::Value, "[]", "Facts that a button retracts"),
];
const OUTPUT: &[Key] = &[
    key("name", Form::Value, "", "The name of the actuator and the reading"),
    key(
        "kind",
        Form::Choice(&["plot", "lamp", "text", "bell"]),
        "\"plot\"",
        "It takes a number, a Boolean, anything, or nothing",
    ),
    key("range", Form::Value, "", "The least and greatest value of a plot; if left out, those seen"),
];
const SAMPLE_CONTROL: &str = r#"{ event = "level", kind = "slider" }"#;
const SAMPLE_OUTPUT: &str = r#"{ name = "gauge" }"#;

scene_table!(KIND, Settings {
    controls: Vec<ControlEntry>,
    outputs: Vec<OutputEntry>,
});

type Number = Within<-1_000_000_000, 1_000_000_000>;

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "[Number; 2]")]
pub struct Range(pub [f64; 2]);

impl TryFrom<[Number; 2]> for Range {
    type Error = &'static str;
    fn try_from([low, high]: [Number; 2]) -> Result<Self, Self::Error> {
        if low.0 < high.0 { Ok(Range([low.0, high.0])) } else { Err("a range goes from a number to a greater one") }
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a button's value is a number, a string or a Boolean")]
pub enum Literal {
    Bool(bool),
    Int(i64),
    Float(Number),
    Text(String),
}

impl Literal {
    pub fn datum(&self) -> Datum {
        match self {
            Literal::Bool(b) => Datum::Bool(*b),
            Literal::Int(n) => Datum::Int(*n),
            Literal::Float(x) => Datum::Float(x.0),
            Literal::Text(text) => Datum::Text(text.clone()),
        }
    }
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ControlKind {
    #[default]
    Button,
    Switch,
    Slider,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ControlEntry {
    pub event: String,
    #[serde(default)]
    pub kind: ControlKind,
    pub label: Option<String>,
    #[serde(default)]
    pub args: Vec<Literal>,
    pub range: Option<Range>,
    pub step: Option<Number>,
    #[serde(default)]
    pub params: Vec<Name>,
    #[serde(default)]
    pub tell: Vec<String>,
    #[serde(default)]
    pub retract: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OutputKind {
    #[default]
    Plot,
    Lamp,
    Text,
    Bell,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OutputEntry {
    pub name: String,
    #[serde(default)]
    pub kind: OutputKind,
    pub range: Option<Range>,
}

impl Blueprint for Settings {
    fn settle(&mut self) -> Result<(), String> {
        check_count("controls", MAX_CONTROLS, self.controls.len())?;
        check_count("outputs", MAX_OUTPUTS, self.outputs.len())?;
        match self.controls.iter().find(|control| control.step.is_some_and(|step| step.0 < 0.001)) {
            Some(control) => Err(format!("the `step` of `{}` must be at least 0.001", control.event)),
            None => Ok(()),
        }
    }

    fn build(self: Rc<Self>, _: u64, _: i64) -> Box<dyn Scene> {
        Box::new(Panel::new(self))
    }
}

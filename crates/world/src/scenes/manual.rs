//! Holds the tables of `docs/scenes.md` to the scenes' own descriptions. `UPDATE_DOCS=1` rewrites them.

use super::catalogue::{Form, KINDS, Key, Kind};
use crate::{Scenario, disk};
use milieu_base::{Actuator, Datum, Param, Sensor, Time, Type};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/scenes.md");
const END: &str = "<!-- end of tables -->";
/// A longer default is left to the prose.
const LONGEST_DEFAULT: usize = 60;

/// Settings that give a scene one of each thing that a scenario names, with a name in capitals.
fn placeholders(kind: &str) -> &'static str {
    match kind {
        "building" => {
            "devices = [{ name = 'DETECTOR', kind = 'MotionDetector', room = 101 },
              { name = 'THERMOMETER', kind = 'TemperatureSensor', room = 101 },
              { name = 'LIGHT', kind = 'Light', room = 101 }, { name = 'FAN', kind = 'Fan', room = 101 },
              { name = 'TIMER', kind = 'Timer', room = 101 }]"
        }
        "railroad" => "tracks = [{ name = 'TRACK' }]",
        "panel" => {
            "controls = [{ event = 'EVENT', kind = 'slider' }]
            outputs = [{ name = 'PLOT' }, { name = 'LAMP', kind = 'lamp' }, { name = 'TEXT', kind = 'text' },
              { name = 'BELL', kind = 'bell' }]"
        }
        _ => "",
    }
}

fn type_name(ty: &Type) -> String {
    if let Type::List(element) = ty { format!("[{}]", type_name(element)) } else { format!("{ty:?}") }
}

fn listed(params: &[Param]) -> String {
    let written = |Param { name, ty, default }: &Param| match default {
        None => format!("{name}: {}", type_name(ty)),
        Some(Datum::Text(text)) => format!("{name} = {text:?}"),
        Some(default) => format!("{name} = {default}"),
    };
    params.iter().map(written).collect::<Vec<_>>().join(", ")
}

fn table(columns: &[&str], rows: impl Iterator<Item = String>) -> String {
    let rows: String = rows.map(|row| format!("| {row} |\n")).collect();
    if rows.is_empty() {
        rows
    } else {
        format!("| {} |\n|{}\n{rows}\n", columns.join(" | "), "---|".repeat(columns.len()))
    }
}

fn key_rows(prefix: &str, keys: &[Key]) -> Vec<String> {
    let rows = |key: &Key| {
        let name = format!("{prefix}{}", key.name);
        let (form, inner) = match key.form {
            Form::Value => (String::new(), Vec::new()),
            Form::Choice(choices) => (format!(": `{}`", choices.join("`, `")), Vec::new()),
            Form::Point => (" (`[x, y]`)".into(), Vec::new()),
            Form::Points => (" (a list of `[x, y]`)".into(), Vec::new()),
            Form::Circles => (" (a list of `[x, y, radius]`)".into(), Vec::new()),
            Form::Area => (" (`[x, y, width, depth]`)".into(), Vec::new()),
            Form::Tables { keys, sample } => {
                (format!(", each such as `{sample}`"), key_rows(&format!("{name}[]."), keys))
            }
        };
        let default = match key.default.len() {
            0 => String::new(),
            1..=LONGEST_DEFAULT => format!("`{}`", key.default),
            _ => "see above".into(),
        };
        [vec![format!("`{name}` | {default} | {}{form}", key.doc)], inner].concat()
    };
    keys.iter().flat_map(rows).collect()
}

fn sensor_row(Sensor { name, doc, params, outputs }: &Sensor) -> String {
    let params = if params.is_empty() { String::new() } else { format!("[{}]", listed(params)) };
    format!("`{name}{params}({})` | {doc}", listed(outputs))
}

fn action_row(Actuator { name, doc, params, result }: &Actuator) -> String {
    let result = if *result == Type::Unit { String::new() } else { format!(" -> {}", type_name(result)) };
    format!("`{name}({}){result}` | {doc}", listed(params))
}

fn tables(kind: &Kind) -> String {
    let scenario = Scenario::parse(&format!("[scene]\nkind = '{}'\n{}", kind.name, placeholders(kind.name))).unwrap();
    let scene = scenario.scene.unwrap().build(1, 0);
    let interface = scene.interface();
    let readings: Vec<_> = scene.readings(Time::ZERO).into_iter().map(|(name, _)| format!("`{name}`")).collect();
    [
        table(&["Setting", "Default", "Meaning"], key_rows("", kind.keys).into_iter()),
        table(&["Sensor", "Meaning"], interface.sensors.iter().map(sensor_row)),
        table(&["Actuator", "Meaning"], interface.actuators.iter().map(action_row)),
        table(&["Gesture", "By hand"], scene.gestures().iter().map(action_row)),
        format!("The readings are {}.\n\n", readings.join(", ")),
    ]
    .concat()
}

#[test]
fn the_manual_has_the_tables_of_every_scene() {
    let overview =
        table(&["Scene", "What it is"], KINDS.iter().map(|it| format!("[`{0}`](#{0}) | {1}", it.name, it.doc)));
    let others =
        [("scenes", overview), ("disk", table(&["Actuator", "Meaning"], disk::actuators().iter().map(action_row)))];
    let page = std::fs::read_to_string(PAGE).unwrap();
    let mut fresh = page.clone();
    for (name, tables) in KINDS.iter().map(|kind| (kind.name, tables(kind))).chain(others) {
        let marker = format!("<!-- tables of {name} -->\n");
        let start = fresh.find(&marker).unwrap_or_else(|| panic!("docs/scenes.md lacks {marker}")) + marker.len();
        let end = start + fresh[start..].find(END).unwrap();
        fresh.replace_range(start..end, &format!("\n{tables}"));
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, fresh).unwrap();
    } else {
        assert!(fresh == page, "docs/scenes.md is stale: run `UPDATE_DOCS=1 cargo test -p milieu-world manual`");
    }
}

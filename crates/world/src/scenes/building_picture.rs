//! The building from above.

use super::building::Building;
use super::floor_plan::{Area, Device, Kind};
use crate::draw::{along, circle, filled, label, outlined, rect};
use milieu_base::picture::{Figure, Handle, Paint, Picture, Point, Shape};
use milieu_base::{Datum, Input, Time};

const MAX_DEVICES_DRAWN: usize = 200;

fn outline(area: Area) -> Figure {
    let [[x, y], size] = area.corner_and_size();
    rect([x + size[0] / 2.0, y + size[1] / 2.0], size, 0.0, 0.0)
}

pub fn draw(building: &Building, now: Time) -> Picture {
    let (plan, mut shapes, mut handles) = (&building.plan, Vec::new(), Vec::new());
    let people: Vec<_> =
        plan.people.iter().zip(&building.people).map(|(person, (walk, _))| (&person.name, walk.at(now))).collect();
    let mut far = [1.0_f64; 2];
    for room in &plan.rooms {
        let lit = building.devices.iter().any(|it| it.kind == Kind::Light && it.room == room.number && it.level > 0.0);
        shapes.push(outlined(outline(room.area), Some(Paint::Paper), Paint::Muted, 3.0));
        shapes.push(if lit {
            filled(outline(room.area), Paint::Amber, 0.2)
        } else {
            filled(outline(room.area), Paint::Wall, 0.25)
        });
    }
    for (room, temperature) in plan.rooms.iter().zip(&building.temperatures) {
        let [[x, y], [width, depth]] = room.area.corner_and_size();
        far = [far[0].max(x + width), far[1].max(y + depth)];
        shapes.push(label(
            [x + width / 2.0, y + depth + 0.25],
            format!("{} · {:.0} °C", room.number, temperature.at(now)[0]),
            0.3,
            Paint::Ink,
        ));
        // Devices with no place of their own line the far wall, and then rows before it.
        let (columns, mut free) = ((width / 1.1).max(1.0) as usize, 0);
        for device in building.devices.iter().filter(|it| it.room == room.number).take(MAX_DEVICES_DRAWN) {
            let slot = [x + 0.7 + 1.1 * (free % columns) as f64, y + depth - 0.45 - (free / columns) as f64];
            let at = device.at.map_or(slot, |at| at.map(|it| it.0));
            free += usize::from(device.at.is_none());
            shapes.extend(symbol(building, device, at, now));
            shapes.push(label([at[0], at[1] - 0.48], &device.name, 0.25, Paint::Muted));
            let distance = |(_, to): &&(&String, Point)| libm::hypot(to[0] - at[0], to[1] - at[1]);
            if let Some((user, _)) = people
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                .filter(|_| device.kind.activities().is_some())
            {
                let input =
                    Input::event("useDevice", vec![Datum::Text(user.to_string()), Datum::Text(device.name.clone())]);
                handles.push(Handle { name: device.name.clone(), at, radius: 0.45, draggable: false, input });
            }
        }
    }
    for zone in &plan.zones {
        let [[x, y], [width, _]] = zone.area.corner_and_size();
        shapes.push(Shape { dashed: true, ..outlined(outline(zone.area), None, Paint::Violet, 1.0) });
        shapes.push(label([x + width / 2.0, y + 0.2], &zone.name, 0.24, Paint::Violet));
    }
    for (name, at) in &people {
        shapes.push(outlined(rect(*at, [0.7, 0.34], 0.16, 0.0), Some(Paint::Blue), Paint::Ink, 1.5));
        shapes.push(outlined(circle(*at, 0.18), Some(Paint::Paper), Paint::Ink, 1.5));
        shapes.push(label([at[0], at[1] + 0.42], *name, 0.27, Paint::Ink));
        let input = Input::event("movePerson", vec![Datum::Text(name.to_string())]);
        // People come first, so that a handle keeps its place in the list when devices come and go.
        handles.insert(0, Handle { name: name.to_string(), at: *at, radius: 0.45, draggable: true, input });
    }
    let places: Vec<_> = people.iter().map(|(name, [x, y])| format!("{name} is at {x:.0}, {y:.0}.")).collect();
    let description = format!("A building of {} rooms. {}", plan.rooms.len(), places.join(" "));
    Picture { description, bounds: [[-0.3, -0.2], [far[0] + 1.8, far[1] + 0.55]], shapes, handles }
}

fn symbol(building: &Building, device: &Device, at: Point, now: Time) -> Vec<Shape> {
    let on = device.level > 0.0 || building.sensed(device, now).is_some_and(|(_, value)| value == Datum::Bool(true));
    let body = |figure, paint| outlined(figure, Some(if on { paint } else { Paint::Paper }), Paint::Ink, 1.5);
    match device.kind {
        Kind::Light => vec![
            filled(circle(at, 0.36), Paint::Amber, if on { 0.35 } else { 0.0 }),
            body(circle(at, 0.2), Paint::Amber),
        ],
        Kind::MotionDetector => {
            let points = [[-0.25, 0.2], [0.25, 0.2], [0.0, -0.22]].map(|[x, y]| [at[0] + x, at[1] + y]).into();
            vec![body(Figure::Path { points, closed: true }, Paint::Green)]
        }
        Kind::Fan => {
            let angles = [0.0, 2.094, 4.189].map(|blade| blade + now.secs() * device.level);
            angles.map(|angle| body(rect(along(at, angle, 0.16), [0.28, 0.14], 0.07, angle), Paint::Blue)).into()
        }
        Kind::TemperatureSensor => vec![
            body(rect(at, [0.13, 0.5], 0.06, 0.0), Paint::Red),
            filled(circle([at[0], at[1] - 0.17], 0.12), Paint::Red, 1.0),
        ],
        Kind::Phone => vec![body(rect(at, [0.26, 0.48], 0.06, 0.0), Paint::Green)],
        Kind::Table => vec![body(rect(at, [1.1, 0.55], 0.2, 0.0), Paint::Green)],
        Kind::Tv => vec![body(rect(at, [0.85, 0.5], 0.03, 0.0), Paint::Green)],
    }
}

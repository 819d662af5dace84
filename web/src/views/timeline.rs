//! The timeline: a lane for each event, and a bar for each thread.

use super::svg::escape;
use crate::model::Model;
use leptos::prelude::*;
use milieu_base::context::MarkKind;
use milieu_base::{ThreadState, Time};
use milieu_engine::protocol::{self, Bar, Command, Lane};
use web_sys::{Element, MouseEvent, WheelEvent};

const AXIS_HEIGHT: u32 = 18;
const ROW_HEIGHT: u32 = 15;
const LANE_GAP: u32 = 7;
const NARROWEST: f64 = 20.0;
const HATCH: &str = r#"<pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="3" height="6"/></pattern>
<marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5" markerHeight="5" orient="auto"><path d="M0 0l8 4-8 4z"/></marker>"#;

#[component]
pub fn Timeline(model: Model) -> impl IntoView {
    let timeline = Memo::new(move |_| model.frame.read().timeline.clone());
    let now = Memo::new(move |_| model.frame.read().position.time);
    let canvas = NodeRef::<leptos::svg::Svg>::new();
    let window = move || timeline.with_untracked(|it| (it.from.0 as f64, (it.to - it.from).0 as f64));
    let fraction = move |event: &MouseEvent| {
        let area = canvas.get_untracked().map(|canvas| canvas.get_bounding_client_rect());
        area.map_or(0.0, |area| ((f64::from(event.client_x()) - area.left()) / area.width()).clamp(0.0, 1.0))
    };
    let show = move |from: f64, length: f64| {
        let furthest = model.frame.read_untracked().furthest.time.0 as f64;
        let from = from.min(furthest - length).max(0.0);
        model.send(Command::Window((length < furthest).then_some((Time(from as u64), Time((from + length) as u64)))));
    };
    let zoom = move |factor: f64, about: f64| {
        let (from, length) = window();
        let shorter = (length * factor).max(NARROWEST);
        show(from + (length - shorter) * about, shorter);
    };
    let zoom_at_playhead = move |factor: f64| {
        let length = (window().1 * factor).max(NARROWEST);
        show(now.get_untracked().0 as f64 - length / 2.0, length);
    };
    let wheel = move |event: WheelEvent| {
        event.prevent_default();
        let (from, length) = window();
        match event.shift_key() || event.delta_x().abs() > event.delta_y().abs() {
            true => show(from + length * (event.delta_x() + event.delta_y()) / 800.0, length),
            false => zoom((1.0 + event.delta_y() / 400.0).clamp(0.5, 2.0), fraction(&event)),
        }
    };
    let seek = move |event: web_sys::PointerEvent| {
        let step = event_target::<Element>(&event).get_attribute("data-step").and_then(|step| step.parse().ok());
        let (from, length) = window();
        model.send(step.map_or(Command::SeekTime(Time((from + length * fraction(&event)) as u64)), Command::SeekStep));
    };
    let lanes = Memo::new(move |_| {
        timeline.read().lanes.iter().map(|lane| (lane.name.clone(), height(lane))).collect::<Vec<_>>()
    });
    let name = |(name, height): (String, u32)| view! { <div style=format!("height:{height}px")>{name}</div> };
    let playhead = move || format!("{}%", percent(&timeline.read(), now.get()));
    let total_height = move || AXIS_HEIGHT + lanes.read().iter().map(|lane| lane.1).sum::<u32>();
    view! {
        <section class="timeline" aria-label="Timeline">
            <div class="lanes">
                <div class="names">{move || lanes.get().into_iter().map(name).collect_view()}</div>
                <svg node_ref=canvas height=total_height on:pointerdown=seek on:wheel=wheel>
                    <defs inner_html=HATCH />
                    <g inner_html=move || draw(&timeline.read()) />
                    <rect class="future" x=playhead y=AXIS_HEIGHT width="100%" height="100%" />
                    <line class="playhead" x1=playhead x2=playhead y2="100%" />
                </svg>
            </div>
            <div class="legend">
                <span><i class="running" />"running"</span><span><i class="waiting" />"waiting on $(…)"</span><span><i class="sleeping" />"sleeping"</span>
                <span>"● event"</span><span>"▲ alert or action"</span><span>"✕ dropped"</span><span>"■ stopped"</span><span>"▶ restarted"</span><span>"◆ reconfigured"</span>
                <button class="quiet" on:click=move |_| zoom_at_playhead(0.4)>"Zoom in"</button>
                <button class="quiet" on:click=move |_| zoom_at_playhead(2.5)>"Zoom out"</button>
                <button class="quiet" on:click=move |_| model.send(Command::Window(None))>"Show all"</button>
            </div>
        </section>
    }
}

fn height(lane: &Lane) -> u32 {
    lane.rows * ROW_HEIGHT + LANE_GAP
}

fn percent(timeline: &protocol::Timeline, at: Time) -> f64 {
    (100.0 * (at - timeline.from).0 as f64 / (timeline.to - timeline.from).0.max(1) as f64).min(100.0)
}

fn draw(timeline: &protocol::Timeline) -> String {
    let (mut out, mut marks, mut top) = (axis(timeline), String::new(), AXIS_HEIGHT);
    let mut placed: Vec<(&Bar, u32)> = Vec::new();
    for lane in &timeline.lanes {
        out += &format!(r#"<line class="rule" x2="100%" y1="{top}" y2="{top}"/>"#);
        placed
            .extend(lane.bars.iter().map(|bar| (bar, top + LANE_GAP / 2 + bar.row * ROW_HEIGHT + ROW_HEIGHT / 2 + 1)));
        for mark in &lane.marks {
            let (x, y, step, glyph) = (percent(timeline, mark.at), top + 11, mark.step + 1, glyph(mark.kind));
            marks += &format!(
                r#"<text class="mark {:?}" x="{x:.2}%" y="{y}" data-step="{step}">{glyph}<title>{}</title></text>"#,
                mark.kind,
                escape(&mark.text)
            );
        }
        top += height(lane);
    }
    // Brief running bars go over their longer neighbours.
    placed.sort_by_key(|(bar, _)| bar.state == ThreadState::Running);
    for &(bar, y) in &placed {
        let (class, half) = match bar.state {
            ThreadState::Running => ("running", 6),
            ThreadState::Waiting(_) => ("waiting", 5),
            ThreadState::Sleeping => ("sleeping", 3),
        };
        let x = percent(timeline, bar.from).min(99.8);
        let width = percent(timeline, bar.to) - x;
        // A click on a bar too thin to aim within goes to its first step.
        let step = if width < 0.5 { format!(r#"data-step="{}""#, bar.step + 1) } else { String::new() };
        let what = if bar.count > 1 { format!("{} bars", bar.count) } else { format!("thread {} {class}", bar.thread) };
        out += &format!(
            r#"<rect class="{class}" x="{x:.2}%" width="{:.2}%" y="{}" height="{}" rx="1.5" {step}><title>{what}, {} to {}</title></rect>"#,
            width.max(0.2),
            y - half,
            2 * half,
            bar.from,
            bar.to
        );
        if let (ThreadState::Waiting(threads), true) = (&bar.state, width > 1.0) {
            let rows = threads.iter().filter_map(|thread| placed.iter().find(|(other, _)| other.thread == *thread));
            let x = x + width / 2.0;
            marks.extend(
                rows.map(|(_, to)| {
                    format!(r#"<line class="waits-for" x1="{x:.2}%" x2="{x:.2}%" y1="{y}" y2="{to}"/>"#)
                }),
            );
        }
    }
    out + &marks
}

fn glyph(kind: MarkKind) -> &'static str {
    match kind {
        MarkKind::Event => "●",
        MarkKind::Dropped => "✕",
        MarkKind::Stopped => "■",
        MarkKind::Restarted => "▶",
        MarkKind::Reconfigured => "◆",
        MarkKind::Alert => "▲",
    }
}

fn axis(timeline: &protocol::Timeline) -> String {
    const UNITS: [(u64, &str); 6] =
        [(1, "µs"), (1000, "ms"), (1_000_000, "s"), (60_000_000, "min"), (3_600_000_000, "h"), (86_400_000_000, "d")];
    let least = (timeline.to - timeline.from).0 / 10;
    let (unit, name) = UNITS.into_iter().rfind(|(unit, _)| *unit <= 5 * least).unwrap_or(UNITS[0]);
    let spacings = (0..7).flat_map(|power| [1, 2, 5].map(|digit| unit.saturating_mul(digit * 10_u64.pow(power))));
    let spacing = spacings.into_iter().find(|spacing| *spacing >= least).unwrap_or(u64::MAX);
    let tick = |count: u64| {
        let (x, number) = (percent(timeline, Time(count * spacing)), count * spacing / unit);
        format!(
            r#"<line class="rule" x1="{x:.2}%" x2="{x:.2}%" y2="100%"/><text class="tick" x="{x:.2}%" dx="4" y="12">{number} {name}</text>"#
        )
    };
    (timeline.from.0.div_ceil(spacing)..=timeline.to.0 / spacing).map(tick).collect()
}

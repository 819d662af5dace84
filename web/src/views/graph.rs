//! A graph of states as SVG markup, in rows by distance from the first state.

use super::svg::escape;
use milieu_base::view::{Cell, Tone};

const ROW: f64 = 62.0;
const HALF_HEIGHT: f64 = 12.0;
const GAP: f64 = 26.0;
const CHARACTER: f64 = 7.0;
/// Room for the edges that bow out.
const MARGIN: f64 = 60.0;

#[derive(Clone, Copy, Default)]
struct Pill {
    x: f64,
    y: f64,
    half_width: f64,
}

/// Edges are numbered from 1, since their labels are too long to fit.
pub fn graph(nodes: &[Cell], edges: &[(usize, usize, Cell)]) -> String {
    let rows = rows(nodes.len(), edges);
    // More edges to a state need more room between states.
    let crowding = (edges.len() as f64 / nodes.len().max(1) as f64).clamp(1.0, 3.0);
    let (gap, pitch) = (GAP * crowding, ROW * (1.0 + crowding) / 2.0);
    let width_of = |node: &usize| CHARACTER * nodes[*node].text.chars().count() as f64 + 20.0;
    let (mut pills, mut widest) = (vec![Pill::default(); nodes.len()], 0.0_f64);
    for (depth, row) in rows.iter().enumerate() {
        let width = row.iter().map(|node| width_of(node) + gap).sum::<f64>();
        let mut left = (gap - width) / 2.0;
        for node in row {
            let half_width = width_of(node) / 2.0;
            pills[*node] = Pill { x: left + half_width, y: pitch * depth as f64, half_width };
            left += 2.0 * half_width + gap;
        }
        widest = widest.max(width);
    }
    // The edges that matter are drawn last, over the others.
    let (mut plain, mut marked) = (String::new(), String::new());
    for (index, (from, to, Cell { text, tone, .. })) in edges.iter().enumerate() {
        let twins = edges[..index].iter().filter(|(a, b, _)| (a, b) == (from, to)).count();
        let (drawing, [x, y]) = arrow(pills[*from], pills[*to], twins as f64);
        let number = format!(r#"<text x="{x:.0}" y="{y:.0}">{}</text>"#, index + 1);
        let layer = if *tone == Tone::Plain { &mut plain } else { &mut marked };
        *layer += &format!(r#"<g class="edge {tone:?}"><title>{}</title>{drawing}{number}</g>"#, escape(text));
    }
    for (Cell { text, tone, .. }, Pill { x, y, half_width }) in nodes.iter().zip(pills) {
        let (left, top, width, height) = (x - half_width, y - HALF_HEIGHT, 2.0 * half_width, 2.0 * HALF_HEIGHT);
        let pill = format!(r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="{HALF_HEIGHT}"/>"#);
        marked += &format!(r#"<g class="{tone:?}">{pill}<text x="{x}" y="{y}">{}</text></g>"#, escape(text));
    }
    let (width, height) = (widest + 2.0 * MARGIN, pitch * rows.len() as f64);
    let size = format!(r#"width="{width}" height="{height}" viewBox="{} -16 {width} {height}""#, -width / 2.0);
    format!(r#"<svg class="graph" aria-hidden="true" {size}>{plain}{marked}</svg>"#)
}

/// Breadth first. States that the first does not lead to make a last row.
fn rows(count: usize, edges: &[(usize, usize, Cell)]) -> Vec<Vec<usize>> {
    let (mut rows, mut is_placed) = (Vec::new(), vec![false; count]);
    let mut found: Vec<usize> = (0..count.min(1)).collect();
    while !found.is_empty() {
        found.retain(|node| !std::mem::replace(&mut is_placed[*node], true));
        let next = found.iter().flat_map(|node| edges.iter().filter(move |(from, ..)| from == node));
        let next = next.map(|(_, to, _)| *to).filter(|to| !is_placed[*to]).collect();
        rows.push(std::mem::replace(&mut found, next));
    }
    rows.push((0..count).filter(|node| !is_placed[*node]).collect());
    rows.retain(|row| !row.is_empty());
    rows
}

/// The markup of an edge, and the place for its number. `twins` earlier edges join the same two states.
fn arrow(from: Pill, to: Pill, twins: f64) -> (String, [f64; 2]) {
    let spread = 16.0 * twins;
    let [start, first, second, end] = if to.y > from.y {
        let (start, end) = ([from.x, from.y + HALF_HEIGHT], [to.x + (from.x - to.x) * 0.1, to.y - HALF_HEIGHT]);
        let bend = |part: f64| [start[0] + (end[0] - start[0]) * part + spread, start[1] + (end[1] - start[1]) * part];
        [start, bend(0.33), bend(0.67), end]
    } else if to.y == from.y && to.x != from.x {
        let (low, dip) = (from.y + HALF_HEIGHT, if to.x > from.x { 16.0 } else { 30.0 } + spread);
        [[from.x, low], [from.x, low + dip], [to.x, low + dip], [to.x, low]]
    } else {
        // Back up, or to itself: round the side.
        let side = if from.x + to.x < 0.0 { -1.0 } else { 1.0 };
        let (start, end) = (from.x + side * from.half_width, to.x + side * to.half_width);
        let out = side * (28.0 + spread + (from.y - to.y) / 10.0).min(MARGIN);
        [[start, from.y + 3.0], [start + out, from.y + 12.0], [end + out, to.y - 12.0], [end, to.y - 3.0]]
    };
    let point = |[x, y]: [f64; 2]| format!("{x:.1} {y:.1}");
    let [dx, dy] = [0, 1].map(|axis| second[axis] - end[axis]);
    let [dx, dy] = [dx, dy].map(|part| 8.0 * part / (dx * dx + dy * dy).sqrt().max(1.0));
    let barb = |turn: f64| point([end[0] + dx - turn * dy, end[1] + dy + turn * dx]);
    let curve = format!("M{}C{} {} {}", point(start), point(first), point(second), point(end));
    let middle = [0, 1].map(|axis| (start[axis] + 3.0 * (first[axis] + second[axis]) + end[axis]) / 8.0);
    (format!(r#"<path d="{curve}M{}L{}L{}"/>"#, barb(0.45), point(end), barb(-0.45)), middle)
}

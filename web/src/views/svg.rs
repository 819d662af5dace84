//! Drawings as SVG markup, which is much cheaper to replace each frame than to diff. All text is escaped here.

use milieu_base::picture::{Figure, Paint, Picture, Shape};
use milieu_base::view::Cell;

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

/// A scene's y points up, so it is negated throughout.
pub fn view_box(picture: &Picture) -> String {
    let [[left, bottom], [right, top]] = picture.bounds;
    format!("{left} {} {} {}", -top, right - left, top - bottom)
}

pub fn shapes(picture: &Picture) -> String {
    picture.shapes.iter().map(shape).collect()
}

fn shape(shape: &Shape) -> String {
    let colour = |paint: Option<Paint>| {
        paint.map_or("none".to_owned(), |paint| format!("var(--{paint:?})").to_ascii_lowercase())
    };
    let (fill, stroke) = (colour(shape.fill), colour(shape.stroke.map(|(paint, _)| paint)));
    let (width, dashes) = (shape.stroke.map_or(0.0, |(_, width)| width), if shape.dashed { "5 4" } else { "none" });
    let style = format!(
        r#"style="fill:{fill};stroke:{stroke};stroke-width:{width}px;stroke-dasharray:{dashes};opacity:{}""#,
        shape.opacity
    );
    match &shape.figure {
        Figure::Circle { centre: [x, y], radius } => format!(r#"<circle cx="{x}" cy="{}" r="{radius}" {style}/>"#, -y),
        Figure::Rect { centre: [x, y], size: [w, h], corner, angle } => {
            let place =
                format!("translate({x} {}) rotate({}) translate({} {})", -y, -angle.to_degrees(), -w / 2.0, -h / 2.0);
            format!(r#"<rect width="{w}" height="{h}" rx="{corner}" transform="{place}" {style}/>"#)
        }
        Figure::Path { points, closed } => {
            let points: String = points.iter().map(|[x, y]| format!("{x:.3},{:.3} ", -y)).collect();
            format!(r#"<{} points="{points}" {style}/>"#, if *closed { "polygon" } else { "polyline" })
        }
        // Browsers refuse tiny font sizes, so text is drawn large and scaled down.
        Figure::Text { at: [x, y], text, size } => {
            format!(
                r#"<text font-size="20" transform="translate({x} {}) scale({})" {style}>{}</text>"#,
                -y,
                size / 20.0,
                escape(text)
            )
        }
    }
}

/// A graph with its nodes in a row: edges that go forwards arch over it, and those that go back pass under.
/// Edges are numbered from 1, since their labels are too long to fit.
pub fn graph(nodes: &[Cell], edges: &[(usize, usize, Cell)]) -> String {
    const GAP: f64 = 70.0;
    let x = |node: usize| GAP * (node as f64 + 0.5);
    let mut parts = String::new();
    let (mut top, mut bottom) = (-30.0_f64, 30.0_f64);
    for (index, (from, to, cell)) in edges.iter().enumerate() {
        let twins = edges[..index].iter().filter(|(a, b, _)| (a, b) == (from, to)).count() as f64;
        let side = if from < to { -1.0 } else { 1.0 };
        let rise = side * (36.0 + 14.0 * from.abs_diff(*to) as f64 + 22.0 * twins);
        let spread = if from == to { 12.0 } else { 0.0 };
        let (start, end, edge, peak) = (x(*from) + spread, x(*to) - spread, side * 18.0, rise * 0.75 + side * 12.0);
        (top, bottom) = (top.min(peak - 12.0), bottom.max(peak + 12.0));
        let (barb, middle, text) = (side * 7.0, (start + end) / 2.0, index + 1);
        let path = format!("M{start} {edge}C{start} {rise} {end} {rise} {end} {edge}l-4 {barb}M{end} {edge}l4 {barb}");
        parts +=
            &format!(r#"<g class="{:?}"><path d="{path}"/><text x="{middle}" y="{peak}">{text}</text></g>"#, cell.tone);
    }
    for (node, cell) in nodes.iter().enumerate() {
        parts += &format!(
            r#"<g class="{:?}"><circle cx="{1}" r="18"/><text x="{1}">{2}</text></g>"#,
            cell.tone,
            x(node),
            escape(&cell.text)
        );
    }
    let (width, height) = (GAP * nodes.len() as f64, bottom - top);
    format!(r#"<svg class="graph" width="{width}" height="{height}" viewBox="0 {top} {width} {height}">{parts}</svg>"#)
}

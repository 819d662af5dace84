//! Saves a drawing of the page as an SVG file that stands alone.

use super::svg::escape;
use crate::files;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::Element;

const STYLES: [&str; 8] =
    ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-size", "text-anchor", "dominant-baseline"];

/// `drawing` is an `<svg>` or a `<table>`. `beside` is more markup, for a margin of that width on the left.
pub fn svg(name: &str, drawing: &Element, margin: f64, beside: &str) {
    let Some(parts) = (if drawing.tag_name() == "TABLE" { cells(drawing) } else { styled(drawing) }) else { return };
    let (area, page) = (drawing.get_bounding_client_rect(), document().query_selector(".pane").ok().flatten());
    let colour = |name| {
        let style = page.as_ref().and_then(|page| window().get_computed_style(page).ok()?);
        style.and_then(|style| style.get_property_value(name).ok()).unwrap_or_default()
    };
    let (width, height) = (area.width(), area.height());
    let view_box = drawing.get_attribute("viewBox").map(|it| format!(r#"viewBox="{it}""#)).unwrap_or_default();
    let text = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{height}" font-family="sans-serif" fill="{}">
<rect width="100%" height="100%" fill="{}"/>{beside}
<svg x="{margin}" width="{width}" height="{height}" {view_box} overflow="visible">{parts}</svg></svg>"#,
        width + margin,
        colour("color"),
        colour("background-color"),
    );
    files::download(&format!("{name}.svg"), text.as_bytes());
}

/// The parts of an `<svg>`, each with the styles that it has in the page.
fn styled(drawing: &Element) -> Option<String> {
    let copy: Element = drawing.clone_node_with_deep(true).ok()?.unchecked_into();
    let (shown, copied) = (drawing.query_selector_all("*").ok()?, copy.query_selector_all("*").ok()?);
    for index in 0..shown.length() {
        let computed = window().get_computed_style(shown.get(index)?.unchecked_ref()).ok()??;
        let rules = STYLES.map(|name| format!("{name}:{};", computed.get_property_value(name).unwrap_or_default()));
        copied.get(index)?.unchecked_ref::<Element>().set_attribute("style", &rules.concat()).ok()?;
    }
    Some(copy.inner_html().replace("&nbsp;", "\u{a0}"))
}

/// The cells of a table, as rectangles with texts.
fn cells(table: &Element) -> Option<String> {
    let (cells, top) = (table.query_selector_all("th, td").ok()?, table.get_bounding_client_rect().top());
    let (mut markup, mut x) = (String::new(), 0.0);
    for index in 0..cells.length() {
        let cell: Element = cells.get(index)?.unchecked_into();
        let (area, style) = (cell.get_bounding_client_rect(), window().get_computed_style(&cell).ok()??);
        let [fill, ink, size] = ["background-color", "color", "font-size"].map(|name| style.get_property_value(name));
        let (fill, ink, size, text) = (plain_colour(fill.ok()?), ink.ok()?, size.ok()?, escape(&cell.text_content()?));
        // The first column stays in sight when the table is scrolled, so its place in the page says nothing.
        let (y, width, height) = (area.top() - top, area.width(), area.height());
        let (middle, centre, inner, tall) = (y + height / 2.0, x + width / 2.0, width - 1.0, height - 1.0);
        markup += &format!(
            r#"<rect x="{x}" y="{y}" width="{inner}" height="{tall}" fill="{fill}"/>
<text x="{centre}" y="{middle}" dy=".35em" text-anchor="middle" font-size="{size}" fill="{ink}">{text}</text>"#
        );
        x = if cell.next_element_sibling().is_some() { x + width } else { 0.0 };
    }
    Some(markup)
}

/// A computed colour, in a notation that drawing programs know.
fn plain_colour(colour: String) -> String {
    let Some(shares) = colour.strip_prefix("color(srgb ") else { return colour.replace("rgba(0, 0, 0, 0)", "none") };
    let byte = |share: &str| format!("{:02x}", (share.parse().unwrap_or(0.0) * 255.0_f64).round() as u8);
    format!("#{}", shares.split([' ', ')']).take(3).map(byte).collect::<String>())
}

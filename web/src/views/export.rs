//! Saves a drawing of the page as an SVG file that stands alone.

use crate::files;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::Element;

const STYLES: [&str; 8] =
    ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-size", "text-anchor", "dominant-baseline"];

/// `beside` is more markup, for a margin of that width on the left.
pub fn svg(name: &str, drawing: &Element, margin: f64, beside: &str) {
    let Some(copy) = drawing.clone_node_with_deep(true).ok().map(JsCast::unchecked_into::<Element>) else { return };
    let (Ok(shown), Ok(copied)) = (drawing.query_selector_all("*"), copy.query_selector_all("*")) else { return };
    for index in 0..shown.length() {
        let Some((shown, copied)) = shown.get(index).zip(copied.get(index)) else { continue };
        let Ok(Some(computed)) = window().get_computed_style(shown.unchecked_ref()) else { continue };
        let rules = STYLES.map(|name| format!("{name}:{};", computed.get_property_value(name).unwrap_or_default()));
        let _ = copied.unchecked_ref::<Element>().set_attribute("style", &rules.concat());
    }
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
<svg x="{margin}" width="{width}" height="{height}" {view_box} overflow="visible">{}</svg></svg>"#,
        width + margin,
        colour("color"),
        colour("background-color"),
        copy.inner_html().replace("&nbsp;", "\u{a0}")
    );
    files::download(&format!("{name}.svg"), text.as_bytes());
}

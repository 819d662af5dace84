//! An answer's marks on the rest of the page: dimmed lines in the text, and arrows on the timeline.

use super::Asking;
use crate::model::{Playback, Text};
use leptos::prelude::*;
use milieu_base::machine::causes::Reason;
use milieu_engine::Position;

/// Causes that are nearer than this part of the timeline's width get no arrow between them.
const NEAREST: f64 = 0.6;

/// While the calling component lives, the text dims the lines that played no part in the answer.
pub fn dim_other_lines() {
    let (asking, text): (Asking, Text) = (expect_context(), expect_context());
    asking.is_open.set(true);
    let kept = Memo::new(move |_| {
        let asked = asking.question.read().as_ref().and_then(|question| question.code);
        let (reasons, file) = (asking.reasons(), text.file.get());
        // An answer that is cut short does not know all the lines that played a part.
        if reasons.iter().any(|reason| reason.traced_from.is_some() || reason.is_cut) {
            return Vec::new();
        }
        let spans = reasons.iter().filter_map(|reason| reason.span).chain(asked.filter(|_| !reasons.is_empty()));
        spans.filter(|span| span.file == file).map(|span| text.in_units(span).start).collect::<Vec<_>>()
    });
    Effect::new(move || {
        let kept = kept.get();
        text.with_editor(|editor| editor.spotlight(&kept));
    });
    on_cleanup(move || {
        asking.is_open.set(false);
        text.with_editor(|editor| editor.spotlight(&[]));
    });
}

/// A dot on the timeline for each cause, with an arrow from it to its effect.
#[component]
pub fn CauseArrows() -> impl IntoView {
    let (asking, Playback { frame, .. }): (Asking, Playback) = (expect_context(), expect_context());
    let reasons = Memo::new(move |_| asking.reasons());
    let markup = Memo::new(move |_| {
        let reasons = reasons.read();
        if reasons.is_empty() {
            return String::new();
        }
        let frame = frame.read();
        let (from, to) = (frame.timeline.from.0 as f64, frame.timeline.to.0 as f64);
        let across = |reason: &Reason| {
            let at = frame.furthest.clock()(Position { step: reason.step, time: reason.time });
            (100.0 * (at.0 as f64 - from) / (to - from).max(1.0)).clamp(0.0, 100.0)
        };
        // The place of the latest entry at each depth, which is the effect of those that follow one deeper.
        let (mut effects, mut markup) = (Vec::new(), String::new());
        for reason in reasons.iter() {
            let x = across(reason);
            effects.truncate(reason.depth as usize);
            if let Some(effect) = effects.last().filter(|effect: &&f64| (**effect - x).abs() > NEAREST) {
                markup += &arrow(x, *effect);
            }
            effects.push(x);
            markup += &format!(r#"<circle cx="{x:.2}%" cy="20" r="4"/>"#);
        }
        markup
    });
    view! { <g class="causes" inner_html=markup /> }
}

/// An arch between two percentages of the width. Only a nested drawing can stretch a curve so.
fn arrow(from: f64, to: f64) -> String {
    let (left, width, head) = (from.min(to), (to - from).abs(), if from < to { -1 } else { 1 });
    format!(
        r#"<svg x="{left:.2}%" width="{width:.2}%" height="20" viewBox="0 0 1 1" preserveAspectRatio="none"><path class="arch" d="M0 1C0 0 1 0 1 1"/></svg><svg x="{to:.2}%" y="16"><path d="M0 0l{} -2l{} -7z"/></svg>"#,
        head * 10,
        head * -6
    )
}

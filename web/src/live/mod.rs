//! The Live tab: a moving picture of the language's own idea. Each part keeps its element from step to step, so the
//! style sheet moves it from its old place to its new one, forwards or backwards.

mod layout;
mod parts;
mod wires;

use crate::model::{Engine, News, Playback};
use crate::room::Room;
use layout::{Layout, Memory};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

/// Sizes of the font in pixels. A picture grows with its pane, for as long as all of it fits.
const LEAST_FONT: f64 = 12.0;
const LEAST_FONT_PRESENTING: f64 = 15.0;
/// Pixels around the picture, with room for a scroll bar.
const MARGINS: [f64; 2] = [36.0, 10.0];

#[component]
pub fn Live() -> impl IntoView {
    let (engine, playback, room): (Engine, Playback, Room) = (expect_context(), expect_context(), expect_context());
    let live = Memo::new(move |_| playback.frame.read().live.clone());
    let pane = NodeRef::<leptos::html::Div>::new();
    let size = watch_size(pane);
    let (memory, refold) = (StoredValue::new(Memory::default()), Trigger::new());
    engine.on_news(move |news| {
        if matches!(news, News::Opened | News::Sent) {
            memory.set_value(Memory::default());
        }
    });
    let placed = Memo::new(move |_| {
        refold.track();
        let (live, mut memory) = (live.read(), memory.write_value());
        let [width, height] = [0, 1].map(|axis| (size.get()[axis] - MARGINS[axis]).max(100.0));
        let least_font = if room.is_presenting.get() { LEAST_FONT_PRESENTING } else { LEAST_FONT };
        layout::fit(&live, layout::Pane { width, height, least_font }, &mut memory)
    });
    let layout = Memo::new(move |_| placed.read().1.clone());
    let toggle = Callback::new(move |column: String| {
        memory.write_value().toggle(column);
        refold.notify();
    });
    let style = move || {
        let (font, Layout { width, height, .. }) = &*placed.read();
        format!("font-size:{font}px;width:{width:.2}em;height:{height:.2}em")
    };
    // A run's first picture has come from nowhere, though its pane may just have changed its size.
    let is_instant = move || !playback.is_stepwise() || playback.frame.read().furthest.step == 0;
    view! {
        <div class="live-tab" class:quick=is_instant node_ref=pane>
            <p hidden=move || !layout.read().order.is_empty()>"A picture of the run appears here once the program can run."</p>
            <div class="sheet" translate="no" style=style>
                <wires::Wires layout />
                <For each=move || layout.read().order.clone() key=String::clone let:key>
                    <parts::Placed key layout toggle />
                </For>
                <wires::Carried layout />
            </div>
        </div>
    }
}

/// An element's width and height in pixels.
fn watch_size(element: NodeRef<leptos::html::Div>) -> RwSignal<[f64; 2]> {
    let size = RwSignal::new([800.0, 200.0]);
    let watcher = StoredValue::new_local(None::<(web_sys::ResizeObserver, Closure<dyn Fn()>)>);
    element.on_load(move |element| {
        let measured = element.clone();
        let measure = Closure::<dyn Fn()>::new(move || {
            size.try_set([measured.offset_width().into(), measured.offset_height().into()]);
        });
        if let Ok(observer) = web_sys::ResizeObserver::new(measure.as_ref().unchecked_ref()) {
            observer.observe(&element);
            watcher.set_value(Some((observer, measure)));
        }
    });
    on_cleanup(move || watcher.with_value(|it| it.iter().for_each(|(observer, _)| observer.disconnect())));
    size
}

//! The state pane: the Live picture, the machine's panels, and the answers to Why.

use super::interventions::{FireEvent, NextThread};
use super::widgets::{flash_changes, widget};
use crate::follow::follow_steps;
use crate::live::Live;
use crate::model::{Engine, News, Playback};
use crate::room::{Maximise, Pane};
use crate::tabs::tabs;
use crate::why::Why;
use leptos::prelude::*;
use milieu_base::view::Widget;
use milieu_engine::page::{Answer, Request};

/// The title of the tab that was last chosen in the state pane.
#[derive(Clone, Copy)]
pub struct StateTab(RwSignal<String>);

impl StateTab {
    pub const LIVE: &str = "Live";
    pub const WHY: &str = "Why";

    /// A project opens on the tab that its scenario names.
    pub fn provide() {
        let (engine, tab): (Engine, _) = (expect_context(), Self(RwSignal::new(Self::LIVE.to_owned())));
        // What the scenario named when it was last loaded, if the open project has been.
        let named = StoredValue::new(None::<Option<String>>);
        engine.on_news(move |news| match news {
            News::Opened => named.set_value(None),
            News::Answer(Answer::Loaded(analysis)) => {
                let first = &analysis.first_tab;
                if named.get_value().is_none_or(|old| first.is_some() && old != *first) {
                    named.set_value(Some(first.clone()));
                    tab.show(first.as_deref().unwrap_or(Self::LIVE));
                }
            }
            _ => {}
        });
        provide_context(tab);
    }

    pub fn show(self, title: &str) {
        self.0.set(title.to_owned());
    }
}

#[component]
pub fn State() -> impl IntoView {
    let (engine, tab, playback): (Engine, StateTab, Playback) = (expect_context(), expect_context(), expect_context());
    let titles = Memo::new(move |_| {
        let panels = playback.frame.read().machine.panels.iter().map(|it| it.title.clone()).collect();
        [vec![StateTab::LIVE.to_owned()], panels, vec![StateTab::WHY.to_owned()]].concat()
    });
    let shown = Memo::new(move |_| {
        let chosen = tab.0.read();
        titles
            .read()
            .iter()
            .find(|title| title.eq_ignore_ascii_case(&chosen))
            .map_or(StateTab::LIVE, |it| it)
            .to_owned()
    });
    engine.keep_sending(move || Request::ShowPanel(shown.get()));
    let body = NodeRef::<leptos::html::Div>::new();
    follow_steps(move || shown.with(|_| body.get().map(Into::into)));
    let names = move || titles.get().into_iter().map(|title| (title.clone(), title)).collect();
    let content = move || match shown.get().as_str() {
        StateTab::LIVE => view! { <Live /> }.into_any(),
        StateTab::WHY => view! { <Why /> }.into_any(),
        title => view! { <Panel title=title.to_owned() /> }.into_any(),
    };
    view! {
        <section class="pane state" aria-label="State">
            <div class="bar">
                {tabs("Panels", names, move || shown.get(), move |title| tab.show(&title))}
                <super::StaleNote />
                <FireEvent />
                <Maximise pane=Pane::State />
            </div>
            <div class="tab-body" tabindex="0" role="tabpanel" aria-label=shown node_ref=body>{content}</div>
            <NextThread />
        </section>
    }
}

#[component]
fn Panel(title: String) -> impl IntoView {
    let Playback { frame, .. } = expect_context();
    let plain = Memo::new(move |_| {
        frame.read().machine.panels.iter().find(|it| it.title == title).map(|it| it.widgets.clone()).unwrap_or_default()
    });
    let widgets = Memo::new(move |old: Option<&Vec<Widget>>| {
        let mut widgets = plain.get();
        flash_changes(old.map_or(&[], |old| old), &mut widgets);
        widgets
    });
    view! { <div class="widgets">{move || widgets.get().into_iter().map(widget).collect_view()}</div> }
}

//! Checks a project under every interleaving.
//!
//! ```
//! use milieu_engine::verification::{Check, Query, Question, Verdict};
//! use milieu_engine::{Options, Project, base::SourceFile};
//!
//! let program = "function main() { @init() { on = false }  @every[time = 500]() { on = !on } }";
//! let project = Project { files: vec![SourceFile::new("main.ini", program)], scenario: String::new() };
//! let query = Query { question: Question::Ltl("[] !on".into()), ..Query::default() };
//! let mut check = Check::start(&project, &Options::default(), &query).expect("the formula is correct");
//! while !check.work(10_000) {}
//! assert_eq!(check.outcome().map(|outcome| outcome.verdict), Some(Verdict::Violated));
//! assert!(check.counterexample_run().is_some());
//! ```

mod check;
pub(crate) mod claims;
mod open;
mod scene;
mod trial;

use crate::{Options, Project};
use milieu_base::Diagnostic;
use open::{Opened, open};
use serde::{Deserialize, Serialize};

pub use check::Check;
pub use milieu_base::machine::explore::{Bound, Name, Topic, Wait};
pub use milieu_verify::ltl::FORMULA_FILE;
pub use milieu_verify::{Counterexample, DEFAULT_MAX_STATES, Ending, Outcome, Progress, Question, Step, Verdict};
pub(crate) use open::assumptions;

/// A question with its bounds. Those left out come from the scenario, or else are the defaults.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Query {
    pub question: Question,
    /// Whether only weakly fair runs count.
    pub fair: bool,
    pub instances: Option<u32>,
    pub max_states: Option<u64>,
}

/// A [`Query`], with the choices that it has no room for. Make one with `Task::from`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Task {
    pub query: Query,
    /// Whether to look for a deadlock, in place of the query's question.
    pub seeks_deadlock: bool,
    /// How many instants to search, in a language whose runs go on along time.
    pub horizon: Option<u64>,
    /// Whether to store every state, with no partial-order reduction.
    pub is_unreduced: bool,
}

impl From<Query> for Task {
    fn from(query: Query) -> Self {
        Self { query, ..Self::default() }
    }
}

/// A `[[property]]` of the scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Property {
    pub name: String,
    pub ltl: String,
    pub fair: bool,
}

impl Property {
    pub fn query(&self) -> Query {
        Query { question: Question::Ltl(self.ltl.clone()), fair: self.fair, ..Query::default() }
    }
}

/// What can be asked of a project.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    /// The questions that suit the language, in its own words.
    pub topics: Vec<(Topic, String)>,
    /// What a formula can speak of.
    pub names: Vec<Name>,
    pub properties: Vec<Property>,
    /// The bounds of a query that gives none.
    pub instances: u32,
    pub max_states: u64,
}

/// An [`Offer`], and the questions that are no [`Topic`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Menu {
    pub offer: Offer,
    /// The question of deadlock in the language's own words, if it means something there.
    pub deadlock: Option<String>,
    /// The bound, besides that on states, which this language heeds.
    pub bound: Option<Bound>,
}

/// Fails if the project has errors, or its language cannot be verified.
pub fn offer(project: &Project, options: &Options) -> Result<Offer, Vec<Diagnostic>> {
    Ok(menu(project, options)?.offer)
}

/// Fails as [`offer`] does.
pub fn menu(project: &Project, options: &Options) -> Result<Menu, Vec<Diagnostic>> {
    let Opened { model, scenario, instances, settings, .. } = open(project, options, &Task::default())?;
    let subject = model.subject();
    let properties =
        scenario.properties.into_iter().map(|it| Property { name: it.name, ltl: it.ltl.text, fair: it.fair });
    let (properties, max_states) = (properties.collect(), settings.max_states);
    let offer = Offer { topics: subject.topics, names: subject.names, properties, instances, max_states };
    Ok(Menu { offer, deadlock: model.deadlock_question(), bound: model.bound() })
}

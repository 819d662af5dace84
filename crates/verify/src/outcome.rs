//! What a search tells its user, as plain data.

use milieu_base::view::Widget;
use milieu_base::{Diagnostic, Span};
use serde::{Deserialize, Serialize};
use std::fmt;

/// Ordered so that the verdict on several questions is the greatest of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Verdict {
    Holds,
    /// A limit stopped the search before it found a violation.
    Inconclusive,
    Violated,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Holds => "holds",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Violated => "violated",
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Progress {
    pub states: u64,
    /// The states whose steps have all been tried.
    pub expanded: u64,
    pub transitions: u64,
    /// An estimate of the memory that the search holds.
    pub bytes: u64,
    pub max_states: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub verdict: Verdict,
    /// The verdict's reason, in a sentence.
    pub summary: String,
    /// What the verdict rests on, a phrase each.
    pub bounds: Vec<String>,
    /// The size of the search when it ended.
    pub searched: Progress,
    /// The failure that was found, or the limit that was hit.
    pub problems: Vec<Diagnostic>,
    /// The code that no run reaches, each with words for it, in the order of the source.
    pub unreachable: Vec<(Span, String)>,
    /// A [`Widget::Graph`] of all the states, if they are few. A counterexample's are toned `Bad`.
    pub graph: Option<Widget>,
    pub counterexample: Option<Counterexample>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counterexample {
    /// The middle of a very long run is left out here, as the steps' numbers show. Its playback has every step.
    pub steps: Vec<Step>,
    pub ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// From 1. It is also the playback's position just after this step.
    pub number: u64,
    pub text: String,
    pub span: Option<Span>,
    /// What this step takes the world to be.
    pub assumed: Vec<String>,
    /// Each term of the formula that this step changes, with its new value.
    pub changes: Vec<(String, String)>,
}

/// Why a counterexample stops where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    /// The property is broken, whatever follows.
    Broken,
    /// The last step fails.
    Fails,
    /// Nothing more can happen, so the last state repeats.
    Rests,
    /// The steps from the one with this number to the last repeat for ever.
    Loops(u64),
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Broken => f.write_str("the property is now broken"),
            Ending::Fails => f.write_str("the run ends in this error"),
            Ending::Rests => f.write_str("nothing more can happen, so this state lasts for ever"),
            Ending::Loops(from) => write!(f, "the run goes back to step {from}, and repeats for ever"),
        }
    }
}

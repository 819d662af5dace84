//! Repairs that can be offered beside a problem.

use super::{SIGILS, is_name_part, text_of};
use crate::Project;
use milieu_base::edit::{Edit, Patch};
use milieu_base::parse::{pasted_character, plain_character};
use milieu_base::{Diagnostic, Span, did_you_mean};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    /// The index of the problem that it repairs.
    pub problem: usize,
    pub label: String,
    pub patch: Patch,
}

pub fn fixes(project: &Project, diagnostics: &[Diagnostic]) -> Vec<Fix> {
    let fix = |(problem, diagnostic): (usize, &Diagnostic)| {
        let (span, hint) = (diagnostic.span()?, diagnostic.hint.as_deref()?);
        let text = text_of(project, span.file);
        let (label, patch) = respell(text, span, hint).or_else(|| retype(text, span))?;
        Some(Fix { problem, label, patch })
    };
    diagnostics.iter().enumerate().filter_map(fix).collect()
}

/// Follows a hint of [`Diagnostic::suggest`]. The slip is the word of the span that is nearest to the suggestion.
fn respell(text: &str, span: Span, hint: &str) -> Option<(String, Patch)> {
    let meant = hint.split_once("did you mean `")?.1.split_once('`')?.0.trim_start_matches(SIGILS);
    let marked = text.get(span.start as usize..span.end as usize)?;
    let is_part = |c: char| is_name_part(c) || meant.contains(c);
    let words = || marked.split(|c| !is_part(c)).filter(|word| !word.is_empty());
    let slip = did_you_mean(meant, words()).or_else(|| words().next().filter(|_| words().count() == 1))?;
    let start = span.start as usize + (slip.as_ptr().addr() - marked.as_ptr().addr());
    Some((format!("Change to {meant}"), vec![Edit::replace(Span::new(span.file, start, start + slip.len()), meant)]))
}

/// Replaces pasted characters from the faulty one on. Those within plain strings are meant, and stay.
fn retype(text: &str, span: Span) -> Option<(String, Patch)> {
    let rest = text.get(span.start as usize..)?;
    pasted_character(rest.chars().next()?)?;
    let (mut patch, mut quoted) = (Vec::new(), false);
    for (at, c) in rest.char_indices() {
        quoted = c != '\n' && quoted != (c == '"');
        let start = span.start as usize + at;
        let plain = plain_character(c).filter(|_| !quoted);
        patch.extend(plain.map(|plain| Edit::replace(Span::new(span.file, start, start + c.len_utf8()), plain)));
    }
    Some(("Replace the pasted characters".to_owned(), patch))
}

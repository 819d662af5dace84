//! Spans, tokens and diagnostics as an editor needs them: in UTF-16 units, with their places named.

use crate::page::{Analysis, Highlights, Problem, ProblemLabel, Utf16Span};
use crate::{Project, languages};
use milieu_base::machine::limits::MAX_SOURCE_BYTES;
use milieu_base::{Diagnostic, Finding, Lines, Span, Token, TokenKind};

pub const MAX_PROBLEMS: usize = 100;

/// Finds places in a project's files and scenario.
pub struct Locator<'a> {
    project: &'a Project,
    files: Vec<Lines<'a>>,
    scenario: Lines<'a>,
}

impl<'a> Locator<'a> {
    pub fn new(project: &'a Project) -> Self {
        let files = project.files.iter().map(|file| Lines::new(&file.text)).collect();
        Self { project, files, scenario: Lines::new(&project.scenario) }
    }

    fn file(&self, file: u32) -> Option<(&str, &Lines<'a>)> {
        match file {
            Span::SCENARIO => Some(("scenario.toml", &self.scenario)),
            _ => Some((&self.project.files.get(file as usize)?.name, self.files.get(file as usize)?)),
        }
    }

    /// The bytes of a line.
    pub fn line(&self, file: u32, line: u32) -> Option<Span> {
        self.file(file)?.1.range(line).map(|range| Span { file, start: range.start, end: range.end })
    }

    /// `None` for a span outside the project, such as one in a language's own library.
    pub fn utf16(&self, span: Span) -> Option<Utf16Span> {
        Some(Utf16Span::of(span, self.file(span.file)?.1))
    }

    /// The inverse of [`utf16`](Self::utf16).
    pub fn bytes(&self, span: Utf16Span) -> Option<Span> {
        Some(span.in_bytes(self.file(span.file)?.1))
    }

    pub fn problem(&self, diagnostic: &Diagnostic) -> Problem {
        let label = |(span, text): &(Span, String)| {
            let (name, lines) = self.file(span.file)?;
            let place = format!("{name}:{}:{}", lines.line(span.start), lines.column(span.start));
            Some(ProblemLabel { span: self.utf16(*span)?, place, text: text.clone() })
        };
        let Diagnostic { severity, message, hint, labels } = diagnostic.clone();
        Problem { severity, message, hint, labels: labels.iter().filter_map(label).collect(), fix: None, stream: None }
    }

    pub fn analysis(&self, findings: &[Finding]) -> Analysis {
        let highlight = |text: &str, lines: &Lines<'_>, tokens: &dyn Fn(&str) -> Vec<Token>| {
            let tokens = if text.len() > MAX_SOURCE_BYTES { Vec::new() } else { tokens(text) };
            let in_units = |Token { start, end, kind }| (lines.utf16(start), lines.utf16(end), kind);
            Highlights(tokens.into_iter().map(in_units).collect())
        };
        let tokens = |name: &str, text: &str| languages::of_file(name).map_or_else(Vec::new, |it| it.tokens(text));
        let files = self.project.files.iter().zip(&self.files);
        let problem = |finding: &Finding| Problem {
            stream: super::assist::free_stream(self.project, finding).map(str::to_owned),
            ..self.problem(finding)
        };
        Analysis {
            tokens: files.map(|(file, lines)| highlight(&file.text, lines, &|text| tokens(&file.name, text))).collect(),
            scenario_tokens: highlight(&self.project.scenario, &self.scenario, &scenario_tokens),
            problems: findings.iter().take(MAX_PROBLEMS).map(problem).collect(),
            ..Analysis::default()
        }
    }
}

/// Highlights TOML, whether or not it parses.
fn scenario_tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let until = |stop: &dyn Fn(char) -> bool| rest[1..].find(stop).map_or(rest.len(), |end| end + 1);
        let word = || until(&|c| !c.is_ascii_alphanumeric() && !"_.-".contains(c));
        let (length, kind) = match first {
            '#' => (until(&|c| c == '\n'), Some(TokenKind::Comment)),
            '"' | '\'' => ((until(&|c| c == first || c == '\n') + 1).min(rest.len()), Some(TokenKind::String)),
            '[' if at == 0 || text[..at].ends_with('\n') => {
                (until(&|c| c == '\n' || c == '#'), Some(TokenKind::Keyword))
            }
            '0'..='9' | '-' => (word(), Some(TokenKind::Number)),
            'a'..='z' | 'A'..='Z' if matches!(&rest[..word()], "true" | "false") => (word(), Some(TokenKind::Constant)),
            'a'..='z' | 'A'..='Z' => (word(), Some(TokenKind::Function)),
            _ => (first.len_utf8(), None),
        };
        tokens.extend(kind.map(|kind| Token { start: at as u32, end: (at + length) as u32, kind }));
        at += length;
    }
    tokens
}

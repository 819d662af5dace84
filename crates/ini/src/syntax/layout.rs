//! The lexical pass: highlighting, which line breaks end a statement, and the bound on nesting.

use milieu_base::limits::MAX_NESTING;
use milieu_base::parse::blame_curly_quote;
use milieu_base::{Diagnostic, Span, Token, TokenKind};

const KEYWORDS: &[&str] = &["function", "return", "case", "default", "import", "type", "of"];
const PAIRS: &[&str] = &["++", "--", "==", "!=", "<=", ">=", "&&", "||", "=>", "->", ".."];

#[derive(Clone, Copy)]
struct Lexeme<'a> {
    at: usize,
    text: &'a str,
    kind: TokenKind,
    /// False for a string or comment that never ends.
    closed: bool,
}

fn lexemes(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let start = text.len() - rest.len();
        let (length, kind, closed) = lexeme(rest, rest.chars().next()?);
        at = start + length;
        Some(Lexeme { at: start, text: &rest[..length], kind, closed })
    })
}

fn lexeme(rest: &str, first: char) -> (usize, TokenKind, bool) {
    let line = || rest.find('\n').unwrap_or(rest.len());
    let word = |from: usize| {
        rest[from..].find(|c: char| !c.is_alphanumeric() && c != '_').map_or(rest.len(), |end| from + end)
    };
    match first {
        '/' if rest.starts_with("//") => (line(), TokenKind::Comment, true),
        '/' if rest.starts_with("/*") => match rest[2..].find("*/") {
            Some(end) => (end + 4, TokenKind::Comment, true),
            None => (rest.len(), TokenKind::Comment, false),
        },
        '"' | '\'' => {
            let mut escaped = false;
            let end = rest[1..].find(|c| {
                let ends = c == '\n' || (c == first && !escaped);
                escaped = c == '\\' && !escaped;
                ends
            });
            match end.filter(|end| rest[end + 1..].starts_with(first)) {
                Some(end) => (end + 2, TokenKind::String, true),
                None => (line(), TokenKind::String, false),
            }
        }
        '0'..='9' => {
            let whole = word(0);
            let has_fraction = matches!(rest.as_bytes()[whole..], [b'.', b'0'..=b'9', ..]);
            (if has_fraction { word(whole + 1) } else { whole }, TokenKind::Number, true)
        }
        '@' => (word(1), TokenKind::Context, true),
        '$' => (1, TokenKind::Context, true),
        _ if first.is_alphabetic() || first == '_' => {
            let (name, after) = rest.split_at(word(0));
            let kind = match name {
                "true" | "false" | "null" => TokenKind::Constant,
                _ if KEYWORDS.contains(&name) => TokenKind::Keyword,
                _ if after.starts_with('(') => TokenKind::Function,
                _ if first.is_uppercase() => TokenKind::Type,
                _ => TokenKind::Variable,
            };
            (name.len(), kind, true)
        }
        _ if PAIRS.iter().any(|pair| rest.starts_with(pair)) => (2, TokenKind::Operator, true),
        _ => (first.len_utf8(), TokenKind::Operator, true),
    }
}

pub fn highlight(text: &str) -> Vec<Token> {
    let token = |it: Lexeme<'_>| Token { start: it.at as u32, end: (it.at + it.text.len()) as u32, kind: it.kind };
    lexemes(text).filter(|it| !"()[]{},".contains(it.text)).map(token).collect()
}

/// Whether a program could use `text` as a name.
pub fn is_name(text: &str) -> bool {
    let is_word = |it: Lexeme<'_>| it.text == text && matches!(it.kind, TokenKind::Variable | TokenKind::Type);
    lexemes(text).next().is_some_and(is_word)
}

/// Whether an expression clearly goes on across a line break beside this lexeme.
fn joins(lexeme: Lexeme<'_>) -> bool {
    lexeme.kind == TokenKind::Operator && !matches!(lexeme.text, "++" | "--" | "!" | "(" | ")" | "[" | "]" | "{" | "}")
}

/// The text with the same offsets, in which all space is plain and each line break left ends something.
pub fn layout(file: u32, text: &str) -> Result<String, Diagnostic> {
    let mut laid = String::with_capacity(text.len());
    let mut open: Vec<Lexeme<'_>> = Vec::new();
    let mut previous: Option<Lexeme<'_>> = None;
    let span = |it: Lexeme<'_>| Span::new(file, it.at, it.at + it.text.len());
    for lexeme in lexemes(text) {
        if !lexeme.closed {
            let what = if lexeme.kind == TokenKind::Comment {
                "comment has no `*/`"
            } else {
                "text has no closing quote on its line"
            };
            return Err(blame_curly_quote(Diagnostic::error(span(lexeme), format!("this {what}")), text));
        }
        if lexeme.kind == TokenKind::Comment {
            continue;
        }
        // A `*` that ends a line closes a list type, as in `-> Int*`, only outside every function.
        let after_operator = previous.is_some_and(|it| joins(it) && !(it.text == "*" && open.is_empty()));
        let in_brackets = open.last().is_some_and(|bracket| bracket.text != "{");
        let goes_on = in_brackets || after_operator || joins(lexeme) || lexeme.text == "{";
        let gap = &text.as_bytes()[laid.len()..lexeme.at];
        laid.extend(gap.iter().map(|&byte| if byte == b'\n' && !goes_on { '\n' } else { ' ' }));
        laid.push_str(lexeme.text);
        match lexeme.text {
            "(" | "[" | "{" if open.len() >= MAX_NESTING => {
                let message = format!("brackets are nested past the limit of {MAX_NESTING}");
                return Err(Diagnostic::limit(span(lexeme), message).hint("give the inner parts names of their own"));
            }
            "(" | "[" | "{" => open.push(lexeme),
            ")" | "]" | "}" => drop(open.pop()),
            _ => {}
        }
        previous = Some(lexeme);
    }
    Ok(laid)
}

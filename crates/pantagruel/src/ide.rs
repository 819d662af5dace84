//! Highlighting.

use milieu_base::{Token, TokenKind, words::highlight};

pub fn tokens(text: &str) -> Vec<Token> {
    highlight(text, |previous, word| match (previous, word) {
        ("event", _) => TokenKind::Context,
        ("action", _) => TokenKind::Function,
        (_, "true" | "false") => TokenKind::Constant,
        (_, "interface" | "extends" | "attribute" | "event" | "action" | "entity" | "rules" | "end")
        | (_, "when" | "all" | "from" | "with" | "value" | "is" | "changed" | "groupby")
        | (_, "and" | "or" | "trigger" | "on") => TokenKind::Keyword,
        ("interface" | "extends" | ":", _) | (_, "Integer" | "Boolean" | "String" | "nat" | "bool") => TokenKind::Type,
        _ => TokenKind::Variable,
    })
}

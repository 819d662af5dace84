//! Highlighting.

use milieu_base::{Token, TokenKind, words::highlight};

pub fn tokens(text: &str) -> Vec<Token> {
    highlight(text, |previous, word| match (previous, word) {
        (_, "Type" | "Scenario" | "Roles" | "Subscenarios" | "InitialState" | "Start" | "End")
        | (_, "nothing" | "wait" | "then" | "parallel" | "during" | "while" | "stop" | "when" | "if" | "else")
        | (_, "timeout" | "alert" | "local" | "call" | "not" | "and" | "or") => TokenKind::Keyword,
        ("alert" | "Scenario", _) => TokenKind::Function,
        _ if word.starts_with(char::is_uppercase) => TokenKind::Type,
        ("(" | ",", _) => TokenKind::Variable,
        _ => TokenKind::Context,
    })
}

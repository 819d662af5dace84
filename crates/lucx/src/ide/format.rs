//! Lays a program out: the shared formatter evens the spaces, and the tree decides the indentation.

use crate::syntax::lexer::{Class, Lexeme, lex};
use crate::syntax::{highlight, parse};
use milieu_base::edit::INDENT;
use milieu_base::sorted::SortedMap;
use milieu_base::tidy::{Style, tidy};

const STYLE: Style =
    Style { opens: &[], closes: &[], middles: &[], spaced: &["=", "==", "!=", "&&", "||"], continuers: &[] };

pub fn format(text: &str) -> String {
    // Spacing tells the end of a tuple from a comparison. Where a new layout would change that, the old one stays.
    let classes = |text: &str| lex(text).iter().map(|lexeme| lexeme.class).collect::<Vec<_>>();
    let formatted = indent(&tidy(text, &highlight(text), &STYLE));
    formatted.filter(|formatted| classes(formatted) == classes(text)).unwrap_or_else(|| text.to_owned())
}

/// A bracket, a `where` or a definition that is open.
struct Block {
    /// Of the line that opened it.
    level: usize,
    /// A definition has no closing word, so it ends where the tree says.
    end: Option<usize>,
}

fn indent(text: &str) -> Option<String> {
    let tree = parse(text).ok()?;
    let definitions: SortedMap<_, _> = tree.definitions.iter().map(|it| (it.span.start, it.span.end)).collect();
    let (mut result, mut blocks, mut level, mut copied) = (String::new(), Vec::<Block>::new(), 0, 0);
    let mut follows_operand = false;
    for Lexeme { class, start, text: word } in lex(text) {
        while blocks.pop_if(|block| block.end.is_some_and(|end| end <= start)).is_some() {}
        let closed =
            if class == Class::Close || (class, word) == (Class::Keyword, "end") { blocks.pop() } else { None };
        match text[copied..start].rfind('\n') {
            Some(line_break) => {
                // Among the items of a list, a line that begins with an operator belongs to the item above.
                let continues = |block: &Block| block.end.is_none() && follows_operand && class == Class::Operator;
                level = blocks.last().map_or(0, |block| block.level + 1 + usize::from(continues(block)));
                level = closed.as_ref().map_or(level, |block| block.level);
                result += &text[copied..=copied + line_break];
                result += &INDENT.repeat(level);
            }
            None => result += &text[copied..start],
        }
        level = closed.map_or(level, |block| block.level.min(level));
        if class == Class::Open || (class, word) == (Class::Keyword, "where") {
            blocks.push(Block { level, end: None });
        } else if let Some(end) = definitions.get(&(start as u32)) {
            blocks.push(Block { level, end: Some(*end as usize) });
        }
        if class != Class::Comment {
            follows_operand = !matches!(class, Class::Open | Class::Operator | Class::Punctuation | Class::Keyword);
        }
        result += word;
        copied = start + word.len();
    }
    Some(result + &text[copied..])
}

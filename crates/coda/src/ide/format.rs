//! The formatter. `tidy` evens out the spaces. Indentation is done here, as cases and branches have no closing word.

use crate::syntax::lexer::{Kind, Lexeme, lex};
use milieu_base::edit::INDENT;
use milieu_base::tidy::{Style, tidy};

/// Lines are indented no further, however long a chain of branches is.
const MAX_LEVEL: usize = 40;
const SPACED: &[&str] =
    &["=", "<>", "!=", "<", "<=", ">", ">=", "<-", ":-", "←", "->", "^", "@", "++", "∪", "::", "&&", "||", "*", "/"];

#[derive(Clone, Copy, PartialEq)]
enum Block {
    /// Ends with this word or bracket.
    Until(&'static str),
    /// The body of a case or a rule.
    Case,
    Then,
    Else,
    /// A body that takes in all that follows.
    Rest,
}

/// The open blocks, each with the level of the line that opened it.
#[derive(Default)]
struct Layout {
    blocks: Vec<(Block, usize)>,
    level: usize,
}

pub fn format(source: &str) -> String {
    let text = tidy(source, &super::tokens(source), &Style { spaced: SPACED, ..Style::default() });
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for (start, level) in levels(&text) {
        result.push_str(text[copied..start].trim_end_matches(' '));
        result.push_str(&INDENT.repeat(level.min(MAX_LEVEL)));
        copied = start;
    }
    result + &text[copied..]
}

/// The offset and the level of each lexeme that begins a line.
fn levels(text: &str) -> Vec<(usize, usize)> {
    let (mut layout, mut levels, mut comments, mut continued) = (Layout::default(), Vec::new(), Vec::new(), false);
    for lexeme in lex(text) {
        let start = lexeme.span.start as usize;
        let begins_line = text[..start].trim_end_matches(' ').ends_with('\n');
        if lexeme.kind == Kind::Comment {
            comments.extend(begins_line.then_some(start));
            continue;
        }
        let inside = layout.inside();
        let outdented = layout.close(&lexeme);
        if begins_line {
            let bracketed = matches!(layout.blocks.last(), Some((Block::Until(")" | "]"), _)));
            let continues = !bracketed && (continued || (is_operator(&lexeme) && lexeme.text != "-"));
            layout.level = outdented.unwrap_or(layout.inside() + usize::from(continues));
        }
        // A comment goes with the line below it, unless that line only ends a block.
        let is_closer = outdented.is_some() && lexeme.text != "<-";
        levels.extend(comments.drain(..).map(|at| (at, if is_closer { inside } else { layout.level })));
        levels.extend(begins_line.then_some((start, layout.level)));
        layout.level = outdented.map_or(layout.level, |opener| opener.min(layout.level));
        layout.open(&lexeme);
        continued = is_operator(&lexeme) && !matches!(lexeme.text, "=" | "->");
    }
    levels
}

fn is_operator(lexeme: &Lexeme<'_>) -> bool {
    lexeme.kind == Kind::Symbol && lexeme.text != "<-" && (SPACED.contains(&lexeme.text) || "+-".contains(lexeme.text))
}

impl Layout {
    fn inside(&self) -> usize {
        self.blocks.last().map_or(0, |(_, level)| level + 1)
    }

    /// Leaves the blocks that a lexeme ends, and gives the level of their opener if the lexeme lines up with it.
    fn close(&mut self, lexeme: &Lexeme<'_>) -> Option<usize> {
        let text = if matches!(lexeme.kind, Kind::Symbol | Kind::Keyword) { lexeme.text } else { "" };
        let ends: &[Block] = match text {
            ")" | "]" | "}" | "in" | "then" | "with" | "done" | "and" | "when" => {
                &[Block::Case, Block::Then, Block::Else, Block::Rest]
            }
            "<-" | "," => &[Block::Then, Block::Else, Block::Rest],
            "else" => &[Block::Else, Block::Rest],
            ";" => &[Block::Then, Block::Else],
            _ => &[],
        };
        while self.blocks.pop_if(|(block, _)| ends.contains(block)).is_some() {}
        let (block, level) = *self.blocks.last()?;
        match (block, text) {
            (Block::Until(closer), _) if closer == text => {}
            (Block::Case, "<-") | (Block::Then, "else") => {}
            (Block::Until("in"), "and") => return Some(level),
            _ => return None,
        }
        self.blocks.pop().map(|_| level)
    }

    fn open(&mut self, lexeme: &Lexeme<'_>) {
        let top = self.blocks.last().map(|(block, _)| *block);
        let block = match lexeme.text {
            _ if !lexeme.is(lexeme.text) => None,
            "<-" if top != Some(Block::Until("}")) => None,
            "<-" => Some(if lexeme.datalog { Block::Until(".") } else { Block::Case }),
            "then" => Some(Block::Then),
            "else" => Some(Block::Else),
            "->" | "with" => Some(Block::Rest),
            // A `let` in a branch takes in any `;` that follows.
            "in" if matches!(top, Some(Block::Then | Block::Else)) => {
                return self.blocks.push((Block::Rest, self.inside() - 1));
            }
            _ => lexeme.closer().map(Block::Until),
        };
        self.blocks.extend(block.map(|block| (block, self.level)));
    }
}

//! Turns pest's errors into plain words.

use crate::{Diagnostic, Span};
use pest::error::{Error, ErrorVariant, InputLocation};

/// Describes a failed parse. `describe` words a rule ("an expression", "`}`"), or hides it with `None`.
pub fn syntax_error<R: pest::RuleType>(
    file: u32,
    text: &str,
    error: &Error<R>,
    describe: impl Fn(R) -> Option<&'static str>,
) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let rest = text.get(at..).unwrap_or("");
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    let first = rest.chars().next();
    let length = if word > 0 { rest.floor_char_boundary(word.min(40)) } else { first.map_or(0, char::len_utf8) };
    let (found, span) = match first {
        None => ("the end of the file".to_owned(), Span::new(file, text.trim_end().len(), text.trim_end().len())),
        Some('\n' | '\r') => ("the end of the line".to_owned(), Span::new(file, at, at)),
        Some(_) => {
            (format!("`{}`", rest[..length].replace(char::is_control, "\u{fffd}")), Span::new(file, at, at + length))
        }
    };
    let mut expected = Vec::new();
    if let ErrorVariant::ParsingError { positives, .. } = &error.variant {
        for words in positives.iter().filter_map(|rule| describe(*rule)) {
            if !expected.contains(&words) {
                expected.push(words);
            }
        }
    }
    let message = match expected.split_last() {
        None => format!("{found} does not belong here"),
        Some((only, [])) => format!("expected {only}, but found {found}"),
        Some((last, others)) => format!("expected {} or {last}, but found {found}", others.join(", ")),
    };
    Diagnostic { hint: first.and_then(pasted_character).map(str::to_owned), ..Diagnostic::error(span, message) }
}

/// Characters that word processors and PDFs put in place of the one meant, with that one and a word of advice.
const PASTED: [(&str, &str, &str); 4] = [
    ("“”„", "\"", "this is a curly quote: type a straight one, \""),
    ("‘’", "'", "this is a curly quote: type a straight one, '"),
    ("−–—", "-", "this is a typographic minus sign or dash: type a plain -"),
    ("\u{a0}\u{202f}\u{200b}", " ", "this is a non-breaking or invisible space: type a plain one"),
];

/// Advice on a character that was pasted in place of another.
pub fn pasted_character(c: char) -> Option<&'static str> {
    PASTED.iter().find(|(pasted, ..)| pasted.contains(c)).map(|(.., advice)| *advice)
}

/// What was meant by a pasted character.
pub fn plain_character(c: char) -> Option<&'static str> {
    PASTED.iter().find(|(pasted, ..)| pasted.contains(c)).map(|(_, plain, _)| *plain)
}

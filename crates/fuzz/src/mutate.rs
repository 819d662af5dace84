//! Damages a text by whole words and lines. Unlike a change of bytes, that often gets past a parser.

use milieu_engine::base::Random;

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "-1",
    "0.0",
    "0.001",
    "255",
    "65536",
    "2147483648",
    "4294967296",
    "9007199254740993",
    "9223372036854775807",
    "-9223372036854775807",
    "99999999999999999999",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "inf",
];
const OPERATORS: &[&str] = &["+", "-", "*", "/", "%", "^", "<", ">", "=", "==", "!=", "&&", "||", "@", "~", ","];
const ODDITIES: &[&str] = &[
    "é", "😀", "\u{a0}", "\u{feff}", "\u{200b}", "\u{2028}", "“", "−", "\t", "\n", "\\", "\"", "'", "\"\"", "[]", "()",
    "{}", "//", "#", "_",
];

/// `text` with one change. New words and lines come from the text itself, or from `donor`.
pub fn mutate(text: &str, donor: &str, random: &mut Random) -> String {
    let source = if random.below(3) == 0 { donor } else { text };
    let (mut parts, others) = match random.below(4) {
        0 => (text.split_inclusive('\n').collect(), source.split_inclusive('\n').collect()),
        _ => (words(text), words(source)),
    };
    let code: Vec<usize> = code_indices(&parts);
    let Some(&at) = pick(&code, random) else { return donor.to_owned() };
    let kind = kind_of(parts[at]);
    let alike: Vec<&str> =
        code_indices(&others).into_iter().map(|at| others[at]).filter(|it| kind_of(it) == kind).collect();
    let mut one_of = |choices: &[&'static str]| pick(choices, random).copied().unwrap_or("");
    let (number, operator, oddity) = (one_of(NUMBERS), one_of(OPERATORS), one_of(ODDITIES));
    let other = pick(&alike, random).copied().unwrap_or("");
    match (random.below(10), kind) {
        (0, _) => drop(parts.remove(at)),
        (1, _) => parts.insert(at, oddity),
        (2, _) | (3..=6, Kind::Line) => parts.insert(at, other),
        (3..=7, Kind::Number) => parts[at] = number,
        (3..=7, Kind::Operator) => parts[at] = operator,
        (3, Kind::Name) => parts[at] = number,
        _ => parts[at] = other,
    }
    parts.concat()
}

fn pick<'a, T>(choices: &'a [T], random: &mut Random) -> Option<&'a T> {
    choices.get(random.below(choices.len()))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Line,
    Number,
    Name,
    Operator,
    Other,
}

fn kind_of(part: &str) -> Kind {
    match part {
        _ if part.ends_with('\n') => Kind::Line,
        _ if part.starts_with(|c: char| c.is_ascii_digit()) => Kind::Number,
        _ if part.starts_with(is_letter) => Kind::Name,
        _ if OPERATORS.contains(&part) => Kind::Operator,
        _ => Kind::Other,
    }
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Names, numbers, line comments, and single other characters.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = match first {
            '/' if text.starts_with("//") => text.find('\n'),
            '0'..='9' => text.find(|c: char| !c.is_ascii_digit() && c != '.'),
            _ if is_letter(first) => text.find(|c: char| !is_letter(c) && !c.is_ascii_digit()),
            _ => Some(first.len_utf8()),
        };
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        words.push(word);
        text = rest;
    }
    words
}

/// The parts that are worth changing: neither white space nor comments.
fn code_indices(parts: &[&str]) -> Vec<usize> {
    let is_code = |part: &str| !part.is_empty() && !part.starts_with("//");
    (0..parts.len()).filter(|&at| is_code(parts[at].trim_start())).collect()
}

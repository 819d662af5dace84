//! The parser, and a cursor over what it finds.

use milieu_base::limits::MAX_NESTING;
use milieu_base::{Diagnostic, Fault, Span, parse::syntax_error};
use pest::{Parser, iterators::Pair};

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

/// A piece of syntax.
#[derive(Clone)]
pub struct Node<'a>(Pair<'a, Rule>);

pub fn parse(text: &str) -> Result<Node<'_>, Fault> {
    bound_nesting(text)?;
    let mut pairs = Grammar::parse(Rule::program, text).map_err(|error| syntax_error(0, text, &error, describe))?;
    Ok(Node(pairs.next().expect("a start rule gives one pair")))
}

/// The parser recurses on brackets and on `if`, whose branches need no brackets.
fn bound_nesting(text: &str) -> Result<(), Fault> {
    // For each open bracket: the `if`s open outside it, and whether the last of them still awaits its `then`.
    let mut brackets: Vec<(usize, bool)> = Vec::new();
    let (mut ifs, mut in_condition, mut at) = (0, false, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = match rest.starts_with("//") {
            true => rest.find('\n'),
            false => rest.find(|c: char| !c.is_alphanumeric() && c != '_'),
        };
        let word = &rest[..length.unwrap_or(rest.len()).max(first.len_utf8())];
        match word {
            "{" | "(" => brackets.push((ifs, std::mem::take(&mut in_condition))),
            "}" | ")" => (ifs, in_condition) = brackets.pop().unwrap_or_default(),
            "if" => (ifs, in_condition) = (ifs + 1, true),
            "then" if in_condition => in_condition = false,
            "then" | "|" | "parallel" | "during" | "End" => ifs = brackets.last().map_or(0, |(outside, _)| *outside),
            _ => {}
        }
        if ifs.max(brackets.len()) > MAX_NESTING {
            let message = format!("this passes the nesting limit of {MAX_NESTING}");
            let limit = Diagnostic::limit(Span::new(0, at, at + word.len()), message);
            return Err(limit.hint("write the parts one after another").into());
        }
        at += word.len();
    }
    Ok(())
}

impl<'a> Node<'a> {
    pub fn rule(&self) -> Rule {
        self.0.as_rule()
    }

    /// From its first token to its last: pest would include the blanks and comments after it.
    pub fn span(&self) -> Span {
        let mut last = self.0.clone();
        while let Some(inner) = last.clone().into_inner().next_back() {
            last = inner;
        }
        Span::new(0, self.0.as_span().start(), last.as_span().end())
    }

    pub fn text(&self) -> &'a str {
        self.0.as_str()
    }

    pub fn children(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.0.clone().into_inner().map(Node)
    }

    pub fn all(&self, rule: Rule) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.children().filter(move |child| child.rule() == rule)
    }

    pub fn find(&self, rule: Rule) -> Option<Node<'a>> {
        self.all(rule).next()
    }

    /// A child that the grammar guarantees.
    pub fn child(&self, rule: Rule) -> Node<'a> {
        self.find(rule).expect("the grammar requires this child")
    }

    /// The names in this node's list, if it has one.
    pub fn names(&self) -> Vec<Node<'a>> {
        self.all(Rule::names).flat_map(|names| names.children()).collect()
    }

    /// Everything of one kind below this node, in the order of the text.
    pub fn descendants(&self, rule: Rule) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.0.clone().into_inner().flatten().filter(move |pair| pair.as_rule() == rule).map(Node)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(), message)
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::program | Rule::scenario | Rule::SCENARIO => "`Scenario`",
        Rule::sequence | Rule::branches | Rule::operand => "an instruction",
        Rule::condition | Rule::conjunction | Rule::literal => "a condition",
        Rule::name | Rule::names => "a name",
        Rule::event => "an event",
        Rule::trigger => "an event or a duration",
        Rule::block | Rule::OPEN => "`{`",
        Rule::START => "`Start`",
        Rule::END => "`End`",
        Rule::THEN => "`then`",
        Rule::PARALLEL => "`||`",
        Rule::WHEN => "`when`",
        Rule::CLOSE => "`}`",
        Rule::LEFT => "`(`",
        Rule::RIGHT => "`)`",
        Rule::COLON => "`:`",
        _ => return None,
    })
}

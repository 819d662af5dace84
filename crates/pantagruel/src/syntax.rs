//! The parser, and a cursor over what it finds. The grammar is flat, so the checker reads its pairs directly.

use crate::program::{Comparison, Kind, Name, Value};
use milieu_base::{Diagnostic, Fault, Span, parse::syntax_error};
use pest::{Parser, iterators::Pair};

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

/// A piece of syntax.
#[derive(Clone)]
pub struct Node<'a>(Pair<'a, Rule>);

pub fn parse(start: Rule, text: &str) -> Result<Node<'_>, Fault> {
    let mut pairs = Grammar::parse(start, text).map_err(|error| syntax_error(0, text, &error, describe))?;
    Ok(Node(pairs.next().expect("a start rule gives one pair")))
}

impl<'a> Node<'a> {
    /// From its first token to its last: pest would include the blanks and comments after it.
    pub fn span(&self) -> Span {
        let last = std::iter::successors(Some(self.0.clone()), |pair| pair.clone().into_inner().next_back()).last();
        Span::new(0, self.0.as_span().start(), last.map_or(0, |token| token.as_span().end()))
    }

    pub fn text(&self) -> &'a str {
        self.0.as_str().trim_end()
    }

    pub fn name(&self) -> Name {
        self.text().into()
    }

    pub fn all(&self, rule: Rule) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.0.clone().into_inner().filter(move |pair| pair.as_rule() == rule).map(Node)
    }

    /// Everything of one kind below this node, in the order of the text.
    pub fn descendants(&self, rule: Rule) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.0.clone().into_inner().flatten().filter(move |pair| pair.as_rule() == rule).map(Node)
    }

    /// The name after the first: the interface of an entity or a variable, or the parent of an interface.
    pub fn second_name(&self) -> Option<Node<'a>> {
        self.all(Rule::name).nth(1)
    }

    /// What this node declares or speaks of.
    pub fn first_name(&self) -> &'a str {
        self.child(Rule::name).text()
    }

    /// The kind of a member.
    pub fn kind(&self) -> Kind {
        match (self.has(Rule::ATTRIBUTE), self.has(Rule::EVENT)) {
            (true, _) => Kind::Attribute,
            (_, true) => Kind::Event,
            _ => Kind::Action,
        }
    }

    pub fn find(&self, rule: Rule) -> Option<Node<'a>> {
        self.all(rule).next()
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.find(rule).is_some()
    }

    /// A child that the grammar guarantees.
    pub fn child(&self, rule: Rule) -> Node<'a> {
        self.find(rule).expect("the grammar requires this child")
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(), message)
    }

    /// The literal among this node's children.
    pub fn literal(&self) -> Result<Value, Fault> {
        if let Some(digits) = self.find(Rule::integer) {
            let too_large = |_| digits.error("this number does not fit in an Integer, which has 64 bits").into();
            return digits.text().parse().map(Value::Integer).map_err(too_large);
        }
        if let Some(word) = self.find(Rule::boolean) {
            return Ok(Value::Boolean(word.text() == "true"));
        }
        let quoted = self.child(Rule::string).text();
        let parts: Vec<_> = quoted[1..quoted.len() - 1].split("\\\\").map(|part| part.replace("\\\"", "\"")).collect();
        Ok(Value::String(parts.join("\\").into()))
    }

    /// The comparison among this node's children; `is` alone means equality.
    pub fn comparison(&self) -> Comparison {
        match self.find(Rule::comparison).map(|sign| sign.text()) {
            Some("!=") => Comparison::Unequal,
            Some("<") => Comparison::Less,
            Some("<=") => Comparison::AtMost,
            Some(">") => Comparison::Greater,
            Some(">=") => Comparison::AtLeast,
            _ => Comparison::Equal,
        }
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::program | Rule::interface | Rule::INTERFACE => "`interface`",
        Rule::lone_entity | Rule::entity | Rule::ENTITY => "an entity",
        Rule::member | Rule::ATTRIBUTE => "`attribute`, `event`, `action`",
        Rule::name | Rule::selector | Rule::setting | Rule::filter | Rule::label => "a name",
        Rule::operand | Rule::integer | Rule::boolean | Rule::string => "a value",
        Rule::reaction | Rule::WHEN => "`when`",
        Rule::conjunction | Rule::test | Rule::EVENT => "`event`",
        Rule::sequence | Rule::call | Rule::ACTION => "`action`",
        Rule::comparison => "a comparison such as `=`",
        Rule::AND => "`and`",
        Rule::CHANGED => "`changed`",
        Rule::END => "`end`",
        Rule::EXTENDS => "`extends`",
        Rule::FROM => "`from`",
        Rule::IS => "`is`",
        Rule::ON => "`on`",
        Rule::OR => "`or`",
        Rule::RULES => "`rules`",
        Rule::TRIGGER => "`trigger`",
        Rule::VALUE => "`value`",
        Rule::WITH => "`with`",
        Rule::OPEN => "`{`",
        Rule::CLOSE => "`}`",
        Rule::LEFT => "`(`",
        Rule::RIGHT => "`)`",
        Rule::COLON => "`:`",
        Rule::EQUALS => "`=`",
        Rule::DOT => "`.` and an attribute or event",
        _ => return None,
    })
}

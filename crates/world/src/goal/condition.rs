//! Conditions and their values. What is not known yet, such as a line before any is printed, is `Datum::Null`.

use milieu_base::{Datum, Time};
use std::cmp::Ordering;

#[derive(Clone, Debug)]
pub struct Condition {
    pub formula: Formula,
    /// What the formula speaks of, each with the words that name it there.
    pub probes: Vec<(String, Probe)>,
    /// The times that the formula names. Each is looked at.
    pub moments: Vec<Time>,
}

/// Something that can be observed of a run.
#[derive(Clone, Debug, PartialEq)]
pub enum Probe {
    Reading(String),
    Time,
    Finished,
    Line,
    Lines,
    Output,
    /// Whether these texts have been printed, in this order.
    Printed(Vec<String>),
    /// How often they have.
    Count(Vec<String>),
    Calls(String),
}

#[derive(Clone, Debug)]
pub enum Formula {
    Constant(Datum),
    /// An index into [`Condition::probes`].
    Probe(usize),
    Unary(Unary, Box<Formula>),
    Binary(Binary, Box<[Formula; 2]>),
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Not,
    Negate,
    Abs,
    Number,
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Implies,
    Or,
    And,
    Contains,
    Compare(fn(Ordering) -> bool),
    Arithmetic(fn(f64, f64) -> f64),
}

impl Formula {
    pub fn value(&self, probes: &[Datum]) -> Datum {
        match self {
            Formula::Constant(datum) => Some(datum.clone()),
            Formula::Probe(index) => probes.get(*index).cloned(),
            Formula::Unary(operator, operand) => operator.apply(&operand.value(probes)),
            Formula::Binary(operator, sides) => operator.apply(&sides[0].value(probes), &sides[1].value(probes)),
        }
        .unwrap_or_default()
    }
}

impl Unary {
    fn apply(self, operand: &Datum) -> Option<Datum> {
        match (self, operand) {
            (Unary::Not, _) => truth(operand).map(|holds| Datum::Bool(!holds)),
            (Unary::Negate, _) => operand.number().map(|x| Datum::Float(-x)),
            (Unary::Abs, _) => operand.number().map(|x| Datum::Float(x.abs())),
            (Unary::Number, Datum::Text(text)) => last_number(text).map(Datum::Float),
            (Unary::Number, _) => None,
        }
    }
}

impl Binary {
    fn apply(self, left: &Datum, right: &Datum) -> Option<Datum> {
        let not = |side: &Datum| truth(side).map(|holds| !holds);
        let holds = match (self, left, right) {
            (Binary::Implies, ..) => either(not(left), truth(right))?,
            (Binary::Or, ..) => either(truth(left), truth(right))?,
            (Binary::And, ..) => !either(not(left), not(right))?,
            (Binary::Contains, Datum::Text(text), Datum::Text(part)) => text.contains(part),
            (Binary::Contains, ..) => return None,
            (Binary::Compare(test), Datum::Text(a), Datum::Text(b)) => test(a.cmp(b)),
            (Binary::Compare(test), Datum::Bool(a), Datum::Bool(b)) => test(a.cmp(b)),
            (Binary::Compare(test), ..) => test(left.number()?.partial_cmp(&right.number()?)?),
            (Binary::Arithmetic(work), ..) => return Some(Datum::Float(work(left.number()?, right.number()?))),
        };
        Some(Datum::Bool(holds))
    }
}

pub fn truth(datum: &Datum) -> Option<bool> {
    if let Datum::Bool(holds) = datum { Some(*holds) } else { None }
}

/// Kleene's disjunction: one true side decides, whatever is known of the other.
fn either(left: Option<bool>, right: Option<bool>) -> Option<bool> {
    if left == Some(true) || right == Some(true) { Some(true) } else { left.and(right) }
}

fn last_number(text: &str) -> Option<f64> {
    let words = text.rsplit(|c: char| !c.is_ascii_digit() && c != '.' && c != '-');
    words.map(|word| word.trim_end_matches(['.', '-'])).find_map(|word| word.parse().ok())
}

//! The parts of a formula that speak of one state, in a logic of three values: `None` is unknown.

use super::{Arithmetic, Binary, Comparison, Formula, Node, Unary};
use milieu_base::Datum;
use std::cmp::Ordering;

impl Formula {
    /// Fills `values` with the value of each node that is not temporal.
    pub(crate) fn evaluate(&self, term: impl Fn(usize) -> Option<Datum>, values: &mut Vec<Option<Datum>>) {
        values.clear();
        for node in &self.nodes {
            let value = match *node {
                Node::Constant(ref constant) => Some(constant.clone()),
                Node::Term(index) => term(index),
                Node::Unary(Unary::Not, operand) => truth(&values[operand]).map(|holds| Datum::Bool(!holds)),
                Node::Unary(..) => None,
                Node::Binary(operator, left, right) => binary(operator, &values[left], &values[right]),
            };
            values.push(value);
        }
    }
}

/// As in SPIN, zero is false. So are an unset value and an empty list.
pub fn truth(value: &Option<Datum>) -> Option<bool> {
    Some(match value.as_ref()? {
        Datum::Null => false,
        Datum::Bool(holds) => *holds,
        Datum::List(items) => !items.is_empty(),
        other => other.number() != Some(0.0),
    })
}

fn binary(operator: Binary, left: &Option<Datum>, right: &Option<Datum>) -> Option<Datum> {
    let or = |a: Option<bool>, b: Option<bool>| if a == Some(true) || b == Some(true) { Some(true) } else { a.and(b) };
    let not = |value| truth(value).map(|holds| !holds);
    Some(Datum::Bool(match operator {
        Binary::Or => or(truth(left), truth(right))?,
        Binary::And => !or(not(left), not(right))?,
        Binary::Implies => or(not(left), truth(right))?,
        Binary::Iff => truth(left)? == truth(right)?,
        Binary::Compare(comparison) => compare(comparison, left.as_ref()?, right.as_ref()?),
        Binary::Calculate(operator) => return Some(calculate(operator, left.as_ref()?, right.as_ref()?)),
        Binary::Until | Binary::WeakUntil | Binary::Release => return None,
    }))
}

/// Values of different kinds are unequal, and in no order.
fn compare(comparison: Comparison, left: &Datum, right: &Datum) -> bool {
    let order = match (left, right) {
        (Datum::Int(a), Datum::Int(b)) => Some(a.cmp(b)),
        (Datum::Text(a), Datum::Text(b)) => Some(a.cmp(b)),
        _ => left.number().zip(right.number()).and_then(|(a, b)| a.partial_cmp(&b)),
    };
    let equal = || order.map_or_else(|| left == right, Ordering::is_eq);
    match comparison {
        Comparison::Equal => equal(),
        Comparison::Unequal => !equal(),
        Comparison::Less => order.is_some_and(Ordering::is_lt),
        Comparison::AtMost => order.is_some_and(Ordering::is_le),
        Comparison::Greater => order.is_some_and(Ordering::is_gt),
        Comparison::AtLeast => order.is_some_and(Ordering::is_ge),
    }
}

/// What has no result, such as a division by zero, is unset.
fn calculate(operator: Arithmetic, left: &Datum, right: &Datum) -> Datum {
    let exact = match (operator, left, right) {
        (Arithmetic::Add, Datum::Int(a), Datum::Int(b)) => a.checked_add(*b),
        (Arithmetic::Subtract, Datum::Int(a), Datum::Int(b)) => a.checked_sub(*b),
        (Arithmetic::Multiply, Datum::Int(a), Datum::Int(b)) => a.checked_mul(*b),
        (Arithmetic::Remainder, Datum::Int(a), Datum::Int(b)) => a.checked_rem(*b),
        _ => None,
    };
    let rounded = || {
        let (a, b) = (left.number()?, right.number()?);
        let result = match operator {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide => a / b,
            Arithmetic::Remainder => a % b,
        };
        result.is_finite().then_some(Datum::Float(result))
    };
    exact.map(Datum::Int).or_else(rounded).unwrap_or_default()
}

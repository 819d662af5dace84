//! The panel's outputs, and how a printed line names one.

use super::settings::OutputKind;
use crate::scenes::series::Series;
use milieu_base::{Datum, Time};

const LONGEST_NAME: usize = 24;

#[derive(Clone)]
pub struct Output {
    pub name: String,
    pub kind: OutputKind,
    pub range: Option<[f64; 2]>,
    /// For a bell, how often it has rung.
    pub value: Datum,
    pub changed: Option<Time>,
    pub series: Series,
}

impl Output {
    pub fn new(name: &str, kind: OutputKind, range: Option<[f64; 2]>) -> Output {
        let value = if kind == OutputKind::Bell { Datum::Int(0) } else { Datum::Null };
        Output { name: name.to_owned(), kind, range, value, changed: None, series: Series::default() }
    }

    /// A value that does not suit its kind is ignored.
    pub fn set(&mut self, now: Time, value: Datum) {
        self.value = match (self.kind, &value) {
            // An alert is both printed and carried out, and rings once.
            (OutputKind::Bell, _) if self.changed == Some(now) => return,
            (OutputKind::Bell, _) => Datum::Int(self.value.number().unwrap_or(0.0) as i64 + 1),
            (OutputKind::Lamp, Datum::Bool(_)) | (OutputKind::Text, _) => value,
            (OutputKind::Plot, _) if let Some(number) = value.number() => {
                self.series.push(now, number);
                value
            }
            _ => return,
        };
        self.changed = Some(now);
    }
}

fn value_of(word: &str) -> Option<(OutputKind, Datum)> {
    let float = || word.parse().ok().filter(|x: &f64| x.is_finite()).map(Datum::Float);
    let number = word.parse().ok().map(Datum::Int).or_else(float).map(|it| (OutputKind::Plot, it));
    number.or_else(|| Some((OutputKind::Lamp, Datum::Bool(word.parse().ok()?))))
}

/// Reads `V`, `name: V`, `name = V`, `name(V)` and `alert name`, after any time such as `1.500s`.
/// `V` is a number or a Boolean, and a unit may follow it in the second and third forms.
pub fn named_in(line: &str) -> Option<(&str, OutputKind, Datum)> {
    let is_time = |word: &str| word.strip_suffix('s').is_some_and(|seconds| seconds.parse::<f64>().is_ok());
    let line = line.trim();
    let line = line.split_once(' ').filter(|(first, _)| is_time(first)).map_or(line, |(_, rest)| rest);
    let (name, (kind, value)) = if let Some(name) = line.strip_prefix("alert ") {
        (name, (OutputKind::Bell, Datum::Null))
    } else if let Some((name, rest)) = line.split_once([':', '=']) {
        (name.trim(), value_of(rest.split_whitespace().next()?)?)
    } else if let Some((name, word)) = line.strip_suffix(')').and_then(|call| call.split_once('(')) {
        (name, if word.is_empty() { (OutputKind::Bell, Datum::Null) } else { value_of(word)? })
    } else {
        ("value", value_of(line)?)
    };
    // `Order 12: 3 teas` and `at 10:30` name nothing.
    let is_name = name.split(' ').all(|word| word.starts_with(char::is_alphabetic));
    (is_name && name.len() <= LONGEST_NAME).then_some((name, kind, value))
}

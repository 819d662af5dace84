//! Makes sensors of columns: one named after each heading, and those that the scenario derives.

use super::column::{Column, Reader};
use super::numbers::Notation;
use super::table::{Table, without_unit};
use crate::describe::{param, sensor};
use crate::scenario::{datum, problem, span};
use milieu_base::{Datum, Diagnostic, Sensor, Span, Type};
use serde::Deserialize;
use toml::{Spanned, Value};

/// Letters with accents, under the plain letter that a name has for them.
const ACCENTED: [(&str, &str); 10] = [
    ("a", "àáâãäå"),
    ("c", "ç"),
    ("e", "èéêë"),
    ("i", "ìíîï"),
    ("n", "ñ"),
    ("o", "òóôõöø"),
    ("u", "ùúûüµ"),
    ("y", "ýÿ"),
    ("ss", "ß"),
    ("2", "₂²"),
];

/// An item of a recording's `sensors`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    column: Spanned<String>,
    name: String,
    #[serde(default)]
    round: bool,
    above: Option<f64>,
    below: Option<f64>,
    is: Option<Value>,
}

/// Gives `take` each sensor, the place that names it, and its value in each row.
pub fn each(
    table: &Table<'_>,
    recording: &super::Entry,
    notation: Notation,
    times: &super::Times,
    mut take: impl FnMut(Sensor, Span, Vec<Option<Datum>>) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let texts = recording.text.iter().map(|name| table.column(name)).collect::<Result<Vec<_>, _>>()?;
    let derived = recording.sensors.iter().map(|entry| Ok((table.column(&entry.get_ref().column)?, entry)));
    let derived = derived.collect::<Result<Vec<_>, Diagnostic>>()?;
    let reader = Reader { table, notation, missing: &recording.missing };
    for (index, name) in names(&table.header.cells).into_iter().enumerate() {
        let heading = table.header.cell(index);
        let entries: Vec<_> = derived.iter().filter(|(column, _)| *column == index).map(|(_, entry)| *entry).collect();
        // A column with no heading holds row numbers, or nothing.
        if entries.is_empty() && (heading.is_empty() || times.columns.contains(&index)) {
            continue;
        }
        let column = if texts.contains(&index) { reader.text(index) } else { reader.column(index)? };
        let doc = format!("The column `{heading}` of {}.", recording.file.get_ref());
        let describe = |name: &str, ty: Type| {
            let outputs = if ty == Type::Unit { Vec::new() } else { vec![param("value", ty)] };
            sensor(name, &doc, Vec::new(), outputs)
        };
        for entry in &entries {
            let Column { ty, values } =
                entry.get_ref().derive(&column, times).map_err(|why| problem(entry.span(), why))?;
            take(describe(&entry.get_ref().name, ty), span(entry.span()), values)?;
        }
        if entries.iter().all(|entry| entry.get_ref().is_event() && entry.get_ref().name != name) {
            take(describe(&name, column.ty), table.header.span, column.values)?;
        }
    }
    Ok(())
}

impl Entry {
    fn is_event(&self) -> bool {
        self.above.is_some() || self.below.is_some() || self.is.is_some()
    }

    fn derive(&self, column: &Column, times: &super::Times) -> Result<Column, &'static str> {
        let (is, is_numeric) = (self.is.as_ref().and_then(datum), matches!(column.ty, Type::Int | Type::Float));
        if !is_numeric && (self.round || self.above.is_some() || self.below.is_some()) {
            return Err("`round`, `above` and `below` need a column of numbers");
        }
        match (&column.ty, &is) {
            (Type::Bool, Some(Datum::Bool(_))) | (Type::Text, Some(Datum::Text(_))) => {}
            (Type::Int | Type::Float, Some(Datum::Int(_) | Datum::Float(_))) => {}
            (Type::Bool, Some(_)) => return Err("this column is read as Booleans, so `is` must be true or false"),
            _ if self.is.is_some() => return Err("`is` must be a value of the kind that the column holds"),
            _ => {}
        }
        if !self.is_event() {
            let rounded = |value: &Datum| value.number().filter(|_| self.round).map(|x| Datum::Int(x.round() as i64));
            let values = column.values.iter().map(|value| value.as_ref().and_then(rounded).or(value.clone()));
            return Ok(Column { ty: if self.round { Type::Int } else { column.ty.clone() }, values: values.collect() });
        }
        let passes = |value: &Datum| {
            self.above.is_none_or(|limit| value.number() > Some(limit))
                && self.below.is_none_or(|limit| value.number() < Some(limit))
                && is.as_ref().is_none_or(|is| is == value || is_numeric && is.number() == value.number())
        };
        let (mut values, mut passed) = (vec![None; column.values.len()], false);
        for (_, row) in &times.rows {
            let passes = column.values[*row].as_ref().map_or(passed, passes);
            values[*row] = (passes && !passed).then_some(Datum::Null);
            passed = passes;
        }
        Ok(Column { ty: Type::Unit, values })
    }
}

/// A name leaves out the heading's unit, unless only that tells two columns apart.
fn names(headings: &[String]) -> Vec<String> {
    let short: Vec<_> = headings.iter().map(|heading| identifier(without_unit(heading))).collect();
    let name = |(index, name): (usize, &String)| match name.chars().next() {
        None => format!("column{}", index + 1),
        Some('0'..='9') => format!("column_{name}"),
        _ if short.iter().filter(|other| *other == name).count() > 1 => identifier(&headings[index]),
        _ => name.clone(),
    };
    short.iter().enumerate().map(name).collect()
}

/// A heading that is already a name in all five languages, or a Pantagruel event, is kept.
fn identifier(heading: &str) -> String {
    if heading.starts_with(|c: char| c.is_ascii_lowercase())
        && heading.ends_with(|c: char| c.is_ascii_alphanumeric())
        && heading.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.')
    {
        return heading.to_owned();
    }
    let mut plain = String::new();
    for c in heading.to_lowercase().chars().filter(|c| !('\u{300}'..='\u{36f}').contains(c)) {
        match ACCENTED.iter().find(|(_, accented)| accented.contains(c)) {
            Some((letters, _)) => plain.push_str(letters),
            None => plain.push(if c.is_ascii_alphanumeric() { c } else { ' ' }),
        }
    }
    plain.split_whitespace().collect::<Vec<_>>().join("_")
}

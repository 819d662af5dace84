//! Gives a column one type, and reads its cells.

use super::numbers::{Notation, Numeral};
use super::table::{Row, Table};
use milieu_base::{Datum, Diagnostic, Type};

/// What stands for a missing value among numbers or Booleans.
const GAPS: &str = "- -- --- – — ? . na n/a n.a. nan -nan null none nil #n/a #na #nv";
const TRUE: &str = "true yes on wahr vrai verdadero vero waar ja oui";
const FALSE: &str = "false no off falsch faux falso onwaar nein non";

pub struct Column {
    pub ty: Type,
    /// One for each row.
    pub values: Vec<Option<Datum>>,
}

fn is_among(words: &str, cell: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(cell))
}

pub struct Reader<'a> {
    pub table: &'a Table<'a>,
    pub notation: Notation,
    /// The scenario's own marks of a missing value.
    pub missing: &'a [String],
}

impl Reader<'_> {
    pub fn text(&self, index: usize) -> Column {
        let values = self.table.rows.iter().map(|row| self.given(row, index).map(|cell| Datum::Text(cell.to_owned())));
        Column { ty: Type::Text, values: values.collect() }
    }

    pub fn column(&self, index: usize) -> Result<Column, Diagnostic> {
        let cells = || self.table.rows.iter().map(|row| self.given(row, index).filter(|cell| !is_among(GAPS, cell)));
        let (filled, numeric) = (cells().flatten().count(), cells().flatten().filter_map(Numeral::read).count());
        if filled > 0 && cells().flatten().all(|cell| is_among(TRUE, cell) || is_among(FALSE, cell)) {
            let values = cells().map(|cell| cell.map(|cell| Datum::Bool(is_among(TRUE, cell))));
            return Ok(Column { ty: Type::Bool, values: values.collect() });
        }
        if 2 * numeric < filled {
            return Ok(self.text(index));
        }
        let (notation, mut unit) = (self.notation.in_column(self.table, index), "");
        let mut values = Vec::new();
        for (row, cell) in self.table.rows.iter().zip(cells()) {
            let Some(cell) = cell else {
                values.push(None);
                continue;
            };
            let fits = |numeral: &Numeral<'_>| unit.is_empty() || numeral.unit.is_empty() || numeral.unit == unit;
            let numeral = Numeral::read(cell).filter(fits).ok_or_else(|| self.no_number(row, index))?;
            unit = unit.max(numeral.unit);
            values.push(Some(notation.value(numeral, self.table, row, index)?));
        }
        if filled > 0 && values.iter().flatten().all(|value| matches!(value, Datum::Int(_))) {
            return Ok(Column { ty: Type::Int, values });
        }
        Ok(Column {
            ty: Type::Float,
            values: values.iter().map(|it| it.as_ref()?.number().map(Datum::Float)).collect(),
        })
    }

    fn given<'r>(&self, row: &'r Row, index: usize) -> Option<&'r str> {
        Some(row.cell(index)).filter(|cell| !cell.is_empty() && !self.missing.iter().any(|mark| mark == cell))
    }

    fn no_number(&self, row: &Row, index: usize) -> Diagnostic {
        let (cell, heading) = (row.cell(index), self.table.header.cell(index));
        self.table.fault(row, &format!("`{cell}` is not a number like the others in the column `{heading}`")).hint(format!(
            "to skip such cells add missing = [{cell:?}] to the recording; to read the column as text, text = [{heading:?}]"
        ))
    }
}

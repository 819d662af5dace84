//! Numbers as people write them: with a decimal point or comma, with thousands set apart, with a unit.

use super::split::{Row, Separator};
use super::table::Table;
use milieu_base::{Datum, Diagnostic};
use serde::Deserialize;

const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const MAX_UNIT_CHARS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Decimal {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

/// A cell that is a number in at least one notation.
pub struct Numeral<'a> {
    by_point: Option<Datum>,
    by_comma: Option<Datum>,
    pub unit: &'a str,
}

impl<'a> Numeral<'a> {
    pub fn read(cell: &'a str) -> Option<Self> {
        if let Some(plain) = Self::read_plain(cell) {
            return Some(plain);
        }
        if let Some(hexadecimal) = cell.strip_prefix("0x").or(cell.strip_prefix("0X")) {
            let number = i64::from_str_radix(hexadecimal, 16).ok().map(Datum::Int)?;
            return Some(Self { by_point: Some(number.clone()), by_comma: Some(number), unit: "" });
        }
        let is_of_number = |c: char| c.is_ascii_digit() || ".,+-−eE".contains(c) || SPACERS.contains(&c);
        let number = &cell[..cell.find(|c| !is_of_number(c)).unwrap_or(cell.len())];
        let (number, unit) = cell.split_at(number.rfind(|c: char| c.is_ascii_digit())? + 1);
        let unit = if unit == "." { "" } else { unit.trim() };
        let is_unit = unit.starts_with(|c: char| c.is_alphabetic() || "%°‰".contains(c))
            && unit.chars().count() <= MAX_UNIT_CHARS
            && !unit.contains([',', ';', '\t', '|', ':']);
        let (by_point, by_comma) = (value(number, '.', ','), value(number, ',', '.'));
        ((unit.is_empty() || is_unit) && (by_point.is_some() || by_comma.is_some())).then_some(Self {
            by_point,
            by_comma,
            unit,
        })
    }

    /// Nearly every cell is digits, perhaps with a point that cannot be setting thousands apart.
    fn read_plain(cell: &str) -> Option<Self> {
        let unsigned = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
        let (whole, rest) = unsigned.split_at(unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let (by_point, by_comma) = match rest {
            _ if whole.is_empty() => return None,
            [] => cell.parse().map(|whole| (Datum::Int(whole), Some(Datum::Int(whole)))).ok()?,
            [b'.', part @ ..] if ![0, 3].contains(&part.len()) && part.iter().all(u8::is_ascii_digit) => {
                (Datum::Float(cell.parse().ok().filter(|x: &f64| x.is_finite())?), None)
            }
            _ => return None,
        };
        Some(Self { by_point: Some(by_point), by_comma, unit: "" })
    }

    /// Forms that are numbers only among other numbers: an accountant's `(3.25)` and `3.25-`, and full-width digits.
    pub fn read_unusual(cell: &str) -> Option<Self> {
        let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c };
        let cell: String = cell.chars().map(narrow).collect();
        let negative = cell.strip_suffix('-').or_else(|| cell.strip_prefix('(')?.strip_suffix(')'));
        let plain = negative.map_or_else(|| cell.clone(), |digits| format!("-{digits}"));
        let Numeral { by_point, by_comma, .. } = Numeral::read(&plain).filter(|numeral| numeral.unit.is_empty())?;
        Some(Self { by_point, by_comma, unit: "" })
    }

    /// Its value in either notation.
    pub fn roughly(&self) -> Option<f64> {
        self.by_point.as_ref().or(self.by_comma.as_ref())?.number()
    }

    /// The notation that it proves.
    pub fn evidence(&self) -> Option<Decimal> {
        match (&self.by_point, &self.by_comma) {
            (Some(_), None) => Some(Decimal::Point),
            (None, Some(_)) => Some(Decimal::Comma),
            _ => None,
        }
    }
}

fn value(number: &str, decimal: char, thousands: char) -> Option<Datum> {
    let number = number.replace('−', "-");
    let (sign, unsigned) = number.split_at(usize::from(number.starts_with(['-', '+'])));
    let (whole, rest) = unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
    let groups: Vec<_> = whole.split(|c| c == thousands || SPACERS.contains(&c)).collect();
    let (first, others) = groups.split_first()?;
    let is_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0') && others.iter().all(|it| it.len() == 3);
    if !others.is_empty() && !is_grouped || rest.contains(thousands) || whole.contains(['-', '+']) {
        return None;
    }
    let plain = format!("{sign}{}{}", groups.concat(), rest.replace(decimal, "."));
    plain.parse().map(Datum::Int).ok().or_else(|| plain.parse().ok().filter(|x: &f64| x.is_finite()).map(Datum::Float))
}

/// What is known of how a file, or one of its columns, writes numbers.
#[derive(Clone, Copy)]
pub struct Notation {
    stated: Option<Decimal>,
    shown: Option<Decimal>,
}

/// The one notation that some cells prove, if they agree.
fn shown<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Decimal> {
    let mut evidence =
        cells.filter(|cell| cell.contains(['.', ','])).filter_map(|cell| Numeral::read(cell)?.evidence());
    evidence.next().filter(|first| evidence.all(|other| other == *first))
}

impl Notation {
    pub fn of(table: &Table<'_>, stated: Option<Decimal>) -> Self {
        Self { stated, shown: shown(table.rows.iter().flat_map(|row| &row.cells).map(String::as_str)) }
    }

    pub fn in_column(self, table: &Table<'_>, column: usize) -> Self {
        Self { shown: shown(table.rows.iter().map(|row| row.cell(column))).or(self.shown), ..self }
    }

    pub fn value(self, numeral: Numeral<'_>, table: &Table<'_>, row: &Row, column: usize) -> Result<Datum, Diagnostic> {
        let (by_point, by_comma) = match (numeral.by_point, numeral.by_comma) {
            (Some(by_point), Some(by_comma)) if by_point != by_comma => (by_point, by_comma),
            (by_point, by_comma) => return Ok(by_point.or(by_comma).unwrap_or_default()),
        };
        // Semicolons are the separator where the comma is decimal. A mark that suits the separator is taken as decimal.
        let cell = row.cell(column);
        let usual = match (table.separator == Separator::Mark(b';'), cell.contains(',')) {
            (true, true) => Some(Decimal::Comma),
            (false, false) => Some(Decimal::Point),
            _ => None,
        };
        match self.stated.or(self.shown).or(usual) {
            Some(Decimal::Point) => Ok(by_point),
            Some(Decimal::Comma) => Ok(by_comma),
            None => Err(table
                .fault(row, &format!("`{cell}` could be {by_point} or {by_comma}, and no other cell shows which"))
                .hint("say which mark is decimal: add decimal = \".\" or decimal = \",\" to the recording")),
        }
    }
}

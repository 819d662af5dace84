//! A device's `pos: 12,34`, which may be one number with a decimal comma, or two numbers.

use super::numbers::{Decimal, Numeral};
use super::search::Found;
use super::split::{Row, Source};

/// The whole numbers on the two sides of a cell's comma, if there is no more to it.
fn halves(cell: &str) -> Option<(&str, &str)> {
    cell.split_once(',').filter(|(first, second)| first.parse::<i64>().is_ok() && second.parse::<u64>().is_ok())
}

impl Found {
    /// For a table of labelled values. Where the decimal mark is a point, each such column becomes two. Where it is not
    /// known, the first such cell is noted as a guess.
    pub fn settle_couples(mut self, source: Source<'_>, decimal: Option<Decimal>) -> Self {
        let Some(header) = &mut self.header else { return self };
        for column in (0..header.cells.len()).rev() {
            // JSON has its own lists, and `1,234` may be a thousand.
            let is_couple = |row: &&Row| {
                halves(row.cell(column)).is_some()
                    && Numeral::read(row.cell(column)).and_then(|it| it.evidence()) == Some(Decimal::Comma)
                    && !source.of(row).ends_with('}')
            };
            let Some(row) = self.rows.iter().find(is_couple) else { continue };
            match decimal {
                None => self.guessed_couple = Some(Row { span: row.span, cells: vec![row.cell(column).to_owned()] }),
                Some(Decimal::Comma) => {}
                Some(Decimal::Point) => {
                    header.cells.insert(column + 1, format!("{} 2", header.cell(column)));
                    for row in self.rows.iter_mut().filter(|row| column < row.cells.len()) {
                        let (first, second) = halves(row.cell(column)).unwrap_or((row.cell(column), ""));
                        let both = [first, second].map(str::to_owned);
                        row.cells.splice(column..=column, both);
                    }
                }
            }
        }
        self
    }
}

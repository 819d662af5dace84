//! The table in a file: its headings and its rows of data, without all that stands around and among them.

use super::column::is_gap;
use super::entry::{Entry, Mark};
use super::headings::is_named;
use super::search::Found;
use super::split::{MAX_COLUMNS, Row, Separator, Source};
use crate::scenario::problem;
use milieu_base::{Diagnostic, Finding, Lines, Severity, Span};
use std::collections::BTreeMap;
use toml::Spanned;

pub const MAX_ROWS: usize = 250_000;
/// Rows times columns.
pub const MAX_CELLS: usize = 4_000_000;
/// Lines of totals or remarks below the data.
const MAX_FOOTER_ROWS: usize = 10;
const GARBLED_RUN: usize = 4;
/// What Windows-1252 makes of the first bytes of Japanese characters, but for quotes and dashes.
const WINDOWS_SIGNS: &str = "‚ƒ†‡ˆ‰‹ŒŽ•˜™›";

pub struct Table<'a> {
    source: Source<'a>,
    pub separator: Separator,
    /// If the file has none, its cells are the scenario's `columns`, or else `column1` and so on.
    pub header: Row,
    pub has_headings: bool,
    /// The row below the header, if it holds units.
    pub units: Option<Row>,
    pub rows: Vec<Row>,
    /// The lines among the data that are messages, and were left out.
    chatter: Vec<Span>,
    guessed_couple: Option<Row>,
}

pub fn fault(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Usage, message).label(span, "")
}

/// Of two that are as common, the greater.
pub fn commonest<T: Ord>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_insert(0) += 1);
    counts.into_iter().max_by_key(|(_, count)| *count).map(|(item, _)| item)
}

impl<'a> Table<'a> {
    pub fn read(source: Source<'a>, entry: &Entry) -> Result<Self, Diagnostic> {
        let first_line = source.lines().next().map(|(span, _)| span);
        let first_line = first_line.ok_or_else(|| fault(Span::new(source.file, 0, 0), "the recording is empty"))?;
        let time = entry.time()?.filter(|_| entry.columns.is_none()).and_then(|names| names.into_iter().next());
        let found = Found::search(source, entry, time.as_ref().map(|name| &**name.get_ref())).ok_or_else(|| {
            fault(first_line, "there is no table of times and values in the recording").hint(
                "its cells must stand between commas, semicolons, tabs or spaces; if they do not, add separator = \"…\"",
            )
        })?;
        let Found { separator, header, units, mut rows, mut chatter, guessed_couple } = found;
        let lines = Lines::new(source.text);
        let is_skipped = |span: Span| {
            entry.skip.iter().any(|mark| match mark {
                Mark::Number(line) => f64::from(lines.line(span.start)) == *line,
                Mark::Text(text) => source.text[span.start as usize..span.end as usize].contains(text),
            })
        };
        let is_cut_short = rows.len() > MAX_ROWS;
        rows.retain(|row| is_cut_short || !is_skipped(row.span));
        chatter.retain(|span| !is_skipped(*span));
        let has_headings = header.is_some() || entry.columns.is_some();
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let span = rows.first().map_or(first_line, |row| row.span);
        let mut header =
            header.unwrap_or_else(|| Row { span, cells: (1..=width).map(|n| format!("column{n}")).collect() });
        if let Some(columns) = &entry.columns {
            header.cells.clone_from(columns.get_ref());
        }
        let table = Self { source, separator, header, has_headings, units, rows, chatter, guessed_couple };
        let width = table.header.cells.len();
        if width > MAX_COLUMNS || table.rows.len() > MAX_ROWS || width * table.rows.len() > MAX_CELLS {
            let message =
                format!("a recording has at most {MAX_COLUMNS} columns, {MAX_ROWS} rows and {MAX_CELLS} cells");
            return Err(Diagnostic::limit(table.header.span, message));
        }
        match table.rows.last() {
            None => Err(table.fault(&table.header, "no data follows this header")),
            Some(last)
                if source.text[last.span.start as usize..].matches('"').count() % 2 == 1
                    && last.cells.iter().any(|it| it.contains('\n')) =>
            {
                Err(table.fault(last, "a quotation mark is opened and never closed"))
            }
            Some(_) => Ok(table),
        }
    }

    /// Leaves out the rows that have a mark of a missing value for a time.
    pub fn drop_untimed(
        &mut self,
        column: usize,
        missing: &[Mark],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        self.rows
            .retain(|row| !missing.iter().any(|mark| matches!(mark, Mark::Text(text) if text == row.cell(column))));
        if let Some(row) = self.rows.iter().find(|row| is_gap(row.cell(column))) {
            let hint = format!("to do so without a warning, add missing = [{:?}] to the recording", row.cell(column));
            warnings.push(self.warning(row, "its time is missing, so it is left out, with any like it").hint(hint));
            self.rows.retain(|row| !is_gap(row.cell(column)));
        }
        if self.rows.is_empty() { Err(self.fault(&self.header, "no row below it has a time")) } else { Ok(()) }
    }

    /// Takes off the last rows that have no time, and checks that the others fit the header.
    pub fn trim(&mut self, has_time: impl Fn(&Row) -> bool, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        // A logger that loses power may stop in the middle of a time.
        let has_more = self.rows.len() > 1 && self.header.cells.len() > 1;
        self.rows.pop_if(|last| has_more && self.source.of(last) == last.cell(0) && has_time(last));
        let footer = self.rows.iter().skip(1).rev().take(MAX_FOOTER_ROWS).take_while(|row| !has_time(row)).count();
        if let Some(row) = self.rows.split_off(self.rows.len() - footer).first() {
            warnings.push(self.warning(row, "it has no time, so the data is taken to end above it"));
        }
        if let Some((span, others)) = self.chatter.split_first() {
            let more = if others.is_empty() { String::new() } else { format!(", with {} more like it", others.len()) };
            let row = Row { span: *span, cells: Vec::new() };
            warnings.push(
                self.warning(&row, &format!("it holds no data, and is left out{more}")).hint(self.skip_hint(&row)),
            );
        }
        if let Some(row) = &self.guessed_couple {
            let why = format!("`{}` is taken to be one number, although it could be two", row.cell(0));
            let hint = "add decimal = \",\" to the recording if it is one, or decimal = \".\" if it is two";
            warnings.push(self.warning(row, &why).hint(hint));
        }
        warnings.extend(self.garbling());
        let width = self.header.cells.len();
        if let Some(wide) = self.rows.iter().find(|row| row.cells.len() > width) {
            let commas =
                "if its numbers have decimal commas, save the file with semicolons between the cells; if not, ";
            let hint = format!(
                "{}name every column with columns = [\"time\", …], or leave the row out with skip = [{}]",
                if self.separator == Separator::Mark(b',') { commas } else { "" },
                self.line(wide)
            );
            return Err(self.fault(wide, &format!("it has more cells than the header's {width}")).hint(hint));
        }
        self.check_alignment()
    }

    /// Between spaces, an empty cell would move the later ones to the wrong columns.
    fn check_alignment(&self) -> Result<(), Diagnostic> {
        let (width, length) = (self.header.cells.len(), |row: &Row| self.source.of(row).len());
        let full = self.rows.iter().filter(|row| row.cells.len() == width).map(length).min().unwrap_or(usize::MAX);
        let has_hole =
            |row: &&Row| row.cells.len() < width && length(row) >= full && self.source.of(row).contains("  ");
        match self.rows.iter().find(has_hole).filter(|_| self.separator.is_blank() && self.has_headings) {
            Some(row) => Err(self
                .fault(row, "a cell is empty, and spaces do not show which")
                .hint(format!("write `-` in it, or leave the row out with skip = [{}]", self.line(row)))),
            None => Ok(()),
        }
    }

    /// As a text editor numbers it.
    fn line(&self, row: &Row) -> usize {
        self.source.text[..row.span.start as usize].matches('\n').count() + 1
    }

    pub fn skip_hint(&self, row: &Row) -> String {
        format!(
            "to leave out rows, add their numbers or some of their words to the recording: skip = [{}]",
            self.line(row)
        )
    }

    pub fn fault(&self, row: &Row, why: &str) -> Diagnostic {
        fault(row.span, format!("in row {} of the recording: {why}", self.line(row)))
    }

    pub fn warning(&self, row: &Row, why: &str) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..self.fault(row, why) }
    }

    /// Text in another code page comes out of Windows-1252 as runs of accented letters and signs.
    fn garbling(&self) -> Option<Diagnostic> {
        let is_garbled = |cell: &String| {
            let runs = cell.split(|c: char| c.is_ascii());
            cell.contains(char::REPLACEMENT_CHARACTER)
                || !cell.is_ascii()
                    && runs
                        .map(|run| run.chars().filter(|c| *c <= '\u{ff}' || WINDOWS_SIGNS.contains(*c)).count())
                        .any(|count| count >= GARBLED_RUN)
        };
        let row = [&self.header].into_iter().chain(&self.rows).find(|row| row.cells.iter().any(is_garbled))?;
        Some(
            self.warning(row, "its text seems to be in an encoding that Milieu does not read").hint("save it as UTF-8"),
        )
    }

    /// A column's cells that are not empty.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// The column that the scenario names by its heading.
    pub fn column(&self, name: &Spanned<String>) -> Result<usize, Finding> {
        let headings = &self.header.cells;
        headings.iter().position(|heading| is_named(heading, name.get_ref())).ok_or_else(|| {
            Finding::from(problem(name.span(), format!("the recording has no column `{}`", name.get_ref())))
                .hint(format!("its columns are `{}`", headings.join("`, `")))
                .suggest(name.get_ref(), headings.iter().map(String::as_str))
        })
    }
}

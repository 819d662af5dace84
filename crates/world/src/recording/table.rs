//! Finds the table in a file: its separator, its header, and its rows, among titles, units and comments.

use super::{clock, numbers};
use crate::scenario::problem;
use milieu_base::{Diagnostic, Severity, Span};
use toml::Spanned;

const SEPARATORS: [u8; 4] = *b"|,\t;";
/// The header is sought among this many rows.
const MAX_PREAMBLE_ROWS: usize = 200;
/// The rows below a would-be header that are weighed.
const WEIGHED_ROWS: usize = 20;
/// Rows of units and the like, between the header and the data.
const MAX_UNIT_ROWS: usize = 3;
const MAX_COLUMNS: usize = 256;
const MAX_ROWS: usize = 250_000;
/// Rows times columns.
const MAX_CELLS: usize = 4_000_000;
const GARBLED_RUN: usize = 4;
/// Words that name a column of times, in the languages that loggers most often speak.
const TIME_WORDS: &str = "time times timestamp datetime date elapsed epoch unix unixtime utc millis micros zeit \
    uhrzeit zeitstempel datum temps heure horodatage tiempo hora fecha tempo ora tijd tid czas время 时间 時間";
/// These do so only as a whole heading.
const TIME_HEADINGS: &str = "t ts s sec secs second seconds ms milliseconds minute minutes hour hours day days data";

#[derive(Clone)]
pub struct Row {
    pub span: Span,
    pub cells: Vec<String>,
}

pub struct Table<'a> {
    source: &'a str,
    pub separator: u8,
    pub header: Row,
    /// The row below the header, if it holds units.
    pub units: Option<Row>,
    pub rows: Vec<Row>,
    pub time_column: usize,
}

pub fn fault(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Usage, message).label(span, "")
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn is_wordy(&self) -> bool {
        !self.cells.iter().any(|cell| is_timelike(cell))
    }
}

/// A row that may be the header. The greatest is.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    has_times: bool,
    names_time: bool,
    timed_rows: usize,
    index: usize,
    width: usize,
    separator: u8,
    time_column: usize,
    unit_rows: usize,
}

impl<'a> Table<'a> {
    pub fn read(file: u32, source: &'a str, time: Option<&Spanned<String>>) -> Result<Self, Diagnostic> {
        let best = SEPARATORS.into_iter().flat_map(|separator| {
            let rows: Vec<_> = rows(file, source, separator).take(MAX_PREAMBLE_ROWS + WEIGHED_ROWS).collect();
            let indices = 0..rows.len().min(MAX_PREAMBLE_ROWS);
            indices.filter_map(move |index| candidate(&rows, index, separator, time.map(|name| &**name.get_ref())))
        });
        let Candidate { index, separator, time_column, unit_rows, .. } =
            best.max().ok_or_else(|| no_header(file, source, time))?;
        let mut rows = rows(file, source, separator).skip(index);
        let header = rows.next().ok_or_else(|| no_header(file, source, time))?;
        let units = rows.by_ref().take(unit_rows).reduce(|first, _| first);
        // A logger that is restarted writes its header again.
        let is_repeat = |row: &Row| [&header].into_iter().chain(&units).any(|earlier| earlier.cells == row.cells);
        let rows = rows.filter(|row| !is_repeat(row)).take(MAX_ROWS + 1).collect();
        let table = Self { source, separator, header, units, rows, time_column };
        table.check().map(|()| table)
    }

    fn check(&self) -> Result<(), Diagnostic> {
        let width = self.header.cells.len();
        if width > MAX_COLUMNS || self.rows.len() > MAX_ROWS || width * self.rows.len() > MAX_CELLS {
            let message =
                format!("a recording has at most {MAX_COLUMNS} columns, {MAX_ROWS} rows and {MAX_CELLS} cells");
            return Err(Diagnostic::limit(self.header.span, message));
        }
        let last = self.rows.last().ok_or_else(|| self.fault(&self.header, "no data follows this header"))?;
        if self.source[last.span.start as usize..].matches('"').count() % 2 == 1
            && last.cell(last.cells.len() - 1).contains('\n')
        {
            return Err(self.fault(last, "a quotation mark is opened and never closed"));
        }
        let Some(wide) = self.rows.iter().find(|row| row.cells.len() > width) else { return Ok(()) };
        let hint = match self.separator {
            b',' => "if its numbers have decimal commas, save the file with semicolons between the cells",
            _ => "give every column a heading",
        };
        Err(self.fault(wide, &format!("it has more cells than the header's {width}")).hint(hint))
    }

    /// A problem with a row, which is numbered as a text editor would.
    pub fn fault(&self, row: &Row, why: &str) -> Diagnostic {
        let number = self.source[..row.span.start as usize].matches('\n').count() + 1;
        fault(row.span, format!("in row {number} of the recording: {why}"))
    }

    pub fn warning(&self, row: &Row, why: &str) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..self.fault(row, why) }
    }

    /// Text in another code page comes out of Windows-1252 as runs of accented letters and signs.
    pub fn garbling(&self) -> Option<Diagnostic> {
        let is_garbled = |cell: &String| {
            let runs = cell.split(|c: char| c.is_ascii());
            runs.map(|run| run.chars().filter(|c| *c <= '\u{ff}').count()).any(|count| count >= GARBLED_RUN)
        };
        let row = [&self.header].into_iter().chain(&self.rows).find(|row| row.cells.iter().any(is_garbled))?;
        Some(
            self.warning(row, "its text seems to be in an encoding that Milieu does not read").hint("save it as UTF-8"),
        )
    }

    /// The column that the scenario names by its heading.
    pub fn column(&self, name: &Spanned<String>) -> Result<usize, Diagnostic> {
        let headings = &self.header.cells;
        headings.iter().position(|heading| is_named(heading, name.get_ref())).ok_or_else(|| {
            problem(name.span(), format!("the recording has no column `{}`", name.get_ref()))
                .hint(format!("its columns are `{}`", headings.join("`, `")))
                .suggest(name.get_ref(), headings.iter().map(String::as_str))
        })
    }
}

/// A heading can be named with or without its unit.
fn is_named(heading: &str, name: &str) -> bool {
    [heading, without_unit(heading)].iter().any(|form| form.to_lowercase() == name.trim().to_lowercase())
}

pub fn without_unit(heading: &str) -> &str {
    heading.split(['(', '[']).next().map(str::trim).filter(|rest| !rest.is_empty()).unwrap_or(heading)
}

/// The words of a heading, in lower case: `elapsedTime_ms` has three.
pub fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for c in heading.chars() {
        spaced.extend((previous.is_lowercase() && c.is_uppercase()).then_some(' '));
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
        previous = c;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn is_time_heading(heading: &str) -> bool {
    words(heading).iter().any(|word| TIME_WORDS.split_whitespace().any(|known| known == word))
        || TIME_HEADINGS.split(' ').any(|known| is_named(heading, known) && !heading.contains('°'))
}

fn is_timelike(cell: &str) -> bool {
    numbers::Numeral::read(cell).is_some() || clock::Stamp::read(cell).is_some()
}

fn candidate(rows: &[Row], index: usize, separator: u8, wanted: Option<&str>) -> Option<Candidate> {
    let (header, below) = rows[index..].split_first().filter(|(header, _)| header.cells.len() > 1)?;
    let is_stamp = |row: &Row, column: usize| clock::Stamp::read(row.cell(column)).is_some();
    let unit_rows = below.iter().take(MAX_UNIT_ROWS).take_while(|row| row.is_wordy()).count();
    let (data, columns) = (&below[unit_rows..], 0..header.cells.len());
    if columns.clone().any(|column| is_stamp(header, column)) {
        return None;
    }
    let named = columns.clone().filter(|column| match wanted {
        Some(name) => is_named(header.cell(*column), name),
        None => is_time_heading(header.cell(*column)),
    });
    let stamped = |column: &usize| data.first().is_some_and(|row| is_stamp(row, *column));
    let unnamed = || columns.clone().find(stamped).filter(|_| wanted.is_none() && header.is_wordy());
    let time_column = named.clone().find(stamped).or(named.clone().next()).or_else(unnamed)?;
    // Words among the data must not pass for the header, or all above them would be lost.
    let above = &rows[..index];
    let is_data = |row: &&Row| row.cells.len() == header.cells.len() && is_timelike(row.cell(time_column));
    if above.iter().any(|row| row.cells == header.cells) || above.iter().rev().take_while(is_data).count() > 1 {
        return None;
    }
    let timed_rows = data.iter().take(WEIGHED_ROWS).take_while(|row| is_timelike(row.cell(time_column))).count();
    let (has_times, names_time, width) = (timed_rows > 0, named.count() > 0, header.cells.len());
    Some(Candidate { has_times, names_time, timed_rows, index, width, separator, time_column, unit_rows })
}

fn no_header(file: u32, source: &str, time: Option<&Spanned<String>>) -> Diagnostic {
    let first_line = Span::new(file, 0, source.find('\n').unwrap_or(source.len()));
    match time {
        _ if source.trim().is_empty() => fault(first_line, "the recording is empty"),
        Some(name) => problem(name.span(), format!("no header of the recording has a column `{}`", name.get_ref())),
        None => fault(first_line, "no row of the recording is a header with a column of times").hint(
            "the header needs two or more headings, between commas, semicolons or tabs; call one `time`, or name it \
             in the scenario with time = \"…\"",
        ),
    }
}

/// The rows that hold anything, without their empty last cells.
fn rows(file: u32, source: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(source.as_bytes());
    let mut record = csv::StringRecord::new();
    let all = std::iter::from_fn(move || {
        let from = reader.position().byte() as usize;
        reader.read_record(&mut record).ok().filter(|more| *more)?;
        let text = source.get(from..reader.position().byte() as usize)?;
        let start = from + text.len() - text.trim_start_matches(['\r', '\n']).len();
        let mut cells: Vec<_> = record.iter().take(MAX_COLUMNS + 1).map(|cell| plain(cell).to_owned()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Some(Row { span: Span::new(file, start, start.max(from + text.trim_end().len())), cells })
    });
    // A header may be written as a comment, and a row may begin with a spreadsheet's `#N/A`.
    let is_comment = |row: &Row| {
        row.cell(0).starts_with('#')
            && (row.cells.len() == 1 || row.cell(0).starts_with("# ") && !is_time_heading(row.cell(0)))
    };
    all.filter(move |row| !row.cells.is_empty() && !is_comment(row))
}

/// Drops padding, quotes that padding hid from the reader, and the `="…"` with which exports protect a cell.
fn plain(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}' || c == '\u{1a}');
    let quoted = cell.strip_prefix("=\"").or(cell.strip_prefix('"'));
    quoted.and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"')).unwrap_or(cell)
}

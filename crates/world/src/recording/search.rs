//! Tells what kind of file a recording is, and collects its header and its rows of data.

use super::entry::Entry;
use super::header::{self, Layout};
use super::headings::{Strength, strength};
use super::split::{MAX_COLUMNS, Row, Separator, Source, is_timelike};
use super::table::{MAX_CELLS, MAX_ROWS};
use super::{column, console, json};
use milieu_base::Span;
use toml::Spanned;

/// A table as the file gives it.
pub struct Found {
    pub separator: Separator,
    pub header: Option<Row>,
    pub units: Option<Row>,
    pub rows: Vec<Row>,
    pub chatter: Vec<Span>,
    /// A line with its `12,34`, which was taken for one number.
    pub guessed_couple: Option<Row>,
}

impl Found {
    pub fn new(separator: Separator) -> Self {
        Self { separator, header: None, units: None, rows: Vec::new(), chatter: Vec::new(), guessed_couple: None }
    }

    /// Tries the kinds of file from the most certain to the least.
    pub fn search(source: Source<'_>, entry: &Entry, wanted: Option<&str>) -> Option<Self> {
        let (marks, blanks) = match &entry.separator {
            None => (&Separator::MARKS[..], &Separator::BLANKS[..]),
            Some(stated) if stated.is_blank() => (&[][..], &Separator::BLANKS[..]),
            Some(stated) => (std::slice::from_ref(stated), &[][..]),
        };
        let timed = |separators, needs_times: bool| {
            let (layout, has_times) = header::timed(source, separators, wanted)?;
            (has_times || !needs_times).then(|| Self::laid_out(source, &layout))
        };
        let untimed = || {
            let names_two =
                entry.columns.iter().flat_map(Spanned::get_ref).filter(|it| strength(it) == Strength::Full).count() > 1;
            let blank = blanks.first().map(|_| if names_two { Separator::Words } else { Separator::Spaces });
            let separators: Vec<_> = marks.iter().copied().chain(blank).collect();
            Some(Self::laid_out(source, &header::untimed(source, &separators)?))
        };
        json::objects(source)
            .map(|objects| console::of_labelled(objects.into_iter()))
            .or_else(|| console::monitored(source, entry.decimal))
            .or_else(|| timed(marks, true))
            .or_else(|| console::labelled(source, entry.decimal))
            .or_else(|| timed(blanks, true))
            .or_else(untimed)
            .or_else(|| timed(marks, false))
    }

    fn laid_out(source: Source<'_>, layout: &Layout) -> Self {
        let (mut found, mut rows) = (Self::new(layout.separator), source.rows(layout.separator));
        let preamble: Vec<_> = rows.by_ref().take(layout.first_data).collect();
        found.units = layout.header.and_then(|index| preamble.get(index + 1)).cloned();
        found.header = layout.header.map(|index| preamble[index].clone());
        if let Some(header) = found.header.as_mut().filter(|_| layout.has_row_names) {
            header.cells.insert(0, String::new());
        }
        // Where each cell of a row belongs, once a later header has changed the columns.
        let mut places: Option<Vec<usize>> = None;
        for mut row in rows {
            let anchor =
                places.as_ref().and_then(|it| it.iter().position(|at| *at == layout.anchor)).unwrap_or(layout.anchor);
            if !row.cell(anchor).starts_with(|c: char| c.is_ascii_digit()) && !is_timelike(row.cell(anchor)) {
                // A logger that is restarted writes its header again, and a database begins each table with one.
                let is_header = |header: &&mut Row| {
                    row.cells.len() > 1 && row.cells.contains(&header.cells[layout.anchor]) && row.is_wordy()
                };
                if let Some(header) = found
                    .header
                    .as_mut()
                    .filter(|it| layout.anchor < it.cells.len() && !layout.has_row_names)
                    .filter(is_header)
                {
                    places = (row.cells != header.cells).then(|| merge(&mut header.cells, &row.cells));
                    continue;
                }
                let is_spreadsheet_error = row.cell(0).ends_with(['!', '?']) && !row.cell(0).contains(' ');
                let is_remark =
                    source.of(&row).starts_with(['#', '%']) && !column::is_gap(row.cell(0)) && !is_spreadsheet_error;
                if is_remark || preamble.iter().any(|earlier| earlier.cells == row.cells) {
                    continue;
                }
                let is_message = row.cells.len() == 1
                    || layout.separator.is_blank() && !row.cells.iter().any(|it| it.contains(':') && is_timelike(it));
                if is_message
                    && !column::is_gap(row.cell(0))
                    && found.header.as_ref().is_none_or(|it| it.cells.len() > 1)
                {
                    found.chatter.push(row.span);
                    continue;
                }
            }
            if let Some(places) = places.as_ref().filter(|places| row.cells.len() <= places.len()) {
                let mut cells = vec![String::new(); places.iter().max().map_or(0, |last| last + 1)];
                row.cells.into_iter().zip(places).for_each(|(cell, at)| cells[*at] = cell);
                row.cells = cells;
            }
            found.rows.push(row);
            let width = found.header.as_ref().map_or(1, |header| header.cells.len());
            if found.rows.len() > MAX_ROWS || width > MAX_COLUMNS || width * found.rows.len() > MAX_CELLS {
                break;
            }
        }
        found
    }
}

/// Adds the headings that are new, and gives the column of each.
fn merge(known: &mut Vec<String>, headings: &[String]) -> Vec<usize> {
    let mut places = Vec::new();
    for heading in headings {
        let at = (0..known.len()).find(|at| known[*at] == *heading && !places.contains(at)).unwrap_or(known.len());
        known.extend((at == known.len()).then(|| heading.clone()));
        places.push(at);
    }
    places
}

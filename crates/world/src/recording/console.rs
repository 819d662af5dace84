//! Makes a table of what a device printed: a serial monitor's capture, or lines of labelled values.

use super::labels::{Label, MAX_LABEL_BYTES, pairs};
use super::numbers::{Decimal, Numeral};
use super::search::Found;
use super::split::{MAX_COLUMNS, Row, Separator, Source, leading_stamp};
use super::stamp::Stamp;
use super::table::{MAX_CELLS, MAX_ROWS, commonest};
use super::times::FIRST_EPOCH_SECOND;
use milieu_base::Span;

/// The lines that show what kind of file it is.
const SAMPLED_LINES: usize = 200;

/// The time that a monitor put before a line, and the line as the device wrote it.
fn received(line: &str) -> Option<(&str, &str)> {
    let bracketed =
        || line.strip_prefix('[').and_then(|it| it.split_once(']')).or_else(|| line.strip_prefix('(')?.split_once(')'));
    // A kernel's log counts seconds, and Zephyr's sets its microseconds apart: `00:00:01.234,567`.
    if let Some((stamp, rest)) = bracketed().filter(|(stamp, rest)| stamp.contains('.') && rest.starts_with(' ')) {
        let stamp = stamp.split(',').next().filter(|it| it.contains(':') && it.contains('.')).unwrap_or(stamp).trim();
        if stamp.parse::<f64>().is_ok() || Stamp::read(stamp).is_some_and(|it| it.date.is_none()) {
            return Some((stamp, rest.trim()));
        }
    }
    let (stamp, rest) = bracketed().or_else(|| line.split_once("->")).or_else(|| line.split_once(" > "))?;
    Stamp::read(stamp.trim()).map(|_| (stamp.trim(), rest.trim()))
}

fn holds_for_most(source: Source<'_>, test: impl Fn(&str) -> bool) -> bool {
    let lines: Vec<_> = source.lines().take(SAMPLED_LINES).filter(|(_, line)| !line.starts_with('#')).collect();
    2 * lines.iter().filter(|(_, line)| test(line)).count() > lines.len()
}

/// Lines such as `09:30:01.120 -> 21.5,40`.
pub fn monitored(source: Source<'_>, decimal: Option<Decimal>) -> Option<Found> {
    holds_for_most(source, |line| received(line).is_some()).then_some(())?;
    if let Some(found) = labelled(source, decimal) {
        return Some(found);
    }
    let lines: Vec<_> = source.lines().take(MAX_ROWS + 1).map(|(span, line)| (span, received(line))).collect();
    let numerals = |cells: &[String]| cells.iter().filter(|cell| Numeral::read(cell).is_some()).count();
    let sample = || lines.iter().take(SAMPLED_LINES).filter_map(|(_, line)| Some(line.as_ref()?.1));
    let separators = [Separator::Spaces].into_iter().chain(Separator::MARKS);
    let separator = separators.max_by_key(|it| sample().map(|line| numerals(&it.cells(line))).sum::<usize>())?;
    // With no numbers at all, each line is one text.
    let width = commonest(sample().map(|line| separator.cells(line)).filter(|it| numerals(it) > 0).map(|it| it.len()));
    let (mut found, mut headings) = (Found::new(separator), None);
    for (span, line) in lines {
        let (stamp, text) = line.unwrap_or_default();
        let cells = if width.is_some() { separator.cells(text) } else { vec![text.to_owned()] };
        let fits = width.is_none_or(|width| cells.len() == width) && !text.is_empty();
        let is_gap = || cells.iter().all(|cell| cell.eq_ignore_ascii_case("nan"));
        if fits && (width.is_none() || numerals(&cells) > 0 || is_gap()) {
            found.rows.push(Row { span, cells: [vec![stamp.to_owned()], cells].concat() });
        } else if fits && found.rows.is_empty() && (cells.len() > 1 || !text.contains([' ', '.', '!'])) {
            headings = Some(Row { span, cells });
        } else if !found.rows.is_empty() && !text.is_empty() && headings.as_ref().is_none_or(|it| it.cells != cells) {
            found.chatter.push(span);
        }
    }
    found.header = headings.map(|row| Row { cells: [vec![time_heading(&row.cells)], row.cells].concat(), ..row });
    Some(found)
}

fn time_heading(others: &[String]) -> String {
    if others.iter().any(|it| it.eq_ignore_ascii_case("time")) { "Time received" } else { "time" }.to_owned()
}

/// Lines such as `09:30:01 Temp: 21.5 C, hum=40`, and lines of JSON.
pub fn labelled(source: Source<'_>, decimal: Option<Decimal>) -> Option<Found> {
    let has_number = |line: &str| has_number(&pairs(timed(line).1));
    let lines = source.lines().filter(|(_, line)| !line.starts_with('#'));
    holds_for_most(source, has_number).then(|| of_labelled(lines).settle_couples(source, decimal))
}

fn has_number(pairs: &[(Label, &str)]) -> bool {
    pairs.iter().any(|(_, value)| Numeral::read(value).is_some())
}

/// A row for each of the lines or objects, and a column for each label.
pub fn of_labelled<'a>(lines: impl Iterator<Item = (Span, &'a str)>) -> Found {
    let (mut found, mut labels) = (Found::new(Separator::Mark(b',')), Vec::<Label>::new());
    let mut counts_millis = false;
    for (span, line) in lines.take(MAX_ROWS + 1) {
        let (stamp, text) = timed(line);
        counts_millis |= esp_log(line).is_some();
        let mut cells = vec![stamp.to_owned()];
        // `Error: no reply` is a message, and no sensor.
        let is_data = |pairs: &Vec<_>| {
            text.starts_with('{') || has_number(pairs) || text.len() < MAX_LABEL_BYTES && !text.contains(": ")
        };
        for (label, value) in Some(pairs(text)).filter(is_data).unwrap_or_default() {
            let is_free = |at: &usize| labels[*at] == label && cells.get(at + 1).is_none_or(String::is_empty);
            let at = (0..labels.len()).find(is_free).unwrap_or(labels.len());
            labels.extend((at == labels.len()).then_some(label));
            cells.resize(cells.len().max(at + 2), String::new());
            cells[at + 1] = value.to_owned();
        }
        if cells.len() > 1 {
            found.rows.push(Row { span, cells });
        } else if !found.rows.is_empty() && text.contains(char::is_alphanumeric) {
            found.chatter.push(span);
        }
        // The table reports the limit.
        if labels.len() > MAX_COLUMNS || labels.len() * found.rows.len() > MAX_CELLS {
            break;
        }
    }
    let mut headings: Vec<_> = labels.iter().map(|label| label.heading(&labels)).collect();
    if found.rows.iter().all(|row| row.cell(0).is_empty()) {
        found.rows.iter_mut().for_each(|row| _ = row.cells.remove(0));
    } else {
        headings.insert(0, time_heading(&headings) + if counts_millis { " (ms)" } else { "" });
    }
    found.header = Some(Row { span: found.rows.first().map_or(Span::default(), |row| row.span), cells: headings });
    found
}

/// The milliseconds and the rest of a line of Espressif's log, such as `I (1234) probe: temp=21`.
fn esp_log(line: &str) -> Option<(&str, &str)> {
    let (count, rest) = line.strip_prefix(['E', 'W', 'I', 'D', 'V'])?.strip_prefix(" (")?.split_once(") ")?;
    count.parse::<u64>().ok().map(|_| (count, rest))
}

/// The time or the count that begins or ends a line, if one does, and the rest.
fn timed(line: &str) -> (&str, &str) {
    let first = line.split([',', ';', '\t', '|']).next().unwrap_or("");
    let count = || first.split(' ').next().map(|it| it.trim_end_matches(':')).filter(|it| it.parse::<f64>().is_ok());
    let whole = Some(first).filter(|it| Stamp::read(it).is_some());
    let leading = || leading_stamp(line).or(whole).or_else(count).map(|stamp| (stamp, &line[stamp.len()..]));
    // InfluxDB's line protocol puts a count since 1970 last.
    let trailing = || {
        let (rest, count) =
            line.rsplit_once(' ').filter(|(rest, _)| rest.contains('=') && !rest.ends_with([':', '=']))?;
        count.parse::<u64>().ok().filter(|it| *it as f64 >= FIRST_EPOCH_SECOND).map(|_| (count, rest))
    };
    received(line).or_else(|| esp_log(line)).or_else(leading).or_else(trailing).unwrap_or(("", line))
}

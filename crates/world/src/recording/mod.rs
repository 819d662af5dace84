//! Recordings: files from loggers and spreadsheets, replayed as sensors.
//!
//! A file is split into a `table`; `clocks` chooses its columns of times, `times` reads them, `order` sorts the rows,
//! and `sensors` makes a series of each other column. What is in doubt is refused, or warned of, with its key.

mod clocks;
mod column;
mod console;
mod counts;
mod couples;
mod dates;
mod entry;
mod header;
mod headings;
mod json;
mod labels;
mod long;
mod names;
mod numbers;
mod order;
mod partners;
mod preview;
mod replay;
mod search;
mod sensors;
mod split;
mod stamp;
mod table;
#[cfg(test)]
mod tests;
mod times;
mod units;
mod zones;

pub(crate) use entry::Entry;
pub use preview::{Preview, PreviewSensor};
pub use replay::Replay;

use crate::scenario::{problem, time};
use clocks::{Clock, Role};
use jiff::{Timestamp, tz::TimeZone};
use long::Long;
use milieu_base::{Diagnostic, Finding, Interface, Sensor, Setup, SourceFile, Time};
use numbers::Notation;
use replay::Sample;
use split::{Row, Source, is_timelike};
use table::Table;
use times::Kind;

/// The samples of all of a scenario's recordings together.
const MAX_SAMPLES: usize = 2_000_000;
const MAX_RECORDINGS: usize = 16;

#[derive(Default)]
pub(crate) struct Loaded {
    pub replay: Replay,
    /// The wall clock at time 0, if timestamps set it.
    pub start_millis: Option<i64>,
    /// What had to be guessed.
    pub warnings: Vec<Diagnostic>,
}

/// When a row happened. Rows of one time keep the order of their `rank`.
#[derive(Clone, Copy)]
struct Tick {
    micros: i64,
    rank: usize,
    row: usize,
}

/// A clock, and its rows in order of time.
struct Timeline {
    clock: Clock,
    kind: Kind,
    ticks: Vec<Tick>,
}

/// A file whose times have been read.
struct Recording<'a> {
    entry: &'a Entry,
    table: Table<'a>,
    notation: Notation,
    long: Option<Long>,
    timelines: Vec<Timeline>,
}

impl<'a> Recording<'a> {
    fn read(
        entry: &'a Entry,
        mut table: Table<'a>,
        start_millis: Option<i64>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Finding> {
        let clocks = clocks::choose(&table, entry)?;
        if let [Clock { parts, .. }] = &clocks[..]
            && let Some((column, _)) = parts.last()
        {
            table.drop_untimed(*column, &entry.missing, warnings)?;
        }
        let first = table.rows[0].clone();
        let has_time = |row: &Row| {
            let is_given = |(column, role): &(usize, Role)| match role {
                Role::Whole if entry.format.is_none() && is_timelike(first.cell(*column)) => {
                    is_timelike(row.cell(*column))
                }
                _ => row.cell(*column).contains(|c: char| c.is_ascii_digit()),
            };
            clocks.iter().any(|clock| clock.parts.last().is_none_or(is_given))
        };
        table.trim(has_time, warnings)?;
        if !table.has_headings {
            let why = "there is no header, so the columns are named `column1`, `column2` and so on";
            warnings.push(
                table.warning(&table.header, why).hint("name them in the recording with columns = [\"time\", …]"),
            );
        }
        let notation = Notation::of(&table, entry.decimal);
        let used: Vec<_> = clocks.iter().flat_map(|clock| &clock.parts).map(|(column, _)| *column).collect();
        let long = long::find(&table, entry, &used)?.filter(|_| clocks.len() == 1);
        let start =
            Timestamp::from_millisecond(start_millis.unwrap_or(Setup::default().start_millis)).unwrap_or_default();
        let (year, mut timelines) = (TimeZone::UTC.to_datetime(start).year().into(), Vec::new());
        for clock in clocks {
            let is_filled = |row: &usize| clock.governs.clone().any(|column| !table.rows[*row].cell(column).is_empty());
            let indices: Vec<_> = (0..table.rows.len()).filter(is_filled).collect();
            let rows = indices.iter().map(|row| &table.rows[*row]).collect();
            let mut reader = times::Reader { table: &table, entry, clock: &clock, rows, notation, year, warnings };
            let (micros, kind) = reader.read()?;
            let sources = long.as_ref().map(|long| indices.iter().map(|row| long.of_row[*row]).collect());
            let ordered = reader.in_order(micros, kind, sources).into_iter().enumerate();
            let ticks = ordered.map(|(rank, (micros, index))| Tick { micros, rank, row: indices[index] }).collect();
            timelines.push(Timeline { clock, kind, ticks });
        }
        Ok(Self { entry, table, notation, long, timelines })
    }

    fn time_columns(&self) -> impl Iterator<Item = usize> {
        self.timelines.iter().flat_map(|timeline| &timeline.clock.parts).map(|(column, _)| *column)
    }

    fn kind(&self) -> Option<Kind> {
        self.timelines.first().map(|timeline| timeline.kind)
    }

    fn earliest(&self) -> Option<i64> {
        self.timelines.iter().filter_map(|timeline| timeline.ticks.first()).map(|tick| tick.micros).min()
    }

    /// Its own time at the start of the run, given the wall clock then.
    fn origin(&self, wall_clock: Option<i64>) -> i64 {
        match self.kind() {
            Some(Kind::Dated(_)) => wall_clock,
            // An instrument counts the time before its trigger as negative.
            Some(Kind::Elapsed(_)) => self.earliest().map(|earliest| earliest.min(0)),
            _ => self.earliest(),
        }
        .unwrap_or(0)
    }
}

/// `start_millis` is the scenario's own `start`, and `scene` has the names that are taken.
pub(crate) fn load(
    entries: &[Entry],
    files: &[SourceFile],
    start_millis: Option<i64>,
    scene: &Interface,
) -> Result<Loaded, Finding> {
    if let Some(extra) = entries.get(MAX_RECORDINGS) {
        return Err(problem(extra.file.span(), format!("a scenario has at most {MAX_RECORDINGS} recordings")).into());
    }
    let (mut recordings, mut warnings) = (Vec::new(), Vec::new());
    for entry in entries {
        recordings.push(Recording::read(entry, Table::read(open(entry, files)?, entry)?, start_millis, &mut warnings)?);
    }
    let dated = recordings.iter().filter(|it| matches!(it.kind(), Some(Kind::Dated(_))));
    let earliest = dated.filter_map(Recording::earliest).min();
    let wall_clock = start_millis.map(|millis| millis * 1000).or(earliest);
    let (mut all, mut count) = (Vec::new(), 0);
    for (index, recording) in recordings.iter().enumerate() {
        let (entry, origin) = (recording.entry, recording.origin(wall_clock));
        if recording.timelines.iter().flat_map(|timeline| timeline.ticks.last()).all(|tick| tick.micros < origin) {
            let late = problem(entry.file.span(), "this recording ends before the scenario's `start`");
            return Err(late.hint("without `start`, the run begins with the recording").into());
        }
        let delay = entry.at.as_ref().map(time).transpose()?.unwrap_or_default();
        recording.each_series(&mut warnings, |series| {
            count += series.values.len();
            if count > MAX_SAMPLES {
                return Err(Diagnostic::limit(
                    series.place,
                    format!("the recordings pass the limit of {MAX_SAMPLES} values"),
                )
                .hint("leave columns out with ignore = [\"…\"]"));
            }
            all.push((index, origin, delay, series));
            Ok(())
        })?;
    }
    let asked_for: Vec<_> = all.iter().filter(|(.., it)| !it.is_extra).map(|(.., it)| it.sensor.name.clone()).collect();
    let (mut known, mut samples) = (Vec::<Sensor>::new(), Vec::new());
    for (index, origin, delay, sensors::Series { sensor, place, is_extra, values }) in all {
        let is_taken = scene.sensors.iter().chain(&known).any(|other| other.name == sensor.name);
        if is_extra && (is_taken || asked_for.contains(&sensor.name)) {
            continue;
        } else if is_taken {
            let hint =
                "add sensors = [{ column = \"…\", name = \"…\" }] to the recording to rename one, or ignore = [\"…\"]";
            return Err(table::fault(place, format!("there are two sensors named `{}`", sensor.name))
                .hint(hint)
                .into());
        }
        for (tick, value) in values.into_iter().filter(|(tick, _)| tick.micros >= origin) {
            let at = Time(tick.micros.abs_diff(origin)) + delay;
            samples.push(((at, index, tick.rank), Sample { at, sensor: known.len(), value }));
        }
        known.push(sensor);
    }
    samples.sort_by_key(|(order, _)| *order);
    let replay = Replay::new(known, samples.into_iter().map(|(_, sample)| sample).collect(), scene);
    let start_millis = wall_clock.filter(|_| earliest.is_some()).map(|micros| micros.div_euclid(1000));
    Ok(Loaded { replay, start_millis, warnings })
}

/// A shell may name the file by a longer path, and a file dropped on the page has no folder.
fn open<'a>(entry: &Entry, files: &'a [SourceFile]) -> Result<Source<'a>, Finding> {
    let wanted = entry.file.get_ref();
    let path = wanted.replace('\\', "/");
    let (folded, last) = (path.to_lowercase(), path.rsplit('/').next().unwrap_or(&path).to_lowercase());
    // The shortest is nearest to the scenario: `log.csv` is not `old/log.csv`.
    let find = |test: &dyn Fn(&str) -> bool| {
        files.iter().zip(0..).skip(1).filter(|(file, _)| test(&file.name)).min_by_key(|(file, _)| file.name.len())
    };
    let ends_with = |name: &str, end: &str| name.strip_suffix(end).is_some_and(|it| it.is_empty() || it.ends_with('/'));
    let found = find(&|name| name == wanted || ends_with(name, &path))
        .or_else(|| find(&|name| ends_with(&name.to_lowercase(), &folded)))
        .or_else(|| find(&|name| ends_with(&name.to_lowercase(), &last)));
    let (file, index) = found.ok_or_else(|| {
        Finding::from(problem(entry.file.span(), format!("there is no file `{wanted}`")))
            .hint("put it beside the scenario, or drop it on the page")
            .suggest(wanted, files.iter().map(|file| file.name.as_str()))
    })?;
    Ok(Source { file: index, text: &file.text })
}

/// Milliseconds since 1970 of a date, with any time and zone, if it can be read in only one way.
pub(crate) fn moment(text: &str) -> Option<i64> {
    let upper = text.replace('t', "T");
    let stamp::Stamp { date, clock, zone, .. } = stamp::Stamp::read(text).or_else(|| stamp::Stamp::read(&upper))?;
    let date = date.filter(|date| !matches!(date, stamp::Date::Yearless(..)))?;
    let mut days = [stamp::DateOrder::Dmy, stamp::DateOrder::Mdy].into_iter().filter_map(|order| date.micros(order, 0));
    let local = days.next().filter(|first| days.all(|other| other == *first))? + clock.unwrap_or(0);
    let micros = match zone {
        None => local,
        Some(zones::Zone::Offset(offset)) => local - offset,
        Some(zones::Zone::Region(name)) => zones::moments(&TimeZone::get(name).ok()?, local)[0],
        Some(zones::Zone::Doubtful(..)) => return None,
    };
    Some(micros.div_euclid(1000))
}

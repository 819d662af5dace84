//! Dates and times of day, in the forms that loggers and spreadsheets write.

use pest::Parser;
use serde::Deserialize;

pub const SECOND: i64 = 1_000_000;
pub const DAY: i64 = 86_400 * SECOND;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// A cell of any other length costs no parse.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=64;

#[derive(pest_derive::Parser)]
#[grammar = "recording/clock.pest"]
struct Grammar;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

/// Three numbers as written, and their order if the writing shows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Date {
    parts: [i64; 3],
    order: Option<DateOrder>,
}

#[derive(Clone, Copy, Default)]
pub struct Stamp {
    pub date: Option<Date>,
    /// Microseconds since midnight, UTC.
    pub clock: Option<i64>,
    /// Whether the clock is two bare numbers, which could also be minutes and seconds.
    pub is_short: bool,
}

pub fn days_since_1970(year: i64, month: i64, day: i64) -> i64 {
    // Years that begin in March put the leap day last.
    let year = year - i64::from(month <= 2);
    let of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    year * 365 + year / 4 - year / 100 + year / 400 + of_year - 719_468
}

impl Date {
    /// Its midnight, in microseconds since 1970, if there is such a day.
    pub fn micros(self, order: DateOrder) -> Option<i64> {
        let (year, month, day) = match (self.order.unwrap_or(order), self.parts) {
            (DateOrder::Dmy, [day, month, year])
            | (DateOrder::Mdy, [month, day, year])
            | (DateOrder::Ymd, [year, month, day]) => (year, month, day),
        };
        let year = match year {
            0..70 => year + 2000,
            70..100 => year + 1900,
            _ => year,
        };
        let days = days_since_1970(year, month, day);
        let next_month = days_since_1970(year + month / 12, month % 12 + 1, 1);
        ((1..=12).contains(&month) && day >= 1 && days < next_month).then_some(days * DAY)
    }
}

impl Stamp {
    pub fn read(cell: &str) -> Option<Stamp> {
        let parts = Grammar::parse(Rule::stamp, Some(cell).filter(|cell| LENGTHS.contains(&cell.len()))?).ok()?;
        let mut stamp = Stamp::default();
        for part in parts {
            let (rule, text) = (part.as_rule(), part.as_str());
            let fields: Vec<_> = part.into_inner().map(|field| number(field.as_str())).collect::<Option<_>>()?;
            let date = |order| Some(Date { parts: fields[..].try_into().ok()?, order });
            match rule {
                Rule::year_first | Rule::compact_date => stamp.date = date(Some(DateOrder::Ymd)),
                Rule::day_first | Rule::dotted => stamp.date = date(Some(DateOrder::Dmy)),
                Rule::month_first => stamp.date = date(Some(DateOrder::Mdy)),
                Rule::unordered => stamp.date = date(None),
                Rule::clock | Rule::compact_clock => {
                    stamp.clock = Some(clock(&fields)?);
                    stamp.is_short = fields.len() == 2;
                }
                _ => stamp.refine(rule, text, &fields)?,
            }
        }
        Some(stamp)
    }

    /// Takes in what follows the clock.
    fn refine(&mut self, rule: Rule, text: &str, fields: &[i64]) -> Option<()> {
        let Some(micros) = &mut self.clock else { return Some(()) };
        match rule {
            // Only seconds have a fraction, so `01:30.5` is a minute and a half.
            Rule::fraction => {
                *micros = *micros / if self.is_short { 60 } else { 1 } + number(&format!("{:0<6.6}", &text[1..]))?;
            }
            Rule::half => *micros = *micros % (DAY / 2) + if text.starts_with(['p', 'P']) { DAY / 2 } else { 0 },
            Rule::offset => *micros -= clock(fields)? * if text.starts_with('-') { -1 } else { 1 },
            _ => return Some(()),
        }
        self.is_short = false;
        Some(())
    }
}

fn clock(fields: &[i64]) -> Option<i64> {
    let seconds: i64 = fields.iter().zip([3600, 60, 1]).map(|(field, scale)| field * scale).sum();
    fields.iter().skip(1).all(|field| *field <= 60).then_some(seconds * SECOND)
}

/// Digits, or a month's name.
fn number(field: &str) -> Option<i64> {
    let month = || MONTHS.iter().zip(1..).find(|(name, _)| name.starts_with(&field.to_lowercase())).map(|(_, n)| n);
    field.parse().ok().or_else(month)
}

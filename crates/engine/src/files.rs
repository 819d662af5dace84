//! What both shells need to take files in and give them out: text from bytes, tables as CSV, and traces.

mod trace;

pub use trace::{Slice, Trace, TraceFormat};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The bytes that show whether a text with no byte-order mark is UTF-16.
const SNIFFED_BYTES: usize = 256;

/// The text of a file in UTF-8, UTF-16 or Windows-1252, with `\n` ending its lines. `None` if it is not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let (text, ..) = encoding(bytes).decode(bytes);
    // A logger that loses power leaves zeros at the end of its file.
    let text = text.trim_end_matches('\0');
    (!text.contains('\0') && (!text.is_empty() || bytes.len() <= 3))
        .then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The encoding of text with no byte-order mark. With one, decoding follows the mark.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = || bytes[..bytes.len().min(SNIFFED_BYTES)].chunks_exact(2);
    let is_common = |shape: fn(&&[u8]) -> bool| 4 * pairs().filter(shape).count() > pairs().len();
    // A stray byte does not make a file of UTF-8 into one of Windows-1252.
    let wide: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    if is_common(|pair| matches!(pair, [1..=255, 0])) {
        UTF_16LE
    } else if is_common(|pair| matches!(pair, [0, 1..=255])) {
        UTF_16BE
    } else if stray <= wide / 2 {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Rows of cells as CSV. Text that a spreadsheet would run as a formula gets an apostrophe; numbers stay numbers.
pub fn csv<Row: IntoIterator<Item = impl AsRef<str>>>(rows: impl IntoIterator<Item = Row>) -> String {
    let line = |row: Row| row.into_iter().map(|text| cell(text.as_ref())).collect::<Vec<_>>().join(",") + "\r\n";
    rows.into_iter().map(line).collect()
}

fn cell(text: &str) -> String {
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    if text.parse().is_ok_and(f64::is_finite) {
        return text.to_owned();
    }
    // A spreadsheet set to another separator ignores the quotes, and may begin a cell after any of these.
    let parts = text.split_inclusive([';', '\t', '\r', '\n']);
    let is_formula = |part: &str| part.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(SIGNS);
    let safe: String = parts.flat_map(|part| [if is_formula(part) { "'" } else { "" }, part]).collect();
    if safe.contains([',', ';', '"', '\t', '\r', '\n']) { format!("\"{}\"", safe.replace('"', "\"\"")) } else { safe }
}

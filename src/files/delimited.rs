//! CSV and TSV.

use super::sheet::{Raw, Sheet};
use crate::Error;
use crate::tables::clipboard;

/// In order of preference: a comma may well be a decimal mark, the others hardly ever are anything else.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

pub fn read(file: &str, text: &str) -> Result<Sheet, Error> {
    // Excel's hint on the first line names the delimiter, and is no row.
    let hinted = text.strip_prefix("sep=").and_then(|rest| Some((*rest.as_bytes().first()?, rest.get(1..)?)));
    let (delimiter, text) =
        match hinted.filter(|(mark, rest)| DELIMITERS.contains(mark) && rest.starts_with(['\r', '\n'])) {
            Some(hinted) => hinted,
            None => (delimiter(text), text),
        };
    let rows = clipboard::split(&close_up(text, delimiter), delimiter).map_err(Error::new)?;
    let fence = |row: &[String]| row.len() == 1 && row[0].starts_with("```");
    let rows =
        rows.iter().map(|row| if fence(row) { Vec::new() } else { row.iter().map(|text| Raw::text(text)).collect() });
    let base = super::base_name(file);
    let name = Raw::text(base.rsplit_once('.').map_or(base, |(stem, _)| stem)).text;
    Ok(Sheet { file: file.to_string(), name, delimiter: Some(delimiter), rows: rows.collect(), ..Sheet::default() })
}

/// The delimiter that splits the most lines at the top of the file.
fn delimiter(text: &str) -> u8 {
    let top = &text[..text.floor_char_boundary(20_000)];
    let top = if top.len() < text.len() { top.rsplit_once(['\r', '\n']).map_or(top, |(whole, _)| whole) } else { top };
    // How often a mark stands in each line that is not empty, outside quotes.
    let marks = |mark: u8| {
        let mut quoted = false;
        let bare = top.bytes().filter(|&byte| {
            quoted ^= byte == b'"';
            !quoted
        });
        let bare: Vec<u8> = bare.collect();
        let lines = bare.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
        lines.map(|line| line.iter().filter(|&&byte| byte == mark).count()).collect::<Vec<_>>()
    };
    let commas = marks(b',');
    let weight = |&mark: &u8| {
        let own = marks(mark);
        let (lines, first) = (own.iter().filter(|&&count| count > 0).count(), own.iter().position(|&count| count > 0));
        // Below a header that it does not split, in rows that commas split just as they do the header, it is in lists.
        let table = first.and_then(|first| commas.get(first.checked_sub(1)?..));
        match table.is_some_and(|table| table[0] > 0 && table.iter().all(|&count| count == table[0])) {
            true if mark != b'\t' => 0,
            // A title or two may hold commas without outweighing the table.
            _ => lines * if mark == b',' { 4 } else { 5 },
        }
    };
    DELIMITERS.into_iter().rev().filter(|delimiter| weight(delimiter) > 0).max_by_key(weight).unwrap_or(b',')
}

/// Removes spaces between a delimiter and an opening quote, which would otherwise make the quote part of the text.
fn close_up(text: &str, delimiter: u8) -> String {
    let mut closed = String::with_capacity(text.len());
    for (at, piece) in text.split('"').enumerate() {
        let bare = piece.trim_end_matches(' ');
        closed.push_str(if at % 2 == 0 && bare.ends_with(char::from(delimiter)) { bare } else { piece });
        closed.push('"');
    }
    closed.pop();
    closed
}

#[test]
fn lists_in_every_row_and_decimal_commas_are_not_delimiters() {
    assert_eq!(delimiter(&format!("Task,Time,Releases\n{}", "a,1,x; y\n".repeat(20))), b',');
    assert_eq!(delimiter(&format!("Export, March\nTask;Time\n{}", "a;1,5\n".repeat(20))), b';');
}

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
    let lines_split = |&delimiter: &u8| {
        let (mut quoted, mut split, mut lines) = (false, false, 0);
        for byte in top.bytes().chain([b'\n']) {
            match byte {
                b'"' => quoted = !quoted,
                b'\n' | b'\r' if !quoted => lines += usize::from(std::mem::take(&mut split)),
                _ => split |= byte == delimiter && !quoted,
            }
        }
        // A title or two may hold commas without outweighing the table.
        if delimiter == b',' { lines * 4 } else { lines * 5 }
    };
    DELIMITERS.into_iter().rev().filter(|delimiter| lines_split(delimiter) > 0).max_by_key(lines_split).unwrap_or(b',')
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

//! Pick-and-place exports: KiCad's text and CSV, Altium's, Eagle's, and JLC-style lists.

use super::sheet::{Raw, Sheet};
use crate::planners::pcb::data::Spot;
use crate::tables::numbers::{self, Evidence, Mark};
use crate::tables::text::{count, fold, quote, tidy, trim};
use crate::tables::{Decimal, limits};
use crate::{Error, Fault};

const FIELDS: [(&str, &[&str]); 7] = [
    ("designator", &["ref", "designator", "reference", "refdes", "part", "name", "partid"]),
    ("value", &["val", "value", "comment", "partnumber", "mpn"]),
    ("package", &["package", "footprint", "pattern"]),
    ("X", &["posx", "midx", "centerx", "centrex", "x", "positionx", "locationx", "refx"]),
    ("Y", &["posy", "midy", "centery", "centrey", "y", "positiony", "locationy", "refy"]),
    ("rotation", &["rot", "rotation", "angle", "orientation"]),
    ("side", &["side", "layer", "tb"]),
];
const VALUE: usize = 1;
const PACKAGE: usize = 2;
const X: usize = 3;
/// In millimetres. A longer name comes before one that ends it.
const UNITS: [(&str, f64); 6] =
    [("mm", 1.0), ("mils", 0.0254), ("mil", 0.0254), ("inches", 25.4), ("inch", 25.4), ("in", 25.4)];

/// Where each of [`FIELDS`] is among some headings, and the unit that they name.
struct Header {
    columns: [Option<usize>; 7],
    unit: Option<f64>,
}

impl Header {
    fn find<'a>(headings: impl Iterator<Item = &'a str>) -> Option<Header> {
        let headings: Vec<String> = headings.map(fold).collect();
        let named = |name: &str| {
            headings.iter().enumerate().find_map(|(at, heading)| match heading.strip_prefix(name)? {
                "" | "deg" => Some((at, None)),
                rest => UNITS.iter().find(|unit| unit.0 == rest).map(|unit| (at, Some(unit.1))),
            })
        };
        let found = FIELDS.map(|(_, names)| names.iter().find_map(|name| named(name)));
        // A spreadsheet of something else may well have a name, an X and a Y.
        let sure = [0, X, X + 1].iter().all(|&field| found[field].is_some()) && found.iter().flatten().count() >= 5;
        sure.then(|| Header { columns: found.map(|own| own.map(|own| own.0)), unit: found[X].and_then(|own| own.1) })
    }
}

/// A row's number in its file, and its text for each of [`FIELDS`].
type Row = (usize, [String; 7]);

/// What a file holds, before its numbers are read.
pub struct Rows {
    pub file: String,
    rows: Vec<Row>,
    unit: Option<f64>,
}

fn fault(line: usize, message: String) -> Error {
    Fault::at(format!("line {line}"), message).into()
}

/// From a line such as `## Unit = mm` or `Units used: mil`.
fn stated_unit(line: &str) -> Option<f64> {
    let line = fold(line);
    let rest = ["unitsused", "units", "unit"].iter().find_map(|start| line.strip_prefix(start))?;
    UNITS.iter().find(|unit| rest.starts_with(unit.0)).map(|unit| unit.1)
}

/// A CSV file or a sheet, if it has the headings of a placement file.
pub fn from_sheet(sheet: &Sheet) -> Option<Result<Rows, Error>> {
    let texts = |row: usize| sheet.rows[row].iter().map(|raw| raw.text.as_str());
    let (top, header) = sheet.filled_rows(0).take(40).find_map(|row| Some((row, Header::find(texts(row))?)))?;
    let unit = header.unit.or((0..top).find_map(|row| stated_unit(&texts(row).collect::<String>())));
    let filled = |row: usize| sheet.rows[row].iter().rposition(|raw| !raw.text.is_empty()).map_or(0, |last| last + 1);
    let data = |&row: &usize| !(sheet.text(row, 0).starts_with("##") || texts(row).eq(texts(top)));
    let row = |row: usize| {
        if filled(row) > filled(top) {
            let message =
                format!("this has {}, but there are {}", count(filled(row), "field"), count(filled(top), "heading"));
            return Err(fault(row + 1, message).within(&sheet.place()));
        }
        Ok((row + 1, header.columns.map(|column| column.map_or("", |column| sheet.text(row, column)).to_string())))
    };
    let rows = sheet.filled_rows(top + 1).filter(data).map(row).collect::<Result<_, _>>();
    Some(rows.map(|rows| Rows { file: sheet.place(), rows, unit }))
}

/// Each word, or run of words in quotes, with the column in which it starts.
fn words(line: &str) -> Vec<(usize, String)> {
    let (mut words, mut quoted, mut apart) = (Vec::<(usize, String)>::new(), false, true);
    for (at, letter) in line.chars().enumerate() {
        if letter.is_whitespace() && !quoted {
            apart = true;
            continue;
        }
        quoted = if letter == '"' { apart } else { quoted };
        words.extend(std::mem::take(&mut apart).then(|| (at, String::new())));
        words.last_mut().into_iter().for_each(|word| word.1.push(letter));
    }
    for (_, word) in &mut words {
        *word = Raw::text(word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(word)).text;
    }
    words
}

/// As [`words`], but `Mid X` is one heading.
fn headings(line: &str) -> Vec<(usize, String)> {
    let mut headings: Vec<(usize, String)> = Vec::new();
    for (at, word) in words(line).into_iter().filter(|word| word.1 != "#") {
        match headings.last_mut() {
            Some(last) if ["Mid", "Ref", "Pad"].contains(&last.1.as_str()) && ["X", "Y"].contains(&word.as_str()) => {
                last.1 += &word
            }
            _ => headings.push((at, word)),
        }
    }
    headings
}

/// A file whose columns are set apart by spaces, if it is one. `name` is in lower case.
pub fn from_text(file: &str, name: &str, text: &str) -> Option<Result<Rows, Error>> {
    let text = text.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r']).map(|line| line.trim_end_matches(['\0', '\u{1a}'])));
    let mut lines = lines.filter(|line| !trim(line.1).is_empty() && !line.1.starts_with("```"));
    let finish = |rows: Result<Vec<Row>, Error>, unit| Some(rows.map(|rows| Rows { file: file.into(), rows, unit }));
    if let Some(side) = [(".mnt", "top"), (".mnb", "bottom")].iter().find(|own| name.ends_with(own.0)) {
        return finish(lines.map(|line| eagle(line, side.1)).collect(), None);
    }
    let mut unit = None;
    let (heading, starts, header) = lines.by_ref().take(40).find_map(|(_, line)| {
        unit = unit.or(stated_unit(line));
        let headings =
            Some(line).filter(|line| line.len() < 5_000 && !line.contains([',', ';', '\t', '|'])).map(headings)?;
        let header = Header::find(headings.iter().map(|heading| heading.1.as_str()))?;
        Some((line, headings.into_iter().map(|heading| heading.0).collect::<Vec<usize>>(), header))
    })?;
    let kicad = heading.trim_start().starts_with('#');
    if kicad && !lines.clone().any(|line| fold(line.1) == "end") {
        return Some(Err(Error::new("the file lacks its last line, ## End, so it may be cut short")));
    }
    let lines = lines.filter(|line| !line.1.trim_start().starts_with("##") && line.1 != heading);
    let rows = lines.map(|line| if kicad { from_both_ends(line) } else { by_column(line, &starts, &header) });
    finish(rows.collect(), header.unit.or(unit))
}

fn joined(words: &[(usize, String)]) -> String {
    words.iter().map(|word| word.1.as_str()).collect::<Vec<_>>().join(" ")
}

/// A designator, X, Y and rotation, a value of any number of words, and a package.
fn eagle((number, line): (usize, &str), side: &str) -> Result<Row, Error> {
    match &words(line)[..] {
        [name, x, y, rotation, value @ .., package] => {
            Ok((number, [&name.1, &joined(value), &package.1, &x.1, &y.1, &rotation.1, side].map(String::from)))
        }
        _ => Err(fault(number, format!("{} should be a designator, X, Y, rotation, value and package", quote(line)))),
    }
}

/// KiCad's columns do not line up with their headings, and a value may have spaces. It ends at the first wide gap.
fn from_both_ends((number, line): (usize, &str)) -> Result<Row, Error> {
    match &words(line)[..] {
        [name, middle @ .., x, y, rotation, side] if !middle.is_empty() => {
            let gap = middle.windows(2).position(|pair| pair[1].0 > pair[0].0 + pair[0].1.chars().count() + 1);
            let (value, package) = middle.split_at(gap.map_or(middle.len() - 1, |at| at + 1));
            Ok((
                number,
                [&name.1, &joined(value), &joined(package), &x.1, &y.1, &rotation.1, &side.1].map(String::from),
            ))
        }
        _ => Err(fault(
            number,
            format!("{} should be a designator, value, package, X, Y, rotation and side", quote(line)),
        )),
    }
}

/// A word for each heading; or, where some are blank or have spaces, each word under the heading above it.
fn by_column((number, line): (usize, &str), starts: &[usize], header: &Header) -> Result<Row, Error> {
    let words = words(line);
    let cell = |column: usize| match words.len() == starts.len() {
        true => words[column].1.clone(),
        false => {
            let under = |word: &&(usize, String)| {
                starts.partition_point(|&start| start < word.0 + word.1.chars().count().max(1)).max(1) == column + 1
            };
            joined(&words.iter().filter(under).cloned().collect::<Vec<_>>())
        }
    };
    Ok((number, header.columns.map(|column| column.map(cell).unwrap_or_default())))
}

fn side(text: &str) -> Option<&'static str> {
    match fold(text).as_str() {
        "top" | "t" | "toplayer" | "fcu" | "front" | "f" | "topside" => Some("top"),
        "bottom" | "b" | "bottomlayer" | "bcu" | "back" | "bot" | "bottomside" => Some("bottom"),
        _ => None,
    }
}

/// A length's number, and its unit if it has one.
fn unit_apart(text: &str) -> (&str, Option<f64>) {
    let own = UNITS.iter().find_map(|(name, unit)| Some((trim(text.strip_suffix(name)?), Some(*unit))));
    own.unwrap_or((text.trim_end_matches('°'), None))
}

impl Rows {
    pub fn spots(&self, notes: &mut Vec<String>) -> Result<Vec<Spot>, Error> {
        if !(1..=limits::ROWS).contains(&self.rows.len()) {
            return Err(Error::new(format!("a placement file must have from 1 to {}", count(limits::ROWS, "row"))));
        }
        let mut evidence = Evidence::default();
        self.rows.iter().flat_map(|row| &row.1[X..X + 3]).for_each(|text| evidence.add(unit_apart(text).0));
        let blank = |field: usize| self.rows.iter().all(|row| row.1[field].is_empty());
        let (mark, sideless) = (evidence.mark(), blank(6));
        for (field, meaning) in [
            (VALUE, "parts in one package count as one reel"),
            (PACKAGE, "each reel needs its class set"),
            (6, "all count as top"),
        ] {
            notes.extend(blank(field).then(|| format!("{} gives no {}, so {meaning}.", self.file, FIELDS[field].0)));
        }
        let spot = |(line, cells): &Row| {
            let wrong = |field: usize, cause: String| {
                Error::from(Fault::at(format!("line {line}, {}", FIELDS[field].0), cause))
            };
            let number = |field: usize, usual: f64| {
                let (text, unit) = unit_apart(&cells[field]);
                // No board is a thousand millimetres wide, so a lone comma or point here is a decimal mark.
                let plain =
                    numbers::plain(text, mark.or(Some(if text.contains('.') { Mark::Point } else { Mark::Comma })));
                let value = if text.is_empty() { Err("this is missing".into()) } else { Decimal::parse(&plain) };
                value.map(|value| tidy(value.to_f64() * unit.unwrap_or(usual))).map_err(|cause| wrong(field, cause))
            };
            let [designator, value, package, .., layer] = cells.clone();
            let side = if sideless { Some("top") } else { side(&layer) };
            Ok(Spot {
                designator: Some(designator)
                    .filter(|name| !name.is_empty())
                    .ok_or_else(|| wrong(0, "this is missing".into()))?,
                x: number(X, self.unit.unwrap_or(1.0))?,
                y: number(X + 1, self.unit.unwrap_or(1.0))?,
                rotation: if cells[5].is_empty() { 0.0 } else { number(5, 1.0)? },
                side: side.ok_or_else(|| wrong(6, format!("{} is neither top nor bottom", quote(&layer))))?.into(),
                value,
                package,
            })
        };
        self.rows.iter().map(spot).collect()
    }
}

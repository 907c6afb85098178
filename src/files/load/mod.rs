//! Copies a recognised sheet into its table.

mod columns;
mod periods;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use super::recognise::{Fit, Role};
use super::sheet::{Raw, Sheet, letters};
use super::spelling::likeness;
use super::{Dialogue, choice};
use crate::tables::numbers::{self, Evidence, Mark};
use crate::tables::text::{count, fold, quote, suggestion};
use crate::tables::{Across, Book, Table, validate};
use crate::{Error, Fault};

/// Headings and labels that mark a row or column of sums.
fn is_total(text: &str) -> bool {
    ["total", "totals", "sum", "subtotal", "grandtotal", "average", "mean", "summe", "gesamt"]
        .contains(&fold(text).as_str())
}

pub struct Loader<'a, 'b> {
    pub book: Book,
    pub dialogue: &'a mut Dialogue<'b>,
    /// Whether the files are our own export, in which a row named "Total" is data like any other.
    pub own: bool,
    /// The decimal mark that each kind of file shows, by its delimiter.
    pub marks: HashMap<Option<u8>, Mark>,
    /// The tables that hold only what is being imported.
    pub fresh: Vec<usize>,
    /// The tables that no sheet holds and that had no rows, so that a spread's headings may add some.
    pub extensible: Vec<usize>,
    pub origins: BTreeMap<String, Vec<String>>,
}

/// A sheet on its way into a table.
struct Source<'a> {
    sheet: &'a Sheet,
    fit: Fit,
    table: &'static Table,
    /// Whether the sheet's name stands for the first column, as with one sheet for each component.
    named_by_sheet: bool,
}

impl Source<'_> {
    fn heading(&self, column: usize) -> &str {
        self.sheet.text(self.fit.header, column)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &Raw> {
        self.sheet.values(self.fit.header + 1, column)
    }

    /// A column in a sentence.
    fn column_name(&self, column: usize) -> String {
        match self.heading(column) {
            "" if self.sheet.turned => "a row with no heading".into(),
            "" => format!("column {}", letters(column)),
            heading => format!("{} {}", if self.sheet.turned { "row" } else { "column" }, quote(heading)),
        }
    }

    fn is_numeric(&self, column: usize) -> bool {
        match self.fit.roles[column] {
            Role::Cell(position) => self.table.column(position).kind.is_numeric(),
            role => role == Role::Value,
        }
    }

    /// The same for every file laid out like this one, so that answers carry over to next week's.
    fn signature(&self) -> String {
        let headings =
            (0..self.fit.roles.len()).map(|column| fold(self.heading(column))).filter(|heading| !heading.is_empty());
        headings.take(4).collect::<Vec<_>>().join("-")
    }
}

impl Loader<'_, '_> {
    /// Loads all the sheets that hold one table.
    pub fn load(&mut self, sheets: Vec<(Cow<Sheet>, Fit)>) -> Result<(), Error> {
        let Some(index) = sheets.first().map(|(_, fit)| fit.table) else { return Ok(()) };
        let table = &self.book.tables[index];
        let fits: Vec<&Fit> = sheets.iter().map(|(_, fit)| fit).collect();
        for (sheet, fit) in &sheets {
            let mut source = Source { sheet, fit: fit.clone(), table, named_by_sheet: false };
            refuse_long_rows(&source)?;
            self.settle_columns(&mut source, &fits)?;
            let rows = self.data_rows(&source);
            let mark = self.mark(&source, &rows);
            self.copy(&source, &rows, mark)?;
            validate::check_sizes(&self.book).map_err(|error| error.within(&sheet.place()))?;
        }
        Ok(())
    }

    /// The rows under the header, less a row of units at the top and rows of sums at the foot.
    fn data_rows(&mut self, source: &Source) -> Vec<usize> {
        let (sheet, roles) = (source.sheet, &source.fit.roles);
        let mut rows: Vec<usize> = sheet.filled_rows(source.fit.header + 1).collect();
        let keyed = |row: usize| {
            (0..source.table.key)
                .filter_map(|at| source.fit.column(Role::Cell(at)))
                .any(|c| !sheet.text(row, c).is_empty())
        };
        let complete = |row: usize| {
            source.fit.roles.iter().enumerate().all(|(column, role)| {
                !matches!(role, Role::Cell(at) if *at < source.table.key) || !sheet.text(row, column).is_empty()
            })
        };
        let has_digits = |row: usize| sheet.rows[row].iter().any(|raw| raw.text.contains(|c: char| c.is_ascii_digit()));
        if let Some(&first) = rows.first().filter(|&&row| source.table.key > 0 && !keyed(row) && !has_digits(row)) {
            self.dialogue.notes.push(format!("{} was taken for units, and left out.", sheet.row_place(first)));
            rows.remove(0);
        }
        while let Some(&last) = rows.last().filter(|&&last| !(self.own && complete(last)))
            && let Some(label) = (0..roles.len()).map(|column| sheet.text(last, column)).find(|text| is_total(text))
        {
            let text = format!("{} is labelled {}. Is it a row of sums?", sheet.row_place(last), quote(label));
            let choices =
                vec![choice("skip", "Yes, leave it out"), choice("keep", format!("No, it is a {}", source.table.item))];
            if self.dialogue.ask(format!("sums:{}", source.signature()), text, choices).as_deref() == Some("keep") {
                break;
            }
            rows.pop();
        }
        rows
    }

    /// The decimal mark for numbers such as `1,375`: shown by the sheet's other numbers, or by like files, or asked.
    fn mark(&mut self, source: &Source, rows: &[usize]) -> Option<Mark> {
        let (sheet, mut evidence) = (source.sheet, Evidence::default());
        for column in (0..source.fit.roles.len()).filter(|&column| source.is_numeric(column)) {
            rows.iter()
                .filter_map(|&row| sheet.rows[row].get(column))
                .filter(|raw| !raw.number)
                .for_each(|raw| evidence.add(&raw.text));
        }
        let doubtful = evidence.either.clone()?;
        let silent = evidence.point.is_none() && evidence.comma.is_none();
        let plain_csv = (sheet.delimiter == Some(b',') && doubtful.contains('.')).then_some(Mark::Point);
        if let Some(mark) =
            evidence.mark().or(self.marks.get(&sheet.delimiter).copied().or(plain_csv).filter(|_| silent))
        {
            return Some(mark);
        }
        let text = format!("{} has the number {}. What does it mean?", sheet.place(), quote(&doubtful));
        let meaning = |mark| {
            let plain = numbers::plain(&doubtful, Some(mark));
            format!(
                "{plain} ({})",
                if plain.contains('.') { "the mark is the decimal separator" } else { "the mark separates thousands" }
            )
        };
        let choices = vec![choice("point", meaning(Mark::Point)), choice("comma", meaning(Mark::Comma))];
        let answer = self.dialogue.ask(format!("decimal:{}", source.signature()), text, choices)?;
        Some(if answer == "point" { Mark::Point } else { Mark::Comma })
    }

    fn copy(&mut self, source: &Source, rows: &[usize], mark: Option<Mark>) -> Result<(), Error> {
        let (sheet, index, table) = (source.sheet, source.fit.table, source.table);
        let long = source.fit.column(Role::Heading).zip(source.fit.column(Role::Value));
        let headings = long.map(|(column, _)| self.long_headings(source, rows, column)).transpose()?;
        // An item's name in one sheet finds its row from another in any letter case.
        let lenient = table.key == 1 && !self.own;
        let identity = |key: Vec<&str>| {
            key.into_iter().map(|part| if lenient { likeness(part) } else { part.to_string() }).collect::<Vec<_>>()
        };
        let earlier = self.book.records(table.id).filter(|_| table.key > 0);
        let mut known: HashMap<Vec<String>, usize> =
            earlier.map(|record| (identity(record.key()), record.row)).collect();
        let text = |row: usize, column: usize| match sheet.rows[row].get(column) {
            Some(raw) if source.is_numeric(column) && !raw.number => numbers::plain(&raw.text, mark),
            _ => sheet.text(row, column).to_string(),
        };
        for (nth, &row) in rows.iter().enumerate() {
            let roles = source.fit.roles.iter().enumerate();
            let cells = roles.filter_map(
                |(column, role)| if let Role::Cell(at) = role { Some((*at, text(row, column))) } else { None },
            );
            let mut cells: BTreeMap<usize, String> =
                cells.chain(source.named_by_sheet.then(|| (0, sheet.name.clone()))).collect();
            if let (Some((column, value)), Some(headings)) = (long, &headings) {
                cells.insert(headings[sheet.text(row, column)], text(row, value));
            }
            cells.retain(|_, text| !text.is_empty());
            let key = identity((0..table.key).map(|at| cells.get(&at).map_or("", String::as_str)).collect());
            // A row continues an earlier one where the layout is long, or where another sheet had its other columns.
            let clash = |target: usize| {
                cells.iter().find(|&(&at, text)| {
                    let held = self.book.cell(index, target, at);
                    at >= table.key && !held.is_empty() && (held != text || long.is_none() || at >= table.columns.len())
                })
            };
            let target = match known.get(&key).map(|&target| (target, clash(target))) {
                _ if table.settings && nth > 0 => {
                    return Err(Fault::at(sheet.row_place(row), format!("{} has one row only", table.title)).into());
                }
                _ if table.settings => 0,
                Some((target, None)) => target,
                Some((_, Some((_, value)))) if long.is_some() => {
                    let message = format!(
                        "{} already has another row for this; here it has {}",
                        quote(&key.join(" / ")),
                        quote(value)
                    );
                    return Err(Fault::at(sheet.row_place(row), message).into());
                }
                _ => self.book.rows[index].len(),
            };
            if long.is_some() && !key.contains(&String::new()) {
                known.insert(key, target);
            }
            let named = target < self.book.rows[index].len();
            cells
                .into_iter()
                .filter(|cell| cell.0 >= table.key || !named)
                .for_each(|(position, text)| self.book.put(index, target, position, text));
            let origins = self.origins.entry(table.id.to_string()).or_default();
            if origins.len() <= target && target < self.book.rows[index].len() {
                origins.resize(target, String::new());
                origins.push(sheet.row_place(row));
            }
        }
        Ok(())
    }

    /// The position that each label in a long layout's heading column stands for.
    fn long_headings<'s>(
        &mut self,
        source: &Source<'s>,
        rows: &[usize],
        column: usize,
    ) -> Result<HashMap<&'s str, usize>, Error> {
        let (sheet, fixed) = (source.sheet, source.table.columns.len());
        let mut labels: Vec<(&str, usize)> = Vec::new();
        for &row in rows {
            let label = sheet.text(row, column);
            if label.is_empty() {
                return Err(Fault::at(sheet.row_place(row), format!("{} is blank", source.column_name(column))).into());
            }
            if labels.iter().all(|(known, _)| *known != label) && labels.len() <= crate::tables::limits::COLUMNS {
                labels.push((label, row));
            }
        }
        let Some(Across::Table(id)) = source.table.spread.map(|spread| spread.across) else {
            let names: Vec<&str> = labels.iter().map(|(label, _)| *label).collect();
            let periods = self.periods(&names, false).map_err(|message| Fault::at(sheet.place(), message))?;
            return Ok(names.into_iter().zip(periods.into_iter().map(|period| fixed + period)).collect());
        };
        let position = |(label, row): (&'s str, usize)| {
            let spread = self.book.spread(source.fit.table);
            let alike = || spread.iter().find(|(_, heading)| likeness(heading) == likeness(label));
            let found =
                spread.iter().find(|(_, heading)| heading == label).or_else(alike).map(|(position, _)| *position);
            found
                .or_else(|| self.extend(id, label).map(|row| fixed + row))
                .map(|position| (label, position))
                .ok_or_else(|| {
                    let hint = suggestion(label, spread.iter().map(|(_, heading)| heading.as_str()));
                    let message =
                        format!("{} is not in {}{hint}", quote(label), self.book.tables[self.book.index(id)].title);
                    Error::from(Fault::at(sheet.row_place(row), message))
                })
        };
        labels.into_iter().map(position).collect()
    }

    /// Adds a named row to a table that heads a spread, where that is allowed. Returns its number.
    fn extend(&mut self, table: &str, name: &str) -> Option<usize> {
        let index = self.book.index(table);
        let row = self.book.rows[index].len();
        (self.extensible.contains(&index) && row < crate::tables::limits::COLUMNS / 2).then(|| {
            self.book.put(index, row, 0, name);
            row
        })
    }
}

/// In a delimited file, a row longer than its header has been split in the wrong place.
fn refuse_long_rows(source: &Source) -> Result<(), Error> {
    let (sheet, header) = (source.sheet, source.fit.header);
    let width = sheet.rows[header].len();
    let long = |row: &usize| sheet.rows[*row].iter().skip(width).any(|raw| !raw.text.is_empty());
    match sheet.filled_rows(header + 1).find(long).filter(|_| sheet.delimiter.is_some() && !sheet.turned) {
        None => Ok(()),
        Some(row) => {
            let (cells, columns) = (count(sheet.rows[row].len(), "cell"), count(width, "column"));
            let message = format!(
                "this row has {cells}, but the header has {columns}; a value that holds the separator needs quotes"
            );
            Err(Fault::at(sheet.row_place(row), message).into())
        }
    }
}

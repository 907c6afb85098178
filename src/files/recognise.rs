//! Which table a sheet holds, where its header is, and what each column means.

use std::collections::HashSet;

use super::sheet::{Raw, Sheet};
use super::spelling::likeness;
use crate::tables::text::fold;
use crate::tables::{Across, Book, Column, Table, limits};

/// How far down a header is looked for, in rows that hold anything.
const HEADER_DEPTH: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A fixed or spread column of the table, by position.
    Cell(usize),
    /// In a long layout: the characteristic or period that the row's value is for.
    Heading,
    /// In a long layout: the value.
    Value,
    Unknown,
    Ignored,
}

/// One way to read a sheet.
#[derive(Clone, Debug)]
pub struct Fit {
    pub table: usize,
    pub header: usize,
    /// By column of the sheet.
    pub roles: Vec<Role>,
    /// Whether the sheet's name is one of the table's.
    pub named: bool,
}

impl Fit {
    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|own| *own == role)
    }

    pub fn matches(&self) -> usize {
        self.roles.iter().filter(|role| **role != Role::Unknown).count()
    }

    /// The required fixed columns that the sheet lacks.
    pub fn missing(&self, table: &Table) -> Vec<usize> {
        (0..table.columns.len())
            .filter(|&at| table.columns[at].required && self.column(Role::Cell(at)).is_none())
            .collect()
    }

    /// The higher, the likelier.
    pub fn score(&self, table: &Table) -> isize {
        let named = if self.named && self.matches() > 0 { 7 } else { 0 };
        (2 * self.matches() + named) as isize - 2 * self.missing(table).len() as isize
    }

    /// Whether there is no need to ask. A lone "Name" column could be anything.
    pub fn sure(&self, table: &Table) -> bool {
        match (self.matches(), self.missing(table).len()) {
            (0, _) => false,
            _ if self.named => true,
            (matches, missing) => matches >= 3 + missing || (table.required && matches >= 2 && missing <= 1),
        }
    }
}

/// Whether a sheet or file is named for a table, perhaps among other words, as in "engine-serials (2)".
pub fn is_named(name: &str, table: &Table) -> bool {
    let spread =
        table.spread.iter().filter(|_| !table.settings).flat_map(|spread| [spread.column.id, spread.column.title]);
    let names: Vec<String> =
        [table.id, table.title].into_iter().chain(spread).chain(table.aliases.iter().copied()).map(fold).collect();
    let mut words = name.split(|c: char| !c.is_alphanumeric()).map(fold);
    names.contains(&fold(name)) || words.any(|word| names[..2].contains(&word))
}

/// The best reading of a sheet as one table: as it stands or, if that is clearly better, reshaped.
pub fn fit_either_way(sheet: &Sheet, book: &Book, table: usize) -> (Option<Sheet>, Fit) {
    if let Some(list) = unfold_matrix(sheet, book, &book.tables[table]) {
        let fit = fit(&list, book, table);
        return (Some(list), fit);
    }
    let upright = fit(sheet, book, table);
    let small = sheet.rows.len() <= limits::COLUMNS;
    let turned = small.then(|| sheet.turn()).map(|turned| (fit(&turned, book, table), turned));
    // A long layout's column of characteristics looks like a header once turned, so more matches are not enough.
    let lacks = |fit: &Fit| fit.missing(&book.tables[table]).len();
    let lone_setting = |fit: &Fit| {
        book.tables[table].settings
            && sheet
                .text(upright.header, 1)
                .parse::<f64>()
                .is_ok_and(|_| fit.matches() == 1 && upright.matches() == 1 && sheet.rows[upright.header].len() == 2)
    };
    match turned.filter(|(fit, _)| {
        (fit.matches() > upright.matches() && lacks(fit) <= lacks(&upright) && upright.matches() < 2)
            || lone_setting(fit)
    }) {
        Some((fit, turned)) => (Some(turned), fit),
        None => (None, upright),
    }
}

pub fn best_fit(sheet: &Sheet, book: &Book) -> (Option<Sheet>, Fit) {
    let fits = (0..book.tables.len()).rev().map(|table| fit_either_way(sheet, book, table));
    fits.max_by_key(|(_, fit)| fit.score(&book.tables[fit.table])).expect("a planner has tables")
}

/// The likeliest header row for one table.
fn fit(sheet: &Sheet, book: &Book, table: usize) -> Fit {
    let (declaration, spread) = (&book.tables[table], book.spread(table));
    let (named, width) = (is_named(&sheet.name, declaration), sheet.width());
    let fits = sheet.filled_rows(0).take(HEADER_DEPTH).map(|header| {
        let headings: Vec<&str> = (0..width).map(|column| sheet.text(header, column)).collect();
        Fit { table, header, roles: roles(&headings, book, declaration, &spread), named }
    });
    // With nothing recognised, the header is the first row as full as any.
    let fullness = |fit: &Fit| {
        if fit.matches() > 0 { 0 } else { (0..width).filter(|&at| !sheet.text(fit.header, at).is_empty()).count() }
    };
    let best = fits.min_by_key(|fit| std::cmp::Reverse((fit.matches(), fullness(fit))));
    best.unwrap_or(Fit { table, header: 0, roles: Vec::new(), named })
}

/// A table of pairs, such as a bill of materials, may come as a matrix, with one kind of item down the side and the
/// other across the top. This makes a list of one.
fn unfold_matrix(sheet: &Sheet, book: &Book, table: &Table) -> Option<Sheet> {
    if table.key == 1
        || table.references.len() != 2
        || table.columns.iter().filter(|column| column.required).count() != 3
    {
        return None;
    }
    let names: Vec<HashSet<String>> =
        table.references.iter().map(|to| book.records(to.table).map(|row| likeness(row.at(0))).collect()).collect();
    let heads = |row: usize, across: usize| {
        let mut headings = sheet.rows[row].iter().skip(1).filter(|raw| !raw.text.is_empty()).peekable();
        headings.peek().is_some() && headings.all(|raw| names[across].contains(&likeness(&raw.text)))
    };
    let first_with_cells =
        sheet.filled_rows(0).find(|&row| sheet.rows[row].iter().skip(1).any(|raw| !raw.text.is_empty()))?;
    let (header, across) =
        [1, 0].into_iter().find(|&across| heads(first_with_cells, across)).map(|across| (first_with_cells, across))?;
    let mut list = sheet.with_rows(vec![[1 - across, across, 2].map(|at| Raw::text(table.columns[at].id)).to_vec()]);
    list.sources.push(header);
    for row in sheet.filled_rows(header + 1) {
        for (column, value) in sheet.rows[row].iter().enumerate().skip(1).filter(|(_, value)| !value.text.is_empty()) {
            list.rows.push(vec![sheet.rows[row][0].clone(), Raw::text(sheet.text(header, column)), value.clone()]);
            list.sources.push(row);
        }
    }
    Some(list)
}

/// A heading without its unit: "Nominal (mm)" is "Nominal".
pub fn bare(heading: &str) -> &str {
    heading.split(['(', '[']).next().unwrap_or(heading).trim()
}

pub fn spellings<'a>(column: &Column) -> impl Iterator<Item = &'a str> {
    [column.id, column.title].into_iter().chain(column.aliases.iter().copied())
}

/// Headings are claimed in passes, the surest first, and each meaning is claimed once.
fn roles(headings: &[&str], book: &Book, table: &Table, spread: &[(usize, String)]) -> Vec<Role> {
    let mut roles = vec![Role::Unknown; headings.len()];
    let forms: [Vec<String>; 3] = [
        headings.iter().map(|heading| heading.to_string()).collect(),
        headings.iter().map(|heading| fold(heading)).collect(),
        headings.iter().map(|heading| fold(bare(heading))).collect(),
    ];
    let claim = |roles: &mut [Role], role: Role, form: usize, name: &str| {
        let name = if form == 0 { name.to_string() } else { fold(name) };
        let free =
            (0..roles.len()).find(|&at| roles[at] == Role::Unknown && !name.is_empty() && forms[form][at] == name);
        if let Some(at) = free.filter(|_| !roles.contains(&role)) {
            roles[at] = role;
        }
    };
    let claim_fixed = |roles: &mut [Role], form: usize, most: usize| {
        for (at, column) in table.columns.iter().enumerate() {
            spellings(column).take(most).for_each(|name| claim(roles, Role::Cell(at), form, name));
        }
    };
    // A bare period number is no sign of a header: any row of data has some.
    let telling =
        |heading: &String| table.spread.is_some_and(|s| s.across != Across::Periods) || heading.parse::<f64>().is_err();
    let claim_spread = |roles: &mut [Role], form: usize| {
        spread
            .iter()
            .filter(|(_, heading)| telling(heading))
            .for_each(|(at, heading)| claim(roles, Role::Cell(*at), form, heading));
    };
    claim_fixed(&mut roles, 1, 2);
    claim_spread(&mut roles, 0);
    claim_spread(&mut roles, 1);
    claim_fixed(&mut roles, 1, usize::MAX);
    claim_spread(&mut roles, 2);
    claim_fixed(&mut roles, 2, usize::MAX);

    let wide = roles.iter().any(|role| matches!(role, Role::Cell(at) if *at >= table.columns.len()));
    if let Some(declared) = table.spread.filter(|_| !wide && !table.settings && !table.turned) {
        let mut long = roles.clone();
        let names: Vec<&str> = match declared.across {
            Across::Periods => vec!["period", "week", "month", "day", "date"],
            Across::Table(id) => {
                let other = &book.tables[book.index(id)];
                [other.item].into_iter().chain(other.columns[0].aliases.iter().copied()).collect()
            }
        };
        names.into_iter().for_each(|name| claim(&mut long, Role::Heading, 2, name));
        spellings(&declared.column).for_each(|name| claim(&mut long, Role::Value, 2, name));
        if long.contains(&Role::Heading) && long.contains(&Role::Value) {
            return long;
        }
    }
    roles
}

//! Settles the columns that a sheet's header left open, by asking where it must.

use super::periods::form;
use super::{Loader, Source, is_total};
use crate::files::choice;
use crate::files::recognise::{Fit, Role, bare, spellings};
use crate::tables::text::{closest, fold, list, quote};
use crate::tables::{Across, Column};
use crate::{Error, Fault};

impl Loader<'_, '_> {
    /// `all` is every sheet of this table.
    pub(super) fn settle_columns(&mut self, source: &mut Source, all: &[&Fit]) -> Result<(), Error> {
        for column in 0..source.fit.roles.len() {
            let periods = source.table.spread.is_some_and(|spread| spread.across == Across::Periods);
            let blank = source.values(column).next().is_none() && (source.heading(column).is_empty() || !periods);
            if source.fit.roles[column] == Role::Unknown && blank {
                source.fit.roles[column] = Role::Ignored;
            }
        }
        let corner = source.fit.roles.iter().position(|role| *role != Role::Ignored);
        let corner = corner.filter(|&column| source.heading(column).is_empty());
        if let (Some(column), true) = (corner, source.table.key == 1 && source.fit.column(Role::Cell(0)).is_none()) {
            source.fit.roles[column] = Role::Cell(0);
        }
        // Other sheets may hold the rest of a row, but each must say which row.
        let elsewhere =
            |at: usize| at >= source.table.key && all.iter().any(|fit| fit.column(Role::Cell(at)).is_some());
        let missing: Vec<usize> = source.fit.missing(source.table).into_iter().filter(|&at| !elsewhere(at)).collect();
        for position in missing {
            self.find_required(source, position, all)?;
        }
        self.claim_spread(source)?;
        let mut left_out = Vec::new();
        for column in 0..source.fit.roles.len() {
            if source.fit.roles[column] == Role::Unknown {
                source.fit.roles[column] = self.ask_role(source, column)?;
                left_out.extend((source.fit.roles[column] == Role::Ignored).then(|| source.column_name(column)));
            }
        }
        if !left_out.is_empty() {
            self.dialogue.notes.push(format!("Left out of {}: {}.", source.sheet.place(), list(&left_out)));
        }
        Ok(())
    }

    fn find_required(&mut self, source: &mut Source, position: usize, all: &[&Fit]) -> Result<(), Error> {
        let declared: &Column = &source.table.columns[position];
        let groups = position == 0 && source.table.key > 1;
        let mut unknown: Vec<usize> =
            (0..source.fit.roles.len()).filter(|&column| source.fit.roles[column] == Role::Unknown).collect();
        let alike = all.iter().filter(|fit| fit.column(Role::Cell(0)).is_none() && !fit.named).count();
        if groups && alike > 1 && !source.fit.named {
            source.named_by_sheet = true;
            return Ok(());
        }
        unknown.retain(|&column| !declared.kind.is_numeric() || source.values(column).any(|raw| raw.looks_numeric()));
        let value = |source: &Source, column: usize| {
            Some(fold(source.heading(column))).filter(|v| !v.is_empty()).unwrap_or(format!("#{}", column + 1))
        };
        let sample = |column: usize| {
            source.values(column).next().map_or(String::new(), |raw| format!(", such as {}", quote(&raw.text)))
        };
        let mut choices: Vec<_> = unknown
            .iter()
            .map(|&at| choice(value(source, at), format!("The {}{}", source.column_name(at), sample(at))))
            .collect();
        choices.extend(
            groups.then(|| choice("sheet-name", format!("None: all its rows are of {}", quote(&source.sheet.name)))),
        );
        if choices.is_empty() {
            let names: Vec<String> = spellings(declared).skip(1).take(4).map(quote).collect();
            let message = format!(
                "there is no column for the {}; head one {}",
                declared.title.to_lowercase(),
                names.join(" or ")
            );
            return Err(Fault::at(source.sheet.place(), message).into());
        }
        let text = format!("Which column of {} holds the {}?", source.sheet.place(), declared.title.to_lowercase());
        let answer = self.dialogue.ask(format!("{}:{}", declared.id, source.signature()), text, choices);
        match unknown.into_iter().find(|&column| Some(value(source, column)) == answer) {
            Some(column) => source.fit.roles[column] = Role::Cell(position),
            None => source.named_by_sheet |= answer.is_some(),
        }
        Ok(())
    }

    /// Gives the spread those columns of numbers whose headings nothing declares: periods, or new characteristics.
    fn claim_spread(&mut self, source: &mut Source) -> Result<(), Error> {
        let (Some(spread), None) = (source.table.spread, source.fit.column(Role::Heading)) else { return Ok(()) };
        let fixed = source.table.columns.len();
        let numbers = |column: usize| source.values(column).any(|raw| raw.looks_numeric());
        let unknown = (0..source.fit.roles.len()).filter(|&column| source.fit.roles[column] == Role::Unknown);
        let forms: Vec<String> = unknown.filter_map(|column| form(source.heading(column))).collect();
        let usual = forms.iter().max_by_key(|one| forms.iter().filter(|other| other == one).count());
        let candidate = |&column: &usize| match source.fit.roles[column] {
            Role::Cell(position) => position >= fixed && spread.across == Across::Periods,
            Role::Unknown if source.heading(column).is_empty() || is_total(source.heading(column)) => false,
            Role::Unknown if spread.across == Across::Periods => {
                usual.is_some() && form(source.heading(column)).as_ref() == usual
            }
            Role::Unknown => numbers(column),
            _ => false,
        };
        let columns: Vec<usize> = (0..source.fit.roles.len()).filter(candidate).collect();
        match spread.across {
            Across::Periods if columns.is_empty() => {}
            Across::Periods => {
                let labels: Vec<&str> = columns.iter().map(|&column| source.heading(column)).collect();
                let periods = match source.table.settings {
                    true => (0..labels.len()).collect(),
                    false => self.periods(&labels, true).map_err(|message| Fault::at(source.sheet.place(), message))?,
                };
                columns
                    .into_iter()
                    .zip(periods)
                    .for_each(|(column, period)| source.fit.roles[column] = Role::Cell(fixed + period));
            }
            Across::Table(id) => {
                for column in columns {
                    let name = bare(source.heading(column)).to_string();
                    let known =
                        self.book.records(id).find(|record| fold(record.at(0)) == fold(&name)).map(|record| record.row);
                    let role = known.or_else(|| self.extend(id, &name)).map(|row| Role::Cell(fixed + row));
                    if let Some(role) = role.filter(|role| source.fit.column(*role).is_none()) {
                        source.fit.roles[column] = role;
                    }
                }
            }
        }
        Ok(())
    }

    /// A column that nothing recognised is left out, unless it might be one that the table lacks.
    fn ask_role(&mut self, source: &Source, column: usize) -> Result<Role, Error> {
        let (table, heading) = (source.table, source.heading(column));
        let twin = (0..source.fit.roles.len()).find(|&other| {
            matches!(source.fit.roles[other], Role::Cell(_))
                && !heading.is_empty()
                && source.heading(other).to_lowercase() == heading.to_lowercase()
        });
        if twin.is_some() {
            return Err(Fault::at(
                source.sheet.place(),
                format!("two columns are headed {}; remove or rename one", quote(heading)),
            )
            .into());
        }
        let numbers = source.values(column).any(|raw| raw.looks_numeric());
        let could_be = |(position, title): &(usize, String)| {
            let declared = table.column(*position);
            let near = closest(bare(heading), spellings(declared).chain([title.as_str()])).is_some();
            let lacking = source.fit.column(Role::Cell(*position)).is_none();
            let in_spread = *position >= table.columns.len();
            let one_by_one =
                source.fit.column(Role::Heading).is_none() && table.spread.is_some_and(|s| s.across != Across::Periods);
            lacking && (!in_spread || one_by_one) && (near || (numbers && declared.kind.is_numeric()))
        };
        let open: Vec<(usize, String)> = self.book.headings(source.fit.table).into_iter().filter(could_be).collect();
        if open.is_empty() || is_total(heading) {
            return Ok(Role::Ignored);
        }
        let value = |(position, title): &(usize, String)| {
            table.columns.get(*position).map_or(title.clone(), |column| column.id.to_string())
        };
        let choices = open
            .iter()
            .map(|open| choice(value(open), open.1.clone()))
            .chain([choice("ignore", "Nothing: leave it out")]);
        let name = if heading.is_empty() { format!("{}#{}", source.signature(), column + 1) } else { fold(heading) };
        let text = format!("What does {} of {} hold?", source.column_name(column), source.sheet.place());
        let answer = self.dialogue.ask(format!("column:{}:{name}", table.id), text, choices.collect());
        Ok(open
            .iter()
            .find(|open| Some(value(open)) == answer)
            .map_or(Role::Ignored, |(position, _)| Role::Cell(*position)))
    }
}

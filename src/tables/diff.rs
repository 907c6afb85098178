//! What differs between two books of one planner.

use std::collections::HashMap;

use super::values::typed;
use super::{Book, Record};
use crate::order::Order;

/// A changed cell, or a row that only one side has, in which case `column` is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub table: &'static str,
    pub row: String,
    pub column: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

/// Rows are paired by key and columns by heading, so a new order or another way to write a number is no change.
pub fn diff(before: &Book, after: &Book) -> Vec<Change> {
    let mut changes = Vec::new();
    for (index, table) in before.tables.iter().enumerate() {
        let (old_columns, new_columns) = (before.headings(index), after.headings(index));
        let shared = old_columns.iter().filter_map(|(old, heading)| {
            let same = |(new, other): &&(usize, String)| {
                other == heading && (*old < table.columns.len()) == (*new < table.columns.len())
            };
            new_columns.iter().find(same).map(|(new, _)| (*old, *new, heading))
        });
        let shared: Vec<_> = shared.collect();
        let name = |record: Record| match table.key {
            0 if table.settings => String::new(),
            0 => (0..table.columns.len()).map(|p| record.at(p)).collect::<Vec<_>>().join(" / "),
            _ => record.label(),
        };
        let mut change = |row, column: &str, before, after| {
            changes.push(Change { table: table.title, row, column: column.to_string(), before, after });
        };
        let mut unpaired: HashMap<String, Vec<Record>> = HashMap::new();
        for record in after.records(table.id) {
            unpaired.entry(name(record)).or_default().insert(0, record);
        }
        for old in before.records(table.id) {
            let Some(new) = unpaired.get_mut(&name(old)).and_then(Vec::pop) else {
                change(name(old), "", Some(table.item.to_string()), None);
                continue;
            };
            for &(from, to, heading) in &shared {
                let (was, is, kind) = (old.value_at(from), new.value_at(to), table.column(from).kind);
                if was != is && typed(was, kind) != typed(is, kind) {
                    change(name(old), heading, Some(was.to_string()), Some(is.to_string()));
                }
            }
        }
        let mut added: Vec<Record> = unpaired.into_values().flatten().collect();
        added.order_by_key(|record| record.row);
        for record in added {
            change(name(record), "", None, Some(table.item.to_string()));
        }
    }
    changes
}

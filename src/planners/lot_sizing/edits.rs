//! Changes to the data that the page makes for the user: pins, and the problem without shelf life.

use crate::tables::{Book, Decimal};

/// The tables of pins.
pub const RUNS: &str = "fixed_runs";
pub const ORDERS: &str = "fixed_orders";

/// Each pin of a table: the item, the period from 0, and its row.
pub fn pins<'a>(book: &'a Book, table: &str) -> impl Iterator<Item = (&'a str, usize, usize)> {
    book.records(table).filter_map(|row| {
        Some((row.at(0), usize::try_from(Decimal::parse(row.at(1)).ok()?.whole()? - 1).ok()?, row.row))
    })
}

/// Fixes an item's quantity in a period, or with `None` frees it.
pub fn pin(book: &mut Book, table: &str, item: &str, period: usize, quantity: Option<u32>) {
    let old = pins(book, table).find(|pin| (pin.0, pin.1) == (item, period)).map(|pin| pin.2);
    old.into_iter().for_each(|row| book.delete_rows(book.index(table), row..row + 1));
    quantity
        .into_iter()
        .for_each(|quantity| book.push(table, [item.to_string(), (period + 1).to_string(), quantity.to_string()]));
}

/// The thesis's Basic variant of a problem: nothing expires.
pub fn without_shelf_life(book: &mut Book) {
    for (table, column) in [("materials", "shelf_life"), ("lots", "last_period")] {
        let index = book.index(table);
        (0..book.rows[index].len()).for_each(|row| book.put(index, row, book.tables[index].position(column), ""));
    }
}

//! What a table is: declarations, cells, and the checks and edits that follow from a declaration.
//! Knows no planner.

pub mod book;
pub mod clipboard;
pub mod dates;
pub mod decimal;
pub mod diff;
pub mod edit;
pub mod fault;
pub mod json;
pub mod limits;
pub mod lists;
pub mod numbers;
pub mod spec;
pub mod text;
mod turned;
pub mod validate;
pub mod values;

pub use book::{Book, Record};
pub use decimal::Decimal;
pub use fault::{Error, Fault};
pub use spec::{Across, Column, Kind, Reference, Spread, Table};

//! The engine's tests, as one program so that they link once.

mod command;
mod editing;
mod fuzz;
mod import;
mod lot_sizing;
mod lot_sizing_exact;
mod matching;
mod matching_exact;
mod problem_files;
mod round_trips;
mod support;

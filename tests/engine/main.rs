//! The engine's tests, as one program so that they link once.

mod batch;
mod buffers;
mod chromatography;
mod command;
mod cutting_planes;
mod disassembly;
mod disassembly_exact;
mod editing;
mod fuzz;
mod horizon;
mod import;
mod invariance;
mod line_balancing;
mod loading;
mod lot_sizing;
mod lot_sizing_exact;
mod matching;
mod matching_exact;
mod pcb;
mod placement;
mod problem_files;
mod round_trips;
mod support;
mod teaching;

//! Web workers: the jobs that they take, the code that runs inside them, and the page's pool of them.
//!
//! Each planner's solver is a program, with its methods and reports; `files` is one more, with workbook support.
//! `pkg/src/worker.js` starts any of them. The page's jobs cross as JSON text, and the package's calls as plain objects.

#[cfg(feature = "workers")]
pub mod allocator;
#[cfg(all(feature = "workers", feature = "files"))]
pub mod files;
#[cfg(feature = "page")]
mod hand;
#[cfg(feature = "page")]
pub mod host;
#[cfg(feature = "page")]
pub mod pool;
#[cfg(feature = "workers")]
pub mod serve;
#[cfg(feature = "workers")]
pub mod solver;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::Context;
use crate::planners::report::Report;
use crate::{Options, Problem};

/// It is sent beside its problem.
#[derive(Serialize, Deserialize)]
pub enum SolverJob {
    /// Tells events as it goes.
    Solve { options: Options, lane: usize },
    /// Answers with a report.
    Report { plan: Value },
    /// Answers with the value of one of the paper's bounds.
    Relaxation { name: String },
    /// Answers with the paper's model.
    Rows,
    /// Answers with the bytes of an LP file, or of an MPS file.
    Model { mps: bool },
}

#[derive(Serialize, Deserialize)]
pub enum FilesJob {
    /// The files' bytes come beside the job. Answers with an import.
    Import { names: Vec<String>, context: Context },
    /// Answers with the bytes of a workbook, or of zipped CSV files.
    Export { problem: Problem, result: Option<(Box<Report>, String)>, workbook: bool },
}

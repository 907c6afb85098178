//! Web workers: the jobs that they take, the code that runs inside them, and the page's pool of them.
//!
//! There are two programs. `solver` holds the methods and reports; `files` holds workbook support, and is fetched
//! only when a file is read or written. `www/worker.js` starts either.

#[cfg(feature = "page")]
mod hand;
#[cfg(feature = "page")]
pub mod pool;
#[cfg(feature = "workers")]
pub mod serve;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::Context;
use crate::planners::report::Report;
use crate::{Options, Problem};

#[derive(Serialize, Deserialize)]
pub enum SolverJob {
    /// Tells events as it goes.
    Solve { problem: Problem, options: Options, lane: usize },
    /// Answers with a report.
    Report { problem: Problem, plan: Value },
    /// Answers with the value of one of the paper's bounds.
    Relaxation { problem: Problem, name: String },
    /// Answers with the bytes of an LP file, or of an MPS file.
    Model { problem: Problem, mps: bool },
}

#[derive(Serialize, Deserialize)]
pub enum FilesJob {
    /// The files' bytes come beside the job. Answers with an import.
    Import { names: Vec<String>, context: Context },
    /// Answers with the bytes of a workbook, or of zipped CSV files.
    Export { problem: Problem, result: Option<(Box<Report>, String)>, workbook: bool },
}

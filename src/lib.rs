//! Production planning: a problem goes in, and a checked plan comes out with a proved bound.
//!
//! ```
//! let text = std::fs::read_to_string("www/examples/matching/aircraft-engine.json")?;
//! let problem = millwright::Problem::from_json(&text)?;
//! let outcome = millwright::solve(&problem, &millwright::Options::default())?;
//! assert_eq!((outcome.status, outcome.objective), (millwright::Status::Optimal, Some(0.561)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The items on this page are the stable interface. The hidden modules serve the project's own programs and tests.

mod order;
mod problem;
mod solve;

#[cfg(all(feature = "cli", not(target_arch = "wasm32")))]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod files;
pub mod mip;
#[doc(hidden)]
pub mod planners;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod tables;
#[cfg(any(feature = "page", not(target_arch = "wasm32")))]
#[doc(hidden)]
pub mod teaching;
#[cfg(all(feature = "page", target_arch = "wasm32"))]
#[doc(hidden)]
pub mod ui;
#[cfg(all(any(feature = "page", feature = "workers"), target_arch = "wasm32"))]
#[doc(hidden)]
pub mod worker;

pub use planners::report::{Cost, Evaluation};
pub use problem::Problem;
pub use search::{Options, Outcome, Status};
pub use solve::{check, solve, solve_with};
pub use tables::{Error, Fault};

//! What runs inside a worker. Jobs and answers cross as JSON text; files cross as bytes.

use js_sys::Uint8Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use super::SolverJob;
use crate::planners::engine;
use crate::search::{Clock, Lane};
use crate::{Error, Options, mip};

#[wasm_bindgen]
extern "C" {
    /// Posts a message to the page; see `www/worker.js`.
    #[wasm_bindgen(js_name = tellPage)]
    fn tell_page(kind: &str, text: &str, bytes: Option<Uint8Array>);
}

fn tell(kind: &str, value: &impl Serialize) {
    tell_page(kind, &serde_json::to_string(value).expect("plain data"), None);
}

fn tell_bytes(bytes: &[u8]) {
    tell_page("done", "null", Some(bytes.into()));
}

pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| tell_page("panic", &panic.to_string(), None)));
}

fn work<Job: DeserializeOwned>(job: &str, run: impl FnOnce(Job) -> Result<(), Error>) {
    if let Err(error) = serde_json::from_str(job).map_err(|error| Error::new(error.to_string())).and_then(run) {
        tell("refused", &error);
    }
}

pub fn solver(job: &str) {
    work(job, |job| {
        match job {
            SolverJob::Solve { problem, options, lane } => {
                let clock = Clock::seconds(options.time_limit);
                let prepared = (engine(problem.about).prepare)(&problem.book)?;
                prepared(&options.method, Lane::new(&options, lane, clock, &mut |event| tell("event", &event)));
                tell("done", &());
            }
            SolverJob::Report { problem, plan } => tell("done", &(engine(problem.about).report)(&problem.book, &plan)?),
            SolverJob::Relaxation { problem, name } => {
                tell("done", &(engine(problem.about).relaxation)(&problem.book, &name, &Clock::seconds(20.0))?)
            }
            SolverJob::Model { problem, mps } => {
                let model =
                    (engine(problem.about).model)(&problem.book, &Clock::seconds(Options::default().time_limit))?;
                tell_bytes(if mps { mip::mps(&model) } else { mip::lp(&model) }.as_bytes());
            }
        }
        Ok(())
    });
}

#[cfg(feature = "files")]
pub fn files(job: &str, contents: Vec<Uint8Array>) {
    use super::FilesJob;
    use crate::files::{File, export, import, write};
    work(job, |job| {
        match job {
            FilesJob::Import { names, context } => {
                let files = names.into_iter().zip(contents).map(|(name, bytes)| File { name, bytes: bytes.to_vec() });
                tell("done", &import(&files.collect::<Vec<_>>(), &context)?);
            }
            FilesJob::Export { problem, result, workbook } => {
                let listings =
                    export::listings(&problem, result.as_ref().map(|(report, verdict)| (&**report, verdict.as_str())));
                tell_bytes(&if workbook {
                    write::xlsx(problem.about, &listings)
                } else {
                    write::zipped_csv(&listings)
                }?);
            }
        }
        Ok(())
    });
}

//! Each planner's own view of its plan.

mod lot_sizing;
mod matching;

use leptos::prelude::*;
use serde::de::DeserializeOwned;

use super::desk::Desk;
use crate::planners::report::Listing;

pub fn view(desk: Desk) -> AnyView {
    match desk.about.id {
        "matching" => matching::view(desk).into_any(),
        "lot-sizing" => lot_sizing::view(desk).into_any(),
        other => unreachable!("the planner {other} has no view"),
    }
}

/// The report's figures, in the planner's own type.
fn figures<T: DeserializeOwned + Default + PartialEq + Send + Sync + 'static>(desk: Desk) -> Memo<T> {
    Memo::new(move |_| {
        desk.report.read().as_ref().and_then(|report| T::deserialize(&report.figures).ok()).unwrap_or_default()
    })
}

fn listing(desk: Desk, title: &'static str) -> Memo<Listing> {
    Memo::new(move |_| {
        desk.report.read().as_ref().and_then(|report| report.listing(title).cloned()).unwrap_or_default()
    })
}

//! The Leptos page.

mod app;
mod browser;
mod chart;
mod compare;
mod curve;
mod data_pane;
mod desk;
mod embedded;
mod exports;
mod grid;
mod home;
mod importing;
mod listing;
mod plan;
mod planners;
mod route;
mod scenarios;
mod selection;
mod shell;
mod store;
mod sweep;
mod widgets;
mod workspace;

use wasm_bindgen::prelude::*;

pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let text =
            format!("Millwright met a fault of its own. Reload the page to go on from your last change. ({panic})");
        crate::worker::host::host().failed(&text);
    }));
}

/// Takes over the document. `solved` is called as each solve ends.
#[wasm_bindgen(js_name = startPage)]
pub fn start_page(solved: js_sys::Function) {
    leptos::mount::mount_to_body(move || shell::shell(solved));
}

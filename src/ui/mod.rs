//! The Leptos page.

mod app;
mod browser;
mod chart;
mod compare;
mod curve;
mod data_pane;
mod desk;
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

#[wasm_bindgen]
extern "C" {
    /// In `www/boot.js`.
    #[wasm_bindgen(js_name = showFailure)]
    fn show_failure(text: &str);
}

pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        show_failure(&format!(
            "Millwright met a fault of its own. Reload the page to go on from your last change. ({panic})"
        ));
    }));
    leptos::mount::mount_to_body(shell::Shell);
}

//! Lessons and the solvers' workings. It is a program of its own, so that a planner's first visit does not load it.

use millwright::ui;
use wasm_bindgen::prelude::wasm_bindgen;

fn main() {
    ui::report_panics();
}

#[wasm_bindgen(js_name = startPage)]
pub fn start_page() {
    leptos::mount::mount_to_body(ui::classroom::shell);
}

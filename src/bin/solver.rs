use millwright::worker::serve;
use wasm_bindgen::prelude::wasm_bindgen;

fn main() {
    serve::report_panics();
}

#[wasm_bindgen]
pub fn work(job: &str) {
    serve::solver(job);
}

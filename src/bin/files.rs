use millwright::worker::{files, serve};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

fn main() {
    serve::report_panics();
}

#[wasm_bindgen]
pub fn work(job: JsValue, contents: Vec<js_sys::Uint8Array>) {
    files::work(job, contents);
}

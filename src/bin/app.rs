//! The interface, as scripts see it. These exports are not in the library, or the classroom would carry them too.

use js_sys::Function;
use millwright::ui;
use wasm_bindgen::prelude::*;

fn main() {
    ui::report_panics();
}

#[wasm_bindgen(js_name = startPage)]
pub fn start_page(solved: Function) {
    ui::start_page(solved);
}

#[wasm_bindgen]
pub struct Embedded(ui::Embedded);

#[wasm_bindgen]
impl Embedded {
    #[wasm_bindgen(constructor)]
    pub fn new(place: web_sys::HtmlElement, planner: &str, problem: JsValue, tell: Function) -> Result<Self, JsValue> {
        ui::Embedded::new(place, planner, problem, tell).map(Embedded)
    }

    #[wasm_bindgen(js_name = setReadOnly)]
    pub fn set_read_only(&self, read_only: bool) {
        self.0.set_read_only(read_only);
    }

    pub fn plan(&self) -> JsValue {
        self.0.plan()
    }

    pub fn solve(&self) {
        self.0.solve();
    }

    pub fn stop(&self) {
        self.0.stop();
    }
}

//! Batch selection and machine loading, and the dial of protection that they share.

pub mod batch;
mod dial;
pub mod loading;
mod price;
mod risk;

use crate::ui::chart::Block;

const TIMES: [(&str, &str); 2] = [("tone-0", "Usual time"), ("tone-1", "Reserve")];

/// A tool's usual time, and then its reserve.
fn time_blocks(name: &str, usual: f64, reserve: f64) -> [Block; 2] {
    [
        Block { name: name.to_string(), size: usual, class: TIMES[0].0 },
        Block { name: String::new(), size: reserve, class: TIMES[1].0 },
    ]
}

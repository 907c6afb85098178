//! The best model that we know for a general solver: our own program, with its cuts.

use super::data::Data;
use super::evaluate::evaluate;
use super::heuristic::{Annealer, latest};
use super::plan::{Decisions, Plan};
use super::program::{Program, Window};
use super::shop::Shop;
use crate::mip::Model;
use crate::search::Clock;

pub fn model(data: &Data, clock: &Clock) -> Model {
    let uncapped = Shop::new(data, f64::INFINITY);
    let made: Option<Vec<_>> = (0..data.products.len()).map(|product| latest(&uncapped, product, |_| true)).collect();
    let quick = made.map(|made| evaluate(data, &Plan::of(data, &Annealer::new(&uncapped, made).decisions())));
    let shop = Shop::new(data, quick.filter(|own| own.broken.is_empty()).map_or(f64::INFINITY, |own| own.objective));
    let mut program = Program::new(&shop, Window::everything(&shop), &Decisions::nothing(data));
    program.tighten(&clock.share(0.2), 20);
    let mut model = program.model;
    model.notes.push("Lot sizing by running totals, with cutting planes.".into());
    model.columns.iter_mut().for_each(|column| column.name = "column".into());
    model.rows.iter_mut().for_each(|row| row.name = "row".into());
    model.continuous("constant".into(), program.offset, 1.0, 1.0);
    model
}

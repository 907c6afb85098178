//! The best model that we know for a general solver: our own program, with its cuts.

use super::data::Data;
use super::evaluate::evaluate;
use super::heuristic::{Annealer, lot_for_lot};
use super::plan::{Decisions, Plan};
use super::program::{Program, Window};
use super::shop::Shop;
use crate::mip::Model;
use crate::search::Clock;

pub fn model(data: &Data, clock: &Clock) -> Model {
    let uncapped = Shop::new(data, f64::INFINITY);
    let quick =
        lot_for_lot(&uncapped).map(|made| evaluate(data, &Plan::of(data, &Annealer::new(&uncapped, made).decisions())));
    let shop = Shop::new(data, quick.filter(|own| own.broken.is_empty()).map_or(f64::INFINITY, |own| own.objective));
    let mut program = Program::new(&shop, Window::everything(&shop), &Decisions::nothing(data));
    program.tighten(&clock.share(0.2), 20);
    let mut model = program.model;
    model.notes.push("Lot sizing by running totals, with cutting planes.".into());
    model.continuous("constant".into(), program.offset, 1.0, 1.0);
    model
}

//! The best model that we know for a general solver: the paper's, with the cycle in whole ticks so that bounds round
//! up, and with a reel as a yes or no only where slots or a limit on machines make it matter.

use super::data::Data;
use super::line::Line;
use super::paper::{self, CYCLE};
use crate::mip::{Model, Sense};
use crate::search::Clock;
use crate::tables::Decimal;

pub fn model(data: &Data, clock: &Clock) -> Model {
    let (line, mut paper) = (Line::new(data), paper::for_export(data, clock));
    let model = &mut paper.model;
    for &(machine, at, _, reel) in &paper.pairs {
        let limited = data.components[at].max_machines < data.machines.len();
        model.columns[reel.0].integer = limited || line.slots[machine].is_some();
    }
    let times = data.components.iter().flat_map(|own| own.times.iter().flatten().copied());
    let tick = times.chain(data.machines.iter().map(|own| own.setup)).fold(Decimal::ZERO, Decimal::gcd).to_f64();
    let most = (model.columns[CYCLE.0].upper / tick).floor();
    if most < 1e7 {
        let cost = std::mem::take(&mut model.columns[CYCLE.0].cost);
        let ticks = model.integer("ticks".into(), cost * tick, 0.0, most);
        model.row("whole_ticks".into(), [(CYCLE, 1.0), (ticks, -tick)], Sense::Equal, 0.0);
    }
    paper.model
}

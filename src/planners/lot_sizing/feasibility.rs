//! What the methods do when there may be no plan.

use super::LotSizing;
use super::data::Data;
use super::heuristic::Annealer;
use super::plan::{Decisions, Plan};
use super::shop::Shop;
use super::shortfall::{self, Closest, Finding};
use crate::planners::{Run, to_value};
use crate::search::{Clock, Event};

/// Says that there is no plan, if that is proved, with the reasons and the closest plan. Otherwise returns production
/// that the lines and materials allow, if time allowed finding some.
pub fn settle(shop: &Shop, run: &mut Run<LotSizing>) -> Result<Option<Vec<Vec<i64>>>, ()> {
    let (data, clock) = (shop.data, run.lane.clock.clone());
    let (mut reasons, mut closest) = (shortfall::bad_pins(shop), None);
    if reasons.is_empty() {
        match shortfall::find(shop, &clock) {
            Finding::Unsettled => return Ok(None),
            Finding::Closest(found) if found.total() == 0 => return Ok(Some(found.made)),
            Finding::PinsClash => {
                reasons.push("The fixed runs alone need more than the lines or the materials can give.".into())
            }
            Finding::Closest(found) => {
                let (reduced, missed) = shortfall::reduced(data, &found);
                reasons = missed.into_iter().chain(shortfall::causes(data, &found, &clock.share(0.5))).collect();
                closest =
                    Some(to_value(&Plan::of(data, &polish(&reduced, &found, &clock.share(0.5), &mut run.lane.random))));
            }
        }
    }
    run.tell(Event::Infeasible { reasons, closest });
    Err(())
}

/// The closest plan's production, made cheap.
fn polish(reduced: &Data, closest: &Closest, clock: &Clock, random: &mut fastrand::Rng) -> Decisions {
    let shop = Shop::new(reduced, f64::INFINITY);
    let mut annealer = Annealer::new(&shop, closest.made.clone());
    annealer.anneal((300 * shop.items.len() * shop.periods).min(40_000) as u64, 0.5, clock, random);
    annealer.decisions()
}

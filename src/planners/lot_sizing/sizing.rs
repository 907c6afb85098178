//! The cheapest runs for one product alone, by dynamic programming over its running total.
//!
//! Large quantities are counted in coarse grains, and stock past a cap counts as the cap. Both err on the cheap side,
//! so the value is a true lower bound.

use std::collections::VecDeque;

use super::shop::Shop;

/// One way to pay for a run: this much, and this much for each unit. A run takes the cheapest.
pub type Tariff = (f64, f64);

pub struct Sizing {
    pub cost: f64,
    /// By period: the size of the run, to within a grain.
    pub runs: Vec<i64>,
}

/// Prices setups and stock, but not units. `states` is about how many values of the stock are told apart.
pub fn size(shop: &Shop, product: usize, tariffs: &[Vec<Tariff>], states: i64) -> Sizing {
    let (own, item, periods) = (&shop.data.products[product], &shop.items[product], shop.periods);
    let total = item.due[periods - 1];
    // To sit at the cap for ever must cost more than a run in every period.
    let dearest =
        tariffs.iter().map(|tariffs| tariffs.iter().map(|tariff| tariff.0).fold(0.0, f64::max)).fold(0.0, f64::max);
    let busiest =
        (0..periods).map(|at| item.due[at] - at.checked_sub(1).map_or(0, |at| item.due[at])).max().unwrap_or(0);
    let cap =
        if own.late_cost.is_some() { total } else { (dearest / own.holding_cost.max(1e-12)).min(total as f64) as i64 }
            .max(busiest)
            .max(1);
    let grain = cap / states + 1;
    let range = |period: usize| (item.least[period] / grain, total.min(item.least[period] + cap) / grain + 1);

    let mut layers: Vec<Vec<(f64, i64)>> = Vec::with_capacity(periods);
    let (mut before, mut low) = (vec![0.0], 0);
    for (period, tariffs) in tariffs.iter().enumerate() {
        let ((from, top), (least, most)) = (range(period), item.runs[period]);
        let (fewest, most) = (least / grain, (most + grain - 1) / grain);
        let mut layer = vec![(f64::INFINITY, 0); (top - from + 1) as usize];
        let high = low + before.len() as i64 - 1;
        // Totals past the top all count as the top.
        let mut reach = |total: i64, cost: f64, source: i64| {
            if let Some(slot) =
                usize::try_from(total.min(top) - from).ok().map(|at| &mut layer[at]).filter(|slot| cost < slot.0)
            {
                *slot = (cost, source);
            }
        };
        (low..=high).filter(|_| fewest == 0).for_each(|total| reach(total, before[(total - low) as usize], total));
        (high..=top.max(high)).filter(|_| period > 0).for_each(|total| reach(total, before[before.len() - 1], high));
        let fewest = fewest.max(1);
        for &(fixed, each) in tariffs.iter().filter(|_| fewest <= most) {
            let (slope, base) = (each * grain as f64, fixed - each * (grain - 1) as f64);
            let mut window: VecDeque<(i64, f64)> = VecDeque::new();
            for total in low + fewest..=top.max(high + fewest).min(high + most) {
                if let Some(cost) =
                    before.get((total - fewest - low) as usize).map(|cost| cost - slope * (total - fewest) as f64)
                {
                    while window.back().is_some_and(|last| last.1 >= cost) {
                        window.pop_back();
                    }
                    window.push_back((total - fewest, cost));
                }
                if window[0].0 < total - most {
                    window.pop_front();
                }
                reach(total, window[0].1 + slope * total as f64 + base, window[0].0);
            }
        }
        for (total, slot) in (from..).zip(&mut layer) {
            let lowest = (total * grain).max(item.least[period]);
            let highest = if total == top { i64::MAX } else { (total * grain + grain - 1).max(lowest) };
            let nearest =
                [item.owed[period].floor(), item.owed[period].ceil()].map(|made| (made as i64).clamp(lowest, highest));
            slot.0 += shop.stock_cost(product, period, nearest[0]).min(shop.stock_cost(product, period, nearest[1]));
        }
        (before, low) = (layer.iter().map(|slot| slot.0).collect(), from);
        layers.push(layer);
    }
    let (mut total, cost) = (low..).zip(before).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY));
    let mut runs = vec![0; periods];
    for period in (0..periods).rev().filter(|_| cost.is_finite()) {
        let source = layers[period][(total - range(period).0) as usize].1;
        (runs[period], total) = ((total - source).max(0) * grain, source);
    }
    Sizing { cost, runs }
}

/// The tariffs of a run that needs one option from each list: those that are cheapest at some size up to `most`.
pub fn combine(setup: f64, options: &[Vec<Tariff>], most: f64) -> Vec<Tariff> {
    let (mut tariffs, mut size) = (Vec::new(), 0.0);
    while options.iter().all(|list| !list.is_empty()) && size <= most {
        let (mut sum, mut next) = ((setup, 0.0), f64::INFINITY);
        for list in options {
            let best = list[cheapest(list, size)];
            sum = (sum.0 + best.0, sum.1 + best.1);
            next = list
                .iter()
                .filter(|other| other.1 < best.1)
                .map(|other| (other.0 - best.0) / (best.1 - other.1))
                .fold(next, f64::min);
        }
        tariffs.push(sum);
        // Runs are whole numbers, so a tariff that is cheapest only between two of them is not needed.
        size = next.floor().max(size) + 1.0;
    }
    tariffs
}

pub fn cheapest(options: &[Tariff], size: f64) -> usize {
    let cost = |at: &usize| options[*at].0 + options[*at].1 * size;
    (0..options.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0)
}

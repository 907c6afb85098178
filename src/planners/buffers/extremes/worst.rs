//! The worst failures: a longest path, on which each machine may delay only so many cells.
//!
//! Putting a price on each machine's failures leaves a plain longest path, which bounds the worst from above and offers
//! a path to try. Where the two do not meet, paths are extended cell by cell with a tally of the failures spent.

use super::{Judgement, by_machine};
use crate::planners::buffers::grid::Grid;

/// Cells visited in the search for prices, and comparisons made between paths.
const PRICING_WORK: usize = 4_000_000;
const PATH_WORK: usize = 40_000_000;
const MOST_STEPS: usize = 2_000_000;

pub fn judge(grid: Grid) -> Judgement {
    let data = grid.data;
    let mut dearest = vec![0.0f64; grid.width];
    grid.order().for_each(|(cell, _, machine)| dearest[machine] = dearest[machine].max(data.delays[cell]));
    let mut found = Judgement { failures: Vec::new(), finish: -1.0, low: -1.0, high: f64::INFINITY };
    let (mut prices, mut best_prices, mut pace) = (dearest.clone(), dearest.clone(), 1.0);
    for round in 0..(PRICING_WORK / grid.cells()).clamp(4, 60) {
        let ends = grid.ends(&priced(grid, &prices));
        let (path, bound) = (grid.critical(&ends), ends[ends.len() - 1] + credit(grid, &prices, &vec![0; grid.width]));
        if bound < found.high {
            (found.high, best_prices) = (bound, prices.clone());
        } else {
            pace *= 0.7;
        }
        consider(grid, &path, &mut found);
        if round == 0 && !settled(&found) {
            paths(grid, &dearest, &dearest, Some(1), &mut found);
        }
        // A price falls while its machine has failures to spare, and rises while the path takes too many.
        let spare = by_machine(grid, path.into_iter().filter(|&cell| data.delays[cell] >= prices[cell % grid.width]));
        let spare: Vec<f64> = data
            .machines
            .iter()
            .zip(spare)
            .zip(prices.iter().zip(&dearest))
            .map(|((machine, taken), (&price, &dearest))| {
                Some(machine.failures as f64 - taken.len() as f64)
                    .filter(|&spare| if spare > 0.0 { price > 0.0 } else { price < dearest })
                    .unwrap_or(0.0)
            })
            .collect();
        let length: f64 = spare.iter().map(|own| own * own).sum();
        if settled(&found) || length == 0.0 {
            break;
        }
        let step = pace * (bound - found.low) / length;
        prices
            .iter_mut()
            .zip(spare)
            .zip(&dearest)
            .for_each(|((price, spare), &dearest)| *price = (*price - step * spare).clamp(0.0, dearest));
    }
    if settled(&found) || paths(grid, &best_prices, &dearest, None, &mut found) {
        found.high = found.low;
    }
    Judgement { high: (found.high * (1.0 + 1e-13)).floor().max(found.low), ..found }
}

/// Finishes are whole ticks.
fn beats(bound: f64, low: f64) -> bool {
    bound > low + 0.99 + 1e-13 * low
}

fn settled(found: &Judgement) -> bool {
    !beats(found.high, found.low)
}

/// By cell: its time, with as much of its delay as exceeds the price.
fn priced(grid: Grid, prices: &[f64]) -> Vec<f64> {
    grid.order()
        .map(|(cell, _, machine)| {
            grid.data.samples[0].times[cell] + (grid.data.delays[cell] - prices[machine]).max(0.0)
        })
        .collect()
}

/// The price of the failures not yet spent.
fn credit(grid: Grid, prices: &[f64], spent: &[u32]) -> f64 {
    grid.data
        .machines
        .iter()
        .zip(prices)
        .zip(spent)
        .map(|((machine, price), &spent)| price * (machine.failures as f64 - f64::from(spent)))
        .sum()
}

/// Puts each machine's failures on its longest delays along a path, and any left over on the first other pieces.
fn consider(grid: Grid, path: &[usize], found: &mut Judgement) {
    let mut failures = Vec::new();
    for (at, (machine, mut cells)) in grid.data.machines.iter().zip(by_machine(grid, path.iter().copied())).enumerate()
    {
        let on_path: std::collections::HashSet<usize> =
            cells.iter().copied().filter(|_| cells.len() < machine.failures).collect();
        cells.sort_by(|&a, &b| grid.data.delays[b].total_cmp(&grid.data.delays[a]));
        failures.extend(
            cells
                .into_iter()
                .chain((at..grid.cells()).step_by(grid.width).filter(|cell| !on_path.contains(cell)))
                .take(machine.failures),
        );
    }
    let finish = grid.finish(&grid.delayed(&failures));
    if finish > found.finish {
        (found.failures, found.finish, found.low) = (failures, finish, finish);
    }
}

/// The paths that end at one cell.
#[derive(Clone, Default)]
struct Labels {
    /// Each one's length, and its last step.
    ends: Vec<(f64, u32)>,
    /// For each, by machine.
    spent: Vec<u32>,
}

/// Extends every path that could beat the worst found, or with `keep` only the longest few at each cell.
/// Returns whether that proved the worst found to be the worst.
fn paths(grid: Grid, prices: &[f64], dearest: &[f64], keep: Option<usize>, found: &mut Judgement) -> bool {
    let (data, width) = (grid.data, grid.width);
    let tails = if keep.is_some() { Vec::new() } else { grid.tails(&priced(grid, prices)) };
    let span = (grid.sizes.iter().max().map_or(1, |&size| size as usize).min(data.pieces) + 1) * width;
    let (mut ring, mut steps, mut work) = (vec![Labels::default(); span], vec![(0u32, 0u32)], 0);
    let (mut offers, mut own, nothing) = (Labels::default(), Labels::default(), vec![0; width]);
    let mut ranked: Vec<usize> = Vec::new();
    for (cell, piece, machine) in grid.order() {
        let sources = grid.before(piece, machine).into_iter().flatten().map(|other| &ring[other % span]);
        let start = (machine == 0 && (piece == 0 || data.arrivals[piece] > 0.0))
            .then_some((&(data.arrivals[piece], 0), &nothing[..]))
            .map(|(end, spent)| (*end, spent));
        let (delay, uniform) = (data.delays[cell], data.delays[cell] == dearest[machine]);
        offers.ends.clear();
        offers.spent.clear();
        for ((length, step), spent) in
            sources.flat_map(|labels| labels.ends.iter().copied().zip(labels.spent.chunks(width))).chain(start)
        {
            let may_fail = delay > 0.0 && (spent[machine] as usize) < data.machines[machine].failures;
            // No later cell has a longer delay than the machine's longest, so that one is never passed over.
            for fails in u32::from(may_fail && uniform)..=u32::from(may_fail) {
                let length = length + data.samples[0].times[cell] + delay * f64::from(fails);
                if keep.is_some()
                    || beats(
                        length + tails[cell] + credit(grid, prices, spent) - prices[machine] * f64::from(fails),
                        found.low,
                    )
                {
                    offers.ends.push((length, step));
                    offers.spent.extend(spent);
                    offers.spent[(offers.ends.len() - 1) * width + machine] += fails;
                }
            }
        }
        ranked.clear();
        ranked.extend(0..offers.ends.len());
        ranked.sort_by(|&a, &b| offers.ends[b].0.total_cmp(&offers.ends[a].0));
        own.ends.clear();
        own.spent.clear();
        for &at in ranked.iter().take(keep.unwrap_or(usize::MAX)) {
            let ((length, step), spent) = (offers.ends[at], &offers.spent[at * width..][..width]);
            // A path is of no use if another stays ahead even when this one makes the most of the failures it has saved.
            let saved = |theirs: &[u32]| {
                theirs
                    .iter()
                    .zip(spent)
                    .zip(dearest)
                    .map(|((theirs, ours), delay)| f64::from(theirs.saturating_sub(*ours)) * delay)
                    .sum::<f64>()
            };
            if !own.ends.iter().zip(own.spent.chunks(width)).any(|(other, theirs)| other.0 - saved(theirs) >= length) {
                own.ends.push((length, steps.len() as u32));
                own.spent.extend(spent);
                steps.push((cell as u32, step));
            }
            work += own.ends.len() * width;
            if keep.is_none() && (work > PATH_WORK || steps.len() > MOST_STEPS) {
                return false;
            }
        }
        std::mem::swap(&mut ring[cell % span], &mut own);
    }
    if let Some(&(_, last)) = ring[(grid.cells() - 1) % span].ends.first() {
        let trail =
            std::iter::successors(Some(last), |&step| Some(steps[step as usize].1)).take_while(|&step| step != 0);
        consider(grid, &trail.map(|step| steps[step as usize].0 as usize).collect::<Vec<_>>(), found);
    }
    keep.is_none()
}

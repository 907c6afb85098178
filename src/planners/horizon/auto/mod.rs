//! Our method: the counts behind the bound are dealt out into zones, which are then annealed.

mod moves;
mod patterns;

use super::Horizon;
use super::data::Data;
use crate::planners::Run;
use crate::planners::disassembly::graph::Graph;
use crate::search::Clock;
use moves::Mover;
use patterns::{Patterns, Zone};

/// Changes tried in one cooling, for each task; and how many coolings in a row may bring nothing.
const MOVES: usize = 1_500;
const PATIENCE: u32 = 8;

pub fn solve(data: &Data, graph: &Graph, (bound, counts): (f64, Vec<i64>), run: &mut Run<Horizon>) {
    let (clock, mut patterns) = (run.lane.clock.clone(), Patterns::new(data, graph));
    let mut mover = Mover { graph, random: run.lane.random.fork() };
    let mut best = deal(data, graph, counts, &mut patterns, &clock);
    let Some((mut record, sizes)) = patterns.price(&best, f64::NEG_INFINITY, &clock) else { return };
    run.offer(&patterns.plan(&best, &sizes));
    // Heat is in terms of what one task costs in one zone. Setting up a zone must be worth a little of that.
    let task = graph.nodes.iter().map(|node| node.cost.abs() + graph.rate() * node.time as f64).sum::<f64>()
        / graph.nodes.len() as f64;
    let (moves, mut idle) = (MOVES * graph.nodes.len().clamp(4, 40), 0);
    while idle < PATIENCE && record < bound - 1e-7 * bound.abs() {
        patterns.keep(&mut best);
        let cycles = best.iter().map(|zone| zone.1).sum::<i64>().max(1) as f64 / best.len().max(1) as f64;
        let (unit, start) = (task.max(1e-9) * cycles.sqrt(), [0.02, 0.25, 0.08, 0.5][idle as usize % 4]);
        let toll = |zones: &[Zone]| 1e-3 * unit * zones.len() as f64;
        let (mut zones, mut profit, before) = (best.clone(), record, record);
        for step in 0..moves {
            if step % 64 == 0 && clock.over() {
                return;
            }
            let heat = unit * start * 0.02f64.powf(step as f64 / moves as f64);
            let Some(changed) = mover.change(&zones, &mut patterns) else { continue };
            let floor = profit - toll(&zones) + toll(&changed) + heat * mover.random.f64().ln();
            let Some((earned, sizes)) = patterns.price(&changed, floor, &clock) else { continue };
            (zones, profit) = (changed, earned);
            if profit - toll(&zones) > record - toll(&best) + 1e-9
                && run.offer(&patterns.plan(&zones, &sizes)).is_some()
            {
                (best, record) = (zones.clone(), profit);
            }
        }
        idle = if record > before + 1e-5 * before.abs() { 0 } else { idle + 1 };
    }
}

/// Each zone does all that is still to be done and can be, for as long as the counts, the stocks and the time allow.
fn deal(data: &Data, graph: &Graph, mut counts: Vec<i64>, patterns: &mut Patterns, clock: &Clock) -> Vec<Zone> {
    let (mut zones, mut stock) = (Vec::new(), data.opening.iter().map(|units| units.to_f64()).collect::<Vec<_>>());
    loop {
        let mut wanted: Vec<usize> = (0..counts.len()).filter(|&node| counts[node] > 0).collect();
        for choice in &graph.choices {
            let busiest =
                choice.members.iter().filter(|node| wanted.contains(node)).max_by_key(|&&node| counts[node]).copied();
            wanted.retain(|node| !choice.members.contains(node) || Some(*node) == busiest);
        }
        let mut set = vec![false; counts.len()];
        let nodes =
            graph.sequence(&wanted, &mut set, |node| graph.nodes[node].input.is_some_and(|item| stock[item] >= 1.0));
        let Some((pattern, most)) = patterns.find(set).zip(nodes.iter().map(|&node| counts[node]).min()) else {
            return zones;
        };
        let (mut low, mut high) = (0, most);
        while low < high {
            let cycles = if low == 0 && high == most { most } else { (low + high + 1) / 2 };
            let possible =
                patterns.price(&[&zones[..], &[(pattern, cycles)]].concat(), f64::NEG_INFINITY, clock).is_some();
            if possible { low = cycles } else { high = cycles - 1 }
        }
        if low == 0 {
            return zones;
        }
        for node in nodes {
            counts[node] -= low;
            graph.nodes[node].net.iter().for_each(|(item, units)| stock[*item] += units.to_f64() * low as f64);
        }
        zones.push((pattern, low));
    }
}

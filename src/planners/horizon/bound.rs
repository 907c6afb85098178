//! A bound from how often each task is done in all. It knows no zones, so no idle time and no holding cost.

use super::data::{Data, MOST_CYCLES};
use crate::mip::{Found, Model, Sense, Var};
use crate::planners::disassembly::graph::Graph;
use crate::search::Clock;

/// A bound on the profit, and by node the best counts found.
pub fn counts(data: &Data, graph: &Graph, clock: &Clock) -> (f64, Vec<i64>) {
    let (mut model, name, horizon) = (Model::default(), String::new, data.horizon.to_f64());
    let time = |node: usize| graph.nodes[node].time as f64 * data.line.tick.to_f64();
    // A task takes up a whole cycle, which is at least as long as itself.
    let takes = |node: usize| data.line.cycle.map_or(time(node), |cycle| cycle.to_f64());
    for (at, node) in graph.nodes.iter().enumerate() {
        let most =
            if node.time > graph.longest { 0.0 } else { (horizon / takes(at) + 1e-6).floor().min(MOST_CYCLES as f64) };
        model.integer(name(), node.cost + graph.rate() * node.time as f64, 0.0, most);
    }
    let sum = |nodes: &[usize], factor: f64| nodes.iter().map(move |&node| (Var(node), factor)).collect::<Vec<_>>();
    let mut net = vec![Vec::new(); data.opening.len()];
    for (at, node) in graph.nodes.iter().enumerate() {
        for group in node.all.chunks(1).chain(node.firm_groups().iter().map(Vec::as_slice)) {
            model.row(name(), [sum(group, 1.0), sum(&[at], -1.0)].concat(), Sense::AtLeast, 0.0);
        }
        node.net.iter().for_each(|&(item, units)| net[item].push((Var(at), units.to_f64())));
    }
    let starters: Vec<usize> = (0..data.starts.len()).filter(|&task| data.starts[task]).collect();
    for choice in &graph.choices {
        model.row(name(), choice.members.iter().map(|&node| (Var(node), takes(node))), Sense::AtMost, horizon);
        if let Some(leader) = choice.leader {
            model.row(name(), [sum(&choice.members, 1.0), sum(&[leader], -1.0)].concat(), Sense::AtMost, 0.0);
        }
    }
    let rivals = graph
        .choices
        .iter()
        .map(|choice| &choice.members[..])
        .filter(|members| members.iter().all(|node| starters.contains(node)));
    for group in starters.chunks(1).chain(rivals) {
        data.supply.into_iter().for_each(|supply| model.row(name(), sum(group, 1.0), Sense::AtMost, supply as f64));
    }
    if let Some(stations) = data.line.stations {
        model.row(
            name(),
            (0..graph.nodes.len()).map(|node| (Var(node), time(node))),
            Sense::AtMost,
            stations as f64 * horizon,
        );
    }
    for ((item, net), opening) in data.line.items.iter().zip(net).zip(&data.opening) {
        let (most, sense) =
            if item.revenue < 0.0 { (f64::INFINITY, Sense::Equal) } else { (item.demand.to_f64(), Sense::AtLeast) };
        let sold = model.continuous(name(), -item.revenue, 0.0, most);
        model.row(name(), net.into_iter().chain([(sold, -1.0)]), sense, -opening.to_f64());
    }
    let (mut bound, mut counts) = (f64::INFINITY, vec![0; graph.nodes.len()]);
    model.solve(clock, 2_000, &[], &mut |found| match found {
        Found::Bound(cost) => bound = bound.min(-cost),
        Found::Solution(values) => counts.iter_mut().zip(values).for_each(|(count, value)| *count = *value as i64),
    });
    (bound, counts)
}

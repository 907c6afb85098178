//! Our method: branch and bound on a Lagrangian bound, with searches near the best batch in between.

mod basket;
mod knapsack;
mod prices;
mod tree;

use fastrand::Rng;

use super::BatchSelection;
use super::data::Data;
use super::evaluate::{Plan, overruns};
use crate::planners::Run;
use crate::search::{Clock, pick};
use basket::Shop;
use tree::{Node, Record, Tree};

pub fn solve(data: &Data, run: &mut Run<BatchSelection>) {
    let (shop, clock, mut random) = (Shop::new(data), run.lane.clock.clone(), run.lane.random.fork());
    let with = |pin: Option<bool>| {
        (0..).zip(&data.orders).filter(|(_, order)| order.pin == pin).map(|(at, _)| at).collect::<Vec<u32>>()
    };
    let mounted: Vec<u32> = (0..).zip(&data.tools).filter(|(_, tool)| tool.mounted).map(|(at, _)| at).collect();
    let (root, proves) = (Node::new(with(Some(true)), with(None), mounted.clone()), run.lane.index == 0);
    if !data.all_batches {
        let run = std::cell::RefCell::new(run);
        let mut accept = |batch: &[usize]| run.borrow_mut().offer(&Plan::of(data, &[batch.to_vec()])).is_some();
        search(&shop, root, proves, &clock, &mut random, &mut accept, &mut |bound| run.borrow_mut().bound(bound));
    } else if proves {
        // The bound waits until every batch is there, since with it the solve may end.
        let (mut batches, mut bound, mut root) = (Vec::new(), f64::INFINITY, root);
        let mut left: Vec<u32> = (0..data.orders.len() as u32).collect();
        while !root.open.is_empty() || batches.is_empty() {
            let (first, clock) = (batches.is_empty(), clock.share(if batches.is_empty() { 0.4 } else { 0.2 }));
            let mut accept = |batch: &[usize]| {
                if first {
                    run.offer(&Plan::of(data, &[batch.to_vec()])).is_some()
                } else {
                    overruns(data, batch).is_empty()
                }
            };
            let batch = search(&shop, root, true, &clock, &mut random, &mut accept, &mut |own| {
                bound = if first { own } else { bound }
            });
            left.retain(|&order| !batch.contains(&(order as usize)));
            root = Node::new(
                Vec::new(),
                if batch.is_empty() && !first { Vec::new() } else { left.clone() },
                mounted.clone(),
            );
            batches.extend((first || !batch.is_empty()).then_some(batch));
        }
        run.amend(&Plan::of(data, &batches));
        run.bound(bound);
    }
}

/// The best batch found below `root`, whose chosen orders fit.
fn search(
    shop: &Shop,
    mut root: Node,
    proves: bool,
    clock: &Clock,
    random: &mut Rng,
    accept: &mut dyn FnMut(&[usize]) -> bool,
    bound: &mut dyn FnMut(f64),
) -> Vec<usize> {
    let yields = |order: u32| shop.weight[order as usize] / (shop.nominal[order as usize] + f64::MIN_POSITIVE);
    root.open.sort_by(|&a, &b| yields(b).total_cmp(&yields(a)));
    let (mut record, mut basket) = (Record { weight: -1.0, orders: Vec::new(), accept }, root.basket(shop));
    record.offer(&basket);
    // Orders of no weight play no part in the search, and go in at the end if there is room.
    let (weighty, weightless): (Vec<u32>, Vec<u32>) =
        root.open.iter().partition(|&&order| shop.weight[order as usize] > 0.0);
    basket.fill(root.open.iter().map(|&order| order as usize));
    record.offer(&basket);
    root.open = weighty;
    let (mut tree, mut told) = (Tree::new(shop, root.clone()), f64::INFINITY);
    for round in 0.. {
        let open = !proves || tree.search(if round == 0 { 1 } else { 500 }, &mut record, clock);
        if proves && tree.bound(&record) < told {
            told = tree.bound(&record);
            bound(told);
        }
        if !open || clock.over() {
            break;
        }
        if round > 0 {
            Tree::new(shop, near(shop, &root, &record.orders, random)).search(100, &mut record, clock);
        }
    }
    let mut basket =
        Node::new(record.orders.iter().map(|&order| order as u32).collect(), Vec::new(), root.mounted).basket(shop);
    basket.fill(weightless.into_iter().map(|order| order as usize).filter(|order| !record.orders.contains(order)));
    if basket.orders.len() > record.orders.len() && (record.accept)(&basket.orders) {
        basket.orders
    } else {
        record.orders
    }
}

/// The batches that differ from the best in a few tools, or else in a few orders.
fn near(shop: &Shop, root: &Node, best: &[usize], random: &mut Rng) -> Node {
    let (mut inside, mut used, mut node) =
        (vec![false; shop.weight.len()], vec![false; shop.slots.len()], root.clone());
    best.iter().for_each(|&order| inside[order] = true);
    best.iter().flat_map(|&order| &shop.uses[order]).for_each(|own| used[own.0] = true);
    let by_tools = shop.slots.iter().sum::<f64>() > shop.magazine && random.u8(..3) > 0;
    let free: Vec<bool> = used.iter().map(|_| by_tools && pick(random, used.len()) < 16).collect();
    node.mounted.extend((0..used.len()).filter(|&tool| used[tool] && !free[tool]).map(|tool| tool as u32));
    node.open.retain(|&order| shop.uses[order as usize].iter().all(|own| used[own.0] || free[own.0]));
    if !by_tools {
        let count = node.open.len();
        let kept = node.open.extract_if(.., |_| pick(random, count) >= 60.max(count / 4));
        node.chosen.extend(kept.filter(|&order| inside[order as usize]));
    }
    node
}

//! Our method: a descent for a plan, then branch and bound, with bounds from stretches of the line in between.
//! Replays only ever prove a finish too late. What is offered as a plan is judged exactly.

mod boxes;
mod descent;
mod replay;

use std::collections::HashMap;

use super::Buffers;
use super::data::{Data, Goal, Scenario};
use super::evaluate::Plan;
use super::extremes::{Judgement, judge};
use super::grid::Grid;
use crate::planners::Run;
use crate::search::{Clock, pick};
use boxes::{Limits, Ranges, cost, least_cost};
use descent::Descent;
use replay::Replay;

/// Cells replayed by the first round of branch and bound. Each round has twice as many.
const ROUND: u64 = 30_000_000;

struct Search<'a, 'b, 'c, 'd> {
    data: &'a Data,
    run: &'b mut Run<'c, 'd, Buffers>,
    descent: &'a Descent<'a>,
    replay: Replay<'a>,
    judged: HashMap<Vec<u32>, Judgement>,
    best: Option<(Vec<u32>, Judgement)>,
    /// What a plan must meet to be better.
    limits: Limits,
    waiting: Vec<Ranges>,
    /// The least objective of any sizes that could be neither accepted nor ruled out, and the best bound told.
    unsettled: f64,
    told: f64,
}

pub fn solve(data: &Data, run: &mut Run<Buffers>) {
    let (clock, proves, costs) = (
        run.lane.clock.clone(),
        run.lane.index == 0,
        data.buffers.iter().map(|buffer| buffer.cost).collect::<Vec<_>>(),
    );
    if !proves && data.scenario != Scenario::Nominal {
        return;
    }
    let (low, high) = (data.smallest(), data.largest());
    let descent = Descent { costs: &costs, low: &low, high: &high, clock: &clock };
    let limits = match data.goal {
        Goal::Deadline(finish) => Limits { cost: f64::INFINITY, finish },
        Goal::Budget(cost) => Limits { cost, finish: f64::INFINITY },
    };
    let free =
        low.iter().zip(&high).zip(&costs).map(|((&low, &high), &cost)| if cost > 0.0 { low } else { high }).collect();
    let (waiting, replay) =
        (vec![Ranges { low: free, high: high.clone(), earliest: 0.0 }], Replay::new(data, 0..data.machines.len()));
    let mut search = Search {
        data,
        run,
        descent: &descent,
        replay,
        judged: HashMap::new(),
        best: None,
        limits,
        waiting,
        unsettled: f64::INFINITY,
        told: -1.0,
    };
    search.first_plan();
    for round in 0..40 {
        if proves && !search.branch(1, &clock) {
            break;
        }
        (0..if round == 0 { 1 } else { 2 }).for_each(|_| search.improve(round > 0 || !proves));
        // A long line cannot be searched whole, so its time goes to the stretches.
        let share = if costs.len() > 12 { 16 } else { 1 };
        if clock.over() || (proves && !search.branch((ROUND << round.min(20)) / share, &clock)) {
            break;
        }
        if proves && round < costs.len() / 2 {
            search.bound_by_stretches(round + 2, &clock);
        }
    }
}

impl Search<'_, '_, '_, '_> {
    fn judge(&mut self, sizes: &[u32]) -> Judgement {
        if self.judged.len() > 2_000 {
            self.judged.clear();
        }
        let fresh = !self.judged.contains_key(sizes);
        let judgement = self.judged.entry(sizes.to_vec()).or_insert_with(|| judge(Grid::new(self.data, sizes))).clone();
        if fresh && self.data.scenario == Scenario::Worst && judgement.finish > self.replay.finish(sizes) {
            self.replay.learn(&judgement.failures);
        }
        self.replay.work += u64::from(fresh) * 10 * self.data.samples[0].times.len() as u64;
        judgement
    }

    /// Offers sizes if they are better than the best. Returns whether they are.
    fn consider(&mut self, sizes: &[u32]) -> bool {
        let (cost, judgement) = (self.data.cost(sizes), self.judge(sizes));
        let finish = if let Goal::Deadline(_) = self.data.goal { judgement.high } else { judgement.finish };
        let better = cost <= self.limits.cost
            && finish <= self.limits.finish
            && self.run.offer(&Plan::of(self.data, sizes, &judgement)).is_some();
        if better {
            match self.data.goal {
                Goal::Deadline(_) => self.limits.cost = cost - 1.0f64.max(1e-15 * cost),
                Goal::Budget(_) => self.limits.finish = finish - 1.0f64.max(5e-7 * finish),
            }
            self.best = Some((sizes.to_vec(), judgement));
        }
        better
    }

    fn first_plan(&mut self) {
        let (descent, limits) = (self.descent, self.limits);
        if let Goal::Budget(budget) = self.data.goal {
            let level = descent.first_level(|sizes| cost(descent.costs, sizes) > budget);
            let _ = self.consider(&descent.level(level))
                || self.consider(&descent.level(level - 1))
                || self.consider(descent.low);
        } else {
            let level = descent.first_level(|sizes| self.replay.finish(sizes) <= limits.finish);
            let _ = [0, 1, 3, 7].iter().any(|more| self.consider(&descent.level(level + more)))
                || self.consider(descent.high);
        }
    }

    /// Descends from the best plan, with `shaken` after a few random moves.
    fn improve(&mut self, shaken: bool) {
        let (descent, mut step) = (self.descent, f64::INFINITY);
        let Some((mut sizes, _)) = self.best.clone().filter(|(sizes, _)| !sizes.is_empty()) else { return };
        for _ in 0..if shaken { 2 + sizes.len() / 3 } else { 0 } {
            let at = pick(&mut self.run.lane.random, sizes.len());
            sizes[at] = (sizes[at] + 1 + sizes[at] / 8).min(descent.high[at]);
        }
        while !descent.clock.over() {
            // In the best and worst scenarios a replay is early, by about as much as it is for the best plan.
            let early = self.best.clone().map_or(0.0, |(best, judgement)| judgement.high - self.replay.finish(&best));
            let (budget, enough) = match self.data.goal {
                Goal::Budget(budget) => (budget, 0.0),
                Goal::Deadline(deadline) => {
                    step = step.min((0.02 * self.limits.cost).floor());
                    (self.limits.cost - step, deadline - early)
                }
            };
            let fits = descent.shrink(&mut self.replay, &mut sizes, budget);
            let promising = fits && descent.descend(&mut self.replay, &mut sizes, budget, enough) <= self.limits.finish;
            if !(promising && self.consider(&sizes)) {
                if step < 1.0 || step.is_infinite() {
                    return;
                }
                step = (step / 2.0).floor();
            }
        }
    }

    fn objective(&self, ranges: &Ranges) -> f64 {
        if let Goal::Deadline(_) = self.data.goal { self.data.cost(&ranges.low) } else { ranges.earliest }
    }

    /// Searches for so much more work. Returns whether any ranges are left.
    fn branch(&mut self, work: u64, clock: &Clock) -> bool {
        let (costs, until) = (self.descent.costs, self.replay.work + work);
        while let Some(mut ranges) = self.waiting.pop_if(|_| self.replay.work < until && !clock.over()) {
            if !ranges.narrow(&mut self.replay, costs, self.limits) {
                continue;
            }
            let affordable = self.data.cost(&ranges.high) <= self.limits.cost;
            if self.data.scenario != Scenario::Nominal || ranges.low == ranges.high {
                ranges.earliest = ranges.earliest.max(self.judge(&ranges.high).low);
            }
            if ranges.earliest > self.limits.finish {
                continue;
            }
            if affordable && self.limits.cost.is_finite() && self.consider(&ranges.high)
                || ranges.low == ranges.high && self.consider(&ranges.low)
            {
                self.waiting.push(ranges);
                continue;
            }
            let objective = self.objective(&ranges);
            match ranges.split(costs) {
                Some(halves) => self.waiting.extend(halves),
                None => self.unsettled = self.unsettled.min(objective),
            }
        }
        if self.waiting.is_empty() {
            self.trim();
        }
        self.tell(self.waiting.iter().map(|ranges| self.objective(ranges)).fold(self.unsettled, f64::min));
        !self.waiting.is_empty()
    }

    /// Takes out of the best plan the places that make no difference to its objective.
    fn trim(&mut self) {
        let Some((mut sizes, mut judgement)) = self.best.clone() else { return };
        let (finish, budget) =
            if let Goal::Deadline(deadline) = self.data.goal { (deadline, false) } else { (judgement.finish, true) };
        for at in (0..sizes.len()).filter(|&at| budget || self.descent.costs[at] == 0.0) {
            let (mut low, first) = (self.descent.low[at], sizes[at]);
            while low < sizes[at] && !self.descent.clock.over() {
                let mut tried = sizes.clone();
                tried[at] = if sizes[at] == first { first - 1 } else { low + (sizes[at] - low) / 2 };
                match (self.replay.finish(&tried) <= finish)
                    .then(|| self.judge(&tried))
                    .filter(|own| own.high <= finish)
                {
                    Some(own) => (sizes, judgement) = (tried, own),
                    None => low = tried[at] + 1,
                }
            }
        }
        if self.best.as_ref().is_some_and(|best| best.0 != sizes) {
            self.run.amend(&Plan::of(self.data, &sizes, &judgement));
            self.best = Some((sizes, judgement));
        }
    }

    /// `bound` holds for all sizes that would be better than the best plan.
    fn tell(&mut self, bound: f64) {
        let bound = match (self.data.goal, &self.best) {
            (_, None) => bound,
            (Goal::Deadline(_), Some((sizes, _))) => bound.min(self.data.cost(sizes)),
            // A finish that is only the worst one found must not pass for proved.
            (Goal::Budget(_), Some((_, own))) if own.finish < own.high => bound.min(own.finish * (1.0 - 1e-5)),
            (Goal::Budget(_), Some(_)) => bound.min(self.limits.finish.floor() + 1.0),
        };
        if bound > self.told {
            self.told = bound;
            self.run.bound(if let Goal::Deadline(_) = self.data.goal {
                self.data.money(bound)
            } else {
                self.data.time(bound)
            });
        }
    }

    /// Each stretch of so many buffers must meet a finish on its own, and what they need for that adds up
    /// (Weiss and Stolletz 2015).
    fn bound_by_stretches(&mut self, length: usize, clock: &Clock) {
        let (data, descent, count) = (self.data, self.descent, self.descent.costs.len());
        let (stretches, failures) =
            (count.div_ceil(length), self.best.as_ref().map(|best| best.1.failures.clone()).unwrap_or_default());
        let needed = |finish: f64| {
            let cost = |nth: usize| {
                let own = nth * count / stretches..(nth + 1) * count / stretches;
                let mut replay = Replay::new(data, own.start..own.end + 1);
                replay.learn(&failures);
                let root = Ranges {
                    low: descent.low[own.clone()].to_vec(),
                    high: descent.high[own.clone()].to_vec(),
                    earliest: 0.0,
                };
                least_cost(&mut replay, &descent.costs[own], root, finish, &mut |replay| {
                    replay.work < ROUND << length.min(30) && !clock.over()
                })
            };
            (0..stretches).map(cost).sum::<f64>()
        };
        match data.goal {
            Goal::Deadline(deadline) => self.tell(needed(deadline)),
            Goal::Budget(budget) => {
                let mut high = self.limits.finish;
                for _ in 0..5 {
                    let middle = ((self.told.max(0.0) + high) / 2.0).floor();
                    if middle.is_finite() && needed(middle) > budget { self.tell(middle + 1.0) } else { high = middle }
                }
            }
        }
    }
}

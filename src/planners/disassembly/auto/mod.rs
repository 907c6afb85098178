//! Our exact method. Choices of tasks come in order of what they could earn on a line with the least idle time, and
//! each is balanced, until none is left that could beat the best plan. `docs/disassembly.md` has more.

mod candidate;
mod diagram;
mod factors;
mod program;
mod ranking;

use super::graph::Graph;
use super::line::Effort;
use crate::search::Clock;
use candidate::Candidate;
use diagram::Diagram;
use factors::Factors;
use program::Program;
use ranking::Ranking;

trait Selections {
    /// No choice that is still to come can earn more.
    fn bound(&self) -> f64;
    /// The nodes of another choice that might earn more than `floor`.
    fn next(&mut self, floor: f64, clock: &Clock) -> Option<Vec<usize>>;
}

/// Values are profits. In line balancing they are the objective with its sign turned.
pub enum News<'a> {
    /// The nodes of each station. The listener answers whether it is a valid plan.
    Line(&'a [Vec<usize>]),
    Bound(f64),
}

#[derive(Clone, Copy)]
pub struct Options {
    pub lane: usize,
    pub alone: bool,
    pub seed: u64,
    /// Each round tries four times as hard as the last.
    pub rounds: u32,
    /// Whether to end at the first plan.
    pub any_plan: bool,
    /// Whether to choose tasks with microlp even where a diagram would do.
    pub wide: bool,
}

impl Options {
    pub const PLAIN: Options =
        Options { lane: 0, alone: true, seed: 0, rounds: u32::MAX, any_plan: false, wide: false };

    fn effort(&self, round: u32) -> Effort {
        let own = [0, 1].map(|direction| self.alone || round < 3 || self.lane % 2 == direction);
        Effort {
            passes: Effort::QUICK.passes << (2 * round.min(20)),
            directions: own,
            style: if round == 0 { self.lane as u64 } else { self.seed.wrapping_add(round.into()) },
            bytes: Effort::QUICK.bytes >> if self.lane < 2 { 0 } else { 2 },
        }
    }
}

/// Returns true if it has proved that there is no plan.
pub fn solve(graph: &Graph, options: Options, clock: &Clock, tell: &mut dyn FnMut(News) -> bool) -> bool {
    let Some(factors) = Factors::new(graph) else { return true };
    let mut search =
        Search { best: f64::NEG_INFINITY, told: f64::INFINITY, any_plan: options.any_plan, open: Vec::new(), tell };
    if factors.settled.is_empty() {
        search.found(&[], 0.0);
    }
    let mut selections: Box<dyn Selections> =
        match (!options.wide || factors.open.is_empty()).then(|| Diagram::new(&factors, clock)).flatten() {
            Some(diagram) => Box::new(Ranking::new(graph, &factors, diagram)),
            None => Box::new(Program::new(graph, &factors)),
        };
    for round in 0..options.rounds {
        let mut waiting = std::mem::take(&mut search.open);
        while let Some(mut candidate) = waiting.pop() {
            search.climb(&mut candidate, options.effort(round), clock);
            search.open.push(candidate);
        }
        search.open.retain(|candidate| candidate.bound() > floor(search.best, options.any_plan));
        search.report(&*selections);
        let mut spent = false;
        while search.open.len() < 4 << round.min(6) && !spent {
            let nodes = selections.next(search.floor(), clock);
            spent = nodes.is_none();
            if let Some(mut candidate) = nodes.and_then(|nodes| Candidate::new(graph, &nodes, search.floor())) {
                search.climb(&mut candidate, options.effort(0), clock);
                search.open.extend((candidate.bound() > search.floor()).then_some(candidate));
            }
            search.report(&*selections);
        }
        search.open.sort_by(|a, b| a.bound().total_cmp(&b.bound()));
        if clock.over() || (spent && search.open.is_empty()) {
            break;
        }
    }
    search.told == f64::NEG_INFINITY
}

/// Whether a short search proves that there is no plan.
pub fn is_impossible(graph: &Graph, clock: &Clock) -> bool {
    solve(graph, Options { rounds: 4, any_plan: true, ..Options::PLAIN }, clock, &mut |_| true)
}

/// What a plan must earn to count as better, beyond the noise of binary arithmetic.
fn floor(best: f64, any_plan: bool) -> f64 {
    match best.is_finite() {
        true if any_plan => f64::INFINITY,
        true => best + 1e-10 * best.abs() + 1e-12,
        false => best,
    }
}

struct Search<'a, 'b> {
    best: f64,
    /// The last bound told.
    told: f64,
    any_plan: bool,
    /// Choices that have been tried, but not settled.
    open: Vec<Candidate<'a>>,
    tell: &'b mut dyn FnMut(News) -> bool,
}

impl Search<'_, '_> {
    fn floor(&self) -> f64 {
        floor(self.best, self.any_plan)
    }

    fn found(&mut self, stations: &[Vec<usize>], profit: f64) -> f64 {
        if profit > self.best && (self.tell)(News::Line(stations)) {
            self.best = profit;
        }
        self.floor()
    }

    fn climb(&mut self, candidate: &mut Candidate, effort: Effort, clock: &Clock) {
        candidate.climb(self.floor(), effort, clock, &mut |stations, profit| self.found(stations, profit));
    }

    fn report(&mut self, selections: &dyn Selections) {
        let open = self.open.iter().map(Candidate::bound).fold(selections.bound(), f64::max);
        let bound = if open > self.floor() { open } else { self.best };
        if bound < self.told && (bound == self.best || self.told - bound > 1e-4 * bound.abs()) {
            self.told = bound;
            (self.tell)(News::Bound(bound));
        }
    }
}

//! Branch and cut on our own program, with the heuristics taking turns.

use super::search::Search;
use crate::mip::{Cut, Guide, Posed, Tree};
use crate::planners::lot_sizing::plan::Decisions;
use crate::planners::lot_sizing::program::{Program, Window};
use crate::search::Event;

/// Relaxations solved before the heuristics' first turn, and between turns while the proof gets nowhere.
const FIRST_EFFORT: u64 = 1500;
const LEAST_EFFORT: u64 = 200;

struct Prover<'s, 'a, 'b, 'c, 'd> {
    search: &'s mut Search<'a, 'b, 'c, 'd>,
    program: &'s Program<'a>,
    visits: u64,
}

impl Guide for Prover<'_, '_, '_, '_, '_> {
    fn ceiling(&self) -> f64 {
        self.search.cost() * (1.0 - 1e-9) - self.program.offset
    }

    fn cuts(&self, values: &[f64]) -> Vec<Cut> {
        self.program.cuts(values)
    }

    fn visit(&mut self, values: &[f64], whole: bool) {
        self.visits += 1;
        if whole {
            let mut plan = Decisions::nothing(self.search.shop.data);
            self.search.best.iter().for_each(|best| plan.clone_from(&best.1));
            self.program.apply(values, &mut plan);
            self.search.consider(plan);
        } else if self.visits.is_multiple_of(4) {
            self.search.round_off(&self.program.totals(values));
        }
    }

    fn bounds(&mut self, split: u64, bounds: &[f64]) {
        let bounds: Vec<f64> = bounds.iter().map(|bound| bound + self.program.offset).collect();
        self.search.raise(bounds.iter().copied().fold(f64::INFINITY, f64::min));
        self.search.run.tell(Event::Parts { split, bounds });
    }
}

/// Up to the split, every lane must have done the same. From there on it draws on its `own` random numbers.
/// It returns without a proof only if time runs out or microlp fails.
pub fn prove(search: &mut Search, own: fastrand::Rng, improve: &mut dyn FnMut(&mut Search, u32)) {
    let Some((_, plan)) = search.best.as_ref().filter(|_| !search.done()) else { return };
    let (clock, mut program) = (search.clock.clone(), Program::new(search.shop, Window::everything(search.shop), plan));
    program.tighten(&clock, 8);
    program.model.limit_cost(search.cost() * (1.0 + 1e-6) - program.offset);
    let (posed, lane) = (Posed::relaxed(&program.model), (search.run.lane.index, search.run.lane.count));
    let mut prover = Prover { search, program: &program, visits: 0 };
    let tree = Tree::split(&program.model, &posed, lane, &clock, &mut prover);
    prover.search.run.lane.random = own;
    let (Some(mut tree), mut effort) = (tree, FIRST_EFFORT) else { return };
    for round in 0.. {
        let closed = tree.search(effort, &mut prover);
        if tree.ended() || prover.search.done() {
            break;
        }
        effort = if closed > 0 { 4 * effort } else { LEAST_EFFORT.max(effort / 4) }.min(1 << 40);
        improve(prover.search, round);
    }
}

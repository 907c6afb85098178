//! The choice of tasks on microlp, for graphs too wide for a diagram. Each choice that is given out is then forbidden.

use super::Selections;
use super::factors::Factors;
use crate::mip::{Found, Model, Sense, Var, Verdict};
use crate::planners::disassembly::graph::Graph;
use crate::search::Clock;

pub struct Program {
    model: Model,
    /// Each open node, and its column.
    open: Vec<(usize, Var)>,
    settled: Vec<usize>,
    bound: f64,
    /// How many nodes a solve may take before its best so far will do.
    patience: u64,
}

impl Program {
    pub fn new(graph: &Graph, factors: &Factors) -> Program {
        let (mut model, mut column, name) = (Model::default(), vec![Var(0); graph.nodes.len()], String::new);
        let one = model.continuous(name(), -factors.base, 1.0, 1.0);
        factors.open.iter().for_each(|&node| column[node] = model.binary(name(), -factors.gain[node]));
        for factor in &factors.factors {
            let constant = factor.terms.iter().fold(factor.start, |sum, term| sum + term.1[0]).to_f64();
            let sum = || factor.terms.iter().map(|(node, adds)| (column[*node], (adds[1] - adds[0]).to_f64()));
            model.row(name(), sum(), Sense::AtLeast, factor.least.to_f64() - constant);
            factor.most.into_iter().for_each(|most| model.row(name(), sum(), Sense::AtMost, most.to_f64() - constant));
            if factor.price != 0.0 {
                let sold = model.continuous(
                    name(),
                    -factor.price,
                    0.0,
                    factor.enough.map_or(f64::INFINITY, |enough| enough.to_f64()),
                );
                model.row(
                    name(),
                    sum().chain([(sold, -1.0)]),
                    if factor.price > 0.0 { Sense::AtLeast } else { Sense::Equal },
                    -constant,
                );
            }
        }
        // The work, in cycles of the longest length, and the stations that hold it.
        let share = |node: usize| graph.nodes[node].time as f64 / graph.longest.max(1) as f64;
        let work = factors
            .open
            .iter()
            .map(|&node| (column[node], share(node)))
            .chain(factors.settled.iter().map(|&node| (one, share(node))));
        let (stations, cycle) = (graph.data.stations, graph.data.cycle);
        let most =
            if cycle.is_some() && stations.is_some() { 1.0 } else { stations.unwrap_or(graph.nodes.len()) as f64 };
        let line = match cycle {
            Some(_) => {
                (model.integer(name(), graph.line_cost(1, graph.longest), 0.0, most), -(stations.unwrap_or(1) as f64))
            }
            None => (model.continuous(name(), graph.rate() * graph.longest as f64, 0.0, most), -1.0),
        };
        model.row(name(), work.chain([line]), Sense::AtMost, 0.0);
        let open = factors.open.iter().map(|&node| (node, column[node])).collect();
        Program { model, open, settled: factors.settled.clone(), bound: f64::INFINITY, patience: 200 }
    }
}

impl Selections for Program {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn next(&mut self, floor: f64, clock: &Clock) -> Option<Vec<usize>> {
        while self.bound > floor && !clock.over() {
            let mut best = None;
            let verdict = self.model.solve(clock, self.patience, &[], &mut |found| match found {
                Found::Solution(values) => best = Some(values.to_vec()),
                Found::Bound(bound) => self.bound = self.bound.min(-bound),
            });
            match verdict {
                Verdict::Failed(_) => return None,
                Verdict::Infeasible => self.bound = f64::NEG_INFINITY,
                Verdict::Stopped => self.patience *= 2,
                Verdict::Optimal => {}
            }
            let Some(values) = best.filter(|_| self.bound > floor) else { continue };
            let done = |own: &&(usize, Var)| values[own.1.0] > 0.5;
            let terms = self.open.iter().map(|own| (own.1, if done(&own) { -1.0 } else { 1.0 }));
            self.model.row(String::new(), terms, Sense::AtLeast, 1.0 - self.open.iter().filter(done).count() as f64);
            return Some(self.open.iter().filter(done).map(|own| own.0).chain(self.settled.iter().copied()).collect());
        }
        None
    }
}

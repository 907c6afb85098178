//! `decompose`, our heuristic, and `auto`, which adds the exact methods to it. `docs/machine-loading.md` describes both.

mod anneal;
mod floor;
mod pieces;
pub mod pooled;
pub mod program;

use super::MachineLoading;
use super::mend::{mend, trim};
use super::plan::{Plan, Shift};
use super::shop::Shop;
use crate::mip::{Found, Verdict};
use crate::planners::Run;
use crate::search::Clock;
use program::Program;

/// Operations and possible mounts over all periods, up to which microlp is given the whole problem.
pub const SMALL: usize = 1_500;

pub fn size(shop: &Shop) -> usize {
    shop.data.periods
        * shop.data.tools.iter().map(|tool| tool.operations.len() + shop.data.machines.len()).sum::<usize>()
}

struct Search<'a, 'b, 'c, 'd> {
    shop: &'a Shop<'a>,
    run: &'b mut Run<'c, 'd, MachineLoading>,
    clock: Clock,
    /// The best plan's objective; and the best shifts, which break a pin while there is no plan.
    best: f64,
    shifts: Vec<Shift>,
    ceiling: f64,
}

/// Returns true if it has proved that there is no plan.
pub fn solve(shop: &Shop, exact: bool, run: &mut Run<MachineLoading>) -> bool {
    let (clock, proves, alone) = (run.lane.clock.clone(), run.lane.index == 0, run.lane.alone());
    let shifts: Vec<Shift> = (0..shop.data.periods).map(|period| shop.idle(period)).collect();
    let mut search =
        Search { shop, run, clock, best: f64::NEG_INFINITY, shifts: shifts.clone(), ceiling: f64::INFINITY };
    let (small, runs) = (size(shop) <= SMALL, (shop.data.periods * shop.data.parts.len()) as u64);
    search.lower(pooled::quick_bound(shop));
    if !small {
        search.anneal(150 * runs, 0.05, 0.25, false);
    }
    if proves {
        match pooled::bound(shop, &search.clock.share(0.4)) {
            Ok((bound, made)) => {
                search.lower(bound);
                search.try_production(made);
            }
            Err(verdict) if verdict == Verdict::Infeasible && search.best.is_infinite() => return true,
            Err(_) => {}
        }
    }
    let linear = small
        && !shop.data.whole
        && shop
            .data
            .machines
            .iter()
            .all(|machine| machine.slots >= shop.data.tools.iter().map(|tool| tool.slots).sum());
    if proves && exact && (linear && search.by_program(50) || search.by_pieces(20_000)) {
        return true;
    }
    search.consider(shifts);
    let mut idle = 0;
    for round in 0u32.. {
        let before = search.best;
        search.anneal(runs * [1_000, 12_000][usize::from(round > 0)], [0.1, 0.04][round as usize % 2], 0.5, true);
        idle = if search.best > before { 0 } else { idle + 1 };
        if proves && exact && small {
            // The proof gets four times the effort each round, where it has any hope.
            let effort = if size(shop) <= SMALL / 4 { 1 << (2 * round.min(15)) } else { u64::from(round == 0) };
            if effort > 0
                && (search.by_pieces(effort * 20_000_000) || search.by_program(effort * if alone { 100 } else { 400 }))
            {
                return true;
            }
        }
        if search.done() || (!exact && idle >= 4) {
            break;
        }
    }
    false
}

impl Search<'_, '_, '_, '_> {
    fn done(&self) -> bool {
        (self.best.is_finite() && self.best >= self.ceiling - 5e-7 * self.best.abs()) || self.clock.over()
    }

    fn lower(&mut self, bound: f64) {
        if bound < self.ceiling {
            self.ceiling = bound;
            self.run.bound(bound);
        }
    }

    fn consider(&mut self, shifts: Vec<Shift>) {
        match self.run.offer(&Plan::of(self.shop.data, &shifts)) {
            Some(objective) if objective > self.best => (self.best, self.shifts) = (objective, shifts),
            None if self.best.is_infinite() => self.shifts = shifts,
            _ => {}
        }
    }

    fn try_production(&mut self, made: Vec<Vec<f64>>) {
        let shift = |(period, made): (usize, Vec<f64>)| {
            let mut shift = Shift { made, ..self.shop.idle(period) };
            self.shop.mount_missing(period, &mut shift);
            trim(self.shop, period, &mut shift);
            shift
        };
        self.consider(made.into_iter().enumerate().map(shift).collect());
    }

    /// Anneals from the best plan for a share of the time left, and then has microlp set the quantities.
    fn anneal(&mut self, moves: u64, heat: f64, share: f64, thorough: bool) {
        if self.done() {
            return;
        }
        let (shop, periods) = (self.shop, Vec::from_iter(0..self.shifts.len()));
        let mut shifts =
            anneal::anneal(shop, &self.shifts, moves, heat, &self.clock.share(share), &mut self.run.lane.random);
        for (period, shift) in shifts.iter_mut().enumerate() {
            shop.mount_missing(period, shift);
            trim(shop, period, shift);
        }
        if self.best.is_infinite() {
            self.consider(shifts.clone());
        }
        let at_once = if shop.data.whole || size(shop) > 2 * SMALL { 1 } else { periods.len() };
        for some in periods.chunks(at_once).cycle().take(if at_once == 1 && thorough {
            2 * periods.len()
        } else {
            periods.len() / at_once
        }) {
            self.requantify(&mut shifts, some);
        }
        self.consider(shifts);
    }

    /// The best quantities for some periods, with their tools as they are.
    fn requantify(&self, shifts: &mut [Shift], periods: &[usize]) {
        let (shop, others) = (self.shop, (0..shifts.len()).filter(|period| !periods.contains(period)));
        let left = |part: usize| {
            (shop.demand[part] - others.clone().map(|period| shifts[period].made[part]).sum::<f64>()).max(0.0)
        };
        let mounted = |period: usize, machine: usize, tool: usize| {
            Some(shifts[period].mounts[tool].iter().any(|own| own.0 == machine))
        };
        let program =
            Program::new(shop, periods, &(0..shop.demand.len()).map(left).collect::<Vec<_>>(), &shop.lure, &mounted);
        program.model.solve(&self.clock, 300, &program.hint(shifts), &mut |found| {
            if let Found::Solution(values) = found {
                program.apply(periods.iter().copied(), values, shifts);
                periods.iter().for_each(|&period| trim(shop, period, &mut shifts[period]));
            }
        });
    }

    /// This and the next return true if they have proved that there is no plan.
    fn by_pieces(&mut self, nodes: u64) -> bool {
        let (shop, clock, floor) =
            (self.shop, self.clock.clone(), |best: f64| best + 1e-9 * best.abs().min(1e300) + 1e-12);
        let ended = !self.done()
            && pieces::search(shop, floor(self.best), nodes, &clock, &mut |shifts| {
                self.consider(shifts.to_vec());
                floor(self.best)
            });
        self.lower(if ended { self.best } else { f64::INFINITY });
        ended && self.best.is_infinite()
    }

    fn by_program(&mut self, nodes: u64) -> bool {
        if self.done() {
            return false;
        }
        let (shop, program, mut shifts) = (self.shop, Program::whole(self.shop), self.shifts.clone());
        let hint = if self.best.is_finite() { program.hint(&shifts) } else { Vec::new() };
        let verdict = program.model.solve(&self.clock.share(0.7), nodes, &hint, &mut |found| match found {
            Found::Bound(cost) => self.lower(shop.base - cost),
            Found::Solution(values) => {
                program.apply(0..shifts.len(), values, &mut shifts);
                mend(shop, &mut shifts);
                self.consider(shifts.clone());
            }
        });
        verdict == Verdict::Infeasible && self.best.is_infinite()
    }
}

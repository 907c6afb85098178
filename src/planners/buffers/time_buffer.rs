//! The time-buffer linear program, (6.18) to (6.27), and the thesis's tabu search over failures that calls it.
//!
//! Its finish times are projected out: each round finds a longest path, and adds the row that shortens it. That is the
//! same program, with a few dozen rows in place of many thousands.

use std::collections::{BTreeSet, HashSet};

use super::Buffers;
use super::data::{Data, Goal, Scenario};
use super::evaluate::Plan;
use super::extremes::judge;
use super::grid::Grid;
use crate::mip::{Cut, Model, Sense, Var};
use crate::planners::Run;
use crate::search::{Clock, Event, pick};
use crate::tables::text::number;

/// Sizes in all buffers together, times pieces.
const MOST_ARCS: usize = 50_000_000;
/// The thesis's α, the steps without gain before it moves on from its best; and its Φ, those before it stops.
const THRESHOLD: u32 = 20;
const PATIENCE: u32 = 200;

struct Program<'a> {
    data: &'a Data,
    low: Vec<u32>,
    high: Vec<u32>,
    /// By buffer: the column of its smallest size. The largest has none, as it must hold. The finish is column 0.
    first: Vec<usize>,
    /// Ticks in the program's unit of time.
    unit: f64,
}

impl Program<'_> {
    /// The row that a longest path gives, where a piece may start early by the time buffer of each size.
    fn cut(&self, runs: &[Vec<f64>], values: &[f64]) -> Vec<Cut> {
        let (grid, share) = (Grid::new(self.data, &self.high), 1.0 / runs.len() as f64);
        let (mut terms, mut length) = (vec![(Var(0), 1.0)], 0.0);
        for times in runs {
            let mut ends: Vec<(f64, Option<usize>, Option<usize>)> = Vec::with_capacity(times.len());
            for (cell, piece, machine) in grid.order() {
                let mut start = (self.data.arrivals[piece] / self.unit, None, None);
                let sizes = self.low.get(machine).map_or(0..0, |&low| low..self.high[machine].min(piece as u32 + 1));
                let eased = sizes
                    .enumerate()
                    .map(|(nth, size)| (cell + 1 - size as usize * grid.width, Some(self.first[machine] + nth)));
                for (other, column) in
                    grid.before(piece, machine).into_iter().flatten().map(|other| (other, None)).chain(eased)
                {
                    let own = ends[other].0 - column.map_or(0.0, |column| values[column]);
                    start = if own > start.0 { (own, Some(other), column) } else { start };
                }
                ends.push((start.0 + times[cell] / self.unit, start.1, start.2));
            }
            let mut counts = vec![0.0; values.len()];
            std::iter::successors(ends.last(), |end| Some(&ends[end.1?]))
                .filter_map(|end| end.2)
                .for_each(|column| counts[column] += share);
            length += share * ends[ends.len() - 1].0
                + counts.iter().zip(values).map(|(count, value)| count * value).sum::<f64>();
            terms.extend(counts.into_iter().enumerate().map(|(column, count)| (Var(column), count)));
        }
        let met = terms.iter().map(|(var, count)| values[var.0] * count).sum::<f64>() >= length - 1e-5;
        if met { Vec::new() } else { vec![(terms, length)] }
    }

    /// The program's value and its sizes: for the deadline, or for the earliest finish with `total` time buffer.
    fn solve(&self, runs: &[Vec<f64>], total: Option<f64>, clock: &Clock) -> Option<(f64, Vec<u32>)> {
        let (data, mut model) = (self.data, Model::default());
        let latest = if let Goal::Deadline(deadline) = data.goal {
            deadline / runs.len() as f64 / self.unit
        } else {
            f64::INFINITY
        };
        model.continuous(String::new(), f64::from(total.is_some()), 0.0, latest);
        for (at, size) in (0..self.low.len()).flat_map(|at| (self.low[at]..self.high[at]).map(move |size| (at, size))) {
            let weight = data.money(data.buffers[at].cost) * f64::from(size);
            model.continuous(
                String::new(),
                if total.is_some() { 1e-7 * f64::from(size) } else { weight },
                0.0,
                f64::INFINITY,
            );
        }
        total.into_iter().for_each(|total| {
            model.row(String::new(), (1..model.columns.len()).map(|column| (Var(column), 1.0)), Sense::AtMost, total)
        });
        let values = model.relax_with_cuts(clock, 2_000, &|values| self.cut(runs, values))?;
        // A time buffer at size k means that k is too small. The thesis takes k itself.
        let size = |at: usize| {
            (self.low[at]..self.high[at])
                .rfind(|size| values[self.first[at] + (size - self.low[at]) as usize] > 1e-7)
                .map_or(self.low[at], |size| size + 1)
        };
        Some((
            model.columns.iter().zip(&values).map(|(column, value)| column.cost * value).sum(),
            (0..self.low.len()).map(size).collect(),
        ))
    }

    /// A score that is higher the harder these runs are, and the sizes for them. A budget is met by halving the total.
    fn sizes(&self, runs: &[Vec<f64>], clock: &Clock) -> Option<(f64, Vec<u32>)> {
        let Goal::Budget(budget) = self.data.goal else {
            return self
                .solve(runs, None, clock)
                .map(|(value, sizes)| (value + 10.0 * f64::from(sizes.iter().sum::<u32>()), sizes));
        };
        let (mut low, mut high, mut total, mut best) = (0.0, f64::INFINITY, 1.0, self.low.clone());
        let finish = |sizes: &[u32]| runs.iter().map(|times| Grid::new(self.data, sizes).finish(times)).sum::<f64>();
        for _ in (0..12).take_while(|_| !clock.over()) {
            match self.solve(runs, Some(total), clock).filter(|(_, sizes)| self.data.cost(sizes) <= budget) {
                Some((_, sizes)) => (low, best) = (total, if finish(&sizes) < finish(&best) { sizes } else { best }),
                None => high = total,
            }
            total = if high.is_finite() { (low + high) / 2.0 } else { 4.0 * total };
        }
        Some((finish(&best), best))
    }

    /// The thesis's section 7.2: the failures for which the program needs most space, and its sizes for them.
    fn tabu(&self, random: &mut fastrand::Rng, clock: &Clock) -> Option<(Vec<f64>, Vec<u32>)> {
        let (data, grid) = (self.data, Grid::new(self.data, &self.high));
        let mut current = BTreeSet::new();
        for (at, machine) in data.machines.iter().enumerate() {
            let mut cells: Vec<usize> = (at..grid.cells()).step_by(grid.width).collect();
            crate::search::shuffle(random, &mut cells);
            current.extend(&cells[..machine.failures]);
        }
        let (mut best, mut tabu, mut idle) = (None::<(f64, BTreeSet<usize>, Vec<u32>)>, HashSet::new(), 0);
        let times = |failures: &BTreeSet<usize>| grid.delayed(&Vec::from_iter(failures.iter().copied()));
        while idle < PATIENCE && !clock.over() {
            let fresh = tabu.insert(current.clone()).then(|| self.sizes(&[times(&current)], clock)).flatten();
            match fresh.filter(|own| best.as_ref().is_none_or(|best| own.0 > best.0 + 1e-9)) {
                Some((score, sizes)) => (best, idle) = (Some((score, current.clone(), sizes)), 0),
                None => idle += 1,
            }
            current = best.as_ref().filter(|_| idle <= THRESHOLD).map_or(current, |best| best.1.clone());
            let Some(&cell) = current.iter().nth(pick(random, current.len().max(1))) else { break };
            if current.insert(pick(random, data.pieces) * grid.width + cell % grid.width) {
                current.remove(&cell);
            }
        }
        best.map(|(_, failures, sizes)| (times(&failures), sizes))
    }
}

pub fn solve(data: &Data, tabu: bool, run: &mut Run<Buffers>) {
    let (low, high, clock) = (data.smallest(), data.largest(), run.lane.clock.share(0.9));
    let first: Vec<usize> =
        (0..=low.len()).map(|at| 1 + (0..at).map(|own| (high[own] - low[own]) as usize).sum::<usize>()).collect();
    if first[low.len()].saturating_mul(data.pieces * data.samples.len()) > MOST_ARCS {
        return run.tell(Event::Note(
            "Use the automatic method: the time-buffer program of this problem would be too large.".into(),
        ));
    }
    let grid = Grid::new(data, &high);
    let program = Program {
        data,
        unit: (grid.finish(&data.samples[0].times) / data.pieces as f64).max(1.0),
        high: high.clone(),
        low,
        first,
    };
    let found = match data.scenario {
        Scenario::Worst if tabu => {
            program.tabu(&mut run.lane.random, &clock).map(|(times, sizes)| (vec![times], sizes))
        }
        scenario => {
            let runs = if scenario == Scenario::Nominal {
                super::paper::first_runs(data)
            } else {
                vec![grid.delayed(&judge(grid).failures)]
            };
            program.sizes(&runs, &clock).map(|(_, sizes)| (runs, sizes))
        }
    };
    let Some((runs, sizes)) = found else { return };
    let (grid, shown) = (Grid::new(data, &sizes), |ticks: f64| number(data.time(ticks)));
    let judgement = judge(grid);
    let met = run.offer(&Plan::of(data, &sizes, &judgement)).is_some();
    if data.scenario == Scenario::Worst {
        let (list, verdict) = (
            sizes.iter().map(u32::to_string).collect::<Vec<_>>().join(", "),
            if met { "" } else { " They miss the deadline." },
        );
        run.tell(Event::Note(format!(
            "This method only estimates the worst case. It chose the sizes {list} for a finish of {}; judged exactly, they finish at {}.{verdict}",
            shown(grid.finish(&runs[0])),
            shown(judgement.finish)
        )));
    } else if tabu {
        run.tell(Event::Note(
            "The tabu search is for the worst scenario. These sizes are from its linear program alone.".into(),
        ));
    }
}

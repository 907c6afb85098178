//! The most favourable failures: each goes where there is most time to spare, and branch and bound does the rest.

use super::{Judgement, by_machine};
use crate::planners::buffers::grid::Grid;

/// Cells visited, for the first pattern and for all that follows.
const WORK: usize = 3_000_000;

struct Search<'a> {
    grid: Grid<'a>,
    times: Vec<f64>,
    /// By cell: whether it has failed, or must not.
    closed: Vec<bool>,
    failures: Vec<usize>,
    /// By machine: the failures still to place.
    left: Vec<usize>,
    passes: usize,
}

pub fn judge(grid: Grid) -> Judgement {
    let (data, allowed) = (grid.data, (WORK / grid.cells()).max(6));
    let left: Vec<usize> = data.machines.iter().map(|machine| machine.failures).collect();
    let fresh = || Search {
        grid,
        times: data.samples[0].times.clone(),
        closed: vec![false; grid.cells()],
        failures: Vec::new(),
        left: left.clone(),
        passes: allowed,
    };
    let (mut search, low) = (fresh(), lower_limit(grid));
    search.fill();
    let (mut failures, mut finish) = (search.failures.clone(), grid.finish(&search.times));
    // One failure at a time is taken off the longest path and put back where it does least harm.
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..(allowed / 4).min(10 * failures.len()) {
        let path = if finish > low { grid.critical(&grid.ends(&search.times)) } else { break };
        let guilty: Vec<usize> = path.into_iter().filter(|&cell| search.closed[cell]).collect();
        let Some(&cell) = guilty.get(crate::search::pick(&mut random, guilty.len().max(1))) else { break };
        search.lift(cell);
        let (_, through) = search.through();
        search.closed[cell] = false;
        search.place(
            search
                .mildest(&through, 0..grid.cells(), Some(cell % grid.width))
                .filter(|&other| through[other] <= through[cell])
                .unwrap_or(cell),
        );
        let now = grid.finish(&search.times);
        if now < finish {
            (failures, finish) = (search.failures.clone(), now);
        }
    }
    let proved = finish <= low || fresh().branch(low, &mut failures, &mut finish);
    Judgement { failures, finish, low: if proved { finish } else { low }, high: finish }
}

/// No failures at all; or one machine that works without a break, and fails where that costs least.
fn lower_limit(grid: Grid) -> f64 {
    let (data, times) = (grid.data, &grid.data.samples[0].times);
    let (ends, tails) = (grid.ends(times), grid.tails(times));
    let alone = |(machine, cells): (&crate::planners::buffers::data::Machine, Vec<usize>)| {
        let mut delays: Vec<f64> = cells.iter().map(|&cell| data.delays[cell]).collect();
        delays.sort_by(f64::total_cmp);
        ends[cells[0]]
            + cells[1..].iter().map(|&cell| times[cell]).sum::<f64>()
            + delays[..machine.failures].iter().sum::<f64>()
            + tails[cells[cells.len() - 1]]
    };
    data.machines.iter().zip(by_machine(grid, 0..grid.cells())).map(alone).fold(ends[ends.len() - 1], f64::max)
}

impl Search<'_> {
    fn place(&mut self, cell: usize) {
        (self.times[cell], self.closed[cell]) = (self.times[cell] + self.grid.data.delays[cell], true);
        self.left[cell % self.grid.width] -= 1;
        self.failures.push(cell);
    }

    /// The cell stays closed.
    fn lift(&mut self, cell: usize) {
        self.times[cell] = self.grid.data.samples[0].times[cell];
        self.left[cell % self.grid.width] += 1;
        self.failures.retain(|&other| other != cell);
    }

    /// The finish, and by cell the longest path through it if it were to fail.
    fn through(&mut self) -> (f64, Vec<f64>) {
        let (mut ends, tails) = (self.grid.ends(&self.times), self.grid.tails(&self.times));
        let finish = ends[ends.len() - 1];
        ends.iter_mut().zip(tails).zip(&self.grid.data.delays).for_each(|((end, tail), delay)| *end += tail + delay);
        self.passes = self.passes.saturating_sub(1);
        (finish, ends)
    }

    /// Among equals it takes the middle of the run, where other machines can stop at the same moment, and then the
    /// machine with most failures left.
    fn mildest(&self, through: &[f64], cells: std::ops::Range<usize>, only: Option<usize>) -> Option<usize> {
        let (width, middle) = (self.grid.width, (cells.start + cells.end) / 2);
        let open = cells.filter(|&cell| {
            !self.closed[cell] && self.left[cell % width] > 0 && only.is_none_or(|machine| cell % width == machine)
        });
        let tie = |cell: usize| (std::cmp::Reverse(self.left[cell % width]), cell.abs_diff(middle));
        open.min_by(|&a, &b| through[a].total_cmp(&through[b]).then_with(|| tie(a).cmp(&tie(b))))
    }

    /// Where the work allowed is too little for one failure at a time, each pass places one in each stretch of the run.
    fn fill(&mut self) {
        while self.left.iter().any(|&left| left > 0) {
            let (stretches, cells) = (self.left.iter().sum::<usize>().div_ceil(self.passes.max(1)), self.grid.cells());
            let (_, through) = self.through();
            for start in (0..cells).step_by(cells / stretches) {
                self.mildest(&through, start..cells.min(start + cells / stretches), None)
                    .into_iter()
                    .for_each(|cell| self.place(cell));
            }
        }
    }

    /// Looks for a finish before `finish`. Returns whether the search came to its end.
    fn branch(&mut self, low: f64, failures: &mut Vec<usize>, finish: &mut f64) -> bool {
        // Each decision: a cell, and whether it has failed or else is closed.
        let mut decisions: Vec<(usize, bool)> = Vec::new();
        while self.passes > 0 && *finish > low {
            let (now, through) = self.through();
            let open =
                by_machine(self.grid, (0..through.len()).filter(|&cell| !self.closed[cell] && through[cell] < *finish));
            let tightest = (0..open.len())
                .filter(|&machine| self.left[machine] > 0)
                .min_by_key(|&machine| open[machine].len() as i64 - self.left[machine] as i64);
            match tightest {
                None if now < *finish => (*failures, *finish) = (self.failures.clone(), now),
                Some(machine) if now < *finish && open[machine].len() >= self.left[machine] => {
                    let cell = open[machine]
                        .iter()
                        .copied()
                        .min_by(|&a, &b| through[a].total_cmp(&through[b]))
                        .unwrap_or_default();
                    self.place(cell);
                    decisions.push((cell, true));
                    continue;
                }
                _ => {}
            }
            while let Some((cell, _)) = decisions.pop_if(|decision| !decision.1) {
                self.closed[cell] = false;
            }
            let Some((cell, failed)) = decisions.last_mut() else { return true };
            *failed = false;
            self.lift(*cell);
        }
        *finish <= low
    }
}

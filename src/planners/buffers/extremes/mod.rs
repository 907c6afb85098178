//! The finish of given sizes in the problem's scenario. Effort is counted in work, so the answer always repeats.

mod best;
mod worst;

use super::data::Scenario;
use super::grid::Grid;

/// In ticks, over all samples.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The most extreme failures found, as cells, and the finish with them.
    pub failures: Vec<usize>,
    pub finish: f64,
    /// Proved limits on the true extreme. One of them is `finish`, and they differ only if the work ran out.
    pub low: f64,
    pub high: f64,
}

pub fn judge(grid: Grid) -> Judgement {
    match grid.data.scenario {
        Scenario::Worst => worst::judge(grid),
        Scenario::Best => best::judge(grid),
        Scenario::Nominal => {
            let finish = grid.data.samples.iter().map(|sample| grid.finish(&sample.times)).sum();
            Judgement { failures: Vec::new(), finish, low: finish, high: finish }
        }
    }
}

/// By machine, the cells that it has among these.
fn by_machine(grid: Grid, cells: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut own = vec![Vec::new(); grid.width];
    cells.into_iter().for_each(|cell| own[cell % grid.width].push(cell));
    own
}

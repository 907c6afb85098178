//! The only caller of microlp.

use microlp::{ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions, TerminationReason};

use super::{Cut, Model, Row, Sense, Var};
use crate::search::Clock;

/// News from a running solve.
pub enum Found<'a> {
    /// A better solution, by column, with integers rounded.
    Solution(&'a [f64]),
    Bound(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Optimal,
    Infeasible,
    /// Out of time or nodes.
    Stopped,
    Failed(String),
}

type Separate<'a> = &'a dyn Fn(&[f64]) -> Vec<Cut>;

/// Nodes between two reports. Slices by node count repeat exactly; slices by time would not.
const SLICE: u64 = 200;

impl Model {
    /// Runs branch and bound from `start`, if that is a solution, for at most `nodes` nodes.
    pub fn solve(&self, clock: &Clock, nodes: u64, start: &[(Var, f64)], tell: &mut dyn FnMut(Found)) -> Verdict {
        let (problem, columns) = self.for_microlp(true);
        let mut options = SolveOptions::default();
        options.time_limit = Some(clock.left());
        options.node_limit = Some(SLICE.min(nodes));
        options.warm_start = (!start.is_empty()).then(|| start.iter().map(|(var, x)| (columns[var.0], *x)).collect());
        let (mut step, mut best) = (problem.solve_with(options), f64::INFINITY);
        loop {
            let outcome = match step {
                Ok(outcome) => outcome,
                Err(microlp::Error::Infeasible) => return Verdict::Infeasible,
                Err(error) => return Verdict::Failed(error.to_string()),
            };
            if let Some(solution) = outcome.solution().filter(|solution| solution.objective() < best) {
                best = solution.objective();
                let values = columns.iter().map(|&column| solution.var_value(column));
                let values = values.zip(&self.columns).map(|(x, column)| if column.integer { x.round() } else { x });
                tell(Found::Solution(&values.collect::<Vec<_>>()));
            }
            if outcome.is_optimal() {
                tell(Found::Bound(best));
                return Verdict::Optimal;
            }
            let stats = outcome.stats();
            if let Some(bound) = stats.best_bound.filter(|bound| bound.is_finite()) {
                tell(Found::Bound(bound));
            }
            if outcome.termination_reason() != TerminationReason::NodeLimit
                || clock.over()
                || stats.nodes_solved >= nodes
            {
                return Verdict::Stopped;
            }
            let mut options = ResumeOptions::default();
            options.time_limit = Some(clock.left());
            options.node_limit = Some(SLICE.min(nodes - stats.nodes_solved));
            step = outcome.resume_with(options);
        }
    }

    /// The optimum of the relaxation: its cost, and its values by column.
    pub fn relax(&self, clock: &Clock) -> Result<(f64, Vec<f64>), Verdict> {
        let (mut problem, columns) = self.for_microlp(false);
        problem.set_time_limit(clock.left());
        match problem.solve() {
            Ok(outcome) => {
                let solution = outcome.solution().filter(|_| outcome.is_optimal()).ok_or(Verdict::Stopped)?;
                Ok((solution.objective(), columns.iter().map(|&column| solution.var_value(column)).collect()))
            }
            Err(microlp::Error::Infeasible) => Err(Verdict::Infeasible),
            Err(error) => Err(Verdict::Failed(error.to_string())),
        }
    }

    /// Adds the cuts that bind the relaxation. `separate` is given a solution of it, and returns rows of the form
    /// "at least" that every whole solution meets and this one does not. If microlp fails, none is added.
    pub fn add_cuts(&mut self, clock: &Clock, rounds: usize, separate: Separate) {
        let Some((values, cuts)) = (rounds > 0).then(|| self.cut(clock, rounds, Some(2e-5), separate)).flatten() else {
            return;
        };
        let activity = |row: &Row| row.terms.iter().map(|(var, x)| values[var.0] * x).sum::<f64>();
        self.rows.extend(cuts.into_iter().filter(|row| activity(row) < row.limit + 1e-6 * (1.0 + row.limit.abs())));
    }

    /// The values of the relaxation, once `separate` finds no more cuts or the rounds are over.
    pub fn relax_with_cuts(&self, clock: &Clock, rounds: usize, separate: Separate) -> Option<Vec<f64>> {
        Some(self.cut(clock, rounds, None, separate)?.0)
    }

    /// Ends early once a round raises the cost by less than the fraction `stall`.
    fn cut(
        &self,
        clock: &Clock,
        rounds: usize,
        stall: Option<f64>,
        separate: Separate,
    ) -> Option<(Vec<f64>, Vec<Row>)> {
        let (mut problem, columns) = self.for_microlp(false);
        problem.set_time_limit(clock.left());
        let mut solution = problem.solve().ok()?.into_solution().ok()?;
        let values =
            |solution: &microlp::Solution| columns.iter().map(|&column| solution.var_value(column)).collect::<Vec<_>>();
        let mut added = Model::default();
        for _ in 0..rounds {
            let (before, known) = (solution.objective(), added.rows.len());
            separate(&values(&solution))
                .into_iter()
                .for_each(|(terms, limit)| added.row(String::new(), terms, Sense::AtLeast, limit));
            for row in &added.rows[known..] {
                let now: f64 = row.terms.iter().map(|(var, x)| solution.var_value(columns[var.0]) * x).sum();
                if now < row.limit - 1e-6 && !clock.over() {
                    let terms = row.terms.iter().map(|(var, x)| (columns[var.0], *x));
                    solution =
                        solution.add_constraint(terms, ComparisonOp::Ge, row.limit).ok()?.into_solution().ok()?;
                }
            }
            let stalled = stall.is_some_and(|stall| solution.objective() - before < stall * before.abs());
            if stalled || added.rows.len() == known || clock.over() {
                break;
            }
        }
        Some((values(&solution), added.rows))
    }

    fn for_microlp(&self, whole: bool) -> (Problem, Vec<microlp::Variable>) {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let columns = self.columns.iter().map(|column| match column.integer && whole {
            true => problem.add_integer_var(column.cost, (column.lower as i32, column.upper as i32)),
            false => problem.add_var(column.cost, (column.lower, column.upper)),
        });
        let columns: Vec<_> = columns.collect();
        for row in &self.rows {
            let sense = match row.sense {
                Sense::AtMost => ComparisonOp::Le,
                Sense::Equal => ComparisonOp::Eq,
                Sense::AtLeast => ComparisonOp::Ge,
            };
            problem.add_constraint(row.terms.iter().map(|(var, x)| (columns[var.0], *x)), sense, row.limit);
        }
        (problem, columns)
    }
}

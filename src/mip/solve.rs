//! The only caller of microlp. Its numbers are scaled on the way in, and its word that there is no solution is checked.

use microlp::{ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions, TerminationReason};

use super::scale::Scales;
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
        match self.branch(false, clock, nodes, start, tell) {
            Verdict::Infeasible => {
                self.doubt(clock).err().unwrap_or_else(|| self.branch(true, clock, nodes, start, tell))
            }
            verdict => verdict,
        }
    }

    /// Asks by how much the relaxation's rows must be broken, which always has an answer. An error ends the doubt.
    fn doubt(&self, clock: &Clock) -> Result<(), Verdict> {
        let (mut elastic, scales) = (self.clone(), Scales::of(self, true));
        if self.columns.iter().any(|column| column.lower > column.upper) {
            return Err(Verdict::Infeasible);
        }
        elastic.columns.iter_mut().for_each(|column| column.cost = 0.0);
        for (at, scale) in scales.rows.into_iter().enumerate() {
            for (sign, _) in
                [(1.0, Sense::AtMost), (-1.0, Sense::AtLeast)].into_iter().filter(|own| own.1 != self.rows[at].sense)
            {
                let slack = elastic.continuous(String::new(), 1.0, 0.0, f64::INFINITY);
                elastic.rows[at].terms.push((slack, sign / scale));
            }
        }
        match elastic.relax_once(false, clock) {
            Ok((broken, _)) if broken > 1e-7 => Err(Verdict::Infeasible),
            Ok(_) => Ok(()),
            Err(Verdict::Infeasible) => Err(contradiction()),
            Err(verdict) => Err(verdict),
        }
    }

    fn branch(
        &self,
        thorough: bool,
        clock: &Clock,
        nodes: u64,
        start: &[(Var, f64)],
        tell: &mut dyn FnMut(Found),
    ) -> Verdict {
        let posed = Posed::new(self, true, thorough);
        let mut options = within(clock);
        options.node_limit = Some(SLICE.min(nodes));
        let value = |(var, x): &(Var, f64)| (posed.columns[var.0], x / posed.scales.columns[var.0]);
        options.warm_start = (!start.is_empty()).then(|| start.iter().map(value).collect());
        let (mut step, mut best) = (posed.solve(options), f64::INFINITY);
        loop {
            let outcome = match step {
                Ok(outcome) => outcome,
                Err(microlp::Error::Infeasible) if best.is_finite() => return contradiction(),
                Err(microlp::Error::Infeasible) => return Verdict::Infeasible,
                Err(error) => return Verdict::Failed(error.to_string()),
            };
            if let Some(solution) = outcome.solution().filter(|solution| posed.cost(solution) < best) {
                best = posed.cost(solution);
                let values = posed
                    .values(solution)
                    .into_iter()
                    .zip(&self.columns)
                    .map(|(x, column)| if column.integer { x.round() } else { x });
                tell(Found::Solution(&values.collect::<Vec<_>>()));
            }
            if outcome.is_optimal() {
                tell(Found::Bound(best));
                return Verdict::Optimal;
            }
            let stats = outcome.stats();
            if let Some(bound) = stats.best_bound.filter(|bound| bound.is_finite()) {
                tell(Found::Bound(bound / posed.scales.costs));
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
        match self.relax_once(false, clock) {
            Err(Verdict::Infeasible) => {
                self.doubt(clock)?;
                self.relax_once(true, clock)
                    .map_err(|verdict| if verdict == Verdict::Infeasible { contradiction() } else { verdict })
            }
            other => other,
        }
    }

    fn relax_once(&self, thorough: bool, clock: &Clock) -> Result<(f64, Vec<f64>), Verdict> {
        let posed = Posed::new(self, false, thorough);
        match posed.solve(within(clock)) {
            Ok(outcome) => {
                let solution = outcome.solution().filter(|_| outcome.is_optimal()).ok_or(Verdict::Stopped)?;
                Ok((posed.cost(solution), posed.values(solution)))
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
        let posed = Posed::new(self, false, false);
        let mut solution = posed.solve(within(clock)).ok()?.into_solution().ok()?;
        let mut added = Model::default();
        for _ in 0..rounds {
            let (before, known) = (solution.objective(), added.rows.len());
            separate(&posed.values(&solution))
                .into_iter()
                .for_each(|(terms, limit)| added.row(String::new(), terms, Sense::AtLeast, limit));
            for row in &added.rows[known..] {
                let now: f64 = posed.terms(row, 1.0).map(|(column, x)| solution.var_value(column) * x).sum();
                if now < row.limit - 1e-6 && !clock.over() {
                    let added = solution.add_constraint(posed.terms(row, 1.0), ComparisonOp::Ge, row.limit);
                    solution = added.ok()?.into_solution().ok()?;
                }
            }
            let stalled = stall.is_some_and(|stall| solution.objective() - before < stall * before.abs());
            if stalled || added.rows.len() == known || clock.over() {
                break;
            }
        }
        Some((posed.values(&solution), added.rows))
    }
}

fn contradiction() -> Verdict {
    Verdict::Failed("its answers contradict each other, which comes of rounding".into())
}

fn within(clock: &Clock) -> SolveOptions {
    let mut options = SolveOptions::default();
    options.time_limit = Some(clock.left());
    // At the default of a millionth, a switch that is all but off can still pay for a large coefficient.
    options.int_tol = 1e-9;
    options
}

/// A model as microlp has it.
struct Posed {
    problem: Problem,
    columns: Vec<microlp::Variable>,
    scales: Scales,
}

impl Posed {
    fn new(model: &Model, whole: bool, thorough: bool) -> Posed {
        let (mut problem, scales) = (Problem::new(OptimizationDirection::Minimize), Scales::of(model, thorough));
        let columns = model.columns.iter().zip(&scales.columns).map(|(own, unit)| match own.integer && whole {
            true => problem.add_integer_var(own.cost * scales.costs, (own.lower as i32, own.upper as i32)),
            false => problem.add_var(own.cost * scales.costs * unit, (own.lower / unit, own.upper / unit)),
        });
        let mut posed = Posed { columns: columns.collect(), problem, scales };
        for at in 0..model.rows.len() {
            // A second attempt takes the rows in the other order, so that it rounds differently.
            let at = if thorough { model.rows.len() - 1 - at } else { at };
            let (row, scale) = (&model.rows[at], posed.scales.rows[at]);
            let sense = match row.sense {
                Sense::AtMost => ComparisonOp::Le,
                Sense::Equal => ComparisonOp::Eq,
                Sense::AtLeast => ComparisonOp::Ge,
            };
            let terms: microlp::LinearExpr = posed.terms(row, scale).collect();
            posed.problem.add_constraint(terms, sense, row.limit * scale);
        }
        posed
    }

    fn terms(&self, row: &Row, scale: f64) -> impl Iterator<Item = (microlp::Variable, f64)> {
        row.terms.iter().map(move |(var, x)| (self.columns[var.0], x * scale * self.scales.columns[var.0]))
    }

    fn solve(&self, options: SolveOptions) -> Result<microlp::SolveOutcome, microlp::Error> {
        #[cfg(test)]
        FAULT.get().map_or(Ok(()), Fault::strike)?;
        self.problem.solve_with(options)
    }

    /// Exactly 0 where it is no more than rounding.
    fn cost(&self, solution: &microlp::Solution) -> f64 {
        if solution.objective().abs() < 1e-11 { 0.0 } else { solution.objective() / self.scales.costs }
    }

    fn values(&self, solution: &microlp::Solution) -> Vec<f64> {
        self.columns.iter().zip(&self.scales.columns).map(|(&column, unit)| solution.var_value(column) * unit).collect()
    }
}

/// A way for microlp to go wrong, on every so many calls.
#[cfg(test)]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    /// Whether it says that there is no solution, or else that it has failed.
    pub lies: bool,
    pub every: u32,
    pub calls: u32,
}

#[cfg(test)]
thread_local! {
    pub(crate) static FAULT: std::cell::Cell<Option<Fault>> = const { std::cell::Cell::new(None) };
}

#[cfg(test)]
impl Fault {
    fn strike(self) -> Result<(), microlp::Error> {
        FAULT.set(Some(Fault { calls: self.calls + 1, ..self }));
        match self.calls % self.every {
            0 if self.lies => Err(microlp::Error::Infeasible),
            0 => Err(microlp::Error::InternalError("a singular basis".into())),
            _ => Ok(()),
        }
    }
}

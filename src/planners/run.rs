//! A method's way to the outside.

use super::{Planner, to_value};
use crate::mip::{Found, Model, Verdict};
use crate::search::{Event, Lane, Score};
use crate::tables::Error;

/// Plans leave only through [`Run::offer`], which evaluates them.
pub struct Run<'a, 'b, P: Planner> {
    data: &'a P::Data,
    pub lane: Lane<'b>,
    best: Option<Score>,
}

impl<'a, 'b, P: Planner> Run<'a, 'b, P> {
    pub(super) fn new(data: &'a P::Data, lane: Lane<'b>) -> Self {
        if const { P::ABOUT.first_goal_open.is_empty() } {
            (lane.tell)(Event::BestTier(0));
        }
        Run { data, lane, best: None }
    }

    /// Passes a plan on if it breaks no rule and is the lane's best. Returns its objective if it broke none.
    pub fn offer(&mut self, plan: &P::Plan) -> Option<f64> {
        let evaluation = Some(P::evaluate(self.data, plan)).filter(|evaluation| evaluation.broken.is_empty())?;
        let score = Score { tier: evaluation.tier, value: self.minimised(evaluation.objective) };
        if self.best.is_none_or(|best| score < best) {
            self.best = Some(score);
            self.tell(Event::Plan { score, negated: P::maximises(self.data), plan: to_value(plan) });
        }
        Some(evaluation.objective)
    }

    /// Puts a fuller form of the lane's best plan in its place.
    pub fn amend(&mut self, plan: &P::Plan) {
        self.best = None;
        self.offer(plan);
    }

    /// Proved: no plan has a better objective. For planners whose objective is their only goal.
    pub fn bound(&mut self, objective: f64) {
        if objective.is_finite() {
            self.tell(Event::Bound(Score { tier: 0, value: self.minimised(objective) }));
        }
    }

    /// Proved: there is no plan.
    pub fn infeasible(&mut self, reasons: Vec<String>) {
        self.tell(Event::Infeasible { reasons, closest: None });
    }

    /// Passes on a paper's model, or tells why it could not be built.
    pub fn unless_too_large<T>(&mut self, built: Result<T, Error>) -> Option<T> {
        built.map_err(|error| self.tell(Event::Note(format!("Use the automatic method: {error}.")))).ok()
    }

    /// Has microlp solve a model that every plan fits, so that its bounds hold. `plan` reads a solution.
    pub fn solve_model(&mut self, model: &Model, plan: impl Fn(&[f64]) -> P::Plan) -> Verdict {
        let verdict = model.solve(&self.lane.clock.clone(), u64::MAX, &[], &mut |found| match found {
            Found::Bound(value) => self.tell(Event::Bound(Score { tier: 0, value })),
            Found::Solution(values) => drop(self.offer(&plan(values))),
        });
        if let Verdict::Failed(cause) = &verdict {
            self.tell(Event::Note(format!("The general solver gave up: {cause}.")));
        }
        verdict
    }

    fn minimised(&self, objective: f64) -> f64 {
        if P::maximises(self.data) { -objective } else { objective }
    }

    pub fn tell(&mut self, event: Event) {
        (self.lane.tell)(event);
    }
}

//! The open scenario: its data and their history, its plan, and the solve that is running.

use std::sync::Arc;

use futures::FutureExt;
use futures::future::{pending, select};
use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use serde_json::Value;

use super::app::{App, Open};
use super::browser::{Task, follow};
use super::selection::Selection;
use super::store::{Scenario, Solved};
use crate::planners::About;
use crate::planners::report::{Report, verdict};
use crate::tables::Book;
use crate::worker::pool;
use crate::{Error, Fault, Options, Outcome, Problem, Status};

const UNDO_STEPS: usize = 200;
/// A quicker solve shows only its answer. Drawing that it has begun would flicker, and hold the answer up.
const QUIET_MS: u32 = 100;

/// The best value and the bound at one moment of a solve.
#[derive(Clone, Copy, PartialEq)]
pub struct Moment {
    pub seconds: f64,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Desk {
    pub app: App,
    pub about: &'static About,
    pub id: StoredValue<String>,
    pub problem: RwSignal<Problem>,
    pub undo: RwSignal<Vec<Book>>,
    pub redo: RwSignal<Vec<Book>>,
    pub faults: Memo<Vec<Fault>>,
    fingerprint: Memo<String>,
    /// The table that is shown, and the cells chosen in it.
    pub table: RwSignal<usize>,
    pub selection: RwSignal<Selection>,

    pub options: RwSignal<Options>,
    pub solved: RwSignal<Option<Solved>>,
    /// Of the plan, on the latest data that had no faults.
    pub report: RwSignal<Option<Arc<Report>>>,
    /// Whether the report lags behind the plan or the data.
    pub reporting: RwSignal<bool>,
    pub solving: RwSignal<bool>,
    /// Whether it has been solving for long enough to say so.
    pub searching: Memo<bool>,
    quiet: RwSignal<bool>,
    pub trace: RwSignal<Vec<Moment>>,
    /// The most bytes that the solving workers held.
    pub memory: RwSignal<f64>,
    pub failure: RwSignal<Option<Error>>,
    solver: Task,
}

impl Desk {
    pub fn new(app: App, id: String, scenario: Scenario) -> Desk {
        let (about, problem) = (scenario.problem.about, RwSignal::new(scenario.problem));
        let (solving, quiet) = (RwSignal::new(false), RwSignal::new(false));
        let desk = Desk {
            app,
            about,
            id: StoredValue::new(id),
            problem,
            undo: RwSignal::default(),
            redo: RwSignal::default(),
            faults: Memo::new(move |_| problem.read().validate().err().map(|error| error.faults).unwrap_or_default()),
            fingerprint: Memo::new(move |_| problem.read().book.fingerprint()),
            table: RwSignal::new(about.tables.iter().position(|table| table.required).unwrap_or(0)),
            selection: RwSignal::default(),
            options: RwSignal::new(Options { threads: pool::cores(), ..Options::default() }),
            solved: RwSignal::new(scenario.solved),
            report: RwSignal::new(None),
            reporting: RwSignal::new(false),
            solving,
            searching: Memo::new(move |_| solving.get() && !quiet.get()),
            quiet,
            trace: RwSignal::default(),
            memory: RwSignal::new(0.0),
            failure: RwSignal::new(None),
            solver: Task::new(),
        };
        if !app.embedded {
            desk.keep_stored();
        }
        let put = Callback::new(move |(problem, plan): (Option<Problem>, Option<Value>)| {
            problem.into_iter().for_each(|problem| desk.edit(|book| *book = problem.book));
            plan.into_iter().for_each(|plan| desk.adopt(None, Some(plan)));
        });
        app.current.set_value(Some(Open { problem: desk.problem, put }));
        desk.keep_reporting();
        Task::new().start(pool::rehearse(about));
        desk
    }

    /// Changes the data, as one step of undo.
    pub fn edit(self, change: impl FnOnce(&mut Book)) {
        let before = self.problem.read_untracked().book.clone();
        let mut after = before.clone();
        change(&mut after);
        if let Err(error) = crate::tables::validate::check_sizes(&after) {
            return self.app.complain(&error);
        }
        if after != before && !self.app.refuses_changes() {
            self.problem.write().book = after;
            self.redo.write().clear();
            let mut undo = self.undo.write();
            undo.push(before);
            let excess = undo.len().saturating_sub(UNDO_STEPS);
            undo.drain(..excess);
        }
    }

    pub fn step_back(self) {
        self.travel(self.undo, self.redo);
    }

    pub fn step_forward(self) {
        self.travel(self.redo, self.undo);
    }

    fn travel(self, from: RwSignal<Vec<Book>>, to: RwSignal<Vec<Book>>) {
        let Some(book) = (!self.app.refuses_changes()).then(|| from.write().pop()).flatten() else { return };
        let left = std::mem::replace(&mut self.problem.write().book, book.clone());
        let changed = |table: &usize| left.rows[*table] != book.rows[*table];
        // What was undone should be in sight.
        if let Some(table) = (0..book.rows.len()).find(changed).filter(|_| !changed(&self.table.get_untracked())) {
            self.table.set(table);
        }
        to.write().push(left);
    }

    pub fn objective(self) -> &'static str {
        self.problem.read().objective()
    }

    /// Whether the data has changed since the plan was made.
    pub fn stale(self) -> bool {
        self.solved.read().as_ref().is_some_and(|solved| solved.fingerprint != *self.fingerprint.read())
    }

    /// How good the plan is known to be.
    pub fn verdict(self) -> String {
        match &*self.solved.read() {
            _ if self.stale() => "The data has changed since it was made.".into(),
            Some(Solved { outcome: Some(outcome), edited: None, .. }) => verdict(self.about, outcome),
            Some(Solved { outcome: Some(outcome), edited, .. }) if outcome.closest == *edited => {
                "No plan meets all the rules; this one comes closest.".into()
            }
            Some(Solved { outcome: Some(_), .. }) => "Edited by hand.".into(),
            _ => "This plan came from a file.".into(),
        }
    }

    /// Shows a plan for the data as it stands.
    pub fn adopt(self, outcome: Option<Outcome>, edited: Option<Value>) {
        self.stop();
        self.trace.write().clear();
        self.solved.set(Some(Solved { outcome, edited, fingerprint: self.fingerprint.get_untracked() }));
    }

    /// Changes the plan by hand.
    pub fn edit_plan<Plan: serde::Serialize + serde::de::DeserializeOwned>(self, change: impl FnOnce(&mut Plan)) {
        if self.app.refuses_changes() {
            return;
        }
        self.stop();
        if let Some(solved) = &mut *self.solved.write()
            && let Some(mut plan) = solved.plan().and_then(|plan| Plan::deserialize(plan).ok())
        {
            change(&mut plan);
            let plan = crate::planners::to_value(&plan);
            solved.edited = solved.outcome.as_ref().is_none_or(|outcome| outcome.plan != plan).then_some(plan);
        }
    }

    pub fn solve(self) {
        let (problem, options, fingerprint) =
            (self.problem.get_untracked(), self.options.get_untracked(), self.fingerprint.get_untracked());
        self.failure.set(None);
        self.trace.write().clear();
        self.quiet.set(!self.searching.get_untracked());
        self.solving.set(true);
        let show = move |outcome: Outcome| {
            self.solved.set(Some(Solved { outcome: Some(outcome), edited: None, fingerprint: fingerprint.clone() }))
        };
        self.solver.start(async move {
            let mut settled = false;
            // The last plan stays until this solve has something to put in its place.
            let progress = |outcome: Outcome, memory: f64| {
                self.memory.set(memory);
                settled = matches!(outcome.status, Status::Optimal | Status::Infeasible);
                if outcome.status != Status::Unknown {
                    self.trace.write().push(Moment {
                        seconds: outcome.seconds,
                        objective: outcome.objective,
                        bound: outcome.bound,
                    });
                    show(outcome);
                }
            };
            let speak = TimeoutFuture::new(QUIET_MS).map(|()| self.quiet.set(false)).then(|()| pending());
            match select(Box::pin(pool::solve(&problem, &options, progress)), speak)
                .map(|own| own.factor_first().0)
                .await
            {
                Ok(_) if settled => {}
                Ok(outcome) => show(outcome),
                Err(error) => self.failure.set(Some(error)),
            }
            self.solving.set(false);
            *self.app.solves.write() += 1;
        });
    }

    /// Ends the workers. The best plan is on the page already, so there is nothing to wait for.
    pub fn stop(self) {
        if self.solving.get_untracked() {
            self.solver.stop();
            self.solving.set(false);
            *self.app.solves.write() += 1;
            pool::warm_up(self.about);
        }
    }

    /// Saves each change, and takes in those of other tabs.
    fn keep_stored(self) {
        let (store, id) = (self.app.store, self.id.get_value());
        let revision = StoredValue::new(store.get(&id).map(|record| record.revision.clone()));
        let current = move || Scenario { problem: self.problem.get_untracked(), solved: self.solved.get_untracked() };
        let (stored, waiting) = (StoredValue::new(current()), StoredValue::new(false));
        let save = move || {
            let scenario = current();
            if scenario != *stored.read_value() {
                revision.set_value(Some(store.save(&self.id.read_value(), &scenario)));
                stored.set_value(scenario);
            }
        };
        let later = Task::new();
        Effect::new(move || {
            self.problem.track();
            self.solved.track();
            // Plans stream in while solving, so then they are saved twice a second. A change of data never waits.
            if !self.solving.get() || stored.read_value().problem != *self.problem.read_untracked() {
                save();
            } else if !std::mem::replace(&mut *waiting.write_value(), true) {
                later.start(async move {
                    TimeoutFuture::new(500).await;
                    waiting.set_value(false);
                    save();
                });
            }
        });
        Effect::new(move || {
            let record = store
                .records
                .read()
                .get(&id)
                .filter(|record| Some(&record.revision) != revision.read_value().as_ref())
                .cloned();
            if let Some((record, Ok(scenario))) = record.map(|record| (record.clone(), record.scenario())) {
                self.stop();
                revision.set_value(Some(record.revision.clone()));
                stored.set_value(scenario.clone());
                self.edit(|book| *book = scenario.problem.book);
                self.problem.write().name = scenario.problem.name;
                self.solved.set(scenario.solved);
            }
        });
    }

    /// Has a worker report on the plan whenever it or the data changes, one report at a time.
    fn keep_reporting(self) {
        let plan = Memo::new(move |_| self.solved.read().as_ref().and_then(|solved| solved.plan().cloned()));
        let book = Memo::new(move |_| self.problem.read().book.clone());
        let (reporter, wanted) = (Task::new(), StoredValue::new(false));
        Effect::new(move || {
            follow(plan);
            follow(book);
            wanted.set_value(true);
            if self.reporting.get_untracked() {
                return;
            }
            self.reporting.set(true);
            reporter.start(async move {
                while wanted.get_value() {
                    // A running solve will soon have a better plan, and needs the processor more.
                    for _ in 0..15 {
                        if self.solving.get_untracked() {
                            TimeoutFuture::new(10).await;
                        }
                    }
                    wanted.set_value(false);
                    let Some(plan) = plan.get_untracked() else {
                        self.report.set(None);
                        continue;
                    };
                    if self.faults.read_untracked().is_empty() {
                        match pool::report(self.problem.get_untracked(), plan).await {
                            Ok(report) => self.report.set(Some(Arc::new(report))),
                            Err(error) => self.failure.set(Some(error)),
                        }
                    }
                }
                self.reporting.set(false);
            });
        });
    }
}

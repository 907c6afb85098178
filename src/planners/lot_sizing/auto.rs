//! `decompose`, our heuristic, and `auto`, which adds the exact methods to it. `docs/lot-sizing.md` describes both.

use super::LotSizing;
use super::bound::Bounder;
use super::data::Data;
use super::heuristic::{Annealer, Windows, latest, replan};
use super::plan::{Decisions, Plan};
use super::program::{Program, Window};
use super::shop::Shop;
use super::shortfall::{self, Closest, Finding};
use super::{patterns, totals};
use crate::mip::{Found, Verdict};
use crate::order::Order;
use crate::planners::{Run, to_value};
use crate::search::{Clock, Event, pick};

/// Items times periods, up to which the whole problem is handed to microlp.
const SMALL: usize = 260;
/// Annealed plans that are kept for recombining.
const KEPT: usize = 8;

/// Given the cost of a known plan, returns the best plan of a relaxation, and its cost.
type Exact = fn(&Shop, &Bounder, f64, &Clock) -> Option<(Decisions, f64)>;

struct Search<'a, 'b, 'c, 'd> {
    data: &'a Data,
    shop: &'a Shop<'a>,
    run: &'b mut Run<'c, 'd, LotSizing>,
    clock: Clock,
    best: Option<(f64, Decisions)>,
    floor: f64,
    /// Where annealing has ended, with its cost.
    ends: Vec<(f64, Decisions)>,
}

pub fn solve(data: &Data, exact: bool, run: &mut Run<LotSizing>) {
    let (uncapped, clock) = (Shop::new(data, f64::INFINITY), run.lane.clock.clone());
    let mut search =
        Search { data, shop: &uncapped, run, clock, best: None, floor: f64::NEG_INFINITY, ends: Vec::new() };
    if !search.first_plan() {
        return;
    }
    // Caps from a known plan make the models smaller, and make the bounds hold for every plan.
    let shop = Shop::new(data, search.cost());
    search.shop = &shop;
    let (small, proves) =
        ((data.products.len() + data.materials.len()) * data.periods <= SMALL, search.run.lane.index == 0);
    let mut bounder = Bounder::new(&shop);
    search.raise(bounder.unavoidable);
    if proves {
        search.bound(&mut bounder, 8);
    }
    if proves && exact && small && patterns::applies(&shop) {
        search.anneal(100, 0.3);
        search.by_dynamic_program(patterns::solve, &mut bounder);
    }
    search.anneal(if small { 1000 } else { 100 }, 0.5);
    let alone = search.run.lane.alone;
    if proves && exact && small {
        if totals::applies(&shop) {
            search.by_dynamic_program(totals::solve, &mut bounder);
        }
        search.by_program(if alone { 1500 } else { 300 });
    }
    if proves {
        search.bound(&mut bounder, 250);
    }
    let mut windows = Windows::default();
    for round in (0..u32::MAX).take_while(|&round| exact || !small || round < 3) {
        if search.done() {
            break;
        }
        if !small {
            // A long cooling gains most. It shortens itself to fit the time that is left.
            search.anneal(if round == 0 && alone { 1000 } else { 20_000 }, 0.6);
            search.windows(&mut windows, 100);
            continue;
        }
        (0..2).for_each(|_| search.anneal(8000 << round.min(2), 0.7));
        search.recombine();
        let proving = proves && exact && round == 0;
        search.windows(&mut windows, if proving { 0 } else { 60 });
        if proving {
            search.by_program(u64::MAX);
        }
    }
}

/// Says that there is no plan, if that is proved, with the reasons and the closest plan. Otherwise returns production
/// that the lines and materials allow, if time allowed finding some.
pub fn settle_feasibility(shop: &Shop, run: &mut Run<LotSizing>) -> Result<Option<Vec<Vec<i64>>>, ()> {
    let (data, clock) = (shop.data, run.lane.clock.clone());
    let (mut reasons, mut closest) = (shortfall::bad_pins(shop), None);
    if reasons.is_empty() {
        match shortfall::find(shop, &clock) {
            Finding::Unsettled => return Ok(None),
            Finding::Closest(found) if found.total() == 0 => return Ok(Some(found.made)),
            Finding::PinsClash => {
                reasons.push("The fixed runs alone need more than the lines or the materials can give.".into())
            }
            Finding::Closest(found) => {
                let (reduced, missed) = shortfall::reduced(data, &found);
                reasons = missed.into_iter().chain(shortfall::causes(data, &found, &clock.share(0.5))).collect();
                closest =
                    Some(to_value(&Plan::of(data, &polish(&reduced, &found, &clock.share(0.5), &mut run.lane.random))));
            }
        }
    }
    run.tell(Event::Infeasible { reasons, closest });
    Err(())
}

/// The closest plan's production, made cheap.
fn polish(reduced: &Data, closest: &Closest, clock: &Clock, random: &mut fastrand::Rng) -> Decisions {
    let shop = Shop::new(reduced, f64::INFINITY);
    let mut annealer = Annealer::new(&shop, closest.made.clone());
    annealer.anneal(40_000, 0.5, clock, random);
    annealer.decisions()
}

impl Search<'_, '_, '_, '_> {
    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.0)
    }

    fn done(&self) -> bool {
        self.floor >= self.cost() * (1.0 - 1e-6) || self.clock.over()
    }

    fn consider(&mut self, decisions: Decisions) {
        if let Some(cost) = self.run.offer(&Plan::of(self.data, &decisions)).filter(|&cost| cost < self.cost()) {
            self.best = Some((cost, decisions));
        }
    }

    fn raise(&mut self, bound: f64) {
        if bound > self.floor && bound.is_finite() {
            self.floor = bound;
            self.run.bound(bound);
        }
    }

    /// Returns whether there is a plan to go on from.
    fn first_plan(&mut self) -> bool {
        let shop = self.shop;
        let lot_for_lot: Option<Vec<Vec<i64>>> =
            (0..shop.items.len()).map(|product| latest(shop, product, |_| true)).collect();
        if let Some(mut annealer) =
            lot_for_lot.filter(|_| shortfall::bad_pins(shop).is_empty()).map(|made| Annealer::new(shop, made))
        {
            self.consider(annealer.decisions());
            (0..3).for_each(|_| replan(shop, &mut annealer, &self.clock, &mut self.run.lane.random));
            for _ in 0..8 {
                self.consider(annealer.decisions());
                if self.best.is_some() {
                    return true;
                }
                annealer.anneal(
                    10 * (shop.items.len() * shop.periods) as u64,
                    0.1,
                    &self.clock,
                    &mut self.run.lane.random,
                );
            }
        }
        let Ok(Some(made)) = settle_feasibility(shop, self.run) else { return false };
        self.consider(Annealer::new(shop, made.clone()).decisions());
        if self.best.is_none() {
            // The quick rule for orders can miss what the largest orders are sure to cover.
            self.consider(Decisions {
                made,
                ordered: (0..shop.supplies.len()).map(|material| shortfall::largest_orders(shop, material)).collect(),
            });
        }
        self.best.is_some()
    }

    /// `effort` is in moves for each product and period.
    fn anneal(&mut self, effort: u64, heat: f64) {
        let Some((_, plan)) = self.best.as_ref().filter(|_| !self.done()) else { return };
        let mut annealer = Annealer::new(self.shop, plan.made.clone());
        annealer.anneal(
            effort * (self.shop.items.len() * self.shop.periods) as u64,
            heat,
            &self.clock,
            &mut self.run.lane.random,
        );
        let decisions = annealer.decisions();
        self.ends.extend(self.run.offer(&Plan::of(self.data, &decisions)).map(|cost| (cost, decisions.clone())));
        self.ends.order_by(|a, b| a.0.total_cmp(&b.0));
        self.ends.dedup_by(|a, b| a.0 == b.0);
        self.ends.truncate(KEPT);
        self.consider(decisions);
    }

    /// Has microlp search the whole horizon, but only between the best plan and a few other good ones.
    fn recombine(&mut self) {
        let Some((_, mut plan)) = self.best.clone().filter(|_| !self.done() && !self.ends.is_empty()) else { return };
        let (shop, clock) = (self.shop, self.clock.clone());
        let others = [(); 2].map(|()| &self.ends[pick(&mut self.run.lane.random, self.ends.len())].1);
        let mut program = Program::new(shop, Window::everything(shop), &plan);
        program.confine(&[&plan, others[0], others[1]]);
        program.model.solve(&clock, 1000, &program.hint(&plan), &mut |found| {
            if let Found::Solution(values) = found {
                program.apply(values, &mut plan);
                self.consider(plan.clone());
            }
        });
    }

    fn windows(&mut self, windows: &mut Windows, count: usize) {
        for _ in 0..count {
            let Some((_, plan)) = self.best.as_ref().filter(|_| !self.done()) else { return };
            let Ok(found) = windows.search(self.shop, plan, &self.clock, &mut self.run.lane.random) else { return };
            found.into_iter().for_each(|found| self.consider(found));
        }
    }

    fn bound(&mut self, bounder: &mut Bounder, rounds: u32) {
        let clock = self.clock.share(0.4);
        for round in 1..=rounds {
            let last = round == rounds || clock.over();
            let Some(bound) =
                bounder.round(if last || round % 32 == 0 { 2000 } else { 150 }, &self.clock).filter(|_| !self.done())
            else {
                return;
            };
            self.raise(bound);
            if last {
                return;
            }
        }
    }

    fn by_dynamic_program(&mut self, solve: Exact, bounder: &mut Bounder) {
        self.bound(bounder, 12);
        if let Some((plan, bound)) =
            (!self.done()).then(|| solve(self.shop, bounder, self.cost(), &self.clock.share(0.6))).flatten()
        {
            self.consider(plan);
            self.raise(bound);
        }
    }

    fn by_program(&mut self, nodes: u64) {
        let Some((_, mut plan)) = self.best.clone().filter(|_| !self.done()) else { return };
        let (shop, clock) = (self.shop, self.clock.clone());
        let mut program = Program::new(shop, Window::everything(shop), &plan);
        program.tighten(&clock, 20);
        let verdict = program.model.solve(&clock, nodes, &program.hint(&plan), &mut |found| match found {
            Found::Bound(bound) => self.raise(bound + program.offset),
            Found::Solution(values) => {
                program.apply(values, &mut plan);
                self.consider(plan.clone());
            }
        });
        if let Verdict::Failed(cause) = verdict {
            self.run.tell(Event::Note(format!("The proof was given up: {cause}.")));
        }
    }
}

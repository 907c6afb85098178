//! Our own integer program, for the whole problem or for a window of it with the rest of a plan held fixed.
//!
//! Its whole numbers are running totals: stock in place of runs, and batches so far in place of orders. Branching on
//! one of those cuts off far more than branching on a single period does.

mod cuts;

use std::ops::Range;

use super::plan::Decisions;
use super::shop::Shop;
use super::usage::{Lot, allocate, lots, needs};
use crate::mip::{Model, Sense, Var};
use crate::order::Order;
use crate::search::Clock;

/// What a program may change: these products' runs, and their materials' arrivals, in these periods.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub periods: Range<usize>,
    pub products: Vec<usize>,
    pub materials: Vec<usize>,
}

/// One product's columns, by period of the window.
struct Runs {
    product: usize,
    made: Vec<Var>,
    setups: Vec<Var>,
    /// Production so far, less `floor`.
    stocks: Vec<Var>,
    /// The least production so far within the window.
    floor: Vec<i64>,
    most: Vec<i64>,
}

/// One material's columns, by period of the window.
struct Orders {
    material: usize,
    batches: Vec<Var>,
    placed: Vec<Var>,
    totals: Vec<Var>,
    /// What is drawn from each lot: the period of its order's arrival, or `None` for a lot that is not ours to change.
    draws: Vec<Vec<(Option<usize>, Var)>>,
    /// What the products outside the window take.
    base: Vec<f64>,
}

pub struct Program<'a> {
    shop: &'a Shop<'a>,
    window: Window,
    pub model: Model,
    /// What the model's objective lacks of the true cost. It is complete only where the window is everything.
    pub offset: f64,
    runs: Vec<Runs>,
    orders: Vec<Orders>,
}

impl Window {
    pub fn everything(shop: &Shop) -> Window {
        Window {
            periods: 0..shop.periods,
            products: (0..shop.items.len()).collect(),
            materials: (0..shop.supplies.len()).collect(),
        }
    }

    pub fn of(shop: &Shop, periods: Range<usize>, mut products: Vec<usize>) -> Window {
        products.order();
        let mut materials: Vec<usize> =
            products.iter().flat_map(|&product| &shop.items[product].recipe).map(|line| line.0).collect();
        materials.order();
        materials.dedup();
        Window { periods, products, materials }
    }
}

impl<'a> Program<'a> {
    /// `plan` matters only outside the window.
    pub fn new(shop: &'a Shop, window: Window, plan: &Decisions) -> Program<'a> {
        let mut program = Program {
            shop,
            window: window.clone(),
            model: Model::default(),
            offset: 0.0,
            runs: vec![],
            orders: vec![],
        };
        window.products.iter().for_each(|&product| program.add_runs(product, &plan.made[product]));
        window.materials.iter().for_each(|&material| program.add_orders(material, plan));
        program.add_lines(plan);
        if window.periods.len() == shop.periods && window.products.len() == shop.items.len() {
            (0..program.orders.len()).for_each(|at| program.forbid_early_orders(at));
        }
        program
    }

    /// The window's products that take a material, and how much for a unit.
    fn users(&self, material: usize) -> Vec<(&Runs, f64)> {
        let free =
            |&(product, each): &(usize, f64)| Some((self.runs.iter().find(|runs| runs.product == product)?, each));
        self.shop.supplies[material].users.iter().filter_map(free).collect()
    }

    fn add_runs(&mut self, product: usize, plan: &[i64]) {
        let (shop, periods, model) = (self.shop, self.window.periods.clone(), &mut self.model);
        let (own, item) = (&shop.data.products[product], &shop.items[product]);
        let before: i64 = plan[..periods.start].iter().sum();
        let mut floor: Vec<i64> = item.least[periods.clone()].iter().map(|least| (least - before).max(0)).collect();
        // Later runs stay as they are, so the window must leave them enough.
        let mut later = 0;
        for period in periods.end..shop.periods {
            later += plan[period];
            let least = if own.late_cost.is_some() {
                plan[periods.clone()].iter().sum()
            } else {
                item.least[period] - before - later
            };
            floor[periods.len() - 1] = floor[periods.len() - 1].max(least);
        }
        let mut runs = Runs { product, made: vec![], setups: vec![], stocks: vec![], floor, most: vec![] };
        let mut reach = 0;
        for (at, period) in periods.clone().enumerate() {
            let ((least, most), floor) = (item.runs[period], runs.floor[at]);
            let held = if period + 1 == periods.end { shop.periods - period } else { 1 };
            reach += most;
            let made = model.continuous(String::new(), own.unit_cost, least as f64, most.max(least) as f64);
            let setup = model.integer(String::new(), own.setup_cost, f64::from(least > 0), 1.0);
            let stock =
                model.integer(String::new(), own.holding_cost * held as f64, 0.0, (reach - floor).max(0) as f64);
            let (earlier, step) = (
                runs.stocks.last().map(|&stock| (stock, 1.0)),
                floor - at.checked_sub(1).map_or(0, |at| runs.floor[at]),
            );
            model.row(
                String::new(),
                [(made, 1.0), (stock, -1.0)].into_iter().chain(earlier),
                Sense::Equal,
                step as f64,
            );
            model.row(String::new(), [(made, 1.0), (setup, -most as f64)], Sense::AtMost, 0.0);
            let lowest = (before + floor) as f64 - item.owed[period];
            self.offset += own.holding_cost * lowest;
            if let Some(late) = own.late_cost.filter(|_| lowest < 0.0) {
                let owing = model.continuous(String::new(), own.holding_cost + late, 0.0, -lowest);
                model.row(String::new(), [(stock, 1.0), (owing, 1.0)], Sense::AtLeast, -lowest);
            }
            runs.made.push(made);
            runs.setups.push(setup);
            runs.stocks.push(stock);
            runs.most.push(most);
        }
        self.runs.push(runs);
    }

    fn add_orders(&mut self, material: usize, plan: &Decisions) {
        let (shop, periods) = (self.shop, self.window.periods.clone());
        let (own, supply) = (&shop.data.materials[material], &shop.supplies[material]);
        // What the plan draws outside the window stays with its lot.
        let whole = lots(own, &plan.ordered[material]);
        let mut reserved = vec![0.0; whole.len()];
        if periods.len() < shop.periods {
            let draws = allocate(own, &whole, &needs(own, &plan.made, shop.periods));
            draws
                .iter()
                .filter(|draw| !periods.contains(&draw.period))
                .for_each(|draw| reserved[draw.lot] += draw.quantity.to_f64());
        }
        let free = |product: usize| self.runs.iter().find(|runs| runs.product == product);
        let fixed_users = supply.users.iter().filter(|user| free(user.0).is_none());
        let base = periods
            .clone()
            .map(|period| fixed_users.clone().map(|&(product, each)| each * plan.made[product][period] as f64).sum());
        let (batches, placed, totals, draws) = (vec![], vec![], vec![], vec![vec![]; periods.len()]);
        let mut orders = Orders { material, batches, placed, totals, draws, base: base.collect() };

        let too_late = own.fixed[shop.periods.saturating_sub(own.lead_time)..].iter().flatten();
        self.offset += own.scheduled.iter().chain(too_late).map(|&batches| own.order_price(batches)).sum::<f64>();
        for (lot, reserved) in whole.iter().zip(reserved) {
            let (arrival, waste) = (lot.life.start, lot.waste_cost(own, shop.periods));
            let ours = lot.received > 0 && periods.contains(&arrival);
            let sure = if ours { supply.batch * own.scheduled[arrival] as f64 } else { lot.quantity.to_f64() };
            self.offset += waste * sure;
            if sure > reserved {
                let drawn = self.add_draws(&mut orders, lot, None);
                self.model.row(String::new(), drawn, Sense::AtMost, sure - reserved);
            }
            if ours {
                self.add_order(&mut orders, lot, (reserved - sure).max(0.0));
            }
        }
        for (at, draws) in orders.draws.iter().enumerate() {
            let taken: Vec<_> = self.users(material).into_iter().map(|(runs, each)| (runs.made[at], -each)).collect();
            self.model.row(
                String::new(),
                draws.iter().map(|draw| (draw.1, 1.0)).chain(taken),
                Sense::Equal,
                orders.base[at],
            );
        }
        self.orders.push(orders);
    }

    /// The order that arrives as `lot`, and which must leave `reserved` for periods after the window.
    fn add_order(&mut self, orders: &mut Orders, lot: &Lot, reserved: f64) {
        let (own, supply) = (&self.shop.data.materials[orders.material], &self.shop.supplies[orders.material]);
        let (least, most) = supply.orders[lot.life.start];
        let price = own.batch_cost + supply.batch * lot.waste_cost(own, self.shop.periods);
        let batches = self.model.continuous(String::new(), price, least as f64, most as f64);
        let placed = self.model.integer(String::new(), own.order_cost, f64::from(least > 0), f64::from(most > 0));
        let reach = orders.totals.last().map_or(0.0, |total| self.model.columns[total.0].upper) + most as f64;
        // microlp first tries branching on the dearest columns. A cost that the batches pay back draws it to the totals.
        let lure = own.holding_cost * supply.batch + if most < 20 { own.order_cost } else { 0.0 };
        let total = self.model.integer(String::new(), lure, 0.0, reach);
        orders.batches.iter().chain([&batches]).for_each(|var| self.model.columns[var.0].cost -= lure);
        let earlier = orders.totals.last().map(|&total| (total, 1.0));
        self.model.row(String::new(), [(batches, 1.0), (total, -1.0)].into_iter().chain(earlier), Sense::Equal, 0.0);
        if most > 0 {
            self.model.row(String::new(), [(batches, 1.0), (placed, -most as f64)], Sense::AtMost, 0.0);
            self.model.row(String::new(), [(batches, 1.0), (placed, -own.min_batches as f64)], Sense::AtLeast, 0.0);
            let drawn = self.add_draws(orders, lot, Some(lot.life.start - self.window.periods.start));
            self.model.row(
                String::new(),
                drawn.into_iter().chain([(batches, -supply.batch)]),
                Sense::AtMost,
                -reserved,
            );
        }
        orders.batches.push(batches);
        orders.placed.push(placed);
        orders.totals.push(total);
    }

    /// Every unit of a lot is charged as if wasted, so drawing one earns that back, less the holding until then.
    fn add_draws(&mut self, orders: &mut Orders, lot: &Lot, order: Option<usize>) -> Vec<(Var, f64)> {
        let (own, periods) = (&self.shop.data.materials[orders.material], &self.window.periods);
        let live = lot.life.start.max(periods.start)..lot.life.end.min(periods.end);
        let draw = |period: usize| {
            let cost = own.holding_cost * (period - lot.life.start) as f64 - lot.waste_cost(own, self.shop.periods);
            let draw = self.model.continuous(String::new(), cost, 0.0, f64::INFINITY);
            orders.draws[period - periods.start].push((order, draw));
            (draw, 1.0)
        };
        live.map(draw).collect()
    }

    /// Where an order can always be put off by a period, some best plan has none in a period without a run, and keeps
    /// no batches for later that cost more to hold than an order does. Saying so spares the search their twins.
    fn forbid_early_orders(&mut self, at: usize) {
        let (shop, orders) = (self.shop, &self.orders[at]);
        let (own, supply) = (&shop.data.materials[orders.material], &shop.supplies[orders.material]);
        let kept = (own.order_cost / (own.holding_cost * supply.batch)).floor() + 1.0;
        let taken = |period: usize| {
            supply.users.iter().map(|&(product, each)| each * shop.items[product].runs[period].1 as f64).sum::<f64>()
        };
        let largest = |period: usize| (taken(period) / supply.batch).ceil() + kept;
        let roomy = (0..shop.periods).all(|period| own.max_batches.is_none_or(|most| largest(period) <= most as f64));
        if !kept.is_finite() || !roomy || own.min_batches > 1 || own.fixed.iter().any(Option::is_some) {
            return;
        }
        for (period, &placed) in orders.placed.iter().enumerate().skip(own.lead_time) {
            let setups: Vec<_> =
                self.users(orders.material).iter().map(|(runs, _)| (runs.setups[period], 1.0)).collect();
            self.model.row(String::new(), setups.into_iter().chain([(placed, -1.0)]), Sense::AtLeast, 0.0);
            let later = orders.draws[period + 1..]
                .iter()
                .flatten()
                .filter(|draw| draw.0 == Some(period))
                .map(|draw| (draw.1, 1.0));
            self.model.row(String::new(), later.chain([(placed, -kept * supply.batch)]), Sense::AtMost, 0.0);
            let most = &mut self.model.columns[orders.batches[period].0].upper;
            *most = most.min(largest(period));
        }
    }

    fn add_lines(&mut self, plan: &Decisions) {
        for line in &self.shop.data.lines {
            for (at, period) in self.window.periods.clone().enumerate() {
                let (mut terms, mut room) = (Vec::new(), line.capacity);
                for &(product, each, setup) in &line.loads {
                    match (self.runs.iter().find(|runs| runs.product == product), plan.made[product][period]) {
                        (Some(runs), _) => {
                            terms.extend([(runs.made[at], each.to_f64()), (runs.setups[at], setup.to_f64())])
                        }
                        (None, 0) => {}
                        (None, units) => room -= each.times(units) + setup,
                    }
                }
                if !terms.is_empty() {
                    self.model.row(String::new(), terms, Sense::AtMost, room.to_f64());
                }
            }
        }
    }

    /// Adds cutting planes.
    pub fn tighten(&mut self, clock: &Clock, rounds: usize) {
        let mut model = std::mem::take(&mut self.model);
        model.add_cuts(clock, rounds, &|values| self.cuts(values));
        self.model = model;
    }

    /// The whole numbers that stand for a plan.
    pub fn hint(&self, plan: &Decisions) -> Vec<(Var, f64)> {
        let mut hint = Vec::new();
        for runs in &self.runs {
            let mut total = 0;
            for (at, &units) in plan.made[runs.product][self.window.periods.clone()].iter().enumerate() {
                total += units;
                hint.extend([
                    (runs.setups[at], f64::from(units > 0)),
                    (runs.stocks[at], (total - runs.floor[at]) as f64),
                ]);
            }
        }
        for orders in &self.orders {
            let (lead, mut total) = (self.shop.data.materials[orders.material].lead_time, 0);
            for (at, arrival) in self.window.periods.clone().enumerate() {
                let batches = arrival.checked_sub(lead).map_or(0, |placed| plan.ordered[orders.material][placed]);
                total += batches;
                hint.extend([(orders.placed[at], f64::from(batches > 0)), (orders.totals[at], total as f64)]);
            }
        }
        hint
    }

    /// Keeps each setup and each running total of batches within the values that these plans have.
    pub fn confine(&mut self, plans: &[&Decisions]) {
        let hints: Vec<_> = plans.iter().map(|plan| self.hint(plan)).collect();
        let stocks: Vec<Var> = self.runs.iter().flat_map(|runs| runs.stocks.clone()).collect();
        for (at, (var, _)) in hints[0].iter().enumerate().filter(|(_, own)| !stocks.contains(&own.0)) {
            let (column, values) = (&mut self.model.columns[var.0], hints.iter().map(|hint| hint[at].1));
            let (least, most) = values.fold((f64::MAX, f64::MIN), |(least, most), own| (least.min(own), most.max(own)));
            (column.lower, column.upper) =
                (least.clamp(column.lower, column.upper), most.clamp(column.lower, column.upper));
        }
    }

    /// Writes a solution into a plan.
    pub fn apply(&self, values: &[f64], plan: &mut Decisions) {
        let whole = |var: Var| values[var.0].round().max(0.0) as i64;
        for runs in &self.runs {
            self.window
                .periods
                .clone()
                .zip(&runs.made)
                .for_each(|(period, &made)| plan.made[runs.product][period] = whole(made));
        }
        for orders in &self.orders {
            let lead = self.shop.data.materials[orders.material].lead_time;
            for (arrival, &batches) in
                self.window.periods.clone().zip(&orders.batches).filter(|(arrival, _)| *arrival >= lead)
            {
                plan.ordered[orders.material][arrival - lead] = whole(batches);
            }
        }
    }
}

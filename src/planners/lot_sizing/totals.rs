//! An exact dynamic program over running totals, for one or two products whose materials keep.
//!
//! When nothing expires, the stock of a material follows from the totals made and ordered. Some best plan orders only
//! when it must, and never a batch early that costs more to hold than a new order would; so the totals made nearly fix
//! the totals ordered, and the states of a period form a plane. Order limits are left out: the value is a bound, and
//! the plan is the best one if it happens to respect them.

use std::collections::{BTreeMap, VecDeque};

use super::data::Material;
use super::plan::Decisions;
use super::shop::Shop;
use crate::search::Clock;

/// States in all periods together. Each takes eight bytes.
const MOST_STATES: usize = 12_000_000;

/// The totals made of both products; a missing second product stays at 0.
type Point = [i64; 2];

/// Least costs over a box of points.
struct Plane {
    low: Point,
    size: [usize; 2],
    costs: Vec<f64>,
}

/// By the batches ordered so far of each material.
type Layer = BTreeMap<Vec<i64>, Plane>;

impl Plane {
    fn new(low: Point, high: Point) -> Plane {
        let size = [0, 1].map(|axis| (high[axis] - low[axis] + 1).max(0) as usize);
        Plane { low, size, costs: vec![f64::INFINITY; size[0] * size[1]] }
    }

    fn high(&self) -> Point {
        [0, 1].map(|axis| self.low[axis] + self.size[axis] as i64 - 1)
    }

    fn slot(&mut self, point: Point) -> &mut f64 {
        &mut self.costs[(point[0] - self.low[0]) as usize * self.size[1] + (point[1] - self.low[1]) as usize]
    }

    fn points(&self) -> impl Iterator<Item = (Point, f64)> + '_ {
        let rows = (self.low[0]..).zip(self.costs.chunks(self.size[1].max(1)));
        rows.flat_map(|(first, row)| {
            (self.low[1]..)
                .zip(row)
                .filter(|cell| cell.1.is_finite())
                .map(move |(second, &cost)| ([first, second], cost))
        })
    }

    /// After one product's run, or none, with its total within `range`.
    fn run(&self, axis: usize, (least, most): (i64, i64), setup: f64, range: (i64, i64)) -> Plane {
        let (mut low, mut high) = (self.low, self.high());
        (low[axis], high[axis]) = (range.0.max(low[axis] + least), range.1.min(high[axis] + most));
        let mut after = Plane::new(low, high);
        let strides = |plane: &Plane| if axis == 0 { (plane.size[1], 1) } else { (1, plane.size[1]) };
        let (from, to, mut window) = (strides(self), strides(&after), VecDeque::<(i64, f64)>::new());
        for line in 0..self.size[1 - axis] {
            let cost = |total: i64| {
                usize::try_from(total - self.low[axis])
                    .ok()
                    .filter(|&at| at < self.size[axis])
                    .map_or(f64::INFINITY, |at| self.costs[at * from.0 + line * from.1])
            };
            let mut next = self.low[axis];
            window.clear();
            for (at, total) in (low[axis]..=high[axis]).enumerate() {
                while next <= (total - least.max(1)).min(self.low[axis] + self.size[axis] as i64) {
                    while window.back().is_some_and(|last| last.1 >= cost(next)) {
                        window.pop_back();
                    }
                    window.push_back((next, cost(next)));
                    next += 1;
                }
                while window.front().is_some_and(|first| first.0 < total - most) {
                    window.pop_front();
                }
                let (running, idle) = (
                    window.front().map_or(f64::INFINITY, |first| first.1 + setup),
                    if least == 0 { cost(total) } else { f64::INFINITY },
                );
                after.costs[at * to.0 + line * to.1] = if running < idle { running } else { idle };
            }
        }
        after
    }
}

/// One material, as the program sees it.
struct Stock<'a> {
    own: &'a Material,
    batch: f64,
    each: [f64; 2],
    /// By period: all that has come without being ordered.
    given: Vec<f64>,
    /// How many batches beyond the need an order may be worth.
    extra: i64,
}

struct Totals<'a> {
    shop: &'a Shop<'a>,
    stocks: Vec<Stock<'a>>,
    /// By product, period and total above the least: a bound on its setups and holding after that period.
    ahead: Vec<Vec<Vec<f64>>>,
    /// What every plan pays for units and batches, apart from which costs are counted here.
    unavoidable: f64,
    /// Costs above this lead to no plan better than the one known.
    ceiling: f64,
}

/// The best plan that costs at most `ceiling`, with its cost; `None` where the method does not apply or is too large.
pub fn solve(shop: &Shop, unavoidable: f64, ceiling: f64, clock: &Clock) -> Option<(Decisions, f64)> {
    let data = shop.data;
    let plain = |own: &Material| {
        let keeps = own.shelf_life > shop.periods && own.opening.iter().all(|lot| lot.periods > shop.periods);
        let settled = own.scheduled.iter().skip(own.lead_time + 1).all(|&batches| batches == 0);
        keeps && settled && own.min_batches == 1 && own.fixed.iter().all(Option::is_none)
    };
    let alone =
        data.lines.iter().all(|line| line.loads.len() < 2) && data.products.iter().all(|own| own.late_cost.is_none());
    let stocks: Vec<Stock> = data.materials.iter().map(|own| stock(shop, own)).collect();
    if data.products.len() > 2
        || !alone
        || !data.materials.iter().all(plain)
        || stocks.iter().map(|stock| stock.extra as f64 + 1.0).product::<f64>() > 30.0
    {
        return None;
    }
    let ceiling = ceiling - unavoidable + 1e-9 * ceiling;
    let ahead = (0..data.products.len()).map(|product| look_ahead(shop, product, ceiling)).collect::<Option<_>>()?;
    let totals = Totals { shop, stocks, ahead, unavoidable, ceiling };
    let mut layers =
        vec![Layer::from([(vec![0; totals.stocks.len()], Plane { low: [0, 0], size: [1, 1], costs: vec![0.0] })])];
    for period in 0..shop.periods {
        let held: usize = layers.iter().flat_map(Layer::values).map(|plane| plane.costs.len()).sum();
        layers.push(totals.advance(period, &layers[period], MOST_STATES.checked_sub(held)?, clock)?);
    }
    totals.trace_back(&layers)
}

fn stock<'a>(shop: &Shop, own: &'a Material) -> Stock<'a> {
    let (batch, mut given) =
        (own.batch_size.to_f64(), own.opening.iter().map(|lot| lot.quantity.to_f64()).sum::<f64>());
    let each =
        [0, 1].map(|product| own.users.iter().filter(|user| user.0 == product).map(|user| user.1.to_f64()).sum());
    let given = (0..shop.periods).map(|period| (given += batch * own.scheduled[period] as f64, given).1).collect();
    Stock { own, batch, each, given, extra: (own.order_cost / (own.holding_cost * batch).max(1e-12)).min(1e6) as i64 }
}

/// Only totals that could be in a plan within `ceiling` are listed.
fn look_ahead(shop: &Shop, product: usize, ceiling: f64) -> Option<Vec<Vec<f64>>> {
    let (own, item, mut reach) = (&shop.data.products[product], &shop.items[product], 0);
    let mut sizes = Vec::new();
    for period in 0..shop.periods {
        reach += item.runs[period].1;
        let holding = |total: i64| {
            (period..shop.periods)
                .map(|later| shop.stock_cost(product, later, total.max(item.least[later])))
                .sum::<f64>()
        };
        let affordable = (item.least[period]..=reach).take(4000).take_while(|&total| holding(total) <= ceiling).count();
        sizes.push(Some(affordable).filter(|&count| count < 4000)?);
    }
    let mut ahead: Vec<Vec<f64>> = sizes.iter().map(|&size| vec![0.0; size]).collect();
    for period in (1..shop.periods).rev() {
        // Backwards a run lowers the total, so totals are negated to use the same step as forwards.
        let (low, count) = (item.least[period], sizes[period]);
        let costs =
            (0..count).rev().map(|at| ahead[period][at] + shop.stock_cost(product, period, low + at as i64)).collect();
        let later = Plane { low: [1 - low - count as i64, 0], size: [count, 1], costs };
        let low = item.least[period - 1];
        let earlier = later.run(0, item.runs[period], own.setup_cost, (1 - low - sizes[period - 1] as i64, -low));
        ahead[period - 1].fill(f64::INFINITY);
        earlier.points().for_each(|(point, cost)| ahead[period - 1][(-point[0] - low) as usize] = cost);
    }
    Some(ahead)
}

impl Stock<'_> {
    /// What is in stock if nothing was ever ordered.
    fn left(&self, period: usize, point: Point) -> f64 {
        self.given[period] - self.each[0] * point[0] as f64 - self.each[1] * point[1] as f64
    }

    fn needed(&self, period: usize, point: Point) -> i64 {
        let batches = -self.left(period, point) / self.batch;
        if batches > 1e-9 { (batches - 1e-9) as i64 + 1 } else { 0 }
    }
}

impl Totals<'_> {
    /// By total above the least: one product's holding in a period, and that with the bound for later periods.
    fn product_costs(&self, product: usize, period: usize) -> (i64, Vec<(f64, f64)>) {
        let Some(item) = self.shop.items.get(product) else { return (0, vec![(0.0, 0.0)]) };
        let costs = (item.least[period]..).zip(&self.ahead[product][period]).map(|(total, ahead)| {
            let holding = self.shop.stock_cost(product, period, total);
            (holding, holding + ahead)
        });
        (item.least[period], costs.collect())
    }

    fn advance(&self, period: usize, layer: &Layer, room: usize, clock: &Clock) -> Option<Layer> {
        let products = [0, 1].map(|product| self.product_costs(product, period));
        let hope = [0, 1].map(|product| products[product].1.iter().map(|cost| cost.1).fold(f64::INFINITY, f64::min));
        let cheapest = layer.values().flat_map(|plane| &plane.costs).copied().fold(f64::INFINITY, f64::min);
        let ranges = [0, 1].map(|product| {
            let (least, costs) = &products[product];
            let fits = |cost: &(f64, f64)| cheapest + cost.1 + hope[1 - product] <= self.ceiling;
            (
                least + costs.iter().position(fits).unwrap_or(0) as i64,
                least + costs.iter().rposition(fits).map_or(-1, |at| at as i64),
            )
        });
        let (low, high) = (ranges.map(|range| range.0), ranges.map(|range| range.1));
        let variants: usize = self.stocks.iter().map(|stock| stock.extra as usize + 1).product();
        room.checked_sub(variants * (high[0] - low[0] + 1).max(0) as usize * (high[1] - low[1] + 1).max(0) as usize)?;
        // A plane for each combination of batches beyond the need.
        let mut planes: Vec<Plane> = (0..variants).map(|_| Plane::new(low, high)).collect();
        let mut choices = Vec::new();
        for (ordered, plane) in layer {
            let step = |plane: &Plane, product: usize| match self.shop.items.get(product) {
                Some(item) => {
                    plane.run(product, item.runs[period], self.shop.data.products[product].setup_cost, ranges[product])
                }
                None => plane.run(product, (0, 0), 0.0, (0, 0)),
            };
            for (point, cost) in step(&step(plane, 0), 1).points() {
                let [first, second] =
                    [0, 1].map(|product| products[product].1[(point[product] - products[product].0) as usize]);
                let room = self.ceiling - cost - first.1 - second.1;
                if room >= 0.0 {
                    self.order(period, point, ordered, room, &mut choices);
                    for &(variant, materials) in &choices {
                        let (slot, cost) = (planes[variant].slot(point), cost + first.0 + second.0 + materials);
                        *slot = if cost < *slot { cost } else { *slot };
                    }
                }
            }
            if clock.over() {
                return None;
            }
        }
        Some(self.regroup(period, &planes))
    }

    /// Lists the ways to order at a point that cost at most `room`: each one's plane, and its order and holding costs.
    fn order(&self, period: usize, point: Point, ordered: &[i64], room: f64, choices: &mut Vec<(usize, f64)>) {
        choices.clear();
        choices.push((0, 0.0));
        for (stock, &ordered) in self.stocks.iter().zip(ordered) {
            let (needed, base) = (stock.needed(period, point), stock.extra as usize + 1);
            let holding =
                |batches: i64| stock.own.holding_cost * (stock.left(period, point) + stock.batch * batches as f64);
            let (extras, fee) = match ordered - needed {
                beyond @ 0.. => (beyond..beyond + i64::from(beyond <= stock.extra), 0.0),
                _ if period < stock.own.lead_time => (0..0, 0.0),
                _ => (0..stock.extra + 1, stock.own.order_cost),
            };
            let known = choices.len();
            for (extra, at) in extras.flat_map(|extra| (0..known).map(move |at| (extra, at))) {
                let cost = choices[at].1 + fee + holding(needed + extra);
                if cost <= room {
                    choices.push((choices[at].0 * base + extra as usize, cost));
                }
            }
            choices.drain(..known);
        }
    }

    /// Sorts states by the batches ordered so far.
    fn regroup(&self, period: usize, planes: &[Plane]) -> Layer {
        let mut groups: BTreeMap<Vec<i64>, Vec<(Point, f64)>> = BTreeMap::new();
        let mut ordered = vec![0; self.stocks.len()];
        for (variant, (point, cost)) in
            planes.iter().enumerate().flat_map(|(variant, plane)| plane.points().map(move |state| (variant, state)))
        {
            let mut digits = variant as i64;
            for (batches, stock) in ordered.iter_mut().zip(&self.stocks).rev() {
                (*batches, digits) =
                    (stock.needed(period, point) + digits % (stock.extra + 1), digits / (stock.extra + 1));
            }
            match groups.get_mut(&ordered) {
                Some(group) => group.push((point, cost)),
                None => drop(groups.insert(ordered.clone(), vec![(point, cost)])),
            }
        }
        let boxed = |states: Vec<(Point, f64)>| {
            let along = |axis: usize| states.iter().map(move |state| state.0[axis]);
            let mut plane = Plane::new(
                [0, 1].map(|axis| along(axis).min().unwrap_or(0)),
                [0, 1].map(|axis| along(axis).max().unwrap_or(0)),
            );
            states.iter().for_each(|&(point, cost)| *plane.slot(point) = cost);
            plane
        };
        groups.into_iter().map(|(ordered, states)| (ordered, boxed(states))).collect()
    }

    fn trace_back(&self, layers: &[Layer]) -> Option<(Decisions, f64)> {
        let (shop, last) = (self.shop, self.shop.periods - 1);
        let best = |layer: &'_ Layer, price: &dyn Fn(&[i64], Point) -> f64| {
            let states = layer.iter().flat_map(|(ordered, plane)| {
                plane.points().map(move |(point, cost)| (ordered, point, cost + price(ordered, point)))
            });
            states.min_by(|a, b| a.2.total_cmp(&b.2)).map(|(ordered, point, cost)| (ordered.clone(), point, cost))
        };
        let due = [0, 1].map(|product| {
            shop.items.get(product).map_or(0, |item| item.due[last].max(item.runs.iter().map(|run| run.0).sum()))
        });
        let beyond_the_unavoidable = |ordered: &[i64], point: Point| {
            let units =
                shop.data.products.iter().enumerate().map(|(at, own)| own.unit_cost * (point[at] - due[at]) as f64);
            units
                .chain(
                    self.stocks
                        .iter()
                        .zip(ordered)
                        .map(|(stock, batches)| stock.own.batch_cost * (batches - stock.needed(last, due)) as f64),
                )
                .sum()
        };
        let (mut ordered, mut point, cost) = best(&layers[shop.periods], &beyond_the_unavoidable)?;
        let mut plan = Decisions {
            made: vec![vec![0; shop.periods]; shop.items.len()],
            ordered: vec![vec![0; shop.periods]; self.stocks.len()],
        };
        for period in (0..shop.periods).rev() {
            let step = |before: &[i64], from: Point| {
                let runs = shop.items.iter().zip(&shop.data.products).enumerate().map(|(at, (item, own))| {
                    match point[at] - from[at] {
                        units if units < item.runs[period].0 || units > item.runs[period].1 => f64::INFINITY,
                        units => {
                            if units > 0 {
                                own.setup_cost
                            } else {
                                0.0
                            }
                        }
                    }
                });
                let orders =
                    self.stocks.iter().zip(before).zip(&ordered).map(|((stock, before), after)| match after - before {
                        0 => 0.0,
                        1.. if period >= stock.own.lead_time => stock.own.order_cost,
                        _ => f64::INFINITY,
                    });
                runs.chain(orders).sum()
            };
            let (before, from, _) = best(&layers[period], &step)?;
            plan.made.iter_mut().enumerate().for_each(|(at, row)| row[period] = point[at] - from[at]);
            for (at, stock) in self.stocks.iter().enumerate().filter(|(_, stock)| period >= stock.own.lead_time) {
                plan.ordered[at][period - stock.own.lead_time] = ordered[at] - before[at];
            }
            (ordered, point) = (before, from);
        }
        Some((plan, cost + self.unavoidable))
    }
}

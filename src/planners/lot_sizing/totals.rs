//! An exact dynamic program over running totals, for one or two products whose materials keep.
//!
//! When nothing expires, the stock of a material follows from the totals made and ordered. Some best plan orders only
//! when it must, and never a batch early that costs more to hold than a new order would; so the totals made nearly fix
//! the totals ordered, and the states of a period form a plane. Order limits are left out: the value is a bound, and
//! the plan is the best one if it happens to respect them.

use std::collections::BTreeMap;

use super::bound::Bounder;
use super::data::Material;
use super::outlook::{Strip, outlook};
use super::plan::Decisions;
use super::plane::{Plane, Point};
use super::shop::{Item, Shop, Supply};
use crate::search::Clock;

/// States in all periods together. Each takes eight bytes.
const MOST_STATES: usize = 12_000_000;

/// By the batches ordered so far of each material.
type Layer = BTreeMap<Vec<i64>, Plane>;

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
    /// Each combination of batches beyond the need, by material.
    variants: Vec<Vec<i64>>,
    ahead: Vec<Vec<Strip>>,
    /// What every plan pays for units and batches, apart from which costs are counted here.
    unavoidable: f64,
    /// Costs above this lead to no plan better than the one known.
    ceiling: f64,
}

pub fn applies(shop: &Shop) -> bool {
    let plain = |own: &Material| {
        let keeps = own.shelf_life > shop.periods && own.opening.iter().all(|lot| lot.periods > shop.periods);
        let settled = own.scheduled.iter().skip(own.lead_time + 1).all(|&batches| batches == 0);
        keeps && settled && own.min_batches == 1 && own.fixed.iter().all(Option::is_none)
    };
    let variants: f64 = shop.data.materials.iter().map(|own| stock(shop, own).extra as f64 + 1.0).product();
    shop.items.len() <= 2 && shop.data.materials.iter().all(plain) && variants <= 30.0
}

/// The best plan that costs at most `ceiling`, with its cost; `None` where the method does not apply or is too large.
pub fn solve(shop: &Shop, bounder: &Bounder, ceiling: f64, clock: &Clock) -> Option<(Decisions, f64)> {
    let unavoidable = bounder.unavoidable;
    let ceiling = applies(shop).then_some(ceiling - unavoidable + 1e-9 * ceiling)?;
    let stocks: Vec<Stock> = shop.data.materials.iter().map(|own| stock(shop, own)).collect();
    let longer = |known: Vec<Vec<i64>>, stock: &Stock| {
        known.iter().flat_map(|own| (0..=stock.extra).map(move |extra| [&own[..], &[extra]].concat())).collect()
    };
    let (variants, ahead) = (stocks.iter().fold(vec![vec![]], longer), outlook(shop, bounder, ceiling)?);
    let totals = Totals { shop, stocks, variants, ahead, unavoidable, ceiling };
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
    /// By total from the lowest: one product's holding in a period, and that with the bound for later periods.
    fn product_costs(&self, product: usize, period: usize) -> (i64, Vec<(f64, f64)>) {
        let Some(ahead) = self.ahead.get(product).map(|own| &own[period]) else { return (0, vec![(0.0, 0.0)]) };
        let costs = ahead.entries().map(|(total, ahead)| {
            let holding = self.shop.stock_cost(product, period, total);
            (holding, holding + ahead)
        });
        (ahead.low, costs.collect())
    }

    /// The outlook charges again for material that is in stock, but at most as much as new orders would cost next.
    fn charged_twice(&self, period: usize) -> f64 {
        let own = |(stock, supply): (&Stock, &Supply)| match supply.orders.get(period + 1) {
            None => 0.0,
            Some((_, 0)) => f64::INFINITY,
            Some(_) => stock.own.order_cost,
        };
        self.stocks.iter().zip(&self.shop.supplies).map(own).sum()
    }

    fn advance(&self, period: usize, layer: &Layer, room: usize, clock: &Clock) -> Option<Layer> {
        let products = [0, 1].map(|product| self.product_costs(product, period));
        let ceiling = (self.ceiling + self.charged_twice(period)).min(f64::MAX);
        let hope = [0, 1].map(|product| products[product].1.iter().map(|cost| cost.1).fold(f64::INFINITY, f64::min));
        let cheapest = |plane: &Plane| plane.costs.iter().copied().fold(f64::INFINITY, f64::min);
        let ranges = |before: f64| {
            [0, 1].map(|product| {
                let (least, costs) = &products[product];
                let fits = |cost: &(f64, f64)| before + cost.1 + hope[1 - product] <= ceiling;
                let (first, last) = (costs.iter().position(fits), costs.iter().rposition(fits));
                (least + first.unwrap_or(0) as i64, least + last.map_or(-1, |at| at as i64))
            })
        };
        let widest = ranges(layer.values().map(cheapest).fold(f64::INFINITY, f64::min));
        let (low, high) = (widest.map(|range| range.0), widest.map(|range| range.1));
        let variants = self.variants.len();
        let points = (high[0] - low[0] + 1).max(0) as usize * (high[1] - low[1] + 1).max(0) as usize;
        room.checked_sub(points * (variants + 2 + self.stocks.len()))?;
        // By point: the holding with no batch beyond the need, the most that may be paid so far, and the batches needed.
        let (mut known, mut needs) = (Vec::with_capacity(points), Vec::with_capacity(points * self.stocks.len()));
        for point in (low[0]..=high[0]).flat_map(|first| (low[1]..=high[1]).map(move |second| [first, second])) {
            let own = |product: usize| products[product].1[(point[product] - products[product].0) as usize];
            let mut materials = 0.0;
            for stock in &self.stocks {
                let needed = stock.needed(period, point);
                materials += stock.own.holding_cost * (stock.left(period, point) + stock.batch * needed as f64);
                needs.push(needed);
            }
            known.push((own(0).0 + own(1).0 + materials, ceiling - own(0).1 - own(1).1 - materials));
        }
        let mut planes: Vec<Plane> = (0..variants).map(|_| Plane::new(low, high)).collect();
        for (ordered, plane) in layer {
            let ranges = ranges(cheapest(plane));
            let step = |plane: &Plane, product: usize| match self.shop.items.get(product) {
                Some(item) => {
                    plane.run(product, item.runs[period], self.shop.data.products[product].setup_cost, ranges[product])
                }
                None => plane.run(product, (0, 0), 0.0, (0, 0)),
            };
            step(&step(plane, 0), 1).points().for_each(|(point, cost)| {
                let at = planes[0].index(point);
                let ((holding, most), needs) = (known[at], &needs[at * ordered.len()..][..ordered.len()]);
                if cost <= most {
                    self.order(period, needs, ordered, most - cost, |variant, more| {
                        let (slot, cost) = (&mut planes[variant].costs[at], cost + holding + more);
                        *slot = if cost < *slot { cost } else { *slot };
                    });
                }
            });
            if clock.over() {
                return None;
            }
        }
        Some(self.regroup(period, &planes))
    }

    /// Tells each way to meet `needs` that costs at most `room`: its plane, and its orders' and extra batches' costs.
    fn order(&self, period: usize, needs: &[i64], ordered: &[i64], room: f64, mut tell: impl FnMut(usize, f64)) {
        'variants: for (variant, extras) in self.variants.iter().enumerate() {
            let mut cost = 0.0;
            for (((stock, needed), ordered), extra) in self.stocks.iter().zip(needs).zip(ordered).zip(extras) {
                cost += stock.own.holding_cost * stock.batch * *extra as f64;
                if ordered < needed && period >= stock.own.lead_time {
                    cost += stock.own.order_cost;
                } else if *ordered != needed + extra {
                    continue 'variants;
                }
            }
            if cost <= room {
                tell(variant, cost);
            }
        }
    }

    /// Sorts states by the batches ordered so far.
    fn regroup(&self, period: usize, planes: &[Plane]) -> Layer {
        let mut groups: BTreeMap<Vec<i64>, Vec<(Point, f64)>> = BTreeMap::new();
        let mut ordered = vec![0; self.stocks.len()];
        let states =
            self.variants.iter().zip(planes).flat_map(|(own, plane)| plane.points().map(move |state| (own, state)));
        for (extras, (point, cost)) in states {
            for ((batches, stock), extra) in ordered.iter_mut().zip(&self.stocks).zip(extras) {
                *batches = stock.needed(period, point) + extra;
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
        let due = [0, 1].map(|product| shop.items.get(product).map_or(0, Item::total));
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
        let mut plan = Decisions::nothing(shop.data);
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

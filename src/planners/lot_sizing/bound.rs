//! A Lagrangian bound for problems of any size.
//!
//! Every run draws each material from some lot, and pays at least the holding since the newest one arrived. If that
//! is an order, the run also pays a share of the order's cost. Shares of one order never add up to more than its cost,
//! so the products, each solved alone, bound the whole. What whole batches leave over is not seen.

use super::shop::Shop;
use super::sizing::{Tariff, cheapest, combine, size};
use super::usage::lots;
use crate::search::Clock;
use crate::tables::Decimal;

/// Ages of a lot that are told apart. An older one is taken to be this old, and free.
const AGES: usize = 6;

/// Where one product can get one material.
pub struct Sources {
    /// By period: the age of the newest lot that needs no order of ours.
    free: Vec<Option<usize>>,
    /// By period and age: whether an order could have arrived then.
    open: Vec<[bool; AGES]>,
    /// For one unit of the product and one period.
    holding: f64,
}

impl Sources {
    pub fn new(shop: &Shop, material: usize, each: f64) -> Sources {
        let (own, orders) = (&shop.data.materials[material], &shop.supplies[material].orders);
        let sure = lots(own, &own.pinned());
        let free = |period: usize| {
            let live = sure.iter().filter(|lot| lot.quantity > Decimal::ZERO && lot.life.contains(&period));
            live.map(|lot| period - lot.life.start)
                .chain((own.shelf_life > AGES && period >= AGES).then_some(AGES))
                .min()
        };
        let open = |period: usize| {
            std::array::from_fn(|age| {
                age < own.shelf_life && age <= period && orders[period - age].0 == 0 && orders[period - age].1 > 0
            })
        };
        Sources {
            free: (0..shop.periods).map(free).collect(),
            open: (0..shop.periods).map(open).collect(),
            holding: own.holding_cost * each,
        }
    }

    /// A run's options: first an order of each age, at the fee given for it, then the free lot.
    pub fn options(&self, period: usize, fee: impl Fn(usize) -> f64) -> (Vec<usize>, Vec<Tariff>) {
        let ages: Vec<usize> = (0..AGES).filter(|&age| self.open[period][age]).collect();
        let tariffs = ages.iter().map(|&age| (fee(age), age)).chain(self.free[period].map(|age| (0.0, age)));
        let tariffs = tariffs.map(|(fee, age)| (fee, self.holding * age as f64)).collect();
        (ages, tariffs)
    }
}

/// One line of a recipe.
struct Link {
    material: usize,
    sources: Sources,
    /// By period of the run and age of the order: its claim on that order's cost, relative to other claims.
    claims: Vec<[f64; AGES]>,
}

pub struct Bounder<'a> {
    shop: &'a Shop<'a>,
    /// By product.
    links: Vec<Vec<Link>>,
    /// What every plan pays for units and batches.
    pub unavoidable: f64,
    rounds: u32,
}

impl<'a> Bounder<'a> {
    pub fn new(shop: &'a Shop) -> Bounder<'a> {
        let claims = vec![std::array::from_fn(|age| 0.5f64.powi(age as i32 * age as i32)); shop.periods];
        let link = |&(material, each): &(usize, f64)| Link {
            material,
            sources: Sources::new(shop, material, each),
            claims: claims.clone(),
        };
        Bounder {
            shop,
            links: shop.items.iter().map(|item| item.recipe.iter().map(link).collect()).collect(),
            unavoidable: unavoidable(shop),
            rounds: 0,
        }
    }

    /// The bound under the present shares, which then move towards the runs that used them (mirror ascent).
    /// More `states` give a better bound, more slowly. Infinite if some product has no plan.
    pub fn round(&mut self, states: i64, clock: &Clock) -> Option<f64> {
        let shop = self.shop;
        let mut sums = vec![vec![0.0; shop.periods]; shop.supplies.len()];
        for link in self.links.iter().flatten() {
            for (period, age) in
                (0..shop.periods).flat_map(|period| (0..AGES.min(period + 1)).map(move |age| (period, age)))
            {
                sums[link.material][period - age] += link.claims[period][age];
            }
        }
        self.rounds += 1;
        let growth = (0.7 / f64::from(self.rounds).sqrt()).exp();
        let mut bound = self.unavoidable;
        for (product, links) in self.links.iter_mut().enumerate() {
            let options = |link: &Link, period: usize| {
                let cost = shop.data.materials[link.material].order_cost;
                link.sources.options(period, |age| cost * link.claims[period][age] / sums[link.material][period - age])
            };
            let tariffs = |period: usize| {
                let lists: Vec<Vec<Tariff>> = links.iter().map(|link| options(link, period).1).collect();
                combine(shop.data.products[product].setup_cost, &lists, shop.items[product].runs[period].1 as f64)
            };
            let sizing = size(shop, product, &(0..shop.periods).map(tariffs).collect::<Vec<_>>(), states);
            bound += sizing.cost;
            for link in links {
                for period in 0..shop.periods {
                    let (ages, tariffs) = options(link, period);
                    let used =
                        ages.get(cheapest(&tariffs, sizing.runs[period] as f64)).filter(|_| sizing.runs[period] > 0);
                    for age in 0..AGES.min(period + 1) {
                        let claim = link.claims[period][age] / sums[link.material][period - age];
                        link.claims[period][age] = claim.max(1e-3) * if used == Some(&age) { growth } else { 1.0 };
                    }
                }
            }
            if clock.over() {
                return None;
            }
        }
        Some(bound * (1.0 - 1e-12))
    }
}

/// The units that must be made, the batches that they take, and the orders that come in any case.
fn unavoidable(shop: &Shop) -> f64 {
    let made: Vec<i64> =
        shop.items.iter().map(|item| item.due[shop.periods - 1].max(item.runs.iter().map(|run| run.0).sum())).collect();
    let mut cost: f64 = shop.data.products.iter().zip(&made).map(|(own, &units)| own.unit_cost * units as f64).sum();
    for own in &shop.data.materials {
        let pinned = own.pinned();
        let sure: Decimal = lots(own, &pinned).iter().filter(|lot| !lot.life.is_empty()).map(|lot| lot.quantity).sum();
        let need: Decimal = own.users.iter().map(|&(product, each)| each.times(made[product])).sum();
        cost += own.batch_cost * (need - sure).div_ceil(own.batch_size).max(0) as f64;
        cost += pinned.iter().chain(&own.scheduled).map(|&batches| own.order_price(batches)).sum::<f64>();
    }
    cost
}

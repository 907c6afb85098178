//! The problem as the methods see it: floating point, with stock and pins turned into ranges of whole numbers.

use super::data::{Data, MOST_UNITS, Material, Product};
use crate::tables::Decimal;

/// One product.
pub struct Item {
    /// By period: the demand so far that opening stock does not cover. It may be negative.
    pub owed: Vec<f64>,
    /// By period: the least production so far that keeps the stock at its floor, deliveries being on time.
    pub due: Vec<i64>,
    /// By period: the least production so far that the rules allow, which is less if it may be late.
    pub least: Vec<i64>,
    /// By period: the least and the most that a run may be.
    pub runs: Vec<(i64, i64)>,
    pub recipe: Vec<(usize, f64)>,
}

impl Item {
    /// The least that any plan makes.
    pub fn total(&self) -> i64 {
        self.due[self.due.len() - 1].max(self.runs.iter().map(|run| run.0).sum())
    }
}

/// One material.
pub struct Supply {
    pub batch: f64,
    /// By period of arrival: the least and the most batches that may be ordered for it.
    pub orders: Vec<(i64, i64)>,
    pub users: Vec<(usize, f64)>,
}

pub struct Shop<'a> {
    pub data: &'a Data,
    pub periods: usize,
    pub items: Vec<Item>,
    pub supplies: Vec<Supply>,
}

impl<'a> Shop<'a> {
    /// Runs and orders are capped where a plan that costs at most `ceiling` could not go further.
    pub fn new(data: &'a Data, ceiling: f64) -> Shop<'a> {
        let mut items: Vec<Item> =
            data.products.iter().enumerate().map(|(at, product)| item(data, at, product)).collect();
        let total = |item: &Item| item.due[data.periods - 1] as f64;
        let needed: f64 = data.products.iter().zip(&items).map(|(product, item)| product.unit_cost * total(item)).sum();
        for (product, item) in data.products.iter().zip(&mut items) {
            let (last, excess) = (item.due[data.periods - 1], most_excess(data, product, ceiling - needed));
            for (period, (least, most)) in item.runs.iter_mut().enumerate() {
                let before = period.checked_sub(1).map_or(0, |before| item.least[before]);
                *most = (*most).min((last - before + excess).max(*least));
            }
        }
        let supplies = data.materials.iter().map(|material| supply(data, &items, material)).collect();
        Shop { data, periods: data.periods, items, supplies }
    }

    /// By period: what production takes of a material.
    pub fn needs(&self, material: usize, made: &[Vec<i64>]) -> Vec<f64> {
        let mut needs = vec![0.0; self.periods];
        for &(product, each) in &self.supplies[material].users {
            needs.iter_mut().zip(&made[product]).for_each(|(need, &units)| *need += each * units as f64);
        }
        needs
    }

    /// Of one product's runs and stock.
    pub fn product_cost(&self, product: usize, runs: &[i64]) -> f64 {
        let (own, mut total, mut cost) = (&self.data.products[product], 0, 0.0);
        for (period, &units) in runs.iter().enumerate() {
            total += units;
            cost += self.stock_cost(product, period, total) + if units > 0 { own.setup_cost } else { 0.0 };
        }
        cost + own.unit_cost * total as f64
    }

    /// Of holding or owing, at the end of a period, with this much made so far.
    pub fn stock_cost(&self, product: usize, period: usize, made: i64) -> f64 {
        let (own, stock) = (&self.data.products[product], made as f64 - self.items[product].owed[period]);
        if stock >= 0.0 { own.holding_cost * stock } else { own.late_cost.unwrap_or(0.0) * -stock }
    }
}

/// Making more than the demand can pay, as a way to use up material. This is how much more it could pay to make.
fn most_excess(data: &Data, product: &Product, room: f64) -> i64 {
    let each = product.unit_cost + product.holding_cost;
    if product.recipe.is_empty() {
        return 0;
    }
    if each > 0.0 && room.is_finite() {
        return (room.max(0.0) / each + 1.0).min(MOST_UNITS as f64) as i64;
    }
    // With no cost to go by: enough to use up all that is bought for other reasons, and a thousand batches more.
    let soak = |&(material, each): &(usize, Decimal)| {
        let material: &Material = &data.materials[material];
        let batches: i64 =
            material.scheduled.iter().chain(material.fixed.iter().flatten()).sum::<i64>() + material.min_batches + 1000;
        (material.opening.iter().map(|lot| lot.quantity).sum::<Decimal>() + material.batch_size.times(batches))
            .div_ceil(each)
    };
    product.recipe.iter().map(soak).max().unwrap_or(0).min(MOST_UNITS)
}

fn item(data: &Data, at: usize, product: &Product) -> Item {
    let mut owed = -product.initial_stock;
    let owed: Vec<Decimal> = product.demand.iter().map(|&demand| (owed += demand, owed).1).collect();
    let due: Vec<i64> = owed.iter().map(|&owed| (owed + product.safety_stock).div_ceil(Decimal::ONE).max(0)).collect();
    let on_time = |period: usize| product.late_cost.is_none() || period + 1 == data.periods;
    let mut most = product.capacity.unwrap_or(MOST_UNITS).min(MOST_UNITS);
    for (line, &(_, each, setup)) in
        data.lines.iter().flat_map(|line| line.loads.iter().filter(|load| load.0 == at).map(move |load| (line, load)))
    {
        let fits = (line.capacity - setup).0.checked_div(each.0).unwrap_or(MOST_UNITS.into());
        most = most.min(if setup > line.capacity { 0 } else { fits.min(MOST_UNITS.into()) as i64 });
    }
    Item {
        owed: owed.into_iter().map(Decimal::to_f64).collect(),
        least: (0..data.periods).map(|period| if on_time(period) { due[period] } else { 0 }).collect(),
        due,
        runs: product.fixed.iter().map(|fixed| fixed.map_or((0, most), |units| (units, units.min(most)))).collect(),
        recipe: product.recipe.iter().map(|&(material, each)| (material, each.to_f64())).collect(),
    }
}

fn supply(data: &Data, items: &[Item], material: &Material) -> Supply {
    let users: Vec<(usize, f64)> = material.users.iter().map(|&(product, each)| (product, each.to_f64())).collect();
    let batch = material.batch_size.to_f64();
    let order = |arrival: usize| {
        let Some(placed) = arrival.checked_sub(material.lead_time) else { return (0, 0) };
        let life = arrival..data.periods.min(arrival + material.shelf_life);
        let usable = |&(product, each): &(usize, f64)| {
            each * items[product].runs[life.clone()].iter().map(|run| run.1 as f64).sum::<f64>()
        };
        let useful = (users.iter().map(usable).sum::<f64>() / batch + 1.0).min(MOST_UNITS as f64) as i64;
        let most = useful.max(material.min_batches).min(material.max_batches.unwrap_or(MOST_UNITS));
        material.fixed[placed].map_or((0, most), |batches| (batches, batches))
    };
    Supply { batch, orders: (0..data.periods).map(order).collect(), users }
}

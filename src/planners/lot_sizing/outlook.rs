//! One product's costs by its running total, and from those a bound on what is still to pay.

use std::collections::VecDeque;

use super::bound::Bounder;
use super::shop::Shop;
use super::sizing::Tariff;

/// Totals of one product that are told apart in a period.
const MOST_TOTALS: usize = 4000;

/// Costs for a range of totals.
#[derive(Clone)]
pub struct Strip {
    pub low: i64,
    pub costs: Vec<f64>,
}

impl Strip {
    pub fn range(&self) -> (i64, i64) {
        (self.low, self.low + self.costs.len() as i64 - 1)
    }

    /// Infinite outside its range.
    pub fn at(&self, total: i64) -> f64 {
        usize::try_from(total - self.low).ok().and_then(|at| self.costs.get(at)).copied().unwrap_or(f64::INFINITY)
    }

    pub fn entries(&self) -> impl Iterator<Item = (i64, f64)> + '_ {
        (self.low..).zip(self.costs.iter().copied())
    }

    /// After a run at one of the tariffs, or none, with the total within `range`.
    pub fn run(&self, (least, most): (i64, i64), tariffs: &[Tariff], range: (i64, i64)) -> Strip {
        let (top, low) = (self.range().1, range.0.max(self.low + least));
        let idle = |total: i64| if least == 0 { self.at(total) } else { f64::INFINITY };
        let mut costs: Vec<f64> = (low..=range.1.min(top + most)).map(idle).collect();
        for &(fee, each) in tariffs {
            let (mut window, mut next) = (VecDeque::<(i64, f64)>::new(), self.low);
            for (total, slot) in (low..).zip(&mut costs) {
                while next <= (total - least.max(1)).min(top) {
                    let cost = self.at(next) - each * (next - low) as f64;
                    while window.back().is_some_and(|last| last.1 >= cost) {
                        window.pop_back();
                    }
                    window.push_back((next, cost));
                    next += 1;
                }
                while window.front().is_some_and(|first| first.0 < total - most) {
                    window.pop_front();
                }
                let cost = window.front().map_or(f64::INFINITY, |first| first.1 + fee + each * (total - low) as f64);
                *slot = if cost < *slot { cost } else { *slot };
            }
        }
        Strip { low, costs }
    }

    /// Adds what the stock costs at the end of a period.
    pub fn held(mut self, shop: &Shop, product: usize, period: usize) -> Strip {
        (self.low..).zip(&mut self.costs).for_each(|(total, cost)| *cost += shop.stock_cost(product, period, total));
        self
    }

    fn negated(mut self) -> Strip {
        self.costs.reverse();
        Strip { low: -self.range().1, ..self }
    }
}

/// By product and period: what the Lagrangian bound charges for the periods after it. Only totals whose holding is
/// within `ceiling` are listed. `None` where those are too many, or where lines or late delivery spoil the account.
pub fn outlook(shop: &Shop, bounder: &Bounder, ceiling: f64) -> Option<Vec<Vec<Strip>>> {
    let data = shop.data;
    if data.lines.iter().any(|line| line.loads.len() > 1) || data.products.iter().any(|own| own.late_cost.is_some()) {
        return None;
    }
    let of_product = |product: usize| {
        let (item, tariffs, mut reach) = (&shop.items[product], bounder.tariffs(product), 0);
        let mut ranges = Vec::new();
        for period in 0..shop.periods {
            reach += item.runs[period].1;
            let holding = |total: i64| {
                let later = period..shop.periods;
                later.map(|later| shop.stock_cost(product, later, total.max(item.least[later]))).sum::<f64>()
            };
            let totals = (item.least[period]..=reach).take(MOST_TOTALS);
            let count = Some(totals.take_while(|&total| holding(total) <= ceiling).count());
            ranges.push((item.least[period], item.least[period] + count.filter(|&own| own < MOST_TOTALS)? as i64 - 1));
        }
        let (low, high) = ranges.pop()?;
        let mut ahead = vec![Strip { low, costs: vec![0.0; (high - low + 1) as usize] }];
        for (before, (low, high)) in ranges.into_iter().enumerate().rev() {
            // Backwards a run lowers the total, so totals are negated to use the same step as forwards.
            let later = ahead.last()?.clone().held(shop, product, before + 1).negated();
            ahead.push(later.run(item.runs[before + 1], &tariffs[before + 1], (-high, -low)).negated());
        }
        ahead.reverse();
        Some(ahead)
    };
    (0..shop.items.len()).map(of_product).collect()
}

//! Costs by the running totals of two products.

use std::collections::VecDeque;

/// The totals made of both products; a missing second product stays at 0.
pub type Point = [i64; 2];

/// Least costs over a box of points.
pub struct Plane {
    pub low: Point,
    pub size: [usize; 2],
    pub costs: Vec<f64>,
}

impl Plane {
    pub fn new(low: Point, high: Point) -> Plane {
        let size = [0, 1].map(|axis| (high[axis] - low[axis] + 1).max(0) as usize);
        Plane { low, size, costs: vec![f64::INFINITY; size[0] * size[1]] }
    }

    fn high(&self) -> Point {
        [0, 1].map(|axis| self.low[axis] + self.size[axis] as i64 - 1)
    }

    pub fn index(&self, point: Point) -> usize {
        (point[0] - self.low[0]) as usize * self.size[1] + (point[1] - self.low[1]) as usize
    }

    pub fn slot(&mut self, point: Point) -> &mut f64 {
        let at = self.index(point);
        &mut self.costs[at]
    }

    pub fn points(&self) -> impl Iterator<Item = (Point, f64)> + '_ {
        let rows = (self.low[0]..).zip(self.costs.chunks(self.size[1].max(1)));
        rows.flat_map(|(first, row)| {
            (self.low[1]..)
                .zip(row)
                .filter(|cell| cell.1.is_finite())
                .map(move |(second, &cost)| ([first, second], cost))
        })
    }

    /// After one product's run, or none, with its total within `range`.
    pub fn run(&self, axis: usize, (least, most): (i64, i64), setup: f64, range: (i64, i64)) -> Plane {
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

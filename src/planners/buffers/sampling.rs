//! Runs of the line drawn at random, and what fresh ones say of given sizes.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::data::{Data, Machine, Sample};
use super::grid::Grid;
use crate::order::Order;
use crate::search::pick;

/// Where a machine's times come from, in ticks.
pub struct Source {
    pub time: f64,
    pub spread: f64,
    /// The means of working time between failures, and of a repair. A repair of 0 means that it never fails.
    pub between: f64,
    pub repair: f64,
    /// A time for each piece, or measured times to draw from. Either may be empty.
    pub list: Vec<f64>,
    pub log: Vec<f64>,
}

fn exponential(random: &mut Rng) -> f64 {
    -(1.0 - random.f64()).ln()
}

/// A gamma variate of mean `shape`, by Marsaglia and Tsang's method (2000).
fn gamma(shape: f64, random: &mut Rng) -> f64 {
    if shape < 1.0 {
        return gamma(shape + 1.0, random) * (-exponential(random) / shape).exp();
    }
    let base = shape - 1.0 / 3.0;
    loop {
        let normal = (2.0 * exponential(random)).sqrt() * (std::f64::consts::TAU * random.f64()).cos();
        let cube = (1.0 + normal / (9.0 * base).sqrt()).powi(3);
        if cube > 0.0 && -exponential(random) < 0.5 * normal * normal + base * (1.0 - cube + cube.ln()) {
            return base * cube;
        }
    }
}

pub fn draw(machines: &[Machine], pieces: usize, random: &mut Rng) -> Sample {
    let (cells, repaired) = (pieces * machines.len(), machines.iter().any(|machine| machine.source.repair > 0.0));
    let mut sample = Sample { times: vec![0.0; cells], repairs: vec![0.0; if repaired { cells } else { 0 }] };
    for (at, Source { time, spread, between, repair, list, log }) in
        machines.iter().map(|machine| &machine.source).enumerate()
    {
        // A stream for each machine, so that a change to one leaves the others' times as they were.
        let random = &mut random.fork();
        let (shape, mut life) = ((time / spread).powi(2).min(1e12), between * exponential(random));
        for (piece, cell) in (at..cells).step_by(machines.len()).enumerate() {
            sample.times[cell] = match list.get(piece) {
                Some(&time) => time,
                None if !log.is_empty() => log[pick(random, log.len())],
                None if *spread > 0.0 => (time * gamma(shape, random) / shape).round(),
                None => *time,
            };
            life -= sample.times[cell];
            while life < 0.0 && *repair > 0.0 {
                let down = (repair * exponential(random)).round();
                (sample.times[cell], sample.repairs[cell]) = (sample.times[cell] + down, sample.repairs[cell] + down);
                life += between * exponential(random);
            }
        }
    }
    sample
}

/// What runs that played no part in the sizing say of some sizes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub runs: usize,
    /// Pieces over the mean finish, and the ends of its 95% confidence interval.
    pub throughput: f64,
    pub low: f64,
    pub high: f64,
    /// Each run's finish, earliest first.
    pub finishes: Vec<f64>,
}

pub fn estimate(data: &Data, sizes: &[u32]) -> Option<Estimate> {
    let mut random = Rng::with_seed(data.seed? | 1 << 40);
    let runs = (1_000_000 / data.samples[0].times.len()).clamp(5, 200);
    let finish =
        |_| Grid::new(data, sizes).finish(&draw(&data.machines, data.pieces, &mut random).times) * data.tick.to_f64();
    let mut finishes: Vec<f64> = (0..runs).map(finish).collect();
    finishes.order_by(f64::total_cmp);
    let (mean, freedom) = (finishes.iter().sum::<f64>() / runs as f64, (runs - 1) as f64);
    // Student's t, by Fisher's expansion, which is within 0.3% from four degrees of freedom.
    let quantile = 1.959964 + 2.372272 / freedom + 2.822499 / freedom.powi(2) + 2.555850 / freedom.powi(3);
    let reach =
        quantile * (finishes.iter().map(|finish| (finish - mean).powi(2)).sum::<f64>() / freedom / runs as f64).sqrt();
    let rate = |finish: f64| data.pieces as f64 / finish.max(1e-18);
    Some(Estimate { runs, throughput: rate(mean), low: rate(mean + reach), high: rate(mean - reach), finishes })
}

//! Changes that cannot alter an optimum: other names, another order of rows, other units. The cases are those that
//! each planner's own tests compare with brute force, so this carries that comparison to huge and tiny numbers.

use millwright::planners::maximises;
use millwright::tables::{Kind, lists};
use millwright::{Problem, Status, check};
use serde_json::{Value, json};

use crate::support::{agree, cases, data_of, options, problem, solve};
use crate::{batch, disassembly_exact, loading, lot_sizing_brute, matching_exact, pcb};

/// The fields that are measured in one unit, and the objective's power of it. A minus sign means "for each unit".
type Unit = (&'static str, fn(&Value) -> i32);

fn renamed(problem: &Problem) -> Problem {
    let name = |text: &str| format!("{} «{text}»", text.bytes().map(usize::from).sum::<usize>() * 7919 % 10);
    let mut renamed = problem.clone();
    for (table, declaration) in problem.book.tables.iter().enumerate() {
        for (row, (at, column)) in (0..problem.book.rows[table].len())
            .flat_map(|row| declaration.columns.iter().enumerate().map(move |column| (row, column)))
        {
            let text = problem.book.cell(table, row, at);
            let item = |(item, count): (String, Option<String>)| {
                name(&item) + &count.map_or(String::new(), |count| format!(": {count}"))
            };
            let list =
                |counted| lists::split(text, counted).unwrap().into_iter().map(item).collect::<Vec<_>>().join("; ");
            match column.kind {
                _ if text.is_empty() => {}
                Kind::Name => renamed.book.put(table, row, at, name(text)),
                Kind::Names(_) | Kind::Counts(_) => {
                    renamed.book.put(table, row, at, list(matches!(column.kind, Kind::Counts(_))))
                }
                _ => {}
            }
        }
    }
    renamed
}

fn reordered(original: &Problem, random: &mut fastrand::Rng) -> Problem {
    let mut data = data_of(original);
    // The order of a line's machines is part of the problem.
    for table in original.book.tables.iter().filter(|table| !table.ordered || original.planner() != "buffers") {
        data.get_mut(table.id).and_then(Value::as_array_mut).into_iter().for_each(|rows| random.shuffle(rows));
    }
    problem(original.planner(), data)
}

fn scale(value: &mut Value, power: i32) {
    match value {
        Value::Number(number) => {
            *value = json!(format!("{}e{power}", number.as_f64().unwrap()).parse::<f64>().unwrap())
        }
        Value::Array(items) => items.iter_mut().for_each(|item| scale(item, power)),
        Value::Object(fields) => fields.values_mut().for_each(|item| scale(item, power)),
        _ => {}
    }
}

/// With the factor by which its objective has changed.
fn in_other_units(original: &Problem, units: &[Unit], random: &mut fastrand::Rng) -> (Problem, f64) {
    let (mut data, mut factor) = (data_of(original), 1.0);
    for (fields, objective) in units {
        let power = [-6, -3, 0, 3, 6, 9][random.usize(..6)];
        factor *= 10f64.powi(power * objective(&data));
        for field in fields.split(' ') {
            let (field, power) = field.strip_prefix('-').map_or((field, power), |field| (field, -power));
            match field.split_once('.') {
                None => data.get_mut(field).into_iter().for_each(|value| scale(value, power)),
                Some((table, field)) => {
                    let rows = data.get_mut(table).and_then(Value::as_array_mut).into_iter().flatten();
                    rows.filter_map(|row| row.get_mut(field)).for_each(|value| scale(value, power));
                }
            }
        }
    }
    (problem(original.planner(), data), factor)
}

fn compare(random_case: impl Fn(u64) -> Problem, units: &[Unit], methods: &[&str]) {
    let (mut wrong, mut open, mut all) = (Vec::new(), 0, 0);
    for seed in 0..cases(60) {
        let (mut random, original) = (fastrand::Rng::with_seed(seed), random_case(seed));
        let best = solve(&original, "auto");
        if best.status == Status::Feasible {
            continue;
        }
        let twin = solve(&renamed(&reordered(&original, &mut random)), "auto");
        assert!(twin.status == best.status && agree(twin.objective, best.objective), "seed {seed}: {twin:?}, {best:?}");

        let (scaled, factor) = in_other_units(&original, units, &mut random);
        let sign = if maximises(original.about, &original.book) { -1.0 } else { 1.0 };
        for method in methods.iter().filter(|_| scaled.validate().is_ok()) {
            let mut options = options(method);
            options.time_limit = 2.0;
            let outcome = millwright::solve(&scaled, &options).unwrap();
            let (value, bound) = (outcome.objective.map(|own| own / factor), outcome.bound.map(|own| own / factor));
            let below = |low: Option<f64>, high: Option<f64>| {
                low.zip(high).is_none_or(|(low, high)| sign * low <= sign * high) || agree(low, high)
            };
            let honest = match outcome.status {
                Status::Optimal | Status::Infeasible => agree(value, best.objective),
                Status::Feasible => {
                    best.objective.is_some()
                        && (outcome.first_goal_open || below(bound, best.objective) && below(best.objective, value))
                }
                Status::Unknown => true,
            };
            let valid = outcome.plan.is_null() || check(&scaled, &outcome.plan).unwrap().broken.is_empty();
            (all, open) = (all + 1, open + usize::from(outcome.status != best.status));
            wrong.extend((!honest || !valid).then(|| {
                format!(
                    "seed {seed}, {method}, ×{factor:e}: {:?} {value:?} {bound:?} for {:?}",
                    outcome.status, best.objective
                )
            }));
        }
    }
    assert!(
        wrong.is_empty() && open * 4 < all,
        "{open} of {all} open; {} wrong: {:#?}",
        wrong.len(),
        &wrong[..wrong.len().min(8)]
    );
}

#[test]
fn matching() {
    let lengths = "characteristics.nominal characteristics.min characteristics.max serials.deviations";
    compare(
        |seed| matching_exact::Case::random(seed, [4, 4, 3, 3]).problem(),
        &[(lengths, |_| 1), ("characteristics.weight", |_| 1)],
        &["auto", "paper"],
    );
}

#[test]
fn lot_sizing() {
    let money = "products.unit_cost products.holding_cost products.setup_cost products.late_cost materials.batch_cost \
                 materials.order_cost materials.holding_cost materials.disposal_cost";
    let material = "materials.batch_size materials.initial_stock materials.min_order lots.quantity bom.quantity \
                    -materials.holding_cost -materials.disposal_cost";
    let units: [Unit; 3] =
        [(money, |_| 1), (material, |_| 0), ("lines.capacity routing.unit_time routing.setup_time", |_| 0)];
    compare(
        |seed| problem("lot-sizing", lot_sizing_brute::random_case(seed, seed % 5 == 0)),
        &units,
        &["auto", "paper"],
    );
}

#[test]
fn disassembly() {
    let units: [Unit; 2] = [
        ("station_cost tasks.cost parts.revenue", |_| 1),
        ("tasks.time max_cycle_time cycle_time -station_cost", |_| 0),
    ];
    compare(
        |seed| problem("disassembly", disassembly_exact::data(&disassembly_exact::random_case(seed))),
        &units,
        &["auto", "paper"],
    );
}

#[test]
fn line_balancing() {
    let random_case = |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (count, stations) = (random.usize(1..=7), random.bool().then(|| random.u8(1..=3)));
        let task = |at: usize| json!({ "name": at, "time": random.u8(1..=9), "after_all": (0..at).filter(|_| random.u8(..4) == 0).collect::<Value>() });
        problem(
            "line-balancing",
            json!({ "tasks": (0..count).map(task).collect::<Value>(), "stations": stations, "cycle_time": stations.is_none().then_some(11) }),
        )
    };
    compare(random_case, &[("tasks.time cycle_time", |data| data["cycle_time"].is_null().into())], &["auto", "paper"]);
}

#[test]
fn batch_selection() {
    let units: [Unit; 2] = [("orders.weight", |_| 1), ("time_available operations.time operations.deviation", |_| 0)];
    compare(|seed| batch::random_case(seed).0, &units, &["auto", "paper"]);
}

#[test]
fn machine_loading() {
    let money = "parts.profit parts.shortage_cost parts.holding_cost part_periods.profit part_periods.holding_cost";
    let units: [Unit; 2] = [(money, |_| 1), ("machines.available operations.time operations.deviation", |_| 0)];
    let random_case =
        |seed| problem("machine-loading", loading::random_case(seed, ["orders", "workpieces"][seed as usize % 2]));
    compare(random_case, &units, &["auto", "paper"]);
}

#[test]
fn buffers() {
    let random_case = |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (count, timed) = (random.usize(2..=4), random.bool());
        let machine = |at: usize| json!({ "name": at, "time": random.u8(..=5), "delay": random.u8(..=6), "failures": random.u8(..=2) });
        let machines: Value = (0..count).map(machine).collect();
        let buffers: Value = (1..count).map(|_| json!({ "cost": random.u8(..=3), "max": 3 })).collect();
        let (scenario, deadline, budget) =
            (["nominal", "best", "worst"][seed as usize % 3], random.u8(25..=55), random.u8(2..=12));
        problem(
            "buffers",
            json!({
                "pieces": 5, "machines": machines, "buffers": buffers, "scenario": scenario, "deadline": timed.then_some(deadline), "budget": (!timed).then_some(budget),
            }),
        )
    };
    let units: [Unit; 2] = [
        ("buffers.cost budget", |data| data["budget"].is_null().into()),
        ("machines.time machines.delay deadline", |data| data["deadline"].is_null().into()),
    ];
    compare(random_case, &units, &["auto", "paper"]);
}

#[test]
fn pcb_line() {
    let units: [Unit; 2] = [
        ("board_value machines.value", |data| (data["goal"] == "profit-rate").into()),
        ("machines.setup_time placements.time", |data| if data["goal"] == "profit-rate" { -1 } else { 1 }),
    ];
    compare(|seed| problem("pcb-line", pcb::random(seed)), &units, &["auto", "paper", "ecp"]);
}

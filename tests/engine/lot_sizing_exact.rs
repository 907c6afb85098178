//! Every exact method and bound of lot sizing against a brute force, which shares no code with them: it tries every
//! run, order and use of lots, period by period, in whole numbers.

use std::collections::HashMap;

use millwright::Status;
use millwright::planners::lot_sizing::{LotSizing, bound::Bounder, generate::generate, patterns, shop::Shop, totals};
use millwright::planners::read;
use millwright::search::Clock;
use serde_json::{Value, json};

use crate::support::{agree, bounds, cases, problem, proved, solve};

/// With `keeps`, nothing expires and there are none of the fields that the program over totals leaves alone.
pub fn random_case(seed: u64, keeps: bool) -> Value {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut draw = |most: i64| random.i64(0..=most);
    let (periods, products, materials) = (2 + draw(2), 1 + draw(1), (2 + draw(3)) / 2 - draw(9) / 9);
    let mut data = json!({ "periods": periods, "products": [], "materials": [], "bom": [], "lots": [], "lines": [], "routing": [], "fixed_runs": [], "fixed_orders": [] });
    let mut add = |table: &str, row: Value| data[table].as_array_mut().unwrap().push(row);
    for name in (0..products).map(|at| format!("P{at}")) {
        let (demand, special): (Vec<i64>, i64) = ((0..periods).map(|_| draw(2)).collect(), draw(5));
        add(
            "products",
            json!({
                "name": name, "demand": demand, "unit_cost": draw(3), "holding_cost": draw(3), "setup_cost": draw(12), "capacity": 2 + draw(2),
                "initial_stock": draw(3) / 2, "safety_stock": i64::from(special == 0), "late_cost": (special == 1 && !keeps).then(|| draw(5)),
            }),
        );
        (0..materials).for_each(|material| {
            add("bom", json!({ "product": name, "material": format!("M{material}"), "quantity": draw(2) }))
        });
        if draw(7) == 0 {
            add("fixed_runs", json!({ "product": name, "period": 1 + draw(periods - 1), "quantity": draw(2) }));
        }
    }
    for name in (0..materials).map(|at| format!("M{at}")) {
        let (size, scheduled): (i64, Vec<i64>) = (2 + draw(3), (0..periods).map(|_| draw(5) / 5).collect());
        add(
            "materials",
            json!({
                "name": name, "batch_size": size, "batch_cost": draw(6), "order_cost": draw(9), "holding_cost": draw(2), "disposal_cost": draw(4),
                "shelf_life": (!keeps && draw(5) > 0).then(|| 1 + draw(2)), "lead_time": draw(3) / 3, "max_batches": if keeps { 6 } else { 2 + draw(1) },
                "min_order": (!keeps && draw(5) == 0).then_some(size + 1), "initial_stock": draw(1) * draw(4), "scheduled": scheduled,
            }),
        );
        if !keeps && draw(3) == 0 {
            add("lots", json!({ "material": name, "lot": "L", "quantity": draw(4), "last_period": draw(5) }));
        }
        if !keeps && draw(7) == 0 {
            add("fixed_orders", json!({ "material": name, "period": 1 + draw(periods - 1), "batches": draw(2) }));
        }
    }
    if !keeps && draw(3) == 0 {
        add("lines", json!({ "name": "L", "capacity": 4 + draw(4) }));
        (0..products).for_each(|at| {
            add("routing", json!({ "product": format!("P{at}"), "line": "L", "unit_time": 1, "setup_time": draw(2) }))
        });
    }
    data
}

fn rows<'a>(data: &'a Value, table: &str) -> &'a [Value] {
    data[table].as_array().unwrap()
}

fn int(value: &Value) -> i64 {
    value.as_i64().unwrap_or(0)
}

fn pinned(data: &Value, table: &str, item: &Value, period: i64) -> Option<i64> {
    let mut pins = rows(data, table).iter().map(|row| row.as_object().unwrap().values().collect::<Vec<_>>());
    pins.find(|pin| *pin[0] == item["name"] && *pin[1] == period).map(|pin| int(pin[2]))
}

/// The least cost of one material for given needs. A state is the lots in stock, each a last period and a quantity.
fn material_cost(data: &Value, own: &Value, needs: &[i64]) -> Option<i64> {
    let (life, lead, size) =
        (own["shelf_life"].as_i64().unwrap_or(99), int(&own["lead_time"]), int(&own["batch_size"]));
    let price =
        |batches: i64| if batches > 0 { batches * int(&own["batch_cost"]) + int(&own["order_cost"]) } else { 0 };
    let allowed = |placed: i64| {
        let fits = |batches: &i64| *batches == 0 || batches * size >= int(&own["min_order"]);
        let fixed = if placed < 1 { Some(0) } else { pinned(data, "fixed_orders", own, placed) };
        (0..=int(&own["max_batches"]))
            .filter(fits)
            .filter(|batches| fixed.is_none_or(|fixed| fixed == *batches))
            .collect::<Vec<_>>()
    };
    let on_hand = rows(data, "lots")
        .iter()
        .filter(|lot| lot["material"] == own["name"])
        .map(|lot| (int(&lot["last_period"]), int(&lot["quantity"])));
    let (expired, live): (Vec<_>, Vec<_>) =
        on_hand.chain([(life - 1, int(&own["initial_stock"]))]).partition(|lot| lot.0 < 1);
    let never_arriving: Option<i64> = (needs.len() as i64 - lead + 1..=needs.len() as i64)
        .map(|placed| allowed(placed).first().map(|&batches| price(batches)))
        .sum();
    let mut states = HashMap::from([(
        live,
        never_arriving? + expired.iter().map(|lot| lot.1 * int(&own["disposal_cost"])).sum::<i64>(),
    )]);
    for (period, &need) in (1..).zip(needs) {
        let (mut next, due) = (HashMap::new(), int(&own["scheduled"][period as usize - 1]));
        for ((lots, cost), batches) in
            states.iter().flat_map(|state| allowed(period - lead).into_iter().map(move |batches| (state, batches)))
        {
            let mut ways = vec![(Vec::new(), need)];
            for &(last, held) in lots.iter().chain(&[((period + life - 1).min(99), (batches + due) * size)]) {
                let take = |(left, need): (Vec<(i64, i64)>, i64)| {
                    (0..=held.min(need)).map(move |used| ([&left[..], &[(last, held - used)]].concat(), need - used))
                };
                ways = ways.into_iter().flat_map(take).collect();
            }
            for (mut left, _) in ways.into_iter().filter(|way| way.1 == 0) {
                let keeping = left.iter().map(|&(last, held)| {
                    held * (int(&own["holding_cost"]) + if last == period { int(&own["disposal_cost"]) } else { 0 })
                });
                let cost = cost + price(batches) + price(due) + keeping.sum::<i64>();
                left.retain(|&(last, held)| last > period && held > 0);
                let lasting = left.iter().filter(|lot| lot.0 > 9).map(|lot| lot.1).sum::<i64>();
                left.retain(|lot| lot.0 <= 9);
                left.push((99, lasting));
                next.entry(left).and_modify(|least: &mut i64| *least = cost.min(*least)).or_insert(cost);
            }
        }
        states = next;
    }
    states.into_values().min()
}

/// Every row of runs that meets a product's rules, with its cost.
fn product_plans(data: &Value, own: &Value) -> Vec<(Vec<i64>, i64)> {
    let (periods, mut plans) = (int(&data["periods"]), vec![(Vec::new(), 0, int(&own["initial_stock"]))]);
    for period in 1..=periods {
        let extend = |(row, cost, stock): (Vec<i64>, i64, i64)| {
            let runs = (0..=int(&own["capacity"]))
                .filter(move |&units| pinned(data, "fixed_runs", own, period).is_none_or(|fixed| fixed == units));
            runs.filter_map(move |units| {
                let stock = stock + units - int(&own["demand"][period as usize - 1]);
                let keeping = if stock >= int(&own["safety_stock"]) {
                    stock * int(&own["holding_cost"])
                } else {
                    -stock * own["late_cost"].as_i64().filter(|_| period < periods)?
                };
                Some((
                    [&row[..], &[units]].concat(),
                    cost + keeping + units * int(&own["unit_cost"]) + units.min(1) * int(&own["setup_cost"]),
                    stock,
                ))
            })
        };
        plans = plans.into_iter().flat_map(extend).collect();
    }
    plans.into_iter().map(|(row, cost, _)| (row, cost)).collect()
}

fn brute_force(data: &Value) -> Option<f64> {
    let mut plans: Vec<(Vec<Vec<i64>>, i64)> = vec![(Vec::new(), 0)];
    for own in rows(data, "products").iter().map(|own| product_plans(data, own)) {
        plans = plans
            .iter()
            .flat_map(|(made, cost)| {
                own.iter().map(move |(row, more)| ([&made[..], std::slice::from_ref(row)].concat(), cost + more))
            })
            .collect();
    }
    plans.sort_by_key(|plan| plan.1);
    let (periods, mut known, mut best) = (0..int(&data["periods"]) as usize, HashMap::new(), None::<i64>);
    for (made, cost) in plans {
        let time = |period: usize| {
            rows(data, "routing")
                .iter()
                .zip(&made)
                .map(|(load, row)| row[period] + row[period].min(1) * int(&load["setup_time"]))
                .sum::<i64>()
        };
        if best.is_some_and(|best| cost >= best)
            || periods.clone().any(|period| time(period) > int(&data["lines"][0]["capacity"]))
        {
            continue;
        }
        let materials = rows(data, "materials").iter().enumerate().map(|(at, own)| {
            let lines = || rows(data, "bom").iter().filter(|line| line["material"] == own["name"]).zip(&made);
            let needs: Vec<i64> = periods
                .clone()
                .map(|period| lines().map(|(line, row)| int(&line["quantity"]) * row[period]).sum())
                .collect();
            *known.entry((at, needs.clone())).or_insert_with(|| material_cost(data, own, &needs))
        });
        best = best.into_iter().chain(materials.sum::<Option<i64>>().map(|materials| cost + materials)).min();
    }
    best.map(|cost| cost as f64)
}

#[test]
fn every_method_agrees_with_brute_force() {
    for seed in 0..cases(200) {
        let data = random_case(seed, seed % 5 == 0);
        let (least, problem) = (brute_force(&data), problem("lot-sizing", data));
        for method in ["auto", "paper", "decompose"].into_iter().take(if seed % 8 == 0 { 3 } else { 2 }) {
            let outcome = solve(&problem, method);
            let Some(least) = least else {
                assert_eq!(
                    (outcome.status, outcome.reasons.is_empty()),
                    (Status::Infeasible, false),
                    "seed {seed}, {method}"
                );
                continue;
            };
            if method != "decompose" || outcome.status == Status::Optimal {
                assert_eq!(
                    (outcome.status, outcome.objective),
                    (Status::Optimal, Some(least)),
                    "seed {seed}, {method}"
                );
            }
            assert!(outcome.objective >= Some(least) && outcome.bound.is_some(), "seed {seed}, {method}");
            assert!(bounds(&problem, method).iter().all(|&bound| bound <= least + 1e-6), "seed {seed}, {method}");
        }
    }
}

/// Each material is bought by the unit, with nothing on hand.
fn by_the_unit(seed: u64) -> Value {
    let mut data = random_case(seed, false);
    ["lots", "fixed_orders", "lines", "routing"].iter().for_each(|table| data[table] = json!([]));
    let periods = int(&data["periods"]) as usize;
    for own in data["materials"].as_array_mut().unwrap() {
        let plain = json!({ "batch_size": 1, "min_order": null, "initial_stock": 0, "scheduled": vec![0; periods], "max_batches": 9 });
        own.as_object_mut().unwrap().extend(plain.as_object().unwrap().clone());
    }
    for own in data["products"].as_array_mut().unwrap() {
        (own["late_cost"], own["capacity"]) = (Value::Null, int(&own["capacity"]).min(3).into());
    }
    data["bom"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|own| own["quantity"] = int(&own["quantity"]).min(1).into());
    data
}

#[test]
fn each_dynamic_program_finds_the_optimum_alone() {
    let (mut applied, clock) = ([0, 0], Clock::seconds(3600.0));
    for (seed, nth) in (0..cases(50)).flat_map(|seed| [(seed, 0), (seed, 1)]) {
        let data = if nth == 0 { random_case(seed, true) } else { by_the_unit(seed) };
        let Some(least) = brute_force(&data) else { continue };
        let (data, ceiling) =
            (read::<LotSizing>(&problem("lot-sizing", data).book).unwrap(), least + (seed % 2 * 40) as f64);
        let shop = Shop::new(&data, ceiling);
        let mut bounder = Bounder::new(&shop);
        (0..seed % 5).for_each(|_| _ = bounder.round(100, &clock));
        if let Some((plan, cost)) = [totals::solve, patterns::solve][nth](&shop, &bounder, ceiling, &clock) {
            let past_limit = nth == 1 && plan.ordered.iter().flatten().any(|&batches| batches > 9);
            assert!(
                cost < least + 1e-9 && (cost > least - 1e-9 || past_limit),
                "seed {seed}, program {nth}: {cost} for {least}"
            );
            applied[nth] += 1;
        }
    }
    assert!(applied.iter().all(|&count| count >= 10), "they applied to only {applied:?} cases");
}

#[test]
fn the_program_over_orders_agrees_with_the_papers_model_on_longer_horizons() {
    for seed in 0..cases(20) {
        let book = generate(2 + seed as usize % 2, 2, 5, seed as u32);
        let mut data = millwright::tables::json::write(&book).unwrap();
        for own in data["materials"].as_array_mut().unwrap() {
            (own["batch_size"], own["batch_cost"], own["lead_time"], own["scheduled"]) =
                (1.into(), 2.into(), 0.into(), Value::Null);
        }
        let problem = problem("lot-sizing", data);
        let (best, data) = (proved(&problem, "paper"), read::<LotSizing>(&problem.book).unwrap());
        let shop = Shop::new(&data, f64::INFINITY);
        let found = patterns::solve(&shop, &Bounder::new(&shop), best.unwrap() + 500.0, &Clock::seconds(60.0));
        assert!(agree(found.map(|found| found.1), best), "seed {seed}");
    }
}

#[test]
fn the_lagrangian_bound_holds_at_every_grain() {
    for seed in 0..cases(200) {
        let data = random_case(seed, false);
        let Some(least) = brute_force(&data) else { continue };
        let data = read::<LotSizing>(&problem("lot-sizing", data).book).unwrap();
        let shop = Shop::new(&data, f64::INFINITY);
        let mut bounder = Bounder::new(&shop);
        for states in [1, 2, 3, 100].repeat(6) {
            let bound = bounder.round(states, &Clock::seconds(60.0)).unwrap();
            assert!(bound <= least + 1e-9, "seed {seed}, {states} states: {bound} for {least}");
        }
    }
}

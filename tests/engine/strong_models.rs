//! The models of the second peer have the same optima as the problems.

use millwright::Problem;
use millwright::mip::{Found, Verdict};
use millwright::planners::{maximises, strong_model};

use crate::support::{agree, cases, clock, problem, solve};
use crate::{lot_sizing_brute, matching_exact, pcb};

fn compare(seed: u64, problem: &Problem) {
    let rate = maximises(problem.about, &problem.book);
    let Some(best) = solve(problem, "auto").objective.filter(|&best| !rate || best > 0.0) else { return };
    let mut optimum = None;
    let verdict =
        strong_model(problem.about, &problem.book, &clock()).unwrap().solve(&clock(), u64::MAX, &[], &mut |found| {
            if let Found::Bound(bound) = found {
                optimum = Some(if rate { 1.0 / bound } else { bound });
            }
        });
    assert!(
        verdict == Verdict::Optimal && agree(optimum, Some(best)),
        "{} {seed}: {optimum:?}, {best}",
        problem.planner()
    );
}

#[test]
fn strong_models_agree_with_auto() {
    for seed in 0..cases(40) {
        compare(seed, &matching_exact::Case::random(seed, [5, 5, 4, 3]).problem());
        compare(seed, &problem("lot-sizing", lot_sizing_brute::random_case(seed, false)));
        compare(seed, &problem("pcb-line", pcb::random(seed)));
    }
}

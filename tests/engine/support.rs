use millwright::files::{Context, File, Import};
use millwright::{Error, Options, Outcome, Problem};
use serde_json::{Value, json};

pub fn example(planner: &str, name: &str) -> Problem {
    Problem::from_json(&std::fs::read_to_string(format!("www/examples/{planner}/{name}.json")).unwrap()).unwrap()
}

pub fn problem(planner: &str, data: Value) -> Problem {
    Problem::from_value(&json!({ "format": 1, "planner": planner, "data": data })).unwrap()
}

/// Small enough to work by hand: S1 + B2 and S2 + B1 are both 0.1 off, and the other two pairs are out of limits.
pub fn shafts() -> Value {
    json!({
        "characteristics": [{ "name": "Gap", "nominal": 1, "min": 0.7, "max": 1.3 }],
        "serials": [
            { "component": "Shaft", "serial": "S1", "deviations": { "Gap": 0.2 } },
            { "component": "Shaft", "serial": "S2", "deviations": { "Gap": -0.3 } },
            { "component": "Bore", "serial": "B1", "deviations": { "Gap": 0.2 } },
            { "component": "Bore", "serial": "B2", "deviations": { "Gap": -0.1 } },
        ],
    })
}

pub fn options(method: &str) -> Options {
    let mut options = Options::default();
    options.method = method.to_string();
    options
}

pub fn solve(problem: &Problem, method: &str) -> Outcome {
    millwright::solve(problem, &options(method)).unwrap()
}

/// How many seeded cases a comparison runs. `MILLWRIGHT_CASES` asks for a longer run.
pub fn cases(usual: u64) -> u64 {
    std::env::var("MILLWRIGHT_CASES").ok().and_then(|count| count.parse().ok()).unwrap_or(usual)
}

pub fn file(name: &str, bytes: impl AsRef<[u8]>) -> File {
    File { name: name.to_string(), bytes: bytes.as_ref().to_vec() }
}

pub fn import(files: &[File], answers: &[(&str, &str)]) -> Result<Import, Error> {
    let answers = answers.iter().map(|(id, value)| (id.to_string(), value.to_string())).collect();
    millwright::files::import(files, &Context { open: None, answers })
}

/// The `data` of a problem, as its file would hold it.
pub fn data_of(problem: &Problem) -> Value {
    serde_json::from_str::<Value>(&problem.to_json().unwrap()).unwrap()["data"].take()
}

#[track_caller]
pub fn assert_says(text: impl ToString, expected: &str) {
    let text = text.to_string();
    assert!(text.contains(expected), "expected {expected:?} in {text:?}");
}

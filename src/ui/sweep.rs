//! One number varied over a range, with each value solved in a worker of its own.

use futures::StreamExt;
use leptos::ev::KeyboardEvent;
use leptos::prelude::*;

use super::browser::Task;
use super::chart::{Plot, chart};
use super::desk::Desk;
use super::listing::frame;
use super::widgets::{fault_lines, select, sentence};
use crate::planners::report::verdict;
use crate::tables::text::number;
use crate::tables::{Book, Decimal, Kind, Record, numbers};
use crate::worker::pool;
use crate::{Error, Options, Outcome, Problem, Status};

const MOST_POINTS: i64 = 200;

/// The number that is varied.
#[derive(Clone, PartialEq)]
struct Target {
    cell: (usize, usize, usize),
    label: String,
    value: Decimal,
    kind: Kind,
}

impl Target {
    fn selected(desk: Desk) -> Option<Target> {
        let (problem, selection) = (desk.problem.read(), desk.selection.get());
        let (table, (row, column)) = (selection.table, selection.active);
        let (position, heading) = problem.book.headings(table).into_iter().nth(column)?;
        let record = Record { book: &problem.book, table, row };
        let kind = record.declaration().column(position).kind;
        let label = Some(record.label())
            .filter(|label| !label.is_empty())
            .map_or(heading.clone(), |label| format!("{heading} of {label}"));
        let value = Decimal::parse(record.value_at(position)).unwrap_or_default();
        (kind.is_numeric() && row < problem.book.rows[table].len()).then_some(Target {
            cell: (table, row, position),
            label,
            value,
            kind,
        })
    }

    /// Evenly spaced, and whole where the column takes only whole numbers.
    fn values(&self, [from, to, points]: &[String; 3]) -> Result<Vec<Decimal>, String> {
        let read = |name: &str, text: &String| {
            Decimal::parse(&numbers::plain(text.trim(), None)).map_err(|cause| format!("{name}: {cause}"))
        };
        let (from, to) = (read("From", from)?, read("To", to)?);
        Kind::Whole(2, MOST_POINTS).check(points.trim()).map_err(|cause| format!("Points: {cause}"))?;
        let steps = i128::from(read("Points", points)?.whole().unwrap_or(2) - 1);
        let grain = match self.kind {
            Kind::Whole(..) => Decimal::ONE.0,
            _ => 10i128.pow(((to - from).0.abs() / steps).max(1).ilog10().saturating_sub(3)),
        };
        let mut values: Vec<Decimal> = (0..=steps)
            .map(|step| Decimal((from.0 + (to - from).0 * step / steps + grain / 2).div_euclid(grain) * grain))
            .collect();
        values.sort();
        values.dedup();
        Ok(values)
    }
}

#[derive(Clone, PartialEq)]
struct Point {
    value: Decimal,
    book: Book,
    /// Once solved: the outcome, where the data allowed one, and what to say of it.
    found: Option<(Option<Outcome>, String)>,
}

impl Point {
    fn outcome(&self) -> Option<&Outcome> {
        self.found.as_ref()?.0.as_ref()
    }
}

async fn solve(problem: Problem, options: &Options) -> Result<(Outcome, String), Error> {
    problem.validate()?;
    let outcome = pool::solve(&problem, options, |_, _| {}).await?;
    let mut words = verdict(problem.about, &outcome);
    if !outcome.plan.is_null() {
        words = format!("{} {words}", pool::report(problem, outcome.plan.clone()).await?.headline);
    }
    Ok((outcome, words))
}

#[component]
pub fn Sweep(desk: Desk, #[prop(into)] show_plan: Callback<()>) -> impl IntoView {
    let target = Memo::new(move |_| Target::selected(desk));
    let (range, seconds, complaint) =
        (RwSignal::new([const { String::new() }; 3]), RwSignal::new(2.0), RwSignal::new(None));
    let (swept, points, running, task) =
        (RwSignal::new(String::new()), RwSignal::new(Vec::<Point>::new()), RwSignal::new(false), Task::new());
    Effect::new(move |last: Option<Option<(usize, usize, usize)>>| {
        let Target { cell, value, .. } = target.get()?;
        let half = if value == Decimal::ZERO { Decimal::ONE } else { Decimal(value.0.abs() / 2) };
        let from = if value == Decimal::ZERO { value } else { value - half };
        if last.flatten() != Some(cell) {
            range.set([from.to_string(), (value + half).to_string(), "11".into()]);
        }
        Some(cell)
    });
    let press = move |_| {
        task.stop();
        let Some(target) = target.get_untracked().filter(|_| !running.get_untracked()) else {
            return running.set(false);
        };
        let values = target.values(&range.read_untracked());
        complaint.set(values.as_ref().err().map(|cause| sentence(cause)));
        let (Ok(values), problem) = (values, desk.problem.get_untracked()) else { return };
        let point = |value: Decimal| {
            let (mut book, (table, row, position)) = (problem.book.clone(), target.cell);
            book.put(table, row, position, value.to_string());
            Point { value, book, found: None }
        };
        points.set(values.into_iter().map(point).collect());
        swept.set(target.label);
        running.set(true);
        let options = Options { threads: 1, time_limit: seconds.get_untracked(), ..desk.options.get_untracked() };
        task.start(async move {
            let jobs = points
                .get_untracked()
                .into_iter()
                .enumerate()
                .map(|(at, point)| (at, Problem { book: point.book, ..problem.clone() }));
            let job = async |(at, problem): (usize, Problem)| {
                let found = solve(problem, &options).await.map_or_else(
                    |error| (None, fault_lines(&error).swap_remove(0)),
                    |(outcome, words)| (Some(outcome), words),
                );
                points.write()[at].found = Some(found);
            };
            futures::stream::iter(jobs).for_each_concurrent(pool::cores(), job).await;
            running.set(false);
        });
    };
    let open = move |at: usize| {
        let point = points.read_untracked()[at].clone();
        desk.edit(|book| *book = point.book.clone());
        desk.adopt(point.outcome().cloned(), None);
        desk.app.say(format!("{} is now {}. Undo puts the data back.", swept.get_untracked(), point.value));
        show_plan.run(());
    };
    let field = move |at: usize, label: &'static str| {
        view! {
            <label class="field short"><span>{label}</span>
                <input prop:value=move || range.read()[at].clone() on:input=move |event| range.write()[at] = event_target_value(&event) />
            </label>
        }
    };
    let limits = [("2", "2 seconds"), ("10", "10 seconds"), ("60", "1 minute")]
        .map(|(value, label)| (value.to_string(), label.to_string()));
    let any = Memo::new(move |_| !points.read().is_empty());
    view! {
        <h2>{move || target.get().map_or("What if one number were different?".into(), |target| format!("Vary {}", target.label))}</h2>
        <p class="hint">"Select any number in the data, give it a range, and see what becomes of the plan."</p>
        <div class="fields" hidden=move || target.read().is_none() && !running.get()>
            {field(0, "From")}{field(1, "To")}{field(2, "Points")}
            {select("Time for each", limits.to_vec(), "2".into(), move |limit| seconds.set(limit.parse().unwrap_or(2.0)))}
            <button on:click=press>{move || if running.get() { "Stop sweep" } else { "Run sweep" }}</button>
        </div>
        {move || complaint.get().map(|cause| view! { <p class="notice bad" role="alert">{cause}</p> })}
        {move || any.get().then(|| results(desk, swept, points, running, open))}
    }
}

fn results(
    desk: Desk,
    swept: RwSignal<String>,
    points: RwSignal<Vec<Point>>,
    running: RwSignal<bool>,
    open: impl Fn(usize) + Copy + Send + 'static,
) -> impl IntoView {
    let draw = move |width: f64| {
        let points = points.read();
        let solved = points
            .iter()
            .enumerate()
            .filter_map(|(at, point)| Some((at, point.value.to_f64(), point.outcome()?.objective?, point)));
        let plot = Plot::new(
            width,
            240.0,
            points.iter().map(|point| point.value.to_f64()),
            solved.clone().map(|point| point.2),
        );
        let dot = |(at, x, y, point): (usize, f64, f64, &Point)| {
            let press = move |event: KeyboardEvent| {
                if ["Enter", " "].contains(&event.key().as_str()) {
                    event.prevent_default();
                    open(at);
                }
            };
            let unproved = point.outcome().is_some_and(|outcome| outcome.status != Status::Optimal);
            view! {
                <circle class="point" class:unproved=unproved cx=plot.x.at(x) cy=plot.y.at(y) r="6" role="button" tabindex="0"
                    aria-label=format!("Open the plan for {}", point.value) on:click=move |_| open(at) on:keydown=press />
            }
        };
        view! {
            {plot.axes(swept.get(), desk.objective().into())}
            <path class="line first" d=plot.path(solved.clone().map(|point| (point.1, point.2)), false) />
            {solved.map(dot).collect_view()}
        }
    };
    let row = move |(at, point): (usize, &Point)| {
        let objective = point.outcome().and_then(|outcome| outcome.objective);
        let pending = if running.get() { "Solving…" } else { "Not solved." };
        view! {
            <tr>
                <td class="number">{point.value.to_string()}</td>
                <td class="number">{objective.map(number)}</td>
                <td class="prose">{point.found.as_ref().map_or(pending.to_string(), |found| found.1.clone())}</td>
                <td>{point.outcome().map(|_| view! { <button class="link" on:click=move |_| open(at)>"Open"</button> })}</td>
            </tr>
        }
    };
    let head = view! { <th class="number">{swept}</th><th class="number">{desk.objective()}</th><th>"Plan"</th><th><span class="unseen">"Open"</span></th> };
    view! {
        {chart("group", "The result at each value".into(), 240.0, draw)}
        <p class="hint">"Press a point to open its plan. A hollow point is not proved best."</p>
        {frame("Sweep".into(), head, move || points.read().iter().enumerate().map(row).collect_view())}
    }
}

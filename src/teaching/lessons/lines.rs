//! Line balancing and disassembly, and the sheet of stations that the horizon shares.

use super::Lesson;
use crate::Error;
use crate::planners::disassembly::data::Data;
use crate::planners::disassembly::graph::Graph;
use crate::planners::disassembly::plan::Plan;
use crate::tables::{Book, Decimal};
use crate::teaching::dial::{Dial, Effect};
use crate::teaching::exercise::{Ask, Exercise, OBJECTIVE};
use crate::teaching::sheet::{Entries, Form, Input, Sheet};

pub const BALANCING: Lesson = Lesson {
    planner: "line-balancing",
    example: include_str!("balancing.json"),
    title: "Fill every station",
    story: "A stool must leave the line every 20 seconds. Each of its six tasks goes to one station, and never to an \
            earlier one than a task that it must follow.",
    rule: "Go down the list of tasks, and open a new station whenever the next one does not fit.",
    flaw: "Time that a station has left over is lost for good. A task further down the list might have filled it, and \
           which one does depends on what the later stations will need.",
    sheet,
    dials: &[
        Dial { label: "Cycle time", table: "line", columns: &["cycle_time"], effect: Effect::Around },
        Dial { label: "Time of the first task", table: "tasks", columns: &["time"], effect: Effect::Around },
    ],
    exercises: [
        Exercise {
            dial: 0,
            question: "Orders rise, and the cycle time must fall to {}. How many stations are needed?",
            ask: Ask::Value(-3),
            measure: OBJECTIVE,
        },
        Exercise {
            dial: 1,
            question: "How long may the first task take before the line does any worse?",
            ask: Ask::Limit(1),
            measure: OBJECTIVE,
        },
    ],
};

pub const DISASSEMBLY: Lesson = Lesson {
    planner: "disassembly",
    example: include_str!("disassembly.json"),
    title: "Know when to stop",
    story: "Returned printers hold a few parts that sell. Each task costs money, and every station is paid for the whole \
            cycle, busy or not. The fullest station sets the cycle.",
    rule: "Take everything apart, in the order of the list, and fill each station as far as the longest cycle allows.",
    flaw: "A part may be worth less than the work and the idle time that it brings. Yet a task that loses money may open \
           the way to one that pays. So what to remove, and where, must be decided together.",
    sheet,
    dials: &[
        Dial { label: "Station cost", table: "line", columns: &["station_cost"], effect: Effect::Percent },
        Dial { label: "Longest cycle", table: "line", columns: &["max_cycle_time"], effect: Effect::Around },
    ],
    exercises: [
        Exercise {
            dial: 0,
            question: "Wages bring the station cost to {} of what it was. What does a product earn at best?",
            ask: Ask::Value(4),
            measure: OBJECTIVE,
        },
        Exercise {
            dial: 1,
            question: "How far can the longest cycle be lowered, in the slider's steps, before the profit falls?",
            ask: Ask::Limit(-1),
            measure: OBJECTIVE,
        },
    ],
};

pub fn tasks(data: &Data) -> Vec<String> {
    data.tasks.iter().map(|task| format!("{} ({})", task.name, task.time)).collect()
}

pub fn station(data: &Data) -> Input {
    let most = data.stations.unwrap_or(0).max(data.tasks.len());
    Input::one_of("Left out", (1..=most).map(|at| format!("Station {at}")))
}

fn sheet(book: &Book) -> Result<Sheet, Error> {
    let data = Data::read(book, &[])?;
    let forms = vec![Form::new("Task (time)", tasks(&data), [("Where", station(&data))])];
    let rule = |data: &Data| vec![next_fit(data).into_iter().map(|at| vec![at]).collect()];
    Sheet::new(forms, data, rule, |data, entries| Plan::of(data, &stations(data, &entries[0], 0)))
}

/// By task: its station from 1, or 0. Of rival tasks, the first is done.
pub fn next_fit(data: &Data) -> Vec<f64> {
    let graph = Graph::new(data);
    let rivals: Vec<usize> = graph.choices.iter().flat_map(|choice| choice.members.iter().skip(1).copied()).collect();
    let wanted: Vec<usize> = (0..graph.nodes.len()).filter(|node| !rivals.contains(node)).collect();
    let order = graph.sequence(&wanted, &mut vec![false; graph.nodes.len()], |_| false);
    let share = Decimal(data.tasks.iter().map(|task| task.time.0).sum::<i128>() / data.stations.unwrap_or(1) as i128);
    let (mut places, mut at, mut load) = (vec![0.0; data.tasks.len()], 1, Decimal::ZERO);
    for task in order.into_iter().filter(|&task| task < data.tasks.len()) {
        let full = load > Decimal::ZERO && load + data.tasks[task].time > data.cycle_limit().unwrap_or(share);
        if full && data.stations != Some(at) {
            (at, load) = (at + 1, Decimal::ZERO);
        }
        (places[task], load) = (at as f64, load + data.tasks[task].time);
    }
    places
}

/// The tasks of each station in one column of entries, in a working order as far as they have one.
pub fn stations(data: &Data, entries: &Entries, column: usize) -> Vec<Vec<usize>> {
    let graph = Graph::new(data);
    let mut done = vec![false; graph.nodes.len()];
    let station = |at: usize| {
        let own: Vec<usize> = (0..entries.len()).filter(|&task| entries[task][column] as usize == at).collect();
        let with_dummies: Vec<usize> =
            (data.tasks.len()..done.len()).filter(|&node| !done[node]).chain(own.clone()).collect();
        let mut order = graph.sequence(&with_dummies, &mut done, |_| false);
        order.extend(graph.sequence(
            &with_dummies.into_iter().filter(|&node| !done[node]).collect::<Vec<_>>(),
            &mut done,
            |_| true,
        ));
        order.extend(own.into_iter().filter(|&task| !done[task]));
        order
    };
    (1..=entries.iter().map(|row| row[column] as usize).max().unwrap_or(0)).map(station).collect()
}

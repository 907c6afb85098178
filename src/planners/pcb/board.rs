//! From the placements of a board to a problem: its reels, their package classes, and an example line to edit.

use std::collections::{HashMap, HashSet};

use super::data::Spot;
use super::tables::TABLES;
use crate::tables::{Book, limits, numbers};

/// Each machine's name, and its seconds for each board.
const MACHINES: [(&str, f64); 3] = [("Chip shooter", 4.0), ("All-rounder", 4.0), ("Fine placer", 5.0)];

struct Class {
    name: &'static str,
    slots: u32,
    /// By machine; 0 where it cannot.
    times: [f64; 3],
    /// A package is in the first class that has a part of its name.
    parts: &'static [&'static str],
}

const OTHER: Class = Class {
    name: "Connector or odd shape",
    slots: 3,
    times: [0.0, 2.0, 1.6],
    parts: &["CONN", "SOCKET", "HEADER", "MOLEX", "JST", "USB", "SWITCH", "SW_"],
};

const CLASSES: [Class; 5] = [
    OTHER,
    Class { name: "Fine-pitch IC", slots: 3, times: [0.0, 1.8, 1.1], parts: &["BGA", "QFP", "CSP", "LGA"] },
    Class {
        name: "IC",
        slots: 2,
        times: [0.0, 0.8, 0.9],
        parts: &["SOIC", "SOP", "QFN", "DFN", "SON", "SO-", "SO8", "PLCC"],
    },
    Class {
        name: "Small outline",
        slots: 1,
        times: [0.25, 0.45, 0.7],
        parts: &["SOT", "SOD", "SC-7", "SC70", "MELF", "D_SM", "CRYSTAL"],
    },
    Class {
        name: "Chip",
        slots: 1,
        times: [0.12, 0.3, 0.6],
        parts: &[
            "01005", "0201", "0402", "0603", "0805", "1206", "1210", "1812", "2512", "RESC", "CAPC", "INDC", "LEDC",
        ],
    },
];

fn class_of(package: &str) -> &'static Class {
    let package = package.to_uppercase();
    CLASSES.iter().find(|class| class.parts.iter().any(|part| package.contains(part))).unwrap_or(&OTHER)
}

/// Each spot comes with the value of its reel, or with none if it is not to be placed.
pub fn book(spots: &[(Spot, Option<String>)]) -> Book {
    let (mut book, mut reels, mut known, mut names) = (Book::new(TABLES), Vec::new(), HashMap::new(), HashSet::new());
    for (spot, value) in spots {
        let reel = value.as_ref().map(|value| {
            *known.entry((value, &spot.package)).or_insert_with(|| {
                let both = if *value == spot.package { value.clone() } else { format!("{value} {}", spot.package) };
                let both: String = both.chars().take(limits::NAME_CHARS - 10).collect();
                let stem = Some(both.trim()).filter(|stem| !stem.is_empty()).unwrap_or("Unnamed");
                let mut numbered = [stem.to_string()].into_iter().chain((2..).map(|nth| format!("{stem} ({nth})")));
                reels.push((
                    numbered.find(|name| names.insert(name.clone())).unwrap_or_default(),
                    0,
                    class_of(&spot.package),
                ));
                reels.len() - 1
            })
        });
        reel.into_iter().for_each(|reel| reels[reel].1 += 1);
        let (name, [x, y, rotation]) =
            (reel.map_or("", |reel| &reels[reel].0), [spot.x, spot.y, spot.rotation].map(numbers::write));
        book.push("board", [&spot.designator, name, &spot.value, &spot.package, &x, &y, &rotation, &spot.side]);
    }
    for (name, count, class) in &reels {
        book.add("components", &[("name", name), ("count", count), ("slots", &class.slots), ("class", &class.name)]);
    }
    let slots = reels.iter().map(|reel| reel.2.slots).sum::<u32>().div_ceil(15).max(4) * 10;
    MACHINES
        .iter()
        .for_each(|(name, setup)| book.add("machines", &[("name", name), ("setup_time", setup), ("slots", &slots)]));
    for class in CLASSES.iter().rev() {
        let times = class.times.map(|time| if time > 0.0 { time.to_string() } else { String::new() });
        book.push("classes", [class.name.to_string()].into_iter().chain(times));
    }
    book
}

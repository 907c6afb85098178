//! A lesson for each planner. Its words, rule, sliders and exercises fit any data; only its story is of its own example.

mod batch;
mod buffers;
mod chromatography;
mod horizon;
mod lines;
mod loading;
mod lot_sizing;
mod matching;
mod pcb;

use super::dial::Dial;
use super::exercise::Exercise;
use super::sheet::Sheet;
use crate::planners::About;
use crate::tables::Book;
use crate::{Error, Problem};

pub struct Lesson {
    planner: &'static str,
    /// A problem file.
    example: &'static str,
    pub title: &'static str,
    pub story: &'static str,
    /// What anybody would try first.
    pub rule: &'static str,
    /// Why that falls short.
    pub flaw: &'static str,
    pub sheet: fn(&Book) -> Result<Sheet, Error>,
    pub dials: &'static [Dial],
    pub exercises: [Exercise; 2],
}

static LESSONS: &[Lesson] = &[
    matching::LESSON,
    lot_sizing::LESSON,
    lines::BALANCING,
    lines::DISASSEMBLY,
    horizon::LESSON,
    batch::LESSON,
    loading::LESSON,
    buffers::LESSON,
    pcb::LESSON,
    chromatography::LESSON,
];

impl Lesson {
    pub fn of(about: &About) -> &'static Lesson {
        LESSONS.iter().find(|lesson| lesson.planner == about.id).expect("every planner has a lesson")
    }

    pub fn example(&self) -> Problem {
        Problem::from_json(self.example).expect("the tests read it")
    }
}

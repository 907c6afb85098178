//! The points of a curve over gamma, and their risks.

use leptos::prelude::*;
use serde::Deserialize;

use crate::planners::protection::{Risk, with_gamma};
use crate::tables::{Book, Decimal};
use crate::ui::curve::{Curve, Point};

pub const GAMMA: &str = "Delays allowed for";

pub fn risk_of(point: &Point) -> Option<Risk> {
    Risk::deserialize(&point.report.as_ref()?.figures["risk"]).ok()
}

pub fn variants(curve: Curve, gammas: Vec<f64>) -> Vec<(Decimal, Book)> {
    let book = curve.desk.problem.read_untracked().book.clone();
    gammas.into_iter().map(Decimal::from_f64).map(|gamma| (gamma, with_gamma(&book, gamma))).collect()
}

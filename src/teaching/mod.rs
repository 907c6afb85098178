//! What the classroom teaches from, apart from any screen: lessons, published models, and solvers that go step by step.

pub mod dial;
pub mod exercise;
pub mod formulations;
pub mod lessons;
pub mod papers;
pub mod planes;
pub mod rows;
pub mod sheet;
pub mod tree;

//! The interface. Scripts start it through the functions that `millwright::ui` exports.

fn main() {
    millwright::ui::report_panics();
}

//! Lot sizing: the plan over time, stock by age, and what shelf life changes.

mod schedule;
mod shelf_life;
mod stock;

use leptos::prelude::*;

use crate::planners::lot_sizing::edits::{ORDERS, RUNS};
use crate::planners::lot_sizing::report::{COSTS, Figures, LOT_USE, PURCHASES};
use crate::ui::desk::Desk;
use crate::ui::widgets::bullets;

pub fn view(desk: Desk) -> impl IntoView {
    let figures = super::figures::<Figures>(desk);
    let section = move |title| super::section(desk, title);
    let spoilage = move || {
        let reasons =
            desk.report.read().as_ref().map(|report| report.reasons.clone()).filter(|reasons| !reasons.is_empty())?;
        Some(view! { <div class="notice spoilage">{bullets(reasons)}</div> })
    };
    view! {
        <section>
            <h3>"Units to make"</h3>
            <p class="hint screen-only">"Press a number to change it by hand, or to fix it and solve the rest again."</p>
            {schedule::view(desk, figures, RUNS)}
        </section>
        <Show when=move || !figures.read().orders.is_empty()>
            <section><h3>"Batches to order"</h3>{schedule::view(desk, figures, ORDERS)}</section>
            <section class="screen-only"><h3>"Stock by age"</h3>{stock::view(desk, figures)}{spoilage}</section>
        </Show>
        <Show when=move || figures.read().perishable>{shelf_life::view(desk)}</Show>
        {section(COSTS)}
        {section(PURCHASES)}
        {section(LOT_USE)}
    }
}

//! Runs or orders with periods across the top, where each can be changed by hand or fixed.

use std::collections::HashSet;

use leptos::prelude::*;

use crate::planners::lot_sizing::data::{MOST_UNITS, in_a_sentence};
use crate::planners::lot_sizing::edits::{self, RUNS};
use crate::planners::lot_sizing::plan::Plan;
use crate::planners::lot_sizing::report::Figures;
use crate::tables::text::number;
use crate::tables::{Decimal, Kind, numbers};
use crate::ui::desk::Desk;
use crate::ui::listing::frame;
use crate::ui::widgets::{Dialog, Icon, icon, sentence};

/// Rows shown at first, since a long horizon makes each one wide; and periods that fit across a sheet of paper.
const ROWS: usize = 12;
const PRINTED_PERIODS: usize = 13;

#[derive(Clone)]
struct Choice {
    item: String,
    period: usize,
    label: String,
    quantity: i64,
    fixed: bool,
}

/// `pins` is the table of pins that belongs to it, which also says whether it shows runs or orders.
pub fn view(desk: Desk, figures: Memo<Figures>, pins: &'static str) -> impl IntoView {
    let (chosen, all) = (RwSignal::new(None::<Choice>), RwSignal::new(false));
    let fixed = Memo::new(move |_| {
        edits::pins(&desk.problem.read().book, pins).map(|pin| (pin.0.to_string(), pin.1)).collect::<HashSet<_>>()
    });
    let tables = move || {
        let (figures, fixed, printing) = (figures.read(), fixed.read(), desk.app.printing.get());
        let (title, item, rows) = if pins == RUNS {
            ("Units to make", "Product", &figures.production)
        } else {
            ("Batches to order", "Material", &figures.orders)
        };
        let shown = if printing || all.get() { rows.len() } else { ROWS };
        let cell = |name: &String, period: usize, quantity: i64| {
            let (label, fixed) = (in_a_sentence(&figures.labels[period]), fixed.contains(&(name.clone(), period)));
            let spoken = format!("{name}, {label}: {quantity}{}", if fixed { ", fixed" } else { "" });
            let choice = Choice { item: name.clone(), period, label, quantity, fixed };
            view! {
                <td class="number">
                    <button class="amount" class:none={quantity == 0} aria-label=spoken aria-haspopup="dialog" on:click=move |_| chosen.set(Some(choice.clone()))>
                        {fixed.then(|| icon(Icon::Pin))}{if quantity == 0 { "·".into() } else { number(quantity as f64) }}
                    </button>
                </td>
            }
        };
        let table = |periods: &[usize]| {
            let head = periods
                .iter()
                .map(|&at| view! { <th scope="col" class="number">{figures.labels[at].clone()}</th> })
                .collect_view();
            let row = |(name, row): &(String, Vec<i64>)| view! { <tr><th scope="row">{name.clone()}</th>{periods.iter().map(|&at| cell(name, at, row[at])).collect_view()}</tr> };
            frame(
                title.into(),
                view! { <th scope="col">{item}</th>{head} },
                rows.iter().take(shown).map(row).collect_view(),
            )
        };
        let periods: Vec<usize> = (0..figures.labels.len()).collect();
        let more = (rows.len() > shown).then(|| view! { <p class="more"><button on:click=move |_| all.set(true)>{format!("Show all {}", rows.len())}</button></p> });
        view! { {periods.chunks(if printing { PRINTED_PERIODS } else { usize::MAX }).map(table).collect_view()}{more} }
    };
    view! {
        <div class="schedule">{tables}</div>
        {move || chosen.get().map(|choice| untrack(|| dialog(desk, pins, choice, move || chosen.set(None))))}
    }
}

fn dialog(
    desk: Desk,
    pins: &'static str,
    choice: Choice,
    close: impl Fn() + Copy + Send + Sync + 'static,
) -> impl IntoView {
    let (unit, noun) = if pins == RUNS { ("Units", "run") } else { ("Batches", "order") };
    let (title, typed, fixed) =
        (format!("{}, {}", choice.item, choice.label), RwSignal::new(choice.quantity.to_string()), choice.fixed);
    let (item, period) = (StoredValue::new(choice.item), choice.period);
    let quantity = Memo::new(move |_| {
        let plain = numbers::plain(typed.read().trim(), None);
        Kind::Whole(0, MOST_UNITS).check(&plain).and_then(|()| Decimal::parse(&plain)).map(|whole| whole.floor() as u32)
    });
    let change = move |_| {
        desk.edit_plan(|plan: &mut Plan| {
            let row =
                if pins == RUNS { &mut plan.production } else { &mut plan.orders }.entry(item.get_value()).or_default();
            row.resize(row.len().max(period + 1), 0);
            row[period] = quantity.get_untracked().unwrap_or(row[period]);
            plan.usage = None;
        });
        close();
    };
    let pin = move |quantity: Option<u32>| {
        desk.edit(|book| edits::pin(book, pins, &item.read_value(), period, quantity));
        close();
    };
    let bad = move || quantity.read().is_err();
    view! {
        <Dialog title close>
            <div class="fields">
                <label class="field short"><span>{unit}</span><input inputmode="numeric" prop:value=typed on:input=move |event| typed.set(event_target_value(&event)) /></label>
                <button disabled=bad on:click=change>"Change this plan by hand"</button>
            </div>
            {move || quantity.get().err().map(|cause| view! { <p class="notice bad" role="alert">{sentence(&cause)}</p> })}
            <h3>"Set a rule, then solve again"</h3>
            <div class="actions">
                <button disabled=bad on:click=move |_| pin(quantity.get_untracked().ok())>{format!("Fix this {noun}")}</button>
                <button on:click=move |_| pin(Some(0))>{format!("No {noun} in this period")}</button>
                {fixed.then(|| view! { <button on:click=move |_| pin(None)>"Set it free"</button> })}
            </div>
        </Dialog>
    }
}

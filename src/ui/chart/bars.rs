//! Rows of named blocks laid end to end, against a limit.

use leptos::prelude::*;

use super::{LETTER, Scale, chart, fitted};
use crate::tables::text::number;
use crate::ui::app::App;

const ROW: f64 = 28.0;
const TOP: f64 = 22.0;
/// Rows shown at first.
const ROWS: usize = 25;

#[derive(Clone, PartialEq)]
pub struct Block {
    pub name: String,
    pub size: f64,
    pub class: &'static str,
}

#[derive(Clone, PartialEq)]
pub struct Bars {
    /// What a row is, and what its length measures.
    pub side: &'static str,
    pub axis: &'static str,
    pub rows: Vec<(String, Vec<Block>)>,
    pub limit: Option<(f64, String)>,
}

impl Bars {
    /// `choose` is told the name of the block that is pressed.
    pub fn view(app: App, label: &'static str, bars: Signal<Bars>, choose: Option<Callback<String>>) -> AnyView {
        let (bars, all) = (Memo::new(move |_| bars.get()), RwSignal::new(false));
        let shown = Memo::new(move |_| {
            bars.read().rows.len().min(if all.get() || app.printing.get() { usize::MAX } else { ROWS })
        });
        let picture = move || {
            let rows = shown.get();
            let draw = move |width| bars.read().draw(rows, width, choose);
            (rows > 0).then(|| untrack(|| chart("img", label.into(), TOP + ROW * rows as f64 + 40.0, draw)))
        };
        let more = move || {
            let count = Some(bars.read().rows.len()).filter(|&count| count > shown.get())?;
            Some(
                view! { <p class="more"><button on:click=move |_| all.set(true)>{format!("Show all {}", number(count as f64))}</button></p> },
            )
        };
        view! { {picture}{more} }.into_any()
    }

    fn draw(&self, shown: usize, width: f64, choose: Option<Callback<String>>) -> impl IntoView + use<> {
        let lengths = self.rows.iter().map(|row| row.1.iter().map(|block| block.size).sum());
        let longest = lengths.chain(self.limit.as_ref().map(|limit| limit.0)).fold(0.0, f64::max);
        let side = (self.rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0) as f64 * LETTER + 8.0)
            .min(width / 3.0);
        let scale = Scale {
            low: 0.0,
            high: if longest > 0.0 { longest } else { 1.0 },
            from: side,
            to: width - 12.0,
            whole: false,
        };
        let bottom = TOP + ROW * shown as f64 + 2.0;
        let row = |(at, (name, blocks)): (usize, &(String, Vec<Block>))| {
            let (y, mut end) = (TOP + ROW * at as f64, 0.0);
            let block = |block: &Block| {
                let (x, name) = (scale.at(end), block.name.clone());
                end += block.size;
                let width = (scale.at(end) - x).max(1.0);
                view! {
                    <g class=format!("block {}", block.class) class:pressable=choose.is_some() on:click=move |_| choose.into_iter().for_each(|choose| choose.run(name.clone()))>
                        <title>{format!("{}: {}", block.name, number(block.size))}</title>
                        <rect x=x y=y + 2.0 width=width height=ROW - 4.0 rx="3" />
                        <text x=x + width / 2.0 y=y + 18.0 text-anchor="middle">{fitted(&block.name, width - 4.0)}</text>
                    </g>
                }
            };
            view! {
                <text x=side - 7.0 y=y + 18.0 text-anchor="end">{fitted(name, side - 6.0)}</text>
                {blocks.iter().filter(|block| block.size > 0.0).map(block).collect_view()}
            }
        };
        let limit = self.limit.as_ref().map(|(limit, words)| {
            let x = scale.at(*limit);
            let anchor = if x > width / 2.0 { "end" } else { "start" };
            view! { <line class="mark" x1=x x2=x y1=TOP - 6.0 y2=bottom /><text x=x y="12" text-anchor=anchor>{words.clone()}</text> }
        });
        view! {
            <text class="label" x="0" y="12">{self.side}</text>
            {self.rows.iter().enumerate().take(shown).map(row).collect_view()}
            {limit}{scale.axis(bottom)}
            <text class="label" x=scale.to y=bottom + 34.0 text-anchor="end">{self.axis}</text>
        }
    }
}

//! Picked and dropped files: the preview, its questions, and what becomes of the result.

use std::collections::BTreeMap;
use std::sync::Arc;

use leptos::html::Input;
use leptos::prelude::*;

use super::app::{App, Open};
use super::browser::Task;
use super::listing::plain_table;
use super::route::Route;
use super::store::{Solved, read_backup};
use super::widgets::{Dialog, bullets, fault_lines, select};
use crate::files::{Context, File, Import, Question, export};
use crate::tables::limits;
use crate::tables::text::count;
use crate::worker::pool;
use crate::{Error, Problem};

const REMEMBERED: &str = "millwright.answers";
const PREVIEW_ROWS: usize = 5;

#[component]
pub fn OpenButton(app: App, label: &'static str, #[prop(optional)] primary: bool) -> impl IntoView {
    let picker = NodeRef::<Input>::new();
    let picked = move |_| {
        if let Some(picker) = picker.get_untracked() {
            picker.files().into_iter().for_each(|files| take_files(app, files));
            picker.set_value("");
        }
    };
    view! {
        <button class:primary=primary on:click=move |_| { picker.get_untracked().inspect(|picker| picker.click()); }>{label}</button>
        <input node_ref=picker type="file" multiple hidden accept=".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.zip,.json,.alb,.in2,.pos,.mnt,.mnb" on:change=picked />
    }
}

pub fn take_files(app: App, list: web_sys::FileList) {
    if app.refuses_changes() {
        return;
    }
    let list = gloo::file::FileList::from(list);
    leptos::task::spawn_local(async move {
        let mut files = Vec::new();
        for file in list.iter() {
            match read(app, file).await {
                Ok(file) => files.extend(file),
                Err(error) => return app.complain(&error.within(&file.name())),
            }
        }
        if !files.is_empty() {
            app.importing.set(Some(Arc::new(files)));
        }
    });
}

/// A backup is restored at once, and leaves nothing to import.
async fn read(app: App, file: &gloo::file::File) -> Result<Option<File>, Error> {
    let contents = async |blob: &gloo::file::Blob| {
        gloo::file::futures::read_as_bytes(blob)
            .await
            .map_err(|_| Error::new("this could not be read; a folder's files must be picked themselves"))
    };
    // A backup may be larger than any one file.
    let backup = read_backup(&contents(&file.slice(0, 64)).await?).is_some();
    if file.size() > if backup { 10 * limits::FILE_BYTES } else { limits::FILE_BYTES } as u64 {
        return Err(limits::file_too_large());
    }
    let bytes = contents(file).await?;
    let Some(records) = read_backup(&bytes).transpose()? else { return Ok(Some(File { name: file.name(), bytes })) };
    if app.embedded {
        return Err(Error::new("a backup opens only in Millwright's own page"));
    }
    let (all, new) = (records.len(), app.store.restore(records));
    app.say(format!("Restored {}; {} already here.", count(new, "scenario"), all - new));
    Ok(None)
}

fn open_desk(app: App) -> Option<Open> {
    app.current.get_value().filter(|desk| !desk.problem.is_disposed())
}

fn storage(app: App) -> Option<web_sys::Storage> {
    (!app.embedded).then(|| window().local_storage().ok()?)?
}

fn remembered(app: App) -> BTreeMap<String, String> {
    let stored = storage(app).and_then(|storage| storage.get_item(REMEMBERED).ok()?);
    stored.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
}

#[component]
pub fn Importing(app: App, files: Arc<Vec<File>>) -> impl IntoView {
    let (answers, found, task) =
        (RwSignal::new(remembered(app)), RwSignal::new(None::<Result<Import, Error>>), Task::new());
    let (busy, close) = (RwSignal::new(true), move || app.importing.set(None));
    let title = if let [file] = &files[..] {
        format!("Open {}", file.name)
    } else {
        format!("Open {}", count(files.len(), "file"))
    };
    let only_json = files.iter().all(|file| file.name.to_lowercase().ends_with(".json"));
    let accept = move |import: Import| {
        // Storage may be blocked, in which case the questions are asked again next time.
        let _ = storage(app).map(|storage| {
            storage.set_item(REMEMBERED, &crate::planners::to_value(&answers.get_untracked()).to_string())
        });
        close();
        apply(app, import);
    };
    Effect::new(move || {
        let blank = || app.route.with_untracked(Route::planner).map(|about| Problem::blank(about, ""));
        let context = Context {
            open: open_desk(app).map(|desk| desk.problem.get_untracked()).or_else(blank),
            answers: answers.get(),
        };
        let files = files.clone();
        busy.set(true);
        task.start(async move {
            match pool::import(&files, context).await {
                Ok(import) if only_json && import.questions.is_empty() => return accept(import),
                Err(error) if found.read_untracked().as_ref().is_some_and(Result::is_ok) => {
                    // The questions stay, since another answer may mend it.
                    found.update(|found| {
                        found
                            .iter_mut()
                            .flatten()
                            .for_each(|import| (import.problem, import.notes) = (None, fault_lines(&error)))
                    });
                }
                other => found.set(Some(other)),
            }
            busy.set(false);
        });
    });
    let ready = move || {
        found.read().iter().flatten().any(|import| import.problem.is_some() && import.unanswered().next().is_none())
    };
    let action = move || match found.read().iter().flatten().any(|import| !import.whole) && open_desk(app).is_some() {
        _ if app.embedded => "Use this data",
        true => "Put into this scenario",
        false => "Open as a new scenario",
    };
    let body = move || {
        match found.get() {
        None => view! { <p class="hint">"Reading…"</p> }.into_any(),
        Some(Err(error)) => view! { <div class="notice bad" role="alert"><b>"This could not be opened. Nothing was changed."</b>{bullets(fault_lines(&error))}</div> }.into_any(),
        Some(Ok(import)) => preview(app, import, answers).into_any(),
    }
    };
    view! {
        <Dialog title close wide=true>
            {body}
            <footer>
                <button on:click=move |_| close()>"Cancel"</button>
                <button class="primary" disabled=move || busy.get() || !ready() on:click=move |_| found.get_untracked().into_iter().flatten().for_each(accept)>{action}</button>
            </footer>
        </Dialog>
    }
}

fn preview(app: App, import: Import, answers: RwSignal<BTreeMap<String, String>>) -> impl IntoView {
    let waiting = import.unanswered().next().is_some();
    let question = move |question: Question| {
        let unset = question.answer.is_none().then(|| (String::new(), "Choose…".to_string()));
        let choose = move |value| drop(answers.write().insert(question.id.clone(), value));
        select(
            question.text,
            unset.into_iter().chain(question.choices).collect(),
            question.answer.unwrap_or_default(),
            choose,
        )
    };
    let questions = (!import.questions.is_empty()).then(|| {
        view! {
            <div class="notice questions" class:warn=waiting>
                {import.questions.iter().cloned().map(question).collect_view()}
                <p class="hint" hidden=app.embedded>"Your answers are remembered for files like these."</p>
            </div>
        }
    });
    let tables = import.problem.as_ref().map(|Problem { book, .. }| {
        let read = (0..book.tables.len()).filter(|&at| import.tables.iter().any(|id| id == book.tables[at].id));
        let table = |at: usize| {
            let (mut top, rows) = (book.clone(), book.records(book.tables[at].id).count());
            top.rows[at].truncate(PREVIEW_ROWS);
            // Numbers as the grid will hold them: grouped thousands would look like the very doubt that was asked about.
            let mut listing = export::data(&top, at);
            listing.rows.iter_mut().flatten().for_each(|cell| *cell = cell.exact().into());
            (rows > 0).then(
                || view! { <h3>{book.tables[at].title}<small>{count(rows, "row")}</small></h3>{plain_table(&listing)} },
            )
        };
        read.map(table).collect_view()
    });
    let faults = import.problem.as_ref().and_then(|problem| problem.validate().err()).filter(|_| !waiting).map(|error| {
        view! { <div class="notice warn"><b>"You can open it, and mend these in the tables:"</b>{bullets(fault_lines(&error))}</div> }
    });
    let notes: Vec<String> =
        import.plan.iter().map(|_| "A plan comes with it.".to_string()).chain(import.notes.clone()).collect();
    let failed = import.problem.is_none() && !waiting;
    view! { {questions}{faults}{(!notes.is_empty() && !waiting).then(|| view! { <div class="notice" class:bad=failed>{bullets(notes)}</div> })}{tables} }
}

fn apply(app: App, Import { problem, whole, plan, .. }: Import) {
    match (problem, open_desk(app).filter(|_| !whole || app.embedded)) {
        (Some(problem), Some(desk)) if problem.about != desk.problem.read_untracked().about => {
            app.complain(&Error::new(format!("this is a file for another planner: {}", problem.about.title)))
        }
        (problem, Some(desk)) => desk.put.run((problem, plan)),
        (Some(problem), None) => {
            let solved =
                plan.map(|plan| Solved { outcome: None, edited: Some(plan), fingerprint: problem.book.fingerprint() });
            app.open(problem, solved);
        }
        (None, None) => app.complain(&Error::new("this file holds a plan but no data; open its problem first")),
    }
}

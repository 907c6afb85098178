//! LP and free MPS files, for HiGHS, Gurobi or CPLEX.

use std::collections::HashSet;

use super::{Model, Sense, Var};

/// Names that every reader takes: ASCII letters, digits and `_(),.`, with no two alike.
fn safe_names<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut taken = HashSet::from(["objective".to_string()]);
    let safe = |c: char| if c.is_ascii_alphanumeric() || "(),.".contains(c) { c } else { '_' };
    let unique = |(index, name): (usize, &String)| {
        let mut name: String =
            if name.is_empty() { format!("n{index}") } else { name.chars().take(200).map(safe).collect() };
        while !taken.insert(name.clone()) {
            name += &format!("_{index}");
        }
        name
    };
    names.enumerate().map(unique).collect()
}

fn names(model: &Model) -> (Vec<String>, Vec<String>) {
    (safe_names(model.columns.iter().map(|column| &column.name)), safe_names(model.rows.iter().map(|row| &row.name)))
}

fn notes(model: &Model, mark: char) -> Vec<String> {
    model.notes.iter().map(|note| format!("{mark} {}", note.replace(char::is_control, " "))).collect()
}

pub fn lp(model: &Model) -> String {
    let (columns, rows) = names(model);
    let sum = |terms: &[(Var, f64)]| {
        let term = |(i, (var, x)): (usize, &(Var, f64))| {
            let gap = if i > 0 && i % 2 == 0 { "\n  " } else { "" };
            format!("{gap} {} {} {}", if *x < 0.0 { '-' } else { '+' }, x.abs(), columns[var.0])
        };
        match (terms, columns.first()) {
            ([], Some(any)) => format!(" 0 {any}"),
            _ => terms.iter().enumerate().map(term).collect(),
        }
    };
    let costs: Vec<_> =
        model.columns.iter().enumerate().map(|(i, c)| (Var(i), model.stated(c.cost))).filter(|t| t.1 != 0.0).collect();
    let mut lines = notes(model, '\\');
    lines.extend([
        if model.negated { "Maximize" } else { "Minimize" }.into(),
        format!(" objective:{}", sum(&costs)),
        "Subject To".into(),
    ]);
    for (row, name) in model.rows.iter().zip(&rows) {
        let sense = ["<=", "=", ">="][row.sense as usize];
        lines.push(format!(" {name}:{} {sense} {}", sum(&row.terms), row.limit + 0.0));
    }
    lines.push("Bounds".into());
    for (column, name) in model.columns.iter().zip(&columns) {
        let upper = if column.upper.is_finite() { column.upper.to_string() } else { "+inf".into() };
        lines.push(format!(" {} <= {name} <= {upper}", column.lower));
    }
    lines.push("General".into());
    lines.extend(model.columns.iter().zip(&columns).filter(|(c, _)| c.integer).map(|(_, name)| format!(" {name}")));
    lines.push("End\n".into());
    lines.join("\n")
}

pub fn mps(model: &Model) -> String {
    let (columns, rows) = names(model);
    let mut entries = vec![Vec::new(); columns.len()];
    let mut lines = notes(model, '*');
    lines.push("NAME millwright".into());
    lines.extend(model.negated.then(|| "OBJSENSE\n    MAX".into()));
    lines.push("ROWS\n N objective".into());
    for (row, name) in model.rows.iter().zip(&rows) {
        let sense = match row.sense {
            Sense::AtMost => 'L',
            Sense::Equal => 'E',
            Sense::AtLeast => 'G',
        };
        lines.push(format!(" {sense} {name}"));
        row.terms.iter().for_each(|(var, x)| entries[var.0].push((name, x)));
    }
    lines.push("COLUMNS".into());
    let marker = |integer| format!(" MARKER 'MARKER' '{}'", if integer { "INTORG" } else { "INTEND" });
    let mut integer = false;
    for ((column, name), entries) in model.columns.iter().zip(&columns).zip(entries) {
        if column.integer != integer {
            integer = column.integer;
            lines.push(marker(integer));
        }
        lines.push(format!(" {name} objective {}", model.stated(column.cost)));
        lines.extend(entries.into_iter().map(|(row, x)| format!(" {name} {row} {x}")));
    }
    lines.extend(integer.then(|| marker(false)));
    lines.push("RHS".into());
    let limits = model.rows.iter().zip(&rows).filter(|(row, _)| row.limit != 0.0);
    lines.extend(limits.map(|(row, name)| format!(" RHS {name} {}", row.limit)));
    lines.push("BOUNDS".into());
    for (column, name) in model.columns.iter().zip(&columns) {
        lines.push(if column.lower.is_finite() {
            format!(" LO BOUND {name} {}", column.lower)
        } else {
            format!(" MI BOUND {name}")
        });
        lines.push(if column.upper.is_finite() {
            format!(" UP BOUND {name} {}", column.upper)
        } else {
            format!(" PL BOUND {name}")
        });
    }
    lines.push("ENDATA\n".into());
    lines.join("\n")
}

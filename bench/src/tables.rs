//! Prints what was measured on the files, with one number in each cell.

use crate::files::{COLUMNS, Row};

pub fn print(rows: &[Row]) {
    let columns = || 0..COLUMNS.len();
    print_head("Times better than tree-sitter", COLUMNS.map(|column| column.title.to_owned()));
    for row in rows {
        print_row(&row.name, columns().map(|column| row.ratio(column)));
    }
    let ratios = |column| rows.iter().map(move |row| row.ratio(column));
    let geometric_mean = |column| (ratios(column).map(f64::ln).sum::<f64>() / rows.len() as f64).exp();
    print_row("**Geometric mean**", columns().map(geometric_mean));
    print_row("**Worst file**", columns().map(|column| ratios(column).fold(f64::INFINITY, f64::min)));

    for (side, parser) in ["reback", "tree-sitter"].into_iter().enumerate() {
        print_head(parser, COLUMNS.map(|column| format!("{}, {}", column.title, column.unit)));
        rows.iter().for_each(|row| print_row(&row.name, row.costs.map(|costs| costs[side])));
    }

    let titles = ["KB", "Opening with an error, over opening", "Opening, over the slowest change of a token"];
    print_head("reback against itself", titles.map(str::to_owned));
    for row in rows {
        let (kilobytes, change) = (row.bytes / 1000, rounded(row.openings_per_change));
        println!("| {} | {kilobytes} | {:.2} | {change} |", row.name, row.cost_of_error);
    }
}

pub fn rounded(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 1.0))
}

fn print_head<const N: usize>(corner: &str, titles: [String; N]) {
    println!("\n| {corner} | {} |\n|---|{}", titles.join(" | "), "---|".repeat(N));
}

fn print_row(name: &str, values: impl IntoIterator<Item = f64>) {
    println!("| {name} | {} |", values.into_iter().map(rounded).collect::<Vec<_>>().join(" | "));
}

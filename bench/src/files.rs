//! What is measured on each file.

use std::path::Path;

use reback::Language;

use crate::editors::{Editor, Reback, TreeSitter};
use crate::keys::{self, Key};
use crate::timing::{percentile, time, time_to_make};
use crate::{Outcome, heap};

const REPEATS: usize = 21;

/// Less is better in each.
pub const COLUMNS: [&str; 6] = [
    "Opening, ms",
    "Heap, bytes per byte",
    "In a name, median µs",
    "Typing, median µs",
    "Typing, 99th percentile µs",
    "Walking, ms",
];

pub struct Row {
    pub name: String,
    bytes: usize,
    /// For each column, reback and tree-sitter.
    costs: [[f64; 2]; 6],
    /// How many times our slowest change of a token fits into our opening.
    hoeger: f64,
}

impl Row {
    /// How many times better reback is.
    pub fn ratio(&self, column: usize) -> f64 {
        self.costs[column][1] / self.costs[column][0]
    }
}

pub fn measure(path: &Path) -> Outcome<Row> {
    let text = String::from_utf8_lossy(&std::fs::read(path)?).into_owned();
    let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or("");
    let ours = Language::for_extension(extension).ok_or("no bundled language has this extension")?;
    let theirs = reback_bench::tree_sitter_language(ours.name())?;

    let opening = in_turns(|| {
        [time_to_make(|| Reback::open(&ours, &text)), time_to_make(|| TreeSitter::open(&theirs, &text))]
    });
    let (mut reback, our_heap) = heap::growth(|| Reback::open(&ours, &text));
    let (mut tree_sitter, their_heap) = heap::growth(|| TreeSitter::open(&theirs, &text));
    let walking = in_turns(|| [time(|| reback.walk()).1, time(|| tree_sitter.walk()).1]);

    let workloads = [keys::inside_names(reback.document()), keys::statements(reback.document())];
    let [in_name, typing] = workloads.map(|keys| [reback.press_all(&keys), tree_sitter.press_all(&keys)]);
    let slowest = slowest_change(&mut reback);
    if reback.text() != text || tree_sitter.text() != text {
        return Err("the edits did not lead back to the text".into());
    }
    let at = |times: &[Vec<f64>; 2], rank| times.each_ref().map(|times| percentile(times, rank));
    let heap = [our_heap, their_heap].map(|bytes| bytes as f64 / text.len() as f64);
    let mark = if reback.document().diagnostics().len() > 0 { ", with errors" } else { "" };
    Ok(Row {
        name: format!("{}{mark}", path.file_name().unwrap_or_default().display()),
        bytes: text.len(),
        costs: [opening, heap, at(&in_name, 50), at(&typing, 50), at(&typing, 99), walking],
        hoeger: 1e3 * opening[0] / slowest,
    })
}

/// The median of each side, in milliseconds.
fn in_turns(mut both: impl FnMut() -> [f64; 2]) -> [f64; 2] {
    let pairs = [(); REPEATS].map(|()| both());
    [0, 1].map(|side| percentile(&pairs.map(|pair| pair[side]), 50) / 1e3)
}

/// The worst of a hundred times would only measure the machine's noise, so each is the median of three.
fn slowest_change(reback: &mut Reback) -> f64 {
    let keys: Vec<Key> = keys::changed_tokens(reback.document());
    let passes = [(); 3].map(|()| reback.press_all(&keys));
    let median = |key: usize| percentile(&passes.each_ref().map(|pass| pass[key]), 50);
    (0..keys.len()).map(median).fold(0.0, f64::max)
}

pub fn print(rows: &[Row]) {
    println!(
        "| File | KB | {} | Höger |\n|---|---|{}---|",
        COLUMNS.join(" | "),
        "---|".repeat(COLUMNS.len())
    );
    for row in rows {
        let cell = |column: usize| {
            let [ours, theirs] = row.costs[column].map(rounded);
            format!("{ours} / {theirs} / **{}**", rounded(row.ratio(column)))
        };
        let cells: Vec<String> = (0..COLUMNS.len()).map(cell).collect();
        println!("| {} | {} | {} | {} |", row.name, row.bytes / 1000, cells.join(" | "), rounded(row.hoeger));
    }
    let mean = |ratio: &dyn Fn(&Row) -> f64| {
        rounded((rows.iter().map(|row| ratio(row).ln()).sum::<f64>() / rows.len() as f64).exp())
    };
    let means: Vec<String> = (0..COLUMNS.len()).map(|column| mean(&|row| row.ratio(column))).collect();
    println!("| Geometric mean | | **{}** | {} |", means.join("** | **"), mean(&|row| row.hoeger));
}

pub fn rounded(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 1.0))
}

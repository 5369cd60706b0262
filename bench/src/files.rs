//! What is measured on each file.

use std::path::Path;

use reback::Language;

use crate::editors::{Editor, Reback, TreeSitter};
use crate::keys::{self, Key};
use crate::timing::{mean, percentile, time, time_to_make};
use crate::{Outcome, heap};

const REPEATS: usize = 21;
const TYPING_PASSES: usize = 3;

/// A cost of which less is better.
pub struct Column {
    pub title: &'static str,
    pub unit: &'static str,
}

pub const COLUMNS: [Column; 7] = [
    Column { title: "Typing, mean", unit: "µs" },
    Column { title: "Typing, 99th percentile", unit: "µs" },
    Column { title: "Opening with an error", unit: "ms" },
    Column { title: "Opening", unit: "ms" },
    Column { title: "Heap", unit: "bytes per byte" },
    Column { title: "Walking", unit: "ms" },
    Column { title: "A key in a name", unit: "µs" },
];

pub struct Row {
    pub name: String,
    pub bytes: usize,
    /// For each column, reback and tree-sitter.
    pub costs: [[f64; 2]; COLUMNS.len()],
    /// How many times as long reback takes to open the file with an error as without.
    pub cost_of_error: f64,
    /// How many times our slowest change of a token fits into our opening.
    pub openings_per_change: f64,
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
    let (mut reback, our_heap) = heap::growth(|| Reback::open(&ours, &text));
    let (mut tree_sitter, their_heap) = heap::growth(|| TreeSitter::open(&theirs, &text));
    let heap = [our_heap, their_heap].map(|bytes| bytes as f64 / text.len() as f64);

    // The valid text and the broken ones take turns too, since their times are compared.
    let open = |text: &str| {
        [time_to_make(|| Reback::open(&ours, text)), time_to_make(|| TreeSitter::open(&theirs, text))]
    };
    let broken = keys::broken_texts(reback.document());
    let turns: Vec<_> =
        broken.iter().cycle().take(REPEATS).map(|broken| [open(&text), open(broken)]).collect();
    let opening = medians(turns.iter().map(|[valid, _]| *valid));
    let over_the_places = |figure: &dyn Fn(&[[f64; 2]; 2]) -> f64| {
        let of_place = |first| turns.iter().skip(first).step_by(broken.len()).map(figure).collect::<Vec<_>>();
        mean(&(0..broken.len()).map(|first| percentile(&of_place(first), 50)).collect::<Vec<_>>())
    };
    let opening_broken = [0, 1].map(|side| over_the_places(&|[_, broken]| broken[side]));
    // The machine's speed drifts, so each time is divided by that of its own turn.
    let cost_of_error = over_the_places(&|[valid, broken]| broken[0] / valid[0]);
    let walking = medians((0..REPEATS).map(|_| [time(|| reback.walk()).1, time(|| tree_sitter.walk()).1]));

    let workloads = [keys::inside_names(reback.document()), keys::statements(reback.document())];
    let [in_name, typing] =
        workloads.map(|keys| [typical_times(&mut reback, &keys), typical_times(&mut tree_sitter, &keys)]);
    let changes = keys::changed_tokens(reback.document());
    let slowest_change = typical_times(&mut reback, &changes).into_iter().fold(0.0, f64::max);
    if reback.text() != text || tree_sitter.text() != text {
        return Err("the edits did not lead back to the text".into());
    }

    let at = |times: &[Vec<f64>; 2], rank| times.each_ref().map(|times| percentile(times, rank));
    let in_ms = |times: [f64; 2]| times.map(|time| time / 1e3);
    let mark = if reback.document().diagnostics().len() > 0 { ", with errors" } else { "" };
    Ok(Row {
        name: format!("{}{mark}", path.file_name().unwrap_or_default().display()),
        bytes: text.len(),
        costs: [
            typing.each_ref().map(|times| mean(times)),
            at(&typing, 99),
            in_ms(opening_broken),
            in_ms(opening),
            heap,
            in_ms(walking),
            at(&in_name, 50),
        ],
        cost_of_error,
        openings_per_change: opening[0] / slowest_change,
    })
}

/// The median of each side.
fn medians(pairs: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    let pairs: Vec<_> = pairs.collect();
    [0, 1].map(|side| percentile(&pairs.iter().map(|pair| pair[side]).collect::<Vec<_>>(), 50))
}

/// For each key, the median of a few passes. The slowest of single times would only measure the machine's
/// noise.
fn typical_times(editor: &mut impl Editor, keys: &[Key]) -> Vec<f64> {
    let passes = [(); TYPING_PASSES].map(|()| editor.press_all(keys));
    (0..keys.len()).map(|key| percentile(&passes.each_ref().map(|pass| pass[key]), 50)).collect()
}

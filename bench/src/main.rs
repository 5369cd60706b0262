//! Measures reback beside tree-sitter, on the same files and edits in one process.

mod editors;
mod heap;
mod keys;

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::editors::{Editor, Reback, TreeSitter};
use crate::keys::Key;

const OPENINGS: usize = 15;

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    if paths.is_empty() {
        return Err("usage: reback-bench FILE.json|FILE.lua...".into());
    }
    println!("Each cell is reback, tree-sitter, and how many times better reback is.\n");
    println!(
        "| File | KB | Opening, MB/s | Heap, bytes per byte | All keys, median µs | In a name, median µs | Typing, median µs | Typing, 99th percentile µs |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    paths
        .iter()
        .try_for_each(|path| measure(Path::new(path)).map_err(|error| format!("{path}: {error}").into()))
}

fn measure(path: &Path) -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    let name = path.extension().and_then(|extension| extension.to_str()).unwrap_or("");
    let (ours, theirs) = (reback::Language::bundled(name)?, reback_bench::tree_sitter_language(name)?);

    let openings = [(); OPENINGS]
        .map(|()| [time(|| Reback::open(&ours, &text)).1, time(|| TreeSitter::open(&theirs, &text)).1]);
    let speed = [0, 1]
        .map(|side| text.len() as f64 / percentile(openings.iter().map(|pair| pair[side]).collect(), 50));

    let (mut reback, our_heap) = heap::growth(|| Reback::open(&ours, &text));
    let (mut tree_sitter, their_heap) = heap::growth(|| TreeSitter::open(&theirs, &text));
    let heap = [our_heap, their_heap].map(|bytes| bytes as f64 / text.len() as f64);

    let workloads = [keys::inside_names(reback.document()), keys::statements(reback.document())];
    let [in_name, typing] = workloads.map(|keys| [press(&mut reback, &keys), press(&mut tree_sitter, &keys)]);
    if reback.text() != text || tree_sitter.text() != text || reback.has_errors() {
        return Err("the edits did not lead back to the text, or it has errors".into());
    }

    let cost = |[ours, theirs]: [f64; 2]| format!("{ours:.2} / {theirs:.1} / **{:.1}**", theirs / ours);
    let at = |times: &[Vec<Duration>; 2], rank| cost(times.clone().map(|times| percentile(times, rank)));
    println!(
        "| {} | {} | {:.0} / {:.1} / **{:.1}** | {} | {} | {} | {} | {} |",
        path.file_name().unwrap_or_default().display(),
        text.len() / 1000,
        speed[0],
        speed[1],
        speed[0] / speed[1],
        cost(heap),
        at(&[0, 1].map(|side| [&in_name[side][..], &typing[side]].concat()), 50),
        at(&in_name, 50),
        at(&typing, 50),
        at(&typing, 99),
    );
    Ok(())
}

fn press(editor: &mut impl Editor, keys: &[Key]) -> Vec<Duration> {
    keys.iter().map(|key| editor.press(key)).collect()
}

fn time<T>(action: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    let result = std::hint::black_box(action());
    (result, start.elapsed())
}

/// In microseconds.
fn percentile(mut times: Vec<Duration>, rank: usize) -> f64 {
    times.sort_unstable();
    times.get(times.len() * rank / 100).map_or(f64::NAN, |time| time.as_secs_f64() * 1e6)
}

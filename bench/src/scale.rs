//! How costs grow with the size of a text and with the number of edits.

use reback::{Document, Language};
use reback_bench::{Random, tree_sitter_language};

use crate::editors::{Editor, Reback, TreeSitter};
use crate::tables::rounded;
use crate::timing::{percentile, time_to_make};
use crate::{Outcome, heap, keys};

const MEGABYTE: usize = 1_000_000;
const EDITS: usize = 1_000_000;

/// The samples of these languages stay valid when they are repeated.
fn repeated(language: &str, bytes: usize) -> String {
    let sample = match language {
        "c" => include_str!("../../langs/c/sample.c"),
        "json" => {
            return format!("[{}0]", repeated_to(include_str!("../../langs/json/sample.json"), ",", bytes));
        }
        _ => &format!("do\n{}\nend", include_str!("../../langs/lua/sample.lua").replace("#!", "--")),
    };
    repeated_to(sample, "\n", bytes)
}

fn repeated_to(piece: &str, separator: &str, bytes: usize) -> String {
    format!("{piece}{separator}").repeat(bytes.div_ceil(piece.len() + separator.len()))
}

pub fn flat_arrays() -> Outcome {
    let json = Language::bundled("json")?;
    let mut editors = [8_000, 9 * MEGABYTE].map(|bytes| {
        let editor = Reback::open(&json, &format!("[{}0]", repeated_to("1234", ",\n", bytes)));
        (keys::statements(editor.document()), editor, Vec::new())
    });
    for _ in 0..5 {
        editors.iter_mut().for_each(|(keys, editor, times)| times.extend(editor.press_all(keys)));
    }
    println!("\n| Typing in a flat array | 8 KB, µs | 9 MB, µs | Times slower |\n|---|---|---|---|");
    for (title, rank) in [("Median", 50), ("99th percentile", 99)] {
        let [small, large] = editors.each_ref().map(|(_, _, times)| percentile(times, rank));
        println!("| {title} | {} | {} | {} |", rounded(small), rounded(large), rounded(large / small));
    }
    Ok(())
}

pub fn growth() -> Outcome {
    println!("\n| Opening | MB | ms per MB | Heap, bytes per byte |\n|---|---|---|---|");
    for name in ["json", "lua", "c"] {
        let language = Language::bundled(name)?;
        for megabytes in [1, 100] {
            let text = repeated(name, megabytes * MEGABYTE);
            let taken = percentile(&[(); 3].map(|()| time_to_make(|| Reback::open(&language, &text))), 50);
            let held = heap::growth(|| Reback::open(&language, &text)).1;
            let [taken, held] = [1e3 * taken, held as f64].map(|cost| rounded(cost / text.len() as f64));
            println!("| {name} | {megabytes} | {taken} | {held} |");
        }
    }
    Ok(())
}

/// Each edit puts a few characters at a random place, and the next takes them out.
pub fn many_edits() -> Outcome {
    let (text, mut random) = (repeated("lua", MEGABYTE / 10), Random(1));
    let lua = Language::bundled("lua")?;
    let starts: Vec<usize> = text.match_indices(' ').map(|(at, _)| at).collect();
    let before = heap::in_use();
    let mut document = Document::new(&lua, &text)?;
    println!("\n| Edits of {} KB of Lua | Heap, KB |\n|---|---|", text.len() / 1000);
    for done in (0..=EDITS).step_by(2) {
        if [0, EDITS / 100, EDITS / 10, EDITS / 2, EDITS].contains(&done) {
            println!("| {done} | {} |", heap::in_use().saturating_sub(before) / 1000);
        }
        let (at, typed) =
            (starts[random.below(starts.len())], [" x", " + 1", " f(a, b)", ","][random.below(4)]);
        document.edit(at..at, typed)?;
        document.edit(at..at + typed.len(), "")?;
    }
    Ok(())
}

pub fn worst_keys() -> Outcome {
    println!(
        "\n| Near the top of 1 MB | Typed, ms | Times as fast | Erased, ms | Times as fast |\n|---|---|---|---|---|"
    );
    let cases = [
        ("json", "\""),
        ("json", "["),
        ("lua", "\""),
        ("lua", "--[["),
        ("lua", "do "),
        ("c", "/*"),
        ("c", "{"),
    ];
    for (name, typed) in cases {
        let text = repeated(name, MEGABYTE);
        let mut reback = Reback::open(&Language::bundled(name)?, &text);
        let mut tree_sitter = TreeSitter::open(&tree_sitter_language(name)?, &text);
        let offset = keys::statement_places(reback.document()).get(8).ok_or("the sample is too short")?.0;
        let keys = keys::paste_and_erase(offset, typed, "");
        let passes = [(); 3].map(|()| [reback.press_all(&keys), tree_sitter.press_all(&keys)]);
        let cells = [0, 1].map(|key| {
            let [ours, theirs] =
                [0, 1].map(|side| percentile(&passes.each_ref().map(|pass| pass[side][key]), 50) / 1e3);
            format!("{} | {}", rounded(ours), rounded(theirs / ours))
        });
        println!("| `{}` in {name} | {} |", typed.trim(), cells.join(" | "));
    }
    Ok(())
}

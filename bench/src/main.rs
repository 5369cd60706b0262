//! Measures reback beside tree-sitter, on the same files and edits in one process, and prints Markdown.

mod editors;
mod files;
mod heap;
mod keys;
mod plot;
mod scale;
mod tables;
mod timing;

use std::error::Error;
use std::path::Path;

use reback::Language;

use crate::timing::{percentile, time};

const USAGE: &str = "usage: reback-bench [--files-only] [--plot FILE.svg] FILE...";
const LOADINGS: usize = 15;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let is_files_only = arguments.extract_if(.., |argument| argument == "--files-only").count() > 0;
    let (plot, paths) = match &arguments[..] {
        [flag, plot, paths @ ..] if flag == "--plot" => (Some(plot), paths),
        paths => (None, paths),
    };
    if paths.is_empty() {
        return Err(USAGE.into());
    }
    let measure = |path: &String| files::measure(Path::new(path)).map_err(|error| format!("{path}: {error}"));
    let rows = paths.iter().map(measure).collect::<Result<Vec<_>, _>>()?;
    tables::print(&rows);
    if let Some(path) = plot {
        std::fs::write(path, plot::svg(&rows))?;
    }
    if is_files_only {
        return Ok(());
    }
    loading()?;
    scale::flat_arrays()?;
    scale::growth()?;
    scale::many_edits()?;
    scale::worst_keys()
}

fn loading() -> Outcome {
    println!("\n| Grammar | Loading, ms |\n|---|---|");
    for name in Language::bundled_names() {
        let bundled = Language::bundled(name)?;
        let times = [(); LOADINGS].map(|()| time(|| Language::from_source(bundled.source())).1);
        println!("| {name} | {:.1} |", percentile(&times, 50) / 1e3);
    }
    Ok(())
}

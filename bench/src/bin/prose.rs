//! Writes and revises a LaTeX document key by key, and times the keys.

use std::error::Error;
use std::ops::Range;
use std::time::Instant;

use reback::{Document, Language};
use reback_bench::Random;

const KEYS: usize = 260_000;
const BYTES: usize = 100_000;

const WORDS: [&str; 12] =
    ["the", "spine", "of", "a", "book", "is", "sewn,", "and", "each", "gathering", "folded", "twice."];
const PHRASES: [&str; 6] = [
    r"\emph{very thin}",
    r"$w_{i} \in [0, \frac{1}{2})$",
    r"\cite[p.~4]{binding}",
    r"(see~\ref{sec:boards})",
    r"\footnote{Or \textbf{$n^2$} leaves.}",
    r"\verb|a{b|",
];
const BLOCKS: [&str; 5] = [
    "\\section{Boards}\\label{sec:boards}\n",
    "\\subsection{Thread and \\emph{glue}}\n",
    "\\begin{itemize}\n  \\item one sheet\n  \\item[b)] two sheets\n\\end{itemize}\n",
    "\\begin{equation}\n  t = \\sum_{i=1}^{n} \\sqrt[3]{p_i}\n\\end{equation}\n",
    "% measure again\n",
];

/// Keeps the text, so that it knows where the paragraphs are.
struct Writer {
    text: String,
    keys: Vec<(Range<usize>, String)>,
    random: Random,
}

fn main() -> Result<(), Box<dyn Error>> {
    let (latex, writer) = (Language::bundled("latex")?, Writer::write());
    let mut document = Document::new(&latex, "")?;
    let (start, mut broken) = (Instant::now(), 0);
    for (range, text) in &writer.keys {
        document.edit(range.clone(), text)?;
        broken += usize::from(document.diagnostics().len() > 0);
    }
    let seconds = start.elapsed().as_secs_f64();
    let fresh = Document::new(&latex, &writer.text)?;
    if document.root().to_sexp() != fresh.root().to_sexp() || document.diagnostics().len() > 0 {
        return Err("the keys did not lead to the tree of a valid text".into());
    }
    let (keys, bytes) = (writer.keys.len(), document.len());
    println!("{keys} keys, of which {broken} leave an error, make {bytes} bytes in {seconds:.2} s");
    Ok(())
}

impl Writer {
    /// New paragraphs go at the end, or now and then between others. In between, an old one is
    /// revised: its end is erased backwards, and written anew.
    fn write() -> Writer {
        let mut writer = Writer { text: String::new(), keys: Vec::new(), random: Random(1987) };
        writer.type_at(0, "\\documentclass{article}\n\\begin{document}\nFirst.\n\n\\end{document}\n");
        while writer.keys.len() < KEYS {
            let ends: Vec<usize> = writer.text.match_indices("\n\n").map(|(at, _)| at).collect();
            let some = writer.random.below(ends.len());
            if writer.text.len() * KEYS <= writer.keys.len() * BYTES || some == 0 {
                let end = if writer.random.below(4) == 0 { ends[some] } else { ends[ends.len() - 1] };
                let block = BLOCKS.get(writer.random.below(2 * BLOCKS.len())).unwrap_or(&"");
                let paragraph = format!("\n\n{block}{}\n{}", writer.line(), writer.line());
                writer.type_at(end, &paragraph);
            } else {
                let start = writer.text[..ends[some]].rfind('\n').map_or(0, |at| at + 1);
                (start..ends[some]).rev().for_each(|at| writer.press(at..at + 1, ""));
                let line = writer.line();
                writer.type_at(start, &line);
            }
        }
        writer
    }

    fn line(&mut self) -> String {
        let word = |_| match self.random.below(12) {
            0 => PHRASES[self.random.below(PHRASES.len())],
            _ => WORDS[self.random.below(WORDS.len())],
        };
        (0..20).map(word).collect::<Vec<_>>().join(" ")
    }

    fn type_at(&mut self, start: usize, text: &str) {
        (0..text.len()).for_each(|at| self.press(start + at..start + at, &text[at..=at]));
    }

    fn press(&mut self, range: Range<usize>, text: &str) {
        self.text.replace_range(range.clone(), text);
        self.keys.push((range, text.to_owned()));
    }
}

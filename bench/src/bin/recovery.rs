//! Puts one fault into real files, and counts how much of each parser's tree it spoils.

use std::error::Error;
use std::ops::Range;

use reback::{Document, Language, Node};
use reback_bench::{Random, tree_sitter_language};

const USAGE: &str = "usage: recovery [--show] LANGUAGE SEED FAULTS FILE...";
const MOST_BYTES: usize = 100_000;
const LEAST_TOKENS: usize = 100;

/// What a parser makes of a text.
struct Reading {
    /// Diagnostics, or for tree-sitter the outermost error and missing nodes.
    errors: usize,
    /// The top-level items, each with the shape of its tree.
    items: Vec<(Range<usize>, String)>,
}

struct File {
    text: String,
    tokens: Vec<Range<usize>>,
    /// By reback and by tree-sitter.
    readings: [Option<Reading>; 2],
}

#[derive(Default)]
struct Tally {
    faults: usize,
    with_one_error: usize,
    keeping_items: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let shows = arguments.extract_if(.., |argument| argument == "--show").count() > 0;
    let [name, seed, faults, paths @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let (language, peer) = (Language::bundled(name)?, tree_sitter_language(name).ok());
    let read =
        |text: &str| [Some(by_reback(&language, text)), peer.as_ref().map(|peer| by_tree_sitter(peer, text))];
    let texts = paths.iter().filter_map(|path| std::fs::read_to_string(path).ok());
    let files: Vec<File> = texts
        .filter(|text| text.len() <= MOST_BYTES)
        .map(|text| File { tokens: tokens(&language, &text), readings: read(&text), text })
        .filter(|file| {
            file.tokens.len() >= LEAST_TOKENS && file.readings[0].as_ref().is_some_and(Reading::is_clean)
        })
        .collect();
    if files.is_empty() {
        return Err("none of the files is valid, UTF-8 and of a fitting size".into());
    }

    let (mut random, mut tallies) = (Random(seed.parse()?), [Tally::default(), Tally::default()]);
    while tallies[0].faults < faults.parse()? {
        let file = &files[random.below(files.len())];
        let [token, other] = [0; 2].map(|_| file.tokens[random.below(file.tokens.len())].clone());
        let text = &file.text;
        let put = [" ".to_owned(), format!(" {0} {0} ", &text[token.clone()]), format!(" {} ", &text[other])];
        let put = &put[random.below(put.len())];
        let faulty = [&text[..token.start], put, &text[token.end..]].concat();
        for (side, (before, after)) in file.readings.iter().zip(read(&faulty)).enumerate() {
            let Some((before, after)) = before.as_ref().zip(after) else { continue };
            if before.is_clean() && !after.is_clean() {
                let (is_single, keeps_items) =
                    (after.errors == 1, after.keeps_items_of(before, &token, put.len()));
                tallies[side].add(is_single, keeps_items);
                if shows && side == 0 && !(is_single && keeps_items) {
                    println!(
                        "{} errors, items kept: {keeps_items}: {}",
                        after.errors,
                        excerpt(text, &token, put)
                    );
                }
            }
        }
    }
    println!(
        "| Language | Files | reback: faults | One error | Other items kept | tree-sitter: faults | One error | Other items kept |"
    );
    println!("| {name} | {} | {} | {} |", files.len(), tallies[0].cells(), tallies[1].cells());
    Ok(())
}

fn tokens(language: &Language, text: &str) -> Vec<Range<usize>> {
    let document = Document::new(language, text).expect("one fault does not pass the limits");
    document.root().descendants().filter(|node| node.is_token()).map(Node::byte_range).collect()
}

/// Where one node holds nearly all, as a JSON value or a Pascal unit does, the items are inside it.
fn by_reback(language: &Language, text: &str) -> Reading {
    let document = Document::new(language, text).expect("one fault does not pass the limits");
    let shape = |node: Node| node.descendants().map(Node::kind).collect::<Vec<_>>().join(" ");
    let is_wrapper = |node: &Node| {
        matches!(node.kind(), "implementation_part" | "interface_part") || language.name() == "json"
    };
    let items = document
        .root()
        .children()
        .flat_map(|node| if is_wrapper(&node) { node.children().collect() } else { vec![node] });
    let items = items.filter(|node| node.is_named()).map(|node| (node.byte_range(), shape(node))).collect();
    Reading { errors: document.diagnostics().len(), items }
}

fn by_tree_sitter(language: &tree_sitter::Language, text: &str) -> Reading {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(language).expect("the grammar fits the runtime");
    let tree = parser.parse(text, None).expect("nothing cancels the parse");
    let (mut errors, mut pending) = (0, vec![tree.root_node()]);
    while let Some(node) = pending.pop() {
        if node.is_error() || node.is_missing() {
            errors += 1;
        } else if node.has_error() {
            // A missing token that is hidden shows only in its parent.
            errors += usize::from(!node.children(&mut node.walk()).any(|child| child.has_error()));
            pending.extend(node.children(&mut node.walk()));
        }
    }
    let (mut items, mut pending) = (Vec::new(), vec![tree.root_node()]);
    while let Some(node) = pending.pop() {
        let is_json_value =
            matches!(node.kind(), "object" | "array") && node.parent() == Some(tree.root_node());
        let is_pascal_frame = matches!(node.kind(), "program" | "unit" | "interface" | "implementation");
        if node == tree.root_node() || is_json_value || is_pascal_frame {
            pending.extend(node.named_children(&mut node.walk()));
        } else if !node.is_extra() {
            items.push((node.byte_range(), node.to_sexp()));
        }
    }
    items.sort_by_key(|(range, _)| range.start);
    Reading { errors, items }
}

impl Reading {
    fn is_clean(&self) -> bool {
        self.errors == 0
    }

    /// Whether each item of `before` that does not hold `token` is an item still, with its shape.
    fn keeps_items_of(&self, before: &Reading, token: &Range<usize>, put: usize) -> bool {
        let others =
            before.items.iter().filter(|(range, _)| range.end <= token.start || token.end <= range.start);
        others.into_iter().all(|(range, shape)| {
            let start = if range.start < token.start { range.start } else { range.start + put - token.len() };
            let from = self.items.partition_point(|(range, _)| range.start < start);
            self.items[from..]
                .iter()
                .take_while(|(range, _)| range.start == start)
                .any(|(_, own)| own == shape)
        })
    }
}

impl Tally {
    fn add(&mut self, is_single: bool, keeps_items: bool) {
        self.faults += 1;
        self.with_one_error += usize::from(is_single);
        self.keeping_items += usize::from(keeps_items);
    }

    fn cells(&self) -> String {
        let percent = |count: usize| 100.0 * count as f64 / self.faults as f64;
        format!(
            "{} | {:.1}% | {:.1}%",
            self.faults,
            percent(self.with_one_error),
            percent(self.keeping_items)
        )
    }
}

/// The line of the fault, as `before ⟦old → new⟧ after`.
fn excerpt(text: &str, token: &Range<usize>, put: &str) -> String {
    let before = &text[text.floor_char_boundary(token.start.saturating_sub(50))..token.start];
    let after = &text[token.end..text.floor_char_boundary(token.end + 40)];
    let words = format!("{before}⟦{} →{put}⟧{after}", &text[token.clone()]);
    words.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, "\u{fffd}")
}

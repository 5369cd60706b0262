//! Refactors a Lua file with structural edits: inlines `square(x)`, and drops each `debug(…)`.
//!
//! `cargo run --example refactor -- [FILE]` prints the result.

use reback::{Action, Document, Editor, Language, Node, NodeId};

const SAMPLE: &str = "local function area(w)\n  -- Remove me.\n  debug(w)\n  return 1 / square(w + 1)\nend\n";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).map_or(Ok(SAMPLE.to_owned()), std::fs::read_to_string)?;
    let mut editor = Editor::new(Document::new(&Language::bundled("lua")?, &text)?);

    // Ids outlive the edits, where offsets would not.
    let calls = editor.document().root().descendants().filter(|node| node.kind() == "call");
    for id in calls.map(Node::id).collect::<Vec<NodeId>>() {
        let Some(call) = editor.document().node(id) else { continue };
        let (range, callee) = (call.byte_range(), call.child_by_field_name("callee").map(Node::text));
        let result = match (callee.as_deref(), sole_argument(call)) {
            (Some("debug"), _) => editor.restructure(range, Action::Delete),
            // Each of the two steps gets parentheses only if it needs them.
            (Some("square"), Some(argument)) => editor
                .restructure(argument.byte_range(), Action::Wrap("<#base#> ^ 2"))
                .and_then(|power| editor.restructure(power.selection, Action::Raise)),
            _ => continue,
        };
        if let Err(reason) = result {
            eprintln!("a call was left: {reason}");
        }
    }
    print!("{}", editor.document().text());
    Ok(())
}

fn sole_argument(call: Node) -> Option<Node> {
    let mut arguments = call.child_by_field_name("arguments")?.children().filter(|node| node.is_named());
    arguments.next().filter(|_| arguments.next().is_none())
}

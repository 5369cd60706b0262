//! Shows how two trees differ.

use std::time::{Duration, Instant};

use similar::{Algorithm, ChangeTag};

use crate::report::terminal;

/// How many equal lines are shown on each side of a difference.
const CONTEXT: usize = 3;
/// After this long, a difference that is not the shortest will do.
const PATIENCE: Duration = Duration::from_secs(1);

/// `old` are the lines of the expected tree, and `new` those of the tree that was found.
pub fn between(old: &[String], new: &[String]) -> String {
    let deadline = Some(Instant::now() + PATIENCE);
    let steps = similar::capture_diff_slices_deadline(Algorithm::Myers, old, new, deadline);
    let mut lines =
        vec![format!("{} {}", line(ChangeTag::Delete, "expected"), line(ChangeTag::Insert, "found"))];
    for (index, group) in similar::group_diff_ops(steps, CONTEXT).into_iter().enumerate() {
        lines.extend((index > 0).then(|| line(ChangeTag::Equal, "…")));
        let changes = group.iter().flat_map(|step| step.iter_changes(old, new));
        lines.extend(changes.map(|change| line(change.tag(), change.value_ref())));
    }
    lines.join("\n")
}

fn line(tag: ChangeTag, text: &str) -> String {
    let text = terminal::printable(text);
    match tag {
        ChangeTag::Equal => format!("    {text}"),
        ChangeTag::Delete => format!("  \x1b[31m- {text}\x1b[0m"),
        ChangeTag::Insert => format!("  \x1b[32m+ {text}\x1b[0m"),
    }
}

//! Makes structural edits at random, and checks each against the whole tree before it.

use std::fmt::Write;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::changes::Snapshot;
use super::grammars::random_language;
use super::removals::removes_only_what_it_may;
use super::sentences::sentence;
use super::{Dice, SAMPLES, Verdict, ensure, equals_fresh_parse, store_is_sound};
use crate::grammar::{FenceRole, RuleId};
use crate::store::Sizes;
use crate::{Action, Document, Editor, Language, Node, NodeId, Outcome, Selection, Work, structure};

const ACTS: usize = 10;

struct Session {
    editor: Editor,
    /// The text before each step that can be undone.
    texts: Vec<String>,
    /// How to get here, for the report of a fault.
    history: String,
}

/// Checks structural edits and undo in the sample of a bundled language, or in a random grammar.
/// Returns how many edits were accepted.
pub fn structural_case(dice: &mut Dice) -> Result<usize, String> {
    let (language, text) = if dice.one_in(2) {
        let (name, sample) = dice.pick(&SAMPLES);
        (Language::bundled(name).map_err(|error| error.to_string())?, (*sample).to_owned())
    } else {
        let Some(language) = random_language(dice) else {
            return Ok(0);
        };
        let text = sentence(language.grammar(), RuleId(0), *dice.pick(&[12, 24, 60, 200]), dice);
        (language, text)
    };
    let Ok(document) = Document::with_sizes(&language, &text, Sizes::TINY) else { return Ok(0) };
    let is_bundled = Language::bundled_names().any(|name| name == language.name());
    let history = if is_bundled {
        language.name().to_owned()
    } else {
        format!("{}\ntext: {text:?}", language.source())
    };
    let mut session = Session { editor: Editor::new(document), texts: Vec::new(), history };
    let accepted =
        (0..ACTS).try_fold(0, |count, _| Ok(count + usize::from(!dice.is_spent() && session.act(dice)?)));
    let verdict = accepted.and_then(|count| session.undo_and_redo_all().map(|()| count));
    verdict.map_err(|fault: String| format!("{fault}\n{}", session.history))
}

/// What it costs to list the wrappers of the element at `range`.
pub fn work_of_wrappers(editor: &mut Editor, range: Range<usize>) -> Work {
    editor.take_trial_work();
    editor.wrappers(range);
    editor.take_trial_work()
}

impl Session {
    /// Returns whether it made a structural edit.
    fn act(&mut self, dice: &mut Dice) -> Result<bool, String> {
        let before = self.editor.document().clone();
        let [target, other] = [0; 2].map(|_| random_selection(&before, dice));
        if dice.one_in(12) {
            return self.spoil(target.byte_range().end, dice).map(|()| false);
        }
        let offered = if dice.one_in(8) { self.editor.alternatives(target.byte_range()) } else { Vec::new() };
        let text = match dice.below(3) {
            _ if !offered.is_empty() => dice.pick(&offered).text.clone(),
            0 => String::new(),
            _ => before
                .slice(target.next().filter(|_| dice.one_in(2)).unwrap_or(other).byte_range())
                .unwrap_or_default()
                .into_owned(),
        };
        let action = if offered.is_empty() {
            random_action(&text, target, other, dice)
        } else {
            Action::Replace(&text)
        };
        write!(
            self.history,
            "\n{action:?} on {:?}, {:?}",
            target.byte_range(),
            before.slice(target.byte_range())
        )
        .ok();
        let snapshot = Snapshot::of(&before);
        let revision = self.editor.revision();
        let result = self.editor.restructure(target.byte_range(), action.clone());
        let after = self.editor.document();
        store_is_sound(after)?;
        let Ok(outcome) = result else {
            let is_same = after.text() == before.text()
                && Snapshot::of(after) == snapshot
                && self.editor.revision() == revision;
            ensure(offered.is_empty(), || "an alternative that was offered is refused".to_owned())?;
            return ensure(is_same, || "a refused edit changed the document".to_owned()).map(|()| false);
        };
        write!(self.history, " made {:?}", outcome.text_edits).ok();
        self.texts.push(before.text());
        equals_fresh_parse(after, &edited(before.text(), &outcome))?;
        snapshot.check_change(after, &outcome.change)?;
        ensure(after.slice(outcome.selection.clone()).is_ok(), || "the selection is no range".to_owned())?;
        if before.error_count() == 0 {
            ensure(after.error_count() == 0, || "the edit added an error".to_owned())?;
            removes_only_what_it_may(target, &action, &outcome, after)?;
            Meaning { before: &before, after, target: structure::whole(target) }.holds(&action, &outcome)?;
        }
        Ok(true)
    }

    /// Types a literal, which mostly makes an error for later edits to work beside.
    fn spoil(&mut self, at: usize, dice: &mut Dice) -> Verdict {
        let text = format!(" {} ", dice.pick(&self.editor.document().language().grammar().tokens).name);
        write!(self.history, "\ntyped {text:?} at {at}").ok();
        self.texts.push(self.editor.document().text());
        self.editor.end_step();
        self.editor
            .follow_cursor(at)
            .and_then(|_| self.editor.edit(at..at, &text))
            .and_then(|_| self.editor.settle())
            .ok();
        Ok(())
    }

    fn undo_and_redo_all(&mut self) -> Verdict {
        let last = self.editor.document().text();
        for text in self.texts.iter().rev() {
            let before = self.editor.document().text();
            if let Ok(outcome) = self.editor.undo() {
                let outcome = outcome.ok_or("there is nothing to undo")?;
                ensure(edited(before, &outcome) == *text, || {
                    "undo reports other edits than it made".to_owned()
                })?;
            }
            ensure(self.editor.document().text() == *text, || "undo gives another text".to_owned())?;
        }
        ensure(self.editor.revision() == 0, || "undo does not come back to the first revision".to_owned())?;
        self.texts.iter().for_each(|_| _ = self.editor.redo());
        store_is_sound(self.editor.document())?;
        ensure(self.editor.document().text() == last, || "redo gives another text".to_owned())
    }
}

/// What each action is to do, in terms of ids and of the whole of both trees.
struct Meaning<'d> {
    before: &'d Document,
    after: &'d Document,
    target: Selection<'d>,
}

impl<'d> Meaning<'d> {
    fn holds(&self, action: &Action, outcome: &Outcome) -> Verdict {
        use Action::*;
        let own = self.target.byte_range();
        let placed = outcome.selection.clone();
        let is_carried = matches!(
            action,
            SwapNext
                | SwapPrevious
                | SwapWith(_)
                | MoveBefore(_)
                | MoveAfter(_)
                | MoveInside(_)
                | MoveOver(_)
                | Raise
                | Wrap(_)
        );
        if is_carried {
            self.tokens_keep_their_ids(&own, &placed)?;
        }
        let words = |document: &Document, range| -> Vec<String> {
            document
                .tokens_in(range)
                .map(|token| token.text().into_owned())
                .filter(|word| !matches!(word.trim(), "(" | ")" | ""))
                .collect()
        };
        let is_placed = match action {
            Duplicate => {
                words(self.after, placed.clone()) == words(self.before, own.clone())
                    && placed.start >= own.end
            }
            Replace(text) | InsertBefore(text) | InsertAfter(text) | InsertInside(text) => {
                let squeezed = |text: &str| text.split_whitespace().collect::<String>();
                squeezed(&self.after.slice(placed).unwrap_or_default()).contains(&squeezed(text))
            }
            Delete => {
                self.before.tokens_in(own.clone()).len() <= 1
                    || words(self.after, 0..self.after.len()) != words(self.before, 0..self.before.len())
            }
            _ => true,
        };
        ensure(is_placed, || "the edit did not place what it should".to_owned())?;
        if !matches!(action, Replace(_) | Delete | MoveOver(_) | Raise) {
            self.comments_remain()?;
        }
        self.tokens_keep_their_conditions()?;
        self.the_rest_keeps_its_place(outcome, matches!(action, Split | Join | Unwrap | Raise | Wrap(_)))
    }

    /// All that is inside the carried nodes has its id and its parent still, and is at `placed`.
    fn tokens_keep_their_ids(&self, own: &Range<usize>, placed: &Range<usize>) -> Verdict {
        for token in self.before.tokens_in(own.clone()).filter(is_solid) {
            let is_inner = |node: &Node| node.lies_in(own) && node.byte_range() != *own;
            for node in [token].into_iter().chain(token.ancestors().take_while(is_inner)) {
                let now = self
                    .after
                    .node(node.id())
                    .filter(|&now| placed.contains(&now.byte_range().start) && shape(now).eq(shape(node)));
                ensure(now.is_some(), || format!("{node:?} was carried, and lost its id or its shape"))?;
            }
        }
        Ok(())
    }

    /// Each token that no text edit touches has its id, and so have its ancestors.
    fn the_rest_keeps_its_place(&self, outcome: &Outcome, moves_in_place: bool) -> Verdict {
        let edits = &outcome.text_edits;
        let own = self.target.byte_range();
        let placed = &outcome.selection;
        let start = edits[0].byte_range.start.min(own.start).min(placed.start);
        let moved =
            moves_in_place.then(|| start..own.end.max(placed.end + self.before.len() - self.after.len()));
        let is_touched = |token: &Node| {
            let range = token.byte_range();
            edits
                .iter()
                .map(|edit| &edit.byte_range)
                .chain(&moved)
                .any(|edited| edited.start < range.end && range.start < edited.end)
        };
        // The nodes of a recursive list nest anew when it gains or loses an item.
        let spines = structure::spines(self.before.language().grammar());
        let is_in_spine = |node: &Node| node.rule().is_some_and(|rule| spines.contains(&rule));
        let line = |node: Node| -> Vec<(NodeId, String, Option<String>)> {
            let all = [node].into_iter().chain(node.ancestors()).filter(|node| !is_in_spine(node));
            all.map(|node| (node.id(), node.kind().to_owned(), node.field_name().map(str::to_owned)))
                .collect()
        };
        // Without its only argument, Pascal's `WriteLn(1)` is just `WriteLn`, which is raised over the call.
        let is_stripped = |node: Node| {
            let operand = node.first_child().filter(|first| first.is_left_operand());
            let rest = operand.map(|operand| operand.byte_range().end..node.byte_range().end);
            self.after.node(node.id()).is_none()
                && rest.is_some_and(|rest| self.before.tokens_in(rest).all(|token| is_touched(&token)))
        };
        self.before
            .tokens_in(0..self.before.len())
            .filter(|token| is_solid(token) && !is_touched(token))
            .try_for_each(|token| {
                let is_kept = |now| line(now) == line(token) || token.ancestors().any(is_stripped);
                ensure(self.after.node(token.id()).is_some_and(is_kept), || {
                    format!("{token:?} lost its id or its ancestors")
                })
            })
    }

    /// No token that remains enters or leaves a branch of a conditional directive, and none is left open.
    fn tokens_keep_their_conditions(&self) -> Verdict {
        let Some(old) = conditions(self.before) else { return Ok(()) };
        let new = conditions(self.after).ok_or("the edit unbalanced a conditional")?;
        let stray = old.iter().find(|&(id, branches)| new.get(id).is_some_and(|now| now != branches));
        ensure(stray.is_none(), || format!("the edit carried a token out of its branches: {stray:?}"))
    }

    fn comments_remain(&self) -> Verdict {
        let comments = |document: &Document| -> String {
            document.trivia(0..document.len()).flat_map(|trivia| trivia.text.split_whitespace()).collect()
        };
        let now = comments(self.after);
        self.before.trivia(0..self.before.len()).try_for_each(|trivia| {
            ensure(now.contains(&trivia.text.split_whitespace().collect::<String>()), || {
                format!("{:?} is lost", trivia.text)
            })
        })
    }
}

/// For each token, the directive that starts each branch around it. `None` if the conditionals do not
/// balance.
fn conditions(document: &Document) -> Option<FxHashMap<NodeId, Vec<&str>>> {
    let grammar = document.language().grammar();
    let mut trivia = document.trivia(0..document.len()).peekable();
    let mut branches = Vec::new();
    let mut found = FxHashMap::default();
    // The last round has no token, and reads the trivia at the end of the text.
    for token in document.tokens_in(0..document.len()).filter(is_solid).map(Some).chain([None]) {
        let start = token.map_or(usize::MAX, |token| token.byte_range().start);
        while let Some(one) = trivia.next_if(|one| one.byte_range.start < start) {
            match grammar.editing.role_of(|id| grammar.token(id).name == one.kind, one.text) {
                Some(FenceRole::Opens) => branches.push(one.text),
                Some(FenceRole::Divides) => *branches.last_mut()? = one.text,
                Some(FenceRole::Closes) => _ = branches.pop()?,
                Some(FenceRole::Plain) | None => {}
            }
        }
        found.extend(token.map(|token| (token.id(), branches.clone())));
    }
    branches.is_empty().then_some(found)
}

/// A token of white space, such as LaTeX's paragraph break, is layout.
fn is_solid(node: &Node) -> bool {
    !node.is_token() || !node.text().trim().is_empty()
}

/// The kind and the depth of each node in it, and the text of each token.
fn shape<'d>(node: Node<'d>) -> impl Iterator<Item = String> {
    let describe = move |inner: Node| {
        let depth = inner.ancestors().count() - node.ancestors().count();
        format!("{depth} {} {}", inner.kind(), if inner.is_token() { inner.text() } else { "".into() })
    };
    node.descendants().filter(is_solid).map(describe)
}

fn edited(mut text: String, outcome: &Outcome) -> String {
    outcome.text_edits.iter().rev().for_each(|edit| text.replace_range(edit.byte_range.clone(), &edit.text));
    text
}

fn random_selection<'d>(document: &'d Document, dice: &mut Dice) -> Selection<'d> {
    let at = dice.below(document.len() + 1);
    let mut selection = document.select(at..at);
    for _ in 0..dice.below(4) {
        selection =
            dice.pick(&[selection.parent(), selection.expand(), selection.next()]).unwrap_or(selection);
    }
    selection.extend_next().filter(|_| dice.one_in(6)).unwrap_or(selection)
}

fn random_action<'t>(text: &'t str, target: Selection, other: Selection, dice: &mut Dice) -> Action<'t> {
    use Action::*;
    let near = target.parent().and_then(Selection::next).or(target.previous());
    let to = near.filter(|_| dice.one_in(2)).unwrap_or(other).byte_range();
    let wrapper = *dice.pick(&["()", "[]", "{}", "do end", "begin end", "a<#x#>", "<#x#> b", "if_statement"]);
    #[rustfmt::skip]
    let actions = [
        Replace(text), InsertBefore(text), InsertAfter(text), InsertInside(text), Delete, Duplicate, SwapNext,
        SwapPrevious, SwapWith(to.clone()), MoveBefore(to.clone()), MoveAfter(to.clone()), MoveInside(to.clone()),
        MoveOver(to), Raise, Wrap(wrapper), Unwrap, Split, Join, Slurp, Barf, SlurpBackward, BarfBackward,
    ];
    dice.pick(&actions).clone()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_directive_that_is_lost_or_crossed_is_caught() {
        let text = "#if A\nint a;\n#endif\nint b;\n";
        let before = Document::new(&Language::bundled("c").unwrap(), text).unwrap();
        let holds = |after: &Document| {
            Meaning { before: &before, after, target: before.select(0..0) }.tokens_keep_their_conditions()
        };
        let mut after = before.clone();
        assert_eq!(holds(&after), Ok(()));
        after.edit(13..20, "").unwrap();
        assert_eq!(holds(&after).unwrap_err(), "the edit unbalanced a conditional");
        after.edit(after.len()..after.len(), "#endif\n").unwrap();
        assert!(holds(&after).unwrap_err().contains("out of its branches"));
    }
}

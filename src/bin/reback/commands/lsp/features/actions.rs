//! Quick fixes and structural edits, as code actions.

use std::collections::HashSet;
use std::ops::Range;

use lsp_server::ErrorCode;
use lsp_types::request::ApplyWorkspaceEdit;
use lsp_types::{CodeActionKind, CodeActionTriggerKind};
use reback::{Action, TextEdit};
use serde_json::{Value, json};

use super::diagnostics;
use crate::assist::templates;
use crate::commands::lsp::documents::file::File;
use crate::commands::lsp::protocol::abilities::{APPLY, Abilities};
use crate::commands::lsp::protocol::cancellation::Cancellation;
use crate::commands::lsp::protocol::client;
use crate::commands::lsp::protocol::params::{CodeActions, ExecuteCommand};
use crate::commands::lsp::protocol::results::CodeAction;
use crate::commands::lsp::protocol::wire::{Answer, error};

/// Trying a wrap takes time by the size of the element, and trying a raise by that of its construct.
/// Above this size, neither is offered.
const MOST_TRIED_BYTES: usize = 1 << 16;
/// How much of an element a title shows.
const TITLE_CHARS: usize = 24;

/// The edits that need no text, with their titles. `{}` stands for the element.
const EDITS: [(&str, Action); 15] = [
    ("Delete {}", Action::Delete),
    ("Duplicate {}", Action::Duplicate),
    ("Swap {} with the next", Action::SwapNext),
    ("Swap {} with the previous", Action::SwapPrevious),
    ("Raise {} in place of the construct around it", Action::Raise),
    ("Unwrap {}", Action::Unwrap),
    ("Split before {}", Action::Split),
    ("Join {} with the next", Action::Join),
    ("Move the next into {}", Action::Slurp),
    ("Move the previous into {}", Action::SlurpBackward),
    ("Move the last out of {}", Action::Barf),
    ("Move the first out of {}", Action::BarfBackward),
    ("Add a hole before {}", Action::InsertBefore("")),
    ("Add a hole after {}", Action::InsertAfter("")),
    ("Add a hole inside {}", Action::InsertInside("")),
];

/// Each action is sent with its edit. Only a trial tells whether an edit is possible, and the trial
/// yields the edit, so `codeAction/resolve` would save nothing.
pub fn offer(file: &mut File, params: CodeActions, cancellation: &Cancellation) -> Answer<Vec<Value>> {
    if !file.abilities.action_literals && !file.abilities.applies_edits {
        return Ok(Vec::new());
    }
    let bytes = file.bytes(params.range);
    let context = params.context;
    let mut actions = Vec::new();
    let is_wanted = |kind: CodeActionKind| {
        let covers = |only: &String| {
            let rest = kind.as_str().strip_prefix(only.as_str());
            only.is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    if is_wanted(CodeActionKind::QUICKFIX) {
        actions.extend(fixes(file, bytes.clone()));
    }
    // Some clients ask at every move of the cursor, which should not cost dozens of trials.
    let is_automatic = context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
    if is_wanted(CodeActionKind::REFACTOR_REWRITE) && !is_automatic {
        actions.extend(structural_edits(file, bytes, cancellation)?);
    }
    let fitted = |action: CodeAction| match file.abilities.action_literals {
        true => json!(action),
        false => json!({"title": action.title, "command": APPLY, "arguments": [action.edit]}),
    };
    Ok(actions.into_iter().map(fitted).collect())
}

pub fn execute(abilities: &Abilities, params: ExecuteCommand) -> Answer<()> {
    let Some(edit) = params.arguments.first().filter(|edit| params.command == APPLY && edit.is_object())
    else {
        return Err(error(
            ErrorCode::InvalidParams,
            format_args!("the only command is {APPLY}, with an edit"),
        ));
    };
    if !abilities.applies_edits {
        return Err(error(ErrorCode::RequestFailed, "the client has not offered `workspace/applyEdit`"));
    }
    client::ask::<ApplyWorkspaceEdit>(json!({"edit": edit}));
    Ok(())
}

/// The fixes at `bytes`, or else those on its lines, since a missing token is hard to put a cursor on.
fn fixes(file: &File, bytes: Range<usize>) -> Vec<CodeAction> {
    let fixes_in = |bytes| -> Vec<_> {
        let problems = file.document().diagnostics_in(bytes).take(diagnostics::MOST);
        problems.filter_map(|problem| fix(file, problem)).collect()
    };
    let mut lines = file.range(bytes.clone());
    lines.start.character = 0;
    lines.end.character = u32::MAX;
    Some(fixes_in(bytes)).filter(|fixes| !fixes.is_empty()).unwrap_or_else(|| fixes_in(file.bytes(lines)))
}

fn fix(file: &File, problem: reback::Diagnostic) -> Option<CodeAction> {
    let edit = problem.fix()?;
    let old = quoted(file, edit.byte_range.clone());
    let new = edit.text.trim_matches(' ').escape_debug();
    let new =
        if edit.text.contains(char::is_control) { new.to_string() } else { edit.text.trim().to_owned() };
    let title = match (edit.byte_range.is_empty(), new.is_empty()) {
        (true, _) => format!("Insert `{new}`"),
        (false, true) => format!("Remove {old}"),
        (false, false) => format!("Replace {old} with `{new}`"),
    };
    Some(CodeAction {
        diagnostics: vec![diagnostics::describe(file, problem)],
        is_preferred: file.abilities.preferred_actions.then_some(true),
        ..action(file, title, CodeActionKind::QUICKFIX, &[edit])
    })
}

fn structural_edits(
    file: &mut File,
    bytes: Range<usize>,
    cancellation: &Cancellation,
) -> Answer<Vec<CodeAction>> {
    let selection = file.document().select(bytes);
    let element = selection.byte_range();
    let is_hole = selection.first().is_hole();
    if element.is_empty() {
        return Ok(Vec::new());
    }
    let name = quoted(file, element.clone());
    let can_be_raised = selection.parent().is_some_and(|one| one.byte_range().len() <= MOST_TRIED_BYTES);
    let editor = file.editor();
    let fillers = if is_hole { editor.alternatives(element.clone()) } else { Vec::new() };
    let can_be_wrapped = !is_hole && element.len() <= MOST_TRIED_BYTES;
    let mut wrappers = if can_be_wrapped { editor.wrappers(element.clone()) } else { Vec::new() };
    // Only one wrapper of each rule is kept, or the operators would fill the menu.
    let mut rules = HashSet::new();
    wrappers.retain(|one| rules.insert(one.name.clone()));

    let shown = |text| templates::label(&templates::parts_of(text));
    let fill =
        fillers.iter().map(|one| (format!("Fill with `{}`", shown(&one.text)), Action::Replace(&one.text)));
    let wrap =
        wrappers.iter().map(|one| (format!("Wrap in `{}`", shown(&one.text)), Action::Wrap(&one.text)));
    let plain = EDITS.map(|(title, action)| (title.replace("{}", &name), action));
    let plain = plain.into_iter().filter(|(_, action)| can_be_raised || *action != Action::Raise);
    let possible = fill.chain(plain).chain(wrap).filter_map(|(title, action)| {
        editor.preview(element.clone(), action).ok().map(|edits| (title, edits))
    });
    let possible = cancellation.collect(possible)?;
    let changes_text =
        |edits: &[TextEdit]| edits.iter().any(|one| file.slice(one.byte_range.clone()) != one.text);
    let useful = possible.into_iter().filter(|(_, edits)| changes_text(edits));
    Ok(useful.map(|(title, edits)| action(file, title, CodeActionKind::REFACTOR_REWRITE, &edits)).collect())
}

fn action(file: &File, title: String, kind: CodeActionKind, edits: &[TextEdit]) -> CodeAction {
    let edits = file.text_edits(edits);
    let edit = if file.abilities.document_changes {
        let document = json!({"uri": file.uri, "version": file.version});
        json!({"documentChanges": [{"textDocument": document, "edits": edits}]})
    } else {
        json!({"changes": {file.uri.as_str(): edits}})
    };
    CodeAction { title, kind, edit, diagnostics: Vec::new(), is_preferred: None }
}

fn quoted(file: &File, bytes: Range<usize>) -> String {
    let text = file.excerpt(bytes);
    match text.char_indices().nth(TITLE_CHARS) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

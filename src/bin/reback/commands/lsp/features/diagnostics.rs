//! Publishes the errors of a file.

use lsp_types::DiagnosticSeverity;
use lsp_types::notification::PublishDiagnostics;
use reback::Language;

use crate::commands::lsp::documents::file::File;
use crate::commands::lsp::documents::languages;
use crate::commands::lsp::protocol::client;
use crate::commands::lsp::protocol::results::{Diagnostic, PublishedDiagnostics, RelatedInformation};
use crate::commands::lsp::protocol::uri::Uri;
use crate::files::encoding::BYTE_ORDER_MARK;

/// The most diagnostics that are published. All are sent again after each key, so their number must
/// not grow with the file.
pub const MOST: usize = 100;

/// Publishes the syntax errors. Compiling a grammar takes too long for each key, so a grammar file is
/// only marked as unchecked.
pub fn publish(file: &mut File) {
    file.is_unchecked_grammar = can_be_compiled(file);
    send(file, syntax_errors(file));
}

/// Publishes the syntax errors or, for a grammar that has none, the fault that keeps it from loading.
pub fn publish_checked(file: &mut File) {
    file.is_unchecked_grammar = false;
    send(file, if can_be_compiled(file) { Vec::from_iter(grammar_fault(file)) } else { syntax_errors(file) });
}

pub fn withdraw(uri: &Uri) {
    client::notify::<PublishDiagnostics>(PublishedDiagnostics {
        uri,
        diagnostics: Vec::new(),
        version: None,
    });
}

pub fn describe(file: &File, problem: reback::Diagnostic) -> Diagnostic {
    let severity = if problem.is_hole() { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR };
    let mut described = diagnostic(file.range(problem.byte_range()), severity, problem.message());
    described.code = Some(problem.code());
    if let Some(opener) = problem.opener() {
        let location = file.location(opener.byte_range());
        let text = file.excerpt(opener.byte_range());
        if file.abilities.related_information {
            let message = format!("for this `{text}`");
            described.related_information = vec![RelatedInformation { location, message }];
        } else {
            described.message += &format!(" for the `{text}` on line {}", location.range.start.line + 1);
        }
    }
    described
}

fn syntax_errors(file: &File) -> Vec<Diagnostic> {
    if !file.has_language() {
        return Vec::new();
    }
    let mut problems = file.document().diagnostics();
    let count = problems.len();
    let mut described: Vec<_> = problems.by_ref().take(MOST).map(|problem| describe(file, problem)).collect();
    described.extend(problems.next().map(|next| {
        let message = format!("only the first {MOST} of {count} problems are shown");
        diagnostic(file.range(next.byte_range()), DiagnosticSeverity::INFORMATION, message)
    }));
    if let (Err(limit), Some(first)) = (file.check_limit(), described.first_mut()) {
        // The limit's own message names the rule that ran away.
        first.message = limit.message;
    }
    described
}

fn can_be_compiled(file: &File) -> bool {
    languages::is_notation(file.document().language()) && file.document().diagnostics().len() == 0
}

fn grammar_fault(file: &File) -> Option<Diagnostic> {
    let text = file.document().text();
    let source = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text);
    let fault = Language::from_source(source).err()?;
    let mark = text.len() - source.len();
    let span = fault.span().unwrap_or_default();
    let range = file.range(mark + span.start..mark + span.end);
    Some(diagnostic(range, DiagnosticSeverity::ERROR, fault.message().to_owned()))
}

fn diagnostic(range: lsp_types::Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic { range, severity, code: None, source: "reback", message, related_information: Vec::new() }
}

fn send(file: &File, diagnostics: Vec<Diagnostic>) {
    let version = file.abilities.versioned_diagnostics.then_some(file.version);
    client::notify::<PublishDiagnostics>(PublishedDiagnostics { uri: &file.uri, diagnostics, version });
}

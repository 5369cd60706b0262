//! The end of a delimited token, which may repeat a part of its opener.

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Hir, Look};

use crate::grammar::{Fault, Span};
use crate::limits;

pub(super) struct Closer {
    template: String,
    /// Finds the groups of the opener. A closer that is always the same needs none.
    groups: Option<PikeVM>,
}

impl Closer {
    pub fn new(template: &str, opener: &Hir, span: &Span) -> Result<Closer, Fault> {
        if template.is_empty() {
            return Err(Fault::new(span, "the text after `until` is empty"));
        }
        let Some(highest) = pieces(template).filter_map(|(_, group)| group).max() else {
            return Ok(Closer { template: template.to_owned(), groups: None });
        };
        if highest > opener.properties().explicit_captures_len() {
            return Err(Fault::new(
                span,
                format!("`until` refers to ${highest}, but the opener has no such group"),
            ));
        }
        let whole = Hir::concat(vec![opener.clone(), Hir::look(Look::End)]);
        let config = thompson::Config::new().nfa_size_limit(Some(limits::AUTOMATON_BYTES));
        let groups =
            thompson::Compiler::new().configure(config).build_from_hir(&whole).and_then(PikeVM::new_from_nfa);
        let groups = groups.map_err(|error| Fault::new(span, format!("the opener is too large: {error}")))?;
        Ok(Closer { template: template.to_owned(), groups: Some(groups) })
    }

    /// The length of the body and the closer in `rest`, which follows `opener`.
    pub fn find(&self, opener: &str, rest: &str) -> Option<usize> {
        let captures = self.groups.as_ref().map(|groups| {
            let mut captures = groups.create_captures();
            groups.search(
                &mut groups.create_cache(),
                &Input::new(opener).anchored(Anchored::Yes),
                &mut captures,
            );
            captures
        });
        let mut closer = String::new();
        for (text, group) in pieces(&self.template) {
            closer.push_str(text);
            let span = group.and_then(|group| captures.as_ref()?.get_group(group));
            closer.push_str(span.map_or("", |span| &opener[span.range()]));
        }
        memchr::memmem::find(rest.as_bytes(), closer.as_bytes()).map(|body| body + closer.len())
    }
}

/// Plain text, each piece with the group that follows it. `$` is plain unless a digit follows.
fn pieces(template: &str) -> impl Iterator<Item = (&str, Option<usize>)> {
    let mut rest = Some(template);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some(at) =
            text.as_bytes().windows(2).position(|pair| pair[0] == b'$' && pair[1].is_ascii_digit())
        else {
            return Some((text, None));
        };
        rest = Some(&text[at + 2..]);
        Some((&text[..at], Some(usize::from(text.as_bytes()[at + 1] - b'0'))))
    })
}

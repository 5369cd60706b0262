//! Reads the declarations for structural edits: units, clauses, blocks, wrappers, spacing and fences.

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_syntax::hir::{Hir, Look};

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::editing::{Clause, Fence, FenceRole, Member, Reach, Unit, WrapperRule};
use crate::grammar::fault::Fault;
use crate::grammar::symbols::{Declared, RuleId, TokenDefId};
use crate::grammar::tokens::TokenRole;
use crate::limits;

const ROLES: [(&str, FenceRole); 3] =
    [("opens", FenceRole::Opens), ("divides", FenceRole::Divides), ("closes", FenceRole::Closes)];

impl Reader<'_> {
    /// After `unit`.
    pub(super) fn unit(&mut self) -> Result<(), Fault> {
        let heads = self.list(',', Self::member)?;
        let reach = if self.eat(&Lexeme::Name("with")) {
            Reach::With(self.list(',', Self::member)?)
        } else if self.eat(&Lexeme::Name("onward")) {
            Reach::Onward { stacks: self.eat(&Lexeme::Name("stacked")) }
        } else {
            return Err(self.expected("`with` or `onward`"));
        };
        self.grammar.editing.units.push(Unit { heads, reach });
        Ok(())
    }

    /// After `clause`.
    pub(super) fn clauses(&mut self) -> Result<(), Fault> {
        let rules = self.list(',', Self::visible_rule)?;
        let has_parents = self.eat(&Lexeme::Name("of"));
        let parents = if has_parents { self.list(',', Self::visible_rule)? } else { Vec::new() };
        self.grammar.editing.clauses.push(Clause { rules, parents });
        Ok(())
    }

    /// After `block`.
    pub(super) fn blocks(&mut self) -> Result<(), Fault> {
        let rules = self.list(',', Self::visible_rule)?;
        self.grammar.editing.blocks.extend(rules);
        Ok(())
    }

    /// After `wrapper`.
    pub(super) fn wrappers(&mut self) -> Result<(), Fault> {
        let wrappers = self.list(',', |reader| {
            let rule = reader.rule_name()?;
            let operators = std::iter::from_fn(|| reader.quoted("").ok()).collect();
            Ok(WrapperRule { rule, operators })
        })?;
        self.grammar.editing.wrappers.extend(wrappers);
        Ok(())
    }

    /// After `spacing`.
    pub(super) fn spacing(&mut self) -> Result<(), Fault> {
        let tokens = self.list(',', Self::terminal)?;
        self.grammar.editing.spacing.extend(tokens);
        Ok(())
    }

    /// After `fence`.
    pub(super) fn fence(&mut self) -> Result<(), Fault> {
        if self.grammar.editing.fences.len() == limits::FENCES {
            let message = format!("the grammar has over {} `fence` declarations", limits::FENCES);
            return Err(Fault::over(limits::FENCES, &self.span(), message));
        }
        let kinds = self.list(',', Self::trivia_name)?;
        let role = ROLES.into_iter().find(|(word, _)| self.eat(&Lexeme::Name(word)));
        let role = role.map_or(FenceRole::Plain, |(_, role)| role);
        let pattern = match *self.peek(0) {
            Lexeme::Regex(regex) => Some(self.fence_pattern(regex)?),
            _ => None,
        };
        self.grammar.editing.fences.push(Fence { kinds, role, pattern });
        Ok(())
    }

    fn fence_pattern(&mut self, regex: &str) -> Result<PikeVM, Fault> {
        let span = self.span();
        let expression = self.parts.expand(regex, &span)?.parse("the fence")?;
        self.at += 1;
        let whole = Hir::concat(vec![expression, Hir::look(Look::End)]);
        let config =
            Config::new().nfa_size_limit(Some(limits::FENCE_BYTES)).which_captures(WhichCaptures::Implicit);
        let pattern = Compiler::new().configure(config).build_from_hir(&whole).and_then(PikeVM::new_from_nfa);
        pattern.map_err(|error| {
            Fault::over(limits::FENCE_BYTES, &span, format!("the fence's pattern is too large: {error}"))
        })
    }

    fn member(&mut self) -> Result<Member, Fault> {
        if let Ok(text) = self.quoted("") {
            return Ok(Member::Text(text));
        }
        let span = self.span();
        let name = self.name("a rule, a token or quoted text")?;
        match self.look_up(name, &span)? {
            Declared::Token(id) if self.grammar.token(id).role == TokenRole::Trivia => {
                Err(Fault::new(&span, format!("`{name}` is skipped, so it can be no part of a unit")))
            }
            declared => Ok(Member::Kind(declared)),
        }
    }

    fn visible_rule(&mut self) -> Result<RuleId, Fault> {
        let span = self.span();
        let id = self.rule_name()?;
        let rule = self.grammar.rule(id);
        if rule.is_hidden && id != RuleId(0) {
            return Err(Fault::new(&span, format!("`{}` is hidden, so it makes no node", rule.name)));
        }
        Ok(id)
    }

    fn trivia_name(&mut self) -> Result<TokenDefId, Fault> {
        let span = self.span();
        let id = self.token_name()?;
        if self.grammar.token(id).role != TokenRole::Trivia {
            return Err(Fault::new(&span, "only trivia, which `skip` declares, can be a fence"));
        }
        Ok(id)
    }
}

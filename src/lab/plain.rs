//! A grammar as the textbooks have it: numbered productions of terminals and nonterminals.
//!
//! All that the notation has beyond that becomes a nonterminal, whose [`Origin`] tells what it was.
//! Labels are left out. Cuts and precedence are noted, and do not change what is derived.

use std::collections::BTreeSet;
use std::ops::Range;

use super::notation;
use crate::grammar::{Alternative, Expr, Grammar, RuleId, Span, TokenDefId, TokenRole};

/// A token as the lexer gives it, with the number of its [`TokenDefId`], or [`Plain::end`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Terminal(pub usize);

/// An index into [`Plain::nonterminals`]. That of a rule has the number of its [`RuleId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Nonterminal(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Symbol {
    Terminal(Terminal),
    Nonterminal(Nonterminal),
}

pub(crate) struct Plain {
    /// The name of each terminal. No two are the same.
    pub terminals: Vec<String>,
    pub nonterminals: Vec<Definition>,
    /// Each rule's, followed by those of its parts. Those of guards and of soft tokens come last.
    pub productions: Vec<Production>,
    /// For each nonterminal: the productions that have it, each with its position there.
    pub uses: Vec<Vec<(usize, usize)>>,
}

pub(crate) struct Definition {
    pub name: String,
    pub origin: Origin,
    pub span: Span,
    pub productions: Range<usize>,
}

/// Only a rule makes a node, and only if it is not hidden.
#[derive(Debug, PartialEq)]
pub(crate) enum Origin {
    Rule,
    /// A group of alternatives, an option or a repetition, with its text.
    Part(String),
    /// Derives nothing, and only before a terminal that is not one of these.
    Guard(Vec<Terminal>),
    /// Derives a token, or any of the soft tokens that stand for it.
    Soft,
}

pub(crate) struct Production {
    pub left: Nonterminal,
    pub right: Vec<Symbol>,
    /// The rule that it is written in, and the index of the alternative there. A soft token has
    /// those of its first use.
    pub rule: RuleId,
    pub alternative: usize,
    pub span: Span,
    /// How many symbols stand before its first cut.
    pub cut: Option<usize>,
    pub has_precedence: bool,
}

struct Flattener<'g> {
    grammar: &'g Grammar,
    plain: Plain,
    stand_ins: Vec<Vec<TokenDefId>>,
    /// For each token, the symbol that matches where a rule asks for it.
    symbols: Vec<Option<Symbol>>,
    rule: RuleId,
    alternative: usize,
    /// The spans of the choices that are still to come in the alternative.
    choices: std::slice::Iter<'g, Span>,
    parts_of_rule: usize,
}

/// A right side in the making.
#[derive(Clone, Default)]
struct Right {
    symbols: Vec<Symbol>,
    cut: Option<usize>,
}

impl Plain {
    pub const START: Nonterminal = Nonterminal(0);

    /// `grammar` must be complete, and have no holes.
    pub fn new(grammar: &Grammar) -> Plain {
        let nonterminals = grammar.rules.iter().map(|rule| Definition {
            name: rule.name.clone(),
            origin: Origin::Rule,
            span: rule.span.clone(),
            productions: 0..0,
        });
        let (terminals, nonterminals) = (terminal_names(grammar), nonterminals.collect());
        let mut flattener = Flattener {
            grammar,
            plain: Plain { terminals, nonterminals, productions: Vec::new(), uses: Vec::new() },
            stand_ins: grammar.stand_ins(),
            symbols: vec![None; grammar.tokens.len()],
            rule: RuleId(0),
            alternative: 0,
            choices: [].iter(),
            parts_of_rule: 0,
        };
        for rule in grammar.rule_ids() {
            (flattener.rule, flattener.parts_of_rule) = (rule, 0);
            for (index, alternative) in grammar.rule(rule).alternatives.iter().enumerate() {
                flattener.alternative(index, alternative);
            }
        }
        flattener.plain.numbered()
    }

    /// The end of the text, `$`.
    pub fn end(&self) -> Terminal {
        Terminal(self.terminals.len() - 1)
    }

    pub fn nonterminal_ids(&self) -> impl Iterator<Item = Nonterminal> + use<> {
        (0..self.nonterminals.len()).map(Nonterminal)
    }

    /// The nonterminals in the order of their productions.
    pub fn listed(&self) -> impl Iterator<Item = Nonterminal> {
        self.productions.chunk_by(|one, other| one.left == other.left).map(|group| group[0].left)
    }

    /// The terminals that productions have, in order.
    pub fn read_terminals(&self) -> BTreeSet<Terminal> {
        self.productions.iter().flat_map(|one| &one.right).filter_map(|symbol| symbol.terminal()).collect()
    }

    pub fn productions_of(&self, left: Nonterminal) -> Range<usize> {
        self.nonterminals[left.0].productions.clone()
    }

    /// Whether it is a rule or a part of one, rather than a guard or a soft token.
    pub fn is_written(&self, nonterminal: Nonterminal) -> bool {
        matches!(self.nonterminals[nonterminal.0].origin, Origin::Rule | Origin::Part(_))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal.0],
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal.0].name,
        }
    }

    fn numbered(mut self) -> Plain {
        let mut productions = std::mem::take(&mut self.productions);
        productions.sort_by_key(|one| (!self.is_written(one.left), one.rule, one.left));
        self.uses = vec![Vec::new(); self.nonterminals.len()];
        for (index, production) in productions.iter().enumerate() {
            let own = &mut self.nonterminals[production.left.0].productions;
            *own = index - own.len()..index + 1;
            production.calls().for_each(|(at, callee)| self.uses[callee.0].push((index, at)));
        }
        Plain { productions, ..self }
    }
}

impl Symbol {
    pub fn terminal(self) -> Option<Terminal> {
        if let Symbol::Terminal(terminal) = self { Some(terminal) } else { None }
    }
}

impl Production {
    /// The nonterminals on its right, each with its position.
    pub fn calls(&self) -> impl Iterator<Item = (usize, Nonterminal)> {
        self.right.iter().enumerate().filter_map(|(at, symbol)| match symbol {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(callee) => Some((at, *callee)),
        })
    }
}

impl<'g> Flattener<'g> {
    fn alternative(&mut self, index: usize, alternative: &'g Alternative) {
        (self.alternative, self.choices) = (index, alternative.choices.iter());
        let right = self.right(&alternative.items);
        let span = alternative.span.as_ref().unwrap_or(&self.grammar.rule(self.rule).span);
        let production = self.production(Nonterminal(self.rule.0), right, span);
        self.plain
            .productions
            .push(Production { has_precedence: alternative.precedence.is_some(), ..production });
    }

    fn right(&mut self, items: &[Expr]) -> Right {
        let mut right = Right::default();
        items.iter().for_each(|item| self.append(item, &mut right));
        right
    }

    fn append(&mut self, expr: &Expr, right: &mut Right) {
        let symbol = match expr {
            Expr::Token(token) => self.token(*token),
            Expr::Rule(rule) => Symbol::Nonterminal(Nonterminal(rule.0)),
            Expr::Sequence(_) | Expr::Field(..) => {
                return expr.parts().iter().for_each(|part| self.append(part, right));
            }
            Expr::Cut => return right.cut = right.cut.or(Some(right.symbols.len())),
            Expr::Guard(tokens) => {
                let origin = Origin::Guard(tokens.iter().map(|token| Terminal(token.0)).collect());
                let (name, span) =
                    (notation::expression(self.grammar, expr), &self.grammar.rule(self.rule).span);
                self.define(name, origin, span, vec![Right::default()])
            }
            Expr::Choice(parts) => {
                let rights = parts.chunks(1).map(|part| self.right(part)).collect();
                let span = self.next_choice();
                self.part(notation::expression(self.grammar, expr), span, rights)
            }
            Expr::Optional(_) => {
                let rights = vec![self.right(expr.parts()), Right::default()];
                let span = self.next_choice();
                self.part(notation::expression(self.grammar, expr), span, rights)
            }
            Expr::Repeat { body, at_least_once, span } => {
                let mut again = self.right(expr.parts());
                if *at_least_once {
                    right.cut = right.cut.or(again.cut.map(|cut| cut + right.symbols.len()));
                    right.symbols.extend(&again.symbols);
                }
                again.symbols.push(Symbol::Nonterminal(Nonterminal(self.plain.nonterminals.len())));
                let text = notation::atom(self.grammar, body) + "*";
                self.part(text, span, vec![again, Right::default()])
            }
        };
        right.symbols.push(symbol);
    }

    /// The choices of an unstructured element have no place but that of its name.
    fn next_choice(&mut self) -> &'g Span {
        self.choices.next().unwrap_or(&self.grammar.rule(self.rule).span)
    }

    fn token(&mut self, token: TokenDefId) -> Symbol {
        let symbol = self.symbols[token.0].unwrap_or_else(|| {
            let terminal = |token: &TokenDefId| Symbol::Terminal(Terminal(token.0));
            let right = |token| Right { symbols: vec![terminal(token)], cut: None };
            let rights: Vec<Right> = self.stand_ins[token.0].iter().map(right).collect();
            let (name, span) = (self.plain.terminals[token.0].clone(), &self.grammar.token(token).span);
            if rights.len() == 1 { terminal(&token) } else { self.define(name, Origin::Soft, span, rights) }
        });
        *self.symbols[token.0].insert(symbol)
    }

    fn part(&mut self, text: String, span: &Span, rights: Vec<Right>) -> Symbol {
        self.parts_of_rule += 1;
        let name = format!("{}.{}", notation::stem(&self.grammar.rule(self.rule).name), self.parts_of_rule);
        self.define(name, Origin::Part(text), span, rights)
    }

    fn define(&mut self, name: String, origin: Origin, span: &Span, rights: Vec<Right>) -> Symbol {
        let left = Nonterminal(self.plain.nonterminals.len());
        self.plain.nonterminals.push(Definition { name, origin, span: span.clone(), productions: 0..0 });
        for right in rights {
            self.plain.productions.push(self.production(left, right, span));
        }
        Symbol::Nonterminal(left)
    }

    fn production(&self, left: Nonterminal, Right { symbols, cut }: Right, span: &Span) -> Production {
        let (rule, alternative) = (self.rule, self.alternative);
        Production { left, right: symbols, rule, alternative, span: span.clone(), cut, has_precedence: false }
    }
}

/// A literal is quoted only where its text could be taken for something else.
fn terminal_names(grammar: &Grammar) -> Vec<String> {
    let named =
        grammar.tokens.iter().filter(|token| token.role == TokenRole::Named).map(|token| &*token.name);
    let taken: rustc_hash::FxHashSet<&str> =
        named.chain(grammar.rules.iter().map(|rule| &*rule.name)).chain(["$", "ε"]).collect();
    let is_unclear =
        |text: &str| taken.contains(text) || text.contains(char::is_whitespace) || text.starts_with('"');
    let names = grammar.tokens.iter().map(|token| match token.role {
        TokenRole::Literal if is_unclear(&token.name) => notation::quoted(&token.name),
        _ => token.name.clone(),
    });
    names.chain(["$".to_owned()]).collect()
}

//! Reads the `.rbg` notation.

mod cursor;
mod editing;
mod lexemes;
mod messages;
mod names;
mod parts;
mod rules;
mod tokens;
mod views;

use rustc_hash::FxHashMap;

use self::lexemes::Lexeme;
use self::parts::Parts;
use self::tokens::Lexicon;
use super::fault::{Fault, Span};
use super::model::{Grammar, Lookahead};
use super::symbols::{Declared, FieldId, RuleId, TokenDefId};
use super::tokens::ModeId;
use crate::limits;

const DEFAULT_LOOKAHEAD: Lookahead = Lookahead::Tokens(4);

pub(super) fn read(source: &str) -> Result<Grammar, Fault> {
    let mut reader = Reader {
        lexemes: lexemes::split(source)?,
        at: 0,
        names: FxHashMap::from_iter([("INVALID", Declared::Token(TokenDefId::INVALID))]),
        literals: FxHashMap::default(),
        fields: FxHashMap::default(),
        settings: Vec::new(),
        preferred: Vec::new(),
        choices: Vec::new(),
        lexicon: Lexicon::default(),
        parts: Parts::default(),
        views: Vec::new(),
        grammar: Grammar::new("unnamed", DEFAULT_LOOKAHEAD),
    };
    reader.declare_names()?;
    while *reader.peek(0) != Lexeme::End {
        reader.declaration()?;
    }
    if reader.grammar.rules.is_empty() {
        return Err(Fault::new(&reader.span(), "the grammar has no rules"));
    }
    reader.finish_tokens()?;
    reader.finish_rules()?;
    reader.read_views()?;
    Ok(reader.grammar)
}

struct Reader<'s> {
    lexemes: Vec<(Lexeme<'s>, Span)>,
    at: usize,
    names: FxHashMap<&'s str, Declared>,
    literals: FxHashMap<String, TokenDefId>,
    fields: FxHashMap<&'s str, FieldId>,
    settings: Vec<&'s str>,
    /// The rules that are marked `preferred`.
    preferred: Vec<RuleId>,
    /// Those of the alternative that is being read.
    choices: Vec<Span>,
    lexicon: Lexicon<'s>,
    parts: Parts<'s>,
    /// Where the declarations of views start. They are read last, when all literals are known.
    views: Vec<usize>,
    grammar: Grammar,
}

impl<'s> Reader<'s> {
    fn declaration(&mut self) -> Result<(), Fault> {
        let span = self.span();
        let word = self.name("a rule, a token or a setting")?;
        match word {
            _ if *self.peek(0) == Lexeme::Sign('=') => _ = self.rule(word, &span)?,
            "preferred" => self.preferred_rule(&span)?,
            "unstructured" => self.unstructured(&span)?,
            "token" | "skip" => self.token(ModeId::MAIN)?,
            "part" => self.part()?,
            "soft" => self.soft_tokens()?,
            "mode" => return self.mode(),
            "highlight" | "fold" | "symbol" | "describe" | "message" | "match" => self.put_off_view(),
            "unit" => self.unit()?,
            "clause" => self.clauses()?,
            "block" => self.blocks()?,
            "wrapper" => self.wrappers()?,
            "spacing" => self.spacing()?,
            "fence" => self.fence()?,
            _ => self.setting(word, &span)?,
        }
        self.expect(';')
    }

    fn setting(&mut self, word: &'s str, span: &Span) -> Result<(), Fault> {
        if self.settings.contains(&word) {
            return Err(Fault::new(span, format!("`{word}` is set twice")));
        }
        self.settings.push(word);
        match word {
            "language" => self.grammar.name = self.name("the name of the language")?.to_owned(),
            "extensions" => {
                while self.grammar.extensions.is_empty() || *self.peek(0) != Lexeme::Sign(';') {
                    let (span, extension) = (self.span(), self.quoted("a quoted extension")?);
                    if extension.is_empty() || extension.contains('.') {
                        return Err(Fault::new(
                            &span,
                            "an extension is what follows the last dot of a file's name",
                        ));
                    }
                    self.grammar.extensions.push(extension);
                    self.eat(&Lexeme::Sign(','));
                }
            }
            "encoding" if self.eat(&Lexeme::Quoted("utf-8".to_owned())) => {
                self.grammar.requires_utf8 = true;
            }
            "encoding" => return Err(self.expected("`\"utf-8\"`")),
            "case" if self.eat(&Lexeme::Name("blind")) => self.lexicon.is_case_blind = true,
            "case" => return Err(self.expected("`blind`")),
            "lookahead" if self.eat(&Lexeme::Name("unbounded")) => {
                self.grammar.lookahead = Lookahead::Unbounded;
            }
            "lookahead" => {
                let tokens = self.number("`lookahead`", 1, limits::LOOKAHEAD)?;
                self.grammar.lookahead = Lookahead::Tokens(tokens);
            }
            _ => return Err(Fault::new(span, format!("`{word}` is no setting, and a rule needs `=`"))),
        }
        Ok(())
    }
}

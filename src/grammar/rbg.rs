//! Reads the `.rbg` notation.

use rustc_hash::FxHashMap;

use super::lexemes::{self, Lexeme};
use super::{
    Alternative, Expr, Fault, FieldId, Grammar, Lookahead, Pattern, Precedence, Rule, RuleId, Span, TokenDef,
    TokenDefId, TokenRole,
};
use crate::limits;

const DEFAULT_LOOKAHEAD: Lookahead = Lookahead::Tokens(4);

pub(super) fn read(source: &str) -> Result<Grammar, Fault> {
    let mut reader = Reader {
        lexemes: lexemes::split(source)?,
        at: 0,
        names: FxHashMap::default(),
        literals: FxHashMap::default(),
        fields: FxHashMap::default(),
        settings: Vec::new(),
        grammar: Grammar {
            name: "unnamed".to_owned(),
            extensions: Vec::new(),
            requires_utf8: false,
            lookahead: DEFAULT_LOOKAHEAD,
            tokens: Vec::new(),
            rules: Vec::new(),
            fields: Vec::new(),
        },
    };
    reader.declare_names()?;
    while *reader.peek(0) != Lexeme::End {
        reader.declaration()?;
    }
    if reader.grammar.rules.is_empty() {
        return Err(Fault::new(&reader.span(), "the grammar has no rules"));
    }
    Ok(reader.grammar)
}

struct Reader<'s> {
    lexemes: Vec<(Lexeme<'s>, Span)>,
    at: usize,
    names: FxHashMap<&'s str, Declared>,
    literals: FxHashMap<String, TokenDefId>,
    fields: FxHashMap<&'s str, FieldId>,
    settings: Vec<&'s str>,
    grammar: Grammar,
}

#[derive(Clone, Copy)]
enum Declared {
    Token(TokenDefId),
    Rule(RuleId),
}

impl<'s> Reader<'s> {
    /// A first pass over every `name =`, so that a name may be used above its definition.
    fn declare_names(&mut self) -> Result<(), Fault> {
        for at in 0..self.lexemes.len() - 1 {
            let ((Lexeme::Name(name), span), Lexeme::Sign('=')) =
                (self.lexemes[at].clone(), &self.lexemes[at + 1].0)
            else {
                continue;
            };

            let declared = match self.lexemes[at.saturating_sub(1)].0 {
                Lexeme::Name("token") if at > 0 => self.declare_token(name, &span, TokenRole::Named),
                Lexeme::Name("skip") if at > 0 => self.declare_token(name, &span, TokenRole::Trivia),
                _ => self.declare_rule(name, &span),
            };
            if self.names.insert(name, declared).is_some() {
                return Err(Fault::new(&span, format!("`{name}` is defined twice")));
            }
        }
        Ok(())
    }

    fn declare_token(&mut self, name: &str, span: &Span, role: TokenRole) -> Declared {
        let (name, span) = (name.to_owned(), span.clone());
        self.grammar.tokens.push(TokenDef { name, span, role, patterns: Vec::new() });
        Declared::Token(TokenDefId(self.grammar.tokens.len() - 1))
    }

    fn declare_rule(&mut self, name: &str, span: &Span) -> Declared {
        let (is_hidden, name, span) = (name.starts_with('_'), name.to_owned(), span.clone());
        self.grammar.rules.push(Rule { name, span, is_hidden, alternatives: Vec::new() });
        Declared::Rule(RuleId(self.grammar.rules.len() - 1))
    }

    fn declaration(&mut self) -> Result<(), Fault> {
        let span = self.span();
        let word = self.name("a rule, a token or a setting")?;
        match word {
            _ if *self.peek(0) == Lexeme::Sign('=') => self.definition(word)?,
            "token" | "skip" => {
                let name = self.name("the name of the token")?;
                self.definition(name)?;
            }
            _ => self.setting(word, &span)?,
        }
        self.expect(';')
    }

    fn definition(&mut self, name: &str) -> Result<(), Fault> {
        self.expect('=')?;
        match self.names[name] {
            Declared::Token(id) => self.grammar.tokens[id.0].patterns = self.list('|', Self::pattern)?,
            Declared::Rule(id) => {
                self.grammar.rules[id.0].alternatives = self.list('|', Self::alternative)?;
            }
        }
        Ok(())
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
                    let extension = self.quoted("a quoted extension")?;
                    self.grammar.extensions.push(extension);
                    self.eat(&Lexeme::Sign(','));
                }
            }
            "encoding" if self.eat(&Lexeme::Quoted("utf-8".to_owned())) => {
                self.grammar.requires_utf8 = true;
            }
            "encoding" => return Err(self.expected("`\"utf-8\"`")),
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

    fn pattern(&mut self) -> Result<Pattern, Fault> {
        let mut pattern = match self.peek(0) {
            Lexeme::Regex(regex) => Pattern::regex(regex, &self.span()),
            Lexeme::Quoted(text) => Pattern::quoted(text, &self.span()),
            _ => return Err(self.expected("a /regular expression/ or quoted text")),
        };
        self.at += 1;
        if self.eat(&Lexeme::Name("until")) {
            pattern.closer = Some(self.quoted("the quoted text that ends the token")?);
        }
        Ok(pattern)
    }

    fn alternative(&mut self) -> Result<Alternative, Fault> {
        let precedence = self.eat(&Lexeme::Sign('@')).then(|| self.precedence()).transpose()?;
        Ok(Alternative { precedence, items: self.sequence(0)? })
    }

    fn precedence(&mut self) -> Result<Precedence, Fault> {
        let groups_left = self.eat(&Lexeme::Name("left"));
        if !groups_left && !self.eat(&Lexeme::Name("right")) {
            return Err(self.expected("`left` or `right`"));
        }
        self.expect('(')?;
        let level = self.number("a precedence level", 0, limits::PRECEDENCE)?;
        self.expect(')')?;
        Ok(Precedence { level, groups_left })
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Expr>, Fault> {
        let mut items = Vec::new();
        while !matches!(self.peek(0), Lexeme::Sign('|' | ')' | ';') | Lexeme::End) {
            match self.item(depth)? {
                Expr::Sequence(inner) => items.extend(inner),
                item => items.push(item),
            }
        }
        Ok(items)
    }

    fn item(&mut self, depth: usize) -> Result<Expr, Fault> {
        if self.eat(&Lexeme::Sign('~')) {
            return Ok(Expr::Cut);
        }
        let label = self.label();
        let start = self.span().start;
        let mut item = self.atom(depth)?;
        if let Lexeme::Sign(sign @ ('?' | '*' | '+')) = *self.peek(0) {
            let (body, span) = (Box::new(item), start..self.span().end);
            self.at += 1;
            item = match sign {
                '?' => Expr::Optional(body),
                _ => Expr::Repeat { body, at_least_once: sign == '+', span },
            };
        }
        Ok(match label {
            Some(field) => Expr::Field(field, Box::new(item)),
            None => item,
        })
    }

    fn label(&mut self) -> Option<FieldId> {
        let (&Lexeme::Name(name), Lexeme::Sign(':')) = (self.peek(0), self.peek(1)) else {
            return None;
        };
        self.at += 2;
        Some(*self.fields.entry(name).or_insert_with(|| {
            self.grammar.fields.push(name.to_owned());
            FieldId(self.grammar.fields.len() - 1)
        }))
    }

    fn atom(&mut self, depth: usize) -> Result<Expr, Fault> {
        let span = self.span();
        let atom = match self.peek(0).clone() {
            Lexeme::Sign('(') => return self.group(depth + 1),
            Lexeme::Name(name) if *self.peek(1) == Lexeme::Sign('=') => {
                return Err(Fault::new(&span, format!("expected `;` before the definition of `{name}`")));
            }
            Lexeme::Name("token" | "skip") if *self.peek(2) == Lexeme::Sign('=') => {
                return Err(self.expected("`;`"));
            }
            Lexeme::Name(name) => self.reference(name, &span)?,
            Lexeme::Quoted(text) => Expr::Token(*self.literals.entry(text).or_insert_with_key(|text| {
                self.grammar.tokens.push(TokenDef::literal(text, &span));
                TokenDefId(self.grammar.tokens.len() - 1)
            })),
            Lexeme::Regex(_) => {
                return Err(Fault::new(&span, "a regular expression needs a `token` declaration"));
            }
            _ => return Err(self.expected("a name, quoted text or `(`")),
        };
        self.at += 1;
        Ok(atom)
    }

    fn reference(&self, name: &str, span: &Span) -> Result<Expr, Fault> {
        match self.names.get(name) {
            Some(&Declared::Rule(rule)) => Ok(Expr::Rule(rule)),
            Some(&Declared::Token(id)) if self.grammar.tokens[id.0].role == TokenRole::Trivia => {
                Err(Fault::new(span, format!("`{name}` is skipped, so no rule can match it")))
            }
            Some(&Declared::Token(id)) => Ok(Expr::Token(id)),
            None => Err(Fault::new(span, format!("`{name}` is not defined"))),
        }
    }

    fn group(&mut self, depth: usize) -> Result<Expr, Fault> {
        if depth > limits::GROUP_DEPTH {
            let message = format!("groups nest more than {} deep", limits::GROUP_DEPTH);
            return Err(Fault::new(&self.span(), message));
        }
        self.at += 1;
        let alternatives = self.list('|', |reader| Ok(sole_or(reader.sequence(depth)?, Expr::Sequence)))?;
        self.expect(')')?;
        Ok(sole_or(alternatives, Expr::Choice))
    }

    fn list<T>(
        &mut self,
        separator: char,
        mut element: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut elements = vec![element(self)?];
        while self.eat(&Lexeme::Sign(separator)) {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    fn name(&mut self, what: &str) -> Result<&'s str, Fault> {
        let &Lexeme::Name(name) = self.peek(0) else { return Err(self.expected(what)) };
        self.at += 1;
        Ok(name)
    }

    fn quoted(&mut self, what: &str) -> Result<String, Fault> {
        let Lexeme::Quoted(text) = self.peek(0).clone() else { return Err(self.expected(what)) };
        self.at += 1;
        Ok(text)
    }

    fn number(&mut self, what: &str, least: u32, most: u32) -> Result<u32, Fault> {
        let value = match self.peek(0) {
            Lexeme::Number(digits) => digits.parse().ok().filter(|n| (least..=most).contains(n)),
            _ => None,
        };
        let message = || format!("{what} must be a number from {least} to {most}");
        let value = value.ok_or_else(|| Fault::new(&self.span(), message()))?;
        self.at += 1;
        Ok(value)
    }

    fn expect(&mut self, sign: char) -> Result<(), Fault> {
        if self.eat(&Lexeme::Sign(sign)) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn expected(&self, what: &str) -> Fault {
        Fault::new(&self.span(), format!("expected {what}"))
    }

    fn eat(&mut self, lexeme: &Lexeme) -> bool {
        let found = self.peek(0) == lexeme;
        self.at += usize::from(found);
        found
    }

    fn peek(&self, ahead: usize) -> &Lexeme<'s> {
        &self.lexemes[(self.at + ahead).min(self.lexemes.len() - 1)].0
    }

    fn span(&self) -> Span {
        self.lexemes[self.at].1.clone()
    }
}

fn sole_or(parts: Vec<Expr>, combine: fn(Vec<Expr>) -> Expr) -> Expr {
    <[Expr; 1]>::try_from(parts).map_or_else(combine, |[sole]| sole)
}

//! Writes the rules that changed into the source of their grammar.

use rustc_hash::FxHashSet;

use super::draft::{Draft, Outcome, Stop};
use crate::grammar::{Alternative, Expr, Fault, FieldId, Grammar, RuleId, TokenDef, TokenRole, bnf_terminal};
use crate::lab::notation;
use crate::{Error, limits, quote};

/// A longer rule gets a line for each alternative.
const WIDTH: usize = 100;

impl Draft {
    pub(super) fn write(&mut self, source: &str) -> Outcome<String> {
        let original = Grammar::read(source).map_err(Stop::Fault)?;
        let mut families = self.families();
        let text = if self.is_bnf {
            self.write_bnf(source, &families)
        } else {
            self.check_guards()?;
            let keeper = self.keeper(&original, &families)?;
            families.last_mut().into_iter().for_each(|last| last.extend(keeper));
            self.write_rbg(source, &original, &families)
        };
        if text.len() > limits::GRAMMAR_BYTES {
            let message = format!("the result is over the limit of {} bytes", limits::GRAMMAR_BYTES);
            return Err(Stop::Error(Error::over_limit(message, limits::GRAMMAR_BYTES as u64)));
        }
        Ok(text)
    }

    /// For each rule of the source: itself, and the new rules that were made for it and are called.
    fn families(&self) -> Vec<Vec<RuleId>> {
        let mut pending: Vec<RuleId> =
            self.grammar.rule_ids().filter(|&rule| self.owners[rule.0] == rule).collect();
        let (mut families, mut is_used) = (vec![Vec::new(); pending.len()], vec![false; self.owners.len()]);
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut is_used[rule.0], true) {
                self.grammar
                    .rule(rule)
                    .visit(|expr| pending.extend(expr.as_call().map(|(callee, _)| callee)));
            }
        }
        self.grammar
            .rule_ids()
            .filter(|rule| is_used[rule.0])
            .for_each(|rule| families[self.owners[rule.0].0].push(rule));
        families
    }

    /// Comments stay above the rule that came next.
    fn write_bnf(&self, source: &str, families: &[Vec<RuleId>]) -> String {
        let rules: FxHashSet<&str> = self.grammar.rules.iter().map(|rule| &*rule.name).collect();
        let word = |item: &Expr| match item {
            Expr::Token(id) => bnf_terminal(&self.grammar.token(*id).name, |text| rules.contains(text)),
            _ => notation::expression(&self.grammar, item),
        };
        let right_side = |Alternative { items, .. }: &Alternative| {
            if items.is_empty() {
                "ε".to_owned()
            } else {
                items.iter().map(word).collect::<Vec<_>>().join(" ")
            }
        };
        let (mut text, mut end, mut families) = (String::new(), 0, families.iter().peekable());
        for line in source.split(['\n', '\r']) {
            if line.trim_start().starts_with("//") || end == 0 && line.starts_with("#!") {
                text.extend([line, "\n"]);
            }
            end += line.len() + 1;
            let family = families.next_if(|family| self.grammar.rule(family[0]).span.start < end);
            for rule in family.into_iter().flatten().map(|&rule| self.grammar.rule(rule)) {
                let alternatives: Vec<String> = rule.alternatives.iter().map(right_side).collect();
                let separator = if is_long(&rule.name, &alternatives) { "\n    | " } else { " | " };
                text += &format!("{} -> {}\n", rule.name, alternatives.join(separator));
            }
        }
        text
    }

    /// All but the rules that changed stays byte for byte.
    fn write_rbg(&self, source: &str, original: &Grammar, families: &[Vec<RuleId>]) -> String {
        let line_end = if source.contains("\r\n") { "\r\n" } else { "\n" };
        let (mut text, mut copied) = (String::new(), 0);
        for (family, rule) in families.iter().zip(&original.rules) {
            let mut written: Vec<String> = family.iter().map(|&id| rbg_rule(&self.grammar, id)).collect();
            let is_plain = rule.declaration.start == rule.span.start;
            if is_plain && written[0] == rbg_rule(original, family[0]) {
                written[0] = source[rule.declaration.clone()].to_owned();
            } else {
                written[0] = written[0].replace('\n', line_end);
            }
            text.extend([&source[copied..rule.declaration.start], &written[0]]);
            written[1..].iter().for_each(|added| text += &format!(";\n{added}").replace('\n', line_end));
            copied = rule.declaration.end;
        }
        text + &source[copied..]
    }

    /// A literal or a field exists only while something mentions it. Those that the rules have lost,
    /// and that the lexer or a selector still needs, go into a rule that nothing calls.
    fn keeper(&mut self, original: &Grammar, families: &[Vec<RuleId>]) -> Outcome<Option<RuleId>> {
        let (mut tokens, mut fields) = (FxHashSet::default(), FxHashSet::default());
        for &rule in families.iter().flatten() {
            self.grammar.rule(rule).visit(|expr| match expr {
                Expr::Token(id) => _ = tokens.insert(id.0),
                Expr::Guard(barred) => tokens.extend(barred.iter().map(|id| id.0)),
                Expr::Field(id, _) => _ = fields.insert(id.0),
                _ => {}
            });
        }
        let mut used =
            Vec::from_iter(original.unstructured.iter().flat_map(|element| &element.excepted).copied());
        for rule in &original.rules {
            rule.visit(|expr| match expr {
                Expr::Token(id) => used.push(*id),
                Expr::Guard(barred) => used.extend(barred),
                _ => {}
            });
        }
        let is_bare_literal =
            |token: &TokenDef| token.role == TokenRole::Literal && token.stands_for.is_none();
        used.retain(|&id| is_bare_literal(original.token(id)) && tokens.insert(id.0));
        let views = &original.views;
        let selected = views.highlights.iter().chain(&views.folds).chain(&views.symbols);
        let named = selected
            .flat_map(|one| one.selector.iter().filter_map(|step| step.field).chain(one.name_path.clone()));
        let label = |field: FieldId| Expr::Field(field, Box::new(Expr::Sequence(Vec::new())));
        let mut items: Vec<Expr> = named.filter(|field| fields.insert(field.0)).map(label).collect();
        items.extend((!used.is_empty()).then_some(Expr::Guard(used)));
        (!items.is_empty()).then(|| self.add_rule_of(RuleId(0), "unused", vec![items])).transpose()
    }

    /// Completion can bar a token and not its soft tokens, which the notation cannot say.
    fn check_guards(&self) -> Outcome {
        let (stand_ins, mut outcome) = (self.grammar.stand_ins(), Ok(()));
        for (rule, owner) in self.grammar.rules.iter().zip(&self.owners) {
            rule.visit(|expr| {
                let Expr::Guard(barred) = expr else { return };
                let all: FxHashSet<usize> = barred.iter().map(|id| id.0).collect();
                let mut matching = all.iter().flat_map(|&id| &stand_ins[id]);
                let Some(&soft) = matching.find(|soft| !all.contains(&soft.0)) else { return };
                let (owner, soft) = (self.grammar.rule(*owner), self.grammar.token(soft));
                let [rule, soft] = [&owner.name, &soft.name].map(|name| quote::code(name));
                let message = format!(
                    "rule {rule} needs a guard that lets {soft} pass but not what it stands for, \
                     and no guard can be written so"
                );
                outcome = Err(Stop::Fault(Fault::new(&owner.span, message)));
            });
        }
        outcome
    }
}

/// Without its `;`.
fn rbg_rule(grammar: &Grammar, id: RuleId) -> String {
    let rule = grammar.rule(id);
    let alternatives: Vec<String> =
        rule.alternatives.iter().map(|one| notation::alternative(grammar, one)).collect();
    let alternatives: Vec<String> =
        alternatives.into_iter().map(|text| if text.is_empty() { "()".to_owned() } else { text }).collect();
    if is_long(&rule.name, &alternatives) {
        format!("{} =\n    {}", rule.name, alternatives.join("\n  | "))
    } else {
        format!("{} = {}", rule.name, alternatives.join(" | "))
    }
}

fn is_long(name: &str, alternatives: &[String]) -> bool {
    name.len() + alternatives.iter().map(|text| text.len() + " | ".len()).sum::<usize>() > WIDTH
}

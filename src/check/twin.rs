//! The naive twin: the definition of a parse in `docs/grammars.md`, run as it is written. It has
//! no tables and no memory, copies its whole state at each choice, and shares nothing with the
//! engine but the grammar model.

use crate::grammar::{Alternative, Expr, Grammar, Lookahead, RuleId, TokenDefId};

/// The twin takes exponential time, and gives up after this many steps.
const PATIENCE: usize = 20_000;

#[derive(Debug, PartialEq)]
pub(super) enum Outcome {
    Tree(String),
    Rejected,
    GaveUp,
}

/// A token of the text.
pub(super) struct Word {
    /// An unclosed one is no token of the grammar.
    pub token: Option<TokenDefId>,
    /// As a tree shows it.
    pub shown: String,
}

/// `cut` is the number of the first choice that a cut in the rule closes.
#[derive(Clone)]
enum Task<'g> {
    Match { expr: &'g Expr, cut: usize },
    More { body: &'g Expr, cut: usize },
    Call { rule: RuleId, power: u32 },
    Body { alternative: &'g Alternative, is_growth: bool, cut: usize },
    Grow { goal: RuleId, held: RuleId, power: u32, from: usize, cut: usize },
    Node { rule: RuleId, from: usize },
    EndAlternative(usize),
}

#[derive(Clone)]
struct Path<'g> {
    tasks: Vec<Task<'g>>,
    matched: usize,
    trees: Vec<String>,
    /// Choices whose alternative has ended, and where.
    ended: Vec<(usize, usize)>,
}

struct Twin<'g> {
    grammar: &'g Grammar,
    words: &'g [Word],
    path: Path<'g>,
    /// The paths still to try, each with the number of its choice.
    open: Vec<(usize, Path<'g>)>,
    choices: usize,
    /// It only asks whether one token fits, and passes no cuts.
    is_probe: bool,
}

/// Parses `words` from the first rule.
pub(super) fn parse(grammar: &Grammar, words: &[Word]) -> Outcome {
    let path = Path {
        tasks: vec![Task::Call { rule: RuleId(0), power: 0 }],
        matched: 0,
        trees: Vec::new(),
        ended: Vec::new(),
    };
    let mut twin = Twin { grammar, words, path, open: Vec::new(), choices: 0, is_probe: false };
    for _ in 0..PATIENCE {
        let goes_on = match twin.path.tasks.pop() {
            Some(task) => twin.run(task),
            None if twin.path.matched < words.len() => false,
            None if grammar.rules[0].is_hidden => {
                return Outcome::Tree(node(&grammar.rules[0].name[1..], &twin.path.trees));
            }
            None => return Outcome::Tree(twin.path.trees.concat()),
        };
        if !goes_on {
            let Some((_, path)) = twin.open.pop() else { return Outcome::Rejected };
            twin.path = path;
        }
    }
    Outcome::GaveUp
}

fn node(name: &str, children: &[String]) -> String {
    format!("({name}{})", children.iter().map(|child| format!(" {child}")).collect::<String>())
}

impl<'g> Twin<'g> {
    /// Returns whether the path goes on.
    fn run(&mut self, task: Task<'g>) -> bool {
        match task {
            Task::Match { expr, cut } => return self.match_expr(expr, cut),
            Task::More { body, cut } => {
                return self
                    .choose(vec![(vec![Task::Match { expr: body, cut }], Some(task)), (vec![], None)]);
            }
            Task::Call { rule: goal, power } => {
                let (from, cut) = (self.path.trees.len(), self.choices);
                let seeds = self.seeds(goal, &mut vec![]).into_iter().map(|(rule, alternative)| {
                    let tasks =
                        vec![Task::Body { alternative, is_growth: false, cut }, Task::Node { rule, from }];
                    (tasks, Some(Task::Grow { goal, held: rule, power, from, cut }))
                });
                return self.choose(seeds.collect());
            }
            Task::Grow { goal, held, power, from, cut } => {
                let mut holds = vec![];
                let steps = self.steps(held, power, &mut holds).into_iter().map(|(rule, alternative)| {
                    let tasks =
                        vec![Task::Body { alternative, is_growth: true, cut }, Task::Node { rule, from }];
                    (tasks, Some(Task::Grow { goal, held: rule, power, from, cut }))
                });
                return self.choose(steps.chain(holds.contains(&goal).then_some((vec![], None))).collect());
            }
            Task::Body { alternative, is_growth, cut } => return self.body(alternative, is_growth, cut),
            Task::Node { rule, from } if !self.grammar.rule(rule).is_hidden => {
                let children = self.path.trees.split_off(from);
                self.path.trees.push(node(&self.grammar.rule(rule).name, &children));
            }
            Task::Node { .. } => {}
            Task::EndAlternative(choice) => self.path.ended.push((choice, self.path.matched)),
        }
        true
    }

    fn match_expr(&mut self, expr: &'g Expr, cut: usize) -> bool {
        let just = |expr| (vec![Task::Match { expr, cut }], None);
        match expr {
            Expr::Token(token) => return self.match_word(*token),
            Expr::Guard(barred) => return self.next_token().is_none_or(|next| !barred.contains(&next)),
            Expr::Rule(rule) => self.path.tasks.push(Task::Call { rule: *rule, power: 0 }),
            Expr::Choice(parts) => return self.choose(parts.iter().map(just).collect()),
            Expr::Optional(body) => return self.choose(vec![just(body), (vec![], None)]),
            Expr::Repeat { body, at_least_once, .. } => {
                self.path.tasks.push(Task::More { body, cut });
                self.path.tasks.extend(at_least_once.then_some(Task::Match { expr: body, cut }));
            }
            Expr::Cut => self.open.retain(|&(choice, _)| choice < cut || self.is_probe),
            _ => self.path.tasks.extend(expr.parts().iter().rev().map(|expr| Task::Match { expr, cut })),
        }
        true
    }

    fn next_token(&self) -> Option<TokenDefId> {
        self.words.get(self.path.matched)?.token
    }

    fn match_word(&mut self, wanted: TokenDefId) -> bool {
        let fits = |next| next == wanted || self.grammar.token(next).stands_for == Some(wanted);
        if !self.next_token().is_some_and(fits) {
            return false;
        }
        self.path.trees.push(self.words[self.path.matched].shown.clone());
        self.path.matched += 1;
        if let Lookahead::Tokens(k) = self.grammar.lookahead {
            let is_past = |choice| {
                self.path
                    .ended
                    .iter()
                    .any(|&(ended, at)| ended == choice && at + k as usize <= self.path.matched)
            };
            self.open.retain(|&(choice, _)| !is_past(choice));
        }
        true
    }

    fn body(&mut self, alternative: &'g Alternative, is_growth: bool, cut: usize) -> bool {
        let mut items = &alternative.items[usize::from(is_growth)..];
        if let (true, [Expr::Cut, rest @ ..]) = (is_growth, items)
            && !self.is_probe
            && !self.can_start(rest)
        {
            return false;
        }
        if let (Some(precedence), Some((rule, _))) =
            (alternative.precedence, items.last().and_then(Expr::as_call))
        {
            self.path
                .tasks
                .push(Task::Call { rule, power: precedence.level + u32::from(precedence.groups_left) });
            items = &items[..items.len() - 1];
        }
        self.path.tasks.extend(items.iter().rev().map(|expr| Task::Match { expr, cut }));
        true
    }

    fn can_start(&self, items: &'g [Expr]) -> bool {
        let tasks = items.iter().rev().map(|expr| Task::Match { expr, cut: 0 }).collect();
        let path = Path { tasks, ..self.path.clone() };
        let mut probe = Twin { path, open: Vec::new(), is_probe: true, ..*self };
        while probe.path.matched == self.path.matched {
            if !probe.path.tasks.pop().is_some_and(|task| probe.run(task)) {
                let Some((_, path)) = probe.open.pop() else { return false };
                probe.path = path;
            }
        }
        true
    }

    /// Each option is the tasks of an alternative, and a task that comes after its end. They all
    /// become open paths, and the present one ends, so the first is taken up next.
    fn choose(&mut self, options: Vec<(Vec<Task<'g>>, Option<Task<'g>>)>) -> bool {
        for (tasks, after) in options.into_iter().rev() {
            let mut path = self.path.clone();
            path.tasks.extend(
                after.into_iter().chain([Task::EndAlternative(self.choices)]).chain(tasks.into_iter().rev()),
            );
            self.open.push((self.choices, path));
        }
        self.choices += 1;
        false
    }

    fn seeds(&self, rule: RuleId, seen: &mut Vec<RuleId>) -> Vec<(RuleId, &'g Alternative)> {
        seen.push(rule);
        let mut seeds = vec![];
        for alternative in &self.grammar.rule(rule).alternatives {
            match self.operand(rule, alternative) {
                Some(operand) if seen.contains(&operand) => {}
                Some(operand) => seeds.extend(self.seeds(operand, seen)),
                None => seeds.push((rule, alternative)),
            }
        }
        seeds
    }

    fn steps(&self, held: RuleId, power: u32, holds: &mut Vec<RuleId>) -> Vec<(RuleId, &'g Alternative)> {
        holds.push(held);
        let mut steps = vec![];
        for rule in self.grammar.rule_ids() {
            for alternative in &self.grammar.rule(rule).alternatives {
                let is_allowed = alternative.precedence.is_none_or(|precedence| precedence.level >= power);
                let starts_with_held =
                    alternative.items.first().and_then(Expr::as_call).is_some_and(|(first, _)| first == held);
                let is_bare =
                    self.grammar.rule(rule).is_hidden && matches!(alternative.items[..], [Expr::Rule(_)]);
                match is_allowed && starts_with_held && self.operand(rule, alternative).is_some() {
                    true if !is_bare => steps.push((rule, alternative)),
                    true if !holds.contains(&rule) => steps.extend(self.steps(rule, power, holds)),
                    _ => {}
                }
            }
        }
        steps
    }

    /// The rule that `alternative` starts with, if that rule can start with `rule`.
    fn operand(&self, rule: RuleId, alternative: &Alternative) -> Option<RuleId> {
        let first_call = |alternative: &Alternative| Some(alternative.items.first()?.as_call()?.0);
        let mut reached = vec![first_call(alternative)?];
        for index in 0.. {
            for callee in self.grammar.rule(*reached.get(index)?).alternatives.iter().filter_map(first_call) {
                if !reached.contains(&callee) {
                    reached.push(callee);
                }
            }
            if reached.contains(&rule) {
                break;
            }
        }
        Some(reached[0])
    }
}

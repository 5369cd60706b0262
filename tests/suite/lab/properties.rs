//! The lab on random grammars, against oracles that enumerate derivations and strings.

use std::collections::{BTreeMap, BTreeSet};

use reback::check::{Dice, random_grammar};
use reback::lab::Transformation::{Complete, LeftFactor, RemoveLeftRecursion, ToBnf};
use reback::lab::{self, FindingKind};
use reback::{Document, Language};

use super::analysis::{analyze, options};
use super::generation::{assert_read_as_meant, generate};

/// Only a run of symbols that can be empty makes a form longer than this.
const LONGEST_FORM: usize = 10;

type Form<'s> = Vec<&'s str>;
type Strings<'s> = BTreeSet<Form<'s>>;

/// A grammar in the `.bnf` notation, read with nothing of the library.
struct Bnf<'s> {
    productions: Vec<(&'s str, Form<'s>)>,
    /// The least length of each rule that can finish.
    least: BTreeMap<&'s str, usize>,
}

pub fn random_bnf(seed: u64) -> String {
    let dice = &mut Dice::from_seed(seed, 200);
    let mut alternative = || {
        let length = *dice.pick(&[0, 1, 1, 2, 2, 2, 3, 3]);
        (0..length)
            .map(|_| *dice.pick(&["a", "a", "b", "b", "c", "S", "A", "B"]))
            .collect::<Vec<_>>()
            .join(" ")
    };
    ["S", "A", "B"].map(|rule| format!("{rule} -> {} | {}\n", alternative(), alternative())).concat()
}

impl<'s> Bnf<'s> {
    fn new(source: &'s str) -> Bnf<'s> {
        let mut bnf = Bnf { productions: Vec::new(), least: BTreeMap::new() };
        let mut left = "";
        for line in source.lines() {
            let (start, right) = line.split_once("->").or(line.split_once('|')).unwrap();
            left = if start.trim().is_empty() { left } else { start.trim() };
            let words = |side: &'s str| side.split_whitespace().filter(|&word| word != "ε").collect();
            bnf.productions.extend(right.split('|').map(|side| (left, words(side))));
        }
        for (left, right) in vec![bnf.productions.clone(); bnf.productions.len()].concat() {
            if let Some(length) =
                bnf.length(&right).filter(|length| bnf.least.get(left).is_none_or(|old| length < old))
            {
                bnf.least.insert(left, length);
            }
        }
        bnf
    }

    fn length(&self, form: &[&str]) -> Option<usize> {
        form.iter()
            .map(|&symbol| if is_rule(symbol) { self.least.get(symbol).copied() } else { Some(1) })
            .sum()
    }

    /// Those that can finish.
    fn sides(&self, rule: &str) -> impl Iterator<Item = &Form<'s>> {
        self.productions
            .iter()
            .filter(move |(left, right)| *left == rule && self.length(right).is_some())
            .map(|(_, right)| right)
    }

    /// Without what lies beyond the first k terminals of all its strings.
    fn start_of(&self, mut form: Form<'s>, k: usize) -> Form<'s> {
        form.truncate(
            (0..form.len()).find(|&end| self.length(&form[..end]) >= Some(k)).unwrap_or(form.len()),
        );
        form
    }

    /// By all leftmost derivations.
    fn first(&self, form: Form<'s>, k: usize) -> BTreeSet<Form<'s>> {
        let (mut found, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![form]);
        while let Some(form) = pending.pop().map(|form| self.start_of(form, k)) {
            match form.iter().position(|symbol| is_rule(symbol)) {
                _ if form.len() > LONGEST_FORM || !seen.insert(form.clone()) => {}
                Some(at) => pending
                    .extend(self.sides(form[at]).map(|side| [&form[..at], side, &form[at + 1..]].concat())),
                None => _ = found.insert(form),
            }
        }
        found
    }

    fn first_before(&self, form: &[&'s str], after: &Strings<'s>, k: usize) -> Strings<'s> {
        let starts = self.first(form.to_vec(), k);
        starts
            .iter()
            .flat_map(|start| after.iter().map(|end| start.iter().chain(end).copied().take(k).collect()))
            .collect()
    }

    /// Each rule with all that can follow it in one derivation, and the least length of what comes before.
    fn contexts(&self, k: usize) -> BTreeMap<(&'s str, Strings<'s>), usize> {
        let (mut found, mut pending) =
            (BTreeMap::new(), BTreeSet::from([(0, "S", BTreeSet::from([vec!["$"]]))]));
        while let Some((before, rule, after)) = pending.pop_first() {
            if found.contains_key(&(rule, after.clone())) {
                continue;
            }
            for side in self.sides(rule) {
                pending.extend((0..side.len()).filter(|&at| is_rule(side[at])).map(|at| {
                    (
                        before + self.length(&side[..at]).unwrap(),
                        side[at],
                        self.first_before(&side[at + 1..], &after, k),
                    )
                }));
            }
            found.insert((rule, after), before);
        }
        found
    }

    fn sentences(&self, longest: usize) -> BTreeSet<String> {
        let mut strings: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
        loop {
            let known = strings.clone();
            for (left, right) in &self.productions {
                let all = right.iter().fold(BTreeSet::from([String::new()]), |starts, &symbol| {
                    let own = BTreeSet::from_iter((!is_rule(symbol)).then(|| symbol.to_owned()));
                    let ends = known.get(symbol).unwrap_or(&own);
                    let fitting = |start: String| {
                        let room = longest - start.len();
                        ends.iter().filter(move |end| end.len() <= room).map(move |end| start.clone() + end)
                    };
                    starts.into_iter().flat_map(fitting).collect()
                });
                strings.entry(left).or_default().extend(all);
            }
            if strings == known {
                return strings.remove("S").unwrap();
            }
        }
    }
}

fn is_rule(symbol: &str) -> bool {
    symbol.starts_with(char::is_uppercase)
}

fn forms(set: &[Vec<String>]) -> BTreeSet<Form<'_>> {
    set.iter().map(|string| string.iter().map(String::as_str).collect()).collect()
}

#[test]
fn sets_and_verdicts_are_those_of_enumerated_derivations() {
    let mut verdicts = BTreeSet::new();
    // Few random grammars tell LL(k) from strong LL(k), so some are given the means.
    let in_two_contexts =
        |seed| format!("S -> a A a B | b A b a\n{}", random_bnf(seed).split_once('\n').unwrap().1);
    let sources: Vec<String> = (0..400).map(random_bnf).chain((0..300).map(in_two_contexts)).collect();
    for (source, k) in sources.iter().flat_map(|source| [(source, 1), (source, 2), (source, 3)]) {
        let (bnf, analysis) = (Bnf::new(source), lab::analyze(source, &options(k, k)).unwrap());
        let contexts = bnf.contexts(k);
        for own in &analysis.nonterminals {
            let rule = ["S", "A", "B"].into_iter().find(|&rule| rule == own.name).unwrap();
            let contexts: Vec<_> = contexts
                .iter()
                .filter(|((left, _), _)| *left == rule)
                .map(|((_, after), before)| (after, before))
                .collect();
            let follow: BTreeSet<_> = contexts.iter().flat_map(|(after, _)| after.iter().cloned()).collect();
            assert_eq!(
                (forms(&own.first), forms(&own.follow)),
                (bnf.first(vec![rule], k), follow.clone()),
                "{rule}, k = {k}:\n{source}"
            );

            let [one, other] = bnf.sides(rule).collect::<Vec<_>>()[..] else { continue };
            let first = |side, after| bnf.first_before(side, after, k);
            let clashing =
                contexts.iter().filter(|(after, _)| !first(one, after).is_disjoint(&first(other, after)));
            let shortest = clashing.map(|(_, before)| **before).min();
            let [one, other] = [one, other].map(|side| first(side, &follow));
            let verdict = (own.least_k.is_some(), own.least_strong_k.is_some());
            assert_eq!(verdict, (shortest.is_none(), one.is_disjoint(&other)), "{rule}, k = {k}:\n{source}");
            let conflict = if k == 1 {
                own.conflicts.first()
            } else {
                own.deepest_conflict.as_ref().filter(|_| !verdict.0)
            };
            assert_eq!(
                conflict.map(|conflict| conflict.prefix.len()),
                shortest,
                "{rule}, k = {k}:\n{source}"
            );
            verdicts.insert(verdict);
        }
    }
    assert_eq!(verdicts.len(), 3, "some decision is LL(k) and not strong LL(k)");
}

#[test]
fn transformations_keep_the_language_of_any_bnf_grammar() {
    let mut recursive = 0;
    for source in (0..600).map(random_bnf).filter(|source| Bnf::new(source).least.len() == 3) {
        let has = |source: &str, kind| analyze(source).findings.iter().any(|finding| finding.kind == kind);
        recursive += usize::from(has(&source, FindingKind::LeftRecursion));
        let unwound = lab::transform(&source, &[RemoveLeftRecursion])
            .unwrap_or_else(|error| panic!("{error}\n{source}"))
            .source;
        let factored = lab::transform(&unwound, &[LeftFactor]).unwrap().source;
        for result in [&unwound, &factored] {
            assert_eq!(Bnf::new(result).sentences(5), Bnf::new(&source).sentences(5), "{source}\n{result}");
        }
        assert!(
            !has(&factored, FindingKind::LeftRecursion) && !has(&factored, FindingKind::CommonPrefix),
            "{factored}"
        );
    }
    assert!(recursive > 100, "{recursive}");
}

/// With no cuts and no bound on lookahead, the engine accepts just what a grammar derives.
#[test]
fn transformations_keep_the_language_of_any_rbg_grammar() {
    let mut texts = vec![String::new()];
    for shorter in 0..40 {
        texts.extend(["a ", "b ", "c "].map(|token| format!("{}{token}", texts[shorter])));
    }
    let mut compared = 0;
    for seed in 0..500 {
        let source = random_grammar(&mut Dice::from_seed(seed, 400)).replace('~', "");
        let source = format!("lookahead unbounded;\n{}", source.split_once('\n').unwrap().1);
        let Ok(language) = Language::from_source(&source) else { continue };
        let sentences = generate(&source, seed, 6, None).map_or(Vec::new(), |generated| generated.sentences);
        let texts: Vec<_> = texts
            .iter()
            .chain(sentences.iter().map(|one| &one.text).filter(|text| text.len() < 20))
            .collect();
        let accepted = |language: &Language| -> Vec<_> {
            texts
                .iter()
                .filter(|text| Document::new(language, text).unwrap().diagnostics().next().is_none())
                .collect()
        };
        let expected = accepted(&language);
        for transformation in [Complete, ToBnf, RemoveLeftRecursion, LeftFactor] {
            match lab::transform(&source, &[transformation]) {
                Ok(result) => assert_eq!(
                    accepted(&Language::from_source(&result.source).unwrap()),
                    expected,
                    "{source}\n{}",
                    result.source
                ),
                Err(error) => assert!(error.message().contains("guard"), "{error}\n{source}"),
            }
        }
        compared += 1;
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn sentences_cover_all_that_is_of_use() {
    for (seed, source) in (0..400).map(|seed| (seed, random_bnf(seed))) {
        let Ok(language) = Language::from_source(&source) else { continue };
        let generated = generate(&source, seed, 8, None).unwrap();
        assert_read_as_meant(&language, &generated);
        let reached: BTreeSet<_> = Bnf::new(&source).contexts(1).into_keys().map(|(rule, _)| rule).collect();
        assert_eq!(generated.covered, 2 * reached.len(), "{source}");
    }
}

#[test]
fn any_grammar_is_analysed_and_its_sentences_parse() {
    for seed in 0..400 {
        let source = random_grammar(&mut Dice::from_seed(seed, 400));
        let analysis = lab::analyze(&source, &options(2, 3));
        let is_unreadable = |error: reback::Error| {
            ["soft", "unstructured", "preferred"].iter().any(|word| error.message().contains(word))
        };
        assert!(analysis.err().is_none_or(is_unreadable), "{source}");
        if let (Ok(language), Ok(generated)) =
            (Language::from_source(&source), generate(&source, seed, 8, None))
        {
            assert_read_as_meant(&language, &generated);
        }
    }
}

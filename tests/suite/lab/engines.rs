//! The comparison engines, on the examples of their papers and on what breaks simpler versions.

use std::ops::Range;

use reback::lab::Engine::{self, Hoeger, Main, Table, Yang};
use reback::lab::{Engines, Score};
use reback::{Language, Limits};

use super::generation::generate;
use crate::support::{assert_linear, sized};

pub type Edit<'t> = (Range<usize>, &'t str);

const LECTURE: &str =
    "E -> T X\nX -> A T X | λ\nA -> + | -\nT -> F N\nN -> M F N | λ\nM -> *\nF -> ( E ) | n";
const YANG: &str = "E -> T X\nX -> ε | + E\nT -> F Y\nY -> ε | * T\nF -> id";
/// The paper's `V` has no action, so it makes no node.
const HOEGER: &str = r#"skip space = / /; E = _V "+" _V A?; A = "(" E ")"; _V = X | Y; X = "x"; Y = "y";"#;

fn prepare(source: &str) -> Engines {
    Engines::new(&Language::from_source(source).unwrap()).unwrap()
}

/// Those of the last parse, each as `stack | input | action`.
fn moves(source: &str, engine: Engine, text: &str, edits: &[Edit]) -> Vec<String> {
    let moves = prepare(source).moves(engine, text, edits).unwrap().pop().unwrap();
    let lines = moves.iter().map(|one| {
        format!("{} | {} | {} {}", one.stack.join(" "), one.input.join(" "), one.kind.name(), one.detail)
    });
    lines.map(|line| line.trim().to_owned()).collect()
}

/// Asserts that all the engines agree.
#[track_caller]
fn compare(source: &str, text: &str, edits: &[Edit]) -> Vec<Score> {
    let scores = prepare(source).compare(text, edits).unwrap();
    scores.iter().for_each(|score| assert_eq!(score.disagreements, [0; 0], "{:?}", score.engine));
    scores
}

#[track_caller]
fn score(source: &str, engine: Engine, text: &str, edits: &[Edit]) -> Score {
    compare(source, text, edits).into_iter().find(|score| score.engine == engine).unwrap()
}

fn reused_and_made(score: &Score) -> (u64, u64) {
    (score.editing.nodes_reused, score.editing.nodes_made)
}

/// Of the lecture's example only the grammar is legible. Its input is garbled to `(n{)]) *n`, which
/// is read here as `(n+(n))*n`, and its trace is lost, so these moves follow the lecture's algorithm.
/// That has a slip: its loop ends when the input does, before the last `N` and `X` can derive nothing.
#[test]
fn the_lectures_stack_trace() {
    let expected = "\
        $ E | ( n + ( n ) ) * n $ | expand E -> T X
        $ X T | ( n + ( n ) ) * n $ | expand T -> F N
        $ X N F | ( n + ( n ) ) * n $ | expand F -> ( E )
        $ X N ) E ( | ( n + ( n ) ) * n $ | match (
        $ X N ) E | n + ( n ) ) * n $ | expand E -> T X
        $ X N ) X T | n + ( n ) ) * n $ | expand T -> F N
        $ X N ) X N F | n + ( n ) ) * n $ | expand F -> n
        $ X N ) X N n | n + ( n ) ) * n $ | match n
        $ X N ) X N | + ( n ) ) * n $ | expand N -> ε
        $ X N ) X | + ( n ) ) * n $ | expand X -> A T X
        $ X N ) X T A | + ( n ) ) * n $ | expand A -> +
        $ X N ) X T + | + ( n ) ) * n $ | match +
        $ X N ) X T | ( n ) ) * n $ | expand T -> F N
        $ X N ) X N F | ( n ) ) * n $ | expand F -> ( E )
        $ X N ) X N ) E ( | ( n ) ) * n $ | match (
        $ X N ) X N ) E | n ) ) * n $ | expand E -> T X
        $ X N ) X N ) X T | n ) ) * n $ | expand T -> F N
        $ X N ) X N ) X N F | n ) ) * n $ | expand F -> n
        $ X N ) X N ) X N n | n ) ) * n $ | match n
        $ X N ) X N ) X N | ) ) * n $ | expand N -> ε
        $ X N ) X N ) X | ) ) * n $ | expand X -> ε
        $ X N ) X N ) | ) ) * n $ | match )
        $ X N ) X N | ) * n $ | expand N -> ε
        $ X N ) X | ) * n $ | expand X -> ε
        $ X N ) | ) * n $ | match )
        $ X N | * n $ | expand N -> M F N
        $ X N F M | * n $ | expand M -> *
        $ X N F * | * n $ | match *
        $ X N F | n $ | expand F -> n
        $ X N n | n $ | match n
        $ X N | $ | expand N -> ε
        $ X | $ | expand X -> ε
        $ | $ | accept";
    assert_eq!(moves(LECTURE, Table, "(n+(n))*n", &[]), expected.lines().map(str::trim).collect::<Vec<_>>());
}

/// The drawing is lost, so this follows the text about it. Figure 3 has two slips: it pops a tree in
/// every round, also where it only expands, and it ends without asking whether any input is left.
#[test]
fn yangs_figure_1() {
    let (text, edits) = ("id + id + id", [(3..4, "*")]);
    let expected = [
        "$ X Y | * E $ | expand Y -> * T",
        "$ X T * | * E $ | match *",
        "$ X T | E $ | cut E at T",
        "$ X T | T X $ | graft T",
        "$ X | X $ | graft X",
        "$ | $ | accept",
    ];
    assert_eq!(moves(YANG, Yang, text, &edits), expected);
    let score = score(YANG, Yang, text, &edits);
    assert_eq!(
        score.outcome.as_deref(),
        Ok("(E (T (F id) (Y * (T (F id) (Y)))) (X + (E (T (F id) (Y)) (X))))")
    );
    assert_eq!(reused_and_made(&score), (12, 1));
}

#[test]
fn yangs_figure_4() {
    let table = prepare(YANG).break_points().unwrap();
    assert_eq!(
        (table.nonterminals.join(" "), table.terminals.join(" ")),
        ("E X T Y F".into(), "+ * id".into())
    );
    let columns = table.stems.iter().map(|stem| {
        let points: Vec<&str> =
            stem.break_points.iter().map(|point| point.as_deref().unwrap_or("error")).collect();
        format!("{}: {}", stem.symbols.join(" "), points.join(" "))
    });
    let expected = [
        "X +: error X error X error",
        "Y *: error error error Y error",
        "E T F id: E error T error F",
        "T F id: T error T error F",
        "F id: F error F error F",
    ];
    assert_eq!(columns.collect::<Vec<_>>(), expected);
    let all = table.nonterminals.len().pow(2) * table.terminals.len();
    let points = table.stems.iter().flat_map(|stem| &stem.break_points).flatten().count();
    assert_eq!((all - points, all), (63, 75));
}

/// The paper speaks of stems that share no symbol, but by its definition both end in the terminal.
#[test]
fn stems_that_meet_only_in_their_terminal_are_cut_there() {
    let moves = moves("S -> p A | q B\nA -> a C\nB -> a C\nC -> c", Yang, "p a c", &[(0..1, "q")]);
    assert_eq!(moves[2..4], ["$ B | A $ | cut A at a", "$ B | a C $ | expand B -> a C"]);
    assert_eq!(moves[5], "$ C | C $ | graft C");
}

/// The paper says that `+` and `y` are parsed, where the new text has an `x`, and its input stacks
/// are garbled. So is its table, where `Z4` shifts on `)` and not on `+`, so states are not compared.
#[test]
fn hoegers_example() {
    let (text, edits) = ("x + y (x + x)", [(4..5, "x")]);
    let expected = [
        "| x + x ( x + x ) $ | keep _V",
        "_V | + x ( x + x ) $ | shift +",
        "_V + | x ( x + x ) $ | shift x",
        "_V + x | ( x + x ) $ | reduce X -> x",
        "_V + X | ( x + x ) $ | reduce _V -> X",
        "_V + _V | ( x + x ) $ | reuse E.1",
        "_V + _V E.1 | $ | recycle E -> _V + _V E.1",
        "E | $ | accept",
    ];
    assert_eq!(moves(HOEGER, Hoeger, text, &edits), expected);
    let score = score(HOEGER, Hoeger, text, &edits);
    assert_eq!(score.outcome.as_deref(), Ok(r#"(E (X x) + (X x) (A "(" (E (X x) + (X x)) ")"))"#));
    assert_eq!(reused_and_made(&score), (6, 1), "only the new X is made");
}

#[test]
fn hoeger_goes_from_a_reused_node_to_its_sibling() {
    let moves =
        moves("S -> K A N B\nK -> p | q\nA -> a\nN -> ε\nB -> C\nC -> c", Hoeger, "p a c", &[(0..1, "q")]);
    assert_eq!(moves[2..5], ["K | a c $ | reuse A", "K A | c $ | reduce N -> ε", "K A N | c $ | sibling B"]);
}

#[test]
fn hoeger_reuses_empty_nodes_and_those_that_start_with_one() {
    let source = "S -> N a K B\nN -> ε\nK -> p | q\nB -> N N b";
    let moves = moves(source, Hoeger, "a p b", &[(2..3, "q")]);
    assert_eq!((&*moves[0], &*moves[6]), ("| a q b $ | keep N", "N a K N N | b $ | reuse B"));
    assert_eq!(reused_and_made(&score(source, Hoeger, "a p b", &[(2..3, "q")])), (5, 1));
}

#[test]
fn hoeger_regards_the_token_after_a_node() {
    let before = score("S -> A c | B d\nA -> a\nB -> a", Hoeger, "a c", &[(2..3, "d")]);
    assert_eq!(before.outcome.as_deref(), Ok("(S (B a) d)"));
    let behind = score("S -> x A c | y A d | y B c\nA -> a\nB -> a", Hoeger, "x a c", &[(0..1, "y")]);
    assert_eq!(behind.outcome.as_deref(), Ok("(S y (B a) c)"));
}

#[test]
fn a_refusal_names_the_conflict_and_its_place() {
    let refusal = |source: &'static str, engine| {
        let error = prepare(source).refusal(engine)?;
        Some((&source[error.span().unwrap()], error.message().to_owned()))
    };
    let (sums, conflict) = ("E -> E + n | n", "not LL(1): on `n`, both `E -> E + n` and `E -> n` apply");
    assert_eq!(
        [Table, Yang].map(|engine| refusal(sums, engine)),
        [(); 2].map(|()| Some(("E + n", conflict.into())))
    );
    assert_eq!([Main, Hoeger].map(|engine| refusal(sums, engine)), [None, None]);
    let conflict = "not LR(1): after `i i S`, on `e`, it can shift for `S -> i S e S` or reduce `S -> i S`";
    assert_eq!(refusal("S -> i S e S | i S | x", Hoeger), Some(("i S", conflict.into())));
    let conflict = "not LR(1): after `a`, on `x`, it can reduce `A -> a` or reduce `B -> a`";
    assert_eq!(refusal("S -> A x y | B x z\nA -> a\nB -> a", Hoeger).unwrap().1, conflict);
}

#[test]
fn broken_text_is_rejected_and_later_edits_reuse_the_last_tree() {
    let (text, edits) = ("id + id + id + id", [(7..7, " *"), (0..0, "?"), (0..1, ""), (9..9, " id")]);
    for score in &compare(YANG, text, &edits[..1])[1..] {
        let rejection = score.outcome.as_ref().unwrap_err();
        assert_eq!((&*rejection.message, rejection.byte_range.clone()), ("expected `id`, found `+`", 10..11));
    }
    for score in compare(YANG, text, &edits) {
        assert!(score.accepted == 2 && score.outcome.is_ok(), "{score:?}");
        assert_eq!(score.editing.nodes_reused >= 10, score.engine != Table, "{score:?}");
    }
    let hole = score("token n = /n/; s = n;", Yang, "<#n#>", &[]).outcome.unwrap_err();
    assert_eq!(hole.message, "expected `n`, found `<#n#>`");
}

#[test]
fn a_disagreement_is_reported() {
    let source = r#"s = "a" ~ "b" | "a" "c";"#;
    let scores = prepare(source).compare("ab", &[(1..2, "c"), (1..2, "b")]).unwrap();
    assert_eq!((scores[1].engine, scores[1].accepted, &scores[1].disagreements[..]), (Hoeger, 3, &[1][..]));
}

#[test]
fn an_edit_is_lexed_as_the_whole_text_would_be() {
    let source = r#"token first = /\Aa/; token name = /[a-z]+/; skip space = / /; skip note = "[" until "]";
        mode main { "<" -> quoted; } mode quoted { token text = /[^>]+/; ">" -> main; }
        s = (start | name | quote)*; start = first; quote = "<" text? ">";"#;
    let edits = [
        (0..0, "b "),
        (0..2, ""),
        (0..0, "\u{feff}"),
        (5..5, "["),
        (13..13, "]"),
        (5..6, "<"),
        (13..14, ">"),
    ];
    let scores = compare(source, "a b c d e f", &edits);
    assert_eq!((scores.len(), scores[2].accepted), (4, 6));
    assert_eq!(scores[2].outcome.as_deref(), Ok(r#"(s (start a) (quote < "b c d e" >) f)"#));
}

#[test]
fn the_bundled_grammars_are_taken_or_their_conflicts_named() {
    let mut takers = Vec::new();
    for name in Language::bundled_names() {
        let language = Language::bundled(name).unwrap();
        let engines = Engines::new(&language).unwrap();
        let sentences = generate(language.source(), 3, 40, Some(6)).unwrap().sentences;
        let edits: Vec<Edit> =
            sentences.windows(2).map(|two| (0..two[0].text.len(), &*two[1].text)).collect();
        let scores = engines.compare(&sentences[0].text, &edits).unwrap();
        assert!(scores.iter().all(|score| score.accepted == 6 && score.disagreements.is_empty()), "{name}");
        assert!(
            Engine::all().filter_map(|engine| engines.refusal(engine)).all(|error| error.span().is_some()),
            "{name}"
        );
        takers.extend((scores.len() == 4).then_some(name));
    }
    assert_eq!(takers, ["json", "latex"]);
}

#[test]
fn an_edit_in_a_balanced_tree_costs_its_depth() {
    let steps = |depth: usize| {
        let text = (0..depth).fold("a".to_owned(), |half, _| format!("({half}{half})"));
        let at = text[text.len() / 3..].find('a').unwrap() + text.len() / 3;
        let scores = compare("S -> ( S S ) | a | b", &text, &[(at..at + 1, "b")]);
        [Table, Yang, Hoeger]
            .map(|engine| scores.iter().find(|one| one.engine == engine).unwrap().editing.steps)
    };
    let (small, large) = (steps(6), steps(12));
    assert!(
        large[0] > 60 * small[0] && large[1] <= 2 * small[1] && large[2] < 3 * small[2],
        "{small:?} {large:?}"
    );
}

#[test]
fn deep_trees_take_linear_work_and_no_stack() {
    assert_linear(sized(10_000, 50_000), |depth| {
        let text = format!("{}n{}", "(".repeat(depth), ")".repeat(depth));
        let edits = [(depth..depth, "n+"), (0..0, "("), (0..1, ""), (0..2 * depth + 3, "n")];
        compare(LECTURE, &text, &edits)[1..]
            .iter()
            .map(|score| score.opening.steps + score.editing.steps)
            .sum()
    });
}

#[test]
fn what_is_too_costly_or_impossible_is_an_error() {
    let doubling: String = (0..40).map(|level| format!("A{level} -> A{0} A{0}\n", level + 1)).collect();
    let engines = prepare(&format!("{doubling}A40 -> ε"));
    assert!(engines.moves(Yang, "", &[]).unwrap_err().limit().is_some());
    let engines = prepare(YANG);
    assert!(engines.moves(Main, "id", &[]).unwrap_err().message().contains("comparison engines"));
    assert!(engines.moves(Hoeger, "é", &[(1..2, "")]).unwrap_err().message().contains("splits a character"));
    assert!(engines.compare("id", &[(1..3, "")]).unwrap_err().message().contains("out of bounds"));

    // Each subset of the letters that were not yet read is a state of its own.
    let rule = |own: usize| {
        (0..18).map(move |next| {
            if next == own { format!("A{own} -> b{own}\n") } else { format!("A{own} -> a{next} A{own}\n") }
        })
    };
    let starts = (0..18).map(|own| format!("S -> A{own}\n"));
    let engines = prepare(&starts.chain((0..18).flat_map(rule)).collect::<String>());
    assert!(engines.refusal(Hoeger).unwrap().limit().is_some());
    assert_eq!(engines.compare("b3", &[]).unwrap().len(), 1);
}

#[test]
fn the_limits_of_the_language_hold_for_every_engine() {
    let mut limits = Limits::default();
    (limits.text_bytes, limits.steps, limits.steps_per_token, limits.grammar_bytes) = (100, 50, 0, 2 << 20);
    let source = format!("S -> a S | ε\n//{}", "-".repeat(1 << 20));
    let engines = Engines::new(&Language::from_source_within(&source, limits).unwrap()).unwrap();
    for engine in [Table, Yang, Hoeger] {
        let limit = |tokens| engines.moves(engine, &"a".repeat(tokens), &[]).err().map(|error| error.limit());
        assert_eq!([1, 100, 101].map(limit), [None, Some(Some(50)), Some(Some(100))]);
    }
}

#[test]
fn a_language_that_starts_at_a_later_rule_is_refused() {
    let json = Language::bundled("json").unwrap();
    assert!(Engines::new(&json.starting_at("pair").unwrap()).unwrap_err().message().contains("first rule"));
    assert!(Engines::new(&json.starting_at("document").unwrap()).is_ok());
}

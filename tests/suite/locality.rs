//! The work of an edit follows the edit, not the size of the document.
//!
//! A ratio between two sizes would pass a key that costs too much at both. So among errors, where a key may
//! set off repairs, the work has an absolute bound too. Each is less than twice the usual count.

use reback::check::Dice;
use reback::{Document, Work, check};

use crate::support::{assert_linear, edit, json, lua, open, parse, sample, single_fault, sized, tokens};

/// An offset from the start of an element `7,`, the bytes to delete there, and the text to insert.
type Replacement = (usize, usize, &'static str);

const ARRAY_EDITS: [(&str, &[Replacement]); 6] = [
    ("change", &[(0, 1, "true")]),
    ("insert", &[(0, 0, "8,")]),
    ("delete", &[(0, 2, "")]),
    ("wrap", &[(0, 0, "["), (5, 0, "]")]),
    ("wrap the rest", &[(0, 0, "[")]),
    ("split", &[(1, 1, "],[")]),
];

/// The work of each edit at each of 40 neighbouring elements in the middle, which between them
/// meet the edges of chunks and of runs.
fn work_in_array(elements: usize) -> [Vec<u64>; 6] {
    let text = format!("[[{}7]]", "7,".repeat(elements - 1));
    ARRAY_EDITS.map(|(name, edits)| {
        let mut document = json(&text);
        let work_at = |element: usize| {
            let ranges = edits
                .iter()
                .map(|&(at, deleted, text)| (2 + 2 * element + at..2 + 2 * element + at + deleted, text));
            let work = document.edit_all(ranges.clone()).unwrap().work().total();
            assert_eq!(document.diagnostics().len(), usize::from(name == "wrap the rest"), "{name}");
            if element == elements / 2 {
                check::equals_fresh_parse(&document, &document.text()).unwrap();
            }
            for (range, inserted) in ranges {
                document.edit(range.start..range.start + inserted.len(), &text[range]).unwrap();
            }
            work
        };
        (elements / 2 - 20..elements / 2 + 20).map(work_at).collect()
    })
}

#[test]
fn an_edit_in_a_million_elements_costs_at_most_three_times_one_in_a_thousand() {
    let (small, large) = (work_in_array(1000), work_in_array(1_000_000));
    for (((name, _), small), large) in ARRAY_EDITS.iter().zip(small).zip(large) {
        let worst =
            small.iter().zip(&large).map(|(&small, &large)| large as f64 / small as f64).fold(0.0, f64::max);
        println!("{name}: {} and {} in the middle; the worst ratio is {worst:.1}", small[20], large[20]);
        assert!(worst <= 3.0, "{name}: {small:?} against {large:?}");
    }
}

/// Types `typed` between two copies of `half`, erases it, and returns the work of the worst key.
fn worst_key(
    open: impl Fn(&str) -> Document,
    [before, half, after]: [&str; 3],
    count: usize,
    typed: &str,
) -> u64 {
    let mut document = open(&format!("{before}{}{after}", half.repeat(2 * count)));
    let at = before.len() + half.len() * count;
    let typing = (0..typed.len()).map(|key| (at + key..at + key, &typed[key..=key]));
    let erasing = (0..typed.len()).rev().map(|key| (at + key..at + key + 1, ""));
    let worst =
        typing.chain(erasing).map(|(range, text)| document.edit(range, text).unwrap().work().total()).max();
    check::equals_fresh_parse(&document, &format!("{before}{}{after}", half.repeat(2 * count))).unwrap();
    worst.unwrap()
}

/// Returns the work of the worst key in the large text.
#[track_caller]
fn assert_typing_is_local(open: impl Fn(&str) -> Document, text: [&str; 3], typed: &str) -> u64 {
    let [small, large] = [200, sized(5000, 20_000)].map(|count| worst_key(&open, text, count, typed));
    assert!(large <= 3 * small, "the worst key took {small} in the small text, and {large} in the large");
    large
}

#[test]
fn typing_a_statement_is_local() {
    let (lines, typed) = ("local a = f(b) + 1\ng(a)\nt.x = {1, a}\n", "if a > 1 then t[a] = f(a, {b}) end\n");
    assert_typing_is_local(lua, ["", lines, ""], typed);
    assert_typing_is_local(lua, ["describe('a', function()\n", lines, "end)\n"], typed);
    assert_typing_is_local(lua, ["t[function()\n", lines, "end] = 1\n"], typed);
}

#[test]
fn typing_an_element_is_local() {
    assert_typing_is_local(json, ["[[\n", "[1, 2],\n", "0]]"], r#"{"a": [true, {}]}, "#);
    assert_typing_is_local(json, ["[{\n", "\"k\": [1, 2],\n", "\"z\": 0}]"], r#""a": {"b": true}, "#);
}

#[test]
fn typing_among_errors_is_local() {
    let worst = assert_typing_is_local(lua, ["", "x = = 1\nf(a, b)\nlocal c = 2\n", ""], "y = g(2) ");
    assert!(worst <= 4000, "{worst}");
    let worst = assert_typing_is_local(json, ["[", "{id: 1},\n", "0]"], "[1], ");
    assert!(worst <= 8000, "{worst}");
}

/// The text before, a piece with one error, the text after; something to type between pieces; and the most
/// work that one key of that may take.
const FAULTY: [(&str, [&str; 3], &str, u64); 4] = [
    ("c", ["void f(void) {\n", "if (a) { g(a; }\n", "}"], "if (b) h(a[1], 2); ", 300_000),
    ("json", ["[", "{\"a\" 1},\n", "0]"], "[1, {}], ", 3000),
    ("lua", ["", "local a = f(b,, c)\n", ""], "if a then g(2) end ", 15_000),
    ("pascal", ["program p; begin\n", "a := (b + ) * 2;\n", "end."], "if a then g(2); ", 6000),
];

#[test]
fn many_errors_open_in_linear_work_and_leave_a_key_local() {
    let many = sized(300, 5000);
    for (name, text @ [before, piece, after], typed, most) in FAULTY {
        assert_linear(many, |count| {
            let document = open(name, &format!("{before}{}{after}", piece.repeat(count)));
            assert_eq!(document.diagnostics().len(), count, "{name}");
            document.opening_work().total()
        });
        let [small, large] = [100, many].map(|half| worst_key(|text| open(name, text), text, half, typed));
        println!("{name}: {small} among 200 errors, {large} among {}", 2 * many);
        assert!(large <= 3 * small, "{name}: the worst key took {small}, and then {large}");
        assert!(large <= most, "{name}: the worst key took {large}");
    }
}

/// Unlike a repeated piece, this text has errors of many kinds at many depths, and some leave brackets open.
#[test]
fn typing_among_irregular_errors_is_local() {
    for (name, most_for_nine_in_ten, most) in [("c", 60_000, 300_000), ("lua", 30_000, 45_000)] {
        let sample = sample(name);
        let sample_tokens = tokens(name, sample);
        let mut dice = Dice::from_seed(1987, 1 << 16);
        let text: String = (0..300).map(|_| single_fault(sample, &sample_tokens, &mut dice).0).collect();
        let places = tokens(name, &text);
        let mut document = open(name, &text);
        assert!(document.diagnostics().len() >= 200, "{name}");
        let mut works = Vec::new();
        for _ in 0..100 {
            let at = dice.pick(&places).end;
            works.push(document.edit(at..at, " x").unwrap().work().total());
            works.push(document.edit(at..at + 2, "").unwrap().work().total());
        }
        check::equals_fresh_parse(&document, &text).unwrap();
        works.sort_unstable();
        let [ninth_decile, worst] = [works[works.len() * 9 / 10], works[works.len() - 1]];
        println!("{name}: nine keys in ten take at most {ninth_decile}, and the worst {worst}");
        assert!(ninth_decile <= most_for_nine_in_ten && worst <= most, "{name}");
    }
}

#[test]
fn an_edit_that_keeps_the_kinds_of_tokens_parses_nothing() {
    let mut document = lua("local count = 1 -- one\nreturn count");
    for (range, text) in [(8..8, "xyz"), (22..22, " and only"), (5..5, "\n\n")] {
        let Work { steps, tree_steps, tokens_lexed, .. } = edit(&mut document, range, text).work();
        assert_eq!((steps, tree_steps), (0, 0));
        assert!(tokens_lexed <= 2, "{tokens_lexed}");
    }
}

#[test]
fn an_edit_deep_in_a_tree_resumes_there_and_stops_early() {
    let depth = 10_000;
    let mut document = json(&format!("{}1, 2{}", "[".repeat(depth), "]".repeat(depth)));
    let work = edit(&mut document, depth..depth + 1, "null").work();
    assert_eq!((work.recovers, work.re_parse_dones, work.re_backs), (1, 1, 0));
    assert!(work.steps < 20, "{work:?}");
}

#[test]
fn an_edit_in_a_recursive_list_stops_early() {
    for grammar in ["L -> I L | ε\nI -> a | b", "L -> L I | I\nI -> a | b"] {
        let mut document = parse(grammar, &"a ".repeat(10_000));
        for (range, text) in [(10_000..10_001, "b"), (8000..8000, "b "), (6000..6004, "")] {
            let work = edit(&mut document, range, text).work();
            assert!(work.total() < 400 && work.re_parse_dones == 1, "{grammar}: {work:?}");
        }
    }
}

#[test]
fn re_back_reaches_a_choice_from_before_the_resumption() {
    let grammar = r#"skip space = / +/; s = items "x" | items "y"; items = item+; item = "(" "a" ")";"#;
    let mut document = parse(grammar, &format!("{}x", "(a) ".repeat(1000)));
    let work = edit(&mut document, 4000..4001, "y").work();
    assert_eq!((work.re_backs, document.diagnostics().len()), (1, 0));
    assert!(work.skips > 0 && work.steps < 400, "{work:?}");
}

#[test]
fn endless_edits_do_not_grow_the_store() {
    let mut document = json(&format!("[{}0]", "[1, 2], ".repeat(100)));
    let mut slots = 0;
    for round in 0..sized(50_000, 500_000) {
        let (at, text) = (1 + 8 * (round * 37 % 100), ["{\"a\": [3]}, ", "[", "4 "][round % 3]);
        document.edit(at..at, text).unwrap();
        document.edit(at..at + text.len(), "").unwrap();
        if round == 3000 {
            slots = check::slots(&document);
        }
    }
    check::store_is_sound(&document).unwrap();
    assert_eq!(check::slots(&document), slots);
}

/// The edits of Sato and Itano, each a part of a function and what replaces it. Each is then taken
/// back, which joins the split function and deletes the inserted statement.
#[track_caller]
fn assert_edits_of_the_paper_are_local(
    language: &str,
    [before, function, after]: [&str; 3],
    edits: [(&str, &str); 4],
) {
    for (old, new) in edits {
        let [small, large] = [100, 1000].map(|count| {
            let mut document = open(language, &format!("{before}{}{after}", function.repeat(count)));
            let mut sums = [0; 2];
            for index in count / 2..count / 2 + 10 {
                let at = before.len() + index * function.len() + function.find(old).unwrap();
                for (sum, (old, new)) in sums.iter_mut().zip([(old, new), (new, old)]) {
                    *sum += edit(&mut document, at..at + old.len(), new).work().total();
                    assert_eq!(document.diagnostics().len(), 0, "{new}");
                }
            }
            sums.map(|sum| sum / 10)
        });
        println!("{language}: {old:?} to {new:?} and back: {small:?} in 100 functions, {large:?} in 1,000");
        assert!(large[0] <= 2 * small[0] && large[1] <= 2 * small[1]);
    }
}

#[test]
fn the_edits_of_the_paper_are_local_in_c() {
    let function = "int f(int a) {\n  int b = a * 2;\n  if (a > b) { g(a); } else { b++; }\n  if (b) a--;\n  return a + b;\n}\n";
    let edits = [
        ("\n  if (a", "\n}\nint h(void) {\n  if (a"),
        ("\n  return", "\n  b = g(b);\n  return"),
        (" else { b++; }", ""),
        ("if (b)", "while (b)"),
    ];
    assert_edits_of_the_paper_are_local("c", ["#include <stdio.h>\n", function, ""], edits);
}

#[test]
fn the_edits_of_the_paper_are_local_in_pascal() {
    let function = "function f(a: integer): integer;\nvar b: integer;\nbegin\n  b := a * 2;\n  \
        if a > b then g(a) else b := 1;\n  if b = 0 then a := 1;\n  f := a + b\nend;\n";
    let edits = [
        ("\n  if a", "\nend;\nprocedure h;\nbegin\n  if a"),
        ("\n  f :=", "\n  b := g(b);\n  f :="),
        (" else b := 1", ""),
        ("if b = 0 then", "while b = 0 do"),
    ];
    assert_edits_of_the_paper_are_local("pascal", ["program p;\n", function, "begin end."], edits);
}

#[test]
fn typing_prose_is_local() {
    let paragraph = "Some \\emph{words}, and $x^{2}$ \\cite[p.~1]{a}.\n\n";
    let typed = "\\section{New} It is \\textbf{$a_{1}$ [so]}.\n\\begin{quote}x\\end{quote} ";
    let latex = |text: &str| open("latex", text);
    assert_typing_is_local(latex, ["\\begin{document}\n", paragraph, "\\end{document}\n"], typed);
}

#[test]
fn typing_a_pair_is_local_in_toml() {
    let typed = "list = [1, {a = 'b'}]\n[next.table]\n";
    assert_typing_is_local(|text| open("toml", text), ["", "[[t]]\na = [1, 2]\nb = 1.5\n", ""], typed);
}

#[test]
fn a_long_paste_takes_linear_work_and_leaves_keys_local() {
    let paste = |times: usize| {
        let mut document = json("[1, 2, 3]");
        let piece = format!(r#""é{}", 7,{}"#, "a".repeat(3000), " 8,".repeat(200));
        let work = edit(&mut document, 4..4, &piece.repeat(times)).work().total();
        check::store_is_sound(&document).unwrap();
        let middle = 4 + piece.len() * times / 2;
        (work, edit(&mut document, middle..middle, "null,").work().position_steps)
    };
    assert_linear(100, |times| paste(times).0);
    assert!(paste(400).1 <= 2 * paste(10).1);
}

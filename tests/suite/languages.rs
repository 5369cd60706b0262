//! What holds for every bundled language.

use reback::check::SAMPLES;
use reback::{Document, Language};

use crate::support::{assert_linear, messages, open};

/// The kinds of all nodes, and the errors.
fn shape(document: &Document) -> (Vec<String>, usize) {
    (document.root().descendants().map(|node| node.kind().to_owned()).collect(), document.diagnostics().len())
}

#[test]
fn each_has_a_valid_sample_with_highlights_folds_and_symbols() {
    assert_eq!(Language::bundled_names().collect::<Vec<_>>(), SAMPLES.map(|(name, _)| name));
    for (name, sample) in SAMPLES {
        let (document, all) = (open(name, sample), 0..sample.len());
        assert_eq!(messages(&document), [], "{name}");
        let mut classes: Vec<_> = document.highlights(all.clone()).map(|one| one.class).collect();
        classes.sort_unstable();
        classes.dedup();
        assert!(classes.len() >= 5, "{name}: {classes:?}");
        assert!(document.folds(all.clone()).count() > 0 && document.symbols(all).count() > 1, "{name}");
    }
}

#[test]
fn each_is_found_by_its_extensions_in_capitals() {
    for name in Language::bundled_names() {
        for extension in Language::bundled(name).unwrap().extensions() {
            assert_eq!(Language::for_extension(&extension.to_uppercase()).unwrap().name(), name);
        }
    }
}

#[test]
fn a_sample_keeps_its_tree_however_it_is_saved() {
    for (name, sample) in SAMPLES {
        let sample = sample.replace("\r\n", "\n").replace("#!/usr/bin/env lua\n", "");
        let mut forms =
            vec![format!("\u{feff}{sample}"), sample.replace('\n', "\r\n"), sample.trim_end().to_owned()];
        forms.extend((name != "toml").then(|| sample.replace('\n', "\r")));
        for start in ["", "\u{feff}"] {
            forms.extend((name != "json").then(|| format!("{start}#!/usr/bin/env run\n{sample}")));
        }
        for form in forms {
            assert_eq!(shape(&open(name, &form)), shape(&open(name, &sample)), "{name}: {form:?}");
        }
    }
}

#[test]
fn a_form_that_the_language_forbids_is_named() {
    let first = |name, text| messages(&open(name, text)).remove(0).1;
    assert!(first("toml", "a = 1\rb = 2").ends_with("found carriage return without line feed `\\r`"));
    assert!(first("json", "#!/bin/run\n{}").ends_with("found shebang line `#!/bin/run`"));
}

#[test]
fn the_grammar_of_the_notation_takes_every_bundled_grammar() {
    for name in Language::bundled_names() {
        assert_eq!(messages(&open("rbg", Language::bundled(name).unwrap().source())), [], "{name}");
    }
}

#[test]
fn long_and_deep_texts_take_linear_work() {
    for (name, [before, opener, middle, closer, after]) in [
        ("c", ["int x = ", "(", "1", ")", ";"]),
        ("c", ["int x = ", "f(", "1", ")", ";"]),
        ("c", ["int x = ", "MAX(1, ", "1", ")", ";"]),
        ("c", ["int x = ", "(int)", "1", "", ";"]),
        ("c", ["int x = ", "(T)", "y", "", ";"]),
        ("c", ["int x[] = ", "{", "1", "}", ";"]),
        ("c", ["int ", "(*", "f", ")(void)", ";"]),
        ("c", ["", "ENTRY(a, 1)\n", "", "", ""]),
        ("c", ["void f() {", "LOCK(a)\n", "", "", "}"]),
        ("c", ["void f() {", "if (a) b(); else ", ";", "", "}"]),
        ("c", ["void f() {", "if (a) {", "", "}", "}"]),
        ("c", ["", "struct s {", "int a;", "} b;", ""]),
        ("pascal", ["begin x := ", "(", "1", ")", " end."]),
        ("pascal", ["begin ", "if a then b else ", "c", "", " end."]),
        ("latex", ["", r"\emph{", "a", "}", ""]),
        ("latex", ["", r"\item[", "a", "", ""]),
        ("toml", ["a = ", "[", "1", "]", ""]),
        ("toml", ["a = {b = 1, ", "1.", "1 = 2", "", "}"]),
        ("pl0", ["x := ", "(", "1", ")", "."]),
        ("rbg", ["a = ", "(", "b", ")*", ";"]),
    ] {
        for is_whole in [true, false] {
            println!("{name}: {before}{opener}… whole: {is_whole}");
            assert_linear(1000, |count| {
                let end =
                    if is_whole { [middle, &closer.repeat(count), after].concat() } else { "@".to_owned() };
                let document = open(name, &format!("{before}{}{end}", opener.repeat(count)));
                assert!(!is_whole || messages(&document).is_empty(), "{:?}", messages(&document));
                document.opening_work().total()
            });
        }
    }
}

/// Past this, a long enough file would pass the limit of steps.
#[test]
fn nested_c_takes_few_steps_per_token() {
    for (opener, closer) in
        [("CAR(", ")"), ("f(1, ", ")"), ("MAX(a, ", ")"), ("(T *)CAST(T, (", "))"), ("DO({ ", "; })")]
    {
        for depth in [1, 4, 16, 64] {
            let document =
                open("c", &format!("void f() {{ {}x{}; }}", opener.repeat(depth), closer.repeat(depth)));
            let work = document.opening_work();
            assert!(
                messages(&document).is_empty() && work.steps < 100 * work.tokens_lexed,
                "{opener} {depth}: {work:?}"
            );
        }
    }
}

/// With a trail, each token would cost five links or more.
#[test]
fn valid_samples_are_opened_without_a_trail() {
    for (name, sample) in reback::check::SAMPLES {
        let work = open(name, sample).opening_work();
        assert!(work.tokens_lexed < 256 || work.tree_steps < 3 * work.tokens_lexed, "{name}: {work:?}");
    }
    let work = open("json", &format!("[{}0]", "[1], ".repeat(1000))).opening_work();
    assert!(work.tree_steps < 3 * work.tokens_lexed, "{work:?}");
}

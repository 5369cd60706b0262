//! `reback test`.

use crate::command::{CALC, Folder};
use crate::encodings::unicode_forms;

const GOOD: &str = "===\nGood\n===\nx = 1;\n---\n(assign (name) (number))\n";

fn calc(name: &str, cases: impl AsRef<[u8]>) -> Folder {
    Folder::empty(name).with("calc.rbg", CALC).with("cases.txt", cases)
}

#[test]
fn the_corpus_format_is_read() {
    let cases = r#"Words before the first case.
===
Fields, comments and white space
===
x = 1
---
; a comment with a ( in it
( assign target :(name) ; and another
  value: (number)(MISSING ";"))
=====
No fields,
and a name of two lines
===
x = = 1;
---
(assign (name) (ERROR) (number))
===
The longest divider wins
:error
===
x = 1;
-----
-------
---
===
Rulers in an input

:error
===
x = 1;
===

===
---
===
Skipped
:skip
===
---
(not even a tree
===
Elsewhere
:platform(plan9)
===
---
===
Of another language
:language(cobol)
===
---
"#;
    let outcome = calc("format", cases).run(&["test"], "");
    assert_eq!((outcome.code, &*outcome.out, &*outcome.err), (0, "4 passed, 0 failed, 3 skipped\n", ""));
    let suffixed = "===|\nSuffix\n===|\nx = [[\n===\na\n===\n------\n]]\n---|\n\
                    (chunk (assignment (variable_list (name)) (expression_list (string))))";
    assert_eq!(Folder::new("format").run(&["test", "--lang=lua", "-"], suffixed).out, "1 passed, 0 failed\n");
}

#[test]
fn a_failure_shows_the_difference() {
    let cases = format!(
        "{GOOD}===\nLacks \x1b\n===\n\nx = ;\n---\n(assign target: (name) value: (number))\n\
         ===\nValid\n:error\n:fail-fast\n===\nx = 1;\n---\n{GOOD}"
    );
    let outcome = calc("failure", cases).run(&["test"], "");
    let expected = r"failed: cases.txt:8: Lacks \u{1b}
  - expected   + found
    (assign
      target: (name)
  -   value: (number))
  +   value: (MISSING number))
  the first syntax error is at 11:4: expected a number

failed: cases.txt:15: Valid
  it is marked :error, but has no error

1 passed, 2 failed, 1 skipped
";
    assert_eq!((outcome.code, &*outcome.out), (1, expected));
}

#[test]
fn a_faulty_file_is_named_and_left_alone() {
    for (cases, cause) in [
        ("x = 1;", "cases.txt has no cases"),
        ("\n===\nName\nx = 1;\n---\n(a)", "cases.txt:2: a header is a name between two lines of ==="),
        ("===\nName\n===\nx", "cases.txt:2: no line of --- follows the input of `Name`"),
        ("===\nName\n:skp\n===\n---", "cases.txt:3: `:skp` is no attribute"),
        ("===\nName\n===\n---\n(a (b)", "cases.txt:4: the tree after this line lacks a `)`"),
        ("===\nName\n===\n---\n(a)\n==\nNext", "cases.txt:6: `==` is outside the tree"),
        ("===\nName\n===\n---\n(a (b) c)", "cases.txt:5: expected a node or a field, not `c`"),
        ("===\nName\n===\n---\n(a b:)", "cases.txt:5: expected `(` after the field, not `)`"),
        ("===\nName\n===\n---\n()", "cases.txt:5: expected the kind of a node"),
    ] {
        let folder = calc("faulty", cases);
        folder.assert_fails(&["test", "--update"], "", 2, cause);
        assert_eq!(folder.read("cases.txt"), cases.as_bytes());
    }
}

#[test]
fn the_grammar_and_its_cases_find_each_other() {
    let folder = Folder::empty("places")
        .with("a/calc.RBG", CALC)
        .with("a/cases.txt", GOOD)
        .with("a/more.txt", GOOD)
        .with("a/notes.txt", "Notes\n=====\n")
        .with("b/calc.rbg", CALC)
        .with("b/test/corpus/deep/one.txt", GOOD)
        .with("c/calc.rbg", CALC)
        .with("c/corpus/one", GOOD);
    for (arguments, passed) in [
        (&["test", "a"][..], 2),
        (&["test", "."], 4),
        (&["test", "b/test/corpus/deep/one.txt"], 1),
        (&["test", "--grammar", "b/calc.rbg"], 1),
        (&["test", "--grammar", "c/calc.rbg"], 1),
    ] {
        let outcome = folder.run(arguments, "");
        assert_eq!((outcome.code, outcome.out), (0, format!("{passed} passed, 0 failed\n")), "{arguments:?}");
    }
    let folder = folder.with("a/other.bnf", "S -> x").with("lone.txt", GOOD).with("d/x.rbg", CALC);
    folder.assert_fails(&["test"], "", 2, "no cases");
    folder.assert_fails(&["test", "d"], "", 2, "d has no case files");
    folder.assert_fails(&["test", "a"], "", 2, "other.bnf are there");
    folder.assert_fails(&["test", "lone.txt"], "", 2, "no .rbg or .bnf file is beside it");
    folder.assert_fails(&["test", "--update", "-"], GOOD, 2, "cannot rewrite `-`");
}

#[test]
fn an_update_changes_only_the_trees_that_differ() {
    let file = |wrong: &str, lacking: &str| {
        format!(
            "{GOOD}\n=====\nCafé\n====\ny =\n2;\n---- \n\n{wrong} ; after\n\n===\nNew\n===\nz = 3;\n---{lacking}"
        )
    };
    let tree = "(assign\n  target: (name)\n  value: (number))";
    let old = file("(assign ; within\n a: (b))", "");
    let new = file(&format!("; within\n{tree}"), &format!("\n\n{tree}"));
    for ending in ["\n", "\r\n", "\r"] {
        let [old, new] = [&old, &new].map(|text| {
            let text = text.replace('\n', ending);
            unicode_forms(&text).into_iter().chain([text.chars().map(|c| c as u8).collect()])
        });
        for (old, new) in old.zip(new) {
            let folder = calc("update", old);
            let outcome = folder.run(&["test", "--update"], "");
            assert!(outcome.code == 0 && outcome.out.ends_with("1 passed, 0 failed, 2 updated\n"));
            assert_eq!(folder.read("cases.txt"), new);
            assert_eq!(folder.run(&["test"], "").out, "3 passed, 0 failed\n");
            assert_eq!(folder.0.read_dir().unwrap().count(), 2);
        }
    }
}

#[cfg(unix)]
#[test]
fn an_update_keeps_links_and_permissions() {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = calc("links", GOOD.replace("(number)", ""));
    let (real, link) = (folder.0.join("cases.txt"), folder.0.join("link.txt"));
    symlink("cases.txt", &link).unwrap();
    set_permissions(&real, Permissions::from_mode(0o440)).unwrap();
    folder.assert_fails(&["test", "-u", "link.txt"], "", 2, "cannot write link.txt: the file is read-only");
    set_permissions(&real, Permissions::from_mode(0o640)).unwrap();
    assert_eq!(folder.run(&["test", "-u", "link.txt"], "").code, 0);
    assert!(link.is_symlink() && real.metadata().unwrap().permissions().mode() & 0o777 == 0o640);
    assert_eq!(folder.read("cases.txt"), GOOD.replace(" (n", "\n  (n").as_bytes());
}

#[test]
fn a_deep_tree_is_written_and_read_again() {
    let cases = format!("===\nDeep\n===\n{}\n---\n", "[".repeat(20_000) + &"]".repeat(20_000));
    let folder = Folder::new("deep-case").with("cases.txt", cases);
    assert!(folder.run(&["test", "--lang=json", "-u"], "").out.ends_with("1 updated\n"));
    assert_eq!(folder.run(&["test", "--lang=json"], "").out, "1 passed, 0 failed\n");
}

#[test]
fn an_update_does_not_turn_a_clean_tree_into_one_with_an_error() {
    let clean = [("", "(assign (name) (number))"), (":cst\n", "0:0 - 0:6   assign")];
    for input in ["x = ;", "x = 1", "x = = 1;", "x = @1;", "x = <#number#>;"] {
        for (attribute, tree) in clean {
            let case = format!("===\nBroken\n{attribute}===\n{input}\n---\n{tree}\n");
            let folder = calc("regression", format!("{case}{}", GOOD.replace("(number)", "")));
            let outcome = folder.run(&["test", "--update"], "");
            assert!(
                outcome.code == 1 && outcome.out.contains("the old tree had no error, so it is kept"),
                "{}",
                outcome.out
            );
            assert_eq!(folder.read("cases.txt"), (case + &GOOD.replace(" (n", "\n  (n")).as_bytes());
        }
    }
}

#[test]
fn a_new_tree_with_an_error_is_written_with_a_remark() {
    for old in ["", "(assign (ERROR))", "(assign (MISSING name))"] {
        let folder = calc("remark", format!("===\nBroken\n===\nx = ;\n---\n{old}"));
        let outcome = folder.run(&["test", "--update"], "");
        let news = "updated: cases.txt:2: Broken\n  the first syntax error is at 4:4: expected a number\n";
        assert!(outcome.code == 0 && outcome.out.starts_with(news), "{}", outcome.out);
        assert_eq!(folder.run(&["test"], "").out, "1 passed, 0 failed\n");
    }
}

#[test]
fn a_case_may_have_no_name_and_a_file_no_cases() {
    let body = "x = 1;\n---\n(assign (name) (number))\n";
    for header in ["===\n===\n", "===\n\n===\n", "===\n:fail-fast\n===\n"] {
        let outcome = calc("nameless", format!("{header}{body}\n{header}{body}{GOOD}{header}{body}"))
            .run(&["test"], "");
        assert_eq!((&*outcome.out, &*outcome.err), ("4 passed, 0 failed\n", ""), "{header}");
    }
    assert_eq!(
        calc("nameless", format!("{GOOD}===\n:skip\n===\n---")).run(&["test"], "").out,
        "1 passed, 0 failed, 1 skipped\n"
    );
    for empty in ["", "\n\n", "\u{feff}; to do\n"] {
        let outcome = calc("nameless", empty).run(&["test", "--update"], "");
        assert_eq!((outcome.code, &*outcome.out), (0, "0 passed, 0 failed\n"));
    }
}

#[test]
fn lines_that_only_look_like_rulers_stay_in_the_input() {
    let tree = "(chunk (assignment (variable_list (name)) (expression_list (string))))";
    for line in ["----- ", "---\t", "===\n===", "---\ntext\n===\n==="] {
        let cases = format!("===\nLong string\n===\nx = [[\n{line}\n]]\n---\n{tree}\n");
        assert_eq!(
            Folder::new("rulers").run(&["test", "--lang=lua", "-"], &cases).out,
            "1 passed, 0 failed\n",
            "{line}"
        );
    }
}

#[test]
fn an_unexpected_character_is_read_as_tree_sitter_writes_it() {
    let spellings = [
        ("(", "'('"),
        (")", "')'"),
        ("'", "'''"),
        ("\"", "'\"'"),
        (":", "':'"),
        ("\\", r"'\'"),
        ("\0", r"'\0'"),
        ("é", "233"),
    ];
    let case = |input: &str, spelling: &str| {
        format!(
            "===\nStray\n===\nx = {input} 1;\n---\n(assign (name) (ERROR (UNEXPECTED {spelling})) (number))\n"
        )
    };
    let cases: String = spellings.iter().map(|(input, spelling)| case(input, spelling)).collect();
    let outcome = calc("unexpected", cases + &case("@", "';'")).run(&["test"], "");
    assert!(
        outcome.out.contains("+     (UNEXPECTED '@'))") && outcome.out.ends_with("8 passed, 1 failed\n"),
        "{}{}",
        outcome.out,
        outcome.err
    );
}

#[test]
fn a_concrete_tree_is_compared_and_updated() {
    let cases = r#"===
Concrete
:cst
===

f([[a
b]], "`"
---

1:0 - 2:8   •chunk
1:0 - 2:8     •call
1:0 - 1:1       callee: name `f`
1:1 - 2:8       arguments: •arguments
1:1 - 1:2         "("
1:2 - 2:3         string
1:2 - 1:6           `[[a\n`
2:2 - 2:3           `b]]`
2:3 - 2:4         ","
2:5 - 2:8         string `\"\`\"`
2:8 - 2:8         MISSING: ")"
"#;
    let run = |cases: &str, flags: &[&str]| {
        let folder = Folder::new("concrete").with("cases.txt", cases);
        let outcome = folder.run(&[&["test", "--lang=lua"], flags].concat(), "");
        (outcome.code, String::from_utf8(folder.read("cases.txt")).unwrap())
    };
    let wrong = cases.replace("2:3 - 2:4", "2:3 - 2:5");
    let without_tree = &cases[..cases.find("\n1:0").unwrap()];
    assert_eq!(
        [run(without_tree, &["-u"]), run(&wrong, &["-u"])],
        [(0, cases.to_owned()), (0, cases.to_owned())]
    );
    assert_eq!(
        [run(cases, &[]).0, run(&cases.replace(" - ", "  -  "), &[]).0, run(&wrong, &[]).0],
        [0, 0, 1]
    );
}

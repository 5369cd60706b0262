//! Texts of the kinds that hang or crash parsers take linear work in every bundled language.

use reback::Language;

use crate::support::{assert_linear, edit, open, sized};

/// A text with `…` around each piece that is to be repeated.
type Pattern = &'static str;

/// Where in a pattern a `)` is typed, besides at the end.
const CURSOR: char = '▏';

struct Hostile {
    language: &'static str,
    /// Nested openers, stray closers, chained operators, and unclosed comments and strings.
    pieces: &'static [Pattern],
    /// Its piece is one byte of a token.
    token: Pattern,
}

const HOSTILE: [Hostile; 8] = [
    Hostile {
        language: "json",
        pieces: &["…[…", r#"…{"a":…"#, "…]…", "[1…,1…]", "[…\"a\n…"],
        token: r#""…a…""#,
    },
    Hostile {
        language: "lua",
        pieces: &[
            "x=…(…",
            "…f(function() …",
            "…)…",
            "…end …",
            "x=a…+a…",
            "x=a…^a…",
            "…--[[\n…",
            "…[=[\n…",
            "…'\n…",
        ],
        token: "x='…a…'",
    },
    Hostile {
        language: "c",
        pieces: &[
            "int x=…(…",
            "void f()…{…",
            "void f(){…f(…",
            "…}…",
            "int x=a…+a…",
            "int x=a…?a:a…",
            "…/*\n…",
            "…\"\n…",
        ],
        token: "int …a…;",
    },
    Hostile {
        language: "pascal",
        pieces: &[
            "begin x:=…(…",
            "…begin …",
            "begin …)…",
            "…end …",
            "begin x:=a…+a…",
            "…{\n…",
            "…(*\n…",
            "…'\n…",
        ],
        token: "begin x:='…a…' end.",
    },
    Hostile {
        language: "pl0",
        pieces: &["x:=…(…", "…begin …", "…end …", "x:=a…+a….", "…(*\n…", "…{\n…"],
        token: "x:=…1….",
    },
    Hostile {
        language: "toml",
        pieces: &["a=…[…", "a=…{a=…", "a=…]…", "a….a…=1", "…a=\"\n…", "…a='''…"],
        token: "a='…a…'",
    },
    Hostile {
        language: "latex",
        pieces: &["…{…", r"…\begin{a}…", "…}…", "$…{a}^…a$", "…\\begin{verbatim}\n…", "…\\verb|\n…"],
        token: "…a…",
    },
    Hostile {
        language: "rbg",
        pieces: &["a=…(…", "a=…)…", "a=b…|b…;", "a=…\"\n…", "token a=…/\n…"],
        token: r#"a="…a…";"#,
    },
];

/// Each took quadratic work, when it was opened or edited.
const FINDINGS: [(&str, Pattern); 19] = [
    ("lua", "x=a…^a……)^a^a^a^a]^a^a^a^a…"),
    ("c", "void f(){a…=a……)=a=a=a=a=a=a…"),
    ("c", "…(__complex__(*…"),
    ("c", "…/ ……(m(thread_local*))…"),
    ("c", "int x=…(size_t)…"),
    ("c", "int x=…(size_t)++…(a)["),
    ("c", "int x=…(a)(size_t)…(a"),
    ("c", "int x=…(a)++…(a"),
    ("c", "int x=MA(…for_each() …"),
    ("c", "…alignas(d)…"),
    ("c", "void f(){a…=f()……)=f()=f()=f()=f()…"),
    ("json", r#"{…"":""}…"#),
    ("json", "…{ } , [ ] ]…"),
    ("pascal", "… n(7)end…"),
    ("pascal", "begin …if a then ……) a …"),
    ("pl0", "…m;;.…"),
    ("pl0", "3▏…))*((…"),
    ("pl0", "…if a = 1 then . …"),
    ("rbg", "…r……~||;…"),
];

fn pumped(pattern: Pattern, times: usize) -> String {
    pattern.split('…').enumerate().map(|(index, piece)| piece.repeat([1, times][index % 2])).collect()
}

#[cfg(all(unix, feature = "cli"))]
fn noise(bytes: usize) -> Vec<u8> {
    let mut dice = reback::check::Dice::from_seed(1, 4 * bytes);
    std::iter::repeat_with(|| dice.below(256) as u8).take(bytes).collect()
}

fn opening_and_editing(language: &str, text: &str) -> u64 {
    let mut document = open(language, &text.replace(CURSOR, ""));
    let (end, cursor) = (document.len(), text.find(CURSOR).unwrap_or(0));
    let edits = [(end..end, ")"), (0..0, "@"), (0..1, ""), (cursor..cursor, ")")];
    let changes = edits.map(|(range, text)| edit(&mut document, range, text));
    document.opening_work().total() + changes.iter().map(|change| change.work().total()).sum::<u64>()
}

#[test]
fn hostile_texts_are_opened_and_edited_in_linear_work() {
    assert!(Language::bundled_names().all(|name| HOSTILE.iter().any(|hostile| hostile.language == name)));
    for Hostile { language, pieces, token } in HOSTILE {
        for &pattern in pieces.iter().chain([&token]) {
            println!("{language}: {pattern:?}");
            assert_linear(1000, |times| opening_and_editing(language, &pumped(pattern, times)));
        }
    }
}

#[test]
#[ignore = "long"]
fn what_was_found_quadratic_is_linear() {
    for (language, pattern) in FINDINGS {
        println!("{language}: {pattern:?}");
        assert_linear(800, |times| opening_and_editing(language, &pumped(pattern, times)));
    }
}

/// The descent takes the same steps for each link at every size. The repairs do not: their trials climb the
/// chain, so up to about 1,000 links the total grows with the square of the length, and only then do the
/// trials meet their bound. A ratio between two sizes would miss either the growth or the bound, so this
/// bounds the work for each link at sizes on both sides.
#[test]
fn errors_just_after_a_cut_do_not_each_unwind_a_chain() {
    for &links in sized(&[125, 500, 2000][..], &[125, 250, 500, 1000, 2000, 4000, 8000]) {
        let work = open("c", &"9():".repeat(links as usize)).opening_work();
        println!("{links} links: {} steps for each, and {} in all", work.steps / links, work.total() / links);
        assert!(work.steps <= 60 * links && work.total() <= 30_000 * links, "{links} links: {work:?}");
    }
}

/// The work of `reback parse` in a process that may map 4 GB.
#[cfg(all(unix, feature = "cli"))]
fn capped_work(language: &str, text: Vec<u8>) -> u64 {
    use crate::command::{Folder, REBACK};
    let folder = Folder::new(&format!("hostile-{language}")).with("text", text);
    let script =
        r#"ulimit -v 4000000; { "$0" parse --lang "$1" --quiet --stats text 2>&1; echo $?; } | tail -n 2"#;
    let output = std::process::Command::new("sh")
        .args(["-c", script, REBACK, language])
        .current_dir(&folder.0)
        .output();
    let output = String::from_utf8(output.unwrap().stdout).unwrap();
    match output.split_whitespace().collect::<Vec<_>>()[..] {
        ["total", work, "0" | "1"] => work.parse().unwrap(),
        _ => panic!("{language}: {output}"),
    }
}

#[cfg(all(unix, feature = "cli"))]
fn assert_linear_under_the_cap(language: &str, what: &str, size: usize, text: impl Fn(usize) -> Vec<u8>) {
    let [small, large] = [size / 10, size].map(|size| capped_work(language, text(size)));
    println!("{language}: {what:?}: {small} at a tenth of the size, and {large}");
    assert!(large <= 11 * small);
}

#[cfg(all(unix, feature = "cli"))]
#[test]
#[ignore = "takes a minute"]
fn huge_repetitions_and_tokens_fit_in_four_gigabytes() {
    for Hostile { language, pieces, token } in HOSTILE {
        for (pattern, size) in pieces.iter().map(|&pattern| (pattern, 200_000)).chain([(token, 50_000_000)]) {
            assert_linear_under_the_cap(language, pattern, size, |times| pumped(pattern, times).into());
        }
    }
}

#[cfg(all(unix, feature = "cli"))]
#[test]
#[ignore = "takes minutes"]
fn huge_noise_fits_in_four_gigabytes() {
    for language in Language::bundled_names() {
        assert_linear_under_the_cap(language, "random bytes", 10_000_000, noise);
    }
}

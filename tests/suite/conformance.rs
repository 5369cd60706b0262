//! Public test data and real programs, which are not in the repository. `docs/testing.md` says
//! where to get them and how to run these.

use std::path::{Path, PathBuf};
use std::process::Command;

use reback::check::Dice;
use reback::{Document, Language};

use crate::command::Folder;
use crate::outside::{files_under, random_edit};
use crate::support::{single_fault, tokens};

const MUTANTS: usize = 1000;

/// What `luac` says of programs that are wrong in something other than their syntax.
const NOT_SYNTAX: [&str; 8] = [
    "no visible label",
    "break outside a loop",
    "outside a vararg function",
    "attempt to assign to const",
    "unknown attribute",
    "already defined",
    "jumps into the scope",
    "multiple to-be-closed",
];

fn corpus(part: &str) -> PathBuf {
    Path::new(&std::env::var_os("REBACK_CORPUS").expect("REBACK_CORPUS names the corpus"))
        .join(part)
        .canonicalize()
        .unwrap()
}

/// What `luac` has against a file, if anything.
fn luac(path: &Path) -> Option<String> {
    let output = Command::new("luac5.4").arg("-p").arg(path).output().expect("luac5.4 is installed");
    (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

fn real_lua() -> Vec<PathBuf> {
    let folders = std::env::var_os("REBACK_LUA").expect("REBACK_LUA lists folders of Lua programs");
    let files: Vec<_> = std::env::split_paths(&folders)
        .flat_map(|folder| files_under(folder, "lua"))
        .filter(|path| luac(path).is_none())
        .collect();
    assert!(files.len() >= 100, "only {} Lua files were found", files.len());
    files
}

/// Those that are UTF-8 and have some code.
fn real_lua_texts() -> Vec<String> {
    real_lua()
        .iter()
        .filter_map(|path| std::fs::read_to_string(path).ok())
        .filter(|text| tokens("lua", text).len() > 10)
        .collect()
}

#[test]
#[ignore = "needs the corpus"]
fn json_test_suite() {
    let mut counts = [0; 3];
    for path in files_under(corpus("json-suite"), "json") {
        let code = Folder::new("suite").run(&["parse", "--format=json", path.to_str().unwrap()], "").code;
        let class = ["y_", "n_", "i_"]
            .iter()
            .position(|class| path.file_name().unwrap().to_str().unwrap().starts_with(class))
            .unwrap();
        assert!([&[0][..], &[1], &[0, 1]][class].contains(&code), "{} exits {code}", path.display());
        counts[class] += 1;
    }
    assert_eq!(counts, [95, 188, 35]);
}

/// The invalid files of toml-test whose fault is not syntax: by the start of their names, and how many.
const TOML_NOT_SYNTAX: [(&str, usize); 21] = [
    // A day that its month does not have.
    ("datetime/feb-", 2),
    ("local-date/feb-", 2),
    ("local-datetime/feb-", 2),
    // A key or a table that is defined twice, or extended after it was complete.
    ("array/extend-defined-aot", 1),
    ("array/extending-table", 1),
    ("array/tables-", 2),
    ("inline-table/duplicate-key-", 4),
    ("inline-table/overwrite-", 10),
    ("key/dotted-redefine-table-", 2),
    ("key/duplicate-keys-", 9),
    ("spec-1.1.0/common-46-", 2),
    ("spec-1.1.0/common-49-", 1),
    ("spec-1.1.0/common-50-", 1),
    ("table/append-with-dotted-keys-", 8),
    ("table/array-implicit", 1),
    ("table/duplicate-key-", 14),
    ("table/overwrite-array-in-parent", 1),
    ("table/overwrite-bool-with-array", 1),
    ("table/overwrite-with-deep-table", 1),
    ("table/redefine-", 3),
    ("table/super-twice", 1),
];

#[test]
#[ignore = "needs the corpus"]
fn toml_test() {
    let code = |path: &PathBuf| Folder::new("toml").run(&["parse", "-q", path.to_str().unwrap()], "").code;
    let [valid, invalid] =
        ["valid", "invalid"].map(|part| files_under(corpus(&format!("toml-test/{part}")), "toml"));
    assert_eq!(valid.iter().filter(|path| code(path) != 0).collect::<Vec<_>>(), Vec::<&PathBuf>::new());
    let mut accepted = TOML_NOT_SYNTAX.map(|(start, _)| (start, 0));
    for path in &invalid {
        let name = path.strip_prefix(corpus("toml-test/invalid")).unwrap().to_str().unwrap();
        let excuse = accepted.iter_mut().find(|(start, _)| name.starts_with(start));
        assert_eq!(code(path), i32::from(excuse.is_none()), "{name}");
        excuse.into_iter().for_each(|(_, count)| *count += 1);
    }
    assert_eq!(accepted, TOML_NOT_SYNTAX);
    println!("{} valid files and {} invalid ones", valid.len(), invalid.len());
    assert!(valid.len() > 200 && invalid.len() > 400);
}

#[test]
#[ignore = "needs the corpus"]
fn large_json_files_are_valid() {
    let files = files_under(corpus("json-bench"), "json");
    assert_eq!(
        files
            .iter()
            .map(|path| Folder::new("large").run(&["parse", "-q", path.to_str().unwrap()], "").code)
            .collect::<Vec<_>>(),
        [0; 3]
    );
}

#[test]
#[ignore = "needs real Lua and luac5.4"]
fn real_lua_parses_cleanly() {
    let files = real_lua();
    let arguments: Vec<&str> =
        ["parse", "-q"].into_iter().chain(files.iter().map(|path| path.to_str().unwrap())).collect();
    let outcome = Folder::new("real").run(&arguments, "");
    let summary = format!("{0} files: {0} clean, 0 with errors, 0 unreadable\n", files.len());
    assert_eq!((outcome.code, outcome.err), (0, summary));
    println!("{} files", files.len());
}

#[test]
#[ignore = "needs real Lua and luac5.4"]
fn verdicts_on_single_faults_equal_those_of_luac() {
    let (texts, language, mut dice) =
        (real_lua_texts(), Language::bundled("lua").unwrap(), Dice::from_seed(54, 1 << 16));
    let [mut valid, mut invalid, mut single, mut unjudged] = [0; 4];
    for _ in 0..MUTANTS {
        let text = dice.pick(&texts);
        let (mutant, at) = single_fault(text, &tokens("lua", text), &mut dice);
        let folder = Folder::new("mutants").with("mutant.lua", &mutant);
        let errors = Document::new(&language, &mutant).unwrap().diagnostics().len();
        match luac(&folder.0.join("mutant.lua")) {
            Some(reason) if NOT_SYNTAX.iter().any(|phrase| reason.contains(phrase)) => unjudged += 1,
            reason => {
                assert_eq!(
                    errors > 0,
                    reason.is_some(),
                    "at byte {} of {}: {reason:?}",
                    at,
                    folder.0.display()
                );
                *(if errors > 0 { &mut invalid } else { &mut valid }) += 1;
                single += usize::from(errors == 1);
            }
        }
    }
    println!(
        "{valid} valid, {invalid} invalid ({single} with one diagnostic), {unjudged} refused for other reasons"
    );
    assert!(valid > 0 && unjudged < MUTANTS / 20);
    assert!(100 * single >= 99 * invalid, "one fault should give one diagnostic");
}

#[test]
#[ignore = "needs real Lua and luac5.4"]
fn random_edits_of_real_lua_verify() {
    let (texts, mut dice) = (real_lua_texts(), Dice::from_seed(1987, 1 << 20));
    for text in &texts {
        let (mut current, mut edits) = (text.clone(), String::new());
        for _ in 0..30 {
            let (gone, inserted) = random_edit(&current, &mut dice);
            edits += &format!("{}\n", serde_json::json!([gone.start, gone.len(), inserted]));
            current.replace_range(gone, &inserted);
        }
        let outcome = Folder::new("edits")
            .with("a.lua", text)
            .run(&["replay", "a.lua", "-", "--verify", "--format=text"], &edits);
        assert!(outcome.code <= 1 && outcome.out == current, "exit {}: {}", outcome.code, outcome.err);
    }
    println!("30 edits in each of {} files", texts.len());
}

#[test]
#[ignore = "needs the corpus"]
fn a_trace_verifies_for_its_first_keystrokes() {
    let trace = std::fs::read_to_string(corpus("traces/rustcode.jsonl")).unwrap();
    let edits: String = trace.split_inclusive('\n').take(5000).collect();
    let outcome = Folder::new("keys")
        .with("empty.lua", "")
        .run(&["replay", "empty.lua", "-", "--verify", "-q", "--stats"], &edits);
    assert!(
        outcome.code == 1 && outcome.err.contains("5000 in the list"),
        "exit {}: {}",
        outcome.code,
        outcome.err
    );
}

fn assert_trace_ends_in_the_tree_of_its_final_text(name: &str) {
    let [edits, text] = ["jsonl", "final.txt"].map(|extension| corpus(&format!("traces/{name}.{extension}")));
    let folder = Folder::new(name).with("empty", "");
    let replayed =
        folder.run(&["replay", "empty", edits.to_str().unwrap(), "--lang=lua", "--format=json"], "");
    let parsed = folder.run(&["parse", text.to_str().unwrap(), "--lang=lua", "--format=json"], "");
    assert!((replayed.code, parsed.code) == (1, 1) && replayed.out == parsed.out, "{name} differs");
}

// The traces take longest. As tests whose names come early, they start first.
#[test]
#[ignore = "needs the corpus"]
fn a_whole_trace_of_code_ends_in_the_tree_of_its_final_text() {
    assert_trace_ends_in_the_tree_of_its_final_text("rustcode");
}

#[test]
#[ignore = "needs the corpus"]
fn a_whole_trace_of_prose_ends_in_the_tree_of_its_final_text() {
    assert_trace_ends_in_the_tree_of_its_final_text("seph-blog1");
}

#[test]
#[ignore = "needs the corpus"]
fn a_word_typed_among_thousands_of_errors_takes_a_hundredth_of_a_fresh_parse() {
    let text = std::fs::read_to_string(corpus("traces/seph-blog1.final.txt")).unwrap();
    let mut document = crate::support::lua(&text);
    let (fresh, work) = (
        document.opening_work().total(),
        crate::support::edit(&mut document, 13695..13695, " x").work().total(),
    );
    println!("{work} of {fresh}");
    assert!(work * 100 <= fresh);
}

//! `reback fuzz`, and the cases that it is made of.

use reback::Language;
use reback::check::campaign::{Case, Effort, FaultKind, Pump, Script, Stock, dictionary};
use serde_json::{Value, json};

use crate::command::Folder;

const AMBIGUOUS: &str = "S -> a S S S | a S | ε | b c";
const LISTS: &str = r#"skip space = / +/; list = item*; item = "a" | "b" "c";"#;

fn report(folder: &Folder, arguments: &[&str], code: i32) -> Value {
    let outcome = folder.run(&[&["fuzz", "--format=json"], arguments].concat(), "");
    assert_eq!(outcome.code, code, "{}{}", outcome.out, outcome.err);
    serde_json::from_str(&outcome.out).unwrap()
}

fn pump(pieces: [&str; 5]) -> Case {
    Case::Pump(Pump { pieces: pieces.map(str::to_owned), edit: None, times: 256 })
}

fn saved(name: &str, grammar: &str, record: &Value) -> Folder {
    Folder::empty(name).with("kept/grammar.txt", grammar).with("kept/finding.json", record.to_string())
}

#[test]
#[ignore = "long"]
fn super_linear_growth_is_found_shrunk_saved_and_replayed() {
    let folder = Folder::empty("fuzz-growth").with("g.bnf", AMBIGUOUS);
    let found = report(&folder, &["--grammar=g.bnf", "--cases=30"], 1);
    assert_eq!((&found["cases"], &found["interrupted"]), (&json!(30), &json!(false)));
    assert_eq!(found["coverage"], json!({"alternatives": 4, "covered": 4, "uncovered": []}));

    let finding = &found["findings"][0];
    assert_eq!((&finding["kind"], &finding["rule"]), (&json!("growth"), &json!("S")));
    assert!(finding["growth"]["exponent"].as_f64().unwrap() >= 1.9, "{finding}");
    let pieces: Vec<String> = serde_json::from_value(finding["case"]["pump"]["pieces"].clone()).unwrap();
    assert!(pieces.concat().len() <= 4, "{pieces:?}");

    let command: Vec<&str> = finding["replay"].as_str().unwrap().split(' ').collect();
    assert_eq!(command[..2], ["reback", "fuzz"]);
    assert_eq!(report(&folder, &command[2..], 1)["findings"][0], *finding);
    let mended = folder.with("mended.rbg", LISTS);
    assert_eq!(report(&mended, &[command[2], command[3], "mended.rbg"], 0)["findings"], json!([]));

    let [grammar, text, edits] =
        ["grammar.txt", "text.txt", "edits.jsonl"].map(|file| format!("{}/{file}", command[3]));
    let stats = mended.run(&["replay", "-q", "--stats", "--grammar", &grammar, &text, &edits], "").err;
    let last = finding["growth"]["samples"].as_array().unwrap().last().unwrap();
    assert!(stats.contains(&last[1].to_string()), "{last} is not in {stats}");
}

#[test]
fn a_sound_grammar_gives_no_finding_and_no_folder() {
    let folder = Folder::empty("fuzz-sound").with("g.rbg", LISTS);
    let found = report(&folder, &["g.rbg", "--cases=300", "--jobs=2", "--seed=5"], 0);
    assert_eq!((&found["cases"], &found["seed"], &found["findings"]), (&json!(300), &json!(5), &json!([])));
    assert!(!folder.0.join("findings").exists());
    assert_eq!(report(&folder, &["g.rbg", "--seconds=0"], 0)["cases"], 0);
}

#[test]
fn an_alternative_that_no_sentence_can_have_is_named() {
    let folder = Folder::empty("fuzz-coverage").with("g.rbg", r#"s = "a" | "b" !"c" "c";"#);
    let outcome = folder.run(&["fuzz", "g.rbg", "--cases=20"], "");
    assert!(
        outcome.out.starts_with("not covered: s -> b ") && outcome.out.contains("1 of 2"),
        "{}",
        outcome.out
    );
}

#[test]
fn a_seed_gives_the_same_cases_and_another_seed_others() {
    let language = Language::bundled("lua").unwrap();
    let cases = |seed| {
        let stock = Stock::new(&language, seed).unwrap();
        Vec::from_iter((0..50).map(|number| stock.draw(seed + number, true)))
    };
    assert_eq!(cases(3), cases(3));
    assert!(cases(3).iter().all(|case| !cases(100).contains(case)));
}

#[test]
fn the_dictionary_has_literals_and_the_ends_of_comments_and_strings() {
    let words = dictionary(&Language::bundled("c").unwrap());
    for word in ["while", ">>=", "/*", "*/", "L\""] {
        assert!(words.iter().any(|own| own == word), "{word} is not in {words:?}");
    }
}

#[test]
fn the_rule_that_backtracks_is_blamed_and_not_the_commonest() {
    let language = Language::from_source("T -> x S y\nS -> A S S S | A S | ε\nA -> B\nB -> a").unwrap();
    let fault = pump(["x ", "a ", "x", "", ""]).judge(&language, Effort::Quick).unwrap_err();
    assert_eq!((fault.kind, fault.rule.as_deref()), (FaultKind::Growth, Some("S")));
}

#[test]
fn lexing_counts_as_work_but_a_square_that_levels_off_is_no_finding() {
    // From each `a`, the lexer reads up to 400 bytes in search of a `b`.
    let grammar = "token long = /a{400}b/; token short = /a/; text = (long | short)*;";
    let judge = |effort| pump(["", "a", "", "", ""]).judge(&Language::from_source(grammar).unwrap(), effort);
    let fault = judge(Effort::Quick).unwrap_err();
    assert_eq!((&*fault.growth.unwrap().counter, fault.rule.as_deref()), ("bytes_lexed", Some("short")));
    assert_eq!(judge(Effort::Full), Ok(()));
}

#[test]
fn a_script_is_shrunk_to_what_matters_and_its_edit_keeps_its_aim() {
    let edits = [(0, 3, "uno dos"), (22, 0, " ! and more"), (4, 3, "")]
        .map(|(at, gone, text)| (at, gone, text.to_owned()));
    let script =
        Script { text: "one two three é|ü four five".to_owned(), edits: edits.into(), follow_cursor: true };
    let exclaims_after_bar = |case: &Case| {
        let Case::Script(Script { text, edits, .. }) = case else { return false };
        let mut edited = text.clone();
        edits.iter().for_each(|(at, gone, text)| edited.replace_range(*at..at + gone, text));
        !text.contains('!') && edited.split_once('|').is_some_and(|(_, rest)| rest.contains('!'))
    };
    let small = Script { text: "|".to_owned(), edits: vec![(1, 0, "!".to_owned())], follow_cursor: false };
    assert_eq!(Case::Script(script.fitted()).shrunk(exclaims_after_bar), Case::Script(small));
}

/// Users keep findings, so these two must be read for ever.
#[test]
fn findings_of_version_one_are_read() {
    let pump = json!({"pump": {"pieces": ["", "a ", "b", "", ""], "edit": [2, "c"], "times": 256}});
    let folder = saved("fuzz-pump", AMBIGUOUS, &json!({"version": 1, "case": pump}));
    assert_eq!(report(&folder, &["--replay=kept"], 1)["findings"][0]["kind"], "growth");

    let text = format!("{}b\u{1b}\u{202e}", "a ".repeat(3000));
    let script = json!({"script": {"text": "", "edits": [[0, 0, text]], "follow_cursor": false}});
    let folder = saved("fuzz-script", AMBIGUOUS, &json!({"version": 1, "case": script}));
    let outcome = folder.run(&["fuzz", "--replay=kept"], "");
    assert!(outcome.code == 1 && outcome.out.starts_with("limit: "), "{}{}", outcome.out, outcome.err);
    assert!(!outcome.out.contains(['\u{1b}', '\u{202e}']));
}

#[test]
fn bad_input_exits_2() {
    let fails = |folder: Folder, arguments: &[&str], cause| folder.assert_fails(arguments, "", 2, cause);
    let replay = ["fuzz", "--replay=kept"];
    fails(saved("fuzz-bad", LISTS, &json!({"version": 2})), &replay, "its version is 2");
    fails(saved("fuzz-bad", LISTS, &json!({"version": 1, "case": {}})), &replay, "finding.json");
    let pump = json!({"pump": {"pieces": ["", "", "", "", ""], "edit": [7, ""], "times": 1}});
    fails(saved("fuzz-bad", LISTS, &json!({"version": 1, "case": pump})), &replay, "0, 2 or 4");
    fails(Folder::empty("fuzz-bad"), &replay, "finding.json");
    fails(saved("fuzz-bad", LISTS, &json!([])), &replay, "it has no version");
    fails(saved("fuzz-bad", LISTS, &json!({})), &["fuzz", "--replay=kept/finding.json"], "is the folder");
    let blocked = ["fuzz", "--lang=json", "--cases=0", "--out=taken/findings"];
    fails(Folder::empty("fuzz-bad").with("taken", ""), &blocked, "taken is not a folder");
    fails(Folder::empty("fuzz-bad"), &["fuzz"], "GRAMMAR");
    fails(Folder::empty("fuzz-bad").with("g.rbg", "s = t;"), &["fuzz", "g.rbg"], "`t`");
}

#[cfg(unix)]
#[test]
#[ignore = "long"]
fn an_interrupt_keeps_what_was_found() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = Folder::empty("fuzz-interrupt").with("g.bnf", AMBIGUOUS);
    let mut command = Command::new(crate::command::REBACK);
    command.args(["fuzz", "g.bnf", "--seconds=3000", "--format=json"]).current_dir(&folder.0);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut news = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let kept = news.find_map(|line| Some(line.strip_prefix("found ")?.to_owned())).unwrap();
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );

    let output = child.wait_with_output().unwrap();
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &found["interrupted"]), (Some(1), &json!(true)));
    let record: Value = serde_json::from_slice(&folder.read(&format!("{kept}/finding.json"))).unwrap();
    assert_eq!((&record["version"], &record["case"]), (&json!(1), &found["findings"][0]["case"]));
}

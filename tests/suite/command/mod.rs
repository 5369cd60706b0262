//! The `reback` command, run as a user runs it.

mod moved_bytes;
#[cfg(target_os = "linux")]
mod saving;
mod stored;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

pub const REBACK: &str = env!("CARGO_BIN_EXE_reback");

pub struct Outcome {
    pub code: i32,
    pub out: String,
    /// Standard output as it was written.
    pub bytes: Vec<u8>,
    pub err: String,
}

/// A folder for the files of one test, in which the command runs.
pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new(name: &str) -> Folder {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::create_dir_all(&path).unwrap();
        Folder(path)
    }

    /// Without what an earlier run left in it.
    pub fn empty(name: &str) -> Folder {
        std::fs::remove_dir_all(Folder::new(name).0).unwrap();
        Folder::new(name)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        let path = self.0.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.join(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str], input: &str) -> Outcome {
        self.run_program(&[&[REBACK], arguments].concat(), input)
    }

    /// Runs a shell script, in which `$0` is the command.
    pub fn run_script(&self, script: &str) -> Outcome {
        self.run_program(&["sh", "-c", script, REBACK], "")
    }

    pub fn run_program(&self, words: &[&str], input: &str) -> Outcome {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(&self.0).env("NO_COLOR", "1");
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Outcome { code: output.status.code().expect("no signal"), out, bytes: output.stdout, err }
    }

    #[track_caller]
    pub fn assert_fails(&self, arguments: &[&str], input: &str, code: i32, cause: &str) {
        let outcome = self.run(arguments, input);
        assert!(
            outcome.code == code && outcome.err.contains(cause),
            "exit {}: {}",
            outcome.code,
            outcome.err
        );
    }
}

/// Says that the calling test, or a part of it, cannot run here. The harness would hide a `println!`.
pub fn say_skipped(reason: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("SKIPPED {test}: {reason}\n").as_bytes()).unwrap();
}

/// Whether this command line can be run, and succeeds.
pub fn works(words: &[&str]) -> bool {
    Command::new(words[0]).args(&words[1..]).output().is_ok_and(|output| output.status.success())
}

pub const CALC: &str = r#"token number = /[0-9]+/; token name = /[a-z]+/; skip space = /\s+/;
assign = target:name "=" ~ value:number ";";"#;

#[test]
fn json_has_the_documented_shape() {
    let outcome = Folder::new("shape")
        .with("calc.rbg", CALC)
        .run(&["parse", "--grammar", "calc.rbg", "--format", "json", "-"], "x = 1");
    let expected = json!({
        "tree": {"kind": "assign", "start": 0, "end": 5, "children": [
            {"kind": "name", "field": "target", "start": 0, "end": 1, "text": "x"},
            {"kind": "=", "start": 2, "end": 3, "text": "="},
            {"kind": "number", "field": "value", "start": 4, "end": 5, "text": "1"},
            {"kind": ";", "start": 5, "end": 5, "missing": true}]},
        "diagnostics": [{"start": 5, "end": 5, "line": 1, "column": 6, "code": "missing", "message": "expected `;`",
            "expected": [";"], "fix": {"start": 5, "end": 5, "text": ";"}}]});
    assert_eq!((outcome.code, serde_json::from_str::<Value>(&outcome.out).unwrap()), (1, expected));
    assert_eq!(outcome.err, "error: expected `;`\n --> <stdin>:1:6\n  |\n1 | x = 1\n  |      ^\n");
}

#[test]
fn json_gives_the_opener_and_the_fix_of_a_diagnostic() {
    let text = "[\n  {\n    \"a\": 1\n]";
    let out = Folder::empty("opener").run(&["parse", "--lang", "json", "--format", "json", "-"], text).out;
    let expected = json!([{"start": 16, "end": 16, "line": 3, "column": 11, "code": "unclosed",
        "message": "expected `}`", "expected": [",", "}"],
        "opener": {"start": 4, "end": 5, "line": 2, "column": 3}, "fix": {"start": 16, "end": 16, "text": "\n  }"}}]);
    assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["diagnostics"], expected);
}

#[test]
fn each_file_is_parsed_and_the_worst_status_is_given() {
    let folder = Folder::new("several").with("a.json", "1").with("b.LUA", "x = ");
    let outcome = folder.run(&["parse", "--format=sexp", "a.json", "gone.json", "b.LUA"], "");
    assert_eq!((outcome.code, outcome.out.lines().count()), (2, 2));
    assert_eq!(folder.run(&["parse", "a.json"], "").out, "document 0..1\n  number \"1\" 0..1\n");
    let quiet = folder.run(&["parse", "--quiet", "--stats", "a.json", "b.LUA"], "");
    assert_eq!((quiet.code, &*quiet.out), (1, ""));
    assert!(quiet.err.contains("b.LUA:1:4") && quiet.err.contains("deep_backs"), "{}", quiet.err);
}

#[test]
fn a_line_of_json_names_its_file_if_there_may_be_many() {
    let folder = Folder::empty("named").with("src/a.json", "1");
    let file = |paths: &[&str]| {
        let out = folder.run(&[&["parse", "--format=json"], paths].concat(), "").out;
        serde_json::from_str::<Value>(&out).unwrap()["file"].as_str().map(PathBuf::from)
    };
    assert_eq!(file(&["src"]), Some("src/a.json".into()));
    assert_eq!(file(&["gone.json", "src/a.json"]), Some("src/a.json".into()));
    assert_eq!(file(&["src/a.json"]), None);
}

#[test]
fn bad_input_names_its_cause() {
    let folder = Folder::new("bad")
        .with("a.json", "[]")
        .with("a.txt", "")
        .with("bad.rbg", "a = b;")
        .with("binary.rbg", b"\xff\xfea");
    folder.assert_fails(&["parse", "gone.json"], "", 2, "cannot read gone.json");
    folder.assert_fails(&["parse", "gone"], "", 2, "cannot read gone");
    folder.assert_fails(&["parse", "--lang", "lua", "."], "", 2, ". has no .lua or .rockspec files");
    folder.assert_fails(&["parse", "a.txt"], "", 2, "cannot tell the language of a.txt");
    folder.assert_fails(&["parse", "--lang", "cobol", "a.txt"], "", 2, "unknown language `cobol`");
    folder.assert_fails(&["parse", "--rule", "nope", "a.json"], "", 2, "no rule `nope`");
    folder.assert_fails(
        &["parse", "--grammar", "bad.rbg", "a.txt"],
        "",
        2,
        "`b` is not defined\n --> bad.rbg:1:5",
    );
    folder.assert_fails(
        &["parse", "--grammar", "binary.rbg", "a.txt"],
        "",
        2,
        "binary.rbg:1: the file ends within",
    );
    folder.assert_fails(&["parse"], "", 2, "FILE");
    folder.assert_fails(&["replay", "--lang", "json", "-", "-"], "", 2, "only one input");
    folder.assert_fails(&["replay", "a.json", "-"], "[\n[0,0,\"\"]\n]", 2, "each line must be one edit");
    folder.assert_fails(&["replay", "a.json", "gone.jsonl"], "", 2, "cannot read gone.jsonl");
    folder.assert_fails(&["replay", "a.json", "-"], "[0,0,\" \"]\n[1,-1,\"\"]", 2, "<stdin>:2:");
    folder.assert_fails(
        &["replay", "a.json", "-"],
        "[1,2,\"\"]",
        2,
        "<stdin>:1: the range 1..3 is out of bounds",
    );
    folder.assert_fails(&["replay", "a.json", "-"], "[1,18446744073709551615,\"\"]", 2, "out of bounds");
}

#[test]
fn the_bundled_languages_are_listed_and_printed() {
    let folder = Folder::new("langs");
    let list = folder.run(&["langs"], "").out;
    let rows: Vec<Vec<&str>> = list.lines().map(|line| line.split_whitespace().collect()).collect();
    assert!(rows.iter().map(|row| row[0]).eq(reback::Language::bundled_names()), "{list}");
    assert!(rows.iter().any(|row| row.starts_with(&["lua", ".lua"])), "{list}");
    assert_eq!(folder.run(&["langs", "lua"], "").out, include_str!("../../../langs/lua/lua.rbg"));
    folder.assert_fails(&["langs", "cobol"], "", 2, "unknown language `cobol`");
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_and_flags() {
    let script = r#"source <("$0" completions bash); COMP_WORDS=(reback replay --ver); COMP_CWORD=2
        _reback reback --ver replay; echo "${COMPREPLY[@]}""#;
    assert_eq!(Command::new("bash").args(["-c", script, REBACK]).output().unwrap().stdout, b"--verify\n");
}

#[test]
fn limits_can_be_set() {
    let folder = Folder::new("limits").with("calc.rbg", CALC);
    for (limit, code, cause) in [
        ("text-bytes=5", 3, "the limit of 5 bytes"),
        ("grammar-bytes=5", 3, "over 5 bytes long"),
        ("automaton-bytes=5", 3, "automaton of over 5 bytes"),
        ("depth=5", 2, "the limits are text-bytes,"),
        ("steps=many", 2, "steps takes a whole number"),
    ] {
        folder.assert_fails(&["parse", "--grammar=calc.rbg", "--limit", limit, "-"], "x = 1;", code, cause);
    }
    folder.assert_fails(
        &["parse", "--lang=json", "--limit=steps=3", "--limit=steps-per-token=0", "-"],
        "[1, 2]",
        3,
        "limit of 3 steps",
    );
}

#[test]
fn a_limit_exits_3() {
    let rules = format!(r#"lookahead unbounded; slow = {} "z";"#, r#"("a" | "a") "#.repeat(40));
    Folder::new("limit").with("slow.rbg", rules).assert_fails(
        &["parse", "--grammar", "slow.rbg", "-"],
        &"a".repeat(40),
        3,
        "in rule `slow`",
    );
}

#[test]
fn replay_makes_structural_edits_and_refuses_with_the_reason() {
    let folder = Folder::new("structural").with("a.json", "[1, 2]");
    let edits = r#"{"op": "swap_next", "range": [1, 2]}
        [1, 1, "22"]
        {"op": "wrap", "range": [5, 6], "text": "array"}
        {"op": "move_before", "range": [5, 8], "to": [1, 3]}
        {"op": "delete", "range": [1, 4]}
        {"op": "undo"}"#;
    let replayed = folder.run(&["replay", "a.json", "-", "--verify", "--format", "text"], edits);
    assert_eq!((replayed.code, &*replayed.out), (0, "[[1], 22]"));
    for (line, cause) in [
        (
            r#"{"op": "replace", "range": [1, 2], "text": "1]"}"#,
            "<stdin>:1: the grammar does not allow that here",
        ),
        (r#"{"op": "delete", "range": [1, 3]}"#, "no element has the range 1..3"),
        (r#"{"op": "delete", "range": [1, 30]}"#, "out of bounds"),
        (r#"{"op": "replace", "range": [1, 2]}"#, r#"needs a string as its "text""#),
        (r#"{"op": "delete", "range": [1, 2], "txet": ""}"#, r#""delete" takes no "txet""#),
        (r#"{"op": "drop", "range": [1, 2]}"#, "unknown op"),
        (r#"{"op": "undo"}"#, "nothing to undo"),
    ] {
        folder.assert_fails(&["replay", "a.json", "-"], line, 2, cause);
    }
}

#[test]
fn an_undo_takes_back_one_line_of_the_list() {
    let edits = "[2,0,\"2\"]\n[3,0,\"3\"]\n[0,0,\"\"]\n{\"op\":\"undo\"}";
    let folder = Folder::new("undo").with("a.json", "[1]");
    assert_eq!(folder.run(&["replay", "a.json", "-", "--format=text"], edits).out, "[12]");
}

#[test]
fn a_fresh_parse_that_passes_a_limit_is_no_difference() {
    Folder::new("unverified").with("a.json", "[1]").assert_fails(
        &["replay", "a.json", "-", "--verify", "--limit=steps=100", "--limit=steps-per-token=0"],
        &"[1,0,\"0,\"]\n".repeat(100),
        3,
        "cannot verify after this edit",
    );
}

#[test]
fn replay_can_follow_the_cursor() {
    let folder = Folder::new("following").with("a.json", "[1, 2]");
    let replay = |flag| {
        let arguments = ["replay", "a.json", "-", "--format", "sexp", "--follow-cursor", flag];
        folder.run(&arguments, "[1,0,\"[\"]\n[2,0,\"0\"]\n[3,0,\",\"]").out
    };
    assert_eq!(
        replay("--verify"),
        folder.run(&["parse", "--lang=json", "--format=sexp", "-"], "[[0,1, 2]").out
    );
    assert!(replay("--unsettled").ends_with(" , 2 ]))\n"), "{}", replay("--unsettled"));
}

#[test]
fn replay_ends_as_parse_would_and_leaves_the_file() {
    let folder = Folder::new("replay").with("a.json", "[1, 2]").with("final.json", "[1, true");
    let edits = "\u{feff}[4, 1, \"true\"]\r\n\r\n[8, 1, \"\"]";
    for format in ["tree", "sexp", "json", "dot", "text"] {
        let replayed = folder.run(&["replay", "a.json", "-", "--verify", "--format", format], edits);
        assert_eq!(
            (replayed.code, replayed.out),
            (1, folder.run(&["parse", "final.json", "--format", format], "").out)
        );
    }
    assert_eq!(folder.read("a.json"), b"[1, 2]");
}

#[test]
fn text_stays_text_in_every_format() {
    let text = "x = [[\u{1b}[2J\u{9b}\u{202e}\"\\N&lt;]] \u{7}";
    for format in ["tree", "sexp", "json", "dot"] {
        let outcome = Folder::new("escapes").run(&["parse", "--lang=lua", "--format", format, "-"], text);
        let printed = outcome.out.clone() + &outcome.err;
        assert!(
            outcome.code == 1 && !printed.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{7}']),
            "{printed:?}"
        );
        assert!(
            format != "dot" || outcome.out.contains(r#"\\\"\\\\N&amp;lt;]]\"", shape=box"#),
            "{}",
            outcome.out
        );
        assert!(
            format != "json"
                || serde_json::from_str::<Value>(&outcome.out)
                    .unwrap()
                    .to_string()
                    .contains("[2J\u{9b}\u{202e}")
        );
    }
}

#[test]
fn bad_usage_is_echoed_with_escapes() {
    let folder = Folder::new("escapes");
    folder.assert_fails(&["parse", "--\u{1b}[2J\u{202e}.lua"], "", 2, r"'--\u{1b}[2J\u{202e}.lua'");
    folder.assert_fails(&["parse", "--encoding=\r\u{9b}", "-"], "", 2, r"'\r\u{9b}'");
}

#[test]
fn an_error_far_along_a_line_has_its_true_column() {
    let outcome = Folder::new("column").run(
        &["parse", "-q", "--lang=json", "-"],
        &format!("[{}1 2{}]", "0,".repeat(5000), ",0".repeat(5000)),
    );
    assert!(outcome.err.contains("<stdin>:1:10003") && outcome.err.len() < 400, "{}", outcome.err);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::new("pipe").with("big.json", format!("[{}0]", "0,".repeat(100_000)));
    let mut child = Command::new(REBACK)
        .arg("parse")
        .arg(folder.0.join("big.json"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn a_million_brackets_are_edited_and_printed_as_json_on_a_small_stack() {
    let depth = 1_000_000;
    let folder = Folder::new("deep")
        .with("deep.json", "[".repeat(depth) + &"]".repeat(depth))
        .with("edits", format!("[{depth},0,\"7\"]"));
    let script = r#"ulimit -s 256 && exec "$0" replay deep.json edits --format json"#;
    let output = Command::new("sh").args(["-c", script, REBACK]).current_dir(&folder.0).output().unwrap();
    let json = String::from_utf8(output.stdout).unwrap();
    assert_eq!((output.status.code(), json.matches(r#""kind":"array""#).count()), (Some(0), depth));
    assert!(json.contains(r#""text":"7""#) && json.ends_with("]}]},\"diagnostics\":[]}\n"));
}

#[test]
fn a_graph_shows_the_start_of_a_long_token() {
    let long = |piece: &str| piece.repeat(17_000);
    let literal = format!("{} = {}:\"{}\";", long("r"), long("f"), "&".repeat(4000));
    let folder = Folder::new("long-token").with("long.rbg", literal);
    let texts =
        ["x", "&", r"\\", "日", "\u{200b}"].map(|piece| ("--lang=json", format!("\"{}\"", long(piece))));
    let has_graphviz = works(&["dot", "-V"]);
    for (language, text) in texts.into_iter().chain([("--grammar=long.rbg", "&".repeat(4000))]) {
        let outcome = folder.run(&["parse", language, "--format=dot", "-"], &text);
        assert!(outcome.out.contains(&format!("…\\n({} bytes)", text.len())), "{}", outcome.err);
        assert!(outcome.out.lines().all(|line| line.len() < 16_000), "Graphviz takes no longer string");
        assert!(!has_graphviz || folder.run_program(&["dot", "-Tsvg"], &outcome.out).code == 0);
    }
    if !has_graphviz {
        say_skipped("Graphviz is not installed, so only the lengths of the labels were checked");
    }
}

#[test]
fn the_marks_and_joiners_of_a_word_are_not_escaped() {
    let folder = Folder::new("marks");
    let words =
        ["हिन्दी", "ภาษาไทยที่", "עִבְרִית", "می\u{200c}خواهم", "e\u{301}", "👩\u{200d}👧", "❤\u{fe0f}", "it's"];
    let unchanged = words.map(|word| (word, word));
    let escaped = [
        ("\u{301}a", r"\u{301}a"),
        ("a\u{200d}b", r"a\u{200d}b"),
        ("é\u{200b}é\u{202e}", r"é\u{200b}é\u{202e}"),
    ];
    for (text, shown) in unchanged.into_iter().chain(escaped) {
        let [outline, graph] = ["--format=tree", "--format=dot"]
            .map(|format| folder.run(&["parse", "--lang=json", format, "-"], &format!("\"{text}\"")).out);
        assert!(outline.contains(&format!(r#"string "\"{shown}\"""#)), "{outline}");
        assert!(graph.contains(&shown.replace('\\', r"\\")), "{graph}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_huge_file_is_refused_by_its_size() {
    let folder = Folder::empty("huge").with("a.json", "1");
    // The file is sparse, so it takes no room.
    let huge = std::fs::File::create(folder.0.join("huge.json")).unwrap();
    huge.set_len(3 << 30).unwrap();
    let outcomes = [
        "parse huge.json",
        "parse --lang=json - < huge.json",
        "highlight huge.json",
        "replay a.json huge.json",
        "parse --grammar=huge.json a.json",
        "test --lang=json huge.json",
    ]
    .map(|arguments| (arguments, folder.run_script(&format!("ulimit -v 500000; \"$0\" {arguments}"))));
    huge.set_len(0).unwrap();
    for (arguments, Outcome { code, err, .. }) in outcomes {
        assert!(code == 3 && err.contains("is over the limit of 1 GiB"), "{arguments}: exit {code}: {err}");
    }
}

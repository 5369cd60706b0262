//! Files that users keep must open in every later release. Add samples here, and never change one.

use super::Folder;
use crate::support::open;

const LISTS: &str = r#"token word = /[a-z]+/; skip space = /\s+/;
text = _item*; _item = word | list; list = "(" _item* ")";"#;

/// A hole is saved by the name of its rule or token, so a bundled grammar cannot drop one of these.
#[rustfmt::skip]
const HOLES: [(&str, &str); 8] = [
    ("c", "abstract abstract_pointer argument asm attribute block_item cast_expression character
        comparison declared designator element enumerator expression initializer inner_declarator
        item keyword_type label macro_argument marks member_declaration modifier name number
        operator parameter parameter_declarator primitive simple_type statement string string_macro
        suffix tag trailer type type_name unlabelled unusual_prefix"),
    ("json", "number string value"),
    ("latex", "begin_math chapter_command code_name column_hook command_name def_command defined
        label_command let_command new_command option_start paragraph_command parameter parameters
        part_command quoted_name root_name section_command star subparagraph_command
        subsection_command subsubsection_command text_name word"),
    ("lua", "arguments expression field name number prefix separator statement string variable"),
    ("pascal", "argument asm_number asm_sign asm_string asm_word block conformant_array data_section
        declaration expression factor fields heading identifier initializer integer label modifier
        name operand ordinal_type parameter parameter_type real routine_body source_file statement
        string type type_name unlabeled value_or_range variable"),
    ("pl0", "condition expression factor name number statement term"),
    ("rbg", "item name number regex repeated setting string text token"),
    ("toml", "bare_key boolean date date_time float integer multiline_string stray_word string time value"),
];

#[test]
fn edit_lists() {
    let folder = Folder::new("stored-edits").with("g.rbg", LISTS).with("text", "a (b c) (d e) f");
    for (list, text) in [
        ("[0, 1, \"\\u0078y\"]\r\n\r\n[2, 0, \"z\"]\n", "xyz (b c) (d e) f"),
        ("[0, 1, \"x\"]\n[1, 0, \"y\"]\n{\"op\": \"undo\"}", "x (b c) (d e) f"),
        ("[0, 1, \"x\"]\n{\"op\": \"undo\"}\n{\"op\": \"redo\"}", "x (b c) (d e) f"),
        (r#"{"op": "replace", "range": [0, 1], "text": "x"}"#, "x (b c) (d e) f"),
        (r#"{"op": "insert_before", "range": [3, 4], "text": "x"}"#, "a (x b c) (d e) f"),
        (r#"{"op": "insert_after", "range": [3, 4], "text": "x"}"#, "a (b x c) (d e) f"),
        (r#"{"op": "insert_inside", "range": [2, 7], "text": "x"}"#, "a (b c x) (d e) f"),
        (r#"{"op": "wrap", "range": [0, 1], "text": "list"}"#, "(a) (b c) (d e) f"),
        (r#"{"op": "delete", "range": [3, 4]}"#, "a (c) (d e) f"),
        (r#"{"op": "duplicate", "range": [3, 4]}"#, "a (b b c) (d e) f"),
        (r#"{"op": "swap_next", "range": [3, 4]}"#, "a (c b) (d e) f"),
        (r#"{"op": "swap_previous", "range": [2, 7]}"#, "(b c) a (d e) f"),
        (r#"{"op": "raise", "range": [3, 4]}"#, "a b (d e) f"),
        (r#"{"op": "unwrap", "range": [2, 7]}"#, "a b c (d e) f"),
        (r#"{"op": "split", "range": [5, 6]}"#, "a (b) (c) (d e) f"),
        (r#"{"op": "join", "range": [2, 7]}"#, "a (b c d e) f"),
        (r#"{"op": "slurp", "range": [8, 13]}"#, "a (b c) (d e f)"),
        (r#"{"op": "barf", "range": [2, 7]}"#, "a (b) c (d e) f"),
        (r#"{"op": "slurp_backward", "range": [2, 7]}"#, "(a b c) (d e) f"),
        (r#"{"op": "barf_backward", "range": [2, 7]}"#, "a b (c) (d e) f"),
        (r#"{"op": "swap", "range": [0, 1], "to": [9, 10]}"#, "d (b c) (a e) f"),
        (r#"{"op": "move_before", "range": [0, 1], "to": [9, 10]}"#, "(b c) (a d e) f"),
        (r#"{"op": "move_after", "range": [0, 1], "to": [9, 10]}"#, "(b c) (d a e) f"),
        (r#"{"op": "move_inside", "range": [0, 1], "to": [8, 13]}"#, "(b c) (d e a) f"),
        (r#"{"op": "move_over", "range": [0, 1], "to": [9, 10]}"#, "(b c) (a e) f"),
    ] {
        let outcome = folder.run(&["replay", "--grammar=g.rbg", "--format=text", "text", "-"], list);
        assert_eq!((outcome.code, &*outcome.out), (0, text), "{list}: {}", outcome.err);
    }
}

#[test]
fn case_files() {
    let cases = r#"==================
Fields and a missing element
:fail-fast
:language(calc)
==================
x = 1
---

(assign ; a comment
  target: (name)
  value: (number)
  (MISSING ";"))

===
An error
:error
===
= 1;
---

===
Skipped
:skip
:platform(windows)
===
---
"#;
    let grammar = r#"language calc; token number = /[0-9]+/; token name = /[a-z]+/; skip space = /\s+/;
        assign = target:name "=" ~ value:number ";";"#;
    let outcome =
        Folder::new("stored-cases").with("calc.rbg", grammar).with("cases.txt", cases).run(&["test"], "");
    assert_eq!((outcome.code, &*outcome.out), (0, "2 passed, 0 failed, 1 skipped\n"), "{}", outcome.err);
}

/// Their grammar is a sound one here, so each case passes.
#[test]
fn findings() {
    let pump = r#"{"case":{"pump":{"edit":null,"pieces":["","","","abc",""],"times":256}},
        "growth":{"counter":"steps","exponent":1.9,"limit_at":2048,"of":"opening",
        "samples":[[1,22],[2,60],[4,154],[8,414],[16,1222],[32,3990],[64,14134],[128,66166],
        [256,229622],[512,851446],[1024,3274742]]},"kind":"growth",
        "message":"the `steps` of opening grow as n^1.9: 851446 at n = 512, 3274742 at n = 1024, over the limit at n = 2048",
        "rule":"S","version":1}"#;
    let script = r#"{"case":{"script":{"edits":[[1,0,"("],[0,1,""]],"follow_cursor":true,"text":"a b"}},
        "growth":null,"kind":"check","message":"the text is not the edited one","rule":null,"version":1}"#;
    for record in [pump, script] {
        let folder = Folder::new("stored-finding").with("grammar.txt", LISTS).with("finding.json", record);
        let outcome = folder.run(&["fuzz", "--replay", "."], "");
        assert_eq!((outcome.code, &*outcome.out), (0, "the case passes\n"), "{}", outcome.err);
    }
}

#[test]
fn files_with_holes() {
    let folder = Folder::new("stored-holes").with("g.rbg", LISTS).with("text", "a <#item#> (<#word#>)");
    let outcome = folder.run(&["parse", "--grammar=g.rbg", "--format=json", "text"], "");
    assert_eq!((outcome.code, outcome.out.matches(r#""kind":"HOLE""#).count()), (1, 2));
    assert!(!outcome.out.contains("ERROR"), "{}", outcome.out);
    for (language, names) in HOLES {
        for name in names.split_whitespace() {
            let document = open(language, &format!("<#{name}#>"));
            assert!(document.root().descendants().any(|node| node.kind() == "HOLE"), "{language}: {name}");
        }
    }
}

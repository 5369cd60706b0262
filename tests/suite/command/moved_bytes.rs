//! `reback replay` moves a file's bytes, and not the characters that stand in for them.

use serde_json::{Value, json};

use super::Folder;

/// `A`, `B` and `C` stand for one character each. The `?` is a real one, and must stay so.
const PROGRAM: &str = "do
  -- about A
  f('A?', { 'B', 'C' }, g('?C')) -- after B
  if x then
    h('B')
    h('C') -- A
  end
  do
    k('A')
  end
  do
    k('B')
  end
end
";

struct Encoding {
    label: &'static str,
    /// The bytes for `A`, `B` and `C`, which the text does not give back.
    odd: [&'static [u8]; 3],
    /// Ordinary characters that are as long in the text as those stand-ins are.
    twins: [char; 3],
    width: usize,
}

const ENCODINGS: [Encoding; 3] = [
    Encoding { label: "utf-8", odd: [b"\xff", b"\xc0", b"\xfe"], twins: ['A', 'B', 'C'], width: 1 },
    // 87 90 is the second spelling of a character.
    Encoding {
        label: "shift_jis",
        odd: [b"\xff", b"\x87\x90", b"\xfd"],
        twins: ['一', '二', '三'],
        width: 1,
    },
    Encoding {
        label: "utf-16le",
        odd: [b"\x00\xd8", b"\x01\xd8", b"\x00\xdc"],
        twins: ['一', '二', '三'],
        width: 2,
    },
];

impl Encoding {
    fn with_twins(&self, text: &str) -> String {
        text.chars().map(|c| "ABC".find(c).map_or(c, |index| self.twins[index])).collect()
    }

    /// The file for a text of ASCII and twins.
    fn bytes(&self, text: &str) -> Vec<u8> {
        let encode = |c: char| match self.twins.iter().position(|&twin| twin == c) {
            Some(index) => self.odd[index].to_vec(),
            None => [c as u8, 0][..self.width].to_vec(),
        };
        text.chars().flat_map(encode).collect()
    }
}

/// An edit of each kind. Its ranges are given as the text that they hold.
fn edits() -> Vec<Value> {
    let call = "f('A?', { 'B', 'C' }, g('?C'))";
    let table = "{ 'B', 'C' }";
    let condition = "if x then\n    h('B')\n    h('C') -- A\n  end";
    let block = "do\n    k('A')\n  end";
    let plain = [
        ("swap_next", "'A?'"),
        ("swap_next", call),
        ("swap_previous", condition),
        ("duplicate", call),
        ("duplicate", table),
        ("delete", call),
        ("raise", "'?C'"),
        ("raise", "h('C')"),
        ("unwrap", condition),
        ("split", "h('C')"),
        ("join", block),
        ("slurp", table),
        ("slurp", condition),
        ("slurp_backward", condition),
        ("barf", condition),
        ("barf_backward", table),
    ];
    let moves = ["swap", "move_before", "move_after", "move_over"]
        .map(|op| json!({"op": op, "range": call, "to": "k('B')"}));
    let others = [
        json!({"op": "move_inside", "range": "'A?'", "to": table}),
        json!({"op": "wrap", "range": condition, "text": "do end"}),
        json!({"op": "replace", "range": "'A?'", "text": "'??'"}),
    ];
    plain
        .map(|(op, range)| json!({"op": op, "range": range}))
        .into_iter()
        .chain(moves)
        .chain(others)
        .collect()
}

/// The same edits on a text with ordinary characters in place of the odd bytes tell where those must go.
#[test]
fn every_structural_edit_and_its_undo_and_redo_keep_odd_bytes() {
    for encoding in ENCODINGS {
        let twin = encoding.with_twins(PROGRAM);
        let folder =
            Folder::new("moved-bytes").with("twin.lua", &twin).with("odd.lua", encoding.bytes(&twin));
        let replay = |label: &str, name: &str, list: &str| {
            let outcome = folder.run(&["replay", "--format=text", "--encoding", label, name, "-"], list);
            assert_eq!(outcome.code, 0, "{list}: {}", outcome.err);
            outcome
        };
        for mut edit in edits() {
            for key in ["range", "to"] {
                if let Some(piece) = edit[key].as_str().map(|piece| encoding.with_twins(piece)) {
                    let start = twin.find(&piece).unwrap();
                    edit[key] = json!([start, start + piece.len()]);
                }
            }
            let edited = replay("utf-8", "twin.lua", &edit.to_string()).out;
            let [undo, redo] = ["undo", "redo"].map(|op| json!({"op": op}));
            for (list, text) in [
                (format!("{edit}"), &edited),
                (format!("{edit}\n{undo}"), &twin),
                (format!("{edit}\n{undo}\n{redo}"), &edited),
            ] {
                let bytes = replay(encoding.label, "odd.lua", &list).bytes;
                assert_eq!(
                    bytes.escape_ascii().to_string(),
                    encoding.bytes(text).escape_ascii().to_string(),
                    "{list}"
                );
            }
        }
    }
}

#[test]
fn undoing_a_text_edit_brings_back_an_invalid_byte() {
    let folder = Folder::new("restored-bytes").with("a.lua", b"--\xff?\xfe");
    let list = "[2, 1, \"?\"]\n[3, 2, \"\"]\n{\"op\": \"undo\"}";
    let replay =
        |list: &str| folder.run(&["replay", "--format=text", "--encoding=utf-8", "a.lua", "-"], list).bytes;
    assert_eq!(replay(list), b"--??\xfe");
    assert_eq!(replay(&format!("{list}\n{{\"op\": \"undo\"}}")), b"--\xff?\xfe");
}

#[test]
fn a_swap_and_its_undo_keep_an_invalid_byte_in_a_format_that_demands_utf8() {
    let swap = r#"{"op": "swap_next", "range": [5, 9]}"#;
    for (name, head) in [("a.json", "    "), ("a.toml", "a = ")] {
        let file = |array: &[u8]| [head.as_bytes(), array].concat();
        let original = file(b"[\"\xff?\", \"?\xfe\"]\n");
        let folder = Folder::new("moved-in-data").with(name, &original);
        let replay =
            |list: &str| folder.run(&["replay", "--format=text", "--encoding=utf-8", name, "-"], list).bytes;
        assert_eq!(replay(swap), file(b"[\"?\xfe\", \"\xff?\"]\n"), "{name}");
        assert_eq!(replay(&format!("{swap}\n{{\"op\": \"undo\"}}")), original, "{name}");
    }
}

//! Files as people save them.

use reback::check::Dice;

use crate::command::{CALC, Folder};

const LUA: &str = "-- café\nx = 'né €'\n";

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn utf32(text: &str, to_bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(to_bytes).collect()
}

/// `text` in each form that needs no flag and gets no note.
pub fn unicode_forms(text: &str) -> Vec<Vec<u8>> {
    let texts = [text.to_owned(), format!("\u{feff}{text}"), format!("{text}\u{1a}\u{1a}")];
    let forms = texts.iter().flat_map(|text| {
        let wide = [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)];
        let wider = [utf32(text, u32::to_le_bytes), utf32(text, u32::to_be_bytes)];
        [text.clone().into_bytes()].into_iter().chain(wide).chain(wider)
    });
    forms.collect()
}

#[test]
fn each_unicode_form_gives_the_clean_tree_and_comes_back() {
    let clean = Folder::new("forms").run(&["parse", "--lang=lua", "--format=sexp", "-"], LUA).out;
    assert!(clean.contains("'né €'"));
    let ended_by_dos = [utf16(LUA, u16::to_le_bytes), vec![0x1a]].concat();
    for bytes in unicode_forms(LUA).into_iter().chain([ended_by_dos]) {
        let folder = Folder::new("forms").with("A.LUA", &bytes);
        let outcome = folder.run(&["parse", "--format=sexp", "A.LUA"], "");
        assert_eq!((outcome.code, &outcome.out, &*outcome.err), (0, &clean, ""), "{bytes:x?}");
        assert_eq!(folder.run(&["parse", "--format=text", "A.LUA"], "").bytes, bytes);
    }
}

#[test]
fn zero_bytes_in_a_string_are_not_utf16() {
    let outcome = Folder::new("zeros").run(&["parse", "--lang=lua", "-"], "x='a\0b\0c\0d\0e\0'");
    assert!(outcome.code == 0 && outcome.out.contains(r#"'a\0b\0c\0d\0e\0'"#), "{}", outcome.out);
}

#[test]
fn a_code_page_is_named_or_else_noted() {
    let folder = Folder::new("pages").with("a.lua", b"-- \xc3\xa9\r\rx = '\x82\xa0'");
    let guessed = folder.run(&["parse", "a.lua"], "");
    let note = "note: a.lua:3: not UTF-8, so read as windows-1252; --encoding names another\n";
    assert_eq!((guessed.code, &*guessed.err), (0, note));
    assert_eq!(folder.run(&["parse", "-q", "a.lua"], "").err, "");
    let folder = folder.with("a.lua", b"x = '\x82\xa0'");
    for (label, text) in [("latin1", "'‚\u{a0}'"), ("cp437", "'éá'"), ("IBM866", "'Ва'"), ("cp932", "'あ'")]
    {
        let outcome = folder.run(&["parse", "--format=json", "--encoding", label, "a.lua"], "");
        assert!(outcome.out.contains(text) && outcome.err.is_empty(), "{label}: {}", outcome.out);
    }
    folder.assert_fails(&["parse", "--encoding=ebcdic", "a.lua"], "", 2, "no such encoding");
    folder.assert_fails(&["parse", "--encoding=iso-2022-jp", "a.lua"], "", 2, "shift states");
}

#[test]
fn any_bytes_come_back_in_any_encoding() {
    let mut dice = Dice::from_seed(1252, 1 << 16);
    let mut bytes: Vec<u8> = (0..6000).map(|_| dice.below(256) as u8).collect();
    // Two characters in Big5, four bytes in gb18030, and an odd length.
    bytes.extend(b"\n\n\n\x88\x62\n\x81\x30\x81\x30\xf0\x9f\x1a");
    let folder = Folder::new("any").with("any.rbg", r"token all = /[\s\S]+/; text = all;").with("a", &bytes);
    let labels = "utf-8 utf-16le utf-16be utf-32be windows-1252 windows-1253 cp437 cp857 cp864 cp869 \
                  shift_jis euc-jp euc-kr big5 gbk gb18030";
    for label in labels.split_whitespace() {
        let outcome =
            folder.run(&["parse", "--grammar=any.rbg", "--format=text", "--encoding", label, "a"], "");
        assert!(outcome.code == 0 && outcome.bytes == bytes, "{label}: {}", outcome.err);
    }
}

#[test]
fn edits_leave_the_other_bytes_alone() {
    let replay = |label, bytes: &[u8], edits| {
        let arguments = ["replay", "a.lua", "-", "--verify", "--format=text", "--encoding", label];
        Folder::new("untouched").with("a.lua", bytes).run(&arguments, edits)
    };
    // 87 90 is the second spelling of `≒`, and FF is invalid.
    let outcome = replay("shift_jis", b"--\x87\x90\xff\x87\x90\x1a", "[2,0,\"≒\"]\n[11,3,\"x\"]");
    assert_eq!(outcome.bytes, b"--\x81\xe0\x87\x90\xffx\x1a");
    assert_eq!(
        outcome.err,
        "note: a.lua:1: the byte 0xFF is not valid Shift_JIS; the bytes are kept as they are\n"
    );
    // A lone surrogate, and half a code unit.
    let outcome = replay("utf-16", b"\xff\xfe-\0-\0\x00\xd8!", "[2,0,\"😀\"]\n[9,0,\"z\"]");
    assert_eq!(outcome.bytes, b"\xff\xfe-\0-\0\x3d\xd8\x00\xde\x00\xd8z\0!");
    assert_eq!(replay("cp850", b"--", "[2,0,\"ø\"]").bytes, b"--\x9b");

    for (label, inserted, cause) in [
        ("cp437", "[3,0,\"€\"]", "a.lua:2: cp437 cannot hold `€` (U+20AC)"),
        ("shift_jis", "[3,0,\"¥\"]", "a.lua:2: Shift_JIS cannot hold `¥` (U+00A5)"),
    ] {
        let outcome = replay(label, b"\n--", inserted);
        assert!(
            outcome.code == 2 && outcome.bytes.is_empty() && outcome.err.contains(cause),
            "{}",
            outcome.err
        );
    }
}

#[test]
fn a_language_that_requires_utf8_gives_the_tree_and_one_error() {
    let cases = [
        (
            utf16("\u{feff}[\"é\"]\u{1a}", u16::to_be_bytes),
            "é",
            "the file is UTF-16BE, but json requires UTF-8",
            1,
        ),
        (utf32("[\"é\"]", u32::to_le_bytes), "é", "the file is UTF-32LE, but json requires UTF-8", 1),
        (b"[\"\xe9\xe9\"]".to_vec(), "??", "the byte 0xE9 is not UTF-8, which json requires", 3),
        (b"[\"e\"]\x1a".to_vec(), "e", "the file ends in Ctrl-Z, which json does not allow", 6),
    ];
    for (bytes, string, cause, column) in cases {
        let folder = Folder::new("forbidden").with("a.json", &bytes);
        let outcome = folder.run(&["parse", "--format=sexp", "a.json"], "");
        assert_eq!(
            (outcome.code, outcome.out),
            (1, format!("(document (array [ \"\\\"{string}\\\"\" ]))\n"))
        );
        assert!(
            outcome.err.starts_with(&format!("error: {cause}\n --> a.json:1:{column}\n")),
            "{}",
            outcome.err
        );
        assert_eq!(outcome.err.matches("error").count(), 1);
        assert_eq!(folder.run(&["parse", "--format=text", "a.json"], "").bytes, bytes);
    }
    let folder = Folder::new("forbidden").with("a.json", b"[\"\x82\"]").with("b.json", "[\"é\"]");
    folder.assert_fails(&["parse", "--encoding=cp437", "a.json"], "", 1, "the file is cp437, but json");
    assert_eq!(folder.run(&["parse", "--encoding=cp437", "b.json"], "").code, 0);
    assert_eq!(folder.run(&["replay", "a.json", "-"], "[0,0,\" \"]\n[3,1,\"e\"]").code, 0);
}

#[test]
fn a_byte_order_mark_has_offsets_but_no_column() {
    let run = |text| Folder::new("mark").run(&["parse", "--lang=lua", "--format=json", "-"], text);
    let marked = run("\u{feff}x =");
    assert_eq!(marked.err, run("x =").err);
    assert!(marked.out.contains(r#"{"start":6,"end":6,"line":1,"column":4,"#), "{}", marked.out);
    let fault = |text| Folder::new("mark").with("a", "").run(&["parse", "--grammar=-", "a"], text).err;
    assert_eq!(fault("\u{feff}a = b;"), fault("a = b;"));
}

#[test]
fn grammars_and_edit_lists_are_read_in_every_form() {
    let grammar = format!("// café\r{}\r", CALC.replace("a-z", "a-zé").replace('\n', "\r"));
    let edits = "[0,1,\"é\"]\r\r[5,1,\"2\"]\r";
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect();
    let forms = unicode_forms(&grammar).into_iter().zip(unicode_forms(edits));
    for (grammar, edits) in forms.chain([(latin1(&grammar), latin1(edits))]) {
        let folder =
            Folder::new("companions").with("g.rbg", grammar).with("edits", edits).with("a", "x = 1;");
        let outcome = folder.run(&["replay", "a", "edits", "--grammar=g.rbg", "--format=sexp"], "");
        assert_eq!((outcome.code, &*outcome.out), (0, "(assign é = 2 ;)\n"), "{}", outcome.err);
    }
    let folder = Folder::new("companions").with("edits", b"\xff\xfe\r\0\x00\xd8");
    let cause = "edits:2: the sequence 0x00 0xD8 is not valid UTF-16LE";
    folder.assert_fails(&["replay", "a", "edits", "--lang=lua"], "", 2, cause);
}

#[test]
fn a_label_may_be_spelled_as_other_tools_spell_it() {
    let folder = Folder::new("spellings").with("a.lua", b"s = '\xa4\xe9'");
    let read = |label: &str| {
        let outcome = folder.run(&["parse", "--format=sexp", "--encoding", label, "a.lua"], "");
        assert_ne!(outcome.code, 2, "{label}: {}", outcome.err);
        outcome.out
    };
    for (standard, spellings) in [
        ("windows-1252", "latin-1,Latin_1,LATIN 1,windows1252,cp-1252,iso8859_1,ISO_8859-1,us_ascii"),
        ("macintosh", "macroman,mac_roman,MacRoman"),
        ("x-mac-cyrillic", "mac_cyrillic"),
        ("utf-8", "utf-8-sig,utf_8_sig,UTF8,cp65001"),
        ("iso-8859-15", "latin-9,iso8859_15"),
        ("iso-8859-16", "latin10,iso885916"),
        ("windows-1251", "windows1251,Windows_1251"),
        ("euc-jp", "eucjp,euc_jp"),
        ("shift_jis", "shiftjis,Shift-JIS"),
        ("koi8-u", "koi8u"),
        ("utf-16be", "utf_16_be"),
    ] {
        let wanted = read(standard);
        spellings.split(',').for_each(|label| assert_eq!(read(label), wanted, "{label}"));
    }
    folder.assert_fails(&["parse", "--encoding=iso2022_jp", "a.lua"], "", 2, "shift states");
    folder.assert_fails(&["parse", "--encoding=latin-99", "a.lua"], "", 2, "no such encoding");
}

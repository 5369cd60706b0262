//! Whatever moves a piece of the text in the editor moves the file's own bytes.

use super::terminal::{DOWN, END, ESC, F4, RIGHT, Terminal};
use crate::command::Folder;

#[test]
fn invalid_bytes_survive_every_way_of_moving_and_copying_them() {
    let text = b"f('\xff?', '?\xfe')\ng()\n";
    let first_argument = format!("{RIGHT}{RIGHT}{ESC}");
    let cases: [(String, &[u8]); 12] = [
        (format!("{first_argument}>"), b"f('?\xfe', '\xff?')\ng()\n"),
        (format!("{first_argument}>uU"), b"f('?\xfe', '\xff?')\ng()\n"),
        (format!("{first_argument}D"), b"f('\xff?', '\xff?', '?\xfe')\ng()\n"),
        (format!("{first_argument}yjp"), b"f('\xff?', '?\xfe', '\xff?')\ng()\n"),
        (format!("{first_argument}dpuU"), b"f('?\xfe', '\xff?')\ng()\n"),
        (format!("{first_argument}yjR"), b"f('\xff?', '\xff?')\ng()\n"),
        (format!("{ESC}mjm\r"), b"g()\nf('\xff?', '?\xfe')\n"),
        (format!("\x18{DOWN}\x16\x16\x1a\x19"), b"g()\nf('\xff?', '?\xfe')\nf('\xff?', '?\xfe')\n"),
        ("\x01\t".to_owned(), b"    f('\xff?', '?\xfe')\n    g()\n"),
        (format!("{F4}'\r\"\ra"), b"f(\"\xff?\", \"?\xfe\")\ng()\n"),
        (format!("{F4}'\r\"\ra\x1a"), text),
        (format!("\x01\x03{END}\x01??"), b"??"),
    ];
    for (keys, expected) in cases {
        let folder = Folder::empty("editor-moved").with("a.lua", text);
        Terminal::edit(&folder, &["--encoding=utf-8", "a.lua"]).keys(&keys).finish();
        assert_eq!(
            folder.read("a.lua").escape_ascii().to_string(),
            expected.escape_ascii().to_string(),
            "{keys:?}"
        );
    }
}

#[test]
fn a_label_keeps_its_bytes_when_it_is_aligned() {
    let folder = Folder::empty("editor-aligned")
        .with("a.c", b"void f() { switch (c) {\n case 1: ;\n    case '\xff'\n} }");
    Terminal::edit(&folder, &["--encoding=utf-8", "a.c"]).keys(DOWN).keys(DOWN).keys(END).keys(":").finish();
    assert_eq!(folder.read("a.c"), b"void f() { switch (c) {\n case 1: ;\n case '\xff':\n} }");
}

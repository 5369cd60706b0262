//! `reback edit` loses nothing: not the text, not the form of the file, and not the terminal.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use super::terminal::{BACKSPACE, DELETE, END, HOME, Terminal};
use crate::command::{Folder, REBACK};

fn folder(name: &str, bytes: impl AsRef<[u8]>) -> Folder {
    Folder::empty(&format!("editor-{name}")).with("a.lua", bytes)
}

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(&folder.0).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_encoding_and_all_untouched_bytes_are_kept() {
    let cases: [(&[u8], &[u8]); 3] = [
        (b"--caf\xe9\r\n--\n\x1a", b"--\xe9\r\n--caf\xe9\r\n--\n\x1a"),
        (b"\xff\xfe;\0", b"\xff\xfe-\0-\0\xe9\0\n\0;\0"),
        (b"\xef\xbb\xbf--\xff", b"\xef\xbb\xbf--\xc3\xa9\n--\xff"),
    ];
    for (before, after) in cases {
        let folder = folder("encodings", before);
        Terminal::edit(&folder, &["a.lua"]).paste("--é\n").finish();
        assert_eq!(folder.read("a.lua"), after);
    }
}

#[test]
fn undo_brings_back_an_invalid_byte() {
    let folder = folder("invalid", b"--\xff\xfe");
    let mut terminal = Terminal::edit(&folder, &["--encoding=utf-8", "a.lua"]);
    terminal.shows("0xFF is not valid").keys(END).keys("a").keys(&BACKSPACE.repeat(3));
    terminal.ctrl('z').ctrl('z').ctrl('z').shows("--??a").keys(BACKSPACE).keys(HOME).keys(";").finish();
    assert_eq!(folder.read("a.lua"), b";--\xff\xfe");
}

#[test]
fn a_save_replaces_the_file_and_keeps_its_permissions_and_symbolic_links() {
    let folder = folder("symbolic", "a()");
    let path = folder.0.join("a.lua");
    fs::set_permissions(&path, Permissions::from_mode(0o751)).unwrap();
    symlink("a.lua", folder.0.join("link.lua")).unwrap();
    let old = fs::File::open(&path).unwrap();
    Terminal::edit(&folder, &["link.lua"]).keys("b").finish();
    assert_eq!((folder.read("a.lua"), path.metadata().unwrap().mode() & 0o777), (b"ba()".into(), 0o751));
    assert_eq!(std::io::read_to_string(old).unwrap(), "a()", "a reader never sees half a save");

    symlink("new.lua", folder.0.join("dangling.lua")).unwrap();
    Terminal::edit(&folder, &["dangling.lua"]).keys("c").finish();
    assert_eq!(folder.read("new.lua"), b"c");
    assert!(folder.0.join("link.lua").is_symlink() && folder.0.join("dangling.lua").is_symlink());
}

#[test]
fn hard_links_stay_one_file() {
    let folder = folder("hard", "long()");
    fs::hard_link(folder.0.join("a.lua"), folder.0.join("b.lua")).unwrap();
    Terminal::edit(&folder, &["a.lua"]).keys(DELETE).finish();
    assert_eq!([folder.read("a.lua"), folder.read("b.lua")], [b"ong()"; 2]);
    assert_eq!(names(&folder), ["a.lua", "b.lua"]);
}

#[test]
fn quitting_asks_about_changes() {
    let folder = folder("quit", "a()");
    let mut terminal = Terminal::edit(&folder, &["a.lua"]);
    terminal.keys("b").ctrl('q').shows("Save the changes").keys("x").ctrl('c').keys("c").shows("bca()");
    assert!(terminal.ctrl('q').keys("n").ends().success());
    assert_eq!((folder.read("a.lua"), names(&folder).len()), (b"a()".into(), 1));
    assert!(Terminal::edit(&folder, &["a.lua"]).keys("b").ctrl('q').keys("y").ends().success());
    assert_eq!(folder.read("a.lua"), b"ba()");
}

#[test]
fn a_file_that_changed_on_disk_is_not_overwritten_unasked() {
    let folder = folder("changed", "a()");
    let mut terminal = Terminal::edit(&folder, &["a.lua"]);
    let folder = folder.with("a.lua", "z()");
    terminal.keys("b").ctrl('s').shows("has changed on disk").keys("nc").shows("bca()");
    assert_eq!(folder.read("a.lua"), b"z()");
    terminal.ctrl('s').keys("y").shows("Saved").keys("d").finish();
    assert_eq!(folder.read("a.lua"), b"bcda()");
}

#[test]
fn after_a_failed_save_the_text_can_go_elsewhere() {
    let folder = folder("read-only", "a()").with("taken.lua", "t()");
    fs::set_permissions(folder.0.join("a.lua"), Permissions::from_mode(0o444)).unwrap();
    let mut terminal = Terminal::edit(&folder, &["a.lua"]);
    terminal.keys("b").ctrl('q').keys("y").shows("Not saved: cannot write a.lua: the file is read-only");
    terminal.keys("no/b.lua\r").shows("cannot write no/b.lua").keys("taken.lua\r").shows("taken.lua exists");
    assert!(terminal.keys("eb.lua\r").ends().success());
    assert_eq!(["a.lua", "b.lua", "taken.lua"].map(|name| folder.read(name)), [&b"a()"[..], b"ba()", b"t()"]);
}

#[test]
fn a_write_that_fails_halfway_leaves_the_file_whole() {
    let text = "a()\n".repeat(1000);
    let folder = folder("full", &text);
    let mut terminal = Terminal::run(&folder, &["sh", "-c", "ulimit -f 1; exec \"$0\" edit a.lua", REBACK]);
    terminal.shows("TYPING").keys("b").ctrl('s').shows("Not saved").ctrl('c').keys("c").shows("bca()");
    assert!(terminal.ctrl('q').keys("n").ends().success());
    assert_eq!((folder.read("a.lua"), names(&folder).len()), (text.into(), 1));
}

#[test]
fn a_character_that_the_encoding_lacks_can_be_saved_as_utf8() {
    let folder = folder("lacking", b"--\xe9");
    let mut terminal = Terminal::edit(&folder, &["a.lua"]);
    terminal.shows("read as windows-1252").keys(END).keys("λ").ctrl('s');
    terminal.shows("windows-1252 cannot hold `λ` (U+03BB) in line 1").keys("\r").shows("Saved a.utf8.lua");
    terminal.keys("μ").finish();
    assert_eq!([folder.read("a.lua"), folder.read("a.utf8.lua")], [&b"--\xe9"[..], "--éμλ".as_bytes()]);
}

#[test]
fn a_signal_restores_the_terminal_and_keeps_the_unsaved_text() {
    let folder = folder("signals", "a()");
    for (signal, kept) in [("TERM", "a.lua.unsaved"), ("HUP", "a.lua.unsaved2"), ("INT", "a.lua.unsaved3")] {
        let mut terminal = Terminal::edit(&folder, &["a.lua"]);
        assert!(terminal.keys("b").shows("ba()").signal(signal).ends().signal().is_some());
        terminal.shows(kept);
        assert_eq!([folder.read("a.lua"), folder.read(kept)], [&b"a()"[..], b"ba()"]);
        assert_eq!(folder.0.join(kept).metadata().unwrap().mode() & 0o777, 0o600);
    }
}

#[test]
fn unsaved_text_of_an_earlier_run_is_announced() {
    let folder = folder("announced", b"--\xe9")
        .with("a.lua.unsaved2", "b()")
        .with("a.lua.unsaved.bak", "")
        .with("new.lua.unsaved", "c()");
    Terminal::edit(&folder, &["a.lua"]).shows("left unsaved text in a.lua.unsaved2. ").shows("windows-1252;");
    Terminal::edit(&folder, &["new.lua"]).shows("left unsaved text in new.lua.unsaved. New file");
    assert!(!Terminal::edit(&folder, &["b.lua"]).shows("New file").screen().contents().contains("unsaved"));
}

#[test]
fn a_copy_of_a_private_file_is_private() {
    for (original, copy) in [(0o600, 0o600), (0o640, 0o600), (0o644, 0o644)] {
        let folder = folder("private", "a()");
        fs::set_permissions(folder.0.join("a.lua"), Permissions::from_mode(original)).unwrap();
        let mut terminal = Terminal::run(&folder, &["sh", "-c", "umask 022; exec \"$0\" edit a.lua", REBACK]);
        terminal.shows("TYPING").ctrl('o').keys("b.lua\r").shows("Saved b.lua");
        assert_eq!(folder.0.join("b.lua").metadata().unwrap().mode() & 0o777, copy);
    }
}

/// The mode shows no restriction, so only the list tells that someone may not read the file.
#[test]
#[cfg(target_os = "linux")]
fn a_copy_of_a_file_with_an_access_control_list_is_private() {
    // The kernel's form of `u::rw,u:65534:---,g::r,m::r,o::r`: a version, and each entry's tag, rights and
    // id.
    let entries: [(u32, u32, u32); 5] = [(1, 6, !0), (2, 0, 65534), (4, 4, !0), (16, 4, !0), (32, 4, !0)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    let list: Vec<u8> = [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect();
    let folder = folder("listed", "a()");
    let mode = |name| folder.0.join(name).metadata().unwrap().mode() & 0o777;
    let flags = rustix::fs::XattrFlags::empty();
    if let Err(error) = rustix::fs::setxattr(folder.0.join("a.lua"), "system.posix_acl_access", &list, flags)
    {
        return crate::command::say_skipped(&format!("cannot set an access control list here: {error}"));
    }
    let mut terminal = Terminal::run(&folder, &["sh", "-c", "umask 022; exec \"$0\" edit a.lua", REBACK]);
    terminal.shows("TYPING").ctrl('o').keys("b.lua\r").shows("Saved b.lua");
    assert_eq!(["a.lua", "b.lua"].map(mode), [0o644, 0o600]);
}

#[test]
fn a_new_file_gets_a_byte_order_mark_if_its_encoding_is_named_so() {
    let folder = folder("signature", "a()");
    for name in ["new.lua", "a.lua"] {
        Terminal::edit(&folder, &["--encoding=utf-8-sig", name]).keys(";").finish();
    }
    assert_eq!([folder.read("new.lua"), folder.read("a.lua")], ["\u{feff};".as_bytes(), b";a()"]);
}

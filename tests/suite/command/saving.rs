//! Saving a file, as `reback test --update` does it. The editor saves through the same code.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{XattrFlags, getxattr, setxattr};

use super::{CALC, Folder, REBACK, say_skipped, works};

const OLD: &str = "===\nNew\n===\nx = 1;\n---";
const NEW: &str = "===\nNew\n===\nx = 1;\n---\n\n(assign\n  target: (name)\n  value: (number))";
const ACL: &str = "system.posix_acl_access";
const NOBODY: u32 = 65534;

fn folder(name: &str) -> (Folder, PathBuf) {
    let folder = Folder::empty(&format!("saving-{name}")).with("calc.rbg", CALC).with("cases.txt", OLD);
    let path = folder.0.join("cases.txt");
    (folder, path)
}

/// Runs the command after the words of `wrapper`, and asserts that it saved the file and left no draft.
#[track_caller]
fn save(folder: &Folder, wrapper: &[&str]) {
    let count = || folder.0.read_dir().unwrap().count();
    let before = count();
    let outcome = folder.run_program(&[wrapper, &[REBACK, "test", "--update"]].concat(), "");
    assert_eq!((outcome.code, &*outcome.err), (0, ""));
    assert_eq!((folder.read("cases.txt"), count()), (NEW.into(), before));
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().mode() & 0o7777
}

fn attribute(path: &Path, name: &str) -> Option<Vec<u8>> {
    let mut value = [0; 256];
    getxattr(path, name, &mut value).ok().map(|length| value[..length].to_vec())
}

/// Returns false, and says so, if the file system does not take the attribute.
fn set_attribute(path: &Path, name: &str, value: &[u8]) -> bool {
    let result = setxattr(path, name, value, XattrFlags::empty());
    result.inspect_err(|error| say_skipped(&format!("cannot set {name} here: {error}"))).is_ok()
}

/// `u::rw,u:65534:rw,g::---,m::rw,o::---` as the kernel stores it: a version, and then
/// a tag, the rights and an id for each entry.
fn shared_with_one_user() -> Vec<u8> {
    let entries: [(u16, u16, u32); 5] =
        [(1, 6, u32::MAX), (2, 6, NOBODY), (4, 0, u32::MAX), (16, 6, u32::MAX), (32, 0, u32::MAX)];
    let bytes = entries
        .map(|(tag, rights, id)| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    [2_u32.to_le_bytes().to_vec(), bytes.concat()].concat()
}

/// The words that run a command with no more rights over files than an ordinary user has.
fn as_ordinary_user() -> Option<&'static [&'static str]> {
    const WITHOUT_PRIVILEGES: &[&str] =
        &["setpriv", "--bounding-set=-dac_override,-dac_read_search,-chown,-fowner"];
    if !rustix::process::geteuid().is_root() {
        return Some(&[]);
    }
    let can_drop = works(&[WITHOUT_PRIVILEGES, &["true"]].concat());
    if !can_drop {
        say_skipped("root may write anywhere, and `setpriv` cannot take that right away here");
    }
    can_drop.then_some(WITHOUT_PRIVILEGES)
}

#[test]
fn an_access_control_list_is_kept() {
    let (folder, path) = folder("acl");
    if set_attribute(&path, ACL, &shared_with_one_user()) {
        let inode = path.metadata().unwrap().ino();
        save(&folder, &[]);
        assert_eq!((attribute(&path, ACL), mode(&path)), (Some(shared_with_one_user()), 0o660));
        assert_ne!(path.metadata().unwrap().ino(), inode, "the save is still a rename");
    }
}

#[test]
fn a_file_does_not_inherit_the_default_list_of_its_folder() {
    let (folder, path) = folder("default-acl");
    set_mode(&path, 0o640);
    if set_attribute(&folder.0, "system.posix_acl_default", &shared_with_one_user()) {
        save(&folder, &[]);
        assert_eq!((attribute(&path, ACL), mode(&path)), (None, 0o640));
    }
}

#[test]
fn extended_attributes_are_kept() {
    let (folder, path) = folder("attributes");
    let attributes: [(&str, &[u8]); 2] = [("user.origin", b"a\0\xff"), ("user.empty", b"")];
    if attributes.iter().all(|(name, value)| set_attribute(&path, name, value)) {
        save(&folder, &[]);
        attributes
            .iter()
            .for_each(|(name, value)| assert_eq!(attribute(&path, name).as_deref(), Some(*value)));
    }
}

#[test]
fn the_mode_is_kept_whatever_the_umask() {
    for (wanted, umask) in [(0o600, "000"), (0o666, "077"), (0o4750, "022")] {
        let (folder, path) = folder("modes");
        set_mode(&path, wanted);
        save(&folder, &["sh", "-c", &format!("umask {umask}; exec \"$@\""), "sh"]);
        assert_eq!(mode(&path), wanted);
    }
}

#[test]
fn the_owner_is_kept_with_or_without_the_right_to_give_files_away() {
    let Some(ordinary) = as_ordinary_user() else { return };
    for wrapper in [&[], ordinary] {
        let (folder, path) = folder("owner");
        set_mode(&path, 0o666);
        if std::os::unix::fs::chown(&path, Some(NOBODY), Some(NOBODY)).is_err() {
            return say_skipped("only root can make a file of another user");
        }
        save(&folder, wrapper);
        let saved = path.metadata().unwrap();
        assert_eq!((saved.uid(), saved.gid(), mode(&path)), (NOBODY, NOBODY, 0o666));
    }
}

#[test]
fn a_file_that_its_owner_may_not_write_is_read_only() {
    for read_only in [0o444, 0o464, 0o446] {
        let (folder, path) = folder("read-only");
        set_mode(&path, read_only);
        folder.assert_fails(&["test", "--update"], "", 2, "the file is read-only");
        assert_eq!(folder.read("cases.txt"), OLD.as_bytes());
    }
}

#[test]
fn a_file_in_a_read_only_folder_is_written_in_place() {
    let Some(ordinary) = as_ordinary_user() else { return };
    let (folder, _) = folder("closed");
    set_mode(&folder.0, 0o555);
    let outcome = folder.run_program(&[ordinary, &[REBACK, "test", "--update"]].concat(), "");
    set_mode(&folder.0, 0o755);
    assert_eq!((outcome.code, folder.read("cases.txt")), (0, NEW.into()), "{}", outcome.err);
}

#[test]
fn a_file_that_is_a_mount_point_is_written_in_place() {
    // The mount is in a namespace of its own, which ends with the command.
    let wrapper = ["unshare", "-rm", "sh", "-c", "mount --bind cases.txt cases.txt && exec \"$@\"", "sh"];
    let (folder, _) = folder("mounted");
    if !works(&["unshare", "-rm", "true"])
        || folder.run_program(&[&wrapper[..], &["true"]].concat(), "").code != 0
    {
        return say_skipped("`unshare` cannot make a bind mount here");
    }
    save(&folder, &wrapper);
}

#[test]
fn a_write_past_the_limit_on_file_size_leaves_the_old_file_and_no_draft() {
    let cases = format!("{}\n{OLD}", "; padding\n".repeat(1000));
    let folder = folder("too-long").0.with("cases.txt", &cases);
    let outcome = folder.run_script("ulimit -f 1; exec \"$0\" test --update");
    assert!(outcome.code == 2 && outcome.err.contains("cannot write cases.txt"), "{}", outcome.err);
    assert_eq!((folder.read("cases.txt"), folder.0.read_dir().unwrap().count()), (cases.into(), 2));
}

#[test]
fn the_draft_starts_private_and_both_it_and_its_folder_are_synced() {
    if !works(&["strace", "-o", "/dev/null", "true"]) {
        return say_skipped("only `strace` can see this, and it cannot run here");
    }
    let folder = folder("traced").0.with("calls", "");
    save(&folder, &["strace", "-y", "-o", "calls", "-e", "trace=/^(open|fsync|rename)"]);
    let calls = String::from_utf8(folder.read("calls")).unwrap();
    let mut lines = calls.lines();
    for words in [
        ["O_CREAT|O_EXCL", ", 0600)"],
        ["fsync(", ".tmp>)"],
        ["rename", "cases.txt"],
        ["fsync(", "saving-traced>)"],
    ] {
        assert!(
            lines.any(|line| words.iter().all(|word| line.contains(word))),
            "no {words:?} in its turn:\n{calls}"
        );
    }
}

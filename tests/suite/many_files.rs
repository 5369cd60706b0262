//! Folders, and the summary of a run over many files.

use crate::command::{CALC, Folder};

fn project(name: &str) -> Folder {
    Folder::empty(name)
        .with("src/z.json", "3")
        .with("src/b/OLD.JSON", "2")
        .with("src/a.json", "1")
        .with("src/b/broken.lua", "x =")
        .with("src/notes.unclaimed", "")
}

#[test]
fn a_folder_means_its_claimed_files_in_order() {
    let folder = project("folders");
    let json = folder.run(&["parse", "--lang=json", "--format=text", "src"], "");
    assert_eq!(
        (json.code, &*json.out, &*json.err),
        (0, "123", "3 files: 3 clean, 0 with errors, 0 unreadable\n")
    );
    let all = folder.run(&["parse", "--format=text", "src", "gone.json"], "");
    assert_eq!((all.code, &*all.out), (2, "12x =3"));
    assert!(all.err.ends_with("\n5 files: 3 clean, 1 with errors, 1 unreadable\n"), "{}", all.err);
}

#[test]
fn the_only_file_of_a_folder_is_named_but_not_summed_up() {
    let outcome = project("only").run(&["parse", "--lang=json", "src/b"], "");
    assert!(outcome.out.contains("OLD.JSON:\ndocument") && outcome.err.is_empty(), "{}", outcome.out);
}

#[test]
fn a_folder_without_claimed_files_is_an_error() {
    let folder = Folder::new("unclaimed").with("calc.rbg", CALC).with("src/a.calc", "x = 1;");
    folder.assert_fails(&["parse", "src"], "", 2, "src has no files of a bundled language");
    folder.assert_fails(&["parse", "--grammar=calc.rbg", "src"], "", 2, "declares no extensions");
}

#[cfg(unix)]
#[test]
fn links_to_files_are_followed_and_loops_are_not() {
    let folder = project("loops");
    let links =
        [("..", "src/b/up"), ("a.json", "src/c.json"), ("self.json", "src/self.json"), ("src", "link")];
    for (target, link) in links {
        std::os::unix::fs::symlink(target, folder.0.join(link)).unwrap();
    }
    let outcome = folder.run(&["parse", "--lang=json", "--format=text", "link"], "");
    assert_eq!((outcome.code, &*outcome.out), (2, "1213"));
    assert!(outcome.err.contains("cannot read link/self.json"), "{}", outcome.err);
}

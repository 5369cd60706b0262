//! The folders of `src` depend one way.
//!
//! File A *uses* file B if A names an item that B defines, in a `use` line or in a path. Re-exports are
//! followed to the defining file. Test code and comments do not count, and nor does a method call, which
//! names no file. The rules are:
//!
//! 1. No circle of uses includes a folder. Among its neighbours a folder counts as one unit, so if any
//!    file of `a/` uses `b.rs`, then `b.rs` may use no file of `a/`.
//! 2. No circle of files inside a folder has more than three files.
//! 3. Where [`ORDERS`] gives the order of a folder, each entry uses only those before it.
//! 4. There is no `#[path]` and no `use module::*`, which would hide where an item comes from.

mod imports;
mod rules;

use std::path::Path;

use self::imports::Sources;
use self::rules::Order;

const ORDERS: &[Order] = &[
    Order {
        folder: "src",
        entries: &[
            "position.rs",
            "quote.rs",
            "ids.rs",
            "error.rs",
            "limits.rs",
            "grammar",
            "store",
            "language",
            "engine",
            "document",
            "structure",
            "lab",
            "check",
            "bin",
        ],
    },
    Order {
        folder: "src/engine",
        entries: &[
            "report",
            "relex",
            "machine",
            "reuse",
            "descent",
            "repair",
            "build",
            "fast_path",
            "driver",
        ],
    },
    Order {
        folder: "src/bin/reback",
        entries: &["report", "files", "show", "options", "inputs", "assist", "commands"],
    },
    Order { folder: "src/bin/reback/commands/edit", entries: &["text", "state", "actions", "input", "draw"] },
    Order { folder: "src/bin/reback/commands/lsp", entries: &["protocol", "documents", "features"] },
];

fn read_sources(root: &Path, path: &str, sources: &mut Sources) {
    if root.join(path).is_dir() {
        for entry in root.join(path).read_dir().unwrap() {
            read_sources(root, &format!("{path}/{}", entry.unwrap().file_name().display()), sources);
        }
    } else if path.ends_with(".rs") {
        sources.insert(path.to_owned(), std::fs::read_to_string(root.join(path)).unwrap());
    }
}

#[test]
fn the_folders_depend_one_way() {
    let mut sources = Sources::new();
    for folder in ["src", "tests"] {
        read_sources(Path::new(env!("CARGO_MANIFEST_DIR")), folder, &mut sources);
    }
    let imports = imports::read(&sources);
    assert!(imports.uses.len() > 500, "only {} uses were found", imports.uses.len());
    let breaches = rules::breaches(&sources, &imports, ORDERS);
    assert!(
        breaches.is_empty(),
        "{}",
        breaches.iter().map(|breach| format!("\n{breach}\n")).collect::<String>()
    );
}

/// The first line of each breach in a made-up `src`.
fn breaches_in(files: &[(&str, &str)], orders: &[Order]) -> Vec<String> {
    let sources: Sources =
        files.iter().map(|(path, text)| (format!("src/{path}"), text.to_string())).collect();
    let breaches = rules::breaches(&sources, &imports::read(&sources), orders);
    breaches.iter().map(|breach| breach.to_string().lines().next().unwrap().to_owned()).collect()
}

/// The folder `a` uses the folder `b`, which has a file with this text.
fn breaches_with_lower_file(text: &str) -> Vec<String> {
    let files = [
        ("lib.rs", "pub use a::A;"),
        ("a/mod.rs", "pub use self::inner::Inner as A;"),
        ("a/inner.rs", "use crate::b::B; pub struct Inner(B);"),
        ("b/mod.rs", "pub struct B;"),
        ("b/lower.rs", text),
    ];
    breaches_in(&files, &[])
}

#[test]
fn a_circle_of_folders_is_found_however_the_use_is_written() {
    for text in [
        "use crate::a::inner::Inner;",
        "use crate::{b::B, a::{self, A as Other}};",
        "use super::super::A;",
        "fn f(_: crate::A) {}",
        "use crate::a; fn f() { assert!(a::A::is_fine()); }",
        "pub use crate::A; struct Holder(A);",
        "pub use crate::A as run; fn f() { run() }",
        "mod nested { use super::super::super::A; }",
        "#[cfg(test)] mod tests {} use crate::A;",
        "struct S { #[cfg(test)] count: u8, a: crate::A }",
    ] {
        assert_eq!(breaches_with_lower_file(text), ["src: a circle joins folders: a, b"], "{text}");
    }
}

#[test]
fn tests_comments_strings_and_bare_re_exports_are_no_uses() {
    for text in [
        "#[cfg(test)] mod tests { use super::*; use crate::A; }",
        "#[cfg(test)] use crate::A;",
        "/// See [`crate::A`].\nconst S: &str = \"crate::A\"; // crate::A",
        "pub use crate::A;",
        "mod run; pub use crate::A as run; fn f(run: u8) -> u8 { run }",
        "use std::a::A;",
    ] {
        assert_eq!(breaches_with_lower_file(text), [""; 0], "{text}");
    }
}

#[test]
fn a_file_that_only_tests_have_uses_nothing() {
    let breaches = |declaration| {
        let files =
            [("a.rs", "use crate::b::B;"), ("b/mod.rs", declaration), ("b/help.rs", "use crate::a::A;")];
        breaches_in(&files, &[])
    };
    assert_eq!(breaches("#[cfg(test)] pub(super) mod help;"), [""; 0]);
    assert_eq!(breaches("mod help;"), ["src: a circle joins folders: a.rs, b"]);
}

#[test]
fn a_circle_between_a_file_and_a_folder_is_found_at_any_depth() {
    let files = [
        ("bin/tool/main.rs", ""),
        ("bin/tool/a/mod.rs", "pub struct A; fn f() { b::one::f() }"),
        ("bin/tool/a/b/one.rs", "pub fn f() {}"),
        ("bin/tool/a/b/two.rs", "use crate::a::A;"),
    ];
    assert_eq!(breaches_in(&files, &[]), ["src/bin/tool/a: a circle joins folders: b, mod.rs"]);
}

#[test]
fn a_circle_may_have_three_files_but_not_four() {
    let mut files =
        vec![("a.rs", "use crate::b::B;"), ("b.rs", "use crate::c::C;"), ("c.rs", "use crate::a::A;")];
    assert_eq!(breaches_in(&files, &[]), [""; 0]);
    files[2].1 = "use crate::d::D;";
    files.push(("d.rs", "use crate::a::A;"));
    assert_eq!(breaches_in(&files, &[]), ["src: a circle has 4 files: a.rs, b.rs, c.rs, d.rs"]);
}

#[test]
fn an_order_must_be_kept_and_must_list_the_folders_that_there_are() {
    let files = [("a/mod.rs", "use crate::b::B;"), ("b/mod.rs", "pub struct B;")];
    let breaches = |entries| breaches_in(&files, &[Order { folder: "src", entries }]);
    assert_eq!(breaches(&["b", "a"]), [""; 0]);
    assert_eq!(breaches(&["a", "b"]), ["src: a uses b, which comes later in the order"]);
    assert_eq!(breaches(&["a"]), ["src: the order lacks the folder b"]);
    assert_eq!(breaches(&["b", "a", "c"]), ["src: the order lists c, which does not exist"]);
}

#[test]
fn a_path_attribute_and_a_glob_of_a_module_are_refused() {
    let breaches = |text| breaches_in(&[("a.rs", text), ("b.rs", "pub enum B {}")], &[]);
    assert_eq!(breaches("#[path = \"b.rs\"] mod other;"), ["src/a.rs: it has a `#[path]`"]);
    assert_eq!(breaches("use crate::b::*;"), ["src/a.rs: it imports `crate::b::*`"]);
    assert_eq!(breaches("use crate::b::B::*;"), [""; 0]);
}

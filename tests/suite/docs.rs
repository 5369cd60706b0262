//! The examples in the docs are true. The README's Rust example runs as a doctest.

use reback::Language;

fn blocks<'p>(page: &'p str, fence: &'p str) -> impl Iterator<Item = &'p str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(fence))
}

#[test]
fn the_grammars_load() {
    let page = include_str!("../../docs/grammars.md");
    let languages =
        blocks(page, "rbg").chain(blocks(page, "bnf")).map(|source| Language::from_source(source).unwrap());
    assert_eq!(languages.count(), 4);
}

#[cfg(feature = "cli")]
#[test]
fn the_json_output_is_as_shown() {
    let shown = blocks(include_str!("../../docs/command.md"), "json").next().unwrap();
    let printed =
        crate::command::Folder::new("docs").run(&["parse", "--lang=json", "--format=json", "-"], "[1").out;
    let [shown, printed] =
        [shown, &printed].map(|json| serde_json::from_str::<serde_json::Value>(json).unwrap());
    assert_eq!(printed, shown);
}

#[cfg(feature = "cli")]
#[test]
fn the_readme_command_runs() {
    let line = include_str!("../../README.md")
        .lines()
        .find_map(|line| line.strip_prefix("cargo run --release -- "))
        .unwrap();
    let arguments: Vec<&str> = line.split_whitespace().take_while(|&word| word != "#").collect();
    let outcome = crate::command::Folder(env!("CARGO_MANIFEST_DIR").into()).run(&arguments, "");
    assert!(outcome.code == 0 && outcome.out.contains(r#"field: name "weekend""#), "{}", outcome.err);
}

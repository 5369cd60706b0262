//! The examples in the docs are true. The README's Rust example runs as a doctest.

use reback::{Document, Language};

fn blocks<'p>(page: &'p str, fence: &'p str) -> impl Iterator<Item = &'p str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(fence))
}

/// A `parse` block has a text, and its tree in the grammar above it.
#[test]
fn the_grammars_of_the_reference_load_and_give_the_trees_shown() {
    let (mut language, mut counts) = (None, [0; 2]);
    for block in blocks(include_str!("../../docs/grammars.md"), "") {
        let (fence, body) = block.split_once('\n').unwrap();
        if fence == "parse" {
            let (text, tree) = body.split_once("\n---\n").unwrap();
            assert_eq!(
                Document::new(language.as_ref().unwrap(), text).unwrap().root().to_sexp(),
                tree.trim()
            );
        } else {
            language = Some(Language::from_source(body).unwrap());
        }
        counts[usize::from(fence == "parse")] += 1;
    }
    assert_eq!(counts, [10, 3]);
}

#[cfg(feature = "cli")]
#[test]
fn the_tutorial_gives_what_it_shows() {
    assert_eq!(follow("tutorial", include_str!("../../docs/tutorial.md")), 5);
}

#[cfg(feature = "cli")]
#[test]
fn the_lab_gives_what_it_shows() {
    assert_eq!(follow("lab-page", include_str!("../../docs/lab.md")), 8);
}

#[cfg(feature = "cli")]
#[test]
fn the_engines_give_what_their_page_shows() {
    assert_eq!(follow("engines-page", include_str!("../../docs/engines.md")), 3);
}

/// A block with a file's name after its language is saved. Those of a console are run, and counted.
#[cfg(feature = "cli")]
fn follow(name: &str, page: &str) -> usize {
    let (mut folder, mut commands) = (crate::command::Folder::empty(name), 0);
    for block in blocks(page, "") {
        let (fence, body) = block.split_once('\n').unwrap();
        if let Some((_, name)) = fence.split_once(' ') {
            folder = folder.with(name, body);
            continue;
        }
        let starts =
            body.match_indices("$ ").map(|(at, _)| at).filter(|&at| at == 0 || body[..at].ends_with('\n'));
        let starts: Vec<usize> = starts.chain([body.len()]).collect();
        for (command, shown) in
            starts.windows(2).map(|run| body[run[0] + 2..run[1]].split_once('\n').unwrap())
        {
            let printed = match &command.split(' ').collect::<Vec<_>>()[..] {
                ["cat", name] => String::from_utf8(folder.read(name)).unwrap(),
                [_, words @ .., ">", name] => {
                    let outcome = folder.run(words, "");
                    folder = folder.with(name, outcome.out);
                    outcome.err
                }
                words => Some(folder.run(&words[1..], "")).map(|outcome| outcome.out + &outcome.err).unwrap(),
            };
            assert_eq!(printed, shown, "{command}");
            commands += 1;
        }
    }
    commands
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

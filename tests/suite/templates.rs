//! Every template that completion offers parses.

use std::collections::{BTreeMap, BTreeSet};

use reback::check::SAMPLES;
use reback::{Document, Language};

use crate::support::open;

fn errors(language: &Language, text: &str) -> Vec<String> {
    let document = Document::new(language, text).unwrap();
    document.diagnostics().filter(|one| !one.is_hole()).map(|one| one.message()).collect()
}

#[test]
fn every_template_in_an_empty_latex_file_is_a_whole_document() {
    let empty = open("latex", "");
    let templates = empty.constructs_at(0).unwrap();
    assert!(templates.iter().any(|one| one.name == "display_math" && one.text.starts_with("$$")));
    for text in ["\\section{<#word#>}", "$<#word#>$"] {
        assert!(templates.iter().any(|one| one.text == text), "{text}");
    }
    for template in templates {
        assert_eq!(errors(empty.language(), &template.text), [""; 0], "{}", template.text);
    }
}

/// A template may be only a part of a valid text, so each is parsed from the rule that it is named after.
#[test]
fn every_template_in_the_samples_parses_as_its_rule() {
    let mut faults = Vec::new();
    let mut count = 0;
    for (name, sample) in SAMPLES {
        let document = open(name, sample);
        let mut by_rule = BTreeMap::<String, BTreeSet<String>>::new();
        for token in document.root().descendants().filter(|node| node.is_token()) {
            for template in document.constructs_at(token.byte_range().start).unwrap() {
                by_rule.entry(template.name).or_default().insert(template.text);
            }
        }
        for (rule, mut texts) in by_rule {
            count += texts.len();
            // A hidden rule is named without its `_`.
            for start in [rule.clone(), format!("_{rule}")] {
                if !texts.is_empty()
                    && let Ok(language) = document.language().starting_at(&start)
                {
                    // At the very start of a Lua text, `#` would begin a shebang line.
                    texts.retain(|text| !errors(&language, &format!(" {text}")).is_empty());
                }
            }
            // TOML lexes a value only after its `=`.
            texts.retain(|text| {
                name != "toml" || !errors(document.language(), &format!("a = {text}")).is_empty()
            });
            faults.extend(texts.iter().map(|text| format!("{name}, {rule}: {text:?}")));
        }
    }
    assert!(count > 300, "only {count} templates were tried");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

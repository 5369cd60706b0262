//! `reback highlight`.

use std::process::Command;

use crate::command::{Folder, REBACK};

const GRAMMAR: &str = r#"token text = /"[^"]*"/; token name = /[a-z]+/; token tag = /@[a-z]+/;
skip space = /\s+/;
all = ("if" | text | name | tag)*;
highlight string = text;
highlight unusual = tag;"#;

fn folder(name: &str, text: &str) -> Folder {
    Folder::new(name).with("g.rbg", GRAMMAR).with("a", text)
}

#[test]
fn a_pipe_gets_colour_that_ends_with_each_line() {
    let folder = folder("colours", "\u{feff}if x @y \"a\r\n\rb\"");
    let mut command = Command::new(REBACK);
    command.args(["highlight", "--grammar=g.rbg", "a"]).current_dir(&folder.0).env_remove("NO_COLOR");
    let printed = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert_eq!(printed, "\x1b[35mif\x1b[0m x @y \x1b[32m\"a\x1b[0m\n\n\x1b[32mb\"\x1b[0m\n");
}

#[test]
fn no_color_leaves_the_text_with_its_controls_escaped() {
    let outcome = folder("plain", "if\t\"\x1b[2J\u{9b}\u{202e}é\"\n")
        .with("b", "x")
        .run(&["highlight", "--grammar=g.rbg", "a", "b"], "");
    assert_eq!((outcome.code, &*outcome.out), (0, "a:\nif\t\"\\u{1b}[2J\\u{9b}\\u{202e}é\"\nb:\nx\n"));
}

#[test]
fn broken_text_is_shown_whole_with_the_diagnostics_of_parse() {
    let text = "local x = = 'a' $ -- note\nif x then\n";
    let [shown, parsed] =
        ["highlight", "parse"].map(|verb| Folder::new("broken").run(&[verb, "--lang=lua", "-"], text));
    assert_eq!((shown.code, &*shown.out, shown.err), (1, text, parsed.err));
}

#[test]
fn html_is_one_page_with_everything_escaped() {
    let folder = folder("page", "\nif \"</pre>&\x07\" @y").with("b&lt", "x");
    let outcome = folder.run(&["highlight", "--grammar=g.rbg", "--format=html", "b&lt", "gone", "a"], "");
    let (head, body) = outcome.out.split_once("<body>\n").unwrap();
    assert!(head.starts_with("<!DOCTYPE html>") && head.contains(r#"<meta charset="utf-8">"#), "{head}");
    assert!(head.contains("<title>b&amp;lt and 2 more</title>") && head.contains("scheme: dark"), "{head}");
    let expected = r#"<h2>b&amp;lt</h2>
<pre><code>x
</code></pre>
<h2>a</h2>
<pre><code>
<span class="keyword">if</span> <span class="string">&quot;&lt;/pre&gt;&amp;\u{7}&quot;</span> <span class="unusual">@y</span>
</code></pre>
</body>
</html>
"#;
    assert_eq!((outcome.code, body), (2, expected));
    assert_eq!(folder.run(&["highlight", "--format=html", "gone.lua"], "").out, "");
}

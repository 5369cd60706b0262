//! After random changes, the server has the client's text, and answers as for a freshly opened one.
//!
//! `SEED` and `CASES` in the environment choose other cases, and more of them.

use reback::check::{Dice, SAMPLES};
use serde_json::{Value, json};

use super::client::{Client, at, items, uri};
use super::features::action_literals;
use crate::support::{setting, sized};

const MESSAGES: usize = 8;
#[rustfmt::skip]
const PIECES: [&str; 20] = [
    "", "", "\n", "\r", "\r\n", "\n\r", "😀", "é€", "\"👩‍👧\"", " ", "\"", "(", "}", ",", "x",
    "--[[", "]]", "/*", "*/", "%",
];

/// The client's text. It shares no code with the server's positions.
struct Text {
    text: String,
    is_utf8: bool,
}

impl Text {
    /// Each with its start, and without its line end.
    fn lines(&self) -> Vec<(usize, &str)> {
        let mut lines = Vec::new();
        let mut start = 0;
        while let Some(length) = self.text[start..].find(['\r', '\n']) {
            lines.push((start, &self.text[start..start + length]));
            start += length + if self.text[start + length..].starts_with("\r\n") { 2 } else { 1 };
        }
        lines.push((start, &self.text[start..]));
        lines
    }

    fn width(&self, text: &str) -> usize {
        if self.is_utf8 { text.len() } else { text.encode_utf16().count() }
    }

    /// A position on a line, and its offset. It may lie past the end of the line or of the text.
    fn place(&self, line: usize, dice: &mut Dice) -> (usize, Value) {
        let Some(&(start, text)) = self.lines().get(line) else { return (self.text.len(), at(line, 0)) };
        let column = text.floor_char_boundary(dice.below(text.len() + 2));
        let excess = if column == text.len() { *dice.pick(&[0, 0, 1, 1000]) } else { 0 };
        (start + column, at(line, self.width(&text[..column]) + excess))
    }

    fn range(&self, dice: &mut Dice) -> (std::ops::Range<usize>, Value) {
        let line = dice.below(self.lines().len() + 1);
        let one = self.place(line, dice);
        let other =
            if dice.one_in(2) { one.clone() } else { self.place(line + dice.pick(&[0, 0, 1, 2]), dice) };
        let (start, end) = if one.0 <= other.0 { (one, other) } else { (other, one) };
        (start.0..end.0, json!({"start": start.1, "end": end.1}))
    }

    fn change(&mut self, sample: &str, dice: &mut Dice) -> Value {
        let text = if dice.one_in(4) { part(sample, 30, dice) } else { *dice.pick(&PIECES) };
        if dice.one_in(60) {
            self.text = text.to_owned();
            return json!({"text": text});
        }
        let (bytes, range) = self.range(dice);
        self.text.replace_range(bytes, text);
        json!({"range": range, "text": text})
    }

    /// That tokens are in order, apart, and within their lines.
    fn check_tokens(&self, data: &[Value]) {
        let lines = self.lines();
        let mut line = 0;
        let mut start = 0;
        let mut end = 0;
        for token in data.chunks(5) {
            let [down, right, length] = [0, 1, 2].map(|index| token[index].as_u64().unwrap() as usize);
            (line, start, end) = if down == 0 { (line, start + right, end) } else { (line + down, right, 0) };
            assert!(
                end <= start && length > 0 && start + length <= self.width(lines[line].1),
                "{:?}",
                self.text
            );
            end = start + length;
        }
    }
}

fn part<'t>(text: &'t str, length: usize, dice: &mut Dice) -> &'t str {
    let start = text.floor_char_boundary(dice.below(text.len()));
    &text[start..text.floor_char_boundary(start + length)]
}

/// Brings the tokens that the client has up to date.
fn follow_tokens(client: &mut Client, tokens: &mut Value) {
    let delta =
        client.ask("semanticTokens/full/delta", "edited", json!({"previousResultId": tokens["resultId"]}));
    for edit in items(&delta["edits"]) {
        let [start, count] = ["start", "deleteCount"].map(|field| edit[field].as_u64().unwrap() as usize);
        tokens["data"].as_array_mut().unwrap().splice(start..start + count, items(&edit["data"]).to_vec());
    }
    tokens["resultId"] = delta["resultId"].clone();
}

fn case(client: &mut Client, is_utf8: bool, seed: u64) {
    let dice = &mut Dice::from_seed(seed, 8000);
    let &(language, sample) = dice.pick(&SAMPLES);
    let lines = if dice.one_in(2) { sample } else { part(sample, 300, dice) }.lines();
    let text = lines.flat_map(|line| [line, *dice.pick(&["\n", "\r\n", "\r"])]).collect();
    let mut text = Text { text, is_utf8 };
    client.open_as("edited", language, &text.text);
    let mut tokens = client.ask("semanticTokens/full", "edited", json!({}));
    let renamed = |answer: Value| answer.to_string().replace("project/fresh", "project/edited");
    for _ in 0..MESSAGES {
        let changes = (0..=dice.below(3)).map(|_| text.change(sample, dice)).collect();
        let published = client.change("edited", changes);
        // Saving completes the check of a grammar, which may publish again.
        client.notify("textDocument/didSave", json!({"textDocument": {"uri": uri("edited")}}));
        let diagnostics =
            client.drain().pop().map_or(published, |mut last| last["params"]["diagnostics"].take());
        let context = format!("seed {seed}, {language}: {:?}", text.text);
        assert_eq!(client.inspect("edited")["text"], text.text, "{context}");
        assert_eq!(renamed(diagnostics), renamed(client.open_as("fresh", language, &text.text)), "{context}");

        if !dice.one_in(3) {
            follow_tokens(client, &mut tokens);
            assert_eq!(
                tokens["data"],
                client.ask("semanticTokens/full", "fresh", json!({}))["data"],
                "{context}"
            );
            text.check_tokens(items(&tokens["data"]));
        }
        let (_, range) = text.range(dice);
        let params = json!({"range": range, "position": range["start"], "positions": [range["start"], range["end"]],
            "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1}});
        let methods =
            ["reback/inspect", "semanticTokens/range", "foldingRange", "documentSymbol", "selectionRange"];
        let costly = dice.one_in(3).then_some("codeAction");
        for method in methods.into_iter().chain(["completion", "references"]).chain(costly) {
            let [edited, fresh] =
                ["edited", "fresh"].map(|name| renamed(client.ask(method, name, params.clone())));
            assert_eq!(edited, fresh, "{method} at {range}, {context}");
        }
    }
}

fn holds(encoding: &str) {
    let is_utf8 = encoding == "utf-8";
    let text_document = json!({
        "codeAction": action_literals(),
        "completion": {"completionItem": {"snippetSupport": true}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        "publishDiagnostics": {"relatedInformation": true},
    });
    let mut client =
        Client::with(json!({"general": {"positionEncodings": [encoding]}, "textDocument": text_document}));
    for number in 0..setting("CASES", sized(2, 60)) {
        case(&mut client, is_utf8, (setting("SEED", 1987) << 32) + 2 * number + u64::from(is_utf8));
    }
}

#[test]
fn random_changes_in_utf16_give_the_answers_of_a_fresh_document() {
    holds("utf-16");
}

#[test]
fn random_changes_in_utf8_give_the_answers_of_a_fresh_document() {
    holds("utf-8");
}

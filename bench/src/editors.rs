//! The two parsers, each as an editor would drive it.

use tree_sitter::{InputEdit, Parser, Point, Tree};

use crate::keys::Key;
use crate::timing::time;

pub trait Editor {
    /// Returns the time until the tree is current.
    fn press(&mut self, key: &Key) -> f64;
    /// Visits every node and token, and returns a sum over their kinds.
    fn walk(&self) -> usize;
    fn text(&self) -> String;

    fn press_all(&mut self, keys: &[Key]) -> Vec<f64> {
        keys.iter().map(|key| self.press(key)).collect()
    }
}

pub struct Reback(reback::Document);

pub struct TreeSitter {
    parser: Parser,
    tree: Tree,
    text: String,
}

impl Reback {
    pub fn open(language: &reback::Language, text: &str) -> Reback {
        Reback(reback::Document::new(language, text).expect("bundled grammars keep within the limits"))
    }

    pub fn document(&self) -> &reback::Document {
        &self.0
    }
}

impl Editor for Reback {
    fn press(&mut self, key: &Key) -> f64 {
        time(|| drop(self.0.edit(key.range.clone(), &key.text).expect("keys are in bounds"))).1
    }

    fn walk(&self) -> usize {
        self.0.root().descendants().map(|node| node.kind().len()).sum()
    }

    fn text(&self) -> String {
        self.0.text()
    }
}

impl TreeSitter {
    pub fn open(language: &tree_sitter::Language, text: &str) -> TreeSitter {
        let mut parser = Parser::new();
        parser.set_language(language).expect("the grammar fits the runtime");
        let tree = parser.parse(text, None).expect("nothing cancels the parse");
        TreeSitter { parser, tree, text: text.to_owned() }
    }

    fn point(&self, offset: usize) -> Point {
        let before = &self.text.as_bytes()[..offset];
        let column = before.iter().rev().take_while(|&&byte| byte != b'\n').count();
        Point { row: before.iter().filter(|&&byte| byte == b'\n').count(), column }
    }
}

impl Editor for TreeSitter {
    /// tree-sitter keeps no text, so editing the text and finding rows and columns are not timed.
    fn press(&mut self, key: &Key) -> f64 {
        let (start_byte, old_end_byte) = (key.range.start, key.range.end);
        let (start_position, old_end_position) = (self.point(start_byte), self.point(old_end_byte));
        self.text.replace_range(key.range.clone(), &key.text);
        let new_end_byte = start_byte + key.text.len();
        let new_end_position = self.point(new_end_byte);
        let edit = InputEdit {
            start_byte,
            old_end_byte,
            new_end_byte,
            start_position,
            old_end_position,
            new_end_position,
        };
        let reparse = || {
            self.tree.edit(&edit);
            self.tree = self.parser.parse(&self.text, Some(&self.tree)).expect("nothing cancels the parse");
        };
        time(reparse).1
    }

    /// By `kind_id`, since `kind` measures and checks a C string.
    fn walk(&self) -> usize {
        let (mut cursor, mut sum) = (self.tree.walk(), 0);
        loop {
            sum += usize::from(cursor.node().kind_id());
            if !cursor.goto_first_child() {
                while !cursor.goto_next_sibling() {
                    if !cursor.goto_parent() {
                        return sum;
                    }
                }
            }
        }
    }

    fn text(&self) -> String {
        self.text.clone()
    }
}

//! What a person would edit in each language, and which edits should work there.
//!
//! This is stated by kinds of node. It asks the library nothing, so that a refusal cannot excuse itself.

use std::iter::successors;

use reback::{Action, Document, Node};

#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Delete,
    Duplicate,
    Swap,
    Raise,
    Wrap,
}

/// Each field but the first and the last is a list of kinds, with spaces between them.
pub struct Subject {
    name: &'static str,
    /// The named children of these nodes are the elements, unless they have a label.
    lists: &'static str,
    /// The labels that an element may have all the same.
    labels: &'static str,
    /// Elements that must come last in their list.
    last: &'static str,
    /// Elements that start a unit, and those that are no elements at all.
    heads: &'static str,
    skipped: &'static str,
    families: &'static [Family],
}

/// Elements that can stand for each other, such as statements.
struct Family {
    /// The nodes that hold them.
    lists: &'static str,
    /// The children of those nodes that are not of the family.
    except: &'static str,
    wrapper: &'static str,
    /// An element can be raised if, past the `parts`, the node around it is one of `constructs`, and
    /// that does not stand directly in one of `barred`.
    parts: &'static str,
    constructs: &'static str,
    barred: &'static str,
}

const NONE: Family = Family { lists: "", except: "", wrapper: "", parts: "", constructs: "", barred: "" };
const PLAIN: Subject =
    Subject { name: "", lists: "", labels: "", last: "", heads: "", skipped: "", families: &[] };

const SUBJECTS: [Subject; 8] = [
    Subject {
        name: "c",
        lists: "translation_unit block arguments parameters members enumerators initializer_list",
        labels: "item",
        heads: "case default",
        families: &[
            Family {
                lists: "block",
                except: "label case_label default_label",
                wrapper: "if_statement",
                parts: "block",
                constructs: "if_statement while_statement for_statement do_statement switch_statement",
                ..NONE
            },
            Family {
                lists: "arguments",
                except: "type block",
                wrapper: "call",
                parts: "arguments",
                constructs: "call",
                ..NONE
            },
        ],
        ..PLAIN
    },
    Subject {
        name: "json",
        lists: "object array",
        families: &[
            Family { lists: "array", wrapper: "array", constructs: "array", ..NONE },
            Family { lists: "object", wrapper: "pair", parts: "object", constructs: "pair", ..NONE },
        ],
        ..PLAIN
    },
    Subject {
        name: "latex",
        lists: "document chapter section subsection subsubsection paragraph environment group",
        heads: "\\item \\bibitem",
        skipped: "paragraph_end blank_lines star short_title option option_start",
        families: &[Family {
            lists: "document chapter section subsection subsubsection paragraph environment group",
            except: "part chapter section subsection subsubsection paragraph subparagraph",
            wrapper: "command",
            parts: "group",
            constructs: "command text_command",
            barred: "inline_math display_math math_environment math_group",
        }],
        ..PLAIN
    },
    Subject {
        name: "lua",
        lists: "chunk block arguments parameters table",
        last: "return_statement",
        families: &[
            Family {
                lists: "chunk block",
                wrapper: "if_statement",
                parts: "block else_clause elseif_clause",
                constructs: "if_statement while_statement numeric_for generic_for repeat_statement do_statement",
                ..NONE
            },
            Family {
                lists: "arguments",
                wrapper: "call",
                parts: "arguments",
                constructs: "call",
                barred: "chunk block",
                ..NONE
            },
        ],
        ..PLAIN
    },
    Subject {
        name: "pascal",
        lists: "compound_statement repeat_statement case_statement arguments parameters record_type \
                const_section type_section var_section source_file",
        last: "default_branch variant_part",
        skipped: "program_heading unit_heading uses_clause interface_part implementation_part",
        families: &[
            Family {
                lists: "compound_statement repeat_statement",
                wrapper: "if_statement",
                parts: "compound_statement else_clause case_branch",
                constructs: "if_statement while_statement for_statement with_statement repeat_statement case_statement",
                ..NONE
            },
            Family {
                lists: "arguments",
                except: "formatted_argument",
                wrapper: "call",
                parts: "arguments",
                constructs: "call",
                barred: "call_statement",
            },
        ],
        ..PLAIN
    },
    Subject {
        name: "pl0",
        lists: "compound constants",
        families: &[Family {
            lists: "compound",
            wrapper: "if",
            parts: "compound",
            constructs: "if while",
            ..NONE
        }],
        ..PLAIN
    },
    Subject {
        name: "rbg",
        lists: "grammar alternative",
        skipped: "precedence",
        families: &[Family { lists: "alternative", wrapper: "group", ..NONE }],
        ..PLAIN
    },
    Subject {
        name: "toml",
        lists: "document table table_array array inline_table",
        families: &[
            Family { lists: "array", wrapper: "array", constructs: "array", ..NONE },
            Family {
                lists: "document table table_array inline_table",
                except: "table table_array",
                wrapper: "pair",
                parts: "inline_table",
                constructs: "pair",
                ..NONE
            },
        ],
        ..PLAIN
    },
];

impl Edit {
    pub const ALL: [Edit; 5] = [Edit::Delete, Edit::Duplicate, Edit::Swap, Edit::Raise, Edit::Wrap];
}

impl Subject {
    pub fn named(name: &str) -> Option<&'static Subject> {
        SUBJECTS.iter().find(|subject| subject.name == name)
    }

    pub fn elements<'d>(&self, document: &'d Document) -> impl Iterator<Item = Node<'d>> {
        document.root().descendants().filter(|&node| self.is_element(node))
    }

    pub fn should_work(&self, edit: Edit, element: Node) -> bool {
        let family = self.family(element);
        match edit {
            Edit::Delete => true,
            Edit::Duplicate => !is(element, self.last),
            Edit::Swap => self
                .neighbour(element)
                .is_some_and(|next| !is(next, self.last) && self.are_alike(element, next)),
            Edit::Wrap => family.is_some() && !self.is_head(element),
            Edit::Raise => family.is_some_and(|family| {
                let construct = element.ancestors().find(|&node| !is(node, family.parts));
                let is_barred = |node: Node| node.parent().is_some_and(|parent| is(parent, family.barred));
                construct.is_some_and(|construct| {
                    let stays_last = !is(element, self.last) || construct.next_sibling().is_none();
                    is(construct, family.constructs)
                        && !is_barred(construct)
                        && stays_last
                        && !self.is_head(element)
                })
            }),
        }
    }

    pub fn action(&self, edit: Edit, element: Node) -> Action<'static> {
        match edit {
            Edit::Delete => Action::Delete,
            Edit::Duplicate => Action::Duplicate,
            Edit::Swap => Action::SwapNext,
            Edit::Raise => Action::Raise,
            Edit::Wrap => Action::Wrap(self.family(element).map_or("", |family| family.wrapper)),
        }
    }

    /// `text` with something plain in each hole, as a formatter needs it.
    pub fn filled(&self, text: &str) -> String {
        // `json.tool` drops a key that an object has twice, so each gets the number of its line.
        let numbered = |(number, line): (usize, &str)| line.replacen('"', &format!("\"{number}"), 1);
        let text = match self.name {
            "json" => {
                text.replace("<#string#>", "\"x\"").split_inclusive('\n').enumerate().map(numbered).collect()
            }
            _ => text.to_owned(),
        };
        let mut pieces = text.split("<#");
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |filled, piece| match piece.split_once("#>") {
            Some(("statement", rest)) if self.name == "c" => filled + "x();" + rest,
            Some((name, rest)) if !name.contains(' ') => filled + "x" + rest,
            _ => filled + "<#" + piece,
        })
    }

    fn is_element(&self, node: Node) -> bool {
        let is_listed = node.parent().is_some_and(|parent| {
            // In `f "text"` and `\begin{name}`, the one child is no item of a list.
            is(parent, self.lists) && (parent.kind() != "arguments" || node.prev_sibling().is_some())
        });
        let is_argument =
            node.kind() == "group" && node.parent().is_some_and(|parent| parent.kind() == "environment");
        let is_unlabelled = node.field_name().is_none_or(|label| has(self.labels, label));
        node.is_named() && is_listed && is_unlabelled && !is_argument && !is(node, self.skipped)
    }

    fn family(&self, element: Node) -> Option<&Family> {
        let parent = element.parent()?;
        self.families.iter().find(|family| is(parent, family.lists) && !is(element, family.except))
    }

    /// The next element, or for the head of a unit the next head.
    fn neighbour<'d>(&self, element: Node<'d>) -> Option<Node<'d>> {
        let mut later = successors(element.next_sibling(), |node| node.next_sibling());
        later.find(|&node| self.is_element(node) && (self.is_head(node) || !self.is_head(element)))
    }

    /// Text and sections are in different lists, and so are TOML's pairs and tables.
    fn are_alike(&self, one: Node, other: Node) -> bool {
        let are_tables = [one, other].iter().all(|&node| is(node, "table table_array"));
        let has_levels = matches!(self.name, "latex" | "toml");
        let is_same_level =
            self.family(one).is_some() && self.family(other).is_some() || one.kind() == other.kind();
        self.is_head(one) == self.is_head(other) && (!has_levels || is_same_level || are_tables)
    }

    fn is_head(&self, node: Node) -> bool {
        node.descendants().find(|node| node.is_token()).is_some_and(|first| has(self.heads, &first.text()))
    }
}

fn is(node: Node, kinds: &str) -> bool {
    has(kinds, node.kind())
}

fn has(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|one| one == word)
}

//! Says what is wrong with a text, and where.
//!
//! The store holds only the *repair* of each error: what the parser dropped and invented to go on, chosen by
//! the kinds of tokens alone. That is often not what the writer did wrong. So a diagnostic first looks for
//! the *mistake*, in the tree and the text as they are when it is asked. Indentation and the texts of tokens
//! count only here, so they never change a parse, and no edit leaves a stale offset.
//!
//! Where the chunks of a list begin depends on the edits that were made. A diagnostic must equal that of a
//! fresh parse, so nothing here may look at a chunk but the root of its list, or at siblings beyond one
//! iteration.
//!
//! | File | Job |
//! |---|---|
//! | `listing.rs` | Which problems are reported, in what order, and which lie in a range |
//! | `repair.rs`, `fix.rs` | A repair in words and as an edit, for when no mistake is found |
//! | `tokens.rs` | The mistakes that lie in one token |
//! | `unclosed.rs` | The mistake behind a missing closer, which `indentation.rs` or `names.rs` finds |
//! | `constructs.rs`, `lines.rs` | Read openers, closers and indentation from the store |

mod constructs;
mod fix;
mod indentation;
mod lines;
mod listing;
mod names;
mod repair;
mod tokens;
mod unclosed;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use either::Either::Right;

use self::repair::{Repair, bytes};
use super::mistake::{Code, Mistake, Replacement};
use super::{Document, Node, TextEdit};
use crate::ids::Kind;
use crate::store::TokenId;

/// A syntax error, or a hole.
///
/// ```
/// let mut document = reback::Document::new(&reback::Language::bundled("json")?, "[1, 2")?;
/// let error = document.diagnostics().next().unwrap();
/// assert_eq!((error.byte_range(), &*error.message()), (5..5, "expected `]`"));
/// assert_eq!(error.opener().unwrap().byte_range(), 0..1);
///
/// let fix = error.fix().unwrap();
/// document.edit(fix.byte_range, &fix.text)?;
/// assert_eq!(document.text(), "[1, 2]");
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Diagnostic<'d> {
    document: &'d Document,
    /// How many problems the store has before it.
    number: u32,
    token: TokenId,
    /// A hole has none.
    repair: Option<Repair<'d>>,
}

impl<'d> Diagnostic<'d> {
    fn new(document: &'d Document, number: u32) -> Diagnostic<'d> {
        let (token, is_hole) = document.store.problem_at(number).expect("the index counts the problems");
        let repair = (!is_hole).then(|| Repair { document, token, error: &document.store.errors[&token] });
        Diagnostic { document, number, token, repair }
    }

    /// Whether it is for a hole, which fits the grammar but is yet to be filled.
    pub fn is_hole(&self) -> bool {
        self.repair.is_none()
    }

    /// What sort of problem it is. A later release may add codes, but changes none of these.
    ///
    /// | Code | Problem |
    /// |---|---|
    /// | `missing` | Something is missing |
    /// | `unclosed` | What is missing belongs to an [opener](Diagnostic::opener) |
    /// | `unexpected` | Tokens cannot be placed |
    /// | `trailing-separator` | A list ends in a `,` or a `;`, and may not |
    /// | `malformed-token` | A token is faulty in itself, as an unclosed string is |
    /// | `invisible-character` | A character such as a no-break space stands between tokens |
    /// | `hole` | A hole is to be filled |
    /// | `not-parsed` | Parsing passed its limit, or was cancelled |
    pub fn code(&self) -> &'static str {
        let code = match (self.mistake(), self.repair) {
            (Some(mistake), _) => mistake.code,
            (_, None) => Code::Hole,
            (_, Some(repair)) if repair.error.is_given_up => Code::NotParsed,
            (_, Some(repair)) if repair.error.dropped == 0 && self.opener().is_some() => Code::Unclosed,
            (_, Some(repair)) if repair.error.dropped == 0 => Code::Missing,
            _ if fix::is_malformed(self.document, self.token) => Code::MalformedToken,
            _ => Code::Unexpected,
        };
        code.name()
    }

    /// The hole, the text that is at fault, or the empty range where something is missing. A missing closer
    /// is reported where indentation says that it belongs, which may be far before the missing node in the
    /// tree.
    pub fn byte_range(&self) -> Range<usize> {
        self.mistake().map_or_else(|| self.repaired_range(), |mistake| mistake.range.clone())
    }

    /// One line, such as ``expected an expression or `)`, found `;` ``. It holds no control characters.
    pub fn message(&self) -> String {
        let kinds = self.document.language.kinds();
        match (self.mistake(), self.repair) {
            (Some(mistake), _) => mistake.message.clone(),
            (_, Some(repair)) if repair.error.is_given_up => {
                "the text was not parsed, because parsing passed its limit or was cancelled".to_owned()
            }
            (_, Some(repair)) => repair.message(),
            (_, None) => {
                let filler = kinds.filler(self.document.store.tokens[self.token].kind);
                format!("a hole is to be filled with {}", kinds.describe(filler))
            }
        }
    }

    /// The kinds of the tokens that could have come where the parser made its repair. The end of the text is
    /// `$`.
    pub fn expected(&self) -> impl Iterator<Item = &'d str> + use<'d> {
        let kinds = self.document.language.kinds();
        let tokens = self.repair.map_or(&[][..], Repair::expected);
        let (end, tokens) = tokens.split_at(tokens.starts_with(&[Kind::END]).into());
        tokens.iter().chain(end).copied().map(|kind| kinds.name(kind))
    }

    /// If what is missing is a closing bracket, the bracket that it would close. If it is a word
    /// such as `end`, the word that starts the construct.
    pub fn opener(&self) -> Option<Node<'d>> {
        match self.mistake() {
            Some(mistake) => Some(Node::new(self.document, Right(mistake.opener?))),
            None => constructs::opener_of(self.document, self.repair?.missing().next()?),
        }
    }

    /// An edit that mends it. There is one if all that is missing is literals, and all that is in the way is
    /// surplus, as a second closer is. No operator is guessed, and none is deleted.
    #[must_use = "this only gives the edit, and does not make it"]
    pub fn fix(&self) -> Option<TextEdit> {
        let edit = |fix: &Replacement| TextEdit { byte_range: fix.range.clone(), text: fix.text.clone() };
        match self.mistake() {
            Some(mistake) => mistake.fix.as_ref().map(edit),
            None => self.repair?.fix().as_ref().map(edit),
        }
    }

    /// Where the tree has the hole, the dropped tokens or the missing element.
    pub(crate) fn repaired_range(&self) -> Range<usize> {
        self.repair.map_or_else(|| bytes(self.document.store.span(self.token)), Repair::range)
    }

    fn mistake(&self) -> Option<Arc<Mistake>> {
        let repair = self.repair.filter(|repair| !repair.error.is_given_up)?;
        self.document.mistakes.get_or_find(self.token, || {
            tokens::mistake(repair).or_else(|| unclosed::mistake(repair, self.earliest_start()))
        })
    }
}

impl PartialEq for Diagnostic<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.token, self.is_hole()) == (other.token, other.is_hole())
            && std::ptr::eq(self.document, other.document)
    }
}

impl Eq for Diagnostic<'_> {}

impl fmt::Debug for Diagnostic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.byte_range(), self.message())
    }
}

//! The lexer, and the tables that it runs on.
//!
//! A [`Lexicon`] is the compiled tokens of a grammar, with one deterministic automaton for each mode. A
//! [`Lexer`] cuts a text into *pieces*, each a token or one match of trivia, by longest match.
//!
//! Two things set it apart from a lexer that runs once over a file:
//!
//! - **It reports its lookahead.** To end the `1` of `1e+x`, a lexer with exponents must read up to the
//!   `x`. An edit of that `x` can change the `1`, so every token records how far the lexer read for it,
//!   and relexing starts at the first token that read an edited byte. Too high a figure only costs time,
//!   but too low a one leaves a wrong token. Shortcuts must therefore report the same figure as the scan
//!   that they spare.
//! - **It takes linear time on any text.** Longest match alone is quadratic on `/* /* /* …`, where each
//!   opener reads to the end. The memo in `scanner` and the index of closers in `delimited` prevent that.
//!
//! | File | Job |
//! |---|---|
//! | `automaton` | The table of an automaton, and one scan with it |
//! | `patterns`, `subsets` | Build an automaton from regular expressions |
//! | `scanner` | Scans one text many times without reading any part of it too often |
//! | `delimited` | Finds the closer of an `until` token |
//! | `holes` | Recognises holes |
//! | `lexicon`, `fast_path` | What a match of each pattern means |
//! | `lexer` | Puts these together |

mod automaton;
mod delimited;
mod fast_path;
mod holes;
mod lexer;
mod lexicon;
mod patterns;
mod scanner;
mod subsets;

pub(crate) use self::lexer::Lexer;
pub(super) use self::lexicon::Lexicon;

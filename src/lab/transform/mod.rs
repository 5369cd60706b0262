//! Rewrites the rules of a grammar, and keeps the strings that they derive.

mod bnf;
mod draft;
mod factor;
mod output;
mod recursion;
mod solid;

use self::draft::{Draft, Stop};
use super::subject::Subject;
use crate::grammar::is_bnf;
use crate::{Error, Language};

/// A way to rewrite a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transformation {
    /// Unstructured elements become ordinary rules, with guards. Each of the others does this first.
    Complete,
    /// Groups, options and repetitions become rules.
    ToBnf,
    /// Left recursion becomes right recursion: direct, through other rules, and behind what can be empty.
    RemoveLeftRecursion,
    /// Alternatives that start with the same items become one.
    LeftFactor,
}

/// The result of [`transform`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transformed {
    /// A grammar that loads, in the notation of the original and with all its other declarations.
    pub source: String,
    /// What could not be kept, in words that are safe for a terminal.
    pub notes: Vec<String>,
}

/// Applies `transformations` in order to a grammar in either notation. Only the result has to load.
///
/// ```
/// use reback::lab::{Transformation, transform};
///
/// let result = transform("E -> E + n | n", &[Transformation::RemoveLeftRecursion])?;
/// assert_eq!(result.source, "E -> n E'\nE' -> + n E' | ε\n");
/// # Ok::<(), reback::Error>(())
/// ```
///
/// # Errors
/// If the grammar cannot be read, or has a fault that the transformations do not mend. If the result
/// grows too large, the error has a [limit](Error::limit).
pub fn transform(source: &str, transformations: &[Transformation]) -> Result<Transformed, Error> {
    let grammar = Subject::read(source)?.grammar;
    grammar.check_rules_finish().map_err(|fault| fault.into_error(source))?;
    let mut draft = Draft::new(grammar, is_bnf(source));
    let applied = transformations.iter().try_for_each(|transformation| match transformation {
        Transformation::Complete => Ok(()),
        Transformation::ToBnf => draft.expand_to_bnf(),
        Transformation::RemoveLeftRecursion => draft.remove_left_recursion(),
        Transformation::LeftFactor => draft.left_factor(),
    });
    let result = applied.and_then(|()| draft.write(source)).map_err(|stop| match stop {
        Stop::Overspent => draft.budget.refusal("transforming this grammar", ""),
        Stop::Fault(fault) => fault.into_error(source),
        Stop::Error(error) => error,
    })?;
    match Language::from_source(&result) {
        Ok(_) => Ok(Transformed { source: result, notes: draft.notes }),
        // A fault that the source has too is best shown there.
        Err(error) => Err(match Language::from_source(source) {
            Err(own) if own.message() == error.message() => own,
            _ => error.about("the result would not load"),
        }),
    }
}

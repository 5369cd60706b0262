//! Makes a case smaller for as long as it keeps its fault.

use std::ops::Range;

use super::Case;
use super::growth::TIMES;

/// Runs of up to this many words are removed at every place. Longer ones go by halves.
const SLIDING: usize = 4;

struct Shrinker<F> {
    best: Case,
    still_fails: F,
}

impl Case {
    /// A case for which `still_fails` holds, and from which no edit, word or character can go.
    pub fn shrunk(self, still_fails: impl FnMut(&Case) -> bool) -> Case {
        let mut shrinker = Shrinker { best: self, still_fails };
        for is_unit_end in [|c: char| c.is_whitespace(), |_| true] {
            let mut before = None;
            while before.replace(shrinker.best.clone()).as_ref() != Some(&shrinker.best) {
                shrinker.simplify();
                (0..shrinker.best.texts().len()).for_each(|text| shrinker.shorten(text, is_unit_end));
            }
        }
        shrinker.best
    }

    fn texts(&mut self) -> Vec<&mut String> {
        match self {
            Case::Script(script) => [&mut script.text]
                .into_iter()
                .chain(script.edits.iter_mut().map(|edit| &mut edit.2))
                .collect(),
            Case::Pump(pump) => {
                pump.pieces.iter_mut().chain(pump.edit.iter_mut().map(|edit| &mut edit.1)).collect()
            }
        }
    }

    /// Without `range` of the text with this index. The edits move with what they aim at.
    fn without(mut self, index: usize, range: Range<usize>) -> Case {
        let removed: String = self.texts()[index].drain(range.clone()).collect();
        match self {
            Case::Script(mut script) => {
                let base = index.checked_sub(1).map_or(0, |edit| script.edits[edit].0);
                let mut gone = base + range.start..base + range.end;
                for (start, deleted, inserted) in &mut script.edits[index..] {
                    let moved = |at: usize| at - (at.clamp(gone.start, gone.end) - gone.start);
                    let (from, to) = (moved(*start), moved(*start + *deleted));
                    let left = gone.len() - (*deleted - (to - from));
                    let at = if *start <= gone.start {
                        gone.start.saturating_sub(*deleted).max(*start) + inserted.len()
                    } else {
                        gone.start
                    };
                    (*start, *deleted, gone) = (from, to - from, at..at + left);
                }
                Case::Script(script.fitted())
            }
            Case::Pump(mut pump) => {
                if let Some((_, edited)) = pump.edit.as_mut().filter(|edit| edit.0 == index) {
                    *edited = edited.replacen(&removed, "", 1);
                }
                Case::Pump(pump)
            }
        }
    }

    /// Each has one edit, or one setting, less.
    fn simpler(&self) -> Vec<Case> {
        let mut simpler = Vec::new();
        match self {
            Case::Script(script) => {
                let mut add = |change: &dyn Fn(&mut super::Script)| {
                    let mut script = script.clone();
                    change(&mut script);
                    simpler.push(Case::Script(script.fitted()));
                };
                add(&|script| script.follow_cursor = false);
                for index in (0..script.edits.len()).rev() {
                    add(&|script| _ = script.edits.remove(index));
                }
                if !script.edits.is_empty() {
                    add(&|script| _ = super::script::apply(&mut script.text, &script.edits.remove(0)));
                }
            }
            Case::Pump(pump) => {
                let mut edited = super::Pump { edit: None, ..pump.clone() };
                simpler
                    .extend([edited.clone(), super::Pump { times: TIMES, ..pump.clone() }].map(Case::Pump));
                if let Some((index, text)) = &pump.edit {
                    edited.pieces[*index].clone_from(text);
                    simpler.push(Case::Pump(edited));
                }
            }
        }
        simpler
    }
}

impl<F: FnMut(&Case) -> bool> Shrinker<F> {
    fn simplify(&mut self) {
        while self.best.simpler().into_iter().any(|case| self.adopts(case)) {}
    }

    /// Removes runs of units from one text, long runs first.
    fn shorten(&mut self, text: usize, is_unit_end: fn(char) -> bool) {
        let mut length = self.cuts(text, is_unit_end).len() - 1;
        while length > 0 {
            let mut first = 0;
            while let Some(run) = self.cuts(text, is_unit_end).get(first..=first + length) {
                if !self.adopts(self.best.clone().without(text, run[0]..run[length])) {
                    first += if length > SLIDING { length } else { 1 };
                }
            }
            length = if length > 2 * SLIDING { length / 2 } else { (length - 1).min(SLIDING) };
        }
    }

    /// The offsets between units, with both ends.
    fn cuts(&mut self, text: usize, is_unit_end: fn(char) -> bool) -> Vec<usize> {
        let ends = self.best.texts().swap_remove(text).split_inclusive(is_unit_end).scan(0, |end, unit| {
            *end += unit.len();
            Some(*end)
        });
        [0].into_iter().chain(ends).collect()
    }

    fn adopts(&mut self, case: Case) -> bool {
        let is_better = case != self.best && (self.still_fails)(&case);
        if is_better {
            self.best = case;
        }
        is_better
    }
}

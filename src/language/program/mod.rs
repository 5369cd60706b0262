//! The flat program that the engine runs.

mod digest;
mod neighbours;
mod operation;
mod sets;

use std::ops::Index;

pub(crate) use self::digest::{Column, Digest, Instruction, Label, Shift};
pub(super) use self::neighbours::Neighbours;
pub(crate) use self::operation::{Action, Candidate, Op, Pc, Prediction};
pub(super) use self::sets::{CAN_CUT, CAN_END, TokenSets};
use crate::grammar::{FieldId, RuleId};
use crate::ids::{Kind, RoutineId, Site};

/// A rule, a repetition, or a part of a left recursion.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub entry: Pc,
    pub rule: RuleId,
    pub storage: Storage,
    /// The kind that users see. Hidden routines have none.
    pub kind: Option<Kind>,
    /// The kind of the missing element that may stand for a whole call.
    pub missing_kind: Option<Kind>,
    /// The node takes the element before it as its first child.
    pub wraps_operand: bool,
    pub operand_field: Option<FieldId>,
    /// How many frames out its cuts reach.
    pub cut_reach: u8,
    pub first_site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Storage {
    /// Makes no node: the sites of its children tell that it was called.
    Elided,
    Node,
    List,
}

/// A position in a rule, with the elided calls that lead there from the node that holds it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SiteInfo {
    pub pc: Pc,
    pub elided_call: Site,
    pub field: Option<FieldId>,
}

#[derive(Default)]
pub(crate) struct Program {
    pub ops: Vec<Op>,
    pub notes: Vec<OpNotes>,
    /// A very large grammar has none.
    pub digest: Option<Digest>,
    pub routines: Vec<Routine>,
    pub sites: Vec<SiteInfo>,
    /// Per decision and token: a `Pc`, `SEVERAL` plus an index into `candidates`, or `u32::MAX`.
    pub table: Vec<u32>,
    /// Lists of alternatives, each ended by [`Pc::NONE`].
    pub candidates: Vec<Pc>,
    /// For each operation, the tokens that can be the first to match from there.
    pub first: TokenSets,
    /// For each operation, the next tokens at which its routine can end from there, having matched
    /// nothing. Without guards, that is all of them or none.
    pub exits: TokenSets,
    /// For each routine, the tokens that can come after it.
    pub follow: TokenSets,
    pub neighbours: Neighbours,
    /// Some guarded cut can lead straight to another cut, which `first` does not tell.
    pub has_cut_behind_guard: bool,
    /// How many tokens past the end of an alternative its choice stays open.
    pub lookahead: u32,
}

/// What is known of an operation beyond what the engine's inner loop needs.
#[derive(Clone, Debug)]
pub(crate) struct OpNotes {
    pub routine: RoutineId,
    pub field: Option<FieldId>,
    /// For a decision, where its alternatives start.
    pub alternatives: Vec<Pc>,
    /// A guard is a decision with one alternative, which these tokens rule out. They are in order.
    pub barred: Vec<Kind>,
    /// A choice of this routine may be open while the operation runs.
    pub is_in_choice: bool,
    /// The fewest missing elements that finish the routine from here.
    pub shortest: u32,
}

impl Program {
    /// The start rule followed by the end of the text.
    pub const TOP: RoutineId = RoutineId(0);
    /// The last operation of [`Program::TOP`], and so the first to be emitted.
    pub const ACCEPT: Pc = Pc(0);
    /// Larger than any count of tokens, and safe to add to one.
    pub const UNBOUNDED: u32 = u32::MAX / 2;
    pub const SEVERAL: u32 = 1 << 16;

    #[inline]
    pub fn predict(&self, row: u32, next: Kind) -> Prediction {
        match self.table[row as usize + next.index()] {
            pc @ ..Self::SEVERAL => Prediction::Only(Pc(pc as u16)),
            u32::MAX => Prediction::None,
            list => Prediction::Several(Candidate(list - Self::SEVERAL)),
        }
    }

    /// The alternative at `candidate`, and the candidate after it if there is one.
    pub fn candidate(&self, candidate: Candidate) -> (Pc, Option<Candidate>) {
        let at = candidate.0 as usize;
        (self.candidates[at], (self.candidates[at + 1] != Pc::NONE).then_some(Candidate(candidate.0 + 1)))
    }

    /// False if, whatever the caller, returning from the routine of `pc` would fail at `next`
    /// without passing a cut.
    #[inline]
    pub fn may_return(&self, pc: Pc, next: Kind) -> bool {
        let routine = self.notes(pc).routine.index();
        self.follow.contains(routine, next) || self.follow.has(routine, CAN_CUT)
    }

    /// False if neither a guard nor a cut from `pc` on can keep `next` from the callers that would take it.
    pub fn may_bar(&self, pc: Pc, next: Kind) -> bool {
        self.first.can_end(pc.index()) && !self.exits.contains(pc.index(), next) || self.may_cut_at_once(pc)
    }

    /// False if no cut but a guarded one can be passed from `pc` before any token is matched.
    pub fn may_cut_at_once(&self, pc: Pc) -> bool {
        self.has_cut_behind_guard || self.first.has(pc.index(), CAN_CUT)
    }

    /// False for a grammar that is LL(1): it never backtracks.
    pub fn has_choices(&self) -> bool {
        !self.candidates.is_empty()
    }

    pub fn notes(&self, pc: Pc) -> &OpNotes {
        &self.notes[pc.index()]
    }

    pub fn routine_at(&self, pc: Pc) -> &Routine {
        &self[self.notes(pc).routine]
    }

    /// The kind of the element that stands in when what `pc` matches is absent.
    pub fn missing_kind(&self, pc: Pc) -> Kind {
        match self[pc].action {
            Action::Token(kind) => kind,
            Action::Call(routine) => self[routine].missing_kind.unwrap_or(Kind::NOTHING),
            _ => Kind::NOTHING,
        }
    }

    pub fn pcs(&self) -> impl DoubleEndedIterator<Item = Pc> + use<> {
        (0..self.ops.len() as u16).map(Pc)
    }
}

impl Index<Pc> for Program {
    type Output = Op;

    #[inline]
    fn index(&self, pc: Pc) -> &Op {
        &self.ops[pc.index()]
    }
}

impl Index<RoutineId> for Program {
    type Output = Routine;

    #[inline]
    fn index(&self, routine: RoutineId) -> &Routine {
        &self.routines[routine.index()]
    }
}

impl Index<Site> for Program {
    type Output = SiteInfo;

    #[inline]
    fn index(&self, site: Site) -> &SiteInfo {
        &self.sites[usize::from(site.0)]
    }
}

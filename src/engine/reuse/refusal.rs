//! Every reason to refuse Skip or ReParseDone.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    ContextDependent,
    Damaged,
    StartsAtRepair,
    EndsAtRepair,
    CutReachesOut,
    OldPathReachedIn,
    StartsList,
    ErrorFollows,
    ContextChanged,
    RepairReadDamage,
    NewPathReachedIn,
    ChoiceOpenAtInnerError,
    NodeReentered,
    PathLeftNode,
    StopsAtRepair,
    NewPathReachedError,
    OldPathReachedError,
    ChoiceOpenAtLaterError,
}

impl Refusal {
    /// The word that a trace shows. Reasons that a user need not tell apart share one.
    pub fn name(self) -> &'static str {
        use Refusal::*;
        match self {
            Damaged | RepairReadDamage => "damaged",
            ContextDependent | NodeReentered | PathLeftNode => "bound",
            StartsAtRepair | EndsAtRepair | StopsAtRepair => "beside_repair",
            OldPathReachedIn | StartsList | ContextChanged => "repair_looked_out",
            NewPathReachedIn | ChoiceOpenAtInnerError | ChoiceOpenAtLaterError => "choice_open_at_error",
            ErrorFollows | NewPathReachedError | OldPathReachedError => "error_follows",
            CutReachesOut => "cut_reaches_out",
        }
    }
}

#[cfg(test)]
thread_local! {
    /// A refusal that is ignored on this thread, so that a test can show what goes wrong without it.
    pub static WAIVED: std::cell::Cell<Option<Refusal>> = const { std::cell::Cell::new(None) };
}

#[inline(always)]
pub fn refuse_if(condition: bool, refusal: Refusal) -> Result<(), Refusal> {
    #[cfg(test)]
    let condition = condition && WAIVED.get() != Some(refusal);
    if condition { Err(refusal) } else { Ok(()) }
}

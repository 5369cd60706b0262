//! Why the old tree cannot be taken as it is.

/// Why Skip does not take an old node, or ReParseDone the rest of the tree.
#[derive(Clone, Copy, Debug)]
pub(super) enum Refusal {
    /// It holds a changed token, or the token after it has changed.
    Damaged,
    /// It is not the first solution of its rule, or it looked further than the token after it.
    Bound,
    /// A repair chose where it starts or ends.
    BesideRepair,
    /// A repair inside it depended on what surrounds it.
    RepairLookedOut,
    /// An error inside it would now send the parser back to a choice outside.
    ChoiceOpenAtError,
    /// It holds an error and another follows closely, which would cost a ReBack.
    ErrorFollows,
    /// A cut inside it might close a choice outside.
    CutReachesOut,
    /// The checker wants to see what parsing on would give.
    #[cfg(feature = "check")]
    SwitchedOff,
}

impl Refusal {
    pub fn name(self) -> &'static str {
        match self {
            Refusal::Damaged => "damaged",
            Refusal::Bound => "bound",
            Refusal::BesideRepair => "beside_repair",
            Refusal::RepairLookedOut => "repair_looked_out",
            Refusal::ChoiceOpenAtError => "choice_open_at_error",
            Refusal::ErrorFollows => "error_follows",
            Refusal::CutReachesOut => "cut_reaches_out",
            #[cfg(feature = "check")]
            Refusal::SwitchedOff => "switched_off",
        }
    }
}

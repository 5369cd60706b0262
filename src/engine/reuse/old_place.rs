//! Reads from the old tree the stack that the old parse had after a token. A join needs it as its target.

use either::Either::{Left, Right};

use crate::engine::machine::{CallStack, Context, FrameId};
use crate::ids::Site;
use crate::language::{Pc, Storage};
use crate::store::TokenId;

/// The stack of the old parse just after some token.
pub struct OldPlace {
    /// The innermost recovered call that is around the token.
    pub frame: FrameId,
    /// Where each call on top of `frame` went on, innermost first. The last is where `frame` itself did.
    pub continuations: Vec<Pc>,
    /// How many of those calls were made for nodes that start with the token.
    pub own_calls: usize,
}

/// `token` must have a place in the old tree, after the start of the attempt.
pub fn old_place(cx: &mut Context, stack: &mut CallStack, token: TokenId) -> OldPlace {
    let (store, program) = (cx.store, cx.program);
    let at = store.ordinal(token);
    let mut around = stack.recovered_calls()[0];
    while stack[around.frame].storage == Storage::Elided
        || store.ordinal_after(store.nodes[around.node].last) <= at
    {
        cx.count_lookups(1);
        let caller = stack.caller(cx, around.frame);
        around = stack.recovered(caller).expect("the caller of a recovered call is recovered");
    }

    let mut place = OldPlace { frame: around.frame, continuations: Vec::new(), own_calls: 0 };
    let mut element = Right(token);
    while element != Left(around.node) {
        if element
            .left()
            .is_some_and(|node| store.nodes[node].first == token && !store.nodes[node].is_chunk())
        {
            place.own_calls = place.continuations.len();
        }
        let outwards = |&site: &Site| Some(program[site].elided_call).filter(|&call| call != Site::NONE);
        let sites = std::iter::successors(Some(store.site(element)), outwards);
        place.continuations.extend(sites.map(|site| program[program[site].pc].next));
        let parent =
            store.parent(stack.outermost_wrapper(cx, element)).expect("the call is around the token");
        cx.work.tree_steps += 1;
        element = Left(store.list_root(parent));
    }
    place
}

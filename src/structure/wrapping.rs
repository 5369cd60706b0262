//! Drafts that put a text around an element, and the list of what to offer for that.

use super::content::{Carried, Comments, Content, Frame};
use super::draft::{Draft, Piece, both};
use super::elements::{self, is_punctuation};
use super::frames::Framer;
use super::habits::BlockStart;
use super::refusal::refusal;
use super::rehearsal::{Attempt, Misfit};
use super::selection::Selection;
use super::templates::{self, Alternative};
use super::wrappers::{self, Wrapper};
use super::{comments, fences, layout, lists, placing, raising};
use crate::grammar::{HOLE_END, HOLE_START, RuleId};
use crate::{Error, quote};

/// The longest pair of brackets, such as `begin end`.
const LONGEST_PAIR: usize = 32;

/// What the grammar can put around one element.
struct Wrapping<'d> {
    nodes: Selection<'d>,
    framer: Framer<'d>,
    /// The wrappers, in the order of the grammar.
    framed: Vec<Framed>,
}

struct Framed {
    wrapper: Wrapper,
    frame: Frame,
    offer: Alternative,
}

/// `text` is an offer, the name of a rule, a template, or a pair of brackets.
pub(super) fn wrap<'d>(nodes: Selection<'d>, text: &str) -> Result<Attempt<'d>, Error> {
    fences::check_balanced(nodes.document(), nodes.span())?;
    let wrapping = Wrapping::of(nodes);
    let drafts_where = |applies: &dyn Fn(&Framed) -> bool| -> Vec<Draft<'d>> {
        let chosen = wrapping.framed.iter().filter(|one| applies(one));
        chosen.flat_map(|one| wrapping.drafts(&one.frame, Some(one.wrapper.rule))).collect()
    };
    let pair = squeezed(text);
    let mut drafts = drafts_where(&|one| one.offer.text == text || one.offer.name == text);
    drafts.extend(drafts_where(&|one| squeezed(&(one.frame.before.clone() + &one.frame.after)) == pair));

    // A place that the search passed over may still do, as `(1).x` does with its parentheses.
    let named: Vec<_> = templates::alternatives(nodes).into_iter().filter(|one| one.name == text).collect();
    let templates = named.iter().map(|one| &*one.text).chain([text]);
    let mut frames: Vec<Frame> = templates.flat_map(|template| at_holes(nodes, template)).collect();
    if frames.is_empty() && text.len() <= LONGEST_PAIR && !is_name_of_rule(nodes, text) {
        frames = as_pair(nodes, text);
    }
    drafts.extend(frames.iter().flat_map(|frame| wrapping.drafts(frame, None)));
    drafts.extend(drafts_where(&|one| one.has_inner(nodes, text)));

    let wrapper = quote::code(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    if drafts.is_empty() && !is_name_of_rule(nodes, text) {
        return refusal(format!("{wrapper} has no hole, and names no rule"));
    }
    let misfit = match named.is_empty() && is_name_of_rule(nodes, text) {
        true => format!("no {wrapper} can stand in place of {}", nodes.describe()),
        false => format!("{} does not fit inside {wrapper} here", nodes.describe()),
    };
    Ok(Attempt { drafts, misfit: Misfit::Reason(misfit) })
}

/// The wrappers whose drafts `hold`, the likeliest first. If the grammar names some, no others are tried.
pub(super) fn offers<'d>(
    nodes: Selection<'d>,
    mut holds: impl FnMut(Vec<Draft<'d>>) -> bool,
) -> Vec<Alternative> {
    if fences::check_balanced(nodes.document(), nodes.span()).is_err() {
        return Vec::new();
    }
    let wrapping = Wrapping::of(nodes);
    let is_declared = !nodes.document().language().grammar().editing.wrappers.is_empty();
    let mut framed = if is_declared { wrapping.declared() } else { wrapping.simplest_first() };
    // The brackets of a command's argument gain nothing from a second pair.
    if raising::is_part(nodes) && elements::is_bracketed(nodes.inner()) {
        framed.retain(|one| Some(one.wrapper.rule) != nodes.inner().rule());
    }
    framed.retain(|one| {
        // Without indentation, a trial leaves the element as it is, and costs the same for any size.
        let before = one.frame.before.trim_end_matches(layout::BLANKS);
        let flat = Frame { before: before.to_owned(), ..one.frame.clone() };
        let frame = if flat.is_spread() { &flat } else { &one.frame };
        holds(wrapping.drafts(frame, Some(one.wrapper.rule)))
    });
    framed.into_iter().map(|one| one.offer.clone()).collect()
}

impl<'d> Wrapping<'d> {
    fn of(nodes: Selection<'d>) -> Wrapping<'d> {
        let framer = Framer::new(nodes);
        let kinds = nodes.document().language().kinds();
        let mut framed = Vec::<Framed>::new();
        for wrapper in wrappers::wrappers(nodes) {
            let Some(frame) = framer.frame(&wrapper) else { continue };
            let name = kinds.name(kinds.of_rule(wrapper.rule)).to_owned();
            let offer = Alternative { name, text: framer.template(&wrapper, &frame) };
            if framed.iter().all(|other| other.offer.text != offer.text) {
                framed.push(Framed { wrapper, frame, offer });
            }
        }
        Wrapping { nodes, framer, framed }
    }

    /// Those that the grammar names, in its order.
    fn declared(&self) -> Vec<&Framed> {
        let mut found = Vec::<&Framed>::new();
        for declared in &self.nodes.document().language().grammar().editing.wrappers {
            let forms = || self.framed.iter().filter(|one| one.wrapper.rule == declared.rule);
            if declared.operators.is_empty() {
                found.extend(forms());
            }
            found.extend(
                declared.operators.iter().filter_map(|operator| forms().find(|one| one.has(operator))),
            );
        }
        found
    }

    /// Those that leave the least to fill in come first, but a second operator of a rule comes last.
    fn simplest_first(&self) -> Vec<&Framed> {
        let mut ranked: Vec<(usize, &Framed)> = self.framed.iter().enumerate().collect();
        ranked.sort_by_cached_key(|&(at, one)| {
            let holes = |one: &Framed| one.offer.text.matches(HOLE_START).count();
            let is_like =
                |other: &Framed| other.wrapper.rule == one.wrapper.rule && holes(other) == holes(one);
            (self.framed[..at].iter().any(is_like), holes(one))
        });
        ranked.into_iter().map(|(_, one)| one).collect()
    }

    /// Tries `frame` as it is, and then inside a block. That keeps a new `if` from taking an `else` that
    /// follows.
    fn drafts(&self, frame: &Frame, rule: Option<RuleId>) -> Vec<Draft<'d>> {
        let blocks = &self.nodes.document().language().grammar().editing.blocks;
        let block = self.framed.iter().find(|one| blocks.contains(&one.wrapper.rule));
        let Some(block) = block.filter(|_| lists::listed(self.nodes).is_none()) else {
            return self.in_frame(frame, None);
        };
        if rule == Some(block.wrapper.rule) {
            return self.in_frame(frame, Some(block));
        }
        [self.in_frame(frame, None), self.in_frame(&block.frame.around(frame), Some(block))].concat()
    }

    /// `block` is given if the frame starts with it, and is to be the body of the element's parent.
    fn in_frame(&self, frame: &Frame, block: Option<&Framed>) -> Vec<Draft<'d>> {
        let nodes = self.nodes;
        let lines = comments::lines_of(nodes).filter(|_| frame.is_spread());
        let comments = if lines.is_some() { Comments::All } else { Comments::None };
        let own_indent = layout::indent_at(nodes.document(), nodes.span().start);
        let margins = block.zip(lines).and_then(|(block, lines)| self.block_margins(block, &lines));
        let (indent, margins) = margins.unwrap_or((own_indent, Draft::default()));
        let contents =
            Carried::of(nodes, false, comments).into_iter().map(|one| Content::Wrapped(frame.clone(), one));
        let drafts: Vec<_> =
            contents.flat_map(|one| placing::replace_indented(nodes, &one, indent.clone())).collect();
        both(&drafts, &[comments.removed(nodes).and(&margins)])
    }

    /// A body on its own lines is indented, but a block in its place is not. Gives the block's
    /// indentation, and the white space around it.
    fn block_margins(&self, block: &Framed, lines: &comments::OwnLines) -> Option<(String, Draft<'d>)> {
        let document = self.nodes.document();
        let owner = self.nodes.first().parent()?;
        let indent = layout::indent_at(document, owner.byte_range().start);
        let above = lines.start - layout::space_before(document, lines.start).len()..lines.start;
        let opener = block.frame.before.trim().to_lowercase();
        let follows_token = above.start == document.gap_at(lines.start).start;
        let space = |range, text: &str| Draft::splice(range, vec![Piece::Text(text.to_owned())]);
        match self.framer.block_start(block.wrapper.rule, &opener, owner.rule()?) {
            BlockStart::SameLine if follows_token => {
                let end = lines.trailing.end;
                let below = end..end + layout::space_after(document, end).len();
                let next = self.nodes.last().next_sibling().filter(|&next| is_punctuation(next));
                let joins_next = next.is_some_and(|next| next.byte_range().start == below.end);
                Some((
                    indent,
                    space(above, " ").and(&if joins_next { space(below, " ") } else { Draft::default() }),
                ))
            }
            BlockStart::SameLine => None,
            BlockStart::OwnLine(margin) => {
                let indent = indent + &margin;
                let margins = space(above, &(layout::line_end(document) + &indent));
                Some((indent, margins))
            }
        }
    }
}

impl Framed {
    /// Whether `operator` is one of its words.
    fn has(&self, operator: &str) -> bool {
        let text = format!("{} {}", self.frame.before, self.frame.after);
        let signs = text.split_whitespace().filter_map(|word| word.split(HOLE_START).next());
        signs.into_iter().any(|word| word.eq_ignore_ascii_case(operator))
    }

    /// Whether `text` names the node directly around the element, or is its brackets. So a JSON pair can
    /// be wrapped in `object` or in `{}`, though what takes its place is a pair.
    fn has_inner(&self, nodes: Selection, text: &str) -> bool {
        let kinds = nodes.document().language().kinds();
        let mut signs = text.trim().chars();
        let brackets =
            signs.next().zip(signs.next()).filter(|&(opener, _)| opener != '(' && signs.next().is_none());
        kinds.name(kinds.of_rule(self.wrapper.setting.holder)) == text && self.offer.name != text
            || brackets.is_some_and(|(opener, closer)| {
                self.frame.before.contains(opener) && self.frame.after.trim().chars().eq([closer])
            })
    }
}

fn is_name_of_rule(nodes: Selection, text: &str) -> bool {
    nodes.document().language().grammar().rules.iter().any(|rule| rule.name == text)
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

fn at_holes(nodes: Selection, template: &str) -> Vec<Frame> {
    let starts = template.match_indices(HOLE_START).map(|(start, _)| start);
    let holes =
        starts.filter_map(|start| Some(start..start + template[start..].find(HOLE_END)? + HOLE_END.len()));
    let mut holes: Vec<_> = holes.filter(|hole| hole.len() < template.len()).collect();
    // A call that stands as a statement goes into the body of an `if`, not into its condition.
    let own = templates::placeholders(nodes);
    holes.sort_by_key(|hole| own.iter().take_while(|own| **own != template[hole.clone()]).count());
    holes.into_iter().map(|hole| Frame::new(&template[..hole.start], &template[hole.end..])).collect()
}

/// The ways to cut `pair` in two, from its last gap to its first. Words around an element that has its lines
/// to itself get lines of their own.
fn as_pair(nodes: Selection, pair: &str) -> Vec<Frame> {
    let document = nodes.document();
    let pair = pair.trim();
    let is_spread = comments::lines_of(nodes).is_some() && layout::skips(document, "\n");
    let at_space = |(at, _)| match (pair[..at].trim_end(), pair[at..].trim_start()) {
        (before, after) if is_spread && before.ends_with(char::is_alphabetic) => Frame::new(
            &format!("{before}\n{}", layout::indent_unit(document, nodes.byte_range().start)),
            &format!("\n{after}"),
        ),
        (before, after) => Frame::new(&format!("{before} "), &format!(" {after}")),
    };
    let is_in_word = |at: usize| {
        pair[..at].ends_with(char::is_alphanumeric) && pair[at..].starts_with(char::is_alphanumeric)
    };
    let gaps = (1..pair.len()).rev().filter(|&at| pair.is_char_boundary(at) && !is_in_word(at));
    pair.rmatch_indices(' ')
        .map(at_space)
        .chain(gaps.map(|at| Frame::new(&pair[..at], &pair[at..])))
        .collect()
}

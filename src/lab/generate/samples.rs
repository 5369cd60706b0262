//! Random texts that match the patterns of tokens. They are short, and mostly letters.

use regex_syntax::hir::{Class, ClassUnicodeRange, Hir, HirKind};

use crate::grammar::{Pattern, TokenDef, Until};
use crate::lab::random::Random;
use crate::quote;

/// After this many parts of an expression, each repetition is as short as it can be.
const FREE_PARTS: usize = 24;

/// A pattern of a token, parsed.
pub(super) struct Sampler<'g> {
    expression: Hir,
    until: Option<&'g Until>,
    context: Option<Hir>,
}

#[derive(Default)]
struct Sample {
    text: String,
    /// The texts of the groups that a closer can name.
    groups: [String; 10],
    parts: usize,
}

impl<'g> Sampler<'g> {
    /// One for each pattern.
    pub fn all(token: &'g TokenDef) -> Vec<Sampler<'g>> {
        let parse = |pattern: &Pattern| pattern.parse(&token.name).ok();
        let samplers = token.patterns.iter().filter_map(|pattern| {
            let context = pattern.before.as_deref().and_then(parse);
            Some(Sampler { expression: parse(pattern)?, until: pattern.until.as_ref(), context })
        });
        samplers.collect()
    }

    /// The lexer may still give the text to another token.
    pub fn text(&self, random: &mut Random) -> String {
        let Sample { mut text, mut groups, .. } = Sample::of(&self.expression, random);
        if let Some(until) = self.until {
            groups[0].clone_from(&text);
            text.extend((0..random.below(4)).map(|_| letter(random)));
            until
                .pieces()
                .for_each(|(plain, group)| text.extend([plain, group.map_or("", |group| &groups[group])]));
        }
        text
    }

    /// Something that a `before` pattern wants to come next.
    pub fn context(&self, random: &mut Random) -> Option<String> {
        self.context.as_ref().map(|context| Sample::of(context, random).text)
    }
}

impl Sample {
    fn of(expression: &Hir, random: &mut Random) -> Sample {
        let mut sample = Sample::default();
        sample.append(expression, random);
        sample
    }

    /// The parser of regular expressions bounds the depth, and the lexer's automaton the counts.
    fn append(&mut self, expression: &Hir, random: &mut Random) {
        self.parts += 1;
        match expression.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => self.text += &String::from_utf8_lossy(&literal.0),
            HirKind::Class(Class::Unicode(class)) => self.text.extend(character(class.ranges(), random)),
            HirKind::Class(Class::Bytes(class)) => {
                self.text.extend(class.to_unicode_class().and_then(|class| character(class.ranges(), random)))
            }
            HirKind::Repetition(repetition) => {
                let more = if self.parts < FREE_PARTS { random.below(4) as u32 } else { 0 };
                let times = repetition.min.saturating_add(more).min(repetition.max.unwrap_or(u32::MAX));
                (0..times).for_each(|_| self.append(&repetition.sub, random));
            }
            HirKind::Capture(capture) => {
                let start = self.text.len();
                self.append(&capture.sub, random);
                if let Some(group) = self.groups.get_mut(capture.index as usize) {
                    *group = self.text[start..].to_owned();
                }
            }
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.append(part, random)),
            // A class that comes first is the usual case, and escapes and the like come after it.
            HirKind::Alternation(parts)
                if matches!(parts[0].kind(), HirKind::Class(_)) && random.below(8) > 0 =>
            {
                self.append(&parts[0], random)
            }
            HirKind::Alternation(parts) => {
                random.pick(parts).into_iter().for_each(|part| self.append(part, random))
            }
        }
    }
}

fn character(ranges: &[ClassUnicodeRange], random: &mut Random) -> Option<char> {
    let has = |c: &char| {
        ranges.get(ranges.partition_point(|range| range.end() < *c)).is_some_and(|range| range.start() <= *c)
    };
    let wanted = if random.below(8) == 0 { ' '..='~' } else { 'a'..='z' };
    let plain =
        [wanted, ' '..='~', '\n'..='\n'].into_iter().map(|chars| chars.filter(has).collect::<Vec<_>>());
    let others = ranges.iter().take(8).flat_map(|range| (range.start()..=range.end()).take(64));
    let safe = std::iter::once_with(|| others.clone().filter(|&c| !quote::is_unsafe(c)).collect());
    let choices =
        plain.chain(safe).find(|chars| !chars.is_empty()).unwrap_or_else(|| others.clone().collect());
    random.pick(&choices).copied()
}

fn letter(random: &mut Random) -> char {
    char::from(b'a' + random.below(26) as u8)
}

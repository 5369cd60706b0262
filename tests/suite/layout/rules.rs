//! Judges the uses between files by the rules of the layout.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::imports::{Imports, Sources, Use};

const MOST_FILES_IN_A_CIRCLE: usize = 3;

/// The entries of a folder, each of which may use only those before it. It must list every folder inside.
/// A file that it leaves out may stand anywhere.
pub struct Order {
    pub folder: &'static str,
    pub entries: &'static [&'static str],
}

pub struct Breach {
    /// The folder or the file that breaks a rule.
    pub place: String,
    summary: String,
    /// The uses that are to blame.
    evidence: Vec<String>,
}

/// The files and folders directly inside one folder, by name.
struct Folder<'s> {
    path: &'s str,
    entries: BTreeSet<&'s str>,
    /// For each entry, the others that it uses, each with one example.
    uses: BTreeMap<&'s str, BTreeMap<&'s str, String>>,
}

pub fn breaches(sources: &Sources, imports: &Imports, orders: &[Order]) -> Vec<Breach> {
    let mut breaches = Vec::new();
    // The tests share helpers freely, so only the last rule holds for them.
    let files = sources.keys().filter(|file| file.starts_with("src/"));
    let folders: BTreeSet<&str> =
        files.flat_map(|file| file.match_indices('/').map(|(at, _)| &file[..at])).collect();
    for path in folders {
        breaches.extend(Folder::new(path, sources, imports).circles());
    }
    for order in orders {
        breaches.extend(Folder::new(order.folder, sources, imports).departures_from(order.entries));
    }
    for (file, how) in &imports.hidden {
        breaches.push(Breach { place: file.clone(), summary: how.clone(), evidence: Vec::new() });
    }
    breaches
}

impl<'s> Folder<'s> {
    fn new(path: &'s str, sources: &'s Sources, imports: &'s Imports) -> Folder<'s> {
        let entry_of = |file: &'s str| file.strip_prefix(path)?.strip_prefix('/')?.split('/').next();
        let mut uses: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (Use { user, definer }, item) in &imports.uses {
            if let (Some(from), Some(to)) = (entry_of(user), entry_of(definer))
                && from != to
            {
                uses.entry(from).or_default().insert(to, format!("{user} uses `{item}` of {definer}"));
            }
        }
        Folder { path, entries: sources.keys().filter_map(|file| entry_of(file)).collect(), uses }
    }

    /// The entries that `start` uses, directly or through others.
    fn reached_from(&self, start: &'s str) -> BTreeSet<&'s str> {
        let mut reached = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(entry) = pending.pop() {
            let used = self.uses.get(entry).into_iter().flat_map(BTreeMap::keys);
            pending.extend(used.filter(|&&other| reached.insert(other)));
        }
        reached
    }

    /// A circle is a largest set of entries that all reach one another.
    fn circles(&self) -> Vec<Breach> {
        let reached: BTreeMap<_, _> =
            self.entries.iter().map(|&entry| (entry, self.reached_from(entry))).collect();
        let circle_of =
            |entry| reached[entry].iter().copied().filter(|other| reached[other].contains(entry)).collect();
        let circles: BTreeSet<Vec<&str>> = self.entries.iter().map(circle_of).collect();
        let mut breaches = Vec::new();
        for circle in circles {
            let summary = if circle.iter().any(|entry| is_folder(entry)) {
                format!("a circle joins folders: {}", circle.join(", "))
            } else if circle.len() > MOST_FILES_IN_A_CIRCLE {
                format!("a circle has {} files: {}", circle.len(), circle.join(", "))
            } else {
                continue;
            };
            let uses = circle.iter().flat_map(|entry| &self.uses[entry]);
            let evidence = uses.filter(|(used, _)| circle.contains(used)).map(|(_, example)| example.clone());
            breaches.push(self.breach(summary, evidence.collect()));
        }
        breaches
    }

    fn departures_from(&self, order: &[&str]) -> Vec<Breach> {
        let mut breaches = Vec::new();
        for entry in self.entries.iter().filter(|entry| is_folder(entry) && !order.contains(entry)) {
            breaches.push(self.breach(format!("the order lacks the folder {entry}"), Vec::new()));
        }
        for (index, entry) in order.iter().enumerate() {
            if !self.entries.contains(entry) {
                breaches
                    .push(self.breach(format!("the order lists {entry}, which does not exist"), Vec::new()));
            }
            for later in &order[index + 1..] {
                if let Some(example) = self.uses.get(entry).and_then(|used| used.get(later)) {
                    let summary = format!("{entry} uses {later}, which comes later in the order");
                    breaches.push(self.breach(summary, vec![example.clone()]));
                }
            }
        }
        breaches
    }

    fn breach(&self, summary: String, evidence: Vec<String>) -> Breach {
        Breach { place: self.path.to_owned(), summary, evidence }
    }
}

fn is_folder(entry: &str) -> bool {
    !entry.ends_with(".rs")
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.summary)?;
        self.evidence.iter().try_for_each(|line| write!(f, "\n    {line}"))
    }
}

//! Prints the counted work of a parse, for `--stats`.

use reback::Work;

use crate::report::terminal;

pub fn tell(title: &str, work: Work) {
    let counters = work.counters().chain([("total", work.total())]);
    let lines: String = counters.map(|(name, count)| format!("\n  {name:<15} {count:>12}")).collect();
    terminal::tell(&format!("{}{lines}", terminal::printable(title)));
}

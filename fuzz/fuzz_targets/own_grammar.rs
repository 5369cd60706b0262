//! Any text in the grammar whose file `REBACK_GRAMMAR` names, under edits and typing.
#![no_main]

use reback_fuzz::{Editing, OWN};

libfuzzer_sys::fuzz_target!(|editing: Editing| {
    OWN.require(&editing.anywhere(&OWN));
    OWN.require(&editing.at_cursor(&OWN));
});

//! Any text in a bundled language, under edits.
#![no_main]

use reback_fuzz::{Editing, bundled};

libfuzzer_sys::fuzz_target!(|editing: Editing| {
    let target = bundled(editing.language);
    target.require(&editing.anywhere(target));
});

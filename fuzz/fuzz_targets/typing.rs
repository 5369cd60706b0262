//! Any text in a bundled language, typed into with the cursor followed.
#![no_main]

use reback_fuzz::{Editing, bundled};

libfuzzer_sys::fuzz_target!(|editing: Editing| {
    let target = bundled(editing.language);
    target.require(&editing.at_cursor(target));
});

//! Measures the heap through glibc, which serves the Rust side and the C side alike.

/// The value that `make` gives, and the bytes that stay allocated while it lives.
pub fn growth<T>(make: impl FnOnce() -> T) -> (T, usize) {
    let before = in_use();
    let value = make();
    (value, in_use().saturating_sub(before))
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn in_use() -> usize {
    // SAFETY: `mallinfo2` takes no arguments and only reads the allocator's own counters.
    let info = unsafe { libc::mallinfo2() };
    info.uordblks + info.hblkhd
}

/// Elsewhere the heap is not measured, and its ratio is shown as NaN.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn in_use() -> usize {
    0
}

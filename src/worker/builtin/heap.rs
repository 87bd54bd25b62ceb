//! Spares the kernel most of its page faults, which would otherwise take a third of a short call.

/// Makes the C library keep freed tables for the next call, and asks for huge pages where this thread allocates next.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prepare() {
    const BLOCK: usize = 28 << 20;
    /// A multiple of the page size of every processor.
    const PAGE: usize = 64 << 10;
    static TUNED: std::sync::Once = std::sync::Once::new();
    // SAFETY: `mallopt` takes the allocator's lock, and changes only where memory comes from and when it goes back.
    TUNED.call_once(|| unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    });
    let mut block = Vec::<u8>::with_capacity(BLOCK);
    let start = block.as_mut_ptr().map_addr(|address| address.next_multiple_of(PAGE));
    // SAFETY: the range lies within `block`, and this advice changes no contents. It outlasts the block; if it is
    // refused, nothing is lost but time.
    unsafe { libc::madvise(start.cast(), BLOCK - PAGE, libc::MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}

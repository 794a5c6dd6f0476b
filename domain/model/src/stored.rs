//! Normalisers may grow stricter, but what is stored must load, and stay the key that it is.
//!
//! A normaliser is a plain function that constructors nest to any depth, so the thread says whether
//! it is looking at stored text.

use std::cell::Cell;

thread_local!(static AS_STORED: Cell<bool> = const { Cell::new(false) });

/// Runs `read`, during which a normaliser changes nothing that an earlier release would have kept.
#[inline]
pub fn as_stored<T>(read: impl FnOnce() -> T) -> T {
    struct Outer(bool);

    impl Drop for Outer {
        fn drop(&mut self) {
            AS_STORED.set(self.0);
        }
    }

    let _outer = Outer(AS_STORED.replace(true));
    read()
}

/// Whether the caller is inside [`as_stored`].
pub fn is_stored() -> bool {
    AS_STORED.get()
}

//! Catches panics without printing them. Shrinking would print the same one hundreds of times.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::Once;

// Where this thread last panicked, for as long as it is inside `caught`.
thread_local!(static PLACE: RefCell<Option<String>> = const { RefCell::new(None) });

/// Runs `work`. The error is the message of its panic, with the place.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let usual = take_hook();
        set_hook(Box::new(move |panic| {
            let place = panic.location().map(|it| format!(", at {it}")).unwrap_or_default();
            let noted = PLACE.try_with(|it| it.borrow_mut().as_mut().map(|it| *it = place));
            if !matches!(noted, Ok(Some(()))) {
                usual(panic);
            }
        }));
    });
    let outer = PLACE.replace(Some(String::new()));
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        format!("{text}{}", place())
    });
    PLACE.set(outer);
    outcome
}

/// Where the last panic was, as `, at src/order.rs:12:5`.
pub(crate) fn place() -> String {
    PLACE.with_borrow(Clone::clone).unwrap_or_default()
}

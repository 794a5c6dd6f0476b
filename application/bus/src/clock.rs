//! The bus's one clock.

use chrono::{DateTime, SubsecRound, Utc};

/// The time, to the microsecond that both databases keep.
pub(crate) fn now() -> DateTime<Utc> {
    Utc::now().trunc_subsecs(6)
}

//! From what somebody typed to the subject that they mean.

use ladework_bus::{Fault, Subject};

use super::frame::Frame;
use super::records::RecordKind;

const MOST: u32 = 30;

#[derive(Default)]
pub(super) struct Found {
    /// As typed, if nothing fits better.
    pub(super) subject: String,
    /// Other subjects with its key, such as an order's invoice.
    pub(super) related: Vec<Subject>,
    /// What may have been meant, if no subject was.
    pub(super) similar: Vec<Subject>,
}

/// People know a key, seldom its kind, and not always its capitals and punctuation.
pub(super) async fn find(frame: &Frame, typed: &str) -> Result<Found, Fault> {
    let key = typed.split_once(':').map_or(typed, |(_, key)| key);
    let mut all = frame.ledger.subjects(key, MOST).await?;
    // An order comes before its invoice, as in the registry.
    let kinds: Vec<_> =
        RecordKind::all(&frame.site.operated).map(RecordKind::subject_kind).collect();
    all.sort_by_key(|subject| {
        kinds.iter().position(|kind| kind == subject.kind()).unwrap_or(usize::MAX)
    });

    let exact = frame.subject(typed);
    let Some(meant) = meant(&all, typed, &exact) else {
        return Ok(Found { subject: exact.to_string(), related: Vec::new(), similar: all });
    };
    // `order 10248` matched the kind too, and so has not found the invoice.
    if folded(meant.key()) != folded(key) {
        all = frame.ledger.subjects(meant.key(), MOST).await?;
    }
    all.retain(|other| {
        (other.tenant(), other.key()) == (meant.tenant(), meant.key()) && *other != meant
    });
    Ok(Found { subject: meant.to_string(), related: all, similar: Vec::new() })
}

fn meant(all: &[Subject], typed: &str, exact: &Subject) -> Option<Subject> {
    let wanted = folded(typed);
    let ways: [&dyn Fn(&&Subject) -> bool; 4] = [
        &|it| *it == exact,
        &|it| it.key() == typed,
        &|it| {
            !wanted.is_empty()
                && ["", it.kind()].map(|kind| folded(kind) + &folded(it.key())).contains(&wanted)
        },
        &|_| all.len() == 1 && !typed.contains(':'),
    ];
    ways.iter().find_map(|fits| all.iter().find(fits)).cloned()
}

fn folded(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
